import csv
import re
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cadencia import datasets
from cadencia.records import read_worksheet

HEADER = "substation,equipment,class,commissioned,"
HEADER += "trips,repairs,repair_hours,tests,test_hours,false_trips,refusals"
ROWS = ["São Luís,L1,line,1990-05,40,3,7.5,2,41.25,2,1", "São Luís,T1,bus,2022-07,4,0,0,1,9,0,0"]
AMOUNTS = [[40, 3, 7.5, 2, 41.25, 2, 1], [4, 0, 0, 1, 9, 0, 0]]
UPPER = "INSTALAÇÃO,,,,,PROTEÇÃO,,REPARO,,TESTES,,INDEVIDAS,,RECUSAS,"
LOWER = "SE,EQP,REGIÃO,TENSÃO,CLASSE,ANOOP,TRIP,N°,T,Nº,T,N°,T,N°,T"
CODED = [
    "SLU,L1,N,5,L,05/1990,40,3,7.5,2,41.25,2,6,1,1.5",
    "SLU,T1,N,4,B,07/2022,4,0,0,1,9,0,0,0,0",
]


@pytest.fixture
def read(tmp_path):
    def read(*lines, encoding="utf-8", **options):
        file = tmp_path / "sheet.csv"
        file.write_text("\n".join(lines), encoding=encoding)
        return read_worksheet(file, **{"years": 5, "last_year": 2024} | options)

    return read


def amounts(worksheet):
    return worksheet.items.loc[:, "trips":].to_numpy().tolist()


def test_the_example_agrees_with_a_plain_reading():
    file = datasets.path("examples/worksheet_example")
    items = read_worksheet(file, years=9).items.reset_index(drop=True)
    assert (items.pop("observed_hours") == 9 * 8760).all()
    pd.testing.assert_frame_equal(items, pd.read_csv(file).drop(columns="commissioned"))


def test_the_manual_s_example_runs(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[2] / "docs" / "worksheet.md").read_text(encoding="utf-8")
    sheet, code, output = re.findall(r"```\w+\n(.*?)```", page, re.S)
    monkeypatch.chdir(tmp_path)
    Path("worksheet.csv").write_text(sheet, encoding="utf-8")
    exec(code, {})
    assert capsys.readouterr().out == output


@pytest.mark.parametrize(
    "header",
    [
        HEADER.upper().replace("_", " "),
        "SE,EQP,CLASSE,ANOOP,TRIP,N°(REPARO),T(REPARO),N°(TESTES),T(TESTES),N°(INDEVIDAS),"
        "N°(RECUSAS)",
        "Subestação,Equipamento,Classe,Ano de Operação,Desligamentos Forçados,Número de Reparos,"
        "Tempo Acumulado de Reparo,Nº de testes,Tempo de teste (h),Atuações Indevidas,Recusas",
        "SE,EQP,Tipo,ANOOP,Trips,Reparos,Reparos (h),Testes,Testes (h),Indevidas,Recusas",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_usual_headers_in_a_brazilian_export(read, header, encoding):
    lines = [line.replace(",", ";").replace(".", ",") for line in (header, *ROWS)]
    found = read("Planilha de dados", "", *lines, encoding=encoding).items
    assert found.index.tolist() == [4, 5]
    assert found.set_axis([2, 3]).equals(read(HEADER, *ROWS).items)


def test_the_two_header_rows_of_table_a6(read):
    worksheet = read("Tabela de dados", UPPER, LOWER, *CODED)
    assert amounts(worksheet) == AMOUNTS
    assert worksheet.items.loc[5, :"observed_hours"].tolist() == ["SLU", "T1", "N", "4", "B", 21900]
    with pytest.raises(ValueError, match="no column for refusals. Row 2 has"):
        read(UPPER.replace("RECUSAS", "OUTRAS"), LOWER, *CODED)
    renamed = read(UPPER.replace("RECUSAS", "X"), LOWER, *CODED, columns={"refusals": "X N°"})
    assert amounts(renamed) == AMOUNTS


def test_a_workbook_with_merged_headers_dates_and_durations(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Capa"])
    sheet = book.create_sheet("Dados")
    sheet.append(["EQP", "ANOOP", "TRIP", "REPARO", None, "TESTES", None, "INDEVIDAS", "RECUSAS"])
    sheet.append([None, None, None, "N°", "T (min)", "N°", "T"])
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:E1", "F1:G1", "H1:H2", "I1:I2"):
        sheet.merge_cells(cells)
    sheet.append([101, 1990, 40, 3, 450, 2, timedelta(hours=41.25), 2, 1])
    sheet.append([102, datetime(2022, 7, 1), 4, 0, 0, 1, 9, 0, 0])
    book.save(tmp_path / "dados.xlsx")
    worksheet = read_worksheet(tmp_path / "dados.xlsx", years=5, last_year=2024)
    assert amounts(worksheet) == AMOUNTS
    assert worksheet.items.equipment.tolist() == ["101", "102"]
    assert worksheet.items.observed_hours.tolist() == [5 * 8760, 2.5 * 8760]


@pytest.mark.parametrize(
    "date", ["2022-07", "2022/7", "202207", "07/2022", "jul/22", "julho de 2022", "15/07/2022"]
)
def test_a_new_item_is_observed_from_its_first_month(read, date):
    worksheet = read(HEADER, ROWS[0], ROWS[1].replace("2022-07", date))
    assert worksheet.items.observed_hours.tolist() == [5 * 8760, 2.5 * 8760]


def test_dates_are_never_guessed(read):
    lines = HEADER, ROWS[1].replace("2022-07", "01/07/2022")
    with pytest.raises(ValueError, match="--dates day-first"):
        read(*lines)
    assert read(*lines, dates="month-first").items.observed_hours.item() == 3 * 8760
    whole_period = read(*lines, last_year=None)
    assert whole_period.items.observed_hours.item() == 5 * 8760
    assert "Give --last-year" in whole_period.notes[0]


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("TOTAL,,,,44,3,7.5,3,50.25,2,1", "1 row of totals left out (first: row 4)"),
        ("São Luís,L9,line,,,,,,,,", "1 row with no numbers"),
    ],
)
def test_totals_and_remarks_are_not_equipment(read, row, note):
    worksheet = read(HEADER, *ROWS, row)
    assert amounts(worksheet) == AMOUNTS
    assert note in worksheet.notes[0]


def test_blanks_and_spellings_are_mended_with_a_note(read):
    worksheet = read(HEADER, *ROWS, "sao luis,L2,,,1,,-,0,0,2,")
    last = worksheet.items.loc[4].tolist()
    assert last == ["São Luís", "L2", "(blank)", 5 * 8760, 1, 0, 0, 0, 0, 2, 0]
    for words in ("spelling", "no class", "no commissioning date", "read as 0", "fewer trips"):
        assert any(words in note and "row 4" in note for note in worksheet.notes)


@pytest.mark.parametrize(
    "header", ["found_at_tests", "Falhas encontradas em testes", "N°(FALHAS OCULTAS)"]
)
def test_the_failures_found_at_tests(read, header):
    lines = f"{HEADER},{header}", f"{ROWS[0]},2", f"{ROWS[1]},"
    assert amounts(read(*lines)) == [[*AMOUNTS[0], 2], [*AMOUNTS[1], 0]]
    assert amounts(read(lines[0], f"{ROWS[0]},", lines[2])) == AMOUNTS  # nobody filled it in
    with pytest.raises(ValueError, match="row 2, .*the row has no test"):
        read(lines[0], "A,L2,line,1990,4,0,0,0,0,0,0,1")


def test_a_file_without_the_findings_is_not_taken_to_have_none(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER},found_at_tests\n{ROWS[0]},2", encoding="utf-8")
    (tmp_path / "b.csv").write_text(f"{HEADER}\n{ROWS[1]}", encoding="utf-8")
    items = read_worksheet([tmp_path / "a.csv", tmp_path / "b.csv"], years=5).items
    assert items.found_at_tests.fillna(-1).tolist() == [2, -1]


def test_a_column_of_the_user_s_is_kept_as_a_label(read):
    lines = [f"{HEADER},Fabricante", f"{ROWS[0]},R$ A", f"{ROWS[1]},B"]
    assert read(*lines, labels=["fabricante"]).items.fabricante.tolist() == ["R$ A", "B"]
    with pytest.raises(ValueError, match="no column for region"):
        read(*lines, labels=["region"])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,L2,line,1990,4.5,0,0,0,0,0,0", "'trips': '4.5' is not a count"),
        ("A,L2,line,1990,4,0,0,0,0,-1,0", "'false_trips': '-1' is negative"),
        ("A,L2,line,1990,4,0,0,0,0,0,n/d", "'refusals': 'n/d' is not a number"),
        ("A,L2,line,1990,4,2,,0,0,0,0", "'repair_hours': the empty cell gives no time"),
        ("A,L2,line,1990,4,0,0,0,8,0,0", "'tests': '0' counts no job"),
        ("A,L2,line,1990,4,0,0,1,50000,0,0", "'test_hours': '50000' is at least as long as"),
        ("A,L2,line,2025-01,4,0,0,0,0,0,0", "'commissioned': '2025-01' is after the period"),
        ("A,L2,line,1990-13,4,0,0,0,0,0,0", "'commissioned': '1990-13' is not a year and month"),
        (",,,,40,3,7.5,2,41.25,2,1", "'equipment': the empty cell names no item"),
        (ROWS[0].replace("L1", "l1"), "'equipment': 'l1' is also in row 2"),
    ],
)
def test_a_bad_cell_is_named(read, row, message):
    with pytest.raises(ValueError, match=f"sheet.csv, row 3, column {message}"):
        read(HEADER, ROWS[0], row)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": None}, "give years"),
        ({"years": 0}, "years must be positive"),
        ({"last_year": 24}, "last_year must be a year"),
        ({"dates": "iso"}, "dates must be"),
        ({"labels": ["trips"]}, "'trips' is not a label"),
        ({"columns": {"refusal": "X"}}, "there is no field 'refusal'"),
    ],
)
def test_a_bad_option_is_named(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(HEADER, *ROWS, **options)


@settings(max_examples=25)
@given(
    rows=st.lists(st.lists(st.integers(1, 9999), min_size=7, max_size=7), min_size=1, max_size=4),
    order=st.permutations(range(8)),
    delimiter=st.sampled_from(",;\t"),
)
def test_what_is_written_is_read_in_any_column_order(tmp_path_factory, rows, order, delimiter):
    file = tmp_path_factory.mktemp("worksheet") / "sheet.txt"
    table = [["equipment", *HEADER.split(",")[4:]], *([f"L{i}", *r] for i, r in enumerate(rows))]
    with file.open("w", newline="") as text:
        csv.writer(text, delimiter=delimiter).writerows([row[i] for i in order] for row in table)
    assert amounts(read_worksheet(file, years=5)) == rows
