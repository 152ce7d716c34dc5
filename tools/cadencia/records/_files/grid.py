"""Step 2: a file as numbered rows of cells. Its content tells its format, and its name does not."""

import email
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from cadencia._text import Row
from cadencia.records._dates import EPOCH
from cadencia.records._files import delimited as _delimited
from cadencia.records._files import markup as _markup
from cadencia.records._files import workbook as _workbook
from cadencia.records._files.content import check_rows, decode
from cadencia.records._findings import Findings

_MARKUP = re.compile(r"\s*<(!|\?xml|(html|head|meta|body|table|div|style|title|h\d|p)\b)", re.I)


@dataclass(eq=False)
class Grid:
    """One reading of a file: a sheet, or text split at one delimiter.

    Rows count from 1 and columns from 0. The lists are whole once the rows have been read.
    """

    rows: Iterator[Row] = iter(())
    sheet: str | None = None
    hidden: bool = False
    #: "text", "HTML", "Excel 2003 XML", "xlsx", "xlsb", "xls" or "ods".
    format: str = "text"
    #: Such as "UTF-8" or "Windows-1252". A workbook has none.
    encoding: str | None = None
    delimiter: str | None = None
    epoch: datetime = EPOCH
    #: The first row, last row and column of each merged cell.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    #: The row and column of each formula that was saved without its value.
    unsaved: list[tuple[int, int]] = field(default_factory=list)
    #: The rows that the sheet hides or filters out, and those that it strikes out.
    hidden_rows: list[int] = field(default_factory=list)
    struck_rows: list[int] = field(default_factory=list)
    #: The rows of text that take several lines.
    folded: list[int] = field(default_factory=list)


def read_grids(name: str, content: bytes, findings: Findings) -> list[Grid]:
    """Every reading of a file; the header tells which is right."""
    grids = []
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        book = _workbook.Workbook(name, content)
        for sheet, hidden in book.sheets.items():
            grids.append(grid := Grid(sheet=sheet, hidden=hidden, epoch=book.epoch))
            grid.rows = book.rows(sheet, grid.merged, grid.unsaved)
        return grids
    if content.lstrip()[:4] == b"%PDF":
        raise ValueError(f"{name} is a PDF document. Save its table as .xlsx or CSV.")
    if content[:13].lower() == b"mime-version:":  # a web page in one file, as SAP exports it
        pages = [
            p for p in email.message_from_bytes(content).walk() if "html" in p.get_content_type()
        ]
        content = b"<html>" + b"".join(page.get_payload(decode=True) for page in pages)  # type: ignore[misc]
    text = decode(name, content, findings).replace("\0", "")
    if not text.strip():
        raise ValueError(f"{name} is empty.")
    if _MARKUP.match(text):
        tables = _markup.read_tables(name, text)
        return [Grid(enumerate(t.rows, 1), sheet=t.name, merged=t.merged) for t in tables]
    check_rows(name, max(text.count("\n"), text.count("\r")))
    plain = text.encode()
    for delimiter in ",;\t|":
        grids.append(grid := Grid(delimiter=delimiter))
        grid.rows = _delimited.split(name, plain, delimiter, grid.folded)
    return grids
