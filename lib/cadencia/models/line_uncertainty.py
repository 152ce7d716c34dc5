"""The uncertainty in a line's record: distributions for its fields, and other assumptions."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from cadencia._arrays import Array, checked, whole
from cadencia._units import DAYS_A_YEAR, HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.models.line import Line, StagedLine
from cadencia.penalty import LINE_RULE, Rule, expected_penalty
from cadencia.uncertainty import distribution_of_mean, truncated

__all__ = ["cost_curve", "uncertain_counts", "uncertain_durations", "uncertain_record"]


def uncertain_durations(
    record: Mapping[str, float], *, repair_std_hours: float, relative_std: float
) -> dict[str, Any]:
    r"""Give distributions to a line's four mean durations, as the lines dissertation does.

    For :math:`n` failures, the mean repair time is :math:`\bar r + T s / \sqrt n` (eq. 5.4), where
    :math:`\bar r` is the observed mean and :math:`T` has Student's t distribution. It is truncated
    at zero, because :math:`T` could make it negative. The mean durations of an inspection, a
    live-line job and a planned outage are normal (section 5.1).

    Parameters
    ----------
    record
        The totals of a line, as in :meth:`~cadencia.models.line.Line.from_record`.
        It must have at least two failures.
    repair_std_hours
        The sample standard deviation :math:`s` of the repair times, in hours.
    relative_std
        The standard deviation of each of the other three durations, as a share of its mean.

    Returns
    -------
    dict
        A SciPy distribution, in hours, for each of `repair_hours`, `inspection_hours`,
        `live_work_hours` and `planned_outage_hours`.

    Examples
    --------
    >>> from cadencia import datasets
    >>> from cadencia.models.line_uncertainty import uncertain_durations
    >>> record = datasets.load("lines/record")["value"]
    >>> inputs = uncertain_durations(record, repair_std_hours=0.5, relative_std=0.1)
    >>> inspection = inputs["inspection_hours"]
    >>> print(f"{inspection.mean():.1f} ± {inspection.std():.1f} hours")
    43.4 ± 4.3 hours
    """
    line: Any = Line.from_record(record)
    spread = checked("relative_std", relative_std, positive=True)
    deviation = float(checked("repair_std_hours", repair_std_hours, positive=True))
    failures: Any = record["failures"]
    if failures < 2 or failures % 1:
        raise ValueError(f"failures must be a whole number of at least 2, not {failures:g}")
    repair = distribution_of_mean(line.repair_hours, deviation, failures)
    return {"repair_hours": truncated(repair, lower=0)} | {
        name: stats.norm(getattr(line, name), spread * getattr(line, name))
        for name in ("inspection_hours", "live_work_hours", "planned_outage_hours")
    }


def uncertain_counts(record: Mapping[str, float], *, dispersion: float = 1) -> dict[str, Any]:
    """Give distributions to the two fields of a line that are estimated from small counts.

    The dissertation treats both fields as exact. With :math:`n` failures in :math:`y` years, the
    failures per year have a gamma distribution, with shape :math:`n + 1/2` and scale :math:`1/y`.
    With :math:`k` planned outages and :math:`m` live-line jobs, the outage share has a beta
    distribution, with parameters :math:`k + 1/2` and :math:`m + 1/2`. These are the posteriors of a
    Poisson rate and of a proportion, under Jeffreys's prior.

    The wear rate depends on both fields, so call :meth:`~cadencia.models.line.Line.calibrated` for
    each draw.

    Parameters
    ----------
    record
        The totals of a line, as in :meth:`~cadencia.models.line.Line.from_record`.
    dispersion
        The variance of the failure count divided by its mean. It is 1 for Poisson failures, less
        for the more regular failures of wear, and more for failures that come in clusters. Both
        :math:`n` and :math:`y` are divided by it.

    Returns
    -------
    dict
        A SciPy distribution for each of `failures_per_year` and `outage_share`.

    References
    ----------
    Jeffreys (1946), *Proceedings of the Royal Society of London A* 186, 453–461.

    Examples
    --------
    >>> from cadencia import datasets
    >>> from cadencia.models.line_uncertainty import uncertain_counts
    >>> inputs = uncertain_counts(datasets.load("lines/record")["value"])
    >>> low, high = inputs["failures_per_year"].interval(0.95)
    >>> print(f"from {low:.1f} to {high:.1f} failures a year")
    from 1.1 to 3.3 failures a year
    """
    # The total is not used here, so it need not agree with a live_work_rate beside it.
    unused = "total_live_work_hours" if "live_work_rate" in record else None
    Line.from_record({name: value for name, value in record.items() if name != unused})  # checks it
    ratio = float(checked("dispersion", dispersion, positive=True))
    failures, years = record["failures"] / ratio, record["years"] / ratio
    return {
        "failures_per_year": stats.gamma(failures + 0.5, scale=1 / years),
        "outage_share": stats.beta(record["planned_outages"] + 0.5, record["live_jobs"] + 0.5),
    }


def uncertain_record(record: Mapping[str, float]) -> dict[str, Any]:
    """Give a posterior distribution to each field of a line that is estimated from a count.

    The failures per year and the outage share are as in :func:`uncertain_counts`. Suppose that
    :math:`n` exponential durations took :math:`H` hours in total. Under Jeffreys's prior, their
    true mean has an inverse gamma distribution, with shape :math:`n` and scale :math:`H`. With one
    or two observations its variance is infinite, so describe a result by quantiles or logarithms.

    Parameters
    ----------
    record
        The totals of a line, as in :meth:`~cadencia.models.line.Line.from_record`.
        The record does not count its inspections, so one is assumed in each interval.

    Returns
    -------
    dict
        A SciPy distribution for each uncertain field, in that field's unit. A record with no
        planned outage says nothing about their duration, so `outage_share` and
        `planned_outage_hours` are then absent.

    Examples
    --------
    >>> from cadencia import datasets
    >>> from cadencia.models.line_uncertainty import uncertain_record
    >>> inputs = uncertain_record(datasets.load("lines/record")["value"])
    >>> low, high = inputs["repair_hours"].interval(0.95)
    >>> print(f"a mean repair of {low:.2f} to {high:.2f} hours")
    a mean repair of 0.34 to 0.99 hours
    """
    line, counts = Line.from_record(record), uncertain_counts(record)
    observations = {
        "repair_hours": record["failures"],
        "planned_outage_hours": record["planned_outages"],
        "inspection_hours": max(record["years"] * DAYS_A_YEAR / record["interval_days"], 1),
        "live_work_hours": record["live_jobs"],
    }
    if not record["planned_outages"]:
        del observations["planned_outage_hours"], counts["outage_share"]
    return counts | {
        name: stats.invgamma(n, scale=n * getattr(line, name)) for name, n in observations.items()
    }


def cost_curve(
    line: Line,
    *,
    wear_share: ArrayLike = 1,
    planned_outages_per_year: ArrayLike | None = None,
    inspection_cost: ArrayLike = 0,
    calendar: bool = False,
    rule: Rule = LINE_RULE,
    stages: int = 3,
) -> Callable[[ArrayLike], Array]:
    """Build a line's monthly cost as a function of the interval, under chosen assumptions.

    The cost is the expected PV (eq. 3.19 of the lines dissertation) plus the cost of inspections.
    The defaults are the dissertation's assumptions. The line is calibrated again, so that under any
    assumptions it has its `failures_per_year` at its current interval.

    Parameters
    ----------
    line
        The line. Its own `wear_rate` is not used.
    wear_share
        The share of the observed failures that wear causes, from 0 to 1. The other failures come at
        a constant rate, have the same repair time, and do not change the stage of wear.
    planned_outages_per_year
        The number of planned outages per year at the current interval. If it is given, the chain's
        planned outages are multiplied by the factor that gives this number. That assumes that all
        planned outages result from inspections.
    inspection_cost
        The cost of one inspection, in the currency of the base payment.
    calendar
        True if inspections follow the calendar, both in the record and in the future. False if they
        come at random.
    rule
        The factors of the PV rule. The default is the rule for a transmission line.
    stages
        The number of stages of wear. With more stages the line's life is more regular, and with one
        stage the line does not age. It must be one whole number, whereas the other numbers may be
        arrays.

    Returns
    -------
    callable
        A function from the interval in days to the mean cost of a month, in the currency of the
        base payment. It can be passed to :func:`~cadencia.decision.best_interval`.

    Examples
    --------
    >>> from cadencia import best_interval, datasets
    >>> from cadencia.models.line import Line
    >>> from cadencia.models.line_uncertainty import cost_curve
    >>> line = Line.from_record(datasets.load("lines/record")["value"])
    >>> for price in (0, 10_000):
    ...     best = best_interval(cost_curve(line, inspection_cost=price), 5, 365)
    ...     print(f"R$ {price:,} an inspection: every {best.interval:.0f} days")
    R$ 0 an inspection: every 11 days
    R$ 10,000 an inspection: every 26 days
    """
    share = checked("wear_share", wear_share, most=1)
    price = checked("inspection_cost", inspection_cost)
    failures = np.asarray(line.failures_per_year)
    given = {field.name: getattr(line, field.name) for field in fields(Line)}
    staged = StagedLine(**given, stages=whole("stages", stages, 1))
    # A tiny amount of wear keeps the stages connected, so that the steady state is unique.
    worn = replace(staged, failures_per_year=np.maximum(share, 1e-9) * failures)
    worn = worn.calibrated(calendar=calendar)
    factor: Array | float = 1
    if planned_outages_per_year is not None:
        today = worn.yearly_counts(line.current_interval_days, calendar=calendar).planned_outages
        if not np.all(today > 0):
            raise ValueError("planned_outages_per_year needs an outage_share above 0 and below 1")
        factor = checked("planned_outages_per_year", planned_outages_per_year) / today

    def monthly_cost(interval_days: ArrayLike) -> Array:
        counts = worn.yearly_counts(interval_days, calendar=calendar)
        planned = np.multiply(counts.planned_outages, line.planned_outage_hours) / HOURS_A_YEAR
        failed = (counts.failures + (1 - share) * failures) * line.repair_hours / HOURS_A_YEAR
        pv = expected_penalty(line.base_payment, planned, failed, line.repair_hours, rule)
        crews = price * counts.inspections * HOURS_A_MONTH / HOURS_A_YEAR
        return pv.planned * factor + pv.forced + crews

    return monthly_cost
