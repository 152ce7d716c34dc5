"""Notebook parameters: a mistyped name is an error, where papermill would only warn."""

import ast
import difflib
from collections.abc import Collection, Iterable, Sequence


def assigned_names(source: str) -> list[str]:
    """The names that a parameters cell sets."""
    nodes = ast.walk(ast.parse(source))
    return [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]


def check_names(given: Iterable[str], known: Collection[str], notebook: str) -> None:
    """Raise ValueError for the first given parameter that the notebook does not have."""
    for name in given:
        if name not in known:
            close = difflib.get_close_matches(name, list(known), n=1)
            hint = f" Did you mean {close[0]!r}?" if close else ""
            raise ValueError(
                f"{notebook} has no parameter {name!r}.{hint} It has: {', '.join(known) or 'none'}"
            )


def check_injected(history: Sequence[str], notebook: str) -> None:
    """Check the cell that papermill put after the parameters cell, among the cells run so far."""
    for before, cell in zip(history, history[1:], strict=False):
        if cell.startswith("# Parameters\n"):
            check_names(assigned_names(cell), assigned_names(before), notebook)
            return
