"""Today's interval, as the latest gaps between a group's jobs show it."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cadencia._arrays import Array

FEW_GAPS = 3  # fewer say nothing of a routine
SLACK = 0.2  # of an interval: a crew this early or late still keeps to its routine
_UNCHANGED = 0.03  # a group's latest gaps and its older ones, this close, show one routine
_ALIKE = 0.1  # and so do an asset's three gaps and its group's, which are a rougher measure


def routine_days(cycles: pd.DataFrame, days_watched: Array) -> Array:
    """Each asset's present routine, its own or its group's, or NaN where the jobs follow none."""
    closed = cycles[cycles.closed]
    gaps = {asset: days.to_numpy() for asset, days in closed.groupby("asset").days}
    shared = _shared_routine(list(gaps.values()))
    # A log shorter than the real interval closes only a few gaps, which are the odd ones.
    if len(gaps) < (days_watched > 2 * shared).sum() / 2:
        shared = np.nan
    routine = np.full(len(days_watched), shared)
    long_enough = {asset: days for asset, days in gaps.items() if len(days) >= FEW_GAPS}
    own = pd.Series({asset: _own_routine(days, shared) for asset, days in long_enough.items()})
    if np.isnan(shared) and own.isna().mean() > 0.5:
        # Among many assets with no routine, a few seem by chance to keep one for three gaps.
        own = own[[_near(gaps[asset][-6:], days).sum() >= 5 for asset, days in own.items()]]
    routine[own.dropna().index.astype(int)] = own.dropna()
    return routine.round().clip(1)


def _shared_routine(gaps: list[Array]) -> float:
    """The interval of which two in three of the latest gaps are one or several."""
    if sum(map(len, gaps)) < FEW_GAPS:
        return np.nan
    each = min(int(np.ceil(12 / len(gaps))), FEW_GAPS)
    latest = np.concatenate([days[-each:] for days in gaps])
    candidates = np.quantile(latest, np.linspace(0.1, 0.9, 9), method="nearest")[:, None]
    single = _near(latest, candidates)
    whole = _near(latest, candidates, np.rint(latest / candidates).clip(1)).mean(axis=1)
    whole[single.sum(axis=1) < max(len(latest) / 4, 2)] = 0
    whole[np.median(latest) > (2 + SLACK) * candidates[:, 0]] = 0  # most jobs would be missing
    if whole.max() < 2 / 3:
        return np.nan
    present = np.median(latest[single[whole.argmax()]])
    # If the routine has not changed, the older gaps measure it better.
    every = np.concatenate(gaps)
    always = np.median(every[_near(every, present)])
    return float(always if abs(always / present - 1) < _UNCHANGED else present)


def _own_routine(gaps: Array, shared: float) -> float:
    """The interval of an asset's last three gaps if they agree, or the group's if that is it."""
    latest = gaps[-FEW_GAPS:]
    own = float(np.median(latest))
    if not _near(latest, own).all():
        return np.nan
    alike = abs(own / shared - 1) < _ALIKE or latest.min() <= shared <= latest.max()
    lacks_rows = own >= (2 - SLACK) * shared and _near(gaps, shared).any()
    return shared if alike or lacks_rows else own


def _near(days: Array, interval: Array | float, times: Array | int = 1) -> NDArray[np.bool]:
    return np.abs(days / interval - times) <= SLACK


def missing_jobs(cycles: pd.DataFrame, routine: Array) -> Array:
    """How many jobs each cycle seems to lack. A long gap from before the routine began is real."""
    interval, days = routine[cycles.asset], cycles.days.to_numpy()
    closed, middle = cycles.closed.to_numpy(), cycles.start.to_numpy() + days / 2
    kept = closed & _near(days, interval)
    if not kept.any():
        return np.zeros(len(cycles))
    began = np.quantile(middle[kept], 0.02, method="lower")
    # A gap that is still open lacks a job as soon as one is overdue.
    missing = np.floor(days / interval + np.where(closed, SLACK - 1, -SLACK))
    return np.where((middle >= began) & (missing > 0), missing, 0)
