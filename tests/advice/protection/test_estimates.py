import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cadencia import datasets
from cadencia.advice import estimate_protection
from cadencia.records import Worksheet, read_worksheet

FLEETS = 4000
NOISE = 3 * math.sqrt(0.9 * 0.1 / FLEETS)  # three standard errors of a coverage near 90%


def worksheet(size=1, **amounts):
    counts = ["trips", "repairs", "repair_hours", "tests", "test_hours", "false_trips", "refusals"]
    columns = {"equipment": range(size), "observed_hours": 1000.0} | dict.fromkeys(counts, 0)
    return Worksheet(pd.DataFrame(columns | amounts), ())


def coverage(symbol, truth, **amounts):
    rows = estimate_protection(worksheet(FLEETS, **amounts), by="equipment").xs(symbol, level=1)
    return ((rows.lower <= truth) & (truth <= rows.upper)).mean()


def test_estimates_are_ratios_of_totals():
    counts = {"trips": [30, 10], "false_trips": [3, 1], "refusals": [0, 2]}
    jobs = {"tests": [1, 4], "test_hours": [20, 40], "repairs": [3, 0], "repair_hours": [6, 0]}
    found = estimate_protection(worksheet(2, observed_hours=[300, 100], **counts, **jobs)).estimate
    assert found.to_dict() == {"m": 12, "r": 2, "Fd": 0.1, "Fe": 0.01, "Fr": 0.005, "Ft": 0.0125}


def test_limits_leave_the_stated_chance_in_each_tail():
    found = estimate_protection(worksheet(trips=7, tests=1, test_hours=20), confidence=0.95)
    assert stats.poisson.sf(6, 1000 * found.lower["Fd"]) == pytest.approx(0.025)
    assert stats.poisson.cdf(7, 1000 * found.upper["Fd"]) == pytest.approx(0.025)
    assert math.exp(-20 / found.lower["m"]) == pytest.approx(0.025)
    assert math.exp(-20 / found.upper["m"]) == pytest.approx(0.975)
    assert found.remark["Fd"] == "few events"


def test_no_events_give_limits_and_a_remark():
    found = estimate_protection(worksheet())
    assert found.loc["Fr", "estimate":"upper"].tolist() == pytest.approx(
        [0, 0, math.log(20) / 1000]
    )
    assert found.loc["r", ["lower", "upper"]].tolist() == [0, math.inf]
    assert math.isnan(found.estimate["r"])
    assert found.remark.str.startswith("no events").all()


@pytest.mark.parametrize("mean", [0.5, 4, 300])
def test_a_frequency_is_covered_at_least_as_often_as_stated(mean):
    counts = np.random.default_rng(0).poisson(mean, FLEETS)
    share = coverage("Fe", mean / 1000, false_trips=counts)
    assert share > 0.9 - NOISE
    assert mean < 100 or share < 0.92 + NOISE  # only small counts make it cautious


@pytest.mark.parametrize("jobs", [1, 5, 60])
def test_a_mean_time_is_covered_as_often_as_stated(jobs):
    hours = np.random.default_rng(0).exponential(4, (FLEETS, jobs)).sum(axis=1)
    assert coverage("r", 4, repairs=jobs, repair_hours=hours) == pytest.approx(0.9, abs=NOISE)


def test_any_grouping_splits_the_same_events():
    example = read_worksheet(datasets.path("examples/worksheet_example"), years=9)
    found = estimate_protection(example, by=["class", "region"])
    assert found.index.names == ["class", "region", "symbol"]
    assert (
        found.events.groupby("symbol", sort=False).sum().equals(estimate_protection(example).events)
    )
    some = example.items[(example.items["class"] == "line") & (example.items.region == "south")]
    assert found.estimate["line", "south", "r"] == pytest.approx(
        sum(some.repair_hours) / sum(some.repairs)
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "trips"}, "no label 'trips'; choose from equipment"),
        ({"confidence": 90}, "between 0 and 1"),
        ({"confidence": math.nan}, "confidence must"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        estimate_protection(worksheet(), **options)
