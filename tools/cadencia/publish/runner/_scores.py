"""A run's scores, and how they renew the scorecard of a folder."""

from collections.abc import Iterable
from pathlib import Path

from cadencia._bundle import ROOT
from cadencia.publish import _scorecard

Scores = list[_scorecard.ScoredResult]


def collect(run: Path, names: Iterable[str]) -> Scores:
    """The rows of the notebooks that ran, if data/ explains them all."""
    rows, problems = [], []
    for name in names:
        file = run / "scores" / f"{name}.csv"
        fresh = _scorecard.read_rows(file) if file.exists() else _scorecard.score(name, {})
        rows += fresh
        problems += [
            f"  {name}: {row.item}, {row.quantity}: printed {row.printed}, "
            f"computed {row.computed or 'nothing'}: {row.verdict}"
            for row in fresh
            if row.verdict not in _scorecard.VERDICTS
        ]
    if problems:
        raise ValueError("\n".join(["the scorecard disagrees with data/:", *problems]))
    return rows


def renewed(file: Path, fresh: Scores) -> tuple[bytes, list[str]]:
    """The scorecard in `file` with the fresh rows put in, and sentences on what it then holds."""
    stored = _scorecard.read_rows(file)
    rows, remarks = _scorecard.merged(stored, fresh), []
    if not file.is_relative_to(ROOT / "figures"):  # a user's may be of another edition
        listed = _scorecard.all_printed()
        unlisted = [row for row in stored if (row.work, row.item, row.quantity) not in listed]
        kept = _not_yet_rerun(unlisted, fresh)
        rows = sorted(rows + kept, key=lambda row: row.work)
        if removed := len(unlisted) - len(kept):
            remarks.append(f"Rows removed, because this edition does not score them: {removed}.")
        if older := _count_outdated(rows, fresh):
            remarks.append(
                f"Rows kept as another edition judged them: {older}. "
                "A run without --only renews them."
            )
    return _scorecard.write_rows(rows), [f"Scorecard: {_scorecard.totals(rows)}.", *remarks]


def _not_yet_rerun(unlisted: Scores, fresh: Scores) -> Scores:
    """A row that data/ does not list goes only when all of its item, or of its work, was rerun."""
    waiting = _scorecard.all_printed().keys() - {(r.work, r.item, r.quantity) for r in fresh}
    works = {row.work for row in fresh} - {work for work, _, _ in waiting}
    items = {(row.work, row.item) for row in fresh} - {(work, item) for work, item, _ in waiting}
    return [row for row in unlisted if row.work not in works and (row.work, row.item) not in items]


def _count_outdated(rows: Scores, fresh: Scores) -> int:
    current = {row._replace(computed="") for row in (*_scorecard.read_scorecard(), *fresh)}
    return sum(row._replace(computed="") not in current for row in rows)
