"""Excel 2003's XML, which calamine does not read."""

import html
import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers.expat import ExpatError, ParserCreate

from cadencia._sentences import say
from cadencia.records._dates import EPOCH, MAC_EPOCH
from cadencia.records._files.content import check_rows
from cadencia.records._files.sheet import YES, Grid, Layout

_COLUMNS = 2**14
#: What some exports write and XML forbids: a bare & or <, or HTML's &nbsp;.
_UNESCAPED = re.compile(r"&#?\w*;?|<(?![A-Za-z/!?])")
_CONTROLS = re.compile(r"[\x01-\x08\v\f\x0e-\x1f]")


def is_workbook(text: str) -> bool:
    """Whether a text is XML whose root is a workbook."""
    tags = []
    parser = ParserCreate()
    parser.StartElementHandler = lambda tag, _: tags.append(_local(tag))
    with suppress(ExpatError):
        parser.Parse(text[:10_000].lstrip())
    return tags[:1] == ["workbook"]


def read_sheets(name: str, text: str) -> list[Grid]:
    """The sheets, with each cell as its type says."""
    check_rows(name, text.count("<Row") + text.count("<ss:Row"))  # before the slow part
    with suppress(ExpatError):
        return _Workbook(name).parse(text)
    mended = _UNESCAPED.sub(lambda found: html.escape(html.unescape(found[0])), text)
    try:
        return _Workbook(name).parse(_CONTROLS.sub(" ", mended))
    except ExpatError as error:
        raise ValueError(
            say("{name} is damaged XML: {error}. Export it again.", name=name, error=error)
        ) from None


class _Workbook:
    """Takes in each row as it is parsed, so that the whole tree is never held."""

    def __init__(self, name: str) -> None:
        self._name, self._tree = name, TreeBuilder()
        self._grids: list[Grid] = []
        self._layout = Layout(Grid(format="Excel 2003 XML"))
        self._epoch = EPOCH
        #: The settings of each style's font and number format, by its id.
        self._styles: dict[str | None, dict[str, str]] = {}

    def parse(self, text: str) -> list[Grid]:
        parser = ParserCreate("utf-8")  # with no namespaces, since exports omit to declare them
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._tree.data
        content = text.lstrip().encode()
        try:
            parser.Parse(content, True)
        except ExpatError:
            # Some exports end badly, which loses nothing once the last sheet is closed.
            closed, _, rest = content.rpartition(b"Worksheet>")
            if parser.ErrorByteIndex <= len(closed) or b"Worksheet" in rest or not self._grids:
                raise
        return self._grids

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tree.start(_local(tag), {_local(key): value for key, value in attributes.items()})

    def _end(self, tag: str) -> None:
        element = self._tree.end(_local(tag))
        if element.tag == "style":
            style = self._styles.get(element.get("parent"), {}).copy()
            for part in element:
                style |= part.attrib
            self._styles[element.get("id")] = style
        elif element.tag == "date1904":
            self._epoch = MAC_EPOCH
        elif element.tag == "row":
            self._add_row(element)
            element.clear()
        elif element.tag == "worksheet":
            grid = self._layout.grid
            grid.sheet = element.get("name") or str(len(self._grids) + 1)
            grid.epoch = self._epoch
            grid.hidden = "Hidden" in element.findtext("worksheetoptions/visible", "")
            if self._layout.rows:
                self._grids.append(grid)
            self._layout = Layout(Grid(format=grid.format))

    def _add_row(self, row: Element) -> None:
        grid, rows = self._layout.grid, self._layout.rows
        number = max(_count(row, "index"), len(rows) + 1)
        check_rows(self._name, number + _count(row, "span"))
        rows += [[] for _ in range(number - len(rows))]
        for cell in row.findall("cell"):
            style = self._styles.get(cell.get("styleid") or row.get("styleid"), {})
            data = cell.find("data")
            value = "" if data is None else _value(data, style.get("format", ""))
            index = min(_count(cell, "index"), _COLUMNS)
            width, height = _count(cell, "mergeacross") + 1, _count(cell, "mergedown") + 1
            column = self._layout.add(value, width, height, index - 1 if index else None)
            is_text = data is not None and data.get("type") == "String"
            if cell.get("formula") and value == "" and not is_text:
                grid.unsaved.append((number, column))
            if value != "" and style.get("strikethrough") in YES:
                grid.struck_rows.add(number)
        if row.get("hidden") in YES:
            grid.hidden_rows.add(number)
        rows += [[] for _ in range(_count(row, "span"))]  # empty rows of the same style


def _value(data: Element, number_format: str) -> Any:
    """A cell's value. One that is not of its type stays text, to be read as a typed one is."""
    text, kind = "".join(data.itertext()), data.get("type")
    with suppress(ValueError, OverflowError):
        if kind == "DateTime":
            day, _, clock = text.strip().partition("T")
            hours, _, rest = clock.partition(":")  # LibreOffice counts them past 24
            return datetime.fromisoformat(f"{day}T00:{rest or '00'}") + timedelta(hours=int(hours))
        if kind == "Boolean":
            return bool(int(text))
        if kind == "Number" and re.match(r"\[?[hm]+\]?:|\w+ time$", number_format.lower()):
            return timedelta(days=float(text))
        if kind == "Number":
            return float(text)
    return text


def _count(element: Element, attribute: str) -> int:
    text = element.get(attribute, "").strip()
    return int(text) if text.isdecimal() else 0


@lru_cache
def _local(name: str) -> str:
    """A name without its prefix or letter case: "ss:Index" is "index"."""
    return name.rpartition(":")[2].lower()
