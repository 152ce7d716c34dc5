"""The fields of the library's dataclasses: how they are checked, and how they are compared."""

from collections.abc import Collection
from dataclasses import fields
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from cadencia._arrays import checked, floats, own_copy, same_labels

_PLAIN_NUMBERS = {float, int, np.float64, np.int64}


def require_numbers(name: str, value: Any, *, booleans: bool = False) -> None:
    """Refuse text, None and, unless allowed, booleans. NumPy would silently make them floats."""
    if not _plainly_numeric(value):
        _check_each_element(name, value, booleans)


def _plainly_numeric(value: Any) -> bool:
    """A fast test for the usual cases: a number, a list of numbers, or a numeric array."""
    if isinstance(value, list | tuple):
        return set(map(type, value)) <= _PLAIN_NUMBERS
    dtype = getattr(value, "dtype", None)
    return type(value) in _PLAIN_NUMBERS or (isinstance(dtype, np.dtype) and dtype.kind in "fiu")


def _check_each_element(name: str, value: Any, booleans: bool) -> None:
    floats(name, value)  # Masked values, dates and ragged lists have their own messages.
    for element in np.asarray(value, dtype=object).flat:
        item = element.item() if isinstance(element, np.ndarray | np.generic) else element
        if not isinstance(item, Real | Decimal) or (isinstance(item, bool) and not booleans):
            raise ValueError(f"{name} must be a number or an array of numbers, not {item!r}")


def check_fields(
    model: Any,
    *,
    may_be_zero: Collection[str] = (),
    shares: Collection[str] = (),
    flags: Collection[str] = (),
) -> None:
    """Check that each field of a model is a positive number, or an array of them.

    The fields in `may_be_zero` may also be 0, and those in `shares` must be from 0 to 1. Only
    those in `flags` may be True or False. Lists and pandas columns become read-only arrays, which
    broadcast by position. Columns whose labels suggest another pairing are refused.
    """
    same_labels(vars(model))
    for field in fields(model):
        name, value = field.name, getattr(model, field.name)
        if value is None and field.default is None:
            continue
        require_numbers(name, value, booleans=name in flags)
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
