"""Build the HTML book from the stored notebooks, the manual, the figures and the docstrings."""

import argparse
import importlib
import itertools
import math
import pkgutil
import re
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from frames import add_sliders
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

import cadencia
from cadencia._bundle import ROOT
from cadencia.publish import _scorecard
from cadencia.publish._tables.cells import as_html
from cadencia.publish.runner import notebooks
from cadencia.publish.runner._cores import cores

WORKS = {
    "lines": "The lines dissertation",
    "protection": "The protection thesis",
    "relays": "The relay paper",
}
PARTS = {
    "lines": WORKS["lines"],
    "evidence": "What the records show",
    "course": "The project",
    "protection": WORKS["protection"],
    "relays": WORKS["relays"],
    "decide": "Your own equipment",
}
AUDIT = "lines/reproducing_the_dissertation"  # no chapter needs it, so it stands by the errata
FOLD = '<details class="solution"><summary>Show the solution</summary>'


def reading_order(folder: str) -> list[str]:
    """A folder's notebooks, as the map in start_here has them. Any that it lacks come last."""
    cells = notebooks.read(notebooks.FOLDER / "start_here.ipynb").cells
    the_map = max((cell.source for cell in cells), key=lambda source: source.count(".ipynb"))

    def place(name: str) -> float:
        link = the_map.find(f"{name}.ipynb")
        return link if link >= 0 else math.inf

    return sorted((n for n in notebooks.all_names() if n.startswith(f"{folder}/")), key=place)


def number(name: str) -> str:
    """The chapter or appendix that a notebook's name starts with, if any."""
    found = re.search(r"/(?:ch(\d+)|appendix_(\w))_", name)
    return (found[1] or found[2]).upper() if found else ""


def entry(name: str) -> str:
    """A notebook's line in the navigation: its chapter or appendix, if any, and its title."""
    title = notebooks.read(notebooks.select([name])[name]).cells[0].source.splitlines()[0]
    lead = f"{number(name)} · " if number(name) else ""
    return f"{lead}{title.lstrip('# ')} <notebooks/{name}>"


def contents() -> str:
    """The README as the first page, with the navigation."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    parts = {"": ["Start here <notebooks/start_here>"]}
    for folder, title in PARTS.items():
        parts[title] = [entry(name) for name in reading_order(folder) if name != AUDIT]
    # The manual's pages come in the order of the README's table of them.
    manual = readme.partition("## Manual")[2]
    parts["Manual"] = re.findall(r"^\| \[.*?\]\((docs/[\w-]+)\.md\)", manual, flags=re.MULTILINE)
    checks = [f"Reproducing the dissertation <notebooks/{AUDIT}>", "Errata <notebooks/errata>"]
    parts["Reference"] = [*checks, "scorecard", "gallery", "api"]
    for caption, pages in parts.items():
        options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
        readme += "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])
    return readme


def gallery() -> str:
    """Every saved figure, linked to its notebook."""
    page = ["# Figure gallery", "Each figure links to the notebook that makes it."]
    for work, title in PARTS.items():
        cards = []
        for name in reading_order(work):
            for item in notebooks.saved_items(notebooks.read(notebooks.select([name])[name])):
                if item["kind"] == "figure":
                    kind, _, number = Path(item["file"]).name.partition("_")
                    lead = f"Figure {number}" if kind == "figure" else "Extra"
                    caption = re.sub(r"([$*_\[\]<])", r"\\\1", item["caption"])
                    link = f"notebooks/{name}.ipynb"
                    picture = f"[![{lead}](figures/{item['file']}.png)]({link})"
                    cards.append(f"<div>\n\n{picture}\n\n**{lead}.** {caption}\n\n</div>")
        if cards:
            page += [f"## {title}", '<div class="gallery">', *cards, "</div>"]
    return "\n\n".join(page)


def scorecard() -> str:
    """Every row of the scorecard, folded by item."""
    rows = _scorecard.read_scorecard()
    page = [
        "# Scorecard",
        f"{_scorecard.totals(rows)}. The [errata](notebooks/errata.ipynb) list the causes and "
        "explain the verdicts. The same rows are in [scorecard.csv](figures/scorecard.csv).",
    ]
    for work, title in WORKS.items():
        page.append(f"## {title}")
        for item, found in itertools.groupby((r for r in rows if r.work == work), lambda r: r.item):
            group = list(found)
            table = as_html([list(r[2:]) for r in [_scorecard.ScoredResult._fields, *group]])
            summary = (
                f"<summary><strong>{item}</strong> · {_scorecard.count_verdicts(group)}</summary>"
            )
            page.append(f'<details class="scores">{summary}{table}</details>')
    return "\n\n".join(page)


def api() -> str:
    """Every public module's public names."""
    found = [module.name for module in pkgutil.walk_packages(cadencia.__path__, "cadencia.")]
    page = [
        "API reference\n=============",
        "``Chain`` and ``best_interval`` can also be imported from ``cadencia`` itself. "
        "Rates are per hour and durations in hours, unless the name says otherwise.",
    ]
    for name in found:
        if "._" not in name and getattr(importlib.import_module(name), "__all__", None):
            page += [f"{name}\n{'-' * len(name)}", f".. automodule:: {name}\n   :members:"]
    return "\n\n".join(page)


def fold_solutions(file: Path) -> None:
    """Put each solution, its words and its code together, under one fold in this copy."""
    notebook = notebooks.read(file)
    cells: list[NotebookNode] = []
    runs = itertools.groupby(
        notebook.cells, lambda c: notebooks.has_tag(c, "hide-cell", "solution")
    )
    for solved, run in runs:
        if not solved:
            cells += run
            continue
        cells.append(new_markdown_cell(FOLD))
        for cell in run:
            cell.metadata.tags = ["solution"]  # hide-cell would fold its code a second time
            cells.append(cell)
        cells.append(new_markdown_cell("</details>"))
    notebook.cells = cells
    file.write_bytes(notebooks.to_bytes(notebook))


def build(book: Path, with_sliders: list[str]) -> int:
    """Build into a scratch folder, and replace `book` only if there was no warning."""
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        for folder in ("notebooks", "docs", "figures", "data"):
            shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
        for doc in source.glob("docs/*.md"):  # the README is the book's index
            doc.write_bytes(doc.read_bytes().replace(b"../README.md", b"../index.md"))
        pages = {"index.md": contents, "gallery.md": gallery, "scorecard.md": scorecard}
        for file, page in {**pages, "api.rst": api}.items():
            (source / file).write_text(page(), encoding="utf-8")
        with ThreadPoolExecutor(cores()) as pool:
            list(pool.map(lambda name: add_sliders(name, source, site), with_sliders))
        for name in notebooks.all_names():
            fold_solutions(source / "notebooks" / f"{name}.ipynb")
        options = ["-q", "-W", "-c", ROOT / "docs" / "_book", "-d", Path(scratch, "doctrees")]
        if status := build_main([*map(str, [*options, source, site])]):
            return status
        shutil.rmtree(book, ignore_errors=True)
        shutil.copytree(site, book)
    print(f"The book starts at {book / 'index.html'}")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="draw the sliders of these notebooks only")
    options = parser.parse_args()
    try:
        sys.exit(build(options.folder, list(notebooks.select(options.names))))
    except ValueError as error:
        sys.exit(f"error: {error}")
