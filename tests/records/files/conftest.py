import pytest

from cadencia.records._audit import Audit
from cadencia.records._files.grid import read_grids


@pytest.fixture(scope="session")
def grids():
    """The grids of a file's text or bytes, each with its `rows` read into a list of lists."""

    def read(content):
        found = read_grids(
            "log", content.encode() if isinstance(content, str) else content, Audit()
        )
        for grid in found:
            grid.rows = [list(cells) for _, cells in grid.rows]
            grid.hidden_rows, grid.struck_rows = sorted(grid.hidden_rows), sorted(grid.struck_rows)
        return found

    return read
