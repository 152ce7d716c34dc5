"""A CSV, TSV or xlsx file as numbered rows of cells, whatever its encoding."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import Any

from cadencia.records._text import counted

MAX_MEGABYTES = 500  # of a file, and of a workbook once unpacked
MAX_ROWS = 2_000_000

Row = tuple[int, Sequence[Any]]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    (b"\xd0\xcf\x11\xe0",): "an old .xls workbook or has a password",
    (b"%PDF",): "a PDF document",
    (b"<html", b"<HTML", b"<table", b"<!DOCTYPE", b"<?xml"): "a web page or XML",
}
_UNDECODED = re.compile("[\udc80-\udcff]")
_LAST_LINE = "\udfff"  # no decoded text holds it, so a quote left open is seen to swallow it


@dataclass(frozen=True)
class Grid:
    """One reading of a file: a sheet of a workbook, or text split at one delimiter."""

    rows: Iterator[Row]
    notes: list[str] = field(default_factory=list)  # whole once the rows have been read
    sheet: str | None = None
    delimiter: str | None = None
    epoch: datetime = datetime(1899, 12, 30)  # day 0 of serial dates


def read_grids(path: Path) -> list[Grid]:
    """Every reading of a file; the header tells which is right."""
    content = _read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        return _sheets(path, content)
    for marks, what in _NOT_TEXT.items():
        if content[:100].lstrip(codecs.BOM_UTF8 + b" \r\n").startswith(marks):
            raise ValueError(f"{path.name} is {what}. Save its table as plain .xlsx or CSV.")
    _check_rows(path, max(content.count(b"\n"), content.count(b"\r")))
    notes: list[str] = []
    text = _decode(path, content, notes)
    if not text.strip():
        raise ValueError(f"{path.name} is empty.")
    readings = {mark: notes.copy() for mark in ",;\t|"}
    return [Grid(_split(path, text, m, own), own, delimiter=m) for m, own in readings.items()]


def _read_bytes(path: Path) -> bytes:
    try:
        _check_size(path, path.stat().st_size, "is")
        content = bytearray()
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            while block := file.read(2**20):
                content += block
                _check_size(path, len(content), "is")
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}.") from None
    return bytes(content)


def _check_size(path: Path, size: int, verb: str) -> None:
    if size > MAX_MEGABYTES * 10**6:
        raise ValueError(
            f"{path.name} {verb} over the limit of {MAX_MEGABYTES} MB. Split it by asset."
        )


def _check_rows(path: Path, rows: int) -> None:
    if rows > MAX_ROWS:
        raise ValueError(f"{path.name} is over the limit of {MAX_ROWS:,} rows. Split it by asset.")


def _decode(path: Path, content: bytes, notes: list[str]) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    even, odd = content[0:400:2], content[1:400:2]
    if encoding is None and abs(odd.count(0) - even.count(0)) > len(even) / 2:
        encoding = "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    if encoding:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError as error:
            raise ValueError(
                f"{path.name} is damaged {encoding.upper()} text, at byte {error.start:,}. "
                "Export it again."
            ) from None
    text = content.decode("utf-8-sig", "surrogateescape")
    stray = len(_UNDECODED.findall(text))
    if not stray:
        return text
    notes.append(
        "The file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it "
        "as UTF-8."
    )
    if len(text) - len(text.encode("ascii", "ignore")) < 2 * stray:
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    # Mostly UTF-8, with a few letters pasted in from elsewhere.
    return _UNDECODED.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _split(path: Path, text: str, delimiter: str, notes: list[str]) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    reader = csv.reader(chain(lines, [_LAST_LINE]), delimiter=delimiter, skipinitialspace=True)
    number, folded = 1, []
    try:
        for cells in reader:
            if cells == [_LAST_LINE]:
                break
            if cells and cells[-1].endswith(_LAST_LINE):
                raise csv.Error
            if reader.line_num > number:
                folded.append(number)
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f'{path.name}, row {number}: a cell never ends. Close or remove its quotation mark (").'
        ) from None
    if folded:
        notes.append(
            f"{counted(len(folded), 'row')} with line breaks inside quotation marks (first: row "
            f"{folded[0]}): each read as one row."
        )


def _sheets(path: Path, content: bytes) -> list[Grid]:
    import openpyxl  # a tenth of a second that text files need not wait for

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except Exception as error:
        raise _damaged(path) from error
    _check_size(path, unpacked, "unpacks to")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
        sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise _damaged(path) from error
    return [Grid(_cells(path, sheet), sheet=sheet.title, epoch=book.epoch) for sheet in sheets]


def _cells(path: Path, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some exporters declare a range that leaves rows out
    number = 0
    try:
        for number, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
            if number > MAX_ROWS:
                break
            yield number, cells
    except Exception as error:
        raise _damaged(path) from error
    _check_rows(path, number)


def _damaged(path: Path) -> ValueError:
    return ValueError(f"{path.name} is not a readable xlsx workbook. Save it as .xlsx or CSV.")
