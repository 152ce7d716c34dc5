"""The synthetic fleet is what its script writes, and has the true values that it states."""

import runpy

import pandas as pd
import pytest

from cadencia import datasets
from cadencia._bundle import ROOT

SCRIPT = runpy.run_path(ROOT / "scripts" / "fleet_example.py")


def test_the_script_writes_the_files_that_are_shipped(tmp_path):
    SCRIPT["write"](tmp_path)
    for name in ("fleet_example", "fleet_assets", "fleet_truth"):
        shipped = datasets.path(f"examples/{name}").read_text()
        assert (tmp_path / f"{name}.csv").read_text() == shipped


@pytest.mark.parametrize("group", ["coast", "inland"])
def test_the_failures_have_the_stated_rate_and_rise_with_age(group):
    truth = datasets.load("examples/fleet_truth").join(datasets.load("examples/fleet_assets"))
    truth = truth[truth.group == group]
    log = pd.read_csv(datasets.path("examples/fleet_example"), parse_dates=["start"])
    log = log[log.asset.isin(truth.index)]
    renewed = log.start.where(log.kind == "inspection").groupby(log.asset).ffill()
    days = (log.start - renewed)[log.kind == "forced"] / pd.Timedelta(days=1)

    expected = 6 * truth.failures_per_year.sum()
    assert len(days) == pytest.approx(expected, abs=3 * expected**0.5)
    # The mean of x is 1/2 under an even density on (0, 1), and 3/4 under the density 3x².
    mean_age = 180 * (1 / 2 + truth.wear_share.mean() / 4)
    assert days.mean() == pytest.approx(mean_age, abs=3 * days.sem())
