from pathlib import Path

import nbformat
import pytest


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def code():
    """Write a notebook of code cells, of which the first is tagged `parameters`."""

    def write(name, *sources):
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
        notebook.cells[0].metadata["tags"] = ["parameters"]
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, name)
        return str(name)

    return write


@pytest.fixture
def printed():
    """What a stored notebook has printed."""

    def read(file):
        outputs = [o for cell in nbformat.read(file, 4).cells for o in cell.get("outputs", [])]
        return "".join(output.get("text", "") for output in outputs)

    return read


@pytest.fixture
def contents():
    """Every file under a folder, with its bytes."""
    return lambda folder: {f: f.read_bytes() for f in Path(folder).rglob("*") if f.is_file()}
