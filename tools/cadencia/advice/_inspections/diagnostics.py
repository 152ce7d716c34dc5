"""Diagnostics: patterns in a log that can imitate wear or hide it, so the fit is not believed."""

from enum import Enum, auto
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from cadencia._units import DAYS_A_YEAR
from cadencia.advice._inspections.posterior import Posterior
from cadencia.advice._preparation.history import Exposure, FleetHistory
from cadencia.advice._preparation.routine import SLACK

LIKELY = 0.75  # three to one on wear: with less, no interval is shortened
FALLING = 0.005  # the significance level for a fall of the rate with age
AGE_BINS = 8
# In standard errors. To doubt a bound costs little; to doubt wear gives up a saving.
_TO_DOUBT_A_BOUND = 1.645
_TO_DOUBT_WEAR = 1.96

Frail = Literal["shorter", "longer", "alike"]


class Obstacle(Enum):
    """A reason to set the fit aside. `wording.evidence` explains each."""

    NO_INSPECTIONS = auto()
    NO_AGES = auto()
    ASSETS_VANISH = auto()
    SEASONAL_FALL = auto()
    FINAL_FALL = auto()
    FINAL_JUMP = auto()
    EARLY_FALL = auto()
    IRREGULAR = auto()
    FRAIL_INSPECTED_MORE = auto()
    FRAIL_INSPECTED_LESS = auto()
    BAD_YEARS = auto()


def find_obstacle(
    history: FleetHistory,
    dated: pd.Series,
    counted: pd.DataFrame,
    by_age: pd.DataFrame,
    fitted: Posterior,
    frail: Frail,
) -> Obstacle | None:
    """Why the fit cannot be believed, if it cannot.

    `dated` marks the assets with a last day, and `counted` has the episodes that were fitted.
    """
    cycles = history.cycles
    if cycles.empty:
        return Obstacle.NO_INSPECTIONS
    if by_age.empty:
        return Obstacle.NO_AGES
    if fitted.probability_of_wear < LIKELY and _vanished(cycles, dated):
        return Obstacle.ASSETS_VANISH
    if is_yearly(history) and (_falls(by_age) or _falls_at_the_end(by_age)):
        return Obstacle.SEASONAL_FALL
    if _falls_at_the_end(by_age) and not _falls(by_age):
        return Obstacle.FINAL_FALL
    if _jumps_at_the_end(by_age):
        return Obstacle.FINAL_JUMP
    if _falls(by_age):
        return Obstacle.EARLY_FALL
    if fitted.probability_of_wear < LIKELY and history.irregular:
        return Obstacle.IRREGULAR
    if fitted.probability_of_wear < LIKELY and frail == "shorter":
        return Obstacle.FRAIL_INSPECTED_MORE
    if fitted.probability_of_wear >= LIKELY and frail == "longer":
        return Obstacle.FRAIL_INSPECTED_LESS
    if fitted.probability_of_wear >= LIKELY and _rises_between_years(counted, history.exposure):
        return Obstacle.BAD_YEARS
    return None


def _vanished(cycles: pd.DataFrame, dated: pd.Series) -> bool:
    """Whether a fifth of the assets, with no last day given, are long overdue for a job."""
    last = cycles[~cycles.closed]
    overdue = last.days > 1.5 * cycles.days[cycles.closed].quantile(0.95)
    return bool((overdue & ~last.asset.map(dated)).sum() > max(len(last) / 5, 2))


def _falls(by_age: pd.DataFrame) -> bool:
    """Whether the youngest ages have more than their share of the failures up to some later age.

    No fitted shape can fall, so the fit would take such a log for certainty that there is no wear.
    """
    failures, years = by_age[["failures", "adjusted_years"]].to_numpy().cumsum(axis=0).T
    young, later = np.triu_indices(len(by_age), 1)
    p_value = bdtrc(failures[young] - 1, failures[later].astype(int), years[young] / years[later])
    return bool((p_value[young < AGE_BINS / 2] < FALLING).any())


def _falls_at_the_end(by_age: pd.DataFrame) -> bool:
    """Whether the oldest ages have fewer failures than the ages before them, as in a season."""
    failures, years = by_age[["failures", "adjusted_years"]].to_numpy()[::-1].cumsum(axis=0).T
    oldest, more = np.triu_indices(len(by_age), 1)
    p_value = bdtr(failures[oldest], failures[more].astype(int), years[oldest] / years[more])
    return bool((p_value[oldest < AGE_BINS / 2] < FALLING).any())


def _jumps_at_the_end(by_age: pd.DataFrame) -> bool:
    """Whether the rate is nearly flat, and then jumps in the oldest quarter of the ages."""
    if len(by_age) < AGE_BINS:
        return False
    failures, years = np.add.reduceat(
        by_age[["failures", "adjusted_years"]].to_numpy(), [0, 3, 6]
    ).T
    young, middle, old = failures / years
    p_value = bdtrc(failures[2] - 1, int(failures.sum()), years[2] / years.sum())
    # With the steepest shape that is fitted, the second rise is five times the first.
    return bool(p_value < 1e-6 and old - middle > 8 * (middle - young))


def _rises_between_years(episodes: pd.DataFrame, exposure: Exposure) -> bool:
    """Whether over half of the rise with age disappears when each year is compared with itself.

    The old ages then fall in the bad years, as when an interval is lengthened and the weather or
    the way of recording changes too. This is stratification by year (Mantel, 1963).
    """
    aged = exposure.where(~np.isnan(exposure.age))
    first, last = aged.start.min(), aged.end.max()
    years = [
        _trend(episodes, aged, start, start + DAYS_A_YEAR)
        for start in np.arange(first, last, DAYS_A_YEAR)
    ]
    score, information = _trend(episodes, aged, first, last)
    score_within, information_within = np.sum(years, axis=0)
    return bool(score > 0 and score_within * information < score * information_within / 2)


def _trend(
    episodes: pd.DataFrame, exposure: Exposure, first: float, last: float
) -> tuple[float, float]:
    """The score and the information of age in a period. Their ratio is the log rate's slope."""
    ages = episodes.age[episodes.start.between(first, last, "right")]
    if ages.empty:
        return 0, 0
    start, end = exposure.start.clip(first, last), exposure.end.clip(first, last)
    days = end - start
    middle_age = exposure.age + (start + end) / 2 - exposure.start
    mean = np.average(middle_age, weights=days)
    variance = np.average((middle_age - mean) ** 2 + days**2 / 12, weights=days)
    return (ages - mean).sum(), len(ages) * variance


def is_yearly(history: FleetHistory) -> bool:
    """Whether most assets are inspected every whole number of years, so that age follows season."""
    years = history.routine / DAYS_A_YEAR
    return bool(np.mean(np.abs(years - np.rint(years).clip(1)) < 0.1) > 0.5)


def frail_routine(history: FleetHistory) -> Frail:
    """The routine of the assets that fail more, at the young ages that nearly all of them reach.

    If it differs from that of the others, age is confounded with frailty: the old ages are seen on
    one kind of asset alone.
    """
    routine, exposure, failures = history.routine, history.exposure, history.failures
    if np.isnan(routine).all():
        return "alike"
    short, long = np.nanquantile(routine, [0.05, 0.95])
    young = exposure.where(exposure.age < short)
    young = young._replace(end=np.minimum(young.end, young.start + short - young.age))
    days = young.days(len(routine))
    counted = (failures.role == "episode") & failures.exposed & (failures.age < short)
    seen = np.bincount(failures.asset[counted], minlength=len(routine))
    known = ~np.isnan(routine) & (days > 0)
    if long < (1 + SLACK) * short or not known.any():
        return "alike"

    # A score test (Rao, 1948) of the rate on the routine, with each asset as one observation.
    length, days, seen = np.log(routine[known]), days[known], seen[known]
    scores = (length - np.average(length, weights=days)) * (seen - days * seen.sum() / days.sum())
    standard_error = np.sqrt((scores**2).sum())
    if scores.sum() < -_TO_DOUBT_A_BOUND * standard_error:
        return "shorter"
    return "longer" if scores.sum() > _TO_DOUBT_WEAR * standard_error else "alike"
