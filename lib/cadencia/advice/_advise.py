"""The best inspection interval for each asset of a log."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cadencia._arrays import checked
from cadencia.advice import _doubt, _fit, _words
from cadencia.advice._wear import WearModel
from cadencia.decision import best_interval
from cadencia.penalty import LINE_RULE, Rule, outage_penalty
from cadencia.records import Log
from cadencia.records._log import find_asset
from cadencia.records._text import counted

_BATCH = 100  # assets whose draws are in memory at once


@dataclass(frozen=True, eq=False)
class Advice:
    """What :func:`advise` found."""

    #: A row per asset, largest saving first, with the columns of ``cadencia advise --json``.
    table: pd.DataFrame
    #: What to know of the window and of the answers, in sentences.
    notes: tuple[str, ...]
    #: What the model takes for granted, in sentences.
    assumptions: tuple[str, ...]
    _assets: tuple[str, ...] = field(repr=False)
    _fleet: WearModel = field(repr=False)
    _bounds: tuple[float, float] = field(repr=False)
    _base_payment: float = field(repr=False)

    def model(self, asset: str | None = None) -> WearModel:
        """One asset's fitted model, for its cost curve. The default is the table's first."""
        name = self.table.asset.iloc[0] if asset is None else find_asset(asset, self._assets)
        return _select(self._fleet, self._assets.index(name))

    def what_if(self, asset: str | None = None) -> pd.DataFrame:
        """The advice with each assumption changed in turn, for one asset or for all together.

        :returns: a table of ``assumption``, ``value``, ``current`` (whether it is the value in
            use), the best ``interval_days`` (a fleet's median), ``assets_to_change``, the best
            ``monthly_saving``, and ``saving_as_advised``: what the advised interval saves if that
            value is the true one.
        """
        model = self._fleet if asset is None else self.model(asset)
        advised = best_interval(model.monthly_cost, *self._bounds).interval
        costs = [float(f"{share * self._base_payment:.0e}") for share in (0, 0.0025, 0.01, 0.025)]
        trials: dict[str, list[Any]] = {
            "inspection_cost": [*costs, 2 * model.inspection_cost],
            "preventable_share": [0.25, 0.5, 0.75, 1],
            "stages": [2, 5],
            "planned_share": [0, 0.5],
        }
        rows = []
        for name, values in trials.items():
            for value in sorted({*values, getattr(model, name)}):
                changed = replace(model, **{name: value})
                best = best_interval(changed.monthly_cost, *self._bounds)
                today = changed.monthly_cost(changed.current_days)
                rows.append(
                    {
                        "assumption": name,
                        "value": value,
                        "current": value == getattr(model, name),
                        "interval_days": np.median(best.interval),
                        "assets_to_change": np.sum(best.interval != changed.current_days),
                        "monthly_saving": np.sum(today - best.cost),
                        "saving_as_advised": np.sum(today - changed.monthly_cost(advised)),
                    }
                )
        return pd.DataFrame(rows)


def advise(
    log: Log,
    base_payment: float,
    *,
    years: float | None = None,
    current_days: float = 365,
    inspection_cost: float = 0,
    preventable_share: float = 1,
    min_days: float = 30,
    max_days: float = 365,
    rule: Rule = LINE_RULE,
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
) -> Advice:
    """The inspection interval of least cost for each asset, by a :class:`WearModel` of its rows.

    :param base_payment: each asset's monthly base payment (PB).
    :param years: the window's length. Without it or the log's own window, each asset's is guessed:
        long enough for its own rows and to meet every failure in the file, and at least a year.
    :param current_days: the interval at which the log was kept.
    :param inspection_cost: what one inspection costs, apart from the PV.
    :param preventable_share: the share of failures that come from wear.
    :param seed: for the draws behind the 90% range and the probability of a saving.
    :param progress: called with the number of assets just finished.
    """
    positives = {"base_payment": base_payment, "min_days": min_days, "max_days": max_days}
    for name, value in (positives | ({} if years is None else {"years": years})).items():
        checked(name, value, positive=True)
    if min_days > max_days:
        raise ValueError(f"min_days, {min_days:g}, is above max_days, {max_days:g}")
    summary = _fit.summarise(log, base_payment, years, rule)
    fleet = WearModel(
        failures_per_day=summary.failure_count / summary.window_days,
        failure_charge=summary.failure_total / summary.failure_count.clip(lower=1),
        planned_charge_per_day=summary.planned_total / summary.window_days,
        current_days=current_days,
        inspection_cost=inspection_cost,
        preventable_share=preventable_share,
    )
    bounds = float(min_days), float(max_days)
    blind_charge = float(outage_penalty(1, "forced", base_payment, rule=rule))
    batches = []
    for first in range(0, len(summary), _BATCH):
        rows = slice(first, first + _BATCH)
        model = _select(fleet, rows)
        draws = _doubt.plausible(model, summary.iloc[rows], blind_charge, seed)
        batches.append(_answers(model, draws, bounds))
        if progress:
            progress(len(batches[-1]))

    table = pd.concat(batches, ignore_index=True).assign(
        monthly_bill=summary.billed / summary.window_days * _fit.YEAR_DAYS / 12,
        window_years=summary.window_days / _fit.YEAR_DAYS,
        window_guessed=_fit.window_is_guessed(log, years),
        too_few_failures=summary.failure_count < _words.FEW_FAILURES,
    )
    table.insert(0, "asset", log.assets)
    table.insert(1, "failures", summary.failure_count)
    table["advice"] = [_words.recommendation(row) for row in table.itertuples()]
    table = table.sort_values("monthly_saving", ascending=False, kind="stable", ignore_index=True)
    notes = _fit.window_notes(log, years, summary.window_days) + _fleet_notes(table)
    assumptions = tuple(text.format(share=preventable_share) for text in _words.ASSUMPTIONS)
    return Advice(table, tuple(notes), assumptions, log.assets, fleet, bounds, base_payment)


def _select(fleet: WearModel, which: int | slice) -> WearModel:
    own = ("failures_per_day", "failure_charge", "planned_charge_per_day")
    return replace(fleet, **{name: getattr(fleet, name)[which] for name in own})


def _answers(model: WearModel, draws: WearModel, bounds: tuple[float, float]) -> pd.DataFrame:
    best = best_interval(model.monthly_cost, *bounds)
    today = model.monthly_cost(model.current_days)
    low, high = np.quantile(_doubt.quick_best_days(draws, *bounds), [0.05, 0.95], axis=0)
    # The margin keeps rounding from counting as a saving where the cost is flat.
    saves = draws.monthly_cost(best.interval) < draws.monthly_cost(draws.current_days) * (1 - 1e-12)
    at_bound = np.select([best.at_upper, best.at_lower], ["upper", "lower"], "")
    return pd.DataFrame(
        {
            "interval_days": best.interval,
            "at_bound": pd.Series([str(side) or None for side in at_bound], dtype=object),
            "band_low_days": _doubt.band(model, best.interval, bounds[0]),
            "band_high_days": _doubt.band(model, best.interval, bounds[1]),
            "range_low_days": np.minimum(low, best.interval),
            "range_high_days": np.maximum(high, best.interval),
            "monthly_cost": best.cost,
            "current_days": model.current_days,
            "current_monthly_cost": today,
            "monthly_saving": np.where(
                np.isclose(today, best.cost, 1e-12, 0), 0, today - best.cost
            ),
            "probability_of_saving": saves.mean(axis=0),
            "cost_per_inspection": model.cost_per_inspection,
        }
    )


def _fleet_notes(table: pd.DataFrame) -> list[str]:
    """How many answers need care. One asset's sentence says this itself."""
    cautions = {
        "at the lower bound, which is not an optimum": table.at_bound == "lower",
        "at the upper bound, which is not an optimum": table.at_bound == "upper",
        f"with too few failures to tell (under {_words.FEW_FAILURES})": table.too_few_failures,
        "with failures, but no cost for an inspection; give --inspection-cost": (table.failures > 0)
        & (table.cost_per_inspection == 0),
    }
    return [
        f"{counted(int(marked.sum()), 'asset')} {caution}."
        for caution, marked in cautions.items()
        if len(table) > 1 and marked.any()
    ]
