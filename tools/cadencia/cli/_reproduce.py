"""`cadencia reproduce`: rebuild the notebooks, figures and scorecard in a folder."""

import argparse
import ast
import re
from pathlib import Path
from typing import Any

from cadencia.cli import _output


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    summary = "run the notebooks into DIR/notebooks, and save their figures in DIR/figures"
    parser = commands.add_parser("reproduce", help=summary, description=summary)
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument("--language", choices=("en", "pt"), default="en", help="of the labels")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NOTEBOOK",
        help="run only the notebooks whose names start so (lines/ch2), or your own .ipynb file",
    )
    parser.add_argument(
        "-p",
        "--parameter",
        action="append",
        default=[],
        type=_parameter,
        metavar="NAME=VALUE",
        help="change a value of the notebooks' parameters cell, for this run alone",
    )
    parser.add_argument("--force", action="store_true", help="overwrite notebooks that you edited")
    parser.set_defaults(run=_run)


def _parameter(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {text!r} as NAME=VALUE")
    return name.strip(), value


def _value(name: str, text: str) -> Any:
    """A Python literal, or else the text itself."""
    # As under `advise`: 20.000 may well be twenty thousand reais, but 6.997 years is no thousands.
    money = re.search("cost|payment|price", name)
    grouped = re.fullmatch(r"([1-9]\d{0,2})\.(\d{3})", text.strip())
    if grouped and (money or grouped[2] == "000"):
        raise ValueError(
            f"-p {name}: {text!r} is ambiguous, since its point may mark thousands. "
            f"Write {grouped[1]}{grouped[2]} or {float(text):.4f}"
        )
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):
        return text


def _run(options: argparse.Namespace) -> None:
    from cadencia.publish.runner import notebooks
    from cadencia.publish.runner.reproduce import reproduce

    notebooks.refuse_originals(options.folder)
    destination = options.folder / "notebooks"
    summary = reproduce(
        notebooks.with_their_figures(notebooks.select(options.only, destination)),
        destination,
        options.folder / "figures",
        parameters={name: _value(name, text) for name, text in options.parameter},
        file_format=options.format,
        language=options.language,
        overwrite_edits=options.force,
    )
    _output.show(summary)
