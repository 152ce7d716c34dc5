"""The criteria that trade a risk against a cost, on curves whose answers are known."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cadencia.decision import TradeOff

MONTHS = np.arange(1.0, 61)
RISK, COST = 1e-6 * np.exp(MONTHS / 20), 30 / MONTHS


def test_substitution_rate_and_risk_ratio_by_hand():
    options = TradeOff([1, 2, 3], [0.1, 0.2, 0.5], [8, 2, 1])
    assert options.substitution_rate() == pytest.approx([2 / 3, 6 / 5, math.nan], nan_ok=True)
    assert options.risk_ratio() == pytest.approx([9 / 8, 2, 1])
    in_percent = TradeOff([1, 2, 3], [10, 20, 50], [8, 2, 1], worst_risk=100)
    assert in_percent.risk_ratio() == pytest.approx(options.risk_ratio())


def test_a_step_that_saves_nothing_has_no_finite_rate():
    rates = TradeOff([1, 2, 3], [0.1, 0.2, 0.2], [5, 5, 5]).substitution_rate()
    assert rates == pytest.approx([math.inf, math.nan, math.nan], nan_ok=True)


def test_exponential_risk_balances_at_its_time_constant():
    options = TradeOff(MONTHS, RISK, COST)
    assert options.substitution_rate()[:-1] == pytest.approx(-math.expm1(-1 / 20) * MONTHS[1:])
    knee = options.maximax()
    assert options.balance() == knee
    assert (knee.interval, knee.risk, knee.cost) == pytest.approx((20, 1e-6 * math.e, 1.5))
    assert not (knee.at_lower or knee.at_upper)


@pytest.mark.parametrize("optimism", [0, 0.1, 0.5, 0.9, 1])
def test_hurwicz_inverts_the_blended_risk(optimism):
    blend = (1 - optimism) * math.exp(3 / 20) + optimism * math.e
    chosen = TradeOff(MONTHS, RISK, COST, cost_limit=12.5).hurwicz(optimism)
    assert chosen.interval == math.ceil(20 * math.log(blend) - 1e-9)


def test_the_limit_starts_the_frontier_and_may_be_met_exactly():
    options = TradeOff(MONTHS, RISK, COST, cost_limit=10)
    assert list(options.efficient_frontier()) == list(range(3, 21))
    assert not options.minimax().at_lower
    assert TradeOff(MONTHS, RISK, COST, cost_limit=1).maximax().interval == 30


def test_answers_that_are_only_an_end_say_so():
    assert TradeOff(MONTHS, RISK, COST).minimax().at_lower
    early = TradeOff(MONTHS[:10], RISK[:10], COST[:10])
    assert early.balance().at_upper and early.maximax().at_upper
    late = TradeOff(MONTHS[30:], RISK[30:], COST[30:])
    assert late.balance().at_lower and late.maximax().at_lower


def test_a_risk_that_does_not_grow_leaves_only_the_cheapest():
    options = TradeOff(MONTHS, np.full(60, 1e-4), COST)
    assert options.minimax() == options.balance() == options.hurwicz(0.3)
    assert options.minimax().at_upper


def test_curves_may_run_the_other_way():
    options = TradeOff(MONTHS, RISK[::-1], COST[::-1], cost_limit=12.5)
    assert (options.minimax().interval, options.balance().interval) == (58, 41)


@given(
    st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=2, max_size=12),
    st.integers(0, 8),
    st.floats(0, 1),
)
def test_any_curves_agree_with_a_search_of_every_option(pairs, slack, optimism):
    risk, cost = np.array(pairs).T
    limit = cost.min() + slack
    options = TradeOff(MONTHS[: len(pairs)], risk, cost, cost_limit=limit, worst_risk=10)
    allowed = {pair for pair in pairs if pair[1] <= limit}
    unbeaten = {a for a in allowed if not any(b[0] <= a[0] and b[1] <= a[1] for b in allowed - {a})}
    safest, blend, knee = options.minimax(), options.hurwicz(optimism), options.maximax()
    assert {(c.risk, c.cost) for c in (safest, blend, knee, options.balance())} <= unbeaten
    assert (safest.risk, safest.cost) == min(allowed)
    best_ratio = max((10 - r) / (r * c) for r, c in allowed)
    assert (10 - knee.risk) / (knee.risk * knee.cost) == pytest.approx(best_ratio)
    assert safest.risk <= blend.risk <= knee.risk
    frontier = [pairs[int(month) - 1] for month in options.efficient_frontier()]
    assert frontier == sorted(pair for pair in unbeaten if pair[0] <= knee.risk)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"intervals": 1, "risk": 0.1, "cost": 1}, "two or more"),
        ({"intervals": [1, 3, 3]}, "must increase, but 3 follows 3"),
        ({"risk": [0.1, 0.2]}, "risk must have one value for each of the 3 intervals"),
        ({"risk": [0.1, 0, 0.3]}, "risk must be positive .* index 1"),
        ({"risk": [0.1, 0.2, 30]}, "at most 1, but is 30"),
        ({"cost": [3, 2, math.nan]}, "cost must be positive .* index 2"),
        ({"cost_limit": 0.5}, "cost_limit of 0.5: the cheapest, 3, costs 1"),
        ({"cost_limit": [2, 3]}, "cost_limit must be one number"),
    ],
)
def test_bad_curves_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        TradeOff(**{"intervals": [1, 2, 3], "risk": [0.1, 0.2, 0.3], "cost": [3, 2, 1]} | change)


@pytest.mark.parametrize("optimism", [-0.1, 1.1, math.nan, [0.2, 0.4]])
def test_bad_optimism_is_refused(optimism):
    with pytest.raises(ValueError, match="optimism"):
        TradeOff(MONTHS, RISK, COST).hurwicz(optimism)
