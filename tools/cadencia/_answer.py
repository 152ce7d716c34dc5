"""The one shape of an answer, which the terminal, a report and a notebook all show."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Answer:
    """What to do, the numbers, what could reverse it, and the next step, already in words."""

    #: The asset or the group, or nothing.
    subject: str
    #: One sentence. No caveat may take it back.
    headline: str
    #: A small table of text. Its first row holds the heads, and its first column the names.
    table: Sequence[Sequence[str]]
    #: The one or two assumptions that could reverse the headline.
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
