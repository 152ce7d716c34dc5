"""Distributions for uncertain inputs."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from cadencia._arrays import Array, checked, floats, one_number, whole
from cadencia.uncertainty._inputs import Input

_LARGE_SAMPLE = 30


def distribution_of_mean(mean: float, std: float, count: int) -> Any:
    r"""What `count` recorded durations say of their true mean, as a frozen SciPy distribution.

    It is :math:`\bar r + T s / \sqrt n`, where :math:`s` is `std`, the sample deviation of the
    durations. :math:`T` is Student's t with :math:`n - 1` degrees of freedom below 30 records,
    and the standard normal from 30 on (the dissertation's equations 5.4 and 5.5).
    Both can be negative: see :func:`truncated`.
    """
    count = whole("count", count, 2)
    centre = one_number("mean", checked("mean", mean))
    error = one_number("std", checked("std", std, positive=True)) / np.sqrt(count)
    if count < _LARGE_SAMPLE:
        return stats.t(count - 1, centre, error)
    return stats.norm(centre, error)


def truncated(distribution: Any, *, lower: float = -np.inf, upper: float = np.inf) -> Any:
    r"""A continuous distribution given that it lies between two bounds, frozen as SciPy's are.

    The density inside is :math:`p(x) / (F(b) - F(a))`, so no probability piles up on a bound,
    as it would with clipping. The mean moves away from the part that was cut.
    """
    parent = Input("distribution", distribution)
    if parent.constant or parent.discrete:
        raise ValueError("only a continuous distribution can be truncated")
    lower = one_number("lower", floats("lower", lower))
    upper = one_number("upper", floats("upper", upper))
    if not lower < upper:
        raise ValueError(f"lower must be below upper, but they are {lower:g} and {upper:g}")
    least, most = distribution.support()
    frozen = _Truncated(a=max(lower, least), b=min(upper, most), name="truncated")()
    frozen.dist.parent = parent  # Freezing makes the distribution anew, so this comes after.
    if not frozen.dist.mass > 0:
        raise ValueError("the distribution has no probability between lower and upper")
    return frozen


class _Truncated(stats.rv_continuous):
    """Each probability is measured from the parent's nearer tail, so far tails keep digits."""

    parent: Input

    @cached_property
    def mass(self) -> float:
        return float(self._between(self.a, self.b))

    def _between(self, start: Array, end: Array) -> Array:
        cdf, sf = self.parent.cdf, self.parent.sf
        return np.where(start > self.parent.median, sf(start) - sf(end), cdf(end) - cdf(start))

    def _quantile(self, below: Array, above: Array) -> Array:
        below = self.parent.cdf(self.a) + below * self.mass
        above = self.parent.sf(self.b) + above * self.mass
        low = below < above
        x = np.empty(low.shape)
        x[low], x[~low] = self.parent.ppf(below[low]), self.parent.isf(above[~low])
        return np.clip(x, self.a, self.b)  # rounding alone can cross a bound

    def _pdf(self, x: Array) -> Array:
        return self.parent.source.pdf(x) / self.mass

    def _cdf(self, x: Array) -> Array:
        return self._between(self.a, x) / self.mass

    def _sf(self, x: Array) -> Array:
        return self._between(x, self.b) / self.mass

    def _ppf(self, q: Array) -> Array:
        return self._quantile(q, 1 - q)

    def _isf(self, q: Array) -> Array:
        return self._quantile(1 - q, q)

    def _stats(self) -> tuple[float, ...]:
        return tuple(Input("distribution", self).moments_or_nan() - [0, 0, 0, 3])
