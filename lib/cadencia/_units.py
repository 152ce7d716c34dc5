"""From the days that engineers quote to the rates per hour that chains take."""

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, checked, floats

HOURS_A_MONTH = 720
HOURS_A_YEAR = 8760


def per_hour(interval_days: ArrayLike) -> Array:
    """The rate of an event that comes every `interval_days`; 0 if that is infinite."""
    days = floats("interval_days", interval_days)
    checked("interval_days", np.where(days == np.inf, 1, days), positive=True)
    return 1 / (24 * days)
