"""Results on their way out: to the terminal, as JSON, or to a file that is never the input."""

import csv
import io
import json
import os
import sys
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadencia._files import write_whole

if TYPE_CHECKING:
    import pandas as pd

_SHEET_ROWS = 2**20


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


def show(text: str) -> None:
    """Print the result, whatever the terminal's encoding, and stop quietly if nobody reads it."""
    encoding = sys.stdout.encoding or "utf-8"
    shown = text.encode(encoding, "backslashreplace").decode(encoding)
    if shown != text:
        tell([f"Letters that the {encoding} encoding lacks are escaped. --output keeps them."])
    try:
        print(shown, flush=True)
    except BrokenPipeError:
        # Python would try to flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def as_json(table: "pd.DataFrame") -> str:
    """One list, with an object to a line."""
    objects = (json.dumps(row, allow_nan=False) for row in table.to_dict("records"))
    return "[" + ",\n ".join(objects) + "]"


def check_targets(log: str, output: str | None, report: str | None) -> None:
    """Refuse a file that would replace the log or the other output, or that has the wrong type."""
    named = {"the log": log, "--output": output, "--report": report}
    paths = {role: Path(name) for role, name in named.items() if name is not None}
    for (role, path), (flag, target) in combinations(paths.items(), 2):
        linked = path.exists() and target.exists() and path.samefile(target)
        if linked or os.path.realpath(path) == os.path.realpath(target):
            raise ValueError(f"{flag} {target} would overwrite {role}. Choose another name.")
    for flag, suffixes in {"--output": (".csv", ".xlsx"), "--report": (".html", ".htm")}.items():
        if flag in paths and paths[flag].suffix.lower() not in suffixes:
            raise ValueError(f"{flag} must end in {' or '.join(suffixes)}, not {named[flag]!r}.")
        if flag in paths and paths[flag].exists() and not paths[flag].is_file():
            raise ValueError(f"{flag} {paths[flag]} is a folder or a device. Name a file.")


def save(name: str, content: bytes) -> None:
    try:
        write_whole(Path(os.path.realpath(name)), content)
    except OSError as error:
        raise ValueError(f"cannot write {name}: {error.strerror}.") from None
    tell([f"Wrote {name}."])


def table_bytes(name: str, table: "pd.DataFrame", notes: Sequence[str]) -> bytes:
    """The table as CSV, or as a workbook with the notes on a second sheet."""
    rows = [list(table.columns), *table.itertuples(index=False)]
    return _csv(rows) if name.lower().endswith(".csv") else _workbook(rows, notes)


def _csv(rows: list[Sequence[Any]]) -> bytes:
    def inert(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and value[:1] in tuple("=+-@") else value

    text = io.StringIO()
    # Quotation marks keep a name in one cell where a spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    text.write(",".join(rows[0]) + "\n")
    writer.writerows(map(inert, row) for row in rows[1:])
    # Excel needs the byte-order mark to show accents, and other programs are better off without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(rows: list[Sequence[Any]], notes: Sequence[str]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if len(rows) > _SHEET_ROWS:
        raise ValueError(f"{len(rows):,} rows do not fit in a sheet. Write a .csv file instead.")

    def cell(sheet: Any, value: Any) -> Any:
        made = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            made.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error
        elif isinstance(value, float):
            made.number_format = "#,##0.00" if value > 1 or not value else "0.000"
        return made

    book = Workbook(write_only=True)
    sheets: dict[str, list[Sequence[Any]]] = {"result": rows, "notes": [[note] for note in notes]}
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
