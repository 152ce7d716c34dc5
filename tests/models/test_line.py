import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cadencia import best_interval, datasets
from cadencia.models.line import Line
from cadencia.models.transformer import Transformer

RECORD = datasets.load("lines/record")["value"]
LINE = Line.from_record(RECORD).calibrated()


def test_calibration_gives_the_printed_wear_rate():
    assert LINE.wear_rate == pytest.approx(7.9270e-4, abs=1e-8)


def test_states_are_in_numerical_order():
    assert list(LINE.chain(365).states) == list(range(1, 17))


def test_a_calibrated_batch_fails_as_often_as_each_record_says():
    failures = np.array([[0.01], [2.0], [300.0]])
    lines = replace(LINE, failures_per_year=failures, current_interval_days=[1, 30, 3650])
    chain = lines.calibrated().chain(lines.current_interval_days)
    assert 8760 * chain.frequency(Line.FAILED) == pytest.approx(np.tile(failures, 3), rel=1e-10)


def test_with_no_inspection_the_line_is_a_plain_cycle():
    cycle_hours = 3 / LINE.wear_rate + LINE.repair_hours
    assert LINE.unavailability(np.inf) == pytest.approx(LINE.repair_hours / cycle_hours, rel=1e-13)


def test_the_forced_penalty_agrees_with_pricing_the_record_by_hand():
    by_hand = 150 * 7.57 / (7 * 8760) * 2_150_000
    assert LINE.monthly_penalty(365).forced == pytest.approx(by_hand, rel=2e-4)


def lived(line, interval_days, years, seed):
    """A year's events on a line inspected by the calendar, told job by job with no chain."""
    draw = random.Random(seed)
    period, now, stage = 24 * interval_days, 0.0, 1
    counts = dict.fromkeys(["failures", "inspections", "live_jobs", "planned_outages"], 0)

    def take(event, mean_hours):
        counts[event] += 1
        return draw.expovariate(1 / mean_hours)

    while now < 8760 * years:
        due = (now // period + 1) * period
        now = min(due, now + draw.expovariate(line.wear_rate))
        if now < due:
            stage += 1
            if stage == 4:
                now, stage = now + take("failures", line.repair_hours), 1
            continue
        now += take("inspections", line.inspection_hours)
        if draw.random() < line.outage_share:
            continue
        stage = 1
        if draw.random() < line.outage_share:
            now += draw.expovariate(1 / line.waiting_hours)
            now += take("planned_outages", line.planned_outage_hours)
        else:
            now += take("live_jobs", line.live_work_hours)
    return [count / years for count in counts.values()]


@pytest.mark.parametrize("days", [10, 120])
def test_calendar_inspections_agree_with_a_simulation(days):
    line = replace(LINE, wear_rate=3e-3, outage_share=0.3)
    runs = np.array([lived(line, days, years=200, seed=seed) for seed in range(20)])
    allowed = 4 * runs.std(axis=0, ddof=1) / np.sqrt(len(runs))
    assert np.all(abs(runs.mean(axis=0) - line.yearly_counts(days, calendar=True)) < allowed)
    # The runs are long enough to tell the calendar from random inspections.
    assert np.any(abs(runs.mean(axis=0) - line.yearly_counts(days)) > allowed)


def test_calendar_inspections_that_take_no_time_and_always_mend_are_renewals():
    instant = dict.fromkeys(["repair_hours", "inspection_hours", "live_work_hours"], 1e-7)
    line = replace(LINE, outage_share=0, **instant)
    days = np.array([20.0, 90, 365])
    # Every third step of a Poisson process is a failure.
    steps = np.arange(100)[:, None]
    failures = (steps // 3 * stats.poisson.pmf(steps, line.wear_rate * 24 * days)).sum(axis=0)
    counts = line.yearly_counts(days, calendar=True)
    assert counts.failures == pytest.approx(failures * 365 / days, rel=1e-7)
    assert counts.inspections == pytest.approx(365 / days, rel=1e-7)


def test_a_calendar_batch_equals_its_members_and_may_hold_no_inspection():
    rates, days = np.array([[5e-4], [2e-3]]), [30, 365, np.inf]
    batch = replace(LINE, wear_rate=rates).monthly_penalty(days, calendar=True).total
    for row, rate in zip(batch, rates.flat, strict=True):
        line = replace(LINE, wear_rate=rate)
        alone = [line.monthly_penalty(d, calendar=d < np.inf).total for d in days]
        assert row == pytest.approx(alone, rel=1e-12)


def test_a_member_with_no_inspection_does_not_stop_one_that_never_wears():
    shares = replace(LINE, wear_rate=[0, 1e-3]).time_shares([30, np.inf], calendar=True)
    assert shares[:, 3] == pytest.approx([0, LINE.repair_hours / (3000 + LINE.repair_hours)])


@settings(max_examples=10)
@given(st.floats(0.01, 50), st.floats(5, 3650), st.booleans())
def test_a_calibrated_line_fails_as_often_as_its_record(failures, days, calendar):
    line = replace(LINE, failures_per_year=failures, current_interval_days=[days, 365])
    counts = line.calibrated(calendar=calendar).yearly_counts([days, 365], calendar=calendar)
    assert counts.failures == pytest.approx([failures] * 2, rel=1e-9)


def test_yearly_counts_are_the_chains_frequencies():
    groups = [Line.FAILED, [5, 6, 7], [8, 10, 12], Line.PLANNED_OUTAGE]
    entries = [8760 * LINE.chain(30).frequency(states) for states in groups]
    assert LINE.yearly_counts(30) == pytest.approx(entries, rel=1e-12)


def test_the_live_work_rate_comes_from_the_counts_unless_it_is_given():
    line = Line.from_record(RECORD.drop("live_work_rate"))
    assert line.live_work_hours == pytest.approx(2653.12 / 101)


def test_a_rate_that_contradicts_the_total_is_not_used_silently():
    with pytest.warns(UserWarning, match="live_work_rate contradicts"):
        Line.from_record({**RECORD, "total_live_work_hours": 800})


@pytest.mark.parametrize("calendar", [False, True])
def test_a_line_with_no_planned_outage_pays_for_its_failures_alone(calendar):
    record = {**RECORD.drop(["mean_waiting_hours", "total_planned_outage_hours"])}
    line = Line.from_record(record | {"planned_outages": 0}).calibrated(calendar=calendar)
    planned, forced = line.monthly_penalty(365, calendar=calendar)
    assert planned == 0
    assert forced == pytest.approx(150 * 7.57 / (7 * 8760) * 2_150_000, rel=2e-4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Line.from_record(RECORD.drop("years")), "lacks 'years'"),
        (lambda: Line.from_record({**RECORD, "failures": 0}), "failures must be positive"),
        (lambda: Line.from_record({**RECORD, "planned_outages": 0}), "outage_hours must be 0"),
        (lambda: Line.from_record(RECORD).chain(365), r"calibrated\(\)"),
        (lambda: replace(LINE, repair_hours=[1, -1]), "repair_hours .* -1 at index 1"),
        (lambda: replace(LINE, outage_share=1.2), "outage_share .* at most 1"),
        (lambda: replace(LINE, failures_per_year=1e5).calibrated(), "no wear rate fits"),
        (lambda: replace(LINE, waiting_hours=None), "waiting_hours"),
        (lambda: Transformer([2, 3], 500, 7, 1000, 14, 0.5), "stages must be one whole number"),
        (lambda: LINE.chain(np.timedelta64(8, "h")), "interval_days must be a number"),
        (lambda: LINE.chain(0), "interval_days must be positive"),
        (lambda: LINE.time_shares([30, -1], calendar=True), "interval_days .* -1 at index 1"),
        (lambda: replace(LINE, failures_per_year=1e5).calibrated(calendar=True), "no wear rate"),
        (lambda: datasets.load("lines/recrod"), "no data set 'lines/recrod'.*lines/record"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_transformer_follows_the_printed_eq_2_32():
    transformer = Transformer(**datasets.load("lines/transformer")["value"])
    days = np.geomspace(1, 1e5, 11)
    top = np.polyval([125e6, 4750000, 41125, 266], 1 / days)
    bottom = np.polyval([125e6, 254750000, 2541125, 12516], 1 / days)
    assert transformer.unavailability(days) == pytest.approx(top / bottom, rel=1e-13)
    best = best_interval(transformer.unavailability, 1, 1e5)
    assert 1 / best.interval == pytest.approx(0.004925, abs=1e-6)
