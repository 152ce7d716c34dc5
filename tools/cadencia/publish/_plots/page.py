"""Fitting a figure to a page: the page's font, its size of text, and its exact width."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

_CM_AN_INCH = 2.54
_STYLE_POINTS = 10  # the size of text in style.mplstyle
_MARGIN_INCHES = 0.02
_TEXT_SHARES = (1, 0.9, 0.8, 0.7)  # of the size that was asked for, in the order that is tried
_TIGHTEST_DIAGRAM = 0.8  # of its drawn width: any closer, and its arrows vanish


@dataclass(frozen=True)
class Page:
    """What the user's document asks of a figure. None keeps the figure's own."""

    font: str | None = None
    font_size: float | None = None
    width_cm: float | None = None

    def __post_init__(self) -> None:
        if self.font is not None:
            _check_font(self.font)

    @property
    def width_inches(self) -> float | None:
        return self.width_cm and self.width_cm / _CM_AN_INCH

    def use_font(self) -> None:
        """Write later figures in the page's font, formulas too. DejaVu lends what it lacks."""
        if self.font:
            pattern = self.font.replace("-", r"\-")
            rcParams["font.family"] = [self.font, "DejaVu Sans"]
            rcParams["mathtext.fontset"], rcParams["mathtext.fallback"] = "custom", "stix"
            rcParams["mathtext.rm"] = rcParams["mathtext.cal"] = pattern
            rcParams["mathtext.it"] = f"{pattern}:italic"
            rcParams["mathtext.bf"] = f"{pattern}:bold"

    def fit(self, figure: Figure) -> str | None:
        """Resize a figure and its text, in place. Return a warning if they did not fit as asked.

        Where labels would overlap, the text is made smaller, a tenth at a time.
        """
        if self.font_size is None and self.width_cm is None:
            return None
        points = self.font_size or _STYLE_POINTS
        drawn_size, scale = figure.get_size_inches().copy(), 1.0

        def try_share(share: float) -> tuple[bool, bool]:
            nonlocal scale
            wanted = share * points / _STYLE_POINTS
            _scale_text(figure, wanted / scale)
            scale = wanted
            return _resize(figure, drawn_size, scale, self.width_inches), _has_overlaps(figure)

        narrow_enough = []
        for share in _TEXT_SHARES:
            fits, overlaps = try_share(share)
            if fits and not overlaps:
                return (
                    None if share == 1 else f"has {share * points:.3g}-point text, so that it fits"
                )
            narrow_enough += [share] if fits else []
        if not narrow_enough:
            return "is wider than was asked, even with smaller text"
        try_share(narrow_enough[0])
        return f"has labels that overlap, in {narrow_enough[0] * points:.3g}-point text"


def _check_font(name: str) -> None:
    def known() -> set[str]:
        return {font.name for font in font_manager.fontManager.ttflist}

    if name.casefold() not in map(str.casefold, known()):
        # matplotlib's list of fonts is older than a font that was installed after it.
        font_manager.fontManager.ttflist = font_manager.FontManager().ttflist
    if name.casefold() not in map(str.casefold, known()):
        raise ValueError(
            f"the font {name!r} is not installed. There are: {', '.join(sorted(known()))}"
        )


def _scale_text(figure: Figure, factor: float) -> None:
    ticks = {
        axis: [float(own[0].label1.get_fontsize()) for own in (axis.majorTicks, axis.minorTicks)]
        for axis in figure.findobj(Axis)
    }
    for text, size in {text: text.get_fontsize() for text in figure.findobj(Text)}.items():
        text.set_fontsize(float(size) * factor)
    for axis, (major, minor) in ticks.items():  # ticks are made anew for the new width
        axis.set_tick_params(which="major", labelsize=major * factor)
        axis.set_tick_params(which="minor", labelsize=minor * factor)


def _resize(figure: Figure, drawn_size: np.ndarray, scale: float, width: float | None) -> bool:
    """Give a figure the size at which all that is drawn is `width` wide. Say whether it can be."""
    is_diagram = not figure.get_constrained_layout()
    # A diagram's boxes are as large as their text, so it grows with the text and no further.
    size = drawn_size * scale if is_diagram else drawn_size.copy()
    if width is None:
        figure.set_size_inches(*size)
        figure.draw_without_rendering()
        return True
    narrowest = _TIGHTEST_DIAGRAM * size[0] if is_diagram else width / 2
    if not is_diagram:
        size = np.array([width, size[1] * np.sqrt(width / size[0])])
    for _ in range(5):
        figure.set_size_inches(*size)
        figure.draw_without_rendering()
        excess = figure.get_tightbbox().width + 2 * _MARGIN_INCHES - width
        if excess <= 0:
            return True
        if size[0] <= narrowest:
            break
        size[0] = max(size[0] - excess - _MARGIN_INCHES, narrowest)
    return False


def _has_overlaps(figure: Figure) -> bool:
    """Whether any two labels of a drawn figure cover each other. Slanted ones are not checked."""
    return any(a.overlaps(b) for a, b in combinations(_label_boxes(figure), 2))


def _label_boxes(figure: Figure) -> list[Bbox]:
    drawn: list[Text] = []

    class Recorder(RendererAgg):
        """Notes each text that is really drawn: a figure also holds ticks that are not."""

        def open_group(self, s: str, gid: str | None = None) -> None:
            if s == "text" and gid:
                drawn.append(texts[gid])

    texts = {str(n): text for n, text in enumerate(set(figure.findobj(Text)))}
    for gid, text in texts.items():
        text.set_gid(gid)
    renderer = Recorder(np.ceil(figure.bbox.width), np.ceil(figure.bbox.height), figure.dpi)
    engine = figure.get_layout_engine()
    figure.set_layout_engine("none")  # the layout is done, and is slow
    figure.draw(renderer)
    figure.set_layout_engine(engine or "none")
    for text in texts.values():
        text.set_gid(None)
    boxes = []
    for text in set(drawn):
        if text.get_text().strip() and text.get_rotation() % 90 == 0:
            frame = text.get_bbox_patch()
            framed = frame is not None and to_rgba(frame.get_edgecolor())[3] > 0
            box = frame.get_window_extent() if frame and framed else Text.get_window_extent(text)
            # The box of a line of text has some room above and below its letters.
            boxes.append(
                box.padded(0, 0 if framed else -0.15 * float(text.get_fontsize()) * figure.dpi / 72)
            )
    return boxes
