"""A whole run: notebooks in; executed notebooks, figures and the scorecard out, or nothing."""

import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from tqdm import tqdm

from cadencia._files import write_whole
from cadencia.publish import _execute, _language, _notebooks, _parameters, _scorecard


def reproduce(
    files: Mapping[str, Path],
    notebooks: Path,
    figures: Path,
    *,
    parameters: Mapping[str, Any] | None = None,
    file_format: str = "png",
    language: str = "en",
    overwrite_edits: bool = False,
) -> str:
    """Run `files` and return a summary. Neither folder is touched until every check has passed."""
    parameters = parameters or {}
    for name, file in files.items():
        known = _parameters.assigned_names(_notebooks.parameters_cell(_notebooks.read(file)))
        _parameters.check_names(parameters, known, name)
    # Other inputs give other results, which say nothing about what the works printed.
    scored = not parameters and all(f.is_relative_to(_notebooks.FOLDER) for f in files.values())
    protected = {} if overwrite_edits else files
    _refuse_edits(protected, notebooks)
    for folder in (notebooks, figures):
        folder.mkdir(parents=True, exist_ok=True)

    with (
        tempfile.TemporaryDirectory(prefix="cadencia-") as scratch,
        tqdm(total=len(files), unit="notebook", mininterval=0, file=sys.stderr) as progress,
    ):
        run = Path(scratch)
        _execute.write_kernel(run, file_format, language)
        last = {name: file for name, file in files.items() if name == _notebooks.SUMMARY}
        first = {name: file for name, file in files.items() if name not in last}
        done = _execute.execute(first, parameters, run, progress)
        rows = _collect_scores(run, list(first), figures) if scored else []
        if rows:
            write_whole(run / "figures" / "scorecard.csv", _scorecard.write_rows(rows))
        done |= _execute.execute(last, parameters, run, progress)

        _refuse_edits(protected, notebooks)  # someone may have saved an edit meanwhile
        for file in sorted((run / "figures").rglob("*.*")):
            _update(figures / file.relative_to(run / "figures"), file.read_bytes())
        for name, notebook in done.items():
            copy = notebooks / f"{name}.ipynb"
            # A digest says "safe to overwrite", which a notebook run in its own place is not.
            if not (copy.exists() and copy.samefile(files[name])):
                notebook.metadata["cadencia"] = {"digest": _notebooks.digest(notebook)}
            _update(copy, _notebooks.to_bytes(notebook))
    return _summary(done, rows, scored, language)


def _refuse_edits(files: Mapping[str, Path], folder: Path) -> None:
    copies = {folder / f"{name}.ipynb": file for name, file in files.items()}
    edited = [str(copy) for copy, file in copies.items() if _notebooks.edited(copy, file)]
    if edited:
        raise ValueError(
            f"this run would overwrite your edits to {', '.join(edited)}. "
            "Choose another folder, or pass --force to discard them"
        )


def _collect_scores(run: Path, names: list[str], figures: Path) -> list[_scorecard.Row]:
    """Fresh rows for the notebooks that ran, and the folder's old rows for the others."""
    rows, problems = [], []
    for name in names:
        file = run / "scores" / f"{name}.csv"
        fresh = _scorecard.read_rows(file) if file.exists() else _scorecard.score(name, {})
        rows += fresh
        problems += [
            f"  {name}: {r.item}, {r.quantity}: printed {r.printed}, "
            f"computed {r.computed or 'nothing'}: {r.verdict}"
            for r in fresh
            if r.verdict not in _scorecard.VERDICTS
        ]
    if problems:
        raise ValueError("\n".join(["the scorecard disagrees with data/:", *problems]))
    return _scorecard.merged(_scorecard.read_rows(figures / "scorecard.csv"), rows)


def _update(file: Path, content: bytes) -> None:
    if not file.is_file() or file.read_bytes() != content:
        write_whole(file, content)


def _summary(
    done: Mapping[str, NotebookNode], rows: list[_scorecard.Row], scored: bool, language: str
) -> str:
    items = [item for notebook in done.values() for item in _notebooks.saved_items(notebook)]
    kinds = [item["kind"] for item in items if "/extra_" not in item["file"]]
    lines = [
        f"Notebooks run: {len(done)}. Saved {kinds.count('figure')} figures and "
        f"{kinds.count('table')} tables of the works, and {len(items) - len(kinds)} extra."
    ]
    if rows:
        lines.append(f"Scorecard: {_scorecard.totals(rows)}.")
    if not scored:
        lines.append("The scorecard is left as it was: it holds for the works' own inputs only.")
    missing = {label for item in items for label in item["labels"]} - _language.catalogue().keys()
    if language == "pt" and missing:
        lines.append(f"Left in English, for want of a translation: {'; '.join(sorted(missing))}")
    return "\n".join(lines)
