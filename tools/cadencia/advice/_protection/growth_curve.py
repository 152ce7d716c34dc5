"""The protection thesis's chapter 5 on a group of a worksheet, for a growth that is assumed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from cadencia._arrays import Array, checked
from cadencia._units import HOURS_A_MONTH
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.groups import ItemGroup
from cadencia.advice._protection.wording import remarks
from cadencia.decision import Choice, Optimum, TradeOff, best_interval
from cadencia.models.protection import Protection
from cadencia.models.scheme import Prices

DRAWS = 2000


@dataclass(frozen=True, eq=False)
class GrowthCurve:
    """A group's costs, if its failures are multiplied by `growth` for each added interval."""

    group: ItemGroup
    growth: float

    def __post_init__(self) -> None:
        if (growth := float(checked("growth", self.growth))) < 1:
            raise ValueError(f"growth must be 1 or more, but is {growth:g}")
        object.__setattr__(self, "growth", growth)

    @property
    def obstacle(self) -> str | None:
        """A sentence that says why there is no answer, or None if there is one."""
        if self.group.today is None:
            return GroupFit(self.group).obstacle
        if len(self.months) < 2:
            return remarks.NO_TIME_LEFT.said()
        return None

    @cached_property
    def model(self) -> Protection:
        """The thesis's three-state model. With no failures, it uses their upper limit."""
        group, totals = self.group, self.group.totals
        if group.today is None:
            raise ValueError(self.obstacle)
        most = gammaincinv(1, (1 + group.terms.confidence) / 2)
        counts = np.array([totals.false_trips if group.failures else most, totals.refusals])
        false_trips, refusals = HOURS_A_MONTH * counts / totals.observed_hours
        hours = group.test_hours, group.repair_hours
        return Protection(*hours, false_trips, refusals, group.today, self.growth, self.growth)

    @cached_property
    def months(self) -> Array:
        """The whole months allowed, except those at which tests or repairs take half the time."""
        terms, today = self.group.terms, np.asarray(self.model.current_interval_months)
        months = np.arange(np.ceil(terms.min_months), np.floor(terms.max_months) + 1)
        room = (months / today - 1) * np.log(self.growth) < np.log(0.5 / self.model.risk(today))
        return months[room & (self.group.test_hours < HOURS_A_MONTH / 2 * months)]

    @cached_property
    def best(self) -> Optimum:
        """The interval of minimum expected cost, in months. It ignores the target."""
        return best_interval(self.cost, self.months[0], self.months[-1])

    @cached_property
    def likely(self) -> Array:
        """The lower and upper limits of that interval, by Monte Carlo, with the growth fixed."""
        group, rng = self.group, np.random.default_rng(self.group.terms.seed)
        counts = group.totals.tests, group.totals.repairs, group.failures
        test, repair, failures = (rng.gamma(n, 1 / n, DRAWS) if n else 1 for n in counts)
        prices = group.prices(test, repair)

        def cost(months: Array) -> Array:
            tests, outages = self._parts(months, prices)
            return tests + failures * outages

        best = best_interval(cost, self.months[0], self.months[-1])
        tail = (1 - group.terms.confidence) / 2
        return np.quantile(best.interval, [tail, 1 - tail])

    @property
    def turning_growth(self) -> float:
        """The growth above which a shorter interval than today's is cheaper, up to 1,000."""
        tests, failures = self._parts(self.model.current_interval_months, self.group.prices())
        # The cost is flat at today's interval when ln g is the ratio of its two parts.
        return float(np.exp(min(tests / failures if failures else np.inf, np.log(1000))))

    @property
    def turning_prices(self) -> float:
        """The factor on the failures' prices at which today's interval is the cheapest."""
        tests, failures = self._parts(self.model.current_interval_months, self.group.prices())
        slope = failures * np.log(self.growth)
        return float(tests / slope) if slope else np.inf

    def growth_undoing(self, months: float) -> float:
        """Find the growth at which a longer interval costs as much as today's.

        Parameters
        ----------
        months
            The longer interval, in months.

        Returns
        -------
        float
            The break-even growth, up to 1,000.
        """
        today = np.asarray(self.model.current_interval_months)
        tests, failures = self._parts(today, self.group.prices())
        allowed = 1 + tests * (1 - today / months) / failures if failures else np.inf
        return float(np.exp(min(np.log(allowed) / (months / today - 1), np.log(1000))))

    def cost(self, months: ArrayLike) -> Array:
        """Compute one item's expected monthly cost of tests and failures.

        Parameters
        ----------
        months
            The test interval, in months. It may be an array.

        Returns
        -------
        ndarray
            The cost in reais, or in base payments if no amount was given.
        """
        prices = self.group.prices()
        false_trips = np.multiply(prices.false_trip, self.model.false_trips_per_month)
        return (
            np.add(*self._parts(months, prices)) + (1 - self.group.terms.preventable) * false_trips
        )

    def unprotected(self, months: ArrayLike) -> Array:
        """Compute the share of time unable to trip, as the share of faults that are refused.

        Parameters
        ----------
        months
            The test interval, in months. It may be an array.

        Returns
        -------
        ndarray
            The share, or NaN if no refusal was recorded.
        """
        totals = self.group.totals
        faults = HOURS_A_MONTH * (totals.trips - totals.false_trips) / totals.observed_hours
        refusals = self.model.frequencies_per_month(months)[1]
        return np.minimum(refusals / (faults if faults > 0 and totals.refusals else np.nan), 1)

    def criteria(self, optimism: float) -> dict[str, Choice | Optimum]:
        """Choose an interval by each decision criterion of the thesis.

        Parameters
        ----------
        optimism
            Hurwicz's coefficient of optimism, from 0 to 1.

        Returns
        -------
        dict
            The choice of each criterion, by its name. Minimax, Hurwicz, maximax and the
            substitution rate are included only if tests have a PV that can stay within its limit.
        """
        months, model, terms = self.months, self.model, self.group.terms
        picks: dict[str, Choice | Optimum] = {
            "least expected cost": self.best,
            "most available": best_interval(
                lambda t: model.risk(t) + terms.outage_share * self._in_test(t), *months[[0, -1]]
            ),
        }
        planned = terms.outage_share * terms.rule.planned * self._in_test(months)
        if not 0 < planned.min() <= terms.rule.limit:
            return picks
        options = TradeOff(months, model.risk(months), planned, cost_limit=terms.rule.limit)
        picks |= {"minimax": options.minimax(), "Hurwicz": options.hurwicz(optimism)}
        return picks | {"maximax": options.maximax(), "substitution rate": options.balance()}

    def _in_test(self, months: Array) -> Array:
        return self.group.test_hours / HOURS_A_MONTH / months

    def _parts(self, months: ArrayLike, prices: Prices) -> tuple[Array, Array]:
        """A month's cost of tests, and of the failures that they can prevent."""
        false_trips, refusals = self.model.frequencies_per_month(months)
        false_trips = self.group.terms.preventable * false_trips
        failures = np.multiply(prices.false_trip, false_trips) + np.multiply(
            prices.refusal, refusals
        )
        return self.group.terms.channels * prices.test / np.asarray(months), failures
