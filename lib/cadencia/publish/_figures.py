"""A figure as bytes that do not change from run to run, and as text that nbval can compare."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.text import Text

STYLE = Path(__file__).with_name("style.mplstyle")
WIDGET = "application/vnd.jupyter.widget-view+json"  # a figure with sliders; it needs a kernel
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}


def render(figure: Figure, file_format: str = "png", dpi: int = 150) -> bytes:
    """The figure as a PNG, PDF or SVG file."""
    file = io.BytesIO()
    # Saving would otherwise leave the default layout on a diagram that has asked for none.
    with rc_context({"figure.constrained_layout.use": False}):
        figure.savefig(
            file, format=file_format, dpi=dpi, bbox_inches="tight", metadata=_UNDATED[file_format]
        )
    return file.getvalue()


def labels(figure: Figure) -> list[str]:
    """Every text of a figure that has been drawn."""
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def describe(figure: Figure) -> str:
    """The numbers behind a figure, in brief. nbval skips pictures, so it compares this instead."""
    lines = []
    for kind, points in _plotted(figure):
        points = np.ma.filled(np.ma.asarray(points, dtype=float), np.nan)
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            # Root mean squares cannot cancel to rounding noise, and an irrational factor keeps
            # round inputs off the ties that processors could break differently.
            sizes = np.sqrt(np.mean(points**2, axis=0)) * np.sqrt(2)
            lines.append(f"{kind}: {' '.join(f'{size:.4g}' for size in sizes)}")
    return "\n".join(lines)


def _plotted(figure: Figure) -> Iterator[tuple[str, Any]]:
    for ax in figure.axes:
        for line in ax.lines:
            yield "curve", line.get_xydata()
        bars = [(p.get_width(), p.get_height()) for p in ax.patches if isinstance(p, Rectangle)]
        if bars:
            yield "bars", bars
        for artist in ax.get_children():
            if isinstance(artist, AxesImage):
                yield "image", np.ravel(artist.get_array())[:, None]  # type: ignore[arg-type]
            elif isinstance(artist, Collection) and np.shape(artist.get_offsets())[0] > 1:
                yield "points", artist.get_offsets()
            elif isinstance(artist, Collection) and artist.get_paths():
                yield "area", np.concatenate([path.vertices for path in artist.get_paths()])
