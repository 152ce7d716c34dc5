"""The test intervals that keep a curve of unavailability within a target."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from cadencia._arrays import Array
from cadencia.decision import Optimum, best_interval


@dataclass(frozen=True)
class Span:
    """The test intervals that meet a target, as ``intervals_meeting`` finds them."""

    shortest: float | None
    """The shortest interval, in hours, or None if none meets the target."""
    longest: float | None
    """The longest, likewise. Either end equals its bound exactly if the bound meets the target."""
    best: Optimum
    """The interval of least unavailability, whether or not it meets the target."""


def span_meeting(curve: Callable[[Any], Array], target: float, lower: float, upper: float) -> Span:
    """The last stretch of intervals over which `curve` stays at or below `target`."""
    best = best_interval(curve, lower, upper)
    # The optimum joins the grid, so a stretch narrower than one step is not missed.
    grid = np.union1d(np.geomspace(lower, upper, 200), best.interval)
    met = curve(grid) <= target
    if not met.any():
        return Span(None, None, best)

    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < len(grid):
            return float(grid[inside])

        def excess(hours: float) -> float:
            return float(curve(hours)) - target

        # A lone chain and a batch may round differently, and so disagree about a near tie.
        if excess(grid[outside]) <= 0:
            return float(grid[outside])
        if excess(grid[inside]) >= 0:
            return float(grid[inside])
        return brentq(excess, grid[inside], grid[outside])

    last = int(np.flatnonzero(met)[-1])
    first = int(np.flatnonzero(~met[:last]).max(initial=-1)) + 1
    return Span(edge(first, first - 1), edge(last, last + 1), best)
