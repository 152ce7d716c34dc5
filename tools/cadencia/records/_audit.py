"""The audit of one reading: its bad rows, to be listed all at once, its notes and its guesses."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cadencia._sentences import say, say_count
from cadencia._text import tidy
from cadencia.records._notes import LEFT_OUT, NOTES

_EXAMPLES = 6  # of each kind of bad row


class Fault(NamedTuple):
    """Why a row is bad. `problem` follows the cell's value, which "{}" repeats."""

    cell: Any
    header: str
    problem: str


class Audit:
    """Rows are numbered on from one file or sheet to the next, so that a number is one row.

    As a context, it fills `account` with how far the reading went, even if it ends in an error.
    """

    def __init__(self, account: dict[str, Any] | None = None) -> None:
        self.sources: list[str] = []
        #: What is added to each source's own row numbers, and would be to the next one's.
        self.offsets = [0]
        self.faults: dict[int, Fault] = {}
        #: What describes each table, and the count of each (field, word, meaning).
        self.tables: list[Callable[[], dict[str, Any]]] = []
        self.words: Counter[tuple[str, str, str]] = Counter()
        self._account = account
        self._complaint = ""
        self._said: dict[str, list[str]] = defaultdict(list)
        self._marked: dict[str, list[int]] = defaultdict(list)

    def __enter__(self) -> "Audit":
        return self

    def __exit__(self, *error: object) -> None:
        if self._account is not None:
            self._account.update(
                tables=[describe() for describe in self.tables],
                words=[
                    {"field": field, "word": word, "rows": rows, "taken_for": meaning or None}
                    for (field, word, meaning), rows in self.words.most_common()
                ],
                left_out={why: len(rows) for why, rows in self._marks().items() if why in LEFT_OUT},
                bad_rows=self._complaint,
                notes=self.notes(),
            )

    def add_source(self, name: str, last_row: int) -> int:
        """Take in a file or sheet. Returns its offset."""
        self.sources.append(name)
        self.offsets.append(self.offsets[-1] + last_row)
        return self.offsets[-2]

    def note(self, name: str, count: int = 1, /, **values: Any) -> None:
        """Make one of the `NOTES`."""
        self._said[name].append(NOTES[name].said(count, **values))

    def mark(self, name: str, rows: Any) -> None:
        """Add rows to one of the `NOTES` that count rows and give the first."""
        self._marked[name] += np.asarray(rows, dtype=int).tolist()

    def notes(self) -> tuple[str, ...]:
        """The sentences, the most important first."""
        said, marks = [], self._marks()
        for name, sentence in NOTES.items():
            said += self._said[name]
            if rows := marks.get(name):
                first = map(self.place, rows[: 3 if name == "skipped" else 1])
                said.append(sentence.said(len(rows), first=", ".join(first)))
        return tuple(dict.fromkeys(said))

    def _marks(self) -> dict[str, list[int]]:
        """The marked rows, in order. One that was left out has only its first reason."""
        marks, gone = {}, set[int]()
        for name in dict.fromkeys([*LEFT_OUT, *self._marked]):
            if rows := sorted(set(self._marked[name]) - gone):
                marks[name] = rows
            if name in LEFT_OUT:
                gone.update(rows)
        return marks

    def locate(self, row: int) -> tuple[str, int]:
        """A row's file or sheet, and its number there."""
        source = bisect_left(self.offsets, row) - 1
        return self.sources[source], int(row - self.offsets[source])

    def place(self, row: int) -> str:
        """Where a row is, for a note."""
        source, number = self.locate(row)
        if len(self.sources) == 1:
            return say("row {row}", row=number)
        return say("row {row} of {source}", row=number, source=source.replace(", sheet ", ", "))

    def refuse(self, row: int, fault: Fault) -> None:
        """Mark a row as bad. It keeps its first fault, which is often the cause of its others."""
        self.faults.setdefault(row, fault)

    def settle(self, rows: np.ndarray, skip: bool) -> int:
        """Refuse the bad ones among the wanted `rows`, or `skip` them and give their count."""
        bad = np.array(list(self.faults), dtype=int)
        seen = bad[np.isin(bad, rows)].tolist()
        kinds: dict[tuple[str, str], list[tuple[int, Any]]] = defaultdict(list)
        for row in seen:
            cell, header, problem = self.faults[row]
            kinds[header, problem].append((row, cell))
        if not kinds:
            return 0
        self.mark("skipped", seen)
        offer = say_count(
            len(seen),
            "{n:,} bad row in all. Correct it, or give --skip-bad-rows to leave it out.",
            "{n:,} bad rows in all. Correct them, or give --skip-bad-rows to leave them out.",
        )
        if len(seen) == len(rows):
            skip = False
            offer = say_count(
                len(seen),
                "{n:,} bad row in all. No good row is left, so --skip-bad-rows cannot help.",
                "{n:,} bad rows in all. No good row is left, so --skip-bad-rows cannot help.",
            )
        lines = [self.describe(*kind, found) for kind, found in kinds.items()]
        self._complaint = "\n".join([*lines, offer])
        if not skip:
            raise ValueError(self._complaint)
        return len(seen)

    def describe(self, header: str, problem: str, found: Sequence[tuple[int, Any]]) -> str:
        """One kind of bad row: the first in full, then a few more, with unlike values if any."""
        (row, cell), *others = found
        source, number = self.locate(row)
        column = say(", column {header!r}", header=header) if header else ""
        problem = problem.replace("{}", tidy(cell)[:60])
        line = f"{source}, {say('row {row}', row=number)}{column}: {_shown(cell)} {problem}."
        if not others:
            return line
        unlike = {other: row for row, other in reversed(others) if other != cell}
        first = sorted(((row, other) for other, row in unlike.items()), key=lambda pair: pair[0])
        examples = dict([*first[:_EXAMPLES], *others[: max(_EXAMPLES // 2 - len(first), 0)]])
        listed = ", ".join(
            self.place(row) + (f" ({_shown(other)})" if other != cell else "")
            for row, other in sorted(examples.items())
        )
        if len(others) > len(examples):
            listed += " " + say("and {n:,} more", n=len(others) - len(examples))
        return f"{line}\n  " + say(
            "The same problem is in {listed}: {n:,} rows in all.", listed=listed, n=len(found)
        )


def _shown(cell: Any) -> str:
    return repr(tidy(cell)[:60]) if tidy(cell) else say("the empty cell")
