"""Step 4: a table's columns as names, numbers and dates. A cell that fails marks its row as bad."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._text import (
    UNIT_HOURS,
    decimal_mark,
    fold,
    parse_number,
    spaced,
    tidy,
    unit_hours,
)
from cadencia._vocabulary import PERIOD_HOURS, is_gap
from cadencia.records._dates import AMBIGUOUS, ORDERS, UNREADABLE, as_span, days, proofs
from cadencia.records._table.reading import Table

_CLOCK = re.compile(r"(\d+) ?[:h] ?([0-5]\d)(?: ?min|m)?(?::([0-5]\d(?:[.,]\d+)?))?")
_WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+)\.?")
_CURRENCY = re.compile(r"(?i)^(R?\$|BRL) ?| ?(R\$|BRL|reais)$")
_SCALES = {r"\b(mil|thousands?)\b": 1e3, r"\b(milhoes|millions?)\b": 1e6}
_YEARLY = r"\b(an?nual|yearly|year|ano)\b"


def read(table: Table, field: str, parse: Callable[[Any], Any], bad: Any = "") -> np.ndarray:
    """`parse` of each different cell, tidied. Where it raises a ValueError, the value is `bad`."""
    if field not in table.cells:
        return np.full(len(table.rows), bad, dtype=object if isinstance(bad, str) else None)
    codes, cells = pd.factorize(table.cells[field])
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


def gaps(table: Table, field: str, among: Any = True) -> np.ndarray:
    """Which cells are empty or say that there is no value. Only those `among` are looked at."""
    among = np.broadcast_to(among, len(table.rows))
    found = np.zeros(len(table.rows), dtype=bool)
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
    return read(table, field, _number_reader(table, field), np.nan)


def money(table: Table, field: str, *, junk: float | None = None) -> np.ndarray:
    """A column of amounts, with NaN for gaps. Any other cell is `junk`, or else a bad row."""
    if field not in table.cells:
        return np.full(len(table.rows), np.nan)
    header = spaced(table.names[field])
    scale = next((size for words, size in _SCALES.items() if re.search(words, header)), 1.0)
    months = 12 if field == "base_payment" and re.search(_YEARLY, header) else 1
    texts = {_CURRENCY.sub("", tidy(c)) for c in set(table.cells[field]) if isinstance(c, str)}
    decimal = table.decimal or _proved_mark(texts)

    def amount(cell: Any) -> float:
        if is_gap(cell):
            return np.nan
        text = _CURRENCY.sub("", fold(cell))
        # Reais have two decimals, so 300.000 is three hundred thousand.
        thousands = None if scale > 1 else "," if "." in text else "."
        try:
            value = parse_number(text, decimal or thousands if isinstance(cell, str) else ".")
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
    number, steps = _number_reader(table, field), [np.inf]

    def duration(cell: Any) -> float:
        if (span := as_span(cell)) is not None:
            steps.append(1 / 3600 if span.seconds % 60 else 1 / 60)
            return _not_negative(span.total_seconds() / 3600)
        own = unit
        if isinstance(cell, str) and not cell.isdigit():
            if clock := _CLOCK.fullmatch(cell.lower()):
                if unit not in (None, 1.0) and not clock[3] and "h" not in cell.lower():
                    raise ValueError("may not be hours and minutes. Write it as h:mm:ss")
                steps.append(1 / 3600 if clock[3] else 1 / 60)
                seconds = float((clock[3] or "0").replace(",", "."))
                return float(clock[1]) + int(clock[2]) / 60 + seconds / 3600
            if unit and unit >= 24 and fold(cell) in PERIOD_HOURS:
                return PERIOD_HOURS[fold(cell)]
            if (named := _WITH_UNIT.fullmatch(fold(cell))) and named[2] in UNIT_HOURS:
                cell, own = named[1], UNIT_HOURS[named[2]]
        try:
            value = number(cell)
        except ValueError as problem:
            if "ambiguous" in str(problem):
                raise ValueError("is ambiguous. Give --decimal point or --decimal comma") from None
            advice = ". Write it like 1.5, 1:30 or 90 min" * ("negative" not in str(problem))
            raise ValueError(f"{problem}{advice}") from None
        if own is None:
            raise ValueError(
                "has no unit. Put one, such as (h) or (min), in the header or after it in --column"
            )
        decimals = re.search(r"[.,](\d+)$", tidy(cell))
        steps.append(own * 0.1 ** len(decimals[1] if decimals else ""))
        return value * own

    return Hours(read(table, field, duration, np.nan), min(steps))


def header_unit(table: Table, field: str) -> float | None:
    """The hours in the unit that a field's header names, if it names one."""
    return unit_hours(table.names.get(field, ""))


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError("is negative. Correct it")
    return value


def _proved_mark(cells: Iterable[Any]) -> str | None:
    marks = {decimal_mark(tidy(cell)) for cell in cells if isinstance(cell, str)} - {None}
    return marks.pop() if len(marks) == 1 else None


def _number_reader(table: Table, field: str) -> Callable[[Any], float]:
    """Reads a column's numbers. One like 1.234 follows its column, or else the table's others."""
    proved: list[str | None] = []

    def number(cell: Any) -> float:
        if type(cell) in (int, float):
            return _not_negative(float(cell))
        text, mark = fold(cell), table.decimal
        if mark is None and re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text):
            if not proved:
                every = (cell for column in table.cells.values() for cell in set(column))
                proved.append(_proved_mark(set(table.cells[field])) or _proved_mark(every))
            # Commas part the cells where the decimal mark is a point, and semicolons where not.
            usual = {",": ".", ";": ","}.get(table.delimiter or "")
            mark = proved[0] or (usual if str(usual) in text else None)
        return _not_negative(parse_number(text, mark))

    return number


def date_orders(
    tables: Sequence[Table], parts: Sequence[Mapping[str, pd.DataFrame]], given: str | None
) -> list[str | None]:
    """The order of day and month in each table: as `given`, or as its dates or others' prove."""
    if given:
        return [given] * len(tables)
    shown = [{field: proofs(split) for field, split in own.items()} for own in parts]
    orders = [_proved_order(table, own) for table, own in zip(tables, shown, strict=True)]
    common = {*orders} - {None}
    for index, (table, own) in enumerate(zip(tables, shown, strict=True)):
        unsure = {field: proof["either"] for field, proof in own.items()}
        if orders[index] or not any(map(np.any, unsure.values())):
            continue
        if len(common) == 1:
            orders[index] = order = next(iter(common))
            lenders = {
                t.file
                for t, o in zip(tables, shown, strict=True)
                for p in o.values()
                if p[str(order)].any()
            }
            if table.file not in lenders:
                table.findings.note("borrowed order", file=table.file, order=order)
        else:
            _refuse_dates(table, unsure, AMBIGUOUS, len(table.rows))
    return orders


def _proved_order(table: Table, shown: Mapping[str, Mapping[str, np.ndarray]]) -> str | None:
    """The order that most of a table's dates prove. Those that prove the other are bad."""
    cells = {
        order: [
            (int(i), field) for field, own in shown.items() for i in np.flatnonzero(own[order])[:1]
        ]
        for order in ORDERS
    }
    counts = {order: sum(int(own[order].sum()) for own in shown.values()) for order in ORDERS}
    order, other = sorted(
        ORDERS, key=lambda one: (-counts[one], min(cells[one], default=(0, ""))[0])
    )
    if counts[other]:
        index, field = min(cells[order])
        problem = (
            f"is {other}, but {tidy(table.cells[field][index])!r} in "
            f"{table.findings.place(table.rows[index], english=True)} is {order}. "
            "Write all dates in one order"
        )
        _refuse_dates(table, {f: own[other] for f, own in shown.items()}, problem, counts[order])
    return order if counts[order] else None


def _refuse_dates(table: Table, bad: Mapping[str, np.ndarray], problem: str, among: int) -> None:
    """A few such dates are bad rows. Many put the rest in doubt, so they cannot be skipped."""
    many = np.any(list(bad.values()), axis=0).sum() > max(1, among / 10)
    for field, marked in bad.items():
        if many and marked.any():
            first = [(table.rows[marked][0], table.cells[field][marked][0])]
            raise ValueError(table.findings.describe(table.names[field], problem, first))
        table.refuse(marked, field, problem)


def midnights(
    table: Table, field: str, parts: pd.DataFrame, order: str | None, excused: Any, **ahead: int
) -> np.ndarray:
    """The day of each cell, from its `parts`. One with none is bad, unless it is `excused`."""
    found, problems = days(parts, order, **ahead)
    for problem, bad in [*problems.items(), (UNREADABLE, parts.year.isna().to_numpy())]:
        table.refuse(bad & ~np.asarray(excused), field, problem)
    return np.where(excused, np.datetime64("NaT"), found)


def is_endless(parts: pd.DataFrame) -> np.ndarray:
    """Which dates are a database's way to say that there is none: 9999, 31/12/2999, 0000-00-00."""
    year, month, day = (parts[name].to_numpy() for name in ("year", "month", "day"))
    last = (year == 9999) | (((year >= 2999) | (year == 2099)) & (day * month == 31 * 12))
    first = np.isin(year, [1, 1753, 1900]) & (day * month == 1)
    return last | first | (year == 1899) | ((day == 0) & np.isin(year, [0, 1900]))
