"""Measures of the spread of an uncertain quantity, and of its distance from another."""

from typing import Any

import numpy as np
from scipy import special

from cadencia._arrays import Array, floats, same_labels
from cadencia.uncertainty._fuzzy import AlphaCuts
from cadencia.uncertainty._gram_charlier import GramCharlier
from cadencia.uncertainty._inputs import Input, tails
from cadencia.uncertainty._point_estimate import PointEstimate
from cadencia.uncertainty._sampling import Samples

_Result = Samples | PointEstimate | AlphaCuts | GramCharlier


def dispersion_index(quantity: Any, *, confidence: float = 0.95) -> Array:
    """Calculate the width of a quantity's central interval, divided by its absolute mean.

    Parameters
    ----------
    quantity
        The result of a propagation, a SciPy distribution or an array of samples.
    confidence
        The probability inside the interval, between 0 and 1.

    Returns
    -------
    Array
        The index, as a fraction. The dissertation gives it as a percentage (table 4.2).

    Raises
    ------
    ValueError
        If the mean is 0.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import dispersion_index
    >>> print(f"{dispersion_index(stats.norm(10, 1)):.1%}")
    39.2%
    """
    x = _read("quantity", quantity)
    if isinstance(x, Input):
        mean, (low, high) = x.moments(1)[0], x.ppf(np.array(tails(confidence)))
    else:
        mean, (low, high) = x.mean, x.interval(confidence)
    if np.any(mean == 0):
        raise ValueError("a quantity whose mean is 0 has no dispersion index")
    return (high - low) / np.abs(mean)


def safety_margin(first: Any, second: Any) -> Array:
    r"""Calculate the distance between two means, in standard deviations (eq. 6.7).

    The margin is :math:`|\mu_1 - \mu_2| / \sqrt{\sigma_1^2 + \sigma_2^2}`. It treats the two
    quantities as independent, even if they were calculated from the same inputs.

    Parameters
    ----------
    first, second
        The two quantities, in the same unit. Each is the result of a propagation, a SciPy
        distribution or an array of samples.

    Returns
    -------
    Array
        The margin, with no unit. The dissertation gives it as a percentage.

    Raises
    ------
    ValueError
        If neither quantity has any spread.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import safety_margin
    >>> print(f"{safety_margin(stats.norm(20, 3), stats.norm(10, 4)):.1f}")
    2.0
    """
    pair = {"first": first, "second": second}
    # The columns of two tables are paired, but their rows are not.
    same_labels({name: x.dtypes for name, x in pair.items() if hasattr(x, "columns")})
    (mean1, variance1), (mean2, variance2) = (
        x.moments(2) if isinstance(x, Input) else (x.mean, x.std**2)
        for x in map(_read, pair, pair.values())
    )
    if np.any(variance1 + variance2 == 0):
        raise ValueError("two quantities with no spread have no safety margin")
    return np.abs(mean1 - mean2) / np.sqrt(variance1 + variance2)


def overlap(first: Any, second: Any) -> float:
    r"""Calculate the area that two probability densities have in common (eq. 6.8).

    The area is :math:`\int \min(p, q)\,dx`. The densities :math:`p` and :math:`q` may cross any
    number of times.

    Parameters
    ----------
    first, second
        The two quantities, in the same unit. Each is a SciPy distribution, a :class:`Samples` with
        one output, or an array of samples.

    Returns
    -------
    float
        The area, from 0 (no values in common) to 1 (identical distributions).

    Notes
    -----
    Samples are counted in cells whose edges are quantiles, so no shape is assumed. Sampling noise
    appears as a difference: two sets of 6,000 samples from the same distribution have an overlap of
    about 0.96.

    Examples
    --------
    >>> from scipy import stats
    >>> from cadencia.uncertainty import overlap
    >>> print(f"{overlap(stats.norm(0, 1), stats.norm(2, 1)):.3f}")
    0.317
    """
    pair = [_sorted_or_input("first", first), _sorted_or_input("second", second)]
    sizes = [len(x) for x in pair if not isinstance(x, Input)]
    if sizes:
        shares = np.linspace(0, 1, round(min(sizes) ** (1 / 3)) + 1)
    else:
        shares = special.ndtr(np.linspace(-6, 6, 20001))
    bounds = []
    for x in pair:
        ends = x.draw(shares) if isinstance(x, Input) else np.quantile(x, shares, method="lower")
        # A cell is open below, so a value with a probability of its own needs an edge under it.
        if isinstance(x, Input):
            atoms = ends if x.discrete or x.constant else ends[:0]
        else:
            atoms = np.append(ends[:1], ends[1:][np.diff(ends) == 0])
        bounds += [ends, np.nextafter(atoms, -np.inf)]
    edges = np.unique(np.concatenate(bounds))
    below = [_share_below(x, edges) for x in pair]
    return float(np.diff(below, prepend=0, append=1).min(axis=0).sum())


def _share_below(x: Input | Array, edges: Array) -> Array:
    if isinstance(x, Input):
        # SciPy's newer discrete distributions interpolate between whole numbers.
        return x.cdf(np.floor(edges) if x.discrete and hasattr(x.source, "icdf") else edges)
    return np.searchsorted(x, edges, side="right") / len(x)


def _sorted_or_input(name: str, quantity: Any) -> Input | Array:
    x = _read(name, quantity)
    if isinstance(x, Input):
        return x
    if not isinstance(x, Samples) or x.values.ndim > 1:
        raise ValueError(f"{name} must be a distribution, or the samples of a single output")
    return np.sort(x.values)


def _read(name: str, quantity: Any) -> _Result | Input:
    if isinstance(quantity, _Result):
        return quantity
    if isinstance(quantity, tuple) and quantity and all(getattr(x, "ndim", 0) for x in quantity):
        # The samples of several outputs, such as the parts of a Penalty.
        quantity = np.stack([floats(name, output) for output in quantity], axis=1)
    if np.ndim(quantity) == 0:
        return Input(name, quantity)
    values = floats(name, quantity)
    if len(values) < 2 or not np.isfinite(values).all():
        raise ValueError(f"{name} must hold at least two samples, all finite")
    return Samples({}, values, len(values))
