"""The scheme that fits one group's counts, its uncertainty, and the results of each interval."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import bdtr, gammaincinv

from cadencia._arrays import Array
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.groups import ItemGroup
from cadencia.advice._protection.hidden_rates import (
    finding_probability,
    fit_scheme,
    latin_hypercube,
    poisson_mean_draws,
    with_findings,
)
from cadencia.advice._protection.wording import remarks
from cadencia.decision import Optimum, best_interval
from cadencia.models.scheme import Prices, Scheme

STEP = 1.001  # A slightly longer interval, for a finite difference at today's.
POINTS_PER_DECADE = 8  # These costs are smooth, so a coarse grid brackets their minimum.
SIGNIFICANCE = 0.001  # the significance level for tests that find too few failures


@dataclass(frozen=True, eq=False, repr=False)
class GroupFit:
    """What one group's records imply. Intervals are in months of 720 hours."""

    group: ItemGroup

    @property
    def obstacle(self) -> str | None:
        """A sentence that says why the records give no estimate, or None if they give one."""
        group = self.group
        if group.today is None:
            name = group.terms.named("current_months")
            return remarks.NO_TESTS.said(name=name)
        if group.totals.trips <= group.failures:
            return remarks.NO_CLEARED_FAULT.said()
        if group.found >= group.terms.channels * group.totals.tests > 0:
            return remarks.EVERY_TEST_FAILED.said()
        return None

    @cached_property
    def scheme(self) -> Scheme:
        """The estimate: the scheme that reproduces the group's counts at today's interval.

        Its ``faults_per_year`` counts only the faults that need the failed part. Without
        ``found_at_tests``, that is all of them.
        """
        return self._fit(lambda count: count)

    @cached_property
    def plausible(self) -> Scheme:
        """A batch of 400 equally likely schemes that could have given the group's counts."""
        rng = np.random.default_rng([self.group.terms.seed, 0])
        return self._fit(lambda count: poisson_mean_draws(count, rng))

    @property
    def tried_share(self) -> float | None:
        """The share of faults that need the failed part, or None if tests found no failure."""
        group = self.group
        if not group.found:
            return None
        return min(float(np.divide(self.scheme.faults_per_year, group.faults_per_year)), 1)

    @cached_property
    def too_few_found(self) -> bool:
        """Whether tests found less than half of the failures that the refusals imply.

        The difference must also be significant at 0.1%, by the conditional binomial test for two
        Poisson counts.
        """
        group = self.group
        expected = float(self._recorded_tests * finding_probability(self.scheme, self._today_hours))
        if group.found >= expected / 2:
            return False
        refusals = int(group.totals.refusals)
        return bool(
            bdtr(group.found, group.found + refusals, expected / (expected + refusals))
            < SIGNIFICANCE
        )

    @cached_property
    def best(self) -> Optimum:
        """The interval of minimum mean cost over the plausible schemes, in months.

        It ignores the target and any wear, so it is not the advice.
        """
        return self._minimise(lambda months: self.plausible_costs(months[..., None]).mean(axis=-1))

    @cached_property
    def likely(self) -> Array:
        """The lower and upper limits of the cheapest interval, in months."""
        return self.group.terms.limits(self._minimise(self.plausible_costs).interval)

    @property
    def implied_growth(self) -> float:
        """The factor by which doubling today's interval multiplies failures, with no wear.

        It is NaN if no failure was recorded.
        """
        now, later = (
            self._false_trips(self.scheme, hours) + self.scheme.missed_trips(hours)
            for hours in (self._today_hours, 2 * self._today_hours)
        )
        return float(later / now) if now else np.nan

    @cached_property
    def break_even_refusal(self) -> tuple[float, float, float]:
        """The price of a refusal at which today's interval is the cheapest.

        The three values are the estimate, the lower limit and the upper limit, in the unit of
        :meth:`cost`.
        """
        today, share = self._today_hours, self.group.terms.preventable

        def lowest(scheme: Scheme, prices: Prices) -> Array:
            preventable = replace(prices, false_trip=np.multiply(share, prices.false_trip))
            return scheme.break_even_refusal(today, STEP * today, preventable)[0]

        estimate = lowest(self.scheme, self.group.prices())
        draws = lowest(self.plausible, self._plausible_prices)
        low, high = self.group.terms.limits(draws)
        return float(estimate), low, high if self.group.totals.refusals else np.inf

    @property
    def prevented_by_a_test(self) -> tuple[float, float]:
        """The false trips and the refusals that one more test prevents, near today's interval."""
        hours = self._today_hours * np.array([1, STEP])
        tests = -np.diff(HOURS_A_YEAR / hours)[0]
        false_trips, refusals = (
            self._false_trips(self.scheme, hours),
            self.scheme.missed_trips(hours),
        )
        return np.diff(false_trips)[0] / tests, np.diff(refusals)[0] / tests

    def plausible_costs(self, months: ArrayLike) -> Array:
        """Compute one item's monthly cost under each of the plausible schemes.

        Parameters
        ----------
        months
            The test interval, in months. An array needs a last axis of length 1.

        Returns
        -------
        ndarray
            The costs in the unit of :meth:`cost`, with the schemes along the last axis.
        """
        return self._monthly_cost(self.plausible, months, self._plausible_prices)

    def cost(self, months: ArrayLike) -> Array:
        """Compute one item's monthly cost of tests and failures, at the estimate.

        Parameters
        ----------
        months
            The test interval, in months. It may be an array.

        Returns
        -------
        ndarray
            The cost in reais, or in base payments if no amount was given.
        """
        return self._monthly_cost(self.scheme, months, self.group.prices())

    def at_prices(
        self,
        *,
        crew: ArrayLike | None = None,
        outage: ArrayLike | None = None,
        false_trip: ArrayLike | None = None,
        refusal: ArrayLike | None = None,
    ) -> Optimum:
        """Find the cheapest interval at the estimate, with some of the prices changed.

        Parameters
        ----------
        crew, outage, false_trip, refusal
            The fields of :class:`~cadencia.models.scheme.Prices`, in the unit of :meth:`cost`.
            None keeps the group's own price.

        Returns
        -------
        Optimum
            The interval in months, and its monthly cost. The target is ignored.
        """
        given = {"crew": crew, "outage": outage, "false_trip": false_trip, "refusal": refusal}
        changes = {name: price for name, price in given.items() if price is not None}
        prices = replace(self.group.prices(), **changes)
        return self._minimise(lambda months: self._monthly_cost(self.scheme, months, prices))

    def longest_meeting(self, target: float, *, surely: bool = False) -> float | None:
        """Find the longest allowed interval that meets a target.

        Parameters
        ----------
        target
            The largest share of time that an item may be unprotected.
        surely
            If true, the upper limit of that share must meet the target, and not only its estimate.

        Returns
        -------
        float or None
            The interval in months, or None if even the shortest does not meet the target.
        """
        terms = self.group.terms

        def excess(months: float) -> float:
            hours = HOURS_A_MONTH * months
            if surely:
                return float(terms.limits(self.plausible.unprotected(hours))[1]) - target
            return float(self.scheme.unprotected(hours)) - target

        if excess(terms.min_months) > 0:
            return None
        if excess(terms.max_months) <= 0:
            return terms.max_months
        return brentq(excess, terms.min_months, terms.max_months)

    def rates(self) -> pd.DataFrame:
        """Tabulate one channel's rates of hidden failures.

        Returns
        -------
        DataFrame
            A row for "unable to trip" and one for "prone to trip falsely". ``seen`` is the recorded
            count. ``estimate``, ``lower`` and ``upper`` are rates per year.
        """
        rows = {}
        totals = self.group.totals
        for kind, name, seen in [
            ("unable to trip", "failures_per_year", int(totals.refusals) + self.group.found),
            ("prone to trip falsely", "false_trips_per_year", int(totals.false_trips)),
        ]:
            low, high = self.group.terms.limits(getattr(self.plausible, name))
            rows[kind] = [seen, getattr(self.scheme, name), low if seen else 0.0, high]
        return pd.DataFrame.from_dict(rows, "index", columns=["seen", "estimate", "lower", "upper"])

    def outcomes(self, months: Mapping[str, float]) -> pd.DataFrame:
        """Tabulate the results of several intervals for one item, at the estimate.

        Parameters
        ----------
        months
            Intervals in months, by name, as in ``{"today": 36, "shorter": 24}``.

        Returns
        -------
        DataFrame
            A row for each name, with its ``months`` and its monthly ``cost``. The other columns are
            hours per year: unprotected, with its upper limit; prone to trip falsely; and in repair.
        """
        intervals = np.array([*months.values()])
        scheme, hours = self.scheme, HOURS_A_MONTH * intervals
        false_trips, refusals = self._false_trips(scheme, hours), scheme.missed_trips(hours)
        upper = self.group.terms.limits(self.plausible.unprotected(hours[:, None]))[1]
        channels = self.group.terms.channels
        found = {
            "months": intervals,
            "unprotected": HOURS_A_YEAR * scheme.unprotected(hours),
            "unprotected, upper limit": HOURS_A_YEAR * upper,
            "prone to trip falsely": np.multiply(
                false_trips / channels, scheme.false_trip_delay_hours
            ),
            "in repair": (false_trips + refusals) * self.group.repair_hours,
            "cost": self.cost(intervals),
        }
        return pd.DataFrame(found, list(months))

    @property
    def _today_hours(self) -> float:
        if self.obstacle or self.group.today is None:
            raise ValueError(f"the records of {self.group.name} give no estimate. {self.obstacle}")
        return HOURS_A_MONTH * self.group.today

    @property
    def _recorded_tests(self) -> float:
        """The tests of single channels that ``found_at_tests`` covers, at today's interval."""
        return self.group.terms.channels * self.group.found_years * HOURS_A_YEAR / self._today_hours

    @cached_property
    def _plausible_prices(self) -> Prices:
        rng, totals = np.random.default_rng([self.group.terms.seed, 1]), self.group.totals
        # The mean of n exponential durations is uncertain by a gamma factor of shape n. A mean
        # taken from outside the group stays fixed.
        jobs = totals.tests, totals.repairs
        return self.group.prices(
            *(gammaincinv(n, latin_hypercube(rng)) / n if n else 1 for n in jobs)
        )

    def _fit(self, mean_of: Callable[[float], Array | float]) -> Scheme:
        """The scheme, or the batch of them, if each count has this mean."""
        group, terms, hours = self.group, self.group.terms, self._today_hours
        totals = group.totals
        counts = totals.false_trips, totals.refusals, totals.trips - group.failures
        false_trips, refusals, cleared = (mean_of(count) / group.item_years for count in counts)
        scheme = fit_scheme(
            false_trips, refusals, cleared, hours, terms.channels, terms.common_share
        )
        if not group.found_years:
            return scheme
        return with_findings(scheme, mean_of(group.found) / self._recorded_tests, hours)

    def _false_trips(self, scheme: Scheme, hours: ArrayLike) -> Array:
        """False trips a year. Those that no test can prevent stay as they are today."""
        share = self.group.terms.preventable
        if share == 1:
            return scheme.false_trips(hours)
        return share * scheme.false_trips(hours) + (1 - share) * scheme.false_trips(
            self._today_hours
        )

    def _monthly_cost(self, scheme: Scheme, months: ArrayLike, prices: Prices) -> Array:
        hours = np.multiply(HOURS_A_MONTH, months)
        false_trips = np.multiply(prices.false_trip, self._false_trips(scheme, hours))
        yearly = scheme.cost(hours, replace(prices, false_trip=0)) + false_trips
        return yearly * HOURS_A_MONTH / HOURS_A_YEAR

    def _minimise(self, cost: Callable[[Array], Array]) -> Optimum:
        bounds = self.group.terms.min_months, self.group.terms.max_months
        return best_interval(cost, *bounds, points_per_decade=POINTS_PER_DECADE)
