"""The rates of hidden failures that explain a worksheet's counts.

This is the method of moments, as in section 3.5.3 of the protection thesis: the rates are those at
which the model's expected counts equal the recorded ones. A demand is a fault that needs the failed
part of the protection.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import exprel, gammaincinv

from cadencia._arrays import Array
from cadencia._units import HOURS_A_YEAR
from cadencia.models.scheme import Scheme

Number = float | Array
DRAWS = 400
MIN_UNAVAILABILITY = 1e-15  # A smaller share of the time counts as none.
MAX_UNAVAILABILITY = 0.999  # A channel that never works would need an infinite rate.


def fit_scheme(
    false_trips: Number,
    refusals: Number,
    cleared: Number,
    interval_hours: float,
    channels: float = 1,
    common_share: float = 0,
) -> Scheme:
    """The scheme that gives these yearly false trips, refusals and cleared faults.

    Faults are Poisson arrivals, so the share of faults refused equals the share of time
    unprotected. The same holds for false trips among all trips, if a defect waits for the next
    disturbance, as the thesis assumes. Tests and repairs add no unprotected time, because the item
    is off or the other channel is in service. A failure that raises an alarm then causes no
    refusal, so the fitted rate is that of hidden failures only.
    """
    faults, trips = refusals + cleared, false_trips + refusals + cleared
    pair = {"channels": channels, "common_share": common_share}
    return Scheme(
        _failure_rate(refusals / faults, faults, interval_hours, **pair),
        self_test_coverage=0,
        faults_per_year=faults,
        test_hours=0,
        repair_hours=0,
        channels=channels,
        common_share=common_share,
        false_trips_per_year=_failure_rate(false_trips / channels / trips, trips, interval_hours),
        false_trip_delay_hours=HOURS_A_YEAR / trips,
    )


def _layout(scheme: Scheme) -> dict[str, Array]:
    return {
        "channels": np.asarray(scheme.channels),
        "common_share": np.asarray(scheme.common_share),
    }


def with_demand_share(scheme: Scheme, share: float, interval_hours: float) -> Scheme:
    """The scheme with the same refusals, if only this share of its faults are demands."""
    demands = np.multiply(share, scheme.faults_per_year)
    layout = _layout(scheme)
    hidden = _failure_rate(
        scheme.unprotected(interval_hours) / share, demands, interval_hours, **layout
    )
    return replace(scheme, failures_per_year=hidden, faults_per_year=demands)


def with_findings(scheme: Scheme, found_share: Number, interval_hours: float) -> Scheme:
    r"""The scheme with the same refusals, whose tests find a channel failed this often.

    `scheme` assumes that every fault is a demand. If tests find more failures than it predicts,
    only some faults are demands. With :math:`d` demands per year and the hidden failure rate
    :math:`\lambda`, a test finds the channel failed with the probability

    .. math:: p = \frac{\lambda}{x}\,(1 - e^{-xT}), \qquad x = \lambda + d.

    So each :math:`x` gives both rates, and the refusals determine :math:`x`. If tests find fewer
    failures, `scheme` is kept, because the refusals alone require its rate.
    """
    years = interval_hours / HOURS_A_YEAR
    layout = _layout(scheme)

    def rates(x: Array, found: Array) -> tuple[Array, Array]:
        hidden = found * x / -np.expm1(-x * years)
        return hidden, np.maximum(x - hidden, 0)

    def excess(x: Array, found: Array, refusals: Array) -> Array:
        hidden, demands = rates(x, found)
        return demands * _unavailability(hidden, demands, interval_hours, **layout) - refusals

    found = np.clip(found_share, MIN_UNAVAILABILITY, MAX_UNAVAILABILITY)
    refusals = scheme.missed_trips(interval_hours)
    without_demands = -np.log1p(-found) / years
    with_all_demands = np.add(scheme.faults_per_year, found / years) / (1 - found)
    root = find_root(
        excess,
        (without_demands / 2, with_all_demands),
        args=(found, refusals),
        tolerances={"xrtol": 1e-9},
    )
    hidden, demands = rates(np.where(refusals > 0, root.x, without_demands), found)
    finds_more = found > np.maximum(finding_probability(scheme, interval_hours), MIN_UNAVAILABILITY)
    finds_more &= np.isfinite(hidden)
    return replace(
        scheme,
        failures_per_year=np.where(finds_more, hidden, scheme.failures_per_year),
        faults_per_year=np.where(finds_more, demands, scheme.faults_per_year),
    )


def finding_probability(scheme: Scheme, interval_hours: float) -> Array:
    """The probability that a test finds a channel of a fitted scheme failed."""
    years = interval_hours / HOURS_A_YEAR
    changes = np.add(scheme.failures_per_year, scheme.faults_per_year)
    return np.multiply(scheme.failures_per_year, years * exprel(-changes * years))


def latin_hypercube(rng: np.random.Generator) -> Array:
    """One column of a centred Latin hypercube (McKay, Beckman and Conover, 1979)."""
    return (rng.permutation(DRAWS) + 0.5) / DRAWS


def poisson_mean_draws(count: Number, rng: np.random.Generator) -> Array:
    """Means that could have given this Poisson count, along a last axis.

    They are gamma quantiles. The shape goes from the count, for the lowest quantile, to the count
    plus one, for the highest. So their tails are nearly the exact limits of Garwood (1936). With
    one shape for all, a range would too rarely contain the true mean when about two events are
    expected and none is seen.
    """
    levels = latin_hypercube(rng)
    return gammaincinv(np.expand_dims(count, -1) + levels, levels)


def _unavailability(
    rate: Array,
    demands: Array,
    interval_hours: float,
    channels: Number = 1,
    common_share: Number = 0,
) -> Array:
    """`Scheme.unprotected` for instant, perfect tests and repairs, in closed form for speed."""
    years = interval_hours / HOURS_A_YEAR

    def failed(rate: Array) -> Array:
        return rate / (rate + demands) * (1 - exprel(-(rate + demands) * years))

    if channels == 1:
        return failed(rate)
    # By inclusion and exclusion, P(both failed) = 2 P(one failed) - P(either failed).
    return 2 * failed(rate) - failed((2 - common_share) * rate)


def _failure_rate(share: Number, demands: Number, interval_hours: float, **layout: Number) -> Array:
    """The yearly rate of hidden failures at which the unavailability equals `share`."""

    def excess(log_rate: Array, wanted: Array, demands: Array) -> Array:
        hidden = _unavailability(np.exp(log_rate), demands, interval_hours, **layout)
        return np.log(np.maximum(hidden / wanted, MIN_UNAVAILABILITY))

    wanted = np.minimum(np.where(share > MIN_UNAVAILABILITY, share, 0.5), MAX_UNAVAILABILITY)
    checks_per_year = demands + HOURS_A_YEAR / interval_hours
    bracket = np.log(wanted * checks_per_year / 4), np.log(1e4 * checks_per_year)
    root = find_root(excess, bracket, args=(wanted, demands), tolerances={"fatol": 1e-10})
    return np.where(share > MIN_UNAVAILABILITY, np.exp(root.x), 0)[()]
