"""`cadencia check`, and the flags that it shares with every command that reads a log."""

import json
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from cadencia.cli import main

AWKWARD = Path(__file__).parents[1] / "records" / "awkward"
LOG = """Desligamentos de março
Equipamento;Tipo;Início;Duração (h);Situação;Causa;Equipe;PB
São Luís;Falha;15/03/2024 10:00;1,5;Concluída;Raio;Norte;123,456
São Luís;Falha;15/03/2024 10:00;1,5;Concluída;Raio;Norte;123,456
=Açu;DPR;16/03/2024 10:00;2;Cancelada;;Sul;
=Açu;Falha;31/03/2024 22:00;9;Adiada;Saci;Sul;2,5
=Açu;Falha;20/04/2024 10:00;;Concluída;Corrosão;Sul;
"""
BAD = "X;Queimada;17/03/2024 10:00;1;;;Leste;\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(LOG, encoding="cp1252")
    Path("bad.csv").write_text(LOG + BAD, encoding="utf-8")
    Path("assets.csv").write_text("Ativo,Tipo,Até\nsao luis,LT,2030\nZ,Trafo,", encoding="utf-8")

    def command(line, status=0):
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return command


def test_one_screen_shows_every_guess(run):
    out = run("check log.csv --assets assets.csv").out
    assert len(out.splitlines()) < 45 and max(map(len, out.splitlines())) <= 100
    for part in [
        "text split at ';'; Windows-1252; header in row 2; dates day-first; decimal comma",
        "'Duração (h)' as duration",
        "Columns not read: 'Equipe'",
        "kind = forced: 'Falha' (4)",
        "status = cancelled: 'Cancelada' (1)",
        "status = not recognised: 'Adiada' (1)",
        "cause = chance: 'Raio' (2)",
        "Read: 3 rows; from 2024-03-15 10:00 to 2024-04-20 10:00",
        "Assets (2): '=Açu'; 'São Luís'",
        "Left out: cancelled (1); duplicated (1)",
        "3 São Luís forced 2024-03-15 10:00 2024-03-15 11:30 chance 123.46",
        "type = transformer: 'Trafo' (1)",
        "sao luis line 2030-12-31",
        "In the log, but not in the register (1): '=Açu'",
        "In the register, but not in the log (1): 'Z'",
    ]:
        assert part in " ".join(out.split())
    assert "Colunas não lidas: 'Equipe'" in run("check log.csv --language pt").out


@pytest.mark.parametrize(
    ("flags", "status", "part"),
    [
        ("log.csv", 0, "linha ativo natureza início término causa"),
        ("log.csv", 0, "São Luís forçada"),
        ("absent.csv", 1, "absent.csv: o arquivo ou a pasta não existe"),
        ("log.csv --from ontem", 1, "o início do período, 'ontem', não é uma data"),
        ("log.csv --kind Falha", 1, "--kind espera um par"),
        ("log.csv --output log.csv", 1, "(o histórico)"),
        ("log.csv --output clean.txt", 1, "deve terminar em .csv ou .xlsx"),
        (shlex.quote(str(AWKWARD / "formula_end.xlsx")), 1, "aba 'Sheet', linha 3, coluna"),
    ],
)
def test_the_preview_and_the_errors_are_in_portuguese(run, flags, status, part):
    out, err = run(f"check {flags} --language pt", status)
    assert part in " ".join((out + err).split())


def test_json_has_the_same_as_data(run):
    found = json.loads(run("check log.csv --assets assets.csv --drop equipe=sul --json").out)
    log = found["log"]
    assert log["left_out"] == {"filtered": 3, "duplicated": 1} and log["error"] is None
    assert log["tables"][0]["columns"][6]["filter"] == "drop"
    assert {"field": "kind", "word": "Falha", "rows": 2, "taken_for": "forced"} in log["words"]
    assert (found["only_in_log"], found["only_in_register"]) == ([], ["Z"])


def test_with_bad_rows_it_shows_the_rest_then_the_remedy_and_writes_nothing(run):
    out, err = run("check bad.csv --output clean.csv", 1)
    assert "kind = not recognised: 'Queimada' (1)" in out and "Read: 3 rows" in out
    assert "bad rows (1)" in out and "skipped" not in err and not Path("clean.csv").exists()
    assert '--kind "Queimada=KIND"' in err.partition("cadencia: error:")[2]
    assert "1 bad row skipped" in run("check bad.csv --skip-bad-rows").err
    assert "row 8" in json.loads(run("check bad.csv --json", 1).out)["log"]["error"]


def test_a_refused_file_shows_its_columns_and_does_not_hide_the_other(run):
    out, err = run("check assets.csv --assets log.csv --assets-column asset=Tag", 1)
    assert "'Ativo' as asset" in out and "'Equipe'" in out
    assert "no column for start" in err and "no column is called 'Tag'" in err
    assert "Read: 3 rows" in run("check log.csv --assets absent.csv", 1).out


@pytest.mark.parametrize(
    ("flags", "output"),
    [
        ("log.csv --decimal comma", "clean.csv"),
        ("log.csv --from 2024-04 --to 2024-04", "clean.xlsx"),
        ("bad.csv --kind Queimada=urgent --drop Equipe=Norte --to 25/04/2024", "clean.csv"),
        (f"'{AWKWARD}/split_rows.csv'", "clean.csv"),
        (f"'{AWKWARD}/stacked_tables.xlsx' --sheet 2 --keep 'Line Type=L'", "clean.csv"),
    ],
)
def test_the_clean_table_bills_the_same_with_no_flags(run, flags, output):
    run(f"check {flags} --output {output}")
    payment = "" if flags.startswith("log.csv --decimal") else "--base-payment 1e6"
    first = json.loads(run(f"bill {flags} {payment} --json").out)
    assert first and json.loads(run(f"bill {output} {payment} --json").out) == first


def test_joined_rows_keep_the_cause_that_one_of_them_gives(run):
    pieces = ["10:00,11:00,", "11:00,12:00,Corrosion", "12:00,13:00,Unknown"]
    rows = [f"A,forced,2024-03-15 {piece}" for piece in pieces]
    Path("cut.csv").write_text("\n".join(["asset,kind,start,end,cause", *rows]))
    run("check cut.csv --output clean.csv")
    assert pd.read_csv("clean.csv").cause.tolist() == ["preventable"]


def test_a_filter_needs_a_column_and_a_value(run):
    assert "such as Status=Approved" in run("check log.csv --keep Norte", 1).err


def test_wildcards_give_the_files_and_no_output_replaces_one(run):
    Path("[2024]").mkdir()
    for name in ("base.csv", "y2025.csv"):
        shutil.copy(AWKWARD / name, "[2024]")
    Path("[2024]/~$base.csv").write_text("Excel's lock")
    tables = json.loads(run("check [2024]/*.csv --json").out)["log"]["tables"]
    assert [table["file"] for table in tables] == ["base.csv", "y2025.csv"]
    for command in ("check", "bill --base-payment 1"):
        refusal = run(f"{command} [2024]/?ase.csv --output [2024]/base.csv", 1).err
        assert "would overwrite the log" in refusal
    assert "cannot read *.ods" in run("check *.ods", 1).err
