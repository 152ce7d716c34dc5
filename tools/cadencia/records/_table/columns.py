"""A table's columns as names, numbers and dates. A cell that fails marks its row as bad."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from cadencia._sentences import say
from cadencia._text import (
    EITHER_WAY,
    MINUTE,
    SECOND,
    UNIT_HOURS,
    decimal_mark,
    fold,
    parse_number,
    spaced,
    tidy,
)
from cadencia._units import HOURS_A_DAY, MONTHS_A_YEAR
from cadencia._vocabulary import PERIOD_HOURS, is_gap
from cadencia.records._dates import AMBIGUOUS, ORDERS, UNREADABLE, YEARS_AHEAD, Dates, as_span
from cadencia.records._table.table import Table

_CLOCK = re.compile(r"(\d+) ?[:h] ?([0-5]\d)(?: ?min|m)?(?::([0-5]\d(?:[.,]\d+)?))?")
#: ISO 8601's P1DT2H30M, whose months and years have no fixed length and are not read.
_AMOUNT = r"(\d+(?:[.,]\d+)?)"
_ISO = re.compile(
    rf"(-?)p(?=.)(?:{_AMOUNT}w)?(?:{_AMOUNT}d)?"
    rf"(?:t(?=.)(?:{_AMOUNT}h)?(?:{_AMOUNT}m)?(?:{_AMOUNT}s)?)?"
)
#: The days before a clock, as in pandas' "1 days 02:30:00" and Python's "1 day, 2:30:00".
_DAYS_FIRST = re.compile(r"(-?\d+) ?(?:days?|dias?|d),? \+?(.+)")
_WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+)\.?")
_CURRENCY = re.compile(r"(?i)^(R?\$|BRL) ?| ?(R\$|BRL|reais)$")
_SCALES = {r"\b(mil|thousands?)\b": 1e3, r"\b(milhoes|millions?)\b": 1e6}
_ZONE = re.compile(r"\d[:h]\d\d.*?[ \d(](?![AP]M|GMT|UTC|HRS?\b)([A-Z]{2,5}|\w+/[A-Za-z_]+)\)?$")
_YEARLY = r"\b(an?nual|yearly|year|ano)\b"


def usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name's commonest spelling, among those that differ in case or accents."""
    commonest: dict[str, str] = {}
    return {
        name: commonest.setdefault(fold(name), name) for name, _ in Counter(names).most_common()
    }


def numbers(table: Table, field: str, among: np.ndarray) -> np.ndarray:
    """A column of numbers from 0 up, in the rows `among`."""
    return table.read(field, _number_reader(table, field, "12"), np.nan, among)


def money_column(table: Table, field: str, *, junk: float | None = None) -> np.ndarray:
    """A column of amounts, with NaN for gaps. Any other cell is `junk`, or else a bad row."""
    if field not in table:
        return np.full(len(table), np.nan)
    header = spaced(table.name(field))
    scale = next((size for words, size in _SCALES.items() if re.search(words, header)), 1.0)
    months = MONTHS_A_YEAR if field == "base_payment" and re.search(_YEARLY, header) else 1
    texts = {_CURRENCY.sub("", tidy(c)) for c in _texts(table, field)}
    decimal = table.decimal or _proved_mark(texts)

    def amount(cell: Any) -> float:
        if is_gap(cell):
            return np.nan
        text = _CURRENCY.sub("", fold(cell))
        # Reais have two decimals, so 300.000 is three hundred thousand.
        thousands = None if scale > 1 else "," if "." in text else "."
        mark = decimal or thousands
        try:
            value = _parsed(table, text, mark) if isinstance(cell, str) else parse_number(text, ".")
            return scale * _not_negative(value) / months
        except ValueError:
            if junk is None:
                raise
            return junk

    return table.read(field, amount, np.nan)


class Hours(NamedTuple):
    """Durations, and the finest step in which any of them is written."""

    values: np.ndarray
    step: float


def hours(table: Table, field: str, unit: float | None, among: np.ndarray) -> Hours:
    """The durations of the rows `among`: numbers of `unit` hours, "1:30", "90 min", "PT2H"."""
    number, steps = _number_reader(table, field, say("1.5, 1:30 or 90 min")), [np.inf]

    def duration(cell: Any) -> float:
        if (span := as_span(cell)) is not None:
            steps.append(SECOND if span.seconds % 60 else MINUTE)
            return _not_negative(span / timedelta(hours=1))
        own = unit
        if isinstance(cell, str) and not cell.isdigit():
            if iso := _ISO.fullmatch(cell.lower()):
                steps.append(SECOND if iso[6] else MINUTE)
                w, d, h, m, s = (float(iso[1] + n.replace(",", ".")) for n in iso.groups("0")[1:])
                return _not_negative(HOURS_A_DAY * (7 * w + d) + h + m * MINUTE + s * SECOND)
            days = _DAYS_FIRST.fullmatch(cell.lower())
            if days and (clock := _CLOCK.fullmatch(days[2])):
                steps.append(SECOND if clock[3] else MINUTE)
                return _not_negative(HOURS_A_DAY * float(days[1]) + _clock_hours(clock, 1.0))
            if clock := _CLOCK.fullmatch(cell.lower()):
                steps.append(SECOND if clock[3] else MINUTE)
                return _clock_hours(clock, unit)
            if unit and unit >= HOURS_A_DAY and fold(cell) in PERIOD_HOURS:
                return PERIOD_HOURS[fold(cell)]
            if (named := _WITH_UNIT.fullmatch(fold(cell))) and named[2] in UNIT_HOURS:
                cell, own = named[1], UNIT_HOURS[named[2]]
        value = number(cell)
        if own is None:
            raise ValueError(
                say(
                    "has no unit. Add a unit such as (h) or (min) to the header, or to the "
                    "column's name in --column"
                )
            )
        decimals = re.search(r"[.,](\d+)$", tidy(cell))
        steps.append(own * 0.1 ** len(decimals[1] if decimals else ""))
        return value * own

    return Hours(table.read(field, duration, np.nan, among), min(steps))


def _clock_hours(clock: re.Match[str], unit: float | None) -> float:
    if unit not in (None, 1.0) and not clock[3] and "h" not in clock[0]:
        raise ValueError(
            say("could be hours and minutes, or minutes and seconds. Write it as h:mm:ss")
        )
    seconds = float((clock[3] or "0").replace(",", "."))
    return float(clock[1]) + int(clock[2]) * MINUTE + seconds * SECOND


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError(say("is negative. Correct it"))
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
            if mark is None:
                raise ValueError(say("is ambiguous. Give --decimal point or --decimal comma"))
        try:
            value = _parsed(table, text, mark)
        except ValueError as problem:
            raise ValueError(
                say("{problem}. Write it like {example}", problem=problem, example=example)
            ) from None
        return _not_negative(value)

    return number


def date_orders(
    tables: Sequence[Table], parts: Sequence[Mapping[str, Dates]], given: str | None
) -> list[str | None]:
    """The order of day and month in each table: as `given`, or as its dates or others' prove."""
    orders = [given or _proved_order(table, own) for table, own in zip(tables, parts, strict=True)]
    common = {*orders} - {None}
    proving = {table.source.file for table, order in zip(tables, orders, strict=True) if order}
    for index, (table, own) in enumerate(zip(tables, parts, strict=True)):
        unsure = {field: dates.proving(None) for field, dates in own.items()}
        if not orders[index] and any(map(np.any, unsure.values())):
            orders[index] = _order_of_rows_left_out(table, own)
            if not orders[index] and len(common) == 1:
                orders[index] = next(iter(common))
                if table.source.file not in proving:
                    table.audit.note("borrowed order", file=table.source.file, order=orders[index])
            if not orders[index]:
                _refuse_dates(table, unsure, AMBIGUOUS.said(), len(table))
        table.source.order = table.source.order or orders[index]
    return orders


def _order_of_rows_left_out(table: Table, fields: Iterable[str]) -> str | None:
    parts = [table.whole().dates(field) for field in fields]
    proved = [order for order in ORDERS if any(own.proving(order).any() for own in parts)]
    return proved[0] if len(proved) == 1 else None


def _proved_order(table: Table, parts: Mapping[str, Dates]) -> str | None:
    """The order that most of a table's dates prove. Those that prove the other are bad."""
    fields = list(parts)
    shown = {one: {field: parts[field].proving(one) for field in fields} for one in ORDERS}
    # Each order's proofs as (row, field) pairs, in the order of reading: in a tie the first wins.
    cells = {one: np.argwhere(np.transpose([*shown[one].values()])) for one in ORDERS}
    order, other = sorted(ORDERS, key=lambda one: (-len(cells[one]), cells[one][:1].tolist()))
    if len(cells[other]):
        index, column = cells[order][0]
        proof = tidy(table.cells(fields[column])[index])
        problem = say(
            "is {other}, but {proof!r} in {place} is {order}. Write all dates in one order",
            other=other,
            proof=proof,
            place=table.audit.place(table.rows[index]),
            order=order,
        )
        _refuse_dates(table, shown[other], problem, len(cells[order]))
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
    table: Table, field: str, parts: Dates, order: str | None, excused: Any
) -> np.ndarray:
    """The day of each cell, from its `parts`. One with none is bad, unless it is `excused`."""
    # A concession may end decades from now.
    found, problems = parts.days(order, 50 if field == "until" else YEARS_AHEAD)
    refuse_zone_names(table.take(parts.undated() & ~excused), field)
    for problem, bad in [*problems.items(), (UNREADABLE.said(), parts.undated())]:
        table.refuse(bad & ~excused, field, problem)
    return np.where(excused, np.datetime64("NaT", "s"), found)


def refuse_zone_names(table: Table, field: str) -> None:
    """A name such as BRT or CST has stood for several offsets, so none is guessed."""
    named = table.read(field, lambda cell: bool(_ZONE.search(tidy(cell))), False)
    problem = say(
        "names a time zone. Write the date with a UTC offset, like 2024-01-31 14:30-03:00"
    )
    table.refuse(named, field, problem)
