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
        ("3", 2.04, False),
        ("-3", -2, False),
        ("3", 2.5, True),
        ("0.050", 0.0506, False),
        ("0.050", 0.0504, True),
        ("0.00", 0.006, False),
        ("0.9989385", 0.9989389, True),
        ("0.9989385", 0.9989392, False),
        ("0.9953", 0.99539, True),
        ("0.999", 0.9994, True),
        ("0.999", 1, False),
        ("0.99999", 1, False),
    ],
)
def test_what_matches(printed, computed, expected):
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


@pytest.mark.parametrize(
    ("computed", "explained", "expected"),
    [
        (2.1, "", ("unexplained", "")),
        (2.1, "rounded", ("match", "why")),
        (1.9, "rounded", ("unexplained", "")),
        (2.9, "match", ("match", "why")),
        (2.1, "match", ("unexplained", "")),
        (2.1, "erratum", ("erratum", "why")),
    ],
)
def test_a_match_keeps_the_note_of_its_reason(computed, explained, expected):
    assert judge("3", Result(computed), explained, "why") == expected


def test_errata_are_counted_by_cause(tmp_path, monkeypatch):
    files = {
        "printed/one.csv": "item,quantity,printed,reason\nt,a,1,x\nt,b,1,y\nt,c,1,z\nt,d,5,\n",
        "explained/one.csv": "reason,verdict,note,cause\n"
        "x,erratum,why,units\ny,erratum,why,units\nz,erratum,why,sign\n",
        "errata.csv": "cause,where,printed,right,check,changes\n"
        "units,eq. 1,h,months,Divide.,The optimum moves.\nsign,eq. 2,+,-,Expand.,\n",
    }
    for name, text in files.items():
        (tmp_path / "data/work" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "data/work" / name).write_text(text)
    monkeypatch.setattr(_scorecard, "ROOT", tmp_path)
    assert [(e.cause, e.rows) for e in _scorecard.read_errata()] == [("units", 2), ("sign", 1)]
    rows = _scorecard.score("work/one", {("t", name): Result(5.0) for name in "abcd"})
    assert _scorecard.totals(rows) == (
        "2 errata by cause, of which 1 changes a conclusion. 4 printed results: 1 match, 3 erratum"
    )
    assert _scorecard.totals(rows[2:]).startswith("1 erratum by cause, of which none changes")
    assert _scorecard.totals(rows[3:]) == "1 printed result: 1 match"


@pytest.mark.parametrize("work", ["lines", "protection", "relays"])
def test_every_erratum_names_a_listed_cause_and_every_cause_has_an_erratum(work):
    errata = [erratum for erratum in _scorecard.read_errata() if erratum.work == work]
    printed = {key: p for key, p in _scorecard.all_printed().items() if key[0] == work}
    causes = [erratum.cause for erratum in errata]
    assert not [
        key for key, p in printed.items() if p.verdict == "erratum" and p.cause not in causes
    ]
    assert not [key for key, p in printed.items() if p.verdict != "erratum" and p.cause]
    assert not [erratum.cause for erratum in errata if not erratum.rows]
    assert not [e.cause for e in errata if not all((e.cause, e.where, e.printed, e.right, e.check))]
    assert len(set(causes)) == len(causes)


@pytest.fixture
def moved_rows(tmp_path, monkeypatch):
    files = {
        "printed/one.csv": "item,quantity,printed,reason\nt,a,1,\n",
        "printed/two.csv": "item,quantity,printed,reason,formerly\n"
        "t,b,2,sum,one\nt,c,3,sum,one\nt,d,4,,\n",
        "explained/two.csv": "reason,verdict,note,cause,worked_from\nsum,match,why,,table 1\n",
    }
    for name, text in files.items():
        (tmp_path / "data/work" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "data/work" / name).write_text(text)
    monkeypatch.setattr(_scorecard, "ROOT", tmp_path)


def verdicts(notebook, **values):
    rows = _scorecard.score(notebook, {("t", name): Result(x) for name, x in values.items()})
    return {row.quantity: row.verdict for row in rows}


def test_an_old_copy_is_scored_on_the_rows_that_have_moved_away(moved_rows):
    assert verdicts("work/one", a=1, d=4) == {"a": "match"}
    assert verdicts("work/one", a=1, b=2) == {"a": "match", "b": "match", "c": "not computed"}
    assert verdicts("work/two", b=2, c=9, d=4) == {"b": "match", "c": "unexplained", "d": "match"}


def test_the_totals_count_the_matches_that_are_only_arithmetic(moved_rows):
    def totals(c):
        results = {("t", "b"): Result(2), ("t", "c"): Result(c), ("t", "d"): Result(4)}
        return _scorecard.totals(_scorecard.score("work/two", results))

    assert totals(3).endswith(
        "3 match. Of the matches, 2 are only arithmetic on printed table 1 (work)"
    )
    assert "Of the matches, 1 is only" in totals(9)
