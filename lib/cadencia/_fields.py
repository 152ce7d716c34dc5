"""The fields of the library's dataclasses: how they are checked, and how they are compared."""

from collections.abc import Collection
from dataclasses import fields
from typing import Any

import numpy as np

from cadencia._arrays import checked, own_copy, same_labels


def check_fields(
    model: Any, *, may_be_zero: Collection[str] = (), shares: Collection[str] = ()
) -> None:
    """Check that each field of a model is a positive number, or an array of them.

    The fields in `may_be_zero` may also be 0, and those in `shares` must be from 0 to 1. Lists
    and pandas columns become read-only arrays, which broadcast by position. Columns whose labels
    suggest another pairing are refused.
    """
    same_labels(vars(model))
    for field in fields(model):
        name, value = field.name, getattr(model, field.name)
        if value is None and field.default is None:
            continue
        positive = name not in (*may_be_zero, *shares)
        array = checked(name, value, positive=positive, most=1 if name in shares else np.inf)
        if not isinstance(value, int | float):
            object.__setattr__(model, name, own_copy(array))


def equal_fields(first: Any, second: Any) -> bool:
    """The ``==`` of a dataclass whose fields may be arrays: same class, shapes and values."""
    if type(first) is not type(second):
        return NotImplemented
    names = [field.name for field in fields(first)]
    return all(_equal(getattr(first, name), getattr(second, name)) for name in names)


def equal_items(first: Any, second: object) -> bool:
    """The ``==`` of a named tuple whose items may be arrays. It may equal a plain tuple."""
    if not isinstance(second, tuple):
        return NotImplemented
    return len(first) == len(second) and all(map(_equal, first, second))


def _equal(first: Any, second: Any) -> bool:
    return first is second or np.array_equal(first, second)
