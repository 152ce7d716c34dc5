"""Whether a group's frail assets keep another routine than its sturdy ones.

If they do, the old ages are seen on one kind of asset alone, and the fit takes part of the
difference between the kinds for an effect of age.
"""

from typing import Literal

import numpy as np

from cadencia.advice._preparation.history import FleetHistory
from cadencia.advice._preparation.routine import SLACK

Frail = Literal["shorter", "longer", "alike"]
# In standard errors. To doubt a bound costs little; to doubt wear gives up a saving.
_TO_DOUBT_A_BOUND = 1.645
_TO_DOUBT_WEAR = 1.96


def frail_routine(history: FleetHistory) -> Frail:
    """The routine of the assets that fail more, at the young ages that nearly all of them reach."""
    routine, exposure, failures = history.routine, history.exposure, history.failures
    if np.isnan(routine).all():
        return "alike"
    short, long = np.nanquantile(routine, [0.05, 0.95])
    young = exposure.where(exposure.age < short)
    young = young._replace(end=np.minimum(young.end, young.start + short - young.age))
    days = young.days(len(routine))
    counted = (failures.role == "episode") & failures.exposed & (failures.age < short)
    seen = np.bincount(failures.asset[counted], minlength=len(routine))
    known = ~np.isnan(routine) & (days > 0)
    if long < (1 + SLACK) * short or not known.any():
        return "alike"

    # A score test of the rate on the routine, with each asset as one observation.
    length, days, seen = np.log(routine[known]), days[known], seen[known]
    scores = (length - np.average(length, weights=days)) * (seen - days * seen.sum() / days.sum())
    standard_error = np.sqrt((scores**2).sum())
    if scores.sum() < -_TO_DOUBT_A_BOUND * standard_error:
        return "shorter"
    return "longer" if scores.sum() > _TO_DOUBT_WEAR * standard_error else "alike"
