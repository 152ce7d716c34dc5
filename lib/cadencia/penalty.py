"""The Parcela Variável (PV): what Brazil deducts from a transmission company for outages.

Equation numbers are those of the lines dissertation, chapter 3.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, checked, floats, own_copy, same_labels
from cadencia._fields import equal_fields, equal_items, require_numbers

__all__ = ["Penalty", "Rule", "expected_penalty", "forced_multiplier", "outage_penalty"]


@dataclass(frozen=True)
class Rule:
    """The factors of the PV rule. The defaults are those of a transmission line.

    An hour of outage costs its factor times an hour of base payment. `forced` (Ko) and `urgent`
    apply for the first `threshold_hours` of an outage, and `planned` (Kp) after that.
    `limit` is the share of twelve months' revenue that a whole concession's deductions may reach.
    """

    planned: float = 10.0
    forced: float = 150.0
    urgent: float = 50.0
    threshold_hours: float = 5.0
    limit: float = 0.125

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = f"the rule's {field.name}", getattr(self, field.name)
            require_numbers(name, value)
            array = checked(name, value)
            if not isinstance(value, int | float):
                object.__setattr__(self, field.name, own_copy(array))


LINE_RULE = Rule()
LATE_HOURS = 0.5  # a late return costs 1.5 Kp for this long, and 5 Kp after
MONTH_CAP = 0.5  # of the month's base payment
YEAR_CAP = 0.25  # of the asset's twelve months


class Penalty(NamedTuple):
    """A PV split by its cause, in the currency of the base payment.

    It unpacks as ``planned, forced``. Adding or subtracting two of them works part by part, and
    so does multiplying or dividing by a number or an array: ``12 * monthly`` is a year's PV.
    """

    planned: Array
    forced: Array

    def __eq__(self, other: object) -> bool:
        return equal_items(self, other)

    def __ne__(self, other: object) -> bool:
        return object.__ne__(self, other)  # Unlike a tuple's, this one negates __eq__.

    @property
    def total(self) -> Array:
        """Both parts together."""
        return self.planned + self.forced

    # An array or a column on the left of an operator must leave the arithmetic to this class.
    __array_priority__ = __pandas_priority__ = 5000  # type: ignore[misc]

    def __add__(self, other: object) -> "Penalty":
        if isinstance(other, int) and other == 0:  # where sum() starts
            return self
        if not isinstance(other, Penalty):
            raise TypeError("a Penalty adds only to another: add other costs to its .total")
        return Penalty(self.planned + other.planned, self.forced + other.forced)

    def __sub__(self, other: "Penalty") -> "Penalty":
        return self + -1 * other

    def __mul__(self, factor: ArrayLike) -> "Penalty":  # type: ignore[override]
        return Penalty(*(part * _factor(factor) for part in self))

    def __truediv__(self, divisor: ArrayLike) -> "Penalty":
        return Penalty(*(part / _factor(divisor) for part in self))

    __radd__, __rmul__ = __add__, __mul__  # type: ignore[misc]


def _factor(value: ArrayLike) -> Array:
    if isinstance(value, Penalty):
        raise TypeError("a Penalty is scaled by a number, not by another: compare their .total")
    return floats("the factor of a Penalty", value)


def outage_penalty(
    duration_hours: ArrayLike,
    kind: str,
    base_payment: ArrayLike,
    *,
    days_in_month: ArrayLike = 30,
    elapsed_hours: ArrayLike = 0,
    rule: Rule = LINE_RULE,
) -> Array:
    """The PV of single outages of one kind: "planned", "forced", "urgent" (eq. 3.1) or "late".

    A late outage is the time by which a planned one overran.
    `elapsed_hours` is how long the outage had already lasted, for the part of one that runs on
    into a new month.
    """
    same_labels(locals())
    if kind == "late":
        first, later, threshold_hours = 1.5 * rule.planned, 5 * rule.planned, LATE_HOURS
    elif kind in ("planned", "forced", "urgent"):
        first, later, threshold_hours = getattr(rule, kind), rule.planned, rule.threshold_hours
    else:
        raise ValueError(f"kind must be 'planned', 'forced', 'urgent' or 'late', not {kind!r}")
    hours = checked("duration_hours", duration_hours)
    early = np.clip(threshold_hours - checked("elapsed_hours", elapsed_hours), 0, hours)
    month_hours = 24 * checked("days_in_month", days_in_month, positive=True)
    weighted_hours = first * early + later * (hours - early)
    return checked("base_payment", base_payment) * weighted_hours / month_hours


def forced_multiplier(mean_repair_hours: ArrayLike, rule: Rule = LINE_RULE) -> Array:
    r"""Mean factor on an hour of forced outage, for exponential repairs of mean :math:`r`.

    It is :math:`K_o + (K_p - K_o)\,e^{-5\,\mathrm{h}/r}` (eq. 3.18, with both times in hours).
    """
    hours = checked("mean_repair_hours", mean_repair_hours, positive=True)
    past_threshold = np.exp(-rule.threshold_hours / hours)
    return rule.forced + (rule.planned - rule.forced) * past_threshold


def expected_penalty(
    base_payment: ArrayLike,
    planned_probability: ArrayLike,
    forced_probability: ArrayLike,
    mean_repair_hours: ArrayLike,
    rule: Rule = LINE_RULE,
) -> Penalty:
    """The mean monthly PV, from the shares of time in planned and in forced outage (eq. 3.19)."""
    same_labels(locals())
    payment = checked("base_payment", base_payment)
    planned = checked("planned_probability", planned_probability, most=1)
    forced = checked("forced_probability", forced_probability, most=1)
    return Penalty(
        payment * planned * rule.planned,
        payment * forced * forced_multiplier(mean_repair_hours, rule),
    )
