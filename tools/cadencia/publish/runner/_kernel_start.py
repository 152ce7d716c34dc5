"""The program of a run's kernel: IPython's kernel, with a record of the files that it opens."""

import gc
import os
import runpy
import sys
from typing import Any

if __name__ == "__main__":
    record = os.open(os.environ["CADENCIA_OPENED"], os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def note_file(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int):
            path, _, flags = arguments
            action = b"write" if flags & (os.O_WRONLY | os.O_RDWR) else b"read"
            os.write(record, action + b" " + os.fsencode(os.path.abspath(path)) + b"\n")

    sys.addaudithook(note_file)
    # Imports go faster with fewer garbage collections, and without the debugger.
    gc.set_threshold(20_000)
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    runpy.run_module("ipykernel_launcher", run_name="__main__")
