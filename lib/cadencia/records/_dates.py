"""Dates and times as people write them, with the day and month order decided for a whole file."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

from cadencia.records._table import Table
from cadencia.records._text import fold, parse_number

ORDERS = ("day-first", "month-first")
FIRST_YEAR, LAST_YEAR = 1900, 2199

_MONTHS = {
    word: number
    for names in (
        "january february march april may june july august september october november december",
        "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    )
    for number, name in enumerate(names.split(), start=1)
    for word in (name, name[:3], name[:4])
}
_TIME = (
    r"(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?:min)?(?::(?P<second>\d\d(?:[.,]\d+)?))?|h|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r" ?(?P<zone>z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
_CLOCK = re.compile(_TIME)
_BETWEEN = r"(?:[-/.]| de |,? |\. )"
_MOMENT = re.compile(
    rf"(?P<a>\d{{1,4}}|[a-z]+){_BETWEEN}(?P<b>\d{{1,2}}|[a-z]+){_BETWEEN}(?P<c>\d{{4}}|\d\d?)"
    rf"(?:(?:t|,? | - | as | at ){_TIME})?"
)
_EITHER_ORDER = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ]\d\d")
_YEAR_AND_MONTH = re.compile(
    r"(?P<year>(19|20|21)\d\d)([-/ ](?P<month>\d\d?)|\.?(?P<joined>\d\d))?"
)
_MONTH_AND_YEAR = re.compile(r"(\d\d?|[a-z]+)\.?(?:[-/. ]| de )(\d{4}|\d\d)")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_UNREADABLE = "is not a date. Write it like 2024-01-31 14:30"


def _day_and_month(cell: Any) -> tuple[int, int] | None:
    """The two leading numbers of a date such as 01/02/2024, whose order matters."""
    found = _EITHER_ORDER.match(cell) if isinstance(cell, str) else None
    return (int(found[1]), int(found[2])) if found else None


def check_order(order: str | None) -> None:
    """Refuse a `dates` option that is not an order."""
    if order not in (None, *ORDERS):
        raise ValueError(f"dates must be 'day-first' or 'month-first', not {order!r}")


def proved_order(cell: Any) -> str | None:
    """The order that one date proves; "either" if it needs one; None if it makes no difference."""
    if (pair := _day_and_month(cell)) and pair[0] != pair[1] and min(pair) <= 12:
        return ORDERS[0] if pair[0] > 12 else ORDERS[1] if pair[1] > 12 else "either"
    return None


def date_order(table: Table, fields: Sequence[str]) -> str | None:
    """The order that the file's dates prove, or None if it makes no difference."""
    proofs: dict[str, tuple[int, str]] = {}
    for field in fields:
        for index, cell in enumerate(table.cells[field]):
            if order := proved_order(cell):
                proofs.setdefault(order, (index, field))
    proved = [order for order in proofs if order in ORDERS]
    if len(proved) == 2:
        index, field = proofs[proved[0]]
        raise table.error(
            *proofs[proved[1]],
            f"is {proved[1]}, but {table.cells[field][index]!r} in row {table.rows[index]} is "
            f"{proved[0]}. Write all dates in one order",
        )
    if proofs and not proved:
        raise table.error(
            *proofs["either"],
            "could be day-first or month-first, and no other date tells which. "
            "Give --dates day-first or --dates month-first",
        )
    return proved[0] if proved else None


def is_serial(cell: Any) -> bool:
    """Whether a cell is a spreadsheet's count of days."""
    return type(cell) in (int, float) or (isinstance(cell, str) and bool(_SERIAL.fullmatch(cell)))


def is_clock(cell: Any) -> bool:
    """Whether a cell is a time of day with no date."""
    short = isinstance(cell, str) and len(cell) < 14
    return isinstance(cell, time) or (short and bool(_CLOCK.fullmatch(cell.lower())))


def parse_moment(cell: Any, order: str | None, epoch: datetime | None = None) -> datetime:
    """A date with its time and any UTC offset. Serial numbers count days from `epoch`.

    The ValueError's message completes a sentence whose subject is the value.
    """
    if isinstance(cell, datetime):
        moment = cell
    elif isinstance(cell, date):
        moment = datetime.combine(cell, time())
    elif epoch and is_serial(cell):
        days = parse_number(str(cell))
        if not 10_000 <= days < 100_000:  # a year, a duration or a code in the wrong column
            raise ValueError(_UNREADABLE)
        moment = epoch + timedelta(seconds=round(days * 86_400))
    else:
        try:
            moment = datetime.fromisoformat(cell)
        except (TypeError, ValueError):
            moment = _parse_text(fold(cell), order)
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"is not between the years {FIRST_YEAR} and {LAST_YEAR}. Correct it")
    return moment


def first_day(cell: Any) -> datetime | None:
    """The start of a year or a month, such as 2022, 2022-07 or jul/22; None for anything else."""
    if found := _YEAR_AND_MONTH.fullmatch(fold(cell)):
        return parse_moment(f"{found['year']}-{found['month'] or found['joined'] or 1}-1", None)
    if found := _MONTH_AND_YEAR.fullmatch(fold(cell)):
        return parse_moment(f"1/{found[1]}/{found[2]}", "day-first")
    return None


def _parse_text(text: str, order: str | None) -> datetime:
    found = _MOMENT.fullmatch(text)
    if not found:
        raise ValueError(_UNREADABLE)
    pair = _day_and_month(text)
    if pair and order is None:
        if proved_order(text) == "either":
            raise ValueError("could be day-first or month-first. Give --dates, or write 2024-01-31")
        order = ORDERS[pair[1] > 12]
    day, month, year = found["a"], found["b"], found["c"]
    if day.isdigit() and len(day) > 2:
        day, year = year, day
    elif day.isalpha() or (pair and order == "month-first"):
        day, month = month, day
    try:
        century = 0 if len(year) != 2 else 1900 if int(year) >= 69 else 2000
        midnight = datetime(century + int(year), _MONTHS.get(month) or int(month), int(day))
        return (midnight + _since_midnight(found)).replace(tzinfo=_zone(found))
    except (ValueError, OverflowError):
        raise ValueError(
            f"is not a {order} date. Correct it, or check --dates" if pair else _UNREADABLE
        ) from None


def _since_midnight(found: re.Match[str]) -> timedelta:
    hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError
    if found["half"]:
        if hour > 12:
            raise ValueError
        hour = hour % 12 + 12 * (found["half"] == "p")
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(found: re.Match[str]) -> timezone | None:
    if not found["zone"] and not found["sign"]:
        return None
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    return timezone(-offset if found["sign"] == "-" else offset)


def parse_clock(cell: Any) -> timedelta:
    """A time of day from a column of its own, as the time since midnight."""
    if isinstance(cell, time):
        return datetime.combine(date.min, cell, None) - datetime.min
    if isinstance(cell, timedelta):
        return cell
    try:
        if (found := _CLOCK.fullmatch(fold(cell))) and not _zone(found):
            return _since_midnight(found)
        if 0 <= (days := parse_number(fold(cell), ".")) < 1:
            return timedelta(seconds=round(days * 86_400))
    except ValueError:
        pass
    raise ValueError("is not a time of day. Write it like 14:30")
