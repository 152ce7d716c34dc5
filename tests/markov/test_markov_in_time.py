"""Transients, calendar tests and simulation, against closed forms and 80-digit arithmetic."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import poisson

from cadencia import Chain
from cadencia.markov import _simulation

PAIRS = [(i, j) for i in range(4) for j in range(4) if i != j]
stiff_rates = st.dictionaries(st.sampled_from(PAIRS), st.floats(-9, 5).map(lambda p: 10.0**p))
any_time = st.floats(-6, 12).map(lambda power: 10.0**power)

HIDDEN = {("up", "hidden"): 0.01, ("repair", "up"): 0.2, ("up", "repair"): 0.004}
IMPERFECT = {"hidden": {"repair": 0.7, "hidden": 0.3}, "up": {"up": 0.9, "repair": 0.1}}


def precise_exponential(rates, time):
    """exp(Qt) and its mean from 0 to t: blocks of exp([[Qt, I], [0, 0]]), by Taylor's series."""
    with localcontext(prec=80):
        block = np.full((8, 8), Decimal(0))
        block[range(4), range(4, 8)] = Decimal(1)
        for (i, j), rate in rates.items():
            block[i, j] += Decimal(rate) * Decimal(time)
            block[i, i] -= Decimal(rate) * Decimal(time)
        result = term = np.eye(8, dtype=int).astype(object)
        for k in range(1, 14):
            term = term @ block / (k * 2**80)
            result = result + term
        for _ in range(80):
            result = result @ result
    return result[:4, :4].astype(float), result[:4, 4:].astype(float)


@given(stiff_rates, any_time)
def test_transients_keep_their_relative_precision(rates, time):
    rates = dict.fromkeys(PAIRS, 0) | rates
    exact = precise_exponential(rates, time)[0][0]
    found = Chain(rates).transient(time, start=0)
    assert_allclose(found, exact, rtol=1e-12, atol=1e-300)
    assert found.min() >= 0
    assert abs(found.sum() - 1) < 1e-15


@given(stiff_rates, any_time)
def test_a_test_that_renews_everything_gives_the_mean_transient(rates, time):
    rates = dict.fromkeys(PAIRS, 0) | rates
    found = Chain(rates).periodic(time, {1: 0, 2: 0, 3: 0})
    assert_allclose(found, precise_exponential(rates, time)[1][0], rtol=1e-12)


@given(stiff_rates, any_time)
def test_a_test_that_moves_nothing_gives_the_steady_state(rates, time):
    chain = Chain({(i, (i + 1) % 4): 1e-3 for i in range(4)} | rates)
    assert_allclose(chain.periodic(time, {}), chain.steady_state(), rtol=1e-12)


def test_two_stiff_states_at_any_time():
    fail, mend = np.array([[1e-6], [2.0], [0.0]]), 1e3
    times = np.array([1e12, 0, 1e-200, 1e-9, 1e-3, 1e308])
    found = Chain({("up", "down"): fail[:, 0], ("down", "up"): mend}).transient(times, start="up")
    down = -np.expm1(-(fail + mend) * np.minimum(times, 1e12)) * fail / (fail + mend)
    assert_allclose(found, np.stack([1 - down, down], axis=-1), rtol=1e-13, strict=True)
    assert_allclose(found[0, 0, 1], 9.99999999e-10, rtol=1e-14)


@pytest.mark.parametrize("time", [0.01, 0.26, 3.0, 70.0])
def test_the_far_end_of_a_long_chain(time):
    found = Chain({(i, i + 1): 1 for i in range(60)}).transient(time, start=0)
    assert_allclose(found[:-1], poisson.pmf(range(60), time), rtol=1e-12)


def test_shapes_of_transients():
    batch = Chain({(0, 1): np.linspace(1, 2, 30_000).reshape(3, -1)})
    assert_allclose(
        batch.transient(2, start=0)[..., 0], np.exp(-2 * batch.rates[0, 1]), strict=True
    )
    assert Chain({(0, 1): 1}).transient([], start=0).shape == (0, 2)
    assert_array_equal(Chain({(0, 1): 0}).transient([5], start=1), [[0, 1]])
    with pytest.raises(ValueError, match="times .* -1 at index 1"):
        batch.transient([0, -1], start=0)


def test_a_hidden_failure_waits_half_an_interval():
    rate, intervals = np.array([[1e-12], [1e-9]]), np.array([1, 24, 720])
    found = Chain({("up", "hidden"): rate}).periodic(intervals, {"hidden": "up"})
    x = rate * intervals
    assert_allclose(found[..., 1], x / 2 * (1 - x / 3), rtol=1e-13, strict=True)


def test_a_test_that_can_miss():
    """Each miss adds a whole interval, and there are (1 - c) / c of them on average."""
    caught = np.array([1, 0.9, 0.25])
    moves = {"hidden": {"up": caught, "hidden": 1 - caught}}
    found = Chain({("up", "hidden"): 1e-12}).periodic(100, moves)
    assert_allclose(found[:, 1], 1e-10 * (0.5 + (1 - caught) / caught), rtol=1e-8)


def test_three_stages_of_wear_follow_the_renewal_function():
    wear, intervals = 0.01, np.geomspace(30, 3000, 7)
    chain = Chain({(1, 2): wear, (2, 3): wear, (3, 1): wear})
    failures = chain.periodic(intervals, {2: 1, 3: 1})[:, 2] * wear * intervals
    x = wear * intervals
    wave = 2 / math.sqrt(27) * np.exp(-1.5 * x) * np.sin(math.sqrt(3) * x / 2 + math.pi / 3)
    assert_allclose(failures, x / 3 - 1 / 3 + wave, rtol=1e-12)


def test_tests_that_swap_two_states_for_ever():
    assert_allclose(Chain({(0, 1): 0}).periodic(5, {0: 1, 1: 0}), [0.5, 0.5])


@pytest.mark.parametrize(
    ("interval", "moves", "message"),
    [
        (0, {}, "interval must be positive"),
        (1, {"hiden": "up"}, "unknown state 'hiden'"),
        (1, {"hidden": "fixed"}, "unknown state 'fixed'"),
        (1, {"hidden": {"up": 0.9}}, "from 'hidden' must sum to 1, not 0.9"),
        (1, {"hidden": {"up": 1.5, "hidden": -0.5}}, "moves 'hidden' to 'up'.* 1.5"),
        ([1, 2, 3], {"hidden": {"up": [1, 1]}}, "does not broadcast"),
        ([1, 2], {}, r"index 0.*\{'hidden'\} and \{'scrap'\}"),
        (1, ["hidden"], "moves must map"),
    ],
)
def test_bad_calendar_tests_are_explained(interval, moves, message):
    with pytest.raises(ValueError, match=message):
        Chain({("up", "hidden"): 1, ("up", "scrap"): 1}).periodic(interval, moves)


@pytest.mark.parametrize("calendar", [{}, {"interval": 50.1, "moves": IMPERFECT}])
def test_simulation_agrees_with_the_solver(calendar):
    chain = Chain(HIDDEN if calendar else HIDDEN | {("hidden", "repair"): 0.02})
    runs = [chain.simulate(2e5, start="up", seed=seed, **calendar).shares() for seed in range(25)]
    standard_error = np.std(runs, axis=0, ddof=1) / 5
    exact = chain.periodic(**calendar) if calendar else chain.steady_state()
    assert (standard_error < 0.01 * exact).all()
    assert (np.abs(np.mean(runs, axis=0) - exact) < 4 * standard_error).all()


def test_a_history_fills_its_horizon_and_is_repaired_only_on_the_calendar():
    history = Chain(HIDDEN).simulate(1e4, start="up", interval=0.7, moves=IMPERFECT)
    assert (history.states[0], history.starts[0]) == ("up", 0)
    assert (history.states[1:] != history.states[:-1]).all()
    assert_allclose(history.starts + history.durations, [*history.starts[1:], 1e4])
    found_at = history.starts[1:][history.states[:-1] == "hidden"] / 0.7
    assert len(found_at) > 20
    assert_allclose(found_at, found_at.round(), rtol=1e-14)


def test_seeds():
    chain = Chain({(0, 1): 1, (1, 0): 1})
    first, again, other = (chain.simulate(50, start=0, seed=seed).starts for seed in (0, 0, 1))
    assert_array_equal(first, again)
    assert first[1] != other[1]


def test_an_absorbed_history_stays_to_the_horizon():
    history = Chain({((1, 1), (0, 1)): 1, ((0, 1), (0, 0)): 0}).simulate(1e9, start=(1, 1))
    assert history.states.tolist() == [(1, 1), (0, 1)]
    assert_allclose(history.shares(), [0, 1, 0], atol=1e-7)


def test_simulations_that_cannot_be_run(monkeypatch):
    chain = Chain({(0, 1): 1, (1, 0): 1})
    with pytest.raises(ValueError, match="not a batch"):
        Chain({(0, 1): [1, 2]}).simulate(1, start=0)
    with pytest.raises(ValueError, match="both interval and moves"):
        chain.simulate(1, start=0, interval=1)
    with pytest.raises(ValueError, match="hours must be positive"):
        chain.simulate(np.inf, start=0)
    monkeypatch.setattr(_simulation, "MOST_EVENTS", 100)
    with pytest.raises(ValueError, match="limited to 100 events"):
        chain.simulate(1e6, start=0)
