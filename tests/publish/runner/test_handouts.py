"""`cadencia handouts`: every exercise, no solution, links that work, and no edit lost."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from cadencia.cli import main
from cadencia.publish.runner import notebooks
from cadencia.publish.runner.handouts import without_solutions


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert main(["handouts", str(folder)]) == 0
    return folder


def is_solution(cell):
    return bool({"hide-cell", "solution"} & set(cell["metadata"].get("tags", [])))


def cells_of(file):
    return json.loads(file.read_bytes())["cells"]


def test_a_run_of_solution_cells_becomes_one_empty_cell():
    worked = {"metadata": {"tags": ["solution"], "note": "secret"}}
    hidden = {"metadata": {"tags": ["hide-cell"]}, "id": "secret"}
    shown = new_output("stream", text="secret")
    cells = [
        new_code_cell("x = 1", outputs=[shown], execution_count=1),
        new_markdown_cell("secret", **worked),
        new_code_cell("secret", outputs=[shown], **hidden),
        new_markdown_cell("**2.** Why?"),
        new_markdown_cell("secret", **worked),
    ]
    handout = without_solutions(new_notebook(cells=cells))
    nbformat.validate(handout)
    assert [(cell.cell_type, cell.source) for cell in handout.cells] == [
        ("code", "x = 1"),
        ("code", ""),
        ("markdown", "**2.** Why?"),
        ("markdown", ""),
    ]
    assert "secret" not in nbformat.writes(handout)


def test_a_handout_has_all_the_code_and_prose_but_the_solutions(folder):
    def words(cell):
        return re.sub(r"!?\[([^\[\]]*)\]\(\S*?\)", r"\1", "".join(cell["source"]))

    for name, file in notebooks.select([]).items():
        original, handout = cells_of(file), cells_of(folder / "notebooks" / f"{name}.ipynb")
        lesson = [words(cell) for cell in original if not is_solution(cell)]
        assert [words(cell) for cell in handout if cell["source"]] == lesson, name
        assert any(map(is_solution, original)) == any(not cell["source"] for cell in handout)
        assert not [line for line in lesson if line.startswith("# Solution")], name


def test_no_handout_needs_a_name_that_only_a_solution_defines(folder):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    run = subprocess.run([*command, folder], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, ""), run.stdout


def test_every_link_leads_to_a_file_and_none_to_the_lecturers_page(folder):
    pages = {file: file.read_text("utf-8") for file in folder.rglob("*.md")}
    for file in folder.rglob("*.ipynb"):
        prose = [cell["source"] for cell in cells_of(file) if cell["cell_type"] == "markdown"]
        pages[file] = "".join(line for lines in prose for line in lines)
    targets = {
        (file.parent / path).resolve()
        for file, text in pages.items()
        for path in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text)
    }
    assert [target for target in targets if not target.is_file()] == []
    assert folder / "docs" / "pv-rule.md" in targets
    assert not (folder / "docs" / "teaching.md").exists()


def test_a_second_run_fills_the_gaps_and_replaces_nothing(folder, contents, capsys):
    before = contents(folder)
    edited, lost = Path("notebooks/start_here.ipynb"), Path("notebooks/errata.ipynb")
    expected = {file.relative_to(folder): content for file, content in before.items()}
    expected[edited] = b"my answers"
    for file in expected.keys() - {lost}:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(expected[file])

    assert main(["handouts", "."]) == 0
    assert contents(".") == expected
    said = capsys.readouterr().out
    assert "Notebooks written: 1." in said and said.endswith(f"afresh:\n  {edited}\n")
