"""When each outage of a log starts and ends, and the window that the user asks for."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

from cadencia.records._dates import (
    LAST_YEAR,
    ORDERS,
    first_day,
    is_clock,
    is_serial,
    parse_clock,
    parse_moment,
    proved_order,
)
from cadencia.records._table import Table
from cadencia.records._text import counted, keyword, tidy, unit_hours
from cadencia.records._vocabulary import STILL_OUT

_MINUTE, _HOUR = pd.Timedelta(minutes=1), pd.Timedelta(hours=1)


def remark(notes: list[str], marked: pd.Series, what: str, treatment: str) -> None:
    """Note how many rows are `marked`, where the first is, and what was done with them."""
    if count := int(marked.sum()):
        notes.append(
            f"{counted(count, f'{what} row')} (first: row {marked.idxmax()}): {treatment}."
        )


def read_times(table: Table, assets: pd.Series, order: str | None) -> pd.DataFrame:
    """Each row's `start` and `end`, and whether its duration `disagrees` with its written end."""
    for field in table.cells.keys() & {"end", "duration", "end_time"}:
        table.cells[field] = ["" if _still_out(cell) else cell for cell in table.cells[field]]
    fields: list[str] = [field for field in ("start", "end") if field in table.cells]
    _note_date_forms(table, fields, order)

    moments = {"start": _moments(table, "start", order)}
    if "end" in fields:
        moments["end"] = _moments(table, "end", order, moments["start"])
    times = _on_one_clock(moments, assets, table.notes)
    for field, column in times.items():
        midnights = column.notna().any() and column.equals(column.dt.normalize())
        if midnights and f"{field}_time" not in table.cells:
            table.notes.append(
                f"Column {table.headers[field]!r} has no time of day but midnight. If another "
                f"column holds the times, name it with --column {field}_time=HEADER."
            )
    start, written = times["start"], times.get("end", times["start"] + pd.NaT)
    hours = _hours(table)
    room = (pd.Timestamp(LAST_YEAR + 1, 1, 1) - start) / _HOUR
    for index in np.flatnonzero(hours > room).tolist():
        raise table.error(index, "duration", f"runs past the year {LAST_YEAR}. Check its unit")
    end = (start + np.round(hours * 3.6e6).astype("timedelta64[ms]")).fillna(written)

    # An outage can seem to end before it starts: when clocks go back, or when it passes midnight
    # and its end has no date. Its duration shows that.
    late = end - written
    explained = ((late - _HOUR).abs() < _MINUTE) | ((late - 24 * _HOUR).abs() < _MINUTE)
    for index in np.flatnonzero((written < start) & ~explained).tolist():
        field = "end_time" if written.iloc[index].date() == start.iloc[index].date() else "end"
        raise table.error(
            index,
            field if field in table.cells else "end",
            f"is before the start, {start.iloc[index]:%Y-%m-%d %H:%M:%S}. Correct one of them"
            + ", or write the end with its date" * is_clock(table.cells["end"][index]),
        )
    return pd.DataFrame({"start": start, "end": end, "disagrees": late.abs() >= _MINUTE})


def _still_out(cell: Any) -> bool:
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    return not cell.strip("-–—") or keyword(cell) in STILL_OUT


def _moments(
    table: Table, field: str, order: str | None, starts: Sequence[datetime | None] = ()
) -> list[datetime | None]:
    """A column of dates with their times. An end with no date is on the day of its start."""
    days = iter(starts)

    def moment(cell: Any) -> datetime | None:
        start = next(days, None)
        if start and cell == "":
            return None
        if not is_clock(cell):
            return parse_moment(cell, order, table.grid.epoch)
        if start:
            return datetime.combine(start, time(), start.tzinfo) + parse_clock(cell)
        raise ValueError(
            "has no date. Write it like 2024-01-31 14:30, or name both columns with "
            "--column start=HEADER and --column start_time=HEADER"
        )

    moments = table.read(field, moment)
    if f"{field}_time" not in table.cells:
        return moments
    timed = [day.time() != time() for day in moments if day]
    if 2 * sum(timed) > len(timed):  # the other column only repeats the time, or is something else
        return moments
    clocks = table.read(f"{field}_time", lambda cell: None if cell == "" else parse_clock(cell))
    for index, (day, clock) in enumerate(zip(moments, clocks, strict=True)):
        if day and day.time() == time():
            if clock is None:
                raise table.error(index, f"{field}_time", "gives no time of day. Fill it in")
            moments[index] = day + clock
    return moments


def _hours(table: Table) -> np.ndarray:
    """The durations, or NaN where there is none."""
    if "duration" in table.cells:
        try:
            return table.hours("duration", blank=np.nan)
        except ValueError:
            header = table.headers["duration"]
            if "end" not in table.cells or unit_hours(header):
                raise
            table.notes.append(f"Column {header!r} names no unit, so the ends were used instead.")
    return np.full(len(table.rows), np.nan)


def _on_one_clock(
    moments: dict[str, list[datetime | None]], assets: pd.Series, notes: list[str]
) -> dict[str, pd.Series]:
    """Times without UTC offsets. Each asset keeps its most westerly: standard time in Brazil."""
    clocks: dict[str, timedelta] = {}
    names = assets.tolist()
    for column in moments.values():
        for name, moment in zip(names, column, strict=True):
            if moment and (offset := moment.utcoffset()) is not None:
                clocks[name] = min(offset, clocks.get(name, offset))
    if clocks:
        zones = ", ".join(str(timezone(offset)) for offset in sorted(set(clocks.values())))
        notes.append(f"Times have UTC offsets. Months, and times with no offset, follow {zones}.")

    def local(name: str, moment: datetime | None) -> datetime | None:
        if moment and moment.tzinfo:
            return moment.astimezone(timezone(clocks[name])).replace(tzinfo=None)
        return moment

    return {
        field: pd.Series(list(map(local, names, column)), assets.index, dtype="datetime64[ms]")
        for field, column in moments.items()
    }


def _note_date_forms(table: Table, fields: list[str], order: str | None) -> None:
    cells = [cell for field in fields for cell in table.cells[field]]
    if (
        order
        and any(isinstance(cell, datetime) for cell in cells)
        and any(isinstance(cell, str) and "/" in cell for cell in cells)
    ):
        table.notes.append(
            "Some dates are text and some are spreadsheet dates. A spreadsheet set to another "
            "country does that, and swaps day and month in the ones that it converts: check them."
        )
    if table.grid.delimiter and any(map(is_serial, cells)):
        table.notes.append("Dates are serial numbers, read in the spreadsheets' 1900 system.")


def read_window(
    since: str | date | None, until: str | date | None, order: str | None
) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
    """The window's first instant, and the first instant after it.

    A date such as 01/02/2024 follows the other one's order of day and month, or else the log's.
    """
    proved = [found for found in map(proved_order, (since, until)) if found in ORDERS]
    order = proved[0] if proved else order
    first = None if since is None else _period("start", since, order)[0]
    last = None if until is None else _period("end", until, order)[1]
    if first and last and first >= last:
        raise ValueError(f"the window's start, {since}, is not before its end, {until}.")
    return first, last


def _period(edge: str, given: str | date, order: str | None) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The two ends of a year, a month, a day or an instant."""
    text = tidy(given)
    try:
        # 04/05 is more likely a day with no year than a month.
        if re.search(r"\d{4}|[a-zA-Z]", text) and (moment := first_day(text)):
            length = pd.DateOffset(months=12 if len(text) == 4 else 1)
        else:
            moment = parse_moment(text, order)
            length = pd.DateOffset(days=0 if re.search(r"\d[:h]", text) else 1)
        if moment.tzinfo:
            raise ValueError("has a UTC offset. Give it on the log's own clock, with none")
    except ValueError as problem:
        raise ValueError(f"the window's {edge}, {tidy(given)!r}, {problem}.") from None
    return pd.Timestamp(moment), pd.Timestamp(moment) + length
