"""The Parcela Variável (PV): what Brazil deducts from a transmission company for outages.

Equation numbers are those of the lines dissertation, chapter 3.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, checked, floats, own_copy, same_labels
from cadencia._fields import equal_fields, equal_items

__all__ = ["Penalty", "Rule", "expected_penalty", "forced_multiplier", "outage_penalty"]


@dataclass(frozen=True)
class Rule:
    """The factors of the PV rule. The defaults are those of a transmission line.

    The base payment (*pagamento base*, PB) is an asset's monthly revenue. An hour of outage costs a
    factor times the base payment of one hour (eq. 3.1). The factor depends on the kind of outage,
    and on how long the outage has already lasted.

    Parameters
    ----------
    planned
        The factor :math:`K_p` of a planned outage. It also applies to a forced or urgent outage
        after `threshold_hours`.
    forced
        The factor :math:`K_o` of a forced outage, during its first `threshold_hours`.
    urgent
        The factor of an urgent intervention, during its first `threshold_hours`.
    threshold_hours
        The duration after which a forced or urgent outage is charged as a planned one, in hours.
    limit
        The maximum deduction for a whole concession, as a share of its revenue in twelve months.
        The functions of this module do not apply it.

    Raises
    ------
    ValueError
        If a field is negative, is not finite, or is not a number.

    Examples
    --------
    >>> from cadencia.penalty import Rule, outage_penalty
    >>> rule = Rule(forced=100)
    >>> print(f"{outage_penalty(2, 'forced', base_payment=720_000, rule=rule):,.0f}")
    200,000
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
            if isinstance(value, str | bytes):
                raise ValueError(f"{name} must be a number, not the text {value!r}")
            array = checked(name, value)
            if not isinstance(value, int | float):
                object.__setattr__(self, field.name, own_copy(array))


LINE_RULE = Rule()
LATE_HOURS = 0.5  # a late return costs 1.5 Kp for this long, and 5 Kp after
MONTH_CAP = 0.5  # of the month's base payment
YEAR_CAP = 0.25  # of the asset's twelve months


class Penalty(NamedTuple):
    """A PV in two parts: that of planned outages, and that of forced outages.

    It is a named tuple, which unpacks as ``planned, forced``. Two penalties can be added or
    subtracted, and a penalty can be multiplied or divided by a number or an array. Each operation
    applies to the two parts separately.

    Attributes
    ----------
    planned
        The PV of planned outages, in the currency of the base payment.
    forced
        The PV of forced outages, in the same currency.

    Examples
    --------
    >>> from cadencia.penalty import Penalty
    >>> yearly = 12 * Penalty(planned=100, forced=400)
    >>> print(f"{yearly.planned:.0f} + {yearly.forced:.0f} = {yearly.total:.0f}")
    1200 + 4800 = 6000
    """

    planned: Array
    forced: Array

    def __eq__(self, other: object) -> bool:
        return equal_items(self, other)

    def __ne__(self, other: object) -> bool:
        return object.__ne__(self, other)  # Unlike a tuple's, this one negates __eq__.

    @property
    def total(self) -> Array:
        """The sum of the planned and the forced parts, in the currency of the base payment."""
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
    r"""Calculate the PV of single outages of one kind (eq. 3.1).

    A forced outage of :math:`t` hours, in a month of :math:`D` days, costs

    .. math:: \frac{PB}{24 D} \left[ K_o \min(t, \tau) + K_p \max(t - \tau, 0) \right],

    where :math:`PB` is the base payment, and :math:`K_o`, :math:`K_p` and the threshold
    :math:`\tau` come from the rule. A planned outage has the factor :math:`K_p` throughout.

    Parameters
    ----------
    duration_hours
        The duration of each outage, in hours.
    kind
        "planned", "forced", "urgent" or "late". A late outage is the time by which a planned outage
        exceeded its schedule. Its factor is :math:`1.5 K_p` for half an hour, and :math:`5 K_p`
        after that.
    base_payment
        The asset's revenue in a month, in any currency.
    days_in_month
        The number of days in the month of the outage.
    elapsed_hours
        How long the outage had already lasted, in hours. Use it for the part of an outage that
        continues into a new month.
    rule
        The factors of the PV rule. The default is the rule for a transmission line.

    Returns
    -------
    Array
        The PV of each outage, in the currency of the base payment.

    Examples
    --------
    An hour of this base payment is 1,000. The first 5 hours cost 150 times that, and the sixth
    costs 10 times that.

    >>> from cadencia.penalty import outage_penalty
    >>> print(f"{outage_penalty(6, 'forced', base_payment=720_000):,.0f}")
    760,000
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
    r"""Calculate the mean factor on an hour of forced outage (eq. 3.18).

    For exponential repair times with mean :math:`r`, the mean factor is

    .. math:: K_o + (K_p - K_o)\,e^{-\tau / r},

    where the threshold :math:`\tau` and :math:`r` are both in hours.

    Parameters
    ----------
    mean_repair_hours
        The mean duration of a forced outage, in hours.
    rule
        The factors of the PV rule. The default is the rule for a transmission line.

    Returns
    -------
    Array
        The factor, which has no unit. It is near :math:`K_o` for short repairs, and near
        :math:`K_p` for very long ones.

    Examples
    --------
    >>> from cadencia.penalty import forced_multiplier
    >>> print(f"{forced_multiplier(2):.1f}")
    138.5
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
    r"""Calculate the expected PV of a month from the shares of time in outage (eq. 3.19).

    With base payment :math:`PB`, and shares of time :math:`P_p` in planned outage and :math:`P_f`
    in forced outage,

    .. math:: E[PV] = PB\,P_p K_p + PB\,P_f \left[ K_o + (K_p - K_o)\,e^{-\tau / r} \right].

    The term in brackets is :func:`forced_multiplier`. No cap is applied.

    Parameters
    ----------
    base_payment
        The asset's revenue in a month, in any currency.
    planned_probability
        The long-run share of time in planned outage, from 0 to 1.
    forced_probability
        The long-run share of time in forced outage, from 0 to 1.
    mean_repair_hours
        The mean duration :math:`r` of a forced outage, in hours. Durations are exponential.
    rule
        The factors of the PV rule. The default is the rule for a transmission line.

    Returns
    -------
    Penalty
        The planned and the forced parts of a month's PV, in the currency of the base payment.

    Examples
    --------
    >>> from cadencia.penalty import expected_penalty
    >>> pv = expected_penalty(1_000_000, 0.001, 0.0001, mean_repair_hours=2)
    >>> print(f"planned {pv.planned:,.0f}, forced {pv.forced:,.0f}")
    planned 10,000, forced 13,851
    """
    same_labels(locals())
    payment = checked("base_payment", base_payment)
    planned = checked("planned_probability", planned_probability, most=1)
    forced = checked("forced_probability", forced_probability, most=1)
    return Penalty(
        payment * planned * rule.planned,
        payment * forced * forced_multiplier(mean_repair_hours, rule),
    )
