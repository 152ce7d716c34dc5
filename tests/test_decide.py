"""The tool notebooks on a user's own files, run with papermill from the user's folder."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import papermill
import pytest
from openpyxl import Workbook

from cadencia import datasets
from cadencia.publish._execute import write_kernel

NOTEBOOKS = Path(__file__).parents[1] / "notebooks" / "decide"


@pytest.fixture
def printed(tmp_path, monkeypatch):
    write_kernel(tmp_path / "run", "png", "en")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "run"))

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
    assert f"{name}: Inspect every 116.9 days in place of 365." in text
    assert "A month would cost 44,432 reais, against 45,762 today." in text
    assert "1 open-ended row" in text and "SYNTHETIC" not in text


def test_protection_on_a_workbook_with_two_header_rows(printed, tmp_path):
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

    text = printed("protection", worksheet="proteção.xlsx", years=9, current_months=36)
    # Tests take 20 h and repairs 4 h, and an item fails 6 times in 9 years.
    months = np.linspace(1, 120, 10_000)
    forced = (150 - 140 * np.exp(-5 / 4)) * 4 * 6 / (9 * 8760) * 3.5 ** (months / 36 - 1)
    pv = 10 * 20 / (720 * months) + forced
    assert f"R$ 1_$: test every {months[pv.argmin()]:.0f} months, against 36 today." in text
    assert re.search(rf"expected PV goes from \S+ to {pv.min():.2%} of", text)
    assert "1 row of totals left out" in text and "SYNTHETIC" not in text
