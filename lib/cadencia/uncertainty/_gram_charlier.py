"""A density from moments: the Gram-Charlier series of type A."""

import warnings
from math import comb, factorial
from typing import Self

import numpy as np
from numpy.polynomial.hermite_e import hermeval
from numpy.typing import ArrayLike
from scipy import optimize, special

from cadencia._arrays import Array, floats
from cadencia.uncertainty._inputs import tails

_REACH = 40.0  # in deviations; the normal density underflows beyond it


class GramCharlier:
    r"""An approximate density that is built from cumulants: the Gram-Charlier series of type A.

    The series is the normal density :math:`\varphi` times a polynomial, which corrects its
    skewness, its kurtosis and so on (section 4.6.3):

    .. math:: p(x) = \frac{\varphi(z)}{\sigma} \sum_n \frac{B_n(0, 0, g_3, \dots, g_n)}{n!} He_n(z).

    Here :math:`z = (x - \mu) / \sigma`, and :math:`g_n = \kappa_n / \sigma^n` is the standardised
    cumulant of order :math:`n`. :math:`B_n` and :math:`He_n` are the Bell and Hermite polynomials.

    Parameters
    ----------
    cumulants
        The first 2 to 8 cumulants :math:`\kappa_n`. The first is the mean, the second is the
        variance, and the third is the third central moment.

    Attributes
    ----------
    cumulants
        The cumulants, as an array.
    mean
        The mean, in the unit of the quantity.
    std
        The standard deviation, in the same unit.
    negative_area
        The area of the part of the series that is below zero.

    Warns
    -----
    RuntimeWarning
        If the series is negative somewhere, and so is not a density. :meth:`interval` then raises
        an error, but :meth:`pdf` and :meth:`cdf` still evaluate the series.

    Examples
    --------
    With only a mean and a variance, the series is the normal distribution.

    >>> from cadencia.uncertainty import GramCharlier
    >>> GramCharlier([10, 4])
    <GramCharlier of 2 cumulants: mean 10, standard deviation 2>
    """

    cumulants: Array
    mean: float
    std: float
    negative_area: float

    def __init__(self, cumulants: ArrayLike) -> None:
        self.cumulants = _series("cumulants", cumulants)
        if self.cumulants[1] <= 0:
            raise ValueError(f"the variance must be positive, but is {self.cumulants[1]:g}")
        self.mean, self.std = float(self.cumulants[0]), float(np.sqrt(self.cumulants[1]))
        scaled = [0, 0, *(k / self.std**n for n, k in enumerate(self.cumulants[2:], 3))]
        bell = [1.0]
        for n in range(len(scaled)):
            bell.append(sum(comb(n, i) * scaled[i] * bell[n - i] for i in range(n + 1)))
        self._terms = np.array([b / factorial(n) for n, b in enumerate(bell)])
        z = np.linspace(-12, 12, 24001)
        self.negative_area = float(np.trapezoid(np.maximum(-_weighted(z, self._terms), 0), z))
        if not self.is_density:
            warnings.warn(self._complaint(), RuntimeWarning, stacklevel=2)

    def __repr__(self) -> str:
        moments = f"mean {self.mean:.6g}, standard deviation {self.std:.6g}"
        fault = "" if self.is_density else ", not a density"
        return f"<GramCharlier of {len(self.cumulants)} cumulants: {moments}{fault}>"

    @classmethod
    def from_moments(cls, moments: ArrayLike, *, about: float = 0.0) -> Self:
        r"""Build the series from moments instead of cumulants (eq. 4.35).

        The moments :math:`\alpha_n = E[(X - c)^n]` give the cumulants by

        .. math:: \kappa_n = \alpha_n - \sum_{m<n} \binom{n-1}{m-1} \kappa_m \alpha_{n-m}.

        Parameters
        ----------
        moments
            The first 2 to 8 moments, starting with that of order 1.
        about
            The value :math:`c` about which the moments were taken, in the unit of the quantity.

        Returns
        -------
        GramCharlier
            The series.

        Raises
        ------
        ValueError
            If the spread is so small, compared with the distance from :math:`c` to the mean, that
            it has been lost to rounding. Take the moments about a value near the mean.

        Examples
        --------
        >>> from cadencia.uncertainty import GramCharlier
        >>> GramCharlier.from_moments([10, 104])
        <GramCharlier of 2 cumulants: mean 10, standard deviation 2>
        """
        raw = _series("moments", moments)
        cumulants: list[float] = []
        for n, moment in enumerate(raw):
            lower = sum(comb(n, m) * cumulants[m] * raw[n - 1 - m] for m in range(n))
            cumulants.append(moment - lower)
        resolution = 2 * abs(raw[0]) * (1e3 * np.finfo(float).eps) ** (1 / len(raw))
        if abs(cumulants[1]) < resolution**2:
            raise ValueError(
                f"the variance is too small beside the mean for {len(raw)} moments about "
                f"{about:g} to hold it: take them about the mean, and pass it as `about`"
            )
        return cls([cumulants[0] + about, *cumulants[1:]])

    @property
    def is_density(self) -> bool:
        """True if the series is a valid density: its negative area is below 1e-9."""
        return self.negative_area < 1e-9

    def pdf(self, x: ArrayLike) -> Array:
        """Evaluate the probability density of the series.

        Parameters
        ----------
        x
            One value or an array of values, in the unit of the quantity.

        Returns
        -------
        Array
            The density at each value. It can be negative if `is_density` is false.

        Examples
        --------
        >>> from cadencia.uncertainty import GramCharlier
        >>> normal = GramCharlier([10, 4])
        >>> print(f"{normal.pdf(10):.3f}")
        0.199
        """
        return _weighted(self._standard(x), self._terms) / self.std

    def cdf(self, x: ArrayLike) -> Array:
        """Evaluate the distribution function of the series, which is the integral of :meth:`pdf`.

        Parameters
        ----------
        x
            One value or an array of values, in the unit of the quantity.

        Returns
        -------
        Array
            The probability below each value. It can be outside 0 to 1 if `is_density` is false.

        Examples
        --------
        >>> from cadencia.uncertainty import GramCharlier
        >>> normal = GramCharlier([10, 4])
        >>> print(f"{normal.cdf(12):.3f}")
        0.841
        """
        return self._integral(self._standard(x))

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Calculate the central interval that has a given probability.

        Parameters
        ----------
        confidence
            The probability inside the interval, between 0 and 1.

        Returns
        -------
        low, high : float
            The two ends of the interval, in the unit of the quantity.

        Raises
        ------
        ValueError
            If the series is not a density.

        Examples
        --------
        >>> from cadencia.uncertainty import GramCharlier
        >>> normal = GramCharlier([10, 4])
        >>> low, high = normal.interval(0.95)
        >>> print(f"from {low:.2f} to {high:.2f}")
        from 6.08 to 13.92
        """
        if not self.is_density:
            raise ValueError(f"{self._complaint()}, so it gives no interval")
        low, high = (
            optimize.brentq(lambda z, p: self._integral(z) - p, -_REACH, _REACH, args=(p,))
            for p in tails(confidence)
        )
        return self.mean + self.std * low, self.mean + self.std * high

    def _standard(self, x: ArrayLike) -> Array:
        return np.clip((floats("x", x) - self.mean) / self.std, -_REACH, _REACH)

    def _integral(self, z: Array) -> Array:
        return special.ndtr(z) - _weighted(z, self._terms[1:])

    def _complaint(self) -> str:
        area = f"{self.negative_area:.2g}"
        return f"the Gram-Charlier series is not a density: an area of {area} is negative"


def _weighted(z: Array, terms: Array) -> Array:
    return hermeval(z, terms) * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


def _series(name: str, values: ArrayLike) -> Array:
    array = floats(name, values).copy()
    if array.ndim != 1 or not 2 <= len(array) <= 8 or not np.isfinite(array).all():
        raise ValueError(f"{name} must be a list of 2 to 8 finite numbers, not {values!r}")
    return array
