"""The power of a pilot, and the sample size that it needs (Chow, Shao and Wang, 2008)."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from cadencia._units import DAYS_A_YEAR
from cadencia.advice._pilot.comparison import TAIL, degrees_of_freedom
from cadencia.advice._pilot.period import compared_days

POWER = 0.8  # the power that trials are usually planned for
MOST_YEARS = 30
MOST_PAIRS = 50_000


class _Error(NamedTuple):
    """The standard deviation of the estimated saving a day, and the margin of its range."""

    spread: float
    margin: float
    degrees: float


class PowerAnalysis:
    """How a group's pilot would be read, if the change left its failures as they are.

    `assets` are those in pairs, with their `pair`, `pilot_days`, `base_payment`, `daily_saving`
    and the columns of `forecast.forecast`.
    """

    def __init__(self, assets: pd.DataFrame, largest_outage_cost: float) -> None:
        pairs = assets.groupby("pair")
        self.pairs = len(assets) // 2
        self._equal_pairs = degrees_of_freedom(pairs.base_payment.sum().to_numpy()) + 1
        self._intervals = pairs.pilot_days.transform("max").to_numpy(float)
        self._saving, self._largest_cost = assets.daily_saving.sum(), largest_outage_cost
        self._process_variance = assets.process_variance.to_numpy(float)
        # What no length of time averages out: the two assets of a pair are not quite alike.
        usual = assets.base_payment * assets.expected.sum() / assets.base_payment.sum()
        mismatch = (assets.expected - usual).astype(float).groupby(assets.pair).var()
        self._lasting_variance = assets.parameter_variance.sum() + 2 * mismatch.sum()

    def _error(self, years: float, pairs: int) -> _Error | None:
        """None if there would be nothing to compare."""
        days = compared_days(round(years * DAYS_A_YEAR), self._intervals)
        if pairs < 2 or not days.all():
            return None
        copies = pairs / self.pairs
        # Each arm stands for both, which doubles its errors.
        variance = 4 * copies * (np.sum(self._process_variance / days) + self._lasting_variance)
        unseen = 4 * 2 * (self._largest_cost / days.mean()) ** 2
        degrees = max(copies * self._equal_pairs - 1, 1)
        margin = stdtrit(degrees, 1 - TAIL) * np.sqrt(variance + unseen)
        return _Error(np.sqrt(variance), margin, degrees)

    def power(self, years: float, pairs: int) -> float:
        """The probability of a conclusive result, for a duration and a number of such pairs."""
        if (error := self._error(years, pairs)) is None:
            return 0.0
        saving = pairs / self.pairs * abs(self._saving)
        if not error.spread:
            return float(saving > error.margin)
        beyond_margin = np.array([saving - error.margin, -saving - error.margin])
        return float(stdtr(error.degrees, beyond_margin / error.spread).sum())

    def least_saving(self, years: float) -> float:
        """The least saving a day, for each of these assets, that is likely to be adopted."""
        if (error := self._error(years, self.pairs)) is None:
            return np.inf
        saving = error.margin + stdtrit(error.degrees, POWER) * error.spread
        return float(saving / (2 * self.pairs))

    def years_needed(self) -> int | None:
        """The fewest whole years in which these assets reach that power, if any will do."""
        lengths = range(1, MOST_YEARS + 1)
        return next((years for years in lengths if self.power(years, self.pairs) >= POWER), None)

    def assets_needed(self, years: float) -> int | None:
        """The fewest such assets that reach that power in those years, if any number will do."""
        pairs = bisect_left(range(MOST_PAIRS), POWER, key=lambda n: self.power(years, n))
        return 2 * pairs if pairs < MOST_PAIRS else None
