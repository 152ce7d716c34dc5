"""A pilot's plan: matched pairs, their random allocation, and the power of the trial."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._arrays import checked
from cadencia._sentences import say
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia.advice._inspections.cost_model import of_assets
from cadencia.advice._inspections.decision import GroupModel, choose, estimate_groups
from cadencia.advice._pilot.forecast import with_forecasts
from cadencia.advice._pilot.plan_file import COLUMNS, day_of, with_plan
from cadencia.advice._pilot.power import MOST_YEARS, PowerAnalysis
from cadencia.advice._pilot.randomisation import allocate, in_service, one_sided
from cadencia.advice._pilot.results import Planned, UsualDays, table_with_none
from cadencia.advice._pilot.wording.plan import plan_answer
from cadencia.advice._pilot.wording.shared import titled
from cadencia.advice._preparation.notes import beyond_rule, exempt_note
from cadencia.advice._preparation.prepared_log import prepare_log
from cadencia.advice._preparation.window import DAY, trusted_rows
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register


@dataclass(frozen=True, eq=False)
class PilotPlan:
    """The result of :func:`plan_pilot`.

    Attributes
    ----------
    table
        A row for each group, with the assets that it has, the assets that it needs, and the power.
        Intervals are in days, and money is in reais a month. docs/pilot.md describes each column.
    assets
        The register, with each asset's pair, arm and intervals added. Keep it for
        :func:`read_pilot`, with ``assets.to_csv(path, index=False)``.
    answers
        An :class:`Answer` for each row of the table, which says whether to run the pilot.
    notes
        Warnings about the inputs and the plan, as sentences.
    """

    table: pd.DataFrame
    assets: pd.DataFrame = field(repr=False)
    answers: tuple[Answer, ...] = field(repr=False)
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
    years: float | None = None,
    current_days: float | None = None,
    inspection_cost: float = 0,
    preventable_share: float | None = None,
    min_days: float | None = None,
    max_days: float | None = None,
    max_inspections: float | None = None,
    progress: Callable[[int], object] | None = None,
) -> PilotPlan:
    """Plan a randomised trial of another inspection interval.

    Similar assets of each group are paired. In each pair, one asset is chosen at random to try the
    new interval, and the other keeps today's.

    Parameters
    ----------
    log
        The past outages, from :func:`cadencia.records.read_log`.
    base_payment
        Each asset's monthly base payment (PB), in reais. The default is the log's own column.
    pilot_days
        The interval on trial, in days. The default is what :func:`advise` offers for each asset.
    pilot_from
        The first day, as a date or as text such as "2027-03-01". The default is tomorrow.
    pilot_years
        The duration of the pilot, in years of 365 days.
    seed
        The seed of the random assignment.
    register, rule, renewed_by, years, current_days, inspection_cost
        As in :func:`advise`.
    preventable_share, min_days, max_days, max_inspections, progress
        As in :func:`advise`. A pilot that exceeds a limit gets a note, and is not changed.

    Returns
    -------
    PilotPlan
        Each asset's arm, and whether the fleet is large enough for a conclusive result.

    Notes
    -----
    The design is that of matched pairs (Fisher, 1935). docs/pilot-method.md describes it.

    Examples
    --------
    >>> from cadencia import datasets, records
    >>> log = records.read_log(datasets.path("examples/fleet_example"))  # synthetic
    >>> plan = plan_pilot(log, 600_000, pilot_days=360, inspection_cost=250_000)
    >>> plan.table[["assets", "pairs", "current_days", "pilot_days"]]
       assets  pairs  current_days  pilot_days
    0      40     20         180.0       360.0
    """
    start, end = _dates(log, pilot_from, pilot_years)
    if pilot_days is not None and checked("pilot_days", pilot_days, positive=True) < 1:
        raise ValueError(f"pilot_days must be at least 1, not {pilot_days:g}.")
    if max_inspections is not None:
        checked("max_inspections", max_inspections, positive=True)
    prepared = prepare_log(
        log,
        base_payment,
        register=register,
        rule=rule,
        renewed_by=renewed_by,
        years=years,
        inspection_cost=inspection_cost,
        current_days=current_days,
        min_days=min_days,
        max_days=max_days,
    )
    models = estimate_groups(prepared, preventable_share)
    assets, notes = with_forecasts(prepared, start)

    if pilot_days is None:
        choices = (choose(model, seed, progress).join(model.assets.name) for model in models)
        offered = assets.name.map(pd.concat(choices).set_index("name").pilot_days)
        assets["pilot_days"] = one_sided(offered.astype(float).round(), assets)
    else:
        assets["pilot_days"] = round(float(pilot_days), 2)
    serving, service_notes = in_service(assets, start)
    takes_part = assets.chosen & serving & (assets.pilot_days != assets.control_days)
    assets["pilot_days"] = assets.pilot_days.where(takes_part)
    assets = assets.join(allocate(assets[assets.pilot_days.notna()], seed))

    assets["daily_saving"] = _daily_saving(assets)
    assets["foreseen_saving"] = _foreseen_saving(assets, models)
    groups = assets[assets.chosen].groupby("group")
    rows = [_planned(str(name), group, start, end) for name, group in groups]
    allocation = assets.assign(
        start=start, end=end, renewed_by=" ".join(dict.fromkeys(prepared.renewed_by))
    )
    allocation = allocation.assign(
        inspection_cost=allocation.inspection_cost.astype(float).round(2)
    )
    allocation = allocation.set_index("name")[[*COLUMNS.values()]]
    allocation = allocation.mask(allocation.pilot_days.isna(), axis=0).fillna({"arm": "control"})
    table, file_notes = with_plan(register, allocation)
    notes += [*service_notes, *_limit_notes(assets, max_inspections), *file_notes]
    by_group = table_with_none([row.row() for row in rows])
    return PilotPlan(by_group, table, titled([*map(plan_answer, rows)]), tuple(notes))


def _dates(log: Log, first: str | date | None, years: float) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The pilot's first instant, and the first after it."""
    if not 1 / DAYS_A_YEAR <= checked("pilot_years", years, positive=True) <= MOST_YEARS:
        raise ValueError(f"pilot_years must be from a day to {MOST_YEARS} years, not {years:g}.")
    try:
        start = day_of(date.today()) + DAY if first is None else day_of(first)
    except ValueError as problem:
        raise ValueError(
            say("the pilot's first day, {day!r}, {problem}.", day=first, problem=problem)
        ) from None
    if not (log.since or trusted_rows(log.whole or log).start.min()) < start:
        raise ValueError(
            say(
                "the log has nothing before {start:%Y-%m-%d}, when the pilot begins. A plan is "
                "based on the past: give an earlier log, or a later --pilot-from.",
                start=start,
            )
        )
    return start, start + round(years * DAYS_A_YEAR) * DAY


def _planned(name: str, group: pd.DataFrame, start: pd.Timestamp, end: pd.Timestamp) -> Planned:
    assets = group[group.pilot_days.notna()]
    paired = assets[assets.pair.notna()]
    years = (end - start) / DAY / DAYS_A_YEAR
    power, least_saving, assets_needed, years_needed = 0.0, np.inf, None, None
    if len(paired):
        analysis = PowerAnalysis(paired, group.largest_outage_cost.iloc[0])
        power = analysis.power(years, analysis.pairs)
        least_saving = DAYS_A_MONTH * len(assets) * analysis.least_saving(years)
        assets_needed, years_needed = analysis.assets_needed(years), analysis.years_needed()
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
        monthly_stake=DAYS_A_MONTH * assets.daily_saving.sum(),
        monthly_failure_cost=DAYS_A_MONTH * failure_rate * assets.base_payment.sum(),
        power=power,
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


def _foreseen_saving(assets: pd.DataFrame, models: Sequence[GroupModel]) -> pd.Series:
    """Where the log shows wear, what a longer interval would save a month if that wear went on."""
    longer = assets[assets.pilot_days > assets.control_days].set_index("name").pilot_days
    saving = pd.Series(np.nan, assets.name)
    for group in models:
        names = group.assets.name[group.assets.name.isin(longer.index)]
        if group.evidence.verdict == "wear" and len(names):
            model = of_assets(group.costs.model, names.index.to_numpy())
            then = model.monthly_cost(longer[names].to_numpy())
            saving[names.to_numpy()] = model.monthly_cost(model.current_days) - then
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
    if max_inspections and (yearly := (DAYS_A_YEAR / days).sum()) > max_inspections:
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
                "verdict covers both. Put them in different groups to judge them separately."
            )
        )
    return notes
