"""A study's record: every format gives the same inputs, and a bad row is named."""

import pandas as pd
import pytest

from cadencia import datasets
from cadencia.records import read_record


@pytest.fixture
def edited(tmp_path):
    """Read a study's example with some rows changed, removed (None) or added at the end."""

    def read(study, **changes):
        rows = dict(datasets.load(f"examples/{study}_record").value) | changes
        lines = [f"{name},{value}" for name, value in rows.items() if value is not None]
        (tmp_path / "r.csv").write_text("\n".join(["name,value", *lines]))
        return read_record(tmp_path / "r.csv", study)

    return read


@pytest.mark.parametrize("study", ["line", "protection", "relay"])
def test_brazilian_text_and_a_workbook_give_the_values_of_the_example(study, tmp_path):
    example = datasets.load(f"examples/{study}_record")
    table = example.rename_axis("Nome").rename(columns={"value": "Valor", "meaning": "Descrição"})
    table.to_csv(tmp_path / "r.csv", sep=";", decimal=",", encoding="cp1252")
    table.to_excel(tmp_path / "r.xlsx")
    for file in (datasets.path(f"examples/{study}_record"), *tmp_path.iterdir()):
        inputs = read_record(file, study)
        assert dict(inputs.value) == dict(example.value)
        assert set(inputs.origin) == {"your record"}


@pytest.mark.parametrize("written", ["640.000", "R$ 640.000,00", "640000"])
def test_money_and_words_as_they_are_written_in_brazil(written, tmp_path):
    rows = dict(
        datasets.load("examples/line_record").value.map("{:g}".format).str.replace(".", ",")
    )
    rows |= {"base_payment": written, "calendar": "Sim"}
    pd.Series(rows, name="valor").rename_axis("nome").to_csv(tmp_path / "r.csv", sep=";")
    values = read_record(tmp_path / "r.csv", "line").value
    assert (values.base_payment, values.calendar, values.total_repair_hours) == (640_000, 1, 15.4)


def test_an_omitted_input_is_the_works_and_is_marked(edited):
    inputs = edited("line", shortest_days=None, inspection_cost=None)
    assumed = inputs.value[inputs.origin == "assumed from the work"]
    assert dict(assumed) == {"shortest_days": 30, "inspection_cost": 0}
    assert "live_work_rate" not in inputs.index


def test_a_stratum_by_its_name_or_in_a_row(edited):
    by_name = read_record("500kv", "protection").value
    assert (by_name.test_hours, by_name.annual_revenue) == (48.692, 25_800_000)
    in_a_row = edited("protection", stratum="500 kV", repair_hours=None).value
    assert (in_a_row.test_hours, in_a_row.repair_hours) == (12, 5.7539)
    with pytest.raises(ValueError, match="'440 kV' is not one of .* 230 kV"):
        read_record("440 kV", "protection")


def test_a_stratum_with_a_point_in_its_name_is_neither_a_file_nor_another_stratum():
    names = "13.8 kV", "13,8kv", "138 kV"
    hours = [read_record(name, "protection").value.test_hours for name in names]
    assert hours == [8.4566, 8.4566, 17.893]


def test_a_rounded_rate_agrees_with_its_total(edited):
    assert edited("line", live_work_rate=0.0667).value.live_work_rate == 0.0667


@pytest.mark.parametrize(
    ("study", "changes", "message"),
    [
        ("line", {"falures": 3}, "r.csv, row 17: 'falures' is not .* Did you mean failures"),
        ("line", {"Years": 3}, "row 17: years is given twice"),
        ("line", {"years": None}, "r.csv has no row for years, which is required"),
        ("line", {"total_live_work_hours": None}, "no row for total_live_work_hours"),
        ("line", {"mean_waiting_hours": None}, "no row for mean_waiting_hours"),
        ("line", {"years": -1}, "row 2: years has '-1', which is negative"),
        ("line", {"years": 0}, "row 2: years must be above 0"),
        ("line", {"years": "ten"}, "row 2: years has 'ten', which is not a number"),
        ("line", {"years": "7,5"}, "row 2: years has '5', which is to the right of the last"),
        ("line", {"calendar": ""}, "row 16: calendar has no value"),
        ("line", {"base_payment": ""}, "row 12: base_payment has no value"),
        ("line", {"calendar": 2}, "row 16: calendar must be 1 or 0"),
        ("line", {"failures": 2.5}, "row 3: failures must be a whole number"),
        ("line", {"failures": 0}, "row 3: failures is 0"),
        ("line", {"live_work_rate": 0.038328}, "row 17: live_work_rate contradicts .* 0.066667"),
        ("line", {"planned_outages": 0}, "row 10: total_planned_outage_hours must be 0"),
        ("line", {"total_repair_hours": 1e6}, "row 4: total_repair_hours is more than half"),
        ("line", {"shortest_days": None, "longest_days": 20}, "row 13: longest_days leaves no"),
        ("line", {"years": 0, "live_jobs": -1}, "row 2: years .*\n.*row 7: live_jobs"),
        ("protection", {"annual_revenue": None}, "no row for annual_revenue"),
        ("protection", {"stratum": "Sul"}, "row 11: stratum 'Sul' is not one of"),
        ("protection", {"refusal_growth": None}, "no row for refusal_growth"),
        ("protection", {"refusal_growth": 0.5}, "row 10: refusal_growth must be a factor"),
        ("protection", {"refusals_per_month": 1}, "row 7: refusals_per_month is more than"),
        ("protection", {"test_hours": 500}, "row 2: test_hours must be less"),
        ("protection", {"repair_hours": 1e5}, "row 3: repair_hours times the failures"),
        ("protection", {"current_interval_months": 1}, "row 8: current_interval_months must"),
        ("protection", {"false_trips_per_month": 0, "refusals_per_month": 0}, "row 6: .* both"),
        ("relay", {"self_test_coverage": 95}, "row 3: self_test_coverage must be a share"),
        ("relay", {"meter_coverage": 0.2}, "row 4: meter_coverage and self_test_coverage"),
        ("relay", {"faults_per_year": None}, "no row for faults_per_year"),
    ],
)
def test_a_bad_record_names_its_row(edited, study, changes, message):
    with pytest.raises(ValueError, match=message):
        edited(study, **changes)


@pytest.mark.parametrize(
    "text",
    ["input,amount\nyears,7", "years,7\nfailures,3", "name;value\nyears;1.234", "name,value"],
)
def test_a_message_offers_no_flag_because_a_study_has_none(text, tmp_path):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(ValueError, match="r.csv") as error:
        read_record(tmp_path / "r.csv", "line")
    print(error.value)
    assert "--" not in str(error.value)
