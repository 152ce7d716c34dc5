# For editors. Pyright searches the second folder of a package only if it finds this file there,
# and then it must be told of the modules in lib/. A wheel has one folder, and omits this file.
import cadencia.datasets as datasets
import cadencia.decision as decision
import cadencia.markov as markov
import cadencia.models as models
import cadencia.penalty as penalty
import cadencia.uncertainty as uncertainty
from cadencia.decision import best_interval
from cadencia.markov import Chain

__all__ = [
    "Chain",
    "best_interval",
    "datasets",
    "decision",
    "markov",
    "models",
    "penalty",
    "uncertainty",
]
