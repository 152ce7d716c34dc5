"""A table's columns as names, numbers and dates. A cell that fails marks its row as bad."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._text import (
    EITHER_WAY,
    UNIT_HOURS,
    AmbiguousNumber,
    decimal_mark,
    fold,
    parse_number,
    spaced,
    tidy,
)
from cadencia._vocabulary import PERIOD_HOURS, is_gap
from cadencia.records._dates import (
    AMBIGUOUS,
    ORDERS,
    UNREADABLE,
    YEARS_AHEAD,
    as_span,
    days,
    proofs,
    split_dates,
)
from cadencia.records._table.table import Table

_CLOCK = re.compile(r"(\d+) ?[:h] ?([0-5]\d)(?: ?min|m)?(?::([0-5]\d(?:[.,]\d+)?))?")
_WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+)\.?")
_CURRENCY = re.compile(r"(?i)^(R?\$|BRL) ?| ?(R\$|BRL|reais)$")
_SCALES = {r"\b(mil|thousands?)\b": 1e3, r"\b(milhoes|millions?)\b": 1e6}
_ZONE = re.compile(r"\d[:h]\d\d.*?[ \d(](?![AP]M|GMT|UTC|HRS?\b)([A-Z]{2,5}|\w+/[A-Za-z_]+)\)?$")
_YEARLY = r"\b(an?nual|yearly|year|ano)\b"


def read(table: Table, field: str, parse: Callable[[Any], Any], bad: Any = "") -> np.ndarray:
    """`parse` of each different cell, tidied. Where it raises a ValueError, the value is `bad`."""
    if field not in table:
        return np.full(len(table), bad, dtype=object if isinstance(bad, str) else None)
    codes, cells = pd.factorize(table.cells(field))
    values = np.full(len(cells), bad, dtype=object if isinstance(bad, str) else None)
    problems = defaultdict(list)
    for code, cell in enumerate(cells):
        try:
            values[code] = parse(tidy(cell) if isinstance(cell, str) else cell)
        except ValueError as problem:
            problems[str(problem)].append(code)
    for text, failed in problems.items():
        table.refuse(np.isin(codes, failed), field, text)
    return values[codes]


def read_words(
    table: Table, field: str, meaning: Callable[[Any], str], bad: str = ""
) -> np.ndarray:
    """Like `read`, and the audit counts each word with what it was taken for."""
    meanings = read(table, field, meaning, bad)
    if field in table:
        _, firsts, counts = np.unique(
            pd.factorize(cells := table.cells(field))[0], return_index=True, return_counts=True
        )
        for first, count in zip(firsts, counts.tolist(), strict=True):
            table.audit.words[field, tidy(cells[first]), meanings[first]] += count
    return meanings


def gaps(table: Table, field: str, among: Any = True) -> np.ndarray:
    """Which cells are empty or say that there is no value. Only those `among` are looked at."""
    among = np.broadcast_to(among, len(table))
    found = np.zeros(len(table), dtype=bool)
    found[among] = read(table.take(among), field, is_gap, True)
    return found


def usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name's commonest spelling, among those that differ in case or accents."""
    commonest: dict[str, str] = {}
    return {
        name: commonest.setdefault(fold(name), name) for name, _ in Counter(names).most_common()
    }


def numbers(table: Table, field: str) -> np.ndarray:
    """A column of numbers from 0 up."""
    return read(table, field, _number_reader(table, field, "12"), np.nan)


def money_column(table: Table, field: str, *, junk: float | None = None) -> np.ndarray:
    """A column of amounts, with NaN for gaps. Any other cell is `junk`, or else a bad row."""
    if field not in table:
        return np.full(len(table), np.nan)
    header = spaced(table.name(field))
    scale = next((size for words, size in _SCALES.items() if re.search(words, header)), 1.0)
    months = 12 if field == "base_payment" and re.search(_YEARLY, header) else 1
    texts = {_CURRENCY.sub("", tidy(c)) for c in _texts(table, field)}
    decimal = table.decimal or _proved_mark(texts)

    def amount(cell: Any) -> float:
        if is_gap(cell):
            return np.nan
        text = _CURRENCY.sub("", fold(cell))
        # Reais have two decimals, so 300.000 is three hundred thousand.
        thousands = None if scale > 1 else "," if "." in text else "."
        try:
            value = (
                _parsed(table, text, decimal or thousands)
                if isinstance(cell, str)
                else parse_number(text, ".")
            )
            return scale * _not_negative(value) / months
        except ValueError:
            if junk is None:
                raise
            return junk

    return read(table, field, amount, np.nan)


class Hours(NamedTuple):
    """Durations, and the finest step in which any of them is written."""

    values: np.ndarray
    step: float


def hours(table: Table, field: str, unit: float | None) -> Hours:
    """A column of durations: numbers of `unit` hours, "1:30" or "90 min"."""
    number, steps = _number_reader(table, field, "1.5, 1:30 or 90 min"), [np.inf]

    def duration(cell: Any) -> float:
        if (span := as_span(cell)) is not None:
            steps.append(1 / 3600 if span.seconds % 60 else 1 / 60)
            return _not_negative(span.total_seconds() / 3600)
        own = unit
        if isinstance(cell, str) and not cell.isdigit():
            if clock := _CLOCK.fullmatch(cell.lower()):
                steps.append(1 / 3600 if clock[3] else 1 / 60)
                return _clock_hours(clock, unit)
            if unit and unit >= 24 and fold(cell) in PERIOD_HOURS:
                return PERIOD_HOURS[fold(cell)]
            if (named := _WITH_UNIT.fullmatch(fold(cell))) and named[2] in UNIT_HOURS:
                cell, own = named[1], UNIT_HOURS[named[2]]
        value = number(cell)
        if own is None:
            raise ValueError(
                "has no unit. Put one, such as (h) or (min), in the header or after it in --column"
            )
        decimals = re.search(r"[.,](\d+)$", tidy(cell))
        steps.append(own * 0.1 ** len(decimals[1] if decimals else ""))
        return value * own

    return Hours(read(table, field, duration, np.nan), min(steps))


def _clock_hours(clock: re.Match[str], unit: float | None) -> float:
    if unit not in (None, 1.0) and not clock[3] and "h" not in clock[0]:
        raise ValueError("may not be hours and minutes. Write it as h:mm:ss")
    seconds = float((clock[3] or "0").replace(",", "."))
    return float(clock[1]) + int(clock[2]) / 60 + seconds / 3600


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError("is negative. Correct it")
    return value


def _texts(table: Table, *fields: str) -> set[str]:
    """The different texts in some fields, with those of the rows that are left out."""
    cells = (cell for field in fields for cell in set(table.whole().cells(field)))
    return {cell for cell in cells if isinstance(cell, str)}


def _proved_mark(texts: Iterable[str]) -> str | None:
    marks = {decimal_mark(tidy(text)) for text in texts} - {None}
    return marks.pop() if len(marks) == 1 else None


def _parsed(table: Table, text: str, mark: str | None) -> float:
    value = parse_number(text, mark)
    if not text.isdigit() and (used := decimal_mark(text) or mark):
        table.source.decimal_marks.add(used)
    return value


def _number_reader(table: Table, field: str, example: str) -> Callable[[Any], float]:
    """Reads a column's numbers. One like 1.234 follows its column, or else the table's others."""
    # Commas part the cells where the decimal mark is a point, and semicolons where not.
    usual = {",": ".", ";": ","}.get(table.source.grid.delimiter or "")

    @cache
    def proved() -> str | None:
        return _proved_mark(_texts(table, field)) or _proved_mark(_texts(table, *table.places))

    def number(cell: Any) -> float:
        if type(cell) in (int, float):
            return _not_negative(float(cell))
        text, mark = fold(cell), table.decimal
        if mark is None and EITHER_WAY.fullmatch(text):
            mark = proved() or (usual if usual and usual in text else None)
        try:
            value = _parsed(table, text, mark)
        except AmbiguousNumber:
            raise ValueError("is ambiguous. Give --decimal point or --decimal comma") from None
        except ValueError as problem:
            raise ValueError(f"{problem}. Write it like {example}") from None
        return _not_negative(value)

    return number


def date_orders(
    tables: Sequence[Table], parts: Sequence[Mapping[str, pd.DataFrame]], given: str | None
) -> list[str | None]:
    """The order of day and month in each table: as `given`, or as its dates or others' prove."""
    shown = [{field: proofs(split) for field, split in own.items()} for own in parts]
    orders = [given or _proved_order(table, own) for table, own in zip(tables, shown, strict=True)]
    common = {*orders} - {None}
    proving = {table.source.file for table, order in zip(tables, orders, strict=True) if order}
    for index, (table, own) in enumerate(zip(tables, shown, strict=True)):
        unsure = {field: proof["either"] for field, proof in own.items()}
        if not orders[index] and any(map(np.any, unsure.values())):
            orders[index] = _order_of_rows_left_out(table, own)
            if not orders[index] and len(common) == 1:
                orders[index] = next(iter(common))
                if table.source.file not in proving:
                    table.audit.note("borrowed order", file=table.source.file, order=orders[index])
            if not orders[index]:
                _refuse_dates(table, unsure, AMBIGUOUS, len(table))
        table.source.order = table.source.order or orders[index]
    return orders


def _order_of_rows_left_out(table: Table, fields: Iterable[str]) -> str | None:
    shown = [proofs(split_dates(table.whole().cells(field))) for field in fields]
    proved = [order for order in ORDERS if any(own[order].any() for own in shown)]
    return proved[0] if len(proved) == 1 else None


def _proved_order(table: Table, shown: Mapping[str, Mapping[str, np.ndarray]]) -> str | None:
    """The order that most of a table's dates prove. Those that prove the other are bad."""
    fields = list(shown)
    # Each order's proofs as (row, field) pairs, in the order of reading: in a tie the first wins.
    cells = {one: np.argwhere(np.transpose([shown[f][one] for f in fields])) for one in ORDERS}
    order, other = sorted(ORDERS, key=lambda one: (-len(cells[one]), cells[one][:1].tolist()))
    if len(cells[other]):
        index, column = cells[order][0]
        proof = tidy(table.cells(fields[column])[index])
        problem = (
            f"is {other}, but {proof!r} in {table.audit.english_place(table.rows[index])} is "
            f"{order}. Write all dates in one order"
        )
        bad = {field: own[other] for field, own in shown.items()}
        _refuse_dates(table, bad, problem, len(cells[order]))
    return order if len(cells[order]) else None


def _refuse_dates(table: Table, bad: Mapping[str, np.ndarray], problem: str, among: int) -> None:
    """A few such dates are bad rows. Many put the rest in doubt, so they cannot be skipped."""
    many = np.any(list(bad.values()), axis=0).sum() > max(1, among / 10)
    for field, marked in bad.items():
        if many and marked.any():
            first = [(table.rows[marked][0], table.cells(field)[marked][0])]
            raise ValueError(table.audit.describe(table.name(field), problem, first))
        table.refuse(marked, field, problem)


def midnights(
    table: Table, field: str, parts: pd.DataFrame, order: str | None, excused: Any
) -> np.ndarray:
    """The day of each cell, from its `parts`. One with none is bad, unless it is `excused`."""
    # A concession may end decades from now.
    found, problems = days(parts, order, 50 if field == "until" else YEARS_AHEAD)
    unread = parts.year.isna().to_numpy()
    refuse_zone_names(table.take(unread & ~excused), field)
    for problem, bad in [*problems.items(), (UNREADABLE, unread)]:
        table.refuse(bad & ~excused, field, problem)
    return np.where(excused, np.datetime64("NaT"), found)


def refuse_zone_names(table: Table, field: str) -> None:
    """A name such as BRT or CST has stood for several offsets, so none is guessed."""
    named = read(table, field, lambda cell: bool(_ZONE.search(tidy(cell))), False)
    problem = "names a time zone. Write the date with a UTC offset, like 2024-01-31 14:30-03:00"
    table.refuse(named, field, problem)


def is_endless(parts: pd.DataFrame) -> np.ndarray:
    """Which dates are a database's way to say that there is none: 9999, 31/12/2999, 0000-00-00."""
    year, month, day = (parts[name].to_numpy() for name in ("year", "month", "day"))
    last = (year == 9999) | (((year >= 2999) | (year == 2099)) & (day * month == 31 * 12))
    first = np.isin(year, [1, 1753, 1900]) & (day * month == 1)
    return last | first | (year == 1899) | ((day == 0) & np.isin(year, [0, 1900]))
