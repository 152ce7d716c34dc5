from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cadencia.models.hidden_failures import HiddenFailures, hidden_rate

SYSTEM = HiddenFailures(
    defect_rate=1, refusal_rate=2, demand_rate=4, test_hours=0.5, repair_hours=0.25
)
OBSERVED = {"demand_rate": 1e-3, "test_frequency": 4e-5, "test_hours": 20, "repair_hours": 4}
rates = st.floats(-6, -2).map(lambda power: 10**power)


def test_steady_state_is_the_one_worked_by_hand():
    # With P1 = 1: P3 = 1/5, P4 = 2/5, P2 = (1 + 3/5)/2 and P5 = 4 * (3/5)/4.
    chain = SYSTEM.chain(interval_hours=1)
    assert chain.states == (1, 2, 3, 4, 5)
    assert chain.steady_state() == pytest.approx(np.array([5, 4, 1, 2, 3]) / 15)


def test_lumping_keeps_the_hidden_share():
    four = SYSTEM.chain(1).lump({6: HiddenFailures.HIDDEN})
    assert four.probability([6]) == pytest.approx(3 / 15)


def test_defects_that_show_at_their_own_rate_cannot_be_lumped():
    chain = replace(SYSTEM, false_trip_rate=9).chain(1)
    assert chain.probability([3]) / chain.probability([1]) == pytest.approx(1 / 10)
    with pytest.raises(ValueError, match="not lumpable"):
        chain.lump({6: HiddenFailures.HIDDEN})


@given(rates, rates, rates, rates)
def test_the_estimator_recovers_the_rate_from_the_chains_own_frequencies(
    defect, refusal, demand, test
):
    chain = HiddenFailures(defect, refusal, demand, test_hours=20, repair_hours=4).chain(1 / test)
    seen = OBSERVED | {"demand_rate": demand, "test_frequency": chain.frequency([2])}
    estimate = hidden_rate(chain.frequency([5]), **seen, test_rate=test)
    assert estimate == pytest.approx(defect + refusal, rel=1e-9, abs=0)


def test_the_default_is_eq_3_75_for_each_member_of_a_batch():
    failures = np.array([0, 5e-5])
    printed = failures * (1e-3 + 4e-5) / (1e-3 - 1e-3 * 4e-5 * 20 - failures * (1e-3 * 4 + 1))
    assert hidden_rate(failures, **OBSERVED) == pytest.approx(printed, rel=1e-12, abs=0)


def test_the_record_worked_by_hand_gives_its_system_back():
    # Of 15 hours, 4 are in tests of half an hour, 1 in a defect and 2 in a refusal.
    system = HiddenFailures.from_frequencies(
        4 / 15, 8 / 15, demand_rate=4, test_frequency=8 / 15, test_hours=0.5, repair_hours=0.25
    )
    assert (system.defect_rate, system.refusal_rate) == pytest.approx((1, 2))
    assert system.false_trip_rate is None


@given(rates, rates, rates, rates, rates)
def test_a_system_is_recovered_from_its_own_record(defect, refusal, demand, shows, test):
    chain = HiddenFailures(defect, refusal, demand, 20, 4, false_trip_rate=shows).chain(1 / test)
    seen = OBSERVED | {"demand_rate": demand, "test_frequency": chain.frequency([2])}
    record = chain.probability([3]) * shows, chain.probability([4]) * demand
    found = HiddenFailures.from_frequencies(*record, **seen, false_trip_rate=shows)
    assert (found.defect_rate, found.refusal_rate) == pytest.approx((defect, refusal), rel=1e-9)


@given(rates, rates, rates, rates, rates)
def test_doubling_the_interval_never_doubles_the_failures(defect, refusal, demand, shows, test):
    system = HiddenFailures(defect, refusal, demand, 1e-6, 4, false_trip_rate=shows)
    now, doubled = system.chain(np.array([1, 2]) / test).frequency([5])
    assert doubled < 2 * now


def test_a_wait_longer_than_the_time_between_false_trips_is_an_error():
    with pytest.raises(ValueError, match="no hidden rate fits at index 1"):
        HiddenFailures.from_frequencies(5e-5, 0, **OBSERVED, false_trip_rate=[1e-4, 5e-5])


@pytest.mark.parametrize("name", ["refusal_frequency", "false_trip_rate", *OBSERVED])
def test_a_bad_record_is_named(name):
    record = {"false_trip_frequency": 5e-5, "refusal_frequency": 0, **OBSERVED}
    with pytest.raises(ValueError, match=name):
        HiddenFailures.from_frequencies(**record | {name: -1})


def test_more_failures_than_demands_is_an_error():
    with pytest.raises(ValueError, match="no hidden rate fits at index 1"):
        hidden_rate([5e-5, 2e-3], **OBSERVED)


@pytest.mark.parametrize(
    ("name", "value"),
    [("defect_rate", -1), ("demand_rate", None), ("test_hours", 0), ("false_trip_rate", np.nan)],
)
def test_a_bad_field_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        replace(SYSTEM, **{name: value})
