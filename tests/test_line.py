from dataclasses import replace

import numpy as np
import pytest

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


def test_the_live_work_rate_comes_from_the_counts_unless_it_is_given():
    line = Line.from_record(RECORD.drop("live_work_rate"))
    assert line.live_work_hours == pytest.approx(2653.12 / 101)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Line.from_record(RECORD.drop("years")), "lacks 'years'"),
        (lambda: Line.from_record({**RECORD, "failures": 0}), "failures must be positive"),
        (lambda: Line.from_record(RECORD).chain(365), r"calibrated\(\)"),
        (lambda: replace(LINE, repair_hours=[1, -1]), "repair_hours .* -1 at index 1"),
        (lambda: replace(LINE, outage_share=1.2), "outage_share .* at most 1"),
        (lambda: replace(LINE, failures_per_year=1e5).calibrated(), "no wear rate fits"),
        (lambda: replace(LINE, waiting_hours=None), "waiting_hours"),
        (lambda: Transformer([2, 3], 500, 7, 1000, 14, 0.5), "stages must be one whole number"),
        (lambda: LINE.chain(np.timedelta64(8, "h")), "interval_days must be a number"),
        (lambda: LINE.chain(0), "interval_days must be positive"),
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
