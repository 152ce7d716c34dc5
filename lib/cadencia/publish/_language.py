"""Portuguese for figures and tables, from one catalogue.

The catalogue, portuguese.csv, pairs templates in which # stands for a number or a formula, so an
entry still holds when a result changes. A translation may reorder them as #1, #2 and so on.
"""

import csv
import re
import textwrap
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import Formatter

CATALOGUE = Path(__file__).with_name("portuguese.csv")

_FORMULA = r"(?<!\\)\$.+?(?<!\\)\$"
_NUMBER = r"(?<![\w.])\d+(?:,\d{3}(?!\d))*(?:\.\d+)?(?:e[-+]?\d+)?(?!\w)"
_SLOT = re.compile(f"{_FORMULA}|{_NUMBER}")
_WORDY_FORMULA = re.compile(r"\\(?:text|mathrm)\{[^}]*[a-z]{4}")
# "eq. 3.19" names a place in a work, and keeps its point.
_REFERENCE = re.compile(
    r"(?:eqs?\.|equations?|tables?|figures?|sections?) \w\.\d+(?:(?:, | and | to |[–-])\w\.\d+)*",
    re.IGNORECASE,
)


@cache
def catalogue() -> dict[str, str]:
    """English templates and their Portuguese."""
    with CATALOGUE.open(encoding="utf-8", newline="") as file:
        return {row["english"]: row["portuguese"] for row in csv.DictReader(file)}


def _split(text: str) -> tuple[str, list[str]]:
    """The template of a label, and what fills its slots in Portuguese."""
    text = " ".join(text.split())
    references = [range(*match.span()) for match in _REFERENCE.finditer(text)]
    fillings = []

    def slot(match: re.Match[str]) -> str:
        found = match[0]
        if _WORDY_FORMULA.search(found):
            return found
        if found.startswith("$"):
            found = re.sub(r"(?<=\d)\.(?=\d)", "{,}", found)
        elif not any(match.start() in span for span in references):
            found = found.translate(str.maketrans(",.", ".,"))
        fillings.append(found)
        return "#"

    return _SLOT.sub(slot, text), fillings


def templates(texts: Iterable[str]) -> list[str]:
    """The catalogue entries that these labels need: those with a word in them."""
    return sorted({key for text in texts if re.search("[A-Za-z]{2}", key := _split(text)[0])})


def translate(text: str) -> str:
    """A label in Portuguese. One that the catalogue lacks keeps its words."""
    template, fillings = _split(text)
    in_order = iter(range(len(fillings)))
    words = catalogue().get(template, template)
    if "\n" in text and "\\n" not in words:
        words = _wrapped_like(text, words)
    if not fillings:
        return words.replace("\\n", "\n") if "$" not in words else words
    return re.sub(
        r"#(\d?)",
        lambda slot: fillings[int(slot[1]) - 1 if slot[1] else next(in_order, 0)],
        words.replace("\\n", "\n"),
    )


def _wrapped_like(text: str, words: str) -> str:
    """Break `words` into as many lines as `text`, or more where that would make a wide block."""
    lines = [_split(line)[0] for line in text.split("\n")]
    width = max(map(len, lines))
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    while len(textwrap.wrap(words, width, **options)) > len(lines) and width < 24:
        width += 1
    return textwrap.fill(words, width, **options)


class _TranslatedTicks(Formatter):
    """Ticks are written anew at each drawing, so their formatter has to do the translating."""

    def __init__(self, english: Formatter) -> None:
        self.english = english

    def __call__(self, x: float, pos: int | None = None) -> str:
        return translate(self.english(x, pos))

    def format_ticks(self, values: list[float]) -> list[str]:
        return [translate(text) for text in self.english.format_ticks(values)]

    def get_offset(self) -> str:
        return translate(self.english.get_offset())


def translate_figure(figure: Figure) -> None:
    """Put every label and number of a figure into Portuguese, in place."""
    for text in set(figure.findobj(Text)):
        text.set_text(translate(text.get_text()))
    for axis in set(figure.findobj(Axis)):
        axis.set_major_formatter(_TranslatedTicks(axis.get_major_formatter()))
        axis.set_minor_formatter(_TranslatedTicks(axis.get_minor_formatter()))
