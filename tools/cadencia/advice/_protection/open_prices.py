"""The prices that the user did not give and that could change the advice, with break-evens."""

import math
from typing import NamedTuple

from cadencia._sentences import say
from cadencia.advice._protection.decision import IntervalChoice
from cadencia.advice._protection.wording import months_text, price_text


class OpenPrice(NamedTuple):
    """What is assumed, and any term to ask for. A `condition` goes in the first sentence."""

    term: str
    caveat: str
    condition: str = ""


def open_prices(choice: IntervalChoice) -> list[OpenPrice]:
    """Each open price of a decision."""
    if choice.fit.too_few_found:
        return []
    if not choice.stakes.test:
        return [_free_test(choice)]
    found = [_refusal(choice), _false_trip(choice), _test(choice), _preventable(choice)]
    return [each for each in found if each]


def break_even(choice: IntervalChoice, event: str) -> float | None:
    """The price of a "refusal" or a "false_trip" that would shorten the advice, if one would."""
    seen = choice.seen_hidden if event == "refusal" else choice.fit.group.totals.false_trips
    if not seen or not choice.stakes.test or choice.fit.too_few_found:
        return None
    return choice.price_to_shorten(event)


def _free_test(choice: IntervalChoice) -> OpenPrice:
    caveat = say("At these prices a test costs nothing, so the cost cannot choose an interval.")
    if price := choice.test_price_to_shorten:
        text = price_text(choice.fit.group.terms, price)
        caveat += " " + say("A shorter one pays if a test costs under {price}.", price=text)
    return OpenPrice("crew_cost", caveat)


def _refusal(choice: IntervalChoice) -> OpenPrice | None:
    terms = choice.fit.group.terms
    if terms.refusal_cost is not None:
        return None
    caveat = say(
        "A refusal is priced at only the PV of its outage, {default}.",
        default=price_text(terms, choice.stakes.refusal),
    )
    if not choice.seen_hidden:
        _, lowest, _ = choice.fit.break_even_refusal
        if 0 < lowest < math.inf:
            text = price_text(terms, lowest)
            caveat += " " + say("Above {price}, more tests might pay.", price=text)
        return OpenPrice("refusal_cost", caveat)
    if (price := break_even(choice, "refusal")) is None:
        return None
    if choice.interval < choice.today:
        return OpenPrice("refusal_cost", f"{caveat} {_shorter_still(choice, price)}")
    condition = say("a refusal costs over {price}", price=price_text(terms, price))
    return OpenPrice("refusal_cost", caveat, condition)


def _false_trip(choice: IntervalChoice) -> OpenPrice | None:
    terms, default = choice.fit.group.terms, choice.stakes.false_trip
    if terms.false_trip_cost is not None or (price := break_even(choice, "false_trip")) is None:
        return None
    caveat = say(
        "A false trip is priced at the PV of an outage as long as its repair, {default}.",
        default=price_text(terms, default),
    )
    if default > price:
        months = choice.interval_at(choice.firm_stakes._replace(false_trip=default))
        caveat += " " + say(
            "That would call for {months}, but the line may be back much sooner.",
            months=months_text(months),
        )
    if choice.interval < choice.today:
        return OpenPrice("false_trip_cost", f"{caveat} {_shorter_still(choice, price)}")
    condition = say("a false trip costs over {price}", price=price_text(terms, price))
    return OpenPrice("false_trip_cost", caveat, condition)


def _shorter_still(choice: IntervalChoice, price: float) -> str:
    text = price_text(choice.fit.group.terms, price)
    return say("Above {price}, a still shorter interval pays.", price=text)


def _test(choice: IntervalChoice) -> OpenPrice | None:
    """With no crew's cost, a test is priced by its outage: too little, or too much."""
    terms, test = choice.fit.group.terms, choice.stakes.test
    if terms.crew_cost is not None:
        return None
    default = price_text(terms, test)
    if choice.interval < choice.ceiling:
        caveat = say("A test is priced at only the PV of its outage, {default}.", default=default)
        price = price_text(terms, choice.undone_at("test") - test)
        return OpenPrice("crew_cost", caveat, say("a test's crew costs under {price}", price=price))
    if terms.outage_share == 1 and (lowest := choice.test_price_to_shorten):
        caveat = say(
            "Every test is taken to need an outage ({name}), at {default}; under {price}, more "
            "tests pay.",
            name=terms.named("outage_share"),
            default=default,
            price=price_text(terms, lowest),
        )
        return OpenPrice("", caveat)
    return None


def _preventable(choice: IntervalChoice) -> OpenPrice | None:
    given = choice.fit.group.terms.preventable_false_trips is not None
    if given or choice.interval == choice.ceiling:
        return None
    if (share := choice.undone_at("preventable")) <= 0:
        return None
    condition = say("tests can prevent over {share:.0%} of false trips", share=share)
    return OpenPrice("preventable_false_trips", "", condition)
