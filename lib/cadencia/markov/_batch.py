"""Cutting a batch into pieces without first broadcasting its arrays to full size."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cadencia._arrays import Shape

Edge = tuple[int, int]
Rates = dict[Edge, Any]  # By the states' positions; each rate is a NumPy scalar or an array.
Labels = dict[str, Any]  # Whatever may have the `axes` of a pandas object, by its name in errors.
Piece = tuple[slice, ...]


def pieces(shape: Shape, size: int) -> Iterator[Piece]:
    """Slices that cover `shape`, each with at most `size` members and at least one."""
    if 0 in shape:
        return
    inner = math.prod(shape[1:])
    if not shape:
        yield ()
    elif inner <= size:
        for first in range(0, shape[0], size // inner):
            yield (slice(first, first + size // inner), *(slice(0, n) for n in shape[1:]))
    else:
        for row in range(shape[0]):
            for rest in pieces(shape[1:], max(size, 1)):
                yield (slice(row, row + 1), *rest)


def part(value: Any, piece: Piece) -> Any:
    """The part of `value` that belongs to `piece`. The value broadcasts against the batch."""
    if value.size == 1:
        return value.flat[0] if value.ndim else value
    if len(piece) == 1:
        return value[piece]
    cuts = zip(piece[-value.ndim :], value.shape, strict=True)
    return value[tuple(cut if length > 1 else slice(None) for cut, length in cuts)]


def matrices(entries: Rates, size: int, piece: Piece, shape: Shape) -> Any:
    """The square matrices with these entries, for a piece of the given shape."""
    matrix = np.zeros((*shape, size, size))
    for (row, column), value in entries.items():
        matrix[..., row, column] = part(value, piece)
    return matrix
