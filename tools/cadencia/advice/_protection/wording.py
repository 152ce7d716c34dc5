"""The words and number forms that every answer about protection shares."""

from collections.abc import Sequence

from cadencia._answer import Answer
from cadencia._sentences import money, number, say, say_count
from cadencia.advice._protection.groups import ItemGroup, Terms
from cadencia.advice._protection.trial import SampleTrial


def month_count(months: float) -> str:
    """In whole months from 20 on, in tenths from 1, and in hundredths below."""
    if months >= 20:
        return number(int(months + 0.5), ",")
    return number(round(months, 1 if months >= 1 else 2), "g")


def months_text(months: float) -> str:
    count = month_count(months)
    return say("1 month") if count == "1" else say("{count} months", count=count)


def significant(value: float, digits: int = 2) -> str:
    """Rounded to so many digits, and written out with no exponent."""
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return number(float(f"{mantissa}e{exponent}"), f",.{max(digits - 1 - int(exponent), 0)}f")


def percent(share: float, digits: int = 3) -> str:
    return significant(100 * share, digits) + "%" if share else "0"


def target_text(target: float) -> str:
    """As a percentage, with the digits that it was given."""
    return number(100 * target, ".12f").rstrip("0").rstrip(".,") + "%"


def chance_text(chance: float) -> str:
    return say("over 99%") if chance > 0.99 else number(chance, ".0%")


def reais(amount: float) -> str:
    """To three digits, for a break-even is known no better."""
    return money(float(f"{amount:.3g}"))


def price_text(terms: Terms, amount: float) -> str:
    if terms.in_reais:
        return reais(amount)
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


def as_paragraph(answer: Answer, group: ItemGroup) -> str:
    """An answer and the group's remarks on one line, which a cell or any width can hold."""
    words = [f"{answer.subject}:", answer.headline]
    for name, *cells in answer.table[1:]:
        pairs = (f"{cell} ({head})" for cell, head in zip(cells, answer.table[0][1:], strict=True))
        words.append(f"{name[0].upper()}{name[1:]}: {'; '.join(pairs)}.")
    return " ".join([*words, *answer.caveats, answer.next_step, *group.remarks])


def ask_for(terms: Terms, names: Sequence[str]) -> str:
    return say("Give {names}, and run it again.", names=both([terms.named(name) for name in names]))


def no_estimate(group: ItemGroup, reason: str) -> Answer:
    headline = say("The records cannot tell.")
    if group.today is not None:
        headline = say(
            "The records cannot tell, so keep today's {today}.", today=months_text(group.today)
        )
    return Answer(group.title, headline, [], [], reason)


def trial_step(trial: SampleTrial, group: ItemGroup) -> str:
    """The trial, what to count in it, and when to stop."""
    start = say(
        "At these prices a longer interval looks cheaper, but only a trial can show wear: try "
        "{months} on {items} drawn by lot.",
        months=months_text(trial.months),
        items=say_count(trial.items, "{n:,} item", "{n:,} items"),
    )
    events = say("refusals and false trips")
    if group.found_years:
        events = say("refusals, false trips and failures found at tests")
    stop = say(
        "Count the sample's {events} until its next tests are done, and stop if they reach "
        "{stop_at:,}; about {expected} are expected.",
        events=events,
        stop_at=trial.stop_at,
        expected=significant(trial.expected),
    )
    chance = chance_text(trial.power)
    power = say("It has a chance of {chance} of catching doubled failures.", chance=chance)
    if trial.power < 0.5:
        power = say(
            "It would catch doubled failures with a chance of only {chance}, so one round proves "
            "little.",
            chance=chance,
        )
    return f"{start} {stop} {power}"
