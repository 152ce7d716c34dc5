"""A fleet's log as jobs and failures, with what must not pass for wear set apart.

Times are days since 1970, and an asset is its place in the fleet.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from cadencia.advice._inspections.pooling import pooled_rates
from cadencia.advice._inspections.window import DAY, trusted_rows
from cadencia.records import Log

JOB_GAP_DAYS = 3  # rows of maintenance this close are one job
REPEAT_DAYS = 1  # a failure this soon after another belongs to its episode
SETTLING_DAYS = 7  # a failure this soon after a job may be the job's doing
FEW_GAPS = 3  # between renewals: fewer say nothing of today's interval
_EPOCH = pd.Timestamp(0)


class History(NamedTuple):
    """What happened to one group of assets."""

    #: `asset`, `start` and `end`.
    jobs: pd.DataFrame
    #: `asset`, `start`, `end`, `cause`, `age` and `role`: "episode", "repeat" or "blackout".
    failures: pd.DataFrame
    #: When an episode could begin and count towards wear: `asset`, `start`, `end` and the `age`
    #: at the start, which is missing until the asset's first job.
    exposure: pd.DataFrame
    #: The days from each job to the asset's next, or to the end of its window if not `closed`.
    cycles: pd.DataFrame
    settling_days: float


def in_days(times: pd.Series) -> pd.Series:
    return (times - _EPOCH) / DAY


def find_jobs(log: Log, kinds: Sequence[str]) -> pd.DataFrame:
    """The renewals. A job logged as several rows is one job."""
    rows = trusted_rows(log)
    rows = rows[rows.kind.isin(kinds)]
    end = rows.end.fillna(rows.start.mask(rows.charged, log.until))
    asset = pd.Index(log.assets).get_indexer(rows.asset)
    rows = pd.DataFrame({"asset": asset, "start": in_days(rows.start), "end": in_days(end)})
    rows = rows.sort_values(["asset", "start"], ignore_index=True)
    new = ~(rows.start <= _busy_until(rows) + JOB_GAP_DAYS)
    return rows.groupby(new.cumsum()).agg({"asset": "first", "start": "first", "end": "max"})


def find_failures(outages: pd.DataFrame, fleet_size: int) -> pd.DataFrame:
    """The failures among the priced outages, each with its role."""
    rows = outages[outages.failure]
    rows = rows[["asset", "cause"]].assign(start=in_days(rows.began), end=in_days(rows.ended))
    rows = rows.sort_values(["asset", "start", "end"], ignore_index=True)
    repeat = rows.start <= _busy_until(rows) + REPEAT_DAYS
    blackout = _in_blackout(rows, fleet_size)
    return rows.assign(role=np.select([blackout, repeat], ["blackout", "repeat"], "episode"))


def _busy_until(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby("asset").end.cummax().groupby(rows.asset).shift()


def _in_blackout(failures: pd.DataFrame, fleet_size: int) -> pd.Series:
    """Whether each failure fell on a day when far more assets failed than is usual then."""
    day = np.floor(failures.start).astype(int)
    if day.empty:
        return day > 0
    hit = failures.asset.groupby(day).nunique().reindex(range(day.min(), day.max() + 1)).fillna(0)
    usual = np.maximum(
        (hit.rolling(31, 1, center=True).sum() - hit) / 30, hit.sum() / max(len(hit), 365)
    )
    # In 99 logs of 100 with no blackout, no day at all is this unlikely.
    unlikely = pdtrc(hit - 1, usual) < 0.01 / max(len(hit), 365)
    return day.map(unlikely & (hit >= max(3, fleet_size / 100)))


def history_of(jobs: pd.DataFrame, failures: pd.DataFrame, window: pd.DataFrame) -> History:
    """The history of the assets in `window`, which holds each one's `first` and `last` day."""
    jobs = jobs[jobs.start < jobs.asset.map(window["last"])]
    following = jobs.groupby("asset").start.shift(-1)
    ends = following.fillna(jobs.asset.map(window["last"]))
    cycles = jobs[["asset"]].assign(days=(ends - jobs.start), closed=following.notna())
    # Frequent inspections must leave some ages to compare.
    usual = cycles.days[cycles.closed].median()
    settling = float(np.fmax(np.fmin(usual / 20, SETTLING_DAYS), 1))

    edges = window.dropna().reset_index(names="asset")
    marks = pd.concat(
        [
            pd.DataFrame({"asset": edges.asset, "start": -np.inf, "end": edges["first"]}),
            jobs.assign(end=jobs.end + settling, renewed=jobs.end),
            failures.assign(end=failures.end + REPEAT_DAYS).reset_index(names="failure"),
            pd.DataFrame({"asset": edges.asset, "start": edges["last"], "end": np.inf}),
        ]
    ).sort_values(["asset", "start"], kind="stable", ignore_index=True)
    renewed = marks.groupby("asset").renewed.ffill().groupby(marks.asset).shift()
    free = _busy_until(marks)
    exposure = marks[["asset"]].assign(start=free, end=marks.start, age=free - renewed)
    found = marks.assign(age=(marks.start - renewed).clip(lower=0), exposed=marks.start > free)
    found = found.dropna(subset="failure").set_index("failure")[["age", "exposed"]]
    failures = failures.assign(age=found.age, exposed=found.exposed)
    return History(jobs, failures, exposure[marks.start > free], cycles, settling)


def current_days(history: History, window_days: pd.Series) -> pd.Series:
    """Today's interval of each asset, by the renewals; missing if the group has too few.

    Where they keep a schedule it is the median gap: the asset's own, or else its group's. Where
    they do not, a short log closes only the short gaps, so it is the days watched over the jobs.
    """
    gaps = history.cycles[history.cycles.closed]
    if len(gaps) < FEW_GAPS:
        return pd.Series(np.nan, window_days.index)
    usual, by_asset = gaps.days.median(), gaps.groupby("asset").days
    if _near(gaps.days, usual).mean() >= 2 / 3:
        days = pd.Series(usual, window_days.index)
    else:
        jobs = np.bincount(history.jobs.asset, minlength=len(window_days))
        days = pd.Series(1 / pooled_rates(jobs, window_days.to_numpy()).mean, window_days.index)
    kept = _near(gaps.days, by_asset.transform("median")).groupby(gaps.asset)
    own = by_asset.median()[(kept.sum() >= FEW_GAPS) & (kept.mean() >= 2 / 3)]
    days.update(own.mask(_near(own, usual) & (days[own.index] == usual), usual))
    return days.round().clip(lower=1)


def _near(days: pd.Series, others: pd.Series | float) -> pd.Series:
    return (days / others).between(0.85, 1 / 0.85)
