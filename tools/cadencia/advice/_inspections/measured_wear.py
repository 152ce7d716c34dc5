"""A group's costs and their uncertainty, from its measured wear and pooled rates and charges."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from cadencia._arrays import Array
from cadencia.advice._billing.caps import MAX_CHARGE
from cadencia.advice._empirical_bayes import (
    Gamma,
    overdispersion,
    pooled_charge,
    pooled_rates,
    wear_charge,
)
from cadencia.advice._inspections import hazard_shapes
from cadencia.advice._inspections.assumed_wear import DRAWS, gamma_draws
from cadencia.advice._inspections.cost_model import Places, WearCurve, WearModel, of_assets
from cadencia.advice._inspections.evidence import Evidence, Fit
from cadencia.advice._preparation.groups import GroupRecord
from cadencia.advice._preparation.history import FleetHistory


class MeasuredWear:
    """One group's model, and draws of it.

    `earned` marks the assets whose interval the evidence may shorten. `elsewhere` is the whole
    log's mean charge of a failure (True) and of a planned outage (False), over the base payment.
    """

    def __init__(
        self,
        record: GroupRecord,
        evidence: Evidence,
        fit: Fit,
        earned: Array,
        elsewhere: dict[bool, float],
    ) -> None:
        _, assets, outages, history = record
        self._fit, self._payments = fit, assets.base_payment.to_numpy()
        days, today = assets.days.to_numpy(), assets.current_days.to_numpy()
        self._oldest = float(np.nan_to_num(evidence.oldest_days, nan=np.median(today)))
        posterior, roles = fit.posterior, history.failures.role
        weights = fit.open_share * posterior.shape_weights()
        random_share = 1 - evidence.wear_share

        # The log's rate is taken for today's, unless the wear at today's interval was measured.
        self._today = np.tile(posterior.scale, (len(assets), 1))
        if evidence.verdict == "wear":
            days = days * (random_share + fit.worn @ weights)
            at_today = hazard_shapes.counts(today / self._oldest) * (self._oldest / today)[:, None]
            self._today = np.where(earned[:, None], at_today, fit.worn)
        episodes = _own_episodes(history, days, fit)
        early = episodes.start < episodes.asset.map(assets["first"] + assets["last"]) / 2
        own, first_half = (
            np.bincount(episodes.asset, episodes.own * part, len(assets)) for part in (1, early)
        )
        dispersion, caused = overdispersion(first_half, own), (1 - episodes.own).sum()
        self._rate = pooled_rates(own / dispersion, days / dispersion)
        self._repeats = (roles == "repeat").sum() / max(own.sum(), 1)
        self._blackouts = (roles == "blackout").sum() / assets.days.sum()
        self._caused = Gamma(np.array(caused / max(len(history.jobs), 1)), np.array(caused or 1))

        planned = outages[~outages.failure]
        counts = np.bincount(planned.asset, minlength=len(assets))
        self._planned_rate = pooled_rates(counts, assets.days.to_numpy())
        self._failure = pooled_charge(outages.share[outages.failure], elsewhere[True])
        self._planned = pooled_charge(planned.share, elsewhere[False])
        self._wear = _wear_charge(history, evidence, fit, float(self._failure.mean))
        planned_per_day = self._planned_rate.mean * assets.planned_scale.to_numpy()
        worn = self._rate.mean * (self._today @ weights)
        rate = self._rate.mean * (random_share + self._repeats) + worn + self._blackouts
        # Where no draw has wear, any shape will do for asking what if there were some.
        curve = WearCurve(weights + 1e-300, self._oldest)
        self.model = WearModel(
            failures_per_day=rate,
            failure_charge=self._failure.mean * self._payments,
            planned_charge_per_day=planned_per_day * self._planned.mean * self._payments,
            current_days=today,
            inspection_cost=assets.inspection_cost.to_numpy(),
            preventable_share=worn / rate,
            failures_per_inspection=self._caused.mean,
            measured=None if evidence.verdict == "unknown" else curve,
            wear_severity=self._wear.mean / (self._failure.mean or 1),
            extra_job_charge=assets.extra_job_charge.to_numpy(),
        )

    def draws(self, rows: Places, seed: int) -> WearModel:
        """Plausible models, shaped (draws, assets). Only the rates differ from asset to asset."""
        posterior, random = self._fit.posterior, np.random.default_rng([seed, 1])
        share, shape = posterior.evenly(DRAWS)
        if self._fit.open_causes[1]:
            share = share * random.beta(*self._fit.open_causes, (DRAWS, 1))
        failure, planned, caused, wear = (
            random.standard_gamma(part.shape.round(6), (DRAWS, 1)) / part.shape
            for part in (self._failure, self._planned, self._caused, self._wear)
        )
        spreads = np.column_stack([self._rate.shape[rows], self._planned_rate.shape[rows]])
        own, jobs = gamma_draws(spreads, seed) / spreads.T[:, None]

        model, episodes = of_assets(self.model, rows), self._rate.mean[rows] * own
        worn = episodes * share * (self._today[rows] / posterior.scale).T[shape]
        rate = episodes * (1 - share + self._repeats) + worn + self._blackouts
        return replace(
            model,
            failures_per_day=rate,
            preventable_share=worn / rate.clip(1e-300),
            failure_charge=np.minimum(self._failure.mean / failure, MAX_CHARGE)
            * self._payments[rows],
            planned_charge_per_day=model.planned_charge_per_day * jobs / planned,
            failures_per_inspection=self._caused.mean * caused,
            measured=WearCurve(np.eye(hazard_shapes.COUNT)[shape, None], self._oldest),
            wear_severity=model.wear_severity * wear * failure,
        )


def _wear_charge(history: FleetHistory, evidence: Evidence, fit: Fit, usual: float) -> Gamma:
    """What a failure from wear costs: by the causes, and where wear shows, by the ages too."""
    if evidence.verdict != "wear":
        return pooled_charge(history.failures.share[history.failures.cause != "chance"], usual)
    posterior, episodes = fit.posterior, fit.counted
    worn = hazard_shapes.rates(episodes.age / evidence.oldest_days) @ posterior.shape_weights()
    from_wear = worn / (worn + 1 - posterior.mean_share)
    return wear_charge(episodes.share, from_wear, usual)


def _own_episodes(history: FleetHistory, days: Array, fit: Fit) -> pd.DataFrame:
    """The episodes, each with the share that is the asset's `own` and not a job's doing.

    Some failures would come near a job anyway. Only a clear excess over those is attributed to the
    jobs. It is tested in the days before a job, in its first day, and in the days after it.
    """
    jobs, episodes = history.jobs, history.failures[history.failures.role == "episode"]
    later = episodes.asset[~(episodes.age <= history.settling_days)]
    usual = pooled_rates(np.bincount(later, minlength=len(days)), days).mean[jobs.asset]
    own = pd.Series(1.0, episodes.index)
    margin = history.settling_days
    for near, weighted_days in [
        (episodes.before_job, fit.before_job * margin),
        ((episodes.age <= 1) & ~episodes.before_job, fit.after_job * (jobs.end - jobs.start + 1)),
        (episodes.age.between(1, margin, "right"), fit.after_job * (margin - 1)),
    ]:
        expected = np.sum(usual * weighted_days)
        if near.sum() > expected and pdtrc(near.sum() - 1, expected) < 0.01:
            own[near] = expected / near.sum()
    return episodes.assign(own=own)
