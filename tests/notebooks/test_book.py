import html
import itertools
import json
import re
import subprocess
import sys

import pytest
from selectolax.lexbor import LexborHTMLParser

from cadencia._bundle import ROOT
from cadencia.publish.runner import notebooks

WITH_SLIDERS = "lines/ch4_distributions"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    command = [sys.executable, ROOT / "scripts" / "book.py", folder, WITH_SLIDERS]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return folder


def test_the_book_builds_with_no_warning_and_loads_nothing_remote(book):
    pages = {f.relative_to(book).as_posix(): f.read_text("utf-8") for f in book.rglob("*.html")}
    assert {f"notebooks/{name}.html" for name in notebooks.all_names()} <= pages.keys()
    assert pages["gallery.html"].count('alt="Figure ') == 98
    assert "Chain.steady_state" in pages["api.html"]
    assert (book / "searchindex.js").exists()
    remote = re.compile(r"""<(?:script|link|img|iframe)[^>]+(?:src|href)=["'](?:https?:)?//""")
    assert not [name for name, page in pages.items() if remote.search(page)]


def test_every_position_of_a_slider_has_a_picture_of_its_own(book):
    file = book / "notebooks" / f"{WITH_SLIDERS}.html"
    page = file.read_text("utf-8")
    assert "_static/sliders.js" in page and (book / "_static" / "sliders.js").exists()
    panels = re.findall(r'data-frames="(.*?)" data-sliders="(.*?)"></div>\s*</div>\s*<img', page)
    assert len(panels) == page.count('class="sliders"') > 0
    for folder, sliders in panels:
        places = [range(len(slider["labels"])) for slider in json.loads(html.unescape(sliders))]
        names = ["-".join(map(str, choice)) for choice in itertools.product(*places)]
        pictures = {(file.parent / folder / f"{name}.png").read_bytes() for name in names}
        assert len(pictures) == len(names) > 1


def test_the_chapters_come_in_reading_order(book):
    links = re.findall(r'href="notebooks/([\w/]+)\.html"', (book / "api.html").read_text("utf-8"))
    order = [
        "start_here",
        "lines/ch2_markov_models",
        "lines/ch2_chains_in_time",
        "lines/ch4_propagating_uncertainty",
        "lines/ch4_propagating_without_sampling",
        "lines/ch6_what_to_trust",
        "evidence/does_maintenance_prevent_failures",
        "evidence/how_would_you_find_out",
        "course/project",
        "protection/ch5_choosing_the_interval",
        "protection/appendix_a_field_data",
        "relays/self_tests",
        "relays/second_relay",
        "decide/line",
        "decide/fleet",
        "lines/reproducing_the_dissertation",
        "errata",
    ]
    assert [link for link in dict.fromkeys(links) if link in order] == order


@pytest.mark.parametrize("name", ["lines/ch2_chains_in_time", "course/project"])
def test_a_solution_is_folded_once_with_its_words_and_code_and_no_exercise_is(book, name):
    page = LexborHTMLParser((book / "notebooks" / f"{name}.html").read_text("utf-8"))
    folds = page.css("details.solution")
    assert len(folds) >= 3 and not page.css("details.solution details, details.solution[open]")
    assert all("# Solution" in fold.text() for fold in folds)
    assert any("Solution." in fold.text() for fold in folds)
    for fold in folds:
        fold.decompose()
    shown = page.css_first("article").text()
    assert "Solution" not in shown and "3." in shown
