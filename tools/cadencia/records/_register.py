"""A register of assets as one clean table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._text import counted, fold, quoted, tidy, unguarded, unit_hours
from cadencia._units import HOURS_A_DAY
from cadencia._vocabulary import is_gap, type_of
from cadencia.records._audit import Audit
from cadencia.records._dates import NEVER, Dates, check_order
from cadencia.records._table.columns import (
    date_orders,
    hours,
    midnights,
    money_column,
    usual_spellings,
)
from cadencia.records._table.layouts import PLAN, REGISTER
from cadencia.records._table.sheets import note_unread, read_tables
from cadencia.records._table.table import Table

_INTERVALS = ("current_days", "min_days", "max_days")


@dataclass(frozen=True, eq=False, repr=False)
class Register:
    """A register of assets as one clean table, as :func:`read_register` returns it.

    Attributes
    ----------
    table
        A row for each asset, indexed by its name. An empty cell is NaN, NaT or empty text.

        - ``base_payment`` is in reais per month, and ``inspection_cost`` is in reais.
        - ``current_days``, ``min_days`` and ``max_days`` are inspection intervals, in days.
        - ``group`` is text.
        - ``type`` is "line", "transformer", "reactor", "breaker", "capacitor" or "other".
        - ``since`` is the first instant in service, and ``until`` the first instant after service.
    notes
        Sentences that say how unusual rows were treated, the most important first.
    cells
        The file's own columns, as they were written. The index is the asset's name in `table`, or
        empty text for a bad row.
    """

    table: pd.DataFrame
    notes: tuple[str, ...]
    cells: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<Register: {counted(len(self.table), 'asset')}>"


def read_register(
    path: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    columns: Mapping[str, str | int] | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    sheet: str | Sequence[str] | None = None,
    skip_bad_rows: bool = False,
    account: dict[str, Any] | None = None,
) -> Register:
    """Read a register, which is a table with a row for each asset.

    Parameters
    ----------
    path
        A file or a list of files, in any format that :func:`read_log` reads.
    columns
        The header or number of each field that is not recognised, as in ``{"asset": "Tag"}``.
    dates
        ``"day-first"`` or ``"month-first"``, if the file's dates are ambiguous.
    decimal
        The decimal mark, ``"."`` or ``","``, if the file's numbers are ambiguous.
    sheet
        A workbook's sheet, a list of sheets, or ``"all"``. By default, the first with the columns.
    skip_bad_rows
        If true, bad rows are left out and counted. Otherwise they raise an error.
    account
        A dictionary to fill with what ``cadencia check`` shows, even if the register is refused.

    Returns
    -------
    Register
        The clean table of assets, and the notes on it.

    Raises
    ------
    ValueError
        If a file cannot be read or has bad rows. The message gives the rows and how to fix them.

    Examples
    --------
    >>> from cadencia import datasets, records
    >>> register = records.read_register(datasets.path("examples/fleet_assets"))  # synthetic
    >>> register
    <Register: 40 assets>
    """
    check_order(dates)
    with Audit(account) as audit:
        tables = read_tables(path, REGISTER, audit, columns=columns, sheet=sheet, decimal=decimal)
        note_unread(tables, REGISTER)
        parts = [{f: _dates(t, f) for f in ("from", "until") if f in t} for t in tables]
        orders = date_orders(tables, parts, dates)
        rows = pd.concat([_read(*each) for each in zip(tables, parts, orders, strict=True)])
        rows = _with_usual_names(rows, audit)
        names, said = rows.asset, rows.pop("said")

        rows = rows[~rows.index.isin(audit.faults.keys())]
        audit.mark("duplicated", rows.index[rows.duplicated()])
        rows = rows.drop_duplicates()
        # Neither row can be trusted, so both are bad.
        clashing = rows.index[rows.asset.duplicated(keep=False)]
        for table in tables:
            problem = say("is listed more than once, with other values. Keep one row")
            table.refuse(np.isin(table.rows, clashing), "asset", problem)
        audit.settle(names.index.to_numpy(), skip_bad_rows)
        rows = rows.drop(clashing)
        if len(odd := said[rows.index[rows["type"] == "other"]]):
            audit.note("other types", len(odd), words=quoted(odd.unique()))
    names = names.mask(names.index.isin(audit.faults.keys()), "")
    return Register(rows.set_index("asset"), audit.notes(), _cells(tables).set_axis(names))


def _with_usual_names(rows: pd.DataFrame, audit: Audit) -> pd.DataFrame:
    """Names in their commonest spelling, and after their substations if those tell them apart."""
    places = rows.substation.map(fold).mask(rows.substation == "")
    if (places.groupby(rows.asset.map(fold)).nunique() > 1).any():
        rows["asset"] = (rows.substation + " " + rows.asset).str.strip()
        audit.note("joined names", name=rows.asset.iloc[0])
    for field in ("asset", "group"):
        rows[field] = rows[field].map(usual_spellings(rows[field]))
    return rows.drop(columns="substation")


def _cells(tables: Sequence[Table]) -> pd.DataFrame:
    frames = []
    for table in tables:
        names, cells = table.source.header.names, table.source.cells
        # A header may come twice, so it is counted to be matched in the other tables.
        columns = {
            (name, names[:place].count(name)): cells[place][table.kept]
            for place, name in enumerate(names)
            if name or (cells[place] != "").any()
        }
        frames.append(pd.DataFrame(columns, dtype=object))
    found = pd.concat(frames).droplevel(1, axis="columns")
    plain = np.frompyfunc(lambda cell: unguarded(cell) if isinstance(cell, str) else cell, 1, 1)
    return pd.DataFrame(plain(found.to_numpy(na_value="")), columns=found.columns, dtype=object)


def _dates(table: Table, field: str) -> Dates:
    """A column's dates. A spreadsheet's midnight stands for its whole day."""
    parts = table.dates(field, periods=True)
    typed = np.array([isinstance(cell, date) for cell in table.cells(field)]) | parts.serial
    return parts._replace(clock=np.where(typed & (parts.clock == 0), np.nan, parts.clock))


def _read(table: Table, parts: Mapping[str, Dates], order: str | None) -> pd.DataFrame:
    def text(field: str) -> np.ndarray:
        return table.read(field, lambda cell: tidy(cell) if tidy(cell).strip("-–—") else "")

    table.refuse_unsaved(*(field for field in table.places if field not in PLAN))
    rows = pd.DataFrame({"asset": table.read("asset")}, index=table.rows)
    table.refuse(rows.asset == "", "asset", say("names no asset. Fill it in"))
    for field in ("base_payment", "inspection_cost"):
        rows[field] = money_column(table, field)
    for field in _INTERVALS:
        rows[field] = _interval(table, field)
    for field in ("base_payment", *_INTERVALS):
        table.refuse(rows[field] == 0, field, say("must be above 0. Correct it, or leave it empty"))
    rows = rows.assign(group=text("group"), substation=text("substation"), said=text("type"))
    rows["type"] = table.read_words("type", lambda c: "" if is_gap(c) else type_of(c) or "other")
    for name, field in {"since": "from", "until": "until"}.items():
        rows[name] = NEVER
        if (own := parts.get(field)) is not None:
            absent = table.gaps(field) | own.endless()
            day = midnights(table, field, own, order, absent)
            rows[name] = own.period_edge(day, field == "until")
    remedy = say("Correct one of them")
    table.refuse(
        rows.min_days > rows.max_days, "min_days", say("is above max_days. {remedy}", remedy=remedy)
    )
    table.refuse(
        rows.since >= rows.until, "until", say("is before the start. {remedy}", remedy=remedy)
    )
    return rows


def _interval(table: Table, field: str) -> np.ndarray:
    """Days, unless the header or the cell names another unit. "Min" in a header is a minimum."""
    unit = unit_hours(table.name(field)) or 0
    found = hours(table, field, unit if unit >= 1 else HOURS_A_DAY, ~table.gaps(field))
    return found.values / HOURS_A_DAY
