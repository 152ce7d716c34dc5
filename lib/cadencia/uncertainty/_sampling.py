"""Monte Carlo and Latin hypercube sampling, with the standard errors of their estimates."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cadencia._arrays import Array, checked, whole
from cadencia.uncertainty._inputs import Input, read, tails
from cadencia.uncertainty._outputs import Function, brief, evaluate

_SLICES = 10


@dataclass(frozen=True, eq=False)
class Samples:
    """The result of :func:`monte_carlo` or :func:`latin_hypercube`.

    Each statistic is in the unit of the output, and has the shape of one row of `values`. A
    *standard error* says how much a statistic would change with another seed. The standard errors
    are valid for large samples, and assume that the output has a finite kurtosis.

    Attributes
    ----------
    inputs
        A dictionary with the array of values that was drawn for each input.
    values
        The output, with one row for each sample.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import latin_hypercube
    >>> result = latin_hypercube(lambda x: 10 * x, {"x": stats.uniform(0, 1)})
    >>> print(f"{len(result.values)} samples: {result.mean:.1f} ± {result.std:.1f}")
    1000 samples: 5.0 ± 2.9
    """

    inputs: dict[str, Array]
    values: Array
    _slices: int = field(repr=False)

    def __repr__(self) -> str:
        return (
            f"<Samples from {len(self.values):,} draws of {', '.join(self.inputs)}: "
            f"mean {brief(self.mean)}, standard deviation {brief(self.std)}>"
        )

    @property
    def mean(self) -> Array:
        """The sample mean of the output."""
        return self.values.mean(axis=0)

    @property
    def std(self) -> Array:
        """The sample standard deviation of the output, with n - 1 in the denominator."""
        return self.values.std(axis=0, ddof=1)

    def quantile(self, probability: float) -> Array:
        """Estimate the value below which a given share of the output lies.

        Parameters
        ----------
        probability
            The share, from 0 to 1. Use 0.5 for the median.

        Returns
        -------
        Array
            The quantile, in the unit of the output.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import latin_hypercube
        >>> result = latin_hypercube(lambda x: 10 * x, {"x": stats.uniform(0, 1)})
        >>> print(f"{result.quantile(0.9):.1f}")
        9.0
        """
        # Hazen's rule puts each sample in the middle of its stratum.
        share = checked("probability", probability, most=1)
        return np.quantile(self.values, share, axis=0, method="hazen")

    def interval(self, confidence: float = 0.95) -> tuple[Array, Array]:
        """Estimate the central interval that contains a given share of the output.

        It describes the spread of the output. It is not a confidence interval for the mean.

        Parameters
        ----------
        confidence
            The probability inside the interval, between 0 and 1.

        Returns
        -------
        low, high : Array
            The two ends of the interval, in the unit of the output.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import latin_hypercube
        >>> result = latin_hypercube(lambda x: 10 * x, {"x": stats.uniform(0, 1)})
        >>> low, high = result.interval(0.9)
        >>> print(f"from {low:.1f} to {high:.1f}")
        from 0.5 to 9.5
        """
        low, high = tails(confidence)
        return self.quantile(low), self.quantile(high)

    @property
    def mean_error(self) -> Array:
        """The standard error of `mean`: how much the mean would change with another seed."""
        return self._error(self.values - self.mean)

    @property
    def std_error(self) -> Array:
        """The standard error of `std`, by the delta method. The output need not be normal."""
        return self._error((self.values - self.mean) ** 2) / np.where(self.std, 2 * self.std, 1)

    def quantile_error(self, probability: float) -> Array:
        """Estimate the standard error of a quantile.

        It is the standard error of the share of samples below the quantile, times the slope of the
        quantile function.

        Parameters
        ----------
        probability
            The share of the output below the quantile, from 0 to 1.

        Returns
        -------
        Array
            The standard error, in the unit of the output. It is ``inf`` if less than one sample is
            expected beyond the quantile.

        References
        ----------
        Woodruff (1952), *Journal of the American Statistical Association* 47, 635–646.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import monte_carlo
        >>> result = monte_carlo(lambda x: x, {"x": stats.norm(0, 8)}, samples=10_000)
        >>> print(f"{result.quantile_error(0.5):.1f}")
        0.1
        """
        count = len(self.values)
        error = self._error(self.values <= self.quantile(probability))
        if min(probability, 1 - probability) * count < 1:
            return error + np.inf
        error = np.maximum(error, 1 / (count * np.sqrt(12)))  # the place within one stratum
        reach = np.maximum(2 * error, 1 / count)
        ends = np.clip([probability - reach, probability + reach], 0, 1).reshape(2, -1)
        slopes = [
            np.ptp(np.quantile(column, pair, method="hazen")) / np.ptp(pair)
            for column, pair in zip(self.values.reshape(count, -1).T, ends.T, strict=True)
        ]
        return error * np.reshape(slopes, error.shape)

    def _error(self, terms: np.ndarray) -> Array:
        """The standard error of the mean of `terms`, from the scatter between slices."""
        size = len(terms) // self._slices
        slices = terms[: size * self._slices].reshape(self._slices, size, *terms.shape[1:])
        return slices.mean(axis=1).std(axis=0, ddof=1) * np.sqrt(size / len(terms))


def monte_carlo(
    f: Function, inputs: Mapping[str, Any], *, samples: int = 1000, seed: int = 0
) -> Samples:
    r"""Propagate independent inputs through a function by random sampling (section 4.3).

    Each input is drawn as :math:`F^{-1}(U)`, where :math:`F` is its distribution function and
    :math:`U` is uniform from 0 to 1. With :math:`n` samples of an output whose standard deviation
    is :math:`\sigma`, the standard error of the mean is :math:`\sigma / \sqrt n`.

    Parameters
    ----------
    f
        The function. It receives each input as a keyword argument, in an array of length `samples`.
        It returns an array whose first axis has that length. For several outputs, it may return a
        tuple of such arrays, such as a `Penalty`. Each statistic then has one entry for each
        output.
    inputs
        A dictionary from the name of each argument of `f` to a SciPy distribution or a number.
    samples
        The number of samples, at least 2.
    seed
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Samples
        The inputs and outputs, with their statistics and standard errors.

    Raises
    ------
    ValueError
        If `f` refuses a sample, or returns a value that is not finite. The message names the input
        that caused it.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import monte_carlo
    >>> inputs = {"volts": stats.norm(24, 2), "ohms": stats.norm(10, 1)}
    >>> amperes = monte_carlo(lambda volts, ohms: volts / ohms, inputs, samples=10_000)
    >>> print(f"{amperes.mean:.1f} ± {amperes.std:.1f}")
    2.4 ± 0.3
    """
    variables, count = read(inputs), whole("samples", samples, 2)
    uniform = np.random.default_rng(whole("seed", seed, 0)).random((count, len(variables)))
    return Samples(*run(f, variables, uniform), count)


def latin_hypercube(
    f: Function, inputs: Mapping[str, Any], *, samples: int = 1000, seed: int = 0
) -> Samples:
    r"""Propagate independent inputs through a function by Latin hypercube sampling (section 4.4).

    The range of each input is divided into `samples` strata of equal probability, and one value is
    drawn from each stratum. This reduces the error of an estimate, compared with
    :func:`monte_carlo`. It does not reduce the spread of the output.

    Parameters
    ----------
    f
        The function, which takes each input as a keyword argument, in an array. See
        :func:`monte_carlo`.
    inputs
        A dictionary from the name of each argument of `f` to a SciPy distribution or a number.
    samples
        The number of samples, at least 2.
    seed
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Samples
        The inputs and outputs, with their statistics and standard errors.

    Notes
    -----
    The samples are not independent, so the standard error of the mean is not
    :math:`\sigma / \sqrt n`. The design therefore consists of ten slices, each of which is a
    smaller hypercube. The standard errors come from the differences between the slices. They vary
    by about a quarter from one seed to another, and tend to be too large. They can be several times
    too large with only a hundred samples, or if `f` is a sum of one term for each input.

    References
    ----------
    McKay, Beckman and Conover (1979), *Technometrics* 21(2), 239–245.

    Qian (2012), *Journal of the American Statistical Association* 107, 393–399, for the slices.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import latin_hypercube
    >>> inputs = {"volts": stats.norm(24, 2), "ohms": stats.norm(10, 1)}
    >>> amperes = latin_hypercube(lambda volts, ohms: volts / ohms, inputs)
    >>> print(f"{amperes.mean:.1f} ± {amperes.std:.1f}")
    2.4 ± 0.3
    """
    variables, count = read(inputs), whole("samples", samples, 2)
    rng = np.random.default_rng(whole("seed", seed, 0))
    slices = min(_SLICES, count)
    strata = np.column_stack([_strata(count, slices, rng) for _ in variables])
    return Samples(*run(f, variables, (strata + rng.random(strata.shape)) / count), slices)


def _strata(count: int, slices: int, rng: np.random.Generator) -> np.ndarray:
    """Every stratum once, slice after slice, with any remainder at the end."""
    spare, dealt = np.split(rng.permutation(count), [count % slices])
    # Each run of neighbouring strata gives one to each slice.
    hands = rng.permuted(np.sort(dealt).reshape(-1, slices), axis=1).T
    return np.concatenate([rng.permuted(hands, axis=1).ravel(), spare])


def run(f: Function, variables: list[Input], uniform: Array) -> tuple[dict[str, Array], Array]:
    """The inputs and outputs at points of the unit cube, which has a column for each input."""
    batch = {x.name: x.draw(column) for x, column in zip(variables, uniform.T, strict=True)}
    return batch, evaluate(f, batch, {x.name: x.median for x in variables})
