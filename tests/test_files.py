"""Files are written whole and together, and what a user has set on them stays."""

import os
import stat
import struct
from pathlib import Path

import pytest

from cadencia._files import check_writable, write_together, write_whole


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents():
    return {file.name: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


def mode(file):
    return stat.S_IMODE(os.stat(file).st_mode)


@pytest.mark.parametrize("old_mode", [0o600, 0o640, 0o664])
def test_a_file_keeps_its_mode_even_while_it_is_written(old_mode, monkeypatch):
    file, modes, write = Path("out.csv"), [], Path.write_bytes
    file.write_bytes(b"old")
    file.chmod(old_mode)

    def watched(path, content):
        modes.append(mode(path))
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", watched)
    write_whole(file, b"new")
    assert (contents(), modes, mode(file)) == ({"out.csv": b"new"}, [old_mode], old_mode)


def test_a_new_file_has_the_usual_mode_and_may_have_the_longest_name():
    Path("usual").touch()
    write_whole(file := Path("a", "b" * 255), b"new")
    assert mode(file) == mode("usual")


def test_a_link_stays_a_link():
    Path("real.csv").write_bytes(b"old")
    Path("link.csv").symlink_to("real.csv")
    write_whole(Path("link.csv"), b"new")
    assert Path("link.csv").is_symlink() and Path("real.csv").read_bytes() == b"new"


def test_a_file_opened_at_the_last_moment_leaves_every_file_as_it_was(monkeypatch):
    old = {"a.csv": b"old a", "held.csv": b"old held", "z.csv": b"old z"}
    write_together({Path(name): content for name, content in old.items()})
    Path("a.csv").chmod(0o600)
    written, replace = Path("a.csv").stat().st_mtime_ns, Path.replace

    def replace_as_on_windows(source, target):
        if target.name == "held.csv" and Path("a.csv").read_bytes() == b"new":
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_as_on_windows)
    with pytest.raises(ValueError, match="cannot write held.csv.*close it"):
        write_together({Path(name): b"new" for name in ("added.csv", *old)})
    assert contents() == old
    assert (Path("a.csv").stat().st_mtime_ns, mode("a.csv")) == (written, 0o600)


@pytest.mark.parametrize("refused", ["open", "replace"])
def test_a_file_that_is_held_open_is_found_beforehand(refused, monkeypatch):
    def refuse(*_arguments):
        raise PermissionError(13, "Access is denied")

    Path("held.xlsx").write_bytes(b"old")
    check_writable(Path("held.xlsx"))
    with monkeypatch.context() as windows, pytest.raises(ValueError, match="held.xlsx.*close it"):
        windows.setattr(Path, refused, refuse)
        check_writable(Path("held.xlsx"))
    assert contents() == {"held.xlsx": b"old"}


def test_a_folder_in_the_place_of_a_file_changes_nothing():
    Path("b.csv").mkdir()
    with pytest.raises(ValueError, match="cannot write b.csv: it is a folder"):
        write_together({Path("a.csv"): b"new", Path("b.csv"): b"new"})
    assert contents() == {}


@pytest.mark.skipif(not hasattr(os, "setxattr"), reason="only Linux keeps the list this way")
def test_a_replaced_file_keeps_its_access_control_list(tmp_path):
    file, name = tmp_path / "plan.csv", "system.posix_acl_access"
    file.write_bytes(b"old")
    # Its owner, one more user, its group, the mask and all others, as Linux stores them.
    entries = [(1, 6, -1), (2, 4, 12345), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(file, name, access)
    except OSError:
        pytest.skip("this file system keeps no access control lists")
    write_whole(file, b"new")
    assert (file.read_bytes(), os.getxattr(file, name)) == (b"new", access)
