"""Each saved file has a row that says where it came from."""

import csv
from importlib.metadata import version
from pathlib import Path

import pytest

from cadencia.cli import main

SAVES = """import pandas as pd
from cadencia.publish import Chapter
chapter = Chapter("thesis/{0}")
chapter.table("{1}", pd.read_csv("own.csv") * factor, "Rates of the study")"""


@pytest.fixture
def run(code):
    Path("own.csv").write_text("rate\n1.5\n", "utf-8")
    code("a.ipynb", "factor = 1", SAVES.format("a", "7.1"))
    code("b.ipynb", "factor = 1", SAVES.format("b", "mine"))

    def manifest(*arguments):
        assert main(["reproduce", "out", *arguments]) == 0
        with Path("out/figures/manifest.csv").open(encoding="utf-8") as file:
            return {row["file"]: row for row in csv.DictReader(file)}

    return manifest


def test_a_partial_run_renews_its_own_rows_and_follows_the_users_data(run, tmp_path):
    first = run("--only=a.ipynb", "--only=b.ipynb")
    assert first.keys() == {
        f"thesis/{stem}.{suffix}"
        for stem in ("table_7.1", "extra_mine")
        for suffix in ("csv", "tex")
    }
    row = first["thesis/table_7.1.tex"]
    assert row == {
        "file": "thesis/table_7.1.tex",
        "work": "thesis",
        "number": "7.1",
        "caption": "Rates of the study",
        "notebook": "a",
        "parameters": "",
        "inputs": row["inputs"],
        "version": version("cadencia"),
    }
    assert f"numpy=={version('numpy')}" in Path("out/figures/versions.txt").read_text("utf-8")

    same_data = run("--only=a.ipynb", "-p", "factor=2")
    assert same_data["thesis/table_7.1.tex"] == row | {"parameters": "factor=2"}

    Path("own.csv").write_text("rate\n1.6\n", "utf-8")
    other_data = run("--only=a.ipynb")
    assert other_data["thesis/table_7.1.tex"]["inputs"] != row["inputs"]
    assert other_data["thesis/extra_mine.csv"] == first["thesis/extra_mine.csv"]
    assert tmp_path.name not in str(other_data)


def test_a_damaged_manifest_is_refused_before_anything_runs(run, capsys):
    Path("out/figures").mkdir(parents=True)
    Path("out/figures/manifest.csv").write_text("file;work\n", "utf-8")
    assert main(["reproduce", "out", "--only=a.ipynb"]) == 1
    said = capsys.readouterr().err
    assert "manifest.csv does not have the columns" in said and "[1/1]" not in said
