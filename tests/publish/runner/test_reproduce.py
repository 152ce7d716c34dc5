"""`cadencia reproduce` on the book's own notebooks, in a checkout and in an unpacked wheel."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from hatchling.builders.wheel import WheelBuilder

from cadencia import datasets
from cadencia._bundle import ROOT
from cadencia._files import write_whole
from cadencia.cli import main
from cadencia.publish import Chapter, _published_inputs, _scorecard, read_scorecard
from cadencia.publish.runner import _scores, notebooks
from cadencia.publish.runner._jobs import prepare
from cadencia.publish.runner.parameters import assigned_names

CHAPTER_1 = "lines/ch1_why_maintain"
CHAPTER_2 = "lines/ch2_markov_models"
# What the first edition wrote into an unedited notebook with the one cell 'the first edition'.
FIRST_EDITION_DIGEST = "34932f71798e3b9f7f20a33d1ddd6c87e4977fb025b44f884fdd794611427fe7"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    return next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"]))


@pytest.fixture
def installed(wheel, tmp_path, monkeypatch):
    """The book folder of an unpacked wheel, which is the package that `python` then imports."""
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    return tmp_path / "site" / "cadencia" / "_book"


@pytest.fixture
def small_book(code, tmp_path, monkeypatch):
    """In place of the notebooks, a first chapter of two cells and a first page of one."""
    monkeypatch.setattr(notebooks, "FOLDER", tmp_path / "book")
    listed = _scorecard.printed_results(CHAPTER_1)
    rows = [row for row in read_scorecard() if (row.item, row.quantity) in listed]
    chapter = [
        "from cadencia.publish import Chapter",
        f"chapter = Chapter({CHAPTER_1!r})",
        *(f"chapter.compare({r.item!r}, {{{r.quantity!r}: factor * {r.computed}}})" for r in rows),
        "chapter.scorecard()",
    ]
    code(f"book/{CHAPTER_1}.ipynb", "factor = 1", "\n".join(chapter))
    first_page = "from cadencia.publish import read_scorecard\nprint(len(read_scorecard()))"
    code("book/start_here.ipynb", first_page)


@pytest.fixture
def run_here(monkeypatch):
    """Run a real chapter's code with no kernel and no drawing, which take most of its time."""
    monkeypatch.setenv("CADENCIA_RUN", "run")
    monkeypatch.setattr(Chapter, "figure", lambda _, _number, figure, _caption: plt.close(figure))
    monkeypatch.setattr(Chapter, "explore", lambda *_, **__: None)

    def run(name, **parameters):
        job, names = prepare(name, notebooks.select([name])[name], Path("out"), parameters), {}
        with plt.rc_context({"backend": "agg"}):
            for cell in notebooks.code_cells(job.to_run):
                exec(cell.source, names)
                if notebooks.has_tag(cell, "parameters"):
                    names |= job.injected

    return run


def python(*arguments):
    return subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True)


def replace_in(file, old, new):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), "utf-8")


def test_a_wheel_reproduces_a_chapter_in_portuguese_and_guards_edits(installed, contents, capsys):
    command = ["reproduce", "out", "--only", CHAPTER_2]
    run = python("cadencia", *command, "--format", "svg", "--language", "pt")
    assert run.returncode == 0, run.stderr
    drawing = Path("out/figures/lines/figure_2.4.svg").read_text("utf-8")
    assert "203 dias" in drawing and "1,92%" in drawing and "days" not in drawing
    assert "$0{,}0380684$" in Path("out/figures/lines/table_2.4.tex").read_text("utf-8")
    scorecard = Path("out/figures/scorecard.csv").read_text("utf-8")
    assert "table 2.4,μme,0.038328,0.0380684,erratum" in scorecard

    replace_in(f"out/notebooks/{CHAPTER_2}.ipynb", "## Summary", "## My notes")
    before = contents("out")
    assert main(command) == 1
    said = capsys.readouterr().err
    assert "your edits" in said and "--force" in said
    assert contents("out") == before


def test_an_edited_data_file_is_announced_and_is_not_scored(installed):
    replace_in(installed / "data" / "lines" / "transformer.csv", "life_days,1000", "life_days,1020")
    run = python("cadencia", "reproduce", "out", "--only", CHAPTER_2)
    assert run.returncode == 0, run.stderr
    assert "edited in data/lines/transformer.csv" in run.stdout and "study/line" in run.stdout
    assert not Path("out/figures/scorecard.csv").exists()
    assert "printed" not in Path("out/figures/lines/table_2.4.csv").read_text("utf-8")


def test_the_recorded_digests_are_those_of_the_data():
    recorded = _published_inputs.recorded_digests()
    assert {name.partition("/")[0] for name in recorded} == {"lines", "protection", "relays"}
    assert recorded == {n: _published_inputs.digest_of_numbers(ROOT / "data" / n) for n in recorded}


def test_a_result_that_has_changed_fails_the_scorecard(installed, run_here, monkeypatch):
    replace_in(installed / "data" / "lines" / "transformer.csv", "life_days,1000", "life_days,1020")
    monkeypatch.setattr(datasets, "ROOT", installed)  # the check for edits still sees the checkout
    run_here(CHAPTER_2)
    with pytest.raises(ValueError, match="section 2.1.4.2, days: printed 203.*unexplained"):
        _scores.collect(Path("run"), [CHAPTER_2])


def test_a_result_that_is_not_explained_stops_the_run(small_book, code, capsys):
    code(f"book/{CHAPTER_1}.ipynb", "'no result is handed in'")
    assert main(["reproduce", "out", "--only", CHAPTER_1]) == 1
    assert "the scorecard disagrees with data/" in capsys.readouterr().err
    assert not os.path.exists("out")


def test_a_partial_run_renews_its_part_of_a_first_edition_folder(small_book, code, printed, capsys):
    scorecard = Path("figures/scorecard.csv")
    new = _scorecard.score(CHAPTER_1, {})
    retired = new[0]._replace(quantity="no longer scored")
    old = [*_scorecard.read_rows(_scorecard.FIRST_EDITION), retired]
    old[-2] = old[-2]._replace(note="withdrawn since")
    write_whole(scorecard, _scorecard.write_rows(old))
    copy = Path(code(f"notebooks/{CHAPTER_1}.ipynb", "'the first edition'"))
    unedited = nbformat.read(copy, 4)
    unedited.metadata["cadencia"] = {"digest": FIRST_EDITION_DIGEST}
    nbformat.write(unedited, copy)

    assert main(["reproduce", ".", "--only", CHAPTER_1, "--only", "start_here"]) == 0
    rows, items = _scorecard.read_rows(scorecard), {row[:2] for row in new}
    assert {row for row in rows if row[:2] not in items} == {r for r in old if r[:2] not in items}
    assert [row[:4] for row in rows if row[:2] in items] == [row[:4] for row in new]
    said = capsys.readouterr().out
    assert "Rows removed" in said and "Rows kept as another edition judged them" in said
    assert "'the first edition'" not in copy.read_text(encoding="utf-8")
    # The first page shows today's whole scorecard, whatever the folder holds.
    assert printed("notebooks/start_here.ipynb") == f"{len(read_scorecard())}\n" != f"{len(rows)}\n"


def test_a_scorecard_that_cannot_be_read_is_refused_before_anything_runs(capsys):
    write_whole(Path("figures/scorecard.csv"), "work;item\nlines;ação\n".encode("cp1252"))
    assert main(["reproduce", ".", "--only", CHAPTER_1]) == 1
    said = capsys.readouterr().err
    assert "scorecard.csv is not UTF-8" in said and "[1/1]" not in said


def test_a_table_that_excel_holds_is_refused_before_anything_runs(monkeypatch, capsys):
    def refuse(*_paths):
        raise PermissionError(13, "Access is denied")

    write_whole(Path("figures/lines/table_2.4.csv"), b"old")
    monkeypatch.setattr(Path, "replace", refuse)
    assert main(["reproduce", ".", "--only", CHAPTER_2]) == 1
    said = capsys.readouterr().err
    assert "table_2.4.csv" in said and "close it" in said and "[1/1]" not in said


def test_a_changed_parameter_gives_a_chapter_other_results(run_here, capsys):
    run_here(CHAPTER_1, repair_hours=12)
    assert "9.00 inspections a year" in capsys.readouterr().out  # √(5 × 12 / 0.6) − 1


def test_a_changed_parameter_is_neither_scored_nor_stored(small_book, capsys):
    copy = Path(f"notebooks/{CHAPTER_1}.ipynb")
    write_whole(copy, b"an edit")
    assert main(["reproduce", ".", "--only", CHAPTER_1, "-p", "factor=2", "--force"]) == 0
    assert "unexplained" in copy.read_text("utf-8")
    assert "The scorecard is left as it was" in capsys.readouterr().out
    assert not Path("figures/scorecard.csv").exists()
    assert [cell.source for cell in nbformat.read(copy, 4).cells[:-1]] == ["factor = 1"]


@pytest.mark.parametrize(
    ("notebook", "parameter", "message"),
    [
        (CHAPTER_1, "repair_hour=1", "Did you mean 'repair_hours'"),
        ("lines/ch9", "seed=1", "no notebook 'lines/ch9'"),
        ("decide/line", "inspection_cost=20.000", "ambiguous"),
        ("decide/line", "base_payment=1.250", "write 1250 or 1.25"),
        ("decide/line", "inspection_cost=20,000", "ambiguous"),
        ("decide/line", "years=6,5", "must be a number"),
        (CHAPTER_1, "repair_hours=six", "is not a number"),
        ("protection/ch3", "up_hours=30;18;50", "must be numbers"),
        ("decide/relay", "staggered=false", "must be True or False"),
    ],
)
def test_a_mistyped_name_or_value_is_refused_before_anything_runs(
    capsys, notebook, parameter, message
):
    assert main(["reproduce", "out", "--only", notebook, "-p", parameter]) == 1
    assert message in capsys.readouterr().err
    assert not os.path.exists("out")


@pytest.mark.parametrize("command", ["reproduce", "handouts"])
def test_the_original_notebooks_are_never_a_target(command, capsys):
    assert main([command, str(ROOT)]) == 1
    assert "holds the original notebooks" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["lines/ch6_best_interval", "lines/ch6_uncertain_interval"])
def test_asking_for_chapter_6_still_gives_its_numbered_figures_with_any_parameter(name, tmp_path):
    chosen = notebooks.with_their_figures(notebooks.select([name]))
    own, audit = (notebooks.read(file) for file in chosen.values())
    assert {"lines/figure_6.11", "lines/table_6.1"} <= {
        item["file"] for item in notebooks.saved_items(audit)
    }
    own_names, audit_names = (assigned_names(notebooks.parameters_cell(n)) for n in (own, audit))
    assert set(own_names) <= set(audit_names)
    edited = {name: tmp_path / "copy.ipynb"}
    assert notebooks.with_their_figures(edited) == edited
