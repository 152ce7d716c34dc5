"""Units of time, and the conversion of an interval in days to a rate per hour."""

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, checked, floats

MINUTES_AN_HOUR = 60
HOURS_A_DAY = 24
DAYS_A_MONTH = 30
DAYS_A_YEAR = 365
MONTHS_A_YEAR = 12
MINUTES_A_DAY = MINUTES_AN_HOUR * HOURS_A_DAY
HOURS_A_MONTH = HOURS_A_DAY * DAYS_A_MONTH
HOURS_A_YEAR = HOURS_A_DAY * DAYS_A_YEAR


def per_hour(interval_days: ArrayLike) -> Array:
    """The rate of an event that comes every `interval_days`; 0 if that is infinite."""
    days = floats("interval_days", interval_days)
    checked("interval_days", np.where(days == np.inf, 1, days), positive=True)
    return 1 / (HOURS_A_DAY * days)
