"""The numbers behind a figure, in brief. nbval skips pictures, so it compares this instead."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle, StepPatch
from matplotlib.text import Annotation, Text
from numpy.typing import NDArray

# Round inputs would land on ties in the last digit, which processors break differently.
_OFF_TIES = np.pi / 3
_NOISE = 1e-9  # of an axis's reach: anything smaller is zero with a rounding error
_FLAT = 1e-4  # of a series' size: a spread far below this has no direction


def describe(figure: Figure) -> str:
    """A line for each series: the size, sign and trend of each coordinate, and their slant.

    An axis that is inverted or is not linear has a line too, and so has each annotation.
    """
    lines = []
    for ax in figure.findobj(Axes):
        inverted = {"x": ax.xaxis_inverted(), "y": ax.yaxis_inverted()}
        lines += [f"{name} axis: inverted" for name in inverted if inverted[name]]
        scales = {"x": ax.get_xscale(), "y": ax.get_yscale()}
        lines += [f"{name} axis: {scale}" for name, scale in scales.items() if scale != "linear"]
        for kind, values in _series(ax):
            values = values[np.isfinite(values).all(axis=1)]
            if len(values):
                lines.append(f"{kind}: {_summary(values)}")
        lines += [f"note at: {_places(ax, text)}" for text in ax.texts if text.get_visible()]
    return "\n".join(lines)


def _places(ax: Axes, text: Text) -> str:
    """Where a text stands, and where its arrow points."""
    points = [text.xy, text.xyann] if isinstance(text, Annotation) else [text.get_position()]
    places = []
    for x, y in points:
        point = np.array([ax.convert_xunits(x), ax.convert_yunits(y)], dtype=float)
        places += [f"{v * _OFF_TIES:.3e}" if v else "0" for v in _without_noise(ax, point)]
    return " ".join(places)


def _without_noise(ax: Axes, points: NDArray[np.float64]) -> NDArray[np.float64]:
    axes = [(ax.get_xscale(), ax.get_xlim()), (ax.get_yscale(), ax.get_ylim())]
    noise = [_NOISE * max(map(abs, limits)) * (scale == "linear") for scale, limits in axes]
    return np.where(np.abs(points) < noise, 0, points)


def _summary(values: NDArray[np.float64]) -> str:
    """Only sizes, which cannot cancel, are given to significant digits; the rest are shares."""
    size = np.sqrt(np.mean(values**2, axis=0))
    scaled = values / np.where(size > 0, size, 1)
    standard = (scaled - scaled.mean(axis=0)) / (scaled.std(axis=0) + _FLAT)
    # A curved ramp, because a straight one cannot tell a symmetric hill from a valley.
    ramp = np.linspace(0, 1, len(values)) ** 3
    trend = ramp @ standard / (len(values) * (ramp.std() or 1))
    slant = np.mean(standard[:, 0] * standard[:, -1])

    def share(value: float) -> str:
        return f"{round(value * _OFF_TIES, 3) + 0:+.3f}"

    columns = zip(size * _OFF_TIES, scaled.mean(axis=0), trend, strict=True)
    return ", ".join([*(f"{s:.3e} {share(m)} {share(t)}" for s, m, t in columns), share(slant)])


def _series(ax: Axes) -> Iterator[tuple[str, NDArray[np.float64]]]:
    """Everything that is drawn from data, with a row for each point."""
    for kind, points in _shapes(ax):
        yield kind, _without_noise(ax, _filled(points).reshape(-1, 2))
    for artist in (*ax.images, *ax.collections):
        if (colours := artist.get_array()) is not None:
            grid = _filled(colours)  # read by rows and by columns, to see a flip of either
            yield "colours", np.column_stack([grid.ravel("C"), grid.ravel("F")])


def _shapes(ax: Axes) -> Iterator[tuple[str, Any]]:
    for line in ax.lines:
        yield "curve", line.get_xydata()
    bars = [patch for patch in ax.patches if isinstance(patch, Rectangle)]
    yield "bars at", [bar.get_xy() for bar in bars]
    yield "bars", [(bar.get_width(), bar.get_height()) for bar in bars]
    for patch in ax.patches:
        if isinstance(patch, Polygon | StepPatch):
            yield "area", patch.get_path().vertices
    for image in ax.images:
        left, right, bottom, top = image.get_extent()
        first, last = (top, bottom) if image.origin == "upper" else (bottom, top)
        yield "image", [(left, first), (right, last)]
    for collection in ax.collections:
        yield from _collection(collection)


def _collection(collection: Collection) -> Iterator[tuple[str, Any]]:
    if isinstance(collection, QuadMesh):
        yield "image", collection.get_coordinates()
    elif isinstance(collection, PathCollection) or np.shape(collection.get_offsets())[0] > 1:
        yield "points", collection.get_offsets()
    elif paths := collection.get_paths():
        yield "area", np.concatenate([path.vertices for path in paths])


def _filled(values: Any) -> NDArray[np.float64]:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
