"""A test interval for each group of a worksheet, from the hidden failures that its counts imply."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadencia._answer import Answer
from cadencia._arrays import checked, one_number
from cadencia._units import HOURS_A_MONTH
from cadencia.advice._protection.assumed_growth import AssumedGrowth
from cadencia.advice._protection.decision import IntervalChoice
from cadencia.advice._protection.estimates import label_names
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.groups import Terms, groups_of
from cadencia.advice._protection.relay_choice import RelayChoice
from cadencia.advice._protection.rows import ProtectionRow, blank_row
from cadencia.advice._protection.wording.from_records import answer_from_records
from cadencia.advice._protection.wording.group_answer import (
    GroupAnswer,
    no_estimate,
    with_shared_part,
)
from cadencia.advice._protection.wording.relay import relay_answer
from cadencia.models.scheme import Prices, Scheme
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Worksheet


def advise_protection(
    worksheet: Worksheet,
    *,
    by: str | Sequence[str] | None = None,
    current_months: float | None = None,
    min_months: float = 1,
    max_months: float = 120,
    channels: int = 1,
    common_share: float = 0.1,
    outage_share: float = 1,
    base_payment: float | None = None,
    crew_cost: float | None = None,
    false_trip_cost: float | None = None,
    refusal_cost: float | None = None,
    target: float | None = None,
    confidence: float = 0.9,
    seed: int = 0,
    rule: Rule = LINE_RULE,
    preventable_false_trips: float | None = None,
    as_flags: bool = False,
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
    :param false_trip_cost: all that a false trip costs. By default, the PV of its outage,
        which never shortens an interval: the answer then gives the break-even.
    :param refusal_cost: likewise for a refusal, of whose cost the PV is only a part.
    :param preventable_false_trips: the share of false trips whose cause a test can find. By
        default all, and the answer says where that matters.
    :param target: the largest share of time that an item may be unprotected. It binds the advice.
    :param confidence: the probability of each range, by default 0.9.
    :param seed: the seed of the draws behind the ranges.
    :param rule: the PV's factors, by default a line's.
    :param as_flags: whether sentences name these terms as the command's flags.
    """
    terms = Terms(
        current_months=current_months,
        min_months=min_months,
        max_months=max_months,
        channels=channels,
        common_share=common_share,
        outage_share=outage_share,
        base_payment=base_payment,
        crew_cost=crew_cost,
        false_trip_cost=false_trip_cost,
        refusal_cost=refusal_cost,
        target=target,
        confidence=confidence,
        seed=seed,
        rule=rule,
        preventable_false_trips=preventable_false_trips,
        as_flags=as_flags,
    )
    groups = groups_of(worksheet, label_names(worksheet, by), terms)
    return {group.name: ProtectionAdvice(group) for group in groups}


def advise_relay(
    scheme: Scheme,
    prices: Prices,
    *,
    current_hours: float,
    min_hours: float,
    max_hours: float,
    target: float | None = None,
) -> Answer:
    """What to do about one scheme's test interval. Print the result.

    The advice is the cheapest interval that meets `target`, the largest share of time unprotected.
    The scheme cannot wear, so an interval longer than today's is only offered for a trial. A price
    of 0 counts as not given, and the answer has its break-even.
    """
    today = one_number("current_hours", checked("current_hours", current_hours, positive=True))
    choice = RelayChoice(
        scheme=scheme,
        prices=prices,
        today=today,
        min_hours=min_hours,
        max_hours=max_hours,
        target=target,
    )
    return relay_answer(choice)


def protection_answers(groups: Iterable["ProtectionAdvice | AssumedGrowth"]) -> list[Answer]:
    """The answers of these groups, to print in turn. What they share is said once, in the last."""
    return with_shared_part([each._words for each in groups])


@dataclass(frozen=True, eq=False, repr=False)
class ProtectionAdvice(GroupFit):
    """What one group's records say about its interval. Intervals are in months of 720 hours.

    Print its `answer`. If `obstacle` is not None there is no estimate: the advice is then
    today's interval, and asking for an estimate raises ValueError.
    """

    def __repr__(self) -> str:
        return f"<ProtectionAdvice for {self.group.name}>"

    def __str__(self) -> str:
        return self._words.paragraph()

    @property
    def interval_months(self) -> float | None:
        """The advice: within the target if any interval is, and never longer than today's."""
        return self._choice.interval if self._choice else self.group.today

    @property
    def trial_months(self) -> float | None:
        """A longer interval to try on a sample, where a longer one looks cheaper."""
        return self._choice.trial.months if self._choice and self._choice.trial else None

    @property
    def answer(self) -> Answer:
        """The advice in words: its `headline`, `table`, `caveats` and `next_step`."""
        return self._words.whole()

    def row(self) -> ProtectionRow:
        """The advice as plain numbers, with the keys of ``cadencia protection --json``."""
        row = blank_row(self.group, self.answer.headline, self.obstacle)
        if (choice := self._choice) is None:
            return row
        months = np.array([choice.interval, choice.today])
        if choice.seen_hidden:  # If not, the estimate is 0, which would claim too much.
            shares = self.scheme.unprotected(HOURS_A_MONTH * months)
            row["unprotected"], row["current_unprotected"] = shares.tolist()
            row["hidden_failures_per_year"] = np.asarray(self.scheme.failures_per_year).item()
        row["monthly_cost"], row["current_monthly_cost"] = self.cost(months).tolist()
        return row | {
            "interval_months": choice.interval,
            "trial_months": self.trial_months,
            "meets_target": choice.meets_target,
            "rate_is_lower_limit": not self.group.found_years,
            "tried_share": self.tried_share,
            "break_even_refusal": choice.price_to_shorten("refusal"),
            "break_even_false_trip": choice.price_to_shorten("false_trip"),
        }

    def interval_if(
        self, *, false_trip_cost: float, refusal_cost: float, preventable_false_trips: float
    ) -> float | None:
        """The advice if these had been given. Prices are in the unit of `cost`."""
        if (choice := self._choice) is None:
            return self.group.today
        parameters = choice.parameters._replace(
            false_trip=float(checked("false_trip_cost", false_trip_cost)),
            refusal=float(checked("refusal_cost", refusal_cost)),
            preventable=float(checked("preventable_false_trips", preventable_false_trips, most=1)),
        )
        return choice.interval_at(choice.of_failures_seen(parameters))

    def assuming(self, growth: float) -> AssumedGrowth:
        """The thesis's method instead, if doubling today's interval multiplies failures so."""
        return AssumedGrowth(self.group, growth)

    @cached_property
    def _words(self) -> GroupAnswer:
        if self._choice is None:
            return no_estimate(self.group, str(self.obstacle))
        return answer_from_records(self._choice)

    @cached_property
    def _choice(self) -> IntervalChoice | None:
        if self.obstacle or self.group.today is None:
            return None
        return IntervalChoice(self, self.group.today)
