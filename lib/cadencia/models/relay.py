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
    """A protective relay with a self-test, and the line that it protects: a chain of ten states.

    A *fault* is a short circuit on the line, which the relay must clear. A *failure* is a defect of
    the relay itself. The self-test reveals some failures at once, and meter checks find some
    others. The rest stay hidden until a routine test or a fault. The model shows how often routine
    tests are needed. The states are those of the paper's figure 2:

    =====  ======================================  =========================================
    state  line                                    relay
    =====  ======================================  =========================================
    1      in service                              working
    2      has a fault                             clearing the fault
    3      in service                              failed, until a routine test finds it
    4      has a fault, which the backup clears    out of service
    5      in service                              under a routine test
    6      isolated and under repair               working
    7      isolated and under repair               under repair
    8      off, with more of the grid than needed  out of service
    9      in service                              under repair
    10     in service                              failed, until a meter check finds it
    =====  ======================================  =========================================

    The model has no wear and no false trips, and all times are exponential. Any field may be an
    array, and the results then have its shape. The symbols below are the paper's.

    Parameters
    ----------
    failures_per_year
        The failure rate :math:`F_p` of the relay, per year.
    self_test_coverage
        The share :math:`ST` of failures that raise an alarm at once, from 0 to 1.
    meter_coverage
        The additional share :math:`ME` of failures that meter checks find. A routine test does not
        find these. The two coverages must sum to at most 1.
    meter_interval_hours
        The mean time between meter checks, in hours. They come at random, and the relay stays in
        service.
    faults_per_year
        The fault rate :math:`F_c` of the line, per year. A fault reveals any hidden failure of the
        relay.
    common_cause_rate
        The rate :math:`F_{cc}` at which the relay and the line fail together, per hour.
    test_hours
        The mean time :math:`1/R_t` for which a routine test keeps the relay out of service, in
        hours.
    repair_hours
        The mean time :math:`1/R_r` to repair the relay, in hours.
    line_repair_hours
        The mean time :math:`1/R_c` to repair the line, in hours.
    isolation_hours
        The mean time :math:`1/S_m` to isolate the line manually after a backup trip, in hours.
    clearing_cycles
        The mean time :math:`1/S_n` for the relay to clear a fault, in cycles of the alternating
        current.
    backup_cycles
        The mean time :math:`1/S_b` for the backup protection to clear a fault, in cycles.
    hertz
        The frequency of the grid, in cycles per second.

    Attributes
    ----------
    UNPROTECTED
        The numbers of the states in which the line is in service and the relay is not.
    ABNORMAL
        The numbers of the states that follow a fault which the relay did not clear.

    References
    ----------
    Kumm, Schweitzer and Hou (1995), the relay paper, appendix A.

    Examples
    --------
    With no self-test, the paper's relay is best tested about once a month.

    >>> from dataclasses import replace
    >>> from cadencia import best_interval, datasets
    >>> from cadencia.models.relay import Relay
    >>> relay = Relay(**datasets.load("relays/relay")["value"])
    >>> plain = replace(relay, self_test_coverage=0)
    >>> best = best_interval(plain.protection_unavailability, 10, 100_000)
    >>> print(f"every {best.interval:.0f} hours")
    every 780 hours
    """

    failures_per_year: ArrayLike
    self_test_coverage: ArrayLike
    meter_coverage: ArrayLike
    meter_interval_hours: ArrayLike
    faults_per_year: ArrayLike
    common_cause_rate: ArrayLike
    test_hours: ArrayLike
    repair_hours: ArrayLike
    line_repair_hours: ArrayLike
    isolation_hours: ArrayLike
    clearing_cycles: ArrayLike
    backup_cycles: ArrayLike
    hertz: ArrayLike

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
        """Build the Markov chain of the paper's figure 2, with routine tests at random.

        Parameters
        ----------
        interval_hours
            The mean time between routine tests, in hours.

        Returns
        -------
        Chain
            The chain of states 1 to 10, with rates per hour.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.relay import Relay
        >>> relay = Relay(**datasets.load("relays/relay")["value"])
        >>> relay.chain(8760).states
        (1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
        """
        return self._chain(1 / checked("interval_hours", interval_hours, positive=True))

    def protection_unavailability(
        self, interval_hours: ArrayLike, *, calendar: bool = False
    ) -> Array:
        """Calculate the share of time that the line is in service and the relay is not.

        It is :math:`P_3 + P_5 + P_9 + P_{10}` (the paper's appendix A).

        Parameters
        ----------
        interval_hours
            The interval between routine tests, in hours.
        calendar
            False if routine tests come at random, as in the paper, so that the interval is a mean.
            True if they come exactly one interval apart.

        Returns
        -------
        Array
            The protection unavailability, from 0 to 1.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.relay import Relay
        >>> relay = Relay(**datasets.load("relays/relay")["value"])
        >>> print(f"{8760 * relay.protection_unavailability(8760):.1f} hours a year")
        6.4 hours a year
        """
        return self._share(self.UNPROTECTED, interval_hours, calendar)

    def abnormal_unavailability(
        self, interval_hours: ArrayLike, *, calendar: bool = False
    ) -> Array:
        """Calculate the share of time that is lost to faults which the relay did not clear.

        It is :math:`P_4 + P_8` (the paper's appendix A).

        Parameters
        ----------
        interval_hours
            The interval between routine tests, in hours.
        calendar
            False if routine tests come at random, as in the paper, so that the interval is a mean.
            True if they come exactly one interval apart.

        Returns
        -------
        Array
            The abnormal unavailability, from 0 to 1.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.relay import Relay
        >>> relay = Relay(**datasets.load("relays/relay")["value"])
        >>> print(f"{relay.abnormal_unavailability(8760):.1e}")
        2.3e-06
        """
        return self._share(self.ABNORMAL, interval_hours, calendar)

    def intervals_meeting(
        self, target: float, min_hours: float, max_hours: float, *, calendar: bool = False
    ) -> Span:
        """Find the range of test intervals that keep the protection unavailability on target.

        A test takes the relay out of service, so an interval can be too short as well as too long.
        The relay's fields and the arguments must be single numbers.

        Parameters
        ----------
        target
            The maximum acceptable :meth:`protection_unavailability`, as a share of time.
        min_hours, max_hours
            The shortest and the longest interval to consider, in hours.
        calendar
            False if routine tests come at random, as in the paper, so that the interval is a mean.
            True if they come exactly one interval apart.

        Returns
        -------
        Span
            The two ends of the range, in hours. Every interval between them meets the target.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.relay import Relay
        >>> relay = Relay(**datasets.load("relays/relay")["value"])
        >>> span = relay.intervals_meeting(0.0007, min_hours=100, max_hours=50_000)
        >>> print(f"from {span.shortest / 24:.0f} to {span.longest / 24:.0f} days")
        from 40 to 312 days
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
        """Calculate the self-test coverage above which routine tests only add downtime.

        The coverage is :math:`1 - ME - F_c^2 / (F_p R_t)`, with all rates per hour. The formula
        holds for tests at random or by the calendar. It assumes that the relay and the line are in
        service nearly all the time.

        Returns
        -------
        Array
            A share of the failures, from 0 to 1. It is 0 if routine tests give no benefit even with
            no self-test.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.relay import Relay
        >>> relay = Relay(**datasets.load("relays/relay")["value"])
        >>> print(f"{relay.break_even_coverage():.1%}")
        97.7%
        """
        faults = self._get("faults_per_year") / HOURS_A_YEAR
        failures = checked("failures_per_year", self.failures_per_year, positive=True)
        left_to_faults = faults**2 * self._get("test_hours") / (failures / HOURS_A_YEAR)
        return np.maximum(1 - self._get("meter_coverage") - left_to_faults, 0)

    def break_even_faults(
        self, lower: float, upper: float, *, calendar: bool = False
    ) -> float | None:
        """Find the fault rate above which the self-test alone is better than routine tests alone.

        Two relays are compared by their :meth:`protection_unavailability`. The first is this relay,
        which is never tested. The second is the same relay with no self-test, tested at its best
        interval. The relay's fields must be single numbers.

        Parameters
        ----------
        lower, upper
            The range to search, in faults per year.
        calendar
            False if routine tests come at random, as in the paper, so that the interval is a mean.
            True if they come exactly one interval apart.

        Returns
        -------
        float or None
            The fault rate per year, or None if the two curves do not cross within the range.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.relay import Relay
        >>> relay = Relay(**datasets.load("relays/relay")["value"])
        >>> print(f"{relay.break_even_faults(0.1, 10):.1f} faults a year")
        1.4 faults a year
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
