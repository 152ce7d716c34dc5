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

    Its states are 1 normal, 2 test, 3 defect (ready to trip falsely), 4 refusal (unable to trip)
    and 5 repair. It enters 3 at `defect_rate`, :math:`\lambda_{13}`, and 4 at `refusal_rate`,
    :math:`\lambda_{14}`. A demand reveals either, at `demand_rate`. If a defect shows itself at
    another rate, give that as `false_trip_rate`, :math:`\lambda_{35}`; the two hidden states can
    then no longer be lumped.

    Rates are per hour and durations are means. Any field may be an array.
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
        r"""The system that leaves exactly this record of false trips, refusals and tests an hour.

        A state's share of time is a frequency times a mean wait, so that :math:`P_3 =
        F_e/\lambda_{35}` and :math:`P_4 = F_r/\lambda_{45}`. The flow into each equals the flow
        out, which gives the rate at which it is entered. This is eq. 3.69 without the lumping.
        Many values of `false_trip_rate` fit one record, which cannot choose among them.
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
        """The chain of figure 3.7, tested at random, on average after `interval_hours` in service.

        ``chain.lump({6: HiddenFailures.HIDDEN})`` is the four-state chain of figure 3.8.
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
    r"""The rate of hidden failures, :math:`\lambda_{16}`, from what can be observed (eq. 3.69).

    .. math::

        \lambda_{16} = \frac{F\,(\lambda_{65} + \lambda_{62})}
                            {\lambda_{65}(1 - F_t m) - F\,(\lambda_{65} r + 1)}

    :math:`F` is the `failure_frequency`, false trips and refusals together, :math:`\lambda_{65}`
    the `demand_rate` and :math:`F_t` the `test_frequency`, all per hour. The `test_rate` out of a
    hidden state, :math:`\lambda_{62}`, is taken to be :math:`F_t` unless given, as in eq. 3.75.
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
