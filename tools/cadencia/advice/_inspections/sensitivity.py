"""One-at-a-time sensitivity analysis of the advice."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia.advice._inspections.cost_model import of_assets
from cadencia.advice._inspections.decision import GroupModel, claimed_cost
from cadencia.decision import best_interval


def sensitivity(rows: pd.DataFrame, groups: Mapping[str, GroupModel]) -> pd.DataFrame:
    """The table of `Advice.what_if`, for rows of `results.result_rows`."""
    payment, cost = rows.base_payment.median(), _usual(rows.inspection_cost)
    costs = [float(f"{share * payment:.0e}") for share in (0, 0.0025, 0.01, 0.025)]
    trials: dict[str, tuple[float, list[float]]] = {
        "inspection_cost": (cost, [*costs, 2 * cost]),
        "preventable_share": (_usual(rows.preventable_share), [0.25, 0.5, 0.75, 1]),
        "stages": (3, [2, 5]),
        "planned_share": (1, [0, 0.5]),
    }
    table, by_group = [], [(groups[str(name)], own) for name, own in rows.groupby("group")]
    for name, (used, values) in trials.items():
        for value in sorted({*values, used}):
            change = {} if value == used else {name: value}
            each = np.hstack([_changed(group, own, change) for group, own in by_group])
            best, changed, saving, saving_as_advised = each
            table.append(
                {
                    "assumption": name,
                    "value": value,
                    "current": not change,
                    "interval_days": np.median(best),
                    "assets_to_change": int(changed.sum()),
                    "monthly_saving": saving.sum(),
                    "saving_as_advised": saving_as_advised.sum(),
                }
            )
    return pd.DataFrame(table)


def _changed(group: GroupModel, rows: pd.DataFrame, change: Mapping[str, float]) -> Array:
    """Each asset's best interval under a change, whether it differs, and both savings."""
    model = of_assets(group.costs.model, rows.index.to_numpy())
    model = replace(model, **change)  # type: ignore[arg-type]
    best, earned = rows.wanted_days.to_numpy(), rows.earned.to_numpy()
    if "preventable_share" in change:
        model, earned = replace(model, wear_severity=1), np.ones_like(earned)
        best = best_interval(model.monthly_cost, rows.low, rows.longest).interval
    elif change and earned.any():
        best = best_interval(model.monthly_cost, rows.shortest, rows.longest).interval
    today = model.monthly_cost(model.current_days)
    costs = (
        claimed_cost(model, days, earned, assumed=group.assumed)
        for days in (best, rows.interval_days.to_numpy())
    )
    return np.array([best, best != model.current_days, *(today - cost for cost in costs)])


def _usual(values: pd.Series) -> float:
    return values.iloc[0] if values.nunique() == 1 else values.mean()
