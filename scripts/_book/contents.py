"""The book's parts, the order of its chapters, and its first page."""

import functools
import math
import re

from cadencia._bundle import ROOT
from cadencia.publish.runner import notebooks

WORKS = {
    "lines": "The lines dissertation",
    "protection": "The protection thesis",
    "relays": "The relay paper",
}
PARTS = {
    "lines": WORKS["lines"],
    "life_data": "Life data",
    "evidence": "What the records show",
    "course": "The project",
    "protection": WORKS["protection"],
    "relays": WORKS["relays"],
    "study": "Studies of your own equipment",
    "decide": "Advice from your own records",
}
AUDIT = "lines/reproducing_the_dissertation"  # no chapter needs it, so it stands by the errata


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


@functools.cache
def title(name: str) -> str:
    """A notebook's title, which is its first line."""
    first_cell = notebooks.read(notebooks.FOLDER / f"{name}.ipynb").cells[0]
    return first_cell.source.splitlines()[0].lstrip("# ")


def entry(name: str) -> str:
    """A notebook's line in the navigation: its chapter or appendix, if any, and its title."""
    lead = f"{number(name)} · " if number(name) else ""
    return f"{lead}{title(name)} <notebooks/{name}>"


def contents() -> str:
    """The README as the first page, with the navigation."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    parts = {"": ["Start here <notebooks/start_here>"]}
    for folder, caption in PARTS.items():
        parts[caption] = [entry(name) for name in reading_order(folder) if name != AUDIT]
    # The manual's pages come in the order of the README's table of them.
    manual = readme.partition("## Manual")[2]
    parts["Manual"] = re.findall(r"^\| \[.*?\]\((docs/[\w-]+)\.md\)", manual, flags=re.MULTILINE)
    lists = ["list_of_figures", "list_of_tables"]
    checks = [f"Reproducing the dissertation <notebooks/{AUDIT}>", "Errata <notebooks/errata>"]
    parts["Reference"] = [*lists, *checks, "scorecard", "api"]
    for caption, pages in parts.items():
        options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
        readme += "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])
    return readme
