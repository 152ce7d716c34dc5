"""Which assets take part in a pilot, and their random allocation within matched pairs."""

import numpy as np
import pandas as pd

from cadencia._sentences import say, say_count

_TIE = 1e-9  # of the largest expected PV: far above rounding error, and far below a minute's PV


def one_sided(offered: pd.Series, assets: pd.DataFrame) -> pd.Series:
    """The longer of the intervals offered, or the shorter, as most of each group lean.

    One verdict must not let a good change on one side hide a bad one on the other.
    """
    side = np.sign(offered - assets.control_days)
    longer = side.groupby(assets.group).transform("sum") >= 0
    return offered.where((side > 0) == longer)


def in_service(assets: pd.DataFrame, start: pd.Timestamp) -> tuple[pd.Series, list[str]]:
    """Which assets can take part, by the register's dates; and notes."""
    retired = assets.until <= start
    if retired[assets.chosen].all():
        note = say(
            "According to the register, every asset is retired before the pilot begins. Its "
            "until column is therefore read as the end of the records. In the plan, clear that "
            "column for the assets that are in service."
        )
        return retired, [note]
    absent = retired | (assets.since > start)
    if not (count := int((absent & assets.chosen).sum())):
        return ~absent, []
    note = say_count(
        count,
        "{n:,} asset is not in service when the pilot begins, and takes no part.",
        "{n:,} assets are not in service when the pilot begins, and take no part.",
    )
    return ~absent, [note]


def allocate(assets: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each asset's `pair` and `arm`. Of an odd group, one asset chosen at random has no pair.

    Neighbours in expected PV form a pair. Ties are broken by the base payment, then by the number
    of failures, and then by the random order that the seed gives.
    """
    random = np.random.default_rng(seed)
    allocation = pd.DataFrame({"pair": np.nan, "arm": "control"}, assets.index)
    drawn = 0
    for _, group in assets.groupby("group"):
        shuffled = group.sample(len(group) // 2 * 2, random_state=random)
        shuffled["level"] = _levels(shuffled.expected)
        ranked = shuffled.sort_values(["level", "base_payment", "failures"]).index.to_numpy()
        pairs = random.permuted(ranked.reshape(-1, 2), axis=1)
        allocation.loc[pairs.ravel(), "pair"] = np.repeat(drawn + 1 + np.arange(len(pairs)), 2)
        allocation.loc[pairs[:, 0], "arm"] = "pilot"
        drawn += len(pairs)
    return allocation


def _levels(values: pd.Series) -> pd.Series:
    """Ranks in which values that differ only by rounding error are tied.

    To round the values would not do: two equal ones could still fall on either side of a digit.
    """
    ordered = values.sort_values()
    return (ordered.diff() > _TIE * ordered.max()).cumsum()
