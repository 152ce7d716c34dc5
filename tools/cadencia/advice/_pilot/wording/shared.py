"""What the answers to a plan and to its reading share."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from cadencia._answer import Answer
from cadencia._sentences import money, number, say
from cadencia.advice._pilot.results import UsualDays


def titled(answers: Sequence[Answer]) -> tuple[Answer, ...]:
    """Among several groups, the one with no name needs a title too."""
    if len(answers) == 1:
        return tuple(answers)
    return tuple(replace(one, subject=one.subject or say("Assets in no group")) for one in answers)


def roughly(amount: float) -> str:
    """The size of an amount, to two digits."""
    return money(float(f"{abs(amount):.2g}"))


def days_text(usual: UsualDays) -> str:
    if usual.varies:
        return say("about {days:,.0f} days", days=usual.days)
    return say("{days:,.0f} days", days=usual.days)


def pairs_table(plan: pd.DataFrame) -> list[list[str]]:
    """The list for the crews: a row for each pair of `PilotPlan.assets`, with its intervals."""
    pairs: dict[int, dict[str, list[str]]] = {}
    columns = ["asset", "pilot_pair", "arm", "pilot_days", "control_days"]
    for asset, pair, arm, pilot_days, control_days in plan[columns].to_numpy():
        if pair:
            days = pilot_days if arm == "pilot" else control_days
            pairs.setdefault(pair, {})[arm] = [str(asset), number(days, "g")]
    heads = [say("pilot arm"), say("pilot interval (days)")]
    heads += [say("control arm"), say("control interval (days)")]
    return [heads, *sorted([*pair["pilot"], *pair["control"]] for pair in pairs.values())]
