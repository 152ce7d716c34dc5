"""The answer for one scheme whose rates the user assumes, with no worksheet."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cadencia._answer import Answer
from cadencia._arrays import Array
from cadencia._sentences import estimated_money, money, say
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.relay_choice import RelayChoice
from cadencia.advice._protection.wording.phrases import (
    MAX_REAIS,
    ask_for,
    at_least_every,
    either,
    keep_today,
    month_count,
    months_text,
    second_channel,
    share_text,
    significant,
    target_text,
)


def relay_answer(choice: RelayChoice) -> Answer:
    """The decision in words."""
    today = choice.today
    if not choice.possible:
        table = _table(choice, {say("safest"): choice.allowed.best.interval})
        step = say("Change the scheme or the target: tests alone cannot meet it.")
        return Answer("", _unmet(choice), table, [_assumed(choice)], step)

    columns, caveats, conditions = {}, [_assumed(choice)], _conditions(choice)
    if choice.interval == today:
        headline = keep_today(today / HOURS_A_MONTH, conditions, choice.trial_months)
    else:
        headline, columns[say("advised")] = _change(choice), choice.interval
        if conditions:
            shorter_if = either(conditions)
            caveats.append(
                say("A shorter interval saves money if {conditions}.", conditions=shorter_if)
            )
    if choice.trial_months:
        columns[say("on trial")] = HOURS_A_MONTH * choice.trial_months
        columns[say("cheapest")] = choice.cheapest
    return Answer("", headline, _table(choice, columns), caveats, _next_step(choice))


def _conditions(choice: RelayChoice) -> list[str]:
    """The prices, of those not given, at which a shorter interval would be worth a change."""
    scheme, prices = choice.scheme, choice.prices

    def break_even(events: Callable[[ArrayLike], Array], given: ArrayLike) -> str:
        if (given and prices.test) or (price := choice.price_to_shorten(events)) is None:
            return ""
        if not prices.test:
            return say("{count} tests", count=significant(price, 3))
        return estimated_money(price) if price < MAX_REAIS else ""

    conditions = []
    if price := break_even(scheme.missed_trips, prices.refusal):
        conditions.append(say("a refusal costs over {price}", price=price))
    if price := break_even(scheme.false_trips, prices.false_trip):
        conditions.append(say("a false trip costs over {price}", price=price))
    return conditions


def _change(choice: RelayChoice) -> str:
    months, today = choice.rounded_months(choice.interval), choice.today / HOURS_A_MONTH
    words = {"months": months_text(months), "today": months_text(today)}
    if choice.interval > choice.today:
        return say(
            "Test no more often than every {months}, instead of today's {today}: no shorter "
            "interval is within your target and limits.",
            **words,
        )
    if choice.interval < choice.nearest:
        return say("Test every {months} instead of today's {today}.", **words)
    target = None if choice.interval == choice.max_hours else choice.target
    return at_least_every(months, today, target)


def _unmet(choice: RelayChoice) -> str:
    pair = replace(choice, scheme=replace(choice.scheme, channels=2))
    target = choice.target or 1
    if pair.possible:
        return second_channel(
            choice.min_hours / HOURS_A_MONTH, target, pair.rounded_months(pair.nearest)
        )
    return say(
        "No interval meets the target of {target}: it needs fewer hidden failures, or "
        "shorter tests and repairs.",
        target=target_text(target),
    )


def _table(choice: RelayChoice, others: dict[str, float]) -> list[list[str]]:
    scheme, month = choice.scheme, HOURS_A_MONTH / HOURS_A_YEAR
    hours = np.array([choice.today, *others.values()])
    refusals = 1000 * month * scheme.missed_trips(hours)
    table = [
        ["", say("today"), *others],
        [
            say("months between tests"),
            *(month_count(choice.rounded_months(each)) for each in hours),
        ],
        [say("time unprotected"), *map(share_text, scheme.unprotected(hours))],
        [say("refusals in 1,000 months"), *map(significant, refusals)],
    ]
    if choice.prices.test:
        costs = month * scheme.cost(hours, choice.prices)
        table.append([say("an item's cost a month"), *map(money, costs)])
    return table


def _assumed(choice: RelayChoice) -> str:
    scheme, words = choice.scheme, [say("The rates are assumed, and the relay does not wear.")]
    if not scheme.faults_per_year:
        words.append(
            say(
                "With no faults, no trip is ever missed. To assume that faults reveal no "
                "failures, keep their rate and set fault_reveals to 0."
            )
        )
    elif scheme.fault_reveals:
        cautious = replace(choice, scheme=replace(scheme, fault_reveals=0))
        advice = say("no interval meets the target")
        if cautious.possible:
            months = months_text(cautious.rounded_months(cautious.interval))
            advice = say("the advice is {months}", months=months)
            if cautious.interval == choice.today and (conditions := _conditions(cautious)):
                advice = say("more tests save money if {conditions}", conditions=either(conditions))
        words.append(
            say(
                "Faults are assumed to reveal hidden failures. If none does (fault_reveals = 0), "
                "today's time unprotected is {share}, and {advice}.",
                share=share_text(float(cautious.scheme.unprotected(choice.today))),
                advice=advice,
            )
        )
    return " ".join(words)


def _next_step(choice: RelayChoice) -> str:
    prices, steps = choice.prices, []
    missing = {
        "crew_cost": not prices.test,
        "refusal_cost": not prices.refusal,
        "false_trip_cost": choice.scheme.false_trip_delay_hours and not prices.false_trip,
    }
    if names := [name for name, is_missing in missing.items() if is_missing]:
        steps.append(ask_for(names))
    if choice.trial_months:
        steps.append(
            say(
                "At these prices a longer interval looks cheaper, but only a trial can show "
                "wear. Try {months} on some relays chosen at random. Count their refusals and "
                "the failures that their tests find. Stop if these are more frequent than in the "
                "other relays.",
                months=months_text(choice.trial_months),
            )
        )
    return " ".join(
        [
            *steps,
            say("Record the hidden failures that tests find. Their column is `found_at_tests`."),
        ]
    )
