"""Before it starts: the chance that a pilot will tell, and what would make it likely."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._pilot.comparison import TAIL, degrees_of_freedom
from cadencia.advice._pilot.period import compared_days

POWER = 0.8  # the chance of a verdict that trials are usually planned for
MOST_YEARS = 30
MOST_PAIRS = 50_000


class _Noise(NamedTuple):
    """The standard deviation of the estimated saving a day, and the margin of its range."""

    spread: float
    margin: float
    degrees: float


class Prospects:
    """How a group's pilot would be read, if the change left its failures as they are.

    `assets` are those in pairs, with their `pair`, `pilot_days`, `base_payment`, `daily_saving`
    and the columns of `past.forecast`.
    """

    def __init__(self, assets: pd.DataFrame, dearest_outage: float) -> None:
        pairs = assets.groupby("pair")
        self.pairs = len(assets) // 2
        self._equal_pairs = degrees_of_freedom(pairs.base_payment.sum().to_numpy()) + 1
        self._intervals = pairs.pilot_days.transform("max").to_numpy(float)
        self._saving, self._dearest = assets.daily_saving.sum(), dearest_outage
        self._luck = assets.luck.to_numpy(float)
        # What no length of time averages out: the two assets of a pair are not quite alike.
        usual = assets.base_payment * assets.expected.sum() / assets.base_payment.sum()
        mismatch = (assets.expected - usual).astype(float).groupby(assets.pair).var()
        self._lasting = assets.unknown.sum() + 2 * mismatch.sum()

    def _noise(self, years: float, pairs: int) -> _Noise | None:
        """None if there would be nothing to compare."""
        days = compared_days(round(years * YEAR_DAYS), self._intervals)
        if pairs < 2 or not days.all():
            return None
        copies = pairs / self.pairs
        # Each arm stands for both, which doubles its errors.
        variance = 4 * copies * (np.sum(self._luck / days) + self._lasting)
        unseen = 4 * 2 * (self._dearest / days.mean()) ** 2
        degrees = max(copies * self._equal_pairs - 1, 1)
        margin = stdtrit(degrees, 1 - TAIL) * np.sqrt(variance + unseen)
        return _Noise(np.sqrt(variance), margin, degrees)

    def chance(self, years: float, pairs: int) -> float:
        """The chance of a verdict after so many years, with so many pairs like these."""
        if (noise := self._noise(years, pairs)) is None:
            return 0.0
        saving = pairs / self.pairs * abs(self._saving)
        if not noise.spread:
            return float(saving > noise.margin)
        beyond_margin = np.array([saving - noise.margin, -saving - noise.margin])
        return float(stdtr(noise.degrees, beyond_margin / noise.spread).sum())

    def least_saving(self, years: float) -> float:
        """The least saving a day, for each of these assets, that is likely to be adopted."""
        if (noise := self._noise(years, self.pairs)) is None:
            return np.inf
        saving = noise.margin + stdtrit(noise.degrees, POWER) * noise.spread
        return float(saving / (2 * self.pairs))

    def years_needed(self) -> int | None:
        """The fewest whole years in which these assets are likely to tell, if any will do."""
        lengths = range(1, MOST_YEARS + 1)
        return next((years for years in lengths if self.chance(years, self.pairs) >= POWER), None)

    def assets_needed(self, years: float) -> int | None:
        """The fewest such assets that are likely to tell in those years, if any number will do."""
        pairs = bisect_left(range(MOST_PAIRS), POWER, key=lambda n: self.chance(years, n))
        return 2 * pairs if pairs < MOST_PAIRS else None
