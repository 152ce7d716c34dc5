"""The difference between two arms of paired assets, and its standard error."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from cadencia._arrays import Array
from cadencia.advice._billing.caps import MAX_CHARGE
from cadencia.advice._preparation.prepared_log import PreparedLog
from cadencia.penalty import Rule, outage_penalty

TAIL = 0.05  # on each side of a 90% range
EARLY_STOPS = 0.02  # the probability of stopping a harmless pilot early, with any number of looks


class Estimate(NamedTuple):
    """A value whose error follows Student's t."""

    value: float
    standard_error: float
    degrees: float

    @property
    def margin(self) -> float:
        """Half of the 90% range."""
        return float(stdtrit(self.degrees, 1 - TAIL) * self.standard_error)

    def is_clear_loss(self, share_done: float) -> bool:
        """Whether it is below 0 by O'Brien and Fleming's bound (1979), for repeated looks."""
        if share_done <= 0:
            return False
        allowed = ndtr(ndtri(EARLY_STOPS / 2) / np.sqrt(share_done))
        return bool(stdtr(self.degrees, self.value / self.standard_error) < allowed)


def outage_costs(prepared: PreparedLog) -> pd.DataFrame:
    """The priced outages, each with its `cost` up to the maximum that the caps allow."""
    outages = prepared.outages
    cost = outages.share * prepared.fleet.assets.base_payment.to_numpy(float)[outages.asset]
    return outages.assign(cost=cost, capped=outages.failure & (outages.share >= MAX_CHARGE))


def largest_outage_cost(outages: pd.DataFrame, payments: pd.Series, rule: Rule) -> float:
    """What an outage that an arm happened not to have might cost: an hour's failure, at least."""
    an_hour = float(outage_penalty(1, "forced", payments.mean(), rule=rule))
    return float(np.max(outages.cost.to_numpy(float), initial=an_hour))


def degrees_of_freedom(weights: Array) -> float:
    """One less than the number of equal pairs that these are worth, by Kish's formula (1965)."""
    return max(float(weights.sum() ** 2 / np.sum(weights**2)) - 1, 1)


def arm_difference(assets: pd.DataFrame, amounts: pd.Series, exposure: pd.Series) -> Estimate:
    """The control arm's amount for each unit of exposure, less the pilot arm's.

    The error is the jackknife's, which leaves out one pair at a time. Where all the exposures are
    equal, this is the paired t test. It needs two assets with exposure in each arm.
    """
    place = pd.factorize(assets.pair)[0], (assets.arm == "control").to_numpy(int)
    amount, exposed = np.zeros((2, len(assets), 2))  # a row for each pair: pilot, then control
    amount[place], exposed[place] = amounts, exposure
    amount, exposed = amount[exposed.any(axis=1)], exposed[exposed.any(axis=1)]
    pilot, control = amount.sum(axis=0) / exposed.sum(axis=0)
    without_each = (amount.sum(axis=0) - amount) / (exposed.sum(axis=0) - exposed)
    variance = (len(amount) - 1) * np.var(np.diff(without_each))
    return Estimate(control - pilot, np.sqrt(variance), degrees_of_freedom(exposed.sum(axis=1)))
