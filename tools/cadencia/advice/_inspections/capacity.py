"""Fitting a fleet's intervals to a limit on its inspections.

The method is Lagrangian relaxation (Everett, Operations Research, 1963): each inspection gets a
shadow price, which rises until the intervals fit the limit.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia._sentences import say
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia.advice._inspections.cost_model import of_assets
from cadencia.advice._inspections.decision import GroupModel

_STEPS = np.linspace(0, 1, 400)[:, None]  # from the best interval to the longest


def share_inspections(
    groups: Sequence[GroupModel], wanted: Sequence[pd.Series], most: float
) -> tuple[list[pd.Series], float]:
    """Intervals that need at most `most` inspections a year, and what one more would save.

    That saving is 0 if the limit does not bind, and also if the log cannot price it.
    """
    if _fits(pd.concat(wanted).to_numpy(), most):
        return list(wanted), 0.0
    assets = [group.assets.loc[days.index] for group, days in zip(groups, wanted, strict=True)]
    longest, high = pd.concat(assets)[["longest", "high"]].to_numpy(float).T
    if not _fits(high, most):
        raise ValueError(
            say(
                "the longest intervals allowed need {needed:.6g} inspections a year, more than "
                "{most:g}. Raise --max-inspections, or --max-days.",
                needed=(DAYS_A_YEAR / high).sum(),
                most=most,
            )
        )
    if _fits(longest, most):
        shared, value = _priced(groups, wanted, most)
    else:
        shared, value = _stretched(longest, high, most), 0.0
    parts = np.split(shared, np.cumsum([len(days) for days in wanted])[:-1])
    return [pd.Series(x, days.index) for x, days in zip(parts, wanted, strict=True)], value


def _fits(days: Array, most: float) -> bool:
    return bool((DAYS_A_YEAR / days).sum() <= most * (1 + 1e-12))


def _stretched(today: Array, high: Array, most: float) -> Array:
    """Today's intervals, longer by one factor. The log cannot say which would bear it best."""
    too_little, enough = 1.0, (high / today).max() * (1 + 1e-9)
    for _ in range(60):
        middle = (too_little + enough) / 2
        if (DAYS_A_YEAR / np.minimum(today * middle, high)).sum() <= most:
            enough = middle
        else:
            too_little = middle
    return np.minimum(today * enough, high)


def _priced(
    groups: Sequence[GroupModel], wanted: Sequence[pd.Series], most: float
) -> tuple[Array, float]:
    """The intervals that fit, and the shadow price, which is what the last inspection saves."""
    grids, costs = [], []
    for group, days in zip(groups, wanted, strict=True):
        rows = days.index.to_numpy()
        longest = group.assets.longest[rows].to_numpy(float)
        grid = np.minimum(days.to_numpy() * (longest / days.to_numpy()) ** _STEPS, longest)
        grid[-1] = longest
        model = of_assets(group.costs.model, rows)
        grids.append(grid)
        costs += [np.vstack([model.monthly_cost(part) for part in np.array_split(grid, 20)])]
    grid, yearly = np.hstack(grids), np.hstack(costs) * DAYS_A_YEAR / DAYS_A_MONTH
    counts, assets = DAYS_A_YEAR / grid, np.arange(grid.shape[1])
    low, high = -10.0, 25.0  # the price's logarithm
    fitting, spare = np.full(len(assets), len(grid) - 1), np.zeros(len(assets), dtype=int)
    for _ in range(30):  # with more steps, rounding would separate like assets
        middle = (low + high) / 2
        choice = (yearly + 10**middle * counts).argmin(axis=0)
        if _fits(grid[choice, assets], most):
            high, fitting = middle, choice
        else:
            low, spare = middle, choice
    # Like assets change at the same price. As many as fit keep the shorter interval.
    extra = (counts[spare, assets] - counts[fitting, assets]).cumsum()
    choice = np.where(extra <= most * (1 + 1e-12) - counts[fitting, assets].sum(), spare, fitting)
    return grid[choice, assets], 10**high
