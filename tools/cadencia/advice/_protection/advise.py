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
    """Advise a test interval for the protection of each group of a worksheet.

    The rates of hidden failures are estimated from the counts (the protection thesis, section
    3.5.3). The advice is the interval of minimum expected cost that meets the target. It is never
    longer than today's, because the records cannot show wear. A month is 720 hours.

    Parameters
    ----------
    worksheet
        The counts and times, from :func:`~cadencia.records.read_worksheet`.
    by
        The label or labels to group by. None takes all the items together.
    current_months
        Today's test interval, in months. By default, it is calculated from the number of tests.
    min_months, max_months
        The shortest and the longest interval allowed, in months.
    channels
        1, or 2 for main 1 and main 2. With 2, the counts are those of the pair as a whole.
    common_share
        The assumed share of a channel's failures that affect both channels (the beta factor).
    outage_share
        The share of tests that need an outage on which the PV is charged.
    base_payment
        One item's revenue, in reais per month. If no amount is given, costs are in base payments.
    crew_cost
        The crew's cost for one test of one item, in reais.
    false_trip_cost
        The total cost of a false trip, in reais. The default is the PV of an outage as long as a
        repair. That default never shortens an interval: the answer gives the break-even price.
    refusal_cost
        The total cost of a refusal, in reais. The default is the same PV, which is only a part of
        the real cost.
    target
        The largest share of time that an item may be unprotected, such as 0.005.
    confidence
        The probability of each range, between 0 and 1.
    seed
        The seed of the random draws that give the ranges.
    rule
        The factors of the PV. The default is the rule for a line.
    preventable_false_trips
        The share of false trips whose cause a test can find. By default all, and the answer says
        if that assumption matters.
    as_flags
        If true, the sentences name these parameters as the command's flags.

    Returns
    -------
    dict of str to ProtectionAdvice
        The advice by the name of the group. The groups with most failures come first.

    Examples
    --------
    >>> from cadencia import advice, datasets, records
    >>> path = datasets.path("examples/worksheet_example")  # synthetic
    >>> sheet = records.read_worksheet(path, years=9, last_year=2024)
    >>> groups = advice.advise_protection(sheet, by="class", target=0.005)
    >>> round(groups["line"].group.today), groups["line"].interval_months
    (37, 15.4)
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
    """Advise a test interval for one protection scheme whose failure rates are assumed.

    The advice is the cheapest interval that meets the target. The model has no wear, so an
    interval longer than today's is offered only for a trial, unless today's is not allowed.

    Parameters
    ----------
    scheme
        The relay or the pair of relays.
    prices
        The cost of each event, in reais. A price of 0 counts as not given, and the answer gives
        its break-even value.
    current_hours
        Today's test interval, in hours.
    min_hours, max_hours
        The shortest and the longest interval allowed, in hours.
    target
        The largest share of time that the item may be unprotected.

    Returns
    -------
    Answer
        The advice in words, ready to print. It gives intervals in months of 720 hours.

    Examples
    --------
    >>> from cadencia.advice import advise_relay
    >>> from cadencia.models.scheme import Prices, Scheme
    >>> relay = Scheme(0.02, 0.5, 2, test_hours=4, repair_hours=24)
    >>> prices = Prices(crew=5000, refusal=2e7)
    >>> answer = advise_relay(relay, prices, current_hours=17280, min_hours=720, max_hours=86400)
    >>> print(answer.headline)
    Test every 5.6 months instead of today's 24 months.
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
    """Word the advice for several groups, with the sentences that they share said once.

    Parameters
    ----------
    groups
        The values that :func:`advise_protection` returned, or the results of their
        :meth:`~ProtectionAdvice.assuming`.

    Returns
    -------
    list of Answer
        One answer for each group, in order. If there are several groups with general assumptions,
        a last answer has those assumptions and the next steps.

    Examples
    --------
    >>> from cadencia import advice, datasets, records
    >>> path = datasets.path("examples/worksheet_example")  # synthetic
    >>> sheet = records.read_worksheet(path, years=9, last_year=2024)
    >>> groups = advice.advise_protection(sheet, by="class")
    >>> [answer.subject for answer in advice.protection_answers(groups.values())]
    ['line', 'transformer', 'reactor', 'All groups']
    """
    return with_shared_part([each._words for each in groups])


@dataclass(frozen=True, eq=False, repr=False)
class ProtectionAdvice(GroupFit):
    """The advice for one group of a worksheet, as :func:`advise_protection` returns it.

    Print its `answer`. Intervals are in months of 720 hours. Costs are for one item and one month,
    in reais, or in base payments if no amount was given.

    If `obstacle` is not None, the records give no estimate. The advice is then today's interval,
    and a member that needs an estimate raises ValueError.

    Attributes
    ----------
    group
        The group's records: its ``name``, its ``totals``, today's interval ``today`` in months,
        its mean ``test_hours`` and ``repair_hours``, and its ``prices()``.

    Examples
    --------
    >>> from cadencia import advice, datasets, records
    >>> path = datasets.path("examples/worksheet_example")  # synthetic
    >>> sheet = records.read_worksheet(path, years=9, last_year=2024)
    >>> lines = advice.advise_protection(sheet, by="class")["line"]
    >>> round(lines.interval_months), lines.trial_months
    (37, 56.0)
    >>> print(f"{lines.cost(37):.1%} of the base payment")
    3.8% of the base payment
    """

    def __repr__(self) -> str:
        return f"<ProtectionAdvice for {self.group.name}>"

    def __str__(self) -> str:
        return self._words.paragraph()

    @property
    def interval_months(self) -> float | None:
        """The advised interval, in months. It is never longer than today's."""
        return self._choice.interval if self._choice else self.group.today

    @property
    def trial_months(self) -> float | None:
        """A longer interval to try on a sample, in months, or None if none seems cheaper."""
        return self._choice.trial.months if self._choice and self._choice.trial else None

    @property
    def answer(self) -> Answer:
        """The advice in words: its `headline`, `table`, `caveats` and `next_step`."""
        return self._words.whole()

    def row(self) -> ProtectionRow:
        """Give the advice as plain values.

        Returns
        -------
        dict
            The keys and values that ``cadencia protection --json`` prints for this group.
        """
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
        """Find the advice for other prices.

        Parameters
        ----------
        false_trip_cost, refusal_cost
            The total cost of each event, in the unit of :meth:`cost`.
        preventable_false_trips
            The share of false trips whose cause a test can find.

        Returns
        -------
        float or None
            The interval, in months. With no estimate it is today's, or None if that is unknown.
        """
        if (choice := self._choice) is None:
            return self.group.today
        parameters = choice.parameters._replace(
            false_trip=float(checked("false_trip_cost", false_trip_cost)),
            refusal=float(checked("refusal_cost", refusal_cost)),
            preventable=float(checked("preventable_false_trips", preventable_false_trips, most=1)),
        )
        return choice.interval_at(choice.of_failures_seen(parameters))

    def assuming(self, growth: float) -> AssumedGrowth:
        """Apply the method of chapter 5 of the protection thesis instead of the estimate.

        Parameters
        ----------
        growth
            The factor by which failures are assumed to grow when today's interval is doubled.

        Returns
        -------
        AssumedGrowth
            The advice under that assumption.
        """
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
