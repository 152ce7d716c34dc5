"""The notebooks for a student: exercises without solutions, and the pages that they link to."""

import os
import posixpath
import re
from itertools import groupby
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from cadencia._bundle import ROOT
from cadencia._files import write_together
from cadencia.publish.runner import notebooks

_SOLUTION_TAGS = ("hide-cell", "solution")
# What a link may lead to. The lecturer's page says how the project is marked.
_HANDED_OUT = re.compile(r"(?!docs/teaching\.md)(notebooks/|docs/|data/|figures/scorecard\.csv).*")
_LOCAL_LINK = re.compile(
    r"!?\[(?P<text>[^\[\]]*)\]"
    r"\((?P<path>\.\./[\w./-]*|[\w./-]+\.(?:ipynb|md|csv|png))(?:#[^()\s]*)?\)"
)


def write_handouts(folder: Path) -> str:
    """Write the files that `folder` lacks, and return a summary. No file is ever replaced."""
    contents = {folder / path: content for path, content in _handout_files().items()}
    new = {file: content for file, content in contents.items() if not os.path.lexists(file)}
    write_together(new)
    count = sum(file.suffix == ".ipynb" for file in new)
    lines = [
        f"Notebooks written: {count}. Files that they link to: {len(new) - count}. "
        f"Open {folder / 'notebooks' / 'start_here.ipynb'} in Jupyter."
    ]
    changed = [f for f, ours in contents.items() if not f.is_file() or f.read_bytes() != ours]
    if changed:
        lines.append("These differ from the handouts, and were kept. Delete one to get it afresh:")
        lines += [f"  {file}" for file in changed]
    return "\n".join(lines)


def _handout_files() -> dict[str, bytes]:
    """Every notebook, and every file that their links lead to, by its path in the project."""
    files: dict[str, bytes] = {}
    waiting = [f"notebooks/{name}.ipynb" for name in notebooks.all_names()]

    def with_working_links(markdown: str, page: str) -> str:
        def follow(link: re.Match[str]) -> str:
            path = posixpath.normpath(posixpath.join(posixpath.dirname(page), link["path"]))
            if not (_HANDED_OUT.fullmatch(path) and (ROOT / path).is_file()):
                return link["text"]
            waiting.append(path)
            return link[0]

        return _LOCAL_LINK.sub(follow, markdown)

    while waiting:
        path = waiting.pop(0)
        if path in files:
            continue
        if path.endswith(".ipynb"):
            notebook = without_solutions(notebooks.read(ROOT / path))
            for cell in notebook.cells:
                if cell.cell_type == "markdown":
                    cell.source = with_working_links(cell.source, path)
            files[path] = notebooks.to_bytes(notebook)
        elif path.endswith(".md"):
            files[path] = with_working_links((ROOT / path).read_text("utf-8"), path).encode()
        else:
            files[path] = (ROOT / path).read_bytes()
    return files


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """The notebook with no outputs, and with one empty cell for each run of solution cells."""
    cells: list[NotebookNode] = []
    for solved, run in groupby(notebook.cells, lambda c: notebooks.has_tag(c, *_SOLUTION_TAGS)):
        if solved:
            in_words = all(cell.cell_type == "markdown" for cell in run)
            empty_cell = new_markdown_cell if in_words else new_code_cell
            cells.append(empty_cell(id=f"answer-{len(cells)}"))
        else:
            cells += run
    notebook.cells = cells
    for cell in notebooks.code_cells(notebook):
        cell.update(outputs=[], execution_count=None)
    return notebook
