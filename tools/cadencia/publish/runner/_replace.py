"""Replacing many files together: all of them, or none."""

import os
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path


def replace_all(contents: Mapping[Path, bytes]) -> None:
    """Write the files that differ. If one cannot be written, put the others back as they were."""
    with ExitStack() as cleanup, ExitStack() as undo:
        staged = []
        try:
            for file, content in contents.items():
                if file.is_file() and file.read_bytes() == content:
                    continue
                file.parent.mkdir(parents=True, exist_ok=True)
                new, old = (file.with_name(f".{file.name}.{os.getpid()}.{s}") for s in "ab")
                for spare in (new, old):
                    cleanup.callback(spare.unlink, missing_ok=True)
                new.write_bytes(content)
                if file.exists():
                    shutil.copyfile(file, old)
                    os.utime(old, ns=(file.stat().st_atime_ns, file.stat().st_mtime_ns))
                staged.append((file, new, old))
            for file, new, old in staged:
                new.replace(file)
                if old.exists():
                    undo.callback(old.replace, file)
                else:
                    undo.callback(file.unlink)
        except OSError as error:
            raise ValueError(
                f"cannot write {file}: {error.strerror or error}. If it is open in another "
                "program, close it and run again. No file was changed"
            ) from None
        undo.pop_all()
