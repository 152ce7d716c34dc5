"""The scorecard: every result that a work prints, beside ours, with a verdict."""

import csv
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import NamedTuple

from cadencia._bundle import ROOT
from cadencia.publish._tables.cells import as_csv

VERDICTS = ("match", "sampled", "erratum", "not-derivable")
ROUNDED = "rounded"  # a reason's verdict: the work rounds up, or cuts. It shows as a match
RELATIVE_TOLERANCE = 5e-4
FRESH = "fresh_scorecard.csv"  # in a run's folder: the rows that it has judged so far
# Users' copies of the first start_here look up its rows, and assert its verdicts. A file of this
# name in a run's folder asks for it.
FIRST_EDITION = ROOT / "data" / "reference" / "first_edition_scorecard.csv"


class ScoredResult(NamedTuple):
    """One printed result. Any verdict outside `VERDICTS` fails the run."""

    work: str
    item: str
    quantity: str
    printed: str
    computed: str
    verdict: str
    note: str


class Result(NamedTuple):
    """A computed value, and the sampling error allowed where the work drew random numbers."""

    value: float
    sampling_error: float | None = None


class Printed(NamedTuple):
    """A number as the work prints it, and what data/ says of it, if anything."""

    number: str
    verdict: str
    note: str
    cause: str
    worked_from: str  # the printed item that we take as its input, if it is only arithmetic
    formerly: str  # the notebook that scored it in an earlier release, if another did


class Erratum(NamedTuple):
    """One fault of a work, and how many rows of the scorecard it spoils."""

    work: str
    cause: str
    where: str
    printed: str
    right: str
    check: str
    changes: str
    rows: int


def matches(printed: str, computed: float, *, rounded: bool = False) -> bool:
    """Whether `computed` is within one unit of the last printed digit, or 0.05%.

    With fewer than three digits it must round to what is printed, unless the work is known to have
    `rounded` in another way. Between 0.9 and 1 the 0.05% is of the complement, and half of the
    complement is the most allowed, so that 0.999 is not matched by a model that never fails.
    """
    number = float(printed)
    _, digits, exponent = Decimal(printed).as_tuple()
    units = 1 if rounded or len(digits) >= 3 else 0.5
    near_one = 0.9 < number < 1
    size = 1 - number if near_one else abs(number)
    allowed = max(units * 10.0 ** int(exponent), RELATIVE_TOLERANCE * size)
    if near_one:
        allowed = min(allowed, size / 2)
    # The factor only absorbs binary rounding at the very edge.
    return abs(computed - number) <= allowed * (1 + 1e-9)


def judge(printed: str, result: Result | None, expected: str, note: str) -> tuple[str, str]:
    """The verdict on one result and its note, given the verdict that the data explains, if any."""
    if result is None or math.isnan(result.value):
        return (expected, note) if expected == "not-derivable" else ("not computed", "")
    if expected == "not-derivable":
        return expected, note
    if matches(printed, result.value, rounded=expected == ROUNDED):
        if expected == "erratum":
            return "erratum that matches", note
        return "match", "" if expected == "sampled" else note
    within = result.sampling_error is not None and (
        abs(result.value - float(printed)) <= result.sampling_error
    )
    if expected == "sampled" and within:
        return expected, f"{note} Sampling error allowed: {result.sampling_error:.2g}."
    if expected == "erratum":
        return ("erratum within sampling error" if within else expected), note
    return "unexplained", ""


def _read(file: Path) -> list[dict[str, str]]:
    if not file.is_file():
        return []
    try:
        with file.open(encoding="utf-8-sig", newline="") as lines:
            rows = list(csv.DictReader(lines, restval=""))
    except UnicodeDecodeError:
        raise ValueError(f"{file} is not UTF-8 text; did a spreadsheet save it?") from None
    for number, row in enumerate(rows, start=2):
        if None in row:
            raise ValueError(f"{file}, row {number}: too many fields; quote text that has commas")
    return rows


def printed_results(notebook: str) -> dict[tuple[str, str], Printed]:
    """What is printed, by item and quantity, in the chapter of a notebook such as "lines/ch1"."""
    work, _, name = notebook.rpartition("/")
    file = ROOT / "data" / work / "printed" / f"{name}.csv"
    reasons_file = ROOT / "data" / work / "explained" / f"{name}.csv"
    reasons = {"": ("", "", "", "")}
    for row in _read(reasons_file):
        if row["verdict"] not in (*VERDICTS, ROUNDED) or not row["note"]:
            raise ValueError(f"{reasons_file}: {row['reason']!r} needs a note and a known verdict")
        cause, worked_from = row.get("cause", ""), row.get("worked_from", "")
        reasons[row["reason"]] = (row["verdict"], row["note"], cause, worked_from)
    results = {}
    for number, row in enumerate(_read(file), start=2):
        key = (row["item"], row["quantity"])
        if key in results:
            raise ValueError(f"{file}, row {number}: {key} is listed twice")
        if row["reason"] not in reasons:
            raise ValueError(f"{file}, row {number}: {reasons_file} lacks {row['reason']!r}")
        try:
            Decimal(row["printed"])
        except InvalidOperation:
            raise ValueError(f"{file}, row {number}: {row['printed']!r} is no number") from None
        results[key] = Printed(row["printed"], *reasons[row["reason"]], row.get("formerly", ""))
    return results


def all_printed() -> dict[tuple[str, str, str], Printed]:
    """What every work prints, by work, item and quantity, in the order of data/."""
    return {
        (file.parents[1].name, *key): printed
        for file in sorted(ROOT.glob("data/*/printed/*.csv"))
        for key, printed in printed_results(f"{file.parents[1].name}/{file.stem}").items()
    }


def read_errata() -> list[Erratum]:
    """The faults that have been shown in the works, one for each cause.

    Each is a named tuple: work, cause, where, printed, right, check, changes, rows. `changes` is
    empty unless the fault changes a conclusion of the work. `rows` counts its scorecard rows.
    """
    rows = Counter((key[0], p.cause) for key, p in all_printed().items() if p.verdict == "erratum")
    errata = []
    for file in sorted(ROOT.glob("data/*/errata.csv")):
        work = file.parent.name
        errata += [Erratum(work, **line, rows=rows[work, line["cause"]]) for line in _read(file)]
    return errata


def _moved_from(notebook: str) -> dict[tuple[str, str], Printed]:
    """The printed results that an earlier release of this notebook scored, and another now does."""
    return {
        (item, quantity): printed
        for (work, item, quantity), printed in all_printed().items()
        if f"{work}/{printed.formerly}" == notebook
    }


def score(notebook: str, results: Mapping[tuple[str, str], Result]) -> list[ScoredResult]:
    """A row for each result that is printed in the notebook's chapter.

    A user's copy of an earlier release hands in results that have since moved to another notebook.
    It is scored on all of those too, as it was then.
    """
    listed, moved = printed_results(notebook), _moved_from(notebook)
    if moved.keys() & results.keys():
        listed |= moved
    rows = []
    for key, printed in listed.items():
        result = results.get(key)
        computed = "" if result is None or math.isnan(result.value) else f"{result.value + 0:.6g}"
        verdict = judge(printed.number, result, printed.verdict, printed.note)
        rows.append(
            ScoredResult(notebook.partition("/")[0], *key, printed.number, computed, *verdict)
        )
    return rows


def count_verdicts(rows: Sequence[ScoredResult]) -> str:
    """The count of each verdict, in words."""
    counts = Counter(row.verdict for row in rows)
    order = [*(v for v in VERDICTS if v in counts), *sorted(counts.keys() - set(VERDICTS))]
    results = f"{len(rows):,} printed result{'s' * (len(rows) != 1)}"
    return f"{results}: " + ", ".join(f"{counts[v]:,} {v}" for v in order) if rows else results


def totals(rows: Sequence[ScoredResult]) -> str:
    """The count of errata by cause, of each verdict, and of the matches that check little."""
    printed = all_printed()
    listed = [(row, printed[row[:3]]) for row in rows if row[:3] in printed]
    causes = {(row.work, entry.cause) for row, entry in listed if row.verdict == "erratum"}
    sentences = []
    if errata := [erratum for erratum in read_errata() if erratum[:2] in causes]:
        grave = sum(bool(erratum.changes) for erratum in errata)
        found = "1 erratum" if len(errata) == 1 else f"{len(errata)} errata"
        change = f"{grave or 'none'} change{'s' * (grave <= 1)} a conclusion"
        sentences.append(f"{found} by cause, of which {change}")
    sentences.append(count_verdicts(rows))
    worked = Counter(
        (row.work, entry.worked_from)
        for row, entry in listed
        if row.verdict == "match" and entry.worked_from
    )
    for (work, item), count in worked.items():
        verb = "is" if count == 1 else "are"
        sentences.append(
            f"Of the matches, {count} {verb} only arithmetic on printed {item} ({work})"
        )
    return ". ".join(sentences)


def write_rows(rows: Iterable[ScoredResult]) -> bytes:
    """The text of a scorecard file."""
    return as_csv([list(ScoredResult._fields), *map(list, rows)]).encode()


def read_rows(file: Path) -> list[ScoredResult]:
    """The rows of a scorecard file, or none if there is no file."""
    rows = _read(file)
    if rows and tuple(rows[0]) != ScoredResult._fields:
        raise ValueError(f"{file} is not a scorecard: its columns are {', '.join(rows[0])}")
    return [ScoredResult(**row) for row in rows]


def merged(old: Iterable[ScoredResult], fresh: Iterable[ScoredResult]) -> list[ScoredResult]:
    """The fresh rows, and the old ones for the other printed results, in the order of data/."""
    known = {row[:3]: row for row in (*old, *fresh)}
    return [known[key] for key in all_printed() if key in known]


def read_scorecard() -> list[ScoredResult]:
    """The scorecard that came with the package, with the rows of any run in progress put in.

    Each row is a named tuple of text: work, item, quantity, printed, computed, verdict, note.
    """
    run = os.environ.get("CADENCIA_RUN")
    if run and Path(run, FIRST_EDITION.name).exists():
        return read_rows(FIRST_EDITION)
    fresh = read_rows(Path(run, FRESH)) if run else []
    return merged(read_rows(ROOT / "figures" / "scorecard.csv"), fresh)
