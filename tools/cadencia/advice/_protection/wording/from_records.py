"""A group's decision in words: one sentence, a table, what could reverse it, and the next step."""

import numpy as np

from cadencia._sentences import number, say, say_count
from cadencia._units import HOURS_A_MONTH
from cadencia.advice._protection.decision import CAUTIOUS_DEMAND_SHARE, IntervalChoice, round_down
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.wording import break_evens
from cadencia.advice._protection.wording.group_answer import GroupAnswer
from cadencia.advice._protection.wording.phrases import (
    at_least_every,
    both,
    cost_row,
    either,
    keep_today,
    month_count,
    months_text,
    price_text,
    probability_text,
    second_channel,
    share_text,
    significant,
    target_text,
    trial_rules,
    trial_step,
)

LIKELY_SAVING = 0.8  # With a lower probability of saving, the headline says "best estimate".


def answer_from_records(choice: IntervalChoice) -> GroupAnswer:
    """The answer for a group that has an estimate."""
    group = choice.fit.group
    costly, conditions = break_evens.costly_failures(choice), break_evens.saving_conditions(choice)
    missing = [*costly, *conditions] if choice.parameters.test else ["crew_cost"]
    headline, shorter_if = _headline(choice, [*conditions.values()]), ""
    if headline is None:
        trial_months = choice.trial.months if choice.trial and choice.trial.has_power else None
        headline = keep_today(choice.today, [*costly.values()], trial_months)
    elif costly:
        any_of = either([*costly.values()])
        shorter_if = say("A shorter interval saves money if {conditions}.", conditions=any_of)
    caveats = [
        _too_few_found(choice.fit),
        _target_at_upper_limit(choice),
        _time_in_test(choice),
        _bounds(choice),
        _probability_of_saving(choice),
        shorter_if,
        break_evens.long_outage(choice),
        break_evens.cheaper_test(choice),
        _false_trips(choice),
        _cost_of_keeping(choice),
    ]
    return GroupAnswer(
        group=group,
        headline=headline,
        table=_table(choice),
        caveats=caveats,
        steps=_steps(choice),
        general_caveats=[*_assumptions(choice), *break_evens.default_prices(choice)],
        general_steps=_general_steps(choice),
        missing=[group.terms.named(term) for term in missing],
    )


def _headline(choice: IntervalChoice, conditions: list[str]) -> str | None:
    """The first sentence, unless it is simply to keep today's interval."""
    terms, today = choice.fit.group.terms, months_text(choice.today)
    if terms.target is not None and choice.target_unmet:
        return _target_unmet(choice, terms.target)
    if choice.shortened_for_cost:
        return _shorten(choice, [*_harmless_tests(choice), *conditions])
    if choice.interval < choice.today:
        target = None if choice.interval == terms.max_months else terms.target
        if target is None or not choice.needs_protection_in_tests:
            return at_least_every(choice.interval, choice.today, target)
        return say(
            "To meet the target of {target}, test at least every {months} instead of today's "
            "{today}, and keep the item protected during its tests.",
            target=target_text(target),
            months=months_text(choice.interval),
            today=today,
        )
    if choice.fit.too_few_found:
        return say(
            "Keep today's {today}, and find out why tests find so few failures.", today=today
        )
    if terms.target is not None and choice.meets_target is None:
        return say(
            "Keep today's {today}, but the records cannot show that it meets the target.",
            today=today,
        )
    if not choice.parameters.test:
        return say("Keep today's {today} until you give the cost of a test.", today=today)
    return None


def _shorten(choice: IntervalChoice, conditions: list[str]) -> str:
    words = {"months": months_text(choice.interval), "today": months_text(choice.today)}
    if choice.probability_of_saving < LIKELY_SAVING:
        words["months"] = say("{months} (best estimate)", months=words["months"])
    if not conditions:
        return say("Test every {months} instead of today's {today}.", **words)
    words["conditions"] = both(conditions)
    if choice.longest_allowed == choice.today:
        return say(
            "Test every {months} instead of today's {today}, provided that {conditions}.", **words
        )
    return say(
        "Test at least every {ceiling} instead of today's {today}, and every {months} "
        "provided that {conditions}.",
        **words,
        ceiling=months_text(choice.longest_allowed),
    )


def _harmless_tests(choice: IntervalChoice) -> list[str]:
    """The conditions that tests do no harm. Such harm could cancel the saving."""
    conditions = (
        [say("the item stays protected during its tests")]
        if choice.needs_protection_in_tests
        else []
    )
    if 0 < (share := choice.break_even("test_induced")) < 1:
        conditions.append(
            say(
                "under {share} of refusals come from failures that a test caused or missed",
                share=share_text(share, 2),
            )
        )
    return conditions


def _target_unmet(choice: IntervalChoice, target: float) -> str:
    terms = choice.fit.group.terms
    if (months := choice.months_with_second_channel(target)) is not None:
        return second_channel(terms.min_months, target, months)
    return say(
        "No interval of {shortest} or more meets the target of {target}, because the "
        "shortest gives {least}. The scheme needs fewer hidden failures, for example through "
        "better self-tests.",
        shortest=months_text(terms.min_months),
        target=target_text(target),
        least=share_text(choice.unprotected(terms.min_months)),
    )


def _table(choice: IntervalChoice) -> list[list[str]]:
    fit, group = choice.fit, choice.fit.group
    columns = {say("today"): choice.today}
    if choice.interval != choice.today:
        columns[say("meanwhile") if choice.target_unmet else say("advised")] = choice.interval
    if choice.trial:
        columns[say("on trial")] = choice.trial.months
    months = np.array([*columns.values()])
    hours, blanks = HOURS_A_MONTH * months, [""] * (len(months) - 1)

    unprotected = [say("none seen"), *blanks]
    if choice.seen_hidden:
        unprotected = [share_text(share) for share in fit.scheme.unprotected(hours)]
    upper = group.terms.limits(fit.plausible.unprotected(hours[:, None]))[1]
    table = [
        ["", *columns],
        [say("months between tests"), *map(month_count, months)],
        [say("time unprotected"), *unprotected],
        [say("its upper limit"), *map(share_text, upper)],
    ]
    if group.totals.refusals:
        refusals = 100 * choice.group_refusals(months)
        table.append([say("the group's refusals in 100 months"), *map(significant, refusals)])
    if group.found:
        ends = dict.fromkeys(number(share, ".0%") for share in choice.demand_share_range())
        table.append([say("faults that need the failed part"), "–".join(ends), *blanks])
    return [*table, cost_row(group.terms, list(fit.cost(months)))]


def _too_few_found(fit: GroupFit) -> str:
    if not fit.too_few_found:
        return ""
    return say(
        "Tests found far fewer failures than the refusals imply: {found:,}, compared with "
        "{refusals:,.0f} refusals. Either the findings are not recorded, or tests miss the "
        "failures that faults reveal. In the second case, more tests would not help.",
        found=fit.group.found,
        refusals=fit.group.totals.refusals,
    )


def _target_at_upper_limit(choice: IntervalChoice) -> str:
    target = choice.fit.group.terms.target
    if target is None or choice.target_unmet:
        return ""
    if (surely := choice.fit.longest_meeting(target, surely=True)) is None:
        return say("At the upper limit, no interval meets the target.")
    months = months_text(round_down(surely))
    return say("At the upper limit, the target is met up to {months}.", months=months)


def _time_in_test(choice: IntervalChoice) -> str:
    group = choice.fit.group
    matters = choice.interval < choice.today or group.terms.target is not None
    if not group.unprotected_test_hours or not matters:
        return ""
    return say(
        "If nothing protects the item during its tests, add {share} to the time unprotected.",
        share=share_text(choice.unprotected_in_tests, 2),
    )


def _bounds(choice: IntervalChoice) -> str:
    terms = choice.fit.group.terms
    name = terms.named("min_months")
    if choice.interval < terms.min_months:
        return say(
            "Today's interval is below {name}. It is not lengthened, because the records "
            "cannot show wear at a longer interval.",
            name=name,
        )
    if choice.shortened_for_cost and choice.interval == terms.min_months:
        return say("That is the shortest interval that {name} allows.", name=name)
    return ""


def _probability_of_saving(choice: IntervalChoice) -> str:
    if not choice.shortened_for_cost:
        return ""
    return say(
        "With {refusals} on record, the probability that {months} costs less than {ceiling} "
        "is {chance}.",
        refusals=_refusals(choice),
        months=months_text(choice.interval),
        ceiling=months_text(choice.longest_allowed),
        chance=probability_text(choice.probability_of_saving),
    )


def _false_trips(choice: IntervalChoice) -> str:
    """How much it matters that tests prevent false trips, if it does."""
    none, every = choice.interval_if_preventable(0), choice.interval_if_preventable(1)
    if none == every:
        return ""
    return say(
        "If tests prevent no false trips, the advice is {none}. If they can prevent all, it "
        "is {every}.",
        none=months_text(none),
        every=months_text(every),
    )


def _cost_of_keeping(choice: IntervalChoice) -> str:
    if not choice.keeping_is_uncertain:
        return ""
    group, price = choice.fit.group, break_evens.failure_break_even(choice, "refusal")
    if price is not None:  # Today's interval is advised right up to this price.
        prices = say("if a refusal costs {price}", price=price_text(group.terms, price))
    elif group.terms.refusal_cost is None:
        prices = say("if a refusal costs only its PV")
    else:
        prices = say("at these prices")
    share = choice.cost_of_keeping(choice.parameters.refusal if price is None else price)
    return say(
        "With {refusals} on record, keeping today's interval may cost up to {share:,.0%} more than "
        "a shorter one, {prices}.",
        refusals=_refusals(choice),
        share=max(share, 0.01),
        prices=prices,
    )


def _refusals(choice: IntervalChoice) -> str:
    count = int(choice.fit.group.totals.refusals)
    return say_count(count, "{n:,} refusal", "{n:,} refusals") if count else say("no refusal")


def _assumptions(choice: IntervalChoice) -> list[str]:
    """The assumptions behind the numbers, apart from the prices."""
    group, sentences = choice.fit.group, []
    if not group.found_years:
        sentences.append(
            say(
                "The worksheet does not record the failures found at tests. The hidden failure "
                "rate and the time unprotected are therefore lower limits: they assume that "
                "every fault needs the whole protection."
            )
        )
        if choice.keeping_is_uncertain:
            sentences.append(
                say(
                    "The possible cost of keeping the interval assumes that only {share:.0%} of "
                    "faults need the failed part.",
                    share=CAUTIOUS_DEMAND_SHARE,
                )
            )
    if choice.interval < choice.today:
        sentences.append(
            say(
                "Tests are assumed to find the failures that faults would reveal, and to cause "
                "none."
            )
        )
    if _false_trips(choice) or break_evens.failure_break_even(choice, "false_trip") is not None:
        sentences.append(
            say(
                "Tests are assumed to be able to prevent {share:.0%} of false trips, although "
                "they do not detect a wrong setting. To change that share, give {name}.",
                share=group.terms.preventable,
                name=group.terms.named("preventable_false_trips"),
            )
        )
    return sentences


def _steps(choice: IntervalChoice) -> list[str]:
    if choice.target_unmet:
        return [
            say(
                "Change the scheme or the target, and meanwhile test every {months}.",
                months=months_text(choice.interval),
            )
        ]
    return [trial_step(choice.trial)] if choice.trial else []


def _general_steps(choice: IntervalChoice) -> list[str]:
    group = choice.fit.group
    steps = [trial_rules(group)] if choice.trial else []
    if choice.fit.too_few_found or (choice.shortened_for_cost and group.totals.refusals):
        steps.append(
            say("For each refusal, check whether the last test caused the failure or missed it.")
        )
    if not group.found_years:
        steps.append(
            say("Record the hidden failures that tests find. Their column is `found_at_tests`.")
        )
    return steps
