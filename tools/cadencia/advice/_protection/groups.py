"""A worksheet's groups: what each one recorded, and what its tests and failures cost."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cadencia._arrays import checked
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.models.scheme import Prices
from cadencia.penalty import LINE_RULE, Rule, forced_multiplier, outage_penalty
from cadencia.records import Worksheet


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What a worksheet cannot say. :func:`advise_protection` describes each."""

    current_months: float | None = None
    min_months: float = 1
    max_months: float = 120
    channels: int = 1
    common_share: float = 0.1
    outage_share: float = 1
    base_payment: float | None = None
    crew_cost: float | None = None
    false_trip_cost: float | None = None
    refusal_cost: float | None = None
    target: float | None = None
    confidence: float = 0.9
    seed: int = 0
    rule: Rule = LINE_RULE

    def __post_init__(self) -> None:
        shares = ("common_share", "outage_share", "target", "confidence")
        for name, value in vars(self).items():
            if value is not None and name not in ("seed", "rule"):
                positive = name.endswith(("_months", "target", "confidence"))
                number = checked(
                    name, value, positive=positive, most=1 if name in shares else np.inf
                )
                if number.ndim:
                    raise ValueError(f"{name} must be a single number, not {value!r}")
                object.__setattr__(self, name, float(number))
        if self.channels not in (1, 2):
            raise ValueError(f"channels must be 1 or 2, not {self.channels:g}")
        if self.confidence == 1:
            raise ValueError("confidence must lie between 0 and 1, such as 0.9, but is 1")
        if self.max_months < self.min_months + 2:
            raise ValueError("max_months must be at least 2 above min_months")
        if self.priced and self.base_payment is None:
            raise ValueError(
                "give base_payment too, so that the PV can be added to your prices; 0 if there is "
                "no PV"
            )

    @property
    def priced(self) -> bool:
        """Whether anything but the PV has a price."""
        return {self.crew_cost, self.false_trip_cost, self.refusal_cost} != {None}

    @property
    def in_reais(self) -> bool:
        """Whether costs are money. If not, their unit is the base payment."""
        return self.priced or bool(self.base_payment)

    @property
    def payment(self) -> float:
        """The base payment, in the unit of the costs."""
        return (self.base_payment or 0) if self.in_reais else 1

    def limits(self, draws: ArrayLike) -> Any:
        """The range that holds the share `confidence` of the draws, some of them infinite."""
        tail = (1 - self.confidence) / 2
        return np.quantile(
            np.asarray(draws), [tail, 1 - tail], axis=-1, method="closest_observation"
        )


@dataclass(frozen=True, eq=False)
class Group:
    """The totals of some items, with the mean times and the interval that follow from them."""

    name: str
    totals: pd.Series
    test_hours: float
    repair_hours: float
    today: float | None
    remarks: tuple[str, ...]
    terms: Terms

    @property
    def item_years(self) -> float:
        """How long the items were observed, all together."""
        return float(self.totals.observed_hours) / HOURS_A_YEAR

    @property
    def failures(self) -> int:
        """False trips and refusals together."""
        return int(self.totals.false_trips + self.totals.refusals)

    def prices(self, test_factor: Any = 1, repair_factor: Any = 1) -> Prices:
        """The prices, with the mean times divided by these factors.

        A worksheet's test covers every channel, so each bears its part. A failure that has no
        price of its own costs the PV of a forced outage that lasts as long as its repair.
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


def groups_of(
    worksheet: Worksheet, labels: list[str], terms: Terms, spare_hours: dict[str, float]
) -> list[Group]:
    """The groups, those with most failures first. A missing mean time is borrowed, and noted."""
    items = worksheet.items
    amounts = items.assign(items=1)[["items", *items.loc[:, "observed_hours":]]]
    names = items[labels].astype(str).agg(", ".join, axis="columns") if labels else "all items"
    whole, found = amounts.sum(), []
    for name, totals in amounts.groupby(pd.Series(names, items.index)).sum().iterrows():
        hours, remarks, today = {}, [], terms.current_months
        for job in ("test", "repair"):
            known = totals if totals[f"{job}s"] else whole
            jobs = known[f"{job}s"]
            hours[job] = known[f"{job}_hours"] / jobs if jobs else spare_hours[job]
            if known is whole:
                source = "the whole worksheet's" if jobs else "CHESF's"
                remarks.append(
                    f"With no {job}s of its own, it takes {source} mean of {hours[job]:.1f} hours."
                )
        if today is None and totals.tests:
            today = totals.observed_hours / totals.tests / HOURS_A_MONTH
            remarks.append("Today's interval is worked out from the number of tests.")
        found.append(Group(name, totals, hours["test"], hours["repair"], today, (*remarks,), terms))
    return sorted(found, key=lambda group: -group.failures)
