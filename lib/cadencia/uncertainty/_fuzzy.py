"""Triangular fuzzy numbers, and their propagation by the extension principle."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from cadencia._arrays import Array, checked, floats, one_number, whole
from cadencia.uncertainty._extremes import extremes
from cadencia.uncertainty._inputs import Input, named, tails
from cadencia.uncertainty._outputs import Function, brief, evaluate

_REMEDY = (
    "Nothing is clipped: give a Triangular that stays in range, "
    "or truncate the input, as in truncated(distribution, lower=0)."
)


@dataclass(frozen=True)
class Triangular:
    """A triangular fuzzy number (section 4.5).

    A fuzzy number gives each value a degree of *membership*, from 0 (impossible) to 1 (fully
    possible). Here the membership rises in a straight line from `lower` to `peak`, and then falls
    in a straight line to `upper`. All three are single numbers, in the unit of the quantity.

    Parameters
    ----------
    lower
        The smallest possible value, where the membership is 0.
    peak
        The most plausible value, where the membership is 1.
    upper
        The largest possible value, where the membership is 0.

    References
    ----------
    Zadeh (1965), *Information and Control* 8(3), 338–353.

    Examples
    --------
    >>> from cadencia.uncertainty import Triangular
    >>> Triangular(1, 2, 4)
    Triangular(lower=1, peak=2, upper=4)
    """

    lower: float
    peak: float
    upper: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, int | float):
                object.__setattr__(self, name, one_number(name, floats(name, value)))
        if not -np.inf < self.lower <= self.peak <= self.upper < np.inf:
            raise ValueError(f"lower, peak and upper must be finite and in order, but got {self}")

    @classmethod
    def from_distribution(cls, distribution: Any, *, confidence: float = 0.95) -> Self:
        """Build the triangle whose base is a distribution's central interval (section 5.1.2).

        Parameters
        ----------
        distribution
            A SciPy distribution.
        confidence
            The probability inside the interval, between 0 and 1.

        Returns
        -------
        Triangular
            The fuzzy number. Its peak is the mean of the distribution. If the mean does not exist
            or is outside the interval, the peak is the median.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.uncertainty import Triangular
        >>> x = Triangular.from_distribution(stats.norm(10, 1))
        >>> print(f"{x.lower:.2f}, {x.peak:.2f}, {x.upper:.2f}")
        8.04, 10.00, 11.96
        """
        return cls(*_corners(Input("distribution", distribution), confidence))

    def cut(self, alpha: ArrayLike) -> tuple[Array, Array]:
        """Calculate the alpha-cut: the values whose membership is at least `alpha` (eq. 4.18).

        Parameters
        ----------
        alpha
            The level of membership, from 0 to 1.
            It may be an array.

        Returns
        -------
        low, high : Array
            The two ends of the cut, in the unit of the quantity.

        Examples
        --------
        >>> from cadencia.uncertainty import Triangular
        >>> low, high = Triangular(1, 2, 4).cut(0.5)
        >>> print(f"from {low:.1f} to {high:.1f}")
        from 1.5 to 3.0
        """
        level = checked("alpha", alpha, most=1)
        return (
            np.interp(level, [0, 1], [self.lower, self.peak]),
            np.interp(level, [0, 1], [self.upper, self.peak]),
        )


@dataclass(frozen=True, eq=False)
class AlphaCuts:
    """The result of :func:`fuzzy`: the range of the output at each level of membership.

    The range at level alpha is called the *alpha-cut*. The cut at level 0 is the *support*, which
    holds every possible value.

    Attributes
    ----------
    inputs
        A dictionary with the :class:`Triangular` number of each input.
    alphas
        The levels of membership, from 0 (the support) to 1 (the peak).
    lower
        The minimum of the output, with one row for each level.
    upper
        The maximum of the output, with one row for each level.

    Examples
    --------
    >>> from cadencia.uncertainty import Triangular, fuzzy
    >>> area = fuzzy(lambda side: side**2, {"side": Triangular(1, 2, 3)})
    >>> area
    <AlphaCuts at 21 levels of side: peak 4, support from 1 to 9>
    """

    inputs: dict[str, Triangular]
    alphas: Array
    lower: Array
    upper: Array

    def __repr__(self) -> str:
        return (
            f"<AlphaCuts at {len(self.alphas)} levels of {', '.join(self.inputs)}: peak "
            f"{brief(self.peak)}, support from {brief(self.lower[0])} to {brief(self.upper[0])}>"
        )

    def cut(self, alpha: float) -> tuple[Array, Array]:
        """Give the range of the output at one level, by interpolation between the computed levels.

        Parameters
        ----------
        alpha
            The level of membership, from 0 to 1.

        Returns
        -------
        low, high : Array
            The two ends of the cut, in the unit of the output.

        Examples
        --------
        >>> from cadencia.uncertainty import Triangular, fuzzy
        >>> area = fuzzy(lambda side: side**2, {"side": Triangular(1, 2, 3)})
        >>> low, high = area.cut(0.5)
        >>> print(f"from {low:.2f} to {high:.2f}")
        from 2.25 to 6.25
        """
        ends = np.stack([self.lower, self.upper], axis=1) - self.peak
        low, high = make_interp_spline(self.alphas, ends, k=1)(checked("alpha", alpha, most=1))
        return self.peak + low, self.peak + high

    def interval(self, confidence: float = 0.95) -> tuple[Array, Array]:
        """Give the cut at the level ``1 - confidence``, to compare with the other methods.

        Parameters
        ----------
        confidence
            A number above 0 and at most 1. A value of 1 gives the support. It is not a probability.

        Returns
        -------
        low, high : Array
            The two ends of the interval, in the unit of the output.

        Examples
        --------
        >>> from cadencia.uncertainty import Triangular, fuzzy
        >>> area = fuzzy(lambda side: side**2, {"side": Triangular(1, 2, 3)})
        >>> low, high = area.interval(1)
        >>> print(f"from {low:.0f} to {high:.0f}")
        from 1 to 9
        """
        return self.cut(float(1 - checked("confidence", confidence, positive=True, most=1)))

    @property
    def peak(self) -> Array:
        """The output when every input is at its peak."""
        return self.lower[-1]

    @property
    def mean(self) -> Array:
        """The centroid of the area under the membership function, in the unit of the output."""
        return self.peak + self._moment(1, self.peak)

    @property
    def std(self) -> Array:
        """The standard deviation of the area under the membership function, about its centroid."""
        return np.sqrt(self._moment(2, self.mean))

    def _moment(self, order: int, about: Array) -> Array:
        def integral(power: int) -> Array:
            # Simpson's rule is exact here, for the sides are straight between even levels.
            low, high = self.lower - about, self.upper - about
            ends = high**power - low**power
            middles = ((high[1:] + high[:-1]) / 2) ** power - ((low[1:] + low[:-1]) / 2) ** power
            return (ends[1:] + 4 * middles + ends[:-1]).sum(axis=0) / power

        area = integral(1)
        return integral(order + 1) / np.where(area, area, 1)


def fuzzy(
    f: Function, inputs: Mapping[str, Any], *, levels: int = 21, confidence: float = 0.95
) -> AlphaCuts:
    r"""Propagate fuzzy inputs through a function by the extension principle (section 5.1.2).

    At each level of membership :math:`\alpha`, each input has a range, called its cut. The cut of
    the output is :math:`[\min f(x), \max f(x)]`, over every :math:`x` within the inputs' cuts.

    Parameters
    ----------
    f
        The function, which takes each input as a keyword argument, in an array. See
        :func:`monte_carlo`.
    inputs
        A dictionary from the name of each argument of `f` to a :class:`Triangular`, a number or a
        SciPy distribution.
    levels
        The number of levels of membership, evenly spaced from 0 to 1. It must be at least 2.
    confidence
        For an input that is a distribution, the probability of the central interval that becomes
        the base of its triangle. See :meth:`Triangular.from_distribution`.

    Returns
    -------
    AlphaCuts
        The minimum and the maximum of the output at each level.

    Notes
    -----
    The function need not be monotonic. The search tries the corners of the inputs' cuts and points
    inside them, and then refines the best point. That takes some hundreds of evaluations for each
    level. Like any search, it can miss a very narrow peak.

    References
    ----------
    Zadeh (1975), *Information Sciences* 8(3), 199–249.

    Examples
    --------
    >>> from cadencia.uncertainty import Triangular, fuzzy
    >>> inputs = {"volts": Triangular(20, 24, 28), "ohms": Triangular(8, 10, 12)}
    >>> amperes = fuzzy(lambda volts, ohms: volts / ohms, inputs)
    >>> low, high = amperes.cut(0)
    >>> print(f"{amperes.peak:.2f}, and possibly from {low:.2f} to {high:.2f}")
    2.40, and possibly from 1.67 to 3.50
    """
    alphas = np.linspace(0, 1, whole("levels", levels, 2))
    triangles = {
        name: x if isinstance(x, Triangular) else Triangular(*_corners(Input(name, x), confidence))
        for name, x in named(inputs).items()
    }
    peaks = {name: float(triangle.peak) for name, triangle in triangles.items()}
    free = [name for name, x in triangles.items() if x.lower < x.upper] or list(triangles)[:1]

    def output(points: Array) -> Array:
        batch = {name: np.full(len(points), peak) for name, peak in peaks.items()}
        return evaluate(f, batch | dict(zip(free, points.T, strict=True)), peaks, _REMEDY)

    lower, upper = np.stack([triangles[name].cut(alphas) for name in free], axis=-1)
    least, greatest = extremes(output, lower, upper)
    # A value found in a narrow cut belongs to every wider one.
    least = np.minimum.accumulate(least[::-1])[::-1]
    greatest = np.maximum.accumulate(greatest[::-1])[::-1]
    return AlphaCuts(triangles, alphas, least, greatest)


def _corners(variable: Input, confidence: float) -> tuple[float, float, float]:
    lower, upper = (float(variable.ppf(p)) for p in tails(confidence))
    mean = float(variable.moments_or_nan()[0])
    return lower, mean if lower <= mean <= upper else variable.median, upper
