"""A fleet as groups of like assets, each with its evidence, its bounds and its model of costs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia._sentences import say, say_count
from cadencia.advice._billing.charges import charges
from cadencia.advice._fleet import YEAR_DAYS, Fleet, beyond_rule
from cadencia.advice._inspections import history as _history
from cadencia.advice._inspections.assumed_wear import Assumed
from cadencia.advice._inspections.evidence import Evidence, weigh
from cadencia.advice._inspections.measured_wear import DEAREST, Measured
from cadencia.penalty import Rule, outage_penalty


class Group(NamedTuple):
    """Assets whose wear is pooled."""

    #: Their inputs and windows, numbered from 0, with their `failures` and what they were `billed`.
    #: `low` and `high` are the bounds, and `logged_days` is today's interval by the renewals.
    assets: pd.DataFrame
    evidence: Evidence
    costs: Assumed | Measured


class GroupRecord(NamedTuple):
    """What the log and the register say of one group, before any model of wear."""

    name: str
    #: The columns of `Fleet.assets` and of the windows, numbered from 0. Each asset also has its
    #: `failures`, what it was `billed`, today's `current_days`, and the bounds `low` and `high`.
    assets: pd.DataFrame
    #: The rows of `priced_outages`, with `asset` numbered as in `assets`.
    outages: pd.DataFrame
    history: _history.History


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
    window: pd.DataFrame,
    rule: Rule,
    renewed_by: Sequence[str],
    *,
    assumed: bool = False,
) -> Iterator[GroupRecord]:
    """The groups that hold an asset that was asked for."""
    outages = priced_outages(fleet, rule)
    jobs = _history.find_jobs(fleet.log, renewed_by)
    failures = _history.find_failures(outages, len(fleet.assets))
    everyone = fleet.assets.join(window).assign(
        first=_history.in_days(window["first"]),
        last=_history.in_days(window["last"]),
        failures=outages.groupby("asset").failure.sum(),
        billed=outages.groupby("asset").charge.sum(),
    )
    everyone = everyone.fillna({"failures": 0, "billed": 0}).astype({"failures": int})

    for name, assets in everyone.groupby("group"):
        if not assets.chosen.any():
            continue
        own, own_jobs, own_failures = (_within(rows, assets) for rows in (outages, jobs, failures))
        assets = assets.reset_index(drop=True)
        history = _history.history_of(own_jobs, own_failures, assets[["first", "last"]])
        assets["logged_days"] = _history.current_days(history, assets.days)
        yield GroupRecord(name, _with_bounds(assets, follow_log=not assumed), own, history)


def groups(
    fleet: Fleet, window: pd.DataFrame, rule: Rule, renewed_by: Sequence[str], share: float | None
) -> Iterator[Group]:
    """Each group with its evidence and its costs. `share` is the wear to assume, if any."""
    an_hour = float(outage_penalty(1, "forced", 1, rule=rule))
    shares = priced_outages(fleet, rule).groupby("failure").share.mean()
    elsewhere = {True: an_hour, False: 0.0} | shares.to_dict()
    records = group_records(fleet, window, rule, renewed_by, assumed=share is not None)
    for name, assets, own, history in records:
        evidence, fit = weigh(history, assets.until.notna(), name)
        if share is None:
            yield Group(assets, evidence, Measured(assets, own, history, evidence, fit, elsewhere))
        else:
            blind = outage_penalty(1, "forced", assets.base_payment, rule=rule)
            yield Group(assets, evidence, Assumed(assets, own, share, blind))


def _within(rows: pd.DataFrame, assets: pd.DataFrame) -> pd.DataFrame:
    """The rows of these assets, which are numbered anew."""
    place = assets.index.get_indexer(rows.asset)
    return rows.assign(asset=place)[place >= 0].reset_index(drop=True)


def _with_bounds(assets: pd.DataFrame, *, follow_log: bool) -> pd.DataFrame:
    high = assets.max_days.fillna(assets.rule_days)
    logged = assets.logged_days.where(assets.current_days.isna() & follow_log)
    # Crews that aim at the longest interval allowed will miss it by a few days.
    aim = high.fillna(YEAR_DAYS)
    logged = logged.mask((logged / aim - 1).abs() < 0.03, aim)
    # A bound that nobody gave must not overrule what the log shows to be the practice.
    high = high.fillna(np.fmax(logged, YEAR_DAYS))
    if len(wrong := assets[(assets.min_days > high) & assets.chosen]):
        raise ValueError(
            f"min_days, {wrong.min_days.iloc[0]:g}, is above max_days, {high[wrong.index[0]]:g}, "
            f"for {wrong.name.iloc[0]!r}."
        )
    return assets.assign(
        current_days=assets.current_days.fillna(logged).fillna(YEAR_DAYS),
        days_from=np.select([assets.current_days.notna(), logged.notna()], ["user", "log"], "year"),
        low=assets.min_days,
        high=high,
    )


def interval_notes(assets: pd.DataFrame, *, assumed: bool) -> list[str]:
    """Where today's interval came from, if not from the user, and where the inputs conflict."""
    notes = []
    if len(days := assets.current_days[assets.days_from == "log"]):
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
    unlike = (assets.days_from != "log") & (
        np.abs(np.log(assets.current_days / assets.logged_days)) > np.log(1.5)
    )
    for row in assets[unlike].head(1).itertuples():
        notes.append(
            say(
                "Today's interval is taken as {given:g} days, but the log's renewals are about "
                "{logged:g} days apart ({name!r}).",
                given=row.current_days,
                logged=row.logged_days,
                name=row.name,
            )
        )
    return notes + beyond_rule(assets, assets.max_days)
