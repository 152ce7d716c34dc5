"""What a reading finds on its way: bad rows, to be listed all at once, and notes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cadencia._sentences import say
from cadencia._text import counted, tidy
from cadencia.records._notes import NOTES

_EXAMPLES = 6  # of each kind of bad row


class Fault(NamedTuple):
    """Rows that are bad in one way. `problem` follows a cell's value, which "{}" repeats."""

    rows: np.ndarray
    cells: np.ndarray
    header: str
    problem: str


class Findings:
    """Rows are numbered on from one file or sheet to the next, so that a number is one row."""

    def __init__(self) -> None:
        self.sources: list[str] = []
        #: What is added to each source's own row numbers.
        self.offsets: list[int] = []
        self._last_row = 0
        self.faults: list[Fault] = []
        self._notes: dict[str, list[tuple[int, dict[str, Any]]]] = defaultdict(list)
        self._marked: dict[str, list[np.ndarray]] = defaultdict(list)

    def add_source(self, name: str, last_row: int) -> int:
        """Take in a file or sheet. Returns its offset."""
        self.sources.append(name)
        self.offsets.append(self._last_row)
        self._last_row += last_row
        return self.offsets[-1]

    def note(self, name: str, count: int = 1, /, **values: Any) -> None:
        """Make one of the `NOTES`."""
        self._notes[name].append((count, values))

    def mark(self, name: str, rows: Any) -> None:
        """Add rows to one of the `NOTES` that count rows and give the first."""
        self._marked[name].append(np.asarray(rows, dtype=int))

    def notes(self, unasked: Any = ()) -> tuple[str, ...]:
        """The sentences, the most important first. Nothing is said of the `unasked` rows."""
        said = []
        for name, sentence in NOTES.items():
            said += [sentence(count, **values) for count, values in self._notes[name]]
            rows = np.concatenate([np.empty(0, int), *self._marked[name]])
            if len(rows := np.unique(rows[~np.isin(rows, unasked)])):
                said.append(sentence(len(rows), first=self.place(rows[0])))
        return tuple(dict.fromkeys(said))

    def locate(self, row: int) -> tuple[str, int]:
        """A row's file or sheet, and its number there."""
        source = bisect_left(self.offsets, row) - 1
        return self.sources[source], int(row - self.offsets[source])

    def place(self, row: int, *, english: bool = False) -> str:
        """Where a row is, for a note, or in `english` for an error."""
        source, number = self.locate(row)
        if len(self.sources) == 1:
            return f"row {number}" if english else say("row {row}", row=number)
        if english:
            return f"row {number} of {source}"
        source = source.replace(", sheet ", ", ")
        return say("row {row} of {source}", row=number, source=source)

    def bad_rows(self) -> np.ndarray:
        """Every row that has been found bad so far."""
        return np.unique(np.concatenate([np.empty(0, int), *(f.rows for f in self.faults)]))

    def settle(self, rows: np.ndarray, skip: bool, option: str) -> int:
        """Refuse the bad ones among the wanted `rows`, or `skip` them and give their count."""
        kinds: dict[tuple[str, str], list[tuple[int, Any]]] = defaultdict(list)
        seen = np.empty(0, int)
        for fault in self.faults:
            # A row's first fault is often the cause of its others.
            new = np.isin(fault.rows, rows) & ~np.isin(fault.rows, seen)
            if new.any():
                seen = np.concatenate([seen, fault.rows[new]])
                found = zip(fault.rows[new].tolist(), fault.cells[new], strict=True)
                kinds[fault.header, fault.problem] += found
        if not kinds:
            return 0
        if skip and len(seen) < len(rows):
            first = ", ".join(self.place(row) for row in np.sort(seen)[:3])
            self.note("skipped", len(seen), first=first)
            return len(seen)
        lines = [self.describe(*kind, found) for kind, found in kinds.items()]
        them = "it" if len(seen) == 1 else "them"
        offer = f"Correct {them}, or give {option} to leave {them} out"
        offer = f"No good row is left, so {option} cannot help" if len(seen) == len(rows) else offer
        raise ValueError("\n".join([*lines, f"{counted(len(seen), 'bad row')} in all. {offer}."]))

    def describe(self, header: str, problem: str, found: Sequence[tuple[int, Any]]) -> str:
        """One kind of bad row: the first in full, then a few more, with unlike values if any."""
        (row, cell), *others = found
        source, number = self.locate(row)
        column = f", column {header!r}" if header else ""
        problem = problem.replace("{}", tidy(cell)[:60])
        line = f"{source}, row {number}{column}: {_shown(cell)} {problem}."
        if not others:
            return line
        unlike = {other: row for row, other in reversed(others) if other != cell}
        first = sorted(((row, other) for other, row in unlike.items()), key=lambda pair: pair[0])
        examples = dict([*first[:_EXAMPLES], *others[: max(_EXAMPLES // 2 - len(first), 0)]])
        listed = ", ".join(
            self.place(row, english=True) + (f" ({_shown(other)})" if other != cell else "")
            for row, other in sorted(examples.items())
        )
        more = f" and {len(others) - len(examples):,} more" if len(others) > len(examples) else ""
        return f"{line}\n  Likewise {listed}{more}: {len(found):,} rows."


def _shown(cell: Any) -> str:
    return repr(tidy(cell)[:60]) if tidy(cell) else "the empty cell"
