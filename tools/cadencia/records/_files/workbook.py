"""Workbooks: calamine reads the values, and `xlsx` and `ods` find what it leaves out.

Calamine tells nothing of styles or hidden rows, and shows an error such as #REF!, or a formula
with no saved value, as an empty cell.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from cadencia._sentences import say
from cadencia._text import Row
from cadencia.records._files import ods, xlsx
from cadencia.records._files.content import OverLimit, check_rows, check_size
from cadencia.records._files.sheet import Grid


def read_sheets(name: str, content: bytes) -> list[Grid]:
    """The sheets of an xlsx, xlsm, xlsb, xls or ods file. Each is read when its rows are."""
    with _reading(name):
        form, package = _open(name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(sheet: str, grid: Grid) -> Iterator[Row]:
        with _reading(name):
            if package:
                cells = package.read(book, sheet, grid)
            else:
                found = book.get_sheet_by_name(sheet)
                cells = found.to_python(skip_empty_area=False)
                for (top, column), (bottom, _) in found.merged_cell_ranges or ():
                    grid.merged.append((top + 1, bottom + 1, column))
        check_rows(name, len(cells))
        yield from enumerate(cells, 1)

    grids = []
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            hidden = sheet.visible != SheetVisibleEnum.Visible
            grid = Grid(sheet=sheet.name, hidden=hidden, format=form)
            grid.rows = rows(sheet.name, grid)
            grids.append(grid)
    return grids


def _open(name: str, content: bytes) -> tuple[str, xlsx.Xlsx | ods.Ods | None]:
    """A workbook's format, and the reader of its XML if it has any."""
    if not content.startswith(b"PK"):
        return "xls", None
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_size(name, sum(part.file_size for part in archive.infolist()))
    parts = {part.replace("\\", "/").lower(): part for part in archive.namelist()}
    if "xl/workbook.xml" in parts:
        return "xlsx", xlsx.Xlsx(name, archive, parts)
    if "content.xml" in parts:
        return "ods", ods.Ods(name, archive)
    return "xlsb", None


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (OverLimit, MemoryError):
        raise
    except PasswordError:
        raise ValueError(
            say("{name} has a password. Save a copy without one.", name=name)
        ) from None
    except BaseException as error:
        # The parsers raise what they like, and a panic in calamine is not even an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise ValueError(
            say("{name} is not a readable xlsx, xls or ods workbook. Save it again.", name=name)
        ) from error
