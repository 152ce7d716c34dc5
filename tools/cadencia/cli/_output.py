"""Results on their way out: to the terminal, as JSON, or to a file that is never the input."""

import csv
import io
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from cadencia._files import check_writable, reason, write_together
from cadencia._sentences import say, say_count

if TYPE_CHECKING:
    import pandas as pd

    from cadencia.records import Log, Worksheet

    Result: TypeAlias = pd.DataFrame | Sequence[Mapping[str, object]]

_SHEET_ROWS = 2**20


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(say("note: {note}", note=note), file=sys.stderr)


def show(text: str) -> None:
    """Print the result, whatever the terminal's encoding, and stop quietly if nobody reads it."""
    encoding = sys.stdout.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):  # amounts of money must stay readable
        text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")
    shown = text.encode(encoding, "backslashreplace").decode(encoding)
    if shown != text:
        tell(
            [
                say(
                    "This terminal uses {encoding}, so some letters are shown as codes. --output "
                    "saves them correctly.",
                    encoding=encoding,
                )
            ]
        )
    try:
        print(shown, flush=True)
    except BrokenPipeError:
        # Python would try to flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _rows(table: "Result") -> list[list[Any]]:
    """A table's header and then its rows, with None for each value that is missing."""
    if isinstance(table, Sequence):
        return [[*table[0]], *([*row.values()] for row in table)]
    values = table.astype(object).to_numpy(copy=True)
    values[table.isna().to_numpy(bool)] = None
    return [[*table.columns], *values.tolist()]


def as_json(table: "Result") -> str:
    """One list, with an object to a line."""
    header, *rows = _rows(table)
    records = (dict(zip(header, row, strict=True)) for row in rows)
    objects = (json.dumps(record, allow_nan=False) for record in records)
    return "[" + ",\n ".join(objects) + "]"


def skipped(source: "Log | Worksheet") -> str:
    """A line to lead a result that lacks some rows of its source, or nothing."""
    one_or_more = say_count(
        source.skipped,
        "{n:,} bad row was skipped, and is not in these figures.",
        "{n:,} bad rows were skipped, and are not in these figures.",
    )
    return f"{one_or_more}\n\n" if source.skipped else ""


def check_outputs(
    inputs: Mapping[str, str | Sequence[str] | None],
    *,
    tables: Mapping[str, str | None] | None = None,
    pages: Mapping[str, str | None] | None = None,
) -> None:
    """Refuse an output that would replace an input or another output, or that cannot be written.

    `inputs` names files by their role, as {"the log": ["a.csv", "b.csv"]}. `tables` and `pages`
    name them by their flag, as {"--output": "out.csv"}. None is a file that was not asked for.
    """
    roles = {
        "the log": say("the log"),
        "the register": say("the register"),
        "the worksheet": say("the worksheet"),
    }
    taken = {}
    for role, names in inputs.items():
        for name in [names] if isinstance(names, str) else names or []:
            taken[Path(name)] = roles.get(role, role)
    for outputs, suffixes in ((tables, (".csv", ".xlsx")), (pages, (".html", ".htm"))):
        for flag, output in (outputs or {}).items():
            if output is not None:
                _check_output(flag, Path(output), suffixes, taken)
                taken[Path(output)] = flag


def _check_output(flag: str, target: Path, suffixes: Sequence[str], taken: dict[Path, str]) -> None:
    for path, role in taken.items():
        linked = path.exists() and target.exists() and path.samefile(target)
        if linked or os.path.realpath(path) == os.path.realpath(target):
            raise ValueError(
                say(
                    "{flag} {target} would overwrite {role}. Choose another name.",
                    flag=flag,
                    target=target,
                    role=role,
                )
            )
    if target.suffix.lower() not in suffixes:
        raise ValueError(
            say(
                "{flag} must end in {endings}, not '{target}'.",
                flag=flag,
                endings=say(" or ").join(suffixes),
                target=target,
            )
        )
    check_writable(target)


def save_all(contents: Mapping[str, bytes]) -> None:
    """Write a command's files, all of them or none, and say so."""
    write_together({Path(name): content for name, content in contents.items()})
    tell(say("Wrote {name}.", name=name) for name in contents)


def save(name: str, content: bytes) -> None:
    save_all({name: content})


def table_bytes(name: str, table: "Result", notes: Sequence[str]) -> bytes:
    """The table as CSV, or as a workbook with the notes on a second sheet."""
    rows = _rows(table)
    if name.lower().endswith(".csv"):
        return _csv(rows)
    if len(rows) > _SHEET_ROWS:
        raise ValueError(say("{n:,} rows do not fit in a sheet. Write a .csv file.", n=len(rows)))
    try:
        return _workbook(rows, notes)
    except MemoryError:
        raise
    except Exception as error:  # openpyxl and its XML writers have errors of their own
        raise ValueError(
            say(
                "cannot write the workbook {name}: {reason}. Check the free space in {folder}, or "
                "write a .csv file. No file was changed.",
                name=name,
                reason=reason(error),
                folder=tempfile.gettempdir(),
            )
        ) from error


def _csv(rows: list[list[Any]]) -> bytes:
    def inert(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@") else value

    text = io.StringIO()
    # Quotation marks keep a name in one cell where a spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    if all(re.fullmatch(r"\w+", str(header)) for header in rows[0]):
        text.write(",".join(map(str, rows[0])) + "\n")
        rows = rows[1:]
    writer.writerows(map(inert, row) for row in rows)
    # Excel needs the byte-order mark to show accents, and other programs are better off without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(rows: list[list[Any]], notes: Sequence[str]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any) -> Any:
        made = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            made.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error
        elif isinstance(value, float):
            made.number_format = "#,##0.00" if value > 1 or not value else "0.000"
        return made

    book = Workbook(write_only=True)
    sheets: dict[str, list[list[Any]]] = {"result": rows, "notes": [[note] for note in notes]}
    for title, lines in sheets.items():
        if lines:
            sheet = book.create_sheet(title)
            for place, column in enumerate(zip(*lines[:1000], strict=True), start=1):
                width = max(len(value) if isinstance(value, str) else 14 for value in column)
                sheet.column_dimensions[get_column_letter(place)].width = min(width + 2, 120)
            for line in lines:
                sheet.append([cell(sheet, value) for value in line])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
