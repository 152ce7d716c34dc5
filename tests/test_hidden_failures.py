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
