"""A protection worksheet, laid out like the protection thesis's table A.6, as one clean table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cadencia._arrays import Array, checked
from cadencia.records._dates import check_order, date_order, first_day, parse_moment
from cadencia.records._table import Table
from cadencia.records._text import counted, fold, tidy, usual_spellings
from cadencia.records._worksheet_header import AMOUNTS, find_table

_IN_ORDER = ("trips", "repairs", "repair_hours", "tests", "test_hours", "false_trips", "refusals")
_TOTAL = re.compile(r"(sub-?|grand )?(total|totals|totais|soma)\b|.* total$")


@dataclass(frozen=True, eq=False, repr=False)
class Worksheet:
    """What :func:`read_worksheet` found."""

    #: A row per protected item, indexed by the file's row number: its labels as text, then
    #: ``observed_hours``, ``trips``, ``repairs``, ``repair_hours``, ``tests``, ``test_hours``,
    #: ``false_trips`` and ``refusals``.
    items: pd.DataFrame
    #: How unusual rows were treated, in sentences.
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Worksheet: {counted(len(self.items), 'item')}>"


def read_worksheet(
    path: str | PathLike[str],
    *,
    years: float,
    last_year: int | None = None,
    labels: Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    dates: str | None = None,
    decimal: str | None = None,
) -> Worksheet:
    """Read the counts and times of a fleet's protection from a CSV, TSV or xlsx file.

    :param years: the length of the period that the counts cover.
    :param last_year: the year with which it ends. Given this, an item commissioned during the
        period is observed only from then on.
    :param labels: columns to group by, which must be there: fields, or headers of your own.
    :param columns: headers that are not recognised, as ``{"refusals": "Falhas"}``.
    :param dates: ``"day-first"`` or ``"month-first"``, where the file does not tell.
    :param decimal: ``"."`` or ``","``, where the file does not tell.
    :raises ValueError: with the row, the value and the remedy.
    """
    if years is None:
        raise ValueError("give years, the length of the period that the worksheet covers")
    span = float(checked("years", years, positive=True, most=200))
    if last_year is not None and last_year not in range(1900, 2200):
        raise ValueError(f"last_year must be a year such as 2024, not {last_year!r}")
    check_order(dates)
    labels = [labels] if isinstance(labels, str) else labels
    for label in {*labels} & {*AMOUNTS, "commissioned", "observed_hours"}:
        raise ValueError(f"{label!r} is not a label, so rows cannot be grouped by it")
    table = find_table(path, labels, columns or {}, decimal)
    present = [name for name in table.cells if name not in (*AMOUNTS, "commissioned")]
    _keep_items(table, present)

    items = pd.DataFrame({name: _labels(table, name) for name in present})
    first_rows: dict[tuple, int] = {}
    for index, key in enumerate(items.itertuples(index=False, name=None)):
        if (first := first_rows.setdefault(key, index)) != index:
            problem = f"is in row {table.rows[first]} too. Join the rows, or tell the items apart"
            raise table.error(index, "equipment", problem)
    items["observed_hours"] = 8760 * _years_observed(table, span, last_year, dates)
    items = items.assign(**_amounts(table, items.observed_hours.to_numpy()))
    return Worksheet(items.set_axis(pd.Index(table.rows, name="row")), tuple(table.notes))


def _remark(table: Table, where: Any, what: str) -> None:
    if len(found := np.flatnonzero(where)):
        table.notes.append(
            f"{counted(len(found), 'row')} {what} (first: row {table.rows[found[0]]})."
        )


def _keep_items(table: Table, labels: list[str]) -> None:
    """Leave out totals and remarks, which would be counted as equipment."""
    amounts = zip(*(table.cells[field] for field in AMOUNTS), strict=True)
    empty = np.array([all(cell == "" for cell in row) for row in amounts])
    names = zip(*(table.cells[label] for label in labels), strict=True)
    total = np.array([any(_TOTAL.match(fold(cell)) for cell in row) for row in names])
    _remark(table, empty, "with no numbers left out; write 0 for an item with no events")
    _remark(table, total & ~empty, "of totals left out")
    kept = np.flatnonzero(~empty & ~total)
    if not len(kept):
        raise ValueError(f"{table.source} has no row with an item's counts.")
    table.rows = [table.rows[i] for i in kept]
    table.cells = {field: [cells[i] for i in kept] for field, cells in table.cells.items()}


def _labels(table: Table, field: str) -> list[str]:
    """A column of names, each in its commonest spelling."""
    names = [tidy(cell) for cell in table.cells[field]]
    if field == "equipment" and "" in names:
        problem = "names no item. Fill it in, or delete the row; units belong in the header"
        raise table.error(names.index(""), field, problem)
    usual = usual_spellings(names)
    _remark(table, np.array(usual) != names, f"with the {field} respelt as in other rows")
    _remark(table, np.array(names) == "", f"with no {field}, labelled '(blank)'")
    return [name or "(blank)" for name in usual]


def _years_observed(table: Table, span: float, last_year: int | None, dates: str | None) -> Array:
    if last_year is None or "commissioned" not in table.cells:
        if "commissioned" in table.cells:
            table.notes.append(
                "Every item counts for the whole period. Give last_year to count each from the "
                "day it was commissioned."
            )
        return np.full(len(table.rows), span)
    try:
        order = dates or date_order(table, ["commissioned"])
    except ValueError as error:
        raise ValueError(re.sub(r"--dates (\w+-first)", r"dates='\1'", str(error))) from None

    def age(cell: Any) -> float:
        if cell == "":
            return np.inf
        try:
            start = first_day(cell) or parse_moment(cell, order, table.grid.epoch)
        except ValueError:
            raise ValueError("is not a year and month. Write it like 1987-03") from None
        if start.year > last_year:
            raise ValueError("is after the period. Delete the row, or correct it or last_year")
        return last_year + 1 - start.year - (start.month - 1) / 12

    ages = np.array(table.read("commissioned", age))
    _remark(table, np.isinf(ages), "with no commissioning date counted for the whole period")
    _remark(table, ages < span, "commissioned during the period, and counted from then on")
    return np.minimum(ages, span)


def _amounts(table: Table, observed_hours: Array) -> dict[str, Any]:
    def refuse(where: Any, field: str, problem: str) -> None:
        for index in np.flatnonzero(where):
            raise table.error(int(index), field, problem)

    for field in AMOUNTS:  # a spreadsheet's accounting format shows 0 as a dash
        table.cells[field] = ["" if c in ("-", "–", "—") else c for c in table.cells[field]]
    blank = [[cell == "" for cell in table.cells[field]] for field in AMOUNTS]
    _remark(table, np.any(blank, axis=0), "with an empty count or time, read as 0")
    found: dict[str, Any] = {}
    for field in _IN_ORDER:
        if field.endswith("_hours"):
            jobs = field.replace("_hours", "s")
            found[field] = hours = table.hours(field, blank=0, unit=1)
            refuse((hours == 0) & (found[jobs] > 0), field, f"gives the {jobs} no time. Fill it in")
            refuse((hours > 0) & (found[jobs] == 0), jobs, "has a time beside it. Correct either")
            refuse(
                hours >= observed_hours, field, "fills the whole period. Check its unit, and years"
            )
        else:
            count = table.numbers(field, blank=0)
            refuse((count % 1 != 0) | (count > 1e9), field, "is not a count of events. Correct it")
            found[field] = count.astype(int)
    too_few = found["trips"] < found["false_trips"] + found["refusals"]
    _remark(table, too_few, "with fewer trips than false trips and refusals, so Fd may be too low")
    return found
