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
    """The advice for one group, by the method of chapter 5 of the protection thesis.

    :meth:`ProtectionAdvice.assuming` returns it. Let :math:`T_0` be today's interval. The method
    assumes that the interval :math:`T` multiplies today's failures by :math:`g^{T/T_0 - 1}`.
    Intervals are in months of 720 hours, and costs are as in :class:`ProtectionAdvice`.

    Attributes
    ----------
    group
        The group's records, as in :class:`ProtectionAdvice`.
    growth
        The factor :math:`g`, by which failures grow when today's interval is doubled. It is at
        least 1.

    Examples
    --------
    >>> from cadencia import advice, datasets, records
    >>> path = datasets.path("examples/worksheet_example")  # synthetic
    >>> sheet = records.read_worksheet(path, years=9, last_year=2024)
    >>> lines = advice.advise_protection(sheet, by="class")["line"]
    >>> round(lines.assuming(growth=3.5).interval_months)
    26
    """

    def __str__(self) -> str:
        return self._words.paragraph()

    @property
    def interval_months(self) -> float | None:
        """The cheapest interval that meets the target, in months. It may be longer than today's."""
        return self._choice.interval_months

    @property
    def trial_months(self) -> float | None:
        """The interval to try first on a sample, in months, if the advice is to lengthen."""
        return self._choice.trial_months

    @property
    def answer(self) -> Answer:
        """The advice in words, labelled as assumed."""
        return self._words.whole()

    def row(self) -> ProtectionRow:
        """Give the advice as plain values.

        Returns
        -------
        dict
            The keys and values that ``cadencia protection --json`` prints with ``--growth``.
        """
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
