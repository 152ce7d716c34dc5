"""`cadencia reproduce` on the book's own notebooks, in a checkout and in an unpacked wheel."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from hatchling.builders.wheel import WheelBuilder

from cadencia._bundle import ROOT
from cadencia._files import write_whole
from cadencia.cli import main
from cadencia.publish import _scorecard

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
def no_drawing(tmp_path, monkeypatch):
    """Kernels pass over the figures, which take most of a chapter's time."""
    (tmp_path / "startup.py").write_text(
        "from cadencia.publish import Chapter\n"
        "Chapter.figure = Chapter.explore = lambda *_, **__: None\n"
    )
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "startup.py"))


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


def test_a_changed_rate_fails_nbval(installed):
    replace_in(installed / "data" / "lines" / "transformer.csv", "life_days,1000", "life_days,1020")
    notebook = shutil.copy(installed / "notebooks" / f"{CHAPTER_2}.ipynb", ".")
    nbval = python("pytest", "-qx", "-p", "nbval", "--nbval", "--nbval-current-env", notebook)
    assert nbval.returncode == 1
    assert "1 failed" in nbval.stdout and "Cell outputs differ" in nbval.stdout


def test_a_changed_rate_fails_the_scorecard(installed, no_drawing, capsys):
    replace_in(installed / "data" / "lines" / "transformer.csv", "life_days,1000", "life_days,1020")
    assert main(["reproduce", "out", "--only", CHAPTER_2]) == 1
    said = capsys.readouterr().err
    assert "section 2.1.4.2, days: printed 203" in said and "unexplained" in said
    assert not os.path.exists("out")


def test_a_partial_run_renews_its_part_of_a_first_edition_folder(code, no_drawing, capsys):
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
    ours, stored = (nbformat.read(f"{f}/notebooks/start_here.ipynb", 4).cells for f in (".", ROOT))
    tables = [i for i, cell in enumerate(ours) if "read_scorecard()" in cell.source]
    assert tables and [ours[i].outputs for i in tables] == [stored[i].outputs for i in tables]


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


def test_changed_parameters_give_other_results_and_no_scorecard(no_drawing, printed, capsys):
    copy = Path(f"notebooks/{CHAPTER_1}.ipynb")
    write_whole(copy, b"an edit")
    assert main(["reproduce", ".", "--only", CHAPTER_1, "-p", "repair_hours=12", "--force"]) == 0
    assert "9.00 inspections a year" in printed(copy)  # √(5 × 12 / 0.6) − 1
    assert "The scorecard is left as it was" in capsys.readouterr().out
    assert not Path("figures/scorecard.csv").exists()
    ours, original = (nbformat.read(folder / copy, 4).cells for folder in (Path(), ROOT))
    assert [cell.source for cell in ours] == [cell.source for cell in original]


@pytest.mark.parametrize(
    ("notebook", "parameter", "message"),
    [
        (CHAPTER_1, "repair_hour=1", "Did you mean 'repair_hours'"),
        ("lines/ch9", "seed=1", "no notebook 'lines/ch9'"),
        ("decide/line", "inspection_cost=20.000", "ambiguous"),
        ("decide/line", "base_payment=1.250", "Write 1250 or 1.2500"),
        ("decide/line", "inspection_cost=20,000", "must be a number"),
        ("decide/line", "years=6,5", "must be a number"),
        (CHAPTER_1, "repair_hours=0,5", "must be a number"),
        (CHAPTER_1, "repair_hours=1.000.000", "must be a number"),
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
