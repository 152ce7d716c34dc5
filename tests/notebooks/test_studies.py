"""The three studies: on the works' inputs, on a line solved independently, and on hard records."""

import re
from types import SimpleNamespace

import pandas as pd
import pytest
from IPython.display import Markdown

from cadencia._bundle import ROOT
from cadencia.publish import Chapter
from cadencia.publish.runner import notebooks

STUDIES = ["line", "protection", "relay"]
# A synthetic line, whose results below come from an independent solution.
REFERENCE_LINE = {
    "years": 10,
    "failures": 9,
    "total_repair_hours": 11,
    "mean_inspection_hours": 30,
    "mean_waiting_hours": 500,
    "live_jobs": 40,
    "total_live_work_hours": 800,
    "planned_outages": 9,
    "total_planned_outage_hours": 170,
    "interval_days": 270,
    "base_payment": "640.000,00",
}


def study_notebook(name):
    return notebooks.read(notebooks.FOLDER / "study" / f"{name}.ipynb")


def saved(name, index=0):
    return pd.read_csv(ROOT / "figures" / f"{name}.csv", index_col=index)


@pytest.fixture
def run_study(run_cells, monkeypatch, tmp_path):
    """Run a study with no kernel, on a record saved as Brazil's Excel would save it."""
    tables = {}
    monkeypatch.setattr(Chapter, "table", lambda _, word, t, *a, **k: tables.update({word: t}))

    def run(name, record, **parameters):
        if isinstance(record, dict):
            rows = ["nome;valor"]
            for key, value in record.items():
                text = value if isinstance(value, str) else str(value).replace(".", ",")
                rows.append(f"{key};{text}")
            record = tmp_path / "registro.csv"
            record.write_text("\n".join(rows), encoding="cp1252")
        values = run_cells(f"study/{name}", record=str(record), **parameters)
        text = " ".join(value.data for value in values if isinstance(value, Markdown))
        assert not re.search(r"\b(nan|inf)\b", text)
        return SimpleNamespace(text=text, **tables)

    return run


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_names_its_place_in_the_work_and_shows_nothing_printed(name):
    notebook = study_notebook(name)
    items = list(notebooks.saved_items(notebook))
    assert items[0]["file"] == f"study/{name}_inputs"
    for item in items:
        assert item["file"].startswith(f"study/{name}_")
        assert re.search(r"(figures?|tables?|section|appendix) [A\d]", item["caption"])
        assert not re.search("printed|slip|unit error", " ".join(item["labels"]))
    assert not any(re.search(r"chapter\.(compare|scorecard)", c.source) for c in notebook.cells)


def test_with_no_record_the_line_agrees_with_the_corrected_chapter():
    chapter = saved("lines/extra_five_policies").drop("minimum PV")
    chapter = chapter.rename({"minimum PV within the bounds": "minimum cost"})
    columns = ["interval (days)", "planned PV", "forced PV"]
    study = saved("study/line_policies").loc[chapter.index]
    pd.testing.assert_frame_equal(study[columns], chapter[columns])
    results = saved("study/line_results").value
    assert round(results.monthly_pv_today) == chapter["total PV"]["current interval"]
    assert round(results.monthly_pv_at_best) == chapter["total PV"]["minimum cost"]
    assert results.wear_rate == pytest.approx(7.9270e-4, abs=1e-8)  # printed in section 6.1


def test_with_no_record_the_protection_agrees_with_the_corrected_chapter():
    study = saved("study/protection_criteria", [0, 1])
    chapter = saved("protection/extra_cost_of_criteria", [0, 1]).rename("case {}".format, level=0)
    columns = ["test interval (months)", "expected PV (%)"]
    assert len(study) == 18
    pd.testing.assert_frame_equal(study[columns], chapter.loc[study.index, columns])


def test_with_no_record_the_relay_agrees_with_the_chapter():
    study = saved("study/relay_intervals")
    hours, plain, self_tested = saved("relays/extra_tested_or_self_tested").iloc[0]
    assert float(study.loc["ST = 0%"].iloc[0]) == hours
    assert round(study.loc["ST = 0%"].iloc[1], 1) == plain
    assert round(study.loc["ST = 80%, this relay"].iloc[2], 1) == self_tested


def test_the_reference_line(run_study):
    study = run_study("line", REFERENCE_LINE, samples=300)
    assert study.results.wear_rate == pytest.approx(4.18131e-4, abs=5e-10)
    assert study.results.monthly_pv_today == pytest.approx(14_612.15, abs=0.005)
    assert 157 < study.results.best_interval_days < 158  # the reference is "about 157.5"
    assert study.results.monthly_pv_at_best == pytest.approx(14_361.01, abs=0.005)
    assert set(study.inputs.origin) == {"your record", "derived", "assumed from the work"}
    assert "too small to justify a change" in study.text
    # With no wear an inspection prevents nothing, so a shorter interval can only lose.
    no_wear = study.assumptions.loc["wear causes no failures"]
    assert no_wear["best interval (days)"] == 365 and no_wear.iloc[-1] < 0


def test_a_line_with_no_planned_outage_and_its_optimum_at_a_bound(run_study):
    changes = {"planned_outages": 0, "total_planned_outage_hours": 0, "calendar": "sim"}
    study = run_study("line", REFERENCE_LINE | changes, samples=300)
    assert study.results.best_interval_days == 30
    assert not study.policies["planned PV"].any()
    assert "lower bound" in study.text and "no planned outage" in study.text


def test_protection_that_never_wears_is_best_left_untested(run_study):
    record = {"test_hours": 8, "repair_hours": 2, "demands_per_hour": 0.001}
    record |= {"annual_revenue": "12.000.000", "false_trip_growth": 1, "refusal_growth": 1}
    study = run_study("protection", record)
    own = study.criteria.loc["your growth"].loc[["most available", "minimum expected PV"]]
    assert own["end of the range"].tolist() == ["yes", "yes"]
    # Eight hours at ten times the hourly payment, in a month of 720 hours.
    assert f"One test costs {100 * 8 * 10 / 720:.1f}%" in study.text


def test_protection_takes_the_name_of_a_stratum(run_study):
    study = run_study("protection", "500 kV")
    assert study.inputs.value["mean duration of a test (hours)"] == "48.692"


def test_a_relay_whose_routine_tests_never_pay(run_study):
    record = {"failures_per_year": 0.002, "self_test_coverage": 0.95}
    study = run_study("relay", record | {"faults_per_year": 2, "test_hours": 4})
    own = study.intervals.loc["ST = 95%, this relay"]
    assert own["best interval (hours)"] == "no tests"
    # A hidden failure waits half a year for a fault, and the others wait two hours for a repair.
    expected = 0.002 * (0.05 * 8760 / 2 + 2)
    assert own["unprotected with no tests (hours a year)"] == pytest.approx(expected, rel=0.1)
    assert "no routine test reduces" in study.text
