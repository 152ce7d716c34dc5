"""The array type of the library, and the check that numeric inputs pass on their way in."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def checked(name: str, value: ArrayLike, *, positive: bool = False, most: float = np.inf) -> Array:
    """`value` as finite floats from 0 to `most`, or a ValueError that names it and the place."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a number or an array of numbers, not {value!r}") from None
    good = np.isfinite(array) & (array > 0 if positive else array >= 0) & (array <= most)
    if not good.all():
        place = tuple(int(i) for i in np.argwhere(~good)[0]) if array.ndim else ()
        wanted = "positive" if positive else "non-negative"
        wanted += f" and at most {most:g}" if most < np.inf else " and finite"
        where = f" at index {', '.join(map(str, place))}" if place else ""
        raise ValueError(f"{name} must be {wanted}, but is {array[place]:g}{where}")
    return array
