"""Finishing a plot: a marked point, the name of a curve, a readable logarithmic axis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

Offset = tuple[float, float]


def beside(ax: Axes, x: float, y: float, text: str, offset: Offset, **style: Any) -> None:
    """Write `text` at `offset` points from (x, y), aligned so that it grows away from it."""
    ax.annotate(
        text,
        (x, y),
        offset,
        textcoords="offset points",
        ha=("right", "center", "left")[int(np.sign(offset[0])) + 1],
        va=("top", "center", "bottom")[int(np.sign(offset[1])) + 1],
        **{"fontsize": 9, "annotation_clip": False, **style},
    )


def mark(
    ax: Axes, x: float, y: float, text: str, *, offset: Offset = (0, 8), marker: str = "o"
) -> None:
    """Mark a point, such as an optimum, and write `text` at `offset` points from it."""
    ax.plot(x, y, marker=marker, linestyle="none", color="black", zorder=5, clip_on=False)
    beside(ax, x, y, text, offset)


def label(curve: Line2D, x: float, text: str, *, offset: Offset = (0, 5)) -> None:
    """Name a curve in its own colour, at `offset` points from where it passes `x`."""
    xs, ys = np.asarray(curve.get_xydata()).T
    order = np.argsort(xs)
    y = float(np.interp(x, xs[order], ys[order]))
    if not isinstance(curve.axes, Axes):
        raise ValueError("the curve must be on a plot before it is labelled")
    beside(curve.axes, x, y, text, offset, color=curve.get_color())


def log_x(ax: Axes) -> None:
    """Make the x axis logarithmic, with plain numbers as ticks. Call it after plotting."""
    ax.set_xscale("log")
    low, high = ax.get_xlim()
    roomy = high / low < (2000 if high < 10_000 else 100)  # long numbers need more room
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if roomy else (1,)))
    ax.xaxis.set_major_formatter("{x:,.7g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
