"""A group's decision in words: one sentence, a table, what could reverse it, and the next step."""

import math
from dataclasses import replace

import numpy as np

from cadencia._answer import Answer
from cadencia._sentences import number, say, say_count
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.decision import FEW_TRY, IntervalChoice, round_down
from cadencia.advice._protection.estimates import FEW_EVENTS
from cadencia.advice._protection.open_prices import open_prices
from cadencia.advice._protection.wording import (
    ask_for,
    both,
    chance_text,
    cost_row,
    either,
    month_count,
    months_text,
    percent,
    significant,
    target_text,
    trial_step,
)


def answer_from_records(choice: IntervalChoice) -> Answer:
    """The answer for a group that has an estimate."""
    group, unpriced = choice.fit.group, open_prices(choice)
    conditions = [_tests_are_sound(choice), *(each.condition for each in unpriced)]
    conditions = [condition for condition in conditions if condition]
    caveats = [
        [_rate(choice), _target_doubt(choice), _time_in_test(choice), _cost_of_keeping(choice)],
        [_saving_assumes(choice), *(each.caveat for each in unpriced), _false_trips(choice)],
    ]
    if conditions and _target_leads(choice):
        caveats[1].append(_conditions_apart(choice, conditions))
    paragraphs = [" ".join(filter(None, sentences)) for sentences in caveats]
    return Answer(
        subject=group.title,
        headline=_headline(choice, conditions),
        table=_table(choice),
        caveats=[paragraph for paragraph in paragraphs if paragraph],
        next_step=_next_step(choice, [each.term for each in unpriced if each.term]),
    )


def _target_leads(choice: IntervalChoice) -> bool:
    """Whether the first sentence has to say that the target is not met, or not shown to be."""
    if choice.fit.group.terms.target is None:
        return False
    return choice.target_unmet or (choice.meets_target is None and choice.interval == choice.today)


def _conditions_apart(choice: IntervalChoice, conditions: list[str]) -> str:
    if choice.interval == choice.today:
        return say("A shorter interval pays if {conditions}.", conditions=either(conditions))
    return say("A shorter interval pays if {conditions}.", conditions=both(conditions))


def _headline(choice: IntervalChoice, conditions: list[str]) -> str:
    terms = choice.fit.group.terms
    words = {"months": months_text(choice.interval), "today": months_text(choice.today)}
    if terms.target is not None and choice.target_unmet:
        return _target_unmet(choice, terms.target)
    if choice.interval < choice.ceiling:
        if conditions and choice.ceiling < choice.today:
            return say(
                "Test at least every {ceiling}, against {today} today, and every {months} "
                "provided that {conditions}.",
                **words,
                ceiling=months_text(choice.ceiling),
                conditions=both(conditions),
            )
        if conditions:
            return say(
                "Test every {months}, against {today} today, provided that {conditions}.",
                **words,
                conditions=both(conditions),
            )
        return say("Test every {months}, against {today} today.", **words)
    if choice.interval == choice.today:
        return _keep(choice, conditions)
    if terms.target is None or choice.interval == terms.max_months:
        return say("Test at least every {months}, your limit, against {today} today.", **words)
    return say(
        "Test at least every {months}, against {today} today: the target of {target} "
        "allows no more.",
        **words,
        target=target_text(terms.target),
    )


def _keep(choice: IntervalChoice, conditions: list[str]) -> str:
    today = months_text(choice.today)
    if choice.fit.too_few_found:
        return say("Keep today's {today}, and find out why tests find so little.", today=today)
    if _target_leads(choice):
        return say(
            "Keep today's {today}, but the records cannot show that it meets the target.",
            today=today,
        )
    if not choice.stakes.test:
        return say("Keep today's {today} until a test has a price.", today=today)
    if conditions:
        return say(
            "Keep today's {today}, unless {conditions}.", today=today, conditions=either(conditions)
        )
    if choice.trial:
        trial = months_text(choice.trial.months)
        return say("Keep today's {today}, and try {trial} on a sample.", today=today, trial=trial)
    return say("Keep today's {today}.", today=today)


def _target_unmet(choice: IntervalChoice, target: float) -> str:
    terms = choice.fit.group.terms
    words = {"shortest": months_text(terms.min_months), "target": target_text(target)}
    pair = replace(choice.fit.scheme, channels=2)
    hours = HOURS_A_MONTH * terms.min_months, HOURS_A_MONTH * terms.max_months
    if paired := pair.intervals_meeting(target, *hours).longest:
        return say(
            "No interval of {shortest} or more meets the target of {target}: a second channel "
            "could, if tested every {months}.",
            **words,
            months=months_text(min(round_down(paired / HOURS_A_MONTH), choice.today)),
        )
    return say(
        "No interval of {shortest} or more meets the target of {target}, for the shortest gives "
        "{least}: it takes fewer hidden failures, as from better self-tests.",
        **words,
        least=percent(float(choice.fit.scheme.unprotected(hours[0]))),
    )


def _table(choice: IntervalChoice) -> list[list[str]]:
    fit, terms = choice.fit, choice.fit.group.terms
    columns = {say("today"): choice.today}
    if choice.interval != choice.today:
        columns[say("meanwhile") if choice.target_unmet else say("advised")] = choice.interval
    if choice.trial:
        columns[say("on trial")] = choice.trial.months
    months = np.array([*columns.values()])
    hours = HOURS_A_MONTH * months
    upper = terms.limits(fit.plausible.unprotected(hours[:, None]))[1]
    in_100_months = 100 * HOURS_A_MONTH / HOURS_A_YEAR * fit.group.totals["items"]
    refusals = in_100_months * fit.scheme.missed_trips(hours)
    return [
        ["", *columns],
        [say("months between tests"), *map(month_count, months)],
        [say("time unprotected"), *map(percent, fit.scheme.unprotected(hours))],
        [say("its upper limit"), *map(percent, upper)],
        [say("the group's refusals in 100 months"), *map(significant, refusals)],
        cost_row(terms, list(fit.cost(months))),
    ]


def _rate(choice: IntervalChoice) -> str:
    """What the rate of hidden failures rests on."""
    fit, group = choice.fit, choice.fit.group
    if not group.found_years:
        limit = say(
            "The hidden rate is a lower limit, and so is the time unprotected: both take every "
            "fault to try the whole protection. If few do, tests are worth more than shown."
        )
        return f"{limit} {_unexplained_repairs(choice)}".strip()
    if fit.too_few_found:
        return say(
            "Tests found far fewer failures than the refusals imply: {found:,}, beside "
            "{refusals:,.0f} refusals. Either findings go unrecorded, or tests miss what faults "
            "reveal, and then more tests would not help.",
            found=group.found,
            refusals=group.totals.refusals,
        )
    if fit.tried_share is None:
        return say("Tests found no hidden failure.")
    faults = (group.totals.trips - group.totals.false_trips) / group.item_years
    low, high = np.minimum(group.terms.limits(fit.plausible.faults_per_year) / faults, 1)
    return say(
        "The failures found at tests ({found:,}) and the refusals ({refusals:,.0f}) imply that "
        "about {share:.0%} of faults try the failed part; the counts allow {low:.0%} to "
        "{high:.0%}.",
        low=low,
        high=high,
        found=group.found,
        refusals=group.totals.refusals,
        share=fit.tried_share,
    )


def _unexplained_repairs(choice: IntervalChoice) -> str:
    group = choice.fit.group
    most = choice.fit.rates().upper.sum() * group.terms.channels * group.item_years
    if group.totals.repairs <= most + 3 * math.sqrt(most):
        return ""
    return say(
        "They explain at most about {most:,.0f} of the {repairs:,.0f} repairs.",
        most=most,
        repairs=group.totals.repairs,
    )


def _target_doubt(choice: IntervalChoice) -> str:
    terms = choice.fit.group.terms
    if terms.target is None or choice.target_unmet:
        return ""
    target, surely = (
        target_text(terms.target),
        choice.fit.longest_meeting(terms.target, surely=True),
    )
    if surely is None:
        return say(
            "At the rate's upper limit, no interval meets the target of {target}.", target=target
        )
    return say(
        "At the rate's upper limit, the target of {target} is met up to {months}.",
        target=target,
        months=months_text(round_down(surely)),
    )


def _cost_of_keeping(choice: IntervalChoice) -> str:
    """What keeping today's interval may cost, where the records leave that open."""
    group, refusals = choice.fit.group, int(choice.fit.group.totals.refusals)
    settled = group.found_years and refusals >= FEW_EVENTS
    if choice.interval != choice.today or settled or not choice.stakes.test:
        return ""
    few = ""
    if not refusals:
        few = say("No refusal was recorded.")
    elif refusals < FEW_EVENTS:
        few = say_count(refusals, "This rests on {n} refusal.", "This rests on {n} refusals.")
    share = say("under 1%")
    if choice.cost_of_keeping >= 0.01:
        share = number(choice.cost_of_keeping, ",.0%")
    cost = say(
        "At the upper limit and at these prices, keeping today's interval may cost {share} more "
        "than a shorter one.",
        share=share,
    )
    if not group.found_years:
        cost = say(
            "If only {tried:.0%} of faults try the failed part, keeping today's interval may cost "
            "{share} more than a shorter one, at the upper limit and at these prices.",
            tried=FEW_TRY,
            share=share,
        )
    return f"{few} {cost}".strip()


def _time_in_test(choice: IntervalChoice) -> str:
    """One channel that is tested with the line live leaves it bare, which the fit leaves out."""
    group, terms = choice.fit.group, choice.fit.group.terms
    matters = choice.interval < choice.today or terms.target is not None
    if terms.channels == 2 or terms.outage_share == 1 or not matters:
        return ""
    bare = (1 - terms.outage_share) * group.test_hours / (HOURS_A_MONTH * choice.interval)
    return say(
        "If nothing guards the item during its tests, add {share} to the time unprotected.",
        share=percent(bare, 2),
    )


def _tests_are_sound(choice: IntervalChoice) -> str:
    """The counts cannot show tests that do harm or miss failures, and either can undo a saving."""
    if (
        choice.interval == choice.ceiling
        or not 0 < (share := choice.undone_at("left_by_tests")) < 1
    ):
        return ""
    return say(
        "under {share} of refusals come from failures that a test left or missed",
        share=percent(share, 2),
    )


def _saving_assumes(choice: IntervalChoice) -> str:
    if choice.interval == choice.today:
        return ""
    if choice.interval == choice.ceiling:
        return say("Tests are taken to find every hidden failure, and to leave none of their own.")
    return say(
        "The chance that it costs less than {ceiling} is {chance}, if tests find the failures that "
        "faults would meet, and leave none of their own.",
        ceiling=months_text(choice.ceiling),
        chance=chance_text(choice.chance_of_saving),
    )


def _false_trips(choice: IntervalChoice) -> str:
    """How much it matters that tests prevent false trips, if it does."""
    if not choice.firm_stakes.false_trip or not choice.stakes.test:
        return ""
    none, every = (
        choice.interval_at(choice.firm_stakes._replace(preventable=share)) for share in (0, 1)
    )
    if none == every:
        return ""
    return say(
        "Tests are taken to prevent {share:.0%} of false trips; a wrong setting passes them. If "
        "they prevent none the advice is {none}, and if all, {every}.",
        share=choice.stakes.preventable,
        none=months_text(none),
        every=months_text(every),
    )


def _next_step(choice: IntervalChoice, unpriced: list[str]) -> str:
    group, steps = choice.fit.group, []
    if choice.target_unmet:
        steps.append(
            say(
                "Change the scheme or the target, and meanwhile test every {months}.",
                months=months_text(choice.interval),
            )
        )
    if unpriced:
        steps.append(ask_for(group.terms, unpriced))
    if not group.found_years:
        steps.append(say("Record the hidden failures that tests find, as found_at_tests."))
    if choice.fit.too_few_found or (_tests_are_sound(choice) and group.totals.refusals):
        steps.append(say("For each refusal, see whether the last test left or missed its cause."))
    if choice.trial:
        steps.append(trial_step(choice.trial, group))
    return " ".join(steps) or say(
        "Go on recording, and run it again after the next round of tests."
    )
