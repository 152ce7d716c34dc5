r"""How much of a group's failures come from wear, and in what shape: a posterior distribution.

Asset i starts an episode of failures at the rate θi·m·[(1 − s)·season(t) + s·w(age)], where the
season and w average 1 over the time seen. Its frailty θi has a gamma distribution, which is
integrated out (Lawless, 1987). That stays valid when a failure brings the next inspection forward,
where a comparison within each asset would find wear that is not there.

The season is a trend and five yearly harmonics. Each is given the room that it needs to explain the
failures with no wear at all. More room than that would favour wear, since a larger s leaves less
for a needless season to spoil.

Half of the prior is on s = 0. The rest is even over s from 0 to 1 and over the shapes. For each
shape, importance sampling from around the mode gives its draws and its marginal likelihood.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, special

from cadencia._arrays import Array
from cadencia._units import DAYS_A_YEAR
from cadencia.advice._inspections import hazard_shapes
from cadencia.advice._preparation.history import Exposure

PRIOR_OF_WEAR = 0.5
STEP_DAYS = 10  # the calendar is cut into steps this long
_CALENDAR_YEAR = DAYS_A_YEAR + 0.2425  # the seasons follow the calendar, with its leap days
_HARMONICS = np.arange(1, 6)
_SPREADS = np.array([2, 1.5])  # the prior's, of the logs of m and of the gamma's shape
_SEASON_SPREADS = np.array([1, *np.tile(1 / _HARMONICS, 2)])  # before the failures narrow them
_PAIRS = np.array([0, *_HARMONICS, *_HARMONICS])  # a cosine and its sine share a spread
_DRAWS = 512  # for each shape
_DAMPING = 0.8  # how much of the share of wear widens the season of the random failures
TIE = 1e-10  # a sum of weights this close to a level has reached it


class Posterior(NamedTuple):
    """Weighted draws. The shares are of the failures at the ages seen, and 0 with no wear."""

    weight: Array
    share: Array
    shape: NDArray[np.intp]
    #: Each shape's mean over the ages seen.
    scale: Array
    #: The posterior means of the season in each step of the calendar, and of each asset's θi·m.
    season: Array | None = None
    level: Array | None = None

    @property
    def probability_of_wear(self) -> float:
        return float(self.weight[self.share > 0].sum())

    @property
    def mean_share(self) -> float:
        return float(self.weight @ self.share)

    def evenly(self, size: int) -> tuple[Array, NDArray[np.intp]]:
        """Draws of equal weight: a column of shares, and their shapes."""
        # The prior's equal weights add up to some of these levels exactly.
        picked = np.searchsorted(self.weight.cumsum(), (np.arange(size) + 0.5) / size - TIE)
        return self.share[picked, None], self.shape[picked]

    def shape_weights(self) -> Array:
        """What multiplies each of `hazard_shapes.rates` in the posterior mean of s·w."""
        return np.bincount(self.shape, self.weight * self.share, hazard_shapes.COUNT) / self.scale


def prior(scale: Array) -> Posterior:
    """The belief that a log with no ages leaves as it was."""
    share, shape = np.meshgrid((np.arange(100) + 0.5) / 100, np.arange(hazard_shapes.COUNT))
    weight = np.append(1 - PRIOR_OF_WEAR, np.full(share.size, PRIOR_OF_WEAR / share.size))
    return Posterior(weight, np.append(0, share), np.append(0, shape), scale)


def by_step(exposure: Exposure, assets: int, origin: float, steps: int) -> Array:
    """The days of exposure of each asset in each step of the calendar."""
    whole, part = np.zeros((2, assets, steps))
    for times, sign in ((exposure.end, 1), (exposure.start, -1)):
        step, rest = np.divmod(times - origin, STEP_DAYS)
        where = exposure.asset, step.astype(int)
        np.add.at(part, where, sign * rest)
        np.add.at(whole, where, sign * STEP_DAYS)
    return part + whole[:, ::-1].cumsum(axis=1)[:, ::-1] - whole


def worn_days(exposure: Exposure, assets: int, oldest: float) -> Array:
    """Each shape's rate, integrated over each asset's exposure."""
    young = exposure.age / oldest
    old = young + (exposure.end - exposure.start) / oldest
    days = np.zeros((assets, hazard_shapes.COUNT))
    np.add.at(days, exposure.asset, hazard_shapes.counts(old) - hazard_shapes.counts(young))
    return oldest * days


class Likelihood:
    """The episodes of known age, and the time in which they could have begun.

    `others` holds each asset's other episodes, `seen` and `expected`: they measure its frailty.
    """

    def __init__(
        self, episodes: pd.DataFrame, exposure: Exposure, others: pd.DataFrame, oldest: float
    ) -> None:
        self.origin = exposure.start.min()
        self.steps = int((exposure.end.max() - self.origin) // STEP_DAYS) + 1
        self.days = by_step(exposure, len(others), self.origin, self.steps)
        self.calendar = self.days.sum(axis=0) / self.days.sum()
        worn = worn_days(exposure, len(others), oldest)
        self.scale = worn.sum(axis=0) / self.days.sum()
        self.worn = worn / self.scale
        self.mean_rate = len(episodes) / self.days.sum()
        self.seen = others.seen.to_numpy() + np.bincount(episodes.asset, minlength=len(others))
        self.expected = others.expected.to_numpy()
        self.tally = np.unique(self.seen, return_counts=True)

        # Episodes of one step and nearly one age are computed together.
        step = ((episodes.start - self.origin) // STEP_DAYS).astype(int)
        cells = episodes.age.groupby([step, episodes.age // (oldest / 30)]).agg(["size", "mean"])
        self.step, self.count = cells.index.get_level_values(0).to_numpy(), cells["size"].to_numpy()
        self.wear = hazard_shapes.rates(cells["mean"] / oldest) / self.scale
        middle = np.arange(self.steps) + 0.5
        turns = np.outer(
            _HARMONICS, 2 * np.pi * (self.origin + STEP_DAYS * middle) / _CALENDAR_YEAR
        )
        self.cycles = np.vstack([middle / self.steps - 0.5, np.cos(turns), np.sin(turns)])
        self.spreads = np.append(_SPREADS, _SEASON_SPREADS)
        mode, root = self._mode(np.zeros(len(self.spreads)), None)
        excess = (mode**2 - (root**2).sum(axis=1))[2:]
        needed = (np.bincount(_PAIRS, excess) / np.bincount(_PAIRS))[_PAIRS]
        self.cycles = self.cycles[needed > 1e-5]
        self.spreads = np.append(_SPREADS, np.sqrt(needed[needed > 1e-5]))

    def parts(self, x: Array, shape: int | None) -> tuple[Array, ...]:
        """For rows of parameters: the log density, s, the season, and each asset's θi·m."""
        z = x[:, : len(self.spreads)]
        rate, spread = self.mean_rate * np.exp(z[:, :1]), 2 * np.exp(z[:, 1:2])
        density = -((z / self.spreads) ** 2).sum(axis=1) / 2
        share = np.zeros((len(x), 1))
        if shape is not None:
            share = special.expit(x[:, -1:])
            density += special.log_expit(x[:, -1]) + special.log_expit(-x[:, -1])
        # The same swing in all failures is a wider swing in the part that comes by chance.
        season = np.exp(z[:, 2:] @ self.cycles / (1 - _DAMPING * share))
        season /= (season @ self.calendar)[:, None]
        chance = (1 - share) * season
        at_episodes = chance[:, self.step] + share * self.wear[:, shape or 0]
        density += np.log(rate * at_episodes) @ self.count
        exposed = rate * (chance @ self.days.T + share * self.worn[:, shape or 0]) + self.expected
        events, rates = spread + self.seen, spread + exposed
        density += special.gammaln(spread + self.tally[0]) @ self.tally[1]
        density += len(self.seen) * (special.xlogy(spread, spread) - special.gammaln(spread))[:, 0]
        density -= (events * np.log(rates)).sum(axis=1)
        return density, share[:, 0], season, rate * events / rates

    def posterior(self) -> Posterior:
        """The same draws for the same log: they only integrate, and take no user's seed."""
        mode, found = np.zeros(len(self.spreads)), []
        for shape in (None, *range(hazard_shapes.COUNT)):
            mode, root = self._mode(np.append(mode, 0) if shape == 0 else mode, shape)
            draws, proposal = _standard_draws(len(mode))
            with np.errstate(all="ignore"):  # far out in the tails, where the weight is 0
                density, share, season, level = self.parts(mode + draws @ root.T, shape)
            density = np.nan_to_num(density, nan=-np.inf) - proposal + np.linalg.slogdet(root)[1]
            density += np.log(
                1 - PRIOR_OF_WEAR if shape is None else PRIOR_OF_WEAR / hazard_shapes.COUNT
            )
            within = special.softmax(density)
            found.append((density, share, within @ season, within @ level))
        densities, shares, seasons, levels = (np.array(part) for part in zip(*found, strict=True))
        weight = special.softmax(densities)
        drawn = np.repeat([0, *range(hazard_shapes.COUNT)], _DRAWS)
        each = weight.sum(axis=1)
        return Posterior(
            weight.ravel(), shares.ravel(), drawn, self.scale, each @ seasons, each @ levels
        )

    def gradient(self, x: Array, shape: int | None) -> Array:
        """The gradient of the log density of `parts`, for rows of parameters."""
        z = x[:, : len(self.spreads)]
        rate, spread = self.mean_rate * np.exp(z[:, :1]), 2 * np.exp(z[:, 1:2])
        _, share, season, level = self.parts(x, shape)
        share, wear, worn = share[:, None], self.wear[:, shape or 0], self.worn[:, shape or 0]
        frailty, widening = level / rate, 1 / (1 - _DAMPING * share)
        pull = self.count / ((1 - share) * season[:, self.step] + share * wear)

        # The derivatives by the random failures' rate in each step, and by the weight of wear.
        by_random = np.array([np.bincount(self.step, row, self.steps) for row in pull], float)
        by_random -= level @ self.days
        by_wear = pull @ wear - level @ worn
        by_log_season = (1 - share) * season * by_random
        by_log_rate = by_log_season.sum(axis=1) + share[:, 0] * by_wear
        by_log_season -= season * self.calendar * by_log_season.sum(axis=1, keepdims=True)
        by_cycles = widening * by_log_season @ self.cycles.T
        events = spread + self.seen
        by_spread = special.digamma(spread + self.tally[0]) @ self.tally[1]
        by_spread += len(self.seen) * (np.log(spread) + 1 - special.digamma(spread))[:, 0]
        by_spread -= (np.log(events / frailty) + frailty).sum(axis=1)
        slopes = np.column_stack([by_log_rate, spread[:, 0] * by_spread, by_cycles])
        slopes -= z / self.spreads**2
        if shape is None:
            return slopes
        by_share = by_wear - (season * by_random).sum(axis=1)
        by_share += _DAMPING * (widening * by_cycles * z[:, 2:]).sum(axis=1)
        return np.hstack([slopes, share * (1 - share) * by_share[:, None] + 1 - 2 * share])

    def _mode(self, start: Array, shape: int | None) -> tuple[Array, Array]:
        """Where the density peaks, and a square root of the covariance there."""
        moves = 1e-4 * np.eye(len(start))

        def slope(x: Array) -> Array:
            return -self.gradient(x[None], shape)[0]

        def hessian(x: Array) -> Array:
            up, down = np.split(self.gradient(x + np.vstack([moves, -moves]), shape), 2)
            change = (down - up) / (2 * moves[0, 0])
            return (change + change.T) / 2

        mode = optimize.minimize(
            lambda x: -self.parts(x[None], shape)[0][0],
            start,
            jac=slope,
            hess=hessian,
            method="trust-exact",
            options={"gtol": 1e-4 * np.sqrt(self.count.sum()), "max_trust_radius": 3},
        ).x
        # The search compares densities, which rounding blurs near the peak. Newton's steps need
        # only the gradient, so they end at the same point on every processor.
        curvature = hessian(mode)
        for _ in range(3):
            mode = mode - np.linalg.solve(curvature, slope(mode))
        bends, axes = np.linalg.eigh(hessian(mode))
        # This root is symmetric, so it does not depend on the signs that the axes happen to take.
        return mode, (axes / np.sqrt(np.maximum(bends, 0.2))) @ axes.T


@cache
def _standard_draws(size: int) -> tuple[Array, Array]:
    """Evenly spread draws with heavier tails than a normal's, and their log density."""
    from scipy import stats  # slow to import, and a bill has no need of it

    tails = stats.t(8)
    draws = tails.ppf(stats.qmc.Sobol(size, rng=0).random(_DRAWS))
    return draws, tails.logpdf(draws).sum(axis=1)
