"""The report's cost curve, and the forms of the numbers that it shares with the text."""

import io
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from cadencia._arrays import Array
from cadencia.publish._figures import STYLE

Row = Mapping[str, Any]


def money(amount: float) -> str:
    return f"{'−' if round(amount) < 0 else ''}R$\N{NO-BREAK SPACE}{abs(amount):,.0f}"


def in_days(days: float) -> str:
    return f"{round(days, 1):g} days"


def ends(row: Row, name: str) -> tuple[float, float]:
    return row[f"{name}_low_days"], row[f"{name}_high_days"]


def cost_curve(
    row: Row, monthly_cost: Callable[[Array], Array], bounds: tuple[float, float]
) -> bytes:
    """An asset's monthly cost against the interval, as SVG."""
    best, today = row["interval_days"], row["current_days"]
    first, last = min(bounds[0], today), max(bounds[1], today)
    days = (
        np.geomspace(first, last, 300) if first < last else np.geomspace(first / 2, last * 2, 300)
    )
    costs = monthly_cost(days)
    style = [STYLE, {"text.parse_math": False}]
    with matplotlib.style.context(style, after_reset=True):  # type: ignore[arg-type]
        figure = Figure(figsize=(5.8, 3.4))
        ax = figure.subplots()
        ax.plot(days, costs)
        ax.axvspan(*ends(row, "band"), color="C0", alpha=0.15, label="within 1% of the best cost")
        along_the_axis = {"transform": ax.get_xaxis_transform(), "color": "0.4", "linestyle": "-"}
        ax.plot(
            ends(row, "range"),
            [0.04, 0.04],
            marker="|",
            markersize=9,
            label="90% range of the best interval",
            **along_the_axis,  # type: ignore[arg-type]
        )
        for name, x, y, marker, colour in [
            ("best", best, row["monthly_cost"], "o", "black"),
            ("today", today, row["current_monthly_cost"], "s", "C1"),
        ]:
            label = f"{name}: {in_days(x)}, {money(y)}"
            ax.scatter(x, y, s=45, marker=marker, c=colour, label=label, zorder=5, clip_on=False)
        # Very short intervals can cost so much that they would flatten the part that matters.
        top = min(costs.max(), 2 * max(row["monthly_cost"], row["current_monthly_cost"]))
        ax.set(xlabel="days between inspections", ylabel="R$ a month", ylim=(0, 1.08 * top or 1))
        if last > 40 * first:
            ax.set_xscale("log")
            ax.xaxis.set_minor_formatter(NullFormatter())
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter("{x:,.10g}")
        figure.legend(loc="outside lower center", ncols=2)
        content = io.BytesIO()
        figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
    return content.getvalue()
