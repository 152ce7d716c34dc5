"""The PV that a log's outages cost, by asset and month."""

import numpy as np
import pandas as pd

from cadencia._arrays import checked
from cadencia.advice._charges import charges
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log


def bill(log: Log, base_payment: float, *, rule: Rule = LINE_RULE) -> pd.DataFrame:
    """The PV of each asset in each month that has a charged outage.

    A minute costs its factor times the monthly `base_payment` over the minutes in its own month.
    Caps are not applied.

    :returns: a table of ``asset``, ``month`` ("2024-01"), ``planned``, ``forced`` (with urgent
        outages) and ``total``. ``share_12_months`` is the total of the twelve months that end with
        this one, over their base payment, and ``over_limit`` says if it exceeds the rule's limit.
    """
    checked("base_payment", base_payment, positive=True)
    parts = charges(log, base_payment, rule)
    parts = parts.assign(
        planned=parts.charge.where(~parts.failure, 0), forced=parts.charge.where(parts.failure, 0)
    )
    months = parts.groupby(["asset", "month"], as_index=False)[["planned", "forced"]].sum()
    total = months.planned + months.forced

    number = months.month.dt.year * 12 + months.month.dt.month
    twelve_months = total.copy()
    for back in range(1, 12):
        recent = (months.asset.shift(back) == months.asset) & (number - number.shift(back) < 12)
        twelve_months += total.shift(back).where(recent, 0)
    share = twelve_months / (12 * base_payment)
    return months.assign(
        asset=np.array(log.assets, dtype=object)[months.asset],
        month=months.month.astype(str),
        total=total,
        share_12_months=share,
        over_limit=share > rule.limit * (1 + 1e-12),  # exactly at the limit is not above it
    )
