"""Choosing an interval from its costs, or from a risk and a cost."""

from cadencia.decision._criteria import Choice, TradeOff
from cadencia.decision._search import Optimum, best_interval

__all__ = ["Choice", "Optimum", "TradeOff", "best_interval"]
