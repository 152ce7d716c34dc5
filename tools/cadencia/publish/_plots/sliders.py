"""A figure that redraws as sliders move, and is a plain picture where no kernel runs."""

import base64
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets
import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from cadencia.publish._plots.rendering import render

# In a saved notebook that has lost its kernel, JupyterLab shows "model not found" for a widget, and
# ignores the picture saved with it. These rules show a spare picture in place of that message.
_DEAD_WIDGET = ".jp-OutputArea-child > .jp-OutputArea-output.jupyter-widgets"
_SPARE_STYLE = f"""
.jp-OutputArea-child:has(.cadencia-spare) + {_DEAD_WIDGET} {{ display: none }}
.jp-OutputArea-child:has(+ {_DEAD_WIDGET}) .cadencia-spare {{ display: block !important }}
"""


class Slider(NamedTuple):
    """An argument's name, the values that it can take, and the place of its default among them."""

    name: str
    values: list[float]
    start: int

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    @property
    def labels(self) -> list[str]:
        return [f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:g}" for value in self.values]


def positions(draw: Callable[..., Figure], stops: Mapping[str, Sequence[float]]) -> list[Slider]:
    """A slider for each named argument of `draw`, over its stops and its default."""
    sliders = []
    for name, values in stops.items():
        default = inspect.signature(draw).parameters[name].default
        values = sorted({*values, default})
        sliders.append(Slider(name, values, values.index(default)))
    return sliders


def slider_panel(
    draw: Callable[..., Figure], stops: Mapping[str, Sequence[float]], picture: bytes
) -> Any:
    """A widget with a slider per argument of `draw`, starting at its defaults and `picture`."""
    image = ipywidgets.Image(
        value=picture, layout={"max_width": "100%", "align_self": "flex-start"}
    )
    sliders = {
        slider.name: ipywidgets.SelectionSlider(
            options=list(zip(slider.labels, slider.values, strict=True)),
            index=slider.start,
            description=slider.title,
            continuous_update=False,
            style={"description_width": "12em"},
            layout={"width": "36em"},
        )
        for slider in positions(draw, stops)
    }

    def redraw(_change: Any) -> None:
        figure = draw(**{name: slider.value for name, slider in sliders.items()})
        image.value = render(figure, dpi=100)
        plt.close(figure)

    for slider in sliders.values():
        slider.observe(redraw, "value")
    if _has_a_reader():
        _show_spare(picture)
    return ipywidgets.VBox([*sliders.values(), image])


def _has_a_reader() -> bool:
    """Whether a person runs this cell. papermill and nbval tell the kernel that nobody can type."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def _show_spare(picture: bytes) -> None:
    """Add a picture to the cell's outputs, which stays hidden while the next widget is alive."""
    source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
    page = (
        f'<style>{_SPARE_STYLE}</style><div class="cadencia-spare" style="display:none">'
        "<p>Run the notebook to move the sliders.</p>"
        f'<img src="{source}" alt="The plot, before any slider is moved"></div>'
    )
    display({"text/html": page}, raw=True, metadata={"cadencia_spare": True})
