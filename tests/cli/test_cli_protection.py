"""`cadencia protection`, from its flags to its files."""

import json
import re

import pandas as pd
import pytest

from cadencia import datasets
from cadencia.cli import main

EXAMPLE = datasets.path("examples/worksheet_example")
SHEET = """EQP;CLASSE;TRIP;N°(REPARO);T(REPARO);N°(TESTES);T(TESTES);N°(INDEVIDAS);N°(RECUSAS);\
Falhas encontradas em testes
L1;<b>linha;1900;50;200,5;480;3800;0;15;35
R1;reator;0;0;0;0;0;0;0;0
X1;reator;muitos;0;0;0;0;0;0;0
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sheet.csv").write_text(SHEET, encoding="utf-8")

    def run(flags, sheet=EXAMPLE, status=0):
        assert main(["protection", str(sheet), *flags.split()]) == status
        return capsys.readouterr()

    return run


def test_a_row_for_each_class_in_json_and_in_a_file(run):
    rows = json.loads(run("--years 9 --last-year 2024 --target 0.005 --json --output a.csv").out)
    assert [row["group"] for row in rows] == ["line", "transformer", "reactor"]
    assert (rows[0]["interval_months"], rows[0]["trial_months"]) == (15.4, None)
    assert rows[1]["interval_months"] == rows[1]["current_months"]
    saved = pd.read_csv("a.csv")
    assert list(saved) == list(rows[0]) and saved.trial_months.isna().all()
    assert saved.interval_months.tolist() == pytest.approx([r["interval_months"] for r in rows])


def test_grouping_and_an_assumed_growth(run):
    def rows(flags):
        return json.loads(run(f"--years 9 --last-year 2024 --growth 3.5 --json {flags}").out)

    assert [row["group"] for row in rows("--group-by all")] == ["all items"]
    assert len(rows("--group-by class,region")) == 6
    (line,) = rows("--group line")
    assert (round(line["interval_months"]), line["assumed_growth"]) == (26, 3.5)


def test_a_report_in_portuguese_with_a_group_that_has_no_estimate(run, tmp_path):
    flags = "--years 100 --skip-bad-rows --language pt --report a.html --outage-share 0"
    printed = run(f"{flags} --crew-cost 5000 --refusal-cost 1000000", "sheet.csv").out
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    for text in (" ".join(printed.split()), page):
        assert re.search(r"Teste a cada [\d,]+ m", text)
        assert "Os registros não têm evidência suficiente." in text
        words = re.sub(r"--[\w-]+|<style>.*</style>|<[^>]*>", "", text, flags=re.DOTALL)
        assert not re.search(r"\b(the|months|today)\b", words)
    assert "--current-months" in printed and "--current-months" not in page
    assert "&lt;b&gt;linha" in page and "<b>linha" not in page and page.count("<img") == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "give --years"),
        ("--years 9 --crew-cost 5000", "give --base-payment too"),
        ("--years 9 --target 5", "--target must be at most 1"),
        ("--years 9 --channels 1.5", "--channels must be 1 or 2"),
        ("--years 9 --group bus", "no group 'bus'; choose from line"),
        ("--years 9 --report a.txt", "--report must end in .html"),
    ],
)
def test_a_bad_flag_is_named(run, flags, message):
    assert message in run(flags, status=1).err


def test_the_worksheet_is_never_overwritten(run, tmp_path):
    assert (
        "would overwrite the worksheet" in run("--years 9 --output sheet.csv", "sheet.csv", 1).err
    )
    assert (tmp_path / "sheet.csv").read_text(encoding="utf-8") == SHEET
