"""Today's interval and the missing rows, from gaps written out by hand."""

import numpy as np
import pandas as pd
import pytest

from cadencia.advice._preparation.routine import missing_jobs, routine_days


def read(*assets):
    cycles = pd.concat(
        pd.DataFrame(
            {"asset": n, "start": np.cumsum([0, *gaps[:-1]]), "days": gaps, "closed": True}
        )
        for n, gaps in enumerate(assets)
    )
    routine = routine_days(cycles, np.array([sum(gaps) for gaps in assets]))
    return routine.tolist(), missing_jobs(cycles, routine).sum()


@pytest.mark.parametrize(
    ("gaps", "today", "missing"),
    [
        ([100, 104, 96, 100], 100, 0),
        ([100, 200, 100, 300, 100, 100], 100, 3),
        ([100, 100, 100, 200], 100, 1),
        ([200, 200, 200, 200, 100, 100, 100], 100, 0),
        ([100, 100, 100, 100, 200, 200, 200], 200, 0),
        ([100, 100, 100, 100, 30], 100, 0),
        ([40, 250, 90, 10, 170], np.nan, 0),
        ([100, 100], np.nan, 0),
    ],
)
def test_one_asset(gaps, today, missing):
    assert read(gaps) == (pytest.approx([today], nan_ok=True), missing)


def test_an_asset_may_keep_a_routine_of_its_own_but_not_by_losing_rows():
    routine, missing = read(*[[100] * 6] * 12, [60] * 6, [200] * 4, [100, 200, 200, 200], [100])
    assert (routine[12:], missing) == ([60, 200, 100, 100], 3)


def test_among_irregular_assets_a_routine_must_last_longer_than_luck_does():
    irregular = np.random.default_rng(0).exponential(100, (30, 6))
    routine, _ = read(*irregular, [10, 300, 5, 90, 90, 90], [90] * 6)
    assert np.isnan(routine[:-1]).all() and routine[-1] == 90
