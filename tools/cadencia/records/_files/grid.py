"""A file as grids of cells. Its content tells its format, and its name does not."""

import email
import re

from cadencia._sentences import say
from cadencia.records._audit import Audit
from cadencia.records._files import delimited, excel_2003, workbook
from cadencia.records._files.content import check_rows, decode
from cadencia.records._files.sheet import Grid

_TAGS = r"html|head|meta|link|title|style|script|body|form|table|div|span|center|font|h\d|p|br?"
_MARKUP = re.compile(rf"\s*<(!|\?xml|({_TAGS})\b)", re.I)
_MHTML = re.compile(rb"([\w-]+:.*\n([ \t].*\n)*)*mime-version:", re.I)


def read_grids(name: str, content: bytes, audit: Audit) -> list[Grid]:
    """Every reading of a file, as --sheet numbers them. The header tells which is right."""
    if content.lstrip()[:4] == b"%PDF":
        raise ValueError(
            say("{name} is a PDF document. Save its table as .xlsx or CSV.", name=name)
        )
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return sorted(workbook.read_sheets(name, content), key=lambda grid: grid.hidden)
    text, encoding = decode(name, _unpacked(content), audit)
    grids = _read_text(name, text.replace("\0", ""))
    for grid in grids:
        grid.encoding = encoding
    return grids


def _unpacked(content: bytes) -> bytes:
    """The pages and styles of MHTML from SAP or a browser, or any other content as it is."""
    if not _MHTML.match(content[:5000]):
        return content
    page = b"<html>"
    for part in email.message_from_bytes(content).walk():
        body, kind = part.get_payload(decode=True), part.get_content_type()
        # Excel begins a workbook of several sheets with frames, which would hide all that follows.
        if isinstance(body, bytes) and "html" in kind and b"<frameset" not in body:
            page += body
        elif isinstance(body, bytes) and kind == "text/css":
            page += b"<style>" + body + b"</style>"
    return page


def _read_text(name: str, text: str) -> list[Grid]:
    if not text.strip():
        raise ValueError(say("{name} is empty.", name=name))
    if excel_2003.is_workbook(text):
        return excel_2003.read_sheets(name, text)
    if _MARKUP.match(text):
        from cadencia.records._files import web_page  # few logs need its parser

        return web_page.read_sheets(name, text)
    check_rows(name, max(text.count("\n"), text.count("\r")))
    plain = text.encode()
    grids = []
    for delimiter in ",;\t|":
        grid = Grid(delimiter=delimiter)
        grid.rows = delimited.split(name, plain, delimiter, grid.folded)
        grids.append(grid)
    return grids
