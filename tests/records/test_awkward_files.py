"""Files that are easily misread, each standing for a kind. Those in awkward/ are synthetic."""

import io
import json
import re
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from email.message import EmailMessage
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from cadencia import datasets
from cadencia._sentences import speaking
from cadencia.cli import _reading, main
from cadencia.records import read_log, read_register, read_worksheet

AWKWARD = Path(__file__).with_name("awkward")
HEADER = "asset,kind,start,end"
TEN, ELEVEN = datetime(2024, 1, 15, 10), datetime(2024, 1, 15, 11)
ROW = "A,forced,2024-01-15 10:00,2024-01-15 11:00"
ONE = [["A", "forced", TEN, ELEVEN]]


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")

    def run(*lines, name="log.csv"):
        if isinstance(lines[0], Workbook):
            lines[0].save(folder / name)
        else:
            (folder / name).write_text("\n".join(lines), encoding="utf-8")
        return folder / name

    return run


def workbook(*rows, merge=()):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merge:
        book.active.merge_cells(cells)
    return book


def patched(file, part, old, new):
    """The workbook with some of its XML changed, as another program would have written it."""
    with zipfile.ZipFile(file) as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    parts[part], changes = re.subn(old.encode(), new.encode(), parts[part])
    assert changes
    with zipfile.ZipFile(file, "w") as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return file


def rows_of(log):
    return log.outages[["asset", "kind", "start", "end"]].to_numpy().tolist()


def minutes(log):
    return ((log.outages.end - log.outages.start).dt.total_seconds() / 60).tolist()


CLEAN = 1_632_728.49
SAME = "base.csv old.xls log.ods html.xls sap_list.txt merged.xlsx tworow.xlsx formula_zero.xlsx"


@pytest.mark.parametrize(
    ("command", "total", "note"),
    [
        *((name, CLEAN, "") for name in SAME.split()),
        ("split_rows.csv", 2_381_581.39, "1 row that starts when"),
        ("planned_and_actual.csv", 57_795.70, "read from 'Início real', 'Fim real', not 'Início'"),
        ("status.csv", 1_517_137.10, "1 cancelled row (first: row 3)"),
        ("status.csv --column status=none", CLEAN, ""),
        ("merged_end.xlsx", 946_404.57, ""),
        ("rounded_duration.csv", 158_938.17, ""),
        ("base.csv --asset LT-A --asset lt-b", CLEAN, ""),
        ("one_blank_asset.csv --skip-bad-rows", 433_467.74, "1 bad row skipped (row 3)"),
        ("end_unknown.csv", 433_467.74, "1 open-ended row"),
        ("nokind.csv --default-kind forced", 2_150_000 * 450 * 150 / (31 * 1440), ""),
        ("noasset.csv", CLEAN, "one asset, 'noasset'"),
        ("base.csv y2025.csv", 3_265_456.99, ""),
        ("base.csv old.xls", CLEAN, "4 duplicated rows (first: row 2 of old.xls"),
        ("sheet_per_year.xlsx --sheet all", 3_265_456.99, ""),
        ("sheet_per_year.xlsx --sheet 2025 --sheet 1", 3_265_456.99, ""),
        ("sheet_per_year.xlsx", CLEAN, "not '2025'. To read them too, give --sheet all"),
        ("aneel_headers.csv", 433_467.74, ""),
        ("date_inicio_fim.csv", 549_059.14, ""),
        ("past_midnight.csv", 433_467.74, "1 row past midnight"),
        ("h24.csv", 57_795.70, ""),
        ("dates_only_with_duration.csv", 2_150_000 * 30.5 * 10 / (31 * 24), ""),
    ],
)
def test_the_bill_and_its_notes(command, total, note, capsys, monkeypatch):
    monkeypatch.chdir(AWKWARD)
    logs, read = [], _reading.log
    monkeypatch.setattr(_reading, "log", lambda options: logs.append(read(options)) or logs[-1])
    assert main(["bill", *command.split(), "--base-payment", "2150000", "--json"]) == 0
    out, err = capsys.readouterr()
    assert sum(row["total"] for row in json.loads(out)) == pytest.approx(total, abs=0.03)
    assert note in " ".join(err.split()) and len(logs[0].notes) == bool(note)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("one_start_without_time.csv", {}, "row 3, column 'start': '2024-03-15' has no time"),
        ("quote_ditto.csv", {"skip_bad_rows": True}, "rows 3 to 4: unmatched quotation marks"),
        ("formula_end.xlsx", {}, "row 3, column 'end'.* save it, to calculate its formulas"),
        ("nokind.csv", {}, "--default-kind forced"),
        ("nokind.csv", {"default_kind": "odd"}, "'odd', the default, is not a kind"),
        ("one_blank_asset.csv", {"asset": "LT-A"}, "row 3.*names no asset"),
        ("sheet_per_year.xlsx", {"sheet": ["2024", "2023"]}, "no sheet '2023'.* '2024', '2025'"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(ValueError, match=message):
        read_log(AWKWARD / name, **options)


BAD = [
    HEADER,
    ROW,
    *(f"B,{kind},2024-02-01 10:00,2024-02-01 11:00" for kind in ["Raio"] * 20 + ["Vento"]),
    "B,forced,soon,2024-02-01 11:00",
    "C,forced,2024-02-01 10:00,2024-02-01 09:00",
    "C,forced,2024-02-01 10:00,2024-02-01 11:00,extra",
    "C,forced,2024-03-01 10:00,2024-03-01 11:00",
]


def test_one_run_lists_every_kind_of_bad_row(write):
    with pytest.raises(ValueError) as error:
        read_log(write(*BAD))
    message = str(error.value)
    for part in ("row 3, column 'kind'", "row 23 ('Vento')", "21 rows", "row 24, column 'start'"):
        assert part in message
    assert "row 25, column 'end'" in message and "row 26: 'extra'" in message
    assert message.endswith(
        "24 bad rows in all. Correct them, or give --skip-bad-rows to leave them out."
    )
    assert len(message.splitlines()) == 6


def test_bad_rows_are_skipped_and_counted_first(write):
    log = read_log(write(*BAD, ROW), skip_bad_rows=True)
    assert (log.outages.index.tolist(), log.skipped) == ([2, 27], 24)
    assert log.notes[0] == "24 bad rows skipped (first: row 3, row 4, row 5)."
    with speaking("pt"):
        assert "linha 3" in read_log(write(*BAD), skip_bad_rows=True).notes[0]
    with pytest.raises(ValueError, match="No good row is left"):
        read_log(write(HEADER, *BAD[2:5]), skip_bad_rows=True)


def test_a_bad_row_of_another_asset_stops_nothing(write):
    log = read_log(write(*BAD, "B,forced,03/02/2024 10:00,"), asset="a")
    assert (rows_of(log), log.notes, log.skipped) == (ONE, (), 0)
    assert (log.whole.assets, log.whole.outages.index.tolist()) == (("A", "C"), [2, 27])


def test_dates_in_the_other_order_are_skipped_only_if_they_are_few(write):
    rows = [f"A,forced,{day}/01/2024 10:00,{day}/01/2024 11:00" for day in range(13, 20)]
    odd = [f"A,forced,02/{day}/2024 10:00,02/{day}/2024 11:00" for day in range(13, 18)]
    assert read_log(write(HEADER, odd[0], *rows), skip_bad_rows=True).skipped == 1
    with pytest.raises(ValueError, match="Write all dates in one order"):
        read_log(write(HEADER, *odd, *rows), skip_bad_rows=True)


def test_several_files_each_keep_their_own_form(write):
    first = write(HEADER, ROW, "A,forced,2024-12-31 23:00,", name="2024.csv")
    second = write(
        "Ativo;Tipo;Início;Fim", "a;Falha;31/12/2024 23:00;01/01/2025 01:00", name="b.csv"
    )
    third = write("asset;kind;start;minutes", "B;trip;01/02/2025 10:00;1,5", name="c.csv")
    log = read_log([first, second, third], until="2025")
    assert (minutes(log), log.assets) == ([60, 120, 1.5], ("A", "B"))
    assert log.outages.start.iloc[2].month == 2 and "No date in c.csv" in log.notes[0]
    assert log.outages.index.is_unique
    with pytest.raises(ValueError, match="d.csv, row 2, column 'kind'"):
        read_log([first, write(HEADER, ROW.replace("forced", "?"), name="d.csv")])


def test_a_note_names_the_file_of_its_row(write):
    first = write(
        "|asset|kind|start|hours|", "|A|trip|2024-01-15 10:00|1|", "|*|||1|", name="a.txt"
    )
    log = read_log([first, AWKWARD / "base.csv"])
    assert log.notes == (
        "1 row skipped, as a remark, total or repeated header (first: row 3 of a.txt).",
    )


def test_standard_input(monkeypatch):
    for name in ("base.csv", "merged.xlsx"):
        piped = io.TextIOWrapper(io.BytesIO((AWKWARD / name).read_bytes()))
        monkeypatch.setattr(sys, "stdin", piped)
        assert rows_of(read_log("-")) == rows_of(read_log(AWKWARD / "base.csv"))


def test_all_sheets_are_those_with_a_log_that_show(write):
    book = workbook(["Summary", 2])
    for name in ("LT 1", "LT 2", "Old", "Empty"):
        sheet = book.create_sheet(name)
        sheet.append(["kind", "start", "end"])
        if name != "Empty":
            sheet.append(ONE[0][1:])
    book["Old"].sheet_state = "hidden"
    log = read_log(write(book), sheet="all")
    assert log.assets == ("LT 1", "LT 2") and "'Sheet', 'Old'" in log.notes[-1]
    with pytest.raises(ValueError, match="sheet 'Sheet': no column for"):
        read_log(write(book), sheet="sheet")


PLACES = {"asset": 1, "kind": "2", "start": 3, "end": 4}


@pytest.mark.parametrize(
    ("lines", "columns"),
    [
        ([ROW], PLACES),
        ([ROW.replace(",", ";") + ";1"], PLACES),
        (["Exported today", "", ROW], PLACES),
        (["w,x,y,z", ROW], PLACES),
        (
            ["A,trip,2024-01-15 10:00,60"],
            {"asset": 1, "kind": 2, "start": 3, "duration": "4 (min)"},
        ),
        (["asset,kind,start,Parada", "A,trip,2024-01-15 10:00,1"], {"duration": "Parada (h)"}),
        ([HEADER, ROW], PLACES),
        (["Tag,kind,start,end", ROW], {"asset": 1}),
        (["0,1,2,3", ROW], {"asset": "0", "kind": "1", "start": "2", "end": "3"}),
        ([HEADER + ",end", ROW + ",x"], {"end": 4}),
        (
            ["A,forced,15/01/2024,10:00,1:00"],
            {"asset": 1, "kind": 2, "start": "3+4", "duration": 5},
        ),
    ],
)
def test_columns_by_their_places(write, lines, columns):
    assert rows_of(read_log(write(*lines), columns=columns)) == ONE


def test_with_no_header_a_bad_first_row_is_not_lost(write):
    for row in ("A,forced,soon,later", "Linha,forced,,"):
        with pytest.raises(ValueError, match="row 1, column '3'"):
            read_log(write(row, ROW), columns=PLACES)
    with pytest.raises(ValueError, match="no column for kind. There are 4 columns.*--default-kind"):
        read_log(write(ROW), columns={"asset": 1, "start": 3, "end": 4})
    with pytest.raises(ValueError, match="no column"):
        read_log(write(ROW), columns=PLACES | {"end": 9})


@pytest.mark.parametrize(
    "lines",
    [
        ["Ativo,Tipo,Início,Duração", ",,dd/mm/aaaa hh:mm,min", "A,trip,15/01/2024 10:00,60"],
        ["asset,kind,start,duration", "(name),-,(local),[h]", "A,trip,15/01/2024 10:00,1"],
        ["Equipamento,Tipo,Início,Fim", HEADER, ROW],
        [",,Outage,", HEADER, ROW],
        ["asset,kind,Start,,End,", ",,Date,Time,Date,Time", "A,trip,15/1/24,10:00,15/1/24,11:00"],
        ["Ativo,Tipo,Desligamento,", ",,Início,Fim", ROW],
        ["Date,Asset,Type,Start,End", "2024-01-15,A,trip,10:00,11:00"],
        ["Início,01/01/2024,Fim,31/12/2024,Tipo,todos", HEADER, ROW],
        ["| asset | kind | start | end |", "|---|---|---|---|", f"|{ROW.replace(',', '|')}|"],
        ["DscConjuntoUnidadeConsumidora,kind,start,end", ROW],
        ["asset,kind,Actual start,Actual finish", ROW],
        ["asset,kind,Início previsto,Fim previsto", ROW],
    ],
)
def test_layouts_that_need_no_note(write, lines):
    log = read_log(write(*lines))
    assert (rows_of(log), log.notes) == (ONE, ())


@pytest.mark.parametrize(
    "header",
    [
        "Planned Start,Planned End,Actual Start,Actual End",
        "start,end,start_actual,end_actual",
        "Início programado,Fim programado,Início,Fim",
        "Início (previsto),Fim (previsto),Início (realizado),Fim (realizado)",
        "Data prevista de início,Data prevista de término,Data real de início,Data real de término",
        "Previsto,,Real,\n,,Início,Fim,Início,Fim",
    ],
)
def test_actual_times_win(write, header):
    row = "A,forced,2024-01-15 08:00,2024-01-15 18:00,2024-01-15 10:00,2024-01-15 11:00"
    log = read_log(write(f"asset,kind,{header}", row))
    assert rows_of(log) == ONE and log.notes[0].startswith("The times were read from")


def test_rows_with_no_actual_times(write):
    file = write(
        "Ativo,Tipo,Data,Hora início,Hora fim,Horas,Hora início real,Hora fim real",
        "A,plan,15/01/2024,08:00,18:00,10,10:00,11:00",
        "B,plan,15/01/2024,08:00,18:00,10,,",
        "C,plan,15/01/2024,08:00,18:00,10,10:00,",
    )
    log = read_log(file)
    assert minutes(log) == pytest.approx([60, 600, float("nan")], nan_ok=True)
    assert "1 row with no actual times (first: row 3)" in log.notes[1]
    assert minutes(read_log(file, columns={"start": "Data", "end": "Hora fim"})) == [600] * 3


def test_statuses(write):
    words = ["Concluída", "CANCELADA", "Não executada", "Canceled by ONS", "Adiada", ""]
    rows = [f"{n}{ROW},{word}" for n, word in enumerate(words)]
    log = read_log(write(HEADER + ",Situação da OS", *rows, "Z,planned,,,Cancelled"))
    assert (log.outages.index.tolist(), len(log.assets)) == ([2, 6, 7], 7)
    assert "('Adiada')" in log.notes[0] and "4 cancelled rows" in log.notes[1]
    assert rows_of(read_log(write(HEADER + ",Cancelado?", ROW + ",Não", f"B{ROW},Sim"))) == ONE
    assert read_log(write(HEADER + ",Status", ROW + ",Cancelled")).outages.empty
    assert read_log(write(HEADER + ",Estado", ROW + ",SP")).notes == ()


@pytest.mark.parametrize(
    "header", ["Isento?", "Time zone", "Actual return to service", "RAP", "Executado?"]
)
def test_a_column_that_may_change_the_answer_is_named(write, header):
    (note,) = read_log(write(f"{HEADER},{header},Crew", ROW + ",x,y")).notes
    assert repr(header) in note and "Crew" not in note


def test_one_tag_in_two_substations(write):
    file = AWKWARD / "same_tag_two_substations.csv"
    (note,) = read_log(file).notes
    remedy = re.search('--column "asset=(.*)"', note)[1]
    log = read_log(file, columns={"asset": remedy})
    assert (log.assets, log.notes) == (("Alfa TR1", "Beta TR1"), ())
    register = read_register(write("SE,Ativo,PB", "Alfa,TR1,1", "Beta,TR1,2"))
    assert read_log(file, register=register).assets == (*register.table.index,) == log.assets


def test_an_unknown_column_may_be_the_assets(write):
    with pytest.raises(ValueError, match="--column asset=none"):
        read_log(write("Crew,kind,start,end", ROW))
    assert read_log(write("Crew,kind,start,end", ROW), columns={"asset": "none"}).assets == ("log",)
    assert "'Tag'" in read_log(write("ID,kind,start,end,Tag", ROW + ",x")).notes[1]


def test_base_payments(write):
    assert read_log(AWKWARD / "pb.csv").outages.base_payment.tolist() == [2_150_000] * 3 + [300_000]
    cells = ["R$ 2.150.000,00", "300.000", "", "see the contract", "-5"]
    log = read_log(write(HEADER + ",PB", *(f'{n}{ROW},"{c}"' for n, c in enumerate(cells))))
    assert log.outages.base_payment.fillna(0).tolist() == [2_150_000, 300_000, 0, 0, 0]
    assert log.notes[0].startswith("2 rows with an unreadable base payment (first: row 5)")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("Descarga atmosférica,", "chance"),
        ("Falha de equipamento por raio,", "chance"),
        ("Falha humana,", "chance"),
        ("Winding failure,", "preventable"),
        ("Corrosão externa,", "preventable"),
        ("Vazamento de óleo,", "preventable"),
        ("Lightning,Tree growth", "preventable"),
        ("Lightning,Unknown", "chance"),
        ("Não identificada,", "unknown"),
        ("Tree blown,", "chance"),
    ],
)
def test_causes(write, cells, cause):
    file = write(HEADER + ",Dispatcher Cause,Field Cause", f"{ROW},{cells}")
    log = read_log(file, causes={"blown": "chance"})
    assert (log.outages.cause.item(), log.notes) == (cause, ())


def test_an_unknown_cause_is_noted_for_failures_only(write):
    log = read_log(
        write(HEADER + ",Causa", ROW + ",Saci", "A,planned,2024-03-01 10:00,11:00,Pintura")
    )
    assert "1 failure has an unrecognised cause ('Saci')" in log.notes[0]
    assert "cause" not in read_log(AWKWARD / "base.csv").outages
    with pytest.raises(ValueError, match="neither preventable nor chance"):
        read_log(AWKWARD / "base.csv", causes={"Saci": "maybe"})


@settings(max_examples=25)
@given(
    st.sets(st.integers(1, 5000), min_size=3, max_size=7),
    st.sampled_from(["forced", "urgent", "planned", "late"]),
    st.randoms(),
)
def test_an_outage_cut_anywhere_is_one_outage(write, cuts, kind, random):
    times = [TEN + timedelta(seconds=30 * cut) for cut in sorted(cuts)]
    rows = [f"A,{kind},{start},{end}" for start, end in zip(times, times[1:], strict=False)]
    random.shuffle(rows)
    assert rows_of(read_log(write(HEADER, *rows))) == [["A", kind, times[0], times[-1]]]


@pytest.mark.parametrize(
    ("rows", "lengths"),
    [
        (["A,forced,22:00,23:59", "A,forced,24:00,01:00"], [180]),
        (["A,forced,10:00,10:29:59", "A,forced,10:30,11:00"], [60]),
        (["A,forced,10:00,10:29", "A,forced,10:30,11:00"], [29, 30]),
        (["A,forced,10:00,11:00", "B,forced,11:00,12:00"], [60, 60]),
        (["A,forced,10:00,11:00", "A,urgent,11:00,12:00"], [60, 60]),
        (["A,forced,10:00,11:00", "A,forced,11:00,open"], [60, float("nan")]),
        (
            [f"A,forced,10:{m}0,10:{m}9" for m in range(1, 6)] + ["A,forced,11:00,11:01"],
            [9] * 5 + [1],
        ),
    ],
)
def test_which_rows_touch(write, rows, lengths):
    rows = [re.sub(r",(?=\d)", ",2024-01-15 ", row, count=1) for row in rows]
    assert minutes(read_log(write(HEADER, *rows))) == pytest.approx(lengths, nan_ok=True)


def test_a_failure_that_touches_a_planned_outage_stays_and_is_noted(write):
    log = read_log(write(HEADER, "A,DPR,2024-01-15 08:00,2024-01-15 10:00", ROW))
    assert rows_of(log)[1:] == ONE
    assert log.notes[0].startswith("1 forced row within a minute of a planned outage's end")
    assert read_log(write(HEADER, "A,DPR,2024-01-15 08:00,2024-01-15 09:58", ROW)).notes == ()


@pytest.mark.parametrize("year", ["2050", "1905"])
def test_a_far_date_is_named_and_kept_out_of_the_span(write, year):
    example = datasets.path("examples/line_example")
    log = read_log(write(example.read_text().replace("2005-04-24", f"{year}-04-24")))
    assert "far from all the others (first: row 6)" in log.notes[0]
    assert (len(log.outages), log.far_rows) == (126, (6,))
    assert log.failure_span == read_log(example).failure_span


def test_rare_failures_are_not_far_dates(write):
    rows = [ROW.replace("2024", str(year)) for year in (2001, 2002, 2003, 2005, 2012, 2024)]
    assert read_log(write(HEADER, *rows)).notes == ()


def test_a_year_of_two_digits_is_never_far_ahead(write):
    years = [date.today().year + ahead for ahead in (1, -61, -89)]
    rows = [f"A,forced,15/01/{year % 100:02} 10:00,11:00" for year in years]
    assert read_log(write(HEADER, *rows)).outages.start.dt.year.tolist() == years


@pytest.mark.parametrize(
    "end",
    ["TBD", "?", "Sem previsão", "--", "9999-12-31 23:59:59", "31/12/9999", "00.00.0000"]
    + [
        "0000-00-00 00:00:00",
        "1900-01-01",
        "2999-12-31",
        datetime(9999, 12, 31),
        2958465,
        time(0),
        datetime(1900, 1, 1),
        "ainda não voltou",
    ],
)
def test_ways_to_say_that_there_is_no_end_yet(write, end):
    log = read_log(write(workbook(HEADER.split(","), ONE[0], ["B", "forced", TEN, end])))
    assert log.outages.end.isna().tolist() == [False, True]
    assert len(log.notes) == 1


def test_where_a_missing_time_of_day_matters(write):
    with pytest.raises(ValueError, match="row 3, column 'end': '2024-03-16' has no time"):
        read_log(write(HEADER, ROW, "A,forced,2024-03-15 11:00,2024-03-16"))
    rows = [HEADER.split(","), ONE[0], ["B", "forced", TEN.date(), TEN]]
    with pytest.raises(ValueError, match="row 3, column 'start': '2024-01-15' has no time"):
        read_log(write(workbook(*rows)))
    rows[2][2] = datetime(2024, 1, 15)
    assert minutes(read_log(write(workbook(*rows)))) == [60, 600]
    assert read_log(write(HEADER, ROW, "A,inspection,2024-03-15,2024-03-15")).notes == ()
    log = read_log(write(HEADER, ROW, "A,planned,2024-03-15,2024-03-17"))
    assert minutes(log) == [60, 2880] and "with no time of day" in log.notes[0]
    habit = [f"A{n},forced,2024-03-15 23:00,2024-03-16" for n in range(11)]
    log = read_log(write(HEADER, ROW, *habit))
    assert minutes(log) == [60] * 12 and "with no time of day" in log.notes[0]


@pytest.mark.parametrize(
    ("header", "cells", "lengths", "inconsistent"),
    [
        ("hours", ["0", "0", "2"], [2, 20, 110], False),
        ("hours", ["0", "0", "1"], [2, 20, 110], False),
        ("hours", ["1", "1", "2"], [2, 20, 110], False),
        ("duration (days)", ["0.00", "0.01", "0.08"], [2, 20, 110], False),
        ("hours", ["0.0", "0.3", "1.5"], [2, 20, 90], True),
        ("hours", ["0.03", "0.33", "1.80"], [2, 20, 108], True),
        ("hours", ["", "", "1"], [2, 20, 60], True),
    ],
)
def test_a_duration_that_is_only_rounded_gives_way(write, header, cells, lengths, inconsistent):
    ends = [TEN + timedelta(minutes=length) for length in (2, 20, 110)]
    rows = [f"{end},forced,{TEN},{end},{cell}" for end, cell in zip(ends, cells, strict=True)]
    log = read_log(write(f"{HEADER},{header}", *rows))
    assert (minutes(log), bool(log.notes)) == (lengths, inconsistent)


def test_a_spreadsheet_s_times_are_rounded_to_the_second(write):
    short = timedelta(seconds=59.7)
    rows = [["A", "forced", TEN, TEN + short], ["B", "forced", TEN, None, short]]
    rows += [["C", "forced", TEN, time(10, 0, 59, 997_000)], ["D", "forced", TEN, "10:00:59.997"]]
    log = read_log(write(workbook([*HEADER.split(","), "duration"], *rows)))
    assert (minutes(log), log.notes) == ([1] * 4, ())


@pytest.mark.parametrize(
    "rows",
    [
        [ROW + ",x", '",' + ROW[2:] + ",x", '",' + ROW[2:] + ",x"],
        [ROW + ',"big storm', ROW + ",x", ROW + ',a 12" pipe'],
    ],
)
def test_stray_quotation_marks_are_named(write, rows):
    with pytest.raises(ValueError, match=r"rows \d to 4: unmatched quotation marks"):
        read_log(write(HEADER + ",notes", *rows))


def test_a_remark_of_several_lines_is_no_stray(write):
    remark = '"Relay, breaker, bus\n2024-01-15 10:05, crew called, 3 people, 1 truck, ok\n"'
    assert rows_of(read_log(write(HEADER + ",notes", f"{ROW},{remark}"))) == ONE
    row = '2024-01-15 10:00,forced,"one\n2, two",A,2024-01-15 11:00'
    assert rows_of(read_log(write("start,kind,notes,asset,end", row))) == ONE


SHEET = "xl/worksheets/sheet1.xml"


def test_formulas_count_when_their_values_are_saved(write):
    rows = [["A", "forced", TEN, "=C2+1/24"], ["B", "forced", TEN, '=IF(1,"","")']]
    file = write(workbook(HEADER.split(","), *rows, [None, None, None, "=COUNT(D2:D3)"]))
    patched(file, SHEET, "24</f><v ?/>", "24</f><v>45306.458333333</v>")
    patched(file, SHEET, 'r="D3"', 'r="D3" t="str"')
    assert minutes(read_log(file)) == pytest.approx([60, float("nan")], nan_ok=True)


def test_formulas_saved_as_zero_and_errors_are_not_values(write):
    header = ["asset", "kind", "start", "hours"]
    file = write(workbook(header, ["A", "forced", TEN, "=1+1"]))
    with pytest.raises(ValueError, match="row 2, column 'hours'.*calculate its formulas"):
        read_log(patched(file, SHEET, "<v ?/>", "<v>0</v>"))
    # A program that has calculated the formulas does not ask for a calculation.
    assert minutes(read_log(patched(file, "xl/workbook.xml", ' fullCalcOnLoad="1"', ""))) == [0]
    with pytest.raises(ValueError, match="row 3, column 'asset'.*calculate its formulas"):
        read_log(write(workbook(HEADER.split(","), ONE[0], ["=A2", "=B2", "=C2+1", "=D2+1"])))
    with pytest.raises(ValueError, match="'#REF!' is not a date"):
        read_log(write(workbook(HEADER.split(","), ["A", "forced", TEN, "#REF!"])))


def test_a_stray_cell_in_the_far_corner_takes_no_memory(write):
    book = workbook(HEADER.split(","), ONE[0], [None, *ONE[0][1:3], TEN], merge=["A2:A3"])
    book.active["XFD200000"] = "x"
    assert rows_of(read_log(write(book))) == [*ONE, ["A", "forced", TEN, TEN]]


def test_merged_cells_and_unsaved_formulas_in_libreoffice(tmp_path):
    file = tmp_path / "log.ods"
    file.write_bytes((AWKWARD / "log.ods").read_bytes())
    cell = "<table:table-cell[^>]*><text:p>{}</text:p></table:table-cell>"
    spanned = r'<table:table-cell table:number-rows-spanned="2" \1\2<table:covered-table-cell/>'
    twice = f"(?s)<table:table-cell ([^>]*><text:p>LT-A<)(.*?){cell.format('LT-A')}(?=.*LT-A)"
    patched(file, "content.xml", twice, spanned)
    assert rows_of(read_log(file)) == rows_of(read_log(AWKWARD / "base.csv"))
    formula = '<table:table-cell table:formula="of:=1"/>'
    with pytest.raises(ValueError, match="row 5, column 'end'.*calculate its formulas"):
        read_log(patched(file, "content.xml", cell.format("2024-07-22 16:00:00"), formula))


def test_a_libreoffice_row_repeated_without_end_is_refused(tmp_path):
    file = tmp_path / "log.ods"
    file.write_bytes((AWKWARD / "log.ods").read_bytes())
    repeated = '<table:table-row table:number-rows-repeated="9999999"'
    with pytest.raises(ValueError, match="over the limit of 2,000,000 rows"):
        read_log(patched(file, "content.xml", "<table:table-row", repeated))


PAGE = """<!DOCTYPE html><style>td {}</style><table><tr><td>Outages<table>
<tr><th rowspan=2>asset<th rowspan=2>kind<th colspan=2>Outage<tr><th>start<th>end
<tr><td rowspan="2">S&atilde;o&nbsp;<b>Luís</b><td>forced<td>15.01.2024<br>10:00<td>11:00
<tr><td>forced<td>16.01.2024 10:00<td>11:00</table></table>"""
XML = """<?xml version="1.0"?><Workbook><Worksheet ss:Name="Log"><Table>
<Row><Cell><Data>asset</Data></Cell><Cell><Data>kind</Data></Cell><Cell><Data>start</Data></Cell>
<Cell><Data>end</Data></Cell></Row><Row><Cell ss:MergeDown="1"><Data>São Luís</Data></Cell>
<Cell><Data>forced</Data></Cell><Cell><Data>2024-01-15T10:00:00.000</Data></Cell>
<Cell><Data>11:00</Data></Cell></Row><Row><Cell ss:Index="2"><Data>forced</Data></Cell>
<Cell><Data>2024-01-16T10:00:00.000</Data></Cell><Cell><Data>11:00</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def test_web_pages_and_xml(write):
    packed = EmailMessage()
    packed["MIME-Version"] = "1.0"
    packed.set_content(PAGE, subtype="html", cte="quoted-printable")
    for text in (PAGE, XML, packed.as_string()):
        log = read_log(write(text, name="export.xls"))
        assert (log.assets, minutes(log), log.notes) == (("São Luís",), [60, 60], ())


def test_outages_of_centuries_are_refused(write):
    rows = [f"A{n},forced,2024-01-15 10:00," for n in range(2000)]
    with pytest.raises(ValueError, match="(?s)limit of 30 years.*2,000 bad rows"):
        read_log(write(HEADER, *(row + "2199-12-31 10:00" for row in rows)))
    with pytest.raises(ValueError, match="over the limit of 1,000,000"):
        read_log(write(HEADER, *rows), until="2199")


def test_a_worksheet_s_formulas_merged_cells_and_bad_rows(write):
    with pytest.raises(ValueError, match="row 3, column 'trips'.*calculate its formulas"):
        read_worksheet(AWKWARD / "ws_formula.xlsx", years=5)
    header = [
        "SE",
        "EQP",
        "trips",
        "repairs",
        "repair_hours",
        "tests",
        "test_hours",
        "false_trips",
        "refusals",
    ]
    rows = [
        header,
        [None, None, None, None, "min", None, "h"],
        ["Alfa", "L1", 9, 1, 90, 2, 8, 0, 0],
        [None, "L2", 4, 0, 0, 1, 3, 0, 0],
        ["Beta", "L1", -1, 0, 0, 0, 0, 0, 0],
        ["Beta", "L2", 1, 2, 0, 0, 0, 0, 0],
        ["Total", None, "=SUM(C3:C6)"],
    ]
    file = write(workbook(*rows, merge=["A3:A4"]))
    with pytest.raises(ValueError, match="(?s)row 5.*negative.*row 6.*no time.*--skip-bad-rows"):
        read_worksheet(file, years=5)
    found = read_worksheet([file, file], years=5, skip_bad_rows=True)
    assert found.items[["substation", "repair_hours"]].to_numpy().tolist() == [
        ["Alfa", 1.5],
        ["Alfa", 0],
    ]
    assert found.notes[0].startswith("4 bad rows skipped")


def test_a_register(write):
    register = read_register(
        write(
            "Cadastro de ativos",
            "Equipamento;Tipo;PB (R$);Custo da inspeção;Periodicidade;Intervalo mín;"
            "Intervalo máximo (meses);Família;Entrada em operação;Até",
            ";;$;-;;;;;;",
            "LT 1;Linha de transmissão;R$ 2.150.000,50;20.000;anual;30;12;Norte;03/2001;31/12/42",
            "RE 1;Reator de linha;300000;0;6 meses;-;;norte;1965;31/12/9999",
            "X;Para-raios;;;;;;;15/01/2024 10:00;2024",
            "Y",
            "Fonte: cadastro",
        )
    )
    nan, never, at = float("nan"), pd.NaT, pd.Timestamp
    expected = {
        "base_payment": [2_150_000.5, 300_000, nan, nan],
        "inspection_cost": [20_000, 0, nan, nan],
        "current_days": [365, 180, nan, nan],
        "min_days": [30, nan, nan, nan],
        "max_days": [360, nan, nan, nan],
        "group": ["Norte", "Norte", "", ""],
        "type": ["line", "reactor", "other", ""],
        "since": [at("2001-03"), at("1965"), TEN, never],
        "until": [at("2043"), never, at("2025"), never],
    }
    expected = pd.DataFrame(expected, pd.Index(["LT 1", "RE 1", "X", "Y"], name="asset"))
    pd.testing.assert_frame_equal(register.table, expected.astype(register.table.dtypes))
    assert "('Para-raios')" in register.notes[0]


def test_a_register_in_a_workbook(write):
    rows = [
        ["Ativo", "Grupo", "PB anual (R$ mil)", "until"],
        [101, "G", 1.2, date(2024, 1, 31)],
        [102],
    ]
    table = read_register(write(workbook(*rows, merge=["B2:B3"]))).table
    assert table.loc["101", ["base_payment", "until"]].tolist() == [100, datetime(2024, 2, 1)]
    serial = read_register(write("asset,until", "A,45322", "```")).table
    assert serial.until.tolist() == [datetime(2024, 2, 1)]
    assert table.group.tolist() == ["G", "G"]
    assert "'cost_of_visit'" in read_register(write("asset,cost_of_visit", "A,1")).notes[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            "a,2,,,,",
            "row 2, column 'asset': 'A' is listed more than once.*\n  The same problem is in row 4",
        ),
        ("C,much,,,,", "row 4, column 'PB': 'much' is not a number"),
        ("C,0,,,,", "row 4, column 'PB': '0' must be above 0"),
        ("C,1,90,30,,", "row 4, column 'min_days': '90' is above max_days"),
        ("C,1,,,2024,2023", "row 4, column 'until': '2023' is before"),
        ("C,1,,,long ago,", "row 4, column 'from': 'long ago' is not a date"),
        (",1,,,,", "row 4, column 'asset': the empty cell"),
    ],
)
def test_a_register_s_bad_rows(write, row, message):
    file = write("asset,PB,min_days,max_days,from,until", "A,1,,,,", "B,1,,,,", row, "b,1,,,,")
    with pytest.raises(ValueError, match=message):
        read_register(file)
    register = read_register(file, skip_bad_rows=True)
    assert "B" in register.table.index and "skipped" in register.notes[0]


def test_a_register_s_row_is_not_taken_for_its_header(write):
    file = write("Tag,Tipo,PB", "LT 1,Linha,1", "LT 2,Linha,2")
    with pytest.raises(ValueError, match="no column for asset. Row 1 .*--assets-column asset="):
        read_register(file)
    for column in ("Tag", 1):
        assert read_register(file, columns={"asset": column}).table.base_payment.tolist() == [1, 2]


def test_an_asset_that_only_the_register_has(write):
    register = read_register(write("asset", "LT-A", "LT-Z"))
    log = read_log(AWKWARD / "base.csv", asset="lt-z", register=register)
    assert (log.assets, len(log.outages), len(log.whole.outages)) == (("LT-Z",), 0, 4)
