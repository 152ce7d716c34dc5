"""The cost of an inspection interval for an asset that wears."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import factorial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize.elementwise import find_root
from scipy.special import gammainc

from cadencia._arrays import Array, checked, own_copy, same_labels, whole
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia.advice._inspections import hazard_shapes

Places = NDArray[np.intp]


def renewal_count(wear: ArrayLike, stages: int = 3) -> Array:
    r"""Expected failures of a new asset by the time that it has had `wear` :math:`= \lambda T`.

    This is the renewal function of an Erlang life, in closed form.
    """
    x = np.asarray(wear, dtype=float)
    count = np.array(x / stages - (stages - 1) / (2 * stages))
    for j in range(1, stages // 2 + 1):
        # A term for each pair of conjugate roots of unity; the root -1 has no partner.
        angle = np.pi * j / stages
        weight = (0.5 if 2 * j == stages else 1) / (stages * np.sin(angle))
        count += (
            weight * np.exp(-2 * np.sin(angle) ** 2 * x) * np.sin(np.sin(2 * angle) * x + angle)
        )
    # Those terms cancel for little wear, where a fourth failure is out of the question.
    little = x < (1e-4 * factorial(stages)) ** (1 / stages)
    count[little] = sum(gammainc(n * stages, x[little]) for n in (1, 2, 3))
    return count


@dataclass(frozen=True, eq=False)
class WearCurve:
    """Wear as a log shows it."""

    #: The weights of the `hazard_shapes`, on a last axis. Their unit of age is `oldest_days`.
    weights: Array
    oldest_days: float

    def worn(self, days: ArrayLike) -> Array:
        """The failures from wear by an age, on some scale."""
        return np.vecdot(hazard_shapes.counts(np.divide(days, self.oldest_days)), self.weights)


@dataclass(frozen=True, eq=False)
class WearModel:
    r"""The cost of each inspection interval, for an asset that wears.

    An inspection makes the asset as good as new. Let :math:`M(T)` be the expected number of
    failures from wear in an interval of :math:`T` days. A month of 30 days then costs

    .. math:: 30 \left[ \frac{c_p + c_f M(T)}{T} + c_f (1 - s) f \right].

    Unless :math:`M` was measured, the asset wears through stages at the rate :math:`\lambda`, and
    a failure also makes it new. :math:`M` is then the renewal function of an Erlang life (Cox,
    1962). In both cases :math:`M(T_0) = s f T_0`, so the model has the log's failures at today's
    interval. The numbers may be arrays, which broadcast. Change one with
    :func:`dataclasses.replace`.

    Parameters
    ----------
    failures_per_day
        :math:`f`, the failure rate at today's interval.
    failure_charge
        :math:`c_f`, the mean PV of a failure, in reais.
    planned_charge_per_day
        The PV of planned outages at today's interval, in reais a day.
    current_days
        :math:`T_0`, today's interval, in days.
    inspection_cost
        The cost of one inspection apart from the PV, in reais. It is part of :math:`c_p`.
    preventable_share
        :math:`s`, the share of today's failures that come from wear.
    planned_share
        The share of the planned PV that is proportional to the number of inspections. That PV is
        part of :math:`c_p`.
    stages
        The number of stages from new to failed. With one stage there is no wear.
    failures_per_inspection
        The mean number of failures that an inspection causes. Their PV is part of :math:`c_p`.
    measured
        The shape of :math:`M` that :func:`advise` measured. It replaces the default of three
        stages, and is ignored with any other number of stages.
    wear_severity
        The mean PV of a failure from wear, divided by :math:`c_f`.
    extra_job_charge
        The PV, in reais, of each inspection beyond today's number, if today's are exempt.

    Examples
    --------
    An asset fails twice a year, and wear causes half of its failures:

    >>> model = WearModel(2 / 365, 150_000, 0, inspection_cost=5_000, preventable_share=0.5)
    >>> model.expected_failures(365).round(6).item()
    2.0
    >>> model.monthly_cost([30, 120, 365]).round(-2).tolist()
    [18000.0, 19200.0, 25100.0]
    """

    failures_per_day: float | Array
    failure_charge: float | Array
    planned_charge_per_day: float | Array
    current_days: float | Array = float(DAYS_A_YEAR)
    inspection_cost: float | Array = 0.0
    preventable_share: float | Array = 1.0
    planned_share: float | Array = 1.0
    stages: int = 3
    failures_per_inspection: float | Array = 0.0
    measured: WearCurve | None = None
    wear_severity: float | Array = 1.0
    extra_job_charge: float | Array = 0.0

    def __post_init__(self) -> None:
        same_labels(vars(self))
        object.__setattr__(self, "stages", whole("stages", self.stages, 1, 20))
        for name in {field.name for field in fields(self)} - {"stages", "measured"}:
            most = 1 if name.endswith("share") else np.inf
            value = checked(name, getattr(self, name), positive=name == "current_days", most=most)
            object.__setattr__(self, name, own_copy(value))

    @cached_property
    def wear_per_day(self) -> Array:
        r""":math:`\lambda`, the rate at which each stage is left, per day."""
        count = self.failures_per_day * self.preventable_share * self.current_days
        # Roots make the count nearly linear in the wear, however small, so few steps are needed.
        power = 1 / self.stages
        found = find_root(
            lambda x, goal: renewal_count(x, self.stages) ** power - goal,
            (0.0, self.stages * (count + 1)),
            args=(count**power,),
            tolerances={"xrtol": 1e-12},
        )
        return found.x / self.current_days

    @cached_property
    def cost_per_inspection(self) -> float | Array:
        """:math:`c_p`: an inspection's own cost plus the PV of its outages, in reais."""
        growing = self.planned_charge_per_day * self.planned_share
        caused = self.failures_per_inspection * self.failure_charge
        return growing * self.current_days + self.inspection_cost + caused

    def expected_failures(self, interval_days: ArrayLike) -> Array:
        """The expected number of failures between two inspections.

        Parameters
        ----------
        interval_days
            The interval, in days.

        Returns
        -------
        numpy.ndarray
            The failures from wear and the random ones, without those that an inspection causes.
        """
        days = checked("interval_days", interval_days, positive=True)
        chance = (1 - self.preventable_share) * self.failures_per_day * days
        return self._failures_from_wear(days) + chance

    def monthly_cost(self, interval_days: ArrayLike) -> Array:
        """The expected cost of a month of 30 days.

        Parameters
        ----------
        interval_days
            The interval, in days.

        Returns
        -------
        numpy.ndarray
            The PV plus the cost of the inspections, in reais.
        """
        days = checked("interval_days", interval_days, positive=True)
        # Wear cannot cost more than all the failures do.
        severity = self.wear_severity / np.maximum(self.preventable_share * self.wear_severity, 1)
        chance = (1 - self.preventable_share * severity) * self.failures_per_day * days
        failures = (severity * self._failures_from_wear(days) + chance) * self.failure_charge
        steady = (1 - self.planned_share) * self.planned_charge_per_day
        extra = self.extra_job_charge * np.maximum(1 / days - 1 / self.current_days, 0)
        return DAYS_A_MONTH * ((self.cost_per_inspection + failures) / days + steady + extra)

    def _failures_from_wear(self, days: Array) -> Array:
        if self.measured is None or self.stages != 3:
            return renewal_count(self.wear_per_day * days, self.stages)
        today = self.preventable_share * self.failures_per_day * self.current_days
        return today * self.measured.worn(days) / self.measured.worn(self.current_days)


def of_assets(model: WearModel, which: int | Places) -> WearModel:
    """The model of some of a batch's assets."""
    arrays = (field.name for field in fields(model) if np.ndim(getattr(model, field.name)))
    return replace(model, **{name: getattr(model, name)[which] for name in arrays})
