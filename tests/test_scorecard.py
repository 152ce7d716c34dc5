import math

import pytest

from cadencia.publish import _scorecard
from cadencia.publish._scorecard import Result, judge, matches


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("7.88", 7.89, True),
        ("7.88", 7.8901, False),
        ("7.880", 7.89, False),
        ("0.99723e-4", 0.99772e-4, True),
        ("0.99723e-4", 0.99774e-4, False),
        ("3.4019e3", 3401.5, True),
        ("-15.00", 15, False),
        ("116", 117.37, False),
        ("1", math.inf, False),
    ],
)
def test_a_match_is_one_unit_of_the_last_digit_or_five_in_ten_thousand(printed, computed, expected):
    assert matches(printed, computed) is expected


@pytest.mark.parametrize(
    ("result", "explained", "verdict"),
    [
        (Result(10.0), "", "match"),
        (Result(12.0), "", "unexplained"),
        (Result(12.0), "erratum", "erratum"),
        (Result(10.0), "erratum", "erratum that matches"),
        (Result(12.0, 3.0), "erratum", "erratum within sampling error"),
        (Result(12.0, 3.0), "sampled", "sampled"),
        (Result(12.0, 1.0), "sampled", "unexplained"),
        (Result(12.0), "sampled", "unexplained"),
        (Result(math.nan), "erratum", "not computed"),
        (None, "", "not computed"),
        (None, "not-derivable", "not-derivable"),
    ],
)
def test_verdicts(result, explained, verdict):
    assert judge("10.0", result, explained, "why")[0] == verdict


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,b,1,\na,b,2,", "row 3.*twice"),
        ("a,b,1,typo", "row 2.*lacks 'typo'"),
        ("a,b,one,", "row 2.*'one' is no number"),
        ("a,b,c,1,", "row 2: too many fields"),
    ],
)
def test_a_faulty_list_of_printed_results_names_the_row(tmp_path, monkeypatch, rows, message):
    file = tmp_path / "data" / "work" / "printed" / "one.csv"
    file.parent.mkdir(parents=True)
    file.write_text(f"item,quantity,printed,reason\n{rows}\n")
    monkeypatch.setattr(_scorecard, "ROOT", tmp_path)
    with pytest.raises(ValueError, match=message):
        _scorecard.printed_results("work/one")
