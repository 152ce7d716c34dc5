"""What the XML of an ods workbook adds to calamine's values."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from cadencia._sentences import say
from cadencia.records._dates import EPOCH, SECONDS_A_DAY
from cadencia.records._files.content import OverLimit, check_rows
from cadencia.records._files.sheet import Grid, put

MOST_CELLS = 20_000_000
_SECONDS = {"D": SECONDS_A_DAY, "H": 3600, "M": 60, "S": 1}
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}"
    for space in ("office", "style", "table", "text")
)


@dataclass
class _Survey:
    """A sheet as far as it has been parsed. Rows and cells that repeat are kept as ranges."""

    next_row: int = 1
    height: int = 0
    width: int = 0
    column_styles: list[str | None] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    struck: set[range] = field(default_factory=set)
    #: The rows, columns and value of each error or time. None is a formula with no saved value.
    corrections: list[tuple[range, range, Any]] = field(default_factory=list)


class Ods:
    """An ods file. It is surveyed at once, since calamine reads all its sheets on opening it."""

    def __init__(self, name: str, archive: ZipFile) -> None:
        self._sheets: dict[str, _Survey] = {}
        self._is_struck: dict[str | None, bool] = {}  # by the name of a style
        survey = _Survey()
        for part in ("styles.xml", "content.xml"):
            for _, element in iterparse(archive.open(part)) if part in archive.namelist() else ():
                if element.tag == f"{_STYLE}style":
                    self._add_style(element)
                elif element.tag == f"{_TABLE}table-column":
                    style = element.get(f"{_TABLE}default-cell-style-name")
                    survey.column_styles += [style] * min(_repeats(element, "columns"), 2**14)
                elif element.tag == f"{_TABLE}table-row":
                    self._add_row(survey, element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    self._sheets[element.get(f"{_TABLE}name", "")], survey = survey, _Survey()
        self._check_extent(name)

    def _check_extent(self, name: str) -> None:
        """Refuse a row or a cell that repeats a million times: calamine would hold them all."""
        for sheet, survey in self._sheets.items():
            check_rows(name, survey.height)
            if survey.height * survey.width > MOST_CELLS:
                raise OverLimit(
                    say(
                        "{name}, sheet {sheet!r}, reaches row {height:,} and column {width:,}. "
                        "Delete any stray cells, or save it as .xlsx or CSV.",
                        name=name,
                        sheet=sheet,
                        height=survey.height,
                        width=survey.width,
                    )
                )

    def read(self, book: CalamineWorkbook, sheet: str, grid: Grid) -> list[list[Any]]:
        """A sheet's rows. What else is known of them goes in `grid`."""
        survey = self._sheets[sheet]
        rows: list[list[Any]] = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows += [[] for _ in range(survey.height - len(rows))]
        for numbers, columns, value in survey.corrections:
            for number, column in product(numbers, columns):
                put(rows[number - 1], column, "" if value is None else value)
                if value is None:
                    grid.unsaved.append((number, column))
        grid.merged += survey.merged
        grid.hidden_rows.update(*survey.hidden)
        grid.struck_rows.update(*survey.struck)
        return rows

    def _add_style(self, style: Element) -> None:
        struck = self._is_struck.get(style.get(f"{_STYLE}parent-style-name"), False)
        for text in style.iterfind(f"{_STYLE}text-properties"):
            if line := text.get(f"{_STYLE}text-line-through-style"):
                struck = line != "none"
        self._is_struck[style.get(f"{_STYLE}name", "")] = struck

    def _add_row(self, survey: _Survey, row: Element) -> None:
        numbers = range(survey.next_row, survey.next_row + _repeats(row, "rows"))
        survey.next_row, columns = numbers.stop, range(0)
        for cell in row:
            columns = range(columns.stop, columns.stop + _repeats(cell, "columns"))
            if below := int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1:
                survey.merged.append((numbers.start, numbers.start + below, columns.start))
            # LibreOffice tells an error by a second type, in a namespace of its own.
            types = [value for key, value in cell.items() if key.endswith("}value-type")]
            if not types and cell.get(f"{_TABLE}formula") and not len(cell):
                survey.corrections.append((numbers, columns, None))
            elif "error" in types:
                survey.corrections.append((numbers, columns, cell.findtext(f"{_TEXT}p", "")))
            elif span := cell.get(f"{_OFFICE}time-value"):  # calamine stops at 24 hours
                survey.corrections.append((numbers, columns, _time(span)))
            elif not types:
                continue
            survey.height, survey.width = numbers[-1], max(survey.width, columns.stop)
            if self._strikes(cell, row, survey.column_styles[columns.start : columns.start + 1]):
                survey.struck.add(numbers)
        if row.get(f"{_TABLE}visibility", "visible") != "visible" and survey.height in numbers:
            survey.hidden.append(numbers)

    def _strikes(self, cell: Element, row: Element, of_column: list[str | None]) -> bool:
        """Whether a cell is struck out, by its own style or else that of its row or column."""
        styles = [cell.get(f"{_TABLE}style-name"), row.get(f"{_TABLE}default-cell-style-name")]
        return self._is_struck.get(next(filter(None, styles + of_column), None), False)


def _time(text: str) -> timedelta | datetime:
    """A duration such as "PT26H30M00S". One of decades is a date that shows only its time."""
    amounts = re.findall(r"(\d+\.?\d*)([DHMS])", text)
    span = timedelta(seconds=sum(float(amount) * _SECONDS[unit] for amount, unit in amounts))
    if text.startswith("-"):
        return -span
    return EPOCH + span if span.days > 20_000 else span


def _repeats(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}-repeated", 1))
