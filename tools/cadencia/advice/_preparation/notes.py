"""The notes on a prepared log: its windows, today's intervals and the price of a job."""

import numpy as np
import pandas as pd

from cadencia._sentences import money, number, say, say_count
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._fleet import Fleet
from cadencia.advice._preparation.window import DAY, Windows, trusted_rows


def window_notes(fleet: Fleet, windows: Windows, years: float | None) -> list[str]:
    """Where the windows were guessed, or conflict with the user's inputs."""
    table = windows.table[fleet.assets.chosen]
    notes = [] if years is None else _years_conflict(fleet, years)
    if len(names := fleet.assets.name[table.index[table.absent]]):
        notes.append(
            say_count(
                len(names),
                "{n:,} asset was not in service in the window ({name!r}), so has no record of its "
                "own.",
                "{n:,} assets were not in service in the window (first {name!r}), so have no "
                "record of their own.",
                name=names.iloc[0],
            )
        )
    if len(lengths := table.days[table.guessed & ~table.absent] / DAYS_A_YEAR):
        low, high = (number(length, ".2f") for length in (lengths.min(), lengths.max()))
        notes.append(
            say(
                "The window was guessed from the log, as {years} years. One that is too short "
                "overstates the costs. Give --years, or --from and --to.",
                years=low if low == high else say("{low} to {high}", low=low, high=high),
            )
        )
    if (longest := round(table.days.max())) < 0.95 * DAYS_A_YEAR:
        notes.append(
            say(
                "The log covers only {days:,} days. That is less than one cycle of the seasons, so "
                "its costs may be far from those of a whole year.",
                days=longest,
            )
        )
    if windows.ignored_dates:
        notes.append(
            say_count(
                windows.ignored_dates,
                "{n:,} date in the register lies far outside the log, which probably does not "
                "cover it. The log's own window is used there.",
                "{n:,} dates in the register lie far outside the log, which probably does not "
                "cover them. The log's own window is used there.",
            )
        )
    return notes


def _years_conflict(fleet: Fleet, years: float) -> list[str]:
    log = fleet.log
    rows = trusted_rows(log)
    rows = rows[rows.asset.isin(fleet.assets.name[fleet.assets.chosen])]
    starts = rows.start.clip(lower=log.since)
    known = log.since and log.until
    span = log.until - log.since if log.since and log.until else starts.max() - starts.min()
    excess = span / DAY / (years * DAYS_A_YEAR) - 1
    if not (abs(excess) if known else excess) > 0.01:
        return []
    values = {"span": span / DAY / DAYS_A_YEAR, "years": years}
    return [
        (
            say("The window spans {span:.2f} years, but --years is {years:g}.", **values)
            if known
            else say("The rows span {span:.2f} years, but --years is {years:g}.", **values)
        )
        + " "
        + say(
            "All rows count as if they fell within that time. To choose the rows, give --from "
            "and --to."
        )
    ]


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
                "The log has too few renewals to show today's interval, so it is assumed to be a "
                "year. Give --current-days.",
                "The log has too few renewals to show today's interval for {n:,} assets, so it "
                "is assumed to be a year. Give --current-days.",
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


def beyond_rule(assets: pd.DataFrame, days: float | pd.Series) -> list[str]:
    """A note on what the rule asks, if `days` is longer than it allows any of these assets."""
    beyond = assets[days > assets.rule_days]
    if beyond.empty:
        return []
    first = beyond.iloc[0]
    limit = say_count(
        len(beyond),
        "The rule's longest interval for {name!r} is {days:g} days.",
        "{n:,} assets may exceed the rule's longest interval, which for {name!r} is {days:g} days.",
        name=first["name"],
        days=first.rule_days,
    )
    asked = say(
        "Preventive work may be postponed beyond it only on a signed technical report (laudo "
        "técnico). Predictive work may not be postponed."
    )
    return [f"{limit} {asked}"]
