"""The bill and the recommendation that follow from a user's own records."""

from cadencia._answer import Answer
from cadencia.advice._billing.bill import bill
from cadencia.advice._inspections.advise import Advice, advise
from cadencia.advice._inspections.cost_model import WearModel
from cadencia.advice._inspections.evidence import Evidence
from cadencia.advice._pilot.plan import PilotPlan, plan_pilot
from cadencia.advice._pilot.read import PilotResult, read_pilot
from cadencia.advice._protection.advise import (
    ProtectionAdvice,
    advise_protection,
    advise_relay,
    protection_answers,
)
from cadencia.advice._protection.assumed_growth import AssumedGrowth
from cadencia.advice._protection.estimates import estimate_protection

__all__ = [
    "Advice",
    "Answer",
    "AssumedGrowth",
    "Evidence",
    "PilotPlan",
    "PilotResult",
    "ProtectionAdvice",
    "WearModel",
    "advise",
    "advise_protection",
    "advise_relay",
    "bill",
    "estimate_protection",
    "plan_pilot",
    "protection_answers",
    "read_pilot",
]
