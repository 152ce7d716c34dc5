"""The steady state and the indices that follow from it, each as a ratio of weights.

Each is calculated for one piece of the batch at a time, which limits the memory that it needs.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from cadencia._arrays import Array, Shape
from cadencia.markov._batch import Rates
from cadencia.markov._elimination import ONE, ZERO, Number, total
from cadencia.markov._long_run import long_run, shares


def steady_state(size: int, rates: Rates, shape: Shape) -> Array:
    found = long_run(size, rates, shape, shares, size)
    return found.transpose(*range(1, found.ndim), 0)


def probability(size: int, rates: Rates, shape: Shape, inside: list[int]) -> Array:
    def read(found: list[Any], rates: Rates, number: Number) -> tuple[list[Any], Any]:
        weight = _weight(found, inside, number)
        # Adding the rest to this very sum keeps the ratio from rounding above 1.
        return [weight], weight + _weight(found, set(range(size)) - set(inside), number)

    return long_run(size, rates, shape, read, 1)[0]


def frequency(size: int, rates: Rates, shape: Shape, inside: list[int]) -> Array:
    def read(found: list[Any], rates: Rates, number: Number) -> tuple[list[Any], Any]:
        return [_flow(found, set(inside), rates, number)], _weight(found, range(size), number)

    return long_run(size, rates, shape, read, 1)[0]


def mean_duration(size: int, rates: Rates, shape: Shape, inside: list[int]) -> Array:
    def read(found: list[Any], rates: Rates, number: Number) -> tuple[list[Any], Any]:
        return [_weight(found, inside, number)], _flow(found, set(inside), rates, number)

    durations = long_run(size, rates, shape, read, 1)
    durations[np.isnan(durations)] = 0  # No weight and no flow: the states are never visited.
    return durations[0]


def mean_time_to(size: int, rates: Rates, shape: Shape, goals: list[int], start: int) -> Array:
    """The mean first-passage time, from the steady state of a modified chain.

    Every arrival returns to the start through a new state, which lasts one hour on average. The
    mean time to arrive is then the time spent on the way, divided by the time in the new state.
    """
    on_the_way = set(range(size)) - set(goals)
    renewed = {edge: rate for edge, rate in rates.items() if edge[0] in on_the_way}
    renewed |= dict.fromkeys([*((goal, size) for goal in goals), (size, start)], ONE)

    def read(found: list[Any], rates: Rates, number: Number) -> tuple[list[Any], Any]:
        return [_weight(found, on_the_way, number)], found[size]

    return long_run(size + 1, renewed, shape, read, 1, start)[0]


def _weight(found: list[Any], states: Iterable[int], number: Number) -> Any:
    return total([found[state] for state in states], number(ZERO))


def _flow(found: list[Any], inside: set[int], rates: Rates, number: Number) -> Any:
    leaving = (edge for edge in rates if edge[0] in inside and edge[1] not in inside)
    return total([found[edge[0]] * number(rates[edge]) for edge in leaving], number(ZERO))
