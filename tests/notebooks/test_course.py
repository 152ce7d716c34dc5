"""The plan of classes names what exists, and the project's files are what its guide says."""

import re
import runpy

import pandas as pd
import pytest

from cadencia import datasets
from cadencia._bundle import ROOT
from cadencia.advice import bill
from cadencia.cli import main
from cadencia.publish.runner import notebooks
from cadencia.records import read_log, read_register

GUIDE = (ROOT / "docs" / "teaching.md").read_text("utf-8")
ROW = r"^\|[^|]*\| \[.*?\]\(\.\./notebooks/([\w/]+)\.ipynb\) \|[^|]*\| ([\d, ]+) \| ([\d, ]+) \|$"
PLAN = re.findall(ROW, GUIDE, flags=re.MULTILINE)
FOLDER = datasets.path("course/work_orders").parent
TRUTH = pd.read_csv(FOLDER / "key" / "truth.csv", index_col="asset")


def cells(name):
    return notebooks.read(notebooks.FOLDER / f"{name}.ipynb").cells


def test_the_plan_has_every_teaching_chapter_in_the_order_of_the_map():
    the_map = max((cell.source for cell in cells("start_here")), key=lambda s: s.count(".ipynb"))
    mapped = re.findall(r"^\| \[.*?\]\(([\w/]+)\.ipynb\)", the_map, flags=re.MULTILINE)
    no_class = ("course/", "decide/", "study/", "lines/reproducing", "errata", "start_here")
    planned = [name for name, _, _ in PLAN]
    assert planned == [name for name in mapped if not name.startswith(no_class)]
    assert set(planned) == {n for n in notebooks.all_names() if not n.startswith(no_class)}


@pytest.mark.parametrize(("name", "in_class", "at_home"), PLAN)
def test_the_exercises_of_the_plan_exist(name, in_class, at_home):
    text = "\n".join(cell.source for cell in cells(name)).partition("## Exercises")[2]
    numbers = re.findall(r"^\*\*(\d)\.\*\* ", text, flags=re.MULTILINE)
    assert set(f"{in_class}, {at_home}".split(", ")) <= set(numbers)


def test_the_sections_that_the_guide_names_exist():
    for name, section in [
        ("lines/ch3_penalty", "Bill one outage"),
        ("lines/ch2_chains_in_time", "See why the calendar is better"),
    ]:
        assert f'"{section}"' in GUIDE
        assert any(f"## {section}\n" in cell.source for cell in cells(name))


def test_the_marking_has_each_task_of_the_project_and_adds_up_to_100():
    tasks = re.findall(r"\*\*Task (\d)", "\n".join(c.source for c in cells("course/project")))
    marks = dict(re.findall(r"^\| (\d)\. [^|]*\| (\d+) \|", GUIDE, flags=re.MULTILINE))
    assert list(marks) == tasks
    assert sum(map(int, marks.values())) == 100


def test_the_script_writes_the_files_that_are_shipped(tmp_path):
    runpy.run_path(ROOT / "scripts" / "course_project.py")["write"](tmp_path)
    for name in ("work_orders.csv", "register.csv", "key/truth.csv"):
        assert (tmp_path / name).read_text() == (FOLDER / name).read_text()


def test_the_log_once_cleaned_has_the_true_failures_and_bill():
    orders = pd.read_csv(FOLDER / "work_orders.csv", sep=";", skiprows=2)
    late = orders[(orders.Start.str[:6] == orders.End.str[:6]) & (orders.Start < orders.End)]
    late = late[late.Start.str[6:10] != late.End.str[6:10]]
    kinds = {"CLIMB": "inspection", "DRIVE": "live", "SWITCH": "planned"}
    log = read_log(
        FOLDER / "work_orders.csv",
        columns={"asset": "Circuit ref", "kind": "Work code"},
        kinds=kinds | {"RECLOSE": "forced", "BRIGADE": "exempt"},
        drop={"Status": "Shelved", "Order": list(late.Order)},
        skip_bad_rows=True,
    )
    rows = log.outages
    assert (rows.kind == "inspection").sum() == TRUTH.inspections.sum() - 70
    trips = rows[rows.charged & (rows.kind == "forced")]
    # The two substations' rows for one trip end together.
    assert len(trips.drop_duplicates(["asset", "end"])) == TRUTH.failures.sum() - 4
    months = bill(log, register=read_register(FOLDER / "register.csv"))
    by_line = months.groupby("asset").total.sum().reindex(TRUTH.index, fill_value=0)
    assert by_line.sum() == pytest.approx(TRUTH.bill.sum(), rel=0.02)
    # Four lines lose a mistyped trip, and a few have an outage that runs into the next month.
    assert ((by_line - TRUTH.bill).abs() > 0.05).sum() < 10


def test_the_handouts_have_the_tasks_and_the_log_and_nothing_of_the_answer(tmp_path):
    assert main(["handouts", str(tmp_path)]) == 0
    data = {file.name for file in (tmp_path / "data" / "course").rglob("*")}
    assert data == {"work_orders.csv", "register.csv"}
    assert not (tmp_path / "docs" / "teaching.md").exists()
    project = notebooks.read(tmp_path / "notebooks" / "course" / "project.ipynb")
    text = "\n".join(cell.source for cell in project.cells)
    assert re.findall(r"\*\*Task (\d)", text) == list("1234567")
    assert not re.findall("truth|delta|plateau|Solution|200 days", text)
