"""Hong's point estimates: the moments of an output from a few evaluations."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.stats import qmc

from cadencia._arrays import Array, floats, whole
from cadencia.uncertainty._gram_charlier import GramCharlier
from cadencia.uncertainty._inputs import Input, read, tails
from cadencia.uncertainty._outputs import Function, brief, evaluate

_REMEDY = (
    "Hong's points can lie outside an input's range, especially with points=2. "
    "Narrow the input, as with truncated(distribution, lower=0), or use latin_hypercube."
)


@dataclass(frozen=True)
class _Axis:
    """An uncertain input, and its two points in deviations from its mean."""

    variable: Input
    mean: float
    std: float
    places: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class PointEstimate:
    """The result of :func:`point_estimate`.

    Each statistic has the shape of one row of `values`.

    Attributes
    ----------
    inputs
        A dictionary with each input's array of values at the points. Each uncertain input has its
        high point and then its low point. In the 2m+1 scheme, the last point has all the inputs at
        their means.
    weights
        The weight of each point. The weights sum to 1. The weight of the point at the means may be
        negative.
    values
        The output, with one row for each point.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import point_estimate
    >>> result = point_estimate(lambda x: 2 * x, {"x": stats.norm(5, 1)})
    >>> result.inputs["x"].round(2).tolist(), result.weights.round(2).tolist()
    ([6.73, 3.27, 5.0], [0.17, 0.17, 0.67])
    """

    inputs: dict[str, Array]
    weights: Array
    values: Array
    _axes: list[_Axis] = field(repr=False)

    def __repr__(self) -> str:
        # The standard deviation is left out, for it may warn or not exist.
        points = f"{len(self.values)} points of {', '.join(self.inputs)}"
        return f"<PointEstimate from {points}: mean {brief(self.mean)}>"

    @property
    def mean(self) -> Array:
        """The weighted mean of the output (eq. 4.33), in the unit of the output."""
        return self.values[-1] + self._average(self.values - self.values[-1])

    @property
    def std(self) -> Array:
        """The standard deviation of the output (eq. 4.34), in the unit of the output.

        If the function is too curved for this method, there is a RuntimeWarning. If a negative
        weight makes the variance negative, there is a ValueError.
        """
        variance = self.moments(2, about=self.mean)[1]
        if np.any(variance < 0):
            raise ValueError(
                "the point estimate of the variance is negative: f is too curved for it. "
                "Use latin_hypercube."
            )
        if self._has_centre:
            rises = self._pairs() - self.values[-1].ravel()
            weights = self.weights[:-1].reshape(-1, 2, 1)
            apart = (weights * rises**2).sum(axis=1) - (weights * rises).sum(axis=1) ** 2
            _warn_if_unlike(variance.ravel(), apart.sum(axis=0))
        return np.sqrt(variance)

    def moments(self, order: int, *, about: float | Array = 0.0) -> Array:
        r"""Estimate the moments of the output, :math:`\sum_k w_k (y_k - c)^n` (eq. 4.32).

        Here :math:`w_k` and :math:`y_k` are the weight and the output at point :math:`k`. No point
        changes two inputs together, so the products between inputs are missing. From the fourth
        order, the central moments are wrong even for a simple sum of inputs.

        Parameters
        ----------
        order
            The highest order :math:`n` to calculate.
        about
            The value :math:`c` about which the moments are taken, in the unit of the output. Use
            the mean for central moments.

        Returns
        -------
        Array
            The moments of orders 1 to `order`, along the first axis.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import point_estimate
        >>> result = point_estimate(lambda x: 2 * x, {"x": stats.norm(5, 1)})
        >>> result.moments(2).round(3).tolist()
        [10.0, 104.0]
        """
        powers = range(1, whole("order", order, 1) + 1)
        offsets = self.values - floats("about", about)
        return np.array([self._average(offsets**n) for n in powers])

    def gram_charlier(self, *, order: int = 8) -> GramCharlier:
        """Build the Gram-Charlier series from the moments, as the dissertation does.

        The high moments of a point estimate are inaccurate, so the series is rarely a valid
        density. The function must have a single output.

        Parameters
        ----------
        order
            The number of moments to use, from 2 to 8.

        Returns
        -------
        GramCharlier
            The series.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import point_estimate
        >>> result = point_estimate(lambda x: 2 * x, {"x": stats.norm(5, 1)})
        >>> result.gram_charlier(order=2)
        <GramCharlier of 2 cumulants: mean 10, standard deviation 2>
        """
        if self.values.ndim > 1:
            raise ValueError("a Gram-Charlier series needs f to return one value for each point")
        mean = float(self.mean)
        return GramCharlier.from_moments(self.moments(order, about=mean), about=mean)

    def interval(self, confidence: float = 0.95) -> tuple[Array, Array]:
        """Approximate the central interval of the output, with no further call of the function.

        The high moments are too inaccurate to give an interval. So the function is replaced by a
        sum of curves, one through the points of each input. The curve is a straight line in the 2m
        scheme, and a parabola in the 2m+1 scheme. The result is the interval of that sum under the
        inputs' distributions, to about 1% of a standard deviation. It ignores interactions between
        inputs, and any limit on the output.

        Parameters
        ----------
        confidence
            The probability inside the interval, between 0 and 1.

        Returns
        -------
        low, high : Array
            The two ends of the interval, in the unit of the output.

        Warns
        -----
        RuntimeWarning
            If the standard deviation of the sum disagrees with that of the point estimate.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import point_estimate
        >>> result = point_estimate(lambda x: 2 * x, {"x": stats.norm(5, 1)})
        >>> low, high = result.interval(0.95)
        >>> print(f"from {low:.1f} to {high:.1f}")
        from 6.1 to 13.9
        """
        probabilities = tails(confidence)
        cube = qmc.Sobol(max(len(self._axes), 1), rng=0).random_base2(16)
        spread = np.zeros((3, self.values[0].size))
        draws = [
            (axis.variable.sketch(uniform) - axis.mean) / axis.std
            for axis, uniform in zip(self._axes, cube.T, strict=False)
        ]
        for k, centre in enumerate(self.values[-1].ravel()):
            total = np.zeros(len(cube))
            for axis, z, pair in zip(self._axes, draws, self._pairs()[..., k], strict=True):
                if self._has_centre:
                    chords = (pair - centre) / axis.places
                    bend = (chords[0] - chords[1]) / np.ptp(axis.places)
                    total += (chords[0] - bend * axis.places[0]) * z + bend * (z**2 - 1)
                else:
                    total += (pair[0] - pair[1]) / np.ptp(axis.places) * z
            spread[:, k] = *np.quantile(total, probabilities), total.var()
        low, high, variance = spread.reshape(3, *self.values.shape[1:])
        _warn_if_unlike(self.moments(2, about=self.mean)[1], variance)
        return self.mean + low, self.mean + high

    @property
    def _has_centre(self) -> bool:
        return len(self.values) % 2 == 1

    def _pairs(self) -> Array:
        """The outputs as (input, high or low, element)."""
        count = len(self._axes)
        return self.values[: 2 * count].reshape(count, 2, self.values[0].size)

    def _average(self, terms: Array) -> Array:
        return (np.moveaxis(terms, 0, -1) * self.weights).sum(axis=-1)


def point_estimate(f: Function, inputs: Mapping[str, Any], *, points: int = 3) -> PointEstimate:
    r"""Estimate the moments of a function's output by Hong's point estimates (section 4.6).

    With :math:`m` uncertain inputs, the function is evaluated at only :math:`2m` or :math:`2m+1`
    points. Each input in turn moves to two values :math:`\mu + \xi \sigma`, while the others stay
    at their means. For an input with skewness :math:`\lambda_3` and kurtosis :math:`\lambda_4`, the
    locations and the weights are (eq. 4.22 to 4.31)

    .. math:: \xi_\pm = \lambda_3 / 2 \pm \sqrt{c + \lambda_3^2 / 4}, \qquad
              w_\pm = \pm 1 / (\xi_\pm (\xi_+ - \xi_-)).

    In the 2m scheme, :math:`c = m`. In the 2m+1 scheme, :math:`c = \lambda_4 - \lambda_3^2`, and
    the remaining weight goes to the point at which all the inputs are at their means.

    Parameters
    ----------
    f
        The function, which takes each input as a keyword argument, in an array. See
        :func:`monte_carlo`.
    inputs
        A dictionary from the name of each argument of `f` to a SciPy distribution or a number.
        A number does not count in :math:`m`. A discrete input is moved to values that it cannot
        really take.
    points
        2 for the 2m scheme, or 3 for the 2m+1 scheme.

    Returns
    -------
    PointEstimate
        The points, their weights and the outputs, with the mean and the standard deviation.

    References
    ----------
    Hong (1998), *Reliability Engineering and System Safety* 59(3), 261–267.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import point_estimate
    >>> inputs = {"volts": stats.norm(24, 2), "ohms": stats.norm(10, 1)}
    >>> amperes = point_estimate(lambda volts, ohms: volts / ohms, inputs)
    >>> print(f"{amperes.mean:.2f} ± {amperes.std:.2f}, from {len(amperes.values)} points")
    2.42 ± 0.32, from 5 points
    """
    if points not in (2, 3):
        raise ValueError(f"points must be 2 (the 2m scheme) or 3 (2m+1), not {points!r}")
    moments = {variable: variable.moments(int(points) + 1) for variable in read(inputs)}
    uncertain = {variable: found for variable, found in moments.items() if found[1] > 0}
    axes = []
    for variable, (mean, variance, skewness, *kurtosis) in uncertain.items():
        c = kurtosis[0] - skewness**2 if points == 3 else len(uncertain)
        signs = np.array([1, -1])
        places = skewness / 2 + signs * np.sqrt(c + skewness**2 / 4)
        shares = signs / (places * np.ptp(places))
        axes.append(_Axis(variable, mean, np.sqrt(variance), places, shares))
    weights = [weight for axis in axes for weight in axis.weights]
    if points == 3 or not axes:
        weights.append(1 - sum(weights))
    means = {variable.name: found[0] for variable, found in moments.items()}
    batch = {name: np.full(len(weights), mean) for name, mean in means.items()}
    for i, axis in enumerate(axes):
        batch[axis.variable.name][2 * i : 2 * i + 2] += axis.std * axis.places
    return PointEstimate(batch, np.array(weights, float), evaluate(f, batch, means, _REMEDY), axes)


def _warn_if_unlike(variance: Array, other: Array) -> None:
    """Warn if two estimates of a variance differ by over 20%, which shows a strongly curved f."""
    if np.any(np.abs(variance - other) > 0.2 * np.maximum(variance, other)):
        message = "f is too curved for a point estimate of its spread: use latin_hypercube"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
