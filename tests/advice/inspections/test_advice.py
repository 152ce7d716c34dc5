"""The advice with assumed wear, against its reference values and simulations."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gammainc

from cadencia import best_interval, datasets
from cadencia.advice import WearModel
from cadencia.advice import advise as measure
from cadencia.advice._inspections.assumed_wear import quick_best_days
from cadencia.advice._inspections.cost_model import renewal_count
from cadencia.records import read_log

EXAMPLE = datasets.path("examples/line_example")
PAYMENT = 2_150_000
advise = partial(measure, preventable_share=1)


@pytest.fixture(scope="module")
def example():
    return read_log(EXAMPLE)


@pytest.fixture
def log_of(tmp_path):
    def read(*rows, **options):
        (tmp_path / "log.csv").write_text("\n".join(["asset,kind,start,end", *rows]))
        return read_log(tmp_path / "log.csv", **options)

    return read


def first_row(log, **options):
    return advise(log, PAYMENT, **options).table.iloc[0]


@pytest.mark.parametrize(
    ("options", "days", "cost", "today", "bound"),
    [
        ({}, 82.5, 38_232.85, 44_118.48, None),
        ({"inspection_cost": 20_000}, 116.9, 44_432.33, 45_762.31, None),
        ({"inspection_cost": 50_000}, 365, 48_228.07, 48_228.07, "upper"),
        ({"preventable_share": 0.5}, 144.2, 41_769.11, 44_118.48, None),
    ],
)
def test_reference_values(example, options, days, cost, today, bound):
    row = first_row(example, years=7, **options)
    assert (row.failures, round(row.interval_days, 1), row.at_bound) == (14, days, bound)
    assert (round(row.monthly_cost, 2), round(row.current_monthly_cost, 2)) == (cost, today)
    assert row.monthly_saving == pytest.approx(today - cost, abs=0.011)
    assert row.monthly_bill == pytest.approx(3_675_626.64 / 84)


@pytest.mark.parametrize("stages", [1, 2, 3, 4, 5, 20])
def test_renewal_count_is_the_sum_of_the_chances_of_each_failure(stages):
    wear = np.geomspace(1e-8, 80, 200)
    exact = sum(gammainc(n * stages, wear) for n in range(1, 300))
    assert renewal_count(wear, stages) == pytest.approx(exact, rel=1e-8, abs=0)


def test_expected_failures_agree_with_a_simulation():
    model = WearModel(0.01, 1, 1, preventable_share=0.7)
    lives = np.random.default_rng(0).gamma(3, 1 / model.wear_per_day, (40_000, 12))
    for days in (100, 365):
        counts = (lives.cumsum(axis=1) < days).sum(axis=1) + 0.003 * days
        assert model.expected_failures(days) == pytest.approx(counts.mean(), abs=counts.std() / 50)
    assert model.expected_failures(365) == pytest.approx(3.65)


@given(st.floats(-5, 0), st.floats(-6, 1), st.sampled_from([0, 0.3, 1]))
def test_the_quick_search_finds_the_least_cost(failures, inspection, share):
    model = WearModel(10**failures, 1, 0, inspection_cost=10**inspection, preventable_share=share)
    least = best_interval(model.monthly_cost, 5, 2000).cost
    assert model.monthly_cost(quick_best_days(model, 5, 2000)) == pytest.approx(least, rel=1e-4)


def test_the_band_ends_where_the_cost_is_one_percent_higher(example):
    advice = advise(example, PAYMENT, years=7)
    row = advice.table.iloc[0]
    assert row.band_low_days < row.interval_days < row.band_high_days
    costs = advice.model("lt-500-01").monthly_cost([row.band_low_days, row.band_high_days])
    assert costs == pytest.approx([1.01 * row.monthly_cost] * 2)
    narrow = first_row(example, years=7, min_days=80, max_days=90)
    assert (narrow.band_low_days, narrow.band_high_days) == (80, 90)


def test_the_90_percent_range_holds_the_true_interval_nine_times_in_ten(log_of):
    random, assets, years, hours = np.random.default_rng(1), 300, 10, 0.5
    rows = []
    for asset in range(assets):
        for day in random.choice(years * 365, random.poisson(2 * years), replace=False):
            start = np.datetime64("2010-01-01T00:00:00") + np.timedelta64(day, "D")
            end = start + np.timedelta64(round(60 + random.exponential(3600 * hours - 60)), "s")
            rows.append(f"{asset},forced,{start},{end}")
    table = advise(log_of(*rows), 720, years=years, inspection_cost=5, min_days=1).table
    truth = WearModel(2 / 365, 150 * hours, 0, inspection_cost=5)
    days = best_interval(truth.monthly_cost, 1, 365).interval
    covered = (table.range_low_days <= days) & (days <= table.range_high_days)
    assert covered.mean() == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / assets))
    assert table.monthly_saving.is_monotonic_decreasing


def test_uneven_charges_widen_the_range_and_cast_doubt_on_the_saving(log_of):
    def row(minutes):
        minute = np.timedelta64(1, "m")
        starts = np.datetime64("2020-01-01T00:00") + np.arange(len(minutes)) * 50_000 * minute
        ends = starts + np.array(minutes) * minute
        rows = [f"A,forced,{start},{end}" for start, end in zip(starts, ends, strict=True)]
        return first_row(log_of(*rows), years=5, inspection_cost=40_000)

    even, uneven = row([20] * 10), row([1] * 9 + [191])
    assert even.interval_days == pytest.approx(uneven.interval_days)
    assert uneven.range_low_days < 0.8 * even.range_low_days
    assert uneven.probability_of_saving < even.probability_of_saving


def test_seeds(example):
    first, again, other = (first_row(example, seed=seed).range_low_days for seed in (0, 0, 1))
    assert first == again != other


def test_a_guessed_window_takes_in_the_failures_of_other_assets(log_of):
    rows = [
        "busy,forced,2010-01-01 10:00,2010-01-01 11:00",
        "busy,forced,2020-01-01 10:00,2020-01-01 11:00",
        "quiet,forced,2015-01-01 10:00,2015-01-01 11:00",
        "idle,planned,1990-01-01 10:00,2015-01-01 11:00",
    ]
    for log in (log_of(*rows), log_of(*rows, asset="quiet")):
        table = advise(log, PAYMENT).table.set_index("asset")
        assert table.window_years["quiet"] == pytest.approx((3652 - 1 / 24) / 365)


def test_in_a_known_window_advice_depends_on_no_other_asset_nor_on_the_order(example, log_of):
    years = 7
    rows = EXAMPLE.read_text().splitlines()[:0:-1]
    rows += [f"A{n},forced,19{n % 50 + 50}-01-01 10:00,19{n % 50 + 50}-01-02" for n in range(120)]
    alone = first_row(example, years=years).to_dict()
    for log in (log_of(*rows), log_of(*rows, asset="lt-500-01")):
        table = advise(log, PAYMENT, years=years).table.set_index("asset", drop=False)
        assert table.loc["LT-500-01"].to_dict() == pytest.approx(alone)


@pytest.mark.parametrize(
    "row",
    [
        "A,planned,2020-01-01,2020-01-02",
        "A,live,2020-01-01,2020-01-02",
        "A,forced,2020-01-01,2020-01-01",
        "A,forced,2020-01-01,",
    ],
)
@pytest.mark.parametrize("window", [{}, {"since": "2021"}, {"until": "2019"}])
@pytest.mark.parametrize("share", [1, None])
def test_an_asset_with_no_failures_gets_a_sensible_row(log_of, row, window, share):
    answer = first_row(log_of(row, **window), preventable_share=share)
    assert (answer.failures, answer.interval_days, answer.at_bound) == (0, 365, "upper")
    assert answer.monthly_saving == 0 and answer.drop("pilot_days").notna().all()
    assert "no failures" in answer.advice


def test_words(example, log_of):
    lone = first_row(log_of("A,urgent,2020-01-01 10:00,2020-01-01 11:00"))
    for words in ("lower bound", "too few failures", "guessed", "--inspection-cost"):
        assert words in lone.advice
        assert words not in first_row(example, years=7).advice
    assert "gain is small" in first_row(example, inspection_cost=50_000, current_days=180).advice
    assert "outside the bounds" in first_row(example, current_days=20).advice
    assert first_row(example, min_days=90, max_days=90).interval_days == 90


def test_the_window(example):
    guessed = advise(example, PAYMENT)
    span = pd.Timestamp("2011-11-26 21:53") - pd.Timestamp("2005-01-15 12:55")
    assert guessed.table.window_years.item() == pytest.approx(span / pd.Timedelta(days=365))
    assert "guessed" in guessed.notes[0]

    given = advise(read_log(EXAMPLE, since="2005", until="2006"), PAYMENT)
    assert (given.table.window_years.item(), given.table.failures.item()) == (2, 6)
    assert not given.notes

    short = advise(example, PAYMENT, years=2)
    assert short.table.failures.item() == 14
    assert "rows span 6.86 years" in short.notes[0]


def test_a_slip_in_a_year_does_not_stretch_the_window(example, log_of):
    rows = EXAMPLE.read_text().splitlines()[1:]
    rows[4] = rows[4].replace("2005", "2050")
    slipped, right = first_row(log_of(*rows)), first_row(example)
    assert slipped.current_monthly_cost == pytest.approx(right.current_monthly_cost)


def test_what_if_agrees_with_asking_again(example):
    advice = advise(example, PAYMENT, years=7)
    trials = advice.what_if().set_index(["assumption", "value"])
    assert trials.interval_days["inspection_cost", 20_000] == pytest.approx(116.9, abs=0.05)
    halved = trials.loc["preventable_share", 0.5]
    assert halved.monthly_saving == pytest.approx(44_118.48 - 41_769.11, abs=0.011)
    cost = replace(advice.model(), preventable_share=0.5).monthly_cost
    assert halved.saving_as_advised == pytest.approx(cost(365) - cost(82.47375), rel=1e-4)
    assert trials.current.groupby("assumption").sum().eq(1).all()


@pytest.mark.parametrize("change", [{"stages": 2}, {"planned_share": 0}, {"current_days": 200}])
def test_any_model_costs_what_the_log_did_at_todays_interval(example, change):
    model = replace(advise(example, PAYMENT, years=7).model(), **change)
    assert model.monthly_cost(model.current_days) == pytest.approx(44_118.48)


@pytest.mark.parametrize(
    "options",
    [{"years": 0}, {"current_days": -1}, {"inspection_cost": np.nan}, {"preventable_share": 1.1}]
    + [{"min_days": 400}, {"max_days": np.inf}],
)
def test_bad_input_is_named(example, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        advise(example, PAYMENT, **options)
