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
    assert f"R$ 1_$: test every {months[pv.argmin()]:.0f} months, against 36 today." in text
    assert re.search(rf"expected PV goes from \S+ to {pv.min():.2%} of", text)
    assert "1 row of totals left out" in text and "SYNTHETIC" not in text
    assert "3.5, as assumed" in text and "records imply a growth of 1.0" in text


def test_protection_with_fifty_times_the_trips(run_tool, lines):
    text = run_tool("protection", **lines(trips=50))
    # 6 refusals among 59,693 faults.
    assert f"Time unprotected goes from {8760 * 6 / 59_693:.1f} to" in text
    assert "the implied growth is 1.000" in text


def test_protection_with_tests_that_are_not_charged(run_tool, lines):
    text = run_tool("protection", **lines(), planned_factor=0, growth=3.5)
    assert "a test costs nothing" in text and "minimax" not in text


def test_protection_for_main_1_and_main_2(run_tool, lines):
    prices = {"crew_cost": 200_000, "base_payment": 2_150_000, "refusal_cost": "1e7"}
    text = run_tool("protection", **lines(), **prices, channels=2, outage_share=0, target=0.01)
    assert "and costs 200,000 reais" in text and "priced at 10,000,000 reais." in text
    assert "The target of 0.01 is met at the estimate by every interval" in text


def test_protection_with_no_refusals_or_no_trips(run_tool, lines):
    assert "No refusal was recorded" in run_tool("protection", **lines(refusals=0))
    text = run_tool("protection", **lines(trips=0, false_trips=0, refusals=0))
    assert "line: the records cannot tell." in text and "test every" not in text


def test_a_relay_that_seldom_fails_gets_a_price_and_a_range_of_targets(run_tool):
    text = run_tool("relay", failures_per_year=1 / 300, test_hours=0)
    # A test finds it failed with probability 0.2 / 300 / 2, so 3,000 tests prevent one refusal.
    assert "the cheapest interval for one relay is 87,600 hours" in text
    assert "That is the price of 3,000 tests." in text
    assert "Your target sets no limit, so let the cost decide." in text
    assert "what matters most is a second channel" in text
    x = 2 * 6
    assert f"one relay | 6 | {0.2 / 300 / 2 * (1 + np.expm1(-x) / x):.2e} |" in text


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
        float(re.search(rf"With {name}, the longest [a-z ]+ ([\d,]+)", text)[1].replace(",", ""))
        for name in ("one relay", "calendar tests")
    )
    assert ours == pytest.approx(papers, rel=0.02)
