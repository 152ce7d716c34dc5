"""The doubts about a line, against tables, Bayes's rule, its record's bill and larger chains."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import brentq

from cadencia import Chain, datasets
from cadencia.models.line import Line
from cadencia.models.line_uncertainty import cost_curve, uncertain_counts, uncertain_durations
from cadencia.penalty import Rule
from cadencia.uncertainty import latin_hypercube

RECORD = dict(datasets.load("lines/record")["value"])
LINE = Line.from_record(RECORD)
SPREADS = {"repair_std_hours": 0.35, "relative_std": 0.1}


def test_the_repair_time_has_students_interval():
    half_width = 2.160 * 0.35 / np.sqrt(14)  # from a table of t with 13 degrees of freedom
    repair = uncertain_durations(RECORD, **SPREADS)["repair_hours"]
    expected = [7.57 / 14 - half_width, 7.57 / 14 + half_width]
    assert repair.interval(0.95) == pytest.approx(expected, abs=2e-4)


def test_a_wide_repair_time_is_truncated_and_not_clipped():
    repair = uncertain_durations(RECORD, repair_std_hours=3, relative_std=0.1)["repair_hours"]
    assert repair.cdf(0) == 0
    assert 0 < repair.ppf(1e-6) < repair.ppf(1e-3)


def test_the_other_durations_spread_in_proportion():
    inputs = uncertain_durations(RECORD, repair_std_hours=0.35, relative_std=0.2)
    means = {"inspection_hours": 43.4, "live_work_hours": 26.0906, "planned_outage_hours": 3.07}
    assert inputs.keys() == {"repair_hours", *means}
    for name, mean in means.items():
        assert (inputs[name].mean(), inputs[name].std()) == pytest.approx((mean, mean / 5), 1e-5)


def test_the_counts_follow_bayes_rule_with_jeffreys_prior():
    inputs = uncertain_counts(RECORD)
    rate, share = np.linspace(1e-6, 10, 20001), np.linspace(1e-6, 0.5, 20001)
    for name, x, weight in [
        ("failures_per_year", rate, stats.poisson.pmf(14, 7 * rate) / np.sqrt(rate)),
        ("outage_share", share, stats.binom.pmf(4, 105, share) / np.sqrt(share * (1 - share))),
    ]:
        assert inputs[name].pdf(x) == pytest.approx(weight / np.trapezoid(weight, x), rel=1e-6)


def test_failures_in_three_stages_tell_as_much_as_a_poisson_count_of_the_stages():
    rate = np.linspace(1e-6, 10, 20001)
    weight = stats.poisson.pmf(3 * 14, 3 * 7 * rate) / np.sqrt(rate)
    found = uncertain_counts(RECORD, dispersion=1 / 3)["failures_per_year"]
    assert found.pdf(rate) == pytest.approx(weight / np.trapezoid(weight, rate), rel=1e-6)


def test_each_recalibrated_draw_fails_as_often_as_was_drawn():
    def failures_a_year(**drawn):
        line = replace(LINE, **drawn).calibrated()
        return 8760 * line.chain(365).frequency(Line.FAILED)

    inputs = uncertain_durations(RECORD, **SPREADS) | uncertain_counts(RECORD)
    result = latin_hypercube(failures_a_year, inputs, samples=200)
    assert result.values == pytest.approx(result.inputs["failures_per_year"], rel=1e-9)


@pytest.mark.parametrize(
    ("changed", "spreads", "named"),
    [
        ({"failures": 1}, {}, "failures"),
        ({"failures": 2.5}, {}, "failures"),
        ({}, {"repair_std_hours": -1}, "repair_std_hours"),
        ({}, {"relative_std": 0}, "relative_std"),
    ],
)
def test_bad_durations_are_named(changed, spreads, named):
    with pytest.raises(ValueError, match=named):
        uncertain_durations(RECORD | changed, **SPREADS | spreads)


def test_a_bad_count_is_named():
    with pytest.raises(ValueError, match="years"):
        uncertain_counts(RECORD | {"years": 0})
    with pytest.raises(ValueError, match="dispersion"):
        uncertain_counts(RECORD, dispersion=0)


@pytest.mark.parametrize("calendar", [False, True])
def test_the_default_assumptions_give_the_lines_own_pv(calendar):
    days, rule = [11, 87, 365, np.inf], Rule(forced=50)
    own = LINE.calibrated(calendar=calendar).monthly_penalty(days, rule, calendar=calendar)
    assert cost_curve(LINE, calendar=calendar, rule=rule)(days) == pytest.approx(own.total)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(share=st.floats(0, 1), calendar=st.booleans())
def test_every_scenario_costs_today_what_the_record_did(share, calendar):
    cost = cost_curve(
        LINE,
        wear_share=share,
        planned_outages_per_year=4 / 7,
        calendar=calendar,
        rule=Rule(threshold_hours=1000),
    )
    assert cost(365) == pytest.approx(2_150_000 * (10 * 12.28 + 150 * 7.57) / (7 * 8760))


def test_with_no_wear_inspections_only_add_their_own_cost():
    days, p = np.array([5, 50, 500]), 4 / 105
    cycle = 24 * days + 43.4 + (1 - p) ** 2 / 0.038328 + p * (1 - p) * (720 + 3.07)
    each = 720 * 1000 + 2_150_000 * 10 * p * (1 - p) * 3.07
    failures = 2_150_000 * 150 * 7.57 / (7 * 8760)
    cost = cost_curve(LINE, wear_share=0, inspection_cost=1000, rule=Rule(threshold_hours=1000))
    assert cost(days) == pytest.approx(failures + each / cycle, rel=1e-6)


def test_chance_failures_cost_what_they_do_as_states_of_the_chain():
    days = np.array([20, 120, 1000])
    rates = dict(replace(LINE, failures_per_year=0.5).calibrated().chain(days).rates)
    struck = [state + 100 for state in range(1, 17)]
    for state in struck:
        rates |= {(state - 100, state): 1.5 / 8760, (state, state - 100): 14 / 7.57}
    chain = Chain(rates)
    share = 10 * chain.probability([14, 15, 16]) + 150 * chain.probability([4, *struck])
    cost = cost_curve(LINE, wear_share=0.25, rule=Rule(threshold_hours=1000))
    # The chain stops for the 1e-4 of the time that it is struck, and the sum does not.
    assert cost(days) == pytest.approx(2_150_000 * share, rel=2e-4)


def test_assumptions_broadcast():
    together = cost_curve(LINE, wear_share=[1, 0.3], inspection_cost=[[0], [500]])(90)
    apart = [
        [cost_curve(LINE, wear_share=share, inspection_cost=price)(90) for share in (1, 0.3)]
        for price in (0, 500)
    ]
    assert together == pytest.approx(np.array(apart))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("wear_share", 1.5),
        ("inspection_cost", -1),
        ("planned_outages_per_year", np.nan),
        ("stages", 0),
        ("stages", 2.5),
    ],
)
def test_a_bad_assumption_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        cost_curve(LINE, **{name: value})


def test_a_chain_with_no_planned_outages_cannot_be_scaled_to_some():
    with pytest.raises(ValueError, match="outage_share"):
        cost_curve(replace(LINE, outage_share=0), planned_outages_per_year=1)


@pytest.mark.parametrize("stages", [1, 2, 5])
def test_any_number_of_stages_costs_what_a_renewal_argument_gives(stages):
    """With instant jobs and no missed defects, each inspection or failure renews the line."""
    brief = dict.fromkeys(["inspection_hours", "live_work_hours", "repair_hours"], 1e-6)
    line = replace(LINE, outage_share=0, **brief)

    def failures_an_hour(wear_rate, days):
        inspect = 1 / (24 * days)
        fails_first = (wear_rate / (wear_rate + inspect)) ** stages
        return inspect * fails_first / (1 - fails_first)

    wear_rate = brentq(lambda rate: failures_an_hour(rate, 365) - 2 / 8760, 1e-5, 1e-2, xtol=1e-15)
    days = np.array([10, 100, 1000])
    expected = 2_150_000 * 150 * 1e-6 * failures_an_hour(wear_rate, days)
    assert cost_curve(line, stages=stages)(days) == pytest.approx(expected, rel=1e-6)


def test_five_stages_on_a_calendar_fail_as_a_poisson_count_of_stages_says():
    brief = dict.fromkeys(["inspection_hours", "live_work_hours", "repair_hours"], 1e-4)
    line = replace(LINE, outage_share=0, **brief)

    def failures_a_year(stages_a_day, days):
        passed = np.arange(200)
        return 365 / days * (passed // 5) @ stats.poisson.pmf(passed, stages_a_day * days)

    rate = brentq(lambda rate: failures_a_year(rate, 365) - 2, 1e-3, 0.1)
    expected = 2_150_000 * 150 * 1e-4 * failures_a_year(rate, 90) / 8760
    assert cost_curve(line, stages=5, calendar=True)(90) == pytest.approx(expected, rel=1e-5)
