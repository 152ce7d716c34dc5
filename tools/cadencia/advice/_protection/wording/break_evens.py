"""The prices that the user did not give and that could change the advice, with break-evens."""

from cadencia._sentences import say
from cadencia.advice._protection.decision import IntervalChoice
from cadencia.advice._protection.wording.phrases import MAX_REAIS, months_text, price_text

MAX_PAYMENTS = 1000  # Like MAX_REAIS, in base payments.
CHEAPER_TEST = 0.1  # A test's break-even below this share of its price is not shown.


def costly_failures(choice: IntervalChoice) -> dict[str, str]:
    """For each failure's price that is missing, the condition on which a shorter interval pays."""
    terms, conditions = choice.fit.group.terms, {}
    if (price := failure_break_even(choice, "refusal")) is not None:
        text = price_text(terms, price)
        conditions["refusal_cost"] = say("a refusal costs over {price}", price=text)
    if (price := failure_break_even(choice, "false_trip")) is not None:
        text = price_text(terms, price)
        conditions["false_trip_cost"] = say("a false trip costs over {price}", price=text)
    return conditions


def failure_break_even(choice: IntervalChoice, event: str) -> float | None:
    """The break-even of a "refusal" or a "false_trip" with no price, unless it is implausible."""
    terms = choice.fit.group.terms
    if getattr(terms, f"{event}_cost") is not None:
        return None
    price, most = choice.price_to_shorten(event), MAX_REAIS if terms.in_reais else MAX_PAYMENTS
    return price if price is not None and price < most else None


def saving_conditions(choice: IntervalChoice) -> dict[str, str]:
    """For each term that is missing, the condition on which the saving depends."""
    terms, conditions = choice.fit.group.terms, dict[str, str]()
    if not choice.shortened_for_cost:
        return conditions
    if terms.crew_cost is None:
        price = price_text(terms, choice.break_even("test") - choice.parameters.test)
        conditions["crew_cost"] = say("a test's crew costs under {price}", price=price)
    if terms.preventable_false_trips is None and (share := choice.break_even("preventable")) > 0:
        conditions["preventable_false_trips"] = say(
            "tests can prevent over {share:.0%} of false trips", share=share
        )
    return conditions


def cheaper_test(choice: IntervalChoice) -> str:
    """The price of a test that would shorten the advice, if the price is only a default."""
    terms, test = choice.fit.group.terms, choice.parameters.test
    if test and (not terms.test_price_is_default or choice.shortened_for_cost):
        return ""
    price = choice.test_price_to_shorten
    if price is None or price < CHEAPER_TEST * test:
        return ""
    text = price_text(terms, price)
    return say("A shorter interval saves money if a test costs under {price}.", price=text)


def long_outage(choice: IntervalChoice) -> str:
    """What a false trip's default price would do, if it were allowed to shorten the interval."""
    price, default = failure_break_even(choice, "false_trip"), choice.parameters.false_trip
    if price is None or default <= price:
        return ""
    return say(
        "If the outage lasted as long as a false trip's repair, it would cost {default} and "
        "would justify {months}. But the line may return to service much sooner.",
        default=price_text(choice.fit.group.terms, default),
        months=months_text(
            choice.interval_at(choice.conservative_parameters._replace(false_trip=default))
        ),
    )


def default_prices(choice: IntervalChoice) -> list[str]:
    """The defaults for the prices that were not given."""
    terms = choice.fit.group.terms
    if not choice.parameters.test:
        return [say("At these prices a test costs nothing, so the cost cannot choose an interval.")]
    sentences = []
    if None in (terms.refusal_cost, terms.false_trip_cost):
        sentences.append(
            say("A failure for which you gave no cost counts only for its PV, if any.")
        )
    if terms.test_price_is_default:
        name = terms.named("outage_share")
        sentences.append(
            say("Every test is assumed to need an outage. To change that, give {name}.", name=name)
        )
    return sentences
