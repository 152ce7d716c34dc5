"""A pilot's plan: like assets in pairs, a coin for each pair, and the chance that it will tell."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._arrays import checked
from cadencia._sentences import say
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections.advise import Advice, advise_prepared, modelled_saving
from cadencia.advice._inspections.wear import MONTH_DAYS
from cadencia.advice._pilot.lots import draw, in_service, one_sided
from cadencia.advice._pilot.past import with_past
from cadencia.advice._pilot.plan_answer import Planned, plan_answer
from cadencia.advice._pilot.plan_file import COLUMNS, day_of, with_plan
from cadencia.advice._pilot.prospects import MOST_YEARS, Prospects
from cadencia.advice._pilot.wording import UsualDays, table_with_none, titled
from cadencia.advice._preparation.notes import beyond_rule, exempt_note
from cadencia.advice._preparation.prepared_log import prepare_log
from cadencia.advice._preparation.window import DAY, trusted_rows
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register

_ADVICE_INPUTS = ("preventable_share", "max_inspections", "progress")


@dataclass(frozen=True, eq=False)
class PilotPlan:
    """What :func:`plan_pilot` drew."""

    #: A row per group, with the columns of ``cadencia pilot plan --json``.
    table: pd.DataFrame
    #: The register with the plan's columns. Keep it: ``assets.to_csv(path, index=False)``.
    assets: pd.DataFrame = field(repr=False)
    #: What to do, for each row of the table. Print one to read it.
    answers: tuple[Answer, ...] = field(repr=False)
    #: What else to know, in sentences.
    notes: tuple[str, ...]


def plan_pilot(
    log: Log,
    base_payment: float | None = None,
    *,
    pilot_days: float | None = None,
    pilot_from: str | date | None = None,
    pilot_years: float = 4,
    seed: int = 0,
    register: Register | None = None,
    rule: Rule = LINE_RULE,
    renewed_by: str | Sequence[str] = "inspection",
    **inputs: Any,
) -> PilotPlan:
    """Pair like assets in each group, and draw by lot which of each pair tries another interval.

    :param pilot_days: the interval on trial. Without it, what :func:`advise` offers each asset.
    :param pilot_from: the first day, as a date or "2027-03-01". Without it, tomorrow.
    :param pilot_years: how long the pilot runs, in years of 365 days.
    :param seed: for the lots.
    :param inputs: the other inputs of :func:`advise`, such as `inspection_cost` and `current_days`.
    """
    start, end = _dates(log, pilot_from, pilot_years)
    if pilot_days is not None and checked("pilot_days", pilot_days, positive=True) < 1:
        raise ValueError(f"pilot_days must be at least 1, not {pilot_days:g}.")
    choices = {name: inputs.pop(name) for name in _ADVICE_INPUTS if name in inputs}
    prepared = prepare_log(
        log, base_payment, register=register, rule=rule, renewed_by=renewed_by, **inputs
    )
    advice = advise_prepared(prepared, seed=seed, **choices)
    assets, notes = with_past(prepared, start)

    if pilot_days is None:
        offered = assets.name.map(advice.table.set_index("asset").pilot_days)
        assets["pilot_days"] = one_sided(offered.astype(float).round(), assets)
    else:
        assets["pilot_days"] = round(float(pilot_days), 2)
    serving, service_notes = in_service(assets, start)
    takes_part = assets.chosen & serving & (assets.pilot_days != assets.control_days)
    assets["pilot_days"] = assets.pilot_days.where(takes_part)
    assets = assets.join(draw(assets[assets.pilot_days.notna()], seed))

    assets["daily_saving"] = _daily_saving(assets)
    assets["foreseen_saving"] = _foreseen_saving(assets, advice)
    groups = assets[assets.chosen].groupby("group")
    rows = [_planned(str(name), group, start, end) for name, group in groups]
    lots = assets.assign(
        start=start, end=end, renewed_by=" ".join(dict.fromkeys(prepared.renewed_by))
    )
    lots = lots.assign(inspection_cost=lots.inspection_cost.astype(float).round(2))
    lots = lots.set_index("name")[[*COLUMNS.values()]]
    lots = lots.mask(lots.pilot_days.isna(), axis=0).fillna({"arm": "control"})
    table, file_notes = with_plan(register, lots)
    notes += [*service_notes, *_limit_notes(assets, choices.get("max_inspections")), *file_notes]
    by_group = table_with_none([row.row() for row in rows])
    return PilotPlan(by_group, table, titled([*map(plan_answer, rows)]), tuple(notes))


def _dates(log: Log, first: str | date | None, years: float) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The pilot's first instant, and the first after it."""
    if not 1 / YEAR_DAYS <= checked("pilot_years", years, positive=True) <= MOST_YEARS:
        raise ValueError(f"pilot_years must be from a day to {MOST_YEARS} years, not {years:g}.")
    try:
        start = day_of(date.today()) + DAY if first is None else day_of(first)
    except ValueError as problem:
        raise ValueError(f"the pilot's first day, {first!r}, {problem}.") from None
    if not (log.since or trusted_rows(log.whole or log).start.min()) < start:
        raise ValueError(
            f"the log has nothing before {start:%Y-%m-%d}, when the pilot begins. A plan is drawn "
            "from the past: give an earlier log, or a later --pilot-from."
        )
    return start, start + round(years * YEAR_DAYS) * DAY


def _planned(name: str, group: pd.DataFrame, start: pd.Timestamp, end: pd.Timestamp) -> Planned:
    assets = group[group.pilot_days.notna()]
    paired = assets[assets.pair.notna()]
    years = (end - start) / DAY / YEAR_DAYS
    chance, least_saving, assets_needed, years_needed = 0.0, np.inf, None, None
    if len(paired):
        prospects = Prospects(paired, group.dearest_outage.iloc[0])
        chance = prospects.chance(years, prospects.pairs)
        least_saving = MONTH_DAYS * len(assets) * prospects.least_saving(years)
        assets_needed, years_needed = prospects.assets_needed(years), prospects.years_needed()
    exposure = (assets.past_days.clip(lower=0) * assets.base_payment).sum()
    failure_rate = assets.failure_cost.sum() / exposure if exposure else 0.0
    return Planned(
        group=name,
        assets=len(assets),
        left_out=len(group) - len(assets),
        pairs=len(paired) // 2,
        current_days=UsualDays.of((assets if len(assets) else group).control_days),
        pilot_days=UsualDays.of(assets.pilot_days),
        today_is_known=bool(assets.days_from.isin(["user", "log"]).all()),
        foreseen_saving=assets.foreseen_saving.sum() if assets.foreseen_saving.any() else None,
        job_charge=group.job_charge.median(),
        pilot_from=f"{start:%Y-%m-%d}",
        pilot_until=f"{end - DAY:%Y-%m-%d}",
        pilot_years=years,
        too_short=(end - start) / DAY < 2 * paired.pilot_days.max(),
        monthly_stake=MONTH_DAYS * assets.daily_saving.sum(),
        monthly_failure_cost=MONTH_DAYS * failure_rate * assets.base_payment.sum(),
        chance_of_telling=chance,
        least_saving=least_saving,
        assets_needed=assets_needed,
        years_needed=years_needed,
    )


def _daily_saving(assets: pd.DataFrame) -> pd.Series:
    """What each asset's pilot interval saves on inspections."""
    jobs_saved = 1 / assets.control_days - 1 / assets.pilot_days
    job_cost = assets.inspection_cost + assets.job_charge
    job_cost += assets.extra_job_charge.where(jobs_saved < 0, 0)
    return (jobs_saved * job_cost).astype(float)


def _foreseen_saving(assets: pd.DataFrame, advice: Advice) -> pd.Series:
    """Where the log shows wear, what a longer interval would save a month if that wear went on."""
    wearing = [group for group, found in advice.evidence.items() if found.verdict == "wear"]
    longer = assets[(assets.pilot_days > assets.control_days) & assets.group.isin(wearing)]
    saving = modelled_saving(advice, longer.set_index("name").pilot_days)
    return saving.reindex(assets.name).set_axis(assets.index)


def _limit_notes(assets: pd.DataFrame, max_inspections: float | None) -> list[str]:
    """Where the pilot passes the rule's limits or the user's, or costs more than it seems."""
    tried = assets[assets.arm == "pilot"]
    notes = beyond_rule(tried, tried.pilot_days)
    notes += exempt_note(tried[tried.pilot_days < tried.control_days])
    outside = tried[(tried.pilot_days > tried.max_days) | (tried.pilot_days < tried.min_days)]
    if len(outside):
        name = outside.name.iloc[0]
        notes.append(say("The pilot is outside the min_days or max_days of {name!r}.", name=name))
    days = assets.pilot_days.where(assets.arm == "pilot", assets.control_days)[assets.chosen]
    if max_inspections and (yearly := (YEAR_DAYS / days).sum()) > max_inspections:
        notes.append(
            say(
                "With the pilot there are {yearly:,.0f} inspections a year, above the limit of "
                "{limit:,.0f}.",
                yearly=yearly,
                limit=max_inspections,
            )
        )
    sides = np.sign(tried.pilot_days - tried.control_days).groupby(tried.group).nunique()
    if (sides > 1).any():
        notes.append(
            say(
                "The pilot lengthens some intervals of a group and shortens others, and one "
                "verdict covers both. Put them in different groups to judge them apart."
            )
        )
    return notes
