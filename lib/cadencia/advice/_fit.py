"""What a log says of each asset: its window, its failures and its charges."""

import numpy as np
import pandas as pd

from cadencia.advice._charges import charges
from cadencia.penalty import Rule
from cadencia.records import Log

YEAR_DAYS = 365
_DAY = pd.Timedelta(days=1)


def summarise(log: Log, base_payment: float, years: float | None, rule: Rule) -> pd.DataFrame:
    """A row per asset, in the order of `log.assets`.

    `failure` and `planned` each have a count, a total of charges in 30-day months, and a shape:
    the square of their mean charge over its standard error.
    """
    parts = charges(log, base_payment, rule)
    places = range(len(log.assets))
    summary = pd.DataFrame({"window_days": _window_days(log, years)}, index=places)
    summary["billed"] = parts.groupby("asset").charge.sum()
    for name, chosen in {"failure": parts.failure, "planned": ~parts.failure}.items():
        each = parts[chosen].groupby(["asset", "outage"]).model_charge.sum()
        by_asset = each.groupby("asset")
        count = by_asset.size()
        # One imaginary outage with an exponential's spread keeps a few like charges from
        # passing for certainty.
        squares = ((each / by_asset.transform("mean") - 1) ** 2).groupby("asset").sum() + 1
        summary[f"{name}_count"] = count
        summary[f"{name}_total"] = by_asset.sum()
        summary[f"{name}_shape"] = (count**2 / squares).reindex(places, fill_value=1)
    return summary.fillna(0).astype({"failure_count": int, "planned_count": int})


def window_is_guessed(log: Log, years: float | None) -> bool:
    """Whether the window's length has to come from the rows."""
    return years is None and not (log.since and log.until)


def _window_days(log: Log, years: float | None) -> np.ndarray:
    if years is not None:
        return np.full(len(log.assets), years * YEAR_DAYS, dtype=float)
    if log.since and log.until:
        return np.full(len(log.assets), (log.until - log.since) / _DAY)
    # An outage with no end is left out if it is not charged: it may date from long before the log.
    rows = log.outages[log.outages.end.notna() | log.outages.charged]
    first = rows.groupby("asset").start.min().reindex(log.assets)
    last = rows.end.groupby(rows.asset).max().reindex(log.assets)
    if log._failure_span:
        # A quiet asset was watched for as long as the others. Their planned outages are no
        # evidence of that, since one can start years before a log does.
        earliest, latest = log._failure_span
        first, last = first.where(first < earliest, earliest), last.where(last > latest, latest)
    span = ((log.until or last) - (log.since or first)) / _DAY
    return np.fmax(span.to_numpy(float), YEAR_DAYS)


def window_notes(log: Log, years: float | None, window_days: pd.Series) -> list[str]:
    """What the user must know of the window: that it was guessed, or that it does not fit."""
    shortest, longest = (f"{days / YEAR_DAYS:.2f}" for days in window_days.agg(["min", "max"]))
    if window_is_guessed(log, years):
        length = shortest if shortest == longest else f"{shortest} to {longest}"
        return [
            f"The window was guessed from the log, as {length} years: long enough for the asset's "
            "own rows and to meet every failure in the file, and at least a year. "
            "A window that is too short overstates the costs. Give --years, or --from and --to."
        ]
    starts = log.outages.start.clip(lower=log.since)
    known = log.since and log.until
    span = (
        log.until - log.since if log.since and log.until else starts.max() - starts.min()
    ) / _DAY
    excess = span / window_days.iloc[0] - 1
    if (abs(excess) if known else excess) > 0.01:
        return [
            f"The {'window spans' if known else 'rows span'} {span / YEAR_DAYS:.2f} years, but "
            f"--years is {years:g}. All its rows count as if they fell within that time; "
            "--from and --to choose the rows."
        ]
    return []
