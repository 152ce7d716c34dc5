from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cadencia import datasets
from cadencia.decision import best_interval
from cadencia.models.relay import Relay

RELAY = Relay(**datasets.load("relays/relay")["value"])
BOUNDS = 24, 175_200
both_schedules = pytest.mark.parametrize("calendar", [False, True])


def test_the_chain_is_the_matrix_of_appendix_a():
    # Every rate differs from the others, so none can stand in the wrong place.
    fp, fc, fcc, pm, me, rt, rr, rc, sm, sn, sb = 1, 2, 3, 4, 5, 6, 7, 8, 9, 18, 12
    fst, fme, fpp = 0.5 * fp, 0.3 * fp, 0.2 * fp
    printed = [
        [0, fc, fpp, fcc, pm, 0, 0, 0, fst, fme],
        [0, 0, 0, 0, 0, sn, 0, 0, 0, 0],
        [0, 0, 0, fc, 0, 0, 0, 0, pm, 0],
        [0, 0, 0, 0, 0, 0, 0, sb, 0, 0],
        [rt, 0, 0, fc, 0, 0, 0, 0, 0, 0],
        [rc, 0, 0, 0, 0, 0, fp, 0, 0, 0],
        [0, 0, 0, 0, 0, rr, 0, 0, rc, 0],
        [0, 0, 0, 0, 0, 0, sm, 0, 0, 0],
        [rr, 0, 0, fc, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, fc, 0, 0, 0, 0, me, 0],
    ]
    relay = Relay(
        failures_per_year=8760 * fp,
        self_test_coverage=0.5,
        meter_coverage=0.3,
        meter_interval_hours=1 / me,
        faults_per_year=8760 * fc,
        common_cause_rate=fcc,
        test_hours=1 / rt,
        repair_hours=1 / rr,
        line_repair_hours=1 / rc,
        isolation_hours=1 / sm,
        clearing_cycles=10_000,
        backup_cycles=15_000,
        hertz=50,
    )
    balance = (printed - np.diag(np.sum(printed, axis=1))).T
    p = np.linalg.solve([*balance[:-1], np.ones(10)], np.eye(10)[-1])
    assert relay.chain(1 / pm).states == tuple(range(1, 11))
    assert relay.chain(1 / pm).steady_state() == pytest.approx(p)
    assert relay.abnormal_unavailability(1 / pm) == pytest.approx(p[3] + p[7])
    assert relay.protection_unavailability(1 / pm) == pytest.approx(p[[2, 4, 8, 9]].sum())


@pytest.mark.parametrize(("calendar", "share_of_interval"), [(False, 1), (True, 0.5)])
def test_a_hidden_failure_waits_a_whole_interval_or_half(calendar, share_of_interval):
    quiet = replace(RELAY, faults_per_year=0, common_cause_rate=0, self_test_coverage=0)
    quiet = replace(quiet, test_hours=1e-6, repair_hours=1e-6)
    expected = share_of_interval * 0.01 / 8760 * 100
    assert quiet.protection_unavailability(100, calendar=calendar) == pytest.approx(expected, 1e-3)


def test_calendar_tests_agree_with_a_simulation():
    poor = replace(RELAY, failures_per_year=20, self_test_coverage=0.3, test_hours=20)
    life = poor.chain(1e30).simulate(4e6, start=1, interval=200, moves={1: 5, 3: 9})
    simulated = life.shares()[[2, 4, 8, 9]].sum()
    assert poor.protection_unavailability(200, calendar=True) == pytest.approx(simulated, 0.03)


@both_schedules
def test_a_batch_with_unreached_states_gives_each_members_answer(calendar):
    pairs = [(0, 0), (1, 0), (0, 1), (0.8, 0.2)]

    def solve(alarmed, metered):
        relay = replace(RELAY, self_test_coverage=alarmed, meter_coverage=metered)
        return relay.protection_unavailability(1000, calendar=calendar)

    assert solve(*np.transpose(pairs)) == pytest.approx([solve(*pair) for pair in pairs])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"meter_coverage": 0.21}, "add up to at most 1, not 1.01"),
        ({"meter_coverage": [0.1, 0.3]}, "add up to at most 1, not 1.1"),
        ({"self_test_coverage": 80}, "self_test_coverage .* at most 1"),
        ({"failures_per_year": "rare"}, "failures_per_year must be a number"),
        ({"test_hours": 0}, "test_hours must be positive"),
    ],
)
def test_a_bad_field_is_named(changes, words):
    with pytest.raises(ValueError, match=words):
        replace(RELAY, **changes)


def test_the_ends_are_the_roots_of_the_quadratic_for_a_line_with_no_faults():
    # Down time over up time is then a/T + bT + c.
    quiet = replace(RELAY, faults_per_year=0, common_cause_rate=0)
    a, b, c, target = 0.5, 0.2 * 0.01 / 8760, 2 * 0.01 / 8760, 2e-3
    roots = sorted(np.roots([b, c - target / (1 - target), a]))
    span = quiet.intervals_meeting(target, *BOUNDS)
    assert [span.shortest, span.longest] == pytest.approx(roots, rel=1e-9)


@both_schedules
def test_a_target_just_above_the_least_is_met_and_one_just_below_is_not(calendar):
    best = RELAY.intervals_meeting(1, *BOUNDS, calendar=calendar).best
    above = RELAY.intervals_meeting(best.cost * (1 + 1e-8), *BOUNDS, calendar=calendar)
    below = RELAY.intervals_meeting(best.cost * (1 - 1e-8), *BOUNDS, calendar=calendar)
    assert above.shortest < best.interval < above.longest < 1.01 * above.shortest
    assert (below.shortest, below.longest) == (None, None)


@both_schedules
def test_a_bound_that_meets_the_target_is_returned_exactly(calendar):
    loose = RELAY.intervals_meeting(0.5, *BOUNDS, calendar=calendar)
    assert (loose.shortest, loose.longest) == BOUNDS
    perfect = replace(RELAY, self_test_coverage=1)
    span = perfect.intervals_meeting(1e-4, *BOUNDS, calendar=calendar)
    assert span.longest == BOUNDS[1]
    assert span.shortest == pytest.approx(0.5 / 1e-4, rel=0.05)


@settings(max_examples=20)
@given(st.floats(0, 1), st.floats(0, 5), st.floats(-4, -2), st.booleans())
def test_the_span_is_what_a_scan_finds(coverage, faults, power, calendar):
    relay = replace(RELAY, self_test_coverage=coverage, faults_per_year=faults)
    span = relay.intervals_meeting(10**power, *BOUNDS, calendar=calendar)
    hours = np.geomspace(*BOUNDS, 333)
    met = relay.protection_unavailability(hours, calendar=calendar) <= 10**power
    inside = (hours >= (span.shortest or np.inf)) & (hours <= (span.longest or 0))
    assert (met == inside).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0, 1, 10), "target must be positive"),
        ((5, 1, 10), "target .* at most 1"),
        (([0.1, 0.2], 1, 10), "target must be a single number"),
        ((0.1, 0, 10), "min_hours must be positive"),
        ((0.1, 10, 1), "min_hours, 10, must be below max_hours, 1"),
    ],
)
def test_a_bad_question_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        RELAY.intervals_meeting(*arguments)


@both_schedules
@pytest.mark.parametrize("faults", [1, 2, 5])
def test_routine_tests_stop_paying_where_faults_do_their_work(calendar, faults):
    # The share of failures that stay hidden at the limit is Fc² / (Fp Rt), in rates per hour.
    hidden = (faults / 8760) ** 2 / (0.01 / 8760 * 2) * np.array([1.05, 0.95])
    relay = replace(RELAY, faults_per_year=faults, self_test_coverage=1 - hidden)
    curves = relay.protection_unavailability(np.geomspace(100, 1e7, 60)[:, None], calendar=calendar)
    assert (curves.argmin(axis=0) == 59).tolist() == [False, True]


def paper_relay(**changes):
    return Relay(**dict(datasets.load("relays/relay")["value"]) | changes)


@pytest.mark.parametrize("calendar", [False, True])
@pytest.mark.parametrize("changes", [{}, {"meter_coverage": 0.1, "test_hours": 4}])
def test_the_chain_stops_asking_for_tests_at_the_break_even_coverage(changes, calendar):
    limit = paper_relay(**changes).break_even_coverage()
    relays = paper_relay(**changes, self_test_coverage=limit + np.array([-0.003, 0.003]))
    best = best_interval(lambda h: relays.protection_unavailability(h, calendar=calendar), 10, 1e7)
    assert list(best.at_upper) == [False, True]


def test_the_break_even_fault_rate_agrees_with_the_two_term_approximation():
    # Untested, (1 - ST) Fp / Fc. Tested at its best, 2 sqrt(Fp t) - Fc t, for tests of t hours.
    failures, hours = 0.01 / 8760, 0.5
    by_hand = 8760 * np.sqrt(failures / hours) * (1 - np.sqrt(0.99))
    found = paper_relay(self_test_coverage=0.99).break_even_faults(0.01, 100)
    assert found == pytest.approx(by_hand, rel=0.01)


@pytest.mark.parametrize("coverage", [0, 0.2, 0.95, 1])
def test_curves_that_never_cross_have_no_break_even_fault_rate(coverage):
    relay = paper_relay(failures_per_year=0.002, self_test_coverage=coverage, test_hours=4)
    assert relay.break_even_faults(*((0.5, 4) if coverage > 0.5 else (0.01, 0.1))) is None
