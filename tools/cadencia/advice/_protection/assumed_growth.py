"""The answer of the thesis's method, which assumes how failures grow with the interval."""

from dataclasses import dataclass
from functools import cached_property

from cadencia._answer import Answer
from cadencia.advice._protection.growth_choice import GrowthChoice
from cadencia.advice._protection.growth_curve import GrowthCurve
from cadencia.advice._protection.rows import ProtectionRow, blank_row
from cadencia.advice._protection.wording.from_growth import answer_from_growth
from cadencia.advice._protection.wording.group_answer import GroupAnswer


@dataclass(frozen=True, eq=False)
class AssumedGrowth(GrowthCurve):
    """A group whose failures are multiplied by `growth` each time today's interval is added."""

    def __str__(self) -> str:
        return self._words.paragraph()

    @property
    def interval_months(self) -> float | None:
        """The cheapest interval within the target. It may be longer than today's."""
        return self._choice.interval_months

    @property
    def trial_months(self) -> float | None:
        """The first step to try on a sample, if the interval is longer than today's."""
        return self._choice.trial_months

    @property
    def answer(self) -> Answer:
        """The advice in words, labelled as assumed."""
        return self._words.whole()

    def row(self) -> ProtectionRow:
        """The advice as plain numbers, with the keys of ``cadencia protection --json``."""
        row = blank_row(self.group, self.answer.headline, self.obstacle)
        row["assumed_growth"], row["interval_months"] = self.growth, self.interval_months
        if self.obstacle or self.interval_months is None:
            return row
        now, then = self.cost([self._choice.today, self.interval_months]).tolist()
        if self._choice.target_months is None or self._choice.target_is_checked:
            row["meets_target"] = self._choice.target_months is not None
        row["monthly_cost"], row["current_monthly_cost"] = then, now
        row["trial_months"] = self.trial_months
        return row

    @cached_property
    def _choice(self) -> GrowthChoice:
        return GrowthChoice(self)

    @cached_property
    def _words(self) -> GroupAnswer:
        return answer_from_growth(self._choice)
