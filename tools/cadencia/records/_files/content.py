"""A file's bytes, within the limits, and its text in whatever encoding."""

import codecs
import re
import sys
from contextlib import nullcontext
from os import PathLike

from cadencia._files import reason
from cadencia._sentences import say
from cadencia.records._audit import Audit

MAX_MEGABYTES = 500  # of a file, and of a workbook once unpacked
MAX_ROWS = 2_000_000

File = str | PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNDECODED = re.compile("[\udc80-\udcff]")
#: The older encodings of Windows, a Mac and DOS. The first wins a tie.
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_PORTUGUESE = re.compile("(?=ç[aãoõ]|ão|ões|ício|érmino|ência|ário|ático)", re.I)


class OverLimit(ValueError):
    """A file is too large, though it may be sound."""


def read_bytes(path: File, name: str) -> bytes:
    """The whole of a file, or of standard input for "-"."""
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError(say("'-' reads standard input, but nothing is piped into it."))
    content = bytearray()
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            # A pipe has no size to ask for.
            while block := file.read(2**20):
                content += block
                check_size(name, len(content))
    except OSError as error:
        raise ValueError(
            say("cannot read {path}: {strerror}.", path=path, strerror=reason(error))
        ) from None
    return bytes(content)


def check_size(name: str, size: int) -> None:
    """Refuse too many bytes."""
    if size > MAX_MEGABYTES * 10**6:
        raise OverLimit(
            say(
                "the content of {name} is over the limit of {most} MB. Split it by asset.",
                name=name,
                most=MAX_MEGABYTES,
            )
        )


def check_rows(name: str, rows: int) -> None:
    """Refuse too many rows."""
    if rows > MAX_ROWS:
        raise OverLimit(
            say(
                "{name} is over the limit of {max_rows:,} rows. Split it by asset.",
                name=name,
                max_rows=MAX_ROWS,
            )
        )


def decode(name: str, content: bytes, audit: Audit) -> tuple[str, str]:
    """The text of bytes in UTF-8, UTF-16, UTF-32 or an older encoding, and that encoding."""
    encoding = next((code for mark, code in _MARKS.items() if content.startswith(mark)), None)
    even, odd = content[0:400:2], content[1:400:2]
    if encoding is None and abs(odd.count(0) - even.count(0)) > len(even) / 2:
        encoding = "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8-sig"), (encoding or "utf-8")[:6].upper()
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(
                say(
                    "{name} is damaged {encoding} text, at byte {start:,}. Export it again.",
                    name=name,
                    encoding=encoding.upper(),
                    start=error.start,
                )
            ) from None
    text, page = content.decode("utf-8-sig", "surrogateescape"), _code_page(content)
    if not re.search(rb"(?i)(charset|encoding)=\W?(windows-1252|iso-8859-1)\b", content[:2000]):
        audit.note("encoding", file=name, encoding=_CODE_PAGES[page])
    if len(text) - len(text.encode("ascii", "ignore")) <= 2 * len(_UNDECODED.findall(text)):
        return content.removeprefix(codecs.BOM_UTF8).decode(page, "replace"), _CODE_PAGES[page]
    # Mostly UTF-8, with a few letters pasted in from elsewhere.
    text = _UNDECODED.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode(page, "replace"), text)
    return text, "UTF-8"


def _code_page(content: bytes) -> str:
    """The older encoding in which the start of a file has the most Portuguese syllables."""
    texts = {page: content[:100_000].decode(page, "replace") for page in _CODE_PAGES}
    return max(texts, key=lambda page: len(_PORTUGUESE.findall(texts[page])))
