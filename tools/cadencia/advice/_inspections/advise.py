"""The best inspection interval for each asset of a log."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._arrays import Array, checked
from cadencia._text import find_asset
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections import summary
from cadencia.advice._inspections.choice import GroupModel, choose, claimed_cost, model_of
from cadencia.advice._inspections.evidence import Evidence
from cadencia.advice._inspections.limit import share_inspections
from cadencia.advice._inspections.recommendation import FEW_FAILURES, asset_answer, recommendation
from cadencia.advice._inspections.wear import WearModel, of_assets
from cadencia.advice._preparation.notes import exempt_note, interval_notes
from cadencia.advice._preparation.prepared_log import PreparedLog, prepare_log
from cadencia.decision import best_interval
from cadencia.penalty import LINE_RULE, Rule, outage_penalty
from cadencia.records import Log, Register

_COLUMNS = """
asset failures interval_days at_bound band_low_days band_high_days range_low_days range_high_days
monthly_cost current_days current_monthly_cost monthly_saving probability_of_saving
cost_per_inspection monthly_bill window_years window_guessed too_few_failures advice
probability_of_wear wear_share failures_per_year group pilot_days
""".split()  # noqa: SIM905


@dataclass(frozen=True, eq=False)
class Advice:
    """What :func:`advise` found."""

    #: A row per asset, largest saving first, with the columns of ``cadencia advise --json``.
    table: pd.DataFrame
    #: What to know of the window and of the answers, in sentences.
    notes: tuple[str, ...]
    #: What the model takes for granted, in sentences.
    assumptions: tuple[str, ...]
    #: The plan for all the assets together, in sentences, the headline first.
    summary: tuple[str, ...]
    #: What the log says of wear, by group. Assets with no group are in the group "".
    evidence: Mapping[str, Evidence] = field(repr=False)
    #: What one more inspection a year would save in a year. It is 0 unless a limit binds, and
    #: where one is below today's number, which the log cannot price.
    inspection_value: float
    #: The prices and bounds that were used, in sentences.
    inputs: tuple[str, ...] = field(repr=False)
    _groups: Mapping[str, GroupModel] = field(repr=False)
    _answer: Answer = field(repr=False)
    # The table's rows with all that is known of them, indexed by their places in their groups.
    _rows: pd.DataFrame = field(repr=False)

    def answer(self, asset: str | None = None) -> Answer:
        """What to do about one asset, or about all of them. Print it to read it."""
        if asset is None:
            return self._answer
        return asset_answer(next(self._row(asset).itertuples()))

    def model(self, asset: str | None = None) -> WearModel:
        """One asset's fitted model, for its cost curve. The default is the table's first."""
        row = self._row(asset)
        return of_assets(self._groups[row.group.item()].costs.model, row.index.item())

    def _row(self, asset: str | None) -> pd.DataFrame:
        names = self._rows.asset
        name = names.iloc[0] if asset is None else find_asset(asset, tuple(names))
        return self._rows[names == name]

    def what_if(self, asset: str | None = None) -> pd.DataFrame:
        """The advice with each assumption changed in turn, for one asset or for all together.

        Another share of wear is taken as known. Under other changes, as in the advice, only
        evidence of wear shortens an interval. Unless the advice assumed its wear, no change
        lengthens one. The best intervals ignore any limit on inspections.

        :returns: a table of ``assumption``, ``value``, ``current`` (whether it is the value in
            use, or a fleet's mean), the best ``interval_days`` (a fleet's median),
            ``assets_to_change``, the best ``monthly_saving``, and ``saving_as_advised``: what the
            advised interval saves if that value is the true one.
        """
        rows = self._rows if asset is None else self._row(asset)
        payment, cost = rows.base_payment.median(), _usual(rows.inspection_cost)
        costs = [float(f"{share * payment:.0e}") for share in (0, 0.0025, 0.01, 0.025)]
        trials: dict[str, tuple[Any, list[Any]]] = {
            "inspection_cost": (cost, [*costs, 2 * cost]),
            "preventable_share": (_usual(rows.preventable_share), [0.25, 0.5, 0.75, 1]),
            "stages": (3, [2, 5]),
            "planned_share": (1, [0, 0.5]),
        }
        table, by_group = [], [own for _, own in rows.groupby("group")]
        for name, (used, values) in trials.items():
            for value in sorted({*values, used}):
                change = {} if value == used else {name: value}
                each = np.hstack([self._changed(own, change) for own in by_group])
                best, changed, saving, saving_as_advised = each
                table.append(
                    {
                        "assumption": name,
                        "value": value,
                        "current": not change,
                        "interval_days": np.median(best),
                        "assets_to_change": int(changed.sum()),
                        "monthly_saving": saving.sum(),
                        "saving_as_advised": saving_as_advised.sum(),
                    }
                )
        return pd.DataFrame(table)

    def _changed(self, rows: pd.DataFrame, change: dict[str, Any]) -> Array:
        """Each asset's best interval under a change, whether it differs, and both savings."""
        group = self._groups[rows.group.iloc[0]]
        model = replace(of_assets(group.costs.model, rows.index.to_numpy()), **change)
        best, earned = rows.wanted_days.to_numpy(), rows.earned.to_numpy()
        if "preventable_share" in change:
            model, earned = replace(model, wear_severity=1), np.ones_like(earned)
            best = best_interval(model.monthly_cost, rows.low, rows.longest).interval
        elif change and earned.any():
            best = best_interval(model.monthly_cost, rows.shortest, rows.longest).interval
        today = model.monthly_cost(model.current_days)
        costs = (
            claimed_cost(model, days, earned, assumed=group.assumed)
            for days in (best, rows.interval_days.to_numpy())
        )
        return np.array([best, best != model.current_days, *(today - cost for cost in costs)])


def modelled_saving(advice: Advice, days: pd.Series) -> pd.Series:
    """What intervals of `days`, by asset, would save a month by the model, earned or not."""
    saving = pd.Series(np.nan, days.index)
    for name, rows in advice._rows[advice._rows.asset.isin(days.index)].groupby("group"):
        model = of_assets(advice._groups[name].costs.model, rows.index.to_numpy())
        then = model.monthly_cost(days[rows.asset].to_numpy())
        saving[rows.asset.to_numpy()] = model.monthly_cost(model.current_days) - then
    return saving


def _usual(values: pd.Series) -> float:
    return values.iloc[0] if values.nunique() == 1 else values.mean()


def advise(
    log: Log,
    base_payment: float | None = None,
    *,
    years: float | None = None,
    current_days: float | None = None,
    inspection_cost: float = 0,
    preventable_share: float | None = None,
    min_days: float | None = None,
    max_days: float | None = None,
    rule: Rule = LINE_RULE,
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
    register: Register | None = None,
    renewed_by: str | Sequence[str] = "inspection",
    max_inspections: float | None = None,
) -> Advice:
    """The inspection interval of least expected cost for each asset, by the wear that a log shows.

    A log can earn a shorter interval, never a longer one. Where a longer one looks cheaper, the
    table offers it for a pilot.

    :param base_payment: each asset's monthly base payment (PB). Without it, the log's column.
    :param years: the window's length. Without it or the log's own window, each asset's is guessed:
        long enough for its own rows and to meet every failure in the file, and at least a year.
    :param current_days: today's interval. Without it, the log's present routine, or else 365.
    :param inspection_cost: what one inspection costs, apart from the PV.
    :param preventable_share: assume that this share of failures comes from three stages of wear,
        and fit each asset to its own rows alone. Today's interval is then 365 days unless given.
    :param min_days: without it, 30, or with measured wear today's interval if that is shorter.
    :param max_days: without it, the rule's for the asset's type; or else 365, or with measured
        wear today's interval if that is longer.
    :param seed: for the draws behind the 90% range and the probability of a saving.
    :param progress: called with the number of assets just finished.
    :param register: inputs by asset, which come before those above, and groups that wear alike.
    :param renewed_by: the kind or kinds of row that make an asset new.
    :param max_inspections: the most inspections a year, for all the assets together.
    """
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
    return advise_prepared(
        prepared,
        preventable_share=preventable_share,
        max_inspections=max_inspections,
        seed=seed,
        progress=progress,
    )


def advise_prepared(
    prepared: PreparedLog,
    *,
    preventable_share: float | None = None,
    max_inspections: float | None = None,
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
) -> Advice:
    """Estimate each group's wear, decide its intervals, and put the result into words."""
    if max_inspections is not None:
        checked("max_inspections", max_inspections, positive=True)
    fleet, outages, rule = prepared.fleet, prepared.outages, prepared.rule
    assumed = preventable_share is not None
    elsewhere = {True: float(outage_penalty(1, "forced", 1, rule=rule)), False: 0.0}
    elsewhere |= outages.groupby("failure").share.mean().to_dict()
    groups, choices = [], []
    for record in prepared.groups:
        groups.append(model_of(record, preventable_share, rule, elsewhere))
        choices.append(choose(groups[-1], seed, progress))

    wanted, value, limit = [own.interval_days for own in choices], 0.0, []
    if max_inspections is not None:
        shared, value = share_inspections(groups, wanted, max_inspections)
        if binds := not pd.concat(shared).equals(pd.concat(wanted)):
            choices = [
                choose(g, seed, imposed=days) for g, days in zip(groups, shared, strict=True)
            ]
        limit = [summary.limit_note(max_inspections, value, binds=binds)]

    rows = _described(groups, choices).assign(wanted_days=np.concatenate(wanted))
    if preventable_share is not None:
        rows = rows.assign(verdict="assumed", probability_of_wear=float(preventable_share > 0))
    rows["advice"] = [recommendation(row) for row in rows.itertuples()]
    order = pd.Index(fleet.log.assets).get_indexer(rows.asset)
    rows = rows.iloc[np.lexsort([order, -rows.monthly_saving.round(4)])]
    notes = [*limit, *prepared.notes, *interval_notes(rows, assumed=assumed)]
    notes += exempt_note(rows, assumed=assumed) + summary.fleet_notes(rows)
    answer = (
        summary.fleet_answer(rows, limit)
        if len(rows) > 1
        else asset_answer(next(rows.itertuples()))
    )
    table = rows[_COLUMNS].reset_index(drop=True)
    table["at_bound"] = table.at_bound.astype(object).where(table.at_bound != "", None)
    table["pilot_days"] = table.pilot_days.astype(object).where(table.pilot_days.notna(), None)
    return Advice(
        table=table,
        notes=tuple(notes),
        assumptions=summary.assumptions(preventable_share),
        summary=(answer.headline, *answer.caveats, answer.next_step),
        evidence={group.evidence.group: group.evidence for group in groups},
        inspection_value=value,
        inputs=summary.inputs(rows),
        _groups={group.evidence.group: group for group in groups},
        _answer=answer,
        _rows=rows,
    )


def _described(groups: Sequence[GroupModel], choices: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The groups' choices, with what the table and the sentences need to know of each asset."""
    rows = pd.concat(
        own.join(group.assets).assign(
            verdict=group.evidence.verdict,
            probability_of_wear=group.evidence.probability_of_wear,
            oldest_days=group.evidence.oldest_days,
            pooled=not group.assumed and len(group.assets) > 1,
        )
        for group, own in zip(groups, choices, strict=True)
    )
    return rows.assign(
        asset=rows.name,
        monthly_bill=rows.billed / rows.days * YEAR_DAYS / 12,
        window_years=rows.days / YEAR_DAYS,
        window_guessed=rows.guessed,
        too_few_failures=rows.failures < FEW_FAILURES,
    )
