"""The three-state protection model, against closed forms, a simulation and the thesis's tables."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import lambertw

from cadencia import best_interval
from cadencia.models.protection import Protection
from cadencia.penalty import Rule

CASE_1 = Protection(23.095, 4.3861, 0.034558, 1.9583e-3, 36, 3.4558, 1.9583, 2_150_000)
OTHER = Protection(8, 3, 0.02, 0.005, 18, 2, 4)


def test_growth_is_the_factor_for_doubling_the_current_interval():
    false_trips, refusals = OTHER.frequencies_per_month([9, 18, 36])
    assert false_trips == pytest.approx([0.02 / math.sqrt(2), 0.02, 0.04])
    assert refusals == pytest.approx([0.0025, 0.005, 0.02])


@given(st.floats(0.1, 50), st.floats(0.1, 20), st.floats(0, 0.1), st.floats(0.5, 50))
def test_the_chain_gives_equations_5_3_to_5_6(test_hours, repair_hours, false_trips, months):
    system = Protection(test_hours, repair_hours, false_trips, 0.005, 18, 2, 4)
    m, r = test_hours / 720, repair_hours / 720
    failures = false_trips * 2 ** (months / 18 - 1) + 0.005 * 4 ** (months / 18 - 1)
    rate = failures / (1 - m / months - r * failures)
    normal = (1 - m / months) / (1 + rate * r)
    chain = system.chain(months)
    assert chain.steady_state() == pytest.approx([normal, m / months, normal * rate * r], rel=1e-10)
    assert system.failure_rate_per_month(months) == pytest.approx(rate, rel=1e-10)
    assert system.risk(months) == pytest.approx(normal * rate * r, rel=1e-10)
    assert system.unavailability(months) == pytest.approx(1 - normal, rel=1e-8)
    assert 720 * chain.frequency(["test"]) == pytest.approx(1 / months, rel=1e-10)
    assert 720 * chain.frequency(["failed"]) == pytest.approx(failures, rel=1e-10)


def test_it_gives_the_values_printed_in_table_5_9():
    assert CASE_1.risk([1, 12, 84]) == pytest.approx([0.69260e-4, 0.99723e-4, 11.2918e-4], rel=1e-4)
    assert CASE_1.monthly_penalty(1).planned == pytest.approx(689_642.36, abs=0.005)


def test_the_forced_penalty_is_the_mean_of_simulated_bills():
    hours = np.random.default_rng(0).exponential(3, 200_000)
    bills = (150 * np.minimum(hours, 5) + 10 * np.maximum(hours - 5, 0)) / 720
    error = bills.std() / math.sqrt(len(bills))
    assert OTHER.monthly_penalty(18).forced / 0.025 == pytest.approx(bills.mean(), abs=4 * error)


def test_the_least_penalty_is_at_lamberts_w():
    # a/T + b·exp(kT) is least where kT/2 · exp(kT/2) = sqrt(ak/b)/2.
    system, rule = replace(OTHER, refusal_growth=2), Rule(planned=20, forced=20)
    a, b, k = 8, 3 * 0.025 / 2, math.log(2) / 18
    best = best_interval(lambda months: system.monthly_penalty(months, rule).total, 1, 120)
    assert best.interval == pytest.approx(2 / k * lambertw(math.sqrt(a * k / b) / 2).real, rel=1e-6)


def test_without_growth_tests_are_only_a_cost():
    system = replace(OTHER, false_trip_growth=1, refusal_growth=1)
    assert best_interval(lambda months: system.monthly_penalty(months).total, 1, 120).at_upper


def test_a_system_that_never_fails_is_only_out_for_tests():
    system = replace(OTHER, false_trips_per_month=0, refusals_per_month=0)
    assert system.chain(10).steady_state() == pytest.approx([899 / 900, 1 / 900, 0])


def test_fields_and_intervals_broadcast():
    batch, months = replace(OTHER, test_hours=np.array([[4], [8]])), [6, 12, 24]
    assert batch.risk(months).shape == batch.monthly_penalty(months).forced.shape == (2, 3)
    assert batch.chain(months).steady_state()[1] == pytest.approx(
        OTHER.chain(months).steady_state()
    )


def test_pandas_columns_broadcast_by_position():
    fleet = replace(OTHER, test_hours=pd.Series([4, 8], index=["north", "south"]))
    alone = [replace(OTHER, test_hours=hours).unavailability for hours in (4, 8)]
    assert fleet.unavailability(pd.Series([6, 12])) == pytest.approx([alone[0](6), alone[1](12)])
    best = [best_interval(each, 1, 60).interval for each in alone]
    assert best_interval(fleet.unavailability, 1, 60).interval == pytest.approx(best)


@pytest.mark.parametrize(
    ("field", "value"),
    [("test_hours", 0), ("refusals_per_month", -1), ("refusal_growth", math.nan)],
)
def test_a_bad_field_is_named(field, value):
    with pytest.raises(ValueError, match=field):
        replace(OTHER, **{field: value})


@pytest.mark.parametrize(
    ("months", "message"),
    [
        (0, "interval_months must be positive"),
        (math.inf, "interval_months must be positive and finite"),
        ([12, 0.01], "0.01 months, tests would fill all the time"),
        ([12, 400], "400 months, repairs would fill all the time"),
        (1e6, "repairs would fill all the time"),
    ],
)
def test_an_interval_outside_the_model_is_refused(months, message):
    with pytest.raises(ValueError, match=message):
        OTHER.risk(months)
