"""Sampling, point estimates, fuzzy cuts and Sobol indices against closed forms."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from cadencia import Chain
from cadencia.penalty import Penalty
from cadencia.uncertainty import (
    Triangular,
    fuzzy,
    latin_hypercube,
    monte_carlo,
    point_estimate,
    sobol_indices,
    truncated,
)

CIRCUIT = {
    "volts": stats.norm(24, 2),
    "r1": stats.norm(10, 1),
    "r2": stats.norm(47, 3),
    "r3": stats.norm(100, 5),
}
UNIFORMS = {"x": stats.uniform(), "y": stats.uniform()}
SAMPLERS = [monte_carlo, latin_hypercube]
METHODS = [*SAMPLERS, point_estimate, partial(point_estimate, points=2), fuzzy]


def current(volts, r1, r2, r3):
    return volts * (1 / r1 + 1 / r2 + 1 / r3)


def circuit_by_quadrature():
    nodes, weights = np.polynomial.hermite_e.hermegauss(12)
    values = current(*np.ix_(*(x.mean() + x.std() * nodes for x in CIRCUIT.values())))
    weights = np.einsum("i,j,k,l", *[weights / weights.sum()] * 4)
    mean = (weights * values).sum()
    return mean, np.sqrt((weights * (values - mean) ** 2).sum())


def unavailability(rate, repair):
    return Chain({("up", "down"): rate, ("down", "up"): repair}).probability(["down"])


@pytest.mark.parametrize("method", SAMPLERS)
def test_sampling_finds_the_circuits_moments(method):
    result, (mean, std) = method(current, CIRCUIT, samples=20_000), circuit_by_quadrature()
    assert abs(result.mean - mean) < 4 * result.mean_error
    assert abs(result.std - std) < 4 * result.std_error
    assert_array_equal(result.values, current(**result.inputs))


@pytest.mark.parametrize("method", SAMPLERS)
def test_the_seed_fixes_the_samples(method):
    first, again, other = (method(current, CIRCUIT, seed=seed).values for seed in (0, 0, 1))
    assert_array_equal(first, again)
    assert not np.any(first == other)


@pytest.mark.parametrize(("method", "most"), [(monte_carlo, 1.25), (latin_hypercube, 1.6)])
def test_standard_errors_match_the_scatter_between_seeds(method, most):
    runs = [method(current, CIRCUIT, samples=1003, seed=seed) for seed in range(200)]
    scatter = np.std([(r.mean, r.std, r.quantile(0.5), r.quantile(0.975)) for r in runs], axis=0)
    errors = [
        (r.mean_error, r.std_error, r.quantile_error(0.5), r.quantile_error(0.975)) for r in runs
    ]
    ratios = np.mean(errors, axis=0) / scatter
    assert np.all((ratios > 0.8) & (ratios < most))


def test_a_hypercube_cuts_the_error_and_not_the_spread():
    plain, stratified = (method(current, CIRCUIT) for method in SAMPLERS)
    assert stratified.mean_error < plain.mean_error / 5
    assert stratified.std == pytest.approx(plain.std, rel=0.08)


@given(st.integers(2, 300), st.integers(0, 1000))
def test_a_hypercube_of_any_size_visits_each_stratum_once(samples, seed):
    result = latin_hypercube(lambda x, y: x * y, UNIFORMS, samples=samples, seed=seed)
    for column in result.inputs.values():
        assert_array_equal(np.sort(np.floor(column * samples)), np.arange(samples))
    assert 0 < result.mean_error < np.inf


def test_a_quantile_beyond_the_samples_has_no_finite_error():
    assert monte_carlo(current, CIRCUIT, samples=100).quantile_error(0.999) == np.inf


@pytest.mark.parametrize("method", METHODS)
def test_a_tiny_spread_beside_the_mean_keeps_its_digits(method):
    plain = method(lambda x, y: x + 2 * y, UNIFORMS)
    availability = method(lambda x, y: 1 - 1e-9 * (x + 2 * y), UNIFORMS)
    assert_allclose(availability.std, 1e-9 * plain.std, rtol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_trailing_axes_are_so_many_separate_outputs(method):
    scales = np.array([[1.0, 2, 3], [4, 5, 6]])
    one = method(current, CIRCUIT)
    many = method(lambda **x: current(**x)[:, None, None] * scales, CIRCUIT)
    for read in (lambda r: r.mean, lambda r: r.std, lambda r: r.interval(0.9)[1]):
        assert_allclose(read(many), read(one) * scales)
    if method in SAMPLERS:
        assert_allclose(many.quantile_error(0.9), one.quantile_error(0.9) * scales)


@pytest.mark.parametrize("method", [*METHODS, partial(monte_carlo, samples=3)])
@pytest.mark.parametrize("outputs", [1, 2, 3])
@pytest.mark.parametrize("kind", [tuple, list])
def test_a_tuple_is_so_many_outputs_however_many_the_points(method, outputs, kind):
    scales, inputs = 10.0 ** np.arange(outputs), {"x": stats.norm(1, 0.1)}
    many = method(lambda x: kind(scale * x for scale in scales), inputs)
    assert_allclose(many.mean, scales * method(lambda x: x, inputs).mean, strict=True)


@pytest.mark.parametrize("points", [2, 3])
def test_a_penalty_is_two_outputs_and_a_number_is_a_constant_one(points):
    estimate = partial(point_estimate, inputs={"x": stats.norm(1, 0.1)}, points=points)
    assert_allclose(estimate(lambda x: Penalty(x, 10 * x)).mean, [1, 10])
    assert_allclose(estimate(lambda x: (x, 7, 100 * x)).mean, [1, 7, 100])
    pairs = estimate(lambda x: (Penalty(x, 2 * x), Penalty(3 * x, 4 * x)))
    assert_allclose(pairs.mean, [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    "rows",
    [
        lambda x: x[:, None] * [1, 10, 100],
        lambda x: [(each, 10 * each, 100 * each) for each in x],
        lambda x: tuple(each * np.array([1, 10, 100]) for each in x),
        lambda x: pd.DataFrame({"a": x, "b": 10 * x, "c": 100 * x}),
    ],
)
def test_three_rows_of_three_stay_rows(rows):
    assert_allclose(point_estimate(rows, {"x": stats.norm(1, 0.1)}).mean, [1, 10, 100])


@pytest.mark.parametrize("method", [monte_carlo, point_estimate])
@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: np.array([x, 10 * x, 100 * x]), "as a tuple"),
        (lambda x: (x, np.column_stack([x, x])), "all one shape"),
        (lambda x: (x.mean(), x.std()), "each output"),
        (lambda x: pd.Series([1, 2, 3]) * x, r"x\[:, None\] \* column.to_numpy"),
        (lambda x: np.ma.masked_greater(x, 1.1), "not finite.*Input 'x'"),
    ],
)
def test_outputs_that_would_be_misread_are_refused(method, f, message):
    with pytest.raises(ValueError, match=message):
        method(f, {"x": stats.norm(1, 0.1)})


@pytest.mark.parametrize("method", METHODS)
def test_a_result_prints_as_a_short_summary(method):
    result = method(current, CIRCUIT)
    assert f"{result.peak if method is fuzzy else result.mean:.6g}" in str(result)
    assert "volts, r1, r2, r3" in str(result)
    wide = method(lambda x, y: np.outer(x + y, range(12)), UNIFORMS)
    assert len(repr(result)) < len(repr(wide)) < 300


@pytest.mark.parametrize("method", METHODS)
def test_constants_have_no_spread(method):
    result = method(lambda x, y: x * y, {"x": 2, "y": 3.5})
    assert (result.mean, result.std, *result.interval(0.95)) == (7, 0, 7, 7)


@pytest.mark.parametrize("method", [*SAMPLERS, partial(fuzzy, confidence=0.99), sobol_indices])
def test_a_negative_rate_is_named_and_truncation_cures_it(method):
    rate, repair = stats.norm(1e-3, 5e-4), stats.norm(1, 0.1)
    with pytest.raises(ValueError, match=r"^Input 'rate' went negative.*truncated\(") as caught:
        method(unavailability, {"repair": repair, "rate": rate})
    assert "'repair'" not in str(caught.value)
    method(unavailability, {"repair": repair, "rate": truncated(rate, lower=0)})


def test_a_point_outside_the_range_is_named():
    with pytest.raises(ValueError, match="'rate' went negative.*Hong's points"):
        point_estimate(unavailability, {"rate": stats.norm(1e-3, 8e-4), "repair": 1})


def test_an_error_that_no_input_causes_passes_through():
    with pytest.raises(ValueError, match="^could not convert"):
        monte_carlo(lambda x, y: float("text"), UNIFORMS)


@pytest.mark.parametrize("method", [*METHODS, sobol_indices])
@pytest.mark.parametrize(
    ("f", "inputs", "message"),
    [
        (lambda x, y: 1.0, UNIFORMS, "one value, or one row"),
        (lambda x, y: np.array([x, y]), UNIFORMS, "one value, or one row"),
        (lambda x, y: x + 1j, UNIFORMS, "real numbers"),
        (lambda x, y: np.where(y > 0.7, np.nan, x), UNIFORMS, "not finite.*Input 'y'"),
        (abs, {}, "dictionary"),
        (abs, {"x": "normal"}, "x must be a SciPy distribution"),
        (abs, {"x": stats.t}, "x needs its parameters"),
        (abs, {"x": stats.norm(1, -1)}, "x is not finite or has invalid"),
        (abs, {"x": np.nan}, "x is not finite"),
        (abs, {"x": stats.norm([1, 2])}, "x must be one distribution"),
    ],
)
def test_bad_functions_and_inputs_are_refused(method, f, inputs, message):
    with pytest.raises(ValueError, match=message):
        method(f, inputs)


@pytest.mark.parametrize(
    ("method", "option"),
    [
        (monte_carlo, {"samples": 1}),
        (monte_carlo, {"seed": None}),
        (latin_hypercube, {"samples": 10.5}),
        (point_estimate, {"points": 4}),
        (fuzzy, {"levels": 1}),
        (fuzzy, {"confidence": 95}),
        (sobol_indices, {"samples": 1000}),
    ],
)
def test_bad_options_are_named(method, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must"):
        method(current, CIRCUIT, **option)


@pytest.mark.parametrize("points", [2, 3])
def test_point_estimates_of_the_circuit(points):
    result, (mean, std) = point_estimate(current, CIRCUIT, points=points), circuit_by_quadrature()
    assert len(result.weights) == 6 + points
    assert result.weights.sum() == pytest.approx(1)
    assert result.mean == pytest.approx(mean, rel=1e-4)
    assert result.std == pytest.approx(std, rel=0.01)
    sampled = latin_hypercube(current, CIRCUIT, samples=50_000).interval(0.95)
    assert_allclose(result.interval(0.95), sampled, atol=0.2 * std)


@given(st.floats(0.2, 50), st.floats(0.2, 50), st.sampled_from([2, 3]))
def test_points_reproduce_the_moments_of_skewed_inputs(a, b, points):
    inputs = {"x": stats.gamma(a), "y": stats.beta(a, b), "fixed": 1}
    result = point_estimate(lambda x, y, fixed: x, inputs, points=points)
    assert_allclose(result.moments(points + 1), np.cumprod(a + np.arange(points + 1)))


@pytest.mark.parametrize("points", [2, 3])
def test_the_interval_of_a_skewed_sum_is_that_of_its_distribution(points):
    inputs = {"x": stats.expon(), "y": stats.gamma(2)}
    result = point_estimate(lambda x, y: x + y, inputs, points=points)
    assert_allclose(result.interval(0.95), stats.gamma(3).interval(0.95), atol=0.02)


def test_three_points_follow_a_parabola():
    result = point_estimate(lambda x: x**2, {"x": stats.norm(1, 1)})
    assert_allclose(result.interval(0.9), stats.ncx2(1, 1).interval(0.9), atol=0.005)


def test_the_series_of_a_point_estimate_is_broken_even_for_a_sum_of_normals():
    result = point_estimate(lambda **x: sum(x.values()), dict.fromkeys("abcd", stats.norm()))
    with pytest.warns(RuntimeWarning, match="not a density"):
        assert result.gram_charlier(order=4).cumulants[3] == pytest.approx(4 * 3 - 3 * 4**2)


def test_a_function_too_curved_for_point_estimates_is_reported():
    def squares(names):
        inputs = dict.fromkeys(names, stats.norm())
        return point_estimate(lambda **x: sum(v**2 for v in x.values()), inputs).std

    with pytest.warns(RuntimeWarning, match="too curved"):
        squares("ab")
    with pytest.raises(ValueError, match="variance is negative"):
        squares("abcd")


def test_fuzzy_cuts_of_the_circuit_lie_at_opposite_corners():
    result = fuzzy(current, CIRCUIT)
    z = stats.norm.ppf(0.975) * (1 - result.alphas)
    assert_allclose(result.upper, current(24 + 2 * z, 10 - z, 47 - 3 * z, 100 - 5 * z))
    assert_allclose(result.lower, current(24 - 2 * z, 10 + z, 47 + 3 * z, 100 + 5 * z))


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_fuzzy_cuts_find_a_minimum_inside_or_on_a_face(a, b):
    side = Triangular(-2, 0.5, 2)
    result = fuzzy(lambda x, y: (x - a) ** 2 + (y - b) ** 2, {"x": side, "y": side}, levels=4)
    low, high = side.cut(result.alphas)
    nearest = sum((np.clip(c, low, high) - c) ** 2 for c in (a, b))
    assert_allclose(result.lower, nearest, atol=1e-7)


@pytest.mark.parametrize(
    ("f", "support"),
    [
        (lambda x, y: np.sin(5 * x) * np.cos(3 * y), (-1, 1)),
        (lambda x, y: 100 * (y - x**2) ** 2 + (1 - x) ** 2, (0, 3609)),
    ],
)
def test_fuzzy_cuts_of_waves_and_of_a_curved_valley(f, support):
    result = fuzzy(f, dict.fromkeys("xy", Triangular(-2, -0.3, 2)), levels=3)
    assert_allclose(result.cut(0), support, atol=1e-3)


def test_a_fuzzy_triangle_has_the_moments_of_a_triangle():
    result = fuzzy(lambda x: x, {"x": Triangular(1, 2, 5)}, levels=3)
    assert_allclose([result.mean, result.std**2], stats.triang(0.25, 1, 4).stats())
    assert_allclose(result.interval(0.9), (1.1, 4.7))


def test_sobol_indices_survive_an_output_near_one():
    found = sobol_indices(lambda x, k, y: 1 - k * (x + 2 * y), {"k": 1e-6} | UNIFORMS)
    for indices in (found.first_order, found.total_order):
        assert indices == pytest.approx({"k": 0, "x": 0.2, "y": 0.8}, abs=0.005)


def test_sobol_indices_of_ishigami_and_of_a_second_output():
    def f(x, y, z):
        return np.column_stack([np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2, z])

    found = sobol_indices(f, dict.fromkeys("xyz", stats.uniform(-np.pi, 2 * np.pi)), samples=8192)
    first, total = (np.array(list(x.values())).T for x in (found.first_order, found.total_order))
    assert_allclose(first, [[0.3139, 0.4424, 0], [0, 0, 1]], atol=0.01)
    assert_allclose(total, [[0.5576, 0.4424, 0.2437], [0, 0, 1]], atol=0.01)


def test_sobol_indices_of_one_output_beside_a_constant_one():
    with pytest.warns(RuntimeWarning, match="at index 0 does not vary"):
        found = sobol_indices(lambda x, y: Penalty(0 * x, x + 2 * y), UNIFORMS)
    assert_allclose(list(found.first_order.values()), [[np.nan, 0.2], [np.nan, 0.8]], atol=0.005)


def test_sobol_indices_of_a_lone_input_and_of_a_flat_output():
    assert sobol_indices(lambda x: x, {"x": stats.norm()}).total_order["x"] == pytest.approx(
        1, 0.01
    )
    with pytest.raises(ValueError, match="does not vary"):
        sobol_indices(lambda x, y: 0 * x, UNIFORMS)
