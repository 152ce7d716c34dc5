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
    """The mean number of events in a year, as :meth:`Line.yearly_counts` returns them.

    Attributes
    ----------
    failures
        Failures (forced outages) per year.
    inspections
        Inspections per year.
    live_jobs
        Maintenance jobs per year that are done with the line in service.
    planned_outages
        Maintenance jobs per year that are done with the line switched off.
    """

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
    """Warn if the two differ by over 1%, which is more than rounding a rate can explain."""
    if not np.allclose(hours_by_rate, total_hours, rtol=0.01, atol=0):
        message = (
            "live_work_rate contradicts live_jobs / total_live_work_hours, and the rate is used. "
            "Remove live_work_rate from the record to use the total"
        )
        warnings.warn(message, stacklevel=3)


@dataclass(frozen=True)
class Line:
    """A transmission line that wears, is inspected and is repaired: a chain of 16 states.

    The model shows how the interval between inspections affects the line's failures, its time out
    of service and its penalty for outages, the Parcela Variável (PV).

    The line passes through three stages of wear, and then fails. An inspection can lead to
    maintenance before that happens. Most maintenance is live-line work, done with the line in
    service. The rest waits for a planned outage. The states are numbered as in figure 2.5:

    =========================  =======  =======  =======  ===========
    state                      stage 1  stage 2  stage 3  in service?
    =========================  =======  =======  =======  ===========
    working                    1        2        3        yes
    failed, after stage 3                        4        no
    being inspected            5        6        7        yes
    live-line work             8        10       12       yes
    waiting for an outage      9        11       13       yes
    planned outage             14       15       16       no
    =========================  =======  =======  =======  ===========

    An inspection has three outcomes. With probability p, it finds nothing, and the line stays in
    its stage. With probability (1 - p)², it leads to live-line work. With probability p (1 - p), it
    leads to a wait and then a planned outage. Maintenance and repair both return the line to
    state 1, as good as new.

    Start with :meth:`from_record`, which estimates the fields from a line's totals. Then call
    :meth:`calibrated`, which finds the wear rate. Any field may be an array, and the results then
    have its shape.

    Parameters
    ----------
    repair_hours
        The mean duration of the repair after a failure, in hours.
    inspection_hours
        The mean duration of an inspection, in hours.
    waiting_hours
        The mean wait for permission to switch the line off, in hours.
    live_work_hours
        The mean duration of a live-line job, in hours.
    planned_outage_hours
        The mean duration of a planned outage, in hours.
    outage_share
        The share p of maintenance jobs that need the line switched off, from 0 to 1. The
        dissertation uses the same p as the probability that an inspection finds nothing.
    failures_per_year
        The number of failures per year that was observed at the current interval.
    current_interval_days
        The interval between inspections during that observation, in days.
    base_payment
        The line's revenue in a month, in any currency.
    wear_rate
        The rate of leaving each stage of wear, per hour. It cannot be observed directly, so it is
        None until you give it or call :meth:`calibrated`.

    Attributes
    ----------
    FAILED
        The number of the failed state, in a list.
    PLANNED_OUTAGE
        The numbers of the states of planned outage.

    Notes
    -----
    All durations are exponential, and all failures come from wear. The line neither wears nor fails
    during an inspection, a job or a wait.

    By default, inspections come at random, as in the dissertation. Then `interval_days` is the mean
    time that the line spends in states 1 to 3, from the end of one inspection to the start of the
    next. With ``calendar=True``, `interval_days` is the fixed time from one due date to the next. A
    due date is skipped if the line is not in states 1 to 3 on that date.

    References
    ----------
    The lines dissertation, section 2.2. Equation numbers in the methods are the dissertation's.

    Examples
    --------
    >>> from cadencia import datasets
    >>> from cadencia.models.line import Line
    >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
    >>> for days in (365, 180, 30):
    ...     pv = line.monthly_penalty(days).total
    ...     print(f"every {days} days: R$ {pv:,.0f} a month")
    every 365 days: R$ 40,082 a month
    every 180 days: R$ 35,039 a month
    every 30 days: R$ 14,190 a month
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
        """Estimate a line's fields from the totals of some years in service (eq. 2.35 to 2.41).

        Each mean duration is a total duration divided by a count.

        Parameters
        ----------
        record
            A dictionary or a pandas column with these names, as in the data set "lines/record":

            - ``years``: the length of the record, in years.
            - ``failures`` and ``total_repair_hours``: the number of forced outages, and their total
              duration in hours.
            - ``live_jobs`` and ``total_live_work_hours``: the same for live-line jobs.
            - ``planned_outages`` and ``total_planned_outage_hours``: the same for planned outages.
            - ``mean_inspection_hours``: the mean duration of an inspection, in hours.
            - ``mean_waiting_hours``: the mean wait for a planned outage, in hours.
            - ``interval_days``: the interval between inspections, in days.
            - ``base_payment``: the line's revenue in a month.
            - ``live_work_rate``, optional: the rate at which live-line work ends, per hour.

        Returns
        -------
        Line
            The line, with no wear rate yet. Call :meth:`calibrated` next.

        Raises
        ------
        ValueError
            If a required name is missing, or if its value is impossible.

        Warns
        -----
        UserWarning
            If ``live_work_rate`` and ``total_live_work_hours`` disagree by more than 1%.

        Notes
        -----
        If ``live_work_rate`` is given, it is used instead of ``total_live_work_hours``. The
        dissertation needs this, because the rate in its table 2.4 is 0.7% above the rate that its
        own total gives.

        A line with no planned outage never enters the states of waiting or planned outage. Its
        record may omit their durations, and those two fields then hold a placeholder of one hour.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"])
        >>> print(f"{line.failures_per_year:.0f} failures a year, of {line.repair_hours:.2f} hours")
        2 failures a year, of 0.54 hours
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
        """Find the wear rate that reproduces the observed failures (eq. 6.1 to 6.3).

        The observed share of time in failure is ``failures_per_year * repair_hours / 8760``. The
        wear rate is chosen so that state 4 has this probability at the current interval.

        Parameters
        ----------
        calendar
            True if the inspections in the record followed the calendar, and False if they came at
            random. The line does not store this choice, so give it again to later methods.

        Returns
        -------
        Line
            A copy of the line, with its `wear_rate` per hour.

        Raises
        ------
        ValueError
            If no wear rate gives so much time in failure.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
        >>> print(f"each stage lasts {1 / line.wear_rate / 24:.0f} days if nobody inspects it")
        each stage lasts 53 days if nobody inspects it
        """
        names = [field.name for field in fields(Line) if field.name != "wear_rate"]

        def excess(log_rate: Array, *values: Array) -> Array:
            # SciPy drops the members of a batch that have converged, so the line is built again.
            line = replace(
                self, **dict(zip(names, values, strict=True)), wear_rate=np.exp(log_rate)
            )
            seen = np.multiply(line.failures_per_year, line.repair_hours) / HOURS_A_YEAR
            shares = line.time_shares(line.current_interval_days, calendar=calendar)
            return np.log(_share(shares, self._states.failed) / seen)

        values = np.broadcast_arrays(*(np.asarray(getattr(self, n), dtype=float) for n in names))
        # This rate would give the failures with no inspections, so the root is above it.
        stages = len(self._states.working)
        least = np.log(stages * values[names.index("failures_per_year")] / HOURS_A_YEAR)
        bracket = bracket_root(excess, least, least + 1, args=values, maxiter=5).bracket
        root = find_root(excess, bracket, args=values, tolerances={"xatol": 1e-13})
        if not np.all(root.success):
            raise ValueError(
                "no wear rate fits: failures_per_year × repair_hours is too large a part of a year"
            )
        return replace(self, wear_rate=np.exp(root.x))

    def chain(self, interval_days: ArrayLike) -> Chain:
        """Build the Markov chain of figure 2.5, with inspections at random (eq. 2.33).

        Parameters
        ----------
        interval_days
            The interval between inspections, in days. ``inf`` means no inspections.

        Returns
        -------
        Chain
            The chain of states 1 to 16, with rates per hour.

        Raises
        ------
        ValueError
            If the line has no `wear_rate`.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
        >>> print(f"{8760 * line.chain(365).frequency(Line.FAILED):.1f} failures a year")
        2.0 failures a year
        """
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
        """Calculate the long-run share of time in each of the 16 states.

        Parameters
        ----------
        interval_days
            The interval between inspections, in days. ``inf`` means no inspections.
        calendar
            False for inspections at random, or True for inspections by the calendar. See
            :class:`Line`.

        Returns
        -------
        Array
            The shares of states 1 to 16, along the last axis. So state 1 has index 0.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
        >>> line.time_shares(365)[:3].round(2).tolist()  # the three stages of wear
        [0.37, 0.33, 0.29]
        """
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
        """Calculate the mean number of failures, inspections and jobs in a year.

        Each count is the hours of a year spent in that kind of state, divided by the mean duration
        of one stay.

        Parameters
        ----------
        interval_days
            The interval between inspections, in days. ``inf`` means no inspections.
        calendar
            False for inspections at random, or True for inspections by the calendar. See
            :class:`Line`.

        Returns
        -------
        YearlyCounts
            The failures, inspections, live-line jobs and planned outages per year.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
        >>> line.yearly_counts([365, 90]).failures.round(1).tolist()
        [2.0, 1.3]
        """
        hours = HOURS_A_YEAR * self.time_shares(interval_days, calendar=calendar)
        at = self._states
        return YearlyCounts(
            failures=np.divide(_share(hours, at.failed), self.repair_hours),
            inspections=np.divide(_share(hours, at.inspection), self.inspection_hours),
            live_jobs=np.divide(_share(hours, at.live_work), self.live_work_hours),
            planned_outages=np.divide(_share(hours, at.planned_outage), self.planned_outage_hours),
        )

    def unavailability(self, interval_days: ArrayLike, *, calendar: bool = False) -> Array:
        """Calculate the long-run share of time out of service (eq. 2.34).

        It is :math:`U = P_4 + P_{14} + P_{15} + P_{16}`: failure and planned outage together.

        Parameters
        ----------
        interval_days
            The interval between inspections, in days. ``inf`` means no inspections.
        calendar
            False for inspections at random, or True for inspections by the calendar. See
            :class:`Line`.

        Returns
        -------
        Array
            The unavailability, from 0 to 1.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
        >>> print(f"{8760 * line.unavailability(365):.1f} hours a year")
        1.2 hours a year
        """
        shares = self.time_shares(interval_days, calendar=calendar)
        return _share(shares, self._states.failed) + _share(shares, self._states.planned_outage)

    def monthly_penalty(
        self, interval_days: ArrayLike, rule: Rule = LINE_RULE, *, calendar: bool = False
    ) -> Penalty:
        """Calculate the expected PV of a month (eq. 3.19).

        See :func:`~cadencia.penalty.expected_penalty` for the formula. The dissertation prints
        lower values because of a unit error, which the errata notebook explains.

        Parameters
        ----------
        interval_days
            The interval between inspections, in days. ``inf`` means no inspections.
        rule
            The factors of the PV rule. The default is the rule for a transmission line.
        calendar
            False for inspections at random, or True for inspections by the calendar. See
            :class:`Line`.

        Returns
        -------
        Penalty
            The planned and the forced parts of the PV, in the currency of the base payment.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.line import Line
        >>> line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
        >>> pv = line.monthly_penalty(365)
        >>> print(f"planned R$ {pv.planned:,.0f}, forced R$ {pv.forced:,.0f}")
        planned R$ 273, forced R$ 39,809
        """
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
