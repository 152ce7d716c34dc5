"""The 16-state transmission line of the lines dissertation, section 2.2."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from itertools import repeat
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import bracket_root, find_root

from cadencia._arrays import Array, checked, floats
from cadencia._fields import check_fields, equal_fields, equal_items
from cadencia._units import HOURS_A_YEAR, per_hour
from cadencia.markov import Chain
from cadencia.penalty import LINE_RULE, Penalty, Rule, expected_penalty

__all__ = ["Line", "YearlyCounts"]


class YearlyCounts(NamedTuple):
    """How often each event happens to a line in a year, in the long run."""

    failures: Array
    inspections: Array
    live_jobs: Array
    planned_outages: Array

    def __eq__(self, other: object) -> bool:
        return equal_items(self, other)

    def __ne__(self, other: object) -> bool:
        return object.__ne__(self, other)  # Unlike a tuple's, this one negates __eq__.


class _States:
    """The numbers of a line's states, by kind. Three stages of wear give those of figure 2.5."""

    def __init__(self, stages: int) -> None:
        self.working = range(1, stages + 1)
        self.failed = range(stages + 1, stages + 2)
        self.inspection = range(stages + 2, 2 * stages + 2)
        self.live_work = range(2 * stages + 2, 4 * stages + 2, 2)
        self.waiting = range(2 * stages + 3, 4 * stages + 2, 2)
        self.planned_outage = range(4 * stages + 2, 5 * stages + 2)


_THREE_STAGES = _States(stages=3)


def _share(time_shares: Array, states: range) -> Array:
    """The share of time in these states together."""
    return time_shares[..., states.start - 1 : states.stop - 1 : states.step].sum(axis=-1)


def _warn_if_unlike(hours_by_rate: Array, total_hours: Array) -> None:
    """A rate that was rounded to three digits agrees with its total to well within 1%."""
    if not np.allclose(hours_by_rate, total_hours, rtol=0.01, atol=0):
        message = (
            "live_work_rate contradicts live_jobs / total_live_work_hours, and the rate is used. "
            "Remove live_work_rate from the record to use the total"
        )
        warnings.warn(message, stacklevel=3)


@dataclass(frozen=True)
class Line:
    """A line that wears through three stages, and is mended when an inspection finds a defect.

    Durations are means. Any field may be an array, and results then have its shape.
    `outage_share` is the dissertation's p, the share of maintenance that needs the line off.
    `failures_per_year` were seen with an inspection every `current_interval_days`; `calibrated`
    turns them into the `wear_rate` per hour. `base_payment` is the line's monthly revenue.

    Inspections come at random, as in the dissertation: `interval_days` is the mean time that the
    line spends in states 1 to 3 between the end of one and the start of the next. With
    ``calendar=True`` it is the time from one due date to the next, whatever the line does in
    between. A date is skipped if the line is then failed, being inspected, waiting or being mended.
    """

    repair_hours: ArrayLike
    inspection_hours: ArrayLike
    waiting_hours: ArrayLike
    live_work_hours: ArrayLike
    planned_outage_hours: ArrayLike
    outage_share: ArrayLike
    failures_per_year: ArrayLike
    current_interval_days: ArrayLike
    base_payment: ArrayLike
    wear_rate: ArrayLike | None = None

    FAILED: ClassVar[list[int]] = [4]
    PLANNED_OUTAGE: ClassVar[list[int]] = [14, 15, 16]

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        check_fields(self, may_be_zero=["base_payment", "wear_rate"], shares=["outage_share"])

    @property
    def _states(self) -> _States:
        return _THREE_STAGES

    @classmethod
    def from_record(cls, record: Mapping[str, float]) -> Self:
        """Estimate a line from counts and total hours, named as in the data set "lines/record".

        A `live_work_rate` per hour, if given, is used in place of `total_live_work_hours`. The
        dissertation needs that: the rate in its table 2.4 is 0.7% above what its own total gives.
        If the two differ by more than 1%, a warning says so.

        A line with no planned outage never enters the waiting or planned-outage states. Its record
        may omit their durations, and those two fields then hold a placeholder of one hour.
        """

        def value(name: str, *, positive: bool = True) -> Any:
            if name not in record:
                raise ValueError(f"the record lacks {name!r}")
            return checked(name, record[name], positive=positive)[()]

        live_jobs, outages = value("live_jobs"), value("planned_outages", positive=False)
        if "live_work_rate" in record:
            live_work_hours = 1 / value("live_work_rate")
            if "total_live_work_hours" in record:
                _warn_if_unlike(live_jobs * live_work_hours, value("total_live_work_hours"))
        else:
            live_work_hours = value("total_live_work_hours") / live_jobs
        if np.any(outages):
            waiting_hours = value("mean_waiting_hours")
            planned_outage_hours = value("total_planned_outage_hours") / value("planned_outages")
        elif np.any(record.get("total_planned_outage_hours", 0)):
            raise ValueError("total_planned_outage_hours must be 0, because planned_outages is 0")
        else:
            waiting_hours, planned_outage_hours = record.get("mean_waiting_hours") or 1.0, 1.0
        return cls(
            repair_hours=value("total_repair_hours") / value("failures"),
            inspection_hours=value("mean_inspection_hours"),
            waiting_hours=waiting_hours,
            live_work_hours=live_work_hours,
            planned_outage_hours=planned_outage_hours,
            outage_share=outages / (live_jobs + outages),
            failures_per_year=value("failures") / value("years"),
            current_interval_days=value("interval_days"),
            base_payment=value("base_payment", positive=False),
        )

    def calibrated(self, *, calendar: bool = False) -> Self:
        """The line with the wear rate that gives the recorded time in failure (eq. 6.2).

        `calendar` says how the record's inspections came. The line does not remember it.
        """
        names = [field.name for field in fields(Line) if field.name != "wear_rate"]

        def excess(log_rate: Array, *values: Array) -> Array:
            # SciPy drops the members of a batch that have converged, so the line is built anew.
            line = replace(
                self, **dict(zip(names, values, strict=True)), wear_rate=np.exp(log_rate)
            )
            seen = np.multiply(line.failures_per_year, line.repair_hours) / HOURS_A_YEAR
            shares = line.time_shares(line.current_interval_days, calendar=calendar)
            return np.log(_share(shares, self._states.failed) / seen)

        values = np.broadcast_arrays(*(np.asarray(getattr(self, n), dtype=float) for n in names))
        # With no inspections, the stages at this rate would give the failures; it takes more.
        stages = len(self._states.working)
        least = np.log(stages * values[names.index("failures_per_year")] / HOURS_A_YEAR)
        bracket = bracket_root(excess, least, least + 1, args=values, maxiter=5).bracket
        root = find_root(excess, bracket, args=values, tolerances={"xatol": 1e-13})
        if not np.all(root.success):
            raise ValueError("no wear rate fits: failures_per_year × repair_hours fills the year")
        return replace(self, wear_rate=np.exp(root.x))

    def chain(self, interval_days: ArrayLike) -> Chain:
        """The chain of figure 2.5, with its states 1 to 16. An infinite interval means none."""
        if self.wear_rate is None:
            raise ValueError("the line has no wear_rate: give one, or call calibrated() first")
        p = np.asarray(self.outage_share, dtype=float)
        inspect, finish = per_hour(interval_days), np.divide(1, self.inspection_hours)
        at = self._states
        # Grouped by kind of transition, so that the states first appear in numerical order.
        rates: dict[tuple[Any, Any], ArrayLike] = {(s, s + 1): self.wear_rate for s in at.working}
        rates |= dict.fromkeys(zip(at.working, at.inspection, strict=True), inspect)
        missed, live, waiting = p * finish, (1 - p) ** 2 * finish, p * (1 - p) * finish
        for k, state in enumerate(at.inspection):
            rates[state, at.working[k]] = missed
            rates[state, at.live_work[k]] = live
            rates[state, at.waiting[k]] = waiting
        for sources, targets, hours in [
            (at.waiting, at.planned_outage, self.waiting_hours),
            (at.live_work, repeat(1), self.live_work_hours),
            (at.planned_outage, repeat(1), self.planned_outage_hours),
            (at.failed, repeat(1), self.repair_hours),
        ]:
            rates |= dict.fromkeys(zip(sources, targets, strict=False), np.divide(1, hours))
        return Chain(rates)

    def time_shares(self, interval_days: ArrayLike, *, calendar: bool = False) -> Array:
        """The long-run share of time in each of the states 1 to 16, along the last axis."""
        if not calendar:
            return self.chain(interval_days).steady_state()
        never = per_hour(interval_days) == 0
        hours = 24 * np.where(never, 1, floats("interval_days", interval_days))
        inspect = dict(zip(self._states.working, self._states.inspection, strict=True))
        shares = self.chain(np.inf).periodic(hours, inspect)
        if never.any():
            return np.where(never[..., None], self.time_shares(interval_days), shares)
        return shares

    def yearly_counts(self, interval_days: ArrayLike, *, calendar: bool = False) -> YearlyCounts:
        """The events of a year: the hours spent in each kind, over its mean duration."""
        hours = HOURS_A_YEAR * self.time_shares(interval_days, calendar=calendar)
        at = self._states
        return YearlyCounts(
            failures=np.divide(_share(hours, at.failed), self.repair_hours),
            inspections=np.divide(_share(hours, at.inspection), self.inspection_hours),
            live_jobs=np.divide(_share(hours, at.live_work), self.live_work_hours),
            planned_outages=np.divide(_share(hours, at.planned_outage), self.planned_outage_hours),
        )

    def unavailability(self, interval_days: ArrayLike, *, calendar: bool = False) -> Array:
        """The share of time out of service, failed or planned (eq. 2.34)."""
        shares = self.time_shares(interval_days, calendar=calendar)
        return _share(shares, self._states.failed) + _share(shares, self._states.planned_outage)

    def monthly_penalty(
        self, interval_days: ArrayLike, rule: Rule = LINE_RULE, *, calendar: bool = False
    ) -> Penalty:
        """The expected PV of a month (eq. 3.19), in its planned and forced parts."""
        shares = self.time_shares(interval_days, calendar=calendar)
        planned = _share(shares, self._states.planned_outage)
        failed = _share(shares, self._states.failed)
        return expected_penalty(self.base_payment, planned, failed, self.repair_hours, rule)


@dataclass(frozen=True)
class StagedLine(Line):
    """A line with any number of stages of wear. Its states are not numbered as in figure 2.5."""

    stages: int = 3

    __eq__ = equal_fields

    @property
    def _states(self) -> _States:
        return _States(self.stages)
