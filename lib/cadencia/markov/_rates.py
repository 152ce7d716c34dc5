"""Checking and copying the rates that a chain is made from."""

import math
from collections.abc import Hashable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from cadencia._arrays import Array, Shape, checked, common_shape, floats, same_labels
from cadencia.markov._batch import Edge, Labels

MOST_STATES = 2000
INFINITY_BITS = np.float64(np.inf).view(np.uint64).item()


def read_transitions(given: Mapping[Any, Any]) -> tuple[dict[Hashable, int], list[Edge]]:
    """The position of each state, and each transition as a pair of positions."""
    if not isinstance(given, Mapping) or not given:
        raise ValueError("a chain needs a mapping {(source, target): rate} with at least one rate")
    positions: dict[Hashable, int] = {}
    edges = []
    for pair in given:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise ValueError(f"a transition must be a pair (source, target), not {pair!r}")
        source = positions.setdefault(pair[0], len(positions))
        target = positions.setdefault(pair[1], len(positions))
        if source == target:
            raise ValueError(f"a transition must change the state, but {pair!r} does not")
        edges.append((source, target))
    if len(positions) > MOST_STATES:
        raise ValueError(f"a chain is limited to {MOST_STATES:,} states, and this has more")
    return positions, edges


def read_rates(given: Mapping[Any, Any]) -> tuple[list[Any], Shape, Labels]:
    """Checked, read-only copies of the rates, in order, and the batch's shape and labels."""
    rates = list(given.values())  # Holding each rate keeps its id from being reused.
    if (block := _single_chain(rates)) is not None:
        return list(block), block.shape[1:], {}
    copies: dict[int, Any] = {}  # By id: a rate given for several transitions is copied once.
    arrays: dict[int, Array] = {}
    names: dict[int, str] = {}
    labels: Labels = {}
    for (source, target), rate in zip(given, rates, strict=True):
        key = id(rate)
        if isinstance(rate, (float, int)) and 0 < rate < math.inf:
            copies[key] = np.float64(rate)
        elif key not in arrays:
            names[key] = f"the rate from {source!r} to {target!r}"
            arrays[key] = floats(names[key], rate)
            if hasattr(rate, "axes"):
                labels[names[key]] = SimpleNamespace(axes=rate.axes)
    shape = common_shape((names[key], array.shape) for key, array in arrays.items())
    same_labels(labels)
    copies |= _copies(arrays, names)
    return [copies[id(rate)] for rate in rates], shape, labels


def _single_chain(rates: list[Any]) -> Array | None:
    """The rates in one array, if each is a single valid number, so that one check is enough."""
    kinds = set(map(type, rates))
    if kinds == {np.ndarray}:
        if rates[0].size != 1 or len({rate.shape for rate in rates}) > 1:
            return None
    elif not kinds <= {int, float, np.float64}:
        return None
    block = np.array(rates)
    if block.dtype != float or not _all_good(block):
        return None
    block.flags.writeable = False
    return block


def _copies(arrays: dict[int, Array], names: dict[int, str]) -> dict[int, Any]:
    """Checked, read-only copies. They share one block, which is faster to allocate than many."""
    block = np.empty(sum(array.size for array in arrays.values()))
    copies, end = {}, 0
    for key, array in arrays.items():
        start, end = end, end + array.size
        copy = block[start:end].reshape(array.shape)
        copy[...] = array
        if not _all_good(copy):
            np.abs(checked(names[key], copy), out=copy)  # Only -0.0 gets past the check.
        copy.flags.writeable = False
        copies[key] = copy if copy.ndim else copy[()]
    return copies


def _all_good(rates: Array) -> bool:
    """As integers, negative floats and NaN are above infinity, so one pass finds every fault."""
    bits = rates.view(np.uint64)
    return not bits.size or bits.item(bits.argmax()) < INFINITY_BITS
