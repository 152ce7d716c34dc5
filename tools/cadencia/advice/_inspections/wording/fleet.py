"""The advice for all the assets together, in words. `rows` come from `result_rows`."""

from collections.abc import Callable

import pandas as pd

from cadencia._answer import Answer
from cadencia._sentences import estimated_money, money, number, say, say_count
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._inspections.results import FEW_FAILURES, each_asset
from cadencia.advice._inspections.wording.asset import (
    assumed_wear,
    next_step_with_no_offer,
    pays_if,
    rests_on,
)

GROUPS = 8  # with a line of their own in the table


def fleet_answer(rows: pd.DataFrame, limit: list[str]) -> Answer:
    """The plan for all the assets. `limit` is the note on the limit on inspections, if any."""
    assumed = rows.verdict.iloc[0] == "assumed"
    caveats = _assumed_caveats(rows) if assumed else _measured_caveats(rows)
    if (rows.interval_days != rows.current_days).any():
        before, after = ((DAYS_A_YEAR / x).sum() for x in (rows.current_days, rows.interval_days))
        count = say(
            "Inspections a year go from {before:,.1f} to {after:,.1f}.", before=before, after=after
        )
        limit = [count, *limit]
    paragraphs = tuple(" ".join(sentences) for sentences in (limit, caveats) if sentences)
    longer = (rows.interval_days > rows.current_days).any()
    next_step = _pilots(rows) or next_step_with_no_offer(assumed=assumed, longer=longer)
    return Answer("", _headline(rows, assumed), _table(rows), paragraphs, next_step)


def _headline(rows: pd.DataFrame, assumed: bool) -> str:
    changed, saving = rows[rows.interval_days != rows.current_days], rows.monthly_saving.sum()
    facts = {"n": len(changed), "all": len(rows), "saving": estimated_money(saving)}
    if changed.empty:
        return say("Keep today's interval for every asset.")
    if saving <= 0:
        return say(
            "To respect the limits, change the interval of {n:,} of the {all:,} assets.", **facts
        )
    if assumed:
        return say(
            "Change the interval of {n:,} of the {all:,} assets, to save {saving} a month if the "
            "wear is as assumed.",
            **facts,
        )
    if longer := (changed.interval_days > changed.current_days).sum():
        return say(
            "Shorten the interval of {n:,} of the {all:,} assets, to save about {saving} a "
            "month, and lengthen that of {longer:,} to respect the limits.",
            **facts | {"n": len(changed) - longer, "longer": longer},
        )
    return say(
        "Shorten the interval of {n:,} of the {all:,} assets, to save about {saving} a month.",
        **facts,
    )


def _table(rows: pd.DataFrame) -> list[list[str]]:
    words = {
        "wear": say("wear seen"),
        "chance": say("no wear seen"),
        "unknown": say("inconclusive"),
    }

    def line(name: str, evidence: str, own: pd.DataFrame) -> list[str]:
        counts = len(own), (own.interval_days != own.current_days).sum()
        amounts = own.current_monthly_cost.sum(), own.monthly_saving.sum()
        return [name, evidence, *(number(n, ",") for n in counts), *map(estimated_money, amounts)]

    heads = [say("group"), say("evidence"), say("assets"), say("changed")]
    table = [[*heads, say("cost a month"), say("saving a month")]]
    totals = rows.groupby("group")[["monthly_saving", "current_monthly_cost"]].sum().round(4)
    names = totals.nlargest(GROUPS, list(totals.columns)).index
    for name in names:
        own = rows[rows.group == name]
        label = name or (say("no group") if len(names) > 1 else say("all"))
        table.append(line(label, words.get(own.verdict.iloc[0], say("assumed")), own))
    if len(totals) > GROUPS:
        table.append(line(say("the others"), "", rows[~rows.group.isin(names)]))
    if len(totals) > 1:
        table.append(line(say("total"), "", rows))
    return table


def _assumed_caveats(rows: pd.DataFrame) -> list[str]:
    sentences, saving = [assumed_wear(rows.preventable_share.iloc[0])], rows.monthly_saving.sum()
    thin = rows[(rows.interval_days != rows.current_days) & rows.too_few_failures]
    if saving > 0 and len(thin):
        sentences.append(
            say(
                "Of the assets that change, {n:,} had too few failures for a conclusion. The "
                "others save {rest}.",
                n=len(thin),
                rest=estimated_money(saving - thin.monthly_saving.sum()),
            )
        )
    return sentences


def _measured_caveats(rows: pd.DataFrame) -> list[str]:
    kept = rows[rows.interval_days == rows.current_days]
    sentences = [rests_on()] if rows.monthly_saving.sum() > 0 else []
    if (rows.cost_per_inspection[rows.monthly_saving > 0] == 0).any():
        sentences.append(
            say(
                "Inspections have no cost in these figures. Give their cost with --inspection-cost."
            )
        )
    reasons = {
        say(
            "lengthened only by your limits, at a cost that the log cannot estimate: no saving "
            "is claimed"
        ): (rows.interval_days > rows.current_days),
        say("shortened only by your limits: no saving is claimed"): (
            (rows.interval_days < rows.current_days) & ~rows.earned
        ),
        say("kept, as the jobs follow no routine. If there is one, give --current-days"): (
            kept.days_from == "irregular"
        ),
        say("kept, as the log does not show today's interval"): kept.days_from == "year",
        say("kept, as today's interval is longer than the ages that the log covers"): kept.beyond,
    }
    sentences += _counted(reasons)
    # The assets on which the log is silent get one break-even, that of the middle one.
    silent = kept[(kept.verdict == "unknown") & kept.even_days.notna()]
    silent = silent.sort_values("even_share", kind="stable")
    if len(silent):
        middle = each_asset(silent)[len(silent) // 2]
        lead = say("Where the log is inconclusive, {name!r} is a typical asset:", name=middle.asset)
        sentences.append(f"{lead} {pays_if(middle)}")
    return sentences


def _pilots(rows: pd.DataFrame) -> str:
    longer, shorter = (
        rows.pilot_days[x]
        for x in (rows.pilot_days > rows.current_days, rows.pilot_days < rows.current_days)
    )
    sentences = []
    if len(longer):
        sentences.append(
            say(
                "A longer interval, usually {days:.0f} days, looks cheaper for {n:,} of the "
                "assets, but only a pilot can confirm it.",
                n=len(longer),
                days=longer.median(),
            )
        )
    if len(shorter):
        sentences.append(
            say(
                "A pilot could show whether a shorter interval, usually {days:.0f} days, saves "
                "money for {n:,} of the assets.",
                n=len(shorter),
                days=shorter.median(),
            )
        )
    return (
        " ".join([*sentences, say("Plan one with the command cadencia pilot plan.")])
        if sentences
        else ""
    )


def fleet_notes(rows: pd.DataFrame) -> list[str]:
    """How many answers need care. One asset's sentence says this itself."""
    free = rows.earned & (rows.interval_days == rows.wanted_days)
    assumed = rows.verdict == "assumed"
    cautions = {
        say("at the lower bound, which is not an optimum"): free & (rows.at_bound == "lower"),
        say("at the upper bound, which is not an optimum"): free
        & assumed
        & (rows.at_bound == "upper"),
        say(
            "with no wear seen, and already at the longest interval allowed. To try a longer "
            "one, raise --max-days"
        ): ((rows.verdict == "chance") & (rows.current_days == rows.high) & rows.max_days.isna()),
        say("with too few failures for a conclusion (under {few})", few=FEW_FAILURES): (
            assumed & rows.too_few_failures
        ),
        say("with failures, but no cost for an inspection. Give --inspection-cost"): (
            (rows.failures > 0) & (rows.cost_per_inspection == 0)
        ),
    }
    return _counted(cautions) if len(rows) > 1 else []


def _counted(marks: dict[str, pd.Series]) -> list[str]:
    return [
        say_count(which.sum(), "{n:,} asset {caution}.", "{n:,} assets {caution}.", caution=caution)
        for caution, which in marks.items()
        if which.any()
    ]


def limit_note(most: float, value: float, *, binds: bool) -> str:
    """What the limit on inspections costs at the margin."""
    if not binds:
        return say(
            "The limit on inspections, {most:g} a year, is not reached. One more would be worth "
            "nothing.",
            most=most,
        )
    if not value:
        return say(
            "The limit on inspections, {most:g} a year, is below what today's intervals need "
            "within their bounds. All intervals are therefore lengthened in the same proportion. "
            "The log cannot estimate what that costs.",
            most=most,
        )
    return say(
        "The limit on inspections, {most:g} a year, is reached. One more would be worth "
        "{value} a year, after its own cost.",
        most=most,
        value=estimated_money(value),
    )


def assumptions(share: float | None) -> tuple[str, ...]:
    """What the model takes for granted, with measured wear or with an assumed `share`."""
    planned = say("Planned outages grow in proportion to the number of inspections.")
    if share is None:
        return (
            say("An inspection makes an asset as good as new. The repair of a failure does not."),
            say("The date of an inspection does not depend on the weather."),
            say("The log omits no failures, even in the warranty period after a job."),
            say(
                "The assets of a group wear in the same way, and their outages have similar "
                "durations."
            ),
            planned,
        )
    stages = say(
        "The asset wears through three stages. An inspection or a failure makes it as good as new."
    )
    return stages, assumed_wear(share), planned


def inputs(rows: pd.DataFrame) -> tuple[str, ...]:
    """The prices and bounds that were used, wherever they came from."""

    def days(value: float) -> str:
        return say("{span} days", span=number(round(value, 1), "g"))

    def spread(form: Callable[[float], str], *names: str) -> str:
        values = rows[list(names)].to_numpy()
        low, high = form(values.min()), form(values.max())
        return low if low == high else say("{low} to {high}", low=low, high=high)

    return (
        say("Base payment of an asset: {amount} a month.", amount=spread(money, "base_payment")),
        say("An inspection's own cost: {amount}.", amount=spread(money, "inspection_cost")),
        say("Today's interval: {days}.", days=spread(days, "current_days")),
        say("Intervals allowed: {days}.", days=spread(days, "low", "high")),
    )
