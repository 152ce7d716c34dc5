"""Writing several files so that either all of them are replaced, or none is."""

import errno
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from cadencia._sentences import say

_ACCESS_LIST = "system.posix_acl_access"


def check_writable(path: Path) -> None:
    """Raise now, before any long work, the ValueError that writing `path` would raise."""
    file = _behind_links(path)
    with _explained(path):
        probe = next(folder for folder in file.parents if folder.exists()) / _spare_name("probe")
        probe.touch()
        probe.unlink()
        _check_replaceable(file)


def write_whole(path: Path, content: bytes) -> None:
    """Write one file. A failure leaves the old one as it was."""
    write_together({path: content})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write every file, or raise ValueError and leave them all as they were.

    A file that is replaced keeps its permissions, and a symbolic link stays a link.
    """
    with ExitStack() as cleanup, ExitStack() as undo:
        drafts = {}
        for number, (path, content) in enumerate(contents.items()):
            with _explained(path):
                file = _behind_links(path)
                _check_replaceable(file)
                file.parent.mkdir(parents=True, exist_ok=True)
                drafts[path] = cleanup.enter_context(_spare(file, f"{number}.new"))
                drafts[path].write_bytes(content)
        for number, (path, draft) in enumerate(drafts.items()):
            with _explained(path):
                file = _behind_links(path)
                if file.exists():
                    backup = cleanup.enter_context(_spare(file, f"{number}.old"))
                    shutil.copy2(file, backup)
                    draft.replace(file)
                    undo.callback(backup.replace, file)
                else:
                    draft.replace(file)
                    undo.callback(file.unlink)
        undo.pop_all()


def reason(error: Exception) -> str:
    """Why a file could not be read or written. The system's own words are always in English."""
    usual: dict[int | None, str] = {
        errno.ENOENT: say("No such file or directory"),
        errno.EACCES: say("Permission denied"),
        errno.EISDIR: say("it is a folder or a device"),
        errno.ENOSPC: say("No space left on device"),
    }
    if not isinstance(error, OSError):
        return str(error)
    return usual.get(error.errno) or error.strerror or str(error)


def _behind_links(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _spare_name(ending: str) -> str:
    return f".cadencia.{os.getpid()}.{ending}"


def _check_replaceable(file: Path) -> None:
    if file.is_file():
        # Neither step changes the file. Windows refuses one of them while a program holds it.
        file.open("r+b").close()
        file.replace(file)
    elif file.exists():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))


@contextmanager
def _spare(file: Path, ending: str) -> Iterator[Path]:
    """An empty file beside `file` that the same people can read, removed afterwards."""
    spare = file.with_name(_spare_name(ending))
    try:
        spare.touch(0o600 if file.exists() else 0o666)
        if file.exists():
            status = file.stat()
            if hasattr(os, "chown"):
                with suppress(OSError):  # only an administrator may give a file away
                    os.chown(spare, -1, status.st_gid)
                    os.chown(spare, status.st_uid, -1)
            with suppress(OSError):  # a memory stick or a network drive may have no modes
                spare.chmod(status.st_mode)
            _copy_access_list(file, spare)
        yield spare
    finally:
        spare.unlink(missing_ok=True)


def _copy_access_list(source: Path, target: Path) -> None:
    """Copy Linux's access control list, which may name more readers than the file's mode does."""
    if hasattr(os, "getxattr"):
        with suppress(OSError):  # the file has no list, or its file system keeps none
            os.setxattr(target, _ACCESS_LIST, os.getxattr(source, _ACCESS_LIST))


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = say("cannot write {path}: {strerror}.", path=path, strerror=reason(error))
        if isinstance(error, PermissionError) and os.path.isfile(path):
            message += say(
                " If it is open in another program, such as Excel, close it and run again."
            )
        raise ValueError(say("{message} No file was changed.", message=message)) from None
