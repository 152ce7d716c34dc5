"""Criteria for trading a risk against a cost, when the risk has no price."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cadencia._arrays import Array, checked, one_number, same_labels


@dataclass(frozen=True)
class Choice:
    """The interval that a criterion of :class:`TradeOff` selects.

    Attributes
    ----------
    interval
        One of the candidate intervals, in their unit.
    risk
        The risk at that interval.
    cost
        The cost at that interval.
    at_lower
        True if it is the shortest candidate. The criterion might then prefer a shorter interval.
    at_upper
        True if it is the longest candidate. The criterion might then prefer a longer interval.

    Examples
    --------
    >>> from cadencia.decision import TradeOff
    >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
    >>> options.minimax()
    Choice(interval=12.0, risk=0.01, cost=60.0, at_lower=True, at_upper=False)
    """

    interval: float
    risk: float
    cost: float
    at_lower: bool
    at_upper: bool


class TradeOff:
    """Candidate intervals, each with a risk and a cost, and criteria to select one.

    Use this class when the risk has no price, so that it cannot be added to the cost. An interval
    is *dominated* if another is better in risk or in cost, and no worse in the other. No criterion
    selects a dominated interval, or one that costs more than `cost_limit`. The risk and the cost
    may be curves of any shape.

    Parameters
    ----------
    intervals
        Two or more candidate intervals, in increasing order and in any unit of time.
    risk
        The risk :math:`R` at each interval, such as a probability of failure. It must be positive.
    cost
        The cost :math:`C` at each interval, in any unit. It must be positive.
    cost_limit
        The maximum acceptable cost, in the unit of `cost`. By default there is no limit.
    worst_risk
        The maximum possible risk: 1 for a probability, or 100 for a percentage.

    References
    ----------
    The protection thesis, section 5.6. Equation numbers in the methods are those of the thesis.

    Examples
    --------
    >>> import numpy as np
    >>> from cadencia.decision import TradeOff
    >>> months = np.arange(1, 61)
    >>> options = TradeOff(months, 1e-4 * np.exp(months / 20), 30 / months, cost_limit=12.5)
    >>> options.minimax().interval, options.hurwicz(0.5).interval, options.maximax().interval
    (3.0, 14.0, 20.0)
    """

    def __init__(
        self,
        intervals: ArrayLike,
        risk: ArrayLike,
        cost: ArrayLike,
        *,
        cost_limit: float | None = None,
        worst_risk: float = 1.0,
    ) -> None:
        same_labels({"intervals": intervals, "risk": risk, "cost": cost})
        self._worst_risk = _number("worst_risk", worst_risk)
        self._intervals = checked("intervals", intervals, positive=True).copy()
        self._risk = checked("risk", risk, positive=True, most=self._worst_risk).copy()
        self._cost = checked("cost", cost, positive=True).copy()
        shape = self._intervals.shape
        if len(shape) != 1 or shape[0] < 2:
            raise ValueError(f"intervals must be a list of two or more, but has shape {shape}")
        for name, curve in [("risk", self._risk), ("cost", self._cost)]:
            if curve.shape != shape:
                raise ValueError(
                    f"{name} must have one value for each of the {shape[0]} intervals, "
                    f"but has shape {curve.shape}"
                )
        if (wrong := np.flatnonzero(np.diff(self._intervals) <= 0)).size:
            before, after = self._intervals[wrong[0] : wrong[0] + 2]
            raise ValueError(f"intervals must increase, but {after:g} follows {before:g}")
        limit = np.inf if cost_limit is None else _number("cost_limit", cost_limit)
        if self._cost.min() > limit:
            raise ValueError(
                f"every interval costs more than the cost_limit of {limit:g}: the cheapest, "
                f"{self._intervals[self._cost.argmin()]:g}, costs {self._cost.min():g}"
            )
        # From the safest up, an interval is worth having only if it is cheaper than all before it.
        order = np.lexsort((self._cost, self._risk))
        order = order[self._cost[order] <= limit]
        cheapest = np.minimum.accumulate(self._cost[order])
        self._undominated = order[np.diff(cheapest, prepend=np.inf) < 0]

    def substitution_rate(self) -> Array:
        r"""Calculate the marginal rate of substitution from each interval to the next (eq. 5.11).

        The rate is :math:`-\Delta R / \Delta C`: the risk that is added for each unit of cost that
        is saved. Each change is a share of the larger of its two values, as in table 5.10.

        Returns
        -------
        Array
            One rate for each interval, with no unit. It is NaN at the last interval, and wherever
            neither the risk nor the cost changes.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.substitution_rate().round(2).tolist()
        [0.18, 0.25, 2.4, nan]
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.append(_change(self._risk) / (0 - _change(self._cost)), np.nan)

    def risk_ratio(self) -> Array:
        r"""Calculate the proportional risk that each interval avoids, per unit of cost.

        The ratio is :math:`(R_{worst} - R) / (R\,C)`, which is eq. 5.15 divided by the cost.

        Returns
        -------
        Array
            One ratio for each interval, per unit of cost.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.risk_ratio().round(2).tolist()
        [1.65, 3.0, 4.12, 2.16]
        """
        return (self._worst_risk - self._risk) / self._risk / self._cost

    def balance(self) -> Choice:
        """Select the interval at which the marginal rate of substitution reaches 1.

        The search starts at the interval of lowest risk, and moves towards cheaper ones. It stops
        when the next step would increase the risk by at least as large a share as it reduces the
        cost (eq. 5.11).

        Returns
        -------
        Choice
            The selected interval. It is the cheapest one if the rate never reaches 1.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.balance().interval
        36.0
        """
        steps = self._undominated
        reached = _change(self._risk[steps]) >= -_change(self._cost[steps])
        return self._choice(steps[np.append(reached, True).argmax()])

    def minimax(self) -> Choice:
        """Select the pessimist's interval: the minimum risk within the cost limit (eq. 5.16).

        Returns
        -------
        Choice
            The selected interval, with its risk and its cost.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.minimax().interval
        12.0
        """
        return self._choice(self._undominated[0])

    def maximax(self) -> Choice:
        """Select the optimist's interval: the one with the maximum risk ratio (eq. 5.17).

        This is the *knee* of the curve of risk against cost. See :meth:`risk_ratio`.

        Returns
        -------
        Choice
            The selected interval, with its risk and its cost.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.maximax().interval
        36.0
        """
        return self._choice(self._frontier()[-1])

    def hurwicz(self, optimism: float) -> Choice:
        r"""Select an interval between the pessimist's and the optimist's (eq. 5.18).

        It is the first interval of the :meth:`efficient_frontier` whose risk reaches
        :math:`(1 - \alpha) R_{minimax} + \alpha R_{maximax}`. If either of those two choices is the
        first or the last candidate, the result depends on the range of the candidates.

        Parameters
        ----------
        optimism
            The index of optimism :math:`\alpha`, from 0 (minimax) to 1 (maximax).

        Returns
        -------
        Choice
            The selected interval, with its risk and its cost.

        References
        ----------
        Hurwicz (1951), *Optimality Criteria for Decision Making under Ignorance*.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.hurwicz(0.4).interval
        24.0
        """
        alpha = _number("optimism", optimism, positive=False, most=1)
        frontier = self._frontier()
        extra_risk = self._risk[frontier] - self._risk[frontier[0]]
        return self._choice(frontier[np.searchsorted(extra_risk, alpha * extra_risk[-1])])

    def efficient_frontier(self) -> Array:
        """List the intervals that are not dominated, from the minimax to the maximax choice.

        Returns
        -------
        Array
            The intervals, in order of increasing risk.

        Examples
        --------
        >>> from cadencia.decision import TradeOff
        >>> options = TradeOff([12, 24, 36, 48], [0.01, 0.011, 0.012, 0.03], [60, 30, 20, 15])
        >>> options.efficient_frontier().tolist()
        [12.0, 24.0, 36.0]
        """
        return self._intervals[self._frontier()]

    def _frontier(self) -> NDArray[np.intp]:
        return self._undominated[: self.risk_ratio()[self._undominated].argmax() + 1]

    def _choice(self, place: int) -> Choice:
        return Choice(
            interval=float(self._intervals[place]),
            risk=float(self._risk[place]),
            cost=float(self._cost[place]),
            at_lower=bool(place == 0),
            at_upper=bool(place == len(self._intervals) - 1),
        )


def _change(values: Array) -> Array:
    """Each step, as a share of the larger of its two ends."""
    return np.diff(values) / np.maximum(values[:-1], values[1:])


def _number(name: str, value: float, *, positive: bool = True, most: float = np.inf) -> float:
    return one_number(name, checked(name, value, positive=positive, most=most))
