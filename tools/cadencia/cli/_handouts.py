"""`cadencia handouts`: the notebooks for a class, without their solutions."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from cadencia.cli import _output


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    summary = "write the notebooks into DIR/notebooks, with an empty cell for each solution"
    description = f"{summary}. No file that is already there is replaced."
    parser = commands.add_parser("handouts", help=summary, description=description)
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.set_defaults(run=_run)


def _run(options: Namespace) -> None:
    from cadencia.publish.runner import notebooks
    from cadencia.publish.runner.handouts import write_handouts

    notebooks.refuse_originals(options.folder)
    _output.show(write_handouts(options.folder))
