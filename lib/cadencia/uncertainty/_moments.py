"""Moments from a density, checked against the distribution function.

A rule of quadrature sees the density only at its nodes, so it can miss a step, or a narrow peak far
from the rest. The distribution function cannot: it says how much probability each cell must hold.
"""

from collections.abc import Callable

import numpy as np
from scipy.integrate import fixed_quad

from cadencia._arrays import Array

Curve = Callable[[Array], Array]

# From the median out to 1e40 spreads, where the density of a heavy tail has not yet underflowed.
_DISTANCES = np.expm1(np.arange(185) / 2)
_ORDERS = np.arange(5)[:, None]
_MOST_HALVINGS = 64
_MOST_CELLS = 2**14  # Halved at once. A noisy distribution function would ask for ever more.
_ROUNDING = 1e-13  # In a probability.


def integrate_moments(
    pdf: Curve, cdf: Curve, sf: Curve, support: tuple[float, float], median: float, spread: float
) -> Array:
    """The mean, variance, skewness and kurtosis; NaN where the far tail still adds to one.

    They are taken about the median, in units of `spread`, so that nothing cancels.
    """

    def integrals(ends: Array) -> Array:
        """The moments from the zeroth to the fourth (rows) in each cell (columns)."""
        near, far = ends[..., None]

        def terms(share: Array) -> Array:
            x = near + share * (far - near)
            density = np.nan_to_num(pdf(x.ravel()), posinf=0).reshape(x.shape)
            return ((x - median) / spread) ** _ORDERS[..., None] * density * np.abs(far - near)

        return fixed_quad(terms, 0, 1, n=16)[0]

    def tail(x: Array) -> Array:
        """The probability beyond each point, on its own side of the median."""
        beyond = np.empty_like(x)
        beyond[x < median], beyond[x >= median] = cdf(x[x < median]), sf(x[x >= median])
        return beyond

    sides = [_edges(median, sign * spread, end) for sign, end in zip((-1, 1), support, strict=True)]
    ends = _cells(sides)
    found = integrals(ends)
    unfinished = np.zeros(5)
    for edges, side in zip(sides, np.hsplit(found, [len(sides[0]) - 1]), strict=True):
        if len(edges) == len(_DISTANCES) and side[0].any():
            last = side[:, np.flatnonzero(side[0])[-1]]
            # With any real probability, it is the density that ends there, and not the floats.
            unfinished += np.abs(last) * (last[0] < _ROUNDING)

    total = found.sum(axis=1)
    if abs(total[0] - 1) > _ROUNDING:
        # Some distribution functions are themselves integrals, which are inaccurate in far tails.
        tails = _cells([np.fmin.accumulate(np.maximum(tail(edges), 0)) for edges in sides])
        total, missed = np.zeros(5), np.zeros(5)
        for halvings_left in reversed(range(_MOST_HALVINGS)):
            middle, lack = ends.mean(axis=0), tails[0] - tails[1] - found[0]
            powers = ((middle - median) / spread) ** _ORDERS
            wrong = np.abs(lack) > _ROUNDING + 1e-11 / (1 + powers[4])
            halve = wrong & (np.ptp(ends, axis=0) > 64 * np.abs(np.spacing(middle)))
            halve &= halvings_left > 0 and wrong.sum() <= _MOST_CELLS
            total += found[:, ~halve].sum(axis=1)
            missed += (lack * powers)[:, wrong & ~halve].sum(axis=1)
            if not halve.any():
                break
            ends, tails, middle = ends[:, halve], tails[:, halve], middle[halve]
            tails = _halves(tails, np.clip(tail(middle), tails[1], tails[0]))
            ends = _halves(ends, middle)
            found = integrals(ends)
        if abs(total[0] - 1) > 1e-9:
            total += missed  # An infinite density hides some probability within rounding.
    if not abs(total[0] - 1) < 1e-6:
        return np.full(4, np.nan)
    _, m1, m2, m3, m4 = np.where(unfinished < 1e-7 * (1 + np.abs(total)), total / total[0], np.nan)
    variance = m2 - m1**2
    skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    return np.array([median + spread * m1, spread**2 * variance, skewness, kurtosis])


def _edges(median: float, step: float, bound: float) -> Array:
    """The edges of ever wider cells, from the median to one end of the support."""
    inside = (bound - median) / step > _DISTANCES
    edges = median + step * _DISTANCES[inside]
    return edges if inside.all() else np.append(edges, bound)


def _cells(sides: list[Array]) -> Array:
    """From values at the edges, those at each cell's near end (first row) and far end (second)."""
    return np.hstack([[values[:-1], values[1:]] for values in sides])


def _halves(cells: Array, middle: Array) -> Array:
    return np.hstack([[cells[0], middle], [middle, cells[1]]])
