"""Whether the arms kept their intervals, where the log dates its inspections."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia.advice._pilot.comparison import Estimate, arm_difference
from cadencia.advice._preparation.window import DAY

LEEWAY = 0.2  # how far the inspections may be from the plan's, and still count as kept
_SLIGHT = 0.05  # a smaller departure is the crews' usual few days
_FEWEST_LOGGED = 1 / 3  # with a smaller share of its inspections, a log does not date them
_FEW_CROSSOVERS = 0.02  # of an arm
_TOLERATED_ERRORS = 3  # standard errors


class Adherence(NamedTuple):
    """What the log's inspections show."""

    #: The mean days between inspections, by arm. An arm that had none is missing.
    intervals: dict[str, float]
    #: The share of the inspections that the log seems to hold.
    logged: float
    #: How much of the planned difference in inspections there really was between the arms.
    delivered: Estimate
    #: Each asset's inspections beyond those of its plan.
    extra: pd.Series
    #: Whether each arm had about as many inspections as its plan.
    on_schedule: bool
    #: The share of the gaps between inspections that are longer than planned.
    late_share: float
    #: The assets that followed the other arm's interval, and the larger of the arms' shares.
    crossovers: list[str]
    crossover_share: float

    def departs(self, by: float = _SLIGHT) -> bool:
        """Whether the arms' difference departs from the plan's by this much, and significantly."""
        return bool(
            abs(self.delivered.value - 1)
            > max(by, _TOLERATED_ERRORS * self.delivered.standard_error)
        )

    @property
    def broken(self) -> bool:
        """Whether the pilot tried something else than its plan."""
        arms_differ = self.delivered.value > 2 * self.delivered.standard_error
        many_crossed = self.crossover_share > _FEW_CROSSOVERS
        return many_crossed or self.departs(LEEWAY) or not (self.on_schedule or arms_differ)


def adherence(assets: pd.DataFrame, jobs: pd.DataFrame) -> Adherence | None:
    """Count each asset's `jobs` from its `first` to its `last`. None if too few are dated."""
    jobs = jobs[jobs.asset.isin(assets.index)]
    own = assets.loc[jobs.asset].set_axis(jobs.index)
    counted = jobs[(jobs.start >= own["first"]) & (jobs.start < own["last"])]
    done = counted.asset.value_counts().reindex(assets.index, fill_value=0)
    due = assets.days / assets.interval
    share_done = done.groupby(assets.arm).sum() / due.groupby(assets.arm).sum()
    if share_done.max() < _FEWEST_LOGGED:
        return None

    # Where both arms are short of inspections, yet many gaps are as planned, rows are missing.
    gaps = counted.groupby("asset").start.diff() / DAY / counted.asset.map(assets.interval)
    is_late = gaps.quantile(0.25) > 1 + LEEWAY
    logged = 1.0 if is_late or share_done.max() > 1 - _SLIGHT else float(share_done.max())
    extra = done / logged - due

    planned = assets.days * (1 / assets.control_days - 1 / assets.pilot_days)
    slip = arm_difference(assets, extra * np.sign(planned), planned.abs())
    by_arm = assets.days.groupby(assets.arm).sum() * logged / done.groupby(assets.arm).sum()
    random_slack = (
        _TOLERATED_ERRORS
        * np.sqrt((extra**2).groupby(assets.arm).sum())
        / due.groupby(assets.arm).sum()
    )
    during = jobs[(jobs.start >= own.start) & (jobs.start < own["last"])]
    crossed = _crossed_over(assets, during, complete=logged == 1)
    return Adherence(
        intervals=by_arm[np.isfinite(by_arm)].to_dict(),
        logged=logged,
        delivered=slip._replace(value=1 + slip.value),
        extra=extra,
        on_schedule=bool(
            ((share_done / logged - 1).abs() <= random_slack.clip(lower=LEEWAY)).all()
        ),
        late_share=((gaps > 1 + LEEWAY).sum() + 1) / (gaps.count() + 2),  # never 0
        crossovers=assets.name[crossed].tolist(),
        crossover_share=crossed.groupby(assets.arm).mean().max(),
    )


def _crossed_over(assets: pd.DataFrame, jobs: pd.DataFrame, *, complete: bool) -> pd.Series:
    """Whether most of each asset's gaps, and two at least, are nearer the other arm's interval."""
    jobs = jobs.assign(gap=jobs.groupby("asset").start.diff() / DAY).dropna(subset="gap")
    own = assets.loc[jobs.asset].set_axis(jobs.index)
    midpoint = np.sqrt(own.pilot_days * own.control_days)
    ratio, on_longer = jobs.gap / own.interval, own.interval > midpoint
    too_short = on_longer & (jobs.gap < midpoint) & (ratio < 1 - LEEWAY)
    too_long = ~on_longer & (jobs.gap > midpoint) & (ratio > 1 + LEEWAY)
    # Rows of other work shorten the gaps of both arms, and missing rows lengthen them.
    has_other_work = np.less(ratio[~on_longer].median(), 1 - LEEWAY)
    off = ((too_short & ~has_other_work) | (too_long & complete)).groupby(jobs.asset)
    return ((off.sum() >= 2) & (off.mean() > 0.5)).reindex(assets.index, fill_value=False)
