"""The distributions of the line's parameters, against tables and Bayes's rule."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from cadencia import datasets
from cadencia.models.line import Line
from cadencia.models.line_uncertainty import uncertain_counts, uncertain_durations
from cadencia.uncertainty import latin_hypercube

RECORD = dict(datasets.load("lines/record")["value"])
SPREADS = {"repair_std_hours": 0.35, "relative_std": 0.1}


def test_the_repair_time_has_students_interval():
    half_width = 2.160 * 0.35 / np.sqrt(14)  # from a table of t with 13 degrees of freedom
    repair = uncertain_durations(RECORD, **SPREADS)["repair_hours"]
    expected = [7.57 / 14 - half_width, 7.57 / 14 + half_width]
    assert repair.interval(0.95) == pytest.approx(expected, abs=2e-4)


def test_a_wide_repair_time_is_truncated_and_not_clipped():
    repair = uncertain_durations(RECORD, repair_std_hours=3, relative_std=0.1)["repair_hours"]
    assert repair.cdf(0) == 0
    assert 0 < repair.ppf(1e-6) < repair.ppf(1e-3)


def test_the_other_durations_spread_in_proportion():
    inputs = uncertain_durations(RECORD, repair_std_hours=0.35, relative_std=0.2)
    means = {"inspection_hours": 43.4, "live_work_hours": 26.0906, "planned_outage_hours": 3.07}
    assert inputs.keys() == {"repair_hours", *means}
    for name, mean in means.items():
        assert (inputs[name].mean(), inputs[name].std()) == pytest.approx((mean, mean / 5), 1e-5)


def test_the_counts_follow_bayes_rule_with_jeffreys_prior():
    inputs = uncertain_counts(RECORD)
    rate, share = np.linspace(1e-6, 10, 20001), np.linspace(1e-6, 0.5, 20001)
    for name, x, weight in [
        ("failures_per_year", rate, stats.poisson.pmf(14, 7 * rate) / np.sqrt(rate)),
        ("outage_share", share, stats.binom.pmf(4, 105, share) / np.sqrt(share * (1 - share))),
    ]:
        assert inputs[name].pdf(x) == pytest.approx(weight / np.trapezoid(weight, x), rel=1e-6)


def test_each_recalibrated_draw_fails_as_often_as_was_drawn():
    def failures_a_year(**drawn):
        line = replace(Line.from_record(RECORD), **drawn).calibrated()
        return 8760 * line.chain(365).frequency(Line.FAILED)

    inputs = uncertain_durations(RECORD, **SPREADS) | uncertain_counts(RECORD)
    result = latin_hypercube(failures_a_year, inputs, samples=200)
    assert result.values == pytest.approx(result.inputs["failures_per_year"], rel=1e-9)


@pytest.mark.parametrize(
    ("changed", "spreads", "named"),
    [
        ({"failures": 1}, {}, "failures"),
        ({"failures": 2.5}, {}, "failures"),
        ({}, {"repair_std_hours": -1}, "repair_std_hours"),
        ({}, {"relative_std": 0}, "relative_std"),
    ],
)
def test_bad_durations_are_named(changed, spreads, named):
    with pytest.raises(ValueError, match=named):
        uncertain_durations(RECORD | changed, **SPREADS | spreads)


def test_a_bad_count_is_named():
    with pytest.raises(ValueError, match="years"):
        uncertain_counts(RECORD | {"years": 0})
