"""What a line's record leaves open: distributions for the fields of a Line, and its assumptions."""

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
    r"""The four uncertain mean durations of the lines dissertation, section 5.1.

    `record` is as in :meth:`Line.from_record`. The mean repair time is
    :math:`\bar r + T s / \sqrt n` for n failures (eq. 5.4), where :math:`s` is `repair_std_hours`.
    It is truncated at zero, since Student's :math:`T` can make it negative. The mean inspection,
    live-line job and planned outage are normal, with a standard deviation of `relative_std` times
    the mean.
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
    r"""The two parameters that rest on small counts, which the dissertation holds fixed.

    With n failures in y years, the failures a year are gamma, of shape :math:`n + 1/2` and scale
    :math:`1/y`. With k planned outages and m live-line jobs, the outage share is beta, with
    :math:`k + 1/2` and :math:`m + 1/2`. These are the posteriors of a Poisson rate and of a
    proportion under Jeffreys's prior (Proceedings of the Royal Society A 186, 1946).
    Call :meth:`Line.calibrated` on each draw, for the wear rate depends on both.

    `dispersion` is the variance of the failure count over its mean: 1 for Poisson failures, less
    for the more regular ones of wear, more for bursts. Both n and y are divided by it.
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
    """The posterior of each field of a Line that its record estimates from a count.

    The two counts are as in :func:`uncertain_counts`. A mean of n exponential durations that took
    H hours in all is inverse gamma, of shape n and scale H, under Jeffreys's prior. With one or
    two observations its variance is infinite, so describe a result by quantiles or logarithms.

    Parameters
    ----------
    record
        As in :meth:`Line.from_record`. It does not count its inspections, so one is assumed in
        each interval.

    Returns
    -------
    dict
        A SciPy distribution for each uncertain field. A record with no planned outage says
        nothing about their duration, so `outage_share` and `planned_outage_hours` are then absent.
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
    """The mean cost of a month as a function of the interval in days, under other assumptions.

    The defaults are the dissertation's assumptions, and give the line's PV. The line is calibrated
    anew, so that it has its `failures_per_year` at its current interval under any of them.

    Wear causes `wear_share` of those failures. The others strike at a constant rate, last as long,
    and leave the wear as it was. With `planned_outages_per_year`, the chain's planned outages are
    multiplied by the factor that gives this many at the current interval: all are then taken to
    follow from inspections. Each inspection costs `inspection_cost`. `calendar` is as for a Line.
    The line wears through `stages` stages: with more, its life is more regular, and with one it
    does not age at all. That is one number, where the other assumptions may be arrays.
    """
    share = checked("wear_share", wear_share, most=1)
    price = checked("inspection_cost", inspection_cost)
    failures = np.asarray(line.failures_per_year)
    given = {field.name: getattr(line, field.name) for field in fields(Line)}
    staged = StagedLine(**given, stages=whole("stages", stages, 1))
    # A trace of wear keeps the stages connected, so that the chain has one long run.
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
