"""A group's plan and a group's outcome, before they are put into words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cadencia.advice._pilot.adherence import Adherence
from cadencia.advice._pilot.comparison import Estimate

Row = dict[str, str | float | None]


class UsualDays(NamedTuple):
    """The median of a group's intervals."""

    days: float
    varies: bool

    @classmethod
    def of(cls, intervals: pd.Series) -> "UsualDays":
        return cls(intervals.median() if len(intervals) else np.nan, intervals.nunique() > 1)


def table_with_none(rows: Sequence[Row]) -> pd.DataFrame:
    """A table with None for what is not known, as JSON needs."""
    table = pd.DataFrame(rows, dtype=object)
    table = table.where(table.notna(), None)
    return table.apply(lambda own: own if own.isna().any() else own.infer_objects())


@dataclass(frozen=True)
class Planned:
    """One group's plan. Money is for all its `assets` together."""

    group: str
    assets: int
    left_out: int
    pairs: int
    current_days: UsualDays
    pilot_days: UsualDays
    today_is_known: bool
    #: The usual PV of an inspection, where they are planned outages; or else 0.
    job_charge: float
    #: What a longer interval would save a month by the wear that the log shows, if it shows any.
    foreseen_saving: float | None
    pilot_from: str
    pilot_until: str
    pilot_years: float
    too_short: bool
    #: What the change saves if it leaves the failures as they are.
    monthly_stake: float
    monthly_failure_cost: float
    power: float
    #: The least monthly saving that the pilot is likely to adopt.
    least_saving: float
    assets_needed: int | None
    years_needed: int | None

    def row(self) -> Row:
        """The keys of `pilot plan --json`."""
        return {
            "group": self.group,
            "assets": self.assets,
            "pairs": self.pairs,
            "current_days": self.current_days.days,
            "pilot_days": self.pilot_days.days,
            "pilot_from": self.pilot_from,
            "pilot_until": self.pilot_until,
            "monthly_stake": self.monthly_stake,
            "monthly_failure_cost": self.monthly_failure_cost,
            "chance_of_telling": self.power,
            "assets_needed": self.assets_needed,
            "years_needed": self.years_needed,
        }


class Arm(NamedTuple):
    """One arm's totals over the days that are compared."""

    assets: int
    days: float
    failures: int
    #: The failures whose PV reached the cap.
    capped: int
    cost: float


@dataclass(frozen=True)
class Outcome:
    """One group's reading. There is no `saving` until each arm has two assets to compare."""

    group: str
    verdict: str
    saving: Estimate | None
    assets: int
    current_days: UsualDays
    pilot_days: UsualDays
    pilot_until: str
    read_until: str
    pilot: Arm
    control: Arm
    kept: Adherence | None
    #: The assets whose rows stop, though the plan gives them no `until`.
    silent: list[str]
    retired_unevenly: bool
    #: Whether it is still the first interval, in which the arms have not parted yet.
    too_early: bool
    #: Whether the plan holds fewer than two of its intervals.
    too_short: bool

    def row(self) -> Row:
        """The keys of `pilot read --json`."""
        saving, kept = self.saving, self.kept
        return {
            "group": self.group,
            "verdict": self.verdict,
            "monthly_saving": saving.value if saving else None,
            "saving_low": saving.value - saving.margin if saving else None,
            "saving_high": saving.value + saving.margin if saving else None,
            "assets": self.assets,
            "current_days": self.current_days.days,
            "pilot_days": self.pilot_days.days,
            "pilot_until": self.pilot_until,
            "read_until": self.read_until,
            "pilot_failures": self.pilot.failures,
            "control_failures": self.control.failures,
            "intervals_kept": kept.on_schedule and not kept.broken if kept else None,
            "pilot_logged_days": kept.intervals.get("pilot") if kept else None,
            "control_logged_days": kept.intervals.get("control") if kept else None,
            "pilot_capped_failures": self.pilot.capped,
            "control_capped_failures": self.control.capped,
            "silent_assets": "; ".join(self.silent),
            "off_interval_assets": "; ".join(kept.crossovers if kept else []),
        }
