"""The advice in sentences."""

from typing import Any

import pandas as pd

from cadencia._sentences import say, say_count
from cadencia.advice._fleet import YEAR_DAYS

FEW_FAILURES = 5  # with fewer, the failure rate's 90% range spans a factor of five or more
SURE = 0.9


def assumptions(share: float | None) -> tuple[str, ...]:
    """What the model takes for granted, with measured wear or with an assumed `share`."""
    planned = say("Planned outages grow in step with the number of inspections.")
    if share is None:
        return (
            say("An inspection makes an asset new, and the repair of a failure does not."),
            say("The assets of a group wear alike, and their outages last alike."),
            planned,
        )
    return (
        say("The asset wears through three stages, and an inspection or a failure makes it new."),
        say(
            "The wear is assumed, not measured: {share:.0%} of today's failures come from it, and "
            "not from causes such as lightning or fire.",
            share=share,
        ),
        planned,
    )


def recommendation(row: Any) -> str:
    """What to do about one asset, and how far to trust it.

    `row` has the table's columns, and `verdict` (which may be "assumed"), `limited`, `beyond`,
    `pooled`, `oldest_days`, `even_days` and `even_share`.
    """
    days, today = (round(d, 1) or d for d in (row.interval_days, row.current_days))
    if days == today:
        sentences = [say("Keep inspecting every {today:g} days.", today=today)]
    else:
        sentences = [
            say("Inspect every {days:g} days in place of {today:g}.", days=days, today=today)
        ]
    if row.verdict == "unknown":
        sentences.append(say("The log cannot tell whether inspections prevent failures."))
    elif row.verdict == "chance":
        sentences.append(say("The log shows no wear."))
    if row.limited:
        sentences.append(say("The limit on inspections makes this longer than its best."))
    elif row.monthly_saving < 0:
        sentences.append(say("That costs more than today's interval, which is outside the bounds."))
    elif days != today and row.band_low_days <= row.current_days <= row.band_high_days:
        sentences.append(say("The gain is small: today's interval costs within 1% of the best."))
    if row.verdict in ("unknown", "chance") and days <= today:
        sentences += _break_even(row)
    if row.verdict in ("wear", "assumed") or (days != today and row.verdict == "chance"):
        sentences += _bound(row)
    if row.verdict == "chance" and row.monthly_saving > 0 and days > today:
        sentences.append(_can_wait())
    if row.beyond:
        sentences.append(
            say(
                "This lies beyond the ages that the log has seen, which reach {oldest:.0f} days.",
                oldest=row.oldest_days,
            )
            if pd.notna(row.oldest_days)
            else say("This lies beyond the ages that the log has seen.")
        )
    if (row.failures or row.verdict != "assumed") and not row.cost_per_inspection:
        sentences.append(
            say("Nothing here makes an inspection cost money: give --inspection-cost.")
        )
    sentences += _record(row)
    if row.window_guessed:
        sentences.append(say("The window was guessed from the log."))
    return " ".join(sentences)


def _can_wait() -> str:
    return say(
        "A longer interval saves only on routine work. Work that a defect prompted cannot wait, "
        "and may be why no wear shows."
    )


def _break_even(row: Any) -> list[str]:
    if pd.isna(row.even_days):
        return [
            say("No shorter interval allowed would pay, even if every failure were preventable.")
        ]
    return [
        say(
            "{days:g} days pays if at least {share:.0%} of failures are preventable.",
            days=row.even_days,
            share=row.even_share,
        )
    ]


def _bound(row: Any) -> list[str]:
    if row.at_bound == "lower":
        return [say("This is the lower bound, not an optimum: a shorter interval may pay.")]
    if row.at_bound == "upper" and not row.limited:
        return [say("This is the upper bound, not an optimum: a longer interval may pay.")]
    return []


def _record(row: Any) -> list[str]:
    """What the asset's own record is worth."""
    doubt = [say("The log leaves the saving in doubt.")]
    doubt *= bool(row.monthly_saving > 0 and row.probability_of_saving < SURE)
    if not row.too_few_failures:
        return doubt
    if row.pooled:
        return [
            *doubt,
            say("It has too few failures of its own, so its rate leans on its group's."),
        ]
    return [
        say("There are too few failures to tell: only {n}.", n=row.failures)
        if row.failures
        else say("There are no failures in the window, too few to tell how it wears.")
    ]


def cautions(row: Any) -> list[str]:
    """The same in a few words, for a fleet's table."""
    told = row.verdict in ("wear", "assumed") and not row.limited
    words = {
        say("cannot tell"): row.verdict == "unknown",
        say("no wear"): row.verdict == "chance",
        say("limited"): row.limited,
        say("lower bound"): told and row.at_bound == "lower",
        say("upper bound"): told and row.at_bound == "upper",
        say("beyond the ages seen"): row.beyond,
        say("too few failures"): row.too_few_failures and not row.pooled,
    }
    return [word for word, holds in words.items() if holds]


def fleet_summary(rows: pd.DataFrame) -> list[str]:
    """The plan for all the assets."""
    changed = rows[rows.interval_days != rows.current_days]
    saving, today = rows.monthly_saving.sum(), rows.current_monthly_cost.sum()
    if changed.empty:
        sentences = [
            say("Keep today's interval for every asset."),
            say("They cost an estimated R$ {today:,.0f} a month.", today=today),
        ]
    else:
        amounts = {"saving": abs(saving), "today": today}
        before, after = (
            (YEAR_DAYS / days).sum() for days in (rows.current_days, rows.interval_days)
        )
        sentences = [
            say(
                "Change the interval of {n:,} of the {all:,} assets.", n=len(changed), all=len(rows)
            )
            if len(rows) > 1
            else say("Change the interval."),
            say("That saves an estimated R$ {saving:,.0f} a month, of R$ {today:,.0f}.", **amounts)
            if saving >= 0
            else say(
                "Keeping to the limits adds R$ {saving:,.0f} a month to R$ {today:,.0f}.", **amounts
            ),
            say(
                "Inspections a year go from {before:,.1f} to {after:,.1f}.",
                before=before,
                after=after,
            ),
        ]
    longer = (changed.interval_days > changed.current_days) & (changed.monthly_saving > 0)
    if (longer & (changed.verdict == "chance")).any():
        sentences.append(_can_wait())
    if saving > 0 and len(thin := changed[changed.too_few_failures & ~changed.pooled]):
        sentences.append(
            say(
                "But {n:,} of them had too few failures to tell. The others save R$ {rest:,.0f}.",
                n=len(thin),
                rest=saving - thin.monthly_saving.sum(),
            )
        )
    # The assets on which the log is silent get one break-even, that of the middle one.
    silent = rows[(rows.verdict == "unknown") & rows.even_days.notna()].sort_values("even_share")
    if len(silent):
        middle = silent.iloc[len(silent) // 2]
        lead = say("Where the log cannot tell, {name!r} is typical:", name=middle.asset)
        sentences.append(f"{lead} {_break_even(middle)[0]}")
    return sentences


def fleet_notes(rows: pd.DataFrame) -> list[str]:
    """How many answers need care. One asset's sentence says this itself."""
    told = rows.verdict.isin(["wear", "assumed"]) & ~rows.limited
    counted = {
        say("beyond the ages that the log has seen"): rows.beyond,
        say("at the lower bound, which is not an optimum"): told & (rows.at_bound == "lower"),
        say("at the upper bound, which is not an optimum"): told & (rows.at_bound == "upper"),
        say("with too few failures to tell (under {few})", few=FEW_FAILURES): rows.too_few_failures
        & (rows.verdict == "assumed"),
        say("with failures, but no cost for an inspection; give --inspection-cost"): (
            (rows.failures > 0) & (rows.cost_per_inspection == 0)
        ),
    }
    return [
        say_count(
            marked.sum(), "{n:,} asset {caution}.", "{n:,} assets {caution}.", caution=caution
        )
        for caution, marked in counted.items()
        if len(rows) > 1 and marked.any()
    ]


def limit_note(most: float, value: float) -> str:
    """What the limit on inspections costs at the margin."""
    if not value:
        return say(
            "The limit on inspections, {most:g} a year, does not bind. One more would be worth "
            "nothing.",
            most=most,
        )
    return say(
        "The limit on inspections, {most:g} a year, binds. One more would be worth R$ {value:,.0f} "
        "a year, after its own cost.",
        most=most,
        value=value,
    )
