"""How well a line's record pins down its parameters, as distributions for the fields of a Line."""

from collections.abc import Mapping
from typing import Any

from scipy import stats

from cadencia._arrays import checked
from cadencia.models.line import Line
from cadencia.uncertainty import distribution_of_mean, truncated

__all__ = ["uncertain_counts", "uncertain_durations"]


def uncertain_durations(
    record: Mapping[str, float], *, repair_std_hours: float, relative_std: float
) -> dict[str, Any]:
    r"""The four uncertain mean durations of the lines dissertation, section 5.1.

    `record` is as in :meth:`Line.from_record`. The mean repair time is
    :math:`\bar r + T s / \sqrt n` for n failures (eq. 5.4), where :math:`s` is `repair_std_hours`.
    It is truncated at zero, since Student's :math:`T` can make it negative. The mean inspection,
    live-line job and planned outage are normal, with a deviation of `relative_std` times the mean.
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


def uncertain_counts(record: Mapping[str, float]) -> dict[str, Any]:
    r"""The two parameters that rest on small counts, which the dissertation holds fixed.

    With n failures in y years, the failures a year are gamma, of shape :math:`n + 1/2` and scale
    :math:`1/y`. With k planned outages and m live-line jobs, the outage share is beta, with
    :math:`k + 1/2` and :math:`m + 1/2`. These are the posteriors of a Poisson rate and of a
    proportion under Jeffreys's prior (Proceedings of the Royal Society A 186, 1946).
    Call :meth:`Line.calibrated` on each draw, for the wear rate depends on both.
    """
    Line.from_record(record)  # refuses a record with a missing or impossible entry
    return {
        "failures_per_year": stats.gamma(record["failures"] + 0.5, scale=1 / record["years"]),
        "outage_share": stats.beta(record["planned_outages"] + 0.5, record["live_jobs"] + 0.5),
    }
