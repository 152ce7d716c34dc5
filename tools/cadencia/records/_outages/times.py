"""When each row of a log starts and ends."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta, timezone
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._text import MINUTE, keyword, parse_number, quoted, tidy, unit_hours
from cadencia._units import HOURS_A_DAY
from cadencia._vocabulary import CHARGED, is_gap
from cadencia.records._audit import Audit
from cadencia.records._dates import LAST_YEAR, NEVER, SECONDS_A_DAY, Dates, as_span, milliseconds
from cadencia.records._table.columns import Hours, date_orders, hours, midnights, refuse_zone_names
from cadencia.records._table.layouts import ANY_DATE, SIDES
from cadencia.records._table.table import Table

LONGEST_YEARS = 30  # of one charged outage

_MINUTE, _HOUR, _DAY = np.timedelta64(1, "m"), np.timedelta64(1, "h"), np.timedelta64(1, "D")
_CLOCK_HEADER = r"\b(time|hour|hora|horario|hr|hhmm|clock)\b"
_CLOCK_CELL = (
    r"(?!.*00:00:00$)(.*[ t])?\d\d?([:h]\d\d|h$| ?[ap]m$)|"
    r"([01]\d|2[0-3])\.?([0-5]\d){1,2}$|0[.,]\d{4}"  # 1430, 14.30, or a fraction of a day
)


class _Edge(NamedTuple):
    """The starts or the ends of a table's rows."""

    when: np.ndarray
    offset: np.ndarray
    timed: np.ndarray  # whether a time of day was written
    dateless: np.ndarray  # whether only that was


def read_times(
    tables: Sequence[Table], labels: pd.DataFrame, chosen: Collection[str], given: str | None
) -> tuple[pd.DataFrame, str | None]:
    """Each row's `start` and `end`, whether its duration `disagrees`; and the dates' order."""
    tables = [part for table in tables for part in _versions(table, chosen)]
    tables = [table for table in tables if len(table)] or tables[:1]
    parts = [_split(table) for table in tables]
    orders = date_orders(tables, parts, given)
    edges = []
    for table, own, order in zip(tables, parts, orders, strict=True):
        _note_date_forms(table, own)
        start = _edge(table, "start", own, order, None)
        edges.append((start, _edge(table, "end", own, order, start)))
    edges = _on_one_clock(tables, edges, labels.asset)
    costly = labels.kind.isin(CHARGED)
    times = [
        _reconcile(table, *pair, costly.loc[table.rows].to_numpy())
        for table, pair in zip(tables, edges, strict=True)
    ]
    common = {*orders} - {None}
    return pd.concat(times).sort_index(), common.pop() if len(common) == 1 else given


def _versions(table: Table, chosen: Collection[str]) -> list[Table]:
    """The rows that have actual times, then the rest, each with the plain names of the fields."""
    scheduled, plain, actual = (
        _time_fields(table, p, chosen) for p in ("scheduled_", "", "actual_")
    )
    # Beside a scheduled start, a column that is called only "Date" is that start's day.
    if "start" in scheduled and "start_time" not in plain and _is_any_date(table, "start"):
        scheduled["start_date"] = plain.pop("start")
    usual = _overlaid(scheduled, plain)
    done = _overlaid(usual, actual)

    has_actual = np.zeros(len(table), dtype=bool)
    for field in actual.values():
        has_actual |= ~table.gaps(field) | table.is_unsaved(field)
    if "start" not in usual or not usual.keys() & {"end", "duration"}:
        has_actual[:] = True  # there is nothing to fall back on
    elif actual:
        table.audit.mark("scheduled times", table.rows[~has_actual])
    _note_unused_times(table, done if has_actual.any() else usual)
    return [table.take(has_actual).renamed(done), table.take(~has_actual).renamed(usual)]


def _time_fields(table: Table, prefix: str, chosen: Collection[str]) -> dict[str, str]:
    """The fields of times that have a prefix, by their plain names. The user's own have none."""
    sides = [side for side in SIDES if not prefix or not {*side} & {*chosen}]
    return {field: prefix + field for side in sides for field in side if prefix + field in table}


def _is_any_date(table: Table, field: str) -> bool:
    return keyword(table.name(field)) in ANY_DATE


def _note_unused_times(table: Table, fields: Mapping[str, str]) -> None:
    read_as_times = [old for new, old in fields.items() if not new.endswith("_date")]
    used: list[str] = []
    unused: list[str] = []
    for field in table.places:
        if field.endswith(("start", "end", "time", "duration")) and not _is_any_date(table, field):
            (used if field in read_as_times else unused).append(table.name(field))
    if unused:
        table.audit.note("times", used=quoted(used, 6), unused=quoted(unused, 6))


def _overlaid(under: Mapping[str, str], over: Mapping[str, str]) -> dict[str, str]:
    """The fields of `over`, and those of `under` for a start or an end that it lacks."""
    fields = dict(over)
    if "start" not in over:
        fields = {field: under[field] for field in SIDES[0] if field in under} | fields
    elif "start" in under:  # in case the better start is only a time of day
        fields.setdefault("start_date", under.get("start_date", under["start"]))
    if not over.keys() & {"end", "duration"}:
        fields = {field: under[field] for field in SIDES[1] if field in under} | fields
    return fields


def _split(table: Table) -> dict[str, Dates]:
    """The parts of the dates. A column of days counts only beside one with times alone."""
    parts: dict[str, Dates] = {}
    for side in ("start", "end"):
        if side in table:
            parts[side] = own = table.dates(side)
            if f"{side}_date" in table and (own.undated() & ~np.isnan(own.clock)).any():
                parts[f"{side}_date"] = table.dates(f"{side}_date")
    return parts


def _edge(
    table: Table, side: str, parts: Mapping[str, Dates], order: str | None, start: _Edge | None
) -> _Edge:
    """A column of dates with their times. An end with no date is on the day of its start."""
    nothing = np.zeros(len(table), dtype=bool)
    if side not in parts:
        return _Edge(np.full(len(nothing), NEVER), np.full(len(nothing), np.nan), nothing, nothing)
    own = parts[side]
    clock, offset = own.clock, own.offset
    dateless = own.undated() & ~np.isnan(clock)
    absent = nothing
    if start:
        absent = table.read(side, is_gap, False, own.undated() & ~dateless) | own.endless()
        if 0 < dateless.sum() <= (~own.undated()).sum():
            # Among dates, a workbook's day 0 or day 1 stands for none, and not for midnight.
            typed = np.array([not isinstance(cell, str) for cell in table.cells(side)])
            absent = absent | (dateless & typed & (clock % (1000 * SECONDS_A_DAY) == 0))
            dateless = dateless & ~absent
    else:
        table.refuse_unsaved("start", "start_time")
    day = midnights(table, side, own, order, absent | dateless)

    if (field := f"{side}_date") in parts:
        table.refuse_unsaved(field, unless=~dateless)
        blank = (table.gaps(field) if start else nothing) | ~dateless
        endless = parts[field].endless() & bool(start)
        day = np.where(blank, day, midnights(table, field, parts[field], order, blank | endless))
        dateless = dateless & blank
    if start:
        day = np.where(dateless, start.when.astype("M8[D]"), day)
        offset = np.where(dateless, start.offset, offset)
    else:
        problem = say(
            "has no date. Write it like 2024-01-31 14:30, or name both columns with "
            "--column start=HEADER and --column start_time=HEADER"
        )
        table.refuse(dateless, side, problem)

    dated = ~np.isnat(day)
    # If most cells have times, the other column only repeats them, or is something else.
    if (field := f"{side}_time") in table and 2 * (clock[dated] > 0).sum() <= dated.sum():
        wanting = dated & ~(clock > 0)
        table.refuse_unsaved(field, unless=~wanting)
        clock = clock.copy()
        clock[wanting] = _clocks(table.take(wanting), field)
    return _Edge(day + milliseconds(np.nan_to_num(clock)), offset, ~np.isnan(clock), dateless)


def _clocks(table: Table, field: str) -> np.ndarray:
    """A column of times of day, in milliseconds from midnight."""

    def odd_clock(cell: Any) -> float:
        if (span := as_span(cell)) is not None and span.days >= 0:
            return 1000 * span.total_seconds()
        if is_gap(cell):
            raise ValueError(say("gives no time of day. Fill it in"))
        with suppress(ValueError):
            if 0 <= (fraction := parse_number(tidy(cell), ".")) < 1:
                return 1000 * round(fraction * SECONDS_A_DAY)
        raise ValueError(say("is not a time of day. Write it like 14:30"))

    parts = table.dates(field)
    odd = np.isnan(parts.clock) | parts.serial | ~np.isnan(parts.offset)
    refuse_zone_names(table.take(odd), field)
    return np.where(odd, table.read(field, odd_clock, np.nan, odd), parts.clock)


def _on_one_clock(
    tables: Sequence[Table], edges: list[tuple[_Edge, _Edge]], assets: pd.Series
) -> list[tuple[_Edge, _Edge]]:
    """Times without UTC offsets. Each asset keeps its most westerly: standard time in Brazil."""
    offsets = np.concatenate([np.fmin(start.offset, end.offset) for start, end in edges])
    if np.isnan(offsets).all():
        return edges
    rows = np.concatenate([table.rows for table in tables])
    clocks = pd.Series(offsets, rows).groupby(assets.loc[rows].to_numpy()).transform("min")
    zones = [str(timezone(timedelta(minutes=m))) for m in np.unique(clocks.dropna())]
    tables[0].audit.note("offsets", zones=", ".join(zones))

    def local(table: Table, edge: _Edge) -> _Edge:
        shift = np.nan_to_num(clocks.loc[table.rows].to_numpy() - edge.offset).astype(int)
        return edge._replace(when=edge.when + shift * _MINUTE)

    return [(local(t, start), local(t, end)) for t, (start, end) in zip(tables, edges, strict=True)]


def _durations(table: Table, start: np.ndarray, written: np.ndarray) -> Hours:
    """The durations, or NaN where there is none."""
    none = Hours(np.full(len(table), np.nan), 0)
    if "duration" not in table:
        return none
    unit, given = unit_hours(table.name("duration")), ~table.gaps("duration")
    # A column with no unit can be done without, so it is tried apart from the real audit.
    trial = Audit()
    tried = replace(table, audit=trial) if unit is None and "end" in table else table
    values, step = hours(tried, "duration", unit, given)
    if trial.faults:
        table.audit.note("no unit", column=table.name("duration"))
        return none
    if given.sum() > 1 and ((values == 0) & (written - start >= _HOUR))[given].all():
        table.audit.note("zero durations", column=table.name("duration"))
        return none
    too_long = values > (np.datetime64(str(LAST_YEAR + 1)) - start) / _HOUR
    table.refuse(
        too_long,
        "duration",
        say("ends after the year {last_year}. Check its unit", last_year=LAST_YEAR),
    )
    return Hours(np.where(too_long | np.isnat(start), np.nan, values), step)


def _reconcile(table: Table, first: _Edge, last: _Edge, costly: np.ndarray) -> pd.DataFrame:
    """One end for each row, from its written end and its duration."""
    audit, start, written = table.audit, first.when, last.when
    hours, step = _durations(table, start, written)
    measured = ~np.isnan(hours)
    table.refuse_unsaved("end", "duration", unless=measured | ~np.isnat(written))
    # Among full dates, a lone time before its start is more likely a slip than the next day.
    if 2 * last.dateless.sum() >= (~np.isnat(written)).sum():
        overnight = last.dateless & (written < start)
        written = np.where(overnight, written + _DAY, written)
        audit.mark("past midnight", table.rows[overnight & ~measured])
    dates_only = _check_times_of_day(table, first, last, costly & ~measured, bool(measured.any()))

    end = np.where(measured, start + milliseconds(np.round(hours * 3.6e6)), written)
    excess = (end - written) / _HOUR
    rounded = _is_rounding(np.where(measured & ~dates_only, excess, np.nan), step)
    rounded &= written >= start
    end = np.where(rounded, written, end)
    half_day = HOURS_A_DAY / 2
    within_a_day = (excess + half_day) % HOURS_A_DAY - half_day
    excess = np.where(last.dateless & (excess > 0), within_a_day, excess)
    disagrees = ~rounded & (
        np.abs(excess) >= np.where(dates_only, HOURS_A_DAY + 1e-9, MINUTE - 1e-9)
    )

    if "end" in table:
        # An outage can seem to end before it starts: when clocks go back, or when it passes
        # midnight and its end has the wrong day. Its duration shows that.
        explained = (np.abs(excess - 1) < MINUTE) | (np.abs(excess - HOURS_A_DAY) < MINUTE)
        backwards = (written < start) & ~explained & ~(measured & dates_only & ~disagrees)
        same_day = (written.astype("M8[D]") == start.astype("M8[D]")) & ("end_time" in table)
        problem = say("is before the start. Correct one of them")
        table.refuse(
            backwards & last.dateless,
            "end",
            say("{problem}, or write the end with its date", problem=problem),
        )
        table.refuse(backwards & same_day, "end_time", problem)
        table.refuse(backwards, "end", problem)
    endless = costly & (end - start > np.timedelta64(LONGEST_YEARS, "Y").astype("m8[s]"))
    problem = say(
        "makes the outage longer than the limit of {longest_years} years. Correct "
        "it, or leave it empty while the outage goes on",
        longest_years=LONGEST_YEARS,
    )
    table.refuse(endless & measured, "duration", problem)
    table.refuse(endless & ~measured, "end", problem)
    columns = {"start": start.astype("M8[ms]"), "end": end.astype("M8[ms]"), "disagrees": disagrees}
    return pd.DataFrame(columns, pd.Index(table.rows, name="row"))


def _is_rounding(excess: np.ndarray, step: float) -> np.ndarray:
    """Which durations are only end minus start, rounded to the `step` that they are written in."""
    off = excess[np.abs(excess) > 1e-9]
    # A column that is cut, or rounded up, errs to one side and by less than a step.
    one_sided = len(off) > 2 and (np.abs(off) < step - 1e-9).all() and np.ptp(np.sign(off)) == 0
    return np.abs(excess) <= (step if one_sided else step / 2) + 1e-9


def _check_times_of_day(
    table: Table, first: _Edge, last: _Edge, matters: np.ndarray, has_durations: bool
) -> np.ndarray:
    """Which rows have a date with no time. Where that `matters`, say so or refuse the row."""
    edges = {"start": first, "end": last}
    given = {side: ~np.isnat(edge.when) for side, edge in edges.items()}
    untimed = {side: given[side] & ~edge.timed for side, edge in edges.items()}
    at_midnight = {
        side: given[side].any() and (edge.when == edge.when.astype("M8[D]"))[given[side]].all()
        for side, edge in edges.items()
    }
    matters = matters & given["start"] & given["end"]
    whole_days = untimed["start"] & untimed["end"] & (last.when > first.when)
    # A few missing times are slips. Many are how the log is kept, and stand for midnight.
    missing = sum((untimed[side] & matters).sum() for side in edges)
    mostly_timed = missing <= min(matters.sum(), max(10, matters.sum() / 10))
    for side in edges:
        if at_midnight[side] and f"{side}_time" not in table:
            # A workbook or an export writes a date as its midnight, but nobody writes it as 24:00.
            cells = table.cells(side)
            sure = all(at_midnight.values()) or given[side].sum() > 4 or "end" not in table
            if sure and not any(re.search("24[:h]00", str(cell)[-8:]) for cell in cells):
                untimed[side] = given[side]
        if not untimed[side].any():
            continue
        if untimed[side].sum() == given[side].sum():
            _note_no_times(table, side, has_durations)
            continue
        lone = untimed[side] & matters & ~whole_days & mostly_timed
        table.refuse(
            lone,
            side,
            say("has no time of day, though other rows have. Add it, as 00:00 for midnight"),
        )
        table.audit.mark("midnight", table.rows[untimed[side] & matters & ~lone])
    return untimed["start"] | untimed["end"]


def _note_no_times(table: Table, side: str, has_durations: bool) -> None:
    about = {"column": table.name(side), "field": f"{side}_time"}
    if clocks := table.source.unread_like(_CLOCK_HEADER, _CLOCK_CELL):
        table.audit.note("unread times", others=quoted(clocks, 10), **about)
    elif not has_durations:
        table.audit.note("no times", **about)


def _note_date_forms(table: Table, parts: Mapping[str, Dates]) -> None:
    if table.source.grid.delimiter and any(own.serial.any() for own in parts.values()):
        table.audit.note("serial dates")
    as_text = any(((own.swappable == 1) & ~own.endless()).any() for own in parts.values())
    cells = (cell for field in parts for cell in table.cells(field))
    if as_text and not table.source.grid.delimiter and any(isinstance(c, date) for c in cells):
        table.audit.note("mixed dates")
