"""The ways in which a failure rate may grow with age, where 1 is the oldest age in the log.

Powers of age make the power-law process. The others are the probability that a defect has appeared
and has had time to fail, as in the delay-time model (Christer and Waller, 1984). They level off,
either from the start or after a quiet period.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf

from cadencia._arrays import Array

_POWERS = np.array([0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3.25, 4.5])
_DELAYS = np.array([0.1, 0.25, 0.6])
_SPELLS = np.array([0.3, 0.6])
COUNT = len(_POWERS) + len(_DELAYS) + len(_SPELLS)


def rates(age: ArrayLike) -> Array:
    """Each shape's failure rate, on a last axis."""
    x = np.asarray(age, dtype=float)[..., None]
    parts = x**_POWERS, -np.expm1(-x / _DELAYS), -np.expm1(-((x / _SPELLS) ** 2))
    return np.concatenate(parts, axis=-1)


def counts(age: ArrayLike) -> Array:
    """The integrals of `rates` from age 0."""
    x = np.asarray(age, dtype=float)[..., None]
    parts = (
        x ** (_POWERS + 1) / (_POWERS + 1),
        x + _DELAYS * np.expm1(-x / _DELAYS),
        x - _SPELLS * np.sqrt(np.pi) / 2 * erf(x / _SPELLS),
    )
    return np.concatenate(parts, axis=-1)
