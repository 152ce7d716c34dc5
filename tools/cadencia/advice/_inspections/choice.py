"""Choosing the intervals of a group's assets, and saying how far each can be trusted."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from cadencia._arrays import Array
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections.groups import Group
from cadencia.advice._inspections.measured_wear import Measured
from cadencia.advice._inspections.wear import MONTH_DAYS, Places, WearModel, select
from cadencia.decision import best_interval

BAND = 0.01
WORTH_A_CHANGE = 0.6  # the least probability of a saving for which measured wear moves an interval
_BATCH = 100  # assets whose draws are in memory at once
_STEPS = np.linspace(0, 1, 400)[:, None]  # from the best interval to the longest, under a limit


def earned_bounds(group: Group) -> tuple[Array, Array]:
    """The bounds, narrowed to what the evidence earns. Only wear earns a shorter interval."""
    low, high, today = group.assets[["low", "high", "current_days"]].to_numpy(float).T
    if not isinstance(group.costs, Measured):
        return low, high
    kept = today.clip(low, high)
    return low if group.evidence.verdict == "wear" else kept, kept


def answers(
    group: Group,
    seed: int,
    progress: Callable[[int], object] | None = None,
    imposed: pd.Series | None = None,
) -> pd.DataFrame:
    """A row for each asset that was asked for, at its best interval or at the one `imposed`."""
    chosen, batches = np.flatnonzero(group.assets.chosen), []
    for rows in np.split(chosen, range(_BATCH, len(chosen), _BATCH)):
        batches.append(_answers(group, rows, seed, imposed))
        if progress:
            progress(len(rows))
    return pd.concat(batches)


def _answers(group: Group, rows: Places, seed: int, imposed: pd.Series | None) -> pd.DataFrame:
    model, draws = select(group.costs.model, rows), group.costs.draws(rows, seed)
    low, high, today = group.assets[["low", "high", "current_days"]].to_numpy(float)[rows].T
    # The margin keeps rounding from counting as a saving where the cost is flat.
    to_beat = draws.monthly_cost(today) * (1 - 1e-12)
    if imposed is not None:
        days = imposed[rows].to_numpy()
    else:
        days = best_interval(model.monthly_cost, *(x[rows] for x in earned_bounds(group))).interval
        if isinstance(group.costs, Measured):
            doubtful = (draws.monthly_cost(days) < to_beat).mean(axis=0) < WORTH_A_CHANGE
            days = np.where(doubtful, today.clip(low, high), days)
    cost, cost_today = model.monthly_cost(days), model.monthly_cost(today)
    shortest, longest = np.quantile(draws.best_days(low, high), [0.05, 0.95], axis=0)
    at_bound = np.select([days == high, days == low], ["upper", "lower"], "")
    failures = model.failures_per_day + model.failures_per_inspection / today
    own_share = np.divide(model.failures_per_day, failures, np.ones(len(rows)), where=failures > 0)
    pilot = np.full(len(rows), np.nan)
    if isinstance(group.costs, Measured):
        step = best_interval(model.monthly_cost, days, np.maximum(days, high.clip(0, 2 * today)))
        longer = (days == today) & (model.monthly_cost(step.interval) < (1 - BAND) * cost_today)
        pilot[longer] = step.interval[longer]
    columns = {
        "interval_days": days,
        "pilot_days": pd.Series(pilot, rows, dtype=object).where(~np.isnan(pilot), None),
        "at_bound": pd.Series([str(side) or None for side in at_bound], rows, dtype=object),
        "band_low_days": _band(model, days, low),
        "band_high_days": _band(model, days, high),
        "range_low_days": np.minimum(shortest, days),
        "range_high_days": np.maximum(longest, days),
        "monthly_cost": cost,
        "current_days": today,
        "current_monthly_cost": cost_today,
        "monthly_saving": np.where(np.isclose(cost_today, cost, 1e-12, 0), 0, cost_today - cost),
        "probability_of_saving": (draws.monthly_cost(days) < to_beat).mean(axis=0),
        "cost_per_inspection": model.cost_per_inspection,
        "wear_share": model.preventable_share * own_share,
        "failures_per_year": failures * YEAR_DAYS,
    }
    return pd.DataFrame(columns, rows)


def _band(model: WearModel, days: Array, bound_days: Array) -> Array:
    """How far towards a bound each interval can go before it costs 1% more."""
    ceiling = (1 + BAND) * model.monthly_cost(days)
    edge = bound_days.copy()
    inside = np.flatnonzero(model.monthly_cost(edge) > ceiling)

    def excess(trial_days: Array, which: Array) -> Array:
        trial = edge.copy()
        trial[which.astype(int)] = trial_days
        return (model.monthly_cost(trial) - ceiling)[which.astype(int)]

    if inside.size:
        ends = np.sort([days[inside], edge[inside]], axis=0)
        edge[inside] = find_root(excess, tuple(ends), args=(inside,), tolerances={"xrtol": 1e-10}).x
    return edge


def break_even(model: WearModel, low: Array) -> tuple[Array, Array]:
    """A shorter interval, and the least share of wear at which it pays; NaN where none would.

    The interval is a third of today's if that can pay, or else the best with every failure
    preventable. The wear has three stages, as when its share is assumed.
    """
    today = model.current_days
    worn = replace(model, measured=None, preventable_share=1)
    cost_today = worn.monthly_cost(today)  # which no share changes
    unit = 10 ** np.floor(np.log10(today / 30))
    third = np.maximum(np.round(today / 3 / unit) * unit, low)
    best = best_interval(worn.monthly_cost, np.minimum(low, today), today).interval
    days = np.where((third < today) & (worn.monthly_cost(third) < cost_today), third, np.ceil(best))
    losing = np.zeros(len(days))  # in per cent
    for stride in (64, 32, 16, 8, 4, 2, 1):
        trial = np.minimum(losing + stride, 100)
        pays = replace(worn, preventable_share=trial / 100).monthly_cost(days) < cost_today
        losing = np.where(pays, losing, trial)
    possible = (losing < 100) & (days < today)
    return np.where(possible, days, np.nan), np.where(possible, (losing + 1) / 100, np.nan)


def share_inspections(
    groups: Sequence[Group], wanted: Sequence[pd.Series], most: float
) -> tuple[list[pd.Series], float]:
    """Intervals that need at most `most` inspections a year, and what one more would save.

    A price is added to each inspection, and raised until they fit. It is what the last one earns.
    """
    if sum((YEAR_DAYS / days).sum() for days in wanted) <= most * (1 + 1e-12):
        return list(wanted), 0.0
    grids, costs = [], []
    for group, days in zip(groups, wanted, strict=True):
        rows = days.index.to_numpy()
        high = group.assets.high[rows].to_numpy(float)
        grid = np.minimum(days.to_numpy() * (high / days.to_numpy()) ** _STEPS, high)
        grid[-1] = high
        model = select(group.costs.model, rows)
        grids.append(grid)
        costs += [np.vstack([model.monthly_cost(part) for part in np.array_split(grid, 20)])]
    grid, yearly = np.hstack(grids), np.hstack(costs) * YEAR_DAYS / MONTH_DAYS
    counts, assets = YEAR_DAYS / grid, np.arange(grid.shape[1])
    if (fewest := counts[-1].sum()) > most * (1 + 1e-12):
        raise ValueError(
            f"the longest intervals allowed need {fewest:.6g} inspections a year, more than "
            f"{most:g}. Raise --max-inspections, or --max-days."
        )
    low, high = -10.0, 25.0  # the price's logarithm
    fitting, spare = np.full(len(assets), len(grid) - 1), np.zeros(len(assets), dtype=int)
    for _ in range(40):
        middle = (low + high) / 2
        choice = (yearly + 10**middle * counts).argmin(axis=0)
        if counts[choice, assets].sum() <= most * (1 + 1e-12):
            high, fitting = middle, choice
        else:
            low, spare = middle, choice
    # Like assets change at the same price. As many as fit keep the shorter interval.
    extra = (counts[spare, assets] - counts[fitting, assets]).cumsum()
    choice = np.where(extra <= most - counts[fitting, assets].sum(), spare, fitting)
    parts = np.split(grid[choice, assets], np.cumsum([len(days) for days in wanted])[:-1])
    return [pd.Series(x, days.index) for x, days in zip(parts, wanted, strict=True)], 10**high
