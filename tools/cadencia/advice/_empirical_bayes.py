"""Empirical Bayes: the rates and charges of an asset with few records, shrunk towards its group's.

The rates follow the gamma-Poisson model (Gaver and O'Muircheartaigh, Technometrics, 1987).
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaln, softmax

from cadencia._arrays import Array

_SPREADS = np.geomspace(0.03, 300, 60)[:, None]  # shapes of the gamma distribution of the rates


class Gamma(NamedTuple):
    """An estimate. Its `shape` is the square of the mean over its standard error."""

    mean: Array
    shape: Array


def pooled_rates(counts: NDArray, days: Array) -> Gamma:
    """Each asset's rate, where the assets' rates have a gamma distribution that is fitted too.

    With its mean m and shape a, an asset of n events in W days has the rate (a + n)/(a/m + W).
    The result is averaged over a. A lone asset keeps n/W, and no events at all count as a half.
    """
    if not counts.any():
        return Gamma(np.full(len(days), 0.5 / days.sum()), np.full(len(days), 0.5))
    mean = np.full_like(_SPREADS, counts.sum() / days.sum())
    for _ in range(30):  # the likelihood's equation for m, which settles in a few rounds
        weights = 1 / (_SPREADS + mean * days)
        mean = (weights @ counts / (weights @ days))[:, None]
    shapes, rates = _SPREADS + counts, _SPREADS / mean + days
    borrowed = _SPREADS / mean / rates
    mean_shape = (borrowed * mean * days).sum(axis=1, keepdims=True)
    terms = gammaln(shapes) - gammaln(_SPREADS) + _SPREADS * np.log(_SPREADS / mean)
    likelihood = (terms - shapes * np.log(rates)).sum(axis=1) - np.log(mean_shape[:, 0]) / 2
    weight = softmax(likelihood - (np.log(_SPREADS[:, 0] / 2) / 1.5) ** 2 / 2)
    each = shapes / rates
    rate = weight @ each
    variance = weight @ (each**2 * (1 / shapes + borrowed**2 / mean_shape) + (each - rate) ** 2)
    return Gamma(rate, rate**2 / variance)


def overdispersion(first_half: NDArray, counts: NDArray) -> float:
    """The variance of the counts between the halves of a window, over the Poisson variance.

    One bad period does not make a bad asset. Counts and days are divided by this factor, as in a
    quasi-Poisson model. A few assets cannot measure it, so ten Poisson assets are added to them.
    """
    share = first_half.sum() / max(counts.sum(), 1)
    if not 0 < share < 1:
        return 1.0
    ratio = ((first_half - share * counts) ** 2).sum() / (share * (1 - share) * counts.sum())
    informative = (counts > 1).sum()
    return 1 + max(ratio - 1, 0) * informative / (informative + 10)


def pooled_charge(charges: pd.Series, elsewhere: float) -> Gamma:
    """A group's mean charge. One imaginary outage, at the charge found `elsewhere`, steadies it."""
    mean = (charges.sum() + elsewhere) / (len(charges) + 1)
    # That outage has an exponential's spread, so a few like charges do not pass for certainty.
    squares = ((charges / mean - 1) ** 2).sum() + 1 if mean else 1
    return Gamma(np.array(mean), np.array(max(len(charges), 1) ** 2 / squares))


def wear_charge(charges: pd.Series, from_wear: Array, elsewhere: float) -> Gamma:
    """The mean charge of a failure from wear, given the probability that each is `from_wear`.

    Charges are very uneven, so half of the prior is on its being the mean charge. The rest is even
    over the logarithm of their ratio, from 1/100 up to where wear would bear all the charges. Each
    ratio is weighed by a quasi-Poisson likelihood, which needs only the charges' mean and spread.
    """
    mean, shape = pooled_charge(charges, elsewhere)
    share = from_wear.mean()
    if not (charges.any() and 0 < share < 1):
        return Gamma(mean, shape)
    ratios = np.geomspace(0.01, 1 / share, 100, endpoint=False)
    others = (1 - ratios * share) / (1 - share)
    expected = np.outer(ratios, from_wear) + np.outer(others, 1 - from_wear)
    support = np.log(expected) @ charges.to_numpy() / charges.sum() * shape
    weights = softmax(np.append(support - np.log(len(ratios)), 0))
    ratios = np.append(ratios, 1)
    ratio = weights @ ratios
    return Gamma(mean * ratio, 1 / (weights @ (ratios / ratio - 1) ** 2 + 1 / shape))
