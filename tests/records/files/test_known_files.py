"""Small synthetic files, one for each way in which a format can mislead, with their bills."""

from pathlib import Path

import pytest

from cadencia.advice import bill
from cadencia.records import read_log

AWKWARD = Path(__file__).parent / "awkward"


@pytest.mark.parametrize(
    ("file", "total"),
    [
        ("filled_down_duration.xlsx", 1_237_022.62),
        ("filled_down_end.xlsx", 2_474_045.24),
    ],
)
def test_the_bill_is_that_of_the_table_which_the_author_sees(file, total):
    assert bill(read_log(AWKWARD / file), 1e6).total.sum() == pytest.approx(total, abs=0.005)
