"""One channel or two, against closed forms, a simulation and the relay paper's chain."""

import doctest
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cadencia import datasets
from cadencia.models import scheme
from cadencia.models.relay import Relay
from cadencia.models.scheme import Prices, Scheme

YEAR = 8760
IDEAL = Scheme(1e-5, 0, 0, test_hours=0, repair_hours=0)
REAL = Scheme(0.01, 0.8, 2, test_hours=4, repair_hours=24, common_share=0.1)
LAYOUTS = [{"channels": 1}, {"channels": 2}, {"channels": 2, "staggered": True}]


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def test_the_docstring():
    failed, attempted = doctest.testmod(scheme)
    assert attempted and not failed


@pytest.mark.parametrize("hours", [0, 1e-12])
def test_the_textbook_formulas(hours):
    x = 1e-5 * 3
    brief = replace(IDEAL, test_hours=hours, repair_hours=hours)
    found = [replace(brief, **layout).unprotected(3 * YEAR) for layout in LAYOUTS]
    assert found == close([x / 2, x**2 / 3, 5 * x**2 / 24], 1e-4)


@pytest.mark.parametrize("x", [0.1, 1, 20])
def test_the_exact_integrals_for_frequent_failures(x):
    def mean_of_exp(rate):
        return -math.expm1(-rate) / rate

    exact = [
        1 - mean_of_exp(x),
        1 - 2 * mean_of_exp(x) + mean_of_exp(2 * x),
        1 - 2 * mean_of_exp(x) + math.exp(-x / 2) * mean_of_exp(x),
    ]
    found = [replace(IDEAL, failures_per_year=x, **each).unprotected(YEAR) for each in LAYOUTS]
    assert found == close(exact)


def test_a_common_failure_waits_for_the_next_test_of_either_channel():
    pairs = replace(IDEAL, channels=2, common_share=0.2, staggered=[False, True])
    assert pairs.unprotected(YEAR) == close([0.2e-5 / 2, 0.2e-5 / 4], 1e-4)


def test_a_self_test_and_a_fault_reveal_failures():
    one = replace(IDEAL, failures_per_year=0.5, self_test_coverage=0.8, faults_per_year=2)
    x = (0.1 + 2) * 3
    assert one.unprotected(3 * YEAR) == close(0.1 / 2.1 * (1 + math.expm1(-x) / x))
    alarmed = replace(one, self_test_coverage=1, repair_hours=100)
    assert alarmed.unprotected(YEAR) == close(50 / (50 + YEAR))
    assert alarmed.missed_trips(YEAR) == close(2 * 50 / (50 + YEAR))


def test_faults_that_reveal_nothing_still_miss_trips():
    one = replace(IDEAL, failures_per_year=0.1, faults_per_year=2, fault_reveals=[0, 0.25])
    exact = [0.1 / rate * (1 + math.expm1(-3 * rate) / (3 * rate)) for rate in (0.1, 0.6)]
    assert one.unprotected(3 * YEAR) == close(exact)
    assert one.missed_trips(3 * YEAR) == close(2 * np.array(exact))


def test_a_test_exposes_one_channel_but_not_a_pair_or_a_dead_line():
    sound = replace(IDEAL, failures_per_year=0, test_hours=8, repair_hours=8)
    found = replace(sound, channels=[1, 1, 1, 2], outage_share=[0, 0.25, 1, 0]).unprotected(YEAR)
    assert found == close([8 / YEAR, 6 / YEAR, 0, 0])


def test_imperfect_and_harmful_tests():
    # A failure waits half an interval, and then a geometric number of whole ones.
    assert replace(IDEAL, test_coverage=0.8).unprotected(YEAR) == close(1e-5 * 0.75, 1e-4)
    # A defect lasts until the next test, which then cannot leave another.
    harmful = replace(IDEAL, failures_per_year=0, test_defect_chance=0.01)
    assert harmful.unprotected(YEAR) == close(0.01 / 1.01)
    blind = replace(IDEAL, failures_per_year=[0, 0.1], test_coverage=0, channels=2)
    assert blind.unprotected(YEAR) == close([0, 1])


def test_false_trips_double_in_a_pair_and_only_delayed_ones_can_be_caught():
    assert REAL.false_trips(YEAR) == 0
    jumpy = replace(REAL, false_trips_per_year=0.1, false_trip_delay_hours=[0, YEAR / 2])
    caught = 2 * 0.1 / 2.1 * (1 + math.expm1(-2.1) / 2.1)
    assert jumpy.false_trips(YEAR) == close([0.1, caught])
    assert replace(jumpy, channels=2).false_trips(YEAR) == close([0.2, 2 * caught])
    assert replace(jumpy, test_coverage=0).false_trips(YEAR) == close([0.1, 0.2 / 2.1])


def simulate(s, interval, cycles, rng):
    """Time unprotected and missed trips a year, from a clock for each event and no chain."""
    both = range(s.channels)
    failed, job, ends, queue = [False] * s.channels, {}, {}, []

    def after(per_year):
        return now + rng.expovariate(per_year / YEAR)

    def start(i, kind):
        job[i], ends[i] = kind, after(YEAR / getattr(s, f"{kind}_hours"))
        if i in queue:
            queue.remove(i)

    now, dark, missed = 0.0, 0.0, 0
    shared = s.common_share if s.channels == 2 else 0
    causes = {(i,): s.failures_per_year * (1 - shared) for i in both}
    causes |= {(0, 1): s.failures_per_year * shared} if shared else {}
    clocks = {("fail", hit): after(rate) for hit, rate in causes.items()}
    clocks |= {("due", i): interval * (1 - s.staggered * i / 2) for i in both}
    clocks["fault", None] = after(s.faults_per_year)
    while now < cycles * interval:
        pending = clocks | {("end", i): time for i, time in ends.items()}
        kind, who = event = min(pending, key=pending.get)
        working = [i for i in both if not failed[i] and i not in job]
        dark += (pending[event] - now) * (not working)
        now = pending[event]
        if kind == "fail":
            clocks[event], alarm = after(causes[who]), rng.random() < s.self_test_coverage
            for i in {*who} & {*working}:
                failed[i] = True
                if alarm:
                    start(i, "repair")
        elif kind == "fault":
            clocks[event], missed = after(s.faults_per_year), missed + (not working)
            reveals = rng.random() < s.fault_reveals
            for i in both:
                if reveals and failed[i] and i not in job:
                    start(i, "repair")
        elif kind == "due":
            clocks[event] += interval
            queue += [who] * (who not in job and who not in queue)
        else:
            done, _ = job.pop(who), ends.pop(who)
            if done == "repair" or not failed[who]:
                failed[who] = done == "test" and rng.random() < s.test_defect_chance
            elif rng.random() < s.test_coverage:
                start(who, "repair")
        if queue and not job:
            start(queue[0], "test")
    return dark / now, missed * YEAR / now


@pytest.mark.parametrize(
    "layout",
    [
        {"channels": 1, "fault_reveals": 0},
        {"channels": 2, "fault_reveals": 0.3},
        {"channels": 2, "staggered": True},
    ],
)
def test_a_simulation_with_everything_switched_on(layout):
    flaws = {"common_share": 0.2, "test_coverage": 0.7, "test_defect_chance": 0.1}
    busy = Scheme(1.5, 0.4, 1, test_hours=500, repair_hours=900, **flaws, **layout)
    rng = random.Random(0)
    runs = np.array([simulate(busy, YEAR, 400, rng) for _ in range(25)])
    error = runs.std(axis=0, ddof=1) / 5
    solved = np.array([busy.unprotected(YEAR), busy.missed_trips(YEAR)])
    assert (abs(runs.mean(axis=0) - solved) < 3.5 * error).all()
    assert (error < 0.025 * solved).all()


@pytest.mark.parametrize(("faults", "rel"), [(0, 1e-4), (2, 3e-3)])
def test_one_channel_is_the_relay_papers_chain(faults, rel):
    # The paper also takes the line out after a fault, for 0.05% of the time at two faults a year.
    shared = {"self_test_coverage": np.array([0, 0.8, 1]), "faults_per_year": faults}
    relay = Relay(**{**datasets.load("relays/relay")["value"], **shared, "common_cause_rate": 0})
    one = Scheme(relay.failures_per_year, test_hours=0.5, repair_hours=2, **shared)
    hours = np.array([[500], [YEAR], [12 * YEAR]])
    # It sends a failed relay straight to repair, where ours first sits through its test.
    in_test = 0.5 * one.failures_per_year * (1 - one.self_test_coverage) / YEAR
    papers = relay.protection_unavailability(hours, calendar=True)
    assert one.unprotected(hours) == close(papers + in_test, rel)


def test_a_batch_with_zeros_gives_each_member_its_own_answer():
    base = vars(replace(REAL, channels=2, false_trips_per_year=0.1, false_trip_delay_hours=900))
    zeros = [name for name in base if name != "channels"]
    members = [base | {name: 0} for name in zeros]
    members += [base | layout for layout in LAYOUTS] + [base | dict.fromkeys(zeros, 0)]
    batch = Scheme(**{name: [member[name] for member in members] for name in base})
    prices = Prices(crew=1, false_trip=10, refusal=1e4)
    alone = [Scheme(**member) for member in members]
    assert batch.unprotected(YEAR) == close([each.unprotected(YEAR) for each in alone])
    assert batch.false_trips(YEAR) == close([each.false_trips(YEAR) for each in alone])
    assert batch.cost([[YEAR], [2 * YEAR]], prices).shape == (2, len(members))


def or_zero(low, high):
    return st.just(0.0) | st.floats(low, high)


SCHEMES = st.builds(
    Scheme,
    failures_per_year=or_zero(1e-4, 10),
    self_test_coverage=or_zero(0.01, 1),
    faults_per_year=or_zero(1e-3, 100),
    test_hours=or_zero(0.01, 50),
    repair_hours=or_zero(0.01, 1000),
    channels=st.sampled_from([1, 2]),
    common_share=or_zero(0.01, 1),
    staggered=st.booleans(),
    test_coverage=or_zero(0.01, 1),
    test_defect_chance=or_zero(1e-4, 0.5),
)
INTERVALS = st.floats(700, 2e5)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(SCHEMES, INTERVALS)
def test_a_change_of_time_unit_changes_nothing(s, hours):
    rates = {name: getattr(s, name) / 3 for name in ("failures_per_year", "faults_per_year")}
    slow = replace(s, **rates, test_hours=3 * s.test_hours, repair_hours=3 * s.repair_hours)
    assert 0 <= s.unprotected(hours) <= 1
    assert slow.unprotected(3 * hours) == close(s.unprotected(hours))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(SCHEMES, INTERVALS)
def test_with_instant_harmless_work_more_of_anything_good_never_hurts(s, hours):
    s = replace(s, test_hours=0, repair_hours=0, test_defect_chance=0)
    better = [
        s.unprotected(hours / 2),
        replace(s, channels=2).unprotected(hours),
        replace(s, common_share=s.common_share / 2).unprotected(hours),
        replace(s, self_test_coverage=(1 + s.self_test_coverage) / 2).unprotected(hours),
    ]
    assert max(better) <= s.unprotected(hours) * (1 + 1e-9)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(SCHEMES, INTERVALS)
def test_work_of_no_length_is_the_limit_of_short_work(s, hours):
    none, short = (replace(s, test_hours=h, repair_hours=h).unprotected(hours) for h in (0, 1e-9))
    assert none == pytest.approx(short, rel=1e-6, abs=1e-11)


def test_each_event_has_its_own_price():
    pair = replace(REAL, channels=2, false_trips_per_year=0.05)
    prices = Prices(crew=[300, 0, 0, 0], outage=[0, 50, 0, 0], false_trip=[0, 0, 70, 0])
    found = pair.cost(4 * YEAR, replace(prices, refusal=[0, 0, 0, 9]))
    assert found == close([150, 25, 7, 9 * pair.missed_trips(4 * YEAR)])


def test_the_cheapest_interval_and_the_break_even_follow_the_square_root_rule():
    # With rare faults a year costs crew / T + refusal * faults * failures * T / 2.
    rare = replace(IDEAL, faults_per_year=1e-5)
    prices = Prices(crew=1, refusal=[2e10 / 9, 1])
    best = rare.cheapest_interval(prices, 100, 12 * YEAR)
    assert best.interval == close([3 * YEAR, 12 * YEAR], 1e-4)
    assert best.at_upper.tolist() == [False, True]
    years = np.array([1, 3, 6, 12]) * YEAR
    lowest, highest = rare.break_even_refusal(years, years, prices)
    assert lowest == close([2e10 / 3, 2e10 / 18, 2e10 / 72, 0], 1e-3)
    assert highest == close([math.inf, *lowest[:-1]])


def test_no_price_favours_a_test_that_only_harms():
    harmful = replace(REAL, self_test_coverage=1)
    years = np.array([1, 12]) * YEAR
    lowest, highest = harmful.break_even_refusal(years, years, Prices(crew=1))
    assert lowest[0] > highest[0] and (lowest[1], highest[1]) == (0, math.inf)
    useless = replace(harmful, test_hours=0)
    assert useless.break_even_refusal(YEAR, 12 * YEAR, Prices(crew=1)) == (math.inf, 0)


def test_the_longest_interval_that_meets_a_target():
    spans = [
        replace(IDEAL, **layout).intervals_meeting(1e-9, 1, 20 * YEAR).longest / YEAR
        for layout in LAYOUTS[:2]
    ]
    assert spans[0] == close(2e-4, 1e-6) and spans[1] == close(math.sqrt(30), 1e-4)
    assert REAL.intervals_meeting(1e-9, 100, YEAR).longest is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(REAL, channels=[2, 3]), "channels must be 1 or 2, not 3 at index 1"),
        (lambda: replace(REAL, staggered=0.5), "staggered must be true or false"),
        (lambda: replace(REAL, common_share=10), "common_share must be"),
        (lambda: replace(REAL, fault_reveals=20), "fault_reveals must be"),
        (lambda: replace(REAL, test_hours=-1), "test_hours must be"),
        (lambda: replace(REAL, test_hours=[1, 2], repair_hours=[1, 2, 3]), "repair_hours has"),
        (lambda: REAL.unprotected(0), "interval_hours must be positive"),
        (lambda: Prices(refusal=math.nan), "refusal must be"),
        (lambda: REAL.cheapest_interval(Prices(), 9, 8), "min_hours must be below"),
        (lambda: REAL.intervals_meeting([0.1, 0.2], 1, 2), "single numbers"),
        (lambda: REAL.intervals_meeting(7, 1, 2), "target must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
