"""Outage logs as people save them: each gives the clean file's table, or a helpful error."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from cadencia import _vocabulary
from cadencia._text import parse_number
from cadencia.records import _dates, read_log
from cadencia.records._files import content as file_content
from cadencia.records._outages import screening, times
from cadencia.records._table import layouts
from cadencia.records._table.header import HEADER_ROWS, Finder

DOCS = (Path(__file__).parents[2] / "docs" / "logs.md").read_text(encoding="utf-8")
ROWS = [
    ["São Luís", "forced", datetime(2024, 1, 31, 23, 30), datetime(2024, 2, 1, 1, 0)],
    ["Açu, C2", "planned", datetime(2024, 2, 3, 8, 0), datetime(2024, 2, 4, 14, 15)],
]
CLEAN = """asset,kind,start,end
São Luís,forced,2024-01-31 23:30,2024-02-01 01:00
"Açu, C2",planned,2024-02-03 08:00,2024-02-04 14:15
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "log.csv"

    def run(content, **options):
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(path, **options)

    return run


def rows_of(log):
    return log.outages[["asset", "kind", "start", "end"]].to_numpy().tolist()


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize(
    "content",
    [CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
    + [
        CLEAN.encode().replace("ç".encode(), b"\xe7"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\r\n,,,\r\n"),
        CLEAN.replace("ã", "a\u0303").replace("forced", " FORÇADO.\0"),
        'Outages "2024\nExported: today, at noon\n\n' + CLEAN + "\nSource: the control room",
        CLEAN.replace('"Açu', 'ASSET,KIND,START,END\n"Açu'),
        "Start hour;Start date;asset;kind;end;Time\n"
        "23;2024-01-31 23:30;São Luís;trip;2024-02-01 01:00;North\n"
        "8;2024-02-03 08:00;Açu, C2;plan;2024-02-04 14:15;South",
        "sep=;\nEquipamento ;Obs;TIPO;Início;Duração (h)\n"
        "São  Luís;a, b;Não Programada;31/01/2024 23:30;1,5\n"
        "Açu, C2;;Programada;03/02/2024 8h;30,25",
        "Duration(minutes)\tOut Datetime\tName\tOutageType\n"
        "90\t1/31/2024\xa011:30 PM\tSão Luís\tAuto\n1,815.0\t2/3/2024\xa08:00 AM\tAçu, C2\tPlan",
        "Linha;Tipo;Data início;Hora início;Data fim;Hora fim\n"
        "São Luís;Falha;31.01.24;23:30;01.02.24;01:00\nAçu, C2;Plan;03.02.24;08:00;04.02.24;14h15",
        "Nome do equipamento;Tipo do evento;Dt. Início;Hr. Início;Data do retorno;Hora do retorno\n"
        "São Luís;Falha;31.01.24;23:30;01.02.24;01:00\nAçu, C2;Plan;03.02.24;08:00;04.02.24;14h15",
        "asset;kind;start;duration\nSão Luís;trip;45322,979167;1:30\n"
        "Açu, C2;plan;45325,333333;1815 min\nTotal;;;1905 min",
    ],
)
def test_text_files(read, content):
    assert rows_of(read(content)) == ROWS


@pytest.mark.parametrize("mac", [False, True])
def test_workbooks(read, mac):
    book = workbook(["A cover sheet"])
    if mac:
        book.epoch = CALENDAR_MAC_1904
    sheet = book.create_sheet("Log")
    serial = (ROWS[1][2] - book.epoch) / timedelta(days=1)
    for row in [
        ["Outages"],
        [],
        [None, "Equipamento", "Tipo", "Início", "Duração"],
        [None, *ROWS[0][:3], time(1, 30), "a remark"],
        [None, *ROWS[1][:2], serial, timedelta(hours=30.25)],
    ]:
        sheet.append(row)
    book.copy_worksheet(sheet)
    log = read(book)
    assert rows_of(log) == ROWS
    assert log.outages.index.tolist() == [4, 5]
    assert log.notes == (
        "Only sheet 'Log' was read, not 'Log Copy'. To read them too, give --sheet all.",
    )


def test_a_workbook_with_dates_and_times_apart_and_numbers_for_names(read):
    header = ["asset", "kind", "date", "start time", "hours"]
    log = read(workbook(header, [101.0, "forced", date(2024, 1, 31), time(23, 30), 1.5]))
    assert rows_of(log) == [["101", *ROWS[0][1:]]]


@pytest.mark.parametrize("mac", [False, True])
def test_a_duration_of_over_a_day_in_a_cell_formatted_as_a_time(read, mac):
    book = workbook(["asset", "kind", "start", "duration"], [*ROWS[1][:3], 30.25 / 24])
    book.active["D2"].number_format = "hh:mm"
    if mac:
        book.epoch = CALENDAR_MAC_1904
    assert rows_of(read(book)) == ROWS[1:]


def test_an_end_with_no_date_is_on_the_day_of_its_start(read):
    header = ["Linha", "Tipo", "Data", "Hora Início", "Hora Fim", "Duração (min)"]
    text = ";".join(header) + "\nA;Falha;31/01/2024;08:00;9h30;\n"
    book = workbook(header, ["A", "Falha", date(2024, 1, 31), time(8), time(9, 30)])
    for content in (text, book):
        assert read(content).outages.end.tolist() == [datetime(2024, 1, 31, 9, 30)]

    overnight = text + "São Luís;Falha;31/01/2024;23:30;01:00;"
    assert rows_of(read(overnight + "90"))[1] == ROWS[0]
    log = read(overnight)
    assert rows_of(log)[1] == ROWS[0] and "1 row past midnight (first: row 3)" in log.notes[0]
    with pytest.raises(ValueError, match="row 4.*'01:00' is before the start.*with its date"):
        read(CLEAN + "A,forced,2024-01-31 23:30,01:00")


def test_times_that_were_not_found_are_noted(read):
    text = "asset;kind;start;Às;end;Até\nSão Luís;trip;31/01/2024;23:30;01/02/2024;01:00"
    start, end = read(text).notes
    assert "--column start_time=" in start and "--column end_time=" in end
    log = read(text, columns={"start_time": "Às", "end_time": "Até"})
    assert (rows_of(log), log.notes) == (ROWS[:1], ())


def test_spreadsheet_dates_among_text_dates_are_noted(read):
    rows = [*ROWS[0][:2], "31/01/2024 23:30", ROWS[0][3]]
    assert (
        "day and month were not swapped"
        in read(workbook(["asset", "kind", "start", "end"], rows)).notes[0]
    )


FORMS = {
    "day-first": [
        "%d/%m/%Y %H:%M:%S",
        "%d-%m-%y, %H:%M:%S",
        "%d %b %Y %H:%M:%S",
        "%Y/%m/%d %H:%M:%S",
    ],
    "month-first": ["%m/%d/%Y %I:%M:%S %p", "%B %d, %Y %H:%M:%S", "%Y-%m-%dT%H:%M:%S"],
}


def log_of_starts(texts):
    return "asset;kind;start;hours\n" + "".join(f"A{n};live;{t};1\n" for n, t in enumerate(texts))


@settings(max_examples=25)
@given(st.lists(st.datetimes(datetime(1969, 1, 1), datetime(2034, 1, 1)), min_size=1, max_size=5))
def test_any_moments_in_any_mixture_of_forms(read, moments):
    for order, forms in FORMS.items():
        texts = [moment.strftime(form) for moment in moments for form in forms]
        texts += [re.sub(r"(?<![:\d])0(?=\d[/ ])", "", text) for text in texts]
        expected = [moment.replace(microsecond=0) for moment in moments for _ in forms] * 2
        assert read(log_of_starts(texts), dates=order).outages.start.tolist() == expected


@given(st.integers(0, 10**12))
def test_any_amount_with_either_decimal_mark(cents):
    english = f"{cents / 100:,.2f}"
    for text in (english, english.replace(",", " "), english.translate(str.maketrans(",.", ".,"))):
        assert parse_number(text) == cents / 100


@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.binary(max_size=4))
def test_a_damaged_file_is_read_or_refused(read, place, length, junk):
    content = CLEAN.encode()
    try:
        log = read(content[:place] + junk + content[place + length :])
    except ValueError as error:
        assert "log.csv" in str(error)
    else:
        assert not (log.outages.end < log.outages.start).any()


def test_one_date_settles_the_order_for_every_asset(read):
    text = "asset,kind,start,hours\nA,forced,01/02/2024,1\n"
    assert rows_of(read(text + "B,forced,13/02/2024,1", asset="a"))[0][2].month == 2
    assert rows_of(read(text + "B,forced,02/13/2024,1", asset="a"))[0][2].month == 1
    assert rows_of(read(text, dates="day-first"))[0][2].month == 2


def test_offsets_give_true_durations_on_the_assets_own_clock(read):
    log = read(
        "asset,kind,start,end\nA,forced,2018-02-17T23:30-02:00,2018-02-17T23:15-03:00\n"
        "A,forced,2018-03-01T01:00Z,28/02/2018 23:00 -0300"
    )
    assert (log.outages.end - log.outages.start).dt.total_seconds().tolist() == [2700, 3600]
    assert log.outages.start.iloc[1] == datetime(2018, 2, 28, 22)
    assert "UTC-03:00" in log.notes[0]


@pytest.mark.parametrize(
    ("delimiter", "values", "options", "minutes"),
    [
        (",", ["1.234"], {}, 1.234),
        (";", ["1,234"], {}, 1.234),
        (";", ["1.234", "2,5"], {}, 1234),
        (";", ["1.234", "2.5"], {}, 1.234),
        (";", ["1.234"], {"decimal": ","}, 1234),
    ],
)
def test_what_settles_an_ambiguous_number(read, delimiter, values, options, minutes):
    lines = ["asset|kind|start|minutes", *(f"A|forced|2024-01-01|{value}" for value in values)]
    _, _, start, end = rows_of(read("\n".join(lines).replace("|", delimiter), **options))[0]
    assert (end - start).total_seconds() == pytest.approx(60 * minutes)


def test_unusual_rows_are_counted(read):
    log = read(
        """asset,kind,start,end,duration (min)
        A,planned,1995-01-01 10:00, ,still out
        A,forced,1998-06-01 10:00,1998-06-01 11:00,60
        B,planned,1998-11-01 10:00,1999-03-01 10:00,
        C,forced,1999-02-01 10:00,1999-02-01 10:00,0
        C,forced,1999-02-02 10:00,1999-02-02 10:00,0
        c,forced,1999-02-02 10:00,1999-02-02 10:00,0
        C,planned,1999-04-04 01:00,1999-04-04 04:00,120
        C,forced,1999-04-04 01:10,1999-04-04 01:20,10
        C,forced,1999-10-31 01:55,1999-10-31 01:05,10
        """,
        since="1999",
    )
    assert [note.split("):")[0] for note in log.notes[:-1]] == [
        "1 month-long row (first: row 4",
        "1 open-ended row (first: row 2",
        "2 inconsistent rows (first: row 8",
        "1 duplicated row (first: row 7",
        "1 out-of-window row (first: row 3",
        "1 partly out-of-window row (first: row 4",
        "2 momentary rows (first: row 5",
        "1 overlapping row (first: row 9",
    ]
    assert "'c' was read as 'C'" in log.notes[-1]
    assert log.assets == ("A", "B", "C")
    assert log.outages.end[8] == datetime(1999, 4, 4, 3)
    (note,) = read("asset,kind,start,end\nA,forced,2024-01-01 10:00,em aberto").notes
    assert "1 open-ended row" in note


def test_other_headers_and_words_can_be_named(read):
    text = CLEAN.replace("asset", "Tag").replace("forced", "Queimada")
    assert rows_of(read(text, columns={"asset": "tag"}, kinds={"QUEIMADA": "forced"})) == ROWS


def test_a_line_break_in_a_cell_is_noted_once(read):
    log = read(CLEAN.replace("Açu, C2", "Açu,\nC2"))
    assert rows_of(log) == ROWS
    (note,) = log.notes
    assert note.startswith("1 row with line breaks")


@pytest.mark.parametrize("header", ["Horas de desligamento", "Duração (horas decimais)"])
def test_a_unit_need_not_end_its_header(read, header):
    text = f"asset;kind;start;{header}\nSão Luís;trip;2024-01-31 23:30;1,5"
    assert rows_of(read(text, columns={"duration": header})) == ROWS[:1]


def test_a_doubtful_column_is_noted(read):
    log = read("Linha,Equipamento,kind,start,end,duration\nL,E,forced,2024-01-01,2024-01-02,5")
    assert rows_of(log) == [["E", "forced", datetime(2024, 1, 1), datetime(2024, 1, 2)]]
    assert "not 'Linha'" in log.notes[0] and "no unit" in log.notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("planned", "Raio", "row 3, column 'kind': 'Raio' .* --kind \"Raio=KIND\""),
        ("planned", "", "row 3, column 'kind': the empty cell"),
        ("São Luís", "", "row 2, column 'asset': the empty cell"),
        ("2024-02-03 08:00", "soon", "row 3, column 'start': 'soon' is not a date. Write"),
        ("2024-02-03 08:00", "2024-02-30", "row 3.*'2024-02-30' is not a date"),
        ("2024-02-03 08:00", "2024", "row 3.*'2024' is not a date"),
        ("2024-02-03 08:00", "03/02/2024", "row 3.*'03/02/2024'.*--dates day-first"),
        ("2024-02-03 08:00,2024-02-04", "13/02/2024,02/14/2024", "month-first, but '13/02/2024'"),
        ("2024-02-04", "2024-02-02", "row 3, column 'end': '2024-02-02 14:15' is before the start"),
        ("2024-02-04", "2204-02-04", "row 3.*not between the years"),
        ("2024-02-04", "2064-02-04", "row 3.*longer than the limit of 30 years"),
        ("2024-02-04 14:15", "########", "row 3.*'########' is not a date"),
        ('C2"', "C2", "row 3: a cell has no closing quotation mark"),
        ("14:15", "14:15,5", "row 3: '5' is to the right of the last header"),
        ("asset", "Tag", "no column for asset. Row 1 has 'Tag'.*--column asset="),
        ("end\n", "Parada\n", "--column end=HEADER, or do the same for duration"),
        ("end\n", "end,End\n", "two columns are called 'end'"),
        (CLEAN, "asset,kind,start,end", "no rows"),
        ("2024-02-03 08:00", "08:00", "row 3.*'08:00' has no date.*--column start_time="),
        (CLEAN, "nom,tip,ini\nLT,Falha,2024-01-31", "no column for asset.* Row 1 has 'nom'"),
        (CLEAN, "%PDF-1.4", "is a PDF document"),
        (CLEAN, "\ufeff<html><table>", "is a web page"),
        (CLEAN, " \n", "is empty"),
        (CLEAN, "PK\x03\x04 and no more", "not a readable xlsx"),
    ],
)
def test_errors_give_the_row_the_value_and_the_remedy(read, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(CLEAN.replace(old, new))


@pytest.mark.parametrize(
    ("header", "value", "message"),
    [
        ("duration", "5", "has no unit"),
        ("minutes", "1.234", "is ambiguous.*--decimal"),
        ("minutes", "1:30", "h:mm:ss"),
        ("duration (mm:ss)", "1:30", "h:mm:ss"),
        ("hours", "-1", "is negative"),
        ("hours", "inf", "is not a number"),
        ("hours", "1e12", "ends after the year"),
    ],
)
def test_bad_durations(read, header, value, message):
    with pytest.raises(ValueError, match=f"row 2.*'{value}'.*{message}"):
        read(f"asset;kind;start;{header}\nA;forced;2024-01-01;{value}")


@pytest.mark.parametrize(
    ("until", "after"),
    [
        ("2024", "2025-01-01"),
        ("2024-02", "2024-03-01"),
        ("02/2024", "2024-03-01"),
        ("fev/24", "2024-03-01"),
        ("15/02/2024", "2024-02-16"),
        (date(2024, 2, 15), "2024-02-16"),
        ("2024-02-15 12:00", "2024-02-15 12:00"),
    ],
)
def test_a_window_includes_its_last_day(read, until, after):
    assert read(CLEAN, until=until).until == pd.Timestamp(after)


def test_a_window_follows_the_order_of_its_other_date_or_of_the_log(read):
    april = datetime(2024, 4, 1)
    assert read(CLEAN, since="01/04/2024", until="30/04/2024").since == april
    assert read(CLEAN.replace("2024-01-31", "31/01/2024"), since="01/04/2024").since == april
    assert read(CLEAN.replace("2024-01-31", "01/31/2024"), since="04/01/2024").since == april
    with pytest.raises(ValueError, match="'01/04', is not a date"):
        read(CLEAN, since="01/04")


def test_size_limits(read, tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(file_content.MAX_MEGABYTES * 10**6 + 1)
    with pytest.raises(ValueError, match="is over the limit"):
        read_log(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="limit of 2,000,000 rows"):
        read(CLEAN + "\n" * file_content.MAX_ROWS)

    monkeypatch.setattr(file_content, "MAX_ROWS", 2)
    with pytest.raises(ValueError, match="limit of 2 rows"):
        read(workbook(["asset", "kind", "start", "end"], *ROWS))
    monkeypatch.setattr(file_content, "MAX_MEGABYTES", 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("xl/worksheets/sheet1.xml", " " * 2_000_000)
    with pytest.raises(ValueError, match="is over the limit"):
        read_log(tmp_path / "packed.xlsx")


def test_the_docs_state_the_limits_of_the_code():
    assert f"first {HEADER_ROWS} rows" in DOCS
    assert f"{times.LONGEST_YEARS} years" in DOCS and f"{screening.MAX_MONTHS:,} months" in DOCS
    assert f"{_dates.YEARS_AHEAD} years from now" in DOCS


def test_the_docs_list_headers_and_kinds_that_are_known(read):
    listed = dict(re.findall(r"^\| `(\w+)` \| ([^|]+) \|", DOCS, re.MULTILINE))
    for kind in _vocabulary.KINDS:
        for word in listed[kind].split(", "):
            assert rows_of(read(CLEAN.replace("forced", word)))[0][1] == kind
    fields = ["asset", "kind", "start", "end", "duration", "start_time", "end_time"]
    for field in fields:
        for header in listed[field].split(", "):
            names = [header if name == field else name for name in fields]
            text = ",".join(names) + "\nA,forced,2024-01-01,2024-01-02,24:00:00,08:00,08:00"
            assert rows_of(read(text))[0][2:] == [datetime(2024, 1, day, 8) for day in (1, 2)]


@pytest.mark.parametrize(
    ("form", "heading"),
    [(layouts.LOG, "## Optional columns"), (layouts.REGISTER, "## The register")],
)
def test_the_docs_list_other_headers_that_are_known(form, heading):
    section = DOCS.partition(heading)[2].partition("\n## ")[0]
    listed = re.findall(r"^\| `(\w+)`[^|]* \| ([^|]+) \|", section, re.MULTILINE)
    assert len(listed) > 5
    for field, headers in listed:
        for header in headers.split(", "):
            assert field in Finder(form, {}).find([(1, [header])]).places


def test_the_dates_in_the_docs_are_read(read):
    (line,) = re.findall(r"^\| dates \|.*", DOCS, re.MULTILINE)
    starts = {
        read(log_of_starts([text])).outages.start.item() for text in re.findall("`(.*?)`", line)
    }
    assert starts == {datetime(2024, 1, 31, 14, 30), datetime(2024, 1, 31)}
