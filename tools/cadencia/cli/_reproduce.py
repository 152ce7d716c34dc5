"""`cadencia reproduce`: rebuild the notebooks, figures and scorecard in a folder."""

import argparse
from pathlib import Path
from typing import Any

from cadencia.cli import _flags, _output

_PAGE = (
    _flags.Number("--font-size", "the size of that text, in points (default 10)", 4, 40),
    _flags.Number("--width-cm", "the width of every figure, such as 16", 5, 100),
)


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    summary = "run the notebooks into DIR/notebooks, and save their figures in DIR/figures"
    parser = commands.add_parser("reproduce", help=summary, description=summary)
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument("--language", choices=("en", "pt"), default="en", help="of the labels")
    parser.add_argument("--font", metavar="NAME", help="the font family of the figures' text")
    _flags.add_numbers(parser, *_PAGE)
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


def _run(options: argparse.Namespace) -> None:
    from cadencia.publish.runner import notebooks
    from cadencia.publish.runner.parameters import Typed
    from cadencia.publish.runner.reproduce import reproduce

    notebooks.refuse_originals(options.folder)
    destination = options.folder / "notebooks"
    summary = reproduce(
        notebooks.with_their_figures(notebooks.select(options.only, destination)),
        destination,
        options.folder / "figures",
        parameters={name: Typed(text) for name, text in options.parameter},
        file_format=options.format,
        language=options.language,
        overwrite_edits=options.force,
        font=options.font,
        **_flags.read_numbers(options, *_PAGE),
        record_versions=True,
    )
    _output.show(summary)
