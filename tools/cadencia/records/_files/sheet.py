"""What every format is read into: numbered rows of cells, and what the file says about them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from cadencia._text import Row
from cadencia.records._dates import EPOCH

YES = ("1", "true")  # as XML spells it
_WIDEST_SPAN = 1000  # HTML's own limit


@dataclass(eq=False)
class Grid:
    """One reading of a file: a sheet, or text split at one delimiter.

    Rows count from 1 and columns from 0. The rest is whole once the rows have been read.
    """

    rows: Iterator[Row] = iter(())
    sheet: str | None = None
    hidden: bool = False
    #: "text", "HTML", "Excel 2003 XML", "xlsx", "xlsb", "xls" or "ods".
    format: str = "text"
    #: Such as "UTF-8" or "Windows-1252". A workbook has none.
    encoding: str | None = None
    delimiter: str | None = None
    epoch: datetime = EPOCH
    #: The first row, last row and column of each merged cell.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    #: The row and column of each formula that was saved without its value.
    unsaved: list[tuple[int, int]] = field(default_factory=list)
    #: The rows that the sheet hides or filters out, and those with a cell that it strikes out.
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    #: The hidden text or the footnote mark that was left out of a web page's row.
    dropped: dict[int, str] = field(default_factory=dict)
    #: The rows of text that take several lines.
    folded: list[int] = field(default_factory=list)


class Layout:
    """Lays out a grid from markup, which omits the cells that a merged cell covers."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.rows: list[list[Any]] = []
        grid.rows = enumerate(self.rows, 1)
        self._covered_until: dict[int, int] = {}

    def add(self, value: Any, width: int, height: int, column: int | None = None) -> int:
        """Put a cell in the last row, at `column` or else the next free one. Returns its column."""
        row, number = self.rows[-1], len(self.rows)
        if column is None:
            column = len(row)
            while self._covered_until.get(column, 0) >= number:
                column += 1
        put(row, column + min(width, _WIDEST_SPAN) - 1, "")
        row[column] = value
        if height > 1:
            self.grid.merged.append((number, number + height - 1, column))
            self._covered_until |= dict.fromkeys(range(column, len(row)), number + height - 1)
        return column


def put(row: list[Any], column: int, value: Any) -> None:
    """Set a cell of a row that may not reach it yet."""
    row += [""] * (column + 1 - len(row))
    row[column] = value
