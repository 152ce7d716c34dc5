"""Input distributions, the Gram-Charlier series and the indices that compare results."""

from fractions import Fraction
from math import factorial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

from cadencia.uncertainty import (
    GramCharlier,
    Triangular,
    dispersion_index,
    distribution_of_mean,
    latin_hypercube,
    overlap,
    point_estimate,
    safety_margin,
    truncated,
)


def draws(distribution, seed=0):
    return latin_hypercube(lambda x: x, {"x": distribution}, samples=6000, seed=seed)


@pytest.mark.parametrize(
    ("distribution", "twin"),
    [
        (stats.lognorm(0.8), None),
        (stats.invgauss(0.15), None),
        (stats.weibull_min(0.7), None),
        (stats.arcsine(5), None),
        (stats.poisson(3), None),
        (stats.bernoulli(0.2), None),
        (stats.rv_discrete(values=([1, 2.5, 7], [0.5, 0.3, 0.2])), None),
        (stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3])), None),
        (stats.Normal(mu=3, sigma=2), stats.norm(3, 2)),
        (stats.truncate(stats.Normal(), lb=-1), stats.truncnorm(-1, np.inf)),
        (2 * stats.make_distribution(stats.gamma)(a=3), stats.gamma(3, scale=2)),
        (truncated(stats.Normal(), lower=0), stats.halfnorm()),
        (truncated(stats.expon(), lower=50), stats.expon(50)),
        (truncated(stats.norm(), lower=-1, upper=2), stats.truncnorm(-1, 2)),
    ],
)
def test_every_kind_of_distribution_gives_its_moments(distribution, twin):
    mean, variance, skewness, excess = (twin or distribution).stats(moments="mvsk")
    found = point_estimate(lambda x: (x - mean) / variance**0.5, {"x": distribution}).moments(4)
    assert_allclose(found, [0, 1, skewness, excess + 3], atol=1e-7)
    assert abs(draws(distribution).mean - mean) < 0.005 * variance**0.5


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="new in SciPy 1.16")
def test_a_newer_discrete_distribution_is_its_frozen_twin():
    new, old = stats.Binomial(n=9, p=0.3), stats.binom(9, 0.3)
    assert_allclose(point_estimate(lambda x: x, {"x": new}).moments(3)[2], old.moment(3))
    assert overlap(new, old) == pytest.approx(1)


def test_the_truncated_repair_time_against_its_integrated_density():
    parent = distribution_of_mean(0.5407, 0.35, 14)
    repair = truncated(parent, lower=0)
    exact = [
        integrate.quad(lambda x, n=n: x**n * parent.pdf(x), 0, np.inf)[0] / parent.sf(0)
        for n in range(1, 5)
    ]
    assert_allclose(point_estimate(lambda x: x, {"x": repair}).moments(4), exact, rtol=1e-8)
    assert repair.mean() == pytest.approx(exact[0])
    assert_allclose(repair.pdf([-0.1, 0.5]), [0, parent.pdf(0.5) / parent.sf(0)])


def test_a_narrow_truncation_far_from_zero_keeps_its_kurtosis():
    sliver = truncated(stats.norm(), lower=5, upper=5 + 1e-5)
    assert_allclose(sliver.stats("vk"), [1e-10 / 12, -1.2], rtol=1e-6)


def moments_of_bins(weights, edges):
    """Mean, variance, skewness and excess kurtosis of a histogram, in exact fractions."""
    edges = [Fraction(edge) for edge in edges]
    bins = list(zip(map(Fraction, weights), edges, edges[1:], strict=False))

    def moment(n, about):
        terms = (
            w * ((b - about) ** (n + 1) - (a - about) ** (n + 1)) / (b - a) for w, a, b in bins
        )
        return sum(terms) / (n + 1) / sum(w for w, _, _ in bins)

    mean = moment(1, 0)
    variance, third, fourth = (float(moment(n, mean)) for n in (2, 3, 4))
    return [float(mean), variance, third / variance**1.5, fourth / variance**2 - 3]


@given(
    st.lists(st.tuples(st.integers(0, 500), st.floats(0.01, 30)), min_size=1, max_size=25),
    st.sampled_from([0, 1, 1e5]),
)
@settings(max_examples=25)
def test_a_histogram_keeps_its_moments_when_nothing_is_cut(bins, start):
    weights, widths = zip(*bins, (1, 1.0), strict=True)
    edges = start + np.cumsum([0, *widths])
    histogram = stats.rv_histogram((weights, edges), density=False)
    found = truncated(histogram, lower=0).stats("mvsk")
    assert_allclose(found, moments_of_bins(weights, edges), rtol=1e-6, atol=1e-6)


def test_a_histogram_of_many_bins_cut_through_one():
    weights = np.random.default_rng(0).integers(0, 9, 500).tolist()
    histogram = stats.rv_histogram((weights, np.arange(501.0)), density=False)
    exact = moments_of_bins([weights[7] * 0.75, *weights[8:]], [7.25, *range(8, 501)])
    assert_allclose(truncated(histogram, lower=7.25).stats("mvsk"), exact, rtol=1e-7)


@pytest.mark.parametrize(("share", "far"), [(5e-4, 200), (1e-7, 1e5), (0.4, 1e4)])
def test_a_narrow_peak_far_from_the_rest_is_not_missed(share, far):
    weights = np.array([1 - share, share])
    parts = [stats.Normal(mu=2, sigma=0.5), stats.Normal(mu=far, sigma=1)]
    cut = [stats.truncnorm(-part.mu / part.sigma, np.inf, part.mu, part.sigma) for part in parts]
    kept = weights * [part.ccdf(0) for part in parts]
    mean, square = (np.average([x.moment(n) for x in cut], weights=kept) for n in (1, 2))
    found = truncated(stats.Mixture(parts, weights=weights), lower=0)
    assert_allclose([found.mean(), found.std()], [mean, (square - mean**2) ** 0.5], rtol=1e-6)


@pytest.mark.parametrize(
    "parent",
    [
        stats.laplace_asymmetric(2),
        stats.trapezoid(0.2, 0.8),
        stats.beta(0.1, 0.2),
        stats.dgamma(0.3),
    ],
    ids=["a kink", "two kinks", "infinite at both ends", "infinite inside"],
)
def test_a_density_need_not_be_smooth(parent):
    assert_allclose(truncated(parent).stats("mvsk"), parent.stats("mvsk"), rtol=1e-7, atol=1e-7)


@given(st.floats(-20, 20), st.floats(0.01, 10), st.floats(0.001, 0.999))
def test_truncation_agrees_with_scipys_truncated_normal(lower, width, p):
    ours = truncated(stats.norm(), lower=lower, upper=lower + width)
    x = stats.truncnorm.ppf(p, lower, lower + width)
    assert_allclose([ours.ppf(p), ours.cdf(x), ours.sf(x)], [x, p, 1 - p], atol=1e-9)


@pytest.mark.parametrize(
    ("distribution", "points", "missing"),
    [
        (stats.cauchy(), 2, "mean"),
        (stats.foldcauchy(4), 2, "mean"),
        (stats.t(2), 2, "variance"),
        (stats.t(3), 2, "skewness"),
        (stats.t(4), 3, "kurtosis"),
        (truncated(stats.t(4), lower=0), 3, "kurtosis"),
        (stats.invweibull(3.5), 3, "kurtosis"),
    ],
)
def test_a_missing_moment_is_named(distribution, points, missing):
    with pytest.raises(ValueError, match=f"the {missing} of x"):
        point_estimate(lambda x: x, {"x": distribution}, points=points)


@pytest.mark.parametrize(("count", "quantile"), [(14, 2.160), (29, 2.048), (30, 1.960)])
def test_the_triangle_of_a_mean_follows_the_tables_of_t_and_z(count, quantile):
    triangle = Triangular.from_distribution(distribution_of_mean(10, count**0.5, count))
    assert_allclose(triangle.cut(0), (10 - quantile, 10 + quantile), atol=5e-4)
    assert triangle.peak == 10


def test_a_skewed_series_shows_its_negative_density_and_gives_no_interval():
    with pytest.warns(RuntimeWarning, match="not a density"):
        series = GramCharlier([0, 1, 1, 0])
    assert series.pdf(-3) == pytest.approx(-0.0088637, abs=1e-7)
    with pytest.raises(ValueError, match="no interval"):
        series.interval(0.95)


@pytest.mark.filterwarnings("error")
def test_the_series_of_a_normal_is_that_normal():
    normal = stats.norm(3, 2)
    series = GramCharlier.from_moments([normal.moment(n) for n in range(1, 9)])
    assert_allclose(series.interval(0.95), normal.interval(0.95))
    assert_allclose(series.cdf([-np.inf, 4, np.inf]), [0, normal.cdf(4), 1])


@pytest.mark.filterwarnings("ignore:the Gram-Charlier")
@given(st.floats(1, 20), st.integers(2, 8))
def test_the_series_has_the_moments_that_it_was_built_from(shape, order):
    moments = np.cumprod(shape + np.arange(order))  # of a gamma distribution
    series = GramCharlier.from_moments(moments)
    assert_allclose(series.cumulants, [shape * factorial(n) for n in range(order)], rtol=1e-6)
    x = shape + np.sqrt(shape) * np.linspace(-14, 14, 4001)
    density = series.pdf(x)
    assert_allclose([np.trapezoid(x ** (n + 1) * density, x) for n in range(order)], moments)
    assert_allclose(integrate.cumulative_simpson(density, x=x), series.cdf(x[1:]), atol=1e-6)


def test_moments_that_lost_the_spread_are_refused_and_shifted_ones_serve():
    with pytest.raises(ValueError, match="about the mean"):
        GramCharlier.from_moments([1, 1 + 1e-12, 1 + 3e-12, 1 + 6e-12])
    series = GramCharlier.from_moments([0, 1e-12, 0, 3e-24], about=1)
    assert_allclose(series.interval(0.95), stats.norm(1, 1e-6).interval(0.95), rtol=1e-13)


def test_dispersion_and_margin_of_distributions_results_and_samples():
    first, second = stats.norm(10, 3), stats.norm(12, 4)
    for x in (first, draws(first), draws(first).values, GramCharlier([10, 9])):
        assert dispersion_index(x) == pytest.approx(2 * 1.959964 * 0.3, rel=2e-3)
        assert safety_margin(x, second) == pytest.approx(2 / 5, rel=2e-3)


@pytest.mark.parametrize(
    ("first", "second", "area"),
    [
        (stats.norm(), stats.Normal(mu=1), 2 * stats.norm.cdf(-0.5)),
        (stats.norm(), stats.norm(0, 2), 0.6773254),  # they cross at ±sqrt(8 ln 2 / 3)
        (stats.expon(), stats.expon(scale=2), 0.75),
        (stats.uniform(), stats.uniform(2), 0),
        (stats.norm(1, 1e-9), stats.norm(1, 1e-9), 1),
        (stats.bernoulli(0.2), stats.bernoulli(0.5), 0.7),
        (stats.bernoulli(0.5), stats.norm(), 0),
    ],
)
def test_overlap_of_distributions_and_of_their_samples(first, second, area):
    assert overlap(first, second) == pytest.approx(area, abs=1e-6)
    assert overlap(draws(first), draws(second, seed=1).values) == pytest.approx(area, abs=0.01)
    assert overlap(first, draws(second)) == pytest.approx(area, abs=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: truncated(stats.uniform(), lower=2), "no probability"),
        (lambda: truncated(stats.norm(), lower=1, upper=0), "below upper"),
        (lambda: truncated(stats.poisson(2), lower=1), "continuous"),
        (lambda: distribution_of_mean(1, 1, 1), "count"),
        (lambda: distribution_of_mean(1, 0, 5), "std"),
        (lambda: Triangular(2, 1, 3), "in order"),
        (lambda: Triangular(1, 2, 3).cut(1.5), "alpha"),
        (lambda: GramCharlier([0, -1]), "variance"),
        (lambda: GramCharlier([1] * 9), "2 to 8"),
        (lambda: dispersion_index(stats.norm()), "mean is 0"),
        (lambda: safety_margin(1, 2), "no spread"),
        (lambda: overlap([1, np.nan], [1, 2]), "first.*finite"),
        (lambda: overlap([1, 2], np.ones((3, 2))), "second.*single output"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
