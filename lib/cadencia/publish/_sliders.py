"""A figure that redraws as sliders move, and is a plain picture where no kernel runs."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from cadencia.publish._figures import render


def slider_panel(
    draw: Callable[..., Figure], stops: Mapping[str, Sequence[float]], picture: bytes
) -> Any:
    """A widget with a slider per argument of `draw`, starting at its defaults and `picture`."""
    defaults = {name: p.default for name, p in inspect.signature(draw).parameters.items()}
    image = ipywidgets.Image(
        value=picture, layout={"max_width": "100%", "align_self": "flex-start"}
    )
    sliders = {
        name: ipywidgets.SelectionSlider(
            options=[(f"{value:g}", value) for value in sorted({*values, defaults[name]})],
            value=defaults[name],
            description=name.replace("_", " "),
            continuous_update=False,
            style={"description_width": "12em"},
            layout={"width": "36em"},
        )
        for name, values in stops.items()
    }

    def redraw(_change: Any) -> None:
        figure = draw(**{name: slider.value for name, slider in sliders.items()})
        image.value = render(figure, dpi=100)
        plt.close(figure)

    for slider in sliders.values():
        slider.observe(redraw, "value")
    return ipywidgets.VBox([*sliders.values(), image])
