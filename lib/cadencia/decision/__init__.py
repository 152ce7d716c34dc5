"""Choosing an interval from its costs."""

from cadencia.decision._search import Optimum, best_interval

__all__ = ["Optimum", "best_interval"]
