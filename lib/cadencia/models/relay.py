"""The ten-state relay and line of Kumm, Schweitzer and Hou (1995), appendix A."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from cadencia._arrays import Array, checked
from cadencia._fields import check_fields, equal_fields
from cadencia._units import HOURS_A_YEAR
from cadencia.decision import best_interval
from cadencia.markov import Chain
from cadencia.models._targets import Span, span_meeting

__all__ = ["Relay", "Span"]

_NEVER_HOURS = 1e12  # A test interval so long that no test happens.


@dataclass(frozen=True, kw_only=True)
class Relay:
    """A relay that tests itself, and the line that it protects.

    Durations are means. Any field may be an array, and results then have its shape.
    """

    failures_per_year: ArrayLike
    """How often the relay fails, the paper's Fp."""
    self_test_coverage: ArrayLike
    """The share of failures that raise an alarm at once, ST."""
    meter_coverage: ArrayLike
    """The further share that meter checks find, ME. A routine test does not find these."""
    meter_interval_hours: ArrayLike
    """The mean time between meter checks, which come at random and cause no downtime."""
    faults_per_year: ArrayLike
    """How often the line has a fault, Fc. A fault reveals any hidden failure of the relay."""
    common_cause_rate: ArrayLike
    """Failures of relay and line together, per hour, Fcc."""
    test_hours: ArrayLike
    """How long a routine test keeps the relay out of service, 1/Rt."""
    repair_hours: ArrayLike
    """How long the relay takes to repair, 1/Rr."""
    line_repair_hours: ArrayLike
    """How long the line takes to repair, 1/Rc."""
    isolation_hours: ArrayLike
    """How long it takes to isolate the line by hand after a backup trip, 1/Sm."""
    clearing_cycles: ArrayLike
    """How long the relay takes to clear a fault, 1/Sn."""
    backup_cycles: ArrayLike
    """How long the backup protection takes, 1/Sb."""
    hertz: ArrayLike
    """The grid's frequency, which turns cycles into time."""

    UNPROTECTED: ClassVar[list[int]] = [3, 5, 9, 10]
    ABNORMAL: ClassVar[list[int]] = [4, 8]

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        rates = ["failures_per_year", "faults_per_year", "common_cause_rate"]
        check_fields(self, may_be_zero=rates, shares=["self_test_coverage", "meter_coverage"])
        covered = self._get("self_test_coverage") + self._get("meter_coverage")
        if (covered > 1 + 1e-12).any():
            raise ValueError(
                "self_test_coverage and meter_coverage are shares of the same failures, so they "
                f"must add up to at most 1, not {covered.max():.12g}"
            )

    def chain(self, interval_hours: ArrayLike) -> Chain:
        """The chain of figure 2, states 1 to 10, with routine tests at random times."""
        return self._chain(1 / checked("interval_hours", interval_hours, positive=True))

    def protection_unavailability(
        self, interval_hours: ArrayLike, *, calendar: bool = False
    ) -> Array:
        """The share of time that the line is live and the relay out of service.

        It is :math:`P_3 + P_5 + P_9 + P_{10}`. Routine tests come at random, as in the paper, or
        exactly every `interval_hours` if `calendar` is true.
        """
        return self._share(self.UNPROTECTED, interval_hours, calendar)

    def abnormal_unavailability(
        self, interval_hours: ArrayLike, *, calendar: bool = False
    ) -> Array:
        """The share of time lost to faults that the relay did not clear, :math:`P_4 + P_8`."""
        return self._share(self.ABNORMAL, interval_hours, calendar)

    def intervals_meeting(
        self, target: float, min_hours: float, max_hours: float, *, calendar: bool = False
    ) -> Span:
        """The test intervals, within bounds, whose protection unavailability is at most `target`.

        Tests are downtime too, so an interval can be too short as well as too long. Every interval
        between the two ends of the result meets the target. This takes one relay, not a batch.
        """
        limits = {"target": target, "min_hours": min_hours, "max_hours": max_hours}
        for name, value in (vars(self) | limits).items():
            if np.ndim(value):
                raise ValueError(f"{name} must be a single number, not {value!r}")
        target = float(checked("target", target, positive=True, most=1))
        lower = float(checked("min_hours", min_hours, positive=True))
        upper = float(checked("max_hours", max_hours, positive=True))
        if lower >= upper:
            raise ValueError(f"min_hours, {lower:g}, must be below max_hours, {upper:g}")
        return span_meeting(
            lambda hours: self.protection_unavailability(hours, calendar=calendar),
            target,
            lower,
            upper,
        )

    def break_even_coverage(self) -> Array:
        r"""The self-test coverage from which a routine test adds more downtime than it saves.

        It is :math:`1 - ME - F_c^2 / (F_p R_t)`, for tests at random or by the calendar. The
        formula takes the relay and the line to be in service nearly all the time.

        Returns
        -------
        Array
            A share of the failures. It is 0 if routine tests do not pay even with no self-test.
        """
        faults = self._get("faults_per_year") / HOURS_A_YEAR
        failures = checked("failures_per_year", self.failures_per_year, positive=True)
        left_to_faults = faults**2 * self._get("test_hours") / (failures / HOURS_A_YEAR)
        return np.maximum(1 - self._get("meter_coverage") - left_to_faults, 0)

    def break_even_faults(
        self, lower: float, upper: float, *, calendar: bool = False
    ) -> float | None:
        """The fault rate from which the self-test alone protects better than routine tests alone.

        This relay, never tested, is compared by its protection unavailability with the same
        relay with no self-test, tested at its best interval. This takes one relay, not a batch.

        Parameters
        ----------
        lower, upper
            The range to search, in faults a year.
        calendar
            Whether the routine tests follow a calendar.

        Returns
        -------
        float or None
            Faults a year, or None if the two curves do not cross within the range.
        """

        def advantage(faults_per_year: float) -> float:
            relay = replace(self, faults_per_year=faults_per_year)
            plain = replace(relay, self_test_coverage=0)
            tested = best_interval(
                lambda hours: plain.protection_unavailability(hours, calendar=calendar),
                self.test_hours,
                1e7,
                points_per_decade=3,
            )
            return tested.cost - float(relay.protection_unavailability(_NEVER_HOURS))

        # With no self-test the two relays are the same, and the curves meet without crossing.
        if self.self_test_coverage == 0 or advantage(lower) * advantage(upper) > 0:
            return None
        return brentq(advantage, lower, upper, rtol=1e-9)

    def _get(self, name: str) -> Array:
        return np.asarray(getattr(self, name), dtype=float)

    def _share(self, states: list[int], interval_hours: ArrayLike, calendar: bool) -> Array:
        if not calendar:
            return self.chain(interval_hours).probability(states)
        interval = checked("interval_hours", interval_hours, positive=True)
        shares = self._chain(0).periodic(interval, {1: 5, 3: 9})
        return shares[..., np.subtract(states, 1)].sum(axis=-1)

    def _chain(self, test: ArrayLike) -> Chain:
        get = self._get
        fails = get("failures_per_year") / HOURS_A_YEAR
        fault = get("faults_per_year") / HOURS_A_YEAR
        alarmed, metered = get("self_test_coverage"), get("meter_coverage")
        hidden = np.maximum(1 - alarmed - metered, 0)  # 1 - 0.8 - 0.2 rounds to below 0
        repair, line_repair = 1 / get("repair_hours"), 1 / get("line_repair_hours")
        cycles_an_hour = 3600 * get("hertz")
        # In this order the states first appear as 1 to 10.
        rates: dict[tuple[int, int], Any] = {
            (1, 2): fault,
            (1, 3): fails * hidden,
            (1, 4): get("common_cause_rate"),
            (1, 5): test,
            (2, 6): cycles_an_hour / get("clearing_cycles"),
            (6, 7): fails,
            (4, 8): cycles_an_hour / get("backup_cycles"),
            (1, 9): fails * alarmed,
            (1, 10): fails * metered,
            (3, 9): test,
            (5, 1): 1 / get("test_hours"),
            (6, 1): line_repair,
            (7, 6): repair,
            (7, 9): line_repair,
            (8, 7): 1 / get("isolation_hours"),
            (9, 1): repair,
            (10, 9): 1 / get("meter_interval_hours"),
        }
        return Chain(rates | {(state, 4): fault for state in self.UNPROTECTED})
