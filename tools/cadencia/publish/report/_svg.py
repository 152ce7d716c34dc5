"""A plot as SVG, in the project's style and with the language's numbers."""

import io
from collections.abc import Callable

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cadencia._sentences import number
from cadencia.publish._plots.rendering import STYLE


def svg(draw: Callable[[Axes], None], columns: int) -> bytes:
    style = [STYLE, {"text.parse_math": False}]
    with matplotlib.style.context(style, after_reset=True):  # type: ignore[arg-type]
        figure = Figure(figsize=(4.8, 3.2))  # small, so that its text can be read on a phone
        draw(ax := figure.subplots())
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(lambda x, _: number(x, ",.10g"))
        figure.legend(loc="outside lower center", ncols=columns)
        content = io.BytesIO()
        undated = {"Date": None, "Creator": None}
        # A tight box grows to hold a legend that is wider than the figure.
        figure.savefig(content, format="svg", metadata=undated, bbox_inches="tight")
    return content.getvalue()
