"""Tables that lie one under another count as sheets."""

from pathlib import Path

import pytest

from cadencia.advice import bill
from cadencia.records import read_log, read_register

AWKWARD = Path(__file__).parents[1] / "awkward"
TIMES = "2024-03-15 10:00,2024-03-15 11:00"
HEADER = "asset,kind,start,end"
FORMATS = pytest.mark.parametrize("name", ["log.csv", "log.xlsx"])


def test_the_lines_of_a_sheet_that_begins_with_customers():
    file = AWKWARD / "stacked_tables.xlsx"
    first = read_log(file)
    assert first.assets == ("Town feeder",) and "'Transmission lines'" in first.notes[0]
    log = read_log(file, sheet="2", keep={"Line Type": "L"})
    assert bill(log, 1e6).total.sum() == pytest.approx(403_225.81, abs=0.01)
    assert log.notes == ("1 row left out by --keep or --drop (first: row 8).",)


@FORMATS
def test_each_table_by_its_title_or_number_however_far_down(save, name):
    many = [f"A,forced,{2000 + n // 9}-0{n % 9 + 1}-15 10:00,11:00" for n in range(150)]
    file = save(
        *["Customers", HEADER, *many, ""],
        *["2024 lines", "All voltages", f"{HEADER},Line Type", f"B,forced,{TIMES},L"],
        *["Início,Fim,Tipo,Ativo", f"{TIMES},Falha,C"],
        name=name,
    )
    for sheet, assets in [(None, "A"), ("customers", "A"), ("2024 Lines", "B"), ("3", "C")]:
        assert read_log(file, sheet=sheet).assets == (*assets,)
    assert read_log(file, sheet="all").assets == ("A", "B", "C")
    assert read_log(file, sheet="3").outages.index.tolist() == [159]
    with pytest.raises(ValueError, match="no sheet '4'.*'2024 lines'"):
        read_log(file, sheet="4")


@FORMATS
def test_a_repeated_header_begins_no_table(save, name):
    pages = [[f"Page {n}", HEADER.upper(), f"A{n},forced,{TIMES}", ""] for n in range(3)]
    log = read_log(save(*sum(pages, []), name=name))
    assert len(log.assets) == 3
    assert log.notes == ("4 rows skipped, as a remark, total or repeated header (first: row 5).",)
    pasted = save(f"{HEADER},Crew", f"A,forced,{TIMES}", f"{HEADER},Team", f"B,forced,{TIMES}")
    assert read_log(pasted).assets == ("A", "B")


def test_a_first_table_that_is_no_log_keeps_its_number(save):
    file = save("asset,start,end", f"A,{TIMES}", "", HEADER, f"B,forced,{TIMES}")
    assert read_log(file).assets == read_log(file, sheet="2").assets == ("B",)
    assert "'table (1)'" in read_log(file).notes[0]
    with pytest.raises(ValueError, match="no column for kind"):
        read_log(file, sheet="1")


@FORMATS
def test_an_empty_table_and_a_title_of_two_cells(save, name):
    lines = ["Customers", HEADER, "None", "", "Lines,as of 15/03/2024", "kind,asset,start,end"]
    file = save(*lines, f"forced,B,{TIMES}", name=name)
    assert read_log(file).assets == read_log(file, sheet="lines").assets == ("B",)


def test_a_sheet_s_name_gives_the_log_under_its_summary(save):
    file = save("asset,kind,hours", "A,forced,1", "", HEADER, f"B,forced,{TIMES}", name="log.xlsx")
    for sheet in (None, "Sheet", "1", "2", "all"):
        assert read_log(file, sheet=sheet).assets == ("B",)


def test_sheets_keep_their_numbers_before_further_tables(save):
    stacked = [HEADER, f"A,forced,{TIMES}", "start,end,kind,asset", f"{TIMES},forced,B"]
    file = save(*stacked, "---", HEADER, f"C,forced,{TIMES}", name="log.xlsx")
    assert [read_log(file, sheet=number).assets[0] for number in "123"] == ["A", "C", "B"]
    assert "'Sheet (2)'" in read_log(file, sheet="Sheet").notes[0]


def test_a_stacked_register_loses_no_name_and_invents_none(save):
    lines = ["asset,PB,group", "A,1,x", "B", "", "Reactors", "group,asset,PB", "y,C,3"]
    assert [*read_register(save(*lines), sheet="all").table.index] == ["A", "B", "C"]
