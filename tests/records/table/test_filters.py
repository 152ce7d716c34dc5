"""`keep` and `drop` choose rows by any column."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cadencia.advice import bill
from cadencia.records import read_log

AWKWARD = Path(__file__).parents[1] / "awkward"
TIMES = "2024-03-15 10:00,2024-03-15 11:00"
HEADER = "asset,kind,start,end"


def test_a_company_s_own_words_for_a_job_that_happened():
    file = AWKWARD / "status_codes.csv"
    assert "7 rows have an unrecognised status" in read_log(file).notes[0]
    log = read_log(file, keep={"status": ["Approved", "COMP"]})
    assert bill(log, 1e6).total.sum() == pytest.approx(26_881.72, abs=0.01)
    assert log.notes == ("6 rows left out by --keep or --drop (first: row 3).",)


FILTERS = st.dictionaries(st.sampled_from("xy"), st.lists(st.sampled_from("abc"), min_size=1))


@settings(max_examples=15)
@given(FILTERS, FILTERS)
def test_a_row_stays_with_a_kept_value_in_every_column_and_no_dropped_one(save, keep, drop):
    rows = {x + y: {"x": x, "y": y} for x in "abc" for y in "abc"}
    file = save(f"{HEADER},x,y", *(f"{name},trip,{TIMES},{name[0]},{name[1]}" for name in rows))
    assert read_log(file, keep=keep, drop=drop).assets == tuple(
        name
        for name, row in rows.items()
        if all(row[column] in values for column, values in keep.items())
        and not any(row[column] in values for column, values in drop.items())
    )


@pytest.mark.parametrize(
    ("keep", "assets"),
    [
        ({"SITUACAO OS": "nao-aprovada"}, "A"),
        ({"status": "Não aprovada", "Situação da OS": "*"}, "AB"),
        ({"status": ""}, "C"),
        ({"Voltage": 500}, "A"),
        ({"6": "13,8"}, "B"),
    ],
)
def test_columns_and_values_match_loosely(save, keep, assets):
    ends = {"A": "Não Aprovada,500.0", "B": "*,13.8", "C": ",138"}
    lines = [f"{name},trip,{TIMES},{end}" for name, end in ends.items()]
    file = save(f"{HEADER},Situação da OS,Voltage (kV)", *lines)
    assert read_log(file, keep=keep).assets == (*assets,)


def test_a_value_or_a_column_that_is_not_there_is_named(save):
    file = save(f"{HEADER},Isento", f"A,trip,{TIMES},no")
    assert read_log(file, drop={"isento": "yes"}).notes == (
        "No row has 'yes' in column 'isento'. Check --drop.",
    )
    with pytest.raises(ValueError, match="--keep: log.csv has no column 'Fase', only 'asset'"):
        read_log(file, keep={"Fase": "x"})
    both = [file, save(HEADER, f"B,trip,{TIMES}", name="b.csv")]
    assert read_log(both, drop={"Isento": "no"}).assets == ("B",)
    log = read_log(both, keep={"Isento": "no"})
    assert log.assets == ("A",) and "b.csv has no column 'Isento'" in log.notes[0]


def test_a_dropped_row_is_never_a_bad_row(save):
    bad = ["old,,what,soon,never", f"old,B,trip,{TIMES},extra", "old,B,trip,01/13/2024,13/01/2024"]
    file = save(f"Era,{HEADER}", f"new,A,trip,{TIMES}", *bad)
    for rule in ({"keep": {"era": "new"}}, {"drop": {"era": "old"}}):
        log = read_log(file, **rule)
        assert (log.assets, log.skipped, len(log.notes)) == (("A",), 0, 1)


def test_a_kept_value_that_slipped_out_of_its_column_is_not_lost(save):
    file = save(f"{HEADER},Era", f"A,trip,{TIMES},new", f"Açu, C2,trip,{TIMES},new")
    with pytest.raises(ValueError, match="row 3: 'new' is to the right of the last header"):
        read_log(file, keep={"era": "new"})


def test_dropped_rows_still_show_how_the_file_is_written(save):
    file = save("asset;kind;start;minutes", "A;trip;01/02/2024;1.234", "B;trip;01/13/2024;2,5")
    kept = read_log(file, drop={"asset": "B"}).outages
    assert kept.equals(read_log(file).outages[:1]) and kept.start.item().month == 1
