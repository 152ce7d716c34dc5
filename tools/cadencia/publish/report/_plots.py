"""The report's plots, and the forms of the numbers that they share with the text."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from cadencia._sentences import money, number, say
from cadencia.publish._plots.ages import plot_ages
from cadencia.publish.report._svg import svg

Row = Mapping[str, Any]


def in_days(days: float) -> str:
    return say("{span} days", span=number(round(days, 1), "g"))


def ends(row: Row, name: str) -> tuple[float, float]:
    return row[f"{name}_low_days"], row[f"{name}_high_days"]


def age_plot(evidence: Any) -> bytes:
    """A group's failure rate against age, as SVG."""
    return svg(lambda ax: plot_ages(ax, evidence), columns=3)


def cost_curve(row: Row, model: Any) -> bytes:
    """An asset's monthly cost against the interval, as SVG."""
    return svg(lambda ax: _plot_costs(ax, row, model), columns=2)


def _plot_costs(ax: Axes, row: Row, model: Any) -> None:
    advised, today = row["interval_days"], row["current_days"]
    first, last = min(row["low"], today), max(row["high"], today)
    days = np.geomspace(*((first, last) if first < last else (first / 2, last * 2)), 300)
    points = [(say("today"), today, row["current_monthly_cost"], "s", "C1")]
    if advised != today:
        points.insert(0, (say("advised"), advised, row["monthly_cost"], "o", "black"))
    if row["verdict"] == "unknown":  # one curve would claim to know what the log does not
        for share in (0, 0.5, 1):
            costs = replace(model, preventable_share=share).monthly_cost(days)
            ax.plot(days, costs, label=say("if {share:.0%} is preventable", share=share))
    else:
        ax.plot(days, model.monthly_cost(days))
        ax.axvspan(*ends(row, "band"), color="C0", alpha=0.15, label=say("within 1% of its cost"))
        ax.plot(
            ends(row, "range"),
            [0.04, 0.04],
            "|-",
            color="0.4",
            markersize=9,
            label=say("90% range of the best interval"),
            transform=ax.get_xaxis_transform(),
        )
    for name, x, y, marker, colour in points:
        label = f"{name}: {in_days(x)}, {money(y)}"
        ax.scatter(x, y, s=45, marker=marker, c=colour, label=label, zorder=5, clip_on=False)
    # Very short intervals can cost so much that they would flatten the part that matters.
    top = min(ax.dataLim.y1, 2 * max(row["monthly_cost"], row["current_monthly_cost"]))
    ax.set(xlabel=say("days between inspections"), ylabel=say("R$ a month"))
    ax.set_ylim(0, 1.08 * top or 1)
    if last > 40 * first:
        ax.set_xscale("log")
        ax.xaxis.set_minor_formatter(NullFormatter())
