"""Dates and times as people write them, read a column at a time.

Cells that differ only in their digits share a layout. One match of the layout says where the day,
the hour and the rest are, and arithmetic on those characters reads all its cells at once.
"""

import re
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._sentences import Sentence, say
from cadencia._text import fold, tidy
from cadencia._units import MINUTES_A_DAY

ORDERS = ("day-first", "month-first")
FIRST_YEAR, LAST_YEAR = 1900, 2199
YEARS_AHEAD = 10  # how far into the future a year of two digits may lie
EPOCH = datetime(1899, 12, 30)  # day 0 of a spreadsheet's serial dates
MAC_EPOCH = datetime(1904, 1, 1)  # day 0 in the 1904 date system
SECONDS_A_DAY = 60 * MINUTES_A_DAY
NEVER = np.datetime64("NaT", "ms")
UNREADABLE = Sentence("is not a date. Write it like 2024-01-31 14:30")
AMBIGUOUS = Sentence(
    "could be day-first or month-first, and no other date shows the order. Give --dates "
    "day-first or --dates month-first"
)

_MONTHS = {
    word: number
    for names in (
        "january february march april may june july august september october november december",
        "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    )
    for number, name in enumerate(names.split(), start=1)
    for word in (name, name[:3], name[:4])
}
_BETWEEN = r"(?:[-/.]| de |,? |\. |\. de |\./)"
_LAYOUT = re.compile(
    rf" *(?:(?P<a>0{{1,4}}|[a-z]+){_BETWEEN}(?P<b>00?|[a-z]+){_BETWEEN}(?P<c>0000|00?))?"
    r"(?:(?(a)(?:t|,? | - | as | at ))(?P<hour>00?)"
    r"(?:[:h](?P<minute>00)(?:min)?(?::(?P<second>00)(?:[.,](?P<fraction>0+))?)?|h|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r"(?(a) ?(?P<zone>z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>00?):?(?P<minutes>00)?)?))? *"
)
_LONGEST = 48
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|sab|dom)[-a-z]*\.?,? ")
_YEAR_AND_MONTH = re.compile(r"((?:19|20|21)\d\d)(?:[-/ ](\d\d?)|\.?(\d\d))?")
_MONTH_AND_YEAR = re.compile(r"(\d\d?|[a-z]+)\.?(?:[-/. ]| de )(\d{4}|\d\d)")
_SERIAL = re.compile(r"[1-9]\d{4}([.,]\d+)?|29584\d\d([.,]\d+)?")  # the second is the year 9999


class Day(date):
    """A workbook's date that is known to have no time of day. Any other may be a midnight."""


def check_order(order: str | None) -> None:
    """Refuse a `dates` option that is not an order."""
    if order not in (None, *ORDERS):
        raise ValueError(f"dates must be 'day-first' or 'month-first', not {order!r}")


class Dates(NamedTuple):
    """The parts of each cell of a column as written, with NaN for those that it lacks."""

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray
    swappable: np.ndarray  # 1 if `day` and `month`, read day-first, are both numbers that lead
    short: np.ndarray  # 1 if the year has two digits
    clock: np.ndarray  # milliseconds from midnight
    offset: np.ndarray  # minutes from UTC
    months: np.ndarray  # how many the cell stands for, if it is a whole year or month
    serial: np.ndarray

    def undated(self) -> np.ndarray:
        return np.isnan(self.year)

    def endless(self) -> np.ndarray:
        """Which are a database's way to say that there is none: 9999, 31/12/2999, 0000-00-00."""
        year, month, day = self.year, self.month, self.day
        last = (year == 9999) | (((year >= 2999) | (year == 2099)) & (day * month == 31 * 12))
        first = np.isin(year, [1, 1753, 1900]) & (day * month == 1)
        return last | first | (year == 1899) | ((day == 0) & np.isin(year, [0, 1900]))

    def proving(self, order: str | None) -> np.ndarray:
        """Which dates can only be in this order, or for None, could be in either."""
        least, most = np.minimum(self.day, self.month), np.maximum(self.day, self.month)
        matters = (self.swappable == 1) & (least < most) & (self.year <= LAST_YEAR)
        matters &= (least > 0) & (least <= 12) & (most <= 31)
        if order is None:
            return matters & (most <= 12)
        return matters & ((self.day if order == ORDERS[0] else self.month) > 12)

    def days(
        self, order: str | None, ahead: int = YEARS_AHEAD
    ) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Each cell's midnight, or NaT, and the cells whose date is wrong, by their problem."""
        swappable = self.swappable == 1
        swap = swappable & (self.month > 12 if order is None else order == ORDERS[1])
        day, month = np.where(swap, self.month, self.day), np.where(swap, self.day, self.month)
        latest = date.today().year + ahead
        year = np.where(self.short == 1, latest - (latest - self.year) % 100, self.year)
        months = np.nan_to_num((year - 1970) * 12 + month - 1).astype(int).astype("M8[M]")
        midnight = months.astype("M8[D]") + np.nan_to_num(day - 1).astype(int).astype("m8[D]")
        next_month = months + np.timedelta64(1, "M")
        real = (month >= 1) & (month <= 12) & (day >= 1) & (midnight < next_month)
        known = (year >= FIRST_YEAR) & (year <= LAST_YEAR)
        unsure = self.proving(None) & (order is None)
        problems = {
            AMBIGUOUS.said(): unsure,
            say(
                "is not a {order} date. Correct it, or check --dates", order=order or ORDERS[0]
            ): ~real & swappable,
            UNREADABLE.said(): ~real & ~swappable & ~self.undated(),
            say(
                "is not between the years {first_year} and {last_year}. Correct it",
                first_year=FIRST_YEAR,
                last_year=LAST_YEAR,
            ): real & ~known,
        }
        return np.where(real & known & ~unsure, midnight, NEVER), problems

    def period_edge(self, day: np.ndarray, last: bool) -> np.ndarray:
        """The first instant of each year, month or day, or if `last`, the first after it."""
        instant = day + milliseconds(np.nan_to_num(self.clock))
        if not last:
            return instant
        next_day = day + np.timedelta64(1, "D")
        next_period = day.astype("M8[M]") + self.months.astype("m8[M]")
        after = np.where(self.months > 0, next_period, next_day)
        return np.where(np.isnan(self.clock), after, instant)


_PARTS = Dates._fields[:-2]  # those that a layout gives


def split_dates(cells: np.ndarray, epoch: datetime = EPOCH, periods: bool = False) -> Dates:
    """The parts of each cell. With `periods`, one may be a whole year or month."""
    texts = cells
    if pd.api.types.infer_dtype(cells) != "string":
        texts = np.array([_as_text(cell) for cell in cells], dtype=object)
    parts = _by_layout(texts)
    months, serial = np.zeros(len(cells), dtype=int), np.zeros(len(cells), dtype=bool)
    if (failed := np.isnan(parts[0]) & np.isnan(parts[5]) & (texts != "")).any():
        codes, odd = pd.factorize(texts[failed])
        plain, lengths = zip(*(_plainer(text, epoch, periods) for text in odd), strict=True)
        parts[:, failed] = _by_layout(np.array(plain, dtype=object))[:, codes]
        months[failed] = np.array(lengths)[codes]
        serial[failed] = np.array([bool(_SERIAL.fullmatch(tidy(text))) for text in odd])[codes]
    return Dates._make([*parts, months, serial])


def read_window(
    since: str | date | None, until: str | date | None, order: str | None
) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
    """The window's first instant, and the first instant after it.

    A date such as 01/02/2024 follows the other one's order of day and month, or else the log's.
    """
    given = {"start": since, "end": until}
    parts = {}
    for edge, value in given.items():
        if value is not None:
            # 04/05 is more likely a day with no year than a month.
            period = bool(re.search(r"\d{4}|[a-zA-Z]", tidy(value)))
            parts[edge] = split_dates(np.array([tidy(value)], dtype=object), periods=period)
    proved = [one for own in parts.values() for one in ORDERS if own.proving(one).any()]
    edges: dict[str, pd.Timestamp] = {}
    for edge, own in parts.items():
        day, problems = own.days(proved[0] if proved else order)
        problems[UNREADABLE.said()] |= own.undated() | own.serial
        has_offset = ~np.isnan(own.offset)
        problems[
            say("has a UTC offset. Remove the offset, and use the same local time as the log")
        ] = has_offset
        if found := [problem for problem, bad in problems.items() if bad.any()]:
            name = say("the window's start") if edge == "start" else say("the window's end")
            raise ValueError(f"{name}, {tidy(given[edge])!r}, {found[0]}.")
        edges[edge] = pd.Timestamp(own.period_edge(day, edge == "end")[0].astype(datetime))
    if len(edges) == 2 and edges["start"] >= edges["end"]:
        raise ValueError(
            say(
                "the window's start, {since}, is not before its end, {until}.",
                since=since,
                until=until,
            )
        )
    return edges.get("start"), edges.get("end")


def as_span(cell: Any) -> timedelta | None:
    """A workbook's time or duration, to the second. From 24 hours up it may show as a date."""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell, None) - datetime.min
    elif isinstance(cell, date) and 1899 <= cell.year <= 1904:
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # Spreadsheets count a 29 February 1900.
        zero = EPOCH + timedelta(days=moment < datetime(1900, 3, 1))
        cell = moment - (MAC_EPOCH if cell.year == 1904 else zero)
    return timedelta(seconds=round(cell.total_seconds())) if isinstance(cell, timedelta) else None


def milliseconds(amounts: Any) -> np.ndarray:
    """Spans of time. One that is a hair from a whole minute is that minute, less a rounding."""
    minutes = np.round(np.asarray(amounts) / 60_000) * 60_000
    return np.where(np.abs(amounts - minutes) <= 10, minutes, amounts).astype("m8[ms]")


def _as_text(cell: Any) -> str:
    """A workbook's cell as it would be typed."""
    if isinstance(cell, str | Day):
        return str(cell)
    if isinstance(cell, date) and cell.year > 1904:
        if not isinstance(cell, datetime):
            return f"{cell} 00:00:00"
        if cell.microsecond and cell.year <= LAST_YEAR:
            cell = (cell + timedelta(seconds=0.5)).replace(microsecond=0)
        return cell.isoformat(" ")
    if (span := as_span(cell)) is not None:
        minutes, seconds = divmod(int(span.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return tidy(cell)


def _plainer(cell: str, epoch: datetime, periods: bool) -> tuple[str, int]:
    """An odd cell in a layout that is known, and the months that it stands for, if a period."""
    text = fold(cell).lstrip("'")
    if periods and (found := _YEAR_AND_MONTH.fullmatch(text)):
        month = found[2] or found[3]
        return f"{found[1]}-{month or 1}-1", 1 if month else 12
    if periods and (found := _MONTH_AND_YEAR.fullmatch(text)):
        names = [name for name, number in _MONTHS.items() if found[1].lstrip("0") == str(number)]
        return f"1 {names[0] if names else found[1] + '?' * found[1].isdigit()} {found[2]}", 1
    if _SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * SECONDS_A_DAY)
        return str(np.datetime64(epoch, "s") + np.timedelta64(seconds, "s")), 0
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        return re.sub(r"(?<=\d)(st|nd|rd|th|o)\b", "", _WEEKDAY.sub("", text)), 0
    return str(moment if len(text) > 10 else moment.date()), 0


def _by_layout(texts: np.ndarray) -> np.ndarray:
    """The `_PARTS` of each text, as rows."""
    parts = np.full((len(_PARTS), len(texts)), np.nan)
    lengths = np.fromiter(map(len, texts), int, len(texts))
    fits = np.flatnonzero((lengths > 0) & (lengths <= _LONGEST))
    # In blocks, since each character takes four bytes here.
    for block in np.array_split(fits, len(fits) // 50_000 + 1) if len(fits) else ():
        width = f"U{lengths[block].max()}"
        characters = texts[block].astype(width).view(np.uint32).reshape(len(block), -1)
        digits = characters - ord("0")
        codes, layouts = pd.factorize((characters - digits * (digits < 10)).view(width).ravel())
        groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        for layout, group in zip(layouts, groups, strict=True):
            if found := _LAYOUT.fullmatch(re.sub(r"\s", " ", layout.lower())):
                parts[:, block[group]] = _read_layout(found, digits[group])
    return parts


def _read_layout(found: re.Match[str], digits: np.ndarray) -> np.ndarray:
    def number(name: str) -> Any:
        if not found[name] or found[name].isalpha():
            return _MONTHS.get(found[name], 0)
        first, last = found.span(name)
        return sum(digits[:, place] * 10.0 ** (last - 1 - place) for place in range(first, last))

    part: dict[str, Any] = dict.fromkeys(_PARTS, np.nan)
    sound: Any = True
    if found["a"]:
        day, month, year = "abc"
        if found["a"].isalpha():
            day, month = "ba"
        elif len(found["a"]) > 2:
            day, year = "ca"
        sound = not found[day].isalpha()
        part |= {"year": number(year), "month": number(month), "day": number(day)}
        part |= {"swappable": day == "a" and found["b"].isdigit(), "short": len(found[year]) == 2}
    if found["hour"]:
        hour, minute, second = number("hour"), number("minute"), number("second")
        fraction = np.floor(1000 * number("fraction") / 10 ** len(found["fraction"] or ""))
        sound &= (minute < 60) & (second < 60) & (hour <= (12 if found["half"] else 24))
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        part["clock"] = ((hour * 60 + minute) * 60 + second) * 1000 + fraction
        sound &= part["clock"] <= 1000 * SECONDS_A_DAY
    if found["zone"] or found["sign"]:
        sign = -1 if found["sign"] == "-" else 1
        part["offset"] = sign * (60 * number("hours") + number("minutes"))
        sound &= abs(part["offset"]) < MINUTES_A_DAY
    return np.where(sound, [np.broadcast_to(value, len(digits)) for value in part.values()], np.nan)
