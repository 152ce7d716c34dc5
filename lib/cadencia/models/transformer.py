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
    r"""A power transformer that wears in stages, and that can also fail at random.

    The model shows how the interval between maintenance jobs affects the time out of service.
    Frequent maintenance prevents failures from wear, but the transformer is out of service during
    each job. The states are those of figure 2.3:

    ===========  ==========================================================  ===========
    state        meaning                                                     in service?
    ===========  ==========================================================  ===========
    D1, D2, ...  working, in each stage of wear; D1 is as good as new        yes
    M1, M2, ...  in maintenance, which began in the stage of that number     no
    F0           under repair after a random failure, possible in any stage  no
    F1           under repair after wearing out, which ends the last stage   no
    ===========  ==========================================================  ===========

    Maintenance undoes one stage of wear: M3 leads to D2, and both M2 and M1 lead to D1. It does not
    prevent random failures. A repair after either kind of failure leads to D1.

    All times are exponential. Unlike most models, this one takes its times in days, as table 2.1
    does. Any field except `stages` may be an array, and the results then have its shape.

    Parameters
    ----------
    stages
        The number :math:`k` of stages of wear, a whole number. With one stage the transformer does
        not age, so maintenance has no benefit.
    random_life_days
        The mean time in operation until a random failure, :math:`1/\lambda_0`, in days.
    random_repair_days
        The mean duration of the repair after a random failure, :math:`1/\mu_0`, in days.
    wear_life_days
        The mean time to wear out with no maintenance and no random failure, :math:`1/\lambda_1`, in
        days. Each stage lasts :math:`1/k` of this time on average.
    wear_repair_days
        The mean duration of the repair after wearing out, :math:`1/\mu_1`, in days.
    maintenance_days
        The mean duration of a maintenance job, :math:`1/\mu_m`, in days.

    References
    ----------
    The lines dissertation, section 2.1.4, which takes its inputs from Anders (1990), *Probability
    Concepts in Electric Power Systems*.

    Examples
    --------
    >>> from cadencia import best_interval
    >>> from cadencia.models.transformer import Transformer
    >>> transformer = Transformer(
    ...     stages=3,
    ...     random_life_days=500,
    ...     random_repair_days=7,
    ...     wear_life_days=1000,
    ...     wear_repair_days=14,
    ...     maintenance_days=0.5,
    ... )
    >>> best = best_interval(transformer.unavailability, 10, 3650)
    >>> print(f"maintain every {best.interval:.0f} days: {best.cost:.2%} out of service")
    maintain every 203 days: 1.92% out of service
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
        """Build the Markov chain of figure 2.3 (eq. 2.21).

        Parameters
        ----------
        interval_days
            The mean time in operation between two maintenance jobs, in days. The jobs come at
            random. ``inf`` means no maintenance.

        Returns
        -------
        Chain
            The chain of the states that :class:`Transformer` describes. Its rates are per hour.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.transformer import Transformer
        >>> transformer = Transformer(**datasets.load("lines/transformer")["value"])
        >>> sorted(transformer.chain(200).states)
        ['D1', 'D2', 'D3', 'F0', 'F1', 'M1', 'M2', 'M3']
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
        r"""Calculate the long-run share of time in maintenance or under repair (eq. 2.30).

        It is :math:`U = 1 - (P_{D1} + \dots + P_{Dk})`.

        Parameters
        ----------
        interval_days
            The mean time in operation between two maintenance jobs, in days. The jobs come at
            random. ``inf`` means no maintenance.

        Returns
        -------
        Array
            The unavailability, from 0 to 1.

        Examples
        --------
        >>> from cadencia import datasets
        >>> from cadencia.models.transformer import Transformer
        >>> transformer = Transformer(**datasets.load("lines/transformer")["value"])
        >>> transformer.unavailability([203, float("inf")]).round(4).tolist()
        [0.0192, 0.0213]
        """
        chain = self.chain(interval_days)
        return chain.probability([state for state in chain.states if str(state)[0] != "D"])
