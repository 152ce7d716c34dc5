"""The interval to advise: within the target, never longer than today's, and shorter if it pays."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.special import exprel

from cadencia._arrays import Array
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.estimates import FEW_EVENTS
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.hidden_rates import with_demand_share
from cadencia.advice._protection.trial import SampleTrial, longer_step, trial_of

MINIMUM_SAVING = 0.02  # An interval is not changed to save less than this share of its cost.
CAUTIOUS_DEMAND_SHARE = 0.2  # of faults that need the failed part, where no record shows it
NODE_RATIO = 1.5  # Schemes are solved at intervals this far apart, and interpolated between.


class CostParameters(NamedTuple):
    """One item's price of each event, and the effect of tests on its failures."""

    test: float
    false_trip: float
    refusal: float
    #: The share of today's false trips that tests can prevent.
    preventable: float
    #: The share of today's refusals that come from failures that a test left behind.
    test_induced: float = 0


@dataclass(frozen=True, eq=False)
class IntervalChoice:
    """The decision for a group that has an estimate, and the prices at which it would change.

    The rule is minimum expected cost: costs are averaged over the plausible schemes, so that the
    uncertainty of small counts enters the decision. Intervals are in months.
    """

    fit: GroupFit
    today: float

    @cached_property
    def interval(self) -> float:
        """The advice."""
        return self.interval_at(self.conservative_parameters)

    @cached_property
    def longest_allowed(self) -> float:
        """The longest interval that today's practice, the user's limit and the target allow."""
        return min(self.today, self.fit.group.terms.max_months, self.target_months or np.inf)

    @property
    def shortened_for_cost(self) -> bool:
        """Whether the advice is shorter than the longest allowed, because that is cheaper."""
        return self.interval < self.longest_allowed

    @cached_property
    def target_months(self) -> float | None:
        """The longest interval that meets the target at the estimate, if any does."""
        terms = self.fit.group.terms
        if terms.target is None:
            return None
        if within_target(self.unprotected(self.today), terms.target):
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
    def parameters(self) -> CostParameters:
        """The user's prices, with defaults for the rest."""
        terms, prices = self.fit.group.terms, self.fit.group.prices()
        return CostParameters(
            test=terms.channels * float(prices.test),
            false_trip=np.asarray(prices.false_trip).item(),
            refusal=np.asarray(prices.refusal).item(),
            preventable=terms.preventable,
        )

    @cached_property
    def conservative_parameters(self) -> CostParameters:
        """The parameters that are certain enough to shorten an interval.

        A false trip with no price counts as 0. Its default price is not a lower limit, because
        the line may return to service long before the relay is repaired.
        """
        parameters = self.of_failures_seen(self.parameters)
        priced = self.fit.group.terms.false_trip_cost is not None
        return parameters if priced else parameters._replace(false_trip=0)

    def of_failures_seen(self, parameters: CostParameters) -> CostParameters:
        """Set the price of a kind of failure to 0 if that kind was never recorded."""
        return parameters._replace(
            false_trip=parameters.false_trip if self.fit.group.totals.false_trips else 0,
            refusal=parameters.refusal if self.seen_hidden else 0,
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
        months = longer_step(self.today, self._cheapest(self.parameters, max(longest, self.today)))
        if months is None or not self._pays(months, self.parameters):
            return None
        return trial_of(self.fit, months)

    def price_to_shorten(self, event: str) -> float | None:
        """The price of a "refusal" or a "false_trip" above which a shorter interval would pay."""
        seen = self.seen_hidden if event == "refusal" else self.fit.group.totals.false_trips
        if not seen or not self.parameters.test or self.fit.too_few_found:
            return None
        free, priced = (
            self._gains(self.conservative_parameters._replace(**{event: x})) for x in (0, 1)
        )
        helps = priced > free
        ties = -free[helps] / (priced - free)[helps]
        return max(float(ties.min()), 0) if helps.any() else None

    @property
    def test_price_to_shorten(self) -> float | None:
        """The price of a test below which a shorter interval would pay."""
        free, priced = (self._gains(self.conservative_parameters._replace(test=x)) for x in (0, 1))
        pays = (free > 0) & (priced < free)
        if self.fit.too_few_found or not pays.any():
            return None
        return float(np.max(free[pays] / (free - priced)[pays]))

    def break_even(self, parameter: str) -> float:
        """The value of one parameter at which the advice saves nothing on the longest allowed."""
        at_0, at_1 = (
            np.mean(self._savings(self.conservative_parameters._replace(**{parameter: x})))
            for x in (0, 1)
        )
        return float(at_0 / (at_0 - at_1)) if at_0 != at_1 else -np.inf

    @property
    def probability_of_saving(self) -> float:
        """The share of plausible schemes in which the advice beats the longest allowed."""
        return float(np.mean(self._savings(self.conservative_parameters) > 0))

    def cost_of_keeping(self, refusal_price: float) -> float:
        """The upper limit of the share by which the advice costs more than a shorter interval.

        Without ``found_at_tests``, only `CAUTIOUS_DEMAND_SHARE` of the faults need the failed part.
        """
        group, costs = self.fit.group, self._costs(self.parameters._replace(refusal=refusal_price))
        if not group.found_years:
            cautious = with_demand_share(
                self.fit.plausible, CAUTIOUS_DEMAND_SHARE, HOURS_A_MONTH * self.today
            )
            more = self._monthly(cautious.missed_trips) - self._events[1]
            costs = costs + refusal_price * more
        costs = costs[self._months <= self.interval]
        return float(group.terms.limits(costs[-1] / costs.min(axis=0) - 1)[1])

    @property
    def keeping_is_uncertain(self) -> bool:
        """Whether today's interval is kept, but the records cannot exclude a cheaper one."""
        group = self.fit.group
        settled = group.found_years and group.totals.refusals >= FEW_EVENTS
        shorter_allowed = self.interval == self.today > group.terms.min_months
        return bool(shorter_allowed and self.parameters.test and not settled)

    @property
    def unprotected_in_tests(self) -> float:
        """The share of time in tests with the item live and no other channel, at the advice."""
        return self.fit.group.unprotected_test_hours / (HOURS_A_MONTH * self.interval)

    @property
    def needs_protection_in_tests(self) -> bool:
        """Whether the added tests, if unprotected, would cancel half of the protection gained."""
        hours = HOURS_A_MONTH * np.array([self.today, self.interval])
        now, then = self.fit.scheme.unprotected(hours)
        in_tests_now, in_tests_then = self.fit.group.unprotected_test_hours / hours
        return bool(in_tests_then - in_tests_now > (now - then) / 2)

    def months_with_second_channel(self, target: float) -> float | None:
        """The longest interval, up to today's, at which two channels would meet the target."""
        terms, pair = self.fit.group.terms, replace(self.fit.scheme, channels=2)
        bounds = HOURS_A_MONTH * terms.min_months, HOURS_A_MONTH * terms.max_months
        hours = pair.intervals_meeting(target, *bounds).longest
        return min(round_down(hours / HOURS_A_MONTH), self.today) if hours else None

    def interval_if_preventable(self, share: float) -> float:
        """The advice, if tests could prevent this share of false trips."""
        return self.interval_at(self.conservative_parameters._replace(preventable=share))

    def demand_share_range(self) -> Array:
        """The range of the share of faults that need the failed part."""
        group = self.fit.group
        demands = group.terms.limits(self.fit.plausible.faults_per_year)
        return np.minimum(demands / group.faults_per_year, 1)

    def group_refusals(self, months: Array) -> Array:
        """The refusals per month of all the group's items, at each of these intervals."""
        yearly = self.fit.scheme.missed_trips(HOURS_A_MONTH * months)
        return self.fit.group.totals["items"] * yearly * HOURS_A_MONTH / HOURS_A_YEAR

    def interval_at(self, parameters: CostParameters) -> float:
        """The advice, if these were the conservative parameters."""
        if not parameters.test or self.fit.too_few_found:
            return self.longest_allowed
        cheapest = self._cheapest(parameters, self.longest_allowed)
        changes_anyway = self.longest_allowed < self.today
        return cheapest if changes_anyway or self._pays(cheapest, parameters) else self.today

    def unprotected(self, months: float) -> float:
        """The share of time unprotected at this interval, at the estimate."""
        return float(self.fit.scheme.unprotected(HOURS_A_MONTH * months))

    def _cheapest(self, parameters: CostParameters, longest: float) -> float:
        months = self._months[self._months <= longest]
        costs = self._costs(parameters).mean(axis=1)[: len(months)]
        return float(months[::-1][costs[::-1].argmin()])  # A tie goes to the longest.

    def _pays(self, months: float, parameters: CostParameters) -> bool:
        costs = self._costs(parameters).mean(axis=1)
        then, now = np.interp([months, self.today], self._months, costs)
        return bool(then < (1 - MINIMUM_SAVING) * now)

    def _gains(self, parameters: CostParameters) -> Array:
        """What each interval shorter than the advice saves, above `MINIMUM_SAVING`."""
        costs = self._costs(parameters).mean(axis=1)[self._months <= self.interval]
        return (1 - MINIMUM_SAVING) * costs[-1] - costs[:-1]

    def _savings(self, parameters: CostParameters) -> Array:
        """What the advice saves on the longest allowed interval, under each plausible scheme."""
        advised, longest = np.searchsorted(self._months, [self.interval, self.longest_allowed])
        costs = self._costs(parameters)
        return costs[longest] - costs[advised]

    def _costs(self, parameters: CostParameters) -> Array:
        """A month's cost: a row for each interval, and a column for each plausible scheme."""
        false_trips, refusals = self._events
        today = np.searchsorted(self._months, self.today)
        false_trips = false_trips[today] + parameters.preventable * (
            false_trips - false_trips[today]
        )
        if parameters.test_induced:
            # Each test causes the same number of failures. One becomes a refusal only if a
            # fault occurs before the next test.
            years = self._months[:, None] * HOURS_A_MONTH / HOURS_A_YEAR
            met = exprel(-np.multiply(self.fit.plausible.faults_per_year, years))
            left = refusals[today] * met / met[today]
            refusals = refusals + parameters.test_induced * (left - refusals)
        tests = 1 / self._months[:, None]
        return (
            parameters.test * tests
            + parameters.false_trip * false_trips
            + parameters.refusal * refusals
        )

    @cached_property
    def _months(self) -> Array:
        """The intervals to choose from: tenths of a month, and from 10 on whole months."""
        terms = self.fit.group.terms
        steps = np.round(np.geomspace(terms.min_months, terms.max_months, 1000), 1)
        steps = np.where(steps < 10, steps, np.round(steps))
        steps = steps[(terms.min_months < steps) & (steps < terms.max_months)]
        return np.union1d(
            steps, [terms.min_months, terms.max_months, self.today, self.longest_allowed]
        )

    @cached_property
    def _events(self) -> tuple[Array, Array]:
        """A month's false trips and refusals, laid out as the costs are."""
        schemes = self.fit.plausible
        return self._monthly(schemes.false_trips), self._monthly(schemes.missed_trips)

    def _monthly(self, yearly: Callable[[Array], Array]) -> Array:
        """A yearly frequency as a monthly one, by a cubic spline in the log of the interval."""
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
    """Round down to the digit that an answer shows, so that the interval still meets its target."""
    step = shown_step(months)
    return round(step * float(np.floor(months / step + 1e-9)), 2)
