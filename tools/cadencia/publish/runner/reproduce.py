"""A whole run: notebooks in; executed notebooks, figures and the scorecard out, or nothing."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from cadencia._files import check_writable, write_together
from cadencia._sentences import catalogue
from cadencia.publish import _scorecard
from cadencia.publish._plots import rendering
from cadencia.publish._plots.page import Page
from cadencia.publish.runner import _execution, _manifest, _scores, _storing, notebooks
from cadencia.publish.runner._jobs import Job, prepare
from cadencia.publish.runner._signals import Signals

Execute = Callable[[Sequence[Job]], None]


def reproduce(
    files: Mapping[str, Path],
    destination: Path,
    figures: Path,
    *,
    parameters: Mapping[str, Any] | None = None,
    file_format: str = "png",
    language: str = "en",
    overwrite_edits: bool = False,
    font: str | None = None,
    font_size: float | None = None,
    width_cm: float | None = None,
    record_versions: bool = False,
) -> str:
    """Run `files` into the folders `destination` and `figures`, and return a summary.

    No file changes until every notebook has run and every check has passed.
    """
    page = Page(font, font_size, width_cm)
    jobs = [prepare(name, file, destination, parameters or {}) for name, file in files.items()]
    guarded = [] if overwrite_edits else jobs
    # Other inputs give other results, which say nothing about what the works printed.
    scored = not parameters and not any(job.is_users for job in jobs)
    scorecard, manifest = figures / "scorecard.csv", figures / "manifest.csv"

    _storing.refuse_edited_copies(guarded)
    _check_targets(jobs, figures)
    _manifest.read_rows(manifest)  # refuses one that is damaged
    check_writable(manifest)
    if scored:
        _scorecard.read_rows(scorecard)
        check_writable(scorecard)

    with Signals() as signals, _scratch_folder() as run:
        environment = {  # this is how a Chapter learns where and how to save
            "CADENCIA_RUN": str(run),
            "CADENCIA_FORMAT": file_format,
            "CADENCIA_LANGUAGE": language,
            "CADENCIA_PAGE": json.dumps(asdict(page)),
        }
        with _progress_bar(len(jobs)) as finished:
            execute = partial(
                _execution.execute,
                scratch=run,
                environment=environment,
                signals=signals,
                finished=finished,
            )
            fresh = _run_in_order(jobs, run, execute, scored=scored)

        contents = _saved_files(jobs, run / "figures", figures)
        if contents:
            contents[manifest] = _manifest.renewed(manifest, jobs, contents, language)
        if record_versions:
            contents[figures / "versions.txt"] = _manifest.package_versions()
        notices = sorted({text for job in jobs for text in notebooks.notices(job.to_run)})
        remarks: list[str] = []
        if fresh:
            contents[scorecard], remarks = _scores.renewed(scorecard, fresh)
        elif notices or (not scored and (run / "scores").exists()):
            remarks = ["The scorecard is left as it was: it holds for the works' own inputs only."]

        _storing.refuse_edits_during_run(jobs)
        _storing.refuse_edited_copies(guarded)
        contents |= {job.target: _storing.stored_file(job) for job in jobs}
        signals.check()
        write_together({file: new for file, new in contents.items() if _differs(file, new)})

    lines = [_what_was_saved(jobs), _where_to_look(jobs, destination), *notices, *remarks]
    lines += [note for job in jobs for note in job.notes]
    lines += [warning for job in jobs for warning in notebooks.page_warnings(job.to_run)]
    if language == "pt" and (missing := _untranslated(jobs)):
        lines.append(f"Left as typed, because they have no translation: {'; '.join(missing)}")
    return "\n".join(lines)


def _check_targets(jobs: Sequence[Job], figures: Path) -> None:
    """Find now, and not after the run, a table that Excel holds or a folder that is read-only."""
    for job in jobs:
        check_writable(job.target)
        for item in notebooks.saved_items(job.notebook):
            if item["kind"] == "table":
                check_writable(figures / f"{item['file']}.csv")


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="cadencia-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[str], None]]:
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


def _run_in_order(
    jobs: Sequence[Job], run: Path, execute: Execute, *, scored: bool
) -> _scores.Scores:
    """Run the chapters, and then the notebooks that sum up their scores. Return those scores."""
    chapters = [job for job in jobs if not _sums_up(job)]
    summaries = [job for job in jobs if _sums_up(job)]
    execute(chapters)
    published = [job.name for job in chapters if scored and not notebooks.notices(job.to_run)]
    fresh = _scores.collect(run, published)
    (run / _scorecard.FRESH).write_bytes(_scorecard.write_rows(fresh))
    execute([job for job in summaries if not job.is_users])
    for job in summaries:
        if job.is_users:
            _run_on_either_scorecard(job, run, execute)
    return fresh


def _sums_up(job: Job) -> bool:
    reads = any("read_scorecard" in cell.source for cell in notebooks.code_cells(job.notebook))
    return reads and not _scorecard.printed_results(job.name)


def _run_on_either_scorecard(job: Job, run: Path, execute: Execute) -> None:
    """Run a user's notebook, which may look up rows that only the first edition had."""
    try:
        execute([job])
    except _execution.CellError as first:
        (run / _scorecard.FIRST_EDITION.name).touch()
        try:
            execute([job])
        except _execution.CellError as second:
            raise max(first, second, key=lambda error: error.index) from None
        finally:
            (run / _scorecard.FIRST_EDITION.name).unlink()
        job.notes.append(
            f"{job.name} needs rows of the first edition's scorecard, and was given that one. "
            "Some of its verdicts have been withdrawn: quote the errata notebook instead."
        )


def _saved_files(jobs: Sequence[Job], scratch: Path, figures: Path) -> dict[Path, bytes]:
    """What the notebooks saved in `scratch`, by its place under `figures`."""
    savers: dict[tuple[str, str], str] = {}
    for job in jobs:
        for item in notebooks.saved_items(job.to_run):
            saver = savers.setdefault((item["kind"], item["file"]), job.name)
            if saver != job.name:
                raise ValueError(
                    f"{saver} and {job.name} both save {item['file']}. "
                    "Give one Chapter another name, or run them into different folders"
                )
    saved = sorted(file for file in scratch.rglob("*") if file.is_file())
    return {figures / file.relative_to(scratch): file.read_bytes() for file in saved}


def _differs(file: Path, content: bytes) -> bool:
    if not file.is_file():
        return True
    old = file.read_bytes()
    if old != content and file.suffix == ".png":
        return not rendering.differ_only_by_rounding(old, content)
    return old != content


def _what_was_saved(jobs: Sequence[Job]) -> str:
    items = [item for job in jobs for item in notebooks.saved_items(job.to_run)]
    if not items:
        return f"Notebooks run: {len(jobs)}."
    kinds = [item["kind"] for item in items]
    numbered = sum(f"/{item['kind']}_" in item["file"] for item in items)
    return (
        f"Notebooks run: {len(jobs)}. Figures saved: {kinds.count('figure')}. "
        f"Tables saved: {kinds.count('table')}."
        + (f" Of these, {numbered} have a number in the published works." if numbered else "")
    )


def _where_to_look(jobs: Sequence[Job], destination: Path) -> str:
    places = [job.target for job in jobs] if len(jobs) <= 4 else [destination]
    return f"The answers are in {', '.join(map(str, places))}."


def _untranslated(jobs: Sequence[Job]) -> list[str]:
    items = [item for job in jobs for item in notebooks.saved_items(job.to_run)]
    return sorted({label for item in items for label in item["labels"]} - catalogue().keys())
