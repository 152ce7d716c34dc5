"""A table's header, in one row, several or none, and each field's column in it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from itertools import chain, compress, product, zip_longest
from typing import Any, NamedTuple

from cadencia._sentences import say, say_count
from cadencia._text import UNIT_HOURS, Row, fold, garbled_forms, keyword, quoted, spaced, tidy
from cadencia.records._table.layouts import QUALIFIERS, VALUES, TableLayout

HEADER_ROWS = 100  # how far down the header may be

# A singular is a part of a date, as in "Start hour", and not a unit.
_PLURALS = [word for word in UNIT_HOURS if word != "mes" and f"{word}s" not in UNIT_HOURS]
_UNIT = re.compile(f"(em|in)?({'|'.join(_PLURALS)}|h|hr|min|sec)")
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]|[Rr]?\$")
_LINKS = re.compile(r"(?<=[\W_])(d[aeo]s?|e|of)(?=[\W_]+\w)")
_FIGURE = re.compile(r"\s*(R?\$ ?)?\d")
_DATE = re.compile(r"\d+[-/.:]\d")
_UNIT_OR_FORMAT = re.compile(
    rf"[(\[].*[)\]]|({'|'.join(UNIT_HOURS)})\.?|(dd|mm|yy|aa|h+:)[-dmyahs/.: ]*|(r\$|brl).*|"
    r"kv|km|mva|mw|utc|local|texto?|n[o°.]*|un|qtde?|count|number|date(.?time)?|data(.?hora)?"
)


class Grade(IntEnum):
    """Whether a header lacks a field that is required, or only a usual one, or none."""

    LACKING = 0
    ENOUGH = 1
    FULL = 2


class Likeness(NamedTuple):
    """How good a header is. Each part settles a tie in those before it."""

    grade: Grade
    fields: int
    names: int


@dataclass
class Header:
    """Rows taken as the header: where each field is, which could be elsewhere, which is absent."""

    row: int = 0  # the last of them
    names: list[str] = field(default_factory=list)
    lines: list[Sequence[Any]] = field(default_factory=list)
    #: False where the names are only the columns' numbers.
    is_written: bool = False
    #: Each field's column, or the several that the user joins with "+".
    places: dict[str, list[int]] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    missing: list[tuple[str, ...]] = field(default_factory=lambda: [()])
    grade: Grade = Grade.LACKING
    #: The columns that serve no field, as the user knows.
    set_aside: set[int] = field(default_factory=set)

    def likeness(self) -> Likeness:
        fields = 0 if any(map(_DATE.match, self.names)) else len(self.places)
        return Likeness(self.grade, fields, sum(map(bool, self.names)))

    def places_of(self, fields: Sequence[str]) -> list[int]:
        """The last column of each of these fields that has one."""
        return list(dict.fromkeys(self.places[one][-1] for one in fields if one in self.places))

    def unread(self) -> dict[int, str]:
        """The names, by place, of the other columns that serve no field."""
        taken = self.set_aside.union(*self.places.values())
        return {place: name for place, name in enumerate(self.names) if name and place not in taken}


class Finder:
    """Finds a layout's fields by their usual headers, or by the `columns` that the user names."""

    def __init__(self, layout: TableLayout, columns: Mapping[str, str | int]) -> None:
        if odd := [wanted for wanted in columns if wanted not in layout.headers]:
            raise ValueError(
                say(
                    "there is no field {odd!r}; choose from {headers}.",
                    odd=odd[0],
                    headers=", ".join(layout.headers),
                )
            )
        if blank := [wanted for wanted, name in columns.items() if not tidy(name)]:
            raise ValueError(
                say("the column of {blank} needs a header or a number.", blank=blank[0])
            )
        self.layout = layout
        self.chosen = {f: tidy(name) for f, name in columns.items() if name != "none"}
        self.absent = columns.keys() - self.chosen.keys()
        self._ranks: dict[str, dict[str, int]] = defaultdict(dict)
        self._parts: list[tuple[str, str]] = []
        for wanted, usual in layout.headers.items():
            for rank, word in enumerate((wanted, *usual)):
                if word.startswith("*"):
                    self._parts.append((header_key(word), wanted))
                else:
                    self._ranks[header_key(word)].setdefault(wanted, rank)
        self._fits: dict[str, dict[str, int]] = {"": {}}

    def find(self, rows: Sequence[Row], below: int = 0) -> Header:
        """The first header that has every usual field, or else the best, soon `below` a row."""
        rows = [(number, cells) for number, cells in rows if any(map(keyword, cells))]
        best = Header()
        for header in self._candidates(rows, below + HEADER_ROWS):
            if self._is_data(header, rows):
                continue
            if header.grade == Grade.FULL:
                return header
            best = max(best, header, key=Header.likeness)
        return max(best, self._by_place(rows), key=Header.likeness) if best.missing else best

    def as_header(self, row: Row) -> Header | None:
        """A row as a header, if it names so many of the main fields that it must be one."""
        names = [tidy(cell) for cell in row[1]]
        if self._sure_headers(names) < 2:
            return None
        header = self._read(row[0], names, [row[1]])
        return header if len(header.places_of(self.layout.core)) >= 3 else None

    def complaint(self, header: Header, rows: Sequence[Row]) -> str:
        """What the best of the `rows` lacks to be the header, and how to supply it."""
        limit = ""
        if rows and rows[-1][0] > HEADER_ROWS and len(header.places) < 3:
            limit = say(
                ". The header must be in the first {header_rows} rows: if it is lower, move it up",
                header_rows=HEADER_ROWS,
            )
        if not header.names:
            return say("there is no table{limit}", limit=limit)
        seen = say_count(len(header.names), "There is {n} column", "There are {n} columns")
        if header.is_written:
            seen = say(
                "Row {row} has {names}",
                row=header.row,
                names=quoted(filter(None, header.names), 30),
            )
        wanted = header.missing[0][0]
        if wanted in self.chosen and wanted not in header.places:
            if self.chosen[wanted].partition("(")[0].strip().isdecimal():
                last = say("they are numbered from 1 to {names}", names=len(header.names))
                return say(
                    "there is no column {chosen} for {wanted}: {last}. {seen}{limit}",
                    chosen=self.chosen[wanted],
                    wanted=wanted,
                    last=last,
                    seen=seen,
                    limit=limit,
                )
            return say(
                "no column is called {chosen!r}. {seen}{limit}",
                chosen=self.chosen[wanted],
                seen=seen,
                limit=limit,
            )
        layout = self.layout
        needs = [[f for f in need if f not in layout.extras] or need for need in header.missing]
        if layout.name not in {*header.places, *self.absent, *(need[0] for need in needs)}:
            needs = [(layout.name,), *needs]
        absent = ", ".join(say(" or ").join(need) for need in needs)
        remedy = f"{layout.flags}column {needs[0][0]}={say('HEADER')}"
        remedy += "".join(
            say(", or do the same for {other}", other=other) for other in needs[0][1:]
        )
        remedy += "".join(layout.hints[need[0]].said() for need in needs if need[0] in layout.hints)
        return say(
            "no column for {absent}. {seen}. Name the right one with {remedy}{limit}",
            absent=absent,
            seen=seen,
            remedy=remedy,
            limit=limit,
        )

    def garbled(self, header: Header) -> Iterator[tuple[int, str]]:
        """Each unread column that would hold a field if its header's accents were not garbled."""
        usual = " ".join(chain(*self.layout.headers.values())).lower()
        accented = sorted({word for word in re.findall(r"\w+", usual) if not word.isascii()})
        names, unread = header.names.copy(), header.unread()
        for place, word in product(unread, accented):
            names[place] = re.sub(garbled_forms(word), word, names[place][:200])
        repaired = self._read(header.row, names, header.lines)
        for wanted, (place, *_) in repaired.places.items():
            if place in unread and not self._fit(unread[place]) and place not in repaired.set_aside:
                yield place, wanted

    def _is_data(self, header: Header, rows: Sequence[Row]) -> bool:
        """Whether a row only holds values that are headers too, such as "Linha", "SE" or "PB"."""
        names, width = header.names, sum(map(bool, header.names))
        if width < 2 or not header.places:
            return False
        above = [cells for number, cells in rows if number <= header.row][: -len(header.lines)]
        wide = [cells for cells in above if sum(cell != "" for cell in cells) >= width]
        if len(header.lines) > 1:
            cells = [tidy(cell) for line in header.lines for cell in line]
            return bool(wide) and not self._sure_headers(cells)
        if wide and len(header.places) == 1 and not self.chosen:
            return True
        if self._sure_headers(names):
            return False
        below = [dict(enumerate(cells)) for number, cells in rows if number > header.row]
        columns = {
            name: [cells.get(place, "") for cells in below]
            for place, name in enumerate(names)
            if self._knows(name)
        }
        if any(is_figure(cell) for column in columns.values() for cell in column):
            return False  # a word over figures is their header
        # Values come again in their columns, but so does the whole of a repeated header.
        others = [[*map(tidy, cells.values())] != names for cells in below]
        for name, column in columns.items():
            if self.layout.name in self._fit(name) and name in compress(column, others):
                return True
        # The real header is as wide, and is more likely than a title to have no figures.
        return any(any(map(is_figure, names)) or not any(map(is_figure, row)) for row in wide)

    def _sure_headers(self, names: Sequence[str]) -> int:
        """How many names are known headers, and are not common values too."""
        return sum(self._knows(name) and not VALUES.fullmatch(fold(name)) for name in names)

    def _candidates(self, rows: Sequence[Row], last: int) -> Iterator[Header]:
        """Each row as the header, completed by the rows of subheadings or units below it."""
        for index, (number, cells) in enumerate(rows):
            if number > last:
                return
            header = alone = self._read(number, [tidy(cell) for cell in cells], [cells])
            for lower_number, lower in rows[index + 1 : index + 3]:
                names = self._joined(header, lower)
                if not names:
                    break
                joined = self._read(lower_number, names, [*header.lines, lower])
                if alone.missing:
                    below = self._read(lower_number, [tidy(cell) for cell in lower], [lower])
                    if (joined.grade, len(joined.places)) <= (below.grade, len(below.places)):
                        break  # the upper row is only a title
                elif joined.missing:
                    joined = self._read(lower_number, header.names, joined.lines)
                header = joined
            yield header

    def _joined(self, header: Header, cells: Sequence[Any]) -> list[str]:
        """The names that a header makes with the row below it; none if that row is data."""
        if any(map(is_figure, cells)) or any(map(_DATE.match, header.names)):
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
        names_an_item = header.places.get(self.layout.name, [-1])[0] in others
        return names if 2 * len(others) < headings and not names_an_item else []

    def _by_place(self, rows: Sequence[Row]) -> Header:
        """For columns named by number: the data begin at the first row with a figure in one."""
        numbers = [int(n) for name in self.chosen.values() for n in re.findall(r"\b\d+\b", name)]
        widest = max((len(cells) for _, cells in rows), default=0)
        if not numbers or not widest:
            return Header()
        names = [str(place + 1) for place in range(widest)]
        wide = [row for row in rows if len(row[1]) >= max(numbers) >= min(numbers) > 0]
        if not wide:
            return self._read(0, names, [])
        top, *below = ([tidy(cell) for cell in cells] for _, cells in wide)
        header = self._read(wide[0][0] - 1, names, [])
        # A first row with words over figures is an unknown header, unless they come again below.
        own = {number - 1: top[number - 1] for number in numbers}
        again = any(word and row[place] == word for row in below for place, word in own.items())
        over = any(
            (word or place in own) and is_figure(cell) and not is_figure(word)
            for row in below
            for place, (word, cell) in enumerate(zip(top, row, strict=False))
        )
        if over and not again and not any(map(is_figure, own.values())):
            header.lines = [wide[0][1]]
        return header

    def _read(self, number: int, names: list[str], lines: list[Sequence[Any]]) -> Header:
        """Names as a header: the user's columns choose first, and then the usual headers."""
        header = Header(number, names.copy(), lines, is_written=bool(lines))
        for wanted, name in self.chosen.items():
            _place_chosen(header, wanted, name)
        self._place_usual(header)
        header.set_aside = {i for i, name in enumerate(names) if self.absent & {*self._fit(name)}}

        needs = dict.fromkeys([*((wanted,) for wanted in self.chosen), *self.layout.required])
        header.missing = [need for need in needs if not header.places.keys() & need]
        if lines and not header.missing and not self._is_seen(header):
            header.missing = [(next(iter(self.chosen)),)]
        if not header.missing:
            has_usual = all({*header.places, *self.absent} & {*need} for need in self.layout.usual)
            header.grade = Grade.FULL if has_usual else Grade.ENOUGH
        return header

    def _place_usual(self, header: Header) -> None:
        """Give each other field, in turn, the free column that fits it best."""
        ranks: dict[str, dict[int, int]] = defaultdict(dict)
        free = header.unread()
        for place, name in free.items():
            for wanted, rank in self._fit(name).items():
                ranks[wanted][place] = rank
        for wanted in self.layout.headers:
            fits = sorted(ranks[wanted].keys() & free, key=lambda i: (ranks[wanted][i], i))
            if fits and wanted not in self.chosen and wanted not in self.absent:
                header.places[wanted], header.rivals[wanted] = fits[:1], fits[1:]
                del free[fits[0]]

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
                if len(name) < 40 and part in header_key(name):
                    fits.setdefault(wanted, len(self._ranks))
        return self._fits[name]


def _place_chosen(header: Header, wanted: str, name: str) -> None:
    """Give a field the column that the user names, with any unit after it: "4 (min)"."""
    names = header.names
    bare, _, unit = name.partition("(")
    if unit and not named_places(names, name) and (places := named_places(names, bare.strip())):
        names[places[-1]] += f" ({unit}"
        name = bare.strip()
    if places := named_places(names, name):
        alike = [place for place, other in enumerate(names) if keyword(other) == keyword(name)]
        header.places[wanted], header.rivals[wanted] = places, alike[1:]


def is_figure(cell: Any) -> bool:
    """Whether a cell is a number or a date, or begins like one."""
    return not isinstance(cell, str) or bool(_FIGURE.match(cell))


def named_places(names: list[str], name: str) -> list[int]:
    """The column with that name or number, or the columns of "Substation+Tag"."""
    for key, form in product((keyword, header_key), (names, [_BRACKETS.sub("", n) for n in names])):
        for place, other in enumerate(form):
            if other and key(other) == key(name):
                return [place]
    if name.isdecimal():
        return [int(name) - 1] if 0 < int(name) <= len(names) else []
    parts = [named_places(names, part.strip()) for part in name.split("+")] if "+" in name else []
    return [places[0] for places in parts] if all(parts) else []


@lru_cache(maxsize=8192)
def header_key(name: str) -> str:
    """A header without its linking words: "Data e hora do início" is "datahorainicio"."""
    return keyword(_LINKS.sub("", fold(name)))


def _keys(name: str) -> Iterator[str]:
    """What a header may be known as. "Início (real)" is "inicio", and "actualinicio" too."""
    forms = [("", name)]
    for qualifier, pattern in QUALIFIERS.items():
        rest, found = pattern.subn("", _LINKS.sub("", spaced(name)))
        if found:
            forms.append((qualifier, rest))
    for qualifier, text in forms:
        whole = qualifier + header_key(text)
        yield whole
        yield qualifier + header_key(_BRACKETS.sub("", text))
        tails = range(max(len(whole) - 12, 1), len(whole))
        yield from (whole[:end] for end in tails if _UNIT.fullmatch(whole, end))
