"""Measured wear, against closed forms and simulated fleets whose true costs are known."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from cadencia import datasets
from cadencia.advice import advise
from cadencia.advice._empirical_bayes import overdispersion, pooled_rates
from cadencia.advice._inspections import hazard_shapes
from cadencia.records import read_log

PAYMENT, FAILURE = 720_000, 150_000  # an hour of forced outage costs 150 hours of base payment


def advised(log, **options):
    return advise(log, PAYMENT, **{"inspection_cost": 10_000, "current_days": 365} | options)


def test_a_log_with_no_inspections_leaves_the_prior_as_it_was(read_rows):
    advice = advised(read_rows([("A", "forced", 100 * n, 60) for n in range(18)], 5))
    row = advice.table.iloc[0]
    assert (row.probability_of_wear, row.wear_share) == pytest.approx((1 / 2, 1 / 4))
    assert (row.interval_days, row.monthly_saving, row.probability_of_saving) == (365, 0, 0)
    assert row.failures_per_year == pytest.approx(18 / 5)
    assert "not have enough evidence" in row.advice
    assert "Record the date" in str(advice.evidence[""].sentences)


@pytest.mark.parametrize(
    "ages", [[330, 200, 290], [60, 250, 140], [330, 260, 300], [300, 160, 240], [280, 150, 220]]
)
def test_the_probability_of_wear_is_bayes_rule_on_the_stated_prior(read_rows, ages):
    # Like assets, each watched for ten years, that fail evenly through the year and the log: there
    # is no season and no frailty to explain, so the odds are a plain integral.
    rows = []
    for n in range(12):
        day = 365 * (n / 12 + 4.5)
        jobs = (day - ages[n % 3]) % 365 + 365 * np.arange(10)
        rows += [(f"A{n}", "forced", day, 1), *((f"A{n}", "inspection", job, 1) for job in jobs)]
    shapes = [lambda x, p=p: x**p for p in (0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3.25, 4.5)]
    shapes += [lambda x, h=h: 1 - np.exp(-x / h) for h in (0.1, 0.25, 0.6)]
    shapes += [lambda x, h=h: 1 - np.exp(-((x / h) ** 2)) for h in (0.3, 0.6)]
    seen = np.concatenate([np.arange(7.5, 358)] * 9 + [np.arange(7.5, 200)]) / 365
    ratios = [w(np.array(ages * 4) / 365) / w(seen).mean() for w in shapes]
    odds = np.mean([integrate.quad(lambda s, w=w: np.prod(1 - s + s * w), 0, 1)[0] for w in ratios])
    evidence = advised(read_rows(rows, 10)).evidence[""]
    found = evidence.probability_of_wear
    # The last two cases have probabilities on either side of 75%.
    assert (evidence.verdict == "wear") == (odds > 3)
    assert np.log(found / (1 - found)) == pytest.approx(np.log(odds), abs=0.2)


def test_each_shapes_count_is_the_integral_of_its_rate():
    exact = integrate.quad_vec(hazard_shapes.rates, 0, 1.7)[0]
    assert hazard_shapes.counts(1.7) == pytest.approx(exact, rel=1e-6)


@pytest.fixture(scope="module")
def wearing(read_rows, simulate):
    rows, rates = simulate(0.8, season=0.5, caused=0.2)
    return advised(read_rows(rows, 6)), rates


def test_with_wear_the_advice_gets_and_claims_nearly_what_is_possible(wearing):
    advice, rates = wearing
    table = advice.table.set_index("asset").loc[rates.index]
    each = 10_000 + 0.2 * FAILURE

    def cost(days):
        return 30 * (each / days + FAILURE * rates / 365 * (0.2 + 0.8 * days / 365))

    best = (365 * np.sqrt(each / (0.8 * rates * FAILURE))).clip(30, 365)
    possible, real = ((cost(365) - cost(days)).sum() for days in (best, table.interval_days))
    assert real > 0.9 * possible
    assert table.monthly_saving.sum() == pytest.approx(real, rel=0.25)
    assert table.cost_per_inspection.mean() == pytest.approx(each, rel=0.25)
    sure = table.probability_of_saving >= 0.9
    assert sure.sum() > 20 and (cost(table.interval_days) < cost(365))[sure].mean() >= 0.9
    assert best.between(table.range_low_days, table.range_high_days).mean() > 0.75
    low, high = advice.evidence[""].share_range
    assert low < 0.8 < high and (table.probability_of_wear > 0.99).all()


def test_the_plotted_ranges_hold_the_true_rates(wearing):
    advice, rates = wearing
    bins = advice.evidence[""].by_age
    true = rates.mean() * (0.2 + 0.8 * (bins.from_days + bins.to_days) / 365)
    assert true.between(bins.low, bins.high).sum() >= 6
    assert bins.asset_years.sum() == pytest.approx(60 * 5.5, rel=0.05)


def test_the_measured_model_is_the_tables_and_can_be_changed(wearing):
    advice, _ = wearing
    row, model = advice.table.iloc[0], advice.model()
    costs = model.monthly_cost([row.interval_days, 365])
    assert costs == pytest.approx([row.monthly_cost, row.current_monthly_cost])
    for change in ({"stages": 5}, {"preventable_share": 0.1}):
        changed = replace(model, **change).monthly_cost([row.interval_days, 365])
        assert changed[0] > 1.001 * costs[0] and changed[1] == pytest.approx(costs[1])
    trials = advice.what_if(row.asset)
    assert trials[trials.current].monthly_saving.tolist() == pytest.approx([row.monthly_saving] * 4)


def traps(simulate, trap):
    if trap == "season":  # the stormy months come just before the inspections
        return simulate(0, season=0.9, month=2, assets=100)[0]
    rows, rates = simulate(
        0, month=6 if trap == "blackout" else None, caused=0.5 * (trap == "jobs")
    )
    failures = [row for row in rows if row[1] == "forced"]
    if trap == "blackout":
        return rows + [(name, "forced", 365 * y + 150, 60) for name in rates.index for y in (1, 3)]
    if trap == "patrols":  # a failure brings an inspection forward
        return rows + [(name, "inspection", day + 2, 60) for name, _, day, _ in failures]
    if trap == "bursts":  # and only old assets trip again
        old = [row for row in rows if row[1] == "inspection"][::6]
        return rows + [
            (a, "forced", day - 20 + n / 3, 60) for a, _, day, _ in old[:12] for n in range(20)
        ]
    return rows


@pytest.mark.parametrize("trap", ["season", "blackout", "patrols", "bursts", "jobs"])
def test_what_must_not_pass_for_wear(read_rows, simulate, trap):
    log = read_rows(traps(simulate, trap), 6)
    table = advised(log).table
    assert (table.interval_days == 365).all() and (table.probability_of_wear < 0.51).all()
    if trap != "patrols":  # none of them is dropped from the costs
        assert table.failures_per_year.sum() == pytest.approx(table.failures.sum() / 6, rel=0.02)


def test_a_blackout_is_no_assets_own_trait(read_rows, simulate):
    rows, rates = simulate(0)
    hit = [(name, "forced", 1000.5, 60) for name in rates.index[:30]]
    before, after = (
        advised(read_rows(x, 6)).table.set_index("asset").failures_per_year
        for x in (rows, rows + hit)
    )
    assert (after - before).tolist() == pytest.approx([30 / 60 / 6] * 60, abs=0.03)


@pytest.mark.parametrize(("wear", "words"), [(0.6, "Wear causes"), (0, "If they were retired")])
def test_retired_assets_do_not_pass_for_old_ones_that_never_fail(read_rows, simulate, wear, words):
    rows = [row for row in simulate(wear)[0] if row[2] < 800 or int(row[0][1:]) % 2]
    evidence = advised(read_rows(rows)).evidence[""]
    assert evidence.verdict != "chance" and words in evidence.sentences[1]


def test_known_causes_bound_the_wear_but_with_no_ages_give_no_verdict(read_rows):
    rows = [("A", "forced", 30 * n, 60, "Raio" if n % 20 else "Corrosão") for n in range(60)]
    advice = advised(read_rows(rows, 5))
    assert advice.table.wear_share.item() == pytest.approx(3.5 / 61 / 4)
    assert advice.evidence[""].verdict == "unknown"


def test_the_break_even_is_where_assuming_that_share_starts_to_pay():
    log = read_log(datasets.path("examples/line_example"))
    words = advise(log, 2_150_000, years=7).table.advice[0]
    days, share = map(int, re.search(r"(\d+) days saves money if at least (\d+)%", words).groups())
    for percent in (share - 1, share):
        cost = advise(log, 2_150_000, years=7, preventable_share=percent / 100).model().monthly_cost
        assert (cost(days) < cost(365)) == (percent == share)
    dear = advise(log, 2_150_000, years=7, inspection_cost=1e6).table.advice[0]
    assert "No shorter interval within the limits" in dear


def test_jobs_of_several_rows_give_todays_interval_and_an_inspections_cost(read_rows):
    evenly = 2190 * (np.arange(900) * np.sqrt(2) % 1)  # over the calendar, and so over the ages
    rows = [(f"A{n // 15}", "forced", day, 60) for n, day in enumerate(evenly)]
    starts = [(f"A{n}", 2.3 * n + 1 + 146 * job) for n in range(60) for job in range(15)]
    rows += [(name, "planned", start + day, 60) for name, start in starts for day in range(3)]
    advice = advise(read_rows(rows, 6), PAYMENT, renewed_by="DPR", max_days=2000)
    assert (advice.table.current_days == 146).all()
    assert advice.table.cost_per_inspection.tolist() == pytest.approx([30_000] * 60, rel=0.01)
    # No wear shows, so a longer interval looks cheaper. Only a pilot can show that it is.
    assert (advice.table.interval_days == 146).all()
    assert advice.table.pilot_days.between(150, 292).all()


def test_an_irregular_log_gives_the_interval_of_its_number_of_jobs(read_rows):
    random = np.random.default_rng(0)
    rows = [
        (f"A{random.integers(200)}", "inspection", day, 1) for day in random.uniform(0, 730, 800)
    ]
    table = advise(read_rows(rows, 2), PAYMENT).table
    assert (365 / table.current_days).sum() == pytest.approx(400, rel=0.08)


def test_no_outage_is_priced_above_three_base_payments(read_rows):
    rows = [("A", "forced", 10, 200 * 1440), ("A", "forced", 500, 60)]
    assert advised(read_rows(rows, 2)).model().failure_charge == (3 * PAYMENT + FAILURE) / 2


def test_pooled_rates_approach_the_gamma_poisson_formula():
    random = np.random.default_rng(0)
    days = random.uniform(1, 5, 20_000)
    counts = random.poisson(random.gamma(2, 0.5, len(days)) * days)
    found = pooled_rates(counts, days)
    assert found.mean == pytest.approx((2 + counts) / (2 + days), rel=0.05)
    assert found.shape == pytest.approx(2 + counts, rel=0.1)
    alone = pooled_rates(np.array([14]), np.array([7]))
    assert (alone.mean.item(), alone.shape.item()) == pytest.approx((2, 14))


@pytest.mark.parametrize("burst", [1, 3])
def test_overdispersion_is_the_size_of_a_burst(burst):
    halves = burst * np.random.default_rng(0).poisson(np.linspace(0, 4, 5000), (2, 5000))
    assert overdispersion(halves[0], halves.sum(axis=0)) == pytest.approx(burst, rel=0.08)


KINDS = st.sampled_from(["forced", "forced", "inspection", "planned", "late"])
ROW = st.tuples(st.sampled_from("ABC"), KINDS, st.integers(0, 900), st.sampled_from([0, 9, 99_999]))


@settings(max_examples=15)
@given(st.lists(ROW, min_size=1, max_size=20), st.sampled_from([None, 2]))
@pytest.mark.filterwarnings("error")
def test_any_log_gets_finite_advice_within_its_bounds(read_rows, rows, years):
    table = advised(read_rows(rows, years), current_days=None, max_days=400).table
    assert np.isfinite(table.select_dtypes("number")).all(axis=None)
    assert (table.interval_days <= table.current_days.clip(upper=400)).all()
    assert (table.monthly_saving <= table.current_monthly_cost).all()
    assert table.interval_days.between(table.range_low_days, table.range_high_days).all()
