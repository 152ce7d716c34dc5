"""Text: rows split at a delimiter, with no row lost inside quotation marks."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain

from cadencia._sentences import say
from cadencia._text import Row

_LAST_LINE = "\udfff"  # no decoded text holds it, so a quote left open is seen to swallow it
_FIGURES = re.compile(r'[ "]*\d[-\d/:.,\sThZ+]*([AP]M)?[ "]*')


def split(name: str, text: bytes, delimiter: str, folded: list[int]) -> Iterator[Row]:
    """The rows of UTF-8 text, by their first lines. Those of several lines go in `folded` too."""
    lines = io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="")
    reader = csv.reader(chain(lines, [_LAST_LINE]), delimiter=delimiter, skipinitialspace=True)
    number, above = 1, list[str]()
    try:
        for cells in reader:
            if reader.line_num > number:
                if cells[-1].endswith(_LAST_LINE):
                    raise ValueError(
                        say(
                            '{name}, row {number}: a cell has no closing quotation mark ("). Add '
                            "it, or remove the opening one.",
                            name=name,
                            number=number,
                        )
                    )
                if _swallows_rows(cells, len(above), delimiter):
                    raise ValueError(
                        say(
                            '{name}, rows {number} to {line_num}: unmatched quotation marks (") '
                            "join these rows into one. Remove the marks, or replace them with "
                            "the words that they mean.",
                            name=name,
                            number=number,
                            line_num=reader.line_num,
                        )
                    )
                folded.append(number)
            elif cells == [_LAST_LINE]:
                return
            yield number, cells
            number, above = reader.line_num + 1, cells or above
    except csv.Error:
        problem = say(
            "a cell is over the limit of {field_size_limit:,} characters. Shorten it",
            field_size_limit=csv.field_size_limit(),
        )
        if reader.line_num > number:
            problem += say(', or add its closing quotation mark (") if that is missing')
        raise ValueError(
            say("{name}, row {number}: {problem}.", name=name, number=number, problem=problem)
        ) from None


def _swallows_rows(cells: list[str], width: int, delimiter: str) -> bool:
    """Whether a later line of a row is laid out like its first, and so is a row itself."""
    # A quoted cell on one line keeps its delimiters to itself.
    whole = delimiter.join(c if re.search("[\r\n]", c) else c.replace(delimiter, "") for c in cells)
    first, *others = (
        next(csv.reader([line], delimiter=delimiter), []) for line in whole.splitlines()
    )
    if len(first) < min(len(cells), max(width, 3)):  # too short to be a row like the one above
        return False
    ditto = any(re.match(rf" *[\r\n{delimiter}]", c) for c in cells if re.search("[\r\n]", c))
    for line in others:
        figures = sum(all(map(_FIGURES.fullmatch, pair)) for pair in zip(first, line, strict=False))
        if figures > 1 or (len(line) == len(first) > 1 and (figures or ditto)):
            return True
    return False
