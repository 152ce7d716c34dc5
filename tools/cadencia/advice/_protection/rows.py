"""The row that ``cadencia protection`` writes for each group."""

from typing import Any

from cadencia.advice._protection.groups import ItemGroup


def blank_row(group: ItemGroup) -> dict[str, Any]:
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
        "answer": None,
        "reason": None,
    }
