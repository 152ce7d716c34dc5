"""A pilot's plan: like assets in pairs, a coin for each pair, and the chance that it will tell."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._arrays import checked
from cadencia._sentences import say, say_count
from cadencia.advice._fleet import YEAR_DAYS, Fleet, beyond_rule, gather
from cadencia.advice._inspections.advise import Advice, advise, renewing_kinds
from cadencia.advice._inspections.groups import exempt_note, group_records, interval_notes
from cadencia.advice._inspections.wear import select
from cadencia.advice._inspections.window import DAY, trusted_rows, windows
from cadencia.advice._pilot.answers import Planned, UsualDays, plan_answer, rows_of, titled
from cadencia.advice._pilot.comparison import MONTH_DAYS, dearest_outage, outage_costs
from cadencia.advice._pilot.past import forecast
from cadencia.advice._pilot.plan_file import COLUMNS, day_of, with_plan
from cadencia.advice._pilot.prospects import MOST_YEARS, Prospects
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register

_BY_ASSET = {"inspection_cost": 0, "current_days": None, "min_days": None, "max_days": None}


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
    kinds = renewing_kinds(renewed_by)
    inputs |= {"register": register, "rule": rule, "renewed_by": kinds, "seed": seed}
    advice = advise(log, base_payment, **inputs)
    given = {name: inputs.get(name, default) for name, default in _BY_ASSET.items()}
    fleet = gather(log, register, base_payment=base_payment, **given)
    assets, notes = _before(fleet, start, inputs.get("years"), rule, kinds)

    if pilot_days is None:
        offered = assets.name.map(advice.table.set_index("asset").pilot_days)
        assets["pilot_days"] = _one_sided(offered.astype(float).round(), assets)
    else:
        assets["pilot_days"] = round(float(pilot_days), 2)
    in_service, service_notes = _in_service(assets, start)
    takes_part = assets.chosen & in_service & (assets.pilot_days != assets.control_days)
    assets["pilot_days"] = assets.pilot_days.where(takes_part)
    assets = assets.join(_draw(assets[assets.pilot_days.notna()], seed))

    assets["daily_saving"] = _daily_saving(assets)
    assets["foreseen_saving"] = _foreseen_saving(assets, advice)
    groups = assets[assets.chosen].groupby("group")
    rows = [_planned(str(name), group, start, end) for name, group in groups]
    lots = assets.assign(start=start, end=end, renewed_by=" ".join(dict.fromkeys(kinds)))
    lots = lots.assign(inspection_cost=lots.inspection_cost.astype(float).round(2))
    lots = lots.set_index("name")[[*COLUMNS.values()]]
    lots = lots.mask(lots.pilot_days.isna(), axis=0).fillna({"arm": "control"})
    table, file_notes = with_plan(register, lots)
    notes += [*service_notes, *_limit_notes(assets, inputs.get("max_inspections")), *file_notes]
    return PilotPlan(rows_of(rows), table, titled([*map(plan_answer, rows)]), tuple(notes))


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


def _before(
    fleet: Fleet, start: pd.Timestamp, years: float | None, rule: Rule, kinds: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The assets with what their past foretells, and notes."""
    window, window_notes = windows(fleet, years)
    outages = outage_costs(fleet, rule)
    notes = [*fleet.notes, *window_notes]
    if (outages.began[outages.failure] >= start + DAY).any():
        notes.append(
            say(
                "The log runs past the pilot's first day, {day:%Y-%m-%d}. Lots show nothing of a "
                "time before they were drawn and followed.",
                day=start,
            )
        )
    outages = outages[outages.began < start]
    places = pd.Index(fleet.assets.name)
    groups = []
    for record in group_records(fleet, window, rule, kinds):
        assets = record.assets.set_axis(places.get_indexer(record.assets.name))
        last = window["last"][assets.index].fillna(start)
        until = last.clip(upper=start)
        assets = assets.assign(past_until=until, past_days=assets.days - (last - until) / DAY)
        own = outages[outages.asset.isin(assets.index)]
        assets = assets.assign(
            control_days=assets.current_days.astype(float).round(2).clip(lower=1),
            job_charge=_job_charge(assets, own) if "planned" in kinds else 0.0,
            failure_cost=own.cost[own.failure].groupby(own.asset).sum(),
        )
        dearest = dearest_outage(own, assets.base_payment, rule)
        groups.append(assets.join(forecast(assets, own, dearest)).assign(dearest_outage=dearest))
    everyone = pd.concat(groups).sort_index()
    return everyone, notes + interval_notes(everyone[everyone.chosen], assumed=False)


def _job_charge(assets: pd.DataFrame, outages: pd.DataFrame) -> pd.Series:
    """The PV of a mean planned outage, or less if the log has fewer of them than jobs were due."""
    shares = outages.share[~outages.failure]
    due = (assets.past_days.clip(lower=0) / assets.current_days).sum()
    return assets.base_payment * shares.sum() / max(len(shares), due, 1)


def _one_sided(offered: pd.Series, assets: pd.DataFrame) -> pd.Series:
    """The longer of the intervals offered, or the shorter, as most of each group lean.

    One verdict must not let a good change on one side hide a bad one on the other.
    """
    side = np.sign(offered - assets.control_days)
    longer = side.groupby(assets.group).transform("sum") >= 0
    return offered.where((side > 0) == longer)


def _in_service(assets: pd.DataFrame, start: pd.Timestamp) -> tuple[pd.Series, list[str]]:
    """Which assets can take part, by the register's dates; and notes."""
    retired = assets.until <= start
    if retired[assets.chosen].all():
        note = say(
            "By the register every asset is retired before the pilot begins, so its until is taken "
            "for the end of the records. Clear it in the plan for the assets that are in service."
        )
        return retired, [note]
    absent = retired | (assets.since > start)
    if not (count := int((absent & assets.chosen).sum())):
        return ~absent, []
    note = say_count(
        count,
        "{n:,} asset is not in service when the pilot begins, and takes no part.",
        "{n:,} assets are not in service when the pilot begins, and take no part.",
    )
    return ~absent, [note]


def _draw(assets: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each asset's `pair` and `arm`. Of an odd group, one asset drawn by lot has no pair."""
    random = np.random.default_rng(seed)
    lots = pd.DataFrame({"pair": np.nan, "arm": "control"}, assets.index)
    drawn = 0
    for _, group in assets.groupby("group"):
        even = group.sample(len(group) // 2 * 2, random_state=random)
        ranked = even.sort_values(["expected", "base_payment", "failures"]).index.to_numpy()
        pairs = random.permuted(ranked.reshape(-1, 2), axis=1)
        lots.loc[pairs.ravel(), "pair"] = np.repeat(drawn + 1 + np.arange(len(pairs)), 2)
        lots.loc[pairs[:, 0], "arm"] = "pilot"
        drawn += len(pairs)
    return lots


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
    saving = pd.Series(np.nan, assets.name)
    longer = assets[assets.pilot_days > assets.control_days].set_index("name").pilot_days
    for name, rows in advice._rows[advice._rows.asset.isin(longer.index)].groupby("group"):
        if advice.evidence[name].verdict == "wear":
            model = select(advice._groups[name].costs.model, rows.index.to_numpy())
            then = model.monthly_cost(longer[rows.asset].to_numpy())
            saving[rows.asset.to_numpy()] = model.monthly_cost(model.current_days) - then
    return saving.set_axis(assets.index)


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
