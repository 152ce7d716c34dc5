"""Excel 2003's XML is read by its own types."""

from datetime import datetime, timedelta

import pytest

from cadencia.records import read_log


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
        (cell("V < 2\v&#11;kV"), "V < 2 kV"),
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


def test_a_hidden_sheet_keeps_its_number_but_is_not_the_first_choice(tmp_path):
    def log(asset):
        rows = ["asset kind start hours", f"{asset} forced 2024-01-15T10:00 1"]
        return "".join(f"<Row>{''.join(map(cell, row.split()))}</Row>" for row in rows)

    hidden = "<x:WorksheetOptions><x:Visible>SheetHidden</x:Visible></x:WorksheetOptions>"
    path = tmp_path / "log.xml"
    path.write_text("\n" + book(sheet(log("old"), "Old", hidden), sheet(log("new"))))
    read = [read_log(path, sheet=wanted).assets for wanted in (None, "all", "1", "2")]
    assert read == [("new",), ("new",), ("old",), ("new",)]


@pytest.mark.parametrize("ending", ["", "</Work", "</Workbook><p>Done", "</Table></Workbook>"])
def test_a_bad_ending_after_the_last_sheet_loses_nothing(grids, ending):
    whole = book(sheet(f"<Row>{cell('é')}</Row>")).removesuffix("</Workbook>")
    assert grids(whole + ending)[0].rows == [["é"]]
    with pytest.raises(ValueError, match="damaged XML"):
        grids(whole + sheet(f"<Row>{cell('b')}</Row>")[:-20])


def test_half_a_file_or_too_many_rows_are_refused(grids):
    with pytest.raises(ValueError, match="log is damaged XML: .*line 1"):
        grids(book(sheet(f"<Row>{cell('a')}</Row>"))[:-30])
    with pytest.raises(ValueError, match="over the limit of 2,000,000 rows"):
        grids(book(sheet('<Row ss:Index="999999999999"/>')))
