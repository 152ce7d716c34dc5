"""Files with known bills: one for each way in which a format misleads, and LibreOffice's own."""

from pathlib import Path

import pytest

from cadencia.advice import bill
from cadencia.records import read_log, read_register
from cadencia.records._files import content, ods

AWKWARD, SAVED = Path(__file__).parent / "awkward", Path(__file__).parent / "saved"


@pytest.mark.parametrize(
    ("file", "total"),
    [
        ("filled_down_duration.xlsx", 1_237_022.62),
        ("filled_down_end.xlsx", 2_474_045.24),
        ("filtered_row.xlsx", 403_225.81),
        ("struck_row.xlsx", 403_225.81),
        ("time_alone.xml", 1_219_758.06),
        ("typed_number.xml", 330_981.18),
        ("hidden_span.html", 201_612.90),
        ("footnote.html", 201_612.90),
        ("header_rowspan.html", 409_946.24),
        ("nested.html", 403_225.81),
        ("duration_26h.ods", 369_623.66),
        ("end_2400.ods", 13_440.86),
    ],
)
def test_the_bill_is_that_of_the_table_which_the_author_sees(file, total):
    assert bill(read_log(AWKWARD / file), 1e6).total.sum() == pytest.approx(total, abs=0.005)


def test_a_register_with_a_formula_filled_down():
    table = read_register(AWKWARD / "filled_down_register.xlsx").table
    assert table.base_payment.tolist() == [1e6] * 4


@pytest.mark.parametrize("file", ["stray_cell.xlsx", "attribute_order.xlsx"])
def test_a_start_with_no_time_is_a_bad_row_in_any_workbook(file):
    with pytest.raises(ValueError, match="row 8, column 'start': '2024-08-15' has no time"):
        read_log(AWKWARD / file)


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods", "xml", "html"])
@pytest.mark.parametrize("unread", ["end", "duration"])
def test_what_libreoffice_saves(extension, unread):
    outages = read_log(SAVED / f"log.{extension}", columns={unread: "none"}).outages
    expected = [
        ["São Luís", "2024-01-15 10:00:00", "2024-01-15 11:30:00"],
        ["São Luís", "2024-02-20 00:00:00", "2024-02-21 02:30:00"],
        ["P&D", "2024-03-31 23:00:00", "2024-04-01 23:00:00"],
        ["LT-3", "2024-04-18 08:00:00", "2024-04-18 08:45:00"],
        ["LT-3", "2024-05-19 09:30:00", "2024-05-19 11:30:00"],
    ]
    if extension == "html":
        del expected[3]  # LibreOffice leaves a hidden row out of a page
    assert outages.sort_index()[["asset", "start", "end"]].astype(str).values.tolist() == expected


@pytest.mark.parametrize(
    ("extension", "form", "encoding", "hidden", "struck"),
    [
        ("xlsx", "xlsx", None, [6], [7]),
        ("ods", "ods", None, [6], [7]),
        ("xml", "Excel 2003 XML", "UTF-8", [6], [7]),
        ("html", "HTML", "UTF-8", [], [6]),
        ("xls", "xls", None, [], []),
        ("csv", "text", "Windows-1252", [], []),
    ],
)
def test_what_a_grid_tells_of_its_file(grids, extension, form, encoding, hidden, struck):
    grid = grids((SAVED / f"log.{extension}").read_bytes())[0]
    assert (grid.format, grid.encoding) == (form, encoding)
    assert (grid.hidden_rows, grid.struck_rows) == (hidden, struck)


def test_the_docs_state_the_limits_of_the_code():
    docs = (Path(__file__).parents[3] / "docs/files.md").read_text(encoding="utf-8")
    assert f"{content.MAX_MEGABYTES} MB" in docs
    assert f"{content.MAX_ROWS:,} rows" in docs
    assert f"{ods.MOST_CELLS:,} cells" in docs
