"""Ctrl-C and SIGTERM during a run."""

import signal
import sys
import threading
from typing import Any, Self


class Signals:
    """Holds back Ctrl-C and SIGTERM, so that a run stops only where it leaves nothing half done."""

    def __init__(self) -> None:
        self.received: int | None = None
        self._handlers: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            numbers = (signal.SIGINT, signal.SIGTERM)
            self._handlers = {number: signal.signal(number, self._note) for number in numbers}
        return self

    def __exit__(self, *_error: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _note(self, number: int, _frame: object) -> None:
        self.received = number

    def check(self) -> None:
        """Stop now, if a signal has asked for it."""
        if self.received:
            print("Stopped. No file was changed.", file=sys.stderr)
            if self.received == signal.SIGINT:
                raise KeyboardInterrupt
            raise SystemExit(128 + self.received)
