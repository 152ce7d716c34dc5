"""Which days of a pilot are compared, and whether the log covers them."""

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia._sentences import say
from cadencia._units import DAYS_A_YEAR
from cadencia._vocabulary import FAILURES
from cadencia.advice._fleet import seem_unlogged
from cadencia.advice._preparation.window import DAY, trusted_rows
from cadencia.records import Log

_MISSED_ROWS = 20  # a stretch that should have had so many, and has none, is not in the log
_LAST_DAYS = 7  # a log whose last row is this near the planned end reaches it


def compared_days(days: float, pilot_days: Array) -> Array:
    """How many of a finished pilot's last days count.

    The first interval is left out, while the ages settle. Of the rest only whole intervals count,
    since the pilot arm starts its cycle in step, and a part of one has too few ages or too many.
    """
    return np.maximum(_whole_intervals(days, pilot_days) - 1, 0) * pilot_days


def compared_so_far(days: float, pilot_days: Array, *, longer: bool) -> Array:
    """The same for a pilot that is still running.

    Harm from a longer interval counts from the first day, since it can only grow. A shorter one
    begins by catching up with its inspections, which is no harm.
    """
    if not longer:
        return compared_days(days, pilot_days)
    return np.where(days >= pilot_days, _whole_intervals(days, pilot_days) * pilot_days, days)


def _whole_intervals(days: float, pilot_days: Array) -> Array:
    """How many intervals fit. Rounding error must not lose one that fits exactly."""
    return np.floor(days / pilot_days + 1e-9)


def covered_until(log: Log, start: pd.Timestamp, end: pd.Timestamp) -> pd.Timestamp:
    """The first instant after what the log holds of a pilot, which is `end` at the latest."""
    rows = trusted_rows(log)
    if rows.empty:
        raise ValueError(say("the log has no rows in its window, so it does not cover the pilot."))
    if log.since and log.since > start:
        raise ValueError(
            say(
                "the window begins on {since:%Y-%m-%d}, after the pilot, which began on "
                "{start:%Y-%m-%d}. Give an earlier --from, and a log that covers the whole pilot.",
                since=log.since,
                start=start,
            )
        )
    until = log.until or _last_kept(rows, end)
    if until <= start:
        raise ValueError(
            say(
                "the log ends on {last:%Y-%m-%d}, before the pilot begins on {start:%Y-%m-%d}. "
                "Give a log that covers the pilot.",
                last=until - DAY,
                start=start,
            )
        )
    until = min(until, end)
    _refuse_silence(rows.start.sort_values(), say("no rows"), start, until)
    if len(failures := rows.start[rows.kind.isin(FAILURES)]) > _MISSED_ROWS:
        _refuse_silence(failures.sort_values(), say("no failures"), start, until)
    return until


def _last_kept(rows: pd.DataFrame, end: pd.Timestamp) -> pd.Timestamp:
    """When a log with no stated window ends. Work that is booked ahead does not prolong it."""
    last = rows.start.max()
    failures = rows.start[rows.kind.isin(FAILURES)]
    if len(failures) > _MISSED_ROWS:
        spacing = (failures.max() - failures.min()) / len(failures)
        if last - failures.max() > _MISSED_ROWS * spacing:
            last = failures.max()
    last = last.normalize() + DAY
    return end if end - _LAST_DAYS * DAY <= last else last


def _refuse_silence(starts: pd.Series, what: str, start: pd.Timestamp, until: pd.Timestamp) -> None:
    """A missing file would pass for years with no failures, and flatter a longer interval."""
    marks = pd.Series([start, *starts[starts.between(start, until)], until])
    longest = marks.diff().idxmax()
    first, last = marks[longest - 1], marks[longest]
    # Work and storms keep their seasons, so only a whole year can say how long a silence is usual.
    stretches = starts[starts < start], starts[starts <= first], starts[starts >= last]
    years = [rows for rows in stretches if rows.max() - rows.min() >= 0.9 * DAYS_A_YEAR * DAY]
    usual = 2 * years[0].diff().max() / DAY if years else DAYS_A_YEAR
    spacing = (starts.iloc[-1] - starts.iloc[0]) / DAY / len(starts)
    if (last - first) / DAY > np.max([min(usual, 2 * DAYS_A_YEAR), _MISSED_ROWS * spacing, 60]):
        raise ValueError(
            say(
                "the log has {nothing} from {first:%Y-%m-%d} to {last:%Y-%m-%d}, so it does not "
                "cover the pilot, which began on {start:%Y-%m-%d}. Add the missing files, or give "
                "the log's true last day with --to.",
                nothing=what,
                first=first,
                last=last,
                start=start,
            )
        )


def refuse_unlogged_assets(group: pd.DataFrame, log: Log, until: pd.Timestamp) -> None:
    """An asset that the log leaves out would seem to bear the longer interval with no failures."""
    start = group.start.iloc[0]
    served = group[(group.pair != "") & ~(group.since > start) & ~(group.until < until)]
    starts = log.outages.start
    during = log.outages.asset[(starts >= start) & (starts < until)]
    rows = during.value_counts().reindex(served.name, fill_value=0)
    # The shorter interval may truly prevent every failure.
    on_longer = (served.arm == "pilot") == (served.pilot_days > served.control_days)
    rows = rows[(rows > 0) | on_longer.to_numpy()]
    if seem_unlogged(rows):
        raise ValueError(
            say(
                "the log has no rows of {name!r} and several other assets since the pilot began on "
                "{start:%Y-%m-%d}, though most others have many, so it does not cover the pilot. "
                "Add the missing files, or check --keep and --drop. If they were retired, give "
                "their last days in the plan's column until.",
                name=rows.idxmin(),
                start=start,
            )
        )
