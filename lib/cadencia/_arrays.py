"""The array type of the library, and the check that numeric inputs pass on their way in."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

_LARGEST = float(np.finfo(float).max)


def floats(name: str, value: ArrayLike) -> Array:
    """`value` as a plain array of floats, or a ValueError that names it."""
    with suppress(TypeError, ValueError):
        array = np.asarray(value)
        # NumPy would drop an imaginary part, and count a date or a duration in its own ticks.
        if array.dtype.kind not in "cmM":
            return array.astype(float, copy=False)
    raise ValueError(f"{name} must be a number or an array of numbers, not {value!r}")


def checked(name: str, value: ArrayLike, *, positive: bool = False, most: float = np.inf) -> Array:
    """`value` as finite floats from 0 to `most`, or a ValueError that names it and the place."""
    array = floats(name, value)
    top = min(most, _LARGEST)
    good = (array > 0 if positive else array >= 0) & (array <= top)  # NaN fails both
    if not good.all():
        wanted = "positive" if positive else "non-negative"
        wanted += f" and at most {most:g}" if most < np.inf else " and finite"
        raise ValueError(f"{name} must be {wanted}, but is {array[~good][0]:g}{at_first(~good)}")
    return array


def at_first(faulty: NDArray[np.bool_]) -> str:
    """Where a batch first goes wrong, for an error message."""
    return f" at index {', '.join(map(str, np.argwhere(faulty)[0]))}" if faulty.ndim else ""
