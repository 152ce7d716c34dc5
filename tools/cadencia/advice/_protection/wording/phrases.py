"""The words and number forms that every answer about protection shares."""

from collections.abc import Sequence

from cadencia._sentences import estimated_money, money, number, say, say_count
from cadencia.advice._protection.groups import ItemGroup, Terms
from cadencia.advice._protection.trial import SampleTrial

MAX_REAIS = 1e9  # No single failure costs more, so a higher break-even is not shown.


def month_count(months: float) -> str:
    """In whole months from 20 on, in tenths from 1, and in hundredths below."""
    if months >= 20:
        return number(int(months + 0.5), ",")
    return number(round(months, 1 if months >= 1 else 2), "g")


def months_text(months: float) -> str:
    count = month_count(months)
    return say("1 month") if count == "1" else say("{count} months", count=count)


def significant(value: float, digits: int = 2) -> str:
    """Rounded to this many significant digits, and written out with no exponent."""
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return number(float(f"{mantissa}e{exponent}"), f",.{max(digits - 1 - int(exponent), 0)}f")


def share_text(share: float, digits: int = 3) -> str:
    return significant(100 * share, digits) + "%" if share else "0"


def target_text(target: float) -> str:
    """As a percentage, with the digits that it was given."""
    return number(100 * target, ".12f").rstrip("0").rstrip(".,") + "%"


def probability_text(probability: float) -> str:
    return say("over 99%") if probability > 0.99 else number(probability, ".0%")


def price_text(terms: Terms, amount: float) -> str:
    if terms.in_reais:
        return estimated_money(amount)
    return say("{amount} base payments", amount=significant(amount))


def cost_row(terms: Terms, costs: Sequence[float]) -> list[str]:
    if terms.in_reais:
        return [say("an item's cost a month"), *map(money, costs)]
    return [say("an item's PV, of its base payment"), *(number(cost, ".2%") for cost in costs)]


def either(conditions: Sequence[str]) -> str:
    return f" {say('or')} ".join(conditions)


def both(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} {say('and')} {last}" if others else last


def ask_for(names: Sequence[str]) -> str:
    return say("Give {names}, and run it again.", names=both(names)) if names else ""


def keep_today(months: float, conditions: Sequence[str], trial_months: float | None) -> str:
    """The headline that keeps today's interval, unless one of the conditions holds."""
    today = months_text(months)
    if conditions:
        return say(
            "Keep today's {today}, unless {conditions}.", today=today, conditions=either(conditions)
        )
    if trial_months:
        trial = months_text(trial_months)
        return say("Keep today's {today}, and try {trial} on a sample.", today=today, trial=trial)
    return say("Keep today's {today}.", today=today)


def at_least_every(months: float, today: float, target: float | None) -> str:
    """The first sentence where this target sets the interval, or else the user's limit does."""
    words = {"months": months_text(months), "today": months_text(today)}
    if target is None:
        return say("Test at least every {months}, your limit, instead of today's {today}.", **words)
    return say(
        "Test at least every {months} instead of today's {today}: the target of {target} "
        "allows no longer interval.",
        **words,
        target=target_text(target),
    )


def second_channel(shortest: float, target: float, months: float) -> str:
    """The first sentence where only a pair, tested at `months`, meets the target."""
    return say(
        "No interval of {shortest} or more meets the target of {target}: a second channel "
        "could, if tested every {months}.",
        shortest=months_text(shortest),
        target=target_text(target),
        months=months_text(months),
    )


def trial_step(trial: SampleTrial) -> str:
    """The trial's size and its stop. One that would prove little is not recommended."""
    words = {
        "months": months_text(trial.months),
        "items": say_count(trial.items, "{n:,} item", "{n:,} items"),
        "stop": say_count(trial.stop_at, "{n:,} failure", "{n:,} failures"),
    }
    if trial.has_power:
        return say(
            "At these prices, try {months} on {items}, and stop at {stop}; about "
            "{expected} are expected.",
            **words,
            expected=significant(trial.expected),
        )
    return say(
        "A trial of {months} on {items}, with a stop at {stop}, would prove little: if "
        "failures double, its probability of detecting that is {chance}.",
        **words,
        chance=probability_text(trial.power),
    )


def trial_rules(group: ItemGroup) -> str:
    """Why a trial, and what to count in it."""
    events = say("refusals and false trips")
    if group.found_years:
        events = say("refusals, false trips and failures found at tests")
    return say(
        "Only a trial can show whether a longer interval brings wear. Choose its items at "
        "random, and count their {events} until their next tests are done.",
        events=events,
    )
