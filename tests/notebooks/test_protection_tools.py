"""The protection and relay tools, tried as a protection engineer would, with no kernel."""

import re

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from cadencia import datasets


@pytest.fixture
def lines(tmp_path):
    def write(**factors):
        items = pd.read_csv(datasets.path("examples/worksheet_example"))
        items = items[items["class"] == "line"]
        items = items.assign(**{name: factor * items[name] for name, factor in factors.items()})
        items.to_csv(tmp_path / "lines.csv", index=False)
        return {"worksheet": tmp_path / "lines.csv", "years": 9, "last_year": 2024}

    return write


def test_protection_on_a_workbook_with_two_header_rows(run_tool, tmp_path):
    book = Workbook()
    for row in [
        ["Planilha de proteção"],
        ["EQP", "CLASSE", "TRIP", "REPARO", None, "TESTES", None, "INDEVIDAS", "RECUSAS"],
        [None, None, None, "N°", "T (min)", "N°", "T"],
        [101, "R$ 1_$", 50, 8, 1920, 3, "60,5", 6, 2],
        [102, "r$ 1_$", 30, 4, 960, 3, 59.5, 4, "-"],
        ["TOTAL", None, 80, 12, 2880, 6, 120, 10, 2],
    ]:
        book.active.append(row)
    book.save(tmp_path / "proteção.xlsx")

    text = run_tool(
        "protection", worksheet=tmp_path / "proteção.xlsx", years=9, current_months=36, growth=3.5
    )
    # Tests take 20 h and repairs 4 h, and an item fails 6 times in 9 years.
    months = np.linspace(1, 120, 10_000)
    forced = (150 - 140 * np.exp(-5 / 4)) * 4 * 6 / (9 * 8760) * 3.5 ** (months / 36 - 1)
    pv = 10 * 20 / (720 * months) + forced
    assert (
        f"R$ 1_$ With the assumed growth of 3.5, test every {months[pv.argmin()]:.0f} months"
        in text
    )
    assert re.search(rf"of its base payment \S+ {pv.min():.2%}", text)
    assert "1 row of totals left out" in text and "SYNTHETIC" not in text


def test_protection_with_tests_that_are_not_charged(run_tool, lines):
    text = run_tool("protection", **lines(), planned_factor=0, growth=3.5)
    assert "a test costs nothing" in text and "minimax" not in text


def test_protection_for_main_1_and_main_2(run_tool, lines):
    prices = {"crew_cost": 20_000, "refusal_cost": "1e7", "preventable_false_trips": 0.5}
    text = run_tool("protection", **lines(), **prices, channels=2, outage_share=0, target=0.01)
    assert re.search(r"line Test every [\d.]+ months instead of today's 37", text)
    assert "the target is met up to" in text


def test_protection_with_no_trips(run_tool, lines):
    text = run_tool("protection", **lines(trips=0, false_trips=0, refusals=0))
    assert "line The records do not have enough evidence, so keep" in text
    assert "Test every" not in text


def test_a_relay_of_ones_own_has_neither_the_examples_target_nor_its_price(run_tool):
    text = run_tool("relay", failures_per_year=1 / 300, test_hours=0, repair_hours=0)
    assert "The example's target is not used" in text and "0.07%" not in text and "R$" not in text
    # A test finds it failed with probability 0.2 / 300 / 2, so 3,000 tests prevent one refusal.
    tests = re.search(r"Keep today's 73 months, unless a refusal costs over ([\d,]+) tests", text)
    assert 3000 < int(tests[1].replace(",", "")) < 4000
    assert "what matters most is a second channel" in text
    x = 2 * 72 * 720 / 8760
    assert f"one relay | 72 | {100 * 0.2 / 300 / 2 * (1 + np.expm1(-x) / x):.3g} |" in text


def test_a_target_and_a_price_that_equal_the_examples_are_kept_if_given(run_tool):
    text = run_tool("relay", fault_reveals=0, target=0.0007, crew_cost=5000)
    assert "the target of 0.07% allows no longer interval" in text
    assert "cost a month R$ 68" in text and "example's" not in text


@pytest.mark.parametrize(
    ("inputs", "lever"),
    [
        ({"common_share": 0.5, "self_test_coverage": 1}, "the common cause"),
        ({"common_share": 0}, "the self-test"),
        ({"common_share": 0, "failures_per_year": 3, "faults_per_year": 0}, "the interval"),
    ],
)
def test_what_matters_most_for_a_pair(run_tool, inputs, lever):
    text = run_tool("relay", channels=2, target=None, test_hours=0, **inputs)
    assert f"what matters most is {lever}" in text


def test_the_relay_tool_agrees_with_the_papers_model_on_meter_checks(run_tool):
    text = run_tool("relay", meter_coverage=0.1, target="5e-4")
    ours, papers = (
        float(re.search(rf"{name} \| [\d.]+ \| ([\d.]+)", text)[1])
        for name in ("ours", "by calendar")
    )
    assert ours == pytest.approx(papers, rel=0.02)
