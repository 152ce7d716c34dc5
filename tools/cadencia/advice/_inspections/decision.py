"""Choosing the intervals of a group's assets, and saying how far each can be trusted.

With measured wear, an interval is only ever shortened. A longer one is offered for a pilot.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from cadencia._arrays import Array
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._inspections.assumed_wear import AssumedWear, quick_best_days
from cadencia.advice._inspections.cost_model import Places, WearModel, of_assets
from cadencia.advice._inspections.evidence import Evidence, Fit, estimate_wear
from cadencia.advice._inspections.measured_wear import MeasuredWear
from cadencia.advice._preparation.groups import GroupRecord, for_assumed_wear
from cadencia.advice._preparation.prepared_log import PreparedLog
from cadencia.decision import best_interval
from cadencia.penalty import Rule, outage_penalty

BAND = 0.01  # costs this close are as good as each other
WORTH_A_CHANGE = 0.6  # the least probability of a saving for which measured wear moves an interval
PILOT_STEP = 2  # a pilot tries at most this many times today's interval, or that fraction of it
REACH = 1.1  # an interval of up to this many times the oldest age counts as seen
_BATCH = 100  # assets whose draws are in memory at once


class GroupModel(NamedTuple):
    """A group's evidence and costs, and the intervals that they allow."""

    #: The record's, with the `shortest` and `longest` that may be advised. Today's interval may lie
    #: `beyond` the ages seen. A change is `earned` where the model can price a shorter one.
    assets: pd.DataFrame
    evidence: Evidence
    fit: Fit
    costs: AssumedWear | MeasuredWear

    @property
    def assumed(self) -> bool:
        return isinstance(self.costs, AssumedWear)


def estimate_groups(prepared: PreparedLog, share: float | None) -> list[GroupModel]:
    """The model of each group. `share` is the wear to assume, if any."""
    rule = prepared.rule
    elsewhere = {True: float(outage_penalty(1, "forced", 1, rule=rule)), False: 0.0}
    elsewhere |= prepared.outages.groupby("failure").share.mean().to_dict()
    return [_model_of(record, share, rule, elsewhere) for record in prepared.groups]


def _model_of(
    record: GroupRecord, share: float | None, rule: Rule, elsewhere: dict[bool, float]
) -> GroupModel:
    assets = (record if share is None else for_assumed_wear(record)).assets
    evidence, fit = estimate_wear(record.history, assets.until.notna(), record.name)
    low, high, today = assets[["low", "high", "current_days"]].to_numpy(float).T
    if share is not None:
        first_charge = outage_penalty(1, "forced", assets.base_payment, rule=rule)
        allowed = assets.assign(shortest=low, longest=high, beyond=False, earned=True)
        costs = AssumedWear(assets, record.outages, share, first_charge)
        return GroupModel(allowed, evidence, fit, costs)
    known = assets.days_from.isin(["user", "log"]).to_numpy()
    beyond = known & (today > REACH * evidence.oldest_days)
    earned = known & ~beyond & (evidence.verdict == "wear")
    kept = today.clip(low, high)
    allowed = assets.assign(
        shortest=np.where(earned, low, kept), longest=kept, beyond=beyond, earned=earned
    )
    return GroupModel(
        allowed, evidence, fit, MeasuredWear(record, evidence, fit, earned, elsewhere)
    )


def choose(
    group: GroupModel,
    seed: int,
    progress: Callable[[int], object] | None = None,
    imposed: pd.Series | None = None,
) -> pd.DataFrame:
    """A row for each asset that was asked for, at its best interval or at the one `imposed`."""
    chosen, batches = np.flatnonzero(group.assets.chosen), []
    for rows in np.split(chosen, range(_BATCH, len(chosen), _BATCH)):
        batches.append(_choose(group, rows, seed, imposed))
        if progress:
            progress(len(rows))
    return pd.concat(batches)


def _choose(group: GroupModel, rows: Places, seed: int, imposed: pd.Series | None) -> pd.DataFrame:
    model, draws = of_assets(group.costs.model, rows), group.costs.draws(rows, seed)
    assets = group.assets.iloc[rows]
    low, high, shortest, longest = assets[["low", "high", "shortest", "longest"]].to_numpy(float).T
    today = assets.current_days.to_numpy(float)
    # The margin keeps rounding from counting as a saving where the cost is flat.
    to_beat = draws.monthly_cost(today) * (1 - 1e-12)
    if imposed is not None:
        days = imposed[rows].to_numpy()
    elif group.assumed:
        days = best_interval(model.monthly_cost, low, high).interval
    else:
        days = best_interval(model.monthly_cost, shortest, longest).interval
        doubtful = (draws.monthly_cost(days) < to_beat).mean(axis=0) < WORTH_A_CHANGE
        days = np.where(doubtful, longest, days)

    cost_today = model.monthly_cost(today)
    cost = claimed_cost(model, days, assets.earned.to_numpy(), assumed=group.assumed)
    saving = np.where(np.isclose(cost_today, cost, 1e-12, 0), 0, cost_today - cost)
    probability = (draws.monthly_cost(days) < to_beat).mean(axis=0)
    if group.assumed:
        first, last = np.quantile(quick_best_days(draws, low, high), [0.05, 0.95], axis=0)
    else:
        first, last = _measured_range(draws, low, longest, high)
        probability[(days > today) | ~assets.earned] = 0
    failures = model.failures_per_day + model.failures_per_inspection / today
    own_share = np.divide(model.failures_per_day, failures, np.ones(len(rows)), where=failures > 0)
    columns = {
        "interval_days": days,
        "at_bound": np.select([days == high, days == low], ["upper", "lower"], ""),
        "band_low_days": _band(model, days, low),
        "band_high_days": _band(model, days, np.maximum(longest, days)),
        "range_low_days": np.minimum(first, days),
        "range_high_days": np.maximum(last, days),
        "monthly_cost": cost,
        "current_monthly_cost": cost_today,
        "monthly_saving": saving,
        "probability_of_saving": probability,
        "cost_per_inspection": model.cost_per_inspection + model.extra_job_charge,
        "preventable_share": model.preventable_share,
        "wear_share": model.preventable_share * own_share,
        "failures_per_year": failures * DAYS_A_YEAR,
        "pilot_days": np.nan,
        "even_days": np.nan,
        "even_share": np.nan,
    }
    if not group.assumed:
        columns["pilot_days"] = np.where(days == today, _pilot_days(group, model, assets), np.nan)
    if not group.assumed and group.evidence.verdict != "wear":
        columns["even_days"], columns["even_share"] = break_even(model, low)
    return pd.DataFrame(columns, rows)


def claimed_cost(model: WearModel, days: Array, earned: Array, *, assumed: bool) -> Array:
    """The monthly cost of `days`, with no saving that the log has not earned.

    Only the user's own limits lead to such intervals. A longer one is left at today's cost.
    """
    cost, cost_today = model.monthly_cost(days), model.monthly_cost(model.current_days)
    if assumed:
        return cost
    cost = np.where(earned, cost, np.maximum(cost, cost_today))
    return np.where(days > model.current_days, cost_today, cost)


def _measured_range(draws: WearModel, low: Array, seen: Array, high: Array) -> tuple[Array, Array]:
    """A 90% range for the best interval. If it reaches today's, no longer one is ruled out."""
    grid = np.geomspace(seen, low, 48)
    # Where the cost is flat, the longest interval wins, whatever the rounding.
    handicap = 1 + 1e-12 * np.arange(len(grid))[:, None, None]
    best = (handicap * draws.monthly_cost(grid[:, None])).argmin(axis=0)
    first, last = np.quantile(np.take_along_axis(grid, best, axis=0), [0.05, 0.95], axis=0)
    return first, np.where(last == seen, high, last)


def _pilot_days(group: GroupModel, model: WearModel, assets: pd.DataFrame) -> Array:
    """A step towards an interval that looks cheaper, in whole days; NaN where none does.

    A shorter one is offered only where the log is inconclusive. It need only look cheaper if there
    is wear, since that is what the pilot would find out.
    """
    low, high, today = assets[["low", "high", "current_days"]].to_numpy(float).T

    def step(model: WearModel, bound: Array) -> Array:
        best = best_interval(model.monthly_cost, *np.sort([today, bound], axis=0)).interval
        days = np.where(best > today, np.floor(best), np.ceil(best))
        cheaper = model.monthly_cost(days) < (1 - BAND) * model.monthly_cost(today)
        return np.where(cheaper & ((days > today) == (bound > today)), days, np.nan)

    longer = step(model, np.minimum(high, today * PILOT_STEP))
    undecided = ~assets.earned.to_numpy() & np.isnan(longer)
    if group.evidence.verdict == "chance" or not undecided.any():
        return longer
    share = np.minimum(model.preventable_share / group.evidence.probability_of_wear, 1)
    shorter = step(replace(model, preventable_share=share), np.maximum(low, today / PILOT_STEP))
    return np.where(undecided, shorter, longer)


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
    worn = replace(model, measured=None, preventable_share=1, wear_severity=1)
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
