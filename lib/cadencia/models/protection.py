"""The three-state protection system of the protection thesis, rebuilt from its eq. 5.3 to 5.6."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, checked
from cadencia._fields import check_fields, equal_fields
from cadencia._units import HOURS_A_MONTH
from cadencia.markov import Chain
from cadencia.penalty import LINE_RULE, Penalty, Rule, expected_penalty

__all__ = ["Protection"]


@dataclass(frozen=True)
class Protection:
    r"""Protection that is normal, in test or failed, and fails more often when tested less often.

    `test_hours` and `repair_hours` are the thesis's means m and r. The protected equipment is out
    of service during both. `false_trips_per_month` (Fe) and `refusals_per_month` (Fr, failures to
    trip) are those of one system, seen with a test every `current_interval_months`, :math:`T_0`.
    At another interval :math:`T`, each frequency is assumed to be

    .. math:: F(T) = F(T_0)\, g^{T/T_0 - 1}.

    Its growth :math:`g` is the factor by which doubling today's interval multiplies it: 1 means
    that tests prevent nothing. Totals kept at one interval cannot measure it. Finding hidden
    failures of constant hazard gives less than 2, so more than that assumes wear that tests remove.

    "Failed" means under repair. The time for which a failure lies hidden counts as normal here:
    :class:`~cadencia.models.hidden_failures.HiddenFailures` gives it.

    `base_payment` is the protected equipment's monthly revenue; the default gives the PV as a share
    of it. A month is 720 hours. Any field may be an array, and results then have its shape.
    """

    test_hours: ArrayLike
    repair_hours: ArrayLike
    false_trips_per_month: ArrayLike
    refusals_per_month: ArrayLike
    current_interval_months: ArrayLike
    false_trip_growth: ArrayLike
    refusal_growth: ArrayLike
    base_payment: ArrayLike = 1.0

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        may_be_zero = ("false_trips_per_month", "refusals_per_month", "base_payment")
        check_fields(self, may_be_zero=may_be_zero)

    def frequencies_per_month(self, interval_months: ArrayLike) -> tuple[Array, Array]:
        """The frequencies of false trips and of refusals, Fe and Fr, at this interval."""
        months = checked("interval_months", interval_months, positive=True)
        power = months / np.asarray(self.current_interval_months) - 1
        return (
            np.multiply(self.false_trips_per_month, np.power(self.false_trip_growth, power)),
            np.multiply(self.refusals_per_month, np.power(self.refusal_growth, power)),
        )

    def failure_rate_per_month(self, interval_months: ArrayLike) -> Array:
        """Failures per month spent in the normal state, λf (eq. 5.3)."""
        normal, _, failed = self._shares(interval_months)
        return failed / normal * HOURS_A_MONTH / np.asarray(self.repair_hours)

    def chain(self, interval_months: ArrayLike) -> Chain:
        """The chain of the states "normal", "test" and "failed", with rates per hour."""
        normal, test, failed = self._shares(interval_months)
        finish, repair = np.divide(1, self.test_hours), np.divide(1, self.repair_hours)
        return Chain(
            {
                ("normal", "test"): finish * test / normal,
                ("test", "normal"): finish,
                ("normal", "failed"): repair * failed / normal,
                ("failed", "normal"): repair,
            }
        )

    def risk(self, interval_months: ArrayLike) -> Array:
        """The share of time under repair (eq. 5.6), which the thesis calls the risk."""
        return self._shares(interval_months)[2]

    def unavailability(self, interval_months: ArrayLike) -> Array:
        """The share of time in test or under repair."""
        _, test, failed = self._shares(interval_months)
        return test + failed

    def monthly_penalty(self, interval_months: ArrayLike, rule: Rule = LINE_RULE) -> Penalty:
        """The expected PV of a month, before any limit: planned (eq. 5.8) and forced."""
        _, test, failed = self._shares(interval_months)
        return expected_penalty(self.base_payment, test, failed, self.repair_hours, rule)

    def _shares(self, interval_months: ArrayLike) -> tuple[Array, Array, Array]:
        """Normal, test and failed: a state's share of time is its frequency times its mean stay."""
        months = checked("interval_months", interval_months, positive=True)
        with np.errstate(over="ignore", invalid="ignore"):  # An overflow is refused below.
            failures = np.add(*self.frequencies_per_month(months))
        months, test, failed = np.broadcast_arrays(
            months,
            np.divide(self.test_hours, months) / HOURS_A_MONTH,
            np.multiply(self.repair_hours, failures) / HOURS_A_MONTH,
        )
        if (full := ~(test + failed < 1)).any():
            short = test[full][0] > failed[full][0]
            raise ValueError(
                f"at an interval of {months[full][0]:g} months, "
                + ("tests" if short else "repairs")
                + " would fill all the time: "
                + ("use a longer interval" if short else "use a shorter interval or less growth")
            )
        return 1 - test - failed, test.copy()[()], failed.copy()[()]
