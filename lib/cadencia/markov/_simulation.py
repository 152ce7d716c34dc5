"""One history of a chain, drawn event by event."""

import math
from array import array
from bisect import bisect_right
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, islice

import numpy as np
from numpy.typing import NDArray

from cadencia._arrays import Array
from cadencia.markov._batch import Rates

MOST_EVENTS = 20_000_000


@dataclass(frozen=True, eq=False)
class History:
    """A simulated history of a chain, as :meth:`Chain.simulate` returns it.

    A history is a sequence of *stays*. A stay is the time from entering a state to leaving it. Each
    attribute is an array with one element for each stay.

    Attributes
    ----------
    states : ndarray
        The name of the state of each stay.
    starts : ndarray
        The time at which each stay began, in hours.
    durations : ndarray
        The duration of each stay, in hours. The last stay is cut at the end of the history.

    Examples
    --------
    >>> from cadencia import Chain
    >>> chain = Chain({("up", "down"): 0.1, ("down", "up"): 0.4})
    >>> history = chain.simulate(1000, start="up")
    >>> history.states[:3].tolist()
    ['up', 'down', 'up']
    >>> print(f"{history.durations.sum():.0f} hours")
    1000 hours
    """

    states: NDArray[np.object_]
    starts: Array
    durations: Array
    _hours_by_state: Array = field(repr=False)

    def __repr__(self) -> str:
        return f"<History of {len(self.states):,} stays in {self.durations.sum():,.6g} hours>"

    def shares(self) -> Array:
        """Calculate the share of the simulated time that was spent in each state.

        Returns
        -------
        Array
            One share for each state, in the order of the chain's states. The shares sum to 1.
        """
        return self._hours_by_state / self._hours_by_state.sum()


def simulate(
    names: tuple[Hashable, ...],
    rates: Rates,
    hours: float,
    state: int,
    seed: int,
    interval: float,
    chances: Rates,
) -> History:
    """Run from `state`, with a test every `interval` that makes the moves in `chances`."""
    jumps, tests = _choices(len(names), rates), _choices(len(names), chances)
    visited, starts, durations = array("i", [state]), array("d", [0.0]), array("d")
    now, stayed, next_test = 0.0, 0.0, 1
    for exponential, uniform in islice(_draws(seed), MOST_EVENTS):
        targets, limits, leaving = jumps[state]
        wait = exponential / leaving if leaving else math.inf
        then = now + wait
        if tests[state][0]:
            # Tests that fell in states that they do not move had no effect.
            next_test = max(next_test, int(now // interval) + 1)
            if next_test * interval <= then:
                then = next_test * interval
                wait, next_test = then - now, next_test + 1
                targets, limits, _ = tests[state]
        if then >= hours:
            durations.append(stayed + (hours - now))
            break
        now, stayed = then, stayed + wait
        if (target := targets[bisect_right(limits, uniform)]) != state:
            visited.append(state := target)
            starts.append(now)
            durations.append(stayed)
            stayed = 0.0
    else:
        raise ValueError(
            f"a simulation is limited to {MOST_EVENTS:,} events, which covered "
            f"{now:g} of the {hours:g} hours asked for"
        )
    positions, lengths = np.asarray(visited), np.asarray(durations)
    states = np.fromiter(names, dtype=object)[positions]
    hours_by_state = np.bincount(positions, lengths, len(names)).astype(float)
    return History(states, np.asarray(starts), lengths, hours_by_state)


def _choices(size: int, weights: Rates) -> list[tuple[list[int], list[float], float]]:
    """For each state: its targets, the uniform draws that divide them, and their total weight."""
    rows: list[dict[int, float]] = [{} for _ in range(size)]
    for (source, target), weight in weights.items():
        if weight:
            rows[source][target] = float(weight)
    choices = []
    for row in rows:
        *running, whole = accumulate(row.values(), initial=0.0)
        choices.append((list(row), [value / whole for value in running[1:]], whole))
    return choices


def _draws(seed: int) -> Iterator[tuple[float, float]]:
    random = np.random.default_rng(seed)
    while True:
        exponentials, uniforms = random.standard_exponential(1024), random.random(1024)
        yield from zip(exponentials.tolist(), uniforms.tolist(), strict=True)
