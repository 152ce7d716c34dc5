"""The rates of hidden failures that would leave a worksheet's counts, as in the thesis's 3.5.3."""

from dataclasses import replace

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import exprel, gammaincinv

from cadencia._arrays import Array
from cadencia._units import HOURS_A_YEAR
from cadencia.models.scheme import Scheme

Number = float | Array
DRAWS = 400
LEAST_HIDDEN = 1e-15  # A smaller share of the time counts as none.
MOST_HIDDEN = 0.999  # A channel that is never sound would need an infinite rate.


def fit_scheme(
    false_trips: Number,
    refusals: Number,
    cleared: Number,
    interval_hours: float,
    channels: float = 1,
    common_share: float = 0,
) -> Scheme:
    """The scheme that gives these yearly false trips, refusals and cleared faults.

    Faults sample the protection at random, so the share that it refuses is its share of time
    unprotected. Likewise for false trips among all trips, if a defect waits for the next
    disturbance, as the thesis assumes. Tests and repairs expose nothing, since the item is off or
    the other channel is in service. Failures that raise an alarm then leave no trace, so the rate
    is that of the hidden ones alone.
    """
    faults, trips = refusals + cleared, false_trips + refusals + cleared
    pair = {"channels": channels, "common_share": common_share}
    return Scheme(
        _rate_hiding(refusals / faults, faults, interval_hours, **pair),
        self_test_coverage=0,
        faults_per_year=faults,
        test_hours=0,
        repair_hours=0,
        channels=channels,
        common_share=common_share,
        false_trips_per_year=_rate_hiding(false_trips / channels / trips, trips, interval_hours),
        false_trip_delay_hours=HOURS_A_YEAR / trips,
    )


def _layout(scheme: Scheme) -> dict[str, Array]:
    return {
        "channels": np.asarray(scheme.channels),
        "common_share": np.asarray(scheme.common_share),
    }


def tried_by(scheme: Scheme, share: float, interval_hours: float) -> Scheme:
    """The scheme with the same refusals, if only this share of its faults try the failed part."""
    tries = np.multiply(share, scheme.faults_per_year)
    layout = _layout(scheme)
    hidden = _rate_hiding(
        scheme.unprotected(interval_hours) / share, tries, interval_hours, **layout
    )
    return replace(scheme, failures_per_year=hidden, faults_per_year=tries)


def with_findings(scheme: Scheme, found_share: Number, interval_hours: float) -> Scheme:
    r"""The scheme with the same refusals, whose tests find a channel failed this often.

    `scheme` takes every fault to try the failed part. If tests find more than it predicts, only
    some faults do, and only those can be refused. With :math:`d` such faults a year and the hidden
    rate :math:`\lambda`, a test finds the channel failed with the chance

    .. math:: p = \frac{\lambda}{x}\,(1 - e^{-xT}), \qquad x = \lambda + d.

    So each :math:`x` gives both rates, and the refusals settle :math:`x`. If tests find less,
    `scheme` stands: the refusals alone prove its rate.
    """
    years = interval_hours / HOURS_A_YEAR
    layout = _layout(scheme)

    def rates(x: Array, found: Array) -> tuple[Array, Array]:
        hidden = found * x / -np.expm1(-x * years)
        return hidden, np.maximum(x - hidden, 0)

    def excess(x: Array, found: Array, refusals: Array) -> Array:
        hidden, tries = rates(x, found)
        return tries * _hidden_share(hidden, tries, interval_hours, **layout) - refusals

    found = np.clip(found_share, LEAST_HIDDEN, MOST_HIDDEN)
    refusals = scheme.missed_trips(interval_hours)
    none_try = -np.log1p(-found) / years
    all_try = (scheme.faults_per_year + found / years) / (1 - found)
    root = find_root(
        excess, (none_try / 2, all_try), args=(found, refusals), tolerances={"xrtol": 1e-9}
    )
    hidden, tries = rates(np.where(refusals > 0, root.x, none_try), found)
    finds_more = found > np.maximum(found_by_a_test(scheme, interval_hours), LEAST_HIDDEN)
    finds_more &= np.isfinite(hidden)
    return replace(
        scheme,
        failures_per_year=np.where(finds_more, hidden, scheme.failures_per_year),
        faults_per_year=np.where(finds_more, tries, scheme.faults_per_year),
    )


def found_by_a_test(scheme: Scheme, interval_hours: float) -> Array:
    """The chance that a test finds a channel of a fitted scheme failed."""
    years = interval_hours / HOURS_A_YEAR
    changes = np.add(scheme.failures_per_year, scheme.faults_per_year)
    return np.multiply(scheme.failures_per_year, years * exprel(-changes * years))


def latin_hypercube(rng: np.random.Generator) -> Array:
    """The middles of `DRAWS` slices of equal probability, shuffled: a Latin hypercube's column."""
    return (rng.permutation(DRAWS) + 0.5) / DRAWS


def plausible_means(count: Number, rng: np.random.Generator) -> Array:
    """Means that could have given this Poisson count, along a last axis.

    They are gamma quantiles whose shape runs from the count, at the lowest, to one more, at the
    highest. So their tails are nearly Garwood's exact limits. One shape for all would hold the
    truth too seldom when about two events are expected and none is seen.
    """
    levels = latin_hypercube(rng)
    return gammaincinv(np.expand_dims(count, -1) + levels, levels)


def _hidden_share(
    rate: Array, tries: Array, interval_hours: float, channels: Number = 1, common_share: Number = 0
) -> Array:
    """`Scheme.unprotected` for instant, perfect work, in closed form: the searches ask it often."""
    years = interval_hours / HOURS_A_YEAR

    def failed(rate: Array) -> Array:
        return rate / (rate + tries) * (1 - exprel(-(rate + tries) * years))

    if channels == 1:
        return failed(rate)
    # Both are failed for the time of each, less the time for which either is.
    return 2 * failed(rate) - failed((2 - common_share) * rate)


def _rate_hiding(share: Number, demands: Number, interval_hours: float, **layout: Number) -> Array:
    """The yearly rate of failures that keeps them hidden for this share of the time."""

    def excess(log_rate: Array, wanted: Array, demands: Array) -> Array:
        hidden = _hidden_share(np.exp(log_rate), demands, interval_hours, **layout)
        return np.log(np.maximum(hidden / wanted, LEAST_HIDDEN))

    wanted = np.minimum(np.where(share > LEAST_HIDDEN, share, 0.5), MOST_HIDDEN)
    looks = demands + HOURS_A_YEAR / interval_hours
    bracket = np.log(wanted * looks / 4), np.log(1e4 * looks)
    root = find_root(excess, bracket, args=(wanted, demands), tolerances={"fatol": 1e-10})
    return np.where(share > LEAST_HIDDEN, np.exp(root.x), 0)[()]
