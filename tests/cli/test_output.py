"""A command's outputs never replace its inputs, and are checked before its work starts."""

import csv
import io
import json
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

from cadencia import datasets
from cadencia.cli import main
from cadencia.cli._output import as_json, check_outputs, table_bytes

LOG = str(datasets.path("examples/line_example"))


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("tables", "pages", "message"),
    [
        ({"--plan": "./b.csv"}, {}, "--plan b.csv would overwrite the log"),
        ({"--plan": "c.csv"}, {}, "would overwrite the worksheet"),
        ({"--plan": "d.csv", "--output": "x/../d.csv"}, {}, "would overwrite --plan"),
        ({"--plan": "d.html"}, {}, "--plan must end in .csv or .xlsx"),
        ({"--plan": None}, {"--page": "d.csv"}, "--page must end in .html or .htm"),
    ],
)
def test_any_input_and_any_flag_is_guarded(tables, pages, message):
    inputs = {"the log": ["a.csv", "b.csv"], "the worksheet": "c.csv", "the register": None}
    with pytest.raises(ValueError, match=message):
        check_outputs(inputs, tables=tables, pages=pages)


def test_a_private_output_stays_private():
    Path("out.csv").touch(0o600)
    assert main(["bill", LOG, "--base-payment", "1000", "--output", "out.csv"]) == 0
    assert Path("out.csv").stat().st_size and Path("out.csv").stat().st_mode & 0o777 == 0o600


def test_an_output_that_excel_holds_is_refused_before_the_log_is_read(monkeypatch, capsys):
    def refuse(*_paths):
        raise PermissionError(13, "Access is denied")

    Path("out.xlsx").touch()
    monkeypatch.setattr(Path, "replace", refuse)
    assert main(["bill", "no log.csv", "--base-payment", "1000", "--output", "out.xlsx"]) == 1
    assert "close it" in capsys.readouterr().err


def test_a_missing_value_is_null_or_an_empty_cell():
    table = pd.DataFrame({"name": ["a", None], "days": [None, 1.5], "count": [1, 2]})
    assert json.loads(as_json(table)) == [
        {"name": "a", "days": None, "count": 1},
        {"name": None, "days": 1.5, "count": 2},
    ]
    assert table_bytes("t.csv", table, []) == b'name,days,count\n"a","",1\n"",1.5,2\n'
    sheet = load_workbook(io.BytesIO(table_bytes("t.xlsx", table, []))).active
    assert list(sheet.values)[1:] == [("a", None, 1), (None, 1.5, 2)]


def test_a_users_own_headers_codes_and_dates_are_kept():
    headers = ['size, "kV"', "two\nlines", "", "", "=1+1"]
    table = pd.DataFrame([[1234, datetime(2024, 3, 1), "a", "b", 0.5]], columns=headers)
    written = csv.reader(io.StringIO(table_bytes("t.csv", table, []).decode()))
    assert next(written) == [*headers[:-1], "'=1+1"]
    sheet = load_workbook(io.BytesIO(table_bytes("t.xlsx", table, []))).active
    assert (sheet["A2"].number_format, sheet["B2"].value) == ("General", datetime(2024, 3, 1))
