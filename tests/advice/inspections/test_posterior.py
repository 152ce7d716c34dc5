"""The posterior's mode is precise, so that the advice does not depend on the processor."""

import numpy as np
import pandas as pd
import pytest

from cadencia.advice._inspections.posterior import Likelihood
from cadencia.advice._preparation.history import Exposure


def likelihood(noise=0.0):
    """Forty assets in four yearly cycles, whose failures follow both the season and the age."""
    random = np.random.default_rng(0)
    asset = np.repeat(np.arange(40), 4)
    start = random.uniform(0, 365, 40)[asset] + 365 * np.tile(np.arange(4), 40)
    cycle = random.choice(160, 900, p=random.dirichlet(np.ones(160)))
    age = 365 * random.power(1.5, 900)
    episodes = pd.DataFrame({"asset": asset[cycle], "start": start[cycle] + age, "age": age})
    episodes = episodes[random.random(900) < 0.6 + 0.4 * np.cos(episodes.start / 58.1)]
    exposure = Exposure(asset, start, start + 365 + noise, np.zeros(160))
    return Likelihood(episodes, exposure, pd.DataFrame(0, range(40), ["seen", "expected"]), 365)


@pytest.mark.parametrize("shape", [None, 0, 12])
def test_the_gradient_is_the_slope_of_the_log_density(shape):
    model = likelihood()
    point = np.random.default_rng(1).normal(0, 0.3, len(model.spreads) + (shape is not None))
    moves = 1e-5 * np.eye(len(point))
    slope = (model.parts(point + moves, shape)[0] - model.parts(point - moves, shape)[0]) / 2e-5
    assert len(point) > 4
    assert model.gradient(point[None], shape)[0] == pytest.approx(slope, rel=1e-5, abs=1e-5)


def test_rounding_in_the_data_does_not_move_the_posterior():
    exact, rounded = likelihood().posterior(), likelihood(noise=1e-12).posterior()
    assert rounded.mean_share == pytest.approx(exact.mean_share, rel=1e-9)
