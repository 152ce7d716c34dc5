"""One notebook's part in a run: the code that it runs, the folder where, and where it is stored."""

import ast
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from cadencia.publish.runner import notebooks, parameters

INJECTED = "injected-parameters"  # papermill's tag, which `-p` also used up to version 0.2


@dataclass
class Job:
    """A notebook to run, and what the run learns of it."""

    name: str
    source: Path
    target: Path
    notebook: NotebookNode  # as it was read
    to_run: NotebookNode  # the same cells, as papermill gets them; it receives the outputs
    folder: Path  # where its kernel starts
    given: Mapping[str, Any] = field(default_factory=dict)  # the parameters set for this run
    injected: dict[str, Any] = field(default_factory=dict)  # their values, for papermill
    files_read: set[Path] = field(default_factory=set)
    cell_notes: dict[int, str] = field(default_factory=dict)  # how a cell ran, if not as it reads
    notes: list[str] = field(default_factory=list)  # for the run's summary

    @property
    def is_users(self) -> bool:
        """Whether it is a user's own file, and not one that came with the package."""
        return not self.source.is_relative_to(notebooks.FOLDER)

    @property
    def in_place(self) -> bool:
        return self.target.exists() and self.target.samefile(self.source)

    def take_outputs(self, executed: NotebookNode) -> None:
        """Copy the outputs of papermill's copy, numbered as if it had injected no cell."""
        cells = [c for c in notebooks.code_cells(executed) if not notebooks.has_tag(c, INJECTED)]
        count = 0
        for cell, ran in zip(notebooks.code_cells(self.to_run), cells, strict=True):
            count += ran.execution_count is not None
            cell.update(outputs=ran.outputs, execution_count=ran.execution_count and count)
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count


def prepare(name: str, source: Path, destination: Path, given: Mapping[str, Any]) -> Job:
    """The job of running `source` with the `given` parameters, into the folder `destination`."""
    notebook = notebooks.read(source)
    target = destination / f"{name}.ipynb"
    job = Job(name, source, target, notebook, to_run=deepcopy(notebook), folder=Path.cwd())
    if job.is_users:
        _skip_old_parameters(job)
        _choose_folder(job)
    if given:
        _set_parameters(job, given)
    for cell in job.to_run.cells:  # papermill would replace or remove cells with these tags
        tags = cell.metadata.get("tags", [])
        cell.metadata["tags"] = [t for t in tags if t not in (INJECTED, "papermill-error-cell-tag")]
    return job


def _skip_old_parameters(job: Job) -> None:
    """An earlier version left the values of `-p` in the notebook, where they held for ever."""
    if "papermill" in job.notebook.metadata:  # then papermill itself added the cell
        return
    for index, cell in enumerate(job.to_run.cells):
        if notebooks.has_tag(cell, INJECTED) and parameters.is_papermills(cell.source):
            values = "; ".join(cell.source.splitlines()[1:])
            job.cell_notes[index] = (
                f"Not run, since an earlier -p left it: {values}. Jupyter would run it. "
                "Delete it, and write any value that you want in the parameters cell."
            )
            job.notes.append(f"{job.name}, cell {index + 1}. {job.cell_notes[index]}")
            cell.source = ""


def _choose_folder(job: Job) -> None:
    """The notebook's own, as in Jupyter, unless it was written to run in the caller's."""
    texts = set(_quoted_texts(job.to_run))
    beside = {text for text in texts if os.path.exists(job.source.parent / text)}
    here = {text for text in texts if os.path.exists(text)}
    if here > beside:
        job.notes.append(
            f"{job.name} ran in the current folder, since {min(here - beside)!r} is here and not "
            "beside the notebook, where Jupyter would look."
        )
    else:
        job.folder = job.source.parent


def _quoted_texts(notebook: NotebookNode) -> Iterator[str]:
    for cell in notebooks.code_cells(notebook):
        with suppress(SyntaxError, ValueError):  # the kernel will report it
            for node in ast.walk(parameters.syntax_tree(cell.source)):
                if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value:
                    yield node.value


def _set_parameters(job: Job, given: Mapping[str, Any]) -> None:
    """Choose what papermill injects after the first parameters cell.

    A later cell of that kind would undo it, so such a cell gets the values as lines of its own.
    """
    job.given = given
    values = parameters.checked_values(given, notebooks.parameters_cell(job.notebook), job.name)
    if job.folder != Path.cwd():
        values = {name: _with_full_paths(value) for name, value in values.items()}
    first = next(cell for cell in job.to_run.cells if notebooks.has_tag(cell, "parameters"))
    for index, cell in enumerate(job.to_run.cells):
        if cell.cell_type == "code" and notebooks.has_tag(cell, "parameters", INJECTED):
            names = [name for name in values if name in parameters.assigned_names(cell.source)]
            lines = [f"{name} = {parameters.as_code(values[name])}" for name in names]
            if cell is first:
                job.injected = {name: values[name] for name in names}
            else:
                cell.source = "\n".join([cell.source, *lines])
            if lines:
                job.cell_notes[index] = f"For this run alone, -p set {'; '.join(lines)}"


def _with_full_paths(value: Any) -> Any:
    """A file that is named on the command line is in the caller's folder."""
    if isinstance(value, list | tuple):
        return type(value)(map(_with_full_paths, value))
    return os.path.abspath(value) if isinstance(value, str) and os.path.isfile(value) else value
