"""The bill against hand sums, and against a count made one minute at a time."""

import calendar
from collections import Counter
from datetime import datetime, timedelta

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cadencia import datasets
from cadencia.advice import bill
from cadencia.penalty import Rule
from cadencia.records import read_log, read_register

ONE_A_MINUTE = 30 * 1440  # in April, June, September and November


@pytest.fixture(scope="module")
def billed(tmp_path_factory):
    path = tmp_path_factory.mktemp("bill") / "log.csv"

    def run(*rows, rule=None, caps=False, payment=ONE_A_MINUTE, **window):
        path.write_text("\n".join(["asset,kind,start,duration (min)", *rows]))
        return bill(read_log(path, **window), payment, rule=rule or Rule(), caps=caps)

    return run


def test_the_example_log():
    table = bill(read_log(datasets.path("examples/line_example")), 2_150_000)
    assert round(table.total.sum(), 2) == 3_675_626.64
    assert not table.over_limit.any()


def test_the_300_minutes_run_on_across_the_end_of_a_month(billed):
    table = billed("A,forced,2023-04-30 22:00,360")
    assert table.month.tolist() == ["2023-04", "2023-05"]
    assert table.forced.tolist() == pytest.approx([120 * 150, (180 * 150 + 60 * 10) * 30 / 31])


def test_a_whole_month_out_costs_kp_base_payments_in_any_month(billed):
    table = billed(f"A,planned,2023-12-01,{(31 + 31 + 29) * 1440}")
    assert table.month.tolist() == ["2023-12", "2024-01", "2024-02"]
    assert table.planned.tolist() == pytest.approx([10 * ONE_A_MINUTE] * 3)


@pytest.mark.parametrize(
    "row",
    ["exempt,2023-04-01,99", "live,2023-04-01,99", "inspection,2023-04-01,99"]
    + ["forced,2023-04-01,0.99", "planned,2023-04-01,0", "forced,2023-04-01,still out"],
)
def test_what_costs_nothing(billed, row):
    assert billed(f"A,{row}").empty


@pytest.mark.parametrize(
    ("rows", "planned", "forced"),
    [
        (["forced,2023-04-01,1"], 0, 150),
        (["urgent,2023-04-01,400"], 0, 300 * 50 + 100 * 10),
        (["forced,2023-04-01,60"] * 2, 0, 60 * 150),
        (["planned,2023-04-01,600", "forced,2023-04-01 01:00,60"], 540 * 10, 60 * 150),
        (["planned,2023-04-01,600", "forced,2023-04-01,400"], 200 * 10, 300 * 150 + 100 * 10),
        (["forced,2023-04-01,240", "forced,2023-04-01 03:00,240"], 0, 300 * 150 + 120 * 10),
        (["forced,2023-04-01,240", "forced,2023-04-01 04:00,240"], 0, 300 * 150 + 180 * 10),
        (["forced,2023-04-01,240", "forced,2023-04-01 04:05,240"], 0, 480 * 150),
        (["forced,2023-04-01,360", "urgent,2023-04-01 04:00,120"], 0, 300 * 150 + 60 * 50),
        (["late,2023-04-01,20"], 20 * 15, 0),
        (["planned,2023-04-01,60", "late,2023-04-01 01:00,100"], 600 + 30 * 15 + 70 * 50, 0),
        (["live,2023-04-01,600", "forced,2023-04-01 01:00,60"], 0, 60 * 150),
    ],
)
def test_hand_sums(billed, rows, planned, forced):
    table = billed(*(f"A,{row}" for row in rows))
    assert [table.planned.item(), table.forced.item()] == pytest.approx([planned, forced])


def test_a_window_keeps_the_minutes_inside_it_at_their_own_factors(billed):
    rows = (
        "A,forced,2023-03-31 22:00,360",
        "B,planned,2023-04-30 23:00,open",
        "C,forced,2023-05-01,9",
    )
    table = billed(*rows, since="2023-04-01", until="2023-04-30")
    assert table.month.tolist() == ["2023-04"] * 2
    assert table.total.tolist() == pytest.approx([180 * 150 + 60 * 10, 60 * 10])


@pytest.mark.parametrize(
    ("second", "minutes", "over"),
    [
        ("A,planned,2024-03-01", 3400, True),
        ("A,planned,2024-04-01", 3400, False),
        ("B,planned,2023-06-01", 3400, False),
        ("A,planned,2023-06-01", 3240, False),
        ("A,planned,2023-06-01", 3241, True),
    ],
)
def test_the_limit_holds_over_any_twelve_months(billed, second, minutes, over):
    # 12.5% of twelve base payments is 6,480 planned minutes.
    table = billed("A,planned,2023-04-01,3240", f"{second},{minutes}")
    assert table.over_limit.tolist() == [False, over]


@pytest.mark.parametrize(
    ("minutes", "pv", "first", "in_all"),
    [
        (60, 38_652.74, 38_652.74, 38_652.74),
        (180, 115_958.21, 92_766.57, 115_958.21),
        (10_080, 613_290.11, 92_766.57, 556_599.43),
    ],
)
def test_the_caps_give_the_cases_of_their_source(billed, minutes, pv, first, in_all):
    row = f"A,forced,2023-04-01,{minutes}"
    table = billed(row, caps=True, payment=185_533.14)
    found = table.total.sum(), table.deducted[0], table.deducted.sum()
    assert found == pytest.approx((pv, first, in_all), abs=0.015)
    assert table.month.tolist() == [f"2023-{4 + n:02}" for n in range(int(in_all // 92_767) + 1)]
    assert table.deferred.iloc[-1] == 0 and "our reading" in table.attrs["notes"][0]
    plain = billed(row, payment=185_533.14)
    assert len(plain) == 1 and "deducted" not in plain
    assert ("cap would apply" in str(plain.attrs["notes"])) == (pv > first)


@pytest.mark.parametrize(("month", "share"), [("2020-12", 0), ("2021-01", 0.5)])
def test_a_deduction_counts_towards_the_yearly_cap_for_exactly_twelve_months(billed, month, share):
    """The first outage reaches the yearly cap, with half a payment deducted from January on."""
    table = billed("A,forced,2020-01-01,20000", f"A,forced,{month}-01,20000", caps=True)
    assert table.set_index("month").deducted[month] == pytest.approx(share * ONE_A_MINUTE)


@settings(max_examples=15)
@given(st.dictionaries(st.integers(0, 30), st.integers(1, 20_000), min_size=1, max_size=8))
def test_no_month_and_no_year_passes_its_cap(billed, minutes):
    rows = [f"A,planned,{2020 + m // 12}-{m % 12 + 1:02}-01,{n}" for m, n in minutes.items()]
    table = billed(*rows, caps=True)
    paid = table.deducted.set_axis(pd.PeriodIndex(table.month, freq="M")) / ONE_A_MINUTE
    paid = paid.reindex(pd.period_range("2020-01", "2024-01", freq="M"), fill_value=0)
    year = paid.rolling(12, 1).sum().max()
    assert paid.max() <= 0.5 and year <= 3 + 1e-9
    # Something lapses only where the year's cap is reached.
    assert year > 2.5 or table.deducted.sum() == pytest.approx(table.total.sum())


def test_the_base_payment_comes_from_the_register_the_flag_or_the_log(tmp_path):
    rows = [
        "A,planned,2023-04-01,1,43200",
        "A,planned,2023-09-01,1,86400",
        "B,planned,2023-04-01,1,4320",
    ]
    (tmp_path / "log.csv").write_text("\n".join(["asset,kind,start,minutes,base_payment", *rows]))
    (tmp_path / "assets.csv").write_text("asset,base_payment\nb,432\nC,1")
    log, register = read_log(tmp_path / "log.csv"), read_register(tmp_path / "assets.csv")
    assert bill(log).total.tolist() == pytest.approx([10, 20, 1])
    assert bill(log, register=register).total.tolist() == pytest.approx([10, 20, 0.1])
    table = bill(log, 4320, register=register)
    assert table.total.tolist() == pytest.approx([1, 1, 0.1])
    assert "base payment column" in str(table.attrs) and "not in the register ('A')" in str(
        table.attrs
    )
    with pytest.raises(ValueError, match="no base payment for 'LT-500-01'. Give --base-payment"):
        bill(read_log(datasets.path("examples/line_example")))


OUTAGE = st.tuples(
    st.sampled_from("AB"),
    st.sampled_from(["forced", "urgent", "planned", "exempt"]),
    st.integers(-600, 300),
    st.integers(0, 700),
)
RULES = [Rule(), Rule(planned=60, forced=20, urgent=90, threshold_hours=1)]


@settings(max_examples=25)
@given(st.lists(OUTAGE, min_size=1, max_size=8), st.sampled_from(RULES))
def test_every_minute_is_charged_once_at_its_dearest_factor(billed, outages, rule):
    def moment(minute):
        return datetime(2024, 3, 1) + timedelta(minutes=minute)

    expected = Counter()
    for asset in "AB":
        elapsed = Counter()
        for minute in range(-600, 1000):
            factors = [0]
            for kind in ("forced", "urgent", "planned"):
                starts = [
                    s for *key, s, n in outages if key == [asset, kind] and s <= minute < s + n
                ]
                if starts:
                    early = elapsed[kind] < 60 * rule.threshold_hours
                    factors.append(getattr(rule, kind) if early else rule.planned)
                elapsed[kind] = elapsed[kind] + 1 if starts else 0
            if max(factors):
                days = calendar.monthrange(2024, moment(minute).month)[1]
                expected[asset, f"{moment(minute):%Y-%m}"] += max(factors) * 30 / days
    table = billed(*(f"{a},{kind},{moment(s)},{n}" for a, kind, s, n in outages), rule=rule)
    assert table.set_index(["asset", "month"]).total.to_dict() == pytest.approx(dict(expected))
