"""Build the HTML book from the stored notebooks, the manual, the figures and the docstrings."""

import argparse
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from _book.api import api_pages
from _book.chapters import prepare_chapter
from _book.contents import contents
from _book.lists import list_page, read_items, search_data
from _book.scorecard import scorecard
from frames import add_sliders
from sphinx.cmd.build import build_main

from cadencia._bundle import ROOT
from cadencia._files import write_whole
from cadencia.publish.runner import notebooks
from cadencia.publish.runner._cores import cores


def gather(source: Path, site: Path, with_sliders: list[str]) -> None:
    """Put the pages for Sphinx in `source`, and the files that they link to in `site`."""
    hidden = shutil.ignore_patterns(".*")
    for folder in ("notebooks", "docs", "figures", "data"):
        shutil.copytree(ROOT / folder, source / folder, ignore=hidden)
    shutil.copytree(ROOT / "figures", site / "figures", ignore=hidden)
    for doc in source.glob("docs/*.md"):  # the README is the book's index
        doc.write_bytes(doc.read_bytes().replace(b"../README.md", b"../index.md"))
    items = read_items()
    pages = {
        "index.md": contents(),
        "list_of_figures.md": list_page("figure", items),
        "list_of_tables.md": list_page("table", items),
        "scorecard.md": scorecard(),
        **api_pages(),
    }
    for file, page in pages.items():
        write_whole(source / file, page.encode())
    write_whole(site / "_static" / "numbered.js", search_data(items).encode())
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(lambda name: add_sliders(name, source, site), with_sliders))
    for name in notebooks.all_names():
        prepare_chapter(source / "notebooks" / f"{name}.ipynb")


def offer_originals(site: Path) -> None:
    """Make each page's download button give the project's own file, and not the book's copy."""
    downloads = site / "_sources"
    shutil.copyfile(ROOT / "README.md", downloads / "index.md")
    for copy in [*downloads.glob("notebooks/**/*.ipynb"), *downloads.glob("docs/*.md")]:
        shutil.copyfile(ROOT / copy.relative_to(downloads), copy)


def build(book: Path, with_sliders: list[str]) -> int:
    """Build into a scratch folder, and replace `book` only if there was no warning."""
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        gather(source, site, with_sliders)
        options = ["-q", "-W", "-c", ROOT / "docs" / "_book", "-d", Path(scratch, "doctrees")]
        if status := build_main([*map(str, [*options, source, site])]):
            return status
        offer_originals(site)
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
