"""The chain as users see it: named states, checked arguments, and errors in their words."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, checked, whole
from cadencia.markov import _indices
from cadencia.markov._calendar import chances_of, periodic
from cadencia.markov._long_run import SplitChain
from cadencia.markov._lumping import lumped_rates
from cadencia.markov._rates import read_rates, read_transitions
from cadencia.markov._simulation import History, simulate
from cadencia.markov._transient import transient

States = Iterable[Hashable] | Hashable


class Chain:
    """A continuous-time Markov chain, from its rates: ``{(source, target): rate}``.

    A state's name is anything hashable. A rate is a number or an array. Arrays broadcast to a batch
    of chains, and every result has the batch's shape. Times are in the rates' unit, usually hours.
    Rates may be zero, and states absorbing or unreachable. The limit is 2,000 states.
    Pandas columns are paired by position, and refused if their labels disagree with that.

    >>> chain = Chain({("up", "down"): [1, 3], ("down", "up"): 9})
    >>> chain.probability(["down"]).round(3)
    array([0.1 , 0.25])
    """

    def __init__(self, rates: Mapping[Any, ArrayLike]) -> None:
        self._positions, edges = read_transitions(rates)
        values, self._shape, self._labels = read_rates(rates)
        self._rates = dict(zip(edges, values, strict=True))

    def __repr__(self) -> str:
        batch = f", batch of shape {self._shape}" if self._shape else ""
        return f"<Chain of {len(self._positions)} states and {len(self._rates)} rates{batch}>"

    @property
    def states(self) -> tuple[Any, ...]:
        """The states' names, in order of first appearance."""
        return tuple(self._positions)

    @property
    def rates(self) -> Mapping[tuple[Any, Any], Any]:
        """The rates, read-only, in the order given."""
        names = self.states
        return MappingProxyType({(names[i], names[j]): r for (i, j), r in self._rates.items()})

    def steady_state(self) -> Array:
        r"""The long-run probabilities, of shape ``(..., states)``.

        They solve :math:`\pi Q = 0` by GTH elimination, which never subtracts, so even the smallest
        is right to about 13 digits (Grassmann, Taksar and Heyman, *Operations Research* 33, 1985).

        Several closed classes are an error, since the answer would depend on the start. A state
        whose rates in and out are all zero counts as switched off, unless it is the first.
        """
        return self._solved(_indices.steady_state)

    def probability(self, states: States) -> Array:
        """The long-run share of the time that is spent in `states`."""
        return self._solved(_indices.probability, self._among(states))

    def frequency(self, states: States) -> Array:
        r"""How often the set `states` is left: :math:`\sum_{i \in S, j \notin S} \pi_i q_{ij}`."""
        return self._solved(_indices.frequency, self._among(states))

    def mean_duration(self, states: States) -> Array:
        """The mean length of a stay in `states`: their probability over their frequency.

        It is ``inf`` if they are never left, and 0 if the long run never visits them.
        """
        return self._solved(_indices.mean_duration, self._among(states))

    def mean_time_to(self, states: States, *, start: Hashable) -> Array:
        """The mean time from `start` to first reach `states`; ``inf`` if that is not certain."""
        return self._solved(_indices.mean_time_to, self._among(states), self._position(start))

    def transient(self, times: ArrayLike, *, start: Hashable) -> Array:
        """The probabilities at `times`, a row of :math:`e^{Qt}`, of shape ``(..., times, states)``.

        A single time has no axis. Uniformisation and squaring add only non-negative terms, so small
        probabilities keep their relative precision, however stiff the chain or long the time.
        """
        times = checked("times", times)
        found = self._solved(transient, times.ravel(), self._position(start))
        return found.reshape(*self._shape, *times.shape, len(self._positions))

    def periodic(self, interval: ArrayLike, moves: Mapping[Any, Any]) -> Array:
        r"""The long-run time shares, ``(..., states)``, when a test every `interval` makes `moves`.

        `moves` says where an instant test sends each state that it affects: ``{"hidden":
        "repair"}``, or ``{"hidden": {"repair": 0.9, "hidden": 0.1}}`` if it can miss. The interval
        and the probabilities broadcast with the rates.

        With :math:`M` the matrix of moves, the probabilities just after a test solve
        :math:`p = p\,e^{QT} M`, and the shares are :math:`\frac{1}{T} \int_0^T p\,e^{Qt}\,dt`.
        """
        hours = checked("interval", interval, positive=True)
        chances = chances_of(moves, self._position, self._labels | {"interval": interval})
        return self._solved(periodic, hours, chances)

    def lump(self, groups: Mapping[Any, States]) -> "Chain":
        """The smaller chain in which each group, ``{name: states}``, is one state.

        The states of a group must have the same total rate to each other group, or the error names
        the rates that differ (Kemeny and Snell, *Finite Markov Chains*, section 6.3).
        """
        if not isinstance(groups, Mapping):
            raise ValueError(f"groups must map each new name to its states, not be {groups!r}")
        members = {name: self._among(states) for name, states in groups.items()}
        lumped = Chain(lumped_rates(self.states, self._rates, self._shape, members))
        lumped._labels = self._labels
        return lumped

    def simulate(
        self,
        hours: float,
        *,
        start: Hashable,
        seed: int = 0,
        interval: float | None = None,
        moves: Mapping[Any, Any] | None = None,
    ) -> History:
        """One random history of a single chain, of at most 20 million events.

        `interval` and `moves` add the calendar test of :meth:`periodic`.
        """
        if (interval is None) != (moves is None):
            raise ValueError("a calendar test needs both interval and moves")
        horizon = checked("hours", hours, positive=True)
        every = math.inf if interval is None else checked("interval", interval, positive=True)
        chances = {} if moves is None else chances_of(moves, self._position, {})
        if self._shape or any(np.ndim(each) for each in (horizon, every, *chances.values())):
            raise ValueError("simulate takes a single chain, horizon and test, not a batch")
        first = self._position(start)
        if isinstance(seed, float | np.floating):
            seed = whole("seed", seed, 0)
        return simulate(
            self.states, self._rates, float(horizon), first, seed, float(every), chances
        )

    def _position(self, state: Any) -> int:
        try:
            return self._positions[state]
        except (KeyError, TypeError):
            raise ValueError(
                f"unknown state {state!r}; the states are {_listed(self.states)}"
            ) from None

    def _among(self, states: Any) -> list[int]:
        """The positions of a collection of states, or of a single one, each once."""
        single = isinstance(states, str) or not isinstance(states, Iterable)
        if single or (isinstance(states, tuple | frozenset) and states in self.states):
            return [self._position(states)]
        return sorted({self._position(state) for state in states})

    def _solved(self, solve: Callable[..., Array], *arguments: Any) -> Array:
        try:
            return solve(len(self._positions), self._rates, self._shape, *arguments)
        except SplitChain as split:
            names = self.states
            classes = " and ".join(_listed([names[i] for i in each]) for each in split.closed[:20])
            where = f" at index {', '.join(map(str, split.member))}" if split.member else ""
            raise ValueError(
                f"the long run depends on the start{where}: the chain has {len(split.closed)} "
                f"closed classes, which it can never leave: {classes}"
            ) from None


def _listed(names: Any) -> str:
    return "{" + ", ".join(map(repr, names[:20])) + (", ...}" if len(names) > 20 else "}")
