"""Triangular fuzzy numbers, and their propagation by the extension principle."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from cadencia._arrays import Array, checked, floats, one_number, whole
from cadencia._fields import require_numbers
from cadencia.uncertainty._extremes import extremes
from cadencia.uncertainty._inputs import Input, named, tails
from cadencia.uncertainty._outputs import Function, brief, evaluate

_REMEDY = (
    "Nothing is clipped: give a Triangular that stays in range, "
    "or truncate the input, as in truncated(distribution, lower=0)."
)


@dataclass(frozen=True)
class Triangular:
    """A fuzzy number whose membership rises from 0 at `lower` to 1 at `peak`, then falls."""

    lower: float
    peak: float
    upper: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require_numbers(name, value)
            if not isinstance(value, int | float):
                object.__setattr__(self, name, one_number(name, floats(name, value)))
        if not -np.inf < self.lower <= self.peak <= self.upper < np.inf:
            raise ValueError(f"lower, peak and upper must be finite and in order, unlike {self}")

    @classmethod
    def from_distribution(cls, distribution: Any, *, confidence: float = 0.95) -> Self:
        """The triangle on a central confidence interval (the dissertation's section 5.1.2).

        Its peak is the mean, or the median for a distribution with no mean in that interval.
        """
        return cls(*_corners(Input("distribution", distribution), confidence))

    def cut(self, alpha: ArrayLike) -> tuple[Array, Array]:
        """The ends of the range whose membership is at least `alpha`."""
        level = checked("alpha", alpha, most=1)
        return (
            np.interp(level, [0, 1], [self.lower, self.peak]),
            np.interp(level, [0, 1], [self.upper, self.peak]),
        )


@dataclass(frozen=True, eq=False)
class AlphaCuts:
    """What :func:`fuzzy` returns: the output's range at each level of membership."""

    #: The triangular number of each input, by name.
    inputs: dict[str, Triangular]
    #: The levels, from 0 (the support) to 1 (the peak).
    alphas: Array
    #: The least output, with one row for each level.
    lower: Array
    #: The greatest output, likewise.
    upper: Array

    def __repr__(self) -> str:
        return (
            f"<AlphaCuts at {len(self.alphas)} levels of {', '.join(self.inputs)}: peak "
            f"{brief(self.peak)}, support from {brief(self.lower[0])} to {brief(self.upper[0])}>"
        )

    def cut(self, alpha: float) -> tuple[Array, Array]:
        """The output's range at one level, interpolated between those computed."""
        ends = np.stack([self.lower, self.upper], axis=1) - self.peak
        low, high = make_interp_spline(self.alphas, ends, k=1)(checked("alpha", alpha, most=1))
        return self.peak + low, self.peak + high

    def interval(self, confidence: float = 0.95) -> tuple[Array, Array]:
        """The cut at 1 - `confidence`, so that 1 gives the support. It is not a probability."""
        return self.cut(float(1 - checked("confidence", confidence, positive=True, most=1)))

    @property
    def peak(self) -> Array:
        """The output with every input at its peak."""
        return self.lower[-1]

    @property
    def mean(self) -> Array:
        """The centroid of the area under the membership function."""
        return self.peak + self._moment(1, self.peak)

    @property
    def std(self) -> Array:
        """The deviation of that area about its centroid."""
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
    r"""Propagate fuzzy inputs by the extension principle (Zadeh, Information Sciences, 1975).

    `f` is as in :func:`monte_carlo`. An input is a :class:`Triangular`, a number, or a SciPy
    distribution, which becomes the triangle on its `confidence` interval. At each of `levels`
    evenly spaced values of :math:`\alpha`, the output's cut is
    :math:`[\min f(x), \max f(x)]` over every :math:`x` within the inputs' cuts.

    `f` need not be monotonic: corners and inner points are tried, and the best is refined.
    That takes some hundreds of evaluations a level. Like any search, it can miss a narrow spike.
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
