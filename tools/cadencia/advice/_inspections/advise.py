"""The best inspection interval for each asset of a log."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cadencia._arrays import checked
from cadencia._text import find_asset, keyword
from cadencia._vocabulary import KIND_OF_WORD
from cadencia.advice._fleet import YEAR_DAYS, gather
from cadencia.advice._inspections import choice as _choice
from cadencia.advice._inspections import recommendation as _recommendation
from cadencia.advice._inspections.evidence import Evidence
from cadencia.advice._inspections.groups import Group, groups, interval_notes
from cadencia.advice._inspections.wear import WearModel, select
from cadencia.advice._inspections.window import windows
from cadencia.decision import best_interval
from cadencia.penalty import LINE_RULE, Rule
from cadencia.records import Log, Register

RENEWALS = ("inspection", "planned", "live", "exempt")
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
    #: What one more inspection a year would save in a year. It is 0 unless a limit binds.
    inspection_value: float
    _groups: Mapping[str, Group] = field(repr=False)
    # The table's rows with all that is known of them, indexed by their places in their groups.
    _rows: pd.DataFrame = field(repr=False)

    def model(self, asset: str | None = None) -> WearModel:
        """One asset's fitted model, for its cost curve. The default is the table's first."""
        row = self._row(asset)
        return select(self._groups[row.group.item()].costs.model, row.index.item())

    def _row(self, asset: str | None) -> pd.DataFrame:
        names = self._rows.asset
        return self._rows[
            names == (names.iloc[0] if asset is None else find_asset(asset, (*names,)))
        ]

    def what_if(self, asset: str | None = None) -> pd.DataFrame:
        """The advice with each assumption changed in turn, for one asset or for all together.

        Another share of wear is taken as known. Under other changes, as in the advice, only
        evidence of wear shortens an interval. The best intervals ignore any limit on inspections.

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
        table = []
        for name, (used, values) in trials.items():
            for value in sorted({*values, used}):
                change = {} if value == used else {name: value}
                each = pd.concat(self._changed(own, change) for _, own in rows.groupby("group"))
                table.append(
                    {"assumption": name, "value": value, "current": not change}
                    | {"interval_days": each.pop("interval_days").median()}
                    | {column: each[column].sum() for column in each}
                )
        return pd.DataFrame(table)

    def _changed(self, rows: pd.DataFrame, change: dict[str, Any]) -> pd.DataFrame:
        group, places = self._groups[rows.group.iloc[0]], rows.index.to_numpy()
        model = replace(select(group.costs.model, places), **change)
        best, advised = rows.wanted_days.to_numpy(), rows.interval_days.to_numpy()
        if "preventable_share" in change:
            best = best_interval(model.monthly_cost, rows.low, rows.high).interval
        elif change:
            bounds = (bound[places] for bound in _choice.earned_bounds(group))
            best = best_interval(model.monthly_cost, *bounds).interval
        today = model.monthly_cost(model.current_days)
        return pd.DataFrame(
            {
                "interval_days": best,
                "assets_to_change": best != model.current_days,
                "monthly_saving": today - model.monthly_cost(best),
                "saving_as_advised": today - model.monthly_cost(advised),
            }
        )


def _usual(values: pd.Series) -> float:
    return values.iloc[0] if values.nunique() == 1 else values.mean()


def renewing_kinds(words: str | Sequence[str]) -> list[str]:
    """The kinds that a user's words stand for, such as "planned" for "DPR"."""
    given = [words] if isinstance(words, str) else words
    kinds = [KIND_OF_WORD.get(keyword(word), "") for word in given]
    for word, kind in zip(given, kinds, strict=True):
        if kind not in RENEWALS:
            raise ValueError(f"--renewed-by must be one of {', '.join(RENEWALS)}, not {word!r}.")
    return kinds


def advise(
    log: Log,
    base_payment: float | None = None,
    *,
    years: float | None = None,
    current_days: float | None = None,
    inspection_cost: float = 0,
    preventable_share: float | None = None,
    min_days: float = 30,
    max_days: float | None = None,
    rule: Rule = LINE_RULE,
    seed: int = 0,
    progress: Callable[[int], object] | None = None,
    register: Register | None = None,
    renewed_by: str | Sequence[str] = "inspection",
    max_inspections: float | None = None,
) -> Advice:
    """The inspection interval of least expected cost for each asset, by the wear that a log shows.

    :param base_payment: each asset's monthly base payment (PB). Without it, the log's column.
    :param years: the window's length. Without it or the log's own window, each asset's is guessed:
        long enough for its own rows and to meet every failure in the file, and at least a year.
    :param current_days: today's interval. Without it, what the log's renewals show, or else 365.
    :param inspection_cost: what one inspection costs, apart from the PV.
    :param preventable_share: assume that this share of failures comes from three stages of wear,
        and fit each asset to its own rows alone. Today's interval is then 365 days unless given.
    :param max_days: without it, the rule's for the asset's type; or else 365, or today's interval
        if the log shows a longer one.
    :param seed: for the draws behind the 90% range and the probability of a saving.
    :param progress: called with the number of assets just finished.
    :param register: inputs by asset, which come before those above, and groups that wear alike.
    :param renewed_by: the kind or kinds of row that make an asset new.
    :param max_inspections: the most inspections a year, for all the assets together.
    """
    for name, value in {"years": years, "max_inspections": max_inspections}.items():
        if value is not None:
            checked(name, value, positive=True)
    kinds = renewing_kinds(renewed_by)
    fleet = gather(
        log,
        register,
        base_payment=base_payment,
        inspection_cost=inspection_cost,
        current_days=current_days,
        min_days=min_days,
        max_days=max_days,
    )
    window, window_notes = windows(fleet, years)
    found, answers = [], []
    for group in groups(fleet, window, rule, kinds, preventable_share):
        found.append(group)
        answers.append(_choice.answers(group, seed, progress))

    wanted, value = [own.interval_days for own in answers], 0.0
    if max_inspections is not None:
        shared, value = _choice.share_inspections(found, wanted, max_inspections)
        if value:
            answers = [
                _choice.answers(g, seed, None, d) for g, d in zip(found, shared, strict=True)
            ]

    rows = pd.concat(
        _described(*each, preventable_share) for each in zip(found, answers, wanted, strict=True)
    )
    rows["advice"] = [_recommendation.recommendation(row) for row in rows.itertuples()]
    rows["cautions"] = [_recommendation.cautions(row) for row in rows.itertuples()]
    order = pd.Index(fleet.log.assets).get_indexer(rows.asset)
    rows = rows.iloc[np.lexsort([order, -rows.monthly_saving])]
    limit = [] if max_inspections is None else [_recommendation.limit_note(max_inspections, value)]
    notes = [*limit, *fleet.notes, *window_notes]
    notes += interval_notes(rows, assumed=preventable_share is not None)
    return Advice(
        rows[_COLUMNS].reset_index(drop=True),
        (*notes, *_recommendation.fleet_notes(rows)),
        _recommendation.assumptions(preventable_share),
        (*_recommendation.fleet_summary(rows), *limit),
        {group.evidence.group: group.evidence for group in found},
        value,
        {group.evidence.group: group for group in found},
        rows,
    )


def _described(
    group: Group, answers: pd.DataFrame, wanted: pd.Series, share: float | None
) -> pd.DataFrame:
    """A group's answers, with what the table and the sentences need to know of each."""
    evidence, model = group.evidence, select(group.costs.model, answers.index.to_numpy())
    rows = answers.join(group.assets.drop(columns="current_days"))
    even_days = even_share = np.full(len(rows), np.nan)
    if share is None and evidence.verdict != "wear":
        even_days, even_share = _choice.break_even(model, rows.low.to_numpy(float))
    seen = rows.current_days if np.isnan(evidence.oldest_days) else evidence.oldest_days
    return rows.assign(
        asset=rows.name,
        monthly_bill=rows.billed / rows.days * YEAR_DAYS / 12,
        window_years=rows.days / YEAR_DAYS,
        window_guessed=rows.guessed,
        too_few_failures=rows.failures < _recommendation.FEW_FAILURES,
        probability_of_wear=evidence.probability_of_wear if share is None else float(share > 0),
        preventable_share=model.preventable_share,
        verdict=evidence.verdict if share is None else "assumed",
        wanted_days=wanted,
        limited=rows.interval_days != wanted,
        pooled=share is None and len(group.assets) > 1,
        oldest_days=evidence.oldest_days,
        beyond=(rows.interval_days > 1.02 * seen) & (share is None),
        even_days=even_days,
        even_share=even_share,
    )
