"""`cadencia reproduce` on a user's own notebooks: it stores their outputs, and changes no more."""

import io
import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import papermill
import pytest

from cadencia.cli import main
from cadencia.publish import Chapter, read_scorecard
from cadencia.publish.runner._jobs import prepare
from cadencia.publish.runner.reproduce import reproduce as run

CHAPTER = "import matplotlib.pyplot as plt\nfrom cadencia.publish import Chapter"


def reproduce(*files, flags=""):
    return main(["reproduce", "out", *(f"--only={file}" for file in files), *flags.split()])


def code_cell(source, **metadata):
    empty = {"outputs": [], "execution_count": None}
    return {"source": source, "cell_type": "code", "metadata": metadata, **empty}


def save(name, *cells, **metadata):
    """As another editor might: with no ids, its own order and indent, and Windows's line ends."""
    notebook = {"nbformat": 4, "nbformat_minor": 4, "metadata": metadata, "cells": cells}
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(json.dumps(notebook, indent=2, ensure_ascii=False), "utf-8", None, "\r\n")
    return Path(name)


def without_outputs(file):
    notebook = json.loads(Path(file).read_bytes())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return notebook


def test_only_the_outputs_change_and_a_parameter_holds_for_one_run(printed, capsys):
    cells = [
        {"cell_type": "raw", "source": r"\newpage", "metadata": {"raw_mimetype": "text/latex"}},
        code_cell("x = 1", tags=["parameters"], trusted=True),
        code_cell("print(x)  # ação", slideshow={"slide_type": "slide"}, tags=["hide-cell"]),
    ]
    metadata = {"authors": [{"name": "A"}], "kernelspec": {"name": "mine", "display_name": "Mine"}}
    mine = save("out/notebooks/drafts/mine.ipynb", *cells, **metadata)
    other = save("elsewhere/other.ipynb", *cells, **metadata)
    mine.chmod(0o600)
    before, other_before = without_outputs(mine), other.read_bytes()

    assert reproduce(mine, other, flags="-p x=2") == 0
    assert f"The answers are in {mine}, {Path('out/notebooks/other.ipynb')}." in (
        said := capsys.readouterr().out
    )
    assert "Saved 0" not in said
    assert printed(mine) == printed("out/notebooks/other.ipynb") == "2\n"
    assert "For this run alone, -p set x = 2" in mine.read_text("utf-8")
    assert json.dumps(without_outputs(mine)) == json.dumps(before)
    assert mine.read_bytes().startswith(b'{\r\n  "nbformat": 4,\r\n')
    assert mine.stat().st_mode & 0o777 == 0o600
    assert other.read_bytes() == other_before
    copy = nbformat.read("out/notebooks/other.ipynb", 4)
    assert copy.metadata.authors and copy.cells[0].metadata and copy.cells[2].metadata.slideshow

    assert reproduce(mine) == 0
    assert printed(mine) == "1\n" and "-p set" not in mine.read_text("utf-8")
    assert json.dumps(without_outputs(mine)) == json.dumps(before)


def test_an_edited_chapter_runs_in_its_place_and_stays_guarded(printed, capsys):
    """This one has the cell that -p left up to version 0.2."""
    mine = save(
        "out/notebooks/lines/ch1_why_maintain.ipynb",
        code_cell("x = 1", tags=["parameters"]),
        code_cell("# Parameters\nx = 2\n", tags=["injected-parameters"]),
        code_cell("print(x)"),
    )
    before = without_outputs(mine)
    assert reproduce(mine) == 0
    assert printed(mine) == "1\n" and without_outputs(mine) == before
    assert "cell 2. Not run, since an earlier -p left it: x = 2." in capsys.readouterr().out
    assert reproduce("lines/ch1") == 1
    assert "your edits" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("added", "metadata"),
    [("", {"papermill": {}}), ("import math", {}), ("z = 0  # my own", {})],
)
def test_a_cell_that_papermill_added_or_that_a_user_took_over_is_run(added, metadata, printed):
    mine = save(
        "mine.ipynb",
        code_cell("x = y = 1", tags=["parameters"]),
        code_cell(f"# Parameters\nx = 2\ny = 2\n{added}", tags=["injected-parameters"]),
        code_cell("print(x, y)"),
        **metadata,
    )
    assert reproduce(mine, flags="-p y=3") == 0
    assert printed("out/notebooks/mine.ipynb") == "2 3\n"


def test_a_parameter_arrives_as_the_value_that_was_given(code, printed):
    given = {
        "a": (30, 18, 50),
        "b": (1, 2),
        "c": {"Tag": ("x", 'ç"\\')},
        "d": [-float("inf")],
        "e": {1},
    }
    mine = code(
        "mine.ipynb", "a: list = [1, -2]\nb = 3, 4\nc = d = e = None", "print([a, b, c, d, e])"
    )
    run({"mine": Path(mine).resolve()}, Path("out"), Path("figures"), parameters=given)
    assert printed("out/mine.ipynb") == f"{[*(given | {'a': [30, 18, 50]}).values()]}\n"


def test_papermill_runs_the_notebook_and_injects_its_parameters(code, monkeypatch):
    real, executed = papermill.execute_notebook, []
    monkeypatch.setattr(
        papermill, "execute_notebook", lambda *a, **k: executed.append(real(*a, **k))
    )
    assert reproduce(code("mine.ipynb", "x = 1", "x + 1"), flags="-p x=2") == 0
    assert [cell.source for cell in executed[0].cells] == [
        "x = 1",
        "# Parameters\nx = 2\n",
        "x + 1",
    ]
    stored = nbformat.read("out/notebooks/mine.ipynb", 4)
    assert [cell.execution_count for cell in stored.cells] == [1, 2]
    assert stored.cells[1].outputs[0].data["text/plain"] == "3"
    assert "papermill" not in nbformat.writes(stored)


def test_a_cell_may_be_meant_to_fail_and_a_notebook_may_end_early(printed):
    cells = [code_cell("1 / 0", tags=["raises-exception"]), code_cell("print(1)")]
    cells += [code_cell("raise SystemExit(0)"), code_cell("print(2)")]
    assert reproduce(save("mine.ipynb", *cells)) == 0
    assert "1\n" in printed("out/notebooks/mine.ipynb")
    assert "2\n" not in printed("out/notebooks/mine.ipynb")


def test_a_users_ipython_profile_and_jupyter_settings_have_no_effect(code, printed, monkeypatch):
    home = Path("home").resolve()
    files = {
        ".ipython/profile_default/startup/first.py": "from_profile = 1",
        ".ipython/profile_default/ipython_config.py": "c.IPKernelApp.exec_lines = ['from_lines=1']",
        ".jupyter/jupyter_config.py": "c.IPKernelApp.exec_lines = ['from_jupyter = 1']",
        "start.py": "from_start = 1",
    }
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    monkeypatch.setenv("IPYTHONDIR", str(home / ".ipython"))
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(home / ".jupyter"))
    monkeypatch.setenv("PYTHONSTARTUP", str(home / "start.py"))
    monkeypatch.setenv("JUPYTER_DEFAULT_PROVISIONER_NAME", "of-a-cluster")
    assert reproduce(code("mine.ipynb", "print([n for n in dir() if 'from_' in n])")) == 0
    assert printed("out/notebooks/mine.ipynb") == "[]\n"


@pytest.mark.parametrize("second", ["q/x.ipynb", "q/X.ipynb", "out/notebooks/x.ipynb"])
def test_two_notebooks_of_one_name_are_refused(code, second, capsys):
    assert reproduce(code("p/x.ipynb", "1"), code(second, "2")) == 1
    assert "would both be stored as" in capsys.readouterr().err


def test_two_notebooks_that_save_one_figure_are_refused(code, capsys):
    facts = {"cadencia": {"kind": "figure", "file": "lines/figure_1.1"}}
    source = f"display({{'text/plain': ''}}, raw=True, metadata={facts})"
    assert reproduce(code("a.ipynb", source), code("b.ipynb", source)) == 1
    assert "a and b both save lines/figure_1.1" in capsys.readouterr().err


def test_a_notebook_finds_what_is_beside_it_and_p_what_is_beside_the_caller(code, printed):
    read = "import helper\nprint(helper.word, open('data.txt').read(), open(logs[0]).read())"
    mine = code("tese/mine.ipynb", "logs = None", read)
    files = {"tese/helper.py": "word = 1", "tese/data.txt": "2", "data.txt": "no", "log.csv": "3"}
    for name, text in files.items():
        Path(name).write_text(text)
    assert reproduce(mine, flags="-p logs=['log.csv']") == 0
    assert printed("out/notebooks/mine.ipynb") == "1 2 3\n"


def test_a_notebook_that_was_written_for_the_callers_folder_still_runs_there(code):
    mine = Path(code("out/notebooks/mine.ipynb", "log_file = 'log.csv'")).resolve()
    assert prepare("mine", mine, mine.parent, {}).folder == mine.parent
    Path("log.csv").touch()
    job = prepare("mine", mine, mine.parent, {})
    assert job.folder == Path.cwd() and "'log.csv' is here" in job.notes[0]


def test_an_edit_that_is_saved_during_the_run_is_kept(code, capsys):
    edit = "text = open('mine.ipynb').read().replace('x' + ' = 1', 'x = 5')"
    mine = code("out/notebooks/mine.ipynb", "x = 1", edit, "open('mine.ipynb', 'w').write(text)")
    assert reproduce(mine, flags="--force") == 1
    assert "was edited while it ran" in capsys.readouterr().err
    assert nbformat.read(mine, 4).cells[0].source == "x = 5"


def test_a_failed_notebook_names_its_cell_and_leaves_the_figures_whole(code, contents, capsys):
    figure = "Chapter('lines/mine').figure('1.1', plt.figure(), 'Empty.')"
    mine = code("mine.ipynb", "x = 1", f"{CHAPTER}\n{figure}", "1 / x")
    old = Path("out/figures/lines/figure_1.1.png")
    old.parent.mkdir(parents=True)
    old.write_bytes(b"old")

    assert reproduce(mine, flags="-p x=0") == 1
    assert "notebook mine failed in cell 3 (In [3]): ZeroDivisionError" in capsys.readouterr().err
    assert contents("out") == {old: b"old"}


def test_a_users_names_settings_and_console_do_not_fail_a_run(code, printed, monkeypatch, capfd):
    Path("matplotlibrc").write_text("text.usetex: True\nsavefig.transparent: True\n")
    mine = code(
        "tese v1.2.ipynb",
        "# Parameters\n%matplotlib inline\nyears = 7",
        f"{CHAPTER}\nchapter = Chapter('tese_v1.2')",
        "plt.xlabel('my own λ')\nchapter.figure('1.1', plt.gcf(), 'Empty.')\nprint(years)",
    )
    monkeypatch.setenv("MPLBACKEND", "pdf")
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert reproduce(mine, flags="--language pt -p years=6.997") == 0
    assert rb"my own \u03bb" in console.buffer.getvalue()
    assert capfd.readouterr().err.splitlines()[0] == "[1/1] tese v1.2"
    assert printed("out/notebooks/tese v1.2.ipynb") == "6.997\n"
    assert plt.imread("out/figures/tese_v1.2/figure_1.1.png")[0, 0, 3] == 1


def test_a_chapter_saves_in_the_runs_format_and_only_in_its_folder(monkeypatch):
    monkeypatch.setenv("CADENCIA_RUN", "run")
    monkeypatch.setenv("CADENCIA_FORMAT", "pdf")
    with plt.rc_context():
        Chapter("tese/ch1").figure("1.1", plt.subplots()[0], "Empty.")
        with pytest.raises(ValueError, match="give the Chapter a name such as"):
            Chapter("../ch1").figure("1.1", plt.subplots()[0], "Empty.")
    plt.close("all")
    assert Path("run/figures/tese/figure_1.1.pdf").read_bytes().startswith(b"%PDF")


def test_a_copy_that_needs_the_first_editions_rows_is_given_them(code, printed, capsys):
    read = "from cadencia.publish import read_scorecard\nrows = read_scorecard()\nprint(len(rows))"
    needs = "assert [row.verdict for row in rows].count('erratum') == 161"
    assert reproduce(code("old.ipynb", read, needs), code("new.ipynb", read)) == 0
    said = capsys.readouterr().out
    assert "old needs rows of the first edition" in said and "new needs" not in said
    assert printed("out/notebooks/old.ipynb") == "754\n"
    assert printed("out/notebooks/new.ipynb") == f"{len(read_scorecard())}\n"
