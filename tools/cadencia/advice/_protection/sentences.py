"""A group's advice in sentences: from its own records, or from a growth that is assumed."""

import math
from typing import TYPE_CHECKING

import numpy as np

from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.estimates import FEW_EVENTS
from cadencia.advice._protection.groups import Terms
from cadencia.decision import Optimum

if TYPE_CHECKING:
    from cadencia.advice._protection.advise import ProtectionAdvice
    from cadencia.advice._protection.assumed_growth import AssumedGrowth

NO_TESTS = "No test was recorded, so give today's interval as current_months."
FREE_TESTS = (
    "a test costs nothing at these prices, so the cost cannot choose an interval. Give crew_cost "
    "with base_payment, or a target."
)


def advice_sentences(advice: "ProtectionAdvice") -> list[str]:
    """The answer, what a test buys, the price of a refusal that changes it, and the target."""
    group = advice.group
    if advice.obstacle or group.today is None:
        return ["the records cannot tell.", str(advice.obstacle)]
    if group.prices().test == 0:
        words = [FREE_TESTS, *_what_a_test_buys(advice)]
    else:
        words = [*_verdict(advice, group.today), *_what_a_test_buys(advice), _break_even(advice)]
    if group.terms.target is not None:
        words.append(_target(advice, group.terms.target))
    most = advice.rates().upper.sum() * group.terms.channels * group.item_years
    if group.totals.repairs > most + 3 * math.sqrt(most):
        words.append(
            f"These rates explain at most about {most:,.0f} of the {group.totals.repairs:,.0f} "
            "repairs. If tests found the rest, and not alarms, then faults do not reveal every "
            "failure, and tests are worth more than this."
        )
    return [*words, *group.remarks]


def _verdict(advice: "ProtectionAdvice", today: float) -> list[str]:
    terms, best, (low, high) = advice.group.terms, advice.best, advice.likely
    level = f"{100 * terms.confidence:g}% range"
    allowed = f"{low:.0f} to {high:.0f} months ({level})"
    if abs(best.interval - today) < 0.5 and high - low < 1:
        return [f"keep today's interval of {_months(today)}.", *_bound(best)]
    unsure = f"the records cannot tell whether a change pays, so keep today's {_months(today)}."
    if best.interval < today and not advice.group.failures:
        return [unsure, "Nothing in them calls for testing more often."]
    if low - 0.5 <= today <= high + 0.5:
        return [unsure, f"They allow a best interval of {allowed}."]
    words = [f"test every {_months(best.interval)}, against {today:.0f} today.", *_bound(best)]
    if round(low) < round(high):
        words.append(f"The counts allow {allowed}.")
    now, then = advice.cost([today, best.interval])
    if now:
        words.append(_change(terms, now, then))
    chance = np.mean(advice.plausible_costs(best.interval) < advice.plausible_costs(today))
    surely = "over 99%" if chance > 0.99 else f"{chance:.0%}"
    if not terms.min_months <= today <= terms.max_months:
        words.append("Today's interval is outside min_months to max_months.")
    elif best.interval > today:
        words.append(f"The chance of a saving is {surely}, if the protection does not wear.")
        if advice.group.failures:
            words.append(
                "It is lost if wear makes a doubled interval multiply failures by over "
                f"{advice.assuming(1).growth_undoing(best.interval):,.2f}; with no wear the "
                f"records imply {advice.implied_growth:.3f}."
            )
    else:
        words.append(
            f"The chance of a saving is {surely}, if tests find every defect and leave none."
        )
        if advice.group.totals.false_trips:
            other = _months(advice.at_prices(false_trip=0).interval)
            words.append(f"If they cannot prevent false trips, the estimate gives {other}.")
    hours = HOURS_A_MONTH * np.array([today, best.interval])
    if advice.group.totals.refusals:
        before, after = HOURS_A_YEAR * advice.scheme.unprotected(hours)
        words.append(f"Time unprotected goes from {before:,.1f} to {after:,.1f} hours a year.")
    else:
        most = HOURS_A_YEAR * terms.limits(advice.plausible.unprotected(hours[1]))[1]
        words.append(
            f"No refusal was recorded, but it could be unprotected for up to {_round(most)} "
            "hours a year."
        )
    return words


def _what_a_test_buys(advice: "ProtectionAdvice") -> list[str]:
    group, terms, prices = advice.group, advice.group.terms, advice.group.prices()
    if not group.failures:
        return ["With no false trip or refusal, the rates have only an upper limit."]
    false_trips, refusals = advice.prevented_by_a_test
    worth = float(
        np.multiply(prices.false_trip, false_trips) + np.multiply(prices.refusal, refusals)
    )
    test = terms.channels * float(prices.test)
    return [
        f"One more test prevents {_round(false_trips)} false trips and {_round(refusals)}",
        f"refusals, worth {_money(terms, worth)}"
        + (f", and costs {_money(terms, test)}." if test else "."),
    ]


def _break_even(advice: "ProtectionAdvice") -> str:
    terms, (estimate, low, high) = advice.group.terms, advice.break_even_refusal
    price = _money(terms, float(np.asarray(advice.group.prices().refusal)))
    lead = f"A refusal is priced at {price}"
    lead += ", only the PV of its outage." if terms.refusal_cost is None else "."
    lead += " Testing more often than today"
    if estimate == 0:
        return f"{lead} pays even if a refusal costs nothing, by the estimate."
    if math.isinf(low):
        return f"{lead} pays at no price."
    if math.isinf(estimate) and low == 0:
        return f"{lead} may or may not pay: the records set no break-even."
    if math.isinf(estimate):
        return f"{lead} could pay only if it cost over {_money(terms, low)}, and perhaps not then."
    span = f"{_round(low)} to {_round(high)}" if high < math.inf else f"{_round(low)} or more"
    return f"{lead} pays if it costs over {_money(terms, estimate)} (the counts allow {span})."


def _target(advice: "ProtectionAdvice", target: float) -> str:
    def interval(surely: bool) -> str:
        longest = advice.longest_meeting(target, surely=surely)
        if longest is None:
            return "no interval in range"
        if longest == advice.group.terms.max_months:
            return "every interval in range"
        return f"intervals up to {math.floor(10 * longest) / 10:g} months"

    lead = f"The target of {target:g} is met"
    cautious = f"at the upper limit of the rate by {interval(True)}."
    if not advice.group.totals.refusals:
        return f"{lead} {cautious}"
    return f"{lead} at the estimate by {interval(False)}, and {cautious}"


def growth_sentences(case: "AssumedGrowth") -> list[str]:
    """The answer of the thesis's method."""
    group, today = case.group, case.group.today
    if case.obstacle or today is None:
        return ["no answer.", str(case.obstacle)]
    if group.prices().test == 0:
        return [FREE_TESTS, *group.remarks]
    terms, best, now = group.terms, case.best, float(case.cost(today))
    against = f"{_months(best.interval)}, against {today:.0f} today."
    if not group.failures:
        words = ["there are too few failures to tell, since none was recorded."]
        if not best.at_lower:
            words.append(f"The counts give only a bound: the best interval is at least {against}")
        return [*words, "Nothing here calls for testing more often.", *group.remarks]
    if abs(best.interval - today) < 0.5:
        words = [f"keep today's interval of {_months(today)}."]
        words.append(
            f"The expected cost is {now:,.0f} reais a month."
            if terms.priced
            else f"The expected PV is {now / terms.payment:.2%} of the base payment."
        )
    else:
        words = [f"test every {against}", _change(terms, now, best.cost)]
    words += _bound(best)
    low, high = case.likely
    if round(low) < round(high):
        level = f"{100 * terms.confidence:g}% range"
        words.append(f"The counts allow {low:.0f} to {high:.0f} months ({level}).")
    if low <= today <= high and low < high:
        words.append("So they make no firm case for a change.")
    if group.failures < FEW_EVENTS:
        few = f"there are too few failures to be sure, only {group.failures}. As a rough guide,"
        words.insert(0, few)
    if not terms.priced and best.cost > terms.rule.limit * terms.payment:
        words.append(f"The PV is above {terms.rule.limit:.1%} of the base payment.")
    return [*words, *group.remarks]


def _change(terms: Terms, now: float, then: float) -> str:
    size = f"a {'saving' if then < now else 'rise'} of {abs(then / now - 1):.1%}"
    if terms.priced:
        return f"An item's expected cost goes from {now:,.0f} to {then:,.0f} reais a month, {size}."
    money = f", or {abs(now - then):,.0f} reais a month" if terms.in_reais else ""
    return (
        f"An item's expected PV goes from {now / terms.payment:.2%} to {then / terms.payment:.2%} "
        f"of its base payment, {size}{money}."
    )


def _bound(best: Optimum) -> list[str]:
    if not best.at_lower and not best.at_upper:
        return []
    side = "shorter" if best.at_lower else "longer"
    return [f"This is only a bound of the search: a {side} interval would cost less."]


def _months(months: float) -> str:
    return f"{months:.0f} month{'s' * (round(months) != 1)}"


def _round(number: float) -> str:
    """Two significant digits, written out."""
    rounded = float(f"{number:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else np.format_float_positional(rounded, trim="-")


def _money(terms: Terms, amount: float) -> str:
    return f"{_round(amount)} {'reais' if terms.in_reais else 'base payments'}"
