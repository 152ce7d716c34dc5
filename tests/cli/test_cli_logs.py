"""`cadencia bill` and `cadencia advise`, as a user runs them."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook

from cadencia import datasets
from cadencia.advice import advise
from cadencia.advice._inspections.assumed_wear import DRAWS
from cadencia.advice._inspections.results import FEW_FAILURES
from cadencia.advice._inspections.wording.tables import LISTED
from cadencia.cli import _flags, main
from cadencia.penalty import Rule
from cadencia.publish.report import inspections as report

EXAMPLE = str(datasets.path("examples/line_example"))
PAGES = [Path(__file__).parents[2] / "docs" / f"{name}.md" for name in ("commands", "advice")]
DOCS = "".join(page.read_text(encoding="utf-8") for page in PAGES)
HEADER = "asset,kind,start,minutes\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(HEADER + "A,forced,2023-04-01,400\nB,urgent,2023-06-01,60\n")

    def command(name, *flags, log="log.csv", payment="43200"):
        status = main([name, log, "--base-payment", payment, *flags])
        return status, *capsys.readouterr()

    return command


@pytest.mark.parametrize("payment", ["2150000", "2.150.000,00", "R$ 2,150,000", "2.15e6"])
def test_the_bill_of_the_example(run, payment):
    status, out, err = run("bill", log=EXAMPLE, payment=payment)
    assert (status, err) == (0, "")
    assert out.split()[-1] == "3,675,626.64"


def test_json_is_one_list_and_notes_go_elsewhere(run):
    flags = "--json", "--years", "7", "--preventable-share", "1"
    _, out, err = run("advise", *flags, log=EXAMPLE, payment="2150000")
    (row,) = json.loads(out, parse_constant=pytest.fail)
    assert (row["asset"], row["failures"], row["at_bound"]) == ("LT-500-01", 14, None)
    assert row["monthly_cost"] == pytest.approx(38_232.85, abs=0.005)
    assert "three stages" in err and "assumed, not measured" in err
    assert json.loads(run("bill", "--json", "--from", "2030")[1]) == []


@pytest.mark.parametrize("command", ["bill", "advise"])
def test_the_docs_name_every_key(run, command):
    for key in json.loads(run(command, "--json")[1])[0]:
        assert f"`{key}`" in DOCS


def test_the_docs_and_the_help_give_the_defaults_of_the_code():
    rule = Rule()
    defaults = advise.__kwdefaults__ | {"threshold_minutes": 60 * rule.threshold_hours}
    for number in (*_flags.RULE, _flags.LIMIT, *_flags.MODEL[1:]):
        value = (vars(rule) | defaults)[number.name.removesuffix("_factor")]
        if value is None:
            continue
        assert f"(default {value:g})" in number.help
        assert re.search(rf"\| `{number.flag} \w+` \| {value:g} \|", DOCS)
    assert f"{DRAWS:,} draws" in DOCS and f"under {FEW_FAILURES} failures" in DOCS
    assert f"the {LISTED} largest" in DOCS and f"the first {report.DETAILED}" in DOCS


@pytest.mark.parametrize(
    ("command", "key", "scale"),
    [("bill", "total", 1), ("advise", "current_monthly_cost", 30 / (61 + 1 / 24))],
)
def test_factors_can_be_set_on_both_commands(run, command, key, scale):
    flags = "--forced-factor 7 --planned-factor 2 --urgent-factor 3,5 --threshold-minutes 100"
    flags += " --preventable-share 1" * (command == "advise")
    rows = json.loads(run(command, "--json", *flags.split())[1])
    assert [row[key] for row in rows] == pytest.approx([1300 * scale, 210 * scale])


def test_the_limit_is_flagged(run):
    assert "limit" not in "".join(run("bill")[1:])
    _, out, err = run("bill", "--limit", "0.05")
    assert ["above the limit" in line for line in out.splitlines()] == [False, True, False, False]
    assert "1 asset above the 5% limit" in err
    assert "whole concession; an asset's own cap is 25%" in err
    assert "the 2 assets reach 4.7% in the 12 months to 2023-06: within" in err
    assert "above the limit, if they are" in run("bill", "--limit", "0.04")[2]


def test_reading_flags(run):
    Path("log.csv").write_text("Tag;kind;start;minutes\nA;Raio;01/06/2023;1.200\nB;live;2/6/2023;1")
    flags = "--column asset=Tag --kind Raio=planned --dates day-first --decimal comma --asset a"
    (row,) = json.loads(run("bill", "--json", "--to", "01/06/2023", *flags.split())[1])
    assert (row["asset"], row["month"], row["planned"]) == ("A", "2023-06", pytest.approx(12_000))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--base-payment -5", "--base-payment must be at least"),
        ("--base-payment nan", "--base-payment: 'nan' is not a number"),
        ("--inspection-cost 20.000", "ambiguous: write 20000"),
        ("--preventable-share 50", "--preventable-share must be at most 1"),
        ("--years 0", "--years must be at least"),
        ("--forced-factor 1e999", "--forced-factor"),
        ("--min-days 400", "min_days, 400, is above max_days, 365"),
        ("--min-days 90 --max-days 60", "--min-days, 90, is above --max-days, 60"),
        ("--renewed-by forced", "--renewed-by must be one of inspection, planned"),
        ("--max-inspections 1", "need 2 inspections a year, more than 1"),
        ("--seed -1", "--seed"),
        ("--asset C", "no asset 'C'. Its assets include 'A', 'B'"),
        ("--from 2024 --to 2023", "start, 2024, is not before its end"),
        ("--from 01/02/2023", "--dates"),
        ("--to soon", "'soon', is not a date"),
        ("--column asset", "--column takes a pair"),
        ("--column colour=Tag", "no field 'colour'"),
        ("--column end=Fim", "no column is called 'Fim'"),
        ("--kind Raio=bad", "'bad', given for 'raio', is not a kind"),
        ("--output out.txt", "must end in .csv or .xlsx"),
        ("--output log.csv/out.csv", "cannot write log.csv/out.csv"),
        ("--report out.csv --output ./out.csv", "would overwrite --output"),
    ],
)
def test_a_bad_flag_gets_a_clear_message(run, flags, message):
    status, out, err = run("advise", *flags.split())
    assert (status, out) == (1, "")
    assert message in err
    assert os.listdir() == ["log.csv"]


@pytest.mark.parametrize("log", ["missing.csv", "."])
def test_an_unreadable_log(run, log):
    assert f"cannot read {log}" in run("bill", log=log)[2]


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(("flag", "name"), [("--output", "link.csv"), ("--report", "link.html")])
def test_the_log_is_never_overwritten(run, link, flag, name):
    before = Path("log.csv").read_bytes()
    link("log.csv", name)
    for target in (name, "log.csv"):
        assert "would overwrite the log" in run("advise", flag, target)[2]
    assert Path("log.csv").read_bytes() == before


def test_a_failed_write_leaves_the_old_file(run, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space" in run("bill", "--output", "out.csv")[2]
    assert Path("out.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["log.csv", "out.csv"]


@pytest.mark.parametrize("command", ["bill", "advise"])
def test_names_stay_text(run, command):
    names = ["#N/A", "+1", "-1", "=1+1", "@A", "São;=2"]
    rows = "".join(f"{name},forced,2023-04-01,60\n" for name in names)
    Path("log.csv").write_text(HEADER + rows, encoding="utf-8")
    run(command, "--output", "out.csv")
    run(command, "--output", "out.xlsx")
    with open("out.csv", encoding="utf-8-sig") as file:
        written = [row["asset"] for row in csv.DictReader(file)]
    assert written == ["#N/A", "'+1", "'-1", "'=1+1", "'@A", "São;=2"]
    sheet = load_workbook("out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(n, "s") for n in names]
    assert sheet["C2"].data_type == "n"


@pytest.mark.parametrize("terminal", [True, False])
def test_a_large_fleet_has_a_short_table_and_on_a_terminal_a_bar(run, monkeypatch, terminal):
    Path("log.csv").write_text(HEADER + "".join(f"A{n},live,2023-04-01,1\n" for n in range(101)))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    _, out, err = run("advise")
    assert ("101/101" in err) == terminal
    assert len(re.findall(r"^A\d+ ", out, flags=re.M)) == 20 and "81 more assets" in out


def test_an_output_that_cannot_be_written_is_found_before_the_log_is_read(run):
    assert "cannot write" in run("advise", "--report", "log.csv/a/b.html", log="missing.csv")[2]


def test_the_register_is_never_overwritten(run):
    Path("assets.csv").write_text("asset\nA")
    assert "overwrite the register" in run("bill", "--assets=assets.csv", "--output=assets.csv")[2]


def test_skipped_rows_are_counted_in_the_output_and_the_report(run):
    Path("log.csv").write_text(HEADER + "A,forced,2023-04-01,4\n,forced,2023-06-01,6\n")
    assert "1 bad row was skipped" in run("bill", "--skip-bad-rows")[1]
    assert "1 bad row was skipped" in run("advise", "--skip-bad-rows", "--report", "r.html")[1]
    assert "1 bad row was skipped" in Path("r.html").read_text("utf-8")


def test_portuguese_changes_words_and_commas_but_no_key_or_number(run):
    assert run("bill", "--language", "pt")[1].split()[-1] == "49.000,00"
    for command in ("bill", "advise"):
        english, portuguese = (
            json.loads(run(command, "--json", "--language", language)[1])[0]
            for language in ("en", "pt")
        )
        assert portuguese | {"advice": ""} == english | {"advice": ""}
    assert portuguese["advice"].startswith("Continue inspecionando a cada 365 dias.")
    _, out, err = run("advise", "--language", "pt", "--output", "o.csv", "--report", "r.html")
    page = re.sub("<style>.*</style>|<[^>]+>", " ", Path("r.html").read_text("utf-8"), flags=re.S)
    assert not re.search(r" (the|of|days|and|note)\b|\d\.\d\d?\b", out + err + page)
    assert Path("o.csv").read_text("utf-8-sig").startswith("asset,failures,interval_days")


def test_a_ctrl_c_is_quiet_even_when_it_becomes_another_error(run, monkeypatch):
    def interrupted(*_):
        raise ImportError from KeyboardInterrupt()

    monkeypatch.setattr(_flags, "read_tariff", interrupted)
    assert run("bill") == (130, "", "")


def test_nothing_slow_is_imported_before_a_ctrl_c_can_be_answered():
    code = "import sys, cadencia.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_closed_pipe_is_not_an_error():
    reader, writer = os.pipe()
    os.close(reader)
    program = "import sys, cadencia.cli; sys.exit(cadencia.cli.main())"
    command = [sys.executable, "-c", program, "bill", EXAMPLE, "--base-payment", "1"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
