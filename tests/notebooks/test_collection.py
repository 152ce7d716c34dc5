"""What is stored in notebooks/ and figures/ is whole, and agrees with itself.

nbval reruns the notebooks, but it passes one that was never run and does not look at figures/.
"""

import csv
import html
import re
from collections import Counter
from importlib.metadata import version

import pytest

from cadencia._bundle import ROOT
from cadencia.publish import _scorecard
from cadencia.publish.runner import _manifest
from cadencia.publish.runner import notebooks as _notebooks

NOTEBOOKS = {name: _notebooks.read(file) for name, file in _notebooks.select([]).items()}
NOT_CHAPTERS = "decide/", "course/", "study/"
CHAPTERS = [name for name in NOTEBOOKS if "/" in name and not name.startswith(NOT_CHAPTERS)]
ITEMS = [item for notebook in NOTEBOOKS.values() for item in _notebooks.saved_items(notebook)]
ROWS = _scorecard.read_rows(ROOT / "figures" / "scorecard.csv")


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def table_cells(page):
    return [html.unescape(text) for text in re.findall(r"<t[dh] [^>]*>(.*?)</t[dh]>", page)]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_cell_was_run_in_order_with_no_warning(name):
    code = [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not [o for o in outputs(NOTEBOOKS[name]) if o.get("name") == "stderr" or "ename" in o]
    assert len(tagged(NOTEBOOKS[name], "parameters")) == 1
    assert not [cell for cell in code if "nbval" in f"{cell.source}{cell.metadata}".lower()]


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_ends_with_solved_exercises(name):
    solutions = tagged(NOTEBOOKS[name], "hide-cell")
    assert len(solutions) in (2, 3)
    assert all(cell.outputs for cell in solutions)
    assert NOTEBOOKS[name].cells[-1] == solutions[-1]


def test_every_rebuildable_figure_and_table_is_saved_once():
    assert max(Counter(item["file"] for item in ITEMS).values()) == 1
    numbered = Counter(item["kind"] for item in ITEMS if f"/{item['kind']}_" in item["file"])
    assert numbered == {"figure": 98, "table": 36}


def test_the_figures_folder_holds_what_the_notebooks_save_and_no_more():
    suffixes = {"figure": [".png"], "table": [".csv", ".tex"]}
    saved = {item["file"] + suffix for item in ITEMS for suffix in suffixes[item["kind"]]}
    assert {f"{f.parent.name}/{f.name}" for f in ROOT.glob("figures/*/[!.]*.*")} == saved


def test_the_manifest_describes_every_saved_file():
    rows = _manifest.read_rows(ROOT / "figures" / "manifest.csv")
    files = {f"{f.parent.name}/{f.name}" for f in ROOT.glob("figures/*/[!.]*.*")}
    assert [row.file for row in rows] == sorted(files)
    captions = {item["file"]: item["caption"] for item in ITEMS}
    for row in rows:
        assert row.caption == captions[row.file.rpartition(".")[0]]
        assert (row.parameters, row.version) == ("", version("cadencia"))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_saved_tables_are_the_ones_that_the_notebook_shows(name):
    for output in outputs(NOTEBOOKS[name]):
        item = output.get("metadata", {}).get("cadencia", {})
        if item.get("kind") == "table":
            with (ROOT / "figures" / f"{item['file']}.csv").open(encoding="utf-8") as file:
                saved = [text.replace(",", "") for row in csv.reader(file) for text in row]
            assert saved == [
                text.replace(",", "") for text in table_cells(output.data["text/html"])
            ]


def test_the_scorecard_has_every_printed_result_with_an_accepted_verdict():
    printed = [
        (name.partition("/")[0], *key, entry[0])
        for name in NOTEBOOKS
        for key, entry in _scorecard.printed_results(name).items()
    ]
    assert [row[:4] for row in ROWS] == printed
    assert len({row[:3] for row in ROWS}) == len(ROWS) > 450
    assert {row.verdict for row in ROWS} == set(_scorecard.VERDICTS)
    assert all(row.note for row in ROWS if row.verdict != "match")


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_scorecard_has_the_verdicts_that_the_notebook_shows(name):
    keys = {(name.partition("/")[0], *key) for key in _scorecard.printed_results(name)}
    if rows := [row for row in ROWS if row[:3] in keys]:
        pages = [output.get("data", {}).get("text/html", "") for output in outputs(NOTEBOOKS[name])]
        assert any(_scorecard.totals(rows) in page for page in pages)
    else:
        assert not any("chapter.compare" in cell.source for cell in NOTEBOOKS[name].cells)
