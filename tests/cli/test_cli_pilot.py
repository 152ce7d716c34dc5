"""`cadencia pilot`, from a user's register to a plan, and from a plan that a spreadsheet saved."""

import csv
import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from cadencia.cli import main

REGISTER = [
    ["Equipamento", "Obs, livre", "grupo", "tipo", "PB", "Obs, livre"],
    *([f"{n:03}", "-", "ab"[n % 2], "linha", "432.000,00", f"=ç{n}"] for n in range(1, 10)),
]
PLAN = "--pilot-days 730 --current-days 365 --pilot-from 2020-03-05 --inspection-cost 900000"
# A plan as the first release wrote it. It must always be read.
STORED = """\
asset,arm,pilot_pair,pilot_group,pilot_days,control_days,pilot_from,pilot_until,\
pilot_inspection_cost,pilot_renewed_by
"001","pilot",1,"",730,365,20200305,20240303,7300.5,"inspection"
"002","control",1,"",730,365,20200305,20240303,7300.5,"inspection"
"003","control",2,"",730,365,20200305,20240303,7300.5,"inspection"
"004","pilot",2,"",730,365,20200305,20240303,7300.5,"inspection"
"005","control","","","","","","","",""
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Ten assets that each fail for an hour every June. The register lacks the last."""
    monkeypatch.chdir(tmp_path)
    rows = [
        f"{n:03},forced,{y}-06-{n:02} 10:00,1 h" for n in range(1, 11) for y in range(2016, 2025)
    ]
    Path("log.csv").write_text("\n".join(["asset,kind,start,duration", *rows]))
    Path("assets.csv").write_text("\n".join(map(";".join, REGISTER)), encoding="cp1252")


@pytest.fixture
def run(capsys):
    def run(words, status=0):
        assert main(["pilot", *words.split(), "--base-payment", "432000"]) == status
        return capsys.readouterr()

    return run


def test_a_plan_keeps_the_register_whole_and_serves_as_one(run):
    said = run(f"plan log.csv --assets assets.csv {PLAN} --output p.csv --report p.html --json")
    assert [(row["group"], row["pairs"]) for row in json.loads(said.out)] == [
        ("", 0),
        ("a", 2),
        ("b", 2),
    ]
    assert "no other to be compared with" in said.err
    assert "signed technical report" in said.err
    with open("p.csv", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header[:8] == ["asset", *REGISTER[0], "arm"]
    assert [[cell.removeprefix("'") for cell in row[1:7]] for row in rows[:9]] == REGISTER[1:]
    assert rows[9][0] == "010" and {row[7] for row in rows} == {"pilot", "control"}
    assert all(row[0] in Path("p.html").read_text("utf-8") for row in rows if row[8])

    found = json.loads(run("read log.csv --assets p.csv --json").out)
    assert [row["monthly_saving"] for row in found[1:]] == pytest.approx(
        [n * 900_000 * 30 / 730 for n in (4, 5)]
    )
    assert "exists" in run(f"plan log.csv {PLAN} --output p.csv", status=1).err


def test_a_workbook_with_no_register_is_read_in_portuguese(run):
    run(f"plan log.csv {PLAN} --output p.xlsx")
    openpyxl.load_workbook("p.xlsx").save("p.xlsx")
    said = run("read log.csv --assets p.xlsx --language pt --report r.html --output r.csv")
    assert said.out.startswith("Adote 730 dias")
    assert "Adote 730 dias" in Path("r.html").read_text("utf-8")
    assert '"adopt"' in Path("r.csv").read_text()


def test_a_stored_plan_is_read_as_a_brazilian_spreadsheet_saves_it(run):
    Path("p.csv").write_text(STORED.replace('"', "").replace(",", ";").replace(".", ","))
    said = run("read log.csv --assets p.csv --json --years 2 --max-days 900")
    assert "makes no use of --years, --max-days." in said.err
    [found] = json.loads(said.out)
    assert found["monthly_saving"] == pytest.approx(4 * 7300.5 * 30 / 730)
    assert (found["verdict"], found["pilot_until"]) == ("cannot tell", "2024-03-03")


def test_lost_zeros_do_not_pass_for_assets_that_never_fail(run):
    Path("p.csv").write_text(STORED.replace('"00', '"'))
    assert "leading zeros" in run("read log.csv --assets p.csv", status=1).err


def test_a_reading_needs_a_plan_and_all_its_assets(run):
    Path("p.csv").write_text(STORED)
    assert "give the plan with --assets" in run("read log.csv", status=1).err
    assert "Leave out --asset" in run("read log.csv --assets p.csv --asset 001", status=1).err


def test_a_plan_that_an_earlier_release_wrote_gives_the_result_that_it_gave(capsys):
    """The plan and the expected values are from commit 4dc6a3c, on the synthetic example fleet."""
    plan = Path(__file__).with_name("plan_of_an_earlier_release.csv")
    log = Path(__file__).parents[2] / "data/examples/fleet_example.csv"
    flags = ["--assets", str(plan), "--base-payment", "600000", "--json"]
    assert main(["pilot", "read", str(log), *flags]) == 0
    [found] = json.loads(capsys.readouterr().out)
    assert found["verdict"] == "cannot tell"
    assert (found["pilot_failures"], found["control_failures"]) == (103, 106)
    assert (found["saving_low"], found["saving_high"]) == pytest.approx((-136513.594, 307547.545))


@pytest.mark.parametrize(
    "saved", ["01/02/2027", "2-Jan", "01/fev", "fev/01", "46389", "2027-02-01"]
)
def test_a_name_that_a_spreadsheet_turned_into_a_date_is_refused(run, saved):
    Path("log.csv").write_text(Path("log.csv").read_text().replace("001,", "1-2,"))
    Path("p.csv").write_text(STORED.replace("001", "1-2"))
    run("read log.csv --assets p.csv")
    Path("p.csv").write_text(STORED.replace("001", saved))
    assert "turned a name into a date" in run("read log.csv --assets p.csv", status=1).err


def test_a_date_cell_in_place_of_a_name_is_refused(run):
    Path("log.csv").write_text(Path("log.csv").read_text().replace("001,", "MAR1,"))
    run(f"plan log.csv {PLAN} --output p.xlsx")
    book = openpyxl.load_workbook("p.xlsx")
    book.worksheets[0]["A11"] = datetime(2027, 3, 1)
    book.save("p.xlsx")
    assert "turned a name into a date" in run("read log.csv --assets p.xlsx", status=1).err


def test_a_damaged_plan_is_refused_in_portuguese(run):
    Path("p.csv").write_text(STORED.replace('"002","control"', '"002","pilot"'))
    error = run("read log.csv --assets p.csv --language pt", status=1).err
    assert "no plano, '001' está no mesmo braço que o outro ativo do seu par" in error
