"""A worksheet's groups: what each one recorded, and what its tests and failures cost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cadencia import datasets
from cadencia._arrays import Array, checked
from cadencia._sentences import say
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.advice._protection.estimates import amount_columns
from cadencia.advice._protection.wording import remarks
from cadencia.models.scheme import Prices
from cadencia.penalty import Rule, forced_multiplier, outage_penalty
from cadencia.records import Worksheet

ALL_ITEMS = "all items"
MISMATCH = 1.4  # A remark is made if the stated and the counted interval differ by this factor.
_SHARES = ("common_share", "outage_share", "target", "confidence", "preventable_false_trips")
_POSITIVE = ("current_months", "min_months", "max_months", "target", "confidence")


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The user's prices, limits and assumptions. :func:`advise_protection` describes each."""

    current_months: float | None
    min_months: float
    max_months: float
    channels: int
    common_share: float
    outage_share: float
    base_payment: float | None
    crew_cost: float | None
    false_trip_cost: float | None
    refusal_cost: float | None
    target: float | None
    confidence: float
    seed: int
    rule: Rule
    preventable_false_trips: float | None
    as_flags: bool

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and name not in ("seed", "rule", "as_flags"):
                most = 1 if name in _SHARES else np.inf
                number = checked(self.named(name), value, positive=name in _POSITIVE, most=most)
                if number.ndim:
                    raise ValueError(f"{name} must be a single number, not {value!r}")
                object.__setattr__(self, name, float(number))
        named = self.named
        if self.channels not in (1, 2):
            raise ValueError(remarks.BAD_CHANNELS.said(name=named("channels"), value=self.channels))
        if self.confidence == 1:
            raise ValueError(remarks.BAD_CONFIDENCE.said(name=named("confidence")))
        if self.max_months < self.min_months + 2:
            longest, shortest = named("max_months"), named("min_months")
            raise ValueError(remarks.NARROW_RANGE.said(longest=longest, shortest=shortest))
        if self.priced and self.outage_share and self.base_payment is None:
            raise ValueError(remarks.NO_BASE_PAYMENT.said(name=named("base_payment")))

    def named(self, term: str) -> str:
        """A term as the user writes it: a parameter, or a command's flag."""
        return "--" + term.replace("_", "-") if self.as_flags else term

    @property
    def preventable(self) -> float:
        """The share of false trips whose cause a test can find. If none is given, all."""
        return 1 if self.preventable_false_trips is None else self.preventable_false_trips

    @property
    def priced(self) -> bool:
        """Whether anything but the PV has a price."""
        return {self.crew_cost, self.false_trip_cost, self.refusal_cost} != {None}

    @property
    def test_price_is_default(self) -> bool:
        """Whether a test costs just the PV of an outage, which every test is assumed to need."""
        return self.crew_cost is None and self.outage_share == 1

    @property
    def in_reais(self) -> bool:
        """Whether costs are money. If not, their unit is the base payment."""
        return self.priced or bool(self.base_payment)

    @property
    def payment(self) -> float:
        """The base payment, in the unit of the costs."""
        return (self.base_payment or 0) if self.in_reais else 1

    def limits(self, draws: ArrayLike) -> Array:
        """The range that holds the share `confidence` of the draws, some of them infinite."""
        tail = (1 - self.confidence) / 2
        return np.quantile(
            np.asarray(draws), [tail, 1 - tail], axis=-1, method="closest_observation"
        )


@dataclass(frozen=True, eq=False)
class ItemGroup:
    """The totals of some items, with the mean times and the interval that follow from them."""

    name: str
    #: The number of `items`, and the sum of each amount in `Worksheet.items`.
    totals: pd.Series
    test_hours: float
    repair_hours: float
    #: Today's interval in months, if it was given or any test was recorded.
    today: float | None
    remarks: tuple[str, ...]
    terms: Terms
    #: The item-years for which `found_at_tests` was recorded.
    found_years: float = 0

    @property
    def title(self) -> str:
        """Its name, for a reader."""
        return say("all items") if self.name == ALL_ITEMS else self.name

    @property
    def item_years(self) -> float:
        """How long the items were observed, all together."""
        return float(self.totals.observed_hours) / HOURS_A_YEAR

    @property
    def faults_per_year(self) -> float:
        """One item's trips that were not false."""
        return float(self.totals.trips - self.totals.false_trips) / self.item_years

    @property
    def unprotected_test_hours(self) -> float:
        """A test's mean time with the item live and no other channel, which the fit leaves out."""
        return (1 - self.terms.outage_share) * self.test_hours if self.terms.channels == 1 else 0

    @property
    def failures(self) -> int:
        """False trips and refusals together."""
        return int(self.totals.false_trips + self.totals.refusals)

    @property
    def found(self) -> int:
        """The hidden failures that tests found, as far as that was recorded."""
        return int(self.totals.found_at_tests) if self.found_years else 0

    def prices(self, test_factor: Array | float = 1, repair_factor: Array | float = 1) -> Prices:
        """The prices, with the mean times divided by these factors.

        A worksheet's test covers every channel, so its price is divided among them. A failure with
        no price costs the PV of a forced outage that lasts as long as its repair.
        """
        terms, repair = self.terms, self.repair_hours / repair_factor
        planned = outage_penalty(
            self.test_hours / test_factor, "planned", terms.payment, rule=terms.rule
        )
        forced = terms.payment * forced_multiplier(repair, terms.rule) * repair / HOURS_A_MONTH
        return Prices(
            crew=(terms.crew_cost or 0) / terms.channels,
            outage=terms.outage_share * planned / terms.channels,
            false_trip=forced if terms.false_trip_cost is None else terms.false_trip_cost,
            refusal=forced if terms.refusal_cost is None else terms.refusal_cost,
        )


def groups_of(worksheet: Worksheet, labels: list[str], terms: Terms) -> list[ItemGroup]:
    """The groups, those with most failures first."""
    items = worksheet.items
    amounts = items.assign(items=1)[["items", *amount_columns(worksheet)]]
    names = items[labels].astype(str).agg(", ".join, axis="columns") if labels else ALL_ITEMS
    whole = amounts.sum()
    parts = amounts.groupby(pd.Series(names, items.index))
    groups = [_group(str(name), rows, whole, terms) for name, rows in parts]
    return sorted(groups, key=lambda group: -group.failures)


def _group(name: str, rows: pd.DataFrame, whole: pd.Series, terms: Terms) -> ItemGroup:
    totals = rows.sum()
    test_hours, repair_hours = (_mean_hours(job, totals, whole) for job in ("test", "repair"))
    counted = float(totals.observed_hours / totals.tests) / HOURS_A_MONTH if totals.tests else None
    today = terms.current_months or counted
    recorded = rows[rows.found_at_tests.notna()] if "found_at_tests" in rows else rows[:0]
    found_years = recorded.observed_hours.sum() / HOURS_A_YEAR if totals.tests else 0

    hours = {"test": test_hours, "repair": repair_hours}
    missing = [job for job in hours if not totals[f"{job}s"]]
    said = [remarks.borrowed_mean(job, hours[job], whole[f"{job}s"] > 0) for job in missing]
    if counted and not terms.current_months:
        said.append(remarks.INTERVAL_FROM_TESTS.said())
    elif counted and today and not 1 / MISMATCH < counted / today < MISMATCH:
        said.append(remarks.OTHER_INTERVAL.said(counted=counted))
    return ItemGroup(
        name=name,
        totals=totals,
        test_hours=test_hours,
        repair_hours=repair_hours,
        today=today,
        remarks=tuple(said),
        terms=terms,
        found_years=found_years,
    )


def _mean_hours(job: str, totals: pd.Series, whole: pd.Series) -> float:
    """A job's mean length in the group, or else in the worksheet, or else at CHESF."""
    for known in (totals, whole):
        if known[f"{job}s"]:
            return known[f"{job}_hours"] / known[f"{job}s"]
    return datasets.load("protection/strata").loc["CHESF", f"{job}_hours"]
