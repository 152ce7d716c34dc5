"""Notebook files: finding them, tidying them for storage, and telling whether they were edited."""

import difflib
import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from cadencia._bundle import ROOT
from cadencia.publish._plots.rendering import WIDGET
from cadencia.publish.runner import parameters as _parameters

FOLDER = ROOT / "notebooks"


def all_names() -> list[str]:
    """Every notebook, by its path under notebooks/ without the suffix."""
    files = [*FOLDER.glob("*.ipynb"), *FOLDER.glob("[!.]*/*.ipynb")]
    return sorted(file.relative_to(FOLDER).with_suffix("").as_posix() for file in files)


def select(wanted: Sequence[str]) -> dict[str, Path]:
    """Notebooks by the start of their name or by their file; all of them if none is wanted."""
    names = all_names()
    chosen = {}
    for start in wanted or names:
        file = Path(start).resolve()
        if file.suffix == ".ipynb" and file.is_file():
            nested = f"{file.parent.name}/{file.stem}"
            chosen[nested if nested in names else file.stem] = file
            continue
        start = start.replace("\\", "/").removeprefix("notebooks/").removesuffix(".ipynb")
        found = [start] if start in names else [name for name in names if name.startswith(start)]
        if not found:
            close = difflib.get_close_matches(start, names, n=1)
            hint = f" Did you mean {close[0]}?" if close else ""
            raise ValueError(f"there is no notebook {start!r}.{hint} There are: {', '.join(names)}")
        chosen |= {name: FOLDER / f"{name}.ipynb" for name in found}
    return chosen


def read(file: Path) -> NotebookNode:
    """A notebook, or a ValueError that names the file."""
    try:
        return nbformat.read(file, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{file} is not a notebook: {error}") from None


def parameters_cell(notebook: NotebookNode) -> str:
    """The source of the cell tagged `parameters`."""
    return "\n".join(c.source for c in notebook.cells if "parameters" in c.metadata.get("tags", []))


def load(file: Path, parameters: Mapping[str, Any], name: str) -> NotebookNode:
    """A notebook that is ready to run, with a cell added to set `parameters`, if there are any."""
    notebook = read(file)
    if not parameters:
        return notebook
    _parameters.check(parameters, parameters_cell(notebook), name)

    from papermill.parameterize import parameterize_notebook  # slow to import

    notebook.metadata["papermill"] = {}
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
    return parameterize_notebook(
        notebook, dict(parameters), kernel_name="python3", language="python"
    )


def reads_scorecard(notebook: NotebookNode) -> bool:
    """Whether a notebook sums up the others."""
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    return any("read_scorecard" in source for source in code)


def saved_items(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    """The kind, file, caption and labels of each figure and table that a run notebook saves."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if facts := output.get("metadata", {}).get("cadencia"):
                yield facts


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop what changes from run to run or needs a kernel, and fold what the tags ask to fold."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if "hide-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "hide-cell" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
            prompts = {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide it"}
            cell.metadata["mystnb"] = prompts
        if cell.cell_type == "code":
            cell.outputs = _tidy_outputs(cell.outputs)
    return notebook


def _tidy_outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    kept: list[NotebookNode] = []
    for output in outputs:
        output.get("data", {}).pop(WIDGET, None)
        if kept and output.output_type == "stream" and kept[-1].get("name") == output.name:
            kept[-1].text += output.text  # the kernel cuts a stream wherever it happens to flush
        else:
            kept.append(output)
    return kept


def digest(notebook: NotebookNode) -> str:
    """A fingerprint of what a notebook says, whatever its outputs."""
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def edited(copy: Path, original: Path) -> bool:
    """Whether `copy` says something that neither `original` nor the run that wrote it said."""
    if not copy.exists():
        return False
    try:
        notebook = read(copy)
    except ValueError:
        return True
    written = notebook.metadata.get("cadencia", {}).get("digest")
    return digest(notebook) not in (written, digest(read(original)))


def to_bytes(notebook: NotebookNode) -> bytes:
    """The text of a notebook file."""
    return (nbformat.writes(notebook) + "\n").encode()
