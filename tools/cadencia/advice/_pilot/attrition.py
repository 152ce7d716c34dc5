"""Assets that leave a pilot, which can make the new interval look better than it is."""

import numpy as np
import pandas as pd

from cadencia.advice._pilot.adherence import LEEWAY, Adherence
from cadencia.advice._preparation.window import DAY

_FALSE_ALARMS = 0.02  # the probability of naming any asset of an arm in which all are in service


def silent_assets(
    assets: pd.DataFrame, rows: pd.DataFrame, kept: Adherence | None, until: pd.Timestamp
) -> list[str]:
    """The assets with no `until` whose rows stop too early for an asset in service.

    Many assets are tested at once, so the threshold is that of Benjamini and Hochberg (1995).
    """
    names = []
    for _, arm in assets[assets.until.isna()].set_index("name").groupby("arm"):
        own = rows[rows.asset.isin(arm.index)]
        p_value = _probability_of_silence(own[own.start < until]).reindex(arm.index, fill_value=1)
        last_row = own.groupby("asset").start.max().reindex(arm.index)
        if kept:
            silence = (until - last_row.where(last_row > arm.start, arm.start)) / DAY
            missed = np.floor(silence / arm.interval - LEEWAY).clip(lower=0)
            p_value = np.minimum(p_value, kept.late_share**missed)
        passes = p_value <= _FALSE_ALARMS * p_value.rank(method="max") / len(arm)
        names += arm.index[(p_value <= p_value[passes].max()) & ~(last_row >= until)].tolist()
    return sorted(names)


def _probability_of_silence(rows: pd.DataFrame) -> pd.Series:
    """The probability that all of an asset's later rows come as early as they did."""
    # A burst counts once. Time is counted in the arm's rows, which allows for seasons and trends.
    months = rows[["asset"]].assign(month=rows.start.dt.to_period("M")).drop_duplicates()
    time = months.month.rank(method="max").groupby(months.asset)
    share = (time.max() - time.min() + 1) / (len(months) - time.min() + 1)
    return share ** (time.size() - 1)


def retired_unevenly(assets: pd.DataFrame, until: pd.Timestamp) -> bool:
    """Whether the pilot arm lost more assets than the control arm, by two standard errors."""
    arms = assets.arm[assets.until < until]
    return bool((arms == "pilot").sum() - (arms == "control").sum() > 2 * np.sqrt(len(arms)))
