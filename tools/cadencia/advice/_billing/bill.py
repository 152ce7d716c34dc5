"""The PV that a log's outages cost, by asset and month."""

import pandas as pd

from cadencia._units import MONTHS_A_YEAR
from cadencia.advice._billing.caps import ABOVE, capped, twelve_months
from cadencia.advice._billing.charges import charges
from cadencia.advice._billing.wording import cap_notes, limit_notes
from cadencia.advice._fleet import Fleet, gather
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register


def bill(
    log: Log,
    base_payment: float | None = None,
    *,
    rule: Rule = LINE_RULE,
    register: Register | None = None,
    caps: bool = False,
) -> pd.DataFrame:
    """The PV of each asset in each month that has a charged outage.

    A minute of outage costs its factor, times the monthly base payment, divided by the number of
    minutes in that month. docs/pv-rule.md gives the factors, the caps and their sources.

    Parameters
    ----------
    log
        The outages, from :func:`cadencia.records.read_log`.
    base_payment
        The monthly base payment (PB), in reais, of each asset that has none in `register`. The
        default is the log's own column.
    rule
        The factors of the PV, and the limit for twelve months.
    register
        Each asset's base payment and dates of service, from :func:`cadencia.records.read_register`.
    caps
        Whether to add the columns ``deducted`` and ``deferred``, by our reading of the caps. This
        also adds the months into which a deduction is carried.

    Returns
    -------
    pandas.DataFrame
        A row for each ``asset`` and ``month``. The PV is in reais: ``planned`` includes late
        returns, ``forced`` includes urgent outages, and ``total`` is their sum.
        ``share_12_months`` is the PV of the last twelve months, divided by their base payments.
        ``over_limit`` says whether that share is above the rule's limit. ``attrs["notes"]`` has
        the warnings, as sentences.

    Examples
    --------
    >>> from cadencia import datasets, records
    >>> log = records.read_log(datasets.path("examples/line_example"))  # synthetic
    >>> bill(log, 2_150_000)[["month", "total"]].head(2).round(2)
         month      total
    0  2005-01  397345.43
    1  2005-04  365798.61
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
    months["share_12_months"] = twelve_months(months) / (MONTHS_A_YEAR * months.payment)
    months["over_limit"] = months.share_12_months > rule.limit * ABOVE
    months["asset"] = fleet.assets.name.to_numpy(object)[months.asset]
    months["month"] = months.number.to_numpy().astype("datetime64[M]").astype(str)

    columns = ["asset", "month", "planned", "forced", "total", "share_12_months", "over_limit"]
    table = months[[*columns, "deducted", "deferred"] if caps else columns]
    table.attrs["notes"] = (
        *fleet.notes,
        *cap_notes(months, caps),
        *limit_notes(months, fleet, rule),
    )
    return table


def _monthly_payments(months: pd.DataFrame, fleet: Fleet) -> pd.Series:
    """The base payment of each row. A log's own column may change, as it does every year."""
    logged = fleet.logged_payments
    logged = logged.groupby(["asset", logged.start.dt.to_period("M").rename("month")]).base_payment
    found = months.join(logged.last(), on=["asset", "month"]).base_payment
    found = found.groupby(months.asset).ffill().groupby(months.asset).bfill()
    return found.fillna(months.asset.map(fleet.assets.base_payment))
