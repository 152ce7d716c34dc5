"""The observation window of each asset."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia.advice._fleet import Fleet
from cadencia.records import Log

DAY = pd.Timedelta(days=1)
_SILENCE = 30  # rows that the file would have had in a stretch, had it been kept then


class Windows(NamedTuple):
    """When each asset was observed."""

    #: Each asset's `first` and `last` instants, its `days`, whether they are `guessed`, and whether
    #: it was `absent` from service throughout. With `years`, `days` may differ from last − first.
    table: pd.DataFrame
    #: How many of the register's dates were ignored, as too far outside the log.
    ignored_dates: int


def observation_windows(fleet: Fleet, years: float | None) -> Windows:
    """Each asset's window, from the log's own, the register's dates and `years`."""
    log, assets = fleet.log, fleet.assets
    first, last = _guessed_edges(fleet)
    known = bool(log.since and log.until)
    days = (last - first) / DAY
    # An asset with few rows was observed for a year at least, unless the whole log is shorter.
    span = np.nan_to_num((last.max() - first.min()) / DAY, nan=DAYS_A_YEAR)
    least = np.clip(span, DAYS_A_MONTH, DAYS_A_YEAR)
    days = days.clip(lower=0 if known else least).fillna(least)
    if years is not None:
        days[:] = years * DAYS_A_YEAR

    since, until, unkept = _service(fleet)
    dated = since.notna() & until.notna()
    cut = (since > first) | (until < last)
    if years is not None and not known:
        # The years reach back from the last row, or on from the first if --from gives that.
        begin = first if log.since else last - years * DAYS_A_YEAR * DAY
        first = first.where(since.isna() | (first < begin), begin)
    first, last = since.fillna(first).clip(lower=log.since), until.fillna(last)
    last = last.clip(upper=log.until)
    own = ((last - first) / DAY).clip(lower=1, upper=None if years is None else days)
    days = own.where((dated | cut | (own > days)) & own.notna(), days)
    absent = (last <= first) & cut
    _refuse_absent_group(assets, absent)
    guessed = ~dated & (years is None and not known)
    table = {"first": first, "last": last, "days": days, "guessed": guessed, "absent": absent}
    return Windows(pd.DataFrame(table), unkept)


def trusted_rows(log: Log) -> pd.DataFrame:
    """The log without the few rows whose dates lie far from all the others."""
    return log.outages.drop(index=list(log.far_rows), errors="ignore")


def _guessed_edges(fleet: Fleet) -> tuple[pd.Series, pd.Series]:
    """Long enough for the asset's own rows and to meet every failure in the file."""
    log = fleet.log
    # An outage with no end is left out if it is not charged: it may date from long before the log.
    rows = trusted_rows(log)
    rows = rows[rows.end.notna() | rows.charged]
    first = rows.groupby("asset").start.min().reindex(log.assets).reset_index(drop=True)
    last = rows.groupby("asset").end.max().reindex(log.assets).reset_index(drop=True)
    if log.failure_span:
        # A quiet asset was watched for as long as the others. Their planned outages are no
        # evidence of that, since one can start years before a log does.
        earliest, latest = log.failure_span
        first, last = first.where(first < earliest, earliest), last.where(last > latest, latest)
    if log.since:
        first[:] = log.since
    if log.until:
        last[:] = log.until
    return first, last


def _service(fleet: Fleet) -> tuple[pd.Series, pd.Series, int]:
    """The register's dates, less those far outside the log (a commissioning); and how many."""
    starts, since, until = trusted_rows(fleet.log).start, fleet.assets.since, fleet.assets.until
    if starts.empty:
        return since, until, 0
    silence = max((starts.max() - starts.min()) / DAY, DAYS_A_YEAR) * _SILENCE / len(starts)
    silence = np.maximum(silence, DAYS_A_YEAR)
    early = ((starts.min() - since) / DAY > silence) & (fleet.log.since is None)
    late = ((until - starts.max()) / DAY > silence) & (fleet.log.until is None)
    return since.mask(early), until.mask(late), int(early.sum() + late.sum())


def _refuse_absent_group(assets: pd.DataFrame, absent: pd.Series) -> None:
    if len(unseen := assets.name[assets.chosen & absent.groupby(assets.group).transform("all")]):
        raise ValueError(
            say(
                "according to the register, neither {name!r} nor any other asset of its group was "
                "in service while the log was kept. Check its from and until, or give it another "
                "group.",
                name=unseen.iloc[0],
            )
        )
