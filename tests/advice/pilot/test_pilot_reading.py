"""What a pilot concludes, on synthetic fleets whose true saving is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cadencia.advice import read_pilot
from cadencia.advice._pilot.comparison import Estimate, arm_difference
from cadencia.advice._pilot.period import compared_days, covered_until
from cadencia.advice._pilot.read import monthly_saving

DAY, START = pd.Timedelta(days=1), pd.Timestamp("2020-01-01")


def paired(pairs, **columns):
    arms = {"pair": np.repeat(range(pairs), 2), "arm": ["pilot", "control"] * pairs}
    return pd.DataFrame(arms | columns)


def is_near(row, truth):
    """Within twice the margin, which luck passes once in a thousand pilots."""
    return abs(row.monthly_saving - truth) < row.saving_high - row.saving_low


def test_with_equal_exposures_it_is_the_paired_t_test():
    costs = np.random.default_rng(0).exponential(size=18)
    found = arm_difference(paired(9), pd.Series(costs), pd.Series(np.ones(18)))
    expected = stats.ttest_rel(costs[1::2], costs[::2]).confidence_interval(0.9)
    assert [found.value - found.margin, found.value + found.margin] == pytest.approx(expected)


@pytest.mark.parametrize(("tail", "unequal", "most"), [(1, 0, 0.95), (2, 1, 0.99)])
def test_the_range_holds_the_truth_nine_times_in_ten(tail, unequal, most):
    """The pilot arm fails half as often again, and a fifth of the assets retire."""
    random, held = np.random.default_rng(1), []
    for _ in range(200):
        payment, rate = np.sort(random.lognormal(0, unequal, 120)), random.gamma(2, 1 / 365, 120)
        days = np.where(random.random(120) < 0.2, random.uniform(0, 1080, 120), 1080)
        who = np.repeat(range(120), random.poisson(rate * days * np.tile([1.5, 1], 60)))
        charges = payment[who] * random.lognormal(-(tail**2) / 2, tail, len(who))
        assets = paired(60, days=days, base_payment=payment, cost=np.bincount(who, charges, 120))
        assets = assets.assign(control_days=180, pilot_days=360, inspection_cost=1)
        found = monthly_saving(assets, assets, None, charges.max())
        truth = 30 * np.sum(1 / 360 - 0.5 * rate * payment)
        held.append(abs(found.value - truth) <= found.margin)
    assert 0.86 <= np.mean(held) <= most


@pytest.mark.parametrize(("cap", "is_near_one_in_twenty"), [(3, True), (np.inf, False)])
def test_each_error_is_near_one_in_twenty_only_with_the_cap(cap, is_near_one_in_twenty):
    """The pilot breaks even: its failures double, and a few of them last for weeks."""
    random, verdicts = np.random.default_rng(0), []
    minutes = np.exp(np.log(35) + 3 * stats.norm.ppf((np.arange(3000) + 0.5) / 3000))
    charges = np.minimum((10 * minutes + 140 * np.minimum(minutes, 300)) / 43200, cap)
    even = {"control_days": 180, "pilot_days": 360, "inspection_cost": charges.mean()}
    assets = paired(40, days=1080, base_payment=1, **even)
    for _ in range(600):
        who = np.repeat(range(80), random.poisson(np.tile([6, 3], 40)))
        costs = random.choice(charges, len(who))
        assets["cost"] = np.bincount(who, costs, 80)
        found = monthly_saving(assets, assets, None, costs.max())
        verdicts.append(found.value / found.margin)
    adopted, stopped = np.mean(np.greater(verdicts, 1)), np.mean(np.less(verdicts, -1))
    assert (0.02 < stopped < 0.07 and 0.02 < adopted < 0.07) == is_near_one_in_twenty


def test_looking_every_month_seldom_stops_a_harmless_pilot():
    months = np.arange(1, 49)
    z = np.random.default_rng(0).normal(size=(2000, 48)).cumsum(axis=1) / np.sqrt(months)
    suspect = z[z.min(axis=1) < -1.645]
    stopped = [
        any(Estimate(value, 1, 1000).is_clear_loss(n / 48) for n, value in enumerate(path, 1))
        for path in suspect
    ]
    assert len(suspect) / 2000 > 0.25
    assert 0.005 < sum(stopped) / 2000 <= 0.025


@pytest.fixture(scope="module")
def needless(world):
    return world(cost=80_000, past_years=2).run()


def test_a_needless_inspection_is_dropped_at_the_end_and_never_before(needless):
    found = needless.read().table.iloc[0]
    assert (found.verdict, found.intervals_kept) == ("adopt", True)
    assert is_near(found, needless.true_saving())
    assert found.pilot_logged_days == pytest.approx(360, rel=0.05)
    early = needless.read(1459).table.iloc[0]
    assert early.verdict == "continue" and early.saving_low > 0


def test_what_follows_the_planned_end_changes_nothing(needless):
    assert needless.read(1700).table.equals(needless.read().table)


def test_a_pilot_too_short_for_its_ages_to_settle_never_adopts(needless):
    plan = needless.register(needless.lots.assign(pilot_until=20211130))
    found = read_pilot(needless.log(1460), plan, inspection_cost=10**6).table.iloc[0]
    assert found.verdict == "cannot tell" and found.saving_low > 0


def test_grave_harm_stops_a_pilot_early_with_no_inspection_dates(world):
    found = world(wear=2, logged=0, past_years=1).run().read(730)
    assert found.table[["verdict", "intervals_kept"]].to_numpy().tolist() == [["stop", None]]
    assert "assume that they did" in found.answers[0].caveats[1]


def test_an_interval_that_was_never_tried_is_not_adopted(world):
    found = world(wear=1, cost=150_000, straying=1, past_years=1).run().read()
    row = found.table.iloc[0]
    assert (row.verdict, row.intervals_kept) == ("cannot tell", False)
    assert is_near(row, 0)
    assert "was not followed" in found.answers[0].headline


def test_a_saving_is_not_enough_where_many_assets_strayed(world):
    row = world(cost=500_000, straying=0.5, past_years=1).run().read().table.iloc[0]
    assert row.saving_low > 0 and row.verdict == "cannot tell"


def test_missing_rows_are_not_skipped_inspections_and_the_retired_count_while_they_serve(world):
    fleet = world(cost=200_000, logged=0.65, retiring=0.3, unequal=0.5, uneven=0.2, past_years=1)
    found = fleet.run().read()
    row = found.table.iloc[0]
    assert (row.verdict, row.intervals_kept) == ("adopt", True)
    assert row.assets == np.isinf(fleet.until).sum()
    assert is_near(row, fleet.true_saving())
    years = sum(float(cell) for cell in found.answers[0].table[4][1:])
    assert years == pytest.approx((fleet.until.clip(380, 1460) - 380).sum() / 365, abs=0.1)


def test_no_failures_at_all_is_no_certainty(world):
    row = world(assets=10, chance=0, cost=1000, past_years=1).run().read().table.iloc[0]
    assert row.monthly_saving == pytest.approx(10 * 1000 * 30 / 360)
    assert row.verdict == "cannot tell"


def test_extra_exempt_jobs_are_charged_as_planned_outages(world):
    fleet = world(chance=0, cost=0, today=360, pilot_days=120, kind="exempt", past_years=2)
    plan = fleet.plan()
    row = fleet.run(plan.assets).read().table.iloc[0]
    assert row.verdict == "stop"
    assert row.monthly_saving == pytest.approx(fleet.true_saving(), rel=0.05)
    assert plan.table.monthly_stake[0] == pytest.approx(fleet.true_saving(), rel=0.05)


def test_only_whole_intervals_after_the_first_are_compared():
    assert compared_days(1460, np.array([120, 360, 730, 731])).tolist() == [1320, 1080, 730, 0]
    # In floating point, 1464 // 146.4 is 9.
    assert compared_days(1464, np.array([146.4])) == pytest.approx([9 * 146.4])


def test_a_log_that_does_not_cover_the_pilot_is_refused(needless):
    whole = needless.log(1460)
    day, jobs = (whole.outages.start - START) / DAY, whole.outages.kind == "inspection"
    for log, problem in [
        (needless.log(0), "ends on 2019-12-31, before the pilot begins"),
        (replace(whole, since=START + 400 * DAY), "begins on 2021-02-04, after the pilot"),
        (replace(whole, outages=whole.outages[day < 0]), "no rows from 2020-01-01 to 2023-12-31"),
        (replace(whole, outages=whole.outages[~day.between(365, 730)]), "no rows from 2020-12"),
        (replace(whole, outages=whole.outages[day > 730], since=None), "no rows from 2020-01-01"),
        (replace(whole, outages=whole.outages[day.between(0, 1200)]), "no rows from 2023-04"),
        (replace(whole, outages=whole.outages[(day < 730) | jobs]), "no failures from 2021-12"),
    ]:
        with pytest.raises(ValueError, match=problem):
            covered_until(log, START, START + 1460 * DAY)


def test_a_log_that_leaves_out_a_region_or_an_arm_is_refused(needless):
    whole, plan = needless.log(1460), needless.register(needless.lots)
    for covered in (needless.names[:50], needless.names[needless.lots.arm == "control"]):
        log = replace(whole, outages=whole.outages[whole.outages.asset.isin(covered)])
        with pytest.raises(ValueError, match="and several other assets"):
            read_pilot(log, plan)


def test_a_mistyped_interval_does_not_hide_that_the_arms_never_differed(world):
    fleet = world(assets=24, cost=200_000, straying=1, past_years=1).run()
    fleet.lots.loc[1, "control_days"] = 18
    assert fleet.read().table.verdict[0] == "cannot tell"


def test_work_that_is_booked_ahead_does_not_end_a_pilot(needless):
    rows, end = needless.log(1460).outages, START + 1460 * DAY
    log = replace(needless.log(1460), until=None)
    assert covered_until(log, START, end) == end
    booked = rows[(rows.start < START + 800 * DAY) | (rows.kind == "inspection")]
    assert covered_until(replace(log, outages=booked), START, end) <= START + 800 * DAY


@pytest.mark.parametrize(
    ("column", "value", "problem"),
    [
        ("arm", "maybe", "the arm of 'A0000', 'maybe', is neither pilot nor control"),
        ("pilot_pair", 999, "has lost the other asset of its pair"),
        ("pilot_group", "north", "has another pilot_group than the other asset"),
        ("pilot_days", -5, "is negative"),
        ("pilot_days", 180, "the same interval for both arms"),
        ("control_days", "", "the control_days of 'A0000', '', is not a number"),
        ("pilot_from", "01/02/2020", "is not a date such as"),
        ("pilot_until", 20190101, "pilot_until before its pilot_from"),
        ("pilot_until", 20220101, "'A0000' has another pilot_until than the rest"),
        ("pilot_renewed_by", "forced", "is not a kind of row that renews"),
    ],
)
def test_a_plan_edited_into_nonsense_is_refused(needless, column, value, problem):
    cells = needless.lots.copy()
    cells.loc[0, column] = value
    with pytest.raises(ValueError, match=problem):
        read_pilot(needless.log(1460), needless.register(cells))


def test_an_asset_cannot_change_its_arm_nor_a_plan_lose_a_column(needless):
    cells, log = needless.lots, needless.log(1460)
    for edited, problem in [
        (cells.assign(arm="control"), "in the same arm"),
        (cells.assign(pilot_pair=""), "was not assigned at random"),
        (cells.drop(columns="pilot_from"), "must have one column 'pilot_from'"),
        (cells[[]], "the register is not a plan"),
    ]:
        with pytest.raises(ValueError, match=problem):
            read_pilot(log, needless.register(edited))


def without_rows(log, names, day):
    rows = log.outages
    return replace(log, outages=rows[~(rows.asset.isin(names) & (rows.start > START + day * DAY))])


def test_assets_whose_rows_stop_are_named_and_must_be_accounted_for(needless):
    gone = ["A0002", "A0005"]  # one of each arm
    log, plan = without_rows(needless.log(1460), gone, 500), needless.register(needless.lots)
    found = read_pilot(log, plan)
    assert found.table[["verdict", "silent_assets"]].iloc[0].tolist() == [
        "cannot tell",
        "A0002; A0005",
    ]
    assert "A0002, A0005" in found.answers[0].caveats[1]
    plan.table.loc[gone, "until"] = START + 500 * DAY
    assert read_pilot(log, plan).table.verdict[0] == "adopt"


def test_a_silent_asset_that_is_confirmed_to_be_in_service_is_accounted_for(needless):
    log, plan = without_rows(needless.log(1460), ["A0002"], 500), needless.register(needless.lots)
    plan.table.loc["A0002", "until"] = START + 1460 * DAY
    found = read_pilot(log, plan).table.iloc[0]
    assert (found.verdict, found.assets) == ("adopt", 100)


def test_rows_that_stop_are_noticed_with_no_inspection_dates(world):
    fleet = world(chance=3, cost=500_000, logged=0).run()
    assert fleet.read().table.verdict[0] == "adopt"
    worst = fleet.names[::2][np.argsort(fleet.frailty[::2])[-3:]]
    found = read_pilot(without_rows(fleet.log(1460), worst, 500), fleet.register(fleet.lots))
    assert found.table.verdict[0] == "cannot tell"
    assert found.table.silent_assets[0].split("; ") == sorted(worst)


def test_a_pilot_arm_that_alone_retires_assets_cannot_adopt(needless):
    plan = needless.register(needless.lots)
    plan.table.loc[needless.names[:12:2], "until"] = START + 500 * DAY
    found = read_pilot(needless.log(1460), plan)
    assert found.table.saving_low[0] > 0 and found.table.verdict[0] == "cannot tell"
    assert "no longer comparable" in found.answers[0].caveats[1]


@pytest.mark.parametrize(("spared", "verdict"), [(1, "adopt"), (4, "cannot tell")])
def test_assets_kept_on_the_old_interval_are_named(world, spared, verdict):
    fleet = world(assets=120, cost=200_000, past_years=1)
    lots = fleet.plan().assets
    names = fleet.names[lots.arm == "pilot"][:spared]
    fleet.run(lots.assign(arm=lots.arm.mask(np.isin(fleet.names, names), "control")))
    found = read_pilot(fleet.log(1460), fleet.register(lots))
    assert found.table.off_interval_assets[0] == "; ".join(names)
    assert found.table.verdict[0] == verdict
    assert "The arms kept" not in str(found.answers[0]) and names[0] in str(found.answers[0])


def test_a_failure_counts_for_three_base_payments_at_most(world):
    fleet = world(assets=10, chance=0, past_years=1).run()
    log, plan = fleet.log(1460), fleet.register(fleet.lots)
    failure = {"asset": "A0000", "kind": "forced", "start": START + 600 * DAY, "charged": True}
    rows = pd.concat([log.outages, pd.DataFrame([failure | {"end": START + 700 * DAY}])])
    found = read_pilot(replace(log, outages=rows.reset_index(drop=True)), plan)
    row = found.table.iloc[0]
    # One arm of five assets pays it in 1,080 days, and the saving is for ten.
    assert row.monthly_saving == pytest.approx(10 * 50_000 / 12 - 2 * 3 * 432_000 * 30 / 1080)
    assert (row.pilot_capped_failures, row.control_capped_failures) == (1, 0)
    assert ["of which reached the cap", "1", "0"] in found.answers[0].table
