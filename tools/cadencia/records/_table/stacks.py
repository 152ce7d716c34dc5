"""The tables of a sheet, which may lie one under another, each with its cells by column."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import Any

import numpy as np

from cadencia._text import Row, keyword, tidy
from cadencia.records._files.sheet import Grid
from cadencia.records._table.header import HEADER_ROWS, Finder, Grade, Header, is_figure
from cadencia.records._table.table import Source


def read_sources(file: str, grid: Grid, finder: Finder) -> list[Source]:
    """Each table of a grid, or one without a header if it has none."""
    stack = _Stack(finder)
    sources: list[Source] = []
    for _, rows in groupby(stack.rows(grid), stack.table_of):
        head = list(islice(rows, HEADER_ROWS + 2))
        header = finder.find(head, below=head[0][0] if sources else 0)
        source = Source(file=file, grid=grid, names=[], header=header, head=head)
        sources.append(source)
        if not source.header.missing:
            below = [row for row in head if row[0] > source.header.row]
            _transpose(source, chain(below, rows), finder)  # noqa: B031 (it goes on from the head)
        elif not stack.headers:
            break  # nothing like a table, as with the wrong delimiter
    sources = sources or [Source(file=file, grid=grid, names=[], header=Header(), head=[])]
    for index, source in enumerate(sources):
        source.failure, source.titles = stack.failure, stack.title_rows
        if index == 0 and grid.sheet:
            source.names.append(grid.sheet)
        if len(sources) > 1:
            source.names.append(stack.titles[index] or f"{grid.sheet or 'table'} ({index + 1})")
    return sources


class _Stack:
    """Follows a sheet's rows. Another table begins at a header that is no repeat of the last."""

    def __init__(self, finder: Finder) -> None:
        self.finder = finder
        self.failure: ValueError | None = None
        #: Each table's title by its index, and the rows of all titles.
        self.titles: dict[int, str] = defaultdict(str)
        self.title_rows: list[int] = []
        #: The rows of the present table's header.
        self.headers: list[Header] = []
        self._index = 0
        self._last_data = 0
        self._figure: int | None = None  # a place where its data have a figure
        self._short: dict[int, str] = {}  # the rows since the last header that may be titles

    def rows(self, grid: Grid) -> Iterator[Row]:
        """The rows up to a failure, which matters only if this sheet is chosen."""
        try:
            yield from grid.rows
        except ValueError as error:
            self.failure = error

    def table_of(self, row: Row) -> int:
        """The index of the table that a row is in."""
        number, cells = row
        telling = self._figure
        if telling is not None and telling < len(cells) and is_figure(cells[telling]):
            self._last_data = number  # nearly every row is told by this one cell
            return self._index
        filled = [place for place, cell in enumerate(cells) if cell != "" and tidy(cell)]
        figures = [place for place in filled if is_figure(cells[place])]
        # A log's row has several cells. A register's may be only a name, but not after a blank row.
        most = 2 if not self.finder.layout.remark else int(number > self._last_data + 1)
        if 0 < len(filled) <= most:
            self._short[number] = tidy(cells[filled[0]])
        elif not figures and (header := self.finder.as_header(row)):
            self._meet(header)
        elif filled:
            self._last_data = number
            if figures and self.headers:
                self._figure = figures[-1]
        return self._index

    def _meet(self, header: Header) -> None:
        titles = {number: text for number, text in self._short.items() if number > self._last_data}
        self.title_rows += titles
        self._short, self._last_data = {}, header.row
        is_empty_table = titles and self.headers and self.headers[-1].grade == Grade.FULL
        if self._figure is not None or is_empty_table:
            # Exports that were pasted together may differ in the columns that matter little.
            core = None if titles else self.finder.layout.core
            if _words(header, core) in [_words(known, core) for known in self.headers]:
                return
            self._index, self._figure, self.headers = self._index + 1, None, []
        self.headers.append(header)
        if tops := [number for number in titles if number - 1 not in titles]:
            self.titles[self._index] = titles[tops[-1]][:40].strip()


def _words(header: Header, fields: Sequence[str] | None) -> dict[int, str]:
    """The names in a header by their places: those of `fields`, or all."""
    places = [place for place, name in enumerate(header.names) if name]
    if fields:
        places = header.places_of(fields)
    return {place: keyword(header.names[place]) for place in places}


def _transpose(source: Source, body: Iterator[Row], finder: Finder) -> None:
    """Give a source the rows of `body` that hold anything, a block at a time for speed."""
    header, grid, width = source.header, source.grid, len(source.header.names)
    places = range(width) if finder.layout.keeps_cells else chain(*header.places.values())
    columns = {place: [np.empty(0, object)] for place in places}
    first = itemgetter(header.places_of(finder.layout.core)[0])
    formulas = {number for number, _ in grid.unsaved}
    numbers: list[int] = []
    while block := list(islice(body, 500)):
        rows = [row for _, row in block]
        if set(map(len, rows)) != {width} or not all(map(first, rows)):
            block = [(n, row) for n, row in block if n in formulas or has_words(row)]
            rows = [[*row[:width], *[""] * (width - len(row))] for _, row in block]
            if grid.delimiter:
                source.overlong |= {n: row for n, row in block if has_words(row[width:])}
        numbers += map(itemgetter(0), block)
        for place, column in columns.items():
            column.append(np.fromiter(map(itemgetter(place), rows), object, len(rows)))
    source.rows = np.array(numbers, dtype=int)
    source.cells = {place: np.concatenate(column) for place, column in columns.items()}


def has_words(cells: Sequence[Any]) -> bool:
    """Whether a row is more than blanks, or the dashes of a ruled line."""
    return any(cell != "" and tidy(cell).strip("-=_+:|`$% ") for cell in cells)
