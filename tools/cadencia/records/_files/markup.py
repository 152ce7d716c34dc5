"""Step 2, for markup: the tables of a web page, or the sheets of Excel 2003's XML."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from cadencia.records._files.content import check_rows

_WIDEST = 1000  # HTML's own limit on a cell's span


@dataclass
class Sheet:
    """A table's rows, and the first row, last row and column of each cell that spans rows."""

    name: str
    rows: list[list[str]] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    #: The last row that a cell from above covers, by column.
    covered: dict[int, int] = field(default_factory=dict)
    #: The column of the cell that is being read.
    column: int | None = None


def read_tables(name: str, text: str) -> list[Sheet]:
    """Each table that has rows. One with no name of its own is named by its number."""
    parser = _Tables()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # the parser's way to refuse a broken declaration
        raise ValueError(f"{name} is a damaged web page. Export it again.") from None
    sheets = [sheet for sheet in parser.sheets if sheet.rows]
    if not sheets:
        raise ValueError(f"{name} is a web page or XML with no table. Save it as .xlsx or CSV.")
    check_rows(name, sum(len(sheet.rows) for sheet in sheets))
    return sheets


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._open: list[Sheet] = []  # a page's layout may put one table inside another
        self._name = ""
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {key.rpartition(":")[2]: value or "" for key, value in attrs}
        if tag in ("script", "style", "comment"):
            self._unseen = True
        elif tag == "worksheet":
            self._name = given.get("name", "")
        elif tag == "table":
            self.sheets.append(Sheet(self._name or str(len(self.sheets) + 1)))
            self._open.append(self.sheets[-1])
        elif tag in ("tr", "row") and self._open:
            self._open[-1].rows.append([])
            self._open[-1].column = None
        elif tag in ("td", "th", "cell") and self._open:
            sizes = {key: int(v) for key, v in given.items() if v.isdecimal() and len(v) < 8}
            _add_cell(self._open[-1], sizes)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("script", "style", "comment"):
            self._unseen = False
        elif tag == "table" and self._open:
            self._open.pop()
        elif tag in ("td", "th", "cell") and self._open:
            self._open[-1].column = None

    def handle_data(self, data: str) -> None:
        if self._open and not self._unseen and (column := self._open[-1].column) is not None:
            self._open[-1].rows[-1][column] += data


def _add_cell(sheet: Sheet, sizes: dict[str, int]) -> None:
    if not sheet.rows:
        sheet.rows.append([])
    row, number = sheet.rows[-1], len(sheet.rows)
    while (
        sheet.covered.get(len(row), 0) >= number
        or len(row) < min(sizes.get("index", 1), _WIDEST) - 1
    ):
        row.append("")
    sheet.column = len(row)
    row += [""] * min(sizes.get("colspan") or sizes.get("mergeacross", 0) + 1, _WIDEST)
    if below := (sizes.get("rowspan") or sizes.get("mergedown", 0) + 1) - 1:
        sheet.merged.append((number, number + below, sheet.column))
        sheet.covered |= dict.fromkeys(range(sheet.column, len(row)), number + below)
