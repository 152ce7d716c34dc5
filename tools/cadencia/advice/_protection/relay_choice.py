"""The interval to advise for one scheme whose rates are assumed. Intervals are in hours."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array
from cadencia._units import HOURS_A_MONTH
from cadencia.advice._protection.decision import MINIMUM_SAVING, round_down, shown_step
from cadencia.advice._protection.trial import longer_step
from cadencia.decision import best_interval
from cadencia.models.relay import Span
from cadencia.models.scheme import Prices, Scheme


@dataclass(frozen=True, kw_only=True)
class RelayChoice:
    """The decision for one scheme. Check `possible` before asking for an interval."""

    scheme: Scheme
    prices: Prices
    today: float
    min_hours: float
    max_hours: float
    target: float | None

    @cached_property
    def allowed(self) -> Span:
        """The intervals that meet the target. Tests are downtime, so one can be too short."""
        target = 1 if self.target is None else self.target
        return self.scheme.intervals_meeting(target, self.min_hours, self.max_hours)

    @property
    def possible(self) -> bool:
        """Whether any interval meets the target."""
        return self.allowed.longest is not None

    @property
    def nearest(self) -> float:
        """The allowed interval that is nearest to today's."""
        return float(np.clip(self.today, *self._ends))

    @cached_property
    def cheapest(self) -> float:
        """The cheapest allowed interval. If tests are free, the cost cannot choose."""
        return self._cheapest_up_to(self._ends[1])

    @cached_property
    def interval(self) -> float:
        """The advice. It is longer than today's only if today's is not allowed."""
        shorter = self._cheapest_up_to(self.nearest)
        then, now = self.scheme.cost([shorter, self.nearest], self.prices)
        stays = self.nearest == self.today and then >= (1 - MINIMUM_SAVING) * now
        return self.today if stays else shorter

    @property
    def trial_months(self) -> float | None:
        """The longer interval to try on a sample, if today's is kept."""
        if self.interval != self.today:
            return None
        return longer_step(self.today / HOURS_A_MONTH, self.cheapest / HOURS_A_MONTH)

    def price_to_shorten(self, events: Callable[[ArrayLike], Array]) -> float | None:
        """The price of these events above which a shorter interval pays.

        `events` is the scheme's `missed_trips` or `false_trips`. If a test has no price, the result
        is in tests.
        """
        shorter, kept = np.geomspace(self._ends[0], self.interval, 60), 1 - MINIMUM_SAVING
        prices = self.prices if self.prices.test else Prices(crew=1)
        extra = self.scheme.cost(shorter, prices) - kept * self.scheme.cost(self.interval, prices)
        avoided = kept * events(self.interval) - events(shorter)
        helps = avoided > 0
        return float(np.min(extra[helps] / avoided[helps])) if helps.any() else None

    def rounded_months(self, hours: float) -> float:
        """An interval in months. An end of the allowed range is rounded so that it stays inside."""
        months = hours / HOURS_A_MONTH
        if hours == self.allowed.longest:
            return round_down(months)
        if hours == self.allowed.shortest and round_down(months) < months:
            return round_down(months) + shown_step(months)
        return months

    @property
    def _ends(self) -> tuple[float, float]:
        assert self.allowed.shortest is not None and self.allowed.longest is not None
        return self.allowed.shortest, self.allowed.longest

    def _cheapest_up_to(self, longest: float) -> float:
        if not self.prices.test:
            return self.nearest
        best = best_interval(lambda x: self.scheme.cost(x, self.prices), self._ends[0], longest)
        return float(best.interval)
