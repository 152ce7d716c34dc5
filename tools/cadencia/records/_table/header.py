"""Step 3, first half: the header, in one row, several or none, and each field's column in it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest
from typing import Any

from cadencia._text import UNIT_HOURS, Row, fold, keyword, spaced, tidy
from cadencia.records._table.layouts import QUALIFIERS, Form

HEADER_ROWS = 100  # how far down the header may be

# A singular is a part of a date, as in "Start hour", and not a unit.
_PLURALS = [word for word in UNIT_HOURS if word != "mes" and f"{word}s" not in UNIT_HOURS]
_UNIT = re.compile(f"(em|in)?({'|'.join(_PLURALS)}|h|hr|min|sec)")
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]|[Rr]?\$")
_LINKS = re.compile(r"(?<=[\W_])(d[aeo]s?|e|of)(?=[\W_]+\w)")
_DATE = re.compile(r"\d+[-/.:]\d")
_UNIT_OR_FORMAT = re.compile(
    rf"[(\[].*[)\]]|({'|'.join(UNIT_HOURS)})\.?|(dd|mm|yy|aa|h+:)[-dmyahs/.: ]*|(r\$|brl).*|"
    r"kv|km|mva|mw|utc|local|texto?|n[o°.]*|un|qtde?|count|number|date(.?time)?|data(.?hora)?"
)


@dataclass
class Header:
    """Rows taken as the header: where each field is, which could be elsewhere, which is absent."""

    row: int = 0  # the last of them
    names: list[str] = field(default_factory=list)
    lines: list[Sequence[Any]] = field(default_factory=list)
    #: Each field's column, or the several that the user joins with "+".
    places: dict[str, list[int]] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    missing: list[tuple[str, ...]] = field(default_factory=lambda: [()])
    lacks_usual: bool = True

    def likeness(self) -> tuple[bool, bool, int, int]:
        """How good a header this is."""
        fields = 0 if any(map(_DATE.match, self.names)) else len(self.places)
        whole = not self.missing
        return whole, whole and not self.lacks_usual, fields, sum(map(bool, self.names))

    def unread(self) -> list[int]:
        """The columns that have a name and serve no field."""
        taken = {place for places in self.places.values() for place in places}
        return [place for place, name in enumerate(self.names) if name and place not in taken]


class Finder:
    """Finds a form's fields by their usual headers, or by the `columns` that the user names."""

    def __init__(self, form: Form, columns: Mapping[str, str | int]) -> None:
        for wanted in columns.keys() - form.headers.keys():
            raise ValueError(
                f"there is no field {wanted!r}; choose from {', '.join(form.headers)}."
            )
        self.form = form
        self.chosen = {f: tidy(name) for f, name in columns.items() if name != "none"}
        self.absent = columns.keys() - self.chosen.keys()
        for wanted in (wanted for wanted, name in self.chosen.items() if not name):
            raise ValueError(f"the column of {wanted} needs a header or a number.")
        self._ranks: dict[str, dict[str, int]] = defaultdict(dict)
        self._parts: list[tuple[str, str]] = []
        for wanted, usual in form.headers.items():
            for rank, word in enumerate((wanted, *usual)):
                if word.startswith("*"):
                    self._parts.append((_key(word), wanted))
                else:
                    self._ranks[_key(word)].setdefault(wanted, rank)
        self._fits: dict[str, dict[str, int]] = {"": {}}

    def find(self, rows: Sequence[Row]) -> Header:
        """The first header that has every usual field, or else the best."""
        rows = [(number, cells) for number, cells in rows if any(map(keyword, cells))]
        best = Header()
        for header in self._candidates(rows):
            if not self.chosen and _is_lone_word(header, rows):
                continue
            if not header.missing and not header.lacks_usual:
                return header
            best = max(best, header, key=Header.likeness)
        return max(best, self._by_place(rows), key=Header.likeness) if best.missing else best

    def complaint(self, header: Header) -> str:
        """What a row lacks to be the header, and how to supply it."""
        if not header.names:
            return "there is no table"
        seen = ", ".join([repr(name[:40]) for name in header.names if name][:30])
        seen, wanted = f"Row {header.row} has {seen}", header.missing[0][0]
        if not header.row:
            seen = f"There are {len(header.names)} columns"
        if wanted in self.chosen and wanted not in header.places:
            return f"no column is called {self.chosen[wanted]!r}. {seen}"
        needs = [[f for f in need if f not in self.form.extras] or need for need in header.missing]
        if self.form.name not in {*header.places, *self.absent, *(need[0] for need in needs)}:
            needs, wanted = [(self.form.name,), *needs], self.form.name
        absent = ", ".join(" or ".join(need) for need in needs)
        either = "".join(f", or likewise for {other}" for other in needs[0][1:])
        remedy = self.form.column_option.format(field=wanted) + either
        remedy += "".join(self.form.hints.get(need[0], "") for need in needs)
        return f"no column for {absent}. {seen}. Name the right one with {remedy}"

    def is_set_aside(self, name: str) -> bool:
        """Whether a header is that of a field which the user asked not to read."""
        return bool(self.absent & self._fit(name).keys())

    def _candidates(self, rows: Sequence[Row]) -> Iterator[Header]:
        """Each row as the header, completed by the rows of subheadings or units below it."""
        for index, (number, cells) in enumerate(rows):
            if number > HEADER_ROWS:
                return
            header = alone = self._read(number, [tidy(cell) for cell in cells], [cells])
            for lower_number, lower in rows[index + 1 : index + 3]:
                names = self._joined(header, lower)
                if not names:
                    break
                joined = self._read(lower_number, names, [*header.lines, lower])
                if alone.missing:
                    below = self._read(lower_number, [tidy(cell) for cell in lower], [lower])
                    if joined.likeness()[:3] <= below.likeness()[:3]:
                        break  # the upper row is only a title
                elif joined.missing:
                    joined = self._read(lower_number, header.names, joined.lines)
                header = joined
            yield header

    def _joined(self, header: Header, cells: Sequence[Any]) -> list[str]:
        """The names that a header makes with the row below it; none if that row is data."""
        if any(map(_is_figure, cells)) or any(map(_DATE.match, header.names)):
            return []
        names, above, headings, others = [], "", 0, []
        pairs = list(zip_longest(header.names, map(tidy, cells), fillvalue=""))
        for place, (upper, lower) in enumerate(pairs):
            above = upper or above  # a heading spans the empty cells to its right
            forms = [f"{above} {lower}".strip(), f"{lower} {above}".strip(), lower]
            if _UNIT_OR_FORMAT.fullmatch(fold(lower)):
                forms.insert(2, f"{above} ({lower.strip('()[]')})")
            if keyword(lower) in ("", keyword(upper)):
                name = upper
            elif known := next(filter(self._knows, forms), ""):
                name = known
            elif _UNIT_OR_FORMAT.fullmatch(fold(lower)):
                name = forms[2]
            else:
                name = upper if self._knows(upper) else forms[0]
                others.append(place)
            headings += bool(lower)
            names.append(name)
        names_an_item = header.places.get(self.form.name, [-1])[0] in others
        return names if 2 * len(others) < headings and not names_an_item else []

    def _by_place(self, rows: Sequence[Row]) -> Header:
        """For columns named by number: the data begin at the first row with a figure in one."""
        numbers = [int(n) for name in self.chosen.values() for n in re.findall(r"\b\d+\b", name)]
        wide = [row for row in rows if numbers and len(row[1]) >= max(numbers) >= min(numbers) > 0]
        if not wide:
            return Header()
        names = [str(place + 1) for place in range(max(len(cells) for _, cells in wide))]
        top, *below = ([tidy(cells[place - 1]) for place in numbers] for _, cells in wide)
        figures = [any(map(_is_figure, cells)) for cells in (top, *below)]
        # A first row with no figure is an unknown header, unless its words come again below.
        again = any(a and a == b for cells in below for a, b in zip(top, cells, strict=True))
        is_header = any(figures) and not figures[0] and not again
        header = self._read(wide[0][0] - 1, names, [])
        header.lines = [wide[0][1]] * is_header
        return header

    def _read(self, number: int, names: list[str], lines: list[Sequence[Any]]) -> Header:
        header = Header(number, names := names.copy(), lines)
        for wanted, name in self.chosen.items():
            bare, _, unit = name.partition("(")
            if not _named(names, name) and unit and (places := _named(names, bare.strip())):
                names[places[-1]] += f" ({unit}"  # the user supplies the unit: "4 (min)"
                name = bare.strip()
            if places := _named(names, name):
                header.places[wanted] = places
                alike = [i for i, other in enumerate(names) if keyword(other) == keyword(name)]
                header.rivals[wanted] = alike[1:]
        free: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for place in header.unread():
            for wanted, rank in self._fit(names[place]).items():
                free[wanted].append((rank, place))
        taken: set[int] = set()
        for wanted in self.form.headers:
            fits = [place for _, place in sorted(free[wanted]) if place not in taken]
            if fits and wanted not in self.chosen and wanted not in self.absent:
                header.places[wanted], header.rivals[wanted] = fits[:1], fits[1:]
                taken.add(fits[0])
        needs = dict.fromkeys([*((wanted,) for wanted in self.chosen), *self.form.required])
        header.missing = [need for need in needs if not header.places.keys() & need]
        if lines and not header.missing and not self._is_seen(header):
            header.missing = [(next(iter(self.chosen)),)]
        usual = [need for need in self.form.usual if not self.absent & {*need}]
        header.lacks_usual = not all(header.places.keys() & need for need in usual)
        return header

    def _is_seen(self, header: Header) -> bool:
        """Whether a row is seen to be a header: any row has the columns named by number."""
        if not all(re.fullmatch(r"[\d+ ]+(\(.*)?", self.chosen.get(f, "")) for f in header.places):
            return True
        names = [name for name in header.names if name]
        known = sum(f in self._fit(header.names[own[0]]) for f, own in header.places.items())
        counting = ([str(n + first) for n in range(len(names))] for first in (0, 1))
        return known >= min(2, len(names)) or names in counting

    def _knows(self, name: str) -> bool:
        return bool(self._fit(name)) or any(
            keyword(name) == keyword(own) for own in self.chosen.values()
        )

    def _fit(self, name: str) -> dict[str, int]:
        """The fields that a name can head, with or without a unit or brackets, and how well."""
        if name not in self._fits:
            fits = self._fits[name] = dict[str, int]()
            for key in _keys(name[:200]):
                for wanted, rank in self._ranks.get(key, {}).items():
                    fits[wanted] = min(rank, fits.get(wanted, rank))
            for part, wanted in self._parts:
                if len(name) < 40 and part in _key(name):
                    fits.setdefault(wanted, len(self._ranks))
        return self._fits[name]


def _is_lone_word(header: Header, rows: Sequence[Row]) -> bool:
    """Whether the one known word of a row is a value under a header above, such as "line"."""
    width = sum(map(bool, header.names))
    above = (sum(cell != "" for cell in cells) for number, cells in rows if number < header.row)
    return (
        len(header.places) == len(header.lines) == 1
        and width > 1
        and max(above, default=0) >= width
    )


def _is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"\s*(R?\$ ?)?\d", cell))


def _named(names: list[str], name: str) -> list[int]:
    """The column with that name or number, or the columns of "Substation+Tag"."""
    for form in (names, [_BRACKETS.sub("", other) for other in names]):
        for place, other in enumerate(form):
            if other and keyword(other) == keyword(name):
                return [place]
    if name.isdecimal():
        return [int(name) - 1] if 0 < int(name) <= len(names) else []
    parts = [_named(names, part.strip()) for part in name.split("+")] if "+" in name else []
    return [places[0] for places in parts] if all(parts) else []


@lru_cache(maxsize=8192)
def _key(name: str) -> str:
    """A header without its linking words: "Data e hora do início" is "datahorainicio"."""
    return keyword(_LINKS.sub("", fold(name)))


def _keys(name: str) -> Iterator[str]:
    """What a header may be known as. "Início (real)" is "inicio", and "actualinicio" too."""
    forms = [("", name)]
    for qualifier, pattern in QUALIFIERS.items():
        rest, found = pattern.subn("", _LINKS.sub("", spaced(name)))
        forms += [(qualifier, rest)] * bool(found)
    for qualifier, text in forms:
        whole = qualifier + _key(text)
        yield whole
        yield qualifier + _key(_BRACKETS.sub("", text))
        tails = range(max(len(whole) - 12, 1), len(whole))
        yield from (whole[:end] for end in tails if _UNIT.fullmatch(whole, end))
