import os
from pathlib import Path

import pytest

from cadencia._files import write_together
from cadencia.publish.runner import _cores

VERSION_1 = {"own": "3:cpu,cpuacct:/docker/a\n2:cpuset:/", "cpu,cpuacct/cpu.cfs_period_us": "100"}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 64),
        ({"own": "0::/", "cpu.max": "max 100000"}, 64),
        ({"own": "0::/", "cpu.max": "150000 100000"}, 2),
        ({"own": "0::/", "cpu.max": "10000 100000"}, 1),
        ({"own": "0::/", "cpu.max": "9900000 100000"}, 64),
        ({"own": "0::/a/b", "a/cpu.max": "300 100", "a/b/cpu.max": "800 100"}, 3),
        (VERSION_1 | {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, 64),
        (VERSION_1 | {"cpu,cpuacct/cpu.cfs_quota_us": "400"}, 4),
    ],
)
def test_a_container_uses_its_share_of_the_hosts_cores(files, expected, monkeypatch):
    write_together({Path(name): f"{text}\n".encode() for name, text in files.items()})
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(_cores, "_OWN_GROUPS", Path("own"))
    monkeypatch.setattr(_cores, "_ALL_GROUPS", Path())
    assert _cores.cores() == expected
