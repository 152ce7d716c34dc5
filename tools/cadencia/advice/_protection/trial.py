"""A trial of a longer interval on a sample of a group: its size, and the count that stops it."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy.special import pdtrc

from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.fit import GroupFit
from cadencia.advice._protection.hidden_rates import finding_probability

LONGEST_STEP = 1.5  # A trial's interval is at most this many times today's.
SHORTEST_STEP = 1.1
SAMPLE_SHARE = 1 / 3
FALSE_ALARM = 0.05  # The probability that a trial is stopped although there is no wear.


class SampleTrial(NamedTuple):
    """A trial that lasts one interval, including the test at its end."""

    months: float
    items: int
    #: The sample's mean count of refusals, false trips and, if they were recorded, findings.
    expected: float
    #: The count that stops it.
    stop_at: int
    #: The probability that it stops if failures are twice as frequent as expected.
    power: float

    @property
    def has_power(self) -> bool:
        """Whether it is more likely than not to detect a doubling of the failures."""
        return self.power >= 0.5


def longer_step(today: float, wanted: float) -> float | None:
    """The next interval on the way to `wanted`, unless it is too near today's to try."""
    months = min(LONGEST_STEP * today, wanted)
    months = math.floor(months) if months >= 10 else math.floor(10 * months) / 10
    return float(months) if months >= SHORTEST_STEP * today else None


def trial_of(fit: GroupFit, months: float) -> SampleTrial:
    """The trial of this interval.

    Its stopping rule is a one-sided Poisson test at the level `FALSE_ALARM`. The tail probability
    is averaged over the plausible schemes, because the mean count is uncertain.
    """
    group, schemes, hours = fit.group, fit.plausible, HOURS_A_MONTH * months
    items = math.ceil(SAMPLE_SHARE * group.totals["items"])
    events = (schemes.missed_trips(hours) + schemes.false_trips(hours)) * hours / HOURS_A_YEAR
    if group.found_years:
        events = events + group.terms.channels * finding_probability(schemes, hours)
    means = items * events

    def rarely_reached(count: int) -> bool:
        return bool(pdtrc(count - 1, means).mean() <= FALSE_ALARM)

    counts = range(1, math.ceil(2 * means.max()) + 10)
    stop_at = counts[bisect_left(counts, True, key=rarely_reached)]
    power = pdtrc(stop_at - 1, 2 * means).mean()
    return SampleTrial(months, items, float(np.mean(means)), stop_at, float(power))
