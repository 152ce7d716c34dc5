"""The minimum and maximum of a vectorised function over many boxes at once."""

import itertools
import warnings
from collections.abc import Callable

import numpy as np
from scipy.stats import qmc

from cadencia._arrays import Array

_MOST_SIDES_FOR_CORNERS = 10
_MOST_ROUNDS = 500
_FINEST_STEP = 1e-7  # of a box's width


def extremes(f: Callable[[Array], Array], lower: Array, upper: Array) -> tuple[Array, Array]:
    """Minima and maxima, one row for each box. The bounds are (boxes, sides), as f's points are.

    Each search starts from the best of the corners and 256 inner points. It then tries steps
    along the axes, in random directions and along its recent path, and shortens them when
    none improves. It needs no gradient, and all the searches share each call of f.
    """
    boxes, sides = lower.shape

    def at(box: np.ndarray, unit: Array) -> tuple[Array, np.ndarray]:
        """f at the distinct ones of (searches, probes, sides) places, and each place's row."""
        low, high = lower[box, None], upper[box, None]
        points = np.clip(low * (1 - unit) + high * unit, low, high)
        distinct, back = np.unique(points.reshape(-1, sides), axis=0, return_inverse=True)
        return f(distinct), back.reshape(points.shape[:2])

    starts = qmc.Sobol(sides, scramble=False).random_base2(8)
    if sides <= _MOST_SIDES_FOR_CORNERS:
        starts = np.vstack([list(itertools.product((0, 1), repeat=sides)), starts])
    values, rows = at(np.arange(boxes), starts[None])
    shape = values.shape[1:]
    first = values[rows].reshape(boxes, len(starts), -1)

    # One search for each end, box and element of the output; a maximum is a minimum of -f.
    end, box, element = np.indices((2, boxes, first.shape[2])).reshape(3, -1)
    sign = 1 - 2 * end
    scores = sign[:, None] * first[box, :, element]
    best, place = scores.min(axis=1), starts[scores.argmin(axis=1)]
    negligible = 1e-10 * np.ptp(scores, axis=1)
    step, drift = np.full(len(best), 0.125), np.zeros_like(place)
    rng = np.random.default_rng(0)
    for _ in range(_MOST_ROUNDS):
        live = np.flatnonzero(step > _FINEST_STEP)
        if not live.size:
            break
        each = np.arange(live.size)
        directions = np.vstack([np.eye(sides), rng.uniform(-1, 1, (sides, sides))])
        moves = step[live, None, None] * np.vstack([directions, -directions])
        onward = drift[live, None] * np.array([0.25, 1, 4])[:, None]
        probes = np.clip(place[live, None] + np.hstack([moves, onward]), 0, 1)
        values, rows = at(box[live], probes)
        scores = sign[live, None] * values.reshape(len(values), -1)[rows, element[live, None]]
        found, there = scores.min(axis=1), probes[each, scores.argmin(axis=1)]
        gained = found < best[live] - negligible[live]
        moved = live[gained]
        drift[moved] = 0.7 * drift[moved] + there[gained] - place[moved]
        best[moved], place[moved] = found[gained], there[gained]
        step[live] = np.minimum(step[live] * np.where(gained, 2, 0.25), 0.5)
    else:
        message = (
            "the search for the output's extremes did not converge: the cuts may be too narrow"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    least, greatest = (sign * best).reshape(2, boxes, *shape)
    return least, greatest
