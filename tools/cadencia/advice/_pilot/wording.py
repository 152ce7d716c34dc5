"""What the answers to a plan and to its reading share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._sentences import money, say


class UsualDays(NamedTuple):
    """The median of a group's intervals, which prints as words."""

    days: float
    varies: bool

    @classmethod
    def of(cls, intervals: pd.Series) -> "UsualDays":
        return cls(intervals.median() if len(intervals) else np.nan, intervals.nunique() > 1)

    def __str__(self) -> str:
        if self.varies:
            return say("about {days:,.0f} days", days=self.days)
        return say("{days:,.0f} days", days=self.days)


def table_with_none(rows: Sequence[dict[str, Any]]) -> pd.DataFrame:
    """A table with None for what is not known, as JSON needs."""
    table = pd.DataFrame(rows, dtype=object)
    table = table.where(table.notna(), None)
    return table.apply(lambda own: own if own.isna().any() else own.infer_objects())


def titled(answers: Sequence[Answer]) -> tuple[Answer, ...]:
    """Among several groups, the one with no name needs a title too."""
    if len(answers) == 1:
        return tuple(answers)
    return tuple(replace(one, subject=one.subject or say("Assets in no group")) for one in answers)


def roughly(amount: float) -> str:
    """The size of an amount, to two digits."""
    return money(float(f"{abs(amount):.2g}"))
