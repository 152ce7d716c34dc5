"""Which rows of a table are data, and which of those the user's filters keep."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._text import fold, keyword, listed, quoted, tidy
from cadencia.records._audit import Fault
from cadencia.records._table.header import header_key, named_places
from cadencia.records._table.layouts import TableLayout
from cadencia.records._table.stacks import has_words
from cadencia.records._table.table import Table

#: A value, or several, for each of some columns.
Filter = Mapping[str, Any]

_DATA = re.compile(r"[,;|].*[,;|]|\d\d:\d\d.*\d\d:\d\d|^\d")
_TOTALS = {"total", "totals", "totais", "subtotal", "totalgeral", "grandtotal", "soma"}


def data_rows(table: Table, layout: TableLayout) -> Table:
    """A whole table without what is not data, and with a merged cell's value in all its rows."""
    source, grid, audit = table.source, table.source.grid, table.audit
    places = source.header.places_of(layout.core)
    columns = [source.cells[place] for place in places]
    headers = [
        [keyword(line[p]) if p < len(line) else "" for p in places] for line in source.header.lines
    ]

    idle = table.among(source.titles)
    for index in _suspects(columns[0], {"", *_TOTALS, *(header[0] for header in headers)}):
        cells = [column[index] for column in columns]
        is_header = [keyword(cell) for cell in cells] in headers
        idle[index] |= is_header or not has_words(cells) or _is_total(cells, layout)
    for index in np.flatnonzero(~idle)[::-1]:
        if not _is_closing_remark([column[index] for column in columns], layout):
            break
        idle[index] = True
    # A row of formulas with no values is not blank, nor is one whose cells have slipped right.
    idle &= ~table.among(row for row, place in grid.unsaved if place == places[0])
    idle &= ~table.among(source.overlong)
    worded = [not cell or has_words([cell]) for cell in columns[0][idle]]
    audit.mark("remarks", table.rows[idle][np.array(worded, dtype=bool)])

    table = table.take(~idle)
    _fill_merged(table)
    _refuse_overlong(table)
    audit.mark("line breaks", table.rows[table.among(grid.folded)])
    audit.mark("hidden", table.rows[table.among(grid.hidden_rows)])
    audit.mark("struck", table.rows[table.among(grid.struck_rows)])
    if len(cut := table.rows[table.among(grid.dropped)]):
        text = grid.dropped[cut[0] - table.offset][:40]
        audit.note("dropped text", len(cut), first=audit.place(cut[0]), text=text)
    return table


def _suspects(column: np.ndarray, signs: set[str]) -> np.ndarray:
    """The few rows whose cell is one of the `signs`, so that the rest need no closer look."""
    codes, cells = pd.factorize(column)
    signed = [isinstance(c, str) and not c[:2].isdigit() and keyword(c) in signs for c in cells]
    return np.flatnonzero(np.array(signed, dtype=bool)[codes])


def _is_total(cells: Sequence[Any], layout: TableLayout) -> bool:
    words = [keyword(cell) for cell in cells if keyword(cell)]
    if tidy(cells[0]) in ("*", "**") and len(words) == 1:  # as SAP marks one
        return True
    # In a log, a full row is the outage of an asset called Total.
    return bool(words) and words[0] in _TOTALS and (len(words) <= 2 or bool(layout.remark))


def _is_closing_remark(cells: Sequence[Any], layout: TableLayout) -> bool:
    filled = [cell for cell in cells if tidy(cell)]
    if len(filled) != 1 or not isinstance(filled[0], str) or _DATA.search(tidy(filled[0])):
        return False
    return bool(re.search(layout.remark, fold(filled[0])))


def _fill_merged(table: Table) -> None:
    rows, cells = table.source.rows[table.kept], table.source.cells
    for top, bottom, place in table.source.grid.merged:
        first, last = np.searchsorted(rows, [top, bottom + 1])
        if place in cells and first < last and rows[first] == top:
            cells[place][table.kept[first:last]] = cells[place][table.kept[first]]


def _refuse_overlong(table: Table) -> None:
    source = table.source
    problem = say(
        "is to the right of the last header. Put quotation marks around a value that contains "
        "{delimiter!r}, or give the column a header",
        delimiter=source.grid.delimiter,
    )
    for number, cells in source.overlong.items():
        extra = " ".join(cells[len(source.header.names) :])
        table.audit.refuse(number + table.offset, Fault(extra, "", problem))


def filtered(tables: Sequence[Table], keep: Filter, drop: Filter) -> list[Table]:
    """The rows that have a value to `keep` in each of its columns, and none to `drop`."""
    stays = [np.ones(len(table), dtype=bool) for table in tables]
    for flag, given in {"keep": keep, "drop": drop}.items():
        for name, values in _by_column(tables, given, flag).items():
            for stay, found in zip(stays, _having(tables, name, values, flag), strict=True):
                stay &= found if flag == "keep" else ~found
    for table, stay in zip(tables, stays, strict=True):
        table.audit.mark("filtered", table.rows[~stay])
    return [table.take(stay) for table, stay in zip(tables, stays, strict=True)]


def _places(table: Table, name: str) -> Sequence[int]:
    """A column by its header or its number, or else by the field that it became."""
    return named_places(table.source.header.names, name) or table.places.get(fold(name), [])


def _by_column(tables: Sequence[Table], given: Filter, flag: str) -> dict[str, list[str]]:
    """A filter's values, together under one name where several name the same column."""
    names: dict[tuple[int, ...], str] = {}
    values: dict[str, list[str]] = {}
    for name, own in given.items():
        places = next(filter(None, (tuple(_places(table, tidy(name))) for table in tables)), ())
        if not places:
            known = quoted(filter(None, tables[0].source.header.names), 30)
            raise ValueError(
                say(
                    "--{flag}: {source} has no column {name!r}, only {known}.",
                    flag=flag,
                    source=tables[0].source,
                    name=name,
                    known=known,
                )
            )
        values.setdefault(names.setdefault(places, tidy(name)), []).extend(map(tidy, listed(own)))
    return values


def _having(tables: Sequence[Table], name: str, values: list[str], flag: str) -> list[np.ndarray]:
    """Which rows of each table have one of the `values` in a column."""
    wanted, met, found = {_value_key(value) for value in values}, set[str](), []
    for table in tables:
        if not (places := _places(table, name)):
            source = str(table.source).replace(", sheet ", ", ")
            table.audit.note("no such column", source=source, column=name)
            found.append(np.zeros(len(table), dtype=bool))
            continue
        table.source.filters |= dict.fromkeys(places, flag)
        table.source.header.set_aside.update(places)
        column = replace(table, places={name: places})
        if column.is_unsaved(name).any():
            table.audit.note("unsaved", column=name)
        keys = pd.Series(column.read(name, _value_key), dtype=object)
        met.update(keys.unique())
        # A row whose cells have slipped may have its value in another column.
        slipped = table.slipped_with(values if flag == "keep" else [])
        found.append(keys.isin(wanted).to_numpy() | slipped)
    if unmet := [value for value in values if _value_key(value) not in met]:
        tables[0].audit.note("no such value", column=name, values=quoted(unmet, 30), flag=flag)
    return found


def _value_key(cell: Any) -> str:
    """A value as loosely as a header. But 500.0 is 500, 1.5 is not 15, and "*" is not empty."""
    if re.fullmatch(r"-?\d{1,15}([.,]\d+)?", tidy(cell)):
        return str(float(tidy(cell).replace(",", ".")))
    return header_key(tidy(cell)) or fold(cell)
