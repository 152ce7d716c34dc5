"""A notebook that has run, as the file to store; and whether storing it would lose an edit."""

import hashlib
import json
import re
from collections.abc import Iterable
from copy import deepcopy

from nbformat import NotebookNode
from nbformat.v4 import new_output

from cadencia.publish._plots.rendering import WIDGET
from cadencia.publish.runner import notebooks
from cadencia.publish.runner._jobs import Job


def stored_file(job: Job) -> bytes:
    """The notebook as it was read, with the outputs of its run."""
    notebook = deepcopy(job.notebook)
    for index, (cell, ran) in enumerate(zip(notebook.cells, job.to_run.cells, strict=True)):
        if cell.cell_type == "code":
            cell.update(outputs=_lasting(ran.outputs), execution_count=ran.execution_count)
            if note := job.cell_notes.get(index):
                cell.outputs.append(new_output("display_data", {"text/plain": note}))
    if not job.is_users:
        _standardise(notebook)
    if not job.in_place:
        # A digest says "safe to overwrite", which a notebook run in its own place may not be.
        notebook.metadata["cadencia"] = {"digest": _digest(notebook)}
    elif job.is_users:
        return _with_outputs(job.source.read_bytes().decode(), notebook)
    return notebooks.to_bytes(notebook)


def _lasting(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Outputs without what needs a kernel or changes from run to run."""
    kept: list[NotebookNode] = []
    for output in deepcopy(outputs):
        output.get("data", {}).pop(WIDGET, None)
        if kept and output.output_type == "stream" and kept[-1].get("name") == output.name:
            kept[-1].text += output.text  # the kernel cuts a stream wherever it happens to flush
        else:
            kept.append(output)
    return kept


def _standardise(notebook: NotebookNode) -> None:
    """Drop what an editor has left in one of our notebooks, and fold what the tags ask to fold."""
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


def _with_outputs(text: str, notebook: NotebookNode) -> bytes:
    """A user's file with new outputs. nbformat would also reorder it, and add and drop keys."""
    document = json.loads(text)
    if document["nbformat"] < 4:  # its outputs have another form
        return notebooks.to_bytes(notebook)
    fresh = json.loads(notebooks.to_bytes(notebook))
    for cell, ran in zip(document["cells"], fresh["cells"], strict=True):
        if cell["cell_type"] == "code":
            cell.update(execution_count=ran["execution_count"], outputs=ran["outputs"])
    indent = re.search(r"\n([ \t]+)", text)
    written = json.dumps(document, indent=indent[1] if indent else None, ensure_ascii=False)
    if "\r\n" in text:
        written = written.replace("\n", "\r\n")
    return (written + text[len(text.rstrip()) :]).encode()


def refuse_edited_copies(jobs: Iterable[Job]) -> None:
    """Raise ValueError if a job would be stored over a copy that someone has edited."""
    if edited := [str(job.target) for job in jobs if _target_is_edited(job)]:
        raise ValueError(
            f"this run would overwrite your edits to {', '.join(edited)}. "
            "Choose another folder, or pass --force to discard them"
        )


def refuse_edits_during_run(jobs: Iterable[Job]) -> None:
    """Raise ValueError if a notebook that runs in its own place no longer has the same cells."""
    for job in jobs:
        if job.in_place and _digest(notebooks.read(job.source)) != _digest(job.notebook):
            raise ValueError(f"{job.source} was edited while it ran. Run it again")


def _target_is_edited(job: Job) -> bool:
    """Whether it says something that neither its source nor the run that wrote it said."""
    if job.in_place or not job.target.exists():
        return False
    try:
        copy = notebooks.read(job.target)
    except ValueError:
        return True
    written = copy.metadata.get("cadencia", {}).get("digest")
    return _digest(copy) not in (written, _digest(job.notebook))


def _digest(notebook: NotebookNode) -> str:
    """A fingerprint of what a notebook says, whatever its outputs."""
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()
