"""Whether a group's failures rise with the time since an inspection, and how surely."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import betaincinv, gammaincinv

from cadencia._arrays import Array
from cadencia._sentences import say, say_count
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections import shapes as _shapes
from cadencia.advice._inspections.history import History
from cadencia.advice._inspections.posterior import (
    STEP_DAYS,
    Likelihood,
    Posterior,
    by_step,
    prior,
    worn_days,
)

LIKELY = 0.75  # three to one on wear: with less, no interval is shortened
UNLIKELY = 0.1  # nine to one against wear speaks for chance
LITTLE = 0.25  # and so does ruling out this share of it
_BINS = 8


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a log says of wear in one group of assets. An age is the time since a renewal."""

    group: str
    #: ``"wear"``, ``"chance"``, or ``"unknown"`` if the log cannot tell.
    verdict: str
    probability_of_wear: float
    #: The expected share of the episodes of failure that come from wear, at the ages seen.
    wear_share: float
    #: A 90% range for that share, if there is wear at all.
    share_range: tuple[float, float]
    #: The age that one interval in twenty reaches. It is missing if the log has no renewals.
    oldest_days: float
    #: Failures a year by age: ``from_days``, ``to_days``, ``failures``, ``asset_years``, their
    #: ratio ``counted``, and the ``rate`` allowing for season and asset, from ``low`` to ``high``.
    by_age: pd.DataFrame = field(repr=False)
    #: The fitted ``rate`` at each age in ``days``, from ``low`` to ``high``. Ranges are of 90%.
    curve: pd.DataFrame = field(repr=False)
    #: The finding in sentences, the headline first.
    sentences: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Fit:
    """The posterior behind the evidence."""

    posterior: Posterior
    #: The beta distribution of the share of episodes that no known cause puts down to chance.
    open_causes: tuple[float, float]
    #: Each asset's mean of each shape, over the ages at which it was seen.
    worn: Array
    #: The season just after each job.
    job_season: Array

    @property
    def open_share(self) -> float:
        return self.open_causes[0] / sum(self.open_causes)


def weigh(history: History, dated: pd.Series, group: str) -> tuple[Evidence, Fit]:
    """The evidence of one group. `dated` says of each asset if the register gives its last day."""
    assets, vanished = len(dated), False
    episodes = history.failures[history.failures.role == "episode"]
    by_chance = episodes.cause == "chance"
    causes = (len(episodes) - by_chance.sum() + 0.5, by_chance.sum() + 0.5 * by_chance.any())
    aged = history.exposure.dropna(subset="age")
    counted = episodes[episodes.exposed & episodes.age.notna() & ~by_chance]
    oldest = history.cycles.days.quantile(0.95) if len(aged) else np.nan
    by_age = pd.DataFrame(columns=["from_days", "to_days", "failures", "asset_years", "counted"])
    by_age = by_age.assign(rate=[], low=[], high=[])
    curve = pd.DataFrame(columns=["days", "rate", "low", "high"])

    posterior = prior(_shapes.counts(1))
    worn, job_season = np.tile(posterior.scale, (assets, 1)), np.ones(len(history.jobs))
    if len(counted):
        oldest = max(oldest, 2 * history.settling_days)
        likelihood = Likelihood(counted, aged, _others(history, assets), oldest)
        posterior = likelihood.posterior()
        assert posterior.season is not None
        days, all_days = likelihood.days.sum(axis=1), _days(history.exposure, assets)
        worn = likelihood.worn + (all_days - days)[:, None]
        all_days += history.settling_days * np.bincount(history.jobs.asset, minlength=assets)
        worn = np.where(all_days[:, None] > 0, worn / all_days.clip(1e-9)[:, None], 1)
        worn *= posterior.scale
        step = ((history.jobs.end - likelihood.origin) // STEP_DAYS).clip(0, likelihood.steps - 1)
        job_season = posterior.season[step.to_numpy(int)]
        by_age = _by_age(counted, aged, likelihood, posterior, oldest, history.settling_days)
        curve = _curve(likelihood, posterior, oldest)
        if posterior.probability_of_wear < LIKELY and (vanished := _vanished(history, dated)):
            posterior, curve = prior(posterior.scale), curve[:0]

    fit = Fit(posterior, causes, worn, job_season)
    wearing = posterior.share > 0
    weights = posterior.weight[wearing] + 1e-300
    shares = _quantiles(posterior.share[wearing], weights)
    if by_chance.any():
        shares *= betaincinv(*causes, [0.05, 0.95])
    probability = min(posterior.probability_of_wear, 1)
    absent = probability <= UNLIKELY or shares[1] < LITTLE
    verdict = "wear" if probability >= LIKELY else "chance" if absent else "unknown"
    share = float(posterior.weight @ posterior.share * fit.open_share)
    facts = {"probability": probability, "low": shares[0], "high": max(shares[1], 0.01)}
    sentences = _finding(verdict, len(counted), by_age.asset_years.sum(), len(aged) > 0, facts)
    if vanished:
        sentences[1:] = [
            say(
                "Many assets stop appearing long before the log ends. If they were retired, they "
                "pass for old assets that never fail. Give each one's last day in the until column "
                "of --assets."
            )
        ]
    sentences += _set_aside(history.failures, history.settling_days)
    found = group, verdict, probability, share, tuple(shares.tolist()), float(oldest), by_age, curve
    return Evidence(*found, tuple(sentences)), fit


def _vanished(history: History, dated: pd.Series) -> bool:
    """Whether a fifth of the assets, with no last day given, are long overdue for a job."""
    cycles = history.cycles
    last = cycles[~cycles.closed]
    overdue = last.days > 1.5 * cycles.days[cycles.closed].quantile(0.95)
    return bool((overdue & ~last.asset.map(dated)).sum() > max(len(last) / 5, 2))


def _days(exposure: pd.DataFrame, assets: int) -> Array:
    return np.bincount(exposure.asset, exposure.end - exposure.start, assets).astype(float)


def _others(history: History, assets: int) -> pd.DataFrame:
    """Episodes that say nothing of wear, but do say which assets fail often.

    Each sort keeps its own level: assets that wait long for a first job may be unlike the rest.
    """
    failures, exposure = history.failures, history.exposure
    episodes = failures[(failures.role == "episode") & failures.exposed]
    by_chance = episodes.cause == "chance"
    others = pd.DataFrame(0.0, range(assets), ["seen", "expected"])
    for chosen, when in [
        (by_chance, exposure),
        (~by_chance & episodes.age.isna(), exposure[exposure.age.isna()]),
    ]:
        if chosen.any():
            days = _days(when, assets)
            others["seen"] += np.bincount(episodes.asset[chosen], minlength=assets)
            others["expected"] += chosen.sum() * days / days.sum()
    return others


def _quantiles(values: Array, weights: Array) -> Array:
    return np.quantile(values, [0.05, 0.95], axis=0, weights=weights, method="inverted_cdf")


def _relative(posterior: Posterior, ages: Array) -> Array:
    """The posterior mean of 1 − s + s·w."""
    return 1 - posterior.weight @ posterior.share + _shapes.rates(ages) @ posterior.shape_weights()


def _by_age(
    episodes: pd.DataFrame,
    exposure: pd.DataFrame,
    likelihood: Likelihood,
    posterior: Posterior,
    oldest: float,
    youngest: float,
) -> pd.DataFrame:
    assert posterior.level is not None and posterior.season is not None
    edges = np.linspace(0, oldest, _BINS + 1)
    renewed, chance = exposure.start - exposure.age, 1 - posterior.weight @ posterior.share
    assets, rows = len(posterior.level), []
    for young, old in zip(edges.clip(youngest), edges[1:], strict=False):
        start, end = (
            np.maximum(exposure.start, renewed + young),
            exposure.end.clip(0, renewed + old),
        )
        inside = exposure.assign(start=start, end=end, age=start - renewed)[start < end]
        if inside.empty:
            continue
        days = by_step(inside, assets, likelihood.origin, likelihood.steps)
        worn = worn_days(inside, assets, oldest) @ posterior.shape_weights()
        expected = posterior.level @ (chance * days @ posterior.season + worn)
        # The fitted rate of an average asset in an average season, times seen over expected.
        each = YEAR_DAYS * likelihood.mean_rate * (chance + worn.sum() / days.sum()) / expected
        count, years = episodes.age.between(young, old, "right").sum(), days.sum() / YEAR_DAYS
        low, high = (gammaincinv(count, 0.05) if count else 0), gammaincinv(count + 1, 0.95)
        rows.append([young, old, count, years, count / years, *(each * np.r_[count, low, high])])
    columns = ["from_days", "to_days", "failures", "asset_years", "counted", "rate", "low", "high"]
    return pd.DataFrame(rows, columns=columns)


def _curve(likelihood: Likelihood, posterior: Posterior, oldest: float) -> pd.DataFrame:
    days = np.linspace(0, oldest, 49)
    shapes = (_shapes.rates(days / oldest) / posterior.scale).T
    share = posterior.share[:, None]
    count = likelihood.count.sum()  # the mean rate is in doubt too
    level = np.random.default_rng(0).gamma(count, 1 / count, share.shape)
    low, high = _quantiles(level * (1 - share + share * shapes[posterior.shape]), posterior.weight)
    rates = {"rate": _relative(posterior, days / oldest), "low": low, "high": high}
    return (YEAR_DAYS * likelihood.mean_rate * pd.DataFrame(rates, days)).reset_index(names="days")


def _finding(verdict: str, count: int, years: float, dated: bool, facts: dict) -> list[str]:
    if verdict == "wear":
        sentences = [
            say("Failures rise with the time since an inspection."),
            say("Wear causes {low:.0%} to {high:.0%} of them.", **facts),
        ]
    elif verdict == "chance":
        sentences = [
            say("The log shows no wear."),
            say(
                "If there is any, it causes at most {high:.0%} of the failures (95% sure).", **facts
            ),
        ]
    else:
        sentences = [say("The log shows neither wear nor its absence.")]
    if count:
        sentences.append(
            say_count(
                count,
                "That rests on {n:,} failure in {years:,.1f} asset-years of known age.",
                "That rests on {n:,} failures in {years:,.1f} asset-years of known age.",
                years=years,
            )
        )
        sentences.append(
            say("The probability of wear is over 99%.")
            if facts["probability"] > 0.99
            else say("The probability of wear is under 1%.")
            if facts["probability"] < 0.01
            else say("The probability of wear, from even odds, is {probability:.0%}.", **facts)
        )
    if not dated:
        sentences.append(
            say(
                "It has no inspections. Record the date of each, and the cause of each failure. If "
                "other work renews these assets, give --renewed-by KIND."
            )
        )
    elif verdict == "unknown":
        sentences.append(
            say(
                "To tell, it needs more failures of known age, often a hundred or more. Pool like "
                "assets in one log, record each failure's cause, and inspect in different months."
            )
        )
    return sentences


def _set_aside(failures: pd.DataFrame, settling_days: float) -> list[str]:
    episode = failures.role == "episode"
    early = episode & (failures.age <= settling_days)
    parts = [
        (failures.role == "blackout", say("on days when much of the fleet failed")),
        (failures.role == "repeat", say("within a day of another")),
        (early, say("during or just after maintenance")),
        (episode & ~early & (failures.cause == "chance"), say("from causes such as lightning")),
    ]
    found = [say("{n:,} {how}", n=which.sum(), how=how) for which, how in parts if which.any()]
    return [say("Failures not taken for wear: {list}.", list="; ".join(found))] * bool(found)
