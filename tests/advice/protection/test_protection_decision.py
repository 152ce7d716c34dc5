"""The advice: on fleets whose true costs are known, and on some that break its assumptions."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from cadencia.advice import advise_protection, advise_relay, protection_answers
from cadencia.models.scheme import Prices, Scheme
from cadencia.records import Worksheet

from .fleets import COUNTS, EXAMPLE, MONEY, MONTH, TODAY, World, advice

IN_TESTS = {"outage_share": 0, "crew_cost": 1}
PAIR = {"channels": 2, "outage_share": 0, "crew_cost": 20_000, "base_payment": 2_150_000}


def lines(**terms):
    return advise_protection(EXAMPLE, by="class", **terms)["line"]


def fleet(worksheet, months, refusal):
    terms = IN_TESTS | {"current_months": months, "refusal_cost": refusal}
    return advise_protection(worksheet, **terms)["all items"]


def number_in(pattern, text):
    return float(re.search(pattern, text)[1].replace(",", ""))


@pytest.mark.parametrize(
    "world", [World(0.01, 0.15, 48), World(0.06, 0.15, 24), World(0.03, 1, 24)], ids=str
)
def test_on_a_simulated_fleet_the_advice_is_near_the_best(world):
    right, short = world.price_for(world.months), world.price_for(world.months / 3)
    assert world.excess(world.months, short) > 0.15  # so that keeping today's would fail
    others = {"false_trip_cost": 0, "preventable_false_trips": 1}
    excess = []
    for seed in range(4):
        found = fleet(world.worksheet(seed), world.months, right)
        shorter = found.interval_if(refusal_cost=short, **others)
        excess.append([world.excess(found.interval_months, right), world.excess(shorter, short)])
    assert (np.mean(excess, axis=0) < [0.05, 0.1]).all()


def test_without_the_findings_it_claims_only_a_lower_limit_and_says_what_keeping_may_cost():
    world = World(0.06, 0.2, 24, items=400)
    price = world.price_for(16)
    blind = fleet(Worksheet(world.worksheet(0).items.drop(columns="found_at_tests"), ()), 24, price)
    assert blind.scheme.failures_per_year < 0.6 * world.hidden
    assert blind.best.interval > blind.interval_months == 24
    assert "lower limit" in str(blind) and "found_at_tests" in blind.answer.next_step
    may_cost = number_in(r"may cost up to (\d+)% more", str(blind)) / 100
    assert world.excess(24, price) < may_cost < 0.2


def test_a_longer_interval_is_only_offered_for_a_trial():
    found = lines(base_payment=1e6, crew_cost=0, false_trip_cost=1e5, refusal_cost=1e6)
    assert found.best.interval == 120
    assert (found.interval_months, found.trial_months) == (found.group.today, 56)
    assert found.answer.headline == "Keep today's 37 months, and try 56 months on a sample."
    assert lines(max_months=48).trial_months == 48
    assert lines(max_months=30).interval_months == 30
    assert lines(min_months=60).interval_months == found.group.today


def test_a_trial_seldom_stops_a_fleet_that_does_not_wear():
    world = World(0.06, 0.3, 24, items=300)
    step = fleet(world.worksheet(0), 24, 1).answer.next_step
    assert "try 36 months on 100 items" in step
    mean = 100 * world.hidden * 36 * MONTH * (1 - world.unprotected(36))
    assert number_in(r"about (\d+) are", step) == pytest.approx(mean, rel=0.2)
    stop_at = number_in(r"stop at (\d+)", step)
    assert stats.poisson.sf(stop_at - 1, mean) < 0.1 < 0.7 < stats.poisson.sf(stop_at - 1, 2 * mean)


def test_a_saving_under_two_percent_changes_no_routine():
    found = advice(**MONEY, false_trip_cost=0, refusal_cost=4.6e6)
    saving = 1 - found.best.cost / found.plausible_costs(TODAY).mean()
    assert found.best.interval < TODAY - 2 and 0 < saving < 0.02
    assert found.interval_months == TODAY


def test_a_target_binds():
    found = lines(target=0.005)
    assert found.answer.headline.startswith("Test at least every 15.4 months")
    assert (found.interval_months, found.trial_months) == (15.4, None)
    assert found.scheme.unprotected(720 * 15.4) <= 0.005 < found.scheme.unprotected(720 * 15.5)
    assert found.assuming(3.5).interval_months == 15.4
    expensive = lines(target=0.005, **PAIR, refusal_cost=1e8)
    assert expensive.interval_months < 5  # for its cost, but the target holds whatever that assumes
    assert re.match(r"Test at least every 18 months .* provided that", expensive.answer.headline)
    nearly = lines(target=0.00532)
    assert nearly.group.today < nearly.trial_months <= nearly.longest_meeting(0.00532) < 56


@pytest.mark.parametrize(("target", "remedy"), [(1e-3, "second channel"), (1e-5, "fewer hidden")])
def test_a_target_that_no_interval_meets_leads_the_answer(target, remedy):
    found = lines(target=target)
    for case in (found, found.assuming(1.2)):
        assert case.answer.headline.startswith("No interval") and remedy in case.answer.headline
        assert case.row()["meets_target"] is False and case.trial_months is None


@pytest.mark.parametrize("refusals", [1, 6, 7])
def test_a_record_exactly_on_the_target_meets_it(refusals):
    found = advice({"trips": 200 * refusals, "false_trips": 0, "refusals": refusals}, target=0.005)
    assert found.interval_months == found.assuming(1).interval_months == TODAY


def test_an_estimate_of_zero_does_not_prove_a_target():
    found = advice({"refusals": 0}, target=0.001)
    assert "cannot show that it meets the target" in found.answer.headline
    assert (found.row()["meets_target"], found.trial_months) == (None, None)
    assert "A shorter interval saves money if a false trip costs over" in str(found)


@pytest.mark.parametrize("event", ["refusal", "false_trip"])
def test_a_price_that_was_not_given_is_asked_for_with_its_true_break_even(event):
    found = lines(**PAIR)
    assert found.best.interval < 2 and found.interval_months == found.group.today
    price = found.row()[f"break_even_{event}"]
    said = number_in(rf"{event.replace('_', ' ')} costs over R\$\s([\d,]+)", found.answer.headline)
    assert said == pytest.approx(price, rel=0.005) and f"{event}_cost" in found.answer.next_step
    below, above = (lines(**PAIR, **{f"{event}_cost": x * price}) for x in (0.99, 1.01))
    assert above.interval_months < below.interval_months == found.group.today


def test_a_shorter_interval_names_the_crews_cost_that_would_undo_it():
    terms = {"base_payment": 720_000, "false_trip_cost": 0, "refusal_cost": 2e7}
    found = advice(**terms)
    crew = number_in(r"crew costs under R\$\s([\d,]+)", found.answer.headline)
    costs = advice(**terms, crew_cost=crew).plausible_costs([[found.interval_months], [TODAY]])
    assert costs[0].mean() == pytest.approx(costs[1].mean(), rel=0.02)


def test_false_trips_that_tests_cannot_prevent_stay_in_the_cost():
    terms = MONEY | {"false_trip_cost": 1e7, "refusal_cost": 0}
    every, half, none = (advice(**terms, preventable_false_trips=x) for x in (1, 0.5, 0))
    assert every.interval_months < half.interval_months < none.interval_months == TODAY
    assert none.cost(6) == pytest.approx(200_000 / 6 + 1e7 * 24 / 120 * MONTH)
    assert none.assuming(3.5).cost(6) == pytest.approx(none.cost(6))
    assert half.cost(6) == pytest.approx((every.cost(6) + none.cost(6)) / 2)
    assert "If tests prevent no false trips, the advice is 37 months" in str(half)
    assert "provided that tests can prevent over" in advice(**terms).answer.headline


def test_tests_that_find_nothing_are_not_made_more_frequent():
    terms = MONEY | {"refusal_cost": 1e8}
    found = advice({"refusals": 60, "found_at_tests": 0}, **terms)
    assert advice({"refusals": 60}, **terms).interval_months < found.interval_months == TODAY
    assert "why tests find so few failures" in found.answer.headline and found.trial_months is None


@pytest.mark.parametrize(("spoils", "pays"), [(0.005, True), (0.04, False)])
def test_tests_that_do_harm_undo_a_saving_only_beyond_the_stated_share(spoils, pays):
    clean = Scheme(0.03, 0, 0.6, test_hours=0, repair_hours=0)
    true, hours, years = replace(clean, test_defect_chance=spoils), 24 * 720, 1e5
    refusals = true.missed_trips(hours)
    findings = 0.03 + spoils / (24 * MONTH) - refusals
    yearly = {"trips": 2, "tests": 1 / (24 * MONTH), "false_trips": 0}
    yearly |= {"refusals": refusals, "found_at_tests": findings}
    counts = {name: round(years * value) for name, value in yearly.items()}
    found = advice(counts, years, **IN_TESTS, refusal_cost=200)
    stated = number_in(r"provided that under ([\d.]+)% of refusals", found.answer.headline) / 100
    then, now = true.cost([720 * found.interval_months, hours], Prices(crew=1, refusal=200))
    assert (then < now) == pays == (1 - clean.missed_trips(hours) / refusals < stated)


def test_an_assumed_growth_may_lengthen_but_is_labelled_and_asks_for_a_trial():
    case = lines().assuming(1.05)
    assert case.interval_months == case.best.interval > case.trial_months == 56
    capped = lines(target=0.00533).assuming(1.01)
    assert capped.group.today < capped.interval_months < capped.best.interval
    assert all("assumed growth" in each.answer.headline for each in (case, capped))
    free = advice(**MONEY | {"crew_cost": 0}, false_trip_cost=1, refusal_cost=1).assuming(2)
    assert "until you give the cost of a test" in str(free)


def test_every_answer_has_one_sentence_and_one_unit_of_time():
    for found in advise_protection(EXAMPLE, by="class", target=0.005).values():
        for answer in (found.answer, found.assuming(3.5).answer):
            assert ". " not in answer.headline and len(answer.caveats) <= 2 and answer.next_step
            assert not re.search(r"\b(hour|day|year)s?\b", str(answer))


def test_what_holds_for_every_group_is_said_once():
    groups = advise_protection(EXAMPLE, by="class").values()
    *own, general = protection_answers(groups)
    assert [each.headline for each in own] == [each.answer.headline for each in groups]
    text = " ".join(" ".join(map(str, [*own, general])).split())
    for words in (
        "lower limits",
        "Give refusal_cost and false_trip_cost,",
        "at random",
        "Record the",
    ):
        assert text.count(words) == 1 and words in " ".join(str(general).split())
    assert protection_answers([lines()]) == [lines().answer]


def test_what_was_not_seen_is_not_called_zero():
    found = advice({"refusals": 0})
    table = {name: cells for name, *cells in found.answer.table}
    assert table["time unprotected"][0] == "none seen" and table["its upper limit"][0] != "0"
    assert not any("refusals" in name for name in table)
    assert found.row()["unprotected"] is found.row()["hidden_failures_per_year"] is None


def test_a_trial_that_would_prove_little_is_not_recommended():
    reactor = advise_protection(EXAMPLE, by="class")["reactor"]
    assert reactor.answer.headline == "Keep today's 37 months." and reactor.trial_months == 54
    assert "on 1 item, with a stop at 2 failures, would prove little" in reactor.answer.next_step


def test_a_price_that_no_failure_could_reach_is_not_argued():
    found = lines(base_payment=1e8)
    assert found.row()["break_even_refusal"] > 1e9 > found.row()["break_even_false_trip"]
    assert "refusal" not in found.answer.headline and "false trip" in found.answer.headline
    assert "refusal_cost" not in found.answer.next_step


def test_frequent_tests_of_a_lone_channel_on_a_live_line_need_other_protection():
    terms = {"outage_share": 0, "crew_cost": 5000, "refusal_cost": 2e7}
    assert "the item stays protected" in lines(**terms).answer.headline
    assert "keep the item protected" in lines(outage_share=0, target=0.005).answer.headline
    assert "guard" not in str(lines(**terms, channels=2))


def test_a_saving_that_rests_on_few_refusals_is_called_an_estimate():
    terms = IN_TESTS | {"channels": 2, "refusal_cost": 300}
    counts = {"false_trips": 0, "refusals": 1, "found_at_tests": 5}
    thin = advice(counts, **terms)
    thick = advice({k: 100 * v for k, v in (COUNTS | counts).items()}, 12_000, **terms)
    assert thin.interval_months < TODAY and "(best estimate)" in thin.answer.headline
    assert thick.interval_months < TODAY and "guess" not in thick.answer.headline


RELAY = Scheme(0.01, 0.8, 2, test_hours=0, repair_hours=0)
HOURS = {"current_hours": 6 * 8760, "min_hours": 168, "max_hours": 87_600}


def test_a_relay_whose_faults_reveal_nothing_follows_the_square_root_rule():
    answer = advise_relay(replace(RELAY, fault_reveals=0), Prices(crew=5e3, refusal=2e7), **HOURS)
    years = math.sqrt(2 * 5e3 / (2e7 * 2 * 0.002))
    assert answer.headline.startswith(f"Test every {years / MONTH:.1f} months")
    credited = advise_relay(RELAY, Prices(crew=5e3, refusal=2e6), **HOURS)
    assert credited.headline == "Keep today's 73 months, and try 109 months on a sample."
    assert f"the advice is {math.sqrt(10) * years / MONTH:.1f} months" in credited.caveats[0]


def test_an_unpriced_relay_gives_the_cautious_settings_break_even_too():
    def answer(reveals):
        return advise_relay(replace(RELAY, fault_reveals=reveals), Prices(crew=5e3), **HOURS)

    price = r"refusal costs over R\$\s([\d,]+)"
    cautious = number_in(price, answer(1).caveats[0])
    assert cautious == number_in(price, answer(0).headline) < number_in(price, answer(1).headline)


def test_a_relays_break_even_is_the_price_that_changes_its_answer():
    def headline(refusal):
        return advise_relay(RELAY, Prices(crew=5e3, refusal=refusal), **HOURS).headline

    price = number_in(r"refusal costs over R\$\s([\d,]+)", headline(0))
    assert headline(0.99 * price).startswith("Keep") and headline(1.01 * price).startswith("Test")


@pytest.mark.parametrize(
    ("terms", "start"),
    [
        ({"target": 7e-4}, "Test at least every 16.5 months"),
        ({"target": 7e-4, "current_hours": 200}, "Test no more often than every 1.2 months"),
        (
            {"target": 1e-4},
            "No interval of 0.23 months or more meets the target of 0.01%: a second",
        ),
        ({"target": 1e-8}, "No interval meets the target of 0.000001%: it needs fewer"),
    ],
)
def test_a_relays_target_binds(terms, start):
    relay = replace(RELAY, test_hours=0.5, repair_hours=2, common_share=0.1)
    assert advise_relay(relay, Prices(crew=1), **HOURS | terms).headline.startswith(start)
