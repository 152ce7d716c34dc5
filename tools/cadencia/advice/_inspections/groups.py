"""A fleet as groups of like assets, each with its outages, today's intervals and its bounds."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia._arrays import Array
from cadencia._sentences import money, say, say_count
from cadencia.advice._billing.charges import charges
from cadencia.advice._fleet import YEAR_DAYS, Fleet, beyond_rule
from cadencia.advice._inspections.history import (
    FleetHistory,
    day_numbers,
    find_failures,
    find_jobs,
    history_of,
)
from cadencia.advice._inspections.pooling import pooled_rates
from cadencia.advice._inspections.routine import FEW_GAPS
from cadencia.penalty import YEAR_CAP, Rule, outage_penalty

DEAREST = 12 * YEAR_CAP  # base payments: the most that the caps let one outage cost
SHORTEST_DAYS = 30


class GroupRecord(NamedTuple):
    """What the log and the register say of one group, before any model of wear."""

    name: str
    #: The columns of `Fleet.assets` and of the windows, numbered from 0. Each asset also has its
    #: `failures`, what it was `billed`, today's `current_days`, and the bounds `low` and `high`.
    #: Today's `days_from` the "user", a routine in the "log", "irregular" jobs, or else a "year".
    assets: pd.DataFrame
    #: The rows of `priced_outages`, with `asset` numbered as in `assets`.
    outages: pd.DataFrame
    history: FleetHistory


def priced_outages(fleet: Fleet, rule: Rule) -> pd.DataFrame:
    """A row for each charged outage, with its `asset`, `began`, `ended`, `cause` and `charge`.

    `failure` is false for a planned one. `model_charge` is for months of 30 days, and `share` is
    that over the base payment, up to the most that the caps allow.
    """
    payments = fleet.assets.base_payment.to_numpy(float)
    sums = dict.fromkeys(["charge", "model_charge"], "sum")
    firsts = dict.fromkeys(["failure", "began", "ended", "cause"], "first")
    outages = charges(fleet.log, payments, rule).groupby(["asset", "outage"]).agg(sums | firsts)
    outages = outages.reset_index()
    return outages.assign(share=np.minimum(outages.model_charge / payments[outages.asset], DEAREST))


def group_records(
    fleet: Fleet,
    outages: pd.DataFrame,
    window: pd.DataFrame,
    rule: Rule,
    renewed_by: Sequence[str],
    *,
    assumed: bool = False,
) -> Iterator[GroupRecord]:
    """The groups that hold an asset that was asked for. `outages` are from `priced_outages`."""
    jobs = find_jobs(fleet.log, renewed_by)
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
        assets = assets.assign(**_intervals(assets, history, assumed=assumed))
        assets = assets.assign(**_job_prices(assets, history, rule, "planned" in renewed_by))
        yield GroupRecord(name, assets, own, history)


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
    aim = np.nan_to_num(high, nan=YEAR_DAYS)
    logged = np.where(np.abs(logged / aim - 1) < 0.03, aim, logged)
    sources = [~np.isnan(given), assumed | np.isnan(logged), np.isnan(history.routine)]
    today = np.select(sources[:2], [given, YEAR_DAYS], logged)
    # With measured wear, a bound that nobody gave must not overrule today's practice.
    high = np.where(np.isnan(high), YEAR_DAYS if assumed else today.clip(YEAR_DAYS), high)
    low = np.where(np.isnan(low), SHORTEST_DAYS if assumed else today.clip(0, SHORTEST_DAYS), low)
    if (wrong := (low > high) & assets.chosen.to_numpy()).any():
        place = wrong.argmax()
        raise ValueError(
            f"min_days, {low[place]:g}, is above max_days, {high[place]:g}, "
            f"for {assets.name[place]!r}. Set both, with --min-days and --max-days or in the "
            "register."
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
        "extra_job_charge": np.minimum(shares, DEAREST).mean() * assets.base_payment.to_numpy(),
        "planned_scale": max(due, 1) if known else 1.0,
    }


def exempt_note(assets: pd.DataFrame, *, assumed: bool = False) -> list[str]:
    """A note on how more jobs are priced, if these assets' jobs are logged as exempt."""
    if not assets.extra_job_charge.any():
        return []
    rule = say("Jobs are logged as exempt, but the rule exempts only one in each period.")
    charge = money(assets.extra_job_charge[assets.extra_job_charge > 0].median())
    if assumed:
        price = say(
            "Each extra one may cost {charge} as a planned outage. With --preventable-share, add "
            "that to --inspection-cost.",
            charge=charge,
        )
    else:
        price = say(
            "Each one beyond today's number is priced as a planned outage, usually {charge}.",
            charge=charge,
        )
    return [f"{rule} {price}"]


def interval_notes(assets: pd.DataFrame, *, assumed: bool) -> list[str]:
    """Where today's interval came from, if not from the user, and where the inputs conflict."""
    notes = []
    if len(days := assets.current_days[assets.days_from.isin(["log", "irregular"])]):
        values = {"low": days.min(), "high": days.max(), "usual": days.median()}
        notes.append(
            say("Today's interval was taken from the log: {usual:g} days.", **values)
            if days.nunique() == 1
            else say(
                "Today's intervals were taken from the log: {low:g} to {high:g} days, and usually "
                "{usual:g}.",
                **values,
            )
        )
    if not assumed and (count := (assets.days_from == "year").sum()):
        notes.append(
            say_count(
                count,
                "The log has too few renewals to show today's interval, so it is taken as a year. "
                "Give --current-days.",
                "The log has too few renewals to show today's interval for {n:,} assets, so it is "
                "taken as a year. Give --current-days.",
            )
        )
    if count := int(assets.missing_jobs.sum()):
        notes.append(
            say_count(
                count,
                "{n:,} inspection seems to be missing from the log, where a gap is two intervals "
                "long. The age is taken as unknown from when it was due.",
                "{n:,} inspections seem to be missing from the log, where gaps are two or more "
                "intervals long. The age is taken as unknown from when each was due.",
            )
        )
    if len(
        unlike := assets[np.abs(np.log(assets.current_days / assets.logged_days)) > np.log(1.5)]
    ):
        notes.append(
            say(
                "Today's interval is taken as {given:g} days, but the log's renewals are about "
                "{logged:g} days apart ({name!r}).",
                given=unlike.current_days.iloc[0],
                logged=unlike.logged_days.iloc[0],
                name=unlike.name.iloc[0],
            )
        )
    return notes + beyond_rule(assets, assets.max_days)
