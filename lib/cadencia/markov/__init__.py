"""Continuous-time Markov chains, solved for a whole batch of rates at once."""

from cadencia.markov._chain import Chain
from cadencia.markov._simulation import History

__all__ = ["Chain", "History"]
