"""`cadencia reproduce` and the regression check, on a wheel unpacked outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import matplotlib.pyplot as plt
import nbformat
import pytest
from hatchling.builders.wheel import WheelBuilder

from cadencia._bundle import ROOT
from cadencia._files import write_whole
from cadencia.cli import main
from cadencia.publish import _scorecard, read_scorecard

CHAPTER_1 = "lines/ch1_why_maintain"
CHAPTER_2 = "lines/ch2_markov_models"
# What the first edition wrote into an unedited notebook with the one cell 'the first edition'.
FIRST_EDITION_DIGEST = "34932f71798e3b9f7f20a33d1ddd6c87e4977fb025b44f884fdd794611427fe7"
COMMAND = ["-c", "import sys; from cadencia.cli import main; sys.exit(main())"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    return next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"]))


@pytest.fixture
def installed(wheel, tmp_path):
    """The unpacked wheel's book folder, and a Python that imports that package."""
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)

    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )

    return site / "cadencia" / "_book", python


def replace_in(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def code(file, *cells, **metadata):
    file.parent.mkdir(parents=True, exist_ok=True)
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    notebook.cells[0].metadata.update(metadata)
    nbformat.write(notebook, file)
    return str(file)


def printed(file):
    return "".join(o.get("text", "") for c in nbformat.read(file, 4).cells for o in c.outputs)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_wheel_reproduces_a_chapter_in_portuguese_and_then_guards_edits(installed, tmp_path):
    _, python = installed
    command = [*COMMAND, "reproduce", "out", "--only", "lines/ch2"]
    run = python(*command, "--format", "svg", "--language", "pt")
    assert run.returncode == 0, run.stderr
    figures = tmp_path / "out" / "figures"
    drawing = (figures / "lines" / "figure_2.4.svg").read_text(encoding="utf-8")
    assert "203 dias" in drawing and "1,92%" in drawing and "days" not in drawing
    assert "$0{,}0380684$" in (figures / "lines" / "table_2.4.tex").read_text(encoding="utf-8")
    assert "table 2.4,μme,0.038328,0.0380684,erratum" in (figures / "scorecard.csv").read_text(
        encoding="utf-8"
    )

    replace_in(tmp_path / "out" / "notebooks" / f"{CHAPTER_2}.ipynb", "## Summary", "## My notes")
    before = contents(tmp_path / "out")
    run = python(*command)
    assert run.returncode == 1
    assert "your edits" in run.stderr and "--force" in run.stderr
    assert contents(tmp_path / "out") == before


def test_a_changed_rate_fails_both_nbval_and_the_scorecard(installed, tmp_path):
    book, python = installed
    replace_in(book / "data" / "lines" / "transformer.csv", "life_days,1000", "life_days,1020")

    notebook = shutil.copy(book / "notebooks" / f"{CHAPTER_2}.ipynb", tmp_path)
    nbval = python("-m", "pytest", "-q", "--nbval", "--nbval-current-env", notebook)
    assert nbval.returncode == 1
    assert "203.06 days" in nbval.stdout and "Cell outputs differ" in nbval.stdout

    run = python(*COMMAND, "reproduce", "out", "--only", CHAPTER_2)
    assert run.returncode == 1
    assert "section 2.1.4.2, days: printed 203" in run.stderr and "unexplained" in run.stderr
    assert contents(tmp_path / "out") == {}


def test_a_failed_notebook_names_its_cell_and_leaves_the_figures_whole(tmp_path, capsys):
    cells = [
        "import matplotlib.pyplot as plt\nfrom cadencia.publish import Chapter",
        "Chapter('lines/mine').figure('1.1', plt.figure(), 'Empty.')",
        "1 / 0",
    ]
    code(tmp_path / "mine.ipynb", *cells)
    old = tmp_path / "out" / "figures" / "lines" / "figure_1.1.png"
    old.parent.mkdir(parents=True)
    old.write_bytes(b"old")

    assert main(["reproduce", str(tmp_path / "out"), "--only", str(tmp_path / "mine.ipynb")]) == 1
    assert "notebook mine failed in cell 3 (In [3]): ZeroDivisionError" in capsys.readouterr().err
    assert contents(tmp_path / "out") == {old: b"old"}


def test_an_edited_notebook_runs_in_its_place_and_stays_guarded(tmp_path, capsys):
    mine = tmp_path / "notebooks" / f"{CHAPTER_1}.ipynb"
    code(mine, "6 * 7")
    assert main(["reproduce", str(tmp_path), "--only", str(mine)]) == 0
    assert nbformat.read(mine, 4).cells[0].outputs[0].data["text/plain"] == "42"
    assert main(["reproduce", str(tmp_path), "--only", CHAPTER_1]) == 1
    assert "your edits" in capsys.readouterr().err


def test_a_users_settings_and_console_do_not_fail_a_run(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nsavefig.transparent: True\n")
    mine = code(
        tmp_path / "mine.ipynb",
        "# Parameters\n%matplotlib inline\nyears = 7",
        "import matplotlib.pyplot as plt\nfrom cadencia.publish import Chapter",
        "chapter = Chapter('lines/mine')\nplt.xlabel('my own λ')\n"
        "chapter.figure('1.1', plt.gcf(), 'Empty.')\nprint(years)",
        tags=["parameters"],
    )
    run = subprocess.run(
        [sys.executable, *COMMAND, "reproduce", "out", "--only", mine]
        + ["--language", "pt", "-p", "years=6.997"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONIOENCODING": "cp1252", "MPLBACKEND": "pdf"},
        capture_output=True,
    )
    assert run.returncode == 0, run.stderr
    assert rb"translation: my own \u03bb" in run.stdout
    assert run.stderr.splitlines() == [b"[1/1] mine"]
    assert printed(tmp_path / "out" / "notebooks" / "mine.ipynb") == "6.997\n"
    assert plt.imread(tmp_path / "out" / "figures" / "lines" / "figure_1.1.png")[0, 0, 3] == 1


def test_a_partial_run_renews_its_part_of_a_first_edition_folder(tmp_path, capsys):
    scorecard = tmp_path / "figures" / "scorecard.csv"
    new = _scorecard.score(CHAPTER_1, {})
    retired = new[0]._replace(quantity="no longer scored")
    old = [*_scorecard.read_rows(_scorecard.FIRST_EDITION), retired]
    old[-2] = old[-2]._replace(note="withdrawn since")
    write_whole(scorecard, _scorecard.write_rows(old))
    copy = tmp_path / "notebooks" / f"{CHAPTER_1}.ipynb"
    unedited = nbformat.read(code(copy, "'the first edition'"), 4)
    unedited.metadata["cadencia"] = {"digest": FIRST_EDITION_DIGEST}
    nbformat.write(unedited, copy)

    assert main(["reproduce", str(tmp_path), "--only", CHAPTER_1, "--only", "start_here"]) == 0
    rows, items = _scorecard.read_rows(scorecard), {row[:2] for row in new}
    assert {row for row in rows if row[:2] not in items} == {r for r in old if r[:2] not in items}
    assert [row[:4] for row in rows if row[:2] in items] == [row[:4] for row in new]
    said = capsys.readouterr().out
    assert "Rows removed" in said and "Rows kept as another edition judged them" in said
    assert "'the first edition'" not in copy.read_text(encoding="utf-8")
    # The first page shows today's whole scorecard, whatever the folder holds.
    ours, stored = (
        nbformat.read(f / "notebooks" / "start_here.ipynb", 4).cells for f in (tmp_path, ROOT)
    )
    tables = [i for i, cell in enumerate(ours) if "read_scorecard()" in cell.source]
    assert tables and [ours[i].outputs for i in tables] == [stored[i].outputs for i in tables]


def test_a_copy_that_needs_the_first_editions_rows_is_given_them(tmp_path, capsys):
    read = "from cadencia.publish import read_scorecard\nrows = read_scorecard()\nprint(len(rows))"
    needs = "assert [row.verdict for row in rows].count('erratum') == 161"
    old, new = code(tmp_path / "old.ipynb", read, needs), code(tmp_path / "new.ipynb", read)
    assert main(["reproduce", str(tmp_path), "--only", old, "--only", new]) == 0
    said = capsys.readouterr().out
    assert "old needs rows of the first edition" in said and "new needs" not in said
    assert printed(tmp_path / "notebooks" / "old.ipynb") == "754\n"
    assert printed(tmp_path / "notebooks" / "new.ipynb") == f"{len(read_scorecard())}\n"


def test_a_scorecard_that_cannot_be_read_is_refused_before_anything_runs(tmp_path, capsys):
    write_whole(tmp_path / "figures" / "scorecard.csv", "work;item\nlines;ação\n".encode("cp1252"))
    assert main(["reproduce", str(tmp_path), "--only", CHAPTER_1]) == 1
    assert "scorecard.csv is not UTF-8" in capsys.readouterr().err
    assert not (tmp_path / "notebooks").exists()


def test_changed_parameters_give_other_results_and_no_scorecard(tmp_path):
    copy = tmp_path / "notebooks" / f"{CHAPTER_1}.ipynb"
    copy.parent.mkdir(parents=True)
    copy.write_text("an edit")
    arguments = ["--only", CHAPTER_1, "-p", "repair_hours=12", "--format", "pdf", "--force"]
    assert main(["reproduce", str(tmp_path), *arguments]) == 0
    assert "9.00 inspections a year" in copy.read_text(encoding="utf-8")  # √(5 × 12 / 0.6) − 1
    assert (tmp_path / "figures" / "lines" / "figure_1.1.pdf").read_bytes().startswith(b"%PDF")
    assert not (tmp_path / "figures" / "scorecard.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", CHAPTER_1, "-p", "repair_hour=1"], "Did you mean 'repair_hours'"),
        (["--only", "lines/ch9"], "no notebook 'lines/ch9'"),
        (["--only", "decide/line", "-p", "inspection_cost=20.000"], "ambiguous"),
        (["--only", "decide/line", "-p", "base_payment=1.250"], "Write 1250 or 1.2500"),
        (["--only", "decide/line", "-p", "inspection_cost=20,000"], "must be a number"),
        (["--only", CHAPTER_1, "-p", "repair_hours=0,5"], "must be a number"),
        (["--only", CHAPTER_1, "-p", "repair_hours=1.000.000"], "must be a number"),
    ],
)
def test_a_mistyped_name_or_number_is_refused_before_anything_runs(
    tmp_path, capsys, arguments, message
):
    assert main(["reproduce", str(tmp_path / "out"), *arguments]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_original_notebooks_are_never_a_target(capsys):
    assert main(["reproduce", str(ROOT), "--force"]) == 1
    assert "holds the original notebooks" in capsys.readouterr().err
