"""The `cadencia` command: arguments in, results out."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from argparse import ArgumentParser

__all__ = ["main"]


def _parser() -> "ArgumentParser":
    # Imports wait until `main` can answer a Ctrl-C.
    from argparse import ArgumentParser
    from importlib.metadata import version

    from cadencia.cli import _advise, _bill, _check, _handouts, _pilot, _protection, _reproduce

    parser = ArgumentParser(
        prog="cadencia", description="How often should power-transmission equipment be maintained?"
    )
    parser.add_argument("--version", action="version", version=f"cadencia {version('cadencia')}")
    parser.set_defaults(speak="en")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (_check, _bill, _advise, _pilot, _protection, _reproduce, _handouts):
        command.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        from cadencia._sentences import speaking

        options = _parser().parse_args(arguments)
        with speaking(options.speak):
            options.run(options)
    except BaseException as error:
        if _interrupted(error):
            if arguments is None:  # a half-written workbook complains as the program ends
                sys.unraisablehook = lambda _: None
            return 130
        if not isinstance(error, ValueError | OSError):
            raise
        print(f"cadencia: error: {error}", file=sys.stderr)
        return 1
    return 0


def _interrupted(error: BaseException | None) -> bool:
    """Whether a Ctrl-C is behind an error. An import or a clean-up may turn it into another."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
