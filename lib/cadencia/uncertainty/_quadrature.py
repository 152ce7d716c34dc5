"""Moments from a density, with no cancellation and with a test that they exist."""

from collections.abc import Callable

import numpy as np
from scipy import special

from cadencia._arrays import Array

_FAR = 1e40  # in units of the spread; the density of a heavy tail has not yet underflowed


def integrate_moments(
    pdf: Callable[[Array], Array], support: tuple[float, float], median: float, spread: float
) -> Array:
    """The mean, variance, skewness and kurtosis; NaN where the far tail still adds to one.

    Each half is integrated outward from the median, by the tanh-sinh rule on a logarithmic scale.
    """
    steps = np.arange(-800, 801) / 256
    share = special.expit(np.pi * np.sinh(steps))
    widths = np.pi * np.cosh(steps) * share * (1 - share) / 256
    orders = np.arange(5)
    total, beyond = np.zeros(5), np.zeros(5)
    for sign, bound in zip((-1, 1), support, strict=True):
        reach = min(abs(bound - median) / spread, _FAR)
        distance = np.expm1(np.log1p(reach) * share)
        density = spread * (1 + distance) * pdf(median + sign * spread * distance)
        density = np.nan_to_num(density, posinf=0)
        terms = (sign * distance) ** orders[:, None] * density
        half = (terms * widths).sum(axis=1) * np.log1p(reach)
        if reach < 10:
            # A density that is infinite at its bound hides some probability within rounding.
            half += (0.5 - half[0]) * (sign * reach) ** orders
        elif reach == _FAR and density.any():
            beyond += np.abs(terms[:, np.flatnonzero(density)[-1]])
        total += half
    if abs(total[0] - 1) > 1e-3:
        return np.full(4, np.nan)
    _, m1, m2, m3, m4 = np.where(beyond < 1e-7 * (1 + np.abs(total)), total / total[0], np.nan)
    variance = m2 - m1**2
    skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    return np.array([median + spread * m1, spread**2 * variance, skewness, kurtosis])
