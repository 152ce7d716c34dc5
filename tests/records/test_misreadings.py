"""Files that could give a wrong bill with no warning: each gives the right one, or is refused."""

import subprocess
import sys
from datetime import datetime, timedelta
from email.message import EmailMessage

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from cadencia.cli import main
from cadencia.records import read_log, read_register

STATUSES = """Equipamento;Tipo;Start;End;Situação
LT Tucuruí;forced;2021-03-10 08:00;2021-03-10 09:00;Executado
LT Tucuruí;planned;2021-03-20 07:00;2021-03-20 17:00;Cancelado
LT Tucuruí;planned;2021-03-21 07:00;2021-03-21 17:00;Não executado
"""
TABLE = "<table><tr><th>asset<th>kind<th>start<th>duration (min){}</table>"
ROW = "<tr><td>{}<td>forced<td>2021-03-10 08:00<td>{}"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("logs") / "log"

    def read(content, **options):
        if isinstance(content, Workbook):
            content.save(file)
        else:
            file.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(file, **options)

    return read


def hours(log):
    return ((log.outages.end - log.outages.start) / pd.Timedelta(hours=1)).tolist()


def workbook(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize("case", [str, str.upper])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Windows-1252"), ("mac_roman", "Mac Roman"), ("cp850", "DOS 850")],
)
def test_an_older_encoding_is_told_by_its_portuguese(read, case, encoding, name):
    log = read(case(STATUSES).encode(encoding))
    assert (hours(log), log.assets) == ([1], (case("LT Tucuruí"),))
    assert f"read as {name}" in log.notes[-1]


@pytest.mark.parametrize("name", ["O’Brien—Tap", "MARÇO", "IVAIPORÃ–MARABÁ"])
def test_windows_punctuation_is_not_taken_for_another_encoding(read, name):
    text = f"asset,kind,start,hours\n{name},forced,2021-03-10 08:00,1"
    assert read(text.encode("cp1252")).assets == (name,)


@pytest.mark.parametrize("encoding", ["latin-1", "cp1252", "mac_roman", "cp850"])
def test_utf8_that_was_encoded_twice_is_repaired_in_any_format(read, encoding):
    text = STATUSES.encode("utf-8-sig").decode(encoding)
    for content in (text, workbook(line.split(";") for line in text.split("\n"))):
        log = read(content)
        assert (hours(log), log.assets) == ([1], ("LT Tucuruí",))


@pytest.mark.parametrize(
    "text",
    [
        STATUSES.encode("ascii", "replace").decode(),
        STATUSES.encode("cp1252").decode("utf-8", "replace"),
        STATUSES.encode("cp1252").decode("cp1251"),
        STATUSES.replace("Situação", "Situa‡Æo da OS"),
        STATUSES.encode("ascii", "ignore").decode(),
        STATUSES.replace("ç", "_").replace("ã", "_"),
    ],
)
def test_a_header_that_cannot_be_repaired_is_refused_until_it_is_named(read, text):
    with pytest.raises(ValueError, match=r"wrong encoding.*--column status=5"):
        read(text)
    assert hours(read(text, columns={"status": 5})) == [1]


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Dura&#231;&#227;o (h)", "duration"),
        ("Durao (h)", "duration"),
        ("TÚrmino real", "actual_end"),
        ("In#cio real", "actual_start"),
        ("In?cio", "start"),  # It is a better start than the column of days.
    ],
)
def test_other_garbled_headers_that_change_the_bill_are_refused(read, header, field):
    text = f"asset,kind,Data,end,{header}\nLT,forced,2021-03-10,2021-03-10 09:00,1"
    with pytest.raises(ValueError, match=f"wrong encoding.*--column {field}=5"):
        read(text)


@pytest.mark.parametrize("word", ["NÒo", "NÇO", "No", "NÃƒÂ£o", "N??o"])
def test_a_garbled_not_still_cancels_a_job(read, word):
    assert hours(read(STATUSES.replace("Não", word))) == [1]


def test_a_garbled_header_of_exemptions_is_named_in_a_note(read):
    log = read("asset,kind,start,hours,Isen??o\nLT,forced,2021-03-10 08:00,1,S")
    assert "'Isen??o' was not read" in log.notes[0]


def test_a_short_header_is_not_taken_for_a_garbled_one(tmp_path):
    (tmp_path / "assets.csv").write_text("Ativo,PB,AT\nTR1,1000,500")
    assert read_register(tmp_path / "assets.csv").table.until.isna().all()  # AT is not "até".


def test_a_garbled_header_that_holds_no_field_does_not_matter(read):
    assert hours(read(STATUSES.replace("Situação", "Observa??o"))) == [1, 10, 10]


def test_hidden_text_is_data_only_in_a_page_that_excel_wrote(read):
    names = [f"LT <span style='display:none'>C{n}</span>" for n in (1, 2)]
    page = TABLE.format("".join(ROW.format(name, 60) for name in names))
    assert read("<meta name=ProgId content=Excel.Sheet>" + page).assets == ("LT C1", "LT C2")
    log = read(page)
    assert log.assets == ("LT",)
    assert "2 rows have hidden text" in log.notes[0] and "'C1' in row 2" in log.notes[0]


def test_a_footnote_is_left_out_with_a_note_whatever_its_style(read):
    style = "<style>sup{position:relative;vertical-align:baseline;top:-.5em}</style>"
    log = read(style + TABLE.format(ROW.format("LT", "60<sup>1</sup>")))
    assert hours(log) == [1] and "'1' in row 2" in log.notes[0]


def test_mhtml_as_a_browser_saves_it(read):
    message = EmailMessage()
    message["From"], message["Subject"] = "Saved by Blink", "a long title " * 20
    message.set_content(TABLE.format(ROW.format("LT", 60)), subtype="html", cte="base64")
    assert hours(read(message.as_bytes())) == [1]


def test_mhtml_of_several_sheets_as_excel_saves_it(read):
    message = EmailMessage()
    message.set_content("<html><frameset><frame src=sheet001.htm></frameset>", subtype="html")
    message.add_related(TABLE.format(ROW.format("LT", 60)), subtype="html")
    assert hours(read(message.as_bytes())) == [1]


@pytest.mark.parametrize("style", ["hh:mm", "[h]:mm", "h:mm:ss AM/PM", "yyyy-mm-dd hh:mm"])
@pytest.mark.parametrize("days", [-0.0625, -1.5])
@pytest.mark.parametrize("header", ["duration", "start time"])
def test_a_negative_time_in_a_workbook_is_a_bad_row(read, header, style, days):
    start = datetime(2021, 3, 10)
    heads = ["asset", "kind", "start", "end", header]
    book = workbook([heads, ["LT", "forced", start, start + timedelta(days=2), days]])
    book.active["D1"] = "end" if header == "start time" else "notes"
    book.active["E2"].number_format = style
    with pytest.raises(ValueError, match=r"row 2.*(is negative|is not a time of day)"):
        read(book)


def durations(*cells):
    rows = [f"A{n};planned;2021-03-10 08:00;{cell}" for n, cell in enumerate(cells)]
    return "\n".join(["asset;kind;start;duration", *rows])


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(60, 10**7))
def test_durations_as_iso_8601_pandas_and_python_write_them(read, seconds):
    span = pd.Timedelta(seconds=seconds)
    log = read(durations(span.isoformat(), span, span.to_pytimedelta()))
    assert hours(log) == pytest.approx([seconds / 3600] * 3)


def test_iso_8601_has_weeks_and_fractions(read):
    assert hours(read(durations("P1W", "PT1,5H", "P1DT2H30M", "PT90M"))) == [168, 1.5, 26.5, 1.5]


@pytest.mark.parametrize("cell", ["P1M", "PT", "-PT2H", "-1 days +22:30:00", "-1 day, 22:30:00"])
def test_a_duration_that_is_negative_or_has_no_fixed_length_is_a_bad_row(read, cell):
    with pytest.raises(ValueError, match="row 2, column 'duration'"):
        read(durations(cell))


def test_running_out_of_memory_is_an_error_that_says_so(tmp_path, monkeypatch, capsys):
    def fail(*_):
        raise MemoryError

    workbook([["asset"]]).save(tmp_path / "log.xlsx")
    monkeypatch.setattr("cadencia.records._files.xlsx.Xlsx.read", fail)
    assert main(["check", str(tmp_path / "log.xlsx")]) == 1
    assert "not enough memory" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit the size of a file")
def test_a_workbook_that_cannot_be_written_gives_one_line(tmp_path):
    (tmp_path / "log.csv").write_text(durations(*["2 h"] * 500))
    program = (
        "import resource, sys; from cadencia.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)); sys.exit(main())"
    )
    command = [sys.executable, "-B", "-c", program, "check", "log.csv", "--output", "out.xlsx"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    [line] = done.stderr.splitlines()
    assert done.returncode == 1 and "cannot write the workbook out.xlsx" in line
    assert [file.name for file in tmp_path.iterdir()] == ["log.csv"]
