"""Step 2, for workbooks: calamine reads the cells, and the XML tells what it leaves out.

Calamine shows an error such as #REF!, and a formula with no saved value, as an empty cell.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import islice
from typing import IO, Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from cadencia._text import Row
from cadencia.records._dates import EPOCH, Day
from cadencia.records._files.content import MAX_ROWS, check_rows, check_size

_MOST_CELLS = 20_000_000
_SPECIAL = (b"<f>", b"<f ", b"<f/", b":f>", b":f ", b't="e"')
_CELL = re.compile(
    rb"<(?:\w+:)?c (?P<tag>[^>]*)(?<!/)>\s*"
    rb"(?:(?P<formula><(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*<[^>]*>))|(?=<[\w:]+>#))\s*"
    rb"(?:<(?:\w+:)?v\b[^>]*(?<!/)>(?P<value>[^<]*))?"
)
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Workbook:
    """An xlsx, xlsm, xlsb, xls or ods file."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._content = name, content
        self._settings = b""
        self._ods: dict[str, _Survey] = {}
        self._day_styles: list[int] = []
        self._parts: dict[str, str] = {}
        if content.startswith(b"PK"):
            with self._reading():
                self._zip = zipfile.ZipFile(io.BytesIO(content))
            check_size(name, sum(part.file_size for part in self._zip.infolist()), "unpacks to")
            with self._reading():
                self._find_parts()
        for sheet, survey in self._ods.items():
            # A row or a cell there may repeat a million times, and calamine would hold them all.
            check_rows(name, survey.height)
            if survey.height * survey.width > _MOST_CELLS:
                raise ValueError(
                    f"{name}, sheet {sheet!r}, reaches row {survey.height:,} and column "
                    f"{survey.width:,}. Delete any stray cells, or save it as .xlsx or CSV."
                )
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        #: Whether each sheet is hidden, with the visible ones first.
        self.sheets = {
            sheet.name: hidden
            for hidden in (False, True)
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
            and hidden == (sheet.visible != SheetVisibleEnum.Visible)
        }
        mac = re.search(rb'date1904="(1|true)"', self._settings)
        self.epoch = datetime(1904, 1, 1) if mac else EPOCH

    def rows(
        self, sheet: str, merged: list[tuple[int, int, int]], unsaved: list[tuple[int, int]]
    ) -> Iterator[Row]:
        """A sheet's rows. Its merged cells and its formulas with no value go in the two lists."""
        with self._reading():
            xml = self._zip.read(self._parts[sheet]) if sheet in self._parts else b""
            if _is_sparse(xml):
                rows = self._row_by_row(sheet)
                merged += [(int(a), int(b), _column(c)) for c, a, b in _MERGE.findall(xml)]
            else:
                found = self._book.get_sheet_by_name(sheet)
                rows = found.to_python(skip_empty_area=False)
                merged += [(a + 1, b + 1, c) for (a, c), (b, _) in found.merged_cell_ranges or ()]
            survey = self._ods.get(sheet) or _Survey(marks=self._xlsx_marks(xml))
            merged += survey.merged
            self._mark_days(xml, rows)
        del xml
        check_rows(self._name, len(rows))
        for number, column, error in survey.marks:
            if not error:
                unsaved.append((number, column))
            rows += [[] for _ in range(number - len(rows))]
            rows[number - 1] += [""] * (column + 1 - len(rows[number - 1]))
            rows[number - 1][column] = error
        yield from enumerate(rows, 1)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise ValueError(f"{self._name} has a password. Save a copy without one.") from None
        except BaseException as error:
            # The parsers raise what they like, and a panic in calamine is not even an Exception.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            raise ValueError(
                f"{self._name} is not a readable xlsx, xls or ods workbook. Save it again."
            ) from error

    def _find_parts(self) -> None:
        files = {name.replace("\\", "/").lower(): name for name in self._zip.namelist()}
        if "content.xml" in files:
            self._ods = _survey_ods(self._zip.open(files["content.xml"]))
        elif "xl/workbook.xml" in files:
            self._settings = self._zip.read(files["xl/workbook.xml"])
            if "xl/styles.xml" in files:
                self._day_styles = _day_styles(self._zip.read(files["xl/styles.xml"]))
            links = ElementTree.fromstring(self._zip.read(files["xl/_rels/workbook.xml.rels"]))
            targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
            for sheet in ElementTree.fromstring(self._settings).iterfind(".//{*}sheet"):
                link = next((v for key, v in sheet.items() if key.endswith("}id")), None)
                target = targets.get(link, "").lstrip("/").removeprefix("xl/")
                if part := files.get(f"xl/{target}"):
                    self._parts[sheet.get("name", "")] = part

    def _mark_days(self, xml: bytes, rows: list[list[Any]]) -> None:
        """Tell dates from midnights by their style, unless it hides the times of other cells."""
        for style in self._day_styles:
            found = re.findall(rb'c r="([A-Z]+)(\d+)" s="%d"[^>]*(?<!/)>' % style, xml)
            places = [(rows[int(n) - 1], _column(c)) for c, n in found if int(n) <= len(rows)]
            cells = [(row, c, row[c]) for row, c in places if c < len(row)]
            if not any(isinstance(cell, datetime) for _, _, cell in cells):
                for row, column, cell in cells:
                    if isinstance(cell, date):
                        row[column] = Day(cell.year, cell.month, cell.day)

    def _row_by_row(self, sheet: str) -> list[list[Any]]:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(self._content), read_only=True, data_only=True)
            book[sheet].reset_dimensions()
            rows = islice(book[sheet].iter_rows(values_only=True), MAX_ROWS + 1)
            return [["" if cell is None else cell for cell in row] for row in rows]

    def _xlsx_marks(self, xml: bytes) -> list[tuple[int, int, str]]:
        """The row, column and text of each error, and with no text, of each unsaved formula."""
        marks, zeros, calculated = [], [], False
        for cell in _CELL.finditer(xml) if any(sign in xml for sign in _SPECIAL) else ():
            is_text = b't="str"' in cell["tag"] or b't="inlineStr"' in cell["tag"]
            is_error = b't="e"' in cell["tag"]
            if not is_error and cell["value"] != b"0" and (cell["value"] or is_text):
                calculated = calculated or bool(cell["value"] and cell["formula"])
            elif found := re.search(rb'\br="([A-Z]+)(\d+)"', cell["tag"]):
                place = int(found[2]), _column(found[1])
                if cell["value"] == b"0":
                    zeros.append((*place, ""))
                else:
                    marks.append((*place, (cell["value"] or b"").decode()))
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation.
        asks = re.search(rb'fullCalcOnLoad="(1|true)"', self._settings)
        return marks + zeros if asks and not calculated else marks


@dataclass
class _Survey:
    """What calamine leaves out of a sheet, and how far its values reach."""

    merged: list[tuple[int, int, int]] = field(default_factory=list)
    marks: list[tuple[int, int, str]] = field(default_factory=list)
    height: int = 0
    width: int = 0


def _survey_ods(xml: IO[bytes]) -> dict[str, _Survey]:
    sheets, sheet, number = {}, _Survey(), 1
    for _, part in ElementTree.iterparse(xml):
        if part.tag == f"{_TABLE}table":
            sheets[part.get(f"{_TABLE}name", "")], sheet, number = sheet, _Survey(), 1
        elif part.tag == f"{_TABLE}table-row":
            column, after = 0, number + int(part.get(f"{_TABLE}number-rows-repeated", 1))
            for cell in part:
                if below := int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1:
                    sheet.merged.append((number, number + below, column))
                types = [value for key, value in cell.items() if key.endswith("}value-type")]
                unsaved = cell.get(f"{_TABLE}formula") and not types and not len(cell)
                if unsaved or "error" in types:
                    sheet.marks.append((number, column, "".join(cell.itertext())))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if types or unsaved:
                    sheet.height, sheet.width = after - 1, max(sheet.width, column)
            number = after
            part.clear()
    return sheets


def _day_styles(xml: bytes) -> list[int]:
    """The styles that show a date with no time, in a workbook where others show both."""
    styles = ElementTree.fromstring(xml)
    formats = {"14": "dy", "15": "dy", "22": "dyh"}  # built in
    for own in styles.iterfind("{*}numFmts/*"):
        formats[own.get("numFmtId", "")] = re.sub(r'\[.*?\]|".*?"', "", own.get("formatCode", ""))
    shown = [
        formats.get(xf.get("numFmtId", ""), "").lower() for xf in styles.iterfind("{*}cellXfs/*")
    ]
    days = [style for style, code in enumerate(shown) if "d" in code and "h" not in code]
    return days[:20] if any("d" in code and "h" in code for code in shown) else []


def _is_sparse(xml: bytes) -> bool:
    """Whether a stray cell lies far out. Calamine would take memory for every cell up to it."""
    last = re.match(rb' r="[A-Z]*(\d+)', xml[max(xml.rfind(b' r="'), 0) :][:30])
    width = max(map(_column, set(re.findall(rb' r="([A-Z]{2,3})\d', xml))), default=26)
    return bool(last and int(last[1]) * width > 4_000_000 + 10 * xml.count(b' r="'))


def _column(letters: bytes) -> int:
    """The place of a column, from 0: AA is 26."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
