"""Synthetic worksheets, simulated event by event with no chain, and their true costs.

Run this file with a number of seeds to score the advice on the whole range of fleets.
"""

import sys
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from cadencia import datasets
from cadencia.advice import advise_protection
from cadencia.records import Worksheet, read_worksheet

MONTH = 720 / 8760  # years
EXAMPLE = read_worksheet(datasets.path("examples/worksheet_example"), years=9, last_year=2024)
# 120 item-years, with a test of 20 hours every 3 years and repairs of 4 hours.
COUNTS = {"trips": 300, "repairs": 36, "repair_hours": 144, "tests": 40, "test_hours": 800}
COUNTS |= {"false_trips": 24, "refusals": 12}
TODAY = 3 * 8760 / 720
MONEY = {"base_payment": 720_000, "outage_share": 0, "crew_cost": 200_000}


def advice(counts=(), years=120, **terms):
    items = pd.DataFrame(
        [{"equipment": "L1", "observed_hours": years * 8760} | COUNTS | dict(counts)]
    )
    return advise_protection(Worksheet(items, ()), **terms)["all items"]


@dataclass(frozen=True)
class World:
    """One channel. A fault that tries its failed part is refused, and reveals the failure."""

    hidden: float  # failures a year
    tried: float  # the chance that a fault tries the failed part
    months: float
    faults: float = 2
    items: int = 120
    years: float = 8

    def worksheet(self, seed):
        rng, rows = np.random.default_rng(seed), []
        interval = self.months * MONTH
        for item in range(self.items):
            # One interval before the records begin puts the item in its steady state.
            tests = np.arange(-rng.uniform(0, interval), self.years, interval)
            span = self.years - tests[0]
            faults = rng.uniform(tests[0], self.years, rng.poisson(self.faults * span))
            events = sorted([(t, "test") for t in tests[1:]] + [(t, "fault") for t in faults])
            fails, row = tests[0] + rng.exponential(1 / self.hidden), np.zeros(4, int)
            for time, kind in events:
                revealed = fails < time and (kind == "test" or rng.random() < self.tried)
                if revealed:
                    fails = time + rng.exponential(1 / self.hidden)
                if time >= 0:
                    row += [1, revealed, 0, 0] if kind == "fault" else [0, 0, 1, revealed]
            rows.append([f"L{item}", *row])
        return as_worksheet(rows, self.years)

    def unprotected(self, months):
        x = (self.hidden + self.tried * self.faults) * months * MONTH
        return self.hidden * months * MONTH / x * (1 + np.expm1(-x) / x)

    def cost(self, months, refusal):
        """A year's true cost, in tests."""
        return 1 / (months * MONTH) + refusal * self.tried * self.faults * self.unprotected(months)

    def price_for(self, months):
        """The price of a refusal, in tests, at which the cost is flat at this interval."""
        tests, both = (self.cost(months * 1.001, p) - self.cost(months, p) for p in (0, 1))
        return -tests / (both - tests)

    def excess(self, months, refusal):
        """How much more an interval costs than the best one no longer than today's."""
        least = self.cost(np.linspace(1, self.months, 500), refusal).min()
        return self.cost(months, refusal) / least - 1


def as_worksheet(rows, years):
    names = ["equipment", "trips", "refusals", "tests", "found_at_tests"]
    items = pd.DataFrame(rows, columns=names)
    items.insert(1, "observed_hours", years * 8760)
    repairs = items.refusals + items.found_at_tests
    more = {"repairs": repairs, "repair_hours": 4.0 * repairs, "test_hours": 8.0 * items.tests}
    return Worksheet(items.assign(**more, false_trips=0), ())


def score(seeds):
    """Print the mean excess cost in %, where the best interval is today's or a part of it."""
    others = {"false_trip_cost": 0, "preventable_false_trips": 1}
    print("months hidden tried | today's is right, the best is 1/2, 1/4 | rate over truth, covered")
    for months, hidden, tried in product((24, 48), (0.01, 0.03, 0.06), (0.15, 0.4, 1)):
        world, rows = World(hidden, tried, months), []
        prices = [world.price_for(months / part) for part in (1, 2, 4)]
        for seed in range(seeds):
            sheet = world.worksheet([seed, months, round(100 * hidden), round(100 * tried)])
            terms = {"current_months": months, "outage_share": 0, "crew_cost": 1}
            found = advise_protection(sheet, **terms)["all items"]
            excess = [world.excess(found.interval_if(refusal_cost=p, **others), p) for p in prices]
            _, rate, lower, upper = found.rates().loc["unable to trip"]
            rows.append([*np.multiply(100, excess), rate / hidden, lower < hidden < upper])
        print(months, hidden, tried, *np.mean(rows, axis=0).round(2), flush=True)


if __name__ == "__main__":
    score(int(sys.argv[1]))
