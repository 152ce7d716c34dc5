"""The answer of the thesis's method in words, labelled as assumed."""

import numpy as np

from cadencia._sentences import say
from cadencia.advice._protection.estimates import FEW_EVENTS
from cadencia.advice._protection.growth_choice import GrowthChoice
from cadencia.advice._protection.wording.group_answer import GroupAnswer, no_estimate
from cadencia.advice._protection.wording.phrases import (
    at_least_every,
    cost_row,
    month_count,
    months_text,
    significant,
    target_text,
)


def answer_from_growth(choice: GrowthChoice) -> GroupAnswer:
    group, trial = choice.curve.group, choice.trial_months
    if choice.curve.obstacle or (months := choice.interval_months) is None:
        return no_estimate(group, str(choice.curve.obstacle))
    table = [
        ["", say("today"), say("as assumed")],
        [say("months between tests"), month_count(choice.today), month_count(months)],
        cost_row(group.terms, list(choice.curve.cost([choice.today, months]))),
    ]
    assumed = say(
        "It is assumed, not measured, that doubling today's interval multiplies failures "
        "by {growth:g}.",
        growth=choice.curve.growth,
    )
    return GroupAnswer(
        group=group,
        headline=_headline(choice, months),
        table=table,
        caveats=[*_evidence(choice), _turning_point(choice)],
        steps=[say("Start the trial at {months}.", months=months_text(trial))] if trial else [],
        general_caveats=[assumed, _prices(choice)],
        general_steps=[
            say("Run it again with no assumed growth, to see what the records alone support.")
        ],
        missing=[group.terms.named(term) for term in _unpriced(choice)],
    )


def _headline(choice: GrowthChoice, months: float) -> str:
    target, today = choice.curve.group.terms.target, months_text(choice.today)
    if target is not None and choice.target_months is None:
        return say(
            "No interval meets the target of {target} at the assumed growth of {growth:g}: it "
            "needs a second channel, or fewer hidden failures.",
            target=target_text(target),
            growth=choice.curve.growth,
        )
    if months < choice.today and months == choice.target_months:
        return at_least_every(months, choice.today, target)
    if choice.costs_decide:
        return _cheapest(choice, months)
    if months < choice.today:
        return at_least_every(months, choice.today, None)
    if not choice.curve.group.prices().test:
        return say("Keep today's {today} until you give the cost of a test.", today=today)
    return say("The records do not have enough evidence, so keep today's {today}.", today=today)


def _cheapest(choice: GrowthChoice, months: float) -> str:
    today = months_text(choice.today)
    words = {"months": months_text(months), "today": today, "growth": choice.curve.growth}
    if abs(months - choice.today) < 0.5:
        return say("With the assumed growth of {growth:g}, keep today's {today}.", **words)
    if months < choice.today:
        return say(
            "With the assumed growth of {growth:g}, test every {months} instead of today's "
            "{today}.",
            **words,
        )
    return say(
        "With the assumed growth of {growth:g}, the cheapest interval is {months} instead of "
        "today's {today}, but try it on a sample first.",
        **words,
    )


def _evidence(choice: GrowthChoice) -> list[str]:
    group, words = choice.curve.group, []
    if not group.failures:
        words.append(say("No failure was recorded, so the costs are upper limits."))
    elif group.failures < FEW_EVENTS:
        words.append(say("Failures on record: only {n}.", n=group.failures))
    if choice.costs_decide:
        words.append(_range(choice))
    if group.terms.target is not None and not choice.target_is_checked:
        words.append(say("The records cannot show that the target is met."))
    return words


def _range(choice: GrowthChoice) -> str:
    low, high = choice.curve.likely
    if round(low) == round(high) and (choice.curve.best.at_lower or choice.curve.best.at_upper):
        return say("The minimum cost is at a limit of the intervals allowed.")
    return say(
        "The counts are consistent with a minimum cost between {low:.0f} and {high:.0f} months.",
        low=low,
        high=high,
    )


def _unpriced(choice: GrowthChoice) -> list[str]:
    terms, totals = choice.curve.group.terms, choice.curve.group.totals
    seen = {
        "crew_cost": 1,
        "false_trip_cost": totals.false_trips,
        "refusal_cost": totals.refusals,
    }
    return [name for name, count in seen.items() if count and getattr(terms, name) is None]


def _prices(choice: GrowthChoice) -> str:
    if not choice.curve.group.prices().test:
        return say("At these prices a test costs nothing, so the cost cannot choose an interval.")
    return (
        say("An event for which you gave no cost counts only for its PV.")
        if _unpriced(choice)
        else ""
    )


def _turning_point(choice: GrowthChoice) -> str:
    if not choice.costs_decide or not _unpriced(choice) or np.isinf(choice.curve.turning_prices):
        return ""
    return say(
        "Today's interval would be the cheapest if the cost of failures, relative to a test, "
        "were multiplied by {times}.",
        times=significant(choice.curve.turning_prices),
    )
