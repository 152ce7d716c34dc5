from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from cadencia.advice import plan_pilot, read_pilot
from cadencia.records import Log, Register

START = pd.Timestamp("2020-01-01")  # of every pilot
PAYMENT = 432_000  # so that a forced minute costs 1,500
NORMAL = ndtri((np.arange(20_000) + 0.5) / 20_000)
DAY = pd.Timedelta(days=1)


@dataclass
class World:
    """A synthetic fleet that lives through a pilot, and whose true saving is known.

    Rates are a year, for the mean asset at today's interval. Wear grows as the square of the age.
    """

    assets: int = 100
    today: float = 180
    pilot_days: float = 360
    chance: float = 1
    wear: float = 0
    cost: float = 50_000  # of an inspection
    tail: float = 1  # the sigma of a repair's log-normal length
    unequal: float = 0  # the same for the base payments
    uneven: float = 0  # and for today's intervals
    kind: str = "inspection"
    logged: float = 1  # the share of the inspections that the log has
    retiring: float = 0  # the share of the assets that retire during the pilot
    straying: float = 0  # the share of the pilot arm that keeps today's interval
    past_years: int = 6
    seed: int = 0

    def __post_init__(self):
        random = self.random = np.random.default_rng(self.seed)
        self.rows = []
        self.names = np.array([f"A{n:04}" for n in range(self.assets)], dtype=object)
        self.frailty = random.gamma(2, 1 / 2, self.assets)
        self.payments = (PAYMENT * random.lognormal(0, self.unequal, self.assets)).round()
        self.intervals = (self.today * random.lognormal(0, self.uneven, self.assets)).round()
        retires = random.random(self.assets) < self.retiring
        self.until = np.where(retires, random.integers(1, 1400, self.assets), np.inf)
        self.last_job = -365.0 * self.past_years - self.intervals * random.random(self.assets)
        self._live(-365 * self.past_years, 0, self.intervals)

    def _minutes(self, size):
        return np.ceil(self.random.lognormal(np.log(30), self.tail, size)) + 1

    def _live(self, first, last, intervals):
        random, reached = self.random, self.last_job.copy()
        while (living := np.flatnonzero(reached < last)).size:
            job = reached[living]
            due = np.maximum(job + intervals[living] * random.uniform(0.97, 1.03, len(job)), first)
            worn = self.wear * ((due - job) / self.intervals[living]) ** 2
            for rate, power in [(self.chance, 1), (worn, 3)]:
                counts = random.poisson(rate * self.frailty[living] * (due - job) / 365)
                who = np.repeat(np.arange(len(job)), counts)
                days = job[who] + (due - job)[who] * random.power(power, len(who))
                self._write(living[who], "forced", days, self._minutes(len(who)), first, last)
            seen = random.random(len(job)) < self.logged
            self._write(living[seen], self.kind, due[seen], 60, first, last)
            self.last_job[living], reached[living] = job, due

    def _write(self, who, kind, days, minutes, first, last):
        kept = (days >= first) & (days < np.minimum(last, self.until[who]))
        self.rows.append((who[kept], kind, days[kept], np.broadcast_to(minutes, len(who))[kept]))

    def log(self, days):
        """The log as it stands after so many days of the pilot."""
        who, kinds, start, minutes = zip(*self.rows, strict=True)
        kind = np.repeat(kinds, [*map(len, who)])
        start = (START + pd.to_timedelta((1440 * np.concatenate(start)).round(), "min")).as_unit(
            "ms"
        )
        rows = pd.DataFrame(
            {"asset": self.names[np.concatenate(who)], "kind": kind, "start": start}
        )
        rows["end"] = start + pd.to_timedelta(np.concatenate(minutes), "min").as_unit("ms")
        rows["charged"] = rows.kind.isin(["forced", "planned"])
        until = START + days * DAY
        since = START - 365 * self.past_years * DAY
        return Log(rows[rows.start < until], tuple(self.names), (), since, until)

    def register(self, cells=None):
        """The register, which at first knows of no retirement."""
        table = pd.DataFrame(
            {"base_payment": self.payments, "current_days": self.intervals}, self.names
        )
        until = np.where(np.isfinite(self.until) & (cells is not None), self.until, np.nan)
        table = table.assign(group="", since=pd.NaT, until=START + pd.to_timedelta(until, "D"))
        cells = table.iloc[:, :2] if cells is None else cells.set_axis(self.names)
        return Register(table, (), cells)

    def plan(self, **options):
        options = {"pilot_days": self.pilot_days, "pilot_from": START, "seed": self.seed} | options
        inputs = {
            "register": self.register(),
            "inspection_cost": self.cost,
            "renewed_by": self.kind,
        }
        return plan_pilot(self.log(0), **inputs | options)

    def run(self, lots=None):
        """Live through a pilot. Without a plan's `lots`, every other asset tries the interval."""
        if lots is None:
            lots = pd.DataFrame({"pilot_pair": np.arange(self.assets) // 2 + 1}, dtype=object)
            lots["arm"] = np.resize(["pilot", "control"], self.assets)
            lots["pilot_group"] = ""
            lots["pilot_days"], lots["control_days"] = self.pilot_days, self.intervals
            lots["pilot_from"], lots["pilot_until"] = 20200101, 20231230
            lots["pilot_inspection_cost"], lots["pilot_renewed_by"] = self.cost, self.kind
        self.lots = lots.astype(object)
        tried = (lots.arm == "pilot").to_numpy() & (
            self.random.random(self.assets) >= self.straying
        )
        self._live(0, 1800, np.where(tried, self.pilot_days, self.intervals))
        return self

    def read(self, days=1460):
        return read_pilot(self.log(days), self.register(self.lots))

    def true_saving(self):
        """What the pilot's interval saves in a month, for the assets that do not retire."""
        minutes = np.ceil(30 * np.exp(self.tail * NORMAL)) + 1
        charge = np.mean(150 * np.minimum(minutes, 300) + 10 * np.maximum(minutes - 300, 0))
        more = self.wear * self.frailty * ((self.pilot_days / self.intervals) ** 2 - 1) / 365
        job = self.cost + 600 * self.payments / 43200 * (self.kind != "inspection")
        daily = (
            job * (1 / self.intervals - 1 / self.pilot_days) - more * charge * self.payments / 43200
        )
        return 30 * daily[np.isinf(self.until)].sum()


@pytest.fixture(scope="session")
def world():
    return World
