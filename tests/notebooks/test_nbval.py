"""nbval allows a computed value to differ by one unit in its last digit, and nothing more."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from cadencia._bundle import ROOT
from cadencia.publish._tables.cells import as_html, cells


@pytest.fixture(scope="module")
def agree():
    from nbval.plugin import IPyNbCell

    with pytest.MonkeyPatch.context() as patch:  # reading the file again must not wrap nbval twice
        patch.setattr(IPyNbCell, "compare_outputs", IPyNbCell.compare_outputs)
        return runpy.run_path(str(ROOT / "conftest.py"))["agree"]


@pytest.fixture
def nbval(tmp_path, monkeypatch):
    """Run nbval on notebooks in a folder that has the project's conftest.py."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    Path("tests").mkdir()
    for name in ("conftest.py", "tests/kernel_startup.py"):
        shutil.copy(ROOT / name, name)
    command = [sys.executable, "-m", "pytest", "-p", "nbval.plugin", "--nbval-current-env"]

    def run(*options):
        return subprocess.run([*command, "--nbval", *options], capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    ("stored", "one_unit", "two_units"),
    [
        ("slant -0.005", "slant -0.006", "slant -0.007"),
        ("slant +0.000", "slant -0.001", "slant -0.002"),
        ("saves R$ 2,830,106.", "saves R$ 2,830,107.", "saves R$ 2,830,108."),
        ("every 157 days", "every 158 days", "every 155 days"),
        ("99%", "100%", "101%"),
        ("1.000e+01", "9.999e+00", "9.998e+00"),
        ("2.5", "2.50001", "2.50002"),
    ],
)
def test_one_unit_passes_and_two_fail(agree, stored, one_unit, two_units):
    assert agree(stored, one_unit) and agree(one_unit, stored)
    assert not agree(stored, two_units)


@pytest.mark.parametrize(
    ("stored", "new"),
    [
        ("20 of the 40 assets", "21 of the 40 assets"),
        ("1,580 transformers", "1,581 transformers"),
        ("0.5: match", "0.5: erratum"),
        ("Figure 6.11", "Figure 6.12"),
        ("section 2.1.4", "section 2.1.5"),
        ("2024-01-01", "2024-01-02"),
        ("T1.5", "T1.6"),
        ("1.5", "1.5 1.5"),
        ("1.5", "nan"),
    ],
)
def test_words_counts_and_references_must_be_equal(agree, stored, new):
    assert not agree(stored, new)


def test_a_table_tells_a_rounded_value_from_a_count(agree):
    def page(cost, failures):
        return as_html(cells(pd.DataFrame({"cost": [cost], "failures": [failures]}), ",.0f"))

    assert agree(page(1234.4999, 7.0), page(1234.5001, 7.0))
    assert not agree(page(1234.4, 7.0), page(1236.4, 7.0))
    assert not agree(page(1234.4, 7.0), page(1234.4, 8.0))


def test_nbval_follows_the_rule_and_ignores_the_users_profile(nbval, monkeypatch):
    startup = Path("ipython/profile_default/startup")
    startup.mkdir(parents=True)
    (startup / "mine.py").write_text("print = lambda text: None", "utf-8")
    monkeypatch.setenv("IPYTHONDIR", str(Path("ipython").resolve()))
    notebook = nbformat.v4.new_notebook()
    for text in ("3 fail at 0.126", "3 fail at 0.127", "4 fail at 0.125", "3 pass at 0.125"):
        stored = nbformat.v4.new_output("stream", name="stdout", text="3 fail at 0.125\n")
        cell = nbformat.v4.new_code_cell(f"print({text!r})", outputs=[stored], execution_count=1)
        notebook.cells.append(cell)
    nbformat.write(notebook, "cells.ipynb")
    assert nbval("-q", "cells.ipynb").stdout.startswith(".FFF")


def test_a_change_of_one_percent_in_an_input_fails(nbval):
    text = (ROOT / "notebooks/relays/self_tests.ipynb").read_text("utf-8")
    notebook = nbformat.reads(text, 4)
    # No parameter and no file changes, so only the computed values can reveal it.
    notebook.cells[1].source += (
        "\nimport cadencia.datasets as _data"
        "\n_load, _changed = _data.load, _data.load('relays/relay')"
        "\n_changed.loc['failures_per_year', 'value'] *= 1.01"
        "\n_data.load = lambda name: _changed if name == 'relays/relay' else _load(name)"
    )
    nbformat.write(notebook, "changed.ipynb")
    run = nbval("-qx", "changed.ipynb")
    assert run.returncode == 1 and "Cell outputs differ" in run.stdout
