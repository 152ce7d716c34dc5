"""Ratios of steady-state weights for a batch of chains, even with zero or extreme rates.

A weight is a number in proportion to a state's probability. A member is one chain of the batch.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cadencia._arrays import Array, Shape
from cadencia.markov._batch import Piece, Rates, part, pieces
from cadencia.markov._elimination import ZERO, Number, piece_size, total, weights
from cadencia.markov._elimination_order import Plan, plan_for
from cadencia.markov._unlimited_floats import Unlimited

# From the states' weights, the rates and the kind of number: some numerators and a denominator.
Reading = Callable[[list[Any], Rates, Number], tuple[list[Any], Any]]


class SplitChain(Exception):
    """A member of the batch has several closed classes."""

    def __init__(self, closed: list[list[int]], member: Shape) -> None:
        self.closed, self.member = closed, member


def long_run(
    size: int, rates: Rates, shape: Shape, read: Reading, count: int, start: int | None = None
) -> Array:
    """The `count` ratios that `read` asks for, of shape ``(count, *shape)``.

    A member with several closed classes raises `SplitChain`. With `start`, only the states that
    it leads to count, and such a member's ratios are infinite.
    """
    plan = plan_for(size, tuple(rates), start)
    ratios = np.empty((count, *shape))
    if math.prod(shape) == 1 and len(plan.closed) == 1:  # A single chain is quickest as scalars.
        scalars = {edge: rate.flat[0] for edge, rate in rates.items()} if shape else rates
        if _in_floats(plan, scalars, read, ratios.reshape(count)):
            return ratios
    for piece in pieces(shape, piece_size(plan)):
        out = ratios[:, *piece]
        whole = out.size == ratios.size
        local = rates if whole else {edge: part(rate, piece) for edge, rate in rates.items()}
        # Most zero rates are harmless, so look for them only if the common plan fails.
        if len(plan.closed) == 1 and _in_floats(plan, local, read, out):
            continue
        for members, alike in _by_zeros(local, out.shape[1:]):
            own = plan_for(size, tuple(alike), start)
            if len(own.closed) == 1:
                out[:, members] = _in_any_range(own, alike, read, (count, members.sum()))
            elif start is None:
                raise SplitChain(own.closed, in_batch(piece, np.argwhere(members)[0]))
            else:
                out[:, members] = np.inf
    return ratios


def shares(found: list[Any], rates: Rates, number: Number) -> tuple[list[Any], Any]:
    """The reading that gives the steady state."""
    return found, total(found, number(ZERO))


def in_batch(piece: Piece, member: Any) -> Shape:
    """The index in the whole batch of a member of this piece."""
    return tuple(int(cut.start + index) for cut, index in zip(piece, member, strict=True))


def _plain(value: Any) -> Any:
    return value


def _in_floats(plan: Plan, rates: Rates, read: Reading, out: Array) -> bool:
    """Fill `out`, unless floats overflow, underflow or divide by zero on the way."""
    try:
        with np.errstate(all="raise"):
            numerators, denominator = read(weights(plan, rates, _plain), rates, _plain)
    except FloatingPointError:
        return False
    with np.errstate(all="ignore"):
        if out.ndim == 1:
            np.divide(numerators, denominator, out=out)
        else:
            for row, numerator in zip(out, numerators, strict=True):
                np.divide(numerator, denominator, out=row)
    return True


def _in_any_range(plan: Plan, rates: Rates, read: Reading, shape: Shape) -> Array:
    """The ratios for members that share their zeros, by the plan that leaves those rates out."""
    ratios = np.empty(shape)
    for piece in pieces(shape[1:], piece_size(plan)):
        local = {edge: part(rate, piece) for edge, rate in rates.items()}
        out = ratios[:, *piece]
        if not _in_floats(plan, local, read, out):
            with np.errstate(all="ignore"):
                numerators, denominator = read(weights(plan, local, Unlimited), local, Unlimited)
                for row, numerator in zip(out, numerators, strict=True):
                    row[:] = (numerator / denominator).scaled(0)
    return ratios


def _by_zeros(rates: Rates, shape: Shape) -> Iterator[tuple[Any, Rates]]:
    """Each group of members with the same zero rates: its mask, and its other rates in one row."""
    full = {edge: np.broadcast_to(rate, shape) for edge, rate in rates.items() if rate.ndim}
    mixed = [rate == 0 for rate in full.values() if rate.any() and not rate.all()]
    zeros = np.stack(mixed) if mixed else np.zeros((1, *shape), dtype=bool)
    waiting = np.ones(shape, dtype=bool)
    while waiting.any():
        first = np.unravel_index(waiting.argmax(), shape)
        members = (zeros == zeros[:, *(slice(i, i + 1) for i in first)]).all(axis=0)
        waiting &= ~members
        alike = rates | {edge: rate[members] for edge, rate in full.items()}
        yield members, {edge: rate for edge, rate in alike.items() if rate.flat[0]}
