"""The answer of the thesis's method, which rests on a growth of failures that is assumed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cadencia._answer import Answer
from cadencia._sentences import say
from cadencia.advice._protection.decision import IntervalChoice, within_target
from cadencia.advice._protection.estimates import FEW_EVENTS
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.group_answer import GroupAnswer, no_estimate
from cadencia.advice._protection.growth_curve import GrowthCurve
from cadencia.advice._protection.rows import blank_row
from cadencia.advice._protection.trial import longer_step
from cadencia.advice._protection.wording import (
    at_least_every,
    cost_row,
    month_count,
    months_text,
    significant,
    target_text,
)


@dataclass(frozen=True, eq=False)
class AssumedGrowth(GrowthCurve):
    """A group whose failures are multiplied by `growth` each time today's interval is added."""

    def __str__(self) -> str:
        return self._words.paragraph()

    @cached_property
    def interval_months(self) -> float | None:
        """The cheapest interval within the target. It may be longer than today's."""
        if self.obstacle:
            return self.group.today
        cheapest = self.best.interval if self._costs_decide else self._today
        return min(cheapest, self.group.terms.max_months, self._target_months or np.inf)

    @property
    def trial_months(self) -> float | None:
        """The first step to try on a sample, if the interval is longer than today's."""
        if self.obstacle or self.interval_months is None or self._target_months is None:
            return None
        return longer_step(self._today, self.interval_months)

    @property
    def answer(self) -> Answer:
        """The advice in words, labelled as assumed."""
        return self._words.whole()

    def row(self) -> dict[str, Any]:
        """The advice as plain numbers, with the keys of ``cadencia protection --json``."""
        row = blank_row(self.group) | {"assumed_growth": self.growth, "reason": self.obstacle}
        row |= {"interval_months": self.interval_months, "answer": self.answer.headline}
        if self.obstacle or self.interval_months is None:
            return row
        now, then = self.cost([self._today, self.interval_months]).tolist()
        if self._target_months is None or self._judged_target:
            row["meets_target"] = self._target_months is not None
        costs = {"monthly_cost": then, "current_monthly_cost": now}
        return row | costs | {"trial_months": self.trial_months}

    @property
    def _today(self) -> float:
        return np.asarray(self.model.current_interval_months).item()

    @property
    def _costs_decide(self) -> bool:
        return bool(self.group.failures and self.group.prices().test)

    @cached_property
    def _fit(self) -> GroupFit:
        return GroupFit(self.group)

    @property
    def _judged_target(self) -> bool:
        seen = self.group.totals.refusals or self.group.found
        return bool(self.group.terms.target is not None and seen and not self._fit.obstacle)

    @cached_property
    def _target_months(self) -> float | None:
        """The longest interval that meets the target by the records' rates and by the curve."""
        target = self.group.terms.target
        if target is None:
            return np.inf
        if not self._judged_target:
            return self._today
        by_records = IntervalChoice(self._fit, self._today).target_months
        too_long = self.months[~within_target(np.nan_to_num(self.unprotected(self.months)), target)]
        if by_records is None or self.months[0] in too_long:
            return None
        return min(by_records, float(too_long.min(initial=np.inf)) - 1)

    @cached_property
    def _words(self) -> GroupAnswer:
        group, trial = self.group, self.trial_months
        if self.obstacle or (months := self.interval_months) is None:
            return no_estimate(group, str(self.obstacle))
        table = [
            ["", say("today"), say("as assumed")],
            [say("months between tests"), month_count(self._today), month_count(months)],
            cost_row(group.terms, list(self.cost([self._today, months]))),
        ]
        assumed = say(
            "It is assumed, not measured, that doubling today's interval multiplies failures "
            "by {growth:g}.",
            growth=self.growth,
        )
        return GroupAnswer(
            group=group,
            headline=self._headline(months),
            table=table,
            caveats=[*self._evidence(), self._turning_point()],
            steps=[say("Start the sample at {months}.", months=months_text(trial))]
            if trial
            else [],
            general_caveats=[assumed, self._prices()],
            general_steps=[say("Leave the growth out to see what the records alone support.")],
            missing=[group.terms.named(term) for term in self._unpriced],
        )

    def _headline(self, months: float) -> str:
        target, today = self.group.terms.target, months_text(self._today)
        if target is not None and self._target_months is None:
            return say(
                "No interval meets the target of {target} at the assumed growth of {growth:g}: it "
                "takes a second channel, or fewer hidden failures.",
                target=target_text(target),
                growth=self.growth,
            )
        if months < self._today and months == self._target_months:
            return at_least_every(months, self._today, target)
        if self._costs_decide:
            return self._cheapest(months)
        if months < self._today:
            return at_least_every(months, self._today, None)
        if not self.group.prices().test:
            return say("Keep today's {today} until a test has a price.", today=today)
        return say("The records cannot tell, so keep today's {today}.", today=today)

    def _cheapest(self, months: float) -> str:
        today = months_text(self._today)
        words = {"months": months_text(months), "today": today, "growth": self.growth}
        if abs(months - self._today) < 0.5:
            return say("On the assumed growth of {growth:g}, keep today's {today}.", **words)
        if months < self._today:
            return say(
                "On the assumed growth of {growth:g}, test every {months}, against {today} today.",
                **words,
            )
        return say(
            "On the assumed growth of {growth:g}, the cheapest interval is {months}, against "
            "{today} today, but try it on a sample first.",
            **words,
        )

    def _evidence(self) -> list[str]:
        group, words = self.group, []
        if not group.failures:
            words.append(say("No failure was recorded, so the costs are upper limits."))
        elif group.failures < FEW_EVENTS:
            words.append(say("Failures on record: only {n}.", n=group.failures))
        if self._costs_decide:
            words.append(self._range())
        if group.terms.target is not None and not self._judged_target:
            words.append(say("The records cannot show that the target is met."))
        return words

    def _range(self) -> str:
        low, high = self.likely
        if round(low) == round(high) and (self.best.at_lower or self.best.at_upper):
            return say("The least cost lies at an end of the intervals allowed.")
        return say(
            "The counts allow {low:.0f} to {high:.0f} months for the least cost.",
            low=low,
            high=high,
        )

    @property
    def _unpriced(self) -> list[str]:
        terms, totals = self.group.terms, self.group.totals
        seen = {
            "crew_cost": 1,
            "false_trip_cost": totals.false_trips,
            "refusal_cost": totals.refusals,
        }
        return [name for name, count in seen.items() if count and getattr(terms, name) is None]

    def _prices(self) -> str:
        if not self.group.prices().test:
            return say(
                "At these prices a test costs nothing, so the cost cannot choose an interval."
            )
        return say("What you did not price counts only for its PV.") if self._unpriced else ""

    def _turning_point(self) -> str:
        if not self._costs_decide or not self._unpriced or np.isinf(self.turning_prices):
            return ""
        return say(
            "Today's interval would be the cheapest if failures cost {times} times as much, "
            "against a test.",
            times=significant(self.turning_prices),
        )
