"""What each asset's past says of its PV in the years to come."""

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._pilot.comparison import largest_outage_cost, outage_costs
from cadencia.advice._preparation.notes import interval_notes
from cadencia.advice._preparation.prepared_log import PreparedLog
from cadencia.advice._preparation.window import DAY

_SHORTEST_DAYS = 60  # a shorter record says nothing


def with_forecasts(prepared: PreparedLog, start: pd.Timestamp) -> tuple[pd.DataFrame, list[str]]:
    """The assets with the forecast of their PV, and notes."""
    window, outages, notes = prepared.windows.table, outage_costs(prepared), prepared.notes
    if (outages.began[outages.failure] >= start + DAY).any():
        notes.append(
            say(
                "The log continues after the pilot's first day, {day:%Y-%m-%d}. A pilot gives "
                "evidence only about the time after its arms were assigned.",
                day=start,
            )
        )
    before = outages[outages.began < start]
    places = pd.Index(prepared.fleet.assets.name)
    groups = []
    for record in prepared.groups:
        assets = record.assets.set_axis(places.get_indexer(record.assets.name))
        last = window["last"][assets.index].fillna(start)
        until = last.clip(upper=start)
        assets = assets.assign(past_until=until, past_days=assets.days - (last - until) / DAY)
        own = before[before.asset.isin(assets.index)]
        assets = assets.assign(
            control_days=assets.current_days.astype(float).round(2).clip(lower=1),
            job_charge=_job_charge(assets, own) if "planned" in prepared.renewed_by else 0.0,
            failure_cost=own.cost[own.failure].groupby(own.asset).sum(),
        )
        largest_cost = largest_outage_cost(own, assets.base_payment, prepared.rule)
        groups.append(
            assets.join(forecast(assets, own, largest_cost)).assign(
                largest_outage_cost=largest_cost
            )
        )
    everyone = pd.concat(groups).sort_index()
    return everyone, notes + interval_notes(everyone[everyone.chosen], assumed=False)


def _job_charge(assets: pd.DataFrame, outages: pd.DataFrame) -> pd.Series:
    """The PV of a mean planned outage, or less if the log has fewer of them than jobs were due."""
    shares = outages.share[~outages.failure]
    due = (assets.past_days.clip(lower=0) / assets.current_days).sum()
    return assets.base_payment * shares.sum() / max(len(shares), due, 1)


def forecast(assets: pd.DataFrame, outages: pd.DataFrame, largest_cost: float) -> pd.DataFrame:
    """Each asset's `expected` PV a day, by credibility (Bühlmann and Straub, 1970).

    Over T days, the mean PV a day has the variance `process_variance` / T + `parameter_variance`.
    The first comes from the differences between the asset's own years, so it includes bursts and
    long outages. The second is the uncertainty of the asset's true mean. `assets` has each one's
    `base_payment`, and the `past_days` before its `past_until`.
    """
    payments = assets.base_payment.astype(float)
    days = assets.past_days[assets.past_days >= _SHORTEST_DAYS]
    own = _by_year(assets.loc[days.index], outages)
    if not own["mean"].any():
        # With no outage in so many days, the next is as likely to come in as many again as not.
        process_variance = largest_cost**2 / max(days.sum(), DAYS_A_YEAR)
        return pd.DataFrame(
            {"expected": 0.0, "process_variance": process_variance, "parameter_variance": 0.0},
            assets.index,
        )

    mean, process_variance = (
        np.average(own[name], weights=days) for name in ("mean", "process_variance")
    )
    between = max(np.average((own["mean"] - mean) ** 2 - process_variance / days, weights=days), 0)
    credibility = (
        (between * days / (between * days + process_variance)).reindex(assets.index).fillna(0)
    )
    own = own.reindex(assets.index).fillna({"mean": mean, "process_variance": process_variance})
    return pd.DataFrame(
        {
            "expected": payments * (credibility * own["mean"] + (1 - credibility) * mean),
            "process_variance": payments**2 * own.process_variance,
            "parameter_variance": payments**2 * between * (1 - credibility),
        }
    )


def _by_year(assets: pd.DataFrame, outages: pd.DataFrame) -> pd.DataFrame:
    """The `mean` and the `process_variance` of each asset's own record, in base payments.

    The record is cut into equal parts of about a year, and into two at least.
    """
    parts = (assets.past_days / DAYS_A_YEAR).round().clip(lower=2)
    length = assets.past_days / parts
    rows = outages[outages.asset.isin(assets.index)]
    days_before = (assets.past_until.reindex(rows.asset).set_axis(rows.index) - rows.began) / DAY
    part = (days_before // rows.asset.map(length)).clip(0, rows.asset.map(parts) - 1)
    sums = (rows.cost / rows.asset.map(assets.base_payment)).groupby([rows.asset, part]).sum()
    total, squares = (
        each.groupby(level=0).sum().reindex(assets.index, fill_value=0) for each in (sums, sums**2)
    )
    variance = (squares - total**2 / parts).clip(lower=0) / (parts - 1)
    return pd.DataFrame(
        {"mean": total / assets.past_days, "process_variance": variance / length}, dtype=float
    )
