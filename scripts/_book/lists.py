"""The list of figures, the list of tables, and the search by number. All come from the manifest."""

import json
import math
from html import escape
from typing import NamedTuple

from _book.chapters import anchor
from _book.contents import PARTS, WORKS, reading_order, title
from cadencia._bundle import ROOT
from cadencia.publish.runner import _manifest, notebooks

FORMATS = {"figure": {"png": "PNG"}, "table": {"csv": "CSV", "tex": "LaTeX"}}


class Item(NamedTuple):
    """A saved figure or table. `saved_as` is its path under figures/, without the suffix."""

    kind: str
    work: str
    number: str
    caption: str
    notebook: str
    saved_as: str

    @property
    def label(self) -> str:
        return f"{self.kind.capitalize()} {self.number}" if self.number else ""


def read_items() -> list[Item]:
    """Every item: each work's own in the order of their numbers, and then ours as they appear."""
    kinds = {suffix: kind for kind, formats in FORMATS.items() for suffix in formats}
    items = {}
    for row in _manifest.read_rows(ROOT / "figures" / "manifest.csv"):
        saved_as, _, suffix = row.file.rpartition(".")
        item = Item(kinds[suffix], row.work, row.number, row.caption, row.notebook, saved_as)
        items[item.kind, saved_as] = item  # a table has two files
    appearances = [
        facts["file"]
        for folder in PARTS
        for name in reading_order(folder)
        for facts in notebooks.saved_items(notebooks.read(notebooks.FOLDER / f"{name}.ipynb"))
    ]
    places = {saved_as: place for place, saved_as in enumerate(appearances)}

    def order(item: Item) -> tuple:
        # With spaces in front, 6.9 comes before 6.10. Digits come before an appendix's letter.
        number = [part.rjust(3) for part in item.number.split(".")]
        return not item.number, number, places.get(item.saved_as, math.inf)

    return sorted(items.values(), key=order)


def list_page(kind: str, items: list[Item]) -> str:
    """The list of figures or the list of tables, with a section for each part of the book."""
    page = [
        f"# List of {kind}s",
        f"Each work's {kind}s come in the order of their numbers, and our own {kind}s follow. "
        f"Each entry links to its place in its notebook, and to its files. You can also type a "
        f'number, such as "{kind} 6.1", in the search box.',
    ]
    for work, heading in (WORKS | PARTS).items():
        found = [item for item in items if (item.kind, item.work) == (kind, work)]
        numbered = [item for item in found if item.number]
        ours = [item for item in found if not item.number]
        if found:
            page.append(f"## {heading}")
        if numbered:
            page.append(_entries(kind, numbered))
        if ours and work in WORKS:
            page.append(f"### Our own {kind}s")
        if ours:
            page.append(_entries(kind, ours))
    return "\n\n".join(page)


def search_data(items: list[Item]) -> str:
    """A script that gives search.js every numbered item."""
    numbered = [
        {
            "kind": item.kind,
            "number": item.number,
            "label": item.label,
            "caption": item.caption,
            "work": PARTS[item.work],
            "page": f"notebooks/{item.notebook}",
            "anchor": anchor(item.saved_as),
        }
        for work in PARTS
        for item in items
        if item.number and item.work == work
    ]
    return f"const NUMBERED_ITEMS = {json.dumps(numbered)};\n"


def _entries(kind: str, items: list[Item]) -> str:
    # R$ must not start mathematics.
    return f'<ul class="{kind}-list mathjax_ignore">{"".join(map(_entry, items))}</ul>'


def _entry(item: Item) -> str:
    place = f"notebooks/{item.notebook}.html#{anchor(item.saved_as)}"
    parts = []
    if item.kind == "figure":
        alt = escape(item.label or item.caption)
        picture = f'<img src="figures/{item.saved_as}.png" alt="{alt}" loading="lazy">'
        parts.append(f'<a class="thumbnail" href="{place}">{picture}</a>')
    lead = f'<a href="{place}"><strong>{item.label}.</strong></a> ' if item.label else ""
    parts.append(f"<p>{lead}{escape(item.caption)}</p>")
    links = [f'<a href="{place}">{escape(title(item.notebook))}</a>']
    for suffix, name in FORMATS[item.kind].items():
        links.append(f'<a href="figures/{item.saved_as}.{suffix}" download>{name}</a>')
    parts.append(f'<p class="links">{" · ".join(links)}</p>')
    return f"<li>{''.join(parts)}</li>"
