"""The bill and the recommendation that follow from a user's own records."""

from cadencia.advice._billing.bill import bill
from cadencia.advice._inspections.advise import Advice, advise
from cadencia.advice._inspections.evidence import Evidence
from cadencia.advice._inspections.wear import WearModel
from cadencia.advice._pilot.plan import PilotPlan, plan_pilot
from cadencia.advice._pilot.read import PilotResult, read_pilot
from cadencia.advice._protection.advise import (
    ProtectionAdvice,
    advise_protection,
    protection_answers,
)
from cadencia.advice._protection.estimates import estimate_protection
from cadencia.advice._protection.relay import advise_relay

__all__ = [
    "Advice",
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
