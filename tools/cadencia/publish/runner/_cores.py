"""How many notebooks to run at a time."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

_OWN_GROUPS = Path("/proc/self/cgroup")
_ALL_GROUPS = Path("/sys/fs/cgroup")


def cores() -> int:
    """The cores that this process may use. A container sees all of its host's, and gets a share."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([seen or 1, *map(math.ceil, _shares())])


def _shares() -> Iterator[float]:
    """The limit, in cores, of each of Linux's control groups that holds this process."""
    for folder in _control_groups():
        words = (
            _words_in(folder / "cpu.max")  # version 2
            + _words_in(folder / "cpu.cfs_quota_us")  # version 1
            + _words_in(folder / "cpu.cfs_period_us")
        )
        match words:
            case [quota, period] if quota.isdigit():  # no limit is "max" or "-1"
                yield int(quota) / int(period)


def _control_groups() -> Iterator[Path]:
    for line in _words_in(_OWN_GROUPS):
        match line.split(":", 2):
            case [_, controllers, path] if not controllers or "cpu" in controllers.split(","):
                own = Path(path.lstrip("/"))
                yield from (_ALL_GROUPS / controllers / group for group in (own, *own.parents))


def _words_in(file: Path) -> list[str]:
    try:
        return file.read_text(encoding="utf-8", errors="replace").split()
    except OSError:
        return []
