"""The interval of minimum cost, by a logarithmic grid and then Brent's method."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cadencia._arrays import Array, at_first, checked, floats, same_labels
from cadencia._fields import equal_fields

VALLEYS = 16  # A narrow valley may be the deepest though its grid point is not the lowest.
PIECE = 2**16  # Costs asked for in one call, unless the batch alone is larger.
TOLERANCE = 1e-7  # On the logarithm of the interval, so relative to the interval.
STENCIL = 1e-4  # Wide enough to avoid rounding, narrow enough for a parabola to fit.
GOLDEN = (3 - math.sqrt(5)) / 2


@dataclass(frozen=True)
class Optimum:
    """The result of :func:`best_interval`.

    Each attribute is a plain number for one problem, and an array for a batch of problems.

    Attributes
    ----------
    interval
        The interval of minimum cost, in the unit of the bounds.
    cost
        The cost at that interval, in the unit of the cost function.
    at_lower
        True if the interval is the lower bound. A shorter interval may then cost less.
    at_upper
        True if the interval is the upper bound. A longer interval may then cost less.

    Examples
    --------
    >>> from cadencia import best_interval
    >>> best = best_interval(lambda days: 900 / days, 1, 365)
    >>> best.interval, best.at_upper
    (365.0, True)
    """

    interval: Any
    cost: Any
    at_lower: Any
    at_upper: Any

    __eq__ = equal_fields


def best_interval(
    cost: Callable[[Array], ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    points_per_decade: int = 25,
) -> Optimum:
    """Find the interval that minimises a cost, between two bounds.

    The search first evaluates the cost on a logarithmic grid. It then refines the grid's local
    minima, up to the lowest 16, by Brent's method. The interval is found to six digits or better.
    If a bound costs as little as the best interval, that bound is returned; if both bounds do, the
    upper one is returned.

    Parameters
    ----------
    cost
        A function that takes an array of intervals and returns the cost of each. It may return
        ``inf`` to exclude an interval, but not NaN. It is never called outside the bounds.
    lower, upper
        The shortest and the longest interval allowed, in the unit that `cost` takes. Both must be
        positive.
    points_per_decade
        The number of grid points for each factor of 10 in the interval. A minimum so narrow that it
        does not affect any grid point is missed. Increase this number to find it.

    Returns
    -------
    Optimum
        The best interval, its cost, and whether it is one of the bounds.

    Notes
    -----
    To solve a batch of problems, give arrays as bounds, or let `cost` use arrays of parameters, or
    do both. The arrays broadcast, and the results have their shape: ``(n,)`` for parameters of
    shape ``(n,)``, and ``(n, 1)`` for ``(n, 1)``. The trial intervals are passed to `cost` along an
    extra first axis. A function that cannot take that axis, such as one that uses pandas columns,
    is called for one trial at a time.

    References
    ----------
    Brent (1973), *Algorithms for Minimization without Derivatives*, chapter 5.

    Examples
    --------
    >>> from cadencia import best_interval
    >>> best = best_interval(lambda days: 900 / days + days, 1, 365)
    >>> print(f"every {best.interval:.1f} days, at a cost of {best.cost:.1f}")
    every 30.0 days, at a cost of 60.0

    An array of prices gives a batch of problems.

    >>> import numpy as np
    >>> prices = np.array([100, 400, 900])
    >>> best_interval(lambda days: prices / days + days, 1, 365).interval.round(1).tolist()
    [10.0, 20.0, 30.0]
    """
    checked("points_per_decade", points_per_decade, positive=True)
    problem = _Problem(cost, lower, upper)
    decades = np.max(problem.high - problem.low, initial=0) / math.log(10)
    steps = max(16, math.ceil(decades * points_per_decade))
    points, costs, at_bounds = _valleys(problem, steps)
    x, costs = _brent(problem, points, costs)
    deepest = costs.argmin(axis=0, keepdims=True)
    x, least = (np.take_along_axis(each, deepest, axis=0) for each in (x, costs))
    if np.isinf(least).any():
        raise ValueError(
            f"the cost is infinite at every interval tried{at_first(np.isinf(least[0]))}"
        )
    x, least = _polish(problem, x, least)

    # Rounding must not make an optimum out of a plateau that runs to a bound.
    tie = least + 4e-15 * np.abs(least)
    for bound, at_bound in zip((problem.low, problem.high), at_bounds, strict=True):
        x, least = np.where(at_bound <= tie, bound, x), np.where(at_bound <= tie, at_bound, least)
    interval = problem.intervals(x)[0]
    found = interval, least[0], interval == problem.lower, interval == problem.upper
    return Optimum(*(each if problem.shape else each.item() for each in found))


def _numbers(costs: Any, intervals: Any) -> Array:
    """What the cost returned for these intervals, as an array."""
    named = hasattr(costs, "_fields")
    if named or (isinstance(costs, tuple) and (len(costs),) != np.shape(intervals)[:1]):
        raise ValueError(
            f"cost must return one array, not a tuple of {len(costs)}: add up its parts, "
            "as the .total of a Penalty does"
        )
    return floats("the cost", costs)


def _probe(cost: Callable[[Array], ArrayLike], upper: Array) -> tuple[Array, Any]:
    """The costs at the upper bound, as an array of the batch's shape and as `cost` gave them."""

    def takes(*shape: int) -> bool:
        try:
            return np.shape(cost(np.full(shape, upper))) == shape
        except (TypeError, IndexError, ValueError):
            return False

    try:
        returned = cost(upper.copy())
    except (TypeError, IndexError, ValueError):
        if upper.ndim:
            raise
    else:
        found = _numbers(returned, upper)
        if upper.ndim or found.shape != (1,) or takes(2, 1) or not takes(2):
            return found, returned
    # A cost that loops over its intervals, or tabulates them, takes just one axis: one problem.
    return _numbers(cost(np.array([upper])), [upper]).squeeze(), None


class _Problem:
    """A batch of costs, as a checked function of the logarithm of the interval."""

    def __init__(
        self, cost: Callable[[Array], ArrayLike], lower: ArrayLike, upper: ArrayLike
    ) -> None:
        given = {"lower": lower, "upper": upper}
        lower, upper = (
            checked("lower", lower, positive=True),
            checked("upper", upper, positive=True),
        )
        try:
            lower, upper = np.broadcast_arrays(lower, upper)
        except ValueError:
            shapes = f"{lower.shape} and {upper.shape}"
            raise ValueError(f"the shapes of lower and upper, {shapes}, do not broadcast") from None
        if (wrong := lower > upper).any():
            values = f"{lower[wrong][0]:g} is above {upper[wrong][0]:g}"
            raise ValueError(f"lower must not be above upper, but {values}{at_first(wrong)}")
        self.first, self.returned = _probe(cost, upper)
        same_labels(given | {"the cost": self.returned})
        self.cost, self.takes_trials = cost, True
        self.shape = np.broadcast_shapes(upper.shape, self.first.shape)
        self.rows = max(1, PIECE // max(1, math.prod(self.shape)))
        padded = (1,) * (len(self.shape) - upper.ndim) + upper.shape
        self.lower, self.upper = lower.reshape(padded), upper.reshape(padded)
        self.low, self.high = np.log(self.lower), np.log(self.upper)

    def intervals(self, x: Array) -> Array:
        """The intervals with these logarithms, meeting the bounds exactly."""
        inside = np.minimum(np.maximum(np.exp(x), self.lower), self.upper)
        return np.where(x >= self.high, self.upper, np.where(x <= self.low, self.lower, inside))

    def __call__(self, x: Array) -> Array:
        if len(x) > self.rows:
            return np.concatenate([self(x[i : i + self.rows]) for i in range(0, len(x), self.rows)])
        intervals, shape = self.intervals(x), (len(x), *self.shape)
        costs = self._costs(intervals)
        if costs.shape != shape:
            if not np.array_equal(costs, self.first, equal_nan=True):
                raise ValueError(
                    f"cost must return one value for each interval and problem, of shape {shape}, "
                    f"but returned shape {costs.shape} for intervals of shape {intervals.shape}"
                )
            costs = np.broadcast_to(costs, shape)  # The cost does not depend on the interval.
        if not costs.min(initial=0) > -np.inf:
            wrong = ~(costs > -np.inf)
            interval = np.broadcast_to(self.intervals(x), shape)[wrong][0]
            where = at_first(wrong[np.argwhere(wrong)[0, 0]])
            raise ValueError(f"the cost of interval {interval:g} is {costs[wrong][0]}{where}")
        return costs

    def _costs(self, intervals: Array) -> Array:
        if self.takes_trials:
            try:
                returned = self.cost(intervals)
            except ValueError:
                if not self.shape:
                    raise
                self.takes_trials = False  # A real fault will show again in some trial.
            else:
                return _numbers(returned, intervals)
        trials: list[Any] = [np.broadcast_to(trial, self.shape).copy() for trial in intervals]
        if hasattr(self.returned, "axes"):
            # With the cost's own labels, each interval meets its asset however pandas aligns.
            trials = [type(self.returned)(trial, *self.returned.axes) for trial in trials]
        return np.stack([_numbers(self.cost(trial), trial) for trial in trials])


def _valleys(problem: _Problem, steps: int) -> tuple[Array, Array, list[Array]]:
    """The grid's lowest local minima and their costs, and the costs at the two bounds.

    The first two are shaped (left/middle/right, valley, ...).
    """

    def grid(index: NDArray[np.intp]) -> Array:
        x = problem.low + (problem.high - problem.low) * (np.maximum(index, 0) / steps)
        return np.where(index >= steps, problem.high, x)

    column = (-1,) + (1,) * len(problem.shape)
    wall = np.full((1, *problem.shape), np.inf)
    costs = np.full((3, 1, *problem.shape), np.inf)
    places = np.zeros(costs.shape[1:], dtype=np.intp)
    rows = max(8, problem.rows)
    seen = wall
    for first in range(0, steps + 1, rows):
        end = min(first + rows, steps + 1)
        piece = problem(grid(np.arange(first, end).reshape(column)))
        if first == 0:
            at_lower = piece[0].copy()
        start = first - len(seen[-2:])
        seen = np.concatenate([seen[-2:], piece, wall] if end > steps else [seen[-2:], piece])
        is_valley = (seen[1:-1] <= seen[:-2]) & (seen[1:-1] < seen[2:])
        depths = np.where(is_valley, seen[1:-1], np.inf)
        # The lowest valley of this piece takes a free slot, or else that of the highest one kept.
        while (waiting := (lowest := depths.min(axis=0)) < np.inf).any():
            highest = costs[1].max(axis=0)
            if len(places) < VALLEYS and (waiting & (highest < np.inf)).any():
                costs = np.insert(costs, len(places), np.inf, axis=1)
                places = np.insert(places, len(places), 0, axis=0)
            elif not (lowest < highest).any():
                break
            row, slot = depths.argmin(axis=0, keepdims=True), costs[1].argmax(axis=0)
            better = (lowest < costs[1]) & (np.arange(len(places)).reshape(column) == slot)
            np.copyto(places, start + row + 1, where=better)
            for side in range(3):
                np.copyto(costs[side], np.take_along_axis(seen, row + side, axis=0), where=better)
            np.put_along_axis(depths, row, np.inf, axis=0)
    return np.stack([grid(places + side) for side in (-1, 0, 1)]), costs, [at_lower, seen[-2]]


def _brent(problem: _Problem, points: Array, costs: Array) -> tuple[Array, Array]:
    """The bottom of each valley, and its cost.

    In Brent's notation: the minimum lies from a to b; x is the best point so far, w the second
    best, v the one before that, and u the next to try.
    """
    (a, x, b), (fw, fx, fv) = points, costs
    w, v = a, b
    step = earlier = b - a
    while (active := (np.maximum(x - a, b - x) > 2 * TOLERANCE) & (fx < np.inf)).any():
        with np.errstate(all="ignore"):  # A parabola that is NaN is simply not trusted.
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            jump = ((x - w) * r - (x - v) * q) / (2 * (q - r))
        trusted = (np.abs(jump) < np.abs(earlier) / 2) & (np.abs(earlier) > TOLERANCE)
        trusted &= (a < x + jump) & (x + jump < b)
        wider = np.where(x - a > b - x, a - x, b - x)
        # While a bound is the best point it is probably the answer, so close in on it fast.
        section = np.where((x == a) | (x == b), 0.03, GOLDEN)
        earlier, step = np.where(trusted, step, wider), np.where(trusted, jump, section * wider)
        cramped = np.minimum(x + step - a, b - x - step) < TOLERANCE
        step = np.where(cramped | (np.abs(step) < TOLERANCE), np.copysign(TOLERANCE, wider), step)
        u = np.where(active, x + step, x)
        fu = problem(u)

        best = active & (fu < fx)
        second = ~best & ((fu <= fw) | (w == x))
        third = ~best & ~second & ((fu <= fv) | (v == x) | (v == w))
        loser = np.where(best, x, u)
        a = np.where(active & (best == (u > x)), loser, a)
        b = np.where(active & (best != (u > x)), loser, b)
        v = np.where(best | second, w, np.where(third, u, v))
        fv = np.where(best | second, fw, np.where(third, fu, fv))
        w, fw = np.where(best | second, loser, w), np.where(best, fx, np.where(second, fu, fw))
        x, fx = np.where(best, u, x), np.where(best, fu, fx)
    return x, fx


def _polish(problem: _Problem, x: Array, least: Array) -> tuple[Array, Array]:
    """Move to the vertex of a wider parabola, unless that costs more, as it does at a kink.

    Costs near a smooth minimum differ only by rounding, so comparing them leaves the last digits
    to the processor. The vertex does not.
    """
    reach = np.minimum(STENCIL, (problem.high - problem.low) / 2)
    centre = np.clip(x, problem.low + reach, problem.high - reach)
    left, middle, right = problem(np.concatenate([centre - reach, centre, centre + reach]))
    with np.errstate(all="ignore"):
        curvature = (left - middle) + (right - middle)
        vertex = centre + reach * (left - right) / (2 * curvature)
    vertex = np.where((curvature > 0) & (np.abs(vertex - x) < reach), vertex, x)
    at_vertex = problem(vertex)
    no_worse = at_vertex <= least + 1e-13 * np.abs(least)
    return np.where(no_worse, vertex, x), np.where(no_worse, at_vertex, least)
