"""The array type of the library, and the checks on its numeric inputs."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Shape = tuple[int, ...]

_SMALLEST, _LARGEST = math.ulp(0), float(np.finfo(float).max)


def floats(name: str, value: ArrayLike) -> Array:
    """`value` as a plain array of floats, or a ValueError that names it."""
    if type(value) in (float, int, np.float64) or (
        type(value) is np.ndarray and value.dtype == float
    ):
        return np.asarray(value, dtype=float)  # The fast path: a search calls this often.
    if (masked := _masked(value)) is not None:
        raise ValueError(f"{name} is masked{at_first(masked)}: fill the gaps or leave them out")
    with suppress(TypeError, ValueError):
        array = np.asarray(value)
        # NumPy would drop an imaginary part, and turn a date or a duration into a bare count.
        kinds = {np.asarray(x).dtype.kind for x in array.flat} if array.dtype == object else set()
        if not {array.dtype.kind, *kinds} & set("cmM"):
            return array.astype(float, copy=False)
    raise ValueError(f"{name} must be a number or an array of numbers, not {value!r}")


def _masked(value: Any) -> NDArray[np.bool_] | None:
    """The mask of an array, or of a list of arrays, if it hides anything. NumPy would drop it."""
    if isinstance(value, list | tuple) and any(isinstance(x, np.ma.MaskedArray) for x in value):
        value = np.ma.stack(value)
    hides = isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value)
    return np.ma.getmaskarray(value) if hides else None


def checked(name: str, value: ArrayLike, *, positive: bool = False, most: float = np.inf) -> Array:
    """`value` as finite floats from 0 to `most`, or a ValueError that names it and the place."""
    array = floats(name, value)
    least, top = _SMALLEST if positive else 0, min(most, _LARGEST)
    # It is enough to check the minimum and the maximum. Both are NaN if any value is NaN.
    if array.size and not least <= array.item(array.argmin()) <= array.item(array.argmax()) <= top:
        good = (array >= least) & (array <= top)
        wanted = "positive" if positive else "non-negative"
        wanted += f" and at most {most:g}" if most < np.inf else " and finite"
        raise ValueError(f"{name} must be {wanted}, but is {array[~good][0]:g}{at_first(~good)}")
    return array


def own_copy(array: Array) -> Any:
    """A read-only copy for an object to keep, so that it cannot change after it was checked."""
    copy = np.array(array)
    copy.flags.writeable = False
    return copy if copy.ndim else copy[()]


def whole(name: str, value: Any, least: int, most: float = np.inf) -> int:
    """`value` as an integer from `least` to `most`. A float such as 3.0 or 1e5 is accepted."""
    with suppress(TypeError, ValueError, OverflowError):  # not one finite number
        if floats(name, value).ndim == 0 and least <= int(value) == value <= most:
            return int(value)
    wanted = f"from {least} to {most}" if most < np.inf else f"of at least {least}"
    raise ValueError(f"{name} must be a whole number {wanted}, not {value!r}")


def same_labels(named: Mapping[str, Any]) -> None:
    """Refuse pandas objects that would pair one way by position and another way by label.

    Arrays are paired by position. Labels with nothing in common suggest no other pairing, and
    nor do pandas's default row numbers, unless the other object has the same ones shuffled.
    """
    seen: dict[int, list[tuple[str, Any]]] = {}  # By axis, from the last, as in broadcasting.
    for name, value in named.items():
        if not hasattr(value, "axes"):
            continue
        for axis, labels in enumerate(reversed(value.axes)):
            for earlier, others in seen.setdefault(axis, []):
                if labels.equals(others):
                    break
                if _disagree(list(labels), list(others)):
                    raise ValueError(
                        f"{earlier} and {name} have different labels, or the same in another "
                        "order. Align them, as with second.reindex(first.index), or pass "
                        ".to_numpy() to pair them by position"
                    )
            else:
                seen[axis].append((name, labels))


def _disagree(first: list[Any], second: list[Any]) -> bool:
    if len(first) != len(second) or set(first).isdisjoint(second):
        return False
    return set(first) == set(second) or list(range(len(first))) not in (first, second)


def common_shape(named: Iterable[tuple[str, Shape]]) -> Shape:
    """The shape that these broadcast to, or an error naming the first that does not fit."""
    common: Shape = ()
    for name, shape in named:
        try:
            if shape and shape != common:
                common = np.broadcast_shapes(common, shape) if common else shape
        except ValueError:
            problem = f"has shape {shape}, which does not broadcast with the batch's shape {common}"
            raise ValueError(f"{name} {problem}") from None
    return common


def one_number(name: str, array: Array) -> float:
    """`array` as a float, or a ValueError if it is a batch."""
    if array.ndim:
        raise ValueError(f"{name} must be one number, but has shape {array.shape}")
    return float(array)


def at_first(faulty: NDArray[np.bool_]) -> str:
    """The index of the first invalid member of a batch, for an error message."""
    return f" at index {', '.join(map(str, np.argwhere(faulty)[0]))}" if faulty.ndim else ""
