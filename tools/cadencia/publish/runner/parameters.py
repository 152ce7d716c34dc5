"""Notebook parameters: a mistyped name or number is an error, where papermill would only warn."""

import ast
import difflib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

_HEADING = "# Parameters\n"  # of the cell that papermill adds, but a user's own may have it too


def _parse(source: str) -> ast.Module:
    """A cell's code, whatever IPython's magics it holds."""
    source = re.sub(r"\A\s*%%.*", "", source)
    return ast.parse(TransformerManager().transform_cell(source))


def assigned_names(source: str) -> list[str]:
    """The names that a parameters cell sets."""
    nodes = ast.walk(_parse(source))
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


def check(parameters: Mapping[str, Any], source: str, notebook: str) -> None:
    """Check names and numbers against the `source` of a notebook's parameters cell."""
    try:
        check_names(parameters, assigned_names(source), notebook)
    except SyntaxError as error:
        raise ValueError(f"the parameters cell of {notebook} is not Python: {error}") from None
    for node in _parse(source).body:
        match node:
            case ast.Assign([ast.Name(name)], ast.Constant(default)) if name in parameters:
                # Python reads 0,5 and 20,000 as pairs, and 1.000.000 as text.
                value, number = parameters[name], type(default) in (int, float)
                pair = isinstance(value, tuple) and all(type(v) in (int, float) for v in value)
                if (pair and default is None) or (number and isinstance(value, tuple | str)):
                    raise ValueError(
                        f"{name} must be a number, written with a decimal point and with no mark "
                        "for thousands, such as 0.5 or 20000"
                    )


def check_injected(history: Sequence[str], notebook: str) -> None:
    """Check the cell that papermill put after the parameters cell, among the cells run so far."""
    for before, cell in zip(history, history[1:], strict=False):
        if cell.startswith(_HEADING) and not re.search(r"\s# ", cell):  # papermill adds no comment
            try:
                given, known = assigned_names(cell), assigned_names(before)
            except SyntaxError:
                continue
            # After any other cell than the parameters cell, this one is the user's own.
            if any(difflib.get_close_matches(n, known, cutoff=0.8) for n in given) or (
                set(known) & set(_original_names(notebook))
            ):
                check_names(given, known, notebook)
                return


def _original_names(notebook: str) -> list[str]:
    from cadencia.publish.runner import notebooks as _notebooks  # nbformat is slow to import

    file = _notebooks.FOLDER / f"{notebook}.ipynb"
    return (
        assigned_names(_notebooks.parameters_cell(_notebooks.read(file))) if file.exists() else []
    )
