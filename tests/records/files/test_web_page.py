"""A page is read as a browser shows it."""

import pytest

from cadencia._text import tidy


def shown(grid):
    return [[tidy(cell) for cell in row] for row in grid.rows]


@pytest.mark.parametrize(
    ("styles", "cell", "text"),
    [
        ("", "<span hidden>9</span>60", "60"),
        ("", "<i style='color:red; DISPLAY : none !important'><b>9</b>9</i>60", "60"),
        ("", "<span style='visibility:hidden'>9</span>60", "60"),
        ("", "<span style='font-size:0px'>9</span>60", "60"),
        ("", "<span style='font-size:0'><b style='font-size:9pt'>60</b></span>", "60"),
        ("", "<span style='font-size:0.8em'>60</span>", "60"),
        ("", "6<!-- 9 --><script>9</script><template>9</template>0", "60"),
        ("<!-- /* } */ b, td > .key{display:none} -->", "<i class='a key'>9</i>60", "60"),
        ("#a{display:inline} .b{display:none}", "<i id=a class=b>60</i>", "60"),
        (".a{display:none}", "<i class=a style='display:inline'>60</i>", "60"),
        ("@media print{.b{color:red} .a{display:none}}", "<i class=a>60</i>", "60"),
        ("@media screen{.a{display:none}}", "<i class=a>9</i>60", "60"),
        ("@import 'x'; i{display:none} ::?{display:none}", "<i>9</i>60", "60"),
        ("", "60<sup>1</sup>", "60"),
        ("", "60<sup><a href='#n'>a</a></sup>", "60"),
        (".n{vertical-align:super}", "60<span class=n>2</span> min", "60 min"),
        ("", "60<a href='#n'>1</a>", "60"),
        ("", "LT <a href='#n'>[1]</a>", "LT"),
        ("", "<a href='#details'>60</a>", "60"),
        ("", "1<sup>st</sup> May 2024", "1st May 2024"),
        ("", "<div>2024-01-15</div>10:00<br>UTC", "2024-01-15 10:00 UTC"),
        ("", "<del>60</del><ins>90</ins>", "60 90"),
        ("", "<table><tr><td>LT<td hidden>9<td>1<tr hidden><td>9</table>", "LT 1"),
        ("", "60<div hidden><table><tr><td>9</table></div>", "60"),
        ("", "<p><b>60", "60"),
        ("", "<script src='x'/>60", "60"),
    ],
)
def test_the_text_of_a_cell(grids, styles, cell, text):
    page = f"<style>{styles}</style><table><tr><td>A<td>{cell}<td>Z</table>"
    assert shown(grids(page)[0]) == [["A", text, "Z"]]


def test_spans_end_with_their_group_and_the_foot_comes_last(grids):
    [grid] = grids(
        """<table><thead><tr><th rowspan=9>a<th colspan=" 2px">b<th colspan=0>c
        <tfoot><tr><td>total<tbody><tr><td>d<td rowspan=0 colspan=2>e<td>f<tr><td>g<td>h</table>"""
    )
    rows = [["a", "b", "", "c"], ["d", "e", "", "f"], ["g", "", "", "h"], ["total"]]
    assert (shown(grid), grid.merged) == (rows, [(2, 3, 1)])


def test_hidden_and_struck_rows_stay_and_hidden_cells_go(grids):
    [grid] = grids(
        """<style>.gone{display:none} .old{text-decoration:red line-through}</style><table>
        <tr><td class=gone>9<td>a<td style="visibility:hidden">9<td>b
        <tr class=gone><td class=gone>9<td>c
        <tr class=old><td>d
        <tr><td><s>e</s>
        <tr><td><s> </s>f
        <tbody hidden><tr><td>g</table>"""
    )
    assert shown(grid) == [["a", "", "b"], ["c"], ["d"], ["e"], ["f"], ["g"]]
    assert (grid.hidden_rows, grid.struck_rows) == ([2, 6], [3, 4])


def test_a_hidden_table_is_a_hidden_sheet(grids):
    found = grids("<div hidden><table><tr><td>old</table></div><table><tr><td>new</table>")
    assert [(grid.sheet, grid.hidden, grid.rows) for grid in found] == [
        ("1", True, [["old"]]),
        ("2", False, [["new"]]),
    ]
