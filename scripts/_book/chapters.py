"""What the book changes in its own copy of each notebook."""

import itertools
from pathlib import Path, PurePosixPath

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from cadencia.publish.runner import notebooks

FOLD = '<details class="solution"><summary>Show the solution</summary>'


def prepare_chapter(file: Path) -> None:
    """Rewrite the copy of a notebook in `file`, with its anchors and its folded solutions."""
    notebook = notebooks.read(file)
    for cell in notebooks.code_cells(notebook):
        cell.outputs = with_anchors(cell.outputs)
    notebook.cells = with_folded_solutions(notebook.cells)
    file.write_bytes(notebooks.to_bytes(notebook))


def anchor(saved_as: str) -> str:
    """The id, in its chapter's page, of what is saved as lines/figure_6.11: figure-6-11."""
    return PurePosixPath(saved_as).name.replace("_", "-").replace(".", "-")


def with_anchors(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A cell's outputs, with a target for links above each saved figure and table."""
    marked = []
    for output in outputs:
        if facts := output.get("metadata", {}).get("cadencia"):
            target = f'<div class="anchor" id="{anchor(facts["file"])}"></div>'
            marked.append(new_output("display_data", {"text/html": target}))
        marked.append(output)
    return marked


def with_folded_solutions(cells: list[NotebookNode]) -> list[NotebookNode]:
    """The cells, with the words and the code of each solution together under one fold."""
    folded: list[NotebookNode] = []
    runs = itertools.groupby(cells, lambda cell: notebooks.has_tag(cell, "hide-cell", "solution"))
    for solved, run in runs:
        if not solved:
            folded += run
            continue
        folded.append(new_markdown_cell(FOLD))
        for cell in run:
            cell.metadata.tags = ["solution"]  # hide-cell would fold its code a second time
            folded.append(cell)
        folded.append(new_markdown_cell("</details>"))
    return folded
