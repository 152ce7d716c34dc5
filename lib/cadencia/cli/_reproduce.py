"""`cadencia reproduce`: rebuild the notebooks, figures and scorecard in a folder."""

import argparse
import ast
from pathlib import Path
from typing import Any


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
        help="change a value in the parameters cell of the notebooks that are run",
    )
    parser.add_argument("--force", action="store_true", help="overwrite notebooks that you edited")
    parser.set_defaults(run=_run)


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {text!r} as NAME=VALUE")
    try:
        return name.strip(), ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name.strip(), value


def _run(options: argparse.Namespace) -> None:
    from cadencia.publish import _notebooks
    from cadencia.publish._reproduce import reproduce

    notebooks = options.folder / "notebooks"
    if notebooks.resolve() == _notebooks.FOLDER.resolve():
        raise ValueError(f"{options.folder} holds the original notebooks; choose another folder")
    print(
        reproduce(
            _notebooks.select(options.only),
            notebooks,
            options.folder / "figures",
            parameters=dict(options.parameter),
            file_format=options.format,
            language=options.language,
            overwrite_edits=options.force,
        )
    )
