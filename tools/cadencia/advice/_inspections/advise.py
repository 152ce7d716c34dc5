"""The best inspection interval for each asset of a log.

Data moves one way: `prepare_log`, `estimate_groups`, `choose`, and then the `wording`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._arrays import checked
from cadencia._text import find_asset
from cadencia.advice._inspections.capacity import share_inspections
from cadencia.advice._inspections.cost_model import WearModel, of_assets
from cadencia.advice._inspections.decision import GroupModel, choose, estimate_groups
from cadencia.advice._inspections.evidence import Evidence
from cadencia.advice._inspections.results import each_asset, result_rows
from cadencia.advice._inspections.sensitivity import sensitivity
from cadencia.advice._inspections.wording import fleet
from cadencia.advice._inspections.wording.asset import asset_answer, recommendation
from cadencia.advice._inspections.wording.evidence import evidence_sentences
from cadencia.advice._preparation.notes import exempt_note, interval_notes
from cadencia.advice._preparation.prepared_log import PreparedLog, prepare_log
from cadencia.penalty import LINE_RULE, Rule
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
        return asset_answer(each_asset(self._row(asset))[0])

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
        return sensitivity(rows, self._groups)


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
    if max_inspections is not None:
        checked("max_inspections", max_inspections, positive=True)
    groups = estimate_groups(prepared, preventable_share)
    choices = [choose(group, seed, progress) for group in groups]

    wanted, shadow_price, limit_notes = [own.interval_days for own in choices], 0.0, []
    if max_inspections is not None:
        shared, shadow_price = share_inspections(groups, wanted, max_inspections)
        if binds := not pd.concat(shared).equals(pd.concat(wanted)):
            choices = [
                choose(g, seed, imposed=days) for g, days in zip(groups, shared, strict=True)
            ]
        limit_notes = [fleet.limit_note(max_inspections, shadow_price, binds=binds)]

    rows = result_rows(groups, choices, wanted)
    if preventable_share is not None:
        rows = rows.assign(verdict="assumed", probability_of_wear=float(preventable_share > 0))
    order = pd.Index(prepared.fleet.log.assets).get_indexer(rows.asset)
    rows = rows.iloc[np.lexsort([order, -rows.monthly_saving.round(4)])]
    return _in_words(prepared, groups, rows, preventable_share, limit_notes, shadow_price)


def _in_words(
    prepared: PreparedLog,
    groups: Sequence[GroupModel],
    rows: pd.DataFrame,
    preventable_share: float | None,
    limit_notes: list[str],
    shadow_price: float,
) -> Advice:
    assets, assumed = each_asset(rows), preventable_share is not None
    notes = [*limit_notes, *prepared.notes, *interval_notes(rows, assumed=assumed)]
    notes += exempt_note(rows, assumed=assumed) + fleet.fleet_notes(rows)
    answer = fleet.fleet_answer(rows, limit_notes) if len(rows) > 1 else asset_answer(assets[0])
    table = rows.assign(advice=[*map(recommendation, assets)])[_COLUMNS].reset_index(drop=True)
    table["at_bound"] = table.at_bound.astype(object).where(table.at_bound != "", None)
    table["pilot_days"] = table.pilot_days.astype(object).where(table.pilot_days.notna(), None)
    evidence = {}
    for record, group in zip(prepared.groups, groups, strict=True):
        sentences = evidence_sentences(group.evidence, group.fit, record.history)
        evidence[record.name] = replace(group.evidence, sentences=sentences)
    return Advice(
        table=table,
        notes=tuple(notes),
        assumptions=fleet.assumptions(preventable_share),
        summary=(answer.headline, *answer.caveats, answer.next_step),
        evidence=evidence,
        inspection_value=shadow_price,
        inputs=fleet.inputs(rows),
        _groups={group.evidence.group: group for group in groups},
        _answer=answer,
        _rows=rows,
    )
