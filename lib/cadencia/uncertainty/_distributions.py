"""Distributions for uncertain inputs."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from cadencia._arrays import Array, checked, floats, one_number, whole
from cadencia.uncertainty._inputs import Input

_LARGE_SAMPLE = 30


def distribution_of_mean(mean: float, std: float, count: int) -> Any:
    r"""Give the distribution of a true mean duration, from a sample of durations (eq. 5.4 and 5.5).

    The true mean is :math:`\bar r + T s / \sqrt n`. With fewer than 30 observations, :math:`T` has
    Student's t distribution with :math:`n - 1` degrees of freedom. With 30 or more, :math:`T` is
    standard normal. Both allow negative values, which :func:`truncated` can remove.

    Parameters
    ----------
    mean
        The sample mean :math:`\bar r`, in any unit.
    std
        The sample standard deviation :math:`s`, in the same unit.
    count
        The number :math:`n` of observations, at least 2.

    Returns
    -------
    distribution
        A frozen SciPy distribution, in the unit of `mean`.

    Examples
    --------
    >>> from cadencia.uncertainty import distribution_of_mean
    >>> low, high = distribution_of_mean(10, 3, count=9).interval(0.95)
    >>> print(f"from {low:.1f} to {high:.1f}")
    from 7.7 to 12.3
    """
    count = whole("count", count, 2)
    centre = one_number("mean", checked("mean", mean))
    error = one_number("std", checked("std", std, positive=True)) / np.sqrt(count)
    if count < _LARGE_SAMPLE:
        return stats.t(count - 1, centre, error)
    return stats.norm(centre, error)


def truncated(distribution: Any, *, lower: float = -np.inf, upper: float = np.inf) -> Any:
    """Restrict a continuous distribution to the values between two bounds.

    Let the original distribution have the density :math:`p` and the distribution function
    :math:`F`. Between the bounds :math:`a` and :math:`b`, the new density is
    :math:`p(x) / (F(b) - F(a))`. So no probability accumulates on a bound, as it would if the
    values were clipped. The mean moves away from the part that was removed.

    Parameters
    ----------
    distribution
        A continuous SciPy distribution.
    lower, upper
        The bounds, in the unit of the distribution. By default there is no bound on that side.

    Returns
    -------
    distribution
        A frozen SciPy distribution, with the usual methods such as ``pdf``, ``ppf`` and ``mean``.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import truncated
    >>> positive = truncated(stats.norm(0, 1), lower=0)
    >>> print(f"{positive.mean():.3f}")
    0.798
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
    frozen.dist.parent = parent  # Freezing creates a new object, so this must come after.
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
