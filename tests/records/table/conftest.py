import pytest
from openpyxl import Workbook


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    """Save lines of text as CSV, or split at their commas as a workbook. Sheets part at "---"."""
    folder = tmp_path_factory.mktemp("table")

    def run(*lines, name="log.csv"):
        if name.endswith(".xlsx"):
            sheet = (book := Workbook()).active
            for line in lines:
                if line == "---":
                    sheet = book.create_sheet()
                else:
                    sheet.append([cell or None for cell in line.split(",")])
            book.save(folder / name)
        else:
            (folder / name).write_text("\n".join(lines), encoding="utf-8")
        return folder / name

    return run
