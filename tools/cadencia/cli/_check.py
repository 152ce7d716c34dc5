"""`cadencia check`."""

from typing import Any


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
