"""A register, groups, and a limit on inspections."""

import numpy as np
import pandas as pd
import pytest

from cadencia.advice import advise
from cadencia.records import read_register

PAYMENT = 720_000
FAILURES = [(name, "forced", 200 * n + 50 * i, 60) for i, name in enumerate("AB") for n in range(9)]


@pytest.fixture(scope="module")
def register_of(tmp_path_factory):
    def read(*lines):
        (path := tmp_path_factory.mktemp("register") / "assets.csv").write_text("\n".join(lines))
        return read_register(path)

    return read


@pytest.fixture(scope="module")
def fleet(read_rows, simulate, register_of):
    (worn, first), (steady, second) = simulate(0.9, assets=25), simulate(0, name="B", seed=1)
    lines = [f"{name},{name[0]}" for name in (*first.index, *second.index, "A quiet one")]
    register = register_of("asset,group", *lines)

    def advised(asset=None, **options):
        log = read_rows(worn + steady, 6, asset=asset, register=register)
        return advise(log, PAYMENT, register=register, inspection_cost=10_000, **options)

    return advised


@pytest.fixture(scope="module")
def free(fleet):
    return fleet()


def test_wear_is_pooled_within_a_group(free):
    assert {name: found.verdict for name, found in free.evidence.items()} == {
        "A": "wear",
        "B": "chance",
    }
    assert (free.table.current_days == 365).all()
    assert ((free.table.interval_days < 365) == (free.table.group == "A")).all()
    assert free.what_if().query("current").assets_to_change.tolist() == [26] * 4


def test_an_asset_with_no_rows_did_not_fail(free):
    rows = free.table.query("group == 'A'").set_index("asset")
    assert (rows.failures["A quiet one"], rows.window_years["A quiet one"]) == (0, 6)
    assert 0 < rows.failures_per_year["A quiet one"] == rows.failures_per_year.min()


@pytest.mark.parametrize("name", ["A3", "A quiet one"])
def test_one_asset_gets_its_row_of_the_fleet(fleet, free, name):
    row = free.table.set_index("asset", drop=False).loc[name]
    assert fleet(name).table.to_dict("records") == [pytest.approx(row.to_dict())]


def test_a_limit_gives_every_inspection_one_price(fleet, free):
    most = (365 / free.table.interval_days).sum() - 50
    tight, looser = fleet(max_inspections=most), fleet(max_inspections=most + 2)
    assert most - 0.1 < (365 / tight.table.interval_days).sum() <= most
    gained = (tight.table.monthly_cost.sum() - looser.table.monthly_cost.sum()) * 365 / 30 / 2
    assert looser.inspection_value < gained < tight.inspection_value
    assert f"worth R$\xa0{round(tight.inspection_value, -2):,.0f} a year" in tight.notes[0]
    today = tight.what_if().query("current").iloc[0]
    savings = [advice.table.monthly_saving.sum() for advice in (free, tight)]
    assert [today.monthly_saving, today.saving_as_advised] == pytest.approx(savings)
    for row in tight.table.query("interval_days < 365").itertuples():
        visits = 365 / row.interval_days + np.array([-1e-4, 1e-4])
        slope = np.diff(tight.model(row.asset).monthly_cost(365 / visits)) / 2e-4 * 365 / 30
        assert -slope.item() == pytest.approx(tight.inspection_value, rel=0.03)


def test_no_asset_is_lengthened_to_pay_for_another(fleet):
    today = fleet(max_inspections=86, max_days=2000, current_days=365)  # one for each asset
    assert (today.table.interval_days == 365).all() and today.inspection_value > 0


def test_a_limit_below_todays_number_stretches_all_alike_and_claims_nothing(fleet):
    advice = fleet(max_inspections=43, max_days=2000, current_days=365)
    assert advice.table.interval_days.tolist() == pytest.approx([730] * 86)
    assert not advice.table[["monthly_saving", "probability_of_saving"]].any(axis=None)
    assert advice.table.advice.str.contains("cannot estimate").all()
    assert not advice.what_if().saving_as_advised.any()


def test_only_a_shortest_interval_that_the_user_gave_can_lengthen_one(read_rows):
    log, inputs = read_rows(FAILURES, 5), {"current_days": 20, "inspection_cost": 1e5}
    assert (advise(log, PAYMENT, **inputs).table.interval_days == 20).all()
    row = advise(log, PAYMENT, min_days=30, **inputs).table.iloc[0]
    assert (row.interval_days, row.monthly_saving) == (30, 0) and "cannot estimate" in row.advice


def test_a_limit_that_does_not_bind_changes_nothing(fleet, free):
    loose = fleet(max_inspections=1e4)
    pd.testing.assert_frame_equal(loose.table, free.table)
    assert loose.inspection_value == 0 and "is not reached" in loose.notes[0]


def test_the_register_comes_first_and_flags_fill_its_gaps(read_rows, register_of):
    log = read_rows(FAILURES, 5)
    own = {"base_payment": 1e6, "inspection_cost": 5e3, "current_days": 200, "min_days": 150}
    flags = {"base_payment": PAYMENT, "inspection_cost": 2e4, "preventable_share": 1}
    register = register_of(",".join(["asset", *own]), ",".join(map(str, ["a", *own.values()])))
    advice = advise(log, register=register, **flags)
    for name, inputs in {"A": flags | own, "B": flags}.items():
        alone = advise(read_rows(FAILURES, 5, asset=name), **inputs).table.iloc[0]
        row = advice.table.set_index("asset", drop=False).loc[name]
        assert row.to_dict() == pytest.approx(alone.to_dict())
    assert "not in the register ('B')" in advice.notes[0]


def test_a_type_sets_the_longest_interval(read_rows, register_of):
    lines = ["A,line,900", "B,transformer,", "C,capacitor,", "D,reactor,500", "E,,"]
    register = register_of("asset,type,max_days", *lines)
    advice = advise(
        read_rows(FAILURES, 5), 1, register=register, inspection_cost=9, preventable_share=0
    )
    assert advice.table.sort_values("asset").interval_days.tolist() == [900, 2190, 1095, 500, 365]
    assert "for 'A' is 365 days. Preventive work may be postponed" in str(advice.notes)


def test_the_registers_dates_bound_each_window(read_rows, register_of):
    register = register_of("asset,from,until", "A,2012-01-01,2013-12-31", "B,1980-01-01,")
    advice = advise(read_rows(FAILURES, 5), PAYMENT, register=register)
    table = advice.table.set_index("asset").sort_index()
    assert table.window_years.tolist() == pytest.approx([731 / 365, 5])
    assert table.failures.tolist() == [4, 9] and "5 outages lie outside" in advice.notes[0]


def test_a_commissioning_date_does_not_stretch_a_guessed_window(read_rows, register_of):
    register = register_of("asset,from", "A,1980-01-01", "B,2012-01-01")
    advice = advise(read_rows(FAILURES), PAYMENT, register=register)
    years = advice.table.set_index("asset").window_years
    assert [years["A"], years["B"]] == pytest.approx([1650 / 365, 920 / 365], abs=1e-3)
    assert "far outside the log" in str(advice.notes)


def test_an_asset_outside_the_window_takes_its_groups_rate_or_is_refused(read_rows, register_of):
    log = read_rows(FAILURES, 5)
    advice = advise(log, PAYMENT, register=register_of("asset,from", "A,", "B,", "new,2020"))
    assert advice.table.failures_per_year.tolist() == pytest.approx([9 / 5] * 3, rel=0.01)
    assert "not in service in the window ('new')" in str(advice.notes)
    with pytest.raises(ValueError, match="neither 'new' nor any other asset of its group"):
        advise(log, PAYMENT, register=register_of("asset,from,group", "new,2020,alone"))
