"""What the XML of an xlsx workbook adds to calamine's values."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache
from string import digits
from typing import IO, Any
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from cadencia.records._dates import MAC_EPOCH, Day
from cadencia.records._files.content import check_rows
from cadencia.records._files.sheet import YES, Grid, put

_BUILT_IN_FORMATS = {"14": "m/d/yy", "15": "d-mmm-yy", "22": "m/d/yy h:mm"}

_Place = tuple[int, int]  # a row from 1, and a column from 0


@dataclass
class _Survey:
    """How far a sheet's cells reach, and those that calamine's values do not describe."""

    height: int = 0
    width: int = 0
    filled: int = 0
    errors: dict[_Place, str] = field(default_factory=dict)
    #: The negative numbers. If one is formatted as a time, calamine reads -1:30 as 22:30.
    negatives: dict[_Place, str] = field(default_factory=dict)
    #: What was saved for each formula. None is nothing, and "" is an empty text.
    formulas: dict[_Place, str | None] = field(default_factory=dict)
    #: The cells of each style that shows a date with no time.
    days: dict[str, list[_Place]] = field(default_factory=lambda: defaultdict(list))


class Xlsx:
    """An xlsx or xlsm file. `parts` has the names in its archive, by their lower case."""

    def __init__(self, name: str, archive: ZipFile, parts: dict[str, str]) -> None:
        self._name, self._archive = name, archive
        self._book = fromstring(archive.read(parts["xl/workbook.xml"]))
        links = fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
        targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
        self._sheets = {}
        for sheet in self._book.iterfind("{*}sheets/*"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            target = targets.get(link, "").lstrip("/").removeprefix("xl/")
            self._sheets[sheet.get("name")] = parts.get(f"xl/{target}", "")
        styles = Element("styleSheet")
        if "xl/styles.xml" in parts:
            styles = fromstring(archive.read(parts["xl/styles.xml"]))
        self._day_styles, self._struck_styles = _day_styles(styles), _struck_styles(styles)

    def read(self, book: CalamineWorkbook, sheet: str, grid: Grid) -> list[list[Any]]:
        """A sheet's rows. What else is known of them goes in `grid`."""
        part = self._sheets[sheet]
        survey = self._survey(part, grid)
        check_rows(self._name, survey.height)
        # Calamine takes memory for every cell up to the farthest, even if that is a stray one.
        if survey.height * survey.width > 4_000_000 + 10 * survey.filled:
            rows = self._read_packed(sheet, part, survey.height)
        else:
            rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows += [[] for _ in range(survey.height - len(rows))]
        for places in survey.days.values():
            _mark_days(rows, places)
        for (number, column), days in survey.negatives.items():
            if isinstance(rows[number - 1][column], time):
                rows[number - 1][column] = timedelta(days=max(float(days), timedelta.min.days))
        for (number, column), error in survey.errors.items():
            put(rows[number - 1], column, error)
        for number, column in self._unsaved(survey.formulas):
            put(rows[number - 1], column, "")
            grid.unsaved.append((number, column))
        if self._is_set("workbookPr", "date1904"):
            grid.epoch = MAC_EPOCH
        return rows

    def _is_set(self, settings: str, flag: str) -> bool:
        return any(one.get(flag) in YES for one in self._book.iterfind("{*}" + settings))

    def _unsaved(self, formulas: dict[_Place, str | None]) -> list[_Place]:
        # Programs that cannot calculate save 0 for every formula, and ask for a calculation.
        calculated = any(saved and saved != "0" for saved in formulas.values())
        asks = self._is_set("calcPr", "fullCalcOnLoad")
        nothing = (None, "0") if asks and not calculated else (None,)
        return [place for place, saved in formulas.items() if saved in nothing]

    def _survey(self, part: str, grid: Grid) -> _Survey:
        survey = _Survey()
        for number, cells in _filled_rows(self._archive.open(part), grid):
            survey.filled += len(cells)
            survey.height = max(survey.height, number)
            survey.width = max(survey.width, max(cells) + 1)
            for column, cell in cells.items():
                style, kind = cell.get("s", "0"), cell.get("t")
                if style in self._day_styles:
                    survey.days[style].append((number, column))
                if style in self._struck_styles:
                    grid.struck_rows.add(number)
                if (
                    style != "0"
                    and kind in (None, "n")
                    and (saved := cell.findtext("{*}v", ""))[:1] == "-"
                ):
                    survey.negatives[number, column] = saved
                if kind == "e":
                    survey.errors[number, column] = cell.findtext("{*}v") or "#VALUE!"
                elif cell[0].tag[-1] == "f":  # a formula comes before its value
                    empty = "" if kind in ("str", "inlineStr") else None
                    survey.formulas[number, column] = cell.findtext("{*}v") or empty
        return survey

    def _read_packed(self, sheet: str, part: str, height: int) -> list[list[Any]]:
        """Give calamine a copy with the cells in one row, then put each value back in its place."""
        places, cells = list[_Place](), list[str]()
        for number, row in _filled_rows(self._archive.open(part), Grid()):
            places += [(number, column) for column in row]
            cells += map(_without_place, row.values())
        xml = f"<worksheet><sheetData><row>{''.join(cells)}</row></sheetData></worksheet>"
        with ZipFile(packed := io.BytesIO(), "w") as copy:
            for name in self._archive.namelist():
                copy.writestr(name, xml if name == part else self._archive.read(name))
        packed.seek(0)
        found = CalamineWorkbook.from_filelike(packed).get_sheet_by_name(sheet)
        rows: list[list[Any]] = [[] for _ in range(height)]
        for values in found.to_python(skip_empty_area=False):
            for (number, column), value in zip(places, values, strict=False):
                put(rows[number - 1], column, value)
        return rows


def _filled_rows(xml: IO[bytes], grid: Grid) -> Iterator[tuple[int, dict[int, Element]]]:
    """Each row's number and filled cells, by column. Hidden rows and merges go in `grid`."""
    number = 0
    for element in _rows_and_merges(xml):
        if merge := element.get("ref"):
            corners = merge.split(":")
            (top, column), (bottom, _) = _place(corners[0]), _place(corners[-1])
            grid.merged.append((top, bottom, column))
            continue
        # A row or a cell that does not give its place follows the one before.
        cells, column, name = {}, -1, None
        for cell in element:
            name = cell.get("r")
            column = _column(name.rstrip(digits)) if name else column + 1
            if len(cell):
                cells[column] = cell
        number = int(element.get("r") or (_place(name)[0] if name else number + 1))
        if cells:
            yield number, cells
        if element.get("hidden") in YES or element.get("ht") == "0":
            grid.hidden_rows.add(number)


def _rows_and_merges(xml: IO[bytes]) -> Iterator[Element]:
    """Take the rows out of the tree as it grows, which is twice as fast as `iterparse`."""
    tree = TreeBuilder()
    document, parser = tree.start("document", {}), XMLParser(target=tree)
    while block := xml.read(2**12):  # larger ones keep the garbage collector busy
        parser.feed(block)
        for rows in document.iterfind("*/{*}sheetData"):
            yield from rows[:-1]  # the last may be unfinished
            del rows[:-1]
    parser.close()
    yield from document.iterfind("*/{*}sheetData/*")
    yield from document.iterfind("*/{*}mergeCells/*")


def _without_place(cell: Element) -> str:
    """A cell's XML, with only its style, its type and its value."""
    kind, value = cell.get("t", "n"), cell.findtext("{*}v", "")
    if kind == "inlineStr":
        texts = cell.findall("{*}is/{*}t") + cell.findall("{*}is/{*}r/{*}t")
        content = f"<is><t>{escape(''.join(text.text or '' for text in texts))}</t></is>"
    else:
        content = f"<v>{escape(value)}</v>" if value and kind != "e" else ""
    return f"<c s={quoteattr(cell.get('s', '0'))} t={quoteattr(kind)}>{content}</c>"


def _mark_days(rows: list[list[Any]], places: list[_Place]) -> None:
    """Tell one style's dates from midnights, unless the style hides the times of other cells."""
    cells = [(rows[number - 1], column) for number, column in places]
    cells = [(row, column) for row, column in cells if column < len(row)]
    if not any(isinstance(row[column], datetime) for row, column in cells):
        for row, column in cells:
            if isinstance(day := row[column], date):
                row[column] = Day(day.year, day.month, day.day)


def _day_styles(styles: Element) -> set[str]:
    """The styles that show a date with no time, in a workbook where others show both."""
    formats = _BUILT_IN_FORMATS.copy()
    for own in styles.iterfind("{*}numFmts/*"):
        code = re.sub(r'\[.*?\]|".*?"', "", own.get("formatCode", ""))  # less colours and words
        formats[own.get("numFmtId", "")] = code.lower()
    shown = [formats.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/*")]
    if not any("d" in code and "h" in code for code in shown):
        return set()
    return {str(style) for style, code in enumerate(shown) if "d" in code and "h" not in code}


def _struck_styles(styles: Element) -> set[str]:
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(strike.get("val", "1") in YES for strike in font.iterfind("{*}strike"))
    }
    used = enumerate(styles.iterfind("{*}cellXfs/*"))
    return {str(style) for style, xf in used if xf.get("fontId") in fonts}


def _place(name: str) -> _Place:
    """The row and column of a cell such as "AA7": 7 and 26."""
    letters = name.rstrip(digits)
    return int(name[len(letters) :]), _column(letters)


@cache
def _column(letters: str) -> int:
    if len(letters) > 3:
        raise ValueError(f"no sheet has a column {letters}")
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column - 1
