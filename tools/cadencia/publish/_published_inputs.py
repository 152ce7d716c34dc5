"""Whether the files in data/ still hold the inputs of the published works."""

import csv
import hashlib
from contextlib import suppress
from pathlib import Path

from cadencia._bundle import ROOT

DATA = ROOT / "data"
_STUDIES = {"lines": "study/line", "protection": "study/protection", "relays": "study/relay"}


def digest_of_numbers(file: Path) -> str:
    """A hash of the numbers in a CSV file, in order. Its words and its line ends do not count."""
    numbers = []
    for row in csv.reader(file.read_text(encoding="utf-8-sig", errors="replace").splitlines()):
        for cell in row:
            with suppress(ValueError):
                numbers.append(float(cell))
    return hashlib.sha256(repr(numbers).encode()).hexdigest()[:16]


def recorded_digests() -> dict[str, str]:
    """The hash of each input file of the works as it was released, by its path under data/."""
    with (DATA / "reference" / "input_digests.csv").open(encoding="utf-8", newline="") as file:
        return {row["file"]: row["digest"] for row in csv.DictReader(file)}


def edited_files(work: str) -> list[str]:
    """The input files of a work, such as "lines", in which a number has been changed."""
    return [
        f"data/{name}"
        for name, digest in recorded_digests().items()
        if name.startswith(f"{work}/") and digest_of_numbers(DATA / name) != digest
    ]


def notice(work: str, edited: list[str]) -> str:
    """What to tell the reader of a chapter that runs on other inputs than those of its work."""
    cause = f"A number was edited in {', '.join(edited)}" if edited else "A parameter was changed"
    text = (
        f"{cause}, so the inputs are not those of the published work. Its printed results are "
        "left out, and the prose of the chapter still describes the published inputs."
    )
    if work in _STUDIES:
        text += f" For your own equipment, use the notebook {_STUDIES[work]}."
    return text
