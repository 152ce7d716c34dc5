r"""Portuguese for figures and tables, from one catalogue.

The catalogue, in portuguese/, pairs templates in which # stands for a number or a formula, so an
entry still holds when a result changes. A translation may reorder them as #1, #2 and so on,
and may break its lines with \n; otherwise it is wrapped like the English.
"""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import Formatter

from cadencia._sentences import COMMAS, catalogue

_FORMULA = r"(?<!\\)(?!(?<=R)\$[\s).,])\$.+?(?<!\\)\$"  # R$ does not start one
_NUMBER = r"(?<![\w.])\d+(?:,\d{3}(?!\d))*(?:\.\d+)?(?:e[-+]?\d+)?(?!\w)"
_SLOT = re.compile(f"{_FORMULA}|{_NUMBER}")
_ITEM = r"[-−]?\d+(?:(?:[.,]|\{,\})\d+)*(?:e[-+]?\d+)?%?"
_LIST = re.compile(f"{_ITEM}(?:, {_ITEM})+")
# 0,5 and 1.234,5; 0,125; 1.000.000; and R$ 200.000, since money never has three decimals.
_BRAZILIAN_NUMBER = re.compile(
    r"\d(?:,|\{,\})(?!\d{3}(?!\d))\d|(?<![\d.,])0,\d|\d\.\d{3}\.\d{3}"
    r"|R\\?\$\s*[-−]?[1-9]\d{0,2}\.\d{3}(?!\d)"
)
_SUBSCRIPT = re.compile(r"[_^]\{[^{}]*\}")
_WORDY_FORMULA = re.compile(r"\\(?:text|mathrm)\{[^}]*[a-z]{4}")
# "eq. 3.19" names a place in a work, and keeps its point.
_REFERENCE = re.compile(
    r"(?:eqs?\.|equations?|tables?|figures?|sections?) \w\.\d+(?:(?:, | and | to |[–-])\w\.\d+)*",
    re.IGNORECASE,
)


def _slots(text: str) -> list[re.Match[str]]:
    """The numbers and formulas of a label. A formula with a word in it belongs to the template."""
    return [slot for slot in _SLOT.finditer(text) if not _WORDY_FORMULA.search(slot[0])]


def _template(text: str) -> str:
    def blank(slot: re.Match[str]) -> str:
        return slot[0] if _WORDY_FORMULA.search(slot[0]) else "#"

    return _SLOT.sub(blank, " ".join(text.split()))


def _with_commas(slot: re.Match[str]) -> str:
    """A number or a formula as it is written in Portuguese."""
    if slot[0].startswith("$"):
        return re.sub(r"(?<=\d)(\.|\{,\})(?=\d)", lambda m: "{,}" if m[0] == "." else ".", slot[0])
    if any(slot.start() in range(*place.span()) for place in _REFERENCE.finditer(slot.string)):
        return slot[0]
    return slot[0].translate(COMMAS)


def templates(texts: Iterable[str]) -> list[str]:
    """The catalogue entries that these labels need: those with a word in them."""
    return sorted({key for text in texts if re.search("[A-Za-z]{2}", key := _template(text))})


def translate(text: str) -> str:
    """A label in Portuguese. One whose words the catalogue lacks is the user's, and is kept."""
    words = catalogue().get(_template(text))
    if words is None:
        if templates([text]) or _BRAZILIAN_NUMBER.search(_SUBSCRIPT.sub("", text)):
            return text
        return _separated(_SLOT.sub(_with_commas, text))
    words = re.sub(rf"({_FORMULA})|\\n", lambda found: found[1] or "\n", words)  # spares $\nu$
    if "\n" in text and "\n" not in words:
        words = _wrapped_like(text, words)
    fillings = [_with_commas(slot) for slot in _slots(" ".join(text.split()))]
    in_order = iter(fillings)
    return _separated(
        re.sub(r"#(\d?)", lambda n: fillings[int(n[1]) - 1] if n[1] else next(in_order), words)
    )


def _separated(text: str) -> str:
    """Semicolons between the items of a list that has a decimal comma: 0,5; 1; 1,5."""

    def separate(found: re.Match[str]) -> str:
        return found[0].replace(", ", "; ") if re.search(r"\d\{?,\}?\d", found[0]) else found[0]

    return _LIST.sub(separate, text)


def _wrapped_like(text: str, words: str) -> str:
    """Break `words` into as many lines as `text`, or more where that would make a wide block."""
    lines = [_template(line) for line in text.split("\n")]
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
        return self._translated(x, self.english(x, pos))

    def format_ticks(self, values: list[float]) -> list[str]:
        return list(map(self._translated, values, self.english.format_ticks(values)))

    def get_offset(self) -> str:
        return translate(self.english.get_offset())

    @staticmethod
    def _translated(value: float, text: str) -> str:
        # The user's own formatter may have written the value 200000 as 200.000.
        points_mark_thousands = abs(value) >= 1000 and text.replace(".", "") == f"{value:.0f}"
        return text if points_mark_thousands else translate(text)


def translate_figure(figure: Figure) -> None:
    """Put every label and number of a figure into Portuguese, in place."""
    for text in set(figure.findobj(Text)):
        text.set_text(translate(text.get_text()))
    for axis in figure.findobj(Axis):
        # Shared axes share their formatters, and a second translation would undo the commas.
        if not isinstance(axis.get_major_formatter(), _TranslatedTicks):
            axis.set_major_formatter(_TranslatedTicks(axis.get_major_formatter()))
            axis.set_minor_formatter(_TranslatedTicks(axis.get_minor_formatter()))
