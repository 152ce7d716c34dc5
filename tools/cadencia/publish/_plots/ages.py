"""The plot that shows whether maintenance prevents failures."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from cadencia._sentences import say

if TYPE_CHECKING:
    from cadencia.advice import Evidence


def plot_ages(ax: Axes, evidence: "Evidence") -> None:
    """Draw an `Evidence`: failures a year against age, with 90% ranges and the fitted curve.

    The artists are labelled, for a legend. A log with no ages leaves only the axes' labels.
    """
    bins, curve = evidence.by_age, evidence.curve
    if len(curve):
        ax.plot(curve.days, curve.rate, "-", color="C0", label=say("fitted"))
        key = say("its 90% range")
        ax.fill_between(curve.days, curve.low, curve.high, color="C0", alpha=0.15, lw=0, label=key)
    if len(bins):
        middle = (bins.from_days + bins.to_days) / 2
        ax.plot(middle, bins.counted, "x", color="C1", markersize=9, label=say("as counted"))
        ax.vlines(middle, bins.low, bins.high, color="black", linewidth=1)
        ax.plot(middle, bins.rate, "o", color="black", label=say("adjusted for season and asset"))
        # A bin with hardly any time in it has a bar that would flatten all the others.
        top = min(bins.high.max(), 2 * bins.high.median())
        ax.set_ylim(0, 1.08 * max(top, bins.rate.max(), bins.counted.max(), *curve.high))
    ax.set(xlabel=say("days since the last inspection"), ylabel=say("failures a year, per asset"))
