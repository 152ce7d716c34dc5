"""Siqueira's five-state protection system, from the protection thesis, sections 3.5 to 3.7."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, at_first, checked, same_labels
from cadencia._fields import check_fields, equal_fields
from cadencia.markov import Chain

__all__ = ["HiddenFailures", "hidden_rate"]


@dataclass(frozen=True)
class HiddenFailures:
    r"""A protection system whose failures stay hidden until a test or a demand reveals them.

    A *demand* is an event in the grid to which the protection must respond. The protection can fail
    in two ways: it can trip when it should not (a false trip), or fail to trip when it should (a
    refusal). The states are those of figure 3.7:

    =====  =======  ==============================================
    state  name     meaning
    =====  =======  ==============================================
    1      normal   working correctly
    2      test     under a test, which removes any hidden failure
    3      defect   hidden failure that will cause a false trip
    4      refusal  hidden failure that will prevent a trip
    5      repair   under repair, after a false trip or a refusal
    =====  =======  ==============================================

    The system does not wear, and all times are exponential. Any field may be an array, and the
    results then have its shape.

    Parameters
    ----------
    defect_rate
        The rate :math:`\lambda_{13}` from the normal state to a defect, per hour.
    refusal_rate
        The rate :math:`\lambda_{14}` from the normal state to a refusal, per hour.
    demand_rate
        The rate of demands, per hour. A demand reveals either kind of hidden failure.
    test_hours
        The mean duration of a test, in hours.
    repair_hours
        The mean duration of a repair, in hours.
    false_trip_rate
        The rate :math:`\lambda_{35}` at which a defect causes a false trip, per hour. By default it
        equals `demand_rate`. With any other value, the two hidden states cannot be lumped.

    Attributes
    ----------
    HIDDEN
        The numbers of the two states with a hidden failure.

    References
    ----------
    The protection thesis, sections 3.5 to 3.7, which follow Siqueira (1999).

    Examples
    --------
    >>> from cadencia.models.hidden_failures import HiddenFailures
    >>> system = HiddenFailures(2e-5, 1e-5, demand_rate=1e-3, test_hours=8, repair_hours=4)
    >>> hidden = system.chain(interval_hours=8760).probability(HiddenFailures.HIDDEN)
    >>> print(f"{hidden:.1%} of the time with a hidden failure")
    2.6% of the time with a hidden failure
    """

    defect_rate: ArrayLike
    refusal_rate: ArrayLike
    demand_rate: ArrayLike
    test_hours: ArrayLike
    repair_hours: ArrayLike
    false_trip_rate: ArrayLike | None = None

    HIDDEN: ClassVar[list[int]] = [3, 4]

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        check_fields(self, may_be_zero=[name for name in vars(self) if name.endswith("_rate")])

    @classmethod
    def from_frequencies(
        cls,
        false_trip_frequency: ArrayLike,
        refusal_frequency: ArrayLike,
        *,
        demand_rate: ArrayLike,
        test_frequency: ArrayLike,
        test_hours: ArrayLike,
        repair_hours: ArrayLike,
        false_trip_rate: ArrayLike | None = None,
    ) -> Self:
        r"""Find the system that produces the observed false trips, refusals and tests.

        A state's share of time is a frequency times a mean duration. So the hidden states have
        :math:`P_3 = F_e/\lambda_{35}` and :math:`P_4 = F_r/\lambda_{45}`, where
        :math:`\lambda_{45}` is the demand rate. The flow into each state equals the flow out of it,
        which gives the rate into the state. This is eq. 3.69, with the two hidden states kept
        separate.

        Parameters
        ----------
        false_trip_frequency
            The observed number of false trips per hour, :math:`F_e`.
        refusal_frequency
            The observed number of refusals per hour, :math:`F_r`.
        demand_rate
            The rate of demands on the protection, per hour.
        test_frequency
            The observed number of tests per hour, :math:`F_t`.
        test_hours
            The mean duration :math:`m` of a test, in hours.
        repair_hours
            The mean duration :math:`r` of a repair, in hours.
        false_trip_rate
            The rate :math:`\lambda_{35}` at which a defect causes a false trip, per hour. By
            default it equals `demand_rate`. Many values fit the same observations, so it is an
            assumption.

        Returns
        -------
        HiddenFailures
            The system, with its `defect_rate` and `refusal_rate`.

        Raises
        ------
        ValueError
            If tests, repairs and hidden failures would take up all the time.

        Examples
        --------
        >>> from cadencia.models.hidden_failures import HiddenFailures
        >>> system = HiddenFailures.from_frequencies(
        ...     2e-5, 1e-5, demand_rate=1e-3, test_frequency=1e-4, test_hours=8, repair_hours=4
        ... )
        >>> print(f"{system.defect_rate:.1e} and {system.refusal_rate:.1e} per hour")
        2.3e-05 and 1.1e-05 per hour
        """
        false_trips = checked("false_trip_frequency", false_trip_frequency)
        refusals = checked("refusal_frequency", refusal_frequency)
        tests = checked("test_frequency", test_frequency)
        demands = shows = checked("demand_rate", demand_rate, positive=True)
        if false_trip_rate is not None:
            shows = checked("false_trip_rate", false_trip_rate, positive=True)
        in_repair = (false_trips + refusals) * checked("repair_hours", repair_hours)
        in_service = 1 - tests * checked("test_hours", test_hours) - in_repair
        defect, refusal = false_trips / shows, refusals / demands
        normal = _time_left(in_service - defect - refusal)
        test_rate = tests / in_service
        return cls(
            defect_rate=defect * (shows + test_rate) / normal,
            refusal_rate=refusal * (demands + test_rate) / normal,
            demand_rate=demand_rate,
            test_hours=test_hours,
            repair_hours=repair_hours,
            false_trip_rate=false_trip_rate,
        )

    def chain(self, interval_hours: ArrayLike) -> Chain:
        """Build the Markov chain of figure 3.7, with tests at random.

        Parameters
        ----------
        interval_hours
            The mean time in service between two tests, in hours.

        Returns
        -------
        Chain
            The chain of states 1 to 5, with rates per hour.

        Examples
        --------
        Lumping the two hidden states gives the four-state chain of figure 3.8.

        >>> from cadencia.models.hidden_failures import HiddenFailures
        >>> system = HiddenFailures(2e-5, 1e-5, demand_rate=1e-3, test_hours=8, repair_hours=4)
        >>> sorted(system.chain(8760).lump({6: HiddenFailures.HIDDEN}).states)
        [1, 2, 5, 6]
        """
        test = 1 / checked("interval_hours", interval_hours, positive=True)
        false_trip = self.demand_rate if self.false_trip_rate is None else self.false_trip_rate
        return Chain(
            {
                (1, 2): test,
                (1, 3): self.defect_rate,
                (1, 4): self.refusal_rate,
                (2, 1): np.divide(1, self.test_hours),
                (3, 2): test,
                (3, 5): false_trip,
                (4, 2): test,
                (4, 5): self.demand_rate,
                (5, 1): np.divide(1, self.repair_hours),
            }
        )


def hidden_rate(
    failure_frequency: ArrayLike,
    *,
    demand_rate: ArrayLike,
    test_frequency: ArrayLike,
    test_hours: ArrayLike,
    repair_hours: ArrayLike,
    test_rate: ArrayLike | None = None,
) -> Array:
    r"""Estimate the rate of hidden failures from the events that can be observed (eq. 3.69).

    The observed failures are only those that a demand revealed before a test found them. State 6 is
    the two hidden states of :class:`HiddenFailures` together, and the rate into it is

    .. math::

        \lambda_{16} = \frac{F\,(\lambda_{65} + \lambda_{62})}
                            {\lambda_{65}(1 - F_t m) - F\,(\lambda_{65} r + 1)},

    where :math:`\lambda_{65}` is the demand rate.

    Parameters
    ----------
    failure_frequency
        The observed number of failures per hour, :math:`F`: false trips and refusals together.
    demand_rate
        The rate of demands on the protection, per hour.
    test_frequency
        The observed number of tests per hour, :math:`F_t`.
    test_hours
        The mean duration :math:`m` of a test, in hours.
    repair_hours
        The mean duration :math:`r` of a repair, in hours.
    test_rate
        The rate :math:`\lambda_{62}` at which tests find a hidden failure, per hour. By default it
        equals :math:`F_t`, as in eq. 3.75.

    Returns
    -------
    Array
        The rate :math:`\lambda_{16}`, per hour spent in the normal state.

    Raises
    ------
    ValueError
        If tests, repairs and hidden failures would take up all the time.

    Examples
    --------
    >>> from cadencia.models.hidden_failures import hidden_rate
    >>> rate = hidden_rate(
    ...     3e-5, demand_rate=1e-3, test_frequency=1e-4, test_hours=8, repair_hours=4
    ... )
    >>> print(f"{rate:.1e} per hour")
    3.4e-05 per hour
    """
    same_labels(locals())
    failures = checked("failure_frequency", failure_frequency)
    demands = checked("demand_rate", demand_rate, positive=True)
    tests = checked("test_frequency", test_frequency)
    found_by_test = tests if test_rate is None else checked("test_rate", test_rate)
    hidden = failures / demands
    in_test = tests * checked("test_hours", test_hours)
    normal = 1 - in_test - failures * checked("repair_hours", repair_hours) - hidden
    return hidden * (demands + found_by_test) / _time_left(normal)


def _time_left(normal: Array) -> Array:
    """The share of time in the normal state, if the record leaves any."""
    if (wrong := normal <= 0).any():
        raise ValueError(
            f"no hidden rate fits{at_first(wrong)}: tests, repairs and hidden failures would fill "
            "all the time. Check that demand_rate, and any false_trip_rate, is above the "
            "frequency of failures, and that all are per hour"
        )
    return normal
