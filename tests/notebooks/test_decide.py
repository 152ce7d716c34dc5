"""The tool notebooks on a user's own files, run with papermill from the user's folder."""

from pathlib import Path

import pandas as pd
import papermill
import pytest
from ipykernel.kernelspec import install

from cadencia import datasets

NOTEBOOKS = Path(__file__).parents[2] / "notebooks" / "decide"


@pytest.fixture
def printed(tmp_path, monkeypatch):
    install(prefix=str(tmp_path), kernel_name="cadencia")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share" / "jupyter"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))

    def run(name, **parameters):
        notebook = papermill.execute_notebook(
            NOTEBOOKS / f"{name}.ipynb",
            None,
            parameters,
            kernel_name="cadencia",
            cwd=tmp_path,
            progress_bar=False,
        )
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert not [output for output in outputs if output.get("name") == "stderr"]
        return " ".join(" ".join(output.get("text", "") for output in outputs).split())

    return run


def test_line_on_a_brazilian_export(printed, tmp_path):
    name = "LT Açu R$ 1_$"
    words = {"forced": "Não Programada", "planned": "Programada", "live": "Linha viva"}
    lines = ["Relatório de ocorrências", "", "Equipamento;Tipo;Data;Hora;Duração (h)"]
    log = pd.read_csv(datasets.path("examples/line_example"), parse_dates=["start", "end"])
    for row in log.itertuples():
        hours = f"{(row.end - row.start) / pd.Timedelta(hours=1):.8f}".replace(".", ",")
        kind = words.get(row.kind, "Inspeção")
        lines.append(f"{name};{kind};{row.start:%d/%m/%Y;%H:%M:%S};{hours}")
    lines += [f"{name};Falha;30/12/2011;08:00;em aberto", "LT 2;Programada;01/02/2010;08:00;4"]
    (tmp_path / "ocorrências.csv").write_text("\n".join(lines), encoding="cp1252")

    text = printed("line", log_file="ocorrências.csv", years=7, inspection_cost=20_000)
    measured, assumed = text.split("whether inspections prevent failures. This is based on")
    assert f"{name} Keep inspecting every 365 days." in measured
    assert "of failures are preventable" in measured and "Inspect every" not in measured
    assert f"{name} Inspect every 116.9 days instead of 365, if the wear is as assumed." in assumed
    assert "cost a month R$ 45,800 R$ 44,400" in assumed
    assert "1 open-ended row" in text and "SYNTHETIC" not in text


def test_line_with_a_given_share_leads_with_the_released_numbers(run_tool):
    text = run_tool("line", preventable_share=1.0, current_days=365, max_days=365)
    lead = text.split("The log does not have enough evidence")[0]
    assert "Inspect every 82.5 days instead of 365, if the wear is as assumed." in lead
    assert "R$ 44,100 R$ 38,200" in lead and "probability of a saving 80%" in lead
    assert "82.5 days saves money if at least 53%" in text and "At 40%, it loses 2,633" in text


def test_line_with_no_inspections_and_no_failures(run_tool, tmp_path):
    (tmp_path / "log.csv").write_text("asset,kind,start,duration\nA,planned,2020-03-01 08:00,4 h")
    text = run_tool("line", log_file="log.csv", years=2, current_days=90)
    assert "It has no inspections." in text and "no failures in the window" in text
    assert "Do not go beyond 90 days without a pilot, though 365.0 would be cheapest" in text
    assert "Inspect every" not in text


def test_fleet_with_a_register_and_a_limit(printed, tmp_path):
    log = datasets.path("examples/fleet_example").read_text()
    (tmp_path / "log.csv").write_text(log.replace("inspection", "linha viva"))
    register = datasets.load("examples/fleet_assets").replace({"coast": "R$ 1_$", "inland": ""})
    register.rename(columns={"group": "Família"}).to_excel(tmp_path / "ativos.xlsx")

    text = printed(
        "fleet",
        log_file="log.csv",
        register_file="ativos.xlsx",
        renewed_by="live",
        max_inspections=90,
    )
    assert "R$ 1_$: Failures rise with the time" in text and "SYNTHETIC" not in text
    assert "no group: The log shows" in text
    assert f"go from {40 * 365 / 180:.1f} to 90.0" in text and "One more would be worth R$" in text


def test_fleet_with_no_register_and_no_inspections(run_tool, tmp_path):
    log = datasets.load("examples/fleet_example")
    log[log.kind == "forced"].to_csv(tmp_path / "log.csv")
    text = run_tool(
        "fleet", log_file="log.csv", base_payment=500_000, current_days=730, max_days=365
    )
    assert "all assets: The log does not have enough evidence" in text
    assert "It has no inspections." in text
    assert "Inspections a year go from 20.0 to 40.0" in text and "so no limit is set" in text
