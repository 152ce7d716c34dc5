"""Call the user's function on a batch, and name the input that makes it fail."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array

Function = Callable[..., ArrayLike]

TRUNCATE = (
    "Nothing is clipped: give a distribution that stays in range, such as a lognormal, "
    "or truncate it, as in truncated(distribution, lower=0)."
)
_OWN_AXIS = (
    "f gets each input as an array, with one element for each point. If it also uses an array or "
    "a pandas column of its own, give that a second axis, as in x[:, None] * column.to_numpy()"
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
            if re.search("Length|broadcast|Unable to coerce", str(error)):  # pandas and NumPy
                raise ValueError(f"{str(error).strip()}. {_OWN_AXIS}") from error
            raise
        raise ValueError(f"{blame}, and f refused: {error}. {remedy}") from error
    if output.dtype.kind not in "biuf":
        raise ValueError(f"f must return real numbers, but returned {output.dtype} values")
    if output.shape[:1] != (count,) or not output.size:
        raise ValueError(
            f"f must return one value, or one row, for each of the {count} members of its "
            f"input arrays, but returned shape {output.shape}. Return several outputs as a tuple"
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


def brief(statistic: Array) -> str:
    """A statistic of the output, short enough for a result's summary."""
    text = np.array2string(
        np.asarray(statistic), separator=", ", threshold=8, formatter={"all": "{:.6g}".format}
    )
    return " ".join(text.split())


def _call(f: Function, batch: Mapping[str, Array]) -> Array:
    """What f returns, with the members of the batch along the first axis where possible."""
    count = len(next(iter(batch.values())))
    # Copies, because the result keeps the batch and f may work in place.
    returned: Any = f(**{name: column.copy() for name, column in batch.items()})
    listed = isinstance(returned, tuple | list)
    if not listed and np.ndim(returned) == 0:
        return _plain(returned)
    by_member = len(returned) == count
    inner = {n for x in returned for n in np.shape(x)} if listed else np.shape(returned)[1:]
    if by_member and (count in inner or hasattr(returned, "axes")):
        # Three outputs at three points look like three rows, and so does a column of three assets.
        # One more point tells them apart.
        longer: Any = f(**{name: np.append(column, column[-1]) for name, column in batch.items()})
        by_member = len(longer) == count + 1
        if not (by_member or listed):
            raise ValueError(
                f"f must return one value, or one row, for each member of its input arrays, but "
                f"returned {count} for {count + 1}. Return several outputs as a tuple"
            )
    return _side_by_side(returned, count) if listed and not by_member else _plain(returned)


def _side_by_side(outputs: Any, count: int) -> Array:
    """Several outputs along the second axis. A plain number stands for a constant output."""
    arrays = [_side_by_side(x, count) if isinstance(x, tuple) else _plain(x) for x in outputs]
    shapes = {array.shape for array in arrays if array.ndim}
    if [shape[0] for shape in shapes] != [count]:
        raise ValueError(
            f"each output of f must have one value, or one row, for each of the {count} members "
            f"of its input arrays, and all one shape, but they have {[x.shape for x in arrays]}"
        )
    return np.stack(np.broadcast_arrays(*arrays), axis=1)


def _plain(output: Any) -> Array:
    """An array in which a masked value is NaN, and not the number that the mask hid."""
    if np.ma.is_masked(output):
        return np.ma.filled(output.astype(float), np.nan)
    return np.asarray(output)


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
