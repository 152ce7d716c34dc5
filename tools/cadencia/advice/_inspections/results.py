"""The result for each asset, before it is put into words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia._units import DAYS_A_YEAR, MONTHS_A_YEAR
from cadencia.advice._inspections.decision import GroupModel

FEW_FAILURES = 5  # with fewer, the failure rate's 90% range spans a factor of five or more


class AssetResult(NamedTuple):
    """One row of `result_rows`. docs/commands.md describes the fields that have no comment."""

    asset: str
    #: The group's evidence: "wear", "chance" or "unknown"; or else "assumed".
    verdict: str
    failures: int
    too_few_failures: bool
    failures_per_year: float
    #: Whether its rate is shrunk towards that of a group.
    pooled: bool
    preventable_share: float
    oldest_days: float
    window_years: float
    window_guessed: bool
    current_days: float
    #: The source of today's interval: "user", "log", "irregular" or "year".
    days_from: str
    #: Whether today's interval is beyond the ages in the log.
    beyond: bool
    #: Whether the evidence can price a shorter interval.
    earned: bool
    interval_days: float
    #: The interval that it would have with no limit on the fleet's inspections.
    wanted_days: float
    #: The upper bound on the interval.
    high: float
    at_bound: str
    band_low_days: float
    band_high_days: float
    range_low_days: float
    range_high_days: float
    pilot_days: float
    #: A shorter interval, and the share of wear at which it breaks even. NaN if there is none.
    even_days: float
    even_share: float
    monthly_cost: float
    current_monthly_cost: float
    monthly_saving: float
    monthly_bill: float
    probability_of_saving: float
    cost_per_inspection: float


def each_asset(rows: pd.DataFrame) -> list[AssetResult]:
    """The rows of `result_rows`, with their types."""
    return [AssetResult(*row) for row in rows[list(AssetResult._fields)].itertuples(index=False)]


def result_rows(
    groups: Sequence[GroupModel], choices: Sequence[pd.DataFrame], wanted: Sequence[pd.Series]
) -> pd.DataFrame:
    """Each asset's inputs and decision, indexed by its position in its group."""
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
        wanted_days=np.concatenate(wanted),
        monthly_bill=rows.billed / rows.days * DAYS_A_YEAR / MONTHS_A_YEAR,
        window_years=rows.days / DAYS_A_YEAR,
        window_guessed=rows.guessed,
        too_few_failures=rows.failures < FEW_FAILURES,
    )
