"""Siqueira's five-state protection system, from the protection thesis, sections 3.5 to 3.7."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, at_first, checked
from cadencia.markov import Chain
from cadencia.models._fields import check_fields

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

    def __post_init__(self) -> None:
        check_fields(self, may_be_zero=[name for name in vars(self) if name.endswith("_rate")])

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
    failures = checked("failure_frequency", failure_frequency)
    demands = checked("demand_rate", demand_rate, positive=True)
    tests = checked("test_frequency", test_frequency)
    found_by_test = tests if test_rate is None else checked("test_rate", test_rate)
    hidden = failures / demands
    in_test = tests * checked("test_hours", test_hours)
    normal = 1 - in_test - failures * checked("repair_hours", repair_hours) - hidden
    if (wrong := normal <= 0).any():
        raise ValueError(
            f"no hidden rate fits{at_first(wrong)}: tests, repairs and hidden failures would fill "
            "all the time. Check that demand_rate is above failure_frequency, and that both are "
            "per hour"
        )
    return hidden * (demands + found_by_test) / normal
