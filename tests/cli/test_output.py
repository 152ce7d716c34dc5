"""A command's outputs never replace its inputs, and are checked before its work starts."""

from pathlib import Path

import pytest

from cadencia import datasets
from cadencia.cli import main
from cadencia.cli._output import check_outputs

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
