"""The parts that every report's page is made of. A page has nothing to fetch."""

import base64
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from cadencia._answer import Answer
from cadencia._sentences import LANGUAGE
from cadencia.publish.report._prose import for_manager, with_local_dates

_STYLE = Path(__file__).with_name("style.css")
_PHONE_COLUMNS = 3  # On a phone, each row of a wider table becomes a block of labelled values.
_LONG_TEXT = 40  # Characters. A cell with more is prose, and is aligned left.
_NOTHING = re.compile(r"(R\$)?[\s0.,%]*")


def document(title: str, body: Iterable[str]) -> str:
    """A whole page, from its title and the HTML that follows it."""
    title = escape(title)
    style = _STYLE.read_text(encoding="utf-8")
    language = {"pt": "pt-BR"}.get(LANGUAGE.get(), "en")
    return (
        f'<!doctype html>\n<html lang="{language}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{title}</title><style>{style}</style></head>\n<body>\n"
        + "\n".join([f"<h1>{title}</h1>", *filter(None, body)])
        + "\n</body></html>\n"
    )


def answer(shown: Answer) -> str:
    """An answer under its subject: the headline, the table, the caveats and the next step."""
    parts = [heading(shown.subject)] if shown.subject else []
    parts.append(f'<p class="lead"><b>{escape(with_local_dates(shown.headline))}</b></p>')
    if shown.table:
        parts.append(table(shown.table))
    parts += [paragraph(text) for text in (*shown.caveats, shown.next_step) if text]
    return "\n".join(parts)


def heading(text: str, level: int = 2) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def section(title: str, *parts: str, level: int = 2) -> str:
    """HTML under a heading, or nothing if every part is empty."""
    return "\n".join([heading(title, level), *parts]) if any(parts) else ""


def paragraph(text: str) -> str:
    return _prose("<p>{}</p>", text)


def quiet(text: str) -> str:
    return _prose('<p class="quiet">{}</p>', text)


def opening(about: str, warning: str) -> list[str]:
    """Where a page's figures come from, and any warning that they lack something."""
    parts = [quiet(about)]
    if warning:
        parts.append(f'<p class="lead warning">{escape(warning)}</p>')
    return parts


def picture(svg: bytes, about: str) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img alt="{escape(for_manager(about))}" src="{source}">'


def bullets(items: Iterable[str]) -> str:
    lines = "".join(_prose("<li>{}</li>", item) for item in items)
    return f"<ul>{lines}</ul>" if lines else ""


def table(rows: Sequence[Sequence[str]]) -> str:
    """A table of text, whose first row holds the headers and whose first column holds the names.

    Empty columns are left out. A table that has no values, or only zeros, gives nothing.
    """
    if all(is_nothing(cell) for row in rows[1:] for cell in row[1:]):
        return ""
    names, *columns = zip(*rows, strict=True)
    headers, *lines = zip(names, *(column for column in columns if any(column[1:])), strict=True)
    headers = tuple(map(with_local_dates, headers))
    head = "".join(f'<th scope="col">{escape(header)}</th>' for header in headers)
    body = "\n".join(f"<tr>{''.join(map(_cell, headers, line))}</tr>" for line in lines)
    width = "wide" if len(headers) > _PHONE_COLUMNS else "narrow"
    return f'<table class="{width}"><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>'


def is_nothing(cell: str) -> bool:
    """Whether a cell is empty, or holds a zero."""
    return bool(_NOTHING.fullmatch(cell))


def _cell(header: str, text: str) -> str:
    kind = ' class="prose"' if len(text) > _LONG_TEXT else ""
    return f'<td data-header="{escape(header)}"{kind}>{escape(with_local_dates(text))}</td>'


def _prose(element: str, text: str) -> str:
    text = for_manager(text)
    return element.format(escape(text)) if text else ""
