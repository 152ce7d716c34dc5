"""The `cadencia` command: arguments in, results out."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from cadencia.cli import _logs, _reproduce

__all__ = ["main"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cadencia", description="How often should power-transmission equipment be maintained?"
    )
    parser.add_argument("--version", action="version", version=f"cadencia {version('cadencia')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _reproduce.register(commands)
    _logs.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (ValueError, OSError) as error:
        print(f"cadencia: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
