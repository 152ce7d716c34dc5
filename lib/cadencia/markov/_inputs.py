"""Checking and copying the rates that a chain is made from."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from cadencia._arrays import checked
from cadencia.markov._batch import Rates, Shape, common_shape

MOST_STATES = 2000


def read_rates(given: Mapping[Any, Any]) -> tuple[dict[Hashable, int], Rates, Shape]:
    """The position of each state, the rates by position, and the shape of the batch."""
    if not isinstance(given, Mapping) or not given:
        raise ValueError("a chain needs a mapping {(source, target): rate} with at least one rate")
    positions: dict[Hashable, int] = {}
    rates: Rates = {}
    shapes: dict[Shape, str] = {}
    # An array given for several transitions is copied once. Holding it keeps its id its own.
    copies: dict[int, tuple[Any, Any]] = {}
    for pair, rate in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"a transition must be a pair (source, target), not {pair!r}")
        source = positions.setdefault(pair[0], len(positions))
        target = positions.setdefault(pair[1], len(positions))
        if source == target:
            raise ValueError(f"a transition must change the state, but {pair!r} does not")
        if len(positions) > MOST_STATES:
            raise ValueError(f"a chain is limited to {MOST_STATES:,} states, and this has more")
        if isinstance(rate, (float, int)) and 0 <= rate < math.inf:
            rates[source, target] = np.float64(rate)
            continue
        if id(rate) not in copies:
            name = f"the rate from {pair[0]!r} to {pair[1]!r}"
            copy = _frozen(name, rate)
            copies[id(rate)] = rate, copy
            shapes.setdefault(copy.shape, name)
        rates[source, target] = copies[id(rate)][1]
    return positions, rates, common_shape((name, shape) for shape, name in shapes.items())


def _frozen(name: str, rate: Any) -> Any:
    """A checked copy that nobody can change."""
    copy = checked(name, rate).copy()
    copy.flags.writeable = False
    return copy if copy.ndim else copy[()]
