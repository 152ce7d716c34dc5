"""The interval to advise when the growth of failures is assumed. Intervals are in months."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadencia.advice._protection.decision import IntervalChoice, within_target
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.growth_curve import GrowthCurve
from cadencia.advice._protection.trial import longer_step


@dataclass(frozen=True, eq=False)
class GrowthChoice:
    """The decision that follows from a curve of costs."""

    curve: GrowthCurve

    @cached_property
    def interval_months(self) -> float | None:
        """The cheapest interval within the target. It may be longer than today's."""
        if self.curve.obstacle:
            return self.curve.group.today
        cheapest = self.curve.best.interval if self.costs_decide else self.today
        return min(cheapest, self.curve.group.terms.max_months, self.target_months or np.inf)

    @property
    def trial_months(self) -> float | None:
        """The first step to try on a sample, if the interval is longer than today's."""
        if self.curve.obstacle or self.interval_months is None or self.target_months is None:
            return None
        return longer_step(self.today, self.interval_months)

    @property
    def today(self) -> float:
        """Today's interval."""
        return np.asarray(self.curve.model.current_interval_months).item()

    @property
    def costs_decide(self) -> bool:
        """Whether both tests and failures have a cost, so that a minimum is meaningful."""
        return bool(self.curve.group.failures and self.curve.group.prices().test)

    @cached_property
    def _fit(self) -> GroupFit:
        return GroupFit(self.curve.group)

    @property
    def target_is_checked(self) -> bool:
        """Whether there is a target, and the records have a hidden failure to judge it by."""
        seen = self.curve.group.totals.refusals or self.curve.group.found
        return bool(self.curve.group.terms.target is not None and seen and not self._fit.obstacle)

    @cached_property
    def target_months(self) -> float | None:
        """The longest interval that meets the target by the records' rates and by the curve."""
        target = self.curve.group.terms.target
        if target is None:
            return np.inf
        if not self.target_is_checked:
            return self.today
        by_records = IntervalChoice(self._fit, self.today).target_months
        too_long = self.curve.months[
            ~within_target(np.nan_to_num(self.curve.unprotected(self.curve.months)), target)
        ]
        if by_records is None or self.curve.months[0] in too_long:
            return None
        return min(by_records, float(too_long.min(initial=np.inf)) - 1)
