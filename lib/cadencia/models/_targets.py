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
    """The range of test intervals that meet a target, as ``intervals_meeting`` returns it.

    If a bound of the search meets the target, that end of the range equals the bound exactly.

    Attributes
    ----------
    shortest
        The shortest interval of the range, in hours. It is None if no interval meets the target.
    longest
        The longest interval of the range, in hours. It is None if no interval meets the target.
    best
        The :class:`~cadencia.decision.Optimum` with the minimum unavailability, whether or not it
        meets the target.
    """

    shortest: float | None
    longest: float | None
    best: Optimum


def span_meeting(curve: Callable[[Any], Array], target: float, lower: float, upper: float) -> Span:
    """The last continuous range of intervals over which `curve` is at or below `target`."""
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
