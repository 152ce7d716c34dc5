"""The manifest: for each saved file, the notebook, parameters, data and version behind it."""

import csv
import hashlib
import io
import os
import platform
import sys
import sysconfig
from collections.abc import Collection, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import matplotlib

from cadencia._bundle import ROOT
from cadencia.publish import _language
from cadencia.publish.runner import notebooks
from cadencia.publish.runner._jobs import Job

_DATA_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".dat", ".json", ".xml", ".html", ".htm"),
    *(".xls", ".xlsb", ".xlsm", ".xlsx", ".ods", ".parquet", ".feather", ".npy", ".npz", ".pkl"),
}
_TEXT_SUFFIXES = {".csv", ".tsv", ".txt"}


class Row(NamedTuple):
    """One saved file. `file` is its path under the folder of figures."""

    file: str
    work: str
    number: str
    caption: str
    notebook: str
    parameters: str
    inputs: str
    version: str


def read_rows(file: Path) -> list[Row]:
    """The rows of a manifest, or none if there is no such file."""
    if not file.exists():
        return []
    advice = "Delete it, and run every notebook again to get a new one"
    try:
        rows = [row for row in csv.reader(io.StringIO(file.read_text("utf-8-sig"))) if row]
    except (UnicodeDecodeError, csv.Error):
        raise ValueError(f"{file} is not a table in UTF-8. {advice}") from None
    if rows[:1] != [list(Row._fields)] or any(len(row) != len(Row._fields) for row in rows):
        raise ValueError(f"{file} does not have the columns {', '.join(Row._fields)}. {advice}")
    return [Row(*row) for row in rows[1:]]


def renewed(file: Path, jobs: Sequence[Job], saved: Collection[Path], language: str) -> bytes:
    """The manifest in `file`, with new rows for the files that these jobs have `saved`."""
    ran = {job.name for job in jobs}
    rows = {
        row.file: row
        for row in read_rows(file)
        if row.notebook not in ran or (file.parent / row.file).exists()
    }
    names = [path.relative_to(file.parent).as_posix() for path in saved]
    rows |= {row.file: row for job in jobs for row in _rows_of(job, names, language)}
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([Row._fields, *sorted(rows.values())])
    return text.getvalue().encode()


def _rows_of(job: Job, saved: Collection[str], language: str) -> Iterator[Row]:
    parameters = "; ".join(f"{name}={_without_folders(v)}" for name, v in sorted(job.given.items()))
    inputs = _digest_of_data(job)
    for item in notebooks.saved_items(job.to_run):
        work, _, stem = item["file"].partition("/")
        kind, _, number = stem.partition("_")
        number = number if kind == item["kind"] else ""
        caption = _language.translate(item["caption"]) if language == "pt" else item["caption"]
        for suffix in (".csv", ".tex") if item["kind"] == "table" else (".png", ".pdf", ".svg"):
            if (file := item["file"] + suffix) in saved:
                origin = job.name, parameters, inputs, version("cadencia")
                yield Row(file, work, number, caption, *origin)


def _without_folders(value: Any) -> Any:
    """A file goes by its name alone, so that the manifest has no path of the machine."""
    if isinstance(value, list | tuple):
        return type(value)(map(_without_folders, value))
    if isinstance(value, str) and (os.path.isabs(value) or os.path.isfile(value)):
        return PurePath(value).name
    return value


def _digest_of_data(job: Job) -> str:
    """A hash of what the data files hold. Their names, their order and Windows's line ends do
    not count."""
    values = [v if isinstance(v, list | tuple) else [v] for v in job.given.values()]
    named = {Path(v) for group in values for v in group if isinstance(v, str)}
    files = {file.resolve() for file in job.files_read if _is_data(file)}
    files |= {file.resolve() for file in named if os.path.isfile(file)}
    digests = []
    for file in files:
        content = file.read_bytes()
        if file.suffix.lower() in _TEXT_SUFFIXES:
            content = content.replace(b"\r\n", b"\n")
        digests.append(hashlib.sha256(content).digest())
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:16]


def _is_data(file: Path) -> bool:
    """Whether a file that a kernel read is a table, and not part of a program or of the run."""
    if file.suffix.lower() not in _DATA_SUFFIXES or not file.is_file():
        return False
    if file.is_relative_to(ROOT / "data"):
        return True
    programs = [
        *sys.modules["cadencia"].__path__,
        sysconfig.get_path("stdlib"),
        matplotlib.get_cachedir(),
    ]
    installed = any(part.endswith(("-packages", ".dist-info", ".egg-info")) for part in file.parts)
    return not installed and not any(map(file.is_relative_to, programs))


def package_versions() -> bytes:
    """The versions that made the figures, as text that pip reads."""
    packages = ("numpy", "scipy", "pandas", "matplotlib", "papermill")
    lines = [f"# Cadência {version('cadencia')} on Python {platform.python_version()}"]
    lines += [f"{name}=={version(name)}" for name in packages]
    return "".join(f"{line}\n" for line in lines).encode()
