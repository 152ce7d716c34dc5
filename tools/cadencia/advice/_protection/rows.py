"""The row that ``cadencia protection`` writes for each group."""

from typing import TypedDict

from cadencia.advice._protection.groups import ItemGroup


class ProtectionRow(TypedDict):
    """A group's advice as plain values. docs/protection.md describes each key."""

    group: str
    items: int
    interval_months: float | None
    current_months: float | None
    trial_months: float | None
    meets_target: bool | None
    unprotected: float | None
    current_unprotected: float | None
    monthly_cost: float | None
    current_monthly_cost: float | None
    cost_unit: str
    hidden_failures_per_year: float | None
    rate_is_lower_limit: bool | None
    tried_share: float | None
    break_even_refusal: float | None
    break_even_false_trip: float | None
    assumed_growth: float | None
    answer: str
    reason: str | None


def blank_row(group: ItemGroup, headline: str, reason: str | None) -> ProtectionRow:
    """Every key, in order, with None for what needs an estimate."""
    return {
        "group": group.name,
        "items": int(group.totals["items"]),
        "interval_months": group.today,
        "current_months": group.today,
        "trial_months": None,
        "meets_target": None,
        "unprotected": None,
        "current_unprotected": None,
        "monthly_cost": None,
        "current_monthly_cost": None,
        "cost_unit": "reais" if group.terms.in_reais else "base payments",
        "hidden_failures_per_year": None,
        "rate_is_lower_limit": None,
        "tried_share": None,
        "break_even_refusal": None,
        "break_even_false_trip": None,
        "assumed_growth": None,
        "answer": headline,
        "reason": reason,
    }
