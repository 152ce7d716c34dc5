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
        figure = Figure(figsize=(5.8, 3.4))
        draw(ax := figure.subplots())
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(lambda x, _: number(x, ",.10g"))
        figure.legend(loc="outside lower center", ncols=columns)
        content = io.BytesIO()
        figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
    return content.getvalue()
