"""Excel 2003's XML is read by its own types."""

from datetime import datetime, timedelta

import pytest


def book(*sheets, styles=""):
    return f'<?xml version="1.0"?><Workbook><Styles>{styles}</Styles>{"".join(sheets)}</Workbook>'


def sheet(rows, name="Log", options=""):
    return f'<Worksheet ss:Name="{name}"><Table>{rows}</Table>{options}</Worksheet>'


def cell(text, attributes="", kind="String"):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'


@pytest.mark.parametrize(
    ("xml", "value"),
    [
        (cell("1.125", kind="Number"), 1.125),
        (cell("1.125"), "1.125"),
        (cell("1,5", kind="Number"), "1,5"),
        (cell("0.0625", 'ss:StyleID="clock"', "Number"), timedelta(minutes=90)),
        (cell("2024-03-15T10:00:00.000", kind="DateTime"), datetime(2024, 3, 15, 10)),
        (cell("1899-12-31T26:30:00.000", kind="DateTime"), datetime(1900, 1, 1, 2, 30)),
        (cell("1", kind="Boolean"), True),
        (cell("#REF!", kind="Error"), "#REF!"),
        (cell("<![CDATA[P&D <2>]]>"), "P&D <2>"),
        (cell("P&D&nbsp;&lt;2"), "P&D\xa0<2"),
        (cell("<B>L</B><Font>T</Font>"), "LT"),
        ("<Cell><Comment><Data>9</Data></Comment><Data>LT</Data></Cell>", "LT"),
    ],
)
def test_the_value_of_a_cell(grids, xml, value):
    styles = '<Style ss:ID="clock"><NumberFormat ss:Format="[h]:mm"/></Style>'
    assert grids(book(sheet(f"<Row>{xml}</Row>"), styles=styles))[0].rows == [[value]]


def test_places_merges_and_marks(grids):
    styles = '<Style ss:ID="a"><Font ss:StrikeThrough="1"/></Style><Style ss:ID="b" ss:Parent="a"/>'
    first = cell("a", 'ss:MergeDown="1" ss:MergeAcross="1"') + cell("b", 'ss:Index="4"')
    rows = f"""<Row ss:Index="2">{first}</Row>
        <Row ss:Hidden="1">{cell("c")}<Cell ss:Formula="=1"/></Row>
        <Row ss:Span="1"/><Row ss:StyleID="b">{cell("d")}</Row>"""
    [grid] = grids(book(sheet(rows), styles=styles))
    assert grid.rows == [[], ["a", "", "", "b"], ["", "", "c", ""], [], [], ["d"]]
    assert (grid.merged, grid.unsaved) == ([(2, 3, 0)], [(3, 3)])
    assert (grid.hidden_rows, grid.struck_rows) == ([3], [6])


def test_hidden_sheets_come_last(grids):
    row = f"<Row>{cell('a')}</Row>"
    hidden = "<x:WorksheetOptions><x:Visible>SheetHidden</x:Visible></x:WorksheetOptions>"
    found = grids("\n" + book(sheet(row, "Old", hidden), sheet(row)))
    assert [(grid.sheet, grid.hidden) for grid in found] == [("Log", False), ("Old", True)]


def test_half_a_file_or_too_many_rows_are_refused(grids):
    with pytest.raises(ValueError, match="log is damaged XML: .*line 1"):
        grids(book(sheet(f"<Row>{cell('a')}</Row>"))[:-30])
    with pytest.raises(ValueError, match="over the limit of 2,000,000 rows"):
        grids(book(sheet('<Row ss:Index="999999999999"/>')))
