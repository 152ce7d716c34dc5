"""A group's decision in words: one sentence, a table, what could reverse it, and the next step."""

from dataclasses import replace

import numpy as np

from cadencia._sentences import number, say, say_count
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.decision import FEW_TRY, IntervalChoice, round_down
from cadencia.advice._protection.estimates import FEW_EVENTS
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.wording import open_prices
from cadencia.advice._protection.wording.group_answer import GroupAnswer
from cadencia.advice._protection.wording.phrases import (
    at_least_every,
    both,
    chance_text,
    cost_row,
    either,
    keep_today,
    month_count,
    months_text,
    price_text,
    second_channel,
    share_text,
    significant,
    target_text,
    trial_rules,
    trial_step,
)

LIKELY_SAVING = 0.8  # With a smaller chance of saving, the first sentence calls it a guess.


def answer_from_records(choice: IntervalChoice) -> GroupAnswer:
    """The answer for a group that has an estimate."""
    group = choice.fit.group
    costly, provisos = open_prices.costly_failures(choice), open_prices.open_provisos(choice)
    missing = [*costly, *provisos] if choice.stakes.test else ["crew_cost"]
    headline, shorter_if = _headline(choice, [*provisos.values()]), ""
    if headline is None:
        trial_months = choice.trial.months if choice.trial and choice.trial.has_power else None
        headline = keep_today(choice.today, [*costly.values()], trial_months)
    elif costly:
        conditions = either([*costly.values()])
        shorter_if = say("A shorter interval saves money if {conditions}.", conditions=conditions)
    caveats = [
        _too_few_found(choice.fit),
        _target_at_upper_limit(choice),
        _time_in_test(choice),
        _bounds(choice),
        _chance_of_saving(choice),
        shorter_if,
        open_prices.long_outage(choice),
        open_prices.cheaper_test(choice),
        _false_trips(choice),
        _cost_of_keeping(choice),
    ]
    return GroupAnswer(
        group=group,
        headline=headline,
        table=_table(choice),
        caveats=caveats,
        steps=_steps(choice),
        general_caveats=[*_assumptions(choice), *open_prices.default_prices(choice)],
        general_steps=_general_steps(choice),
        missing=[group.terms.named(term) for term in missing],
    )


def _headline(choice: IntervalChoice, provisos: list[str]) -> str | None:
    """The first sentence, unless it is simply to keep today's interval."""
    terms, today = choice.fit.group.terms, months_text(choice.today)
    if terms.target is not None and choice.target_unmet:
        return _target_unmet(choice, terms.target)
    if choice.shortened_for_cost:
        return _shorten(choice, [*_sound_tests(choice), *provisos])
    if choice.interval < choice.today:
        target = None if choice.interval == terms.max_months else terms.target
        if target is None or not _needs_a_guard(choice):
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
    if not choice.stakes.test:
        return say("Keep today's {today} until you give the cost of a test.", today=today)
    return None


def _shorten(choice: IntervalChoice, provisos: list[str]) -> str:
    words = {"months": months_text(choice.interval), "today": months_text(choice.today)}
    if choice.probability_of_saving < LIKELY_SAVING:
        words["months"] = say("{months} (best estimate)", months=words["months"])
    if not provisos:
        return say("Test every {months} instead of today's {today}.", **words)
    words["conditions"] = both(provisos)
    if choice.ceiling == choice.today:
        return say(
            "Test every {months} instead of today's {today}, provided that {conditions}.", **words
        )
    return say(
        "Test at least every {ceiling} instead of today's {today}, and every {months} "
        "provided that {conditions}.",
        **words,
        ceiling=months_text(choice.ceiling),
    )


def _sound_tests(choice: IntervalChoice) -> list[str]:
    """The harm that tests can do, which the counts cannot show and which can undo a saving."""
    provisos = [say("the item stays protected during its tests")] if _needs_a_guard(choice) else []
    if 0 < (share := choice.undone_at("left_by_tests")) < 1:
        provisos.append(
            say(
                "under {share} of refusals come from failures that a test caused or missed",
                share=share_text(share, 2),
            )
        )
    return provisos


def _needs_a_guard(choice: IntervalChoice) -> bool:
    """Whether the added time in test, if bare, would take back half of the protection gained."""
    hours = HOURS_A_MONTH * np.array([choice.today, choice.interval])
    now, then = choice.fit.scheme.unprotected(hours)
    bare_now, bare_then = choice.fit.group.bare_test_hours / hours
    return bool(bare_then - bare_now > (now - then) / 2)


def _target_unmet(choice: IntervalChoice, target: float) -> str:
    terms = choice.fit.group.terms
    pair = replace(choice.fit.scheme, channels=2)
    hours = HOURS_A_MONTH * terms.min_months, HOURS_A_MONTH * terms.max_months
    if paired := pair.intervals_meeting(target, *hours).longest:
        months = min(round_down(paired / HOURS_A_MONTH), choice.today)
        return second_channel(terms.min_months, target, months)
    return say(
        "No interval of {shortest} or more meets the target of {target}, because the "
        "shortest gives {least}. The scheme needs fewer hidden failures, for example through "
        "better self-tests.",
        shortest=months_text(terms.min_months),
        target=target_text(target),
        least=share_text(float(choice.fit.scheme.unprotected(hours[0]))),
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
        in_100_months = 100 * HOURS_A_MONTH / HOURS_A_YEAR * group.totals["items"]
        refusals = in_100_months * fit.scheme.missed_trips(hours)
        table.append([say("the group's refusals in 100 months"), *map(significant, refusals)])
    if group.found:
        table.append([say("faults that need the failed part"), _tried_range(fit), *blanks])
    return [*table, cost_row(group.terms, list(fit.cost(months)))]


def _tried_range(fit: GroupFit) -> str:
    tries = fit.group.terms.limits(fit.plausible.faults_per_year)
    shares = np.minimum(tries / fit.group.faults_per_year, 1)
    return "–".join(dict.fromkeys(number(share, ".0%") for share in shares))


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
    if not group.bare_test_hours or not matters:
        return ""
    return say(
        "If nothing protects the item during its tests, add {share} to the time unprotected.",
        share=share_text(group.bare_test_hours / (HOURS_A_MONTH * choice.interval), 2),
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


def _chance_of_saving(choice: IntervalChoice) -> str:
    if not choice.shortened_for_cost:
        return ""
    return say(
        "With {refusals} on record, the probability that {months} costs less than {ceiling} "
        "is {chance}.",
        refusals=_refusals(choice),
        months=months_text(choice.interval),
        ceiling=months_text(choice.ceiling),
        chance=chance_text(choice.probability_of_saving),
    )


def _false_trips(choice: IntervalChoice) -> str:
    """How much it matters that tests prevent false trips, if it does."""
    none, every = (
        choice.interval_at(choice.firm_stakes._replace(preventable=share)) for share in (0, 1)
    )
    if none == every:
        return ""
    return say(
        "If tests prevent no false trips, the advice is {none}. If they can prevent all, it "
        "is {every}.",
        none=months_text(none),
        every=months_text(every),
    )


def _keeping_is_open(choice: IntervalChoice) -> bool:
    """Whether today's interval is kept on records that leave room for a cheaper one."""
    group = choice.fit.group
    settled = group.found_years and group.totals.refusals >= FEW_EVENTS
    shorter_allowed = choice.interval == choice.today > group.terms.min_months
    return bool(shorter_allowed and choice.stakes.test and not settled)


def _cost_of_keeping(choice: IntervalChoice) -> str:
    if not _keeping_is_open(choice):
        return ""
    group, price = choice.fit.group, open_prices.open_price(choice, "refusal")
    if price is not None:  # Today's interval is advised right up to this price.
        prices = say("if a refusal costs {price}", price=price_text(group.terms, price))
    elif group.terms.refusal_cost is None:
        prices = say("if a refusal costs only its PV")
    else:
        prices = say("at these prices")
    share = choice.cost_of_keeping(choice.stakes.refusal if price is None else price)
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
    """What the numbers rest on, apart from the prices."""
    group, sentences = choice.fit.group, []
    if not group.found_years:
        sentences.append(
            say(
                "The worksheet does not record the failures found at tests. The hidden failure "
                "rate and the time unprotected are therefore lower limits: they assume that "
                "every fault needs the whole protection."
            )
        )
        if _keeping_is_open(choice):
            sentences.append(
                say(
                    "The possible cost of keeping the interval assumes that only {share:.0%} of "
                    "faults need the failed part.",
                    share=FEW_TRY,
                )
            )
    if choice.interval < choice.today:
        sentences.append(
            say(
                "Tests are assumed to find the failures that faults would reveal, and to cause "
                "none."
            )
        )
    if _false_trips(choice) or open_prices.open_price(choice, "false_trip") is not None:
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
