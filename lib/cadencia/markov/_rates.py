"""Checking and copying the rates that a chain is made from."""

import math
from collections.abc import Hashable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from cadencia._arrays import Array, Shape, checked, common_shape, floats, same_labels
from cadencia.markov._batch import Edge, Labels, Rates

MOST_STATES = 2000
INFINITY_BITS = np.float64(np.inf).view(np.uint64)


def read_rates(given: Mapping[Any, Any]) -> tuple[dict[Hashable, int], Rates, Shape, Labels]:
    """The position of each state, the rates by position, and the batch's shape and labels."""
    if not isinstance(given, Mapping) or not given:
        raise ValueError("a chain needs a mapping {(source, target): rate} with at least one rate")
    positions: dict[Hashable, int] = {}
    rates: Rates = {}
    arrays: dict[int, Array] = {}  # By id: one given for several transitions is copied once.
    names: dict[int, str] = {}
    labels: Labels = {}
    waiting: list[tuple[Edge, Any]] = []  # Holding each rate keeps its id from being reused.
    for pair, rate in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"a transition must be a pair (source, target), not {pair!r}")
        source = positions.setdefault(pair[0], len(positions))
        target = positions.setdefault(pair[1], len(positions))
        if source == target:
            raise ValueError(f"a transition must change the state, but {pair!r} does not")
        if len(positions) > MOST_STATES:
            raise ValueError(f"a chain is limited to {MOST_STATES:,} states, and this has more")
        if isinstance(rate, (float, int)) and 0 < rate < math.inf:
            rates[source, target] = np.float64(rate)
            continue
        if id(rate) not in arrays:
            names[id(rate)] = f"the rate from {pair[0]!r} to {pair[1]!r}"
            arrays[id(rate)] = floats(names[id(rate)], rate)
            if hasattr(rate, "axes"):
                labels[names[id(rate)]] = SimpleNamespace(axes=rate.axes)
        rates[source, target] = None  # It keeps its place in the order.
        waiting.append(((source, target), rate))
    shape = common_shape((names[key], array.shape) for key, array in arrays.items())
    same_labels(labels)
    copies = _copies(arrays, names)
    rates.update((edge, copies[id(rate)]) for edge, rate in waiting)
    return positions, rates, shape, labels


def _copies(arrays: dict[int, Array], names: dict[int, str]) -> dict[int, Any]:
    """Checked, read-only copies. They share one block, which is far quicker to get than many."""
    block = np.empty(sum(array.size for array in arrays.values()))
    copies, end = {}, 0
    for key, array in arrays.items():
        start, end = end, end + array.size
        copy = block[start:end].reshape(array.shape)
        copy[...] = array
        # As integers, negative floats and NaN are above infinity, so one pass finds every fault.
        if copy.view(np.uint64).max(initial=0) >= INFINITY_BITS:
            np.abs(checked(names[key], copy), out=copy)  # Only -0.0 gets past the check.
        copy.flags.writeable = False
        copies[key] = copy if copy.ndim else copy[()]
    return copies
