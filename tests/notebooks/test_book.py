import csv
import functools
import html
import importlib
import inspect
import itertools
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from urllib.parse import unquote, urlsplit

import pytest
from selectolax.lexbor import LexborHTMLParser

import cadencia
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


@functools.cache
def parsed(file):
    return LexborHTMLParser(file.read_text("utf-8"))


def links_in(node):
    return [link.attributes["href"] for link in node.css("a[href]")]


def test_the_book_builds_with_no_warning_and_loads_nothing_remote(book):
    pages = {f.relative_to(book).as_posix(): f.read_text("utf-8") for f in book.rglob("*.html")}
    assert {f"notebooks/{name}.html" for name in notebooks.all_names()} <= pages.keys()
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
        "life_data/lives_and_replacement",
        "evidence/does_maintenance_prevent_failures",
        "evidence/how_would_you_find_out",
        "course/project",
        "protection/ch5_choosing_the_interval",
        "protection/appendix_a_field_data",
        "relays/self_tests",
        "relays/second_relay",
        "study/line",
        "study/relay",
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


def test_every_link_leads_to_a_file_and_to_a_place_in_it(book):
    @functools.cache
    def places(file):
        return {node.id for node in parsed(file).css("[id]")}

    broken = []
    for file in book.rglob("*.html"):
        for article in parsed(file).css("article"):
            for link in map(urlsplit, links_in(article)):
                if link.scheme:
                    continue
                target = (file.parent / unquote(link.path)).resolve() if link.path else file
                place = unquote(link.fragment)
                if not target.is_file() or (place and place not in places(target)):
                    broken.append((file.name, link.geturl()))
    assert broken == []


def test_the_lists_offer_every_file_of_the_manifest(book):
    with (ROOT / "figures" / "manifest.csv").open(encoding="utf-8") as file:
        saved = [f"figures/{row['file']}" for row in csv.DictReader(file)]
    pages = [parsed(book / f"list_of_{kind}s.html") for kind in ("figure", "table")]
    offered = [link.attributes["href"] for page in pages for link in page.css("li a[download]")]
    assert sorted(offered) == sorted(saved)
    assert len(pages[0].css("img[alt^='Figure ']")) == 98


def test_a_list_has_the_works_order_and_then_our_own_items(book):
    entries = parsed(book / "list_of_tables.html").css("#the-protection-thesis li")
    labels = [entry.css_first("strong").text() if entry.css("strong") else "" for entry in entries]
    numbers = [*(f"5.{n}" for n in range(1, 16)), *(f"A.{n}" for n in range(1, 9)), "B.1"]
    assert labels[: len(numbers)] == [f"Table {number}." for number in numbers]
    assert set(labels[len(numbers) :]) == {""}


@pytest.mark.parametrize("kind", ["figure", "table"])
def test_a_numbered_entry_leads_to_the_item_with_that_number(book, kind):
    labels = parsed(book / f"list_of_{kind}s.html").css("article li a > strong")
    assert labels
    for label in labels:
        page, _, place = label.parent.attributes["href"].partition("#")
        below = (book / page).read_text("utf-8").partition(f'id="{place}"')[2]
        assert re.search("<strong>(.*?)</strong>", below)[1] == label.text()


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("6.11", ["lines figure-6-11"]),
        ("Figure 6.11.", ["lines figure-6-11"]),
        ("table 5.15", ["protection table-5-15"]),
        ("tabela a.3", ["protection table-A-3"]),
        ("fig. 5.1", ["lines figure-5-1", "protection figure-5-1"]),
        ("protection figure 5.1", ["protection figure-5-1"]),
        ("eq. 6.11", []),
    ],
)
def test_a_search_for_a_number_shows_that_item_before_any_text(book, query, found):
    # Sphinx's own search is replaced here, so check that it has what search.js relies on.
    assert "Search._performSearch(" in (book / "_static" / "searchtools.js").read_text("utf-8")
    page = (book / "search.html").read_text("utf-8")
    scripts = re.findall(r'src="(_static/(?:numbered|search)\.js)', page)
    program = [
        "const document = { addEventListener: (_, run) => run() };",
        "const Search = { _performSearch: () => [['notebooks/text/', '', '#match']] };",
        *((book / script).read_text("utf-8") for script in scripts),
        f"console.log(JSON.stringify(Search._performSearch({json.dumps(query)}).reverse()));",
    ]
    run = subprocess.run(["node"], input="\n".join(program).encode(), capture_output=True)
    assert run.returncode == 0, run.stderr
    shown = [f"{page.split('/')[1]} {place[1:]}" for page, _, place, *_ in json.loads(run.stdout)]
    assert shown == [*found, "text match"]


def test_a_downloaded_notebook_is_the_projects_own_file(book):
    for name, original in notebooks.select([]).items():
        file = book / "notebooks" / f"{name}.html"
        (link,) = [link for link in links_in(parsed(file)) if link.endswith(".ipynb")]
        assert (file.parent / link).read_bytes() == original.read_bytes(), name


def public_members(value):
    """The fields, methods and constants that a class has from any class of the package."""
    ours = [cls for cls in getattr(value, "__mro__", []) if cls.__module__.startswith("cadencia")]
    names = {name for cls in ours for name in [*vars(cls), *inspect.get_annotations(cls)]}
    return {name for name in names if not name.startswith("_")}


def test_the_api_pages_show_every_public_name_and_member(book):
    names = [found.name for found in pkgutil.walk_packages(cadencia.__path__, "cadencia.")]
    expected, shown = set(), set()
    for module in (importlib.import_module(name) for name in names if "._" not in name):
        for name in getattr(module, "__all__", []):
            path = f"{module.__name__}.{name}"
            expected |= {path, *(f"{path}.{m}" for m in public_members(getattr(module, name)))}
            shown |= {node.id for node in parsed(book / f"api/{module.__name__}.html").css("dt")}
    assert "cadencia.markov.Chain.steady_state" in expected
    assert sorted(expected - shown) == []
