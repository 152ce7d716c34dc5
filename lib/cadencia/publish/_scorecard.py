"""The scorecard: every result that a work prints, beside ours, with a verdict."""

import csv
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import NamedTuple

from cadencia._bundle import ROOT
from cadencia.publish._tables import as_csv

VERDICTS = ("match", "sampled", "erratum", "not-derivable")
RELATIVE_TOLERANCE = 5e-4


class Row(NamedTuple):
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


def matches(printed: str, computed: float) -> bool:
    """Whether `computed` is within one unit of the last printed digit, or 0.05%."""
    number = Decimal(printed)
    unit = 10.0 ** int(number.as_tuple().exponent)
    # The factor only absorbs binary rounding at exactly one unit.
    allowed = max(unit * (1 + 1e-9), RELATIVE_TOLERANCE * abs(float(number)))
    return abs(computed - float(number)) <= allowed


def judge(printed: str, result: Result | None, expected: str, note: str) -> tuple[str, str]:
    """The verdict on one result and its note, given the verdict that the data explains, if any."""
    if result is None or math.isnan(result.value):
        return (expected, note) if expected == "not-derivable" else ("not computed", "")
    if expected == "not-derivable":
        return expected, note
    if matches(printed, result.value):
        return ("erratum that matches", note) if expected == "erratum" else ("match", "")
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
    with file.open(encoding="utf-8", newline="") as lines:
        rows = list(csv.DictReader(lines, restval=""))
    for number, row in enumerate(rows, start=2):
        if None in row:
            raise ValueError(f"{file}, row {number}: too many fields; quote text that has commas")
    return rows


def printed_results(notebook: str) -> dict[tuple[str, str], tuple[str, str, str]]:
    """(item, quantity) → (printed, expected verdict, note), for a notebook such as "lines/ch1"."""
    work, _, name = notebook.rpartition("/")
    file = ROOT / "data" / work / "printed" / f"{name}.csv"
    reasons_file = ROOT / "data" / work / "explained" / f"{name}.csv"
    reasons = {"": ("", "")}
    for row in _read(reasons_file):
        if row["verdict"] not in VERDICTS[1:] or not row["note"]:
            raise ValueError(f"{reasons_file}: {row['reason']!r} needs a note and a known verdict")
        reasons[row["reason"]] = (row["verdict"], row["note"])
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
        results[key] = (row["printed"], *reasons[row["reason"]])
    return results


def score(notebook: str, results: Mapping[tuple[str, str], Result]) -> list[Row]:
    """A row for each result that is printed in the notebook's chapter."""
    rows = []
    for key, (printed, expected, note) in printed_results(notebook).items():
        result = results.get(key)
        computed = "" if result is None or math.isnan(result.value) else f"{result.value + 0:.6g}"
        verdict = judge(printed, result, expected, note)
        rows.append(Row(notebook.partition("/")[0], *key, printed, computed, *verdict))
    return rows


def totals(rows: Iterable[Row]) -> str:
    """The count of each verdict, as a sentence."""
    counts = Counter(row.verdict for row in rows)
    order = [*(v for v in VERDICTS if v in counts), *sorted(counts.keys() - set(VERDICTS))]
    results = f"{counts.total():,} printed result{'s' * (counts.total() != 1)}"
    return f"{results}: " + ", ".join(f"{counts[v]:,} {v}" for v in order)


def write_rows(rows: Iterable[Row]) -> bytes:
    """The text of a scorecard file."""
    return as_csv([list(Row._fields), *map(list, rows)]).encode()


def read_rows(file: Path) -> list[Row]:
    """The rows of a scorecard file, or none if there is no file."""
    rows = _read(file)
    if rows and tuple(rows[0]) != Row._fields:
        raise ValueError(f"{file} is not a scorecard: its columns are {', '.join(rows[0])}")
    return [Row(**row) for row in rows]


def merged(old: Iterable[Row], fresh: Iterable[Row]) -> list[Row]:
    """The fresh rows, and the old ones for the other printed results, in the order of data/."""
    known = {row[:3]: row for row in (*old, *fresh)}
    keys = [
        (file.parents[1].name, *key)
        for file in sorted(ROOT.glob("data/*/printed/*.csv"))
        for key in printed_results(f"{file.parents[1].name}/{file.stem}")
    ]
    return [known[key] for key in keys if key in known]


def read_scorecard() -> list[Row]:
    """The scorecard that came with the package, with the rows of any run in progress put in.

    Each row is a named tuple of text: work, item, quantity, printed, computed, verdict, note.
    """
    run = os.environ.get("CADENCIA_RUN")
    fresh = read_rows(Path(run, "figures", "scorecard.csv")) if run else []
    return merged(read_rows(ROOT / "figures" / "scorecard.csv"), fresh)
