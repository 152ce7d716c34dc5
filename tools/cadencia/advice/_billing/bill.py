"""The PV that a log's outages cost, by asset and month."""

import pandas as pd

from cadencia._sentences import say, say_count
from cadencia.advice._billing.caps import capped
from cadencia.advice._billing.charges import charges
from cadencia.advice._fleet import Fleet, gather
from cadencia.penalty import LINE_RULE, MONTH_CAP, YEAR_CAP, Rule
from cadencia.records import Log, Register

_ABOVE = 1 + 1e-12  # exactly at a limit is not above it


def bill(
    log: Log,
    base_payment: float | None = None,
    *,
    rule: Rule = LINE_RULE,
    register: Register | None = None,
    caps: bool = False,
) -> pd.DataFrame:
    """The PV of each asset in each month that has a charged outage.

    A minute costs its factor times the monthly base payment over the minutes in its own month.

    :param base_payment: for the assets that have none in `register`. Without it, the log's column.
    :param caps: add ``deducted`` and ``deferred``, by our reading of the caps, and the months into
        which a deduction is carried.
    :returns: a table of ``asset``, ``month`` ("2024-01"), ``planned`` (with late returns),
        ``forced`` (with urgent outages) and ``total``. ``share_12_months`` is the total of the
        twelve months that end with this one, over their base payment, and ``over_limit`` says if it
        exceeds the rule's limit. ``attrs["notes"]`` holds what to know of it, in sentences.
    """
    fleet = gather(log, register, base_payment=base_payment)
    payments = fleet.assets.base_payment.to_numpy(float)
    parts = charges(fleet.log, payments, rule)
    parts = parts[fleet.assets.chosen.to_numpy()[parts.asset]]
    parts = parts.assign(
        planned=parts.charge.where(~parts.failure, 0), forced=parts.charge.where(parts.failure, 0)
    )
    months = parts.groupby(["asset", "month"], as_index=False)[["planned", "forced"]].sum()
    months["payment"] = _monthly_payments(months, fleet)
    for part in ("planned", "forced"):
        months[part] *= months.payment / payments[months.asset]
    months["total"] = months.planned + months.forced
    months["number"] = months.month.array.asi8
    if caps:
        months = capped(months)
    months["share_12_months"] = _twelve_months(months) / (12 * months.payment)
    months["over_limit"] = months.share_12_months > rule.limit * _ABOVE
    months["asset"] = fleet.assets.name.to_numpy(object)[months.asset]
    months["month"] = months.number.to_numpy().astype("datetime64[M]").astype(str)

    columns = ["asset", "month", "planned", "forced", "total", "share_12_months", "over_limit"]
    table = months[[*columns, "deducted", "deferred"] if caps else columns]
    table.attrs["notes"] = (*fleet.notes, *_cap_notes(months, caps), *_limits(months, fleet, rule))
    return table


def _monthly_payments(months: pd.DataFrame, fleet: Fleet) -> pd.Series:
    """The base payment of each row. A log's own column may change, as it does every year."""
    logged = fleet.logged_payments
    logged = logged.groupby(["asset", logged.start.dt.to_period("M").rename("month")]).base_payment
    found = months.join(logged.last(), on=["asset", "month"]).base_payment
    found = found.groupby(months.asset).ffill().groupby(months.asset).bfill()
    return found.fillna(months.asset.map(fleet.assets.base_payment))


def _twelve_months(months: pd.DataFrame) -> pd.Series:
    total = months.total.copy()
    for back in range(1, 12):
        earlier = months[["asset", "number", "total"]].shift(back)
        recent = (earlier.asset == months.asset) & (months.number - earlier.number < 12)
        total += earlier.total.where(recent, 0)
    return total


def _cap_notes(months: pd.DataFrame, caps: bool) -> list[str]:
    if caps:
        return [
            say(
                "The caps follow our reading of one secondary source: a month deducts up to "
                "{month:.0%} of the base payment and defers the rest, and what passes {year:.0%} "
                "of twelve months lapses. This is not the operator's settlement.",
                month=MONTH_CAP,
                year=YEAR_CAP,
            )
        ]
    monthly = months.total > MONTH_CAP * months.payment * _ABOVE
    bitten = months[monthly | (months.share_12_months > YEAR_CAP * _ABOVE)]
    if bitten.empty:
        return []
    return [
        say_count(
            len(bitten),
            "A cap would bite in {n:,} month ({asset!r}, {month}). The bill is not capped: give "
            "--caps.",
            "A cap would bite in {n:,} months (first {asset!r}, {month}). The bill is not capped: "
            "give --caps.",
            asset=bitten.asset.iloc[0],
            month=bitten.month.iloc[0],
        )
    ]


def _limits(months: pd.DataFrame, fleet: Fleet, rule: Rule) -> list[str]:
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
        share = _twelve_months(together) / (12 * payments.sum())
        peak = say(
            "Together, the {n:,} assets reach {share:.1%} in the 12 months to {month}:",
            n=len(payments),
            share=share.max(),
            month=together.month[share.round(12).idxmax()],
        )
        over = share.max() > rule.limit * _ABOVE
        verdict = say("above the limit, if they are the whole concession.")
        notes.append(f"{peak} {verdict if over else say('within the limit.')}")
    return notes
