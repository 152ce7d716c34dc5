"""Our reading of the caps on an asset's deductions. See docs/pv-rule.md."""

from collections import deque
from collections.abc import Iterator

import pandas as pd

from cadencia._units import MONTHS_A_YEAR
from cadencia.penalty import MONTH_CAP, YEAR_CAP

MAX_CHARGE = MONTHS_A_YEAR * YEAR_CAP  # base payments: the most that a year, or an outage, costs
ABOVE = 1 + 1e-12  # exactly at a limit is not above it


def twelve_months(months: pd.DataFrame) -> pd.Series:
    """For each row of a bill, the total of the twelve months that end with it."""
    total = months.total.copy()
    for back in range(1, MONTHS_A_YEAR):
        earlier = months[["asset", "number", "total"]].shift(back)
        recent = (earlier.asset == months.asset) & (months.number - earlier.number < MONTHS_A_YEAR)
        total += earlier.total.where(recent, 0)
    return total


def capped(months: pd.DataFrame) -> pd.DataFrame:
    """A bill with `deducted` and `deferred`, and rows for the months that only pay off a debt.

    `months` is sorted by `asset` and the month's `number`, and has its `total` and `payment`.
    """
    columns = ["asset", "number", "payment", "deducted", "deferred"]
    rows = [(asset, *row) for asset, own in months.groupby("asset") for row in _deductions(own)]
    table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[:2], int))
    charged = months[["asset", "number", "planned", "forced", "total"]]
    return table.merge(charged, how="left", on=["asset", "number"]).fillna(0)


def _deductions(own: pd.DataFrame) -> Iterator[tuple[int, float, float, float]]:
    billed = dict(zip(own.number, zip(own.total, own.payment, strict=True), strict=True))
    month, last = min(billed), max(billed)
    deferred = payment = 0.0
    before: deque[float] = deque(maxlen=MONTHS_A_YEAR - 1)
    while month <= last or deferred:
        charge, payment = billed.get(month, (0, payment))
        due = min(charge + deferred, max(MAX_CHARGE * payment - sum(before), 0))
        deducted = min(due, MONTH_CAP * payment)
        before.append(deducted)
        if month in billed or deferred:
            # Rounding must not carry a negligible debt into one more month.
            deferred = due - deducted if due - deducted > 1e-9 * payment else 0.0
            yield month, payment, deducted, deferred
        month += 1
