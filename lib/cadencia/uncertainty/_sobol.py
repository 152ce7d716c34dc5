"""Sobol indices: the share of an output's variance that each input causes."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from cadencia._arrays import Array, at_first, whole
from cadencia.uncertainty._inputs import read
from cadencia.uncertainty._outputs import Function
from cadencia.uncertainty._sampling import run


@dataclass(frozen=True, eq=False)
class SobolIndices:
    """The result of :func:`sobol_indices`: two dictionaries, from each input's name to its index.

    An index is a share of the output's variance. Sampling error can put it slightly below 0 or
    above 1.

    Attributes
    ----------
    first_order
        The share of the variance that would be removed, on average, if that input were known.
    total_order
        The share that would remain, on average, if only that input were unknown. It includes the
        input's interactions with the others.
    """

    first_order: dict[str, Array]
    total_order: dict[str, Array]


def sobol_indices(
    f: Function, inputs: Mapping[str, Any], *, samples: int = 1024, seed: int = 0
) -> SobolIndices:
    r"""Rank the inputs of a function by the share of the output's variance that each causes.

    For the output :math:`Y`, the first-order and the total-order index of the input :math:`X_i` are

    .. math:: S_i = \frac{V(E[Y \mid X_i])}{V(Y)}, \qquad
              S_{Ti} = \frac{E[V(Y \mid X_{\sim i})]}{V(Y)},

    where :math:`V` is the variance and :math:`X_{\sim i}` is all the other inputs. The estimator is
    that of ``scipy.stats.sobol_indices``.

    Parameters
    ----------
    f
        The function, which takes each input as a keyword argument, in an array. See
        :func:`monte_carlo`.
    inputs
        A dictionary from the name of each argument of `f` to a SciPy distribution or a number.
    samples
        The base number of samples, a power of 2. With m uncertain inputs, `f` is evaluated at m + 2
        times as many points.
    seed
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    SobolIndices
        The first-order and the total-order index of each input.

    Raises
    ------
    ValueError
        If no output varies.

    Warns
    -----
    RuntimeWarning
        If only some of the outputs vary. The indices of the others are NaN.

    References
    ----------
    Sobol (2001), *Mathematics and Computers in Simulation* 55, 271–280.

    Saltelli and others (2010), *Computer Physics Communications* 181(2), 259–270.

    Examples
    --------
    The two terms of this sum have the variances 1 and 4.

    >>> from scipy import stats
    >>> from cadencia.uncertainty import sobol_indices
    >>> indices = sobol_indices(lambda a, b: a + 2 * b, {"a": stats.norm(), "b": stats.norm()})
    >>> print(f"a: {indices.first_order['a']:.1f}, b: {indices.first_order['b']:.1f}")
    a: 0.2, b: 0.8
    """
    variables, count = read(inputs), whole("samples", samples, 2)
    if count & (count - 1):
        raise ValueError(f"samples must be a power of 2, such as 1024, not {count}")
    engine = stats.qmc.Sobol(2 * len(variables), bits=52, rng=whole("seed", seed, 0))
    a, b = np.hsplit(engine.random(count), 2)
    free = [i for i, variable in enumerate(variables) if not variable.constant]
    mixed = [np.where(np.arange(len(variables)) == i, b, a) for i in free]
    values = run(f, variables, np.vstack([a, b, *mixed]))[1]
    varies = np.ptp(values[: 2 * count], axis=0) > 0
    if not varies.any():
        raise ValueError(
            "the output of f does not vary, so there is no variance to divide among inputs"
        )
    if not varies.all():
        message = f"the output of f{at_first(~varies)} does not vary, so its indices are NaN"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    values = values[:, varies]
    # Standardise, or a large mean such as an availability's would hide the variance in rounding.
    scaled = (values - values.mean(axis=0)) / values.std(axis=0)
    pages = scaled.reshape(len(free) + 2, count, -1).transpose(0, 2, 1)
    # SciPy cannot take a lone input with a lone output, so page A goes in as an idle input.
    outputs = {"f_A": pages[0], "f_B": pages[1], "f_AB": np.concatenate([pages[2:], pages[:1]])}
    found = stats.sobol_indices(func=outputs, n=count)

    def by_name(indices: Array) -> dict[str, Array]:
        shares = np.zeros((len(variables), values.shape[1]))
        shares[free] = indices.reshape(-1, len(free) + 1).T[:-1]
        every = np.full((len(variables), *varies.shape), np.nan)
        every[:, varies] = shares
        return dict(zip(inputs, every, strict=True))

    return SobolIndices(by_name(found.first_order), by_name(found.total_order))
