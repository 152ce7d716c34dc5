"""A bill's notes, and its text for a terminal."""

import pandas as pd

from cadencia._answer import aligned
from cadencia._sentences import number, say, say_count
from cadencia._units import MONTHS_A_YEAR
from cadencia.advice._billing.caps import ABOVE, twelve_months
from cadencia.advice._fleet import Fleet
from cadencia.penalty import LINE_RULE, MONTH_CAP, YEAR_CAP, Rule


def bill_text(table: pd.DataFrame) -> str:
    """The table of `bill`, for a terminal."""
    heads = {"planned": say("planned"), "forced": say("forced"), "total": say("total")}
    if "deducted" in table:
        heads |= {"deducted": say("deducted"), "deferred": say("deferred")}
    rows = [[say("asset"), say("month"), *heads.values(), say("12 months"), ""]]
    for row in table.itertuples():
        amounts = [number(getattr(row, part), ",.2f") for part in heads]
        flag = say("above the limit") if row.over_limit else ""
        rows.append([row.asset, row.month, *amounts, number(row.share_12_months, ".1%"), flag])
    # What is deferred is a balance, which has no total.
    sums = ["" if part == "deferred" else number(table[part].sum(), ",.2f") for part in heads]
    rows.append([say("total"), "", *sums, "", ""])
    return aligned(rows, "<<" + ">" * len(heads) + "><")


def cap_notes(months: pd.DataFrame, caps: bool) -> list[str]:
    if caps:
        return [
            say(
                "The caps follow our reading of one secondary source. Each month deducts up to "
                "{month:.0%} of the base payment and defers the rest. Any amount above "
                "{year:.0%} of twelve months' payments is not deducted. This is not the "
                "operator's settlement.",
                month=MONTH_CAP,
                year=YEAR_CAP,
            )
        ]
    monthly = months.total > MONTH_CAP * months.payment * ABOVE
    reached = months[monthly | (months.share_12_months > YEAR_CAP * ABOVE)]
    if reached.empty:
        return []
    return [
        say_count(
            len(reached),
            "A cap would apply in {n:,} month ({asset!r}, {month}). The bill is not capped. To "
            "apply the caps, give --caps.",
            "A cap would apply in {n:,} months (first {asset!r}, {month}). The bill is not "
            "capped. To apply the caps, give --caps.",
            asset=reached.asset.iloc[0],
            month=reached.month.iloc[0],
        )
    ]


def limit_notes(months: pd.DataFrame, fleet: Fleet, rule: Rule) -> list[str]:
    """A note on the assets above the limit, each by itself and all together."""
    if not months.over_limit.any():
        return []
    worst = months.loc[months.share_12_months.round(12).idxmax()]
    notes = [
        say_count(
            months.asset[months.over_limit].nunique(),
            "{n:,} asset above the {limit:g}% limit over 12 months: {asset!r}, at {share:.1%} to "
            "{month}.",
            "{n:,} assets above the {limit:g}% limit over 12 months. The highest is {asset!r}, at "
            "{share:.1%} to {month}.",
            limit=100 * rule.limit,
            asset=worst.asset,
            share=worst.share_12_months,
            month=worst.month,
        )
        + " "
        + say(
            "The rule's {limit:.1%} belongs to the whole concession; an asset's own cap is "
            "{own:.0%}.",
            limit=LINE_RULE.limit,
            own=YEAR_CAP,
        )
    ]
    if len(payments := fleet.assets.base_payment[fleet.assets.chosen]) > 1:
        together = months.groupby(["number", "month"], as_index=False).total.sum().assign(asset=0)
        share = twelve_months(together) / (MONTHS_A_YEAR * payments.sum())
        peak = say(
            "Together, the {n:,} assets reach {share:.1%} in the 12 months to {month}:",
            n=len(payments),
            share=share.max(),
            month=together.month[share.round(12).idxmax()],
        )
        over = share.max() > rule.limit * ABOVE
        verdict = say("above the limit, if they are the whole concession.")
        notes.append(f"{peak} {verdict if over else say('within the limit.')}")
    return notes
