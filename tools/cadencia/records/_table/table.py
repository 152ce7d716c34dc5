"""One table of a file, and a view of some of its rows by field."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cadencia._sentences import Sentence, say
from cadencia._text import Row, fold, spaced, tidy
from cadencia._vocabulary import is_gap
from cadencia.records._audit import Audit, Fault
from cadencia.records._dates import Dates, split_dates
from cadencia.records._files.sheet import Grid
from cadencia.records._table.header import Header

_UNSAVED = Sentence(
    "has a formula with no saved value. Open the workbook and save it, to calculate its formulas"
)


@dataclass(eq=False, kw_only=True)
class Source:
    """A table as it was written: a text file, a sheet, or one of several on a sheet."""

    file: str
    grid: Grid
    #: What --sheet calls it: its sheet's name, or its title where it shares the sheet.
    names: list[str]
    header: Header
    #: Its first rows, the header among them.
    head: list[Row]
    #: What stopped the reading of its sheet.
    failure: ValueError | None = None
    #: The numbers of the rows below the header, and their cells by the column's place.
    rows: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    cells: dict[int, np.ndarray] = field(default_factory=dict)
    #: The rows that have too many cells, and those that are titles of what follows.
    overlong: dict[int, Sequence[str]] = field(default_factory=dict)
    titles: list[int] = field(default_factory=list)
    #: The places of the columns that choose rows, with "keep" or "drop".
    filters: dict[int, str] = field(default_factory=dict)
    #: How its dates and numbers turned out to be written.
    order: str | None = None
    decimal_marks: set[str] = field(default_factory=set)

    @property
    def sheet(self) -> str | None:
        return self.names[0] if self.names else None

    def __str__(self) -> str:
        if not self.sheet:
            return self.file
        return say("{file}, sheet {sheet!r}", file=self.file, sheet=self.sheet)

    def unread_like(self, headers: str, cells: str) -> list[str]:
        """The unread columns whose header, or one of whose first cells, matches its pattern."""
        below = [row for number, row in self.head if number > self.header.row]
        return [
            name
            for place, name in self.header.unread().items()
            if re.search(headers, spaced(name))
            or any(re.match(cells, fold(row[place])) for row in below if place < len(row))
        ]

    def account(self) -> dict[str, Any]:
        """What was found and guessed, as plain data."""
        header = self.header
        fields = {place: name for name, own in header.places.items() for place in own}
        return {
            "file": self.file,
            "sheet": self.sheet,
            "format": self.grid.format,
            "encoding": self.grid.encoding,
            "delimiter": self.grid.delimiter,
            "header_row": header.row if header.is_written else None,
            "dates": self.order,
            "decimal_marks": sorted(self.decimal_marks),
            "columns": [
                {
                    "number": place + 1,
                    "header": name,
                    "field": fields.get(place),
                    "filter": self.filters.get(place),
                }
                for place, name in enumerate(header.names)
                if name or any(tidy(row[place]) for _, row in self.head if place < len(row))
            ],
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Some of a source's rows, with each field's cells."""

    source: Source
    audit: Audit
    #: What `audit` adds to the source's row numbers.
    offset: int
    #: The decimal mark, if the user gave it.
    decimal: str | None
    #: Each field's columns, and which of the source's rows are in view.
    places: Mapping[str, Sequence[int]]
    kept: np.ndarray

    def __contains__(self, field: str) -> bool:
        return field in self.places

    def __len__(self) -> int:
        return len(self.kept)

    @property
    def rows(self) -> np.ndarray:
        """The rows' numbers, as `audit` counts them."""
        return self.source.rows[self.kept] + self.offset

    def name(self, field: str) -> str:
        """A field's header, or nothing if it has no column."""
        return "+".join(self.source.header.names[place] for place in self.places.get(field, ()))

    def cells(self, field: str) -> np.ndarray:
        """A field's cells. Those of several columns are joined, unless the last is empty."""
        columns = [self.source.cells[place][self.kept] for place in self.places[field]]
        if len(columns) == 1:
            return columns[0]
        parts = zip(*(map(tidy, column) for column in columns), strict=True)
        return np.array([" ".join(part) if part[-1] else "" for part in parts], dtype=object)

    def read(
        self, field: str, parse: Callable[[Any], Any] = tidy, bad: Any = "", among: Any = True
    ) -> np.ndarray:
        """`parse` of each different cell, tidied. A ValueError marks its rows as bad.

        Those rows get the value `bad`. So do any not `among` the wanted, or all with no column.
        """
        found = np.full(len(self), bad, dtype=object if isinstance(bad, str) else None)
        if field not in self:
            return found
        own = self.take(among := np.broadcast_to(among, len(self)))
        codes, cells = pd.factorize(own.cells(field))
        values, problems = np.full(len(cells), bad, dtype=found.dtype), defaultdict(list)
        for code, cell in enumerate(cells):
            try:
                values[code] = parse(tidy(cell) if isinstance(cell, str) else cell)
            except ValueError as problem:
                problems[str(problem)].append(code)
        for text, failed in problems.items():
            own.refuse(np.isin(codes, failed), field, text)
        found[among] = values[codes]
        return found

    def read_words(self, field: str, meaning: Callable[[Any], str], bad: str = "") -> np.ndarray:
        """Like `read`, and the audit counts each word with what it was taken for."""
        meanings = self.read(field, meaning, bad)
        if field in self:
            for (cell, taken), n in Counter(zip(self.cells(field), meanings, strict=True)).items():
                self.audit.words[field, tidy(cell), taken] += n
        return meanings

    def gaps(self, field: str) -> np.ndarray:
        """Which cells are empty or say that there is no value."""
        return self.read(field, is_gap, True)

    def dates(self, field: str, periods: bool = False) -> Dates:
        return split_dates(self.cells(field), self.source.grid.epoch, periods)

    def take(self, marked: np.ndarray) -> "Table":
        """The same table with only some rows."""
        return replace(self, kept=self.kept[marked])

    def whole(self) -> "Table":
        """The same table with every row: those left out still show how the file is written."""
        return replace(self, kept=np.arange(len(self.source.rows)))

    def renamed(self, fields: Mapping[str, str]) -> "Table":
        """A table of only these fields, each taken from another: `{"start": "actual_start"}`."""
        return replace(self, places={new: self.places[old] for new, old in fields.items()})

    def among(self, numbers: Any) -> np.ndarray:
        """Which rows have these numbers in their own sheet."""
        return np.isin(self.source.rows[self.kept], list(numbers))

    def slipped_with(self, texts: Sequence[str]) -> np.ndarray:
        """Which rows have too many cells, and one of `texts` anywhere among them."""

        def parted(text: str) -> str:
            return re.sub(r"\W+", " ", f" {fold(text)} ")

        rows = {number: parted(" ".join(cells)) for number, cells in self.source.overlong.items()}
        return self.among(n for n, row in rows.items() if any(parted(t) in row for t in texts))

    def refuse(self, bad: Any, field: str, problem: str) -> None:
        """Mark rows as bad. `problem` follows the cell's value: "is negative. Correct it"."""
        if np.any(bad):
            own, header = self.take(np.asarray(bad)), self.name(field)
            for row, cell in zip(own.rows.tolist(), own.cells(field), strict=True):
                self.audit.refuse(row, Fault(cell, header, problem))

    def is_unsaved(self, field: str) -> np.ndarray:
        """Which of a field's cells are empty only because a formula was never calculated."""
        last = self.places[field][-1] if field in self else None
        return self.among(row for row, place in self.source.grid.unsaved if place == last)

    def refuse_unsaved(self, *fields: str, unless: Any = False) -> None:
        """Mark the rows in which these fields have such formulas as bad."""
        for name in fields:
            self.refuse(self.is_unsaved(name) & ~np.asarray(unless), name, _UNSAVED.said())
