"""The reading of a pilot: what each arm cost, and whether the difference is significant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._sentences import say, say_count
from cadencia._text import fold
from cadencia._units import DAYS_A_MONTH
from cadencia.advice._fleet import Fleet, gather
from cadencia.advice._pilot.adherence import Adherence, adherence
from cadencia.advice._pilot.attrition import retired_unevenly, silent_assets
from cadencia.advice._pilot.comparison import (
    Estimate,
    arm_difference,
    largest_outage_cost,
    outage_costs,
)
from cadencia.advice._pilot.period import (
    compared_days,
    compared_so_far,
    covered_until,
    refuse_unlogged_assets,
)
from cadencia.advice._pilot.plan_file import read_allocation
from cadencia.advice._pilot.results import Arm, Outcome, UsualDays, table_with_none
from cadencia.advice._pilot.wording.outcome import outcome_answer
from cadencia.advice._pilot.wording.shared import titled
from cadencia.advice._preparation.history import find_jobs
from cadencia.advice._preparation.prepared_log import PreparedLog, renewing_kinds
from cadencia.advice._preparation.window import DAY, trusted_rows
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register

_MONTH = "(jan|fe[bv]|mar|a[pb]r|ma[iy]|jun|jul|a(ug|go)|se[pt]|o[cu]t|nov|de[cz])"
_PART = rf"(\d\d?|(19|20)\d\d|{_MONTH})"
# What a spreadsheet takes for a date, or writes for one: 1-2, MAR1, 2-Jan, 01/02/2027 or 46389.
_DATE = re.compile(rf"{_PART}([-/.]{_PART}){{1,2}}([ t][\d:]+)?|{_MONTH} ?\d\d?")
_DAY_NUMBER = re.compile(r"[34]\d{4}")


@dataclass(frozen=True, eq=False)
class PilotResult:
    """The result of :func:`read_pilot`.

    Attributes
    ----------
    table
        A row for each group. Its ``verdict`` is "continue", "stop", "adopt" or "cannot tell". Its
        ``monthly_saving`` is in reais, with a 90% range. docs/pilot.md describes each column.
    answers
        An :class:`Answer` for each row of the table, which says what to do.
    notes
        Warnings about the log and the plan, as sentences.
    """

    table: pd.DataFrame
    answers: tuple[Answer, ...] = field(repr=False)
    notes: tuple[str, ...]


def read_pilot(
    log: Log,
    plan: Register,
    base_payment: float | None = None,
    *,
    inspection_cost: float | None = None,
    renewed_by: str | Sequence[str] | None = None,
    rule: Rule = LINE_RULE,
) -> PilotResult:
    """Compare the costs of a pilot's two arms, and say whether to adopt its interval.

    A pilot may be read at any time. It can be stopped early, but its interval can be adopted only
    at the planned end.

    Parameters
    ----------
    log
        The outages of the whole pilot so far. Its `until` says how far the records go.
    plan
        The file of :attr:`PilotPlan.assets`, as :func:`cadencia.records.read_register` reads it.
    base_payment
        The monthly base payment (PB), in reais, of each asset that has none in `plan`. The default
        is the log's own column.
    inspection_cost
        The cost of one inspection, in reais, for each asset that has none in the register. The
        default is the cost that was used to make the plan.
    renewed_by
        The kind or kinds of row that are inspections. The default is the plan's.
    rule
        The factors of the PV.

    Returns
    -------
    PilotResult
        Each group's verdict, and its saving with a 90% range.

    Raises
    ------
    ValueError
        If the plan is not valid, or the log does not cover the pilot.

    Notes
    -----
    The comparison is a paired t test, extended to unequal exposures. docs/pilot-method.md
    describes it.
    """
    if log.whole is not None:
        raise ValueError(
            say("a pilot is read on all the assets that take part in it. Leave out --asset.")
        )
    allocation = read_allocation(plan)
    if renewed_by is not None:
        allocation["renewed_by"] = " ".join(renewing_kinds(renewed_by))
    fleet = _planned_fleet(log, plan, allocation, base_payment, inspection_cost)
    own = (
        allocation.rename(index=fold).loc[fleet.assets.name.map(fold)].set_axis(fleet.assets.index)
    )
    costs = fleet.assets.inspection_cost.fillna(own.inspection_cost).astype(float)
    assets = fleet.assets[["name", "base_payment", "since", "until"]].join(own)
    assets = assets.assign(inspection_cost=costs)
    assets["interval"] = assets.pilot_days.where(assets.arm == "pilot", assets.control_days)

    notes = [*_strangers(log, plan), *fleet.notes]
    if (costs.round(2) != own.inspection_cost).any():
        notes.append(
            say("The cost of an inspection is not the one that was used to make the plan.")
        )
    outages, jobs = _costs_and_jobs(fleet, assets, rule)
    periods = set(zip(assets.start, assets.end, strict=True))
    covered = {period: covered_until(log, *period) for period in sorted(periods)}
    rows = []
    for name, group in assets.groupby("group"):
        until = covered[group.start.iloc[0], group.end.iloc[0]]
        refuse_unlogged_assets(group, fleet.log, until)
        own_outages, own_jobs = (each[each.asset.isin(group.index)] for each in (outages, jobs))
        rows.append(_outcome(str(name), group, own_outages, own_jobs, fleet.log, until, rule))
    if log.until is None and any(row.verdict == "continue" for row in rows):
        notes.append(
            say(
                "The log is assumed to end with its last row. If records were kept after "
                "that, give --to."
            )
        )
    table = table_with_none([row.row() for row in rows])
    return PilotResult(table, titled([*map(outcome_answer, rows)]), tuple(notes))


def _planned_fleet(
    log: Log, plan: Register, allocation: pd.DataFrame, payment: float | None, cost: float | None
) -> Fleet:
    """The assets of the pilot alone. One whose name was lost would seem never to fail."""
    planned, logged = (
        {fold(name): name for name in names} for names in (allocation.index, log.assets)
    )
    unpadded = {key.lstrip("0"): logged[key] for key in logged.keys() - planned.keys()}
    unlisted = sorted(filter(_DATE.fullmatch, logged.keys() - set(map(fold, plan.table.index))))
    for key in sorted(planned.keys() - logged.keys()):
        if unlisted and (_DATE.fullmatch(key) or _DAY_NUMBER.fullmatch(key)):
            raise ValueError(
                say(
                    "the plan has the asset {planned!r}, which is not in the log, and lacks the "
                    "log's {logged!r}. A spreadsheet may have turned a name into a date: format "
                    "that column as text, and restore the names. If the names are right, add the "
                    "log's other assets to the plan, with an empty arm.",
                    planned=planned[key],
                    logged=logged[unlisted[0]],
                )
            )
        if key.lstrip("0") in unpadded:
            raise ValueError(
                say(
                    "the plan has the asset {planned!r}, and the log has {logged!r}. A spreadsheet "
                    "may have dropped the leading zeros: format that column as text, and restore "
                    "them.",
                    planned=planned[key],
                    logged=unpadded[key.lstrip("0")],
                )
            )
    names = tuple(name for key, name in logged.items() if key in planned)
    if not names:
        raise ValueError(
            say(
                "the log has none of the plan's assets, such as {name!r}, so it does not cover the "
                "pilot. Check the files, and the spelling of the names.",
                name=allocation.index[0],
            )
        )
    own = replace(log, outages=log.outages[log.outages.asset.isin(names)], assets=names)
    register = Register(plan.table.loc[allocation.index], ())
    return gather(own, register, base_payment=payment, inspection_cost=cost)


def _strangers(log: Log, plan: Register) -> list[str]:
    listed = set(map(fold, plan.table.index))
    if not (names := [name for name in log.assets if fold(name) not in listed]):
        return []
    note = say_count(
        len(names),
        "{n:,} asset of the log is not in the plan, and is left out ({name!r}). If it was renamed, "
        "use one name in both.",
        "{n:,} assets of the log are not in the plan, and are left out (first {name!r}). If any "
        "was renamed, use one name in both.",
        name=names[0],
    )
    return [note]


def _costs_and_jobs(
    fleet: Fleet, assets: pd.DataFrame, rule: Rule
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The priced outages, and when each inspection began."""
    found = []
    for kinds, own in assets.groupby("renewed_by"):
        jobs = find_jobs(fleet.log, str(kinds).split())
        found.append(jobs[jobs.asset.isin(own.index)])
    jobs = pd.concat(found, ignore_index=True)
    jobs = jobs.assign(start=pd.to_datetime(jobs.start, unit="D").dt.round("s"))

    # The rule exempts one job in a period. With both arms charged, they differ by the extra ones.
    more_often = assets.renewed_by.str.contains("exempt") & (
        assets.pilot_days < assets.control_days
    )
    rows = fleet.log.outages.copy()
    extra = rows.asset.isin(assets.name[more_often]) & (rows.kind == "exempt") & rows.end.notna()
    rows.loc[extra, ["kind", "charged"]] = "planned", True
    charged = replace(fleet, log=replace(fleet.log, outages=rows))
    return outage_costs(PreparedLog(charged, rule)), jobs


def _outcome(
    name: str,
    group: pd.DataFrame,
    outages: pd.DataFrame,
    jobs: pd.DataFrame,
    log: Log,
    until: pd.Timestamp,
    rule: Rule,
) -> Outcome:
    start, end = group.start.iloc[0], group.end.iloc[0]
    too_short = not compared_days((end - start) / DAY, group.pilot_days.to_numpy()).all()
    is_final = until == end and not too_short
    assets = _compared(group, outages, until, is_final=is_final)
    last_served = group.until.fillna(until).clip(upper=until)
    serving = group[last_served == last_served.max()]
    arms = {arm: _arm(assets[assets.arm == arm]) for arm in ("pilot", "control")}
    too_early = (until - start) / DAY < group.pilot_days.max()
    saving = kept = None
    if min(arm.assets for arm in arms.values()) >= 2:
        kept = None if too_early else adherence(assets, jobs)
        largest_cost = largest_outage_cost(outages[outages.began < until], group.base_payment, rule)
        saving = monthly_saving(assets, serving, kept, largest_cost)
    silent = silent_assets(assets, trusted_rows(log), kept, until)
    uneven = retired_unevenly(assets, until)
    if is_final:
        verdict = _final_verdict(saving, valid=not (silent or uneven or (kept and kept.broken)))
    elif saving and saving.is_clear_loss(assets.days.max() / ((end - start) / DAY)):
        verdict = "stop"
    else:
        verdict = "continue" if until < end else "cannot tell"
    return Outcome(
        group=name,
        verdict=verdict,
        saving=saving,
        assets=len(serving),
        current_days=UsualDays.of(group.control_days),
        pilot_days=UsualDays.of(group.pilot_days),
        pilot_until=f"{end - DAY:%Y-%m-%d}",
        read_until=f"{until - DAY:%Y-%m-%d}",
        pilot=arms["pilot"],
        control=arms["control"],
        kept=kept,
        silent=silent,
        retired_unevenly=uneven,
        too_early=too_early,
        too_short=too_short,
    )


def _compared(
    group: pd.DataFrame, outages: pd.DataFrame, until: pd.Timestamp, *, is_final: bool
) -> pd.DataFrame:
    """The paired assets, each with its `days` from `first` to `last`, and their `cost` in PV."""
    start, end = group.start.iloc[0], group.end.iloc[0]
    if (group.until <= start).all():
        raise ValueError(
            say(
                "according to the plan's until, {name!r} and all its group were retired before the "
                "pilot began on {start:%Y-%m-%d}. Clear it for the assets that were in service.",
                name=group.name.iloc[0],
                start=start,
            )
        )
    assets = group[group.pair != ""]
    interval = assets.groupby("pair").pilot_days.transform("max").to_numpy(float)
    if not is_final:
        longer = (assets.pilot_days > assets.control_days).all()
        days = compared_so_far((until - start) / DAY, interval, longer=longer)
    else:
        days = compared_days((end - start) / DAY, interval)
    opening = until - pd.to_timedelta(pd.Series(days, assets.index), "D").dt.round("s")
    first = opening.mask(assets.since > opening, assets.since)
    last = assets.until.fillna(until).clip(upper=until)
    assets = assets.assign(first=first, last=last, days=((last - first) / DAY).clip(lower=0))
    rows = outages.join(assets[["first", "last"]], on="asset", how="inner")
    rows = rows[(rows.began >= rows["first"]) & (rows.began < rows["last"])]
    sums = rows.groupby("asset")[["cost", "failure", "capped"]].sum()
    sums = sums.reindex(assets.index, fill_value=0)
    return assets.assign(cost=sums.cost.astype(float), failures=sums.failure, capped=sums.capped)


def _arm(assets: pd.DataFrame) -> Arm:
    days, failures, capped = assets.days.sum(), int(assets.failures.sum()), int(assets.capped.sum())
    return Arm(int((assets.days > 0).sum()), float(days), failures, capped, assets.cost.sum())


def monthly_saving(
    assets: pd.DataFrame, serving: pd.DataFrame, kept: Adherence | None, largest_cost: float
) -> Estimate:
    """What the pilot's interval would save the assets still `serving`, in a month."""
    cost = assets.cost
    if kept and kept.departs():
        # An inspection that was done after all is not saved, and one that was skipped is not paid.
        cost = cost + kept.extra * assets.inspection_cost
    exposure = assets.days * assets.base_payment
    found = arm_difference(assets, cost, exposure)
    # The spread says nothing of an outage that neither arm happened to have. Allow one for each.
    unseen = np.sum((largest_cost / exposure.groupby(assets.arm).sum()) ** 2)
    scale = DAYS_A_MONTH * serving.base_payment.sum()
    jobs_saved = DAYS_A_MONTH * (1 / serving.control_days - 1 / serving.pilot_days)
    return Estimate(
        float(scale * found.value + (jobs_saved * serving.inspection_cost).sum()),
        float(scale * np.sqrt(found.standard_error**2 + unseen)),
        found.degrees,
    )


def _final_verdict(saving: Estimate | None, *, valid: bool) -> str:
    if saving and saving.value < -saving.margin:
        return "stop"
    if saving and saving.value > saving.margin and valid:
        return "adopt"
    return "cannot tell"
