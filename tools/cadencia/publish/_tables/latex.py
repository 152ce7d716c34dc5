"""A table as LaTeX that needs no package and fits the line of an A4 page."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadencia._arrays import Array
from cadencia.publish._tables.cells import Cells, is_numeric

# Widths are in ems, so they hold at any type size. The article class has a line of 33 to 34.5.
_LINE = 32.5
_SPARE = 0.8  # what is left of the real line, which a table takes sooner than be divided
_NARROWEST_PROSE = 8
_ALMOST = 3  # a column that lacks no more than this almost fits
_HANG = 0.7  # of a cell's later lines, which would otherwise pass for new rows
_MOST_LABELS = 3  # the columns that each part of a divided table repeats


class _TypeSize(NamedTuple):
    command: str
    scale: float
    padding: float  # of a column, on both sides together


class _Layout(NamedTuple):
    size: _TypeSize
    widths: Array
    fits: bool


_SIZES = (
    _TypeSize("", 1, 1.2),
    _TypeSize(r"\small", 0.93, 0.8),
    _TypeSize(r"\footnotesize", 0.86, 0.6),
)

_NUMBER = re.compile(r"([-+]?\d[\d.,]*)(?:e([-+]?\d+))?")
_SYMBOL = re.compile(r"([α-ωΘϑϕϵµ])([a-z\d]{1,2})\b|.")  # λd is a λ with a subscript
# The Greek letters whose command is not their name: variants, and those that look Latin.
_GREEK = {
    **{"ε": r"\varepsilon", "ϵ": r"\epsilon", "φ": r"\varphi", "ϕ": r"\phi", "ϑ": r"\vartheta"},
    **{"ϖ": r"\varpi", "ϱ": r"\varrho", "ς": r"\varsigma", "ϰ": r"\kappa", "ο": "o"},
    **{"\N{MICRO SIGN}": r"\mu", "\N{OHM SIGN}": r"\Omega", "\N{INCREMENT}": r"\Delta"},
    **{g: rf"\mathrm{{{a}}}" for g, a in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)},
}
_CHARACTERS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"${character}$" for character in "<>|"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "\N{NO-BREAK SPACE}": "~",
    "−": "$-$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≠": r"$\ne$",
    "∑": r"$\sum$",
    "∫": r"$\int$",
    "∂": r"$\partial$",
    "∈": r"$\in$",
    "∝": r"$\propto$",
    "′": "$'$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "√": r"$\surd$",
}


def as_latex(rows: Cells) -> str:
    """Rows as a `tabular`.

    To fit the line it wraps its header, then its text, then shrinks, and at last divides its
    columns between parts that stand one under another.
    """
    rows = [[_tied(text) for text in row] for row in rows]
    parts = _divided(rows)
    if len(parts) == 1:
        return _tabular(rows, _lay_out(rows, _SIZES)) + "\n"
    sizes = [max((_lay_out(part, _SIZES).size for part in parts), key=_SIZES.index)]
    stack = " \\\\ \\noalign{\\medskip}\n".join(_tabular(p, _lay_out(p, sizes)) for p in parts)
    return "\n".join([r"\begin{tabular}{@{}l@{}}", stack, r"\end{tabular}", ""])


def _tabular(rows: Cells, layout: _Layout) -> str:
    sides = "".join(_side(column[1:]) for column in zip(*rows, strict=True))

    def line(row: list[str], edge: str) -> str:
        cells = (_cell(*column, edge) for column in zip(row, sides, layout.widths, strict=True))
        return " & ".join(cells) + r" \\"

    start, end = rf"\begin{{tabular}}{{{sides}}}", r"\end{tabular}"
    if layout.size.command:
        padding = rf"\setlength{{\tabcolsep}}{{{layout.size.padding / 2}em}}"
        start, end = f"{{{layout.size.command}{padding}{start}", end + "}"
    head, body = line(rows[0], "b"), [line(row, "t") for row in rows[1:]]
    rule = r"\hline\noalign{\smallskip}"  # the gap keeps exponents and accents off the rule
    return "\n".join([start, rule, head, rule, *body, r"\hline", end])


def _side(column: Sequence[str]) -> str:
    """Numbers stand to the right, even with a word such as "never" among them."""
    filled = [text.lstrip("≥≤<> ") for text in column if text]
    words = [text for text in filled if not is_numeric(text)]
    return "l" if words and 2 * len(words) >= len(filled) else "r"


def _divided(rows: Cells) -> list[Cells]:
    """The fewest parts that fit the line, each led by the columns that tell the rows apart."""
    for labels in range(_count_labels(rows), 0, -1):
        others = np.arange(labels, len(rows[0]))
        for count in range(1, len(others) + 1):
            groups = [[*range(labels), *group] for group in np.array_split(others, count)]
            parts = [[[row[column] for column in group] for row in rows] for group in groups]
            if all(_lay_out(part, _SIZES).fits for part in parts):
                return parts
    return [rows]  # a single word is too wide


def _count_labels(rows: Cells) -> int:
    for count in range(1, _MOST_LABELS):
        if len({tuple(row[:count]) for row in rows[1:]}) == len(rows) - 1:
            return count
    return _MOST_LABELS


def _tied(text: str) -> str:
    """The text on one line, with no-break spaces inside a short bracket such as (R$ a month)."""
    text = " ".join(text.split())
    return re.sub(r"\(.{1,12}?\)", lambda unit: unit[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


def _lay_out(rows: Cells, sizes: Sequence[_TypeSize]) -> _Layout:
    """The largest of the type `sizes` that fits, and the width of each column."""
    header = np.array([_width(text) for text in rows[0]])
    body = np.zeros(len(header))
    least = np.array([_narrowest(text, hang=0) for text in rows[0]])
    for row in rows[1:]:
        body = np.maximum(body, [_width(text) for text in row])
        least = np.maximum(least, [_narrowest(text, hang=_HANG) for text in row])
    readable = np.maximum(least, np.minimum(body, _NARROWEST_PROSE))

    rooms = {size: _LINE / size.scale - size.padding * len(header) for size in sizes}
    size = next((size for size in sizes if readable.sum() <= rooms[size]), sizes[-1])
    widths = readable if readable.sum() <= rooms[size] else least
    # The room that is left goes first to columns that almost fit, so that their rows do not wrap.
    almost_fitting = np.where(body <= widths + _ALMOST, body, widths)
    for wanted in (almost_fitting, body, header):
        lacking = np.maximum(wanted - widths, 0)
        if lacking.any():
            widths = widths + lacking * np.clip((rooms[size] - widths.sum()) / lacking.sum(), 0, 1)
    return _Layout(size, widths, fits=least.sum() <= rooms[size] + _SPARE)


def _narrowest(text: str, hang: float) -> float:
    """The width of a text with one word to a line."""
    first, *later = map(_width, text.split(" "))
    return max([first, *(width + hang for width in later)])


def _width(text: str) -> float:
    """A slight overestimate of the printed width, in Computer Modern."""
    if (number := _NUMBER.fullmatch(text)) and number[2]:
        return _width(number[1]) + 2 + 0.5 * len(str(int(number[2])))

    def of(character: str) -> float:
        if character in "mwMW%=+-−Δ":
            return 0.9
        if character in "iíljf.,;: \N{NO-BREAK SPACE}":
            return 0.31
        return 0.4 if character in "rst()" else 0.76 if character.isupper() else 0.53

    return sum(map(of, text))


def _cell(text: str, side: str, width: float, edge: str) -> str:
    if _width(text) <= width + 1e-9:
        return _escape(text)
    ragged = {"l": r"\raggedright", "r": r"\raggedleft"}[side]
    if edge == "t":
        ragged += rf"\hangindent={_HANG}em"
    return rf"\parbox[{edge}]{{{width:.1f}em}}{{{ragged}\strut {_escape(text)}\strut}}"


def _escape(text: str) -> str:
    if number := _NUMBER.fullmatch(text):
        power = f"{{\\times}}10^{{{int(number[2])}}}" if number[2] else ""
        return f"${number[1].replace(',', '{,}')}{power}$"
    if text == "inf":
        return _CHARACTERS["∞"]
    escaped = _SYMBOL.sub(_escape_symbol, text)
    return f"{{}}{escaped}" if text.startswith(("[", "*")) else escaped  # not an argument of \\


def _escape_symbol(symbol: re.Match[str]) -> str:
    character = symbol[0][0]
    name = unicodedata.name(character, "")
    if character in _GREEK or re.fullmatch(r"GREEK \w+ LETTER \w+", name):
        letter = name.split()[-1].lower().replace("lamda", "lambda")
        command = "\\" + (letter.capitalize() if "CAPITAL" in name else letter)
        subscript = f"_{{{symbol[2]}}}" if symbol[2] else ""
        return f"${_GREEK.get(character, command)}{subscript}$"
    if "SUPERSCRIPT" in name or "SUBSCRIPT" in name:
        plain = unicodedata.normalize("NFKC", character).replace("−", "-")
        return f"${'^' if 'SUPERSCRIPT' in name else '_'}{{{plain}}}$"
    return _CHARACTERS.get(character, character)
