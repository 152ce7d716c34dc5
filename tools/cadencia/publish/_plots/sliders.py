"""A figure that redraws as sliders move, and is a plain picture where no kernel runs."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from cadencia.publish._plots.rendering import render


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
    return ipywidgets.VBox([*sliders.values(), image])
