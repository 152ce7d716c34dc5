"""However a program spells a workbook's XML, it is read the same."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from cadencia.records._dates import Day

SHEET = "xl/worksheets/sheet1.xml"
ODS = (Path(__file__).parent / "saved/log.ods").read_bytes()
ROWS = [
    ["A & B", datetime(2024, 1, 15, 10), date(2024, 1, 16), 1.5],
    ["#REF!", time(1, 30), timedelta(hours=26.5), True],
    ["struck", 1, 2, "=1+1"],
    ["merged", 1, 2, 3],
]


def xlsx(stray=None):
    book = Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.active["A3"].font, book.active["A4"].font = Font(strike=True), Font(strike=False)
    book.active.merge_cells("A4:A5")
    if stray:
        book.active[stray] = "stray"
    book.save(file := io.BytesIO())
    return file.getvalue()


def respelled(content, part, *changes):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            xml = old.read(name)
            for pattern, replacement in changes if name == part else ():
                xml, count = re.subn(pattern.encode(), replacement.encode(), xml)
                assert count
            new.writestr(name, xml)
    return file.getvalue()


@pytest.mark.parametrize("stray", [None, "XFD20000"])
@pytest.mark.parametrize(
    "changes",
    [
        [],
        [(r'<c (r="\w+") ([^>]*)>', r"<c \2 \1>")],
        [('"', "'")],
        [("><", ">\n <")],
        [(r"<(/?)(\w)", r"<\1x:\2"), ("xmlns=", "xmlns:x=")],
        [(r' r="[A-D]?[1-4]"', "")],
        [(r'<row r="\d+"', "<row")],
        [("<f>1.1</f>", '<f t="shared" si="0"/>')],
    ],
    ids=[
        "plain",
        "order",
        "quotes",
        "indented",
        "prefix",
        "no-places",
        "no-row-numbers",
        "filled-down",
    ],
)
def test_neither_spelling_nor_a_stray_cell_changes_an_xlsx(grids, changes, stray):
    [grid] = grids(respelled(xlsx(stray), SHEET, *changes))
    assert grid.rows[:4] == [*ROWS[:2], ["struck", 1, 2, ""], ROWS[3]]
    assert isinstance(grid.rows[0][2], Day)
    assert (grid.merged, grid.unsaved) == ([(4, 5, 0)], [(3, 3)])
    assert (grid.hidden_rows, grid.struck_rows) == ([2], [3])
    if stray:
        assert (len(grid.rows), grid.rows[-1][16_383]) == (20_000, "stray")


def test_a_row_past_the_limit_is_refused_before_room_is_made_for_it(grids):
    with pytest.raises(ValueError, match="over the limit of 2,000,000 rows"):
        grids(respelled(xlsx("A9"), SHEET, (r'r="(A?)9"', r'r="\g<1>4000000000"')))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("PT100H00M00.5S", timedelta(hours=100, seconds=0.5)),
        ("P1DT2H", timedelta(hours=26)),
        ("-PT01H30M00S", timedelta(minutes=-90)),
        ("PT1087354H00M00S", datetime(2024, 1, 15, 10)),
    ],
)
def test_long_times_in_an_ods(grids, text, value):
    [grid] = grids(respelled(ODS, "content.xml", ("PT26H30M00S", text)))
    assert grid.rows[3][3] == value


def test_a_filtered_row_of_an_ods_is_hidden(grids):
    assert grids(respelled(ODS, "content.xml", ('"collapse"', '"filter"')))[0].hidden_rows == [6]
