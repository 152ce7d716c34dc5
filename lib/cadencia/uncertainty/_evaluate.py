"""Call the user's function on a batch, and name the input to blame when it fails."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array

Function = Callable[..., ArrayLike]

TRUNCATE = (
    "Nothing is clipped: give a distribution that stays in range, such as a lognormal, "
    "or truncate it, as in truncated(distribution, lower=0)."
)


def evaluate(
    f: Function, batch: Mapping[str, Array], centre: Mapping[str, float], remedy: str = TRUNCATE
) -> Array:
    """Finite outputs, one row for each member of the batch. `centre` holds typical inputs."""
    count = len(next(iter(batch.values())))
    try:
        output = _call(f, batch)
    except (ValueError, ArithmeticError) as error:
        blame = _blame(f, batch, centre)
        if blame is None:
            raise
        raise ValueError(f"{blame}, and f refused: {error}. {remedy}") from error
    if output.dtype.kind not in "biuf":
        raise ValueError(f"f must return real numbers, but returned {output.dtype} values")
    if output.shape[:1] != (count,) or not output.size:
        raise ValueError(
            f"f must return one value, or one row, for each of the {count} members of its "
            f"input arrays, but returned shape {output.shape}"
        )
    bad = ~np.isfinite(output).reshape(count, -1).all(axis=1)
    if bad.any():
        first = ", ".join(f"{name} = {column[bad][0]:g}" for name, column in batch.items())
        blame = _blame(f, batch, centre)
        raise ValueError(
            f"f is not finite at {bad.sum()} of {count} points, first at {first}."
            + (f" {blame}. {remedy}" if blame else "")
        )
    return output.astype(float)


def _call(f: Function, batch: Mapping[str, Array]) -> Array:
    # Copies, because the result keeps the batch and f may work in place.
    return np.asarray(f(**{name: column.copy() for name, column in batch.items()}))


def _blame(f: Function, batch: Mapping[str, Array], centre: Mapping[str, float]) -> str | None:
    """Vary one input at a time to see which breaks f. None if f fails even at the centre."""
    typical = {name: np.full_like(column, centre[name]) for name, column in batch.items()}

    def fails(varied: Mapping[str, Array]) -> bool:
        try:
            with np.errstate(all="ignore"):
                return not np.isfinite(_call(f, {**typical, **varied})).all()
        except (ValueError, ArithmeticError):
            return True

    if fails({}):
        return None
    varying = {name: column for name, column in batch.items() if np.ptp(column) > 0}
    guilty = [name for name, column in varying.items() if fails({name: column})]
    if not guilty:
        return f"The inputs {', '.join(varying)} are valid one at a time but not together"
    return "; ".join(_describe(name, batch[name], centre[name]) for name in guilty)


def _describe(name: str, column: Array, centre: float) -> str:
    span = f"from {column.min():g} to {column.max():g}"
    if column.min() < 0 < centre:
        negative = f"{(column < 0).sum()} of {len(column)} points"
        return f"Input {name!r} went negative at {negative} (it ran {span})"
    return f"Input {name!r} ran {span}"
