"""A fleet as groups of like assets, each with its outages, today's intervals and its bounds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia._sentences import say
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._billing.caps import MAX_CHARGE
from cadencia.advice._empirical_bayes import pooled_rates
from cadencia.advice._fleet import Fleet
from cadencia.advice._preparation.history import (
    FleetHistory,
    day_numbers,
    find_failures,
    history_of,
)
from cadencia.advice._preparation.routine import FEW_GAPS
from cadencia.penalty import Rule, outage_penalty

SHORTEST_DAYS = 30


class GroupRecord(NamedTuple):
    """What the log and the register say of one group, before any model of wear."""

    name: str
    #: The columns of `Fleet.assets` and of the windows, numbered from 0. Each asset also has its
    #: `failures`, what it was `billed`, today's `current_days`, and the bounds `low` and `high`.
    #: Today's `days_from` the "user", a routine in the "log", "irregular" jobs, or else a "year".
    assets: pd.DataFrame
    #: The rows of `PreparedLog.outages`, with `asset` numbered as in `assets`.
    outages: pd.DataFrame
    history: FleetHistory


def group_records(
    fleet: Fleet,
    window: pd.DataFrame,
    outages: pd.DataFrame,
    jobs: pd.DataFrame,
    rule: Rule,
    jobs_are_charged: bool,
) -> Iterator[GroupRecord]:
    """The groups that hold an asset that was asked for. The tables are those of `PreparedLog`."""
    failures = find_failures(outages, len(fleet.assets))
    everyone = fleet.assets.join(window).assign(
        first=day_numbers(window["first"]),
        last=day_numbers(window["last"]),
        failures=outages.groupby("asset").failure.sum(),
        billed=outages.groupby("asset").charge.sum(),
    )
    everyone = everyone.fillna({"failures": 0, "billed": 0}).astype({"failures": int})

    for name, assets in everyone.groupby("group"):
        if not assets.chosen.any():
            continue
        own, own_jobs, own_failures = (_within(rows, assets) for rows in (outages, jobs, failures))
        assets = assets.reset_index(drop=True)
        history = history_of(own_jobs, own_failures, assets)
        assets = assets.assign(**_intervals(assets, history, assumed=False))
        assets = assets.assign(**_job_prices(assets, history, rule, jobs_are_charged))
        yield GroupRecord(name, assets, own, history)


def for_assumed_wear(record: GroupRecord) -> GroupRecord:
    """The record with the defaults of assumed wear: a yearly interval, and 30 to 365 days."""
    intervals = _intervals(record.assets, record.history, assumed=True)
    return record._replace(assets=record.assets.assign(**intervals))


def _within(rows: pd.DataFrame, assets: pd.DataFrame) -> pd.DataFrame:
    """The rows of these assets, which are numbered anew."""
    place = assets.index.get_indexer(rows.asset)
    return rows.assign(asset=place)[place >= 0].reset_index(drop=True)


def _intervals(assets: pd.DataFrame, history: FleetHistory, *, assumed: bool) -> dict[str, Array]:
    """Today's intervals, where they came from, and the bounds."""
    given, low = assets.current_days.to_numpy(float), assets.min_days.to_numpy(float)
    high = assets.max_days.fillna(assets.rule_days).to_numpy(float)
    logged, cycles = history.routine, history.cycles
    if cycles.closed.sum() >= FEW_GAPS and np.isnan(logged).any():
        # With no routine, a short log closes only the short gaps, so the jobs are counted.
        jobs = np.bincount(cycles.asset, minlength=len(assets))
        per_job = (1 / pooled_rates(jobs, assets.days.to_numpy()).mean).round(6).round().clip(1)
        logged = np.where(np.isnan(logged), per_job, logged)
    # Crews that aim at the longest interval allowed will miss it by a few days.
    aim = np.nan_to_num(high, nan=DAYS_A_YEAR)
    logged = np.where(np.abs(logged / aim - 1) < 0.03, aim, logged)
    sources = [~np.isnan(given), assumed | np.isnan(logged), np.isnan(history.routine)]
    today = np.select(sources[:2], [given, DAYS_A_YEAR], logged)
    # With measured wear, a bound that nobody gave must not overrule today's practice.
    high = np.where(np.isnan(high), DAYS_A_YEAR if assumed else today.clip(DAYS_A_YEAR), high)
    low = np.where(np.isnan(low), SHORTEST_DAYS if assumed else today.clip(0, SHORTEST_DAYS), low)
    if (wrong := (low > high) & assets.chosen.to_numpy()).any():
        place = wrong.argmax()
        raise ValueError(
            say(
                "min_days, {low:g}, is above max_days, {high:g}, for {name!r}. Set both, with "
                "--min-days and --max-days or in the register.",
                low=low[place],
                high=high[place],
                name=assets.name[place],
            )
        )
    return {
        "current_days": today,
        "days_from": np.select(sources, ["user", "year", "irregular"], "log"),
        "logged_days": logged,
        "missing_jobs": np.bincount(cycles.asset, cycles.missing * cycles.closed, len(assets)),
        "low": low,
        "high": high,
    }


def _job_prices(
    assets: pd.DataFrame, history: FleetHistory, rule: Rule, jobs_are_charged: bool
) -> dict[str, Array | float]:
    """What the log's planned charges leave out of the price of a job.

    Exempt jobs leave out all of it, and `extra_job_charge` is their PV as planned outages. A log
    with fewer jobs than today's routine has fewer charges too, and `planned_scale` makes them up.
    """
    if history.jobs.empty:
        return {"extra_job_charge": 0.0, "planned_scale": 1.0}
    shares = outage_penalty(history.jobs.exempt_hours.to_numpy(), "planned", 1, rule=rule)
    due = (assets.days / assets.current_days).sum() / len(history.jobs)
    known = jobs_are_charged and assets.days_from.isin(["user", "log"]).all()
    return {
        "extra_job_charge": np.minimum(shares, MAX_CHARGE).mean() * assets.base_payment.to_numpy(),
        "planned_scale": max(due, 1) if known else 1.0,
    }
