"""The text that stands for a figure in nbval sees what a reader would, and no rounding noise."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from cadencia.publish._plots.fingerprint import describe

X = np.linspace(-2, 2, 9)
DRAW = {
    "curve": lambda ax, x, y: ax.plot(x, y),
    "bars": lambda ax, x, y: ax.bar(x, y, 0.4),
    "lying bars": lambda ax, x, y: ax.barh(x, y, 0.4),
    "points": lambda ax, x, y: ax.scatter(x, y),
    "area": lambda ax, x, y: ax.fill_between(x, y),
    "polygon": lambda ax, x, y: ax.fill(x, y),
    "stems": lambda ax, x, y: ax.vlines(x, 0, y),
    "inset": lambda ax, x, y: ax.inset_axes((0, 0, 0.5, 0.5)).plot(x, y),
}
SHAPES = {"rising": np.exp(X), "odd": X**3, "near one": 1 - 1e-4 * np.exp(X)}
CHANGES = {
    "mirrored": lambda x, y: (-x, y),
    "upside down": lambda x, y: (x, -y),
    "upside down in place": lambda x, y: (x, 2 * y.mean() - y),
    "reversed": lambda x, y: (x, y[::-1]),
    "two swapped": lambda x, y: (x, y[[0, 1, 2, 3, 4, 5, 7, 6, 8]]),
    "1% larger": lambda x, y: (x, 1.01 * y),
}


AXES = Figure().subplots()  # making one takes far longer than drawing on it


def drawn(draw, *data):
    shapes = (*AXES.lines, *AXES.patches, *AXES.collections, *AXES.images)
    for artist in (*shapes, *AXES.texts, *AXES.child_axes):
        artist.remove()
    AXES.set(yscale="linear", xlim=(0, 1), ylim=(0, 1), autoscale_on=True)
    AXES.relim()
    assert describe(AXES.figure) == ""
    draw(AXES, *data)
    return describe(AXES.figure)


@pytest.mark.parametrize("kind", DRAW)
@pytest.mark.parametrize("shape", ["rising", "odd"])
def test_sign_order_and_size_are_seen(kind, shape):
    before = drawn(DRAW[kind], X, SHAPES[shape])
    missed = [n for n, f in CHANGES.items() if drawn(DRAW[kind], *f(X, SHAPES[shape])) == before]
    assert not missed


@pytest.mark.parametrize("y", [SHAPES["near one"], 5 + np.exp(-(X**2))])
def test_a_slight_or_symmetric_curve_is_seen_upside_down(y):
    assert drawn(DRAW["curve"], X, y) != drawn(DRAW["curve"], X, 2 * y.mean() - y)


def test_a_cloud_in_no_order_is_seen_mirrored():
    x, scatter = np.random.default_rng(0).normal(size=(2, 500))
    x, y = np.r_[x, -x[::-1], -x, x[::-1]], np.r_[x, -x[::-1], -x, x[::-1]] + np.tile(scatter, 4)
    assert drawn(DRAW["points"], x, y) != drawn(DRAW["points"], -x, y)


@pytest.mark.parametrize("method", ["imshow", "pcolormesh", "contourf"])
def test_a_flipped_image_is_seen(method):
    grid = np.add.outer(np.arange(60.0) ** 2, 30 * np.arange(60.0))
    grids = [grid, grid[::-1], grid[:, ::-1], grid.T, -grid]
    assert len({drawn(lambda ax, g: getattr(ax, method)(g), g) for g in grids}) == len(grids)


def test_inverted_axes_are_seen():
    def draw(ax, across, up):
        ax.plot(X, X**3)
        ax.set(xlim=(-9 * across, 9 * across), ylim=(-9 * up, 9 * up))

    assert len({drawn(draw, across, up) for across in (1, -1) for up in (1, -1)}) == 4


def test_a_change_of_scale_is_seen():
    def draw(ax, scale):
        ax.plot(X, np.exp(X))
        ax.set_yscale(scale)

    assert len({drawn(draw, scale) for scale in ("linear", "log", "symlog")}) == 3


def test_a_moved_annotation_is_seen():
    def draw(ax, tip, tail):
        ax.annotate("", tip, tail, arrowprops={})

    places = [((1, 2), (3, 4)), ((1.01, 2), (3, 4)), ((1, 2), (3, 4.04)), ((3, 4), (1, 2))]
    assert len({drawn(draw, *place) for place in places}) == len(places)


@pytest.mark.parametrize("kind", DRAW)
def test_rounding_noise_is_not_seen(kind):
    """Among these are sums that cancel, a flat line, and sizes that end on a 5."""
    random = np.random.default_rng(0)
    for y in (*SHAPES.values(), np.full(9, 1.2345), np.r_[np.zeros(8), 3 * 1.2345]):
        exact = drawn(DRAW[kind], X, y)
        for _ in range(2):
            noise = 1e-13 * random.normal(size=(2, 9))
            assert drawn(DRAW[kind], X + noise[0], y + noise[1]) == exact


def test_a_point_at_zero_with_a_rounding_error_is_at_zero():
    def draw(ax, zero):
        ax.plot(X, X**3)
        ax.plot([zero], [zero], "o")

    assert drawn(draw, 0) == drawn(draw, 1e-16) == drawn(draw, -3e-17) != drawn(draw, 1e-3)
