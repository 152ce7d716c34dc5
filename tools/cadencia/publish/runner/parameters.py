"""Notebook parameters: a mistyped name or number is an error, where papermill would only warn."""

import ast
import difflib
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from cadencia._text import EITHER_WAY, typed_number

_HEADING = "# Parameters\n"  # of the cell that papermill adds, but a user's own may have it too
#: The parameters that never reach 1,000, so that a value such as 6.997 has one reading.
_BELOW_A_THOUSAND = re.compile(r"((?<!simulated_)years|_per_year|_rate|_shape|_percent)$")


class Typed(str):
    """A value as it was typed after -p. The parameter's default tells how to read it."""


def syntax_tree(source: str) -> ast.Module:
    """A cell's code, whatever IPython's magics it holds."""
    source = re.sub(r"\A\s*%%.*", "", source)
    return ast.parse(TransformerManager().transform_cell(source))


def assigned_names(source: str) -> list[str]:
    """The names that a parameters cell sets."""
    nodes = ast.walk(syntax_tree(source))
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


def checked_values(given: Mapping[str, Any], source: str, notebook: str) -> dict[str, Any]:
    """The `given` parameters, checked against the `source` of a notebook's parameters cell."""
    try:
        check_names(given, assigned_names(source), notebook)
    except SyntaxError as error:
        raise ValueError(f"the parameters cell of {notebook} is not Python: {error}") from None
    defaults = _literal_defaults(source)
    values = {}
    for name, value in given.items():
        if isinstance(value, Typed):
            value = _read_typed(name, str(value), defaults.get(name))
        values[name] = _like_default(name, value, defaults[name]) if name in defaults else value
    return values


def _read_typed(name: str, text: str, default: Any) -> Any:
    """A Python literal, or else the text itself. Numbers follow the same rule as in flags."""
    flag, source = f"-p {name}", text.strip()
    most = 999 if _BELOW_A_THOUSAND.search(name) else math.inf
    try:
        value = ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError):
        value = text
    else:
        for node in ast.walk(ast.parse(source, mode="eval")):
            if EITHER_WAY.fullmatch(written := ast.get_source_segment(source, node) or ""):
                typed_number(flag, written, most)
    # Python reads 0,5 as a pair, and 1.000.000 as no number at all.
    looks_numeric = re.fullmatch(r"R?\$[\d., ]+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?", source)
    takes_number = _is_number(default) or (default is None and looks_numeric)
    if takes_number and isinstance(value, tuple | str):
        number = typed_number(flag, text, most)
        return int(number) if number.is_integer() else number
    return value


def _literal_defaults(source: str) -> dict[str, Any]:
    defaults = {}
    for node in syntax_tree(source).body:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                with suppress(ValueError):
                    defaults[name] = ast.literal_eval(value)  # type: ignore[arg-type]
    return defaults


def _like_default(name: str, value: Any, default: Any) -> Any:
    """Refuse a value of another type than the default: Python reads false as text."""
    marks = "with a decimal point and with no mark for thousands"
    if _is_number(default) and isinstance(value, tuple | str):
        raise ValueError(f"{name} must be a number, written {marks}, such as 0.5 or 20000")
    if default is None and isinstance(value, tuple) and _are_numbers(value):
        raise ValueError(f"{name} must be a number, written {marks}, or a list such as [1, 2]")
    if _are_numbers(default) and isinstance(value, str):
        raise ValueError(f"{name} must be numbers, written {marks}, such as 0.5,20000")
    if isinstance(default, bool) and isinstance(value, str):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return list(value) if isinstance(default, list) and isinstance(value, tuple) else value


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _are_numbers(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0 and all(map(_is_number, value))


def as_code(value: Any) -> str:
    """A value as Python reads it back. `repr` would write an infinity as a name."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_code, value))}]"
    return ast.unparse(ast.Constant(value))


def is_papermills(source: str) -> bool:
    """Whether a cell looks as papermill writes it: a heading, and a line for each value."""
    if not source.startswith(_HEADING) or re.search(r"\s# ", source):
        return False
    try:
        return all(isinstance(line, ast.Assign) for line in ast.parse(source).body)
    except SyntaxError:
        return False


def check_injected(history: Sequence[str], notebook: str) -> None:
    """Check the cell that papermill put after the parameters cell, among the cells run so far."""
    for before, cell in pairwise(history):
        if not is_papermills(cell):
            continue
        try:
            given, known = assigned_names(cell), assigned_names(before)
        except SyntaxError:
            continue
        # After any other cell than the parameters cell, this one is the user's own.
        alike = any(difflib.get_close_matches(name, known, cutoff=0.8) for name in given)
        if alike or set(known) & set(_original_names(notebook)):
            check_names(given, known, notebook)
            return


def _original_names(notebook: str) -> list[str]:
    from cadencia.publish.runner import notebooks  # nbformat is slow to import

    file = notebooks.FOLDER / f"{notebook}.ipynb"
    return assigned_names(notebooks.parameters_cell(notebooks.read(file))) if file.exists() else []
