"""The power transformer of the lines dissertation, section 2.1.4."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array
from cadencia._fields import check_fields, equal_fields
from cadencia._units import per_hour
from cadencia.markov import Chain

__all__ = ["Transformer"]


@dataclass(frozen=True)
class Transformer:
    """A transformer that fails at random or by wear; maintenance undoes one stage of wear.

    The fields are mean times in days, as in table 2.1, and may be arrays (except `stages`).
    """

    stages: int
    random_life_days: ArrayLike
    random_repair_days: ArrayLike
    wear_life_days: ArrayLike
    wear_repair_days: ArrayLike
    maintenance_days: ArrayLike

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        check_fields(self)
        if np.ndim(self.stages) or self.stages % 1:
            raise ValueError(f"stages must be one whole number, but is {self.stages}")

    def chain(self, interval_days: ArrayLike) -> Chain:
        """The chain of figure 2.3, with rates per hour. An infinite interval means no maintenance.

        Its states are D1, D2, ... (working), M1, M2, ... (in maintenance), F0 (failed at random)
        and F1 (worn out).
        """
        last = int(self.stages)
        maintain = per_hour(interval_days)
        rates = {}
        for stage in range(1, last + 1):
            worse = f"D{stage + 1}" if stage < last else "F1"
            rates[f"D{stage}", worse] = last * per_hour(self.wear_life_days)
            rates[f"D{stage}", f"M{stage}"] = maintain
            rates[f"M{stage}", f"D{max(stage - 1, 1)}"] = per_hour(self.maintenance_days)
            rates[f"D{stage}", "F0"] = per_hour(self.random_life_days)
        rates["F0", "D1"] = per_hour(self.random_repair_days)
        rates["F1", "D1"] = per_hour(self.wear_repair_days)
        return Chain(rates)

    def unavailability(self, interval_days: ArrayLike) -> Array:
        """The share of time in maintenance or repair (eq. 2.30)."""
        chain = self.chain(interval_days)
        return chain.probability([state for state in chain.states if str(state)[0] != "D"])
