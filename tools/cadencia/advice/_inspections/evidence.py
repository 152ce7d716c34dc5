"""Whether a group's failures rise with the time since an inspection, and how surely."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import betaincinv, gammaincinv

from cadencia._arrays import Array
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._inspections import hazard_shapes
from cadencia.advice._inspections.diagnostics import (
    AGE_BINS,
    LIKELY,
    Obstacle,
    find_obstacle,
    frail_routine,
)
from cadencia.advice._inspections.posterior import (
    STEP_DAYS,
    TIE,
    Likelihood,
    Posterior,
    by_step,
    prior,
    worn_days,
)
from cadencia.advice._preparation.history import Exposure, FleetHistory

UNLIKELY = 0.1  # a probability of wear this low gives the verdict of no wear
LITTLE = 0.25  # so does an upper limit this low on its share of the failures and their charges
_RANGE = [0.05, 0.95]
_RATES = ["rate", "low", "high"]
_BY_AGE = ["from_days", "to_days", "failures", "asset_years", "counted", *_RATES, "adjusted_years"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a log shows about wear in one group of assets.

    An asset's age is the time since its last inspection. Wear is a failure rate that rises with
    age. Failures within a day of each other count as one. docs/advice-method.md has the method.

    Attributes
    ----------
    group
        The name of the group.
    verdict
        ``"wear"``, ``"chance"`` for no wear, or ``"unknown"`` if the evidence is not enough.
    probability_of_wear
        The posterior probability of wear. It is the prior, 0.5, if the fit was set aside.
    wear_share
        The expected share of the failures that come from wear, at the ages observed.
    share_range
        A 90% range for that share, given that there is wear. Its upper end is not limited by the
        ages if the jobs follow no routine, or are more frequent on the assets that fail more.
    oldest_days
        The age, in days, that one interval in twenty reaches. It is NaN with no inspections.
    by_age
        A row for each band of age, ``from_days`` to ``to_days``. ``counted`` is its ``failures``
        divided by its ``asset_years``. ``rate`` is the failures a year, adjusted for season and
        asset, with a 90% range from ``low`` to ``high``.
    curve
        The fitted ``rate``, in failures a year, at each age in ``days``, with a 90% range from
        ``low`` to ``high``.
    sentences
        The finding in words, with the headline first.
    """

    group: str
    verdict: str
    probability_of_wear: float
    wear_share: float
    share_range: tuple[float, float]
    oldest_days: float
    by_age: pd.DataFrame = field(repr=False)
    curve: pd.DataFrame = field(repr=False)
    sentences: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Fit:
    """The posterior behind the evidence."""

    posterior: Posterior
    #: The beta distribution of the share of episodes that no known cause puts down to chance.
    open_causes: tuple[float, float]
    #: Each asset's mean of each shape, over the ages at which it was seen.
    worn: Array
    #: The rate to expect just after each job, over the mean rate, at the most that the fit allows.
    after_job: Array
    #: The same, just before each job.
    before_job: Array
    #: The episodes whose ages were weighed.
    counted: pd.DataFrame
    obstacle: Obstacle | None
    #: Whether the log may hide wear, so that its share has no upper limit.
    open_top: bool

    @property
    def open_share(self) -> float:
        return self.open_causes[0] / sum(self.open_causes)


def estimate_wear(history: FleetHistory, dated: pd.Series, group: str) -> tuple[Evidence, Fit]:
    """One group's evidence, with no sentences yet. `dated` marks the assets with a last day."""
    episodes = history.failures[history.failures.role == "episode"]
    by_chance = episodes.cause == "chance"
    causes = (len(episodes) - by_chance.sum() + 0.5, by_chance.sum() + 0.5 * by_chance.any())
    aged = history.exposure.where(~np.isnan(history.exposure.age))
    counted = episodes[episodes.exposed & episodes.age.notna() & ~by_chance]
    oldest = history.cycles.known_days.quantile(0.95) if len(aged.age) else np.nan
    by_age, curve = pd.DataFrame(columns=_BY_AGE), pd.DataFrame(columns=["days", *_RATES])

    posterior = prior(hazard_shapes.counts(1))
    worn, near_job = np.tile(posterior.scale, (len(dated), 1)), np.ones((2, len(history.jobs)))
    if len(counted):
        oldest = max(oldest, 2 * history.settling_days)
        likelihood = Likelihood(counted, aged, _others(history, len(dated)), oldest)
        posterior = likelihood.posterior()
        assert posterior.season is not None
        worn = _mean_shapes(history, likelihood, oldest)
        by_age = _by_age(counted, aged, likelihood, posterior, oldest, history.settling_days)
        curve = _curve(likelihood, posterior, oldest)
        step = ((history.jobs.end - likelihood.origin) // STEP_DAYS).clip(0, likelihood.steps - 1)
        excess = curve.high.to_numpy()[[1, -1]] / curve.rate.mean() - 1  # youngest and oldest
        near_job = np.outer(
            1 + causes[0] / sum(causes) * excess, posterior.season[step.astype(int)]
        )
    frail = frail_routine(history)
    open_top = history.irregular or frail == "shorter"  # either may hide wear
    if obstacle := find_obstacle(history, dated, counted, by_age, posterior, frail):
        posterior, curve = prior(posterior.scale), curve[:0]

    fit = Fit(posterior, causes, worn, near_job[0], near_job[1], counted, obstacle, open_top)
    wearing = posterior.share > 0
    weights = posterior.weight[wearing] + 1e-300
    levels = np.subtract(_RANGE, TIE)
    shares = np.quantile(posterior.share[wearing], levels, weights=weights, method="inverted_cdf")
    if open_top:
        shares[1] = 1
    of_charges = shares[1] * episodes.share[~by_chance].sum() / (episodes.share.sum() or 1)
    if by_chance.any():
        shares *= betaincinv(*causes, _RANGE)
    probability = min(posterior.probability_of_wear, 1)
    absent = not obstacle and (probability <= UNLIKELY or max(shares[1], of_charges) < LITTLE)
    evidence = Evidence(
        group=group,
        verdict="wear" if probability >= LIKELY else "chance" if absent else "unknown",
        probability_of_wear=probability,
        wear_share=float(posterior.mean_share * fit.open_share),
        share_range=(float(shares[0]), float(shares[1])),
        oldest_days=float(oldest),
        by_age=by_age.drop(columns="adjusted_years"),
        curve=curve,
        sentences=(),
    )
    return evidence, fit


def _mean_shapes(history: FleetHistory, likelihood: Likelihood, oldest: float) -> Array:
    """Each asset's mean of each shape. Time of unknown age counts as the group's average."""
    assets = len(likelihood.days)
    exposed = history.exposure.days(assets)
    worn = likelihood.worn + (exposed - likelihood.days.sum(axis=1))[:, None]
    # The days just before and after each job were left out of the exposure.
    ended, margin = history.cycles[history.cycles.closed], history.settling_days
    np.add.at(
        worn,
        ended.asset,
        margin * hazard_shapes.rates(ended.known_days / oldest) / likelihood.scale,
    )
    margins = np.bincount(np.append(history.jobs.asset, ended.asset), minlength=assets)
    watched = exposed + margin * margins
    return np.where(watched[:, None] > 0, worn / watched.clip(1e-9)[:, None], 1) * likelihood.scale


def _others(history: FleetHistory, assets: int) -> pd.DataFrame:
    """Episodes that say nothing of wear, but do say which assets fail often.

    Each sort keeps its own level: assets that wait long for a first job may be unlike the rest.
    """
    failures, exposure = history.failures, history.exposure
    asset, counts = failures.asset.to_numpy(), (failures.role == "episode") & failures.exposed
    by_chance = failures.cause == "chance"
    seen, expected = np.zeros((2, assets))
    for chosen, when in [
        (counts & by_chance, exposure),
        (counts & ~by_chance & failures.age.isna(), exposure.where(np.isnan(exposure.age))),
    ]:
        if chosen.any():
            days = when.days(assets)
            seen += np.bincount(asset[chosen], minlength=assets)
            expected += chosen.sum() * days / days.sum()
    return pd.DataFrame({"seen": seen, "expected": expected})


def _by_age(
    episodes: pd.DataFrame,
    exposure: Exposure,
    likelihood: Likelihood,
    posterior: Posterior,
    oldest: float,
    youngest: float,
) -> pd.DataFrame:
    assert posterior.level is not None and posterior.season is not None
    edges = np.linspace(0, oldest, AGE_BINS + 1)
    renewed, chance = exposure.start - exposure.age, 1 - posterior.mean_share
    assets, ages, rows = len(posterior.level), episodes.age.to_numpy(), []
    for young, old in zip(edges.clip(youngest), edges[1:], strict=False):
        start = np.maximum(exposure.start, renewed + young)
        end = np.minimum(exposure.end, renewed + old)
        if not (start < end).any():
            continue
        inside = Exposure(exposure.asset, start, end, start - renewed).where(start < end)
        days = by_step(inside, assets, likelihood.origin, likelihood.steps)
        worn = worn_days(inside, assets, oldest) @ posterior.shape_weights()
        expected = posterior.level @ (chance * days @ posterior.season + worn)
        # The fitted rate of an average asset in an average season, times seen over expected.
        each = DAYS_A_YEAR * likelihood.mean_rate * (chance + worn.sum() / days.sum()) / expected
        count, years = ((young < ages) & (ages <= old)).sum(), days.sum() / DAYS_A_YEAR
        low, high = (gammaincinv(count, 0.05) if count else 0), gammaincinv(count + 1, 0.95)
        rates = each * np.array([count, low, high])
        rows.append([young, old, count, years, count / years, *rates, 1 / each])
    return pd.DataFrame(rows, columns=_BY_AGE)


def _curve(likelihood: Likelihood, posterior: Posterior, oldest: float) -> pd.DataFrame:
    days = np.linspace(0, oldest, 49)
    worn = (hazard_shapes.rates(days / oldest) / posterior.scale).T
    share, shape = posterior.evenly(2000)
    count = likelihood.count.sum()  # the mean rate is in doubt too
    level = np.random.default_rng(0).gamma(count, 1 / count, share.shape)
    low, high = np.quantile(level * (1 - share + share * worn[shape]), _RANGE, axis=0)
    rate = 1 - posterior.mean_share + hazard_shapes.rates(days / oldest) @ posterior.shape_weights()
    rates = DAYS_A_YEAR * likelihood.mean_rate * np.array([rate, low, high])
    return pd.DataFrame(np.column_stack([days, *rates]), columns=["days", *_RATES])
