"""The interval to advise: within the target, never longer than today's, and shorter if it pays."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.special import exprel

from cadencia._arrays import Array
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.hidden_rates import tried_by
from cadencia.advice._protection.trial import SampleTrial, longer_step, trial_of

LEAST_SAVING = 0.02  # A routine is not changed for less than this share of its cost.
FEW_TRY = 0.2  # A cautious share of faults that try the failed part, where it is unknown.
NODE_RATIO = 1.5  # Schemes are solved at intervals this far apart, and interpolated between.


class Stakes(NamedTuple):
    """One item's price of each event, and what tests can do about the failures."""

    test: float
    false_trip: float
    refusal: float
    #: The share of today's false trips that tests can prevent.
    preventable: float
    #: The share of today's refusals that come from failures that a test left behind.
    left_by_tests: float = 0


@dataclass(frozen=True, eq=False)
class IntervalChoice:
    """The decision for a group that has an estimate, and the prices at which it would change.

    Costs are averaged over the plausible schemes, so that few counts neither hide a saving nor
    invent one. Intervals are in months.
    """

    fit: GroupFit
    today: float

    @cached_property
    def interval(self) -> float:
        """The advice."""
        return self.interval_at(self.firm_stakes)

    @cached_property
    def ceiling(self) -> float:
        """The longest interval that today's practice, the user's limit and the target allow."""
        return min(self.today, self.fit.group.terms.max_months, self.target_months or np.inf)

    @property
    def shortened_for_cost(self) -> bool:
        """Whether the advice is shorter than the ceiling, because that is cheaper."""
        return self.interval < self.ceiling

    @cached_property
    def target_months(self) -> float | None:
        """The longest interval that meets the target at the estimate, if any does."""
        terms = self.fit.group.terms
        if terms.target is None:
            return None
        if within_target(self._unprotected(self.today), terms.target):
            return max(self.fit.longest_meeting(terms.target) or 0, self.today)
        longest = self.fit.longest_meeting(terms.target)
        return None if longest is None else max(round_down(longest), terms.min_months)

    @property
    def target_unmet(self) -> bool:
        """Whether there is a target that no interval in range meets."""
        return self.fit.group.terms.target is not None and self.target_months is None

    @property
    def meets_target(self) -> bool | None:
        """None with no target, or if the records cannot show it, as when the estimate is 0."""
        target = self.fit.group.terms.target
        if target is None:
            return None
        if self.target_unmet:
            return False
        if self.seen_hidden:
            return None if self.fit.too_few_found and self.interval < self.today else True
        return (
            True if (self.fit.longest_meeting(target, surely=True) or 0) >= self.interval else None
        )

    @property
    def seen_hidden(self) -> bool:
        """Whether a refusal or a test has shown the protection unable to trip."""
        return bool(self.fit.group.totals.refusals or self.fit.group.found)

    @cached_property
    def stakes(self) -> Stakes:
        """The user's prices, with defaults for the rest."""
        terms, prices = self.fit.group.terms, self.fit.group.prices()
        return Stakes(
            test=terms.channels * float(prices.test),
            false_trip=np.asarray(prices.false_trip).item(),
            refusal=np.asarray(prices.refusal).item(),
            preventable=terms.preventable,
        )

    @cached_property
    def firm_stakes(self) -> Stakes:
        """Those that may shorten an interval.

        A false trip with no price of its own may not: the line may be back long before the relay
        is repaired, so its default is no floor.
        """
        stakes = self.of_failures_seen(self.stakes)
        priced = self.fit.group.terms.false_trip_cost is not None
        return stakes if priced else stakes._replace(false_trip=0)

    def of_failures_seen(self, stakes: Stakes) -> Stakes:
        """A kind of failure that was never seen calls for no more tests, at any price."""
        return stakes._replace(
            false_trip=stakes.false_trip if self.fit.group.totals.false_trips else 0,
            refusal=stakes.refusal if self.seen_hidden else 0,
        )

    @cached_property
    def trial(self) -> SampleTrial | None:
        """The next longer interval to try on a sample, where a longer one looks cheaper."""
        terms = self.fit.group.terms
        if self.interval != self.today or self.target_unmet or self.fit.too_few_found:
            return None
        longest = terms.max_months
        if terms.target is not None:
            surely = not self.seen_hidden  # An estimate of 0 would meet any target.
            longest = self.fit.longest_meeting(terms.target, surely=surely) or 0
        months = longer_step(self.today, self._cheapest(self.stakes, max(longest, self.today)))
        if months is None or not self._pays(months, self.stakes):
            return None
        return trial_of(self.fit, months)

    def price_to_shorten(self, event: str) -> float | None:
        """The price of a "refusal" or a "false_trip" above which a shorter interval would pay."""
        seen = self.seen_hidden if event == "refusal" else self.fit.group.totals.false_trips
        if not seen or not self.stakes.test or self.fit.too_few_found:
            return None
        free, priced = (self._gains(self.firm_stakes._replace(**{event: x})) for x in (0, 1))
        helps = priced > free
        ties = -free[helps] / (priced - free)[helps]
        return max(float(ties.min()), 0) if helps.any() else None

    @property
    def test_price_to_shorten(self) -> float | None:
        """The price of a test below which a shorter interval would pay."""
        free, priced = (self._gains(self.firm_stakes._replace(test=x)) for x in (0, 1))
        pays = (free > 0) & (priced < free)
        if self.fit.too_few_found or not pays.any():
            return None
        return float(np.max(free[pays] / (free - priced)[pays]))

    def undone_at(self, stake: str) -> float:
        """The value of one of the `Stakes` at which the advice costs as much as the ceiling."""
        at_0, at_1 = (
            np.mean(self._savings(self.firm_stakes._replace(**{stake: x}))) for x in (0, 1)
        )
        return float(at_0 / (at_0 - at_1)) if at_0 != at_1 else -np.inf

    @property
    def probability_of_saving(self) -> float:
        """The share of the plausible schemes under which the advice beats the ceiling."""
        return float(np.mean(self._savings(self.firm_stakes) > 0))

    def cost_of_keeping(self, refusal_price: float) -> float:
        """The upper limit of the share by which the advice costs more than a shorter interval.

        Without ``found_at_tests``, it takes only the share `FEW_TRY` of faults to try the failure.
        """
        group, costs = self.fit.group, self._costs(self.stakes._replace(refusal=refusal_price))
        if not group.found_years:
            cautious = tried_by(self.fit.plausible, FEW_TRY, HOURS_A_MONTH * self.today)
            more = self._monthly(cautious.missed_trips) - self._events[1]
            costs = costs + refusal_price * more
        costs = costs[self._months <= self.interval]
        return float(group.terms.limits(costs[-1] / costs.min(axis=0) - 1)[1])

    def interval_at(self, stakes: Stakes) -> float:
        """The advice, if these were the firm stakes."""
        if not stakes.test or self.fit.too_few_found:
            return self.ceiling
        cheapest = self._cheapest(stakes, self.ceiling)
        changes_anyway = self.ceiling < self.today
        return cheapest if changes_anyway or self._pays(cheapest, stakes) else self.today

    def _unprotected(self, months: float) -> float:
        return float(self.fit.scheme.unprotected(HOURS_A_MONTH * months))

    def _cheapest(self, stakes: Stakes, longest: float) -> float:
        months = self._months[self._months <= longest]
        costs = self._costs(stakes).mean(axis=1)[: len(months)]
        return float(months[::-1][costs[::-1].argmin()])  # Of equals, the longest.

    def _pays(self, months: float, stakes: Stakes) -> bool:
        costs = self._costs(stakes).mean(axis=1)
        then, now = np.interp([months, self.today], self._months, costs)
        return bool(then < (1 - LEAST_SAVING) * now)

    def _gains(self, stakes: Stakes) -> Array:
        """What each interval shorter than the advice saves, beyond the least worth a change."""
        costs = self._costs(stakes).mean(axis=1)[self._months <= self.interval]
        return (1 - LEAST_SAVING) * costs[-1] - costs[:-1]

    def _savings(self, stakes: Stakes) -> Array:
        """What the advice saves on the ceiling, under each plausible scheme."""
        advised, ceiling = np.searchsorted(self._months, [self.interval, self.ceiling])
        costs = self._costs(stakes)
        return costs[ceiling] - costs[advised]

    def _costs(self, stakes: Stakes) -> Array:
        """A month's cost: a row for each interval, and a column for each plausible scheme."""
        false_trips, refusals = self._events
        today = np.searchsorted(self._months, self.today)
        false_trips = false_trips[today] + stakes.preventable * (false_trips - false_trips[today])
        if stakes.left_by_tests:
            # Each test leaves as many, and a fault meets one unless the next test comes first.
            years = self._months[:, None] * HOURS_A_MONTH / HOURS_A_YEAR
            met = exprel(-np.multiply(self.fit.plausible.faults_per_year, years))
            left = refusals[today] * met / met[today]
            refusals = refusals + stakes.left_by_tests * (left - refusals)
        tests = 1 / self._months[:, None]
        return stakes.test * tests + stakes.false_trip * false_trips + stakes.refusal * refusals

    @cached_property
    def _months(self) -> Array:
        """The intervals to choose from: tenths of a month, and from 10 on whole months."""
        terms = self.fit.group.terms
        steps = np.round(np.geomspace(terms.min_months, terms.max_months, 1000), 1)
        steps = np.where(steps < 10, steps, np.round(steps))
        steps = steps[(terms.min_months < steps) & (steps < terms.max_months)]
        return np.union1d(steps, [terms.min_months, terms.max_months, self.today, self.ceiling])

    @cached_property
    def _events(self) -> tuple[Array, Array]:
        """A month's false trips and refusals, laid out as the costs are."""
        schemes = self.fit.plausible
        return self._monthly(schemes.false_trips), self._monthly(schemes.missed_trips)

    def _monthly(self, yearly: Callable[[Array], Array]) -> Array:
        logs = np.log(self._months)
        steps = round(np.ptp(logs) / np.log(NODE_RATIO), 9)  # 24 to 36 months is exactly one.
        nodes = np.linspace(logs[0], logs[-1], 4 + int(steps))
        solved = yearly(HOURS_A_MONTH * np.exp(nodes)[:, None])
        return CubicSpline(nodes, solved)(logs) * HOURS_A_MONTH / HOURS_A_YEAR


def within_target(unprotected: Array | float, target: float) -> NDArray[np.bool]:
    """One refusal in 200 faults meets a target of 0.005, however the fit was rounded."""
    return np.less_equal(unprotected, target * (1 + 1e-8))


def shown_step(months: float) -> float:
    """The last digit to which an answer gives this interval."""
    return 1 if months >= 20 else 0.1 if months >= 1 else 0.01


def round_down(months: float) -> float:
    """To the figure that an answer shows, on the side that keeps an interval within its target."""
    step = shown_step(months)
    return round(step * float(np.floor(months / step + 1e-9)), 2)
