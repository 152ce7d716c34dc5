"""A figure as bytes that do not change from run to run."""

import io
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import rc_context, rcParams, rcParamsDefault, rcParamsOrig
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

STYLE = Path(__file__).with_name("style.mplstyle")
WIDGET = "application/vnd.jupyter.widget-view+json"  # a figure with sliders; it needs a kernel
# An edge that moves by a sixteenth of a pixel changes its pixels by 16 of their 255 levels.
_ROUNDING_LEVELS = 16
_ROUNDING_SHARE = 0.01  # of the pixels: a new colour changes more
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}


def use_style() -> None:
    """Undo what a matplotlibrc file has set, but not what a notebook has, and apply our style."""
    for key in rcParamsDefault.keys() - {"backend", "interactive"}:
        if rcParams[key] == rcParamsOrig[key] != rcParamsDefault[key]:
            rcParams[key] = rcParamsDefault[key]
    matplotlib.style.use(STYLE)


def render(
    figure: Figure, file_format: str = "png", dpi: int = 150, width_inches: float | None = None
) -> bytes:
    """The figure as a PNG, PDF or SVG file, cut to what is drawn or centred in a given width."""
    file, engine, own_dpi = io.BytesIO(), figure.get_layout_engine(), figure.dpi
    # Saving would otherwise leave the default layout on a diagram that has asked for none.
    with rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        try:
            box: Any = "tight"
            if file_format == "png" or width_inches:
                # Left to itself, saving draws everything once just to find the layout and the box.
                figure.set_dpi(own_dpi if width_inches else dpi)  # as when it was fitted
                if engine:
                    engine.execute(figure)
                figure.set_layout_engine(None)
                drawn, margin = figure.get_tightbbox(), rcParams["savefig.pad_inches"]
                sides = max(0, width_inches - drawn.width) / 2 if width_inches else margin
                box = drawn.padded(sides, margin)
            options = {"dpi": dpi, "bbox_inches": box, "metadata": _UNDATED[file_format]}
            figure.savefig(file, format=file_format, **options)
        finally:
            figure.set_layout_engine(engine)
            figure.set_dpi(own_dpi)
    return file.getvalue()


def shrunk(png: bytes) -> bytes:
    """A saved picture at the size for a notebook, which is quicker than drawing it again."""
    picture, file = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture = picture.resize(
        (picture.width * 2 // 3, picture.height * 2 // 3), Image.Resampling.HAMMING
    )
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "png")
    return file.getvalue()


def differ_only_by_rounding(old_png: bytes, new_png: bytes) -> bool:
    """Whether two pictures agree but for a few grey levels along some edges."""
    try:
        old, new = (
            np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"), dtype=np.int16)
            for png in (old_png, new_png)
        )
    except OSError:
        return False
    if old.shape != new.shape:
        return False
    difference = np.abs(old - new).max(axis=2)
    return bool(difference.max() <= _ROUNDING_LEVELS and np.mean(difference > 0) < _ROUNDING_SHARE)


def labels(figure: Figure) -> list[str]:
    """Every text of a figure that has been drawn."""
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]
