"""The public Chain class: it names the states, checks the arguments and calls the solvers."""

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
    """A continuous-time Markov chain, defined by its transition rates.

    The chain is in one state at a time. From state :math:`i`, it moves to state :math:`j` at the
    constant rate :math:`q_{ij}`, so the time that it stays in a state is exponential. The rates
    form the generator matrix :math:`Q`, whose diagonal makes each row sum to zero.

    A rate may be an array. The arrays broadcast together and define a *batch* of chains, which are
    all solved in one call. Every result then has the shape of the batch.

    Parameters
    ----------
    rates
        A dictionary ``{(source, target): rate}``. Rates are usually per hour; in any other unit,
        times are in that unit too. A state's name is any hashable value, such as a string or a
        number. A rate may be zero, and a state may be absorbing or unreachable. pandas columns are
        paired by position.

    Raises
    ------
    ValueError
        If a rate is negative or not finite, if there are more than 2,000 states, or if the labels
        of two pandas columns disagree with their positions.

    References
    ----------
    Billinton and Allan (1992), *Reliability Evaluation of Engineering Systems*. Equation numbers in
    the methods are those of the lines dissertation.

    Examples
    --------
    A component fails 0.1 times an hour while it is up, and a repair takes 2.5 hours on average.

    >>> from cadencia import Chain
    >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 1 / 2.5})
    >>> print(f"{chain.probability('down'):.2f}")
    0.20

    Two failure rates give a batch of two chains.

    >>> batch = Chain({("up", "down"): [1, 3], ("down", "up"): 9})
    >>> batch.probability("down").round(3).tolist()
    [0.1, 0.25]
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
        """The names of the states, in the order in which they first appear in the rates."""
        return tuple(self._positions)

    @property
    def rates(self) -> Mapping[tuple[Any, Any], Any]:
        """The rates, as a read-only mapping ``{(source, target): rate}`` in the order given."""
        names = self.states
        return MappingProxyType({(names[i], names[j]): r for (i, j), r in self._rates.items()})

    def steady_state(self) -> Array:
        r"""Calculate the long-run probability of each state.

        The row vector of probabilities :math:`\pi` solves :math:`\pi Q = 0` and sums to 1 (eq. 2.15
        and 2.20). The method is GTH elimination. It never subtracts, so even the smallest
        probability is correct to about 13 digits.

        Returns
        -------
        Array
            The probabilities, with shape ``(..., states)``: the batch's axes, and then the states
            in the order of `states`. A state whose rates in and out are all zero is left out and
            gets 0, unless it is the first state.

        Raises
        ------
        ValueError
            If the chain has several closed classes, which are sets of states that it can never
            leave. The answer would then depend on the initial state.

        References
        ----------
        Grassmann, Taksar and Heyman (1985), *Operations Research* 33(5), 1107–1116.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
        >>> chain.steady_state().round(3).tolist()
        [0.8, 0.2]
        """
        return self._solved(_indices.steady_state)

    def probability(self, states: States) -> Array:
        r"""Calculate the long-run share of time in a set of states.

        For the set :math:`S`, it is :math:`\sum_{i \in S} \pi_i`, where :math:`\pi` is the
        :meth:`steady_state`.

        Parameters
        ----------
        states
            The name of one state, or a collection of names.

        Returns
        -------
        Array
            The probability, from 0 to 1, with the shape of the batch.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
        >>> print(f"{chain.probability('up'):.2f}")
        0.80
        """
        return self._solved(_indices.probability, self._among(states))

    def frequency(self, states: States) -> Array:
        r"""Calculate how often the chain leaves a set of states, in the long run (eq. 3.11).

        For the set :math:`S`, it is :math:`\sum_{i \in S, j \notin S} \pi_i q_{ij}`. The chain
        enters the set equally often.

        Parameters
        ----------
        states
            The name of one state, or a collection of names.

        Returns
        -------
        Array
            The number of departures per hour, with the shape of the batch.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
        >>> print(f"{chain.frequency('down'):.2f} repairs an hour")
        0.08 repairs an hour
        """
        return self._solved(_indices.frequency, self._among(states))

    def mean_duration(self, states: States) -> Array:
        """Calculate the mean duration of one stay in a set of states.

        It is the set's :meth:`probability` divided by its :meth:`frequency`.

        Parameters
        ----------
        states
            The name of one state, or a collection of names.

        Returns
        -------
        Array
            The duration in hours, with the shape of the batch. It is ``inf`` if the chain never
            leaves the set, and 0 if the chain does not visit the set in the long run.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
        >>> print(f"{chain.mean_duration('down'):.1f} hours")
        2.5 hours
        """
        return self._solved(_indices.mean_duration, self._among(states))

    def mean_time_to(self, states: States, *, start: Hashable) -> Array:
        r"""Calculate the mean first-passage time: the mean time to reach a set of states.

        If the set holds the failed states, this is the mean time to failure (MTTF). The times
        :math:`m_i` are 0 inside the set, and solve :math:`\sum_j q_{ij} m_j = -1` outside it.

        Parameters
        ----------
        states
            The name of one state, or a collection of names.
        start
            The name of the initial state.

        Returns
        -------
        Array
            The time in hours, with the shape of the batch. It is ``inf`` if the chain may never
            reach the set.

        Examples
        --------
        >>> from cadencia import Chain
        >>> wear = Chain({("new", "worn"): 0.01, ("worn", "failed"): 0.02})
        >>> print(f"{wear.mean_time_to('failed', start='new'):.0f} hours")
        150 hours
        """
        return self._solved(_indices.mean_time_to, self._among(states), self._position(start))

    def transient(self, times: ArrayLike, *, start: Hashable) -> Array:
        r"""Calculate the probability of each state at given times.

        The row vector of probabilities is :math:`P(t) = P(0)\,e^{Qt}`. The matrix exponential is
        calculated by uniformisation and squaring, which add only non-negative terms. So small
        probabilities keep their relative precision, even for long times or very unequal rates.

        Parameters
        ----------
        times
            One time or an array of times since the start, in hours.
        start
            The name of the state at time 0.

        Returns
        -------
        Array
            The probabilities, with shape ``(..., times, states)``. For a single time, there is no
            axis of times.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
        >>> chain.transient([0, 2, 100], start="up").round(3).tolist()
        [[1.0, 0.0], [0.874, 0.126], [0.8, 0.2]]
        """
        times = checked("times", times)
        found = self._solved(transient, times.ravel(), self._position(start))
        return found.reshape(*self._shape, *times.shape, len(self._positions))

    def periodic(self, interval: ArrayLike, moves: Mapping[Any, Any]) -> Array:
        r"""Calculate the long-run share of time in each state, with tests at fixed intervals.

        A test takes no time, and moves the chain from some states to others. Let :math:`M` be the
        matrix of those moves, and :math:`T` the interval. The probabilities just after a test solve
        :math:`p = p\,e^{QT} M`. The shares of time are their mean over one interval,
        :math:`\frac{1}{T} \int_0^T p\,e^{Qt}\,dt`.

        Parameters
        ----------
        interval
            The time from one test to the next, in hours. An array broadcasts with the rates.
        moves
            The state to which a test sends each state that it affects, such as
            ``{"hidden": "repair"}``. For an imperfect test, give the probability of each outcome:
            ``{"hidden": {"repair": 0.9, "hidden": 0.1}}``. These probabilities must sum to 1, and
            may be arrays.

        Returns
        -------
        Array
            The shares of time, with shape ``(..., states)``.

        Examples
        --------
        A failure stays hidden for half an interval on average, so the share of time with a hidden
        failure is about :math:`\lambda T / 2`.

        >>> from cadencia import Chain
        >>> relay = Chain({("up", "hidden"): 1e-6})
        >>> up, hidden = relay.periodic(1000, {"hidden": "up"})
        >>> print(f"{hidden:.4f}")
        0.0005
        """
        hours = checked("interval", interval, positive=True)
        chances = chances_of(moves, self._position, self._labels | {"interval": interval})
        return self._solved(periodic, hours, chances)

    def lump(self, groups: Mapping[Any, States]) -> "Chain":
        """Merge groups of states, to obtain a smaller chain with the same behaviour.

        This is possible only if all the states of a group have the same total rate to each other
        group. The chain is then called *lumpable*.

        Parameters
        ----------
        groups
            A dictionary ``{new name: states}``. A state that is in no group keeps its name.

        Returns
        -------
        Chain
            The chain in which each group is one state.

        Raises
        ------
        ValueError
            If the chain is not lumpable. The message names the rates that differ.

        References
        ----------
        Kemeny and Snell (1960), *Finite Markov Chains*, section 6.3.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "a"): 1, ("up", "b"): 2, ("a", "up"): 9, ("b", "up"): 9})
        >>> merged = chain.lump({"down": ["a", "b"]})
        >>> print(merged.states, float(merged.rates["up", "down"]))
        ('up', 'down') 3.0
        """
        if not isinstance(groups, Mapping):
            raise ValueError(f"groups must map each new name to its states, but is {groups!r}")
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
        """Simulate one random history of the chain, one event at a time.

        Parameters
        ----------
        hours
            The length of the history, in hours.
        start
            The name of the initial state.
        seed
            The seed of the random numbers. The same seed gives the same history.
        interval
            The time between tests by the calendar, in hours. By default there are no such tests.
        moves
            The effect of a test, as in :meth:`periodic`. Give it together with `interval`.

        Returns
        -------
        History
            The states that were visited, with the start and the duration of each stay.

        Raises
        ------
        ValueError
            If the chain is a batch, or if the history needs more than 20 million events.

        References
        ----------
        Gillespie (1977), *Journal of Physical Chemistry* 81(25), 2340–2361.

        Examples
        --------
        >>> from cadencia import Chain
        >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
        >>> history = chain.simulate(100_000, start="up", seed=1)
        >>> history.shares().round(1).tolist()
        [0.8, 0.2]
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
