"""Draw a picture for every position of a notebook's sliders, so that the book needs no kernel."""

import html
import itertools
import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

import matplotlib.pyplot as plt
import nbformat
from matplotlib.figure import Figure

from cadencia.publish import Chapter
from cadencia.publish._plots import rendering
from cadencia.publish._plots.sliders import positions
from cadencia.publish.runner import notebooks


def slider_cells(notebook: nbformat.NotebookNode) -> list[int]:
    """The numbers of the cells that call `Chapter.explore`."""
    cells = enumerate(notebook.cells)
    return [n for n, cell in cells if cell.cell_type == "code" and ".explore(" in cell.source]


def add_sliders(name: str, source: Path, site: Path) -> None:
    """Put a notebook's frames in `site`, and their controls in its copy under `source`."""
    file = source / "notebooks" / f"{name}.ipynb"
    if not slider_cells(notebooks.read(file)):
        return
    # A process of its own, so that no notebook sees what another has left behind.
    command = [sys.executable, __file__, name, str(file), str(site)]
    run = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise ValueError(f"cannot draw the sliders of {name}:\n{run.stderr}")


def draw_frames(folder: Path, draw: Callable[..., Figure], stops: dict[str, Any]) -> list[dict]:
    """Save a picture such as 0-3.png for each choice of positions, and describe the sliders."""
    sliders = positions(draw, stops)
    folder.mkdir(parents=True)
    for choice in itertools.product(*(enumerate(slider.values) for slider in sliders)):
        arguments = {s.name: value for s, (_, value) in zip(sliders, choice, strict=True)}
        try:
            picture = rendering.render(draw(**arguments), dpi=100)
        except Exception as error:
            error.add_note(f"The sliders stood at {arguments}.")
            raise
        plt.close("all")
        (folder / f"{'-'.join(str(index) for index, _ in choice)}.png").write_bytes(picture)
    return [{"title": s.title, "labels": s.labels, "start": s.start} for s in sliders]


def insert_controls(cell: nbformat.NotebookNode, controls: list[str]) -> None:
    """Put the HTML of each set of sliders above the stored picture that it moves."""
    # Of a cell's pictures, those that `Chapter.figure` shows have its metadata.
    places = [
        place
        for place, output in enumerate(cell.outputs)
        if "image/png" in output.get("data", {}) and "cadencia" not in output.metadata
    ]
    if len(places) != len(controls):
        sys.exit("a slider has no stored picture: run `make accept`")
    for place, page in zip(reversed(places), reversed(controls), strict=True):
        cell.outputs.insert(place, nbformat.v4.new_output("display_data", {"text/html": page}))


def main(name: str, file: Path, site: Path) -> None:
    """Run a notebook as far as its last slider, drawing nothing but the frames."""
    notebook, controls = notebooks.read(file), []
    numbers = itertools.count(1)

    def explore(_chapter: Chapter, draw: Callable[..., Figure], **stops: Sequence[float]) -> None:
        folder = f"_frames/{name}/{next(numbers)}"
        sliders = html.escape(json.dumps(draw_frames(site / folder, draw, stops)))
        frames = "../" * (name.count("/") + 1) + folder
        controls.append(
            f'<div class="sliders" data-frames="{frames}" data-sliders="{sliders}"></div>'
        )

    plt.switch_backend("agg")
    namespace = {"__name__": "__main__", "display": print}
    with patch.multiple(
        Chapter, explore=explore, figure=lambda _, _n, figure, _c: plt.close(figure)
    ):
        for cell in notebook.cells[: slider_cells(notebook)[-1] + 1]:
            if cell.cell_type == "code":
                exec(cell.source, namespace)
                if controls:
                    insert_controls(cell, controls)
                    controls.clear()
    file.write_bytes(notebooks.to_bytes(notebook))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
