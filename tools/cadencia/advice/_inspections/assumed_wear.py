"""Costs with the share of wear that the user assumes, from each asset's own rows alone."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia.advice._inspections.cost_model import Places, WearModel, of_assets, renewal_count

DRAWS = 1000


class AssumedWear:
    """The assets' model, and draws of it. `first_charge` prices a failure if there was none."""

    def __init__(
        self, assets: pd.DataFrame, outages: pd.DataFrame, share: float, first_charge: Array
    ) -> None:
        failure, planned = (_totals(outages[outages.failure == x], assets) for x in (True, False))
        self.model = WearModel(
            failures_per_day=failure.number / assets.days,
            failure_charge=failure.total / failure.number.clip(lower=1),
            planned_charge_per_day=planned.total / assets.days,
            current_days=assets.current_days,
            inspection_cost=assets.inspection_cost,
            preventable_share=share,
        )
        self._shapes = np.column_stack([failure.number + 0.5, failure.spread, planned.spread])
        self._charge = np.where(failure.number > 0, self.model.failure_charge, first_charge)
        self._days = assets.days.to_numpy()

    def draws(self, rows: Places, seed: int) -> WearModel:
        """Plausible models, shaped (draws, assets).

        The failure rate has Jeffreys's posterior for a Poisson count. A mean charge has the
        inverse gamma posterior of gamma-distributed charges.
        """
        model, shapes = of_assets(self.model, rows), self._shapes[rows]
        count, failure, planned = gamma_draws(shapes, seed)
        return replace(
            model,
            failures_per_day=count / self._days[rows],
            failure_charge=self._charge[rows] * shapes[:, 1] / failure,
            planned_charge_per_day=model.planned_charge_per_day * (shapes[:, 2] / planned),
        )


def _totals(outages: pd.DataFrame, assets: pd.DataFrame) -> pd.DataFrame:
    """Each asset's outages: their `number`, `total` charge, and the gamma shape of their mean."""
    by_asset = outages.groupby("asset").model_charge
    # One imaginary outage with an exponential's spread keeps a few like charges from passing for
    # certainty.
    squares = (outages.model_charge / by_asset.transform("mean") - 1) ** 2
    spread = by_asset.size() ** 2 / (squares.groupby(outages.asset).sum() + 1)
    table = pd.DataFrame({"number": by_asset.size(), "total": by_asset.sum(), "spread": spread})
    return table.reindex(assets.index).fillna({"number": 0, "total": 0, "spread": 1})


def gamma_draws(shapes: Array, seed: int) -> Array:
    """Draws shaped (columns, draws, assets). Each asset starts anew from the seed."""
    # Rounding keeps a file's format or order, which reach the last digit, out of the draws.
    each = [
        np.random.default_rng(seed).standard_gamma(row, (DRAWS, len(row)))
        for row in shapes.round(6)
    ]
    return np.stack(each, axis=1).transpose(2, 0, 1)


def quick_best_days(model: WearModel, min_days: Array, max_days: Array) -> Array:
    """The best intervals of three-stage models, fast enough for millions of draws.

    The cost is level where x M'(x) - M(x) = cp / cf, with x = λT, and that is read from a table.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = model.cost_per_inspection / model.failure_charge
        cube_roots, wear = _level_points()
        level = np.interp(np.cbrt(ratio), cube_roots, wear, right=np.inf) / model.wear_per_day
    days = np.clip(np.where(np.isnan(level), max_days, level), min_days, max_days)
    return np.where(model.monthly_cost(days) < model.monthly_cost(max_days), days, max_days)


@cache
def _level_points() -> tuple[Array, Array]:
    wear = np.linspace(0, 2 * np.pi / np.sqrt(3), 1001)  # up to the peak of the failure rate
    count = renewal_count(wear)
    slope = (renewal_count(wear * (1 + 1e-5)) - renewal_count(wear * (1 - 1e-5))) / 2e-5
    return np.cbrt(slope - count), wear
