import pytest

from cadencia.records import read_log

LONG = "x" * 131_073


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        (LONG, r"row 2: a cell is over the limit of 131,072 characters. Shorten it\.$"),
        (f'"{LONG}"', r"row 2: a cell is over the limit of 131,072 characters. Shorten it\.$"),
        (f'"open\n{LONG}', "row 2: a cell is over the limit.*closing quotation mark"),
        ('"open\nstill', "row 2: a cell has no closing quotation mark"),
    ],
    ids=["long", "long and quoted", "long and open", "open"],
)
def test_a_long_cell_is_told_from_an_open_quotation_mark(tmp_path, notes, message):
    file = tmp_path / "log.csv"
    file.write_text(f"asset,kind,start,hours,notes\nA,forced,2024-01-15 10:00,1,{notes}\n")
    with pytest.raises(ValueError, match=message):
        read_log(file)
