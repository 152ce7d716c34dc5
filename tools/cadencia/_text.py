"""Words, numbers and units as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice
from typing import Any

from cadencia._sentences import say
from cadencia._units import HOURS_A_DAY, HOURS_A_MONTH, HOURS_A_YEAR, MINUTES_AN_HOUR

Row = tuple[int, Sequence[Any]]  # its number in the file, and its cells

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x9f\u200b\ufeff\ufffe\uffff]")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
_FOOTNOTE = re.compile(r"(?<=[\d)]) ?[⁰¹²³⁴-⁹]+")  # or NFKD would make 12 of 1²
_NOT_LETTERS = re.compile(r"[\W_]+")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[., ])\d{3}((?P=group)\d{3})*(?P<rest>[.,]\d+)?")
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

#: What Portuguese letters become when a program opens UTF-8 in an older encoding: "Ã§" for "ç".
_MOJIBAKE = {
    letter.encode().decode(encoding, "replace"): letter
    for letter in "áâãçéêíóôõúÁÂÃÇÉÊÍÓÔÕÚºª\ufeff"
    for encoding in ("latin-1", "cp1252", "mac_roman", "cp850")
    if "\ufffd" not in letter.encode().decode(encoding, "replace")
}
_ENCODED_TWICE = re.compile("|".join(map(re.escape, _MOJIBAKE)))

#: A minute and a second, in hours.
MINUTE = 1 / MINUTES_AN_HOUR
SECOND = MINUTE / 60

UNIT_HOURS = {
    word: float(hours)
    for hours, words in {
        SECOND: "s sec secs second seconds seg segundo segundos",
        MINUTE: "min mins minute minutes minuto minutos",
        1: "h hr hrs hs hour hours hora horas",
        HOURS_A_DAY: "d day days dia dias",
        HOURS_A_MONTH: "month months mes meses",
        HOURS_A_YEAR: "year years ano anos",
    }.items()
    for word in words.split()
}


def tidy(cell: object) -> str:
    """A cell as text, with single spaces, composed accents and no control characters."""
    if cell is None:
        return ""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    if not (text.isascii() and text.isprintable()):
        text = _ENCODED_TWICE.sub(lambda found: _MOJIBAKE[found[0]], text)
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return unguarded(" ".join(text.split()))


@lru_cache(maxsize=256)
def garbled_forms(word: str) -> str:
    """A pattern for a word whose accented letters were damaged: "Situa??o", "Situa‡Æo", "Situao".

    A short word must keep some trace of them, because "AT" is not "até".
    """
    trace = r"(?:[^ -~]|[?#_]|&#?\w+;)" + ("{0,9}" if len(word) > 4 else "{1,9}")
    letters = [letter if letter.isascii() else f"{fold(letter)}?{trace}" for letter in word]
    return rf"(?i)(?<![a-z]){''.join(letters)}(?![a-z])"


def unguarded(text: str) -> str:
    """Text without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


@lru_cache(maxsize=4096, typed=True)
def fold(cell: object) -> str:
    """A name without its letter case, accents or stray spaces: "São  Luís" is "sao luis"."""
    text = tidy(cell)
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", _FOOTNOTE.sub("", text)))
    return text.casefold()


@lru_cache(maxsize=4096, typed=True)
def keyword(cell: object) -> str:
    """A header or a code with only its letters and digits: "Não-Programada" is "naoprogramada"."""
    return _NOT_LETTERS.sub("", fold(cell))


def words(text: str) -> list[str]:
    """The items of a list that is written with commas."""
    return [word.strip() for word in text.split(",")]


def spaced(header: str) -> str:
    """A header folded, with its words apart: "DataFim_real" is "data fim real"."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header))


def unit_hours(header: str) -> float | None:
    """The hours in the unit of time that a header names: "Duração (min)", "Horas de reparo"."""
    if re.search(r"(?<![:m])mm?:ss", fold(header)):
        return MINUTE
    said = re.findall(r"[a-z]+", spaced(header))
    if not said or re.search(r"\w:\w", header):
        return None
    # Before the last word, "d" or "ano" may mean anything.
    spelt_out = {UNIT_HOURS[word] for word in {"horas", "hours", "minutos", "minutes"} & {*said}}
    return UNIT_HOURS.get(said[-1]) or (spelt_out.pop() if len(spelt_out) == 1 else None)


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a number proves: "," for 1,5 or 1.234.567, and None for 1.234."""
    if EITHER_WAY.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        rest, group = grouped["rest"], grouped["group"]
        return rest[0] if rest else {".": ",", ",": "."}.get(group)
    return next((mark for mark in ".," if mark in text), None) if _PLAIN.fullmatch(text) else None


def parse_number(text: str, decimal: str | None = None) -> float:
    """A finite number with either decimal mark. `decimal` settles those, like 1.234, that need it.

    The ValueError's message completes a sentence whose subject is the value.
    """
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped["rest"] and grouped["rest"][0] == grouped["group"]:
        raise ValueError(say("is not a number"))
    if not grouped and not _PLAIN.fullmatch(text):
        raise ValueError(say("is not a number"))
    mark = decimal_mark(text) or decimal
    if mark is None and EITHER_WAY.fullmatch(text):
        whole, fraction = re.sub("[.,]", "", text), text.rstrip("0").rstrip(".,")
        if fraction == text:
            fraction += "0"  # a fourth decimal cannot be a group of thousands
        raise ValueError(
            say("is ambiguous: write {whole} or {fraction}", whole=whole, fraction=fraction)
        )
    digits = re.sub("[ .]" if mark == "," else "[ ,]", "", text)
    number = float(digits.replace(",", "."))
    if not math.isfinite(number):
        raise ValueError(say("is too large"))
    return number


def typed_number(name: str, text: str, most: float = math.inf) -> float:
    """The number that a user typed for a flag or a parameter, with either decimal mark.

    1.440 is 1440 in Brazil and 1.44 elsewhere. It is refused, unless 1440 is above the `most`
    that the quantity can plausibly be: 6.997 years is not ambiguous.
    """
    digits, decimal = re.sub(r"^R?\$ ?", "", tidy(text)), None
    if EITHER_WAY.fullmatch(digits) and abs(int(re.sub("[.,]", "", digits))) > most:
        decimal = digits[-4]
    try:
        return parse_number(digits, decimal)
    except ValueError as problem:
        raise ValueError(f"{name}: {text!r} {problem}.") from None


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 row", "1,545 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(words: Iterable[Any], most: int = 3) -> str:
    """The first few words of a list, each in quotation marks."""
    shown = [repr(str(word)[:40]) for word in islice(words, most + 1)]
    return ", ".join(shown if len(shown) <= most else [*shown[:most], "..."])


def listed(names: str | Iterable[str] | None) -> list[str]:
    """An option that takes no name, one or several, as a list."""
    if names is None:
        return []
    return [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)


def find_asset(name: str, assets: tuple[str, ...]) -> str:
    """The log's own spelling of an asset's name."""
    spellings = {fold(asset): asset for asset in assets}
    if fold(name) in spellings:
        return spellings[fold(name)]
    near = [key for key in spellings if fold(name) in key] or get_close_matches(
        fold(name), spellings
    )
    offered = quoted([spellings[key] for key in near or spellings][:5], 5)
    raise ValueError(
        say(
            "the log has no asset {name!r}. Its assets include {offered}.",
            name=name,
            offered=offered,
        )
    )
