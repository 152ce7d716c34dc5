"""One asset's advice in words."""

import pandas as pd

from cadencia._answer import Answer
from cadencia._sentences import estimated_money, money, number, say
from cadencia.advice._inspections.results import AssetResult
from cadencia.advice._inspections.wording.evidence import percent

SURE = 0.9


def recommendation(row: AssetResult) -> str:
    """What to do about one asset and how far to trust it, as one paragraph."""
    return " ".join(filter(None, [_headline(row), *_reasons(row), _pilot(row)]))


def asset_answer(row: AssetResult) -> Answer:
    """The same with its numbers, what could reverse it, and the next step."""
    caveats = [" ".join(_reasons(row))]
    if row.interval_days < row.current_days and row.verdict == "wear":
        caveats.append(rests_on())
    assumed, longer = row.verdict == "assumed", row.interval_days > row.current_days
    next_step = _pilot(row) or next_step_with_no_offer(assumed=assumed, longer=longer)
    return Answer(row.asset, _headline(row), _table(row), tuple(filter(None, caveats)), next_step)


def _headline(row: AssetResult) -> str:
    days = {"days": round(row.interval_days, 1), "today": round(row.current_days, 1)}
    if row.interval_days == row.current_days:
        if row.days_from == "irregular":
            return say("Keep maintaining as today, about every {today:g} days.", **days)
        return say("Keep inspecting every {today:g} days.", **days)
    if row.verdict == "assumed":
        return say(
            "Inspect every {days:g} days instead of {today:g}, if the wear is as assumed.", **days
        )
    if row.interval_days > row.current_days or not row.earned:
        return say(
            "To respect the limits, inspect every {days:g} days instead of {today:g}.", **days
        )
    return say("Inspect every {days:g} days instead of {today:g}.", **days)


def _reasons(row: AssetResult) -> list[str]:
    sentences = [_grounds(row), _why_kept(row), _limit(row), _break_even(row), *_cautions(row)]
    return [sentence for sentence in sentences if sentence]


def _grounds(row: AssetResult) -> str:
    if row.verdict == "assumed":
        return assumed_wear(row.preventable_share)
    if row.verdict == "unknown":
        return say(
            "The log does not have enough evidence to show whether inspections prevent failures."
        )
    if row.verdict == "chance":
        return say("The log shows no wear at the ages that it covers.")
    return say("Failures rise with the time since an inspection.")


def _why_kept(row: AssetResult) -> str:
    if row.verdict == "assumed":
        return ""
    if row.days_from == "irregular":
        return say("Its jobs follow no routine. If it has a fixed interval, give --current-days.")
    if row.days_from == "year":
        return say("The log does not show today's interval. Give it with --current-days.")
    if row.beyond:
        return say(
            "Today's interval is longer than the ages that the log covers, which reach "
            "{oldest:.0f} days.",
            oldest=row.oldest_days,
        )
    if row.earned and row.wanted_days == row.current_days:
        return say("A shorter interval is unlikely to save money.")
    return ""


def _limit(row: AssetResult) -> str:
    """What a bound or the limit on inspections did to the answer."""
    assumed = row.verdict == "assumed"
    if row.interval_days > row.current_days and not assumed:
        return say(
            "The log cannot estimate the cost of a longer interval, so no saving is claimed. It "
            "may cost more."
        )
    if row.interval_days != row.wanted_days:
        return say(
            "Because of the limit on inspections, this interval is longer than the best one."
        )
    if row.monthly_saving < 0:
        return say("That costs more than today's interval, which is outside the bounds.")
    if row.earned and row.at_bound == "lower":
        return say("This is the lower bound, not an optimum: a shorter interval may pay.")
    if row.at_bound == "upper" and (assumed or (row.earned and row.high < row.current_days)):
        return say("This is the upper bound, not an optimum: a longer interval may pay.")
    return ""


def _break_even(row: AssetResult) -> str:
    if row.verdict in ("wear", "assumed") or row.interval_days != row.current_days:
        return ""
    if pd.isna(row.even_days):
        return say(
            "No shorter interval within the limits would save money, even if every "
            "failure were preventable."
        )
    return pays_if(row)


def _cautions(row: AssetResult) -> list[str]:
    """What the saving and the asset's own record are worth."""
    sentences = []
    if row.monthly_saving > 0 and row.band_low_days <= row.current_days <= row.band_high_days:
        sentences.append(say("The gain is small: today's interval costs within 1% of the best."))
    if row.monthly_saving > 0 and row.probability_of_saving < SURE:
        sentences.append(say("The saving is uncertain."))
    if (row.failures or row.verdict != "assumed") and not row.cost_per_inspection:
        sentences.append(
            say(
                "Inspections have no cost in these figures. Give their cost with --inspection-cost."
            )
        )
    if row.too_few_failures and row.pooled:
        sentences.append(
            say(
                "The asset has few failures of its own, so its estimated rate depends mostly on "
                "its group's."
            )
        )
    elif not row.failures:
        sentences.append(
            say("There are no failures in the window, so its wear cannot be estimated.")
        )
    elif row.too_few_failures:
        sentences.append(
            say("There are too few failures for a conclusion: only {n}.", n=row.failures)
        )
    if row.window_guessed:
        sentences.append(say("The window was guessed from the log."))
    return sentences


def _pilot(row: AssetResult) -> str:
    if pd.isna(row.pilot_days):
        return ""
    if row.pilot_days > row.current_days:
        return say(
            "A longer interval looks cheaper, but only a pilot can confirm it: try {days:g} days "
            "on similar assets chosen at random. Plan it with the command cadencia pilot plan.",
            days=row.pilot_days,
        )
    return say(
        "A pilot could show whether a shorter interval saves money: try {days:g} days on "
        "similar assets chosen at random. Plan it with the command cadencia pilot plan.",
        days=row.pilot_days,
    )


def _table(row: AssetResult) -> list[list[str]]:
    def between(low: float, high: float) -> str:
        return say("{low:.0f} to {high:.0f}", low=low, high=high)

    interval = [say("days between inspections"), number(round(row.current_days, 1), "g")]
    cost = [say("cost a month"), estimated_money(row.current_monthly_cost)]
    record = [
        [say("the log's PV a month"), money(row.monthly_bill)],
        [say("failures in {years:.1f} years", years=row.window_years), number(row.failures, ",")],
        [say("forecast, failures a year"), number(row.failures_per_year, ".2f")],
    ]
    if row.interval_days == row.current_days:
        return [["", say("today")], interval, cost, *record]
    heads = ["", say("today"), say("advised")]
    interval.append(number(round(row.interval_days, 1), "g"))
    priced = row.verdict == "assumed" or row.interval_days < row.current_days
    cost.append(estimated_money(row.monthly_cost) if priced else say("not known"))
    whose = (
        say("probability that the group saves") if row.pooled else say("probability of a saving")
    )
    gain = [
        [say("saving a month"), "", estimated_money(row.monthly_saving)],
        [whose, "", percent(row.probability_of_saving)],
        [say("days within 1% of its cost"), "", between(row.band_low_days, row.band_high_days)],
        [
            say("90% range of the best interval"),
            "",
            between(row.range_low_days, row.range_high_days),
        ],
    ]
    shown = gain if priced and row.earned else []
    return [heads, interval, cost, *shown, *([*line, ""] for line in record)]


def assumed_wear(share: float) -> str:
    return say(
        "The wear is assumed, not measured: {share:.0%} of today's failures come from it, and "
        "not from causes such as lightning or fire.",
        share=share,
    )


def rests_on() -> str:
    return say(
        "The saving assumes that each extra inspection has the same effect and the same "
        "cost as today's."
    )


def pays_if(row: AssetResult) -> str:
    return say(
        "An interval of {days:g} days saves money if at least {share:.0%} of failures are "
        "preventable.",
        days=row.even_days,
        share=row.even_share,
    )


def next_step_with_no_offer(*, assumed: bool, longer: bool) -> str:
    """The next step where there is no `pilot_days` to offer."""
    if assumed and longer:
        return say(
            "Before you lengthen an interval, try it in a pilot, on assets chosen at random. "
            "Plan it with the command cadencia pilot plan. Leave out --preventable-share to see "
            "what the log itself shows."
        )
    if assumed:
        return say(
            "Before you act, leave out --preventable-share to see what the log itself shows."
        )
    return say(
        "Record the date of each inspection and the cause of each failure, and repeat the "
        "analysis in a year."
    )
