"""The arms of a pilot, and its power."""

import re

import numpy as np
import pandas as pd
import pytest

from cadencia import datasets
from cadencia._bundle import ROOT
from cadencia.advice import plan_pilot
from cadencia.advice._pilot.forecast import forecast
from cadencia.advice._pilot.power import PowerAnalysis
from cadencia.advice._pilot.randomisation import allocate
from cadencia.records import Log, read_log

DAY, START = pd.Timedelta(days=1), pd.Timestamp("2020-01-01")


def test_like_assets_are_paired_and_the_odd_one_is_a_control(world):
    fleet = world(assets=41, unequal=1, past_years=2)
    plan = fleet.plan()
    lots = plan.assets
    assert lots.arm.value_counts().to_dict() == {"control": 21, "pilot": 20}
    assert lots.arm[lots.pilot_pair == ""].tolist() == ["control"]
    pairs = lots[lots.pilot_pair != ""].groupby("pilot_pair")
    assert (pairs.arm.nunique() == 2).all()
    sizes = pairs.base_payment.agg(["min", "max"]).astype(float)
    assert (sizes["max"] / sizes["min"]).median() < 1.6  # 2.6 for any two
    assert plan.table.monthly_stake[0] == pytest.approx(41 * 50_000 * 30 / 360)


def test_each_pair_tosses_a_fair_coin_of_its_own():
    assets = pd.DataFrame({"expected": range(800), "base_payment": 1, "failures": 0, "group": ""})
    first, again, other = (allocate(assets, seed).arm == "pilot" for seed in (0, 0, 1))
    assert first.equals(again)
    assert [first[::2].mean(), (first == other).mean()] == pytest.approx([0.5, 0.5], abs=0.08)


def test_the_chance_of_telling_is_how_often_a_pilot_tells():
    random = np.random.default_rng(0)
    rates = random.gamma(2, 1 / 730, 400)

    def outages(days):
        who = np.repeat(range(400), random.poisson(rates * days))
        return who, random.lognormal(0, 1, len(who))

    who, cost = outages(2190)
    past = pd.DataFrame({"asset": who, "cost": cost})
    past["began"] = START - random.uniform(0, 2190, len(who)) * DAY
    assets = pd.DataFrame({"base_payment": 1, "past_days": 2190, "past_until": START}, range(400))
    assets = assets.join(forecast(assets, past, 1)).sort_values("expected")
    assets = assets.assign(pair=np.repeat(range(200), 2), pilot_days=360, daily_saving=1e-3)
    analysis, told = PowerAnalysis(assets, cost.max()), []
    for _ in range(400):
        who, future = outages(1080)
        pairs = random.permuted(assets.index.to_numpy().reshape(-1, 2), axis=1)
        saved = 1.08 + np.bincount(who, future, 400)[pairs] @ [1, -1]
        variance = saved.var(ddof=1) / 200 + 2 * (max(cost.max(), future.max()) / 200) ** 2
        told.append(abs(saved.mean()) > 1.653 * np.sqrt(variance))
    assert 0.3 < np.mean(told) < 0.7
    assert analysis.power(4, 200) == pytest.approx(np.mean(told), abs=0.1)
    at_least = PowerAnalysis(assets.assign(daily_saving=analysis.least_saving(4)), cost.max())
    assert at_least.power(4, 200) == pytest.approx(0.8, abs=0.001)
    needed, years = analysis.assets_needed(4) // 2, analysis.years_needed()
    assert analysis.power(4, needed - 1) < 0.8 <= analysis.power(4, needed)
    assert analysis.power(years - 1, 200) < 0.8 <= analysis.power(years, 200)


@pytest.mark.parametrize(
    ("fleet", "headline", "next_step"),
    [
        (
            {"assets": 16, "cost": 20_000, "logged": 0},
            "the fleet is too small",
            "such assets",
        ),
        (
            {"today": 1000, "pilot_days": 2190},
            "shorter than two of its intervals",
            "needs 12 years",
        ),
        ({"pilot_days": 90, "cost": 500_000}, "cost more than all the failures", "Keep today's"),
        ({"wear": 3, "cost": 5000}, "with the wear that the log already shows", "advise"),
        ({"pilot_days": 30, "cost": 500, "chance": 4}, "only if you expect", "such assets"),
    ],
)
def test_a_pilot_that_is_not_worth_running_is_told_so(world, fleet, headline, next_step):
    [answer] = world(**{"assets": 60, "past_years": 2, "cost": 900_000} | fleet).plan().answers
    assert headline in answer.headline and next_step in answer.next_step


def test_the_arms_do_not_depend_on_rounding():
    """Outages of whole minutes tie many assets. The base payment changes only the rounding."""
    random = np.random.default_rng(0)
    names = [f"A{n:03}" for n in range(160)]
    rows = pd.DataFrame({"asset": np.repeat(names, random.poisson(random.gamma(2, 2, 160)))})
    rows["start"] = START - random.integers(1, 2190, len(rows)) * DAY
    rows["end"] = rows.start + pd.to_timedelta(random.integers(2, 12, len(rows)), "min")
    log = Log(rows.assign(kind="forced", charged=True), tuple(names), (), START - 2190 * DAY, START)
    first, *others = (
        plan_pilot(log, payment, pilot_days=730, pilot_from=START).assets
        for payment in (1_000_000, 432_000, 777_777.77)
    )
    assert all(other.equals(first) for other in others)


def test_the_first_rows_of_a_plan_say_whether_the_fleet_is_large_enough(world):
    plan = world(assets=16, cost=20_000, past_years=2).plan()
    needed = plan.table.assets_needed[0]
    assert needed > 16
    assert plan.answers[0].table[1:3] == [
        ["assets available", "16"],
        ["assets needed", f"{needed:,}"],
    ]


def test_the_manuals_table_of_the_fleet_needed_is_what_the_plan_gives():
    page = (ROOT / "docs/pilot.md").read_text("utf-8").replace(",", "")
    rows = re.findall(r"^\| (\d+)% \| (\d+) \| (\d+) \|$", page, flags=re.MULTILINE)
    log = read_log(datasets.path("examples/fleet_example"))
    assert len(rows) >= 4
    for percent, cost, needed in np.array(rows, dtype=int):
        plan = plan_pilot(log, 600_000, inspection_cost=cost, pilot_days=360)
        assert (cost, plan.table.assets_needed[0]) == (6000 * percent, needed)
