"""The parts that every report's page is made of. A page has nothing to fetch."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

from cadencia._answer import Answer
from cadencia._sentences import LANGUAGE

_CSS = """
body{font:16px/1.5 system-ui,sans-serif;color:#1c2530;background:#fff;max-width:58rem;
margin:2rem auto;padding:0 1rem;overflow-wrap:break-word}
h1{font-size:1.6rem;line-height:1.25;margin:0}h3{font-size:1.05rem;margin:1.6rem 0 .3rem}
h2{font-size:1.25rem;margin:2.4rem 0 .6rem;padding-top:1rem;border-top:1px solid #c8d0d8}
.lead{background:#e9f3f9;border-left:4px solid #0072b2;padding:.8rem 1rem}
.warning{background:#fdf0e6;border-color:#d55e00}
.lead b{display:block;font-size:1.25rem}.quiet{color:#535f6b}
.wide{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:.9rem}
td,th{padding:.25rem .5rem;border-bottom:1px solid #e3e7eb;text-align:right}
td{white-space:nowrap;font-variant-numeric:tabular-nums}th{vertical-align:bottom}
td:first-child,th:first-child{text-align:left;white-space:normal;min-width:9rem}
img{width:100%;max-width:40rem}
@media screen and (max-width:40rem){tr{display:flex;flex-wrap:wrap;border-bottom:1px solid #e3e7eb}
td,th{flex:1 1 0;min-width:0;border:0;padding:.2rem;font-size:.75rem;white-space:normal}
td:first-child{flex-basis:100%;font-size:.9rem}th:first-child,td:empty{display:none}}
@media print{body{font-size:11pt}tr,img{break-inside:avoid}h2,h3{break-after:avoid}}
"""


def document(title: str, body: Iterable[str]) -> str:
    """A whole page, from its title and the HTML that follows it."""
    title = escape(title)
    language = {"pt": "pt-BR"}.get(LANGUAGE.get(), "en")
    return (
        f'<!doctype html>\n<html lang="{language}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{title}</title><style>{_CSS}</style></head>\n<body>\n"
        + "\n".join([f"<h1>{title}</h1>", *body])
        + "\n</body></html>\n"
    )


def answer(shown: Answer) -> str:
    """An answer under its subject: the headline, the table, the caveats and the next step."""
    parts = [heading(shown.subject)] if shown.subject else []
    parts.append(f'<p class="lead"><b>{escape(shown.headline)}</b></p>')
    if shown.table:
        parts.append(table(shown.table))
    parts += [paragraph(text) for text in (*shown.caveats, shown.next_step) if text]
    return "\n".join(parts)


def heading(text: str, level: int = 2) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def opening(about: str, warning: str) -> list[str]:
    """Where a page's figures come from, and any warning that they lack something."""
    parts = [quiet(about)]
    if warning:
        parts.append(f'<p class="lead warning">{escape(warning)}</p>')
    return parts


def picture(svg: bytes, about: str) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img alt="{escape(about)}" src="{source}">'


def bullets(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def table(rows: Sequence[Sequence[str]]) -> str:
    """A table of text, whose first row holds the heads."""
    heads, *lines = rows
    html = ["<tr>" + "".join(f"<th>{escape(head)}</th>" for head in heads)]
    for line in lines:
        html.append("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in line))
    return '<div class="wide"><table>' + "</tr>\n".join(html) + "</tr></table></div>"
