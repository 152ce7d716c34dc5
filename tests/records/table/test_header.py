"""Which row is the header, and what is said of the columns that are not read."""

from pathlib import Path

import pytest

from cadencia.advice import bill
from cadencia.records import read_log, read_register, read_worksheet

AWKWARD = Path(__file__).parents[1] / "awkward"
HEADER, ROW = "asset,kind,start,end", "A,forced,2024-03-15 10:00,2024-03-15 11:00"


def test_the_operator_s_register_needs_no_flag():
    register = read_register(AWKWARD / "register_header_from_data.csv")
    assert register.table.base_payment.to_dict() == {"L1": 5e5, "L2": 5e5, "L3": 5e5}
    assert ({*register.table["type"]}, register.notes) == ({"line"}, ())
    register = read_register(AWKWARD / "register_unread_columns.csv")
    assert bill(read_log(AWKWARD / "two_lines.csv"), 1e6, register=register).total.sum() == 0
    assert "'Receita mensal'" in register.notes[0]


@pytest.mark.parametrize(
    "rows",
    [
        ["SE,Linha,L1,x", "NE,Ramal,L2,5"],
        ["N,Ramal,L1,5", "SE,Linha de transmissão,L2,6", "N,Ramal,L3,7"],
        ["PB,Linha,L1,x", "RN,Ramal,L2,1"],
        ["PB,Linha,L1,500", "RN,Ramal,L2,230"],
        ["TO,Transformador,L1,x", "TO,Reator,L2,5", "TO,Transformador,L3,6"],
    ],
)
def test_a_row_of_data_is_never_the_header(save, rows):
    file = save("onde,qual,tag,quanto", *rows)
    with pytest.raises(ValueError, match="no column for asset. Row 1 has 'onde'"):
        read_register(file)
    names = [row.split(",")[2] for row in rows]
    for column in ("tag", 3):
        assert [*read_register(file, columns={"asset": column}).table.index] == names
    assert [*read_register(save("onde,qual,asset,quanto", *rows)).table.index] == names


def test_nor_where_there_is_no_header_at_all(save):
    with pytest.raises(ValueError, match="no column"):
        read_register(save("SE,Linha,L1,5", "SE,Linha,L2,6"))


@pytest.mark.parametrize(
    "lines",
    [
        ["c1,c2,c3", "Equipamento,PB,Obs", "A,1,x"],
        ["Cadastro", "Equipamento,PB,2024", "A,1,3", "Equipamento,PB,2024"],
        ["Emitido em,15/03/2024,por mim", "Equipamento,PB,2024", "A,1,3"],
        ["Cadastro,Norte", "Linha,PB", "A,1"],
        ["Cadastro", "Linha,SE,PB", "A,Alfa,1"],
    ],
)
def test_headers_that_only_look_like_data(save, lines):
    assert read_register(save(*lines)).table.base_payment.to_dict() == {"A": 1}


def test_an_unread_time_of_day_is_named_with_the_remedy(save):
    file = AWKWARD / "time_column_unread.csv"
    assert "'Time out', give --column start_time=" in read_log(file).notes[0]
    log = read_log(file, columns={"start_time": "Time out"})
    assert bill(log, 1e6).total.sum() == pytest.approx(813_172.04, abs=0.01)
    for header, cell in [("Às", "23h10"), ("Stamp", "2024-03-15 11:10 PM"), ("Hora trip", "2310")]:
        file = save(f"asset,kind,start,hours,{header},Crew", f"A,trip,2024-03-15,1,{cell},x")
        (note,) = read_log(file).notes
        assert f"are in {header!r}, give" in note
    assert read_log(save(f"{HEADER},Hora aviso", f"{ROW},10:05")).notes == ()


@pytest.mark.parametrize(
    ("header", "cell"), [("Revenue", "5"), ("Fase", "Cancelada"), ("Z", "BRT"), ("Un", "horas")]
)
def test_a_log_s_unread_column_is_named_by_its_header_or_its_cells(save, header, cell):
    (note,) = read_log(save(f"{HEADER},{header},Crew", f"{ROW},{cell},x")).notes
    assert note.startswith(f"Column {header!r} was not read")


@pytest.mark.parametrize(
    ("header", "cell"), [("Retired on", ""), ("Saída", "31/12/2020"), ("Valor", "R$ 500")]
)
def test_and_so_is_a_register_s(save, header, cell):
    (note,) = read_register(save(f"asset,{header},km", f"A,{cell},1.5")).notes
    assert note.startswith(f"Column {header!r} was not read")


@pytest.mark.parametrize("name", ["filtered_row.xlsx", "struck_row.xlsx"])
def test_a_hidden_or_struck_row_counts_with_a_note_unless_it_is_left_out(name):
    file = AWKWARD.parent / "files" / "awkward" / name
    log = read_log(file)
    assert len(log.outages) == 2 and "(first: row 3): it still counts" in log.notes[0]
    assert "still counts" not in " ".join(read_log(file, drop={"asset": "B"}).notes)


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ([*["remark"] * 100, HEADER, ROW], {}, "must be in the first 100 rows"),
        ([*[""] * 150, HEADER, ROW], {}, "must be in the first 100 rows"),
        ([HEADER, ROW], {"columns": {"asset": 7}}, "no column 7 for asset.* from 1 to 4"),
        (["A"], {"columns": {"asset": 1, "kind": 2}}, "no column 2 for kind.* from 1 to 1"),
        ([HEADER, ROW.replace("forced", "500 kV")], {}, "--column kind=none with --default-kind"),
        *(
            ([HEADER, ROW + zone], {}, "row 2, column 'end'.*names a time zone.*UTC offset")
            for zone in (" BRT", ":00 PDT", " (EST)", " AM PST", " America/Sao_Paulo")
        ),
        ([f"{HEADER},Hora", "A,trip,2024-03-15,2024-03-16,10:00 BRT"], {}, "'Hora'.*a time zone"),
        ([HEADER, ROW.replace("11:00", "13:00 PM")], {}, "is not a date"),
    ],
)
def test_a_refusal_names_the_real_cause(save, lines, options, message):
    with pytest.raises(ValueError, match=message):
        read_log(save(*lines), **options)


def test_a_header_at_the_limit_is_read(save):
    assert read_log(save(*["remark"] * 99, HEADER, ROW)).assets == ("A",)


def test_a_register_keeps_its_cells_and_a_plan_s_columns_need_no_note(save):
    plan = ["Equipamento,asset,PB,,arm,pilot_days", "E1,'=T1,5,x,long,soon", "E2,T2,much,'-,,"]
    register = read_register(save(*plan, "Fonte: cadastro"), skip_bad_rows=True)
    assert [*register.cells.columns] == plan[0].split(",")
    assert [*register.cells.index] == ["=T1", ""] and [*register.cells[""]] == ["x", "-"]
    assert [note[:11] for note in register.notes] == ["1 bad row s", "1 row skipp"]


def test_a_worksheet_s_failures_found_at_tests(save):
    header = "EQP,trips,repairs,repair_hours,tests,test_hours,false_trips,refusals,"
    for name in ("Failures found", "N°(FALHAS OCULTAS)", "Falhas encontradas nos ensaios"):
        items = read_worksheet(save(header + name, "A,1,0,0,2,3,0,0,1"), years=1).items
        assert (items.tests.item(), items.found_at_tests.item()) == (2, 1)
    near_miss = read_worksheet(save(header + "Defeitos achados", "A,1,0,0,2,3,0,0,1"), years=1)
    assert "'Defeitos achados' was not read" in near_miss.notes[0]


@pytest.mark.parametrize("cells", ["Linha;SE", "Ativo;Linha"])
def test_rows_of_words_are_not_joined_into_a_header(tmp_path, cells):
    path = tmp_path / "assets.csv"
    path.write_text("Cod;Descr;Reg\n" + "".join(f"L{n};{cells}\n" for n in range(6)))
    with pytest.raises(ValueError, match="no column for asset. Row 1 has 'Cod'"):
        read_register(path)


@pytest.mark.parametrize("clock", ["1430", "143000", "14.30", "0.604167"])
def test_an_unread_column_of_bare_times_is_named(tmp_path, clock):
    path = tmp_path / "log.csv"
    path.write_text(f"asset,kind,date,Quando,hours\nL1,forced,2024-01-15,{clock},1\n")
    assert "If the times are in 'Quando'" in read_log(path).notes[0]


def test_a_raised_footnote_mark_is_no_part_of_a_number(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("asset,kind,start,duration (h)¹\nL1,forced,2024-01-15 10:00³,1²\n", "utf-8")
    assert str(read_log(path).outages.end.iloc[0]) == "2024-01-15 11:00:00"
