"""How far a best interval can be trusted, given how little a log holds."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from cadencia._arrays import Array
from cadencia.advice._wear import WearModel, renewal_count

DRAWS = 1000
BAND = 0.01


def band(model: WearModel, best_days: Array, bound_days: float) -> Array:
    """How far towards a bound each interval can go before it costs 1% more than the best."""
    ceiling = (1 + BAND) * model.monthly_cost(best_days)
    edge = np.full(len(best_days), float(bound_days))
    inside = np.flatnonzero(model.monthly_cost(edge) > ceiling)

    def excess(days: Array, which: Array) -> Array:
        trial = edge.copy()
        trial[which.astype(int)] = days
        return (model.monthly_cost(trial) - ceiling)[which.astype(int)]

    if inside.size:
        ends = np.sort([best_days[inside], edge[inside]], axis=0)
        edge[inside] = find_root(excess, tuple(ends), args=(inside,), tolerances={"xrtol": 1e-10}).x
    return edge


def plausible(model: WearModel, summary: pd.DataFrame, blind_charge: float, seed: int) -> WearModel:
    """Draws of each asset's model, shaped (draws, assets).

    The failure rate has Jeffreys's posterior for a Poisson count. A mean charge has the inverse
    gamma posterior of gamma-distributed charges. `blind_charge` prices a failure where there
    has been none. Every asset starts from the same seed, so its draws are its own.
    """
    shapes = summary[["failure_count", "failure_shape", "planned_shape"]].to_numpy() + [0.5, 0, 0]
    # Rounding keeps a file's format or order, which reach the last digit, out of the draws.
    gammas = [
        np.random.default_rng(seed).standard_gamma(shape, (DRAWS, 3)) for shape in shapes.round(6)
    ]
    count, failure, planned = np.stack(gammas, axis=1).transpose(2, 0, 1)
    charge = np.where(summary.failure_count > 0, model.failure_charge, blind_charge)
    return replace(
        model,
        failures_per_day=count / summary.window_days.to_numpy(),
        failure_charge=charge * shapes[:, 1] / failure,
        planned_charge_per_day=model.planned_charge_per_day * (shapes[:, 2] / planned),
    )


def quick_best_days(model: WearModel, min_days: float, max_days: float) -> Array:
    """The best intervals of three-stage models, fast enough for millions of draws.

    The cost is level where x M'(x) - M(x) = cp / cf, with x = λT, and that is read from a table.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = model.cost_per_inspection / model.failure_charge
        level = np.interp(np.cbrt(ratio), *_level_points(), right=np.inf) / model.wear_per_day
    days = np.clip(np.nan_to_num(level, nan=max_days), min_days, max_days)
    return np.where(model.monthly_cost(days) < model.monthly_cost(max_days), days, max_days)


@cache
def _level_points() -> tuple[Array, Array]:
    wear = np.linspace(0, 2 * np.pi / np.sqrt(3), 1001)  # up to the peak of the failure rate
    count = renewal_count(wear)
    slope = (renewal_count(wear * (1 + 1e-5)) - renewal_count(wear * (1 - 1e-5))) / 2e-5
    return np.cbrt(slope - count), wear
