import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from scipy.integrate import quad

from cadencia.models.renewal import Renewal

WEARING = stats.weibull_min(3, scale=10)


def test_renewal_changes_nothing_for_a_constant_hazard():
    life, times = stats.expon(scale=7), np.array([0, 1, 2, 2.5, 40])
    assert Renewal(life, 2).pdf(times) == pytest.approx(life.pdf(times), rel=1e-12)
    assert Renewal(life, 2).sf(times) == pytest.approx(life.sf(times), rel=1e-12)
    assert Renewal(life, [1e-9, 2, 1e12]).mean() == pytest.approx(7, rel=1e-10)


@given(st.floats(0.3, 20), st.floats(-3, 6), st.floats(-6, 6))
def test_weibull_mean_is_the_incomplete_gamma_function(shape, log_interval, log_scale):
    scale, hazard = 10**log_scale, (10**log_interval) ** shape
    uptime = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, hazard)
    renewal = Renewal(stats.weibull_min(shape, scale=scale), scale * 10**log_interval)
    assert renewal.mean() == pytest.approx(uptime / -np.expm1(-hazard), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("life", "interval", "mean"),
    [
        (stats.uniform(0, 10), 2, 9),
        (stats.uniform(0, 10), 50, 5),
        (stats.uniform(4, 2), 3, np.inf),
        (stats.uniform(4, 2), 5, 9.5),
        (stats.triang(0.3, scale=10), 20, 13 / 3),
        (stats.lomax(1), 1e15, np.log1p(1e15)),
        (stats.Uniform(a=0, b=10), 2, 9),
    ],
)
def test_mean_with_corners_and_heavy_tails(life, interval, mean):
    assert Renewal(life, interval).mean() == pytest.approx(mean, rel=1e-7)


def test_density_and_survival_agree():
    renewal = Renewal(WEARING, 6)
    failed, _ = quad(renewal.pdf, 0, 20, points=[6, 12, 18])
    assert failed == pytest.approx(1 - renewal.sf(20))


def test_a_simulation_agrees():
    lives = WEARING.rvs((20_000, 80), random_state=0)
    renewals = (lives < 6).argmax(axis=1)
    times = 6 * renewals + lives[np.arange(len(lives)), renewals]
    renewal = Renewal(WEARING, 6)
    assert renewal.mean() == pytest.approx(times.mean(), abs=3 * stats.sem(times))
    assert stats.kstest(times, lambda t: 1 - renewal.sf(t)).pvalue > 0.01


def test_the_instant_of_a_renewal_ends_a_cycle():
    assert Renewal(WEARING, 6).pdf(12) == pytest.approx(WEARING.sf(6) * WEARING.pdf(6))


@pytest.mark.parametrize("life", [stats.uniform(0, 10), stats.Uniform(a=0, b=10)])
def test_a_life_that_always_ends_before_the_first_renewal(life):
    assert Renewal(life, 20).sf([0, 5, 25]) == pytest.approx([1, 0.5, 0])


@pytest.mark.parametrize(
    ("life", "interval", "words"),
    [
        (WEARING, 0, "interval must be positive"),
        (stats.norm(10, 1), 1, "truncate"),
        (stats.poisson(3), 1, "continuous SciPy distribution"),
        (stats.weibull_min, 1, "with its parameters"),
        (stats.weibull_min([1, 2]), 1, "one distribution"),
        (stats.weibull_min(-1), 1, "does not allow"),
    ],
)
def test_bad_input_is_named(life, interval, words):
    with pytest.raises(ValueError, match=words):
        Renewal(life, interval)


def test_a_negative_time_is_an_error():
    with pytest.raises(ValueError, match="times"):
        Renewal(WEARING, 6).pdf([1, -1])
