"""Tests at fixed intervals: their effect on each state, and the long-run shares of time."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from cadencia._arrays import Array, Shape, checked, common_shape, same_labels
from cadencia.markov._batch import Labels, Rates, matrices, part, pieces
from cadencia.markov._long_run import SplitChain, in_batch, long_run, shares
from cadencia.markov._transient import PIECE, over_interval, uniformised


def chances_of(
    moves: Mapping[Any, Any], position: Callable[[Hashable], int], labels: Labels
) -> Rates:
    """The probability of each move, by the states' positions. `labels` are the batch's so far."""
    if not isinstance(moves, Mapping):
        raise ValueError(f"moves must map each state to where a test sends it, but is {moves!r}")
    chances: Rates = {}
    labels = dict(labels)
    for source, outcome in moves.items():
        name = f"the probabilities of a test's moves from {source!r}"
        row = {}
        for target, chance in outcome.items() if isinstance(outcome, Mapping) else [(outcome, 1)]:
            move = f"the probability that a test moves {source!r} to {target!r}"
            row[position(source), position(target)] = checked(move, chance, most=1)
            labels[move] = chance
        common_shape((f"one of {name}", chance.shape) for chance in row.values())
        same_labels(labels)
        whole = np.asarray(sum(row.values()))
        if (wrong := np.abs(whole - 1) > 1e-9).any():
            raise ValueError(
                f"{name} must sum to 1, not {whole[wrong][0]:.10g}; "
                f"give the probability that the test changes nothing as a move to {source!r}"
            )
        chances |= {edge: chance / whole for edge, chance in row.items()}
    return chances


def periodic(size: int, rates: Rates, shape: Shape, interval: Array, chances: Rates) -> Array:
    """Long-run time shares, of shape ``(..., size)``."""
    named = [("a test's probability", chance.shape) for chance in chances.values()]
    shape = common_shape([("a rate", shape), ("interval", interval.shape), *named])
    moved = {source for source, _ in chances}
    test = chances | {(state, state): np.float64(1) for state in range(size) if state not in moved}
    result = np.empty((*shape, size))
    for piece in pieces(shape, 4 * PIECE // size**2):
        out = result[piece]
        members = out.shape[:-1]
        jumps, speed = uniformised(matrices(rates, size, piece, members))
        end, average = over_interval(
            jumps, speed, np.asarray(part(interval, piece))[..., None, None]
        )
        try:
            after_test = _stationary(end @ matrices(test, size, piece, members))
        except SplitChain as split:
            raise SplitChain(split.closed, in_batch(piece, split.member)) from None
        out[...] = np.einsum("i...,...ij->...j", after_test, average)
    return result


def _stationary(cycle: Array) -> Array:
    """The steady state of a transition matrix, whose off-diagonal entries can serve as rates."""
    size = cycle.shape[-1]
    entries = np.moveaxis(cycle, (-2, -1), (0, 1)).copy()
    used = entries.reshape(size, size, -1).any(axis=-1) & ~np.eye(size, dtype=bool)
    rates = {
        (source, target): entries[source, target] for source, target in np.argwhere(used).tolist()
    }
    return long_run(size, rates, cycle.shape[:-2], shares, size)
