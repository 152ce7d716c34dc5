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
    """The result of :func:`advise`.

    Attributes
    ----------
    table
        A row for each asset, with the largest saving first. Intervals are in days, and money is in
        reais a month. docs/commands.md describes each column.
    notes
        Warnings about the observation window and the answers, as sentences.
    assumptions
        What the model assumes, as sentences.
    summary
        The advice for all the assets together, as sentences, with the headline first.
    evidence
        The :class:`Evidence` of wear in each group, by its name. Assets with no group are in "".
    inspection_value
        What one more inspection a year would save, in reais a year. It is 0 unless
        `max_inspections` is reached. It is also 0 if that limit is below today's number, because
        the log cannot estimate the cost of longer intervals.
    inputs
        The prices and bounds that were used, as sentences.
    """

    table: pd.DataFrame
    notes: tuple[str, ...]
    assumptions: tuple[str, ...]
    summary: tuple[str, ...]
    evidence: Mapping[str, Evidence] = field(repr=False)
    inspection_value: float
    inputs: tuple[str, ...] = field(repr=False)
    _groups: Mapping[str, GroupModel] = field(repr=False)
    _answer: Answer = field(repr=False)
    # The table's rows with all that is known of them, indexed by their places in their groups.
    _rows: pd.DataFrame = field(repr=False)

    def answer(self, asset: str | None = None) -> Answer:
        """The recommendation in words.

        Parameters
        ----------
        asset
            The name of one asset. The default is all the assets together.

        Returns
        -------
        Answer
            Print it to read it.
        """
        if asset is None:
            return self._answer
        return asset_answer(each_asset(self._row(asset))[0])

    def model(self, asset: str | None = None) -> WearModel:
        """The fitted model of one asset, from which its cost curve can be drawn.

        Parameters
        ----------
        asset
            The name of the asset. The default is the first row of the table.

        Returns
        -------
        WearModel
            The model, with the posterior means of the rates and the charges.
        """
        row = self._row(asset)
        return of_assets(self._groups[row.group.item()].costs.model, row.index.item())

    def _row(self, asset: str | None) -> pd.DataFrame:
        names = self._rows.asset
        name = names.iloc[0] if asset is None else find_asset(asset, tuple(names))
        return self._rows[names == name]

    def what_if(self, asset: str | None = None) -> pd.DataFrame:
        """A sensitivity analysis: the advice with each assumption changed in turn.

        A changed share of wear is treated as known. With any other change, only evidence of wear
        shortens an interval. No change lengthens an interval, unless the wear was assumed. The
        best intervals ignore any limit on the number of inspections.

        Parameters
        ----------
        asset
            The name of one asset. The default is all the assets together.

        Returns
        -------
        pandas.DataFrame
            A row for each ``assumption`` and ``value``. ``current`` marks the value in use, which
            for a fleet is the mean. ``interval_days`` is the best interval, which for a fleet is
            the median, and ``assets_to_change`` counts the assets that it changes.
            ``monthly_saving`` is what the best interval saves, and ``saving_as_advised`` is what
            the advised interval saves if that value is true. Both are in reais a month.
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
    """The inspection interval of minimum expected cost for each asset of a log.

    The wear is measured from the log. A log may shorten an interval, and only a pilot may lengthen
    it. If a longer interval looks cheaper, the table offers it as ``pilot_days``.

    Parameters
    ----------
    log
        The outages and inspections, from :func:`cadencia.records.read_log`.
    base_payment
        Each asset's monthly base payment (PB), in reais. The default is the log's own column.
    years
        The length of the observation window, in years. The default is the log's own window. If
        the log has none, the window is guessed from the dates of its rows.
    current_days
        Today's interval, in days. The default is the log's present routine, or else 365.
    inspection_cost
        The cost of one inspection, in reais, apart from the PV.
    preventable_share
        The share of failures to assume as wear, from 0 to 1. The wear is then not measured, each
        asset is fitted to its own rows alone, and today's interval is 365 days unless it is given.
    min_days
        The shortest interval allowed, in days. The default is 30. With measured wear, the default
        is today's interval if that is shorter.
    max_days
        The longest interval allowed, in days. The default is the rule's limit for the asset's
        type. For an asset with no type it is 365, or with measured wear today's interval if that
        is longer.
    rule
        The factors of the PV.
    seed
        The seed of the random draws that give the 90% range and the probability of a saving.
    progress
        A function that is called with the number of assets just finished.
    register
        Each asset's own inputs, which override the arguments, and its group of similar assets.
    renewed_by
        The kind or kinds of row that make an asset as good as new.
    max_inspections
        The maximum number of inspections a year, for all the assets together.

    Returns
    -------
    Advice
        The intervals, their savings, and the evidence of wear.

    Notes
    -----
    The model is periodic renewal with minimal repair (Barlow and Hunter, 1960), fitted by Bayes'
    rule. docs/advice-method.md describes it.

    Examples
    --------
    >>> from cadencia import datasets, records
    >>> log = records.read_log(datasets.path("examples/line_example"))  # synthetic
    >>> advice = advise(log, 2_150_000, years=7)
    >>> advice.evidence[""].verdict
    'unknown'
    >>> advice.answer().headline
    'Keep inspecting every 365 days.'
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
