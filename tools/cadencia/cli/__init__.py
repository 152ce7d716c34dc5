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
    language = "en"
    try:
        from cadencia._sentences import speaking

        options = _parser().parse_args(arguments)
        with speaking(language := options.speak):
            options.run(options)
    except BaseException as error:
        interrupted = _interrupted(error)
        if not interrupted and not isinstance(error, ValueError | OSError | MemoryError):
            raise
        if arguments is None:  # a half-written workbook complains as the program ends
            sys.unraisablehook = lambda _: None
        if interrupted:
            return 130
        _report(error, language)
        return 1
    return 0


def _report(error: BaseException, language: str) -> None:
    from cadencia._sentences import say, speaking

    with speaking(language):
        message = str(error)
        if isinstance(error, MemoryError):
            message = say(
                "there is not enough memory. Close other programs, or split the input by asset."
            )
        print(say("cadencia: error: {message}", message=message), file=sys.stderr)


def _interrupted(error: BaseException | None) -> bool:
    """Whether a Ctrl-C is behind an error. An import or a clean-up may turn it into another."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
