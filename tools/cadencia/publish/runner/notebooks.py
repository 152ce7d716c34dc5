"""Notebook files: finding them, and reading what they hold."""

import difflib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from cadencia._bundle import ROOT

FOLDER = (ROOT / "notebooks").resolve()
# Some numbered figures of these two are drawn by the third, which takes the parameters of both.
_AUDITED = ("lines/ch6_best_interval", "lines/ch6_uncertain_interval")
_AUDIT = "lines/reproducing_the_dissertation"


def all_names() -> list[str]:
    """Every notebook, by its path under notebooks/ without the suffix."""
    files = [*FOLDER.glob("*.ipynb"), *FOLDER.glob("[!.]*/*.ipynb")]
    return sorted(_name_under(FOLDER, file) for file in files)


def select(wanted: Sequence[str], destination: Path = FOLDER) -> dict[str, Path]:
    """Notebooks by the start of their name or by their file; all of them if none is wanted.

    Each comes under the name that it has, or will have, in the folder `destination`.
    """
    chosen: dict[str, Path] = {}
    for word in wanted or all_names():
        file = Path(word).resolve()
        if file.suffix == ".ipynb" and file.is_file():
            found = {_name_of_file(file, destination.resolve()): file}
        else:
            found = {name: FOLDER / f"{name}.ipynb" for name in _names_starting(word)}
        for name, file in found.items():
            _check_name_is_free(name, file, chosen)
            chosen[name] = file
    return chosen


def with_their_figures(chosen: dict[str, Path]) -> dict[str, Path]:
    """Add the notebook that draws the rest of a chosen chapter's numbered figures.

    Not beside a user's own file, which may be an older copy that draws them itself.
    """
    all_ours = all(file.is_relative_to(FOLDER) for file in chosen.values())
    if all_ours and any(name in chosen for name in _AUDITED):
        return chosen | select([_AUDIT])
    return chosen


def _name_under(folder: Path, file: Path) -> str:
    return file.relative_to(folder).with_suffix("").as_posix()


def _name_of_file(file: Path, destination: Path) -> str:
    if file.is_relative_to(destination):
        return _name_under(destination, file)
    nested = f"{file.parent.name}/{file.stem}"
    return nested if nested in all_names() else file.stem


def _names_starting(word: str) -> list[str]:
    names = all_names()
    start = word.replace("\\", "/").removeprefix("notebooks/").removesuffix(".ipynb")
    found = [start] if start in names else [name for name in names if name.startswith(start)]
    if not found:
        close = difflib.get_close_matches(start, names, n=1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise ValueError(f"there is no notebook {start!r}.{hint} There are: {', '.join(names)}")
    return found


def _check_name_is_free(name: str, file: Path, chosen: dict[str, Path]) -> None:
    for other_name, other in chosen.items():
        # Windows and macOS take names that differ only in their capitals for one file.
        if other_name.casefold() == name.casefold() and other != file:
            raise ValueError(
                f"{other} and {file} would both be stored as {name}.ipynb. "
                "Rename one, or run them into different folders"
            )


def refuse_originals(folder: Path) -> None:
    """Raise ValueError if `folder`/notebooks is where the package keeps its own."""
    if (folder / "notebooks").resolve() == FOLDER:
        raise ValueError(f"{folder} holds the original notebooks; choose another folder")


def read(file: Path) -> NotebookNode:
    """A notebook, or a ValueError that names the file."""
    try:
        return nbformat.read(file, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{file} is not a notebook: {error}") from None


def to_bytes(notebook: NotebookNode) -> bytes:
    """The text of a notebook file."""
    return (nbformat.writes(notebook) + "\n").encode()


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    """Whether a cell has any of these tags."""
    return any(tag in tags for tag in cell.metadata.get("tags", []))


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def parameters_cell(notebook: NotebookNode) -> str:
    """The source of the cell tagged `parameters`."""
    return "\n".join(cell.source for cell in code_cells(notebook) if has_tag(cell, "parameters"))


def notices(notebook: NotebookNode) -> list[str]:
    """What a run notebook says if its inputs are not those of the published work."""
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return [text for o in outputs if (text := o.get("metadata", {}).get("cadencia_notice"))]


def page_warnings(notebook: NotebookNode) -> list[str]:
    """What a run notebook says of the figures that did not fit the page as was asked."""
    return [
        f"{item['file']} {item['warning']}." for item in saved_items(notebook) if "warning" in item
    ]


def saved_items(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    """The kind, file, caption and labels of each figure and table that a run notebook saves."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if facts := output.get("metadata", {}).get("cadencia"):
                yield facts
