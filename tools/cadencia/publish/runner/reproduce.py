"""A whole run: notebooks in; executed notebooks, figures and the scorecard out, or nothing."""

import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from tqdm import tqdm

from cadencia._bundle import ROOT
from cadencia._files import write_together
from cadencia.publish import _language, _scorecard
from cadencia.publish._scorecard import Row
from cadencia.publish.runner import _kernels as _execute
from cadencia.publish.runner import notebooks as _notebooks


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
    """Run `files` and return a summary. No file changes until every check has passed."""
    books = {name: _notebooks.load(file, parameters or {}, name) for name, file in files.items()}
    users = {name for name, file in files.items() if not file.is_relative_to(_notebooks.FOLDER)}
    # Other inputs give other results, which say nothing about what the works printed.
    scored = not parameters and not users
    stored = _scorecard.read_rows(figures / "scorecard.csv") if scored else []
    protected = {} if overwrite_edits else files
    _refuse_edits(protected, notebooks)
    for folder in (notebooks, figures):
        folder.mkdir(parents=True, exist_ok=True)

    notes = []
    if not scored:
        notes.append("The scorecard is left as it was: it holds for the works' own inputs only.")
    with (
        _execute.Signals() as signals,
        tempfile.TemporaryDirectory(prefix="cadencia-", ignore_cleanup_errors=True) as scratch,
        _progress(len(files)) as finished,
    ):
        run = Path(scratch)
        _execute.write_kernel(run, file_format, language)
        execute = partial(_execute.execute, run=run, signals=signals, finished=finished)
        last = {
            name: book
            for name, book in books.items()
            if _notebooks.reads_scorecard(book) and not _scorecard.printed_results(name)
        }
        first = {name: book for name, book in books.items() if name not in last}
        execute(first)
        fresh = _collect_scores(run, list(first)) if scored else []
        (run / _scorecard.FRESH).write_bytes(_scorecard.write_rows(fresh))
        execute({name: book for name, book in last.items() if name not in users})
        for name in sorted(users & last.keys()):
            notes += _run_on_either_scorecard(name, books[name], run, execute)

        saved = sorted((run / "figures").rglob("*.*"))
        contents = {figures / f.relative_to(run / "figures"): f.read_bytes() for f in saved}
        if fresh:
            rows, remarks = _updated_scorecard(stored, fresh, figures)
            contents[figures / "scorecard.csv"] = _scorecard.write_rows(rows)
            notes += [f"Scorecard: {_scorecard.totals(rows)}.", *remarks]
        for name, book in books.items():
            copy = notebooks / f"{name}.ipynb"
            _notebooks.tidy(book)
            # A digest says "safe to overwrite", which a notebook run in its own place is not.
            if not (copy.exists() and copy.samefile(files[name])):
                book.metadata["cadencia"] = {"digest": _notebooks.digest(book)}
            contents[copy] = _notebooks.to_bytes(book)
        _refuse_edits(protected, notebooks)  # someone may have saved an edit meanwhile
        signals.check()
        write_together(
            {f: new for f, new in contents.items() if not f.is_file() or f.read_bytes() != new}
        )
    return _summary(books, notes, language)


@contextmanager
def _progress(total: int) -> Iterator[Callable[[str], None]]:
    """A bar on a terminal, and a line for each notebook elsewhere."""
    names = []
    terminal = sys.stderr.isatty()
    with tqdm(total=total, unit="notebook", mininterval=0, disable=not terminal) as bar:

        def finished(name: str) -> None:
            names.append(name)
            bar.set_postfix_str(name, refresh=False)
            bar.update()
            if not terminal:
                print(f"[{len(names)}/{total}] {name}", file=sys.stderr, flush=True)

        yield finished


def _run_on_either_scorecard(
    name: str, book: NotebookNode, run: Path, execute: Callable[..., None]
) -> list[str]:
    """Run a user's notebook, which may look up rows that only the first edition had."""
    try:
        execute({name: book})
    except _execute.CellError as first:
        (run / _scorecard.FIRST_EDITION.name).touch()
        try:
            execute({name: book})
        except _execute.CellError as second:
            raise max(first, second, key=lambda error: error.index) from None
        finally:
            (run / _scorecard.FIRST_EDITION.name).unlink()
        return [
            f"{name} needs rows of the first edition's scorecard, and was given that one. Some of "
            "its verdicts have been withdrawn: quote the errata notebook instead."
        ]
    return []


def _refuse_edits(files: Mapping[str, Path], folder: Path) -> None:
    copies = {folder / f"{name}.ipynb": file for name, file in files.items()}
    edited = [str(copy) for copy, file in copies.items() if _notebooks.edited(copy, file)]
    if edited:
        raise ValueError(
            f"this run would overwrite your edits to {', '.join(edited)}. "
            "Choose another folder, or pass --force to discard them"
        )


def _collect_scores(run: Path, names: list[str]) -> list[Row]:
    """The rows of the notebooks that ran, if data/ explains them all."""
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
    return rows


def _updated_scorecard(
    stored: list[Row], fresh: list[Row], figures: Path
) -> tuple[list[Row], list[str]]:
    """The folder's rows with the fresh ones put in, and what became of another edition's."""
    rows = _scorecard.merged(stored, fresh)
    if figures == ROOT / "figures":
        return rows, []
    listed, renewed = _scorecard.all_printed().keys(), {row[:3] for row in fresh}
    unlisted = [row for row in stored if row[:3] not in listed]
    # A row that data/ does not list goes only when all of its item, or of its work, was rerun.
    waiting = {key[:depth] for key in listed - renewed for depth in (1, 2)}
    rerun = {key[:depth] for key in renewed for depth in (1, 2)} - waiting
    kept = [row for row in unlisted if not {row[:1], row[:2]} & rerun]
    rows = sorted(rows + kept, key=lambda row: row.work)
    current = {row._replace(computed="") for row in (*_scorecard.read_scorecard(), *fresh)}
    remarks = []
    if dropped := len(unlisted) - len(kept):
        remarks.append(f"Rows removed, because this edition does not score them: {dropped}.")
    if older := sum(row._replace(computed="") not in current for row in rows):
        remarks.append(
            f"Rows kept as another edition judged them: {older}. A run without --only renews them."
        )
    return rows, remarks


def _summary(books: Mapping[str, NotebookNode], notes: list[str], language: str) -> str:
    items = [item for notebook in books.values() for item in _notebooks.saved_items(notebook)]
    kinds = [item["kind"] for item in items if "/extra_" not in item["file"]]
    lines = [
        f"Notebooks run: {len(books)}. Saved {kinds.count('figure')} figures and "
        f"{kinds.count('table')} tables of the works, and {len(items) - len(kinds)} extra.",
        *notes,
    ]
    missing = {label for item in items for label in item["labels"]} - _language.catalogue().keys()
    if language == "pt" and missing:
        lines.append(f"Left in English, for want of a translation: {'; '.join(sorted(missing))}")
    # A console that lacks a character must not fail a run whose work is done.
    encoding = sys.stdout.encoding or "utf-8"
    return "\n".join(lines).encode(encoding, "backslashreplace").decode(encoding)
