"""A group's costs from its measured wear and its pooled rates and charges, with their doubt."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from cadencia._arrays import Array
from cadencia.advice._inspections import shapes as _shapes
from cadencia.advice._inspections.assumed_wear import DRAWS, gamma_draws
from cadencia.advice._inspections.evidence import Evidence, Fit
from cadencia.advice._inspections.history import History
from cadencia.advice._inspections.pooling import Gamma, pooled_charge, pooled_rates, unsteadiness
from cadencia.advice._inspections.wear import (
    MONTH_DAYS,
    Places,
    WearCurve,
    WearModel,
    select,
    unseen_days,
)
from cadencia.penalty import YEAR_CAP

DEAREST = 12 * YEAR_CAP  # base payments: the most that the caps let one outage cost
# Where no wear shows, it may yet begin at ages that the log has not seen. We give that an even
# chance, and let the rate then grow so as to double, on average, by twice the oldest age.
UNSEEN_WEAR = 0.5


@dataclass(frozen=True, eq=False)
class Draws:
    """Plausible costs, shaped (draws, assets), in the terms of :class:`WearModel`."""

    model: WearModel  # whose measured curve is replaced by each draw's shape
    shape: Places
    unseen_growth: Array
    oldest_days: float

    def monthly_cost(self, days: Array) -> Array:
        model = self.model
        worn = self._each(days) / self._each(model.current_days) * model.current_days
        failures = model.preventable_share * (worn - days) + days
        failures += self.unseen_growth * unseen_days(days, self._oldest)
        charges = failures * model.failures_per_day * model.failure_charge
        return MONTH_DAYS * (model.cost_per_inspection + charges) / days

    def best_days(self, low: Array, high: Array) -> Array:
        """Where T·N'(T) − N(T) reaches cp/cf, with N the failures in an interval T.

        No failure rate here falls with age, so that is one point, and halving a grid finds it.
        """
        model, grid = self.model, np.geomspace(low.min(), high.max(), 512)
        ages = grid / self.oldest_days
        gains = (ages[:, None] * _shapes.rates(ages) - _shapes.counts(ages)).T
        scale = model.preventable_share * model.current_days / self._each(model.current_days)
        with np.errstate(divide="ignore", invalid="ignore"):
            goal = model.cost_per_inspection / (model.failures_per_day * model.failure_charge)
        place = np.zeros(np.shape(goal), dtype=int)
        for stride in 2 ** np.arange(8, -1, -1):
            trial = place + stride
            unseen = (grid[trial] ** 2 / self._oldest - self._oldest).clip(0) / 2
            gain = scale * gains[self.shape[:, None], trial] + self.unseen_growth * unseen
            place = np.where(gain > goal, place, trial)
        return grid[place].clip(low, high)

    @property
    def _oldest(self) -> Array:
        return np.maximum(self.oldest_days, self.model.current_days)

    def _each(self, days: Array | float) -> Array:
        return _shapes.counts(np.divide(days, self.oldest_days)).T[self.shape]


class Measured:
    """One group's model, and draws of it.

    `assets` has each one's inputs and its window's `days`; `outages` has each outage's `share` of
    the base payment, and `elsewhere` the mean share of a failure (True) or planned outage (False).
    """

    def __init__(
        self,
        assets: pd.DataFrame,
        outages: pd.DataFrame,
        history: History,
        evidence: Evidence,
        fit: Fit,
        elsewhere: dict[bool, float],
    ) -> None:
        self._fit, self._payments = fit, assets.base_payment.to_numpy()
        days, today = assets.days.to_numpy(), assets.current_days.to_numpy()
        self._oldest = float(np.nan_to_num(evidence.oldest_days, nan=np.median(today)))
        posterior, roles = fit.posterior, history.failures.role
        weights = fit.open_share * posterior.shape_weights()
        chance = 1 - evidence.wear_share

        # Without evidence of wear, the log's rate is taken for today's, whatever ages it had.
        self._today = np.tile(posterior.scale, (len(assets), 1))
        if evidence.verdict == "wear":
            days = days * (chance + fit.worn @ weights)
            self._today = _shapes.counts(today / self._oldest) * (self._oldest / today)[:, None]
        episodes = _own_episodes(history, days, _young(evidence, fit) * fit.job_season)
        early = episodes.start < episodes.asset.map(assets["first"] + assets["last"]) / 2
        own, first_half = (
            np.bincount(episodes.asset, episodes.own * part, len(assets)) for part in (1, early)
        )
        doubt, caused = unsteadiness(first_half, own), (1 - episodes.own).sum()
        self._rate = pooled_rates(own / doubt, days / doubt)
        self._repeats = (roles == "repeat").sum() / max(own.sum(), 1)
        self._blackouts = (roles == "blackout").sum() / assets.days.sum()
        self._caused = Gamma(np.array(caused / max(len(history.jobs), 1)), np.array(caused or 1))

        planned = outages[~outages.failure]
        counts = np.bincount(planned.asset, minlength=len(assets))
        self._planned_rate = pooled_rates(counts, assets.days.to_numpy())
        self._failure = pooled_charge(outages.share[outages.failure], elsewhere[True])
        self._planned = pooled_charge(planned.share, elsewhere[False])
        worn = self._rate.mean * (self._today @ weights)
        rate = self._rate.mean * (chance + self._repeats) + worn + self._blackouts
        unseen = UNSEEN_WEAR * (1 - evidence.probability_of_wear)
        # Where no draw has wear, any shape will do for asking what if there were some.
        curve = WearCurve(weights + 1e-300, self._oldest, unseen)
        self.model = WearModel(
            failures_per_day=rate,
            failure_charge=self._failure.mean * self._payments,
            planned_charge_per_day=self._planned_rate.mean * self._planned.mean * self._payments,
            current_days=today,
            inspection_cost=assets.inspection_cost.to_numpy(),
            preventable_share=worn / rate,
            failures_per_inspection=self._caused.mean,
            measured=None if evidence.verdict == "unknown" else curve,
        )

    def draws(self, rows: Places, seed: int) -> Draws:
        """The wear and the charges are drawn for the group, and the rates for each asset."""
        posterior, random = self._fit.posterior, np.random.default_rng([seed, 1])
        evenly = (random.permutation(DRAWS) + 0.5) / DRAWS
        picked = np.searchsorted(posterior.weight.cumsum(), evenly)
        share, shape = posterior.share[picked, None], posterior.shape[picked]
        if self._fit.open_causes[1]:
            share = share * random.beta(*self._fit.open_causes, (DRAWS, 1))
        begins = (share == 0) & (random.random((DRAWS, 1)) < UNSEEN_WEAR)
        unseen = begins * random.exponential(size=(DRAWS, 1))
        failure, planned, caused = (
            random.standard_gamma(part.shape.round(6), (DRAWS, 1)) / part.shape
            for part in (self._failure, self._planned, self._caused)
        )
        shapes = np.column_stack([self._rate.shape[rows], self._planned_rate.shape[rows]])
        own, jobs = gamma_draws(shapes, seed) / shapes.T[:, None]

        model, episodes = select(self.model, rows), self._rate.mean[rows] * own
        worn = episodes * share * (self._today[rows] / posterior.scale).T[shape]
        rate = episodes * (1 - share + self._repeats) + worn + self._blackouts
        drawn = replace(
            model,
            failures_per_day=rate,
            preventable_share=worn / rate.clip(1e-300),
            failure_charge=np.minimum(self._failure.mean / failure, DEAREST) * self._payments[rows],
            planned_charge_per_day=model.planned_charge_per_day * jobs / planned,
            failures_per_inspection=self._caused.mean * caused,
        )
        return Draws(drawn, shape, unseen, self._oldest)


def _young(evidence: Evidence, fit: Fit) -> float:
    """The rate of the youngest assets over the mean rate, at the most that the fit allows."""
    if evidence.curve.empty:
        return 1
    young = evidence.curve.high.iloc[1] / evidence.curve.rate.mean()
    return 1 + fit.open_share * (young - 1)


def _own_episodes(history: History, days: Array, after_job: Array) -> pd.DataFrame:
    """The episodes, each with the share that is the asset's `own` and not a job's doing.

    Some failures follow a job by chance. Only a clear excess over those is put down to the jobs,
    in the first day and in the rest of the settling time. `after_job` scales the usual rate.
    """
    jobs, episodes = history.jobs, history.failures[history.failures.role == "episode"]
    later = episodes.asset[~(episodes.age <= history.settling_days)]
    usual = pooled_rates(np.bincount(later, minlength=len(days)), days).mean[jobs.asset] * after_job
    own = pd.Series(1.0, episodes.index)
    for early, length in [
        (episodes.age <= 1, jobs.end - jobs.start + 1),
        (episodes.age.between(1, history.settling_days, "right"), history.settling_days - 1),
    ]:
        expected = np.sum(usual * length)
        if early.sum() > expected and pdtrc(early.sum() - 1, expected) < 0.01:
            own[early] = expected / early.sum()
    return episodes.assign(own=own)
