"""How often should power-transmission equipment be maintained?"""

from cadencia.decision import best_interval
from cadencia.markov import Chain

__all__ = ["Chain", "best_interval"]
