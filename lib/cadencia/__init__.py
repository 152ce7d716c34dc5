"""How often should power-transmission equipment be maintained?

The library has these parts. Call ``help`` on any of them for its reference.

========================  ===================================================================
``cadencia.markov``       continuous-time Markov chains
``cadencia.models``       models of a line, a transformer and protection, one to a module
``cadencia.penalty``      the Parcela Variável (PV), Brazil's penalty for outages
``cadencia.decision``     the best interval, and criteria that trade a risk against a cost
``cadencia.uncertainty``  the propagation of uncertain inputs
``cadencia.datasets``     the inputs of the three published works that the notebooks rebuild
========================  ===================================================================

Rates are per hour and durations are in hours, unless a name says otherwise. A month has 720 hours,
and a year has 8,760.
"""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cadencia.decision import best_interval
    from cadencia.markov import Chain

__all__ = ["Chain", "best_interval"]

# In a checkout the package has two folders: the core in lib/, and the rest in tools/.
__path__ = extend_path(__path__, __name__)


def __getattr__(name: str) -> Any:
    # SciPy is slow to import, and the command could not answer a Ctrl-C meanwhile.
    if name in ("decision", "markov"):
        return import_module(f"cadencia.{name}")
    if name in __all__:
        return getattr(__getattr__("markov" if name == "Chain" else "decision"), name)
    raise AttributeError(f"module 'cadencia' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
