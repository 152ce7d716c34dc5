"""Synthetic fleets that each break one of the advice's assumptions, and whose costs are known."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pytest

from cadencia import best_interval
from cadencia.advice import advise, text
from cadencia.records import read_register

PAYMENT, TODAY = 720_000, 200
MINUTE = 150 * PAYMENT / 43_200  # of forced outage


@dataclass(frozen=True)
class Fleet:
    """Rates are failures in 200 days. Wear's rate grows as the square of age."""

    assets: int = 50
    years: int = 6
    chance: float = 0.4
    wear: float = 0.8
    cost: float = 20_000
    minutes: tuple = (60, 60)  # of a failure by chance, and of one from wear
    age_left: float = 0  # after a job, in intervals
    teething: float = 0  # failures in the months after each job
    interval: float = TODAY
    earlier: float = 0  # another interval, for the log's first two thirds
    irregular: bool = False
    logged: float = 1  # the share of jobs that have a row
    kind: str = "inspection"
    induced: float = 0  # the probability that a job causes a trip
    dated_late: float = 0  # the most days by which a job's row follows the job
    causes: bool = False

    def worn(self, days):
        return (self.age_left + days / TODAY) ** 3 - self.age_left**3

    def jobs(self, random):
        days = [-random.uniform(0, self.interval)]
        while days[-1] < 365 * self.years:
            usual = self.earlier if self.earlier and days[-1] < 220 * self.years else self.interval
            slack = random.exponential() if self.irregular else random.uniform(0.95, 1.05)
            days.append(days[-1] + usual * slack)
        return np.array(days)

    def rows(self):
        random, rows = np.random.default_rng(0), []
        for name in range(self.assets):
            jobs = self.jobs(random)
            dated = jobs + (self.dated_late and random.uniform(0, self.dated_late, len(jobs)))
            rows += [
                (name, self.kind, day, 60, "") for day in dated if random.random() < self.logged
            ]
            if self.induced:
                tripped = jobs[random.random(len(jobs)) < self.induced]
                rows += [(name, "forced", day + 0.05, 60, "") for day in tripped]
            for job, gap in zip(jobs, np.diff(jobs), strict=False):
                means = self.chance * gap / TODAY, self.wear * self.worn(gap) / self.worn(TODAY)
                by_chance, by_wear, early = random.poisson([*means, self.teething])
                worn = self.worn(gap) * random.random(by_wear) + self.age_left**3
                for ages, minutes, cause in [
                    (random.uniform(0, gap, by_chance), self.minutes[0], "lightning"),
                    (TODAY * (np.cbrt(worn) - self.age_left), self.minutes[1], "corrosion"),
                    (random.exponential(30, early), self.minutes[0], ""),
                ]:
                    lengths = random.uniform(0.5, 1.5, len(ages)) * minutes
                    each = zip(job + ages, lengths.round(), strict=True)
                    rows += [(name, "forced", *x, cause if self.causes else "") for x in each]
        return [row for row in rows if 0 <= row[2] < 365 * self.years - 1]

    def true_cost(self, days):
        """A month's, where a job renews the asset and leaves no failures behind."""
        chance, wear = self.chance * days / TODAY, self.wear * self.worn(days)
        return (
            30 * (self.cost + MINUTE * (chance * self.minutes[0] + wear * self.minutes[1])) / days
        )


@pytest.fixture(scope="module")
def ask(read_rows):
    def advised(fleet, **options):
        log = read_rows(fleet.rows(), fleet.years)
        return advise(log, PAYMENT, inspection_cost=fleet.cost, renewed_by=fleet.kind, **options)

    return advised


def savings(fleet, advice):
    """What is possible, what is claimed and what is real, as shares of today's true cost."""
    today = fleet.true_cost(TODAY)
    possible = today - best_interval(fleet.true_cost, 30, TODAY).cost
    real = today - fleet.true_cost(advice.table.interval_days).mean()
    return np.array([possible, advice.table.monthly_saving.mean(), real]) / today


def test_wear_that_jobs_do_not_remove_looks_like_chance_and_earns_only_a_pilot(ask):
    advice = ask(Fleet(age_left=6, cost=150_000), max_days=1000)
    table = advice.table
    assert (table.interval_days == TODAY).all() and not table.monthly_saving.any()
    assert (table.pilot_days > TODAY).all() and (table.pilot_days <= 2 * TODAY).all()
    assert (table.band_high_days == TODAY).all() and (table.range_high_days == 1000).all()
    assert advice.what_if().interval_days.max() == TODAY
    assert "only a pilot" in advice.answer().next_step


@pytest.mark.parametrize("causes", [True, False])
@pytest.mark.parametrize(
    "fleet",
    [Fleet(minutes=(180, 4), cost=30_000), Fleet(chance=1, wear=0.4, minutes=(8, 190))],
    ids=["petty", "grave"],
)
def test_wear_is_priced_by_its_own_charges(ask, fleet, causes):
    possible, claimed, real = savings(fleet, ask(replace(fleet, causes=causes)))
    assert real >= 0.85 * possible - 0.005
    assert claimed == pytest.approx(real, rel=0.35, abs=0.005)


def test_a_rate_that_falls_after_a_job_gives_no_verdict_and_no_bound(ask):
    advice = ask(Fleet(teething=0.8, wear=0.3, cost=2000))
    evidence = advice.evidence[""]
    assert evidence.verdict == "unknown" and evidence.share_range[1] > 0.3 / 1.5
    assert "soon after a job" in evidence.sentences[1] and "at most" not in str(evidence.sentences)
    today = advice.table.current_days
    assert (advice.table.interval_days == today).all()
    steps = (advice.table.pilot_days.astype(float) / today).dropna()
    assert len(steps) and steps.between(0.5, 1, "left").all()


def test_missing_rows_are_counted_and_are_no_great_age(ask):
    fleet = Fleet(logged=0.65)
    advice = ask(fleet)
    possible, claimed, real = savings(fleet, advice)
    assert real > 0.9 * possible and claimed == pytest.approx(real, rel=0.25)
    assert advice.table.current_days.median() == pytest.approx(TODAY, abs=2)
    assert advice.evidence[""].oldest_days < 1.1 * TODAY
    (said,) = re.findall(r"(\d+) inspections seem to be missing", str(advice.notes))
    jobs = [(name, day) for name, kind, day, *_ in fleet.rows() if kind == "inspection"]
    gaps = [later - day for (name, day), (other, later) in pairwise(jobs) if name == other]
    assert int(said) == pytest.approx(sum(round(gap / TODAY) - 1 for gap in gaps), rel=0.1)


def test_today_is_the_latest_routine_and_the_old_one_lacks_no_rows(ask):
    fleet = Fleet(earlier=2 * TODAY, assets=30, years=9)
    advice = ask(fleet)
    assert advice.table.current_days.to_numpy() == pytest.approx(TODAY, abs=4)
    assert "missing" not in str(advice.notes)
    assert advice.table.current_monthly_cost.mean() == pytest.approx(
        fleet.true_cost(TODAY), rel=0.2
    )


@pytest.mark.parametrize("today", [1.25 * TODAY, 900])
def test_an_interval_beyond_the_ages_seen_is_kept_at_the_logs_own_cost(ask, today):
    advice = ask(Fleet(assets=25), current_days=today)
    table = advice.table
    assert advice.evidence[""].verdict == "wear" and (table.interval_days == today).all()
    assert table.advice.str.contains("longer than the ages").all()
    assert table.failures_per_year.sum() == pytest.approx(table.failures.sum() / 6, rel=0.05)


def test_jobs_with_no_routine_keep_their_interval_unless_it_is_stated(ask):
    fleet = Fleet(irregular=True, wear=0.1, assets=25, cost=2000)
    unstated, stated = ask(fleet), ask(fleet, current_days=TODAY)
    assert (unstated.table.interval_days == unstated.table.current_days).all()
    assert unstated.table.advice.str.contains("follow no routine").all()
    assert (stated.table.interval_days < TODAY).all()
    assert "at least" in stated.evidence[""].sentences[1]


def test_jobs_beyond_the_exempt_ones_cost_what_planned_ones_do(ask):
    exempt, planned = (ask(Fleet(kind=kind, assets=20)) for kind in ("exempt", "planned"))
    free, paid = (advice.table.set_index("asset").sort_index() for advice in (exempt, planned))
    an_hour = 10 * PAYMENT / 720
    assert free.cost_per_inspection.to_numpy() == pytest.approx(20_000 + an_hour)
    assert free.interval_days.to_numpy() == pytest.approx(paid.interval_days, rel=0.02)
    dearer = paid.current_monthly_cost - free.current_monthly_cost
    assert dearer.mean() == pytest.approx(30 * an_hour / TODAY, rel=0.05)
    assert "priced as a planned outage" in str(exempt.notes) and "exempt" not in str(planned.notes)


def test_a_saving_that_is_little_better_than_a_toss_changes_nothing(ask):
    advice = ask(Fleet(assets=20, cost=215_000))
    changed = advice.table.interval_days < advice.table.current_days
    assert (advice.table.probability_of_saving[changed] >= 0.6).all()
    kept = advice.table[~changed]
    best = [best_interval(advice.model(name).monthly_cost, 30, 365) for name in kept.asset]
    assert (np.array([found.interval for found in best]) < 0.99 * kept.current_days).any()


def test_a_bad_spell_is_trusted_less_than_a_lasting_fault(read_rows):
    def forecast(last_day):
        days = np.linspace(10, last_day, 12)
        rows = [(f"bad {n}", "forced", day + 3 * n, 60) for n in range(5) for day in days]
        rows += [(f"other {n}", "forced", 1400 - day - 3 * n, 60) for n in range(5) for day in days]
        rows += [(f"good {n}", "forced", day + 7 * n, 60) for n in range(20) for day in (300, 900)]
        return advise(read_rows(rows, 4), PAYMENT).table.set_index("asset").failures_per_year

    assert forecast(600)["bad 0"] < 0.85 * forecast(1380)["bad 0"]


def two_routines(frail_days, sturdy_days, wear):
    """Rows of a fleet whose frail half fails four times as often. Wear is in proportion to age."""
    random, rows = np.random.default_rng(0), []
    for name in range(60):
        frailty, days = (2, frail_days) if name % 2 else (0.5, sturdy_days)
        for job in np.arange(-random.uniform(0, days), 365 * 4, days):
            by_chance, by_wear = random.poisson(frailty * days / 365 * np.array([1, wear * days]))
            ages = days * np.append(random.random(by_chance), random.power(2, by_wear))
            rows += [(name, "inspection", job, 60), *((name, "forced", job + x, 60) for x in ages)]
    return [row for row in rows if 0 <= row[2] < 365 * 4 - 1]


def test_frail_assets_on_a_shorter_routine_leave_no_bound_on_wear(read_rows):
    evidence = advise(read_rows(two_routines(120, 360, wear=1 / 700), 4), PAYMENT).evidence[""]
    assert evidence.verdict == "unknown" and evidence.share_range[1] > 0.9
    assert "inspected more often" in evidence.sentences[1]


def test_frail_assets_on_a_longer_routine_do_not_pass_for_wear(read_rows):
    advice = advise(read_rows(two_routines(360, 90, wear=0), 4), PAYMENT)
    assert "can look like wear" in advice.evidence[""].sentences[1]
    assert not advice.table.monthly_saving.any()


def test_a_register_wider_than_its_log_and_limits_that_shorten_are_noted(read_rows, tmp_path):
    (path := tmp_path / "assets.csv").write_text("\n".join(["asset", *map(str, range(16))]))
    log = read_rows(Fleet(assets=8, wear=0).rows(), 6)
    advice = advise(log, PAYMENT, register=read_register(path), max_days=100)
    assert "8 assets of the register have no rows" in str(advice.notes)
    assert "16 assets shortened only by your limits" in str(advice.summary)


def test_assumed_wear_that_lengthens_an_interval_points_to_a_pilot(ask):
    advice = ask(Fleet(assets=2, cost=900_000), preventable_share=0.5, current_days=TODAY)
    assert (advice.table.interval_days > TODAY).all()
    assert all("pilot plan" in advice.answer(name).next_step for name in (None, "0"))


def test_a_filter_that_leaves_no_row_is_refused(read_rows):
    log = read_rows([("a", "forced", 10, 60)], keep={"asset": "b"})
    with pytest.raises(ValueError, match="no row left"):
        advise(log, PAYMENT)


@pytest.mark.parametrize("days_late", [3, 25])
def test_trips_caused_by_jobs_that_are_dated_late_are_not_wear(ask, days_late):
    advice = ask(Fleet(assets=100, wear=0, induced=0.3, dated_late=days_late, cost=2000))
    assert advice.evidence[""].verdict != "wear" and not advice.table.monthly_saving.any()


def test_trips_just_before_the_row_of_a_job_are_a_cost_of_the_job(ask):
    advice = ask(Fleet(assets=100, induced=0.3, dated_late=3))
    assert advice.evidence[""].verdict == "wear"
    assert advice.model().failures_per_inspection == pytest.approx(0.3, abs=0.05)


def random_failures(random, name, rates, jobs):
    days = np.flatnonzero(random.random(len(rates)) < rates)
    rows = [(name, "forced", day + 0.5, 60, "") for day in days]
    return rows + [(name, "inspection", day, 60, "") for day in jobs if 0 <= day < len(rates)]


@pytest.mark.parametrize(
    ("season", "reason"),
    [
        (lambda age: 1 + 0.8 * np.cos(2 * np.pi * (age - 215) / 365), "Each climate"),
        (lambda age: np.where(age > 275, 2.5, 0.5), "a season that comes just before"),
    ],
)
def test_the_seasons_of_several_climates_are_not_wear(read_rows, season, reason):
    random, days, rows = np.random.default_rng(0), np.arange(6 * 365 - 1), []
    for name in range(100):
        first_job = 122 * (name % 3)
        rates = 1.5 / 365 * season((days - first_job) % 365)
        rows += random_failures(random, name, rates, first_job + 365 * np.arange(6))
    advice = advise(read_rows(rows, 6), PAYMENT, inspection_cost=2000)
    assert advice.evidence[""].verdict == "unknown" and not advice.table.monthly_saving.any()
    assert reason in " ".join(advice.evidence[""].sentences)


def test_jobs_that_wait_for_calm_weather_imitate_wear_and_the_advice_names_that_limit(read_rows):
    random, rows = np.random.default_rng(0), []
    for name in range(150):
        stormy = np.repeat(random.random(60) < 0.25, 90)[random.integers(90) :]
        jobs = [random.integers(180)]
        while jobs[-1] < 8 * 365:
            jobs.append(jobs[-1] + 180 + stormy[jobs[-1] + 180 :].argmin())
        rates = 1.5 / 365 * np.where(stormy, 2.5, 0.5)[: 8 * 365 - 1]
        rows += random_failures(random, name, rates, jobs)
    advice = advise(read_rows(rows, 8), PAYMENT, inspection_cost=2000)
    assert advice.evidence[""].verdict == "wear"  # wrongly: the log cannot show the difference
    assert "does not depend on the weather" in " ".join(advice.assumptions)


def test_bad_years_that_follow_a_longer_interval_are_not_wear(read_rows):
    """The interval doubles after five years. Six months later, every asset starts to fail more."""
    random, days, rows = np.random.default_rng(0), np.arange(8 * 365 - 1), []
    for name in range(150):
        jobs = [-random.uniform(0, 180)]
        while jobs[-1] < 8 * 365:
            jobs.append(jobs[-1] + (180 if jobs[-1] < 5 * 365 else 365))
        rows += random_failures(random, name, np.where(days > 5.5 * 365, 2, 0.7) / 365, jobs)
    advice = advise(read_rows(rows, 8), PAYMENT, inspection_cost=2000)
    assert advice.evidence[""].verdict == "unknown" and not advice.table.monthly_saving.any()
    assert "disappears within each year" in advice.evidence[""].sentences[1]


def test_real_wear_still_shows_after_an_interval_is_lengthened(ask):
    assert ask(Fleet(earlier=TODAY / 2, assets=30)).evidence[""].verdict == "wear"


def test_failures_left_out_under_warranty_imitate_wear_and_the_advice_names_that_limit(read_rows):
    """The failures of the 90 days after a job are mostly in the contractor's records."""
    random, days, rows = np.random.default_rng(0), np.arange(6 * 365 - 1), []
    for name in range(60):
        first_job = random.integers(365)
        rates = np.where((days - first_job) % 365 < 90, 0.3, 1) / 365
        rows += random_failures(random, name, rates, first_job + 365 * np.arange(6))
    advice = advise(read_rows(rows, 6), PAYMENT, inspection_cost=2000)
    assert advice.evidence[""].verdict == "wear"  # wrongly: the log cannot show the difference
    assert "omits no failures" in " ".join(advice.assumptions)


def test_the_probability_of_a_saving_is_the_groups_unless_each_asset_is_fitted_alone(ask):
    for share, is_the_groups in [(None, True), (0.8, False)]:
        advice = ask(Fleet(assets=20), preventable_share=share, current_days=TODAY)
        for table in (advice.answer(advice.table.asset[0]).table, text.ranking(advice)):
            assert ("group saves" in str(table)) == is_the_groups


def test_a_log_of_one_quarter_is_used_at_its_own_length(read_rows):
    rows = [(name, "forced", day + name, 60, "") for name in range(3) for day in (0, 44, 88)]
    log = replace(read_rows(rows, 1), since=None, until=None)
    advice = advise(log, PAYMENT)
    assert advice.table.monthly_bill.mean() == pytest.approx(60 * MINUTE, rel=0.03)
    assert any("covers only 90 days" in note for note in advice.notes)
