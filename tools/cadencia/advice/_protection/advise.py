"""A test interval for each group of a worksheet, from the hidden failures that its counts imply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gammaincinv

from cadencia import datasets
from cadencia._arrays import Array
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.assumed_growth import AssumedGrowth
from cadencia.advice._protection.estimates import label_names
from cadencia.advice._protection.groups import Group, Terms, groups_of
from cadencia.advice._protection.hidden_rates import chances, fit_scheme, plausible_means
from cadencia.advice._protection.sentences import NO_TESTS, advice_sentences
from cadencia.decision import Optimum, best_interval
from cadencia.models.scheme import Prices, Scheme
from cadencia.records import Worksheet

STEP = 1.001  # A slightly longer interval, to find what the last test buys.
POINTS_PER_DECADE = 8  # These costs are smooth, so a coarse grid finds their valley.


def advise_protection(
    worksheet: Worksheet, *, by: str | Sequence[str] | None = None, **terms: Any
) -> dict[str, "ProtectionAdvice"]:
    """Advice on the test interval of each group of a worksheet, those with most failures first.

    :param by: the label or labels to group by. None takes all items together.
    :param current_months: today's interval. By default it is inferred from the number of tests.
    :param min_months: the shortest interval to consider, by default 1.
    :param max_months: the longest, by default 120.
    :param channels: 2 for main 1 and main 2. The counts are then those of the pair as a whole.
    :param common_share: of a channel's failures, those that take both; by default an assumed 0.1.
    :param outage_share: the share of tests that need a chargeable outage, by default 1.
    :param base_payment: one item's monthly revenue. Without it, costs are shares of that.
    :param crew_cost: the crew's cost for one test of one item.
    :param false_trip_cost: all that a false trip costs. By default, the PV of its outage.
    :param refusal_cost: likewise for a refusal, of whose cost the PV is only a part.
    :param target: the largest share of time that an item may be unprotected.
    :param confidence: the probability of each range, by default 0.9.
    :param seed: the seed of the draws behind the ranges.
    :param rule: the PV's factors, by default a line's.
    """
    chesf = datasets.load("protection/strata").loc["CHESF"]
    spare_hours = {"test": chesf.test_hours, "repair": chesf.repair_hours}
    groups = groups_of(worksheet, label_names(worksheet, by), Terms(**terms), spare_hours)
    return {group.name: ProtectionAdvice(group) for group in groups}


@dataclass(frozen=True, eq=False, repr=False)
class ProtectionAdvice:
    """What one group's records say about its interval. Intervals are in months of 720 hours.

    If `obstacle` is not None there is no estimate, and asking for one raises ValueError.
    """

    group: Group
    """Its `name`, its `totals`, its interval `today`, its mean times and its `prices()`."""

    def __repr__(self) -> str:
        return f"<ProtectionAdvice for {self.group.name}>"

    def __str__(self) -> str:
        """The advice in sentences."""
        return " ".join([f"{self.group.name}:", *advice_sentences(self)])

    @property
    def obstacle(self) -> str | None:
        """Why the records give no estimate, if they give none."""
        if self.group.today is None:
            return NO_TESTS
        if self._counts[-1] <= 0:
            return (
                "They show no fault that the protection cleared, so nothing says how often it is "
                "sound. Count every forced outage in trips, or join this group to a like one."
            )
        return None

    @cached_property
    def scheme(self) -> Scheme:
        """The scheme that gives back the group's counts at today's interval."""
        return self._fit(self._counts)

    @cached_property
    def plausible(self) -> Scheme:
        """A batch of schemes that could have given those counts, each as likely as the next."""
        rng = np.random.default_rng([self.group.terms.seed, 0])
        return self._fit([plausible_means(count, rng) for count in self._counts])

    @cached_property
    def best(self) -> Optimum:
        """The interval whose cost is least on average over the plausible schemes."""
        return self._least(lambda months: self.plausible_costs(months[..., None]).mean(axis=-1))

    @cached_property
    def likely(self) -> Array:
        """The range of the cheapest interval, over the plausible schemes."""
        return self.group.terms.limits(self._least(self.plausible_costs).interval)

    @property
    def implied_growth(self) -> float:
        """The factor by which doubling today's interval multiplies failures, with no wear.

        It is NaN if no failure was recorded.
        """
        now, later = (
            self.scheme.false_trips(hours) + self.scheme.missed_trips(hours)
            for hours in (self._today_hours, 2 * self._today_hours)
        )
        return float(later / now) if now else np.nan

    @cached_property
    def break_even_refusal(self) -> tuple[float, float, float]:
        """The price of a refusal at which today's interval is the cheapest, and its range."""
        today = self._today_hours
        estimate, _ = self.scheme.break_even_refusal(today, STEP * today, self.group.prices())
        draws, _ = self.plausible.break_even_refusal(today, STEP * today, self._plausible_prices)
        low, high = self.group.terms.limits(draws)
        return float(estimate), low, high if self.group.totals.refusals else np.inf

    @property
    def prevented_by_a_test(self) -> tuple[float, float]:
        """The false trips and the refusals that one more test prevents, near today's interval."""
        hours = self._today_hours * np.array([1, STEP])
        tests = -np.diff(HOURS_A_YEAR / hours)[0]
        false_trips, refusals = self.scheme.false_trips(hours), self.scheme.missed_trips(hours)
        return np.diff(false_trips)[0] / tests, np.diff(refusals)[0] / tests

    def plausible_costs(self, months: ArrayLike) -> Array:
        """A month's cost under each plausible scheme, along the last axis."""
        return _monthly_cost(self.plausible, months, self._plausible_prices)

    def cost(self, months: ArrayLike) -> Array:
        """A month's cost at the estimate: in reais, or in base payments if none was given."""
        return _monthly_cost(self.scheme, months, self.group.prices())

    def at_prices(self, **changes: ArrayLike) -> Optimum:
        """The cheapest interval at the estimate, with other prices, such as ``refusal=1e7``."""
        prices = replace(self.group.prices(), **changes)
        return self._least(lambda months: _monthly_cost(self.scheme, months, prices))

    def longest_meeting(self, target: float, *, surely: bool = False) -> float | None:
        """The longest interval in range that meets `target`; `surely`, at the upper limit."""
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
        """One channel's hidden failures a year, of each kind, with their ranges."""
        rows = {}
        for kind, name, count in [
            ("unable to trip", "failures_per_year", "refusals"),
            ("prone to trip falsely", "false_trips_per_year", "false_trips"),
        ]:
            low, high = self.group.terms.limits(getattr(self.plausible, name))
            seen = int(self.group.totals[count])
            rows[kind] = [seen, getattr(self.scheme, name), low if seen else 0.0, high]
        return pd.DataFrame.from_dict(rows, "index", columns=["seen", "estimate", "lower", "upper"])

    def outcomes(self, months: Mapping[str, float]) -> pd.DataFrame:
        """What each named interval brings, at the estimate. Times are in hours a year."""
        intervals = np.array([*months.values()])
        scheme, hours = self.scheme, HOURS_A_MONTH * intervals
        false_trips, refusals = scheme.false_trips(hours), scheme.missed_trips(hours)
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

    def assuming(self, growth: float) -> AssumedGrowth:
        """The thesis's method instead, if doubling today's interval multiplies failures so."""
        return AssumedGrowth(self.group, growth)

    @property
    def _counts(self) -> list[float]:
        """False trips, refusals and faults that were cleared."""
        totals = self.group.totals
        return [totals.false_trips, totals.refusals, totals.trips - self.group.failures]

    @property
    def _today_hours(self) -> float:
        if self.obstacle or self.group.today is None:
            raise ValueError(f"the records of {self.group.name} give no estimate. {self.obstacle}")
        return HOURS_A_MONTH * self.group.today

    @cached_property
    def _plausible_prices(self) -> Prices:
        rng, totals = np.random.default_rng([self.group.terms.seed, 1]), self.group.totals
        # n jobs fix a mean to within a gamma factor of shape n. A borrowed mean stays fixed.
        jobs = totals.tests, totals.repairs
        return self.group.prices(*(gammaincinv(n, chances(rng)) / n if n else 1 for n in jobs))

    def _fit(self, counts: Sequence[Any]) -> Scheme:
        terms, hours = self.group.terms, self._today_hours
        false_trips, refusals, cleared = (count / self.group.item_years for count in counts)
        return fit_scheme(false_trips, refusals, cleared, hours, terms.channels, terms.common_share)

    def _least(self, cost: Any) -> Optimum:
        bounds = self.group.terms.min_months, self.group.terms.max_months
        return best_interval(cost, *bounds, points_per_decade=POINTS_PER_DECADE)


def _monthly_cost(scheme: Scheme, months: ArrayLike, prices: Prices) -> Array:
    return scheme.cost(np.multiply(HOURS_A_MONTH, months), prices) * HOURS_A_MONTH / HOURS_A_YEAR
