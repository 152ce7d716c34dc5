"""Propagate uncertain inputs through any vectorised function.

To propagate is to find the distribution of a function's output from the distributions of its
inputs. The inputs must be independent. Each one is a number or a SciPy distribution. That may be a
frozen distribution, continuous or discrete, such as ``scipy.stats.norm(24, 2)``, or one of the
newer objects, such as ``scipy.stats.Normal``.

Equation numbers are those of the lines dissertation.
"""

from cadencia.uncertainty._comparisons import dispersion_index, overlap, safety_margin
from cadencia.uncertainty._distributions import distribution_of_mean, truncated
from cadencia.uncertainty._fuzzy import AlphaCuts, Triangular, fuzzy
from cadencia.uncertainty._gram_charlier import GramCharlier
from cadencia.uncertainty._point_estimate import PointEstimate, point_estimate
from cadencia.uncertainty._sampling import Samples, latin_hypercube, monte_carlo
from cadencia.uncertainty._sobol import SobolIndices, sobol_indices

__all__ = [
    "AlphaCuts",
    "GramCharlier",
    "PointEstimate",
    "Samples",
    "SobolIndices",
    "Triangular",
    "dispersion_index",
    "distribution_of_mean",
    "fuzzy",
    "latin_hypercube",
    "monte_carlo",
    "overlap",
    "point_estimate",
    "safety_margin",
    "sobol_indices",
    "truncated",
]
