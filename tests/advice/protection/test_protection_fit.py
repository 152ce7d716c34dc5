"""From a worksheet to a test interval: the estimate, its ranges, and the thesis's method."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cadencia import datasets
from cadencia.advice import advise_protection
from cadencia.advice._protection.hidden_rates import fit_scheme, poisson_mean_draws
from cadencia.models.hidden_failures import hidden_rate
from cadencia.penalty import Rule
from cadencia.records import Worksheet

from .fleets import COUNTS, EXAMPLE, MONEY, TODAY, advice


def hidden_share(rate, demands, years):
    """One channel's share of time with a hidden failure, between calendar tests."""
    x = (rate + demands) * years
    return rate / (rate + demands) * (1 + np.expm1(-x) / x)


@pytest.mark.parametrize("channels", [1, 2])
def test_findings_and_refusals_give_back_the_rate_and_the_share_tried(channels):
    rate, tries, years = 0.05, 0.3 * 2, 1e6
    alone = hidden_share(rate, tries, 3)
    # Both are failed unless one is sound, and a tenth of the failures take both.
    dark = alone if channels == 1 else 2 * alone - hidden_share(1.9 * rate, tries, 3)
    found = channels * rate / (rate + tries) * -math.expm1(-3 * (rate + tries)) / 3
    yearly = {"trips": 2, "refusals": tries * dark, "found_at_tests": found, "false_trips": 0}
    counts = {name: round(years * value) for name, value in (yearly | {"tests": 1 / 3}).items()}
    fit = advice(counts, years, channels=channels)
    assert fit.scheme.failures_per_year == pytest.approx(rate, rel=1e-3)
    assert fit.tried_share == pytest.approx(0.3, rel=1e-3)
    assert fit.scheme.unprotected(3 * 8760) == pytest.approx(dark, rel=1e-3)


def test_findings_never_lower_the_rate_that_the_refusals_prove():
    rates = [advice({"found_at_tests": n}).scheme.failures_per_year for n in (0, 1, 5, 20)]
    assert rates[:2] == pytest.approx([advice().scheme.failures_per_year] * 2)
    assert rates[1] < rates[2] < rates[3]


def test_findings_count_only_against_the_items_that_recorded_them():
    items = EXAMPLE.items.assign(observed_hours=9 * 8760, tests=3, found_at_tests=1.0)
    some = items.assign(found_at_tests=items.found_at_tests[::2])
    every, half = (advise_protection(Worksheet(x, ()))["all items"] for x in (items, some))
    assert half.scheme.failures_per_year == pytest.approx(every.scheme.failures_per_year)
    assert half.rates().upper.iloc[0] > every.rates().upper.iloc[0]


@pytest.mark.parametrize("channels", [1, 2])
def test_the_estimate_gives_back_the_counts(channels):
    scheme = advice(channels=channels).scheme
    assert 120 * scheme.missed_trips(3 * 8760) == pytest.approx(12)
    assert 120 * scheme.false_trips(3 * 8760) == pytest.approx(24)
    alone = hidden_share(scheme.failures_per_year, 276 / 120, 3)
    assert alone == pytest.approx(12 / 276) if channels == 1 else alone > 3 * 12 / 276


def test_the_thesis_lines_give_chapter_3s_rate_growth_and_hidden_time():
    record = datasets.load("protection/line_protection")["value"]
    demands = datasets.load("protection/strata").demands_per_hour["lines"]
    false_trips, refusals = record.false_trips_per_month / 720, record.refusals_per_month / 720
    counts = {"trips": demands, "false_trips": false_trips, "refusals": refusals}
    found = advice({k: round(8760e4 * v) for k, v in counts.items()}, 1e4, current_months=36)
    thesis = hidden_rate(
        false_trips + refusals,
        demand_rate=demands,
        test_frequency=1 / (36 * 720),
        test_hours=0,
        repair_hours=0,
    )
    # Its two hidden states exclude each other and ours do not, so each of ours is 0.25% freer.
    assert found.rates().estimate.sum() == pytest.approx(8760 * thesis, rel=0.01)
    assert found.implied_growth == pytest.approx(1.017, abs=1e-3)
    hidden = found.outcomes({"today": 36}).loc["today", ["unprotected", "prone to trip falsely"]]
    assert hidden.sum() == pytest.approx(8760 * (false_trips + refusals) / demands, rel=0.01)


def simulated_counts(rng, fleets, items, channels, failures, faults, common=0.0):
    """Refusals and cleared faults of each fleet, over three intervals of three years."""
    refusals, cleared = np.zeros((2, fleets), int)
    left = np.full((fleets, 3 * items), 3.0)
    while (left > 0).any():  # A fault or a test leaves every channel sound.
        gap = rng.exponential(1 / faults, left.shape)
        failed = rng.exponential(1 / (failures * (1 - common)), (channels, *left.shape)) < gap
        failed = failed.all(axis=0) | (rng.exponential(1, left.shape) < failures * common * gap)
        left -= gap
        refusals += (failed & (left > 0)).sum(axis=1)
        cleared += (~failed & (left > 0)).sum(axis=1)
    return refusals, cleared


@pytest.mark.parametrize(
    ("items", "channels", "failures", "faults", "common"),
    [(20, 1, 0.1, 5, 0), (12, 1, 0.05, 0.4, 0), (20, 2, 0.3, 1, 0.1)],
)
def test_the_range_of_the_rate_covers_the_truth(items, channels, failures, faults, common):
    rng, fleets = np.random.default_rng(0), 500
    counts = simulated_counts(rng, fleets, items, channels, failures, faults, common)
    refusals, cleared = (poisson_mean_draws(count, rng) / (9 * items) for count in counts)
    # The fit rises with the rate, so the truth's rank among the draws needs no fit of each.
    truth = replace(fit_scheme(0, 1, 1, 8760, channels, common), failures_per_year=failures)
    grid = np.geomspace(faults / 20, 5 * faults, 200)
    shares = replace(truth, faults_per_year=grid).unprotected(3 * 8760)
    below = refusals / (refusals + cleared) < np.interp(refusals + cleared, grid, shares)
    ranks = below.mean(axis=1)
    covered = ((ranks > 0.05) & (ranks < 0.95)).mean()
    assert covered > 0.9 - 0.04  # three standard errors
    assert counts[0].mean() < 10 or covered < 0.93 + 0.04  # only small counts make it very cautious

    one = {"refusals": counts[0][0], "false_trips": 0, "trips": counts[0][0] + counts[1][0]}
    found = advice(one | {"tests": 3 * items}, 9 * items, channels=channels, common_share=common)
    assert (found.plausible.failures_per_year < failures).mean() == pytest.approx(
        ranks[0], abs=0.03
    )


def test_the_answer_and_the_break_even_agree_with_a_closed_form():
    found = advice(**MONEY, false_trip_cost=1e6, refusal_cost=5e6)
    years = np.linspace(0.1, 9, 9000)
    refusals = 2.3 * hidden_share(found.scheme.failures_per_year, 2.3, years)
    others = 200_000 / years + 1e6 * 2.5 * hidden_share(
        found.scheme.false_trips_per_year, 2.5, years
    )
    best = years[(others + 5e6 * refusals).argmin()] * 8760 / 720
    assert found.at_prices().interval == pytest.approx(best, abs=0.02)
    assert found.likely[0] < best < found.likely[1] < TODAY
    assert found.best.interval == pytest.approx(best, rel=0.1)
    price, low, high = found.break_even_refusal
    assert years[(others + price * refusals).argmin()] == pytest.approx(3, abs=0.01)
    assert low < price < high


def test_fifty_times_the_trips_change_the_answer():
    few, many = (advice({"trips": n}, **MONEY, refusal_cost=1e7) for n in (300, 15_000))
    assert few.best.interval < 20 and many.best.at_upper
    assert many.scheme.unprotected(8760) < few.scheme.unprotected(8760) / 30
    assert many.implied_growth < 1.01 < few.implied_growth < 2


def test_more_records_narrow_the_range_and_settle_the_question():
    terms = MONEY | {"false_trip_cost": 0, "refusal_cost": 3e6}
    thin = advice(**terms)
    thick = advice({name: 100 * count for name, count in COUNTS.items()}, 12_000, **terms)
    assert thin.likely[0] < TODAY < thin.likely[1]
    assert np.ptp(thick.likely) < np.ptp(thin.likely) / 5


@pytest.mark.parametrize("terms", [{"rule": Rule(planned=0)}, {"channels": 2, "outage_share": 0}])
def test_free_tests_ask_for_a_price(terms):
    found = advice(**terms)
    for answer in (found, found.assuming(3.5)):
        assert answer.answer.headline == (
            "Keep today's 37 months until you give the cost of a test."
        )
        assert "crew_cost" in answer.answer.next_step and answer.trial_months is None
    assert list(found.assuming(3.5).criteria(0.5)) == ["least expected cost", "most available"]


def test_no_refusals_give_only_an_upper_limit():
    found = advice({"refusals": 0})
    rate = found.rates().loc["unable to trip"]
    assert (rate.estimate, rate.lower) == (0, 0)
    # If ln 20 refusals were expected, none would be seen one time in 20.
    assert 276 * hidden_share(rate.upper, 2.3, 3) == pytest.approx(math.log(20), rel=0.05)
    assert math.isinf(found.break_even_refusal[0])


def test_no_failures_never_call_for_more_tests():
    clean = {"trips": 2, "refusals": 0, "false_trips": 0}
    found = advice(clean, **MONEY | {"crew_cost": 10})
    assert found.best.interval < found.interval_months == TODAY


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ({"trips": 0, "false_trips": 0, "refusals": 0}, "no fault that the protection cleared"),
        ({"trips": 30}, "Count every forced outage"),
        ({"tests": 0, "test_hours": 0}, "give today's interval"),
        ({"found_at_tests": 40}, "Every test found a failure"),
    ],
)
def test_records_that_give_no_estimate_say_why(counts, reason):
    found = advice(counts)
    assert "not have enough evidence" in found.answer.headline and reason in found.row()["reason"]
    with pytest.raises(ValueError, match=reason):
        found.rates()


def test_a_target_is_met_for_less_long_at_the_upper_limit():
    found = advice(target=0.03)
    longest = found.longest_meeting(0.03)
    share = hidden_share(found.scheme.failures_per_year, 2.3, longest * 720 / 8760)
    assert share == pytest.approx(0.03)
    assert found.longest_meeting(0.03, surely=True) < longest
    assert (found.longest_meeting(1e-6), found.longest_meeting(0.5)) == (None, 120)
    assert found.interval_months == math.floor(10 * longest) / 10


def test_an_assumed_growth_gives_the_thesis_method():
    line, transformer, reactor = (
        str(each.assuming(3.5)) for each in advise_protection(EXAMPLE, by="class").values()
    )
    assert line.startswith("line: With the assumed growth of 3.5, test every 26 months instead of")
    assert "3.78% (today); 3.41% (as assumed)" in line and "between 23 and 29 months" in line
    assert "only 9" in transformer and "between 30 and 48 months" in transformer
    assert (
        "not have enough evidence" in reactor and "whole worksheet's mean of 4.1 hours" in reactor
    )


def test_an_assumed_growth_takes_each_price():
    case = advice(**MONEY, false_trip_cost=1e6, refusal_cost=5e6).assuming(3.5)
    failures = (24e6 + 60e6) / 120 * 720 / 8760
    assert case.cost(2 * TODAY) == pytest.approx(200_000 / (2 * TODAY) + 3.5 * failures)
    assert case.unprotected(2 * TODAY) == pytest.approx(3.5 * 12 / 276)
    undone = replace(case, growth=case.growth_undoing(100))
    assert undone.cost(100) == pytest.approx(case.cost(TODAY))
    turning = replace(case, growth=case.turning_growth)
    assert turning.best.interval == pytest.approx(TODAY, rel=1e-5)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"channels": 3}, "channels must be 1 or 2"),
        ({"crew_cost": 5000}, "give base_payment too"),
        ({"outage_share": 50}, "outage_share must be"),
        ({"min_months": 120}, "max_months must be at least 2 above"),
        ({"confidence": 1}, "confidence must"),
        ({"by": "colour"}, "no label 'colour'"),
    ],
)
def test_a_bad_term_is_named(terms, message):
    with pytest.raises(ValueError, match=message):
        advice(**terms)
