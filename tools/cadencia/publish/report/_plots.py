"""The plots of the page on inspections."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from cadencia._sentences import estimated_money, say
from cadencia.advice import Advice, Evidence, WearModel
from cadencia.publish._plots.ages import plot_ages
from cadencia.publish.report._svg import svg


def age_plot(evidence: Evidence) -> bytes:
    """A group's failure rate against age, as SVG."""
    return svg(lambda ax: plot_ages(ax, evidence), columns=2)


def cost_plot(advice: Advice, asset: str, *, assumed: bool) -> bytes:
    """An asset's monthly cost against the interval, as SVG."""
    row = advice.table.set_index("asset").loc[asset]
    return svg(lambda ax: _plot_costs(ax, row, advice.model(asset), assumed), columns=2)


def _plot_costs(ax: Axes, row: pd.Series, model: WearModel, assumed: bool) -> None:
    advised, today = row.interval_days, row.current_days
    first = min(row.range_low_days, advised / 2, today / 4)
    # Measured wear says nothing of a longer interval, so its curve stops at today's.
    last = 1.2 * max(row.range_high_days, today) if assumed else today
    days = np.geomspace(first, last, 300)
    if assumed or model.measured:
        ax.plot(days, model.monthly_cost(days))
    else:  # one curve would claim to know what the log does not
        for share in (0, 0.5, 1):
            costs = replace(model, preventable_share=share, wear_severity=1).monthly_cost(days)
            ax.plot(days, costs, label=say("if {share:.0%} is preventable", share=share))
    if row.monthly_saving:
        band = row.band_low_days, row.band_high_days
        ax.axvspan(*band, color="C0", alpha=0.15, label=say("within 1% of its cost"))
        _point(ax, say("advised"), advised, row.monthly_cost, "ko")
    _point(ax, say("today"), today, row.current_monthly_cost, "C1s")
    # Very short intervals can cost so much that they would flatten the part that matters.
    top = min(ax.dataLim.y1, 2 * max(row.monthly_cost, row.current_monthly_cost))
    ax.set(xlabel=say("days between inspections"), ylabel=say("R$ a month"))
    ax.set_ylim(0, 1.08 * top or 1)
    if last > 40 * first:
        ax.set_xscale("log")
        ax.xaxis.set_minor_formatter(NullFormatter())


def _point(ax: Axes, name: str, days: float, cost: float, style: str) -> None:
    amount = estimated_money(cost)
    label = say("{name}: {days:g} days, {cost}", name=name, days=round(days, 1), cost=amount)
    ax.plot(days, cost, style, markersize=7, label=label, zorder=5, clip_on=False)
