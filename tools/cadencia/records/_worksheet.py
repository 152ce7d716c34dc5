"""A protection worksheet, laid out like the protection thesis's table A.6, as one clean table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cadencia._arrays import Array, checked
from cadencia._sentences import say
from cadencia._text import counted, fold, listed, unit_hours
from cadencia._units import HOURS_A_YEAR
from cadencia.records._audit import Audit
from cadencia.records._dates import AMBIGUOUS, FIRST_YEAR, LAST_YEAR, check_order
from cadencia.records._table.columns import date_orders, hours, numbers, usual_spellings
from cadencia.records._table.layouts import AMOUNTS, worksheet_layout
from cadencia.records._table.sheets import note_unread, read_tables
from cadencia.records._table.table import Table

_IN_ORDER = ("trips", "repairs", "repair_hours", "tests", "test_hours", "false_trips", "refusals")
_FOUND = "found_at_tests"
_NOT_LABELS = (*AMOUNTS, _FOUND, "commissioned", "observed_hours")
_TOTAL = re.compile(r"(sub-?|grand )?(total|totals|totais|soma)\b|.* total$")


@dataclass(frozen=True, eq=False, repr=False)
class Worksheet:
    """A protection worksheet as one clean table, as :func:`read_worksheet` returns it.

    Attributes
    ----------
    items
        A row for each protected item, indexed by its row number in the file. The labels come
        first, as text. Then come ``observed_hours``, ``trips``, ``repairs``, ``repair_hours``,
        ``tests``, ``test_hours``, ``false_trips`` and ``refusals``, all totals for the period.
        ``found_at_tests`` follows if it was recorded. It is NaN for the items of a file or sheet
        in which that column is missing or empty.
    notes
        Sentences that say how unusual rows were treated, the most important first.
    skipped
        The number of bad rows that were left out.
    """

    items: pd.DataFrame
    notes: tuple[str, ...]
    skipped: int = 0

    def __repr__(self) -> str:
        return f"<Worksheet: {counted(len(self.items), 'item')}>"


def read_worksheet(
    path: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    years: float,
    last_year: int | None = None,
    labels: Sequence[str] = (),
    columns: Mapping[str, str | int] | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | Sequence[str] | None = None,
    skip_bad_rows: bool = False,
) -> Worksheet:
    """Read the counts and times of a fleet's protection.

    The layout is that of table A.6 of the protection thesis.

    Parameters
    ----------
    path
        A file or a list of files, in any format that :func:`read_log` reads.
    years
        The length of the period that the counts cover, in years.
    last_year
        The last calendar year of the period. If it is given, an item commissioned during the
        period is counted only from its commissioning.
    labels
        The columns to group by, which must be present. Each is a field or a header of your own.
    columns
        The header or number of each field that is not recognised, as in ``{"tests": "Ensaios"}``.
    dates
        ``"day-first"`` or ``"month-first"``, if the file's dates are ambiguous.
    decimal
        The decimal mark, ``"."`` or ``","``, if the file's numbers are ambiguous.
    sheet
        A workbook's sheet, a list of sheets, or ``"all"``. By default, the first with the columns.
    skip_bad_rows
        If true, bad rows are left out and counted. Otherwise they raise an error.

    Returns
    -------
    Worksheet
        The clean table of items, and the notes on it.

    Raises
    ------
    ValueError
        If a file cannot be read or has bad rows. The message gives the rows and how to fix them.

    Examples
    --------
    >>> from cadencia import datasets, records
    >>> path = datasets.path("examples/worksheet_example")  # synthetic
    >>> sheet = records.read_worksheet(path, years=9, last_year=2024)
    >>> int(sheet.items.refusals.sum())
    6
    """
    if years is None:
        raise ValueError("give years, the length of the period that the worksheet covers")
    span = float(checked("years", years, positive=True, most=200))
    if last_year is not None and last_year not in range(FIRST_YEAR, LAST_YEAR + 1):
        raise ValueError(
            say("last_year must be a year such as 2024, not {year}", year=repr(last_year))
        )
    check_order(dates)
    labels = listed(labels)
    if wrong := [label for label in labels if label in _NOT_LABELS]:
        raise ValueError(
            say("{name!r} is not a label, so rows cannot be grouped by it", name=wrong[0])
        )
    layout, audit = worksheet_layout(labels), Audit()
    tables = read_tables(path, layout, audit, columns=columns, sheet=sheet, decimal=decimal)
    note_unread(tables, layout)
    found = dict.fromkeys(field for table in tables for field in table.places)
    present = [name for name in found if name not in _NOT_LABELS]
    tables = [_items(table, present) for table in tables]
    if not any(len(table) for table in tables):
        raise ValueError(
            say("{sources} has no row with an item's counts.", sources=audit.sources[0])
        )

    items = pd.DataFrame({name: _labels(tables, name) for name in present})
    observed = [HOURS_A_YEAR * own for own in _years_observed(tables, span, last_year, dates)]
    amounts = pd.concat([_amounts(*pair) for pair in zip(tables, observed, strict=True)])
    items = _once_each(pd.concat([items.set_axis(amounts.index), amounts], axis=1), present, tables)
    skipped = audit.settle(amounts.index.to_numpy(), skip_bad_rows)
    items = items[~items.index.isin(audit.faults.keys())]
    counts = {field: int for field in _IN_ORDER if not field.endswith("_hours")}
    return Worksheet(items.astype(counts), audit.notes(), skipped)


def _items(table: Table, labels: list[str]) -> Table:
    """Leave out totals and remarks, which would be counted as equipment."""
    filled = [(table.read(f) != "") | table.is_unsaved(f) for f in AMOUNTS]
    empty = ~np.any(filled, axis=0)
    totals = [table.read(f, lambda c: bool(_TOTAL.match(fold(c))), False) for f in labels]
    total = np.any(totals, axis=0)
    table.audit.mark("no numbers", table.rows[empty & ~total])
    table.audit.mark("totals", table.rows[total])
    table = table.take(~empty & ~total)
    table.refuse_unsaved(*(field for field in table.places if field != "commissioned"))
    problem = say("names no item. Fill it in, or delete the row")
    table.refuse(table.read("equipment") == "", "equipment", problem)
    return table


def _labels(tables: Sequence[Table], field: str) -> list[str]:
    """A column of names, each in its commonest spelling."""
    audit, rows = tables[0].audit, np.concatenate([table.rows for table in tables])
    names = np.concatenate([table.read(field) for table in tables])
    spellings = usual_spellings(names)
    usual = np.array([spellings[name] for name in names], dtype=object)
    blank = (names == "") & (field != "equipment")
    for note, marked in {"respelt": usual != names, "no label": blank}.items():
        if marked.any():
            first = audit.place(rows[marked][0])
            audit.note(note, int(marked.sum()), field=field, first=first)
    return [name or "(blank)" for name in usual]


def _once_each(items: pd.DataFrame, labels: list[str], tables: Sequence[Table]) -> pd.DataFrame:
    """A row that two files or sheets share counts once. Any other repeat of an item is bad."""
    audit = tables[0].audit
    items = items[~items.index.isin(audit.faults.keys())]
    source = np.searchsorted(audit.offsets, items.index)
    shared = items.duplicated() & ~items.assign(_source=source).duplicated()
    audit.mark("duplicated", items.index[shared])
    items = items[~shared]
    first = items.index.to_series().groupby([items[label] for label in labels]).transform("min")
    if len(again := first[first != first.index]):
        place = audit.place(again.iloc[0])
        problem = say(
            "is also in {place}. Join the rows, or give the items different names", place=place
        )
        for table in tables:
            table.refuse(np.isin(table.rows, again.index), "equipment", problem)
    return items


def _years_observed(
    tables: Sequence[Table], span: float, last_year: int | None, dates: str | None
) -> Iterator[Array]:
    field, audit = "commissioned", tables[0].audit
    parts = [
        {field: table.dates(field, periods=True)} if last_year and field in table else {}
        for table in tables
    ]
    orders = date_orders(tables, parts, dates)
    for table, own, order in zip(tables, parts, orders, strict=True):
        if last_year is None or not own:
            if field in table:
                audit.note("whole period")
            yield np.full(len(table), span)
            continue
        table.refuse_unsaved(field)
        absent = table.gaps(field)
        start, problems = own[field].days(order)
        problem = say("is not a year and month. Write it like 1987-03")
        table.refuse(np.isnat(start) & ~absent & ~problems[AMBIGUOUS.said()], field, problem)
        months = start.astype("M8[M]") - np.datetime64(str(int(last_year) + 1), "M")
        ages = -(months / np.timedelta64(12, "M"))
        problem = say("is after the period. Correct the date or --last-year, or delete the row")
        table.refuse(ages <= 0, field, problem)
        audit.mark("no commissioning", table.rows[absent])
        audit.mark("new items", table.rows[ages < span])
        yield np.fmin(ages, span)


def _amounts(table: Table, observed_hours: Array) -> pd.DataFrame:
    audit = table.audit
    found: dict[str, Any] = {"observed_hours": observed_hours}
    fields = list(_IN_ORDER)
    if _FOUND in table and (table.read(_FOUND) != "").any():
        fields.append(_FOUND)
    for field in fields:
        # A spreadsheet's accounting format shows 0 as a dash.
        blank = table.read(field, lambda cell: cell in ("", "-", "–", "—"), False)
        audit.mark("empty amounts", table.rows[blank])
        if field.endswith("_hours"):
            unit, jobs = unit_hours(table.name(field)) or 1, field.replace("_hours", "s")
            values = np.where(blank, 0, hours(table, field, unit, ~blank).values)
            problem = say(
                "gives no time, but the count of {jobs} is above 0. Fill it in", jobs=jobs
            )
            table.refuse((values == 0) & (found[jobs] > 0), field, problem)
            problem = say(
                "counts no job, but the row gives a time for these jobs. Correct one of them"
            )
            table.refuse((values > 0) & (found[jobs] == 0), jobs, problem)
            problem = say("is at least as long as the whole period. Check its unit, and --years")
            table.refuse(values >= observed_hours, field, problem)
        else:
            values = np.where(blank, 0, numbers(table, field, ~blank))
            problem = say("is not a count of events. Correct it")
            table.refuse((values % 1 > 0) | (values > 1e9), field, problem)
        found[field] = values
        spans = [span for span in table.source.grid.merged if span[2] == table.places[field][-1]]
        merged = table.among(row for top, bottom, _ in spans for row in range(top + 1, bottom + 1))
        audit.mark("merged amounts", table.rows[merged & (values > 0)])
    if _FOUND in found:
        untested = (found[_FOUND] > 0) & (found["tests"] == 0)
        table.refuse(
            untested,
            _FOUND,
            say("counts failures found at tests, but the row has no test. Correct one of them"),
        )
    audit.mark("few trips", table.rows[found["trips"] < found["false_trips"] + found["refusals"]])
    return pd.DataFrame(found, pd.Index(table.rows, name="row"))
