"""Step 3, second half: the cells of each field, from the files and sheets that were asked for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain, islice
from operator import itemgetter
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._text import Row, fold, keyword, listed, quoted, spaced, tidy
from cadencia.records._files.content import File, check_rows, read_bytes
from cadencia.records._files.grid import Grid, read_grids
from cadencia.records._findings import Fault, Findings
from cadencia.records._table.header import HEADER_ROWS, Finder, Header
from cadencia.records._table.layouts import Form

_DATA = re.compile(r"[,;|].*[,;|]|\d\d:\d\d.*\d\d:\d\d|^\d")
_TOTALS = {"total", "totals", "totais", "subtotal", "totalgeral", "grandtotal", "soma"}
_UNSAVED = (
    "has a formula with no saved value. Open it and save it, so that its formulas have values"
)


@dataclass
class Table:
    """The wanted columns of one file or sheet, by field, with their cells as they were written."""

    file: str
    sheet: str | None
    header: Header
    names: dict[str, str]
    cells: dict[str, np.ndarray]
    #: The rows' numbers, as `findings` counts them.
    rows: np.ndarray
    #: The rows in which a field has a formula with no value, and those filled by a merged cell.
    unsaved: dict[str, np.ndarray]
    merged: dict[str, np.ndarray]
    #: The whole text of each row that has too many cells.
    overlong: dict[int, str]
    findings: Findings
    delimiter: str | None
    epoch: datetime
    decimal: str | None
    whole: dict[int, np.ndarray]

    def take(self, kept: np.ndarray) -> "Table":
        """The same table with only some rows."""
        cells = {field: column[kept] for field, column in self.cells.items()}
        return replace(self, cells=cells, rows=self.rows[kept])

    def renamed(self, fields: Mapping[str, str]) -> "Table":
        """A table of only these fields, each taken from another: `{"start": "actual_start"}`."""
        moved: dict[str, Any] = {
            part: {new: getattr(self, part)[old] for new, old in fields.items()}
            for part in ("names", "cells", "unsaved", "merged")
        }
        return replace(self, **moved)

    def refuse(self, bad: Any, field: str, problem: str) -> None:
        """Mark rows as bad. `problem` follows the cell's value: "is negative. Correct it"."""
        if (bad := np.asarray(bad)).any():
            fault = Fault(self.rows[bad], self.cells[field][bad], self.names[field], problem)
            self.findings.faults.append(fault)

    def is_unsaved(self, field: str) -> np.ndarray:
        """Which of a field's cells are empty only because a formula was never calculated."""
        return np.isin(self.rows, self.unsaved.get(field, ()))

    def refuse_unsaved(self, *fields: str, unless: Any = False) -> None:
        """Mark the rows in which these fields have such formulas as bad."""
        for field in fields:
            self.refuse(self.is_unsaved(field) & ~np.asarray(unless), field, _UNSAVED)


class _Found(NamedTuple):
    grid: Grid
    header: Header
    head: list[Row]
    failure: ValueError | None


def read_tables(
    paths: File | Sequence[File],
    form: Form,
    *,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal: str | None = None,
) -> list[Table]:
    """A table for each file, or for each chosen sheet of it. They share one `findings`."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    finder, findings = Finder(form, columns or {}), Findings()
    files: list[File] = [paths] if isinstance(paths, str | PathLike) else list(paths)
    if not files:
        raise ValueError("give at least one file")
    names = ["stdin" if file == "-" else Path(file).name for file in files]
    if len(set(names)) < len(set(files)):
        names = [str(file) for file in files]
    sheets = [tidy(name) for name in listed(sheet)]
    tables: list[Table] = []
    unmet, every_sheet = {*sheets} - {"all"}, []
    for file, name in zip(files, names, strict=True):
        grids = read_grids(name, read_bytes(file, name), findings)
        every_sheet += [grid.sheet for grid in grids if grid.sheet]
        chosen = {wanted: grid for wanted in sheets if (grid := _sheet(wanted, grids))}
        unmet -= chosen.keys()
        if grids and grids[0].sheet and sheets and not chosen and "all" not in sheets:
            unmet |= {*sheets}
            break
        named = [grid for grid in grids if grid in chosen.values()]
        for found in _search(name, grids, named, "all" in sheets, finder, findings):
            tables.append(_gather(name, found, finder, findings, decimal))
        check_rows(" with ".join(dict.fromkeys([names[0], name])), sum(len(t.rows) for t in tables))
    if unmet:
        offered = f"The sheets are {quoted(every_sheet, 30)}" if every_sheet else "Text has none"
        raise ValueError(f"{name} has no sheet {quoted(sorted(unmet))}. {offered}.")
    if not any(len(table.rows) for table in tables):
        row = tables[0].header.row
        raise ValueError(f"{findings.sources[0]} has a header in row {row}, but no rows below it.")
    return [table for table in tables if len(table.rows)]


def _sheet(wanted: str, grids: list[Grid]) -> Grid | None:
    """The sheet with that name, or else with that number."""
    sheets = [grid for grid in grids if grid.sheet]
    by_number = [grid for number, grid in enumerate(sheets, 1) if str(number) == wanted]
    return next(
        chain((grid for grid in sheets if fold(grid.sheet) == fold(wanted)), by_number), None
    )


def _search(
    name: str, grids: list[Grid], named: list[Grid], every: bool, finder: Finder, findings: Findings
) -> list[_Found]:
    """The `named` sheets, or `every` one with such a table, or else the best reading."""
    found = []
    for grid in named if named and not every else grids:
        head, failure = [], None
        try:
            for row in islice(grid.rows, HEADER_ROWS + 2):
                head.append(row)
        except ValueError as error:  # the wrong delimiter can leave a quotation mark open
            failure = error
        found.append(_Found(grid, finder.find(head), head, failure))
        if grid.delimiter and all(found[-1].header.likeness()[:2]):
            break
    if not found:
        raise ValueError(f"{name} has no sheet of cells.")
    best = max(found, key=lambda one: one.header.likeness())
    alike = [one for one in found if one.header.likeness()[:2] == best.header.likeness()[:2]]
    if named and not every:
        kept = found
    elif best.header.missing or best.grid.delimiter:
        failed = [one for one in found if one.failure and not best.header.places]
        kept = failed[:1] or [best]
    elif every:
        kept = [one for one in alike if not one.grid.hidden] or alike
        kept += [one for one in found if one.failure]
        if left := [one.grid.sheet for one in found if one.head and one not in kept]:
            findings.note("sheets without a table", len(left), file=name, sheets=quoted(left))
    else:
        kept = alike[:1]
        if others := [one.grid.sheet for one in found if one in alike[1:] or one.failure]:
            option = finder.form.sheet_option
            findings.note(
                "other sheets", sheet=kept[0].grid.sheet, others=quoted(others), option=option
            )
    for one in kept:
        if one.failure:
            raise one.failure
        if one.header.missing:
            source = f"{name}, sheet {one.grid.sheet!r}" if named else name
            raise ValueError(f"{source}: {finder.complaint(one.header)}.")
    return kept


def _gather(
    name: str, found: _Found, finder: Finder, findings: Findings, decimal: str | None
) -> Table:
    grid, header = found.grid, found.header
    body = chain((row for row in found.head if row[0] > header.row), grid.rows)
    places = sorted({place for places in header.places.values() for place in places})
    form = finder.form
    fields = [form.name, *chain(*form.required), *(f for f in form.headers if f not in form.extras)]
    core = list(dict.fromkeys(header.places[f][-1] for f in fields if f in header.places))
    width = len(header.names)
    places = [*range(width)] if form.keeps_cells else places
    rows, columns, overlong = _transpose(body, [*dict.fromkeys(core + places)], width, grid)
    source = name if grid.sheet is None else f"{name}, sheet {grid.sheet!r}"
    offset = findings.add_source(source, int(rows.max(initial=1)))
    formulas = np.array(grid.unsaved, dtype=int).reshape(-1, 2)
    unsaved = {place: formulas[formulas[:, 1] == place, 0] for place in places}

    idle = _idle_rows([columns[place] for place in core], core, header, form)
    # A row of formulas with no values is not blank, nor is one whose cells have slipped right.
    idle &= ~np.isin(rows, unsaved[core[0]]) & ~np.isin(rows, list(overlong))
    ruled = [bool(cell) and not _has_words([cell]) for cell in columns[core[0]][idle]]
    findings.mark("remarks", rows[idle][~np.array(ruled, dtype=bool)] + offset)
    rows, columns = rows[~idle], {place: column[~idle] for place, column in columns.items()}
    merged = _fill_merged(rows, columns, grid.merged)

    table = Table(
        name,
        grid.sheet,
        header,
        {field: "+".join(header.names[p] for p in own) for field, own in header.places.items()},
        {field: _joined([columns[p] for p in own]) for field, own in header.places.items()},
        rows + offset,
        {field: unsaved[own[-1]] + offset for field, own in header.places.items()},
        {field: merged[own[-1]] + offset for field, own in header.places.items()},
        {number + offset: " ".join(cells) for number, cells in overlong.items()},
        findings,
        grid.delimiter,
        grid.epoch,
        decimal,
        columns,
    )
    if overlong:
        extra = [" ".join(cells[len(header.names) :]) for cells in overlong.values()]
        problem = (
            f"lies beyond the last header. Put quotation marks round a value with "
            f"{grid.delimiter!r} in it, or give the column a header"
        )
        findings.faults.append(
            Fault(np.array([*table.overlong]), np.array(extra, object), "", problem)
        )
    findings.mark("line breaks", [number + offset for number in grid.folded if number > header.row])
    _note_doubts(table, finder)
    return table


def _transpose(
    body: Iterator[Row], places: list[int], width: int, grid: Grid
) -> tuple[np.ndarray, dict[int, np.ndarray], dict[int, Sequence[str]]]:
    """The numbers of the rows that hold anything, the columns at `places`, and overlong rows."""
    numbers: list[int] = []
    columns: dict[int, list[np.ndarray]] = {place: [np.empty(0, object)] for place in places}
    overlong: dict[int, Sequence[str]] = {}
    formulas = {number for number, _ in grid.unsaved}
    while block := list(islice(body, 500)):
        own, rows = zip(*block, strict=True)
        if min(map(len, rows)) < width or not all(map(itemgetter(places[0]), rows)):
            block = [(n, row) for n, row in block if n in formulas or _has_words(row)]
        if max(map(len, rows)) > width and grid.delimiter:
            overlong |= {n: row for n, row in block if _has_words(row[width:])}
        if len(block) < len(rows) or set(map(len, rows)) != {width}:
            own = tuple(number for number, _ in block)
            rows = tuple([*row[:width], *[""] * (width - len(row))] for _, row in block)
        numbers += own
        for place, column in columns.items():
            column.append(np.fromiter(map(itemgetter(place), rows), object, len(rows)))
    joined = {place: np.concatenate(column) for place, column in columns.items()}
    return np.array(numbers, dtype=int), joined, overlong


def _has_words(cells: Sequence[Any]) -> bool:
    """Whether a row is more than blanks, or the dashes of a ruled line."""
    return any(cell != "" and tidy(cell).strip("-=_+:|`$% ") for cell in cells)


def _idle_rows(
    columns: list[np.ndarray], places: list[int], header: Header, form: Form
) -> np.ndarray:
    """Which rows are blank, ruled lines, repeated headers, totals or closing remarks."""
    titles = [[keyword(line[p]) if p < len(line) else "" for p in places] for line in header.lines]
    signs = {"", *_TOTALS, *(title[0] for title in titles)}
    codes, firsts = pd.factorize(columns[0])
    doubtful = [isinstance(c, str) and not c[:2].isdigit() and keyword(c) in signs for c in firsts]
    idle = np.zeros(len(codes), dtype=bool)
    for index in np.flatnonzero(np.array(doubtful, dtype=bool)[codes]):
        cells = [column[index] for column in columns]
        words = [keyword(cell) for cell in cells]
        filled = [word for word in words if word]
        is_total = bool(filled) and filled[0] in _TOTALS and (len(filled) <= 2 or bool(form.remark))
        is_total |= tidy(cells[0]) in ("*", "**") and len(filled) == 1  # as SAP marks one
        idle[index] = not _has_words(cells) or words in titles or is_total
    for index in np.flatnonzero(~idle)[::-1]:
        texts = [column[index] for column in columns if tidy(column[index])]
        lone = len(texts) == 1 and isinstance(texts[0], str) and not _DATA.search(tidy(texts[0]))
        if not (lone and re.search(form.remark, fold(texts[0]))):
            break
        idle[index] = True
    return idle


def _fill_merged(
    rows: np.ndarray, columns: dict[int, np.ndarray], merged: list[tuple[int, int, int]]
) -> dict[int, np.ndarray]:
    """Give a merged cell's value to each of its rows. Returns those rows, by column."""
    filled = {place: np.zeros(len(rows), dtype=bool) for place in columns}
    for top, bottom, place in merged:
        first, last = np.searchsorted(rows, [top, bottom + 1])
        if place in columns and first < last and rows[first] == top:
            columns[place][first:last] = columns[place][first]
            filled[place][first + 1 : last] = True
    return {place: rows[marked] for place, marked in filled.items()}


def _joined(columns: list[np.ndarray]) -> np.ndarray:
    """One column of several. A row whose last part is empty stays empty."""
    if len(columns) == 1:
        return columns[0]
    parts = zip(*(map(tidy, column) for column in columns), strict=True)
    return np.array([" ".join(part) if part[-1] else "" for part in parts], dtype=object)


def _note_doubts(table: Table, finder: Finder) -> None:
    """Name each unread column that could hold a field, or looks as if it changes the answer."""
    header, form, findings = table.header, finder.form, table.findings
    unread = [place for place in header.unread() if not finder.is_set_aside(header.names[place])]
    for field, rivals in header.rivals.items():
        name, others = table.names[field], [header.names[i] for i in rivals if i in unread]
        if keyword(name) in map(keyword, others) and field not in form.extras:
            raise ValueError(
                f"{findings.sources[-1]}, row {header.row}: two columns are called {name!r}. "
                "Rename one, or name the right one by its number."
            )
        if field == "asset" and name == "asset" and "arm" in header.places:
            continue
        if others and field not in (*finder.chosen, "other_cause", "cause"):
            option = form.column_option.format(field=field)
            findings.note("rivals", field=field, name=name, others=quoted(others), option=option)
            unread = [place for place in unread if place not in rivals]
    watched = [header.names[i] for i in unread if re.search(form.watched, spaced(header.names[i]))]
    if watched:
        findings.note("unread columns", len(watched), columns=quoted(watched))
