"""The search for the best interval, on costs whose minimum is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from cadencia import Chain, best_interval
from cadencia.penalty import Penalty


def valley(days, centre, width):
    return -np.exp(-((np.log(days / centre) / width) ** 2))


@given(st.floats(-3, 6), st.floats(0.3, 3), st.floats(0, 1000))
def test_smooth_costs(log_best, power, fixed):
    best = 10**log_best

    def cost(days):
        assert np.all((days >= 0.1) & (days <= 1e4))
        return fixed + best / days + (days / best) ** power / power

    found = best_interval(cost, 0.1, 1e4)
    assert_allclose(found.interval, np.clip(best, 0.1, 1e4), rtol=1e-6)
    assert_allclose(found.cost, cost(found.interval), rtol=1e-15)


def test_one_problem_gives_plain_numbers():
    found = best_interval(lambda days: 900 / days + days, 1, 365)
    assert [type(each) for each in vars(found).values()] == [float, float, bool, bool]


def test_narrow_valleys_in_a_long_plateau():
    centres = np.geomspace(1.1, 9e4, 500)
    found = best_interval(lambda days: 1 + valley(days, centres, 0.01), 1, 1e5)
    assert_allclose(found.interval, centres, rtol=1e-8)


def test_a_finer_grid_finds_a_narrower_valley():
    found = best_interval(lambda t: 1 + valley(t, 41, 1e-3), 1, 1e5, points_per_decade=1000)
    assert_allclose(found.interval, 41, rtol=1e-8)


@pytest.mark.parametrize("problems", [50, 3000])
def test_the_deepest_valley_wins_though_the_grid_barely_sees_it(problems):
    centres = np.geomspace(200, 900, problems)

    def cost(days):
        shallow = sum(valley(days, each, 0.1) / (1 + each / 100) for each in (2, 4, 8, 16, 32, 64))
        return shallow + valley(days, centres, 0.06)

    assert_allclose(best_interval(cost, 1, 1000).interval, centres, rtol=1e-7)


def test_more_valleys_than_are_refined():
    centres = np.geomspace(1.5, 9e4, 2000)

    def cost(days):
        distance = np.log(days / centres)
        return distance**2 - np.cos(20 * distance)

    assert_allclose(best_interval(cost, 1, 1e5).interval, centres, rtol=1e-8)


@pytest.mark.parametrize(
    ("cost", "bound"),
    [
        (lambda days: 1 / days, 365),
        (lambda days: days, 30),
        (lambda days: 1 + np.exp(-days), 365),
        (lambda days: 0.1 * days / days + np.exp(-days), 365),
        (lambda days: -((days - 300) ** 2), 30),
        (lambda days: 7, 365),
        (np.zeros_like, 365),
    ],
)
def test_a_bound_is_flagged(cost, bound):
    found = best_interval(cost, 30, 365)
    assert (found.interval, found.at_lower, found.at_upper) == (bound, bound == 30, bound == 365)


def test_optima_on_either_side_of_a_bound():
    best = np.outer([30, 365], [0.99, 0.99999, 1, 1.00001, 1.01])
    found = best_interval(lambda days: best / days + days / best, 30, 365)
    assert_allclose(found.interval, np.clip(best, 30, 365), rtol=1e-8)
    assert_array_equal(found.at_lower, best <= 30)
    assert_array_equal(found.at_upper, best >= 365)


def test_equal_bounds():
    found = best_interval(lambda days: (days - 4) ** 2, [3, 3], [3, 9])
    assert_allclose(found.interval, [3, 4])
    assert found.at_lower.tolist() == found.at_upper.tolist() == [True, False]


@pytest.mark.parametrize(
    "cost",
    [
        lambda days: np.maximum(50 - days, 3 * (days - 50)),
        lambda days: np.where(days < 50, np.inf, days),
        lambda days: (days - 50) ** 4,
    ],
    ids=["kink", "ruled out", "flat bottom"],
)
def test_awkward_costs(cost):
    assert_allclose(best_interval(cost, 1, 1000).interval, 50, rtol=3e-7)


@pytest.mark.parametrize(
    "cost",
    [
        lambda days: [2500 / each + each for each in days],
        lambda days: [2500 / each + each for each in np.ravel(days)],
        lambda days: np.column_stack([2500 / days, days]).sum(axis=1),
        lambda days: pd.Series(2500 / days + days),
        lambda days: pd.DataFrame({"tests": 2500 / days, "failures": days}).sum(axis=1),
    ],
    ids=["loop", "flattened", "columns", "series", "table"],
)
def test_a_cost_that_takes_only_one_axis(cost):
    found = best_interval(cost, 1, 1000).interval
    assert isinstance(found, float)
    assert_allclose(found, 50, rtol=1e-8)


@pytest.mark.parametrize("best", [[50], [70, 20], [30, 90, 4]])
@pytest.mark.parametrize("form", [lambda costs: costs, np.asarray, pd.Series.to_frame])
def test_a_cost_built_on_the_columns_of_a_table(best, form):
    fleet = pd.DataFrame({"test": np.square(best), "wear": 1}, index=list("zyx")[: len(best)])
    tests, wear = form(fleet["test"]), form(fleet["wear"])
    if isinstance(wear, pd.DataFrame):
        wear.columns = tests.columns
    found = best_interval(lambda days: tests / days + wear * days, 1, 365)
    assert_allclose(found.interval, np.reshape(best, tests.shape) * 1.0, rtol=1e-8, strict=True)


def test_columns_that_pandas_aligns_meet_their_own_intervals():
    tests, wear = pd.Series({"b": 900, "a": 100}), pd.Series({"a": 4, "b": 1})
    found = best_interval(lambda days: tests / days + wear * days, 1, 365)
    assert_allclose(found.interval, [5, 30], rtol=1e-8)  # pandas sorts the sum by label


def test_rounding_noise_does_not_move_a_shallow_optimum():
    random = np.random.default_rng(0)

    def cost(days):
        exact = np.full(200, 1000) + 50 / days + days / 50
        return exact * (1 + 1e-15 * random.uniform(-1, 1, exact.shape))

    assert_allclose(best_interval(cost, 1, 1000).interval, 50, rtol=1e-7)


@pytest.mark.parametrize(
    ("parameters", "bounds"),
    [((5,), ()), ((1,), ()), ((5, 1), ()), ((), (4,)), ((4,), (4,)), ((5, 1), (4,)), ((0,), ())],
)
def test_parameters_and_bounds_broadcast(parameters, bounds):
    random = np.random.default_rng(0)
    best, upper = random.uniform(2, 90, parameters), random.uniform(20, 100, bounds)
    found = best_interval(lambda days: best**2 / days + days, 1, upper)
    assert_allclose(found.interval, np.minimum(best, upper), rtol=1e-8, strict=True)
    assert_array_equal(found.at_upper, best > upper, strict=True)


def test_a_batch_of_chains_takes_few_evaluations():
    fail, asked = np.geomspace(1e-6, 1e-4, 1000), []

    def unavailability(hours):
        asked.append(np.size(hours) if np.ndim(hours) < 2 else len(hours))
        tests = {("up", "test"): 1 / hours, ("test", "up"): 0.5, ("hidden", "up"): 1 / hours}
        return Chain(tests | {("up", "hidden"): fail}).probability(["test", "hidden"])

    assert_allclose(best_interval(unavailability, 100, 2000).interval, np.sqrt(2 / fail), rtol=1e-8)
    assert sum(asked) < 75


@pytest.mark.parametrize(
    ("cost", "lower", "upper", "message"),
    [
        (np.sqrt, 0, 1, "lower must be positive"),
        (np.sqrt, 1, np.inf, "upper must be positive and finite"),
        (np.sqrt, [1, 9], 5, "9 is above 5 at index 1"),
        (np.sqrt, [1, 2], [3, 4, 5], "do not broadcast"),
        (lambda days: np.where(days < [0, 2], np.nan, days), 1, 9, "interval 1 is nan at index 1"),
        (lambda days: days - np.inf, 1, 9, "is -inf"),
        (lambda days: days + [0, np.inf], 1, 9, "infinite at every interval tried at index 1"),
        (lambda days: (days, 1 / days), 1, 9, "not a tuple of 2"),
        (lambda days: Penalty(days, 1 / days), 1, [8, 9], r"\.total"),
        (lambda days: np.ma.masked_less(days, 2), 1, 9, "the cost is masked"),
        (lambda days: days * 1j, 1, 9, "the cost must be a number"),
        (np.mean, 1, 9, "one value for each interval"),
    ],
)
def test_bad_problems_are_explained(cost, lower, upper, message):
    with pytest.raises(ValueError, match=message):
        best_interval(cost, lower, upper)


def test_a_cost_that_reuses_its_array_does_not_spoil_the_cost_at_a_bound():
    buffer = np.empty(1000)

    def cost(days):
        buffer.fill(0)
        return np.add(900 / days, days, out=buffer[: days.size].reshape(days.shape))

    best = best_interval(cost, 1, [365, 365])
    assert best.interval.round(4).tolist() == [30, 30]
