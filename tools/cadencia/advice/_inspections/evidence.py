"""Whether a group's failures rise with the time since an inspection, and how surely."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc, betaincinv, gammaincinv

from cadencia._arrays import Array
from cadencia._sentences import say, say_count
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections import shapes
from cadencia.advice._inspections.confounding import Frail, frail_routine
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

LIKELY = 0.75  # three to one on wear: with less, no interval is shortened
UNLIKELY = 0.1  # nine to one against wear speaks for chance
LITTLE = 0.25  # and so does ruling out this share of it, in the failures and in their charges
FALLING = 0.005  # a fall of the rate with age is real if chance would make it this seldom
_BINS = 8
_RANGE = [0.05, 0.95]
_RATES = ["rate", "low", "high"]
_BY_AGE = ["from_days", "to_days", "failures", "asset_years", "counted", *_RATES, "adjusted_years"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a log says of wear in one group of assets. An age is the time since a renewal."""

    group: str
    #: ``"wear"``, ``"chance"``, or ``"unknown"`` if the log cannot tell.
    verdict: str
    probability_of_wear: float
    #: The expected share of the episodes of failure that come from wear, at the ages seen.
    wear_share: float
    #: A 90% range for that share, if there is wear at all. It is the prior's where the ages
    #: cannot be trusted, as when the rate falls. Its top is open where jobs follow no routine,
    #: or come more often to the assets that fail more.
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
    #: The rate to expect just after each job, over the mean rate, at the most that the fit allows.
    after_job: Array
    #: The same, just before each job.
    before_job: Array
    #: The episodes whose ages were weighed.
    counted: pd.DataFrame

    @property
    def open_share(self) -> float:
        return self.open_causes[0] / sum(self.open_causes)


def weigh(history: FleetHistory, dated: pd.Series, group: str) -> tuple[Evidence, Fit]:
    """The evidence of one group. `dated` says of each asset if the register gives its last day."""
    episodes = history.failures[history.failures.role == "episode"]
    by_chance = episodes.cause == "chance"
    causes = (len(episodes) - by_chance.sum() + 0.5, by_chance.sum() + 0.5 * by_chance.any())
    aged = history.exposure.where(~np.isnan(history.exposure.age))
    counted = episodes[episodes.exposed & episodes.age.notna() & ~by_chance]
    oldest = history.cycles.known_days.quantile(0.95) if len(aged.age) else np.nan
    by_age, curve = pd.DataFrame(columns=_BY_AGE), pd.DataFrame(columns=["days", *_RATES])

    posterior = prior(shapes.counts(1))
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
    if obstacle := _obstacle(history, dated, by_age, posterior, frail):
        posterior, curve = prior(posterior.scale), curve[:0]

    fit = Fit(posterior, causes, worn, near_job[0], near_job[1], counted)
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
    finding = _finding(evidence, len(counted), obstacle, open_top=open_top)
    if evidence.verdict == "wear" and _yearly(history):
        finding.append(
            say(
                "Each asset is inspected in the same season every year, so this assumes that the "
                "group has one climate. If it has several, give each its own group."
            )
        )
    return replace(evidence, sentences=(*finding, *_set_aside(history))), fit


def _obstacle(
    history: FleetHistory, dated: pd.Series, by_age: pd.DataFrame, fitted: Posterior, frail: Frail
) -> str:
    """Why the fit cannot be believed, or nothing. Most of these can only hide wear."""
    cycles = history.cycles
    if cycles.empty:
        return say(
            "It has no inspections. Record the date of each, and the cause of each failure. If "
            "other work renews these assets, give --renewed-by KIND."
        )
    if by_age.empty:
        return say("No failure that could be wear has a known age.")
    if fitted.probability_of_wear < LIKELY and _vanished(cycles, dated):
        return say(
            "Many assets stop appearing long before the log ends. If they were retired, they "
            "pass for old assets that never fail. Give each one's last day in the until column "
            "of --assets."
        )
    if _yearly(history) and (_falls(by_age) or _falls_at_the_end(by_age)):
        return say(
            "The failure rate falls at some ages, and each asset is inspected in the same season "
            "every year. The seasons may be the cause, or the jobs may cause failures. Each climate "
            "needs its own group."
        )
    if _falls_at_the_end(by_age) and not _falls(by_age):
        return say("The failure rate falls at the oldest ages, which wear does not explain.")
    if _jumps_at_the_end(by_age):
        return say(
            "The failure rate rises only at the oldest ages, and abruptly. That can be wear. It can "
            "also be a season that comes just before the jobs, or trips caused by jobs that are "
            "recorded some weeks late."
        )
    if _falls(by_age):
        return say(
            "Failures are more frequent soon after a job than later. Jobs may bring failures, or "
            "go to assets in trouble, and either can hide wear."
        )
    if fitted.probability_of_wear < LIKELY and history.irregular:
        return say(
            "The jobs follow no routine. Many may renew nothing, or mend a defect just in time, "
            "and either can hide wear."
        )
    if fitted.probability_of_wear < LIKELY and frail == "shorter":
        return say(
            "The assets that fail more are inspected more often, which can hide wear. Give each "
            "routine its own group in --assets."
        )
    if fitted.probability_of_wear >= LIKELY and frail == "longer":
        return say(
            "The assets that fail more, even when young, are inspected less often, which can pass "
            "for wear. Give each routine its own group in --assets."
        )
    return ""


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
    luck = bdtrc(failures[young] - 1, failures[later].astype(int), years[young] / years[later])
    return bool((luck[young < _BINS / 2] < FALLING).any())


def _falls_at_the_end(by_age: pd.DataFrame) -> bool:
    """Whether the oldest ages have fewer failures than the ages just before them, as in a season."""
    failures, years = by_age[["failures", "adjusted_years"]].to_numpy()[::-1].cumsum(axis=0).T
    oldest, more = np.triu_indices(len(by_age), 1)
    p_value = bdtr(failures[oldest], failures[more].astype(int), years[oldest] / years[more])
    return bool((p_value[oldest < _BINS / 2] < FALLING).any())


def _jumps_at_the_end(by_age: pd.DataFrame) -> bool:
    """Whether the rate is nearly flat, and then jumps in the oldest quarter of the ages."""
    if len(by_age) < _BINS:
        return False
    failures, years = np.add.reduceat(
        by_age[["failures", "adjusted_years"]].to_numpy(), [0, 3, 6]
    ).T
    young, middle, old = failures / years
    p_value = bdtrc(failures[2] - 1, int(failures.sum()), years[2] / years.sum())
    # With the steepest shape that is fitted, the second rise is five times the first.
    return bool(p_value < 1e-6 and old - middle > 8 * (middle - young))


def _yearly(history: FleetHistory) -> bool:
    """Whether most assets are inspected every whole number of years, so that age follows season."""
    years = history.routine / YEAR_DAYS
    return bool(np.mean(np.abs(years - np.rint(years).clip(1)) < 0.1) > 0.5)


def _mean_shapes(history: FleetHistory, likelihood: Likelihood, oldest: float) -> Array:
    """Each asset's mean of each shape. Time of unknown age counts as the group's average."""
    assets = len(likelihood.days)
    exposed = history.exposure.days(assets)
    worn = likelihood.worn + (exposed - likelihood.days.sum(axis=1))[:, None]
    # The days just before and after each job were left out of the exposure.
    ended, margin = history.cycles[history.cycles.closed], history.settling_days
    np.add.at(
        worn, ended.asset, margin * shapes.rates(ended.known_days / oldest) / likelihood.scale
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
    edges = np.linspace(0, oldest, _BINS + 1)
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
        each = YEAR_DAYS * likelihood.mean_rate * (chance + worn.sum() / days.sum()) / expected
        count, years = ((young < ages) & (ages <= old)).sum(), days.sum() / YEAR_DAYS
        low, high = (gammaincinv(count, 0.05) if count else 0), gammaincinv(count + 1, 0.95)
        rates = each * np.array([count, low, high])
        rows.append([young, old, count, years, count / years, *rates, 1 / each])
    return pd.DataFrame(rows, columns=_BY_AGE)


def _curve(likelihood: Likelihood, posterior: Posterior, oldest: float) -> pd.DataFrame:
    days = np.linspace(0, oldest, 49)
    worn = (shapes.rates(days / oldest) / posterior.scale).T
    share, shape = posterior.evenly(2000)
    count = likelihood.count.sum()  # the mean rate is in doubt too
    level = np.random.default_rng(0).gamma(count, 1 / count, share.shape)
    low, high = np.quantile(level * (1 - share + share * worn[shape]), _RANGE, axis=0)
    rate = 1 - posterior.mean_share + shapes.rates(days / oldest) @ posterior.shape_weights()
    rates = YEAR_DAYS * likelihood.mean_rate * np.array([rate, low, high])
    return pd.DataFrame(np.column_stack([days, *rates]), columns=["days", *_RATES])


def _finding(evidence: Evidence, count: int, obstacle: str, *, open_top: bool) -> list[str]:
    low, high = evidence.share_range
    if evidence.verdict == "wear":
        sentences = [
            say("Failures rise with the time since an inspection."),
            say("Wear causes at least {low:.0%} of them.", low=low)
            if open_top
            else say("Wear causes {low:.0%} to {high:.0%} of them.", low=low, high=high),
        ]
    elif evidence.verdict == "chance":
        sentences = [
            say("The log shows no wear at ages up to {days:.0f} days.", days=evidence.oldest_days),
            say(
                "If an inspection makes an asset new, wear causes at most {high:.0%} of the "
                "failures at those ages (95% sure).",
                high=max(high, 0.01),
            ),
        ]
    else:
        sentences = [say("The log cannot tell whether inspections prevent failures.")]
    if obstacle:
        return [*sentences, obstacle]
    sentences.append(
        say_count(
            count,
            "That rests on {n:,} failure in {years:,.1f} asset-years of known age.",
            "That rests on {n:,} failures in {years:,.1f} asset-years of known age.",
            years=evidence.by_age.asset_years.sum(),
        )
    )
    chance = percent(evidence.probability_of_wear)
    sentences.append(say("The probability of wear, from even odds, is {chance}.", chance=chance))
    if evidence.verdict == "unknown":
        sentences.append(
            say(
                "To tell, it needs more failures of known age, often a hundred or more. Pool like "
                "assets in one log, record each failure's cause, and inspect in different months."
            )
        )
    return sentences


def percent(probability: float) -> str:
    """A probability in words that never claim certainty."""
    if probability < 0.01:
        return say("under 1%")
    return say("over 99%") if probability > 0.99 else f"{probability:.0%}"


def _set_aside(history: FleetHistory) -> list[str]:
    failures = history.failures
    episode = failures.role == "episode"
    early = episode & (failures.age <= history.settling_days)
    parts = [
        (failures.role == "blackout", say("on days when much of the fleet failed")),
        (failures.role == "repeat", say("within a day of another")),
        (early, say("during maintenance, or just before or after it")),
        (episode & ~early & (failures.cause == "chance"), say("from causes such as lightning")),
    ]
    found = [say("{n:,} {how}", n=which.sum(), how=how) for which, how in parts if which.any()]
    return [say("Failures not taken for wear: {list}.", list="; ".join(found))] if found else []
