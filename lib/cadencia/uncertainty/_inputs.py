"""One interface for plain numbers and for SciPy's older and newer distributions."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from scipy import special, stats

from cadencia._arrays import Array, floats
from cadencia.uncertainty._moments import integrate_moments

# SciPy's formulas for these families hold at any spread, and say when a moment does not exist.
# Many others subtract raw moments, which cancel, so they are integrated here.
_TRUSTED = {"norm", "t", "uniform", "triang", "expon", "gamma", "beta", "pareto"}
# These two report a support that is wider than the true one.
_TRUSTED |= {"pearson3", "vonmises"}
_MOMENTS = ("mean", "variance", "skewness", "kurtosis")


class Input:
    """A named distribution or constant, with its quantiles and moments."""

    def __init__(self, name: str, source: Any) -> None:
        self.name, self.source = name, source
        if isinstance(source, np.ndarray | np.generic) and source.ndim == 0:
            source = float(floats(name, source))
        self.constant = isinstance(source, Real)
        self.family = getattr(source, "dist", source)
        self.discrete = isinstance(self.family, stats.rv_discrete) or any(
            kind.__name__ == "DiscreteDistribution" for kind in type(source).__mro__
        )
        if self.constant:
            self.ppf = self.isf = lambda p: np.full(np.shape(p), float(source))
            self.cdf = lambda x: (np.asarray(x) >= source).astype(float)
        elif hasattr(source, "ppf"):
            self.ppf, self.isf, self.cdf, self.sf = source.ppf, source.isf, source.cdf, source.sf
        elif hasattr(source, "icdf"):
            self.ppf, self.isf = source.icdf, source.iccdf
            self.cdf, self.sf = source.cdf, source.ccdf
        else:
            kind = type(source).__name__
            raise ValueError(f"{name} must be a SciPy distribution or a number, not a {kind}")
        try:
            with np.errstate(invalid="ignore"):
                median = np.asarray(self.ppf(0.5))
        except TypeError:
            raise ValueError(f"{name} needs its parameters, as in scipy.stats.t(13)") from None
        if median.ndim:
            raise ValueError(f"{name} must be one distribution, but its parameters are arrays")
        if not np.isfinite(median):
            raise ValueError(
                f"{name} is not finite or has invalid parameters. "
                "For an input with no spread, give a plain number."
            )
        self.median = float(median)

    def draw(self, uniform: Array) -> Array:
        """The inverse transform. A generator can return exactly 0, whose quantile is infinite."""
        return np.asarray(self.ppf(np.clip(uniform, 2.0**-54, 1 - 2.0**-53)), dtype=float)

    def sketch(self, uniform: Array) -> Array:
        """A fast approximation of `draw` from 500 quantiles, since some quantiles are slow."""
        if self.discrete:
            return self.draw(uniform)
        scores = np.linspace(-4.5, 4.5, 500)
        return np.interp(special.ndtri(uniform), scores, self.draw(special.ndtr(scores)))

    def moments(self, count: int) -> Array:
        """The first `count` of mean, variance, skewness and kurtosis (3 for a normal)."""
        moments = self.moments_or_nan()[:count]
        for word, moment in zip(_MOMENTS, moments, strict=False):
            if not np.isfinite(moment):
                raise ValueError(
                    f"the {word} of {self.name} is needed, but does not exist or does not "
                    "converge. Bound its tails with truncated(), or use monte_carlo."
                )
        return moments

    def moments_or_nan(self) -> Array:
        """All four moments; one that does not exist is not finite."""
        source = self.source
        with np.errstate(all="ignore"):
            if self.constant:
                found = [self.median, 0, 0, 3]
            elif not (
                self.discrete
                or getattr(self.family, "name", None) in _TRUSTED
                or isinstance(self.family, stats.Mixture | stats.Normal)
            ):
                spread = float(self.ppf(0.75) - self.ppf(0.25))
                curves = source.pdf, self.cdf, self.sf
                found = list(integrate_moments(*curves, source.support(), self.median, spread))
            elif hasattr(source, "stats"):
                found = list(np.add(source.stats(moments="mvsk"), [0, 0, 0, 3]))
            else:
                found = [getattr(source, word)() for word in _MOMENTS]
        return np.array([found[0], 0, 0, 3] if found[1] == 0 else found, dtype=float)


def named(inputs: Mapping[str, Any]) -> Mapping[str, Any]:
    """`inputs`, if it maps at least one name to something."""
    if not (isinstance(inputs, Mapping) and inputs and all(isinstance(k, str) for k in inputs)):
        raise ValueError("inputs must be a dictionary from the arguments of f to distributions")
    return inputs


def read(inputs: Mapping[str, Any]) -> list[Input]:
    """Each of the caller's inputs, checked."""
    return [Input(name, source) for name, source in named(inputs).items()]


def tails(confidence: float) -> tuple[float, float]:
    """The probabilities at the two ends of a central interval."""
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, as 0.95 does, not {confidence!r}")
    return (1 - confidence) / 2, (1 + confidence) / 2
