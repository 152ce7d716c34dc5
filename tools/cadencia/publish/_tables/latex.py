"""A table as LaTeX that needs no package and fits the line of an A4 page."""

import re
import unicodedata

import numpy as np

from cadencia._arrays import Array
from cadencia.publish._tables.cells import Cells, numeric_columns

# Widths are in ems, so they hold at any type size. The article class has a line of 33 to 34.5.
_LINE = 32.5
_PADDING = 1.2
# What a table too wide for the line tries in turn: a type size, its scale and a column's padding.
_SIZES = (("", 1, _PADDING), (r"\small", 0.93, 0.8), (r"\footnotesize", 0.86, 0.6))
_NARROWEST_PROSE = 8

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
    """Rows as a `tabular`. To fit the line it wraps its header, then its text, then shrinks."""
    rows = [[_tied(text) for text in row] for row in rows]
    sides = "".join("r" if numeric else "l" for numeric in numeric_columns(rows))
    size, padding, widths = _fit(rows)

    def line(row: list[str], edge: str) -> str:
        cells = (_cell(*column, edge) for column in zip(row, sides, widths, strict=True))
        return " & ".join(cells) + r" \\"

    start, end = rf"\begin{{tabular}}{{{sides}}}", r"\end{tabular}"
    if size:
        start, end = rf"{{{size}\setlength{{\tabcolsep}}{{{padding / 2}em}}{start}", end + "}"
    head, body = line(rows[0], "b"), [line(row, "t") for row in rows[1:]]
    rule = r"\hline\noalign{\smallskip}"  # the gap keeps exponents and accents off the rule
    return "\n".join([start, rule, head, rule, *body, r"\hline", end, ""])


def _tied(text: str) -> str:
    """The text on one line, with no-break spaces inside a short bracket such as (R$ a month)."""
    text = " ".join(text.split())
    return re.sub(r"\(.{1,12}?\)", lambda unit: unit[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


def _fit(rows: Cells) -> tuple[str, float, Array]:
    """The largest type size that fits, its padding, and the width of each column."""
    whole = np.array([[_width(text) for text in row] for row in rows])
    words = np.array([[max(map(_width, text.split(" "))) for text in row] for row in rows])
    body = whole[1:].max(axis=0, initial=0)
    widths = np.maximum(words.max(axis=0), np.minimum(body, _NARROWEST_PROSE))
    rooms = [(size, pad, _LINE / scale - pad * len(widths)) for size, scale, pad in _SIZES]
    size, padding, room = next((fit for fit in rooms if widths.sum() <= fit[2]), rooms[-1])
    if widths.sum() > room:
        widths = words.max(axis=0)
    for wanted in (body, whole[0]):
        lacking = np.maximum(wanted - widths, 0)
        if lacking.any():
            widths = widths + lacking * np.clip((room - widths.sum()) / lacking.sum(), 0, 1)
    return size, padding, widths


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
        ragged += r"\hangindent=0.7em"  # or the second line would pass for a new row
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
