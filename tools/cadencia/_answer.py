"""The one shape of an answer, which the terminal, a report and a notebook all show."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Answer:
    """A recommendation in words, as the terminal, a report and a notebook show it.

    Print an answer to read it.

    Attributes
    ----------
    subject
        The name of the asset or of the group. It is empty for a whole fleet.
    headline
        What to do, in one sentence. No caveat contradicts it.
    table
        The numbers, as rows of text. The first row has the headers, and the first column has
        the names of the rows.
    caveats
        The assumptions that could reverse the headline, with a paragraph for each.
    next_step
        What to do after that.

    Examples
    --------
    >>> table = [["", "today"], ["days between inspections", "365"]]
    >>> print(Answer("LT-1", "Keep today's interval.", table, [], "Record each cause."))
    LT-1
    Keep today's interval.
    <BLANKLINE>
                              today
    days between inspections    365
    <BLANKLINE>
    Record each cause.
    """

    subject: str
    headline: str
    table: Sequence[Sequence[str]]
    caveats: Sequence[str]
    next_step: str

    def __str__(self) -> str:
        parts = [f"{self.subject}\n{wrapped(self.headline)}".strip()]
        if self.table:
            parts.append(aligned(self.table, "<" + ">" * (len(self.table[0]) - 1)))
        parts += [wrapped(paragraph) for paragraph in (*self.caveats, self.next_step) if paragraph]
        return "\n\n".join(parts)


def wrapped(paragraph: str) -> str:
    """A paragraph for a terminal."""
    return textwrap.fill(paragraph, 80, break_on_hyphens=False)


def aligned(rows: Sequence[Sequence[str]], sides: str) -> str:
    """A table for a terminal. `sides` has a < or a > for each column."""
    # One very long name must not widen every line.
    widths = [min(max(map(len, column)), 100) for column in zip(*rows, strict=True)]
    line = "  ".join(f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return "\n".join(line.format(*row).rstrip() for row in rows)
