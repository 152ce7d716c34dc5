"""The rates of hidden failures that would leave a worksheet's counts, as in the thesis's 3.5.3."""

from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import gammaincinv

from cadencia._arrays import Array
from cadencia._units import HOURS_A_YEAR
from cadencia.models.scheme import Scheme

DRAWS = 400
LEAST_HIDDEN = 1e-15  # A smaller share of the time counts as none.
MOST_HIDDEN = 0.999  # A channel that is never sound would need an infinite rate.


def fit_scheme(
    false_trips: Any,
    refusals: Any,
    cleared: Any,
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


def chances(rng: np.random.Generator) -> Array:
    """The middles of `DRAWS` slices of equal probability, shuffled: a Latin hypercube's column."""
    return (rng.permutation(DRAWS) + 0.5) / DRAWS


def plausible_means(count: Any, rng: np.random.Generator) -> Array:
    """Means that could have given this Poisson count, along a last axis.

    They are gamma quantiles whose shape runs from the count, at the lowest, to one more, at the
    highest. So their tails are nearly Garwood's exact limits. One shape for all would hold the
    truth too seldom when about two events are expected and none is seen.
    """
    levels = chances(rng)
    return gammaincinv(np.expand_dims(count, -1) + levels, levels)


def _rate_hiding(share: Any, demands: Any, interval_hours: float, **layout: Any) -> Array:
    """The yearly rate of failures that keeps them hidden for this share of the time."""

    def excess(log_rate: Array, wanted: Array, demands: Array) -> Array:
        scheme = Scheme(np.exp(log_rate), 0, demands, 0, 0, **layout)
        return np.log(scheme.unprotected(interval_hours) / wanted)

    wanted = np.minimum(np.where(share > LEAST_HIDDEN, share, 0.5), MOST_HIDDEN)
    looks = demands + HOURS_A_YEAR / interval_hours
    bracket = np.log(wanted * looks / 4), np.log(1e4 * looks)
    root = find_root(excess, bracket, args=(wanted, demands), tolerances={"fatol": 1e-10})
    return np.where(share > LEAST_HIDDEN, np.exp(root.x), 0)[()]
