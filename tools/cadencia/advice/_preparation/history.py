"""A fleet's log as jobs and failures, with what must not pass for wear set apart.

Times are days since 1970, and an asset is its place in the fleet.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import pdtrc

from cadencia._arrays import Array
from cadencia._units import DAYS_A_YEAR, HOURS_A_DAY
from cadencia.advice._preparation.routine import FEW_GAPS, missing_jobs, routine_days
from cadencia.advice._preparation.window import DAY, trusted_rows
from cadencia.records import Log

JOB_GAP_DAYS = 3  # rows of maintenance this close are one job
REPEAT_DAYS = 1  # a failure this soon after another belongs to its episode
# A failure this close to a job may be caused by it. That holds before the job too, because its
# row is often dated some days after the work.
SETTLING_DAYS = 7
_EPOCH = pd.Timestamp(0)


class Exposure(NamedTuple):
    """Stretches of time in which an episode could begin and count towards wear."""

    asset: NDArray[np.intp]
    start: Array
    end: Array
    #: At the start. It is missing before the asset's first job, and after one that the log lacks.
    age: Array

    def where(self, chosen: NDArray[np.bool]) -> "Exposure":
        return Exposure(self.asset[chosen], self.start[chosen], self.end[chosen], self.age[chosen])

    def days(self, assets: int) -> Array:
        return np.bincount(self.asset, self.end - self.start, assets).astype(float)


class FleetHistory(NamedTuple):
    """What happened to one group of assets."""

    #: `asset`, `start`, `end`, and the `exempt_hours` of its rows.
    jobs: pd.DataFrame
    #: `asset`, `start`, `end`, `cause`, `share`, `age`, and the `role` of "episode", "repeat"
    #: or "blackout". One that comes just `before_job` has the age 0.
    failures: pd.DataFrame
    exposure: Exposure
    #: The `days` from each job to the asset's next, or to the end of its window if not `closed`.
    #: If jobs seem to be `missing` in between, the age is known for fewer `known_days`.
    cycles: pd.DataFrame
    #: Each asset's present interval, or NaN if its jobs follow no routine.
    routine: Array
    settling_days: float

    @property
    def irregular(self) -> bool:
        """Whether there are jobs enough to show a routine, and most assets keep none."""
        return bool(self.cycles.closed.sum() >= FEW_GAPS and np.isnan(self.routine).mean() > 0.5)


def day_numbers(times: pd.Series) -> pd.Series:
    return (times - _EPOCH) / DAY


def find_jobs(log: Log, kinds: Sequence[str]) -> pd.DataFrame:
    """The renewals. A job logged as several rows is one job."""
    rows = trusted_rows(log)
    rows = rows[rows.kind.isin(kinds)]
    end = rows.end.fillna(rows.start.mask(rows.charged, log.until))
    asset = pd.Index(log.assets).get_indexer(rows.asset)
    rows = rows[["kind"]].assign(asset=asset, start=day_numbers(rows.start), end=day_numbers(end))
    rows["exempt_hours"] = (HOURS_A_DAY * (rows.end - rows.start)).where(rows.kind == "exempt", 0)
    rows = rows.sort_values(["asset", "start"], ignore_index=True)
    new = ~(rows.start <= _busy_until(rows) + JOB_GAP_DAYS)
    parts = {"asset": "first", "start": "first", "end": "max", "exempt_hours": "sum"}
    return rows.groupby(new.cumsum()).agg(parts)


def find_failures(outages: pd.DataFrame, fleet_size: int) -> pd.DataFrame:
    """The failures among the priced outages, each with its role."""
    rows = outages[outages.failure]
    times = {"start": day_numbers(rows.began), "end": day_numbers(rows.ended)}
    rows = rows[["asset", "cause", "share"]].assign(**times)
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
        (hit.rolling(31, 1, center=True).sum() - hit) / 30, hit.sum() / max(len(hit), DAYS_A_YEAR)
    )
    # In 99 logs of 100 with no blackout, no day at all is this unlikely.
    unlikely = pdtrc(hit - 1, usual) < 0.01 / max(len(hit), DAYS_A_YEAR)
    return day.map(unlikely & (hit >= max(3, fleet_size / 100)))


def history_of(jobs: pd.DataFrame, failures: pd.DataFrame, assets: pd.DataFrame) -> FleetHistory:
    """The history of `assets`, which holds each one's `first` and `last` day and its `days`."""
    last = assets["last"].to_numpy()
    jobs = jobs[jobs.start < last[jobs.asset]]
    following = jobs.groupby("asset").start.shift(-1).to_numpy()
    closed = ~np.isnan(following)
    days = np.where(closed, following, last[jobs.asset]) - jobs.start.to_numpy()
    cycles = pd.DataFrame(
        {"asset": jobs.asset, "start": jobs.start, "days": days, "closed": closed}
    )
    routine = routine_days(cycles, assets.days.to_numpy())
    cycles["missing"] = missing = missing_jobs(cycles, routine)
    cycles["known_days"] = np.where(missing > 0, routine[jobs.asset], days)
    # Frequent inspections must leave some ages to compare.
    usual = cycles.known_days[closed].median()
    settling = float(np.fmax(np.fmin(usual / 20, SETTLING_DAYS), 1))

    exposure, ages = _exposure(assets, jobs, cycles, failures, settling)
    return FleetHistory(jobs, failures.assign(**ages), exposure, cycles, routine, settling)


def _exposure(
    assets: pd.DataFrame,
    jobs: pd.DataFrame,
    cycles: pd.DataFrame,
    failures: pd.DataFrame,
    settling_days: float,
) -> tuple[Exposure, dict[str, NDArray]]:
    """The time between the stretches in which no episode can count; and of each failure, its `age`,
    whether the asset was `exposed` when it began, and whether it came just `before_job`."""

    def pauses(
        asset: ArrayLike,
        start: ArrayLike,
        end: ArrayLike,
        renewed: ArrayLike = np.nan,
        failure: int = 0,
    ) -> Array:
        return np.array(np.broadcast_arrays(asset, start, end, renewed, failure), dtype=float).T

    watched, lacking = assets[["first", "last"]].dropna(), cycles[cycles.missing > 0]
    due = lacking.start + lacking.known_days
    parts = [
        pauses(watched.index, -np.inf, watched["first"]),
        pauses(jobs.asset, jobs.start - settling_days, jobs.end + settling_days, renewed=jobs.end),
        pauses(lacking.asset, due, due, renewed=np.inf),  # at a time that is not known
        pauses(failures.asset, failures.start, failures.end + REPEAT_DAYS, failure=1),
        pauses(watched.index, watched["last"], np.inf),
    ]
    marks = pd.DataFrame(np.vstack(parts), columns=["asset", "start", "end", "renewed", "failure"])
    marks = marks.iloc[np.lexsort([marks.start, marks.asset])]
    renewed = marks.renewed.groupby(marks.asset).ffill().groupby(marks.asset).shift().to_numpy()
    renewed = np.where(renewed == np.inf, np.nan, renewed)
    free, start = _busy_until(marks).to_numpy(), marks.start.to_numpy()
    exposure = Exposure(marks.asset.to_numpy(int), free, start, free - renewed)
    # The failures were in this order already.
    failed = marks.failure.to_numpy(bool)
    job_start = (marks.start + settling_days).where(np.isfinite(marks.renewed))
    ages = {
        "age": (start - renewed).clip(0)[failed],
        "exposed": (start > free)[failed],
        "before_job": (start < job_start.groupby(marks.asset).ffill().to_numpy())[failed],
    }
    return exposure.where(start > free), ages
