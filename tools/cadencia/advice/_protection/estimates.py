"""What a protection worksheet says about mean times and frequencies, and how surely."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from cadencia._arrays import checked
from cadencia.advice._protection.wording import remarks
from cadencia.records import Worksheet

# Each symbol's count, and the hours that go with it.
_MEAN_TIMES = {"m": ("tests", "test_hours"), "r": ("repairs", "repair_hours")}
_FREQUENCIES = {"Fd": "trips", "Fe": "false_trips", "Fr": "refusals", "Ft": "tests"}
FEW_EVENTS = 10  # below this, the ends of a 90% interval are over three times apart


def estimate_protection(
    worksheet: Worksheet, *, by: str | Sequence[str] | None = None, confidence: float = 0.9
) -> pd.DataFrame:
    r"""Estimate a fleet's mean times and frequencies, with confidence intervals.

    The mean test time ``m`` and the mean repair time ``r`` are total hours divided by the number of
    jobs. The frequencies of demands ``Fd``, false trips ``Fe``, refusals ``Fr`` and tests ``Ft``
    are events divided by the hours observed (the protection thesis, eq. A.22 and 3.76 to 3.78).

    Parameters
    ----------
    worksheet
        The counts and times, from :func:`~cadencia.records.read_worksheet`.
    by
        The label or labels to group by. None takes all the items together.
    confidence
        The confidence level of each interval, between 0 and 1.

    Returns
    -------
    DataFrame
        A row for each group and symbol, with ``events``, ``hours``, ``estimate``, ``lower``,
        ``upper``, ``unit`` and ``remark``. Mean times are in hours, and frequencies are per hour.
        With no events, a frequency is 0 with a finite upper limit, and a mean time is NaN.

    Notes
    -----
    Let there be :math:`n` events in :math:`H` hours. Let :math:`g_p(n)` be the quantile of the
    gamma distribution of shape :math:`n` at :math:`p = (1 - \text{confidence})/2`.

    - A mean time lies between :math:`H/g_{1-p}(n)` and :math:`H/g_p(n)`, which is the chi-squared
      interval. It is exact for independent exponential durations. It is too wide for more regular
      durations, and too narrow for a heavier tail.
    - A frequency lies between :math:`g_p(n)/H` and :math:`g_{1-p}(n+1)/H` (Garwood, 1936). The
      coverage is at least as stated for Poisson events, and lower if events come in bursts. The
      interval is for the mean of these items, which may differ from each other.

    Examples
    --------
    >>> from cadencia import advice, datasets, records
    >>> path = datasets.path("examples/worksheet_example")  # synthetic
    >>> sheet = records.read_worksheet(path, years=9, last_year=2024)
    >>> refusals = advice.estimate_protection(sheet, by="class").loc["line", "Fr"]
    >>> print(f"{refusals.events} refusals, {8760 * refusals.estimate:.3f} per item-year")
    6 refusals, 0.049 per item-year
    """
    if not 0 < checked("confidence", confidence) < 1:
        raise ValueError(f"confidence must lie between 0 and 1, such as 0.9, but is {confidence}")
    items = worksheet.items
    amounts = items[amount_columns(worksheet)]
    keys = label_names(worksheet, by)
    totals = amounts.groupby([items[key] for key in keys] or np.zeros(len(items))).sum()

    tail, parts = (1 - confidence) / 2, {}
    pairs = _MEAN_TIMES | {s: (count, "observed_hours") for s, count in _FREQUENCIES.items()}
    for symbol, (count, time) in pairs.items():
        n, hours = totals[count], totals[time]
        if symbol in _MEAN_TIMES:
            estimate, unit, none = hours / n, "hours", "no events, so no estimate"
            lower = (hours / gammaincinv(n, 1 - tail)).where(n > 0, 0)
            upper = (hours / gammaincinv(n, tail)).where(n > 0, np.inf)
        else:
            estimate, unit, none = n / hours, "per hour", "no events, so only an upper limit"
            lower = (gammaincinv(n, tail) / hours).where(n > 0, 0)
            upper = gammaincinv(n + 1, 1 - tail) / hours
        remark = np.select([n == 0, n < FEW_EVENTS], [none, "few events"], "")
        found = {"events": n, "hours": hours, "estimate": estimate, "lower": lower, "upper": upper}
        parts[symbol] = pd.DataFrame(found | {"unit": unit, "remark": remark})

    # Group by group, with the symbols in their order above.
    table = pd.concat(parts, names=["symbol"])
    table = table.iloc[np.arange(len(table)).reshape(len(parts), -1).T.ravel()]
    if not keys:
        return table.droplevel(1)
    return table.reorder_levels([*range(1, len(keys) + 1), 0])


def amount_columns(worksheet: Worksheet) -> list[str]:
    """The columns of hours and counts, which follow the labels."""
    columns = list(worksheet.items)
    return columns[columns.index("observed_hours") :]


def label_names(worksheet: Worksheet, by: str | Sequence[str] | None) -> list[str]:
    """The labels to group by, each once, or an error that lists those that there are."""
    columns = list(worksheet.items)
    labels = columns[: columns.index("observed_hours")]
    keys = list(dict.fromkeys([by] if isinstance(by, str) else by or ()))
    for key in keys:
        if key not in labels:
            raise ValueError(remarks.NO_SUCH_LABEL.said(name=key, labels=", ".join(labels)))
    return keys
