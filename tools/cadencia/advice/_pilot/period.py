"""Which days of a pilot are compared, and whether the log covers them."""

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia.advice._billing.charges import FAILURES
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections.window import DAY, trusted_rows
from cadencia.records import Log

_MISSED_ROWS = 20  # a stretch that should have had so many, and has none, is not in the log
_LAST_DAYS = 7  # a log whose last row is this near the planned end reaches it


def compared_days(days: float, pilot_days: Array) -> Array:
    """How many of a finished pilot's last days count.

    The first interval is left out, while the ages settle. Of the rest only whole intervals count,
    since the pilot arm starts its cycle in step, and a part of one has too few ages or too many.
    """
    return np.maximum(days // pilot_days - 1, 0) * pilot_days


def compared_so_far(days: float, pilot_days: Array, *, longer: bool) -> Array:
    """The same for a pilot that is still running.

    Harm from a longer interval counts from the first day, since it can only grow. A shorter one
    begins by catching up with its inspections, which is no harm.
    """
    if not longer:
        return compared_days(days, pilot_days)
    return np.where(days >= pilot_days, days // pilot_days * pilot_days, days)


def covered_until(log: Log, start: pd.Timestamp, end: pd.Timestamp) -> pd.Timestamp:
    """The first instant after what the log holds of a pilot, which is `end` at the latest."""
    rows = trusted_rows(log)
    if rows.empty:
        raise ValueError("the log has no rows in its window, so it does not cover the pilot.")
    if log.since and log.since > start:
        raise ValueError(
            f"the window begins on {log.since:%Y-%m-%d}, after the pilot, which began on "
            f"{start:%Y-%m-%d}. Give an earlier --from, and a log that covers the whole pilot."
        )
    until = log.until or _last_kept(rows, end)
    if until <= start:
        raise ValueError(
            f"the log ends on {until - DAY:%Y-%m-%d}, before the pilot begins on {start:%Y-%m-%d}. "
            "Give a log that covers the pilot."
        )
    until = min(until, end)
    _refuse_silence(rows.start.sort_values(), start, until)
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


def _refuse_silence(starts: pd.Series, start: pd.Timestamp, until: pd.Timestamp) -> None:
    """A missing file would pass for years with no failures, and flatter a longer interval."""
    past = starts[starts < start]
    # Work and storms keep their seasons, so only the past can say how long a silence is usual.
    seen_a_year = len(past) > 1 and past.iloc[-1] - past.iloc[0] >= 0.9 * YEAR_DAYS * DAY
    usual = 2 * past.diff().max() / DAY if seen_a_year else YEAR_DAYS
    spacing = (starts.iloc[-1] - starts.iloc[0]) / DAY / len(starts)
    marks = pd.Series([start, *starts[starts.between(start, until)], until])
    gaps = marks.diff() / DAY
    if gaps.max() > np.max([min(usual, 2 * YEAR_DAYS), _MISSED_ROWS * spacing, 60]):
        longest = gaps.idxmax()
        raise ValueError(
            f"the log has no rows from {marks[longest - 1]:%Y-%m-%d} to {marks[longest]:%Y-%m-%d}, "
            f"so it does not cover the pilot, which began on {start:%Y-%m-%d}. Add the missing "
            "files, or give the log's true last day with --to."
        )
