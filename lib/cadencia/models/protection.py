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
    r"""A protection system that fails more often when it is tested less often.

    The system has three states: "normal", "test" and "failed". "Failed" means under repair, after a
    false trip or a refusal (a failure to trip). The protected equipment is out of service during
    both tests and repairs.

    The failures are observed at the current interval :math:`T_0`. At another interval :math:`T`,
    the frequency of each kind of failure is assumed to be

    .. math:: F(T) = F(T_0)\, g^{T/T_0 - 1}.

    The *growth* :math:`g` is the factor by which the frequency increases when the current interval
    is doubled. A month has 720 hours. Any field may be an array, and the results then have its
    shape.

    Parameters
    ----------
    test_hours
        The mean duration :math:`m` of a test, in hours.
    repair_hours
        The mean duration :math:`r` of a repair, in hours.
    false_trips_per_month
        The false trips of one system per month, :math:`F_e`, at the current interval.
    refusals_per_month
        The refusals of one system per month, :math:`F_r`, at the current interval.
    current_interval_months
        The current interval :math:`T_0` between tests, in months.
    false_trip_growth
        The growth :math:`g` of false trips. A growth of 1 means that tests prevent none.
    refusal_growth
        The growth :math:`g` of refusals.
    base_payment
        The protected equipment's revenue in a month, in any currency. With the default of 1, the PV
        is a share of that revenue.

    Notes
    -----
    The growth is an assumption, because totals that were recorded at a single interval cannot
    measure it. If tests only find hidden failures that have a constant hazard rate, the growth is
    less than 2. A larger value assumes that there is wear, and that tests remove it.

    The time during which a failure is hidden counts as normal in this model.
    :class:`~cadencia.models.hidden_failures.HiddenFailures` calculates that time.

    References
    ----------
    The protection thesis, chapter 5. The model is reconstructed from its eq. 5.3 to 5.6.

    Examples
    --------
    >>> from cadencia import best_interval
    >>> from cadencia.models.protection import Protection
    >>> system = Protection(
    ...     test_hours=7.2,
    ...     repair_hours=3.6,
    ...     false_trips_per_month=0.02,
    ...     refusals_per_month=0.002,
    ...     current_interval_months=36,
    ...     false_trip_growth=2,
    ...     refusal_growth=2,
    ... )
    >>> print(f"test every {best_interval(system.unavailability, 1, 120).interval:.0f} months")
    test every 56 months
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
        r"""Calculate the frequency of each kind of failure, :math:`F(T_0)\, g^{T/T_0 - 1}`.

        Parameters
        ----------
        interval_months
            The interval :math:`T` between tests, in months.

        Returns
        -------
        false_trips : Array
            The false trips per month, :math:`F_e`.
        refusals : Array
            The refusals per month, :math:`F_r`.

        Examples
        --------
        >>> from cadencia.models.protection import Protection
        >>> system = Protection(7.2, 3.6, 0.02, 0.002, 36, false_trip_growth=2, refusal_growth=2)
        >>> false_trips, refusals = system.frequencies_per_month(72)
        >>> print(f"{false_trips:.3f} false trips and {refusals:.3f} refusals a month")
        0.040 false trips and 0.004 refusals a month
        """
        months = checked("interval_months", interval_months, positive=True)
        power = months / np.asarray(self.current_interval_months) - 1
        return (
            np.multiply(self.false_trips_per_month, np.power(self.false_trip_growth, power)),
            np.multiply(self.refusals_per_month, np.power(self.refusal_growth, power)),
        )

    def failure_rate_per_month(self, interval_months: ArrayLike) -> Array:
        r"""Calculate the failure rate in the normal state (eq. 5.3).

        With :math:`F_t = 1/T`, and with :math:`m` and :math:`r` in months,

        .. math:: \lambda_f = \frac{F_e + F_r}{1 - F_t m - r (F_e + F_r)}.

        Parameters
        ----------
        interval_months
            The interval :math:`T` between tests, in months.

        Returns
        -------
        Array
            The number of failures per month spent in the normal state.

        Examples
        --------
        >>> from cadencia.models.protection import Protection
        >>> system = Protection(7.2, 3.6, 0.02, 0.002, 36, false_trip_growth=2, refusal_growth=2)
        >>> print(f"{system.failure_rate_per_month(36):.3f}")
        0.022
        """
        normal, _, failed = self._shares(interval_months)
        return failed / normal * HOURS_A_MONTH / np.asarray(self.repair_hours)

    def chain(self, interval_months: ArrayLike) -> Chain:
        """Build the Markov chain whose steady state is that of eq. 5.4 to 5.6.

        Parameters
        ----------
        interval_months
            The interval :math:`T` between tests, in months.

        Returns
        -------
        Chain
            The chain of the states "normal", "test" and "failed", with rates per hour.

        Examples
        --------
        >>> from cadencia.models.protection import Protection
        >>> system = Protection(7.2, 3.6, 0.02, 0.002, 36, false_trip_growth=2, refusal_growth=2)
        >>> print(f"a test lasts {system.chain(36).mean_duration('test'):.1f} hours")
        a test lasts 7.2 hours
        """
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
        r"""Calculate the share of time under repair, which the thesis calls the risk (eq. 5.6).

        It equals :math:`r\,(F_e + F_r)`, with :math:`r` in months.

        Parameters
        ----------
        interval_months
            The interval :math:`T` between tests, in months.

        Returns
        -------
        Array
            The probability of the failed state, from 0 to 1.

        Examples
        --------
        >>> from cadencia.models.protection import Protection
        >>> system = Protection(7.2, 3.6, 0.02, 0.002, 36, false_trip_growth=2, refusal_growth=2)
        >>> print(f"{system.risk(36):.3%} at 36 months, {system.risk(72):.3%} at 72")
        0.011% at 36 months, 0.022% at 72
        """
        return self._shares(interval_months)[2]

    def unavailability(self, interval_months: ArrayLike) -> Array:
        r"""Calculate the share of time in test or under repair (the sum of eq. 5.5 and 5.6).

        It equals :math:`m/T + r\,(F_e + F_r)`, with :math:`m` and :math:`r` in months.

        Parameters
        ----------
        interval_months
            The interval :math:`T` between tests, in months.

        Returns
        -------
        Array
            The unavailability, from 0 to 1.

        Examples
        --------
        >>> from cadencia.models.protection import Protection
        >>> system = Protection(7.2, 3.6, 0.02, 0.002, 36, false_trip_growth=2, refusal_growth=2)
        >>> print(f"{system.unavailability(36):.3%}")
        0.039%
        """
        _, test, failed = self._shares(interval_months)
        return test + failed

    def monthly_penalty(self, interval_months: ArrayLike, rule: Rule = LINE_RULE) -> Penalty:
        """Calculate the expected PV of a month, with no cap.

        Tests are planned outages (eq. 5.8), and repairs are forced outages. See
        :func:`~cadencia.penalty.expected_penalty` for the formula.

        Parameters
        ----------
        interval_months
            The interval :math:`T` between tests, in months.
        rule
            The factors of the PV rule. The default is the rule for a transmission line.

        Returns
        -------
        Penalty
            The planned and the forced parts of the PV, in the currency of the base payment.

        Examples
        --------
        >>> from cadencia.models.protection import Protection
        >>> system = Protection(7.2, 3.6, 0.02, 0.002, 36, false_trip_growth=2, refusal_growth=2)
        >>> print(f"tests cost {system.monthly_penalty(36).planned:.2%} of the base payment")
        tests cost 0.28% of the base payment
        """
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
