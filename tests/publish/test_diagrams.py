"""Flowcharts: what they join, and that their text stays inside its boxes."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from cadencia.publish import flowchart, procedure
from cadencia.publish._plots.diagrams import FILLS

STEPS = [
    ("Draw a value", r"$x = \mu + \sigma\sqrt{\lambda_3^2/4}$", "eq. 4.22"),
    ("Escrever a curva da PV em cada ponto, com as outras taxas em suas médias", "", ""),
    ("Summarise", "", "table 4.2"),
]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def patches(figure, kind):
    figure.draw_without_rendering()
    return [patch for patch in figure.axes[0].patches if isinstance(patch, kind)]


def test_each_box_of_a_procedure_holds_its_own_step():
    figure = procedure(STEPS)
    for number, box in enumerate(patches(figure, FancyBboxPatch), start=1):
        inside = [
            text.get_text()
            for text in figure.axes[0].texts
            if box.get_window_extent().count_contains(text.get_window_extent().corners()) == 4
        ]
        assert [*filter(None, inside)] == [str(number), *filter(None, STEPS[number - 1])]


def test_arrows_run_down_the_steps_and_back_along_a_loop():
    figure = procedure(STEPS, loops={(3, 1): "again"})
    boxes = [box.get_bbox().padded(0.05) for box in patches(figure, FancyBboxPatch)]

    def step_at(point):
        return next(n for n, box in enumerate(boxes, start=1) if box.contains(*point))

    paths = [arrow.get_path().vertices for arrow in patches(figure, FancyArrowPatch)]
    # An arrow's path is its shaft, and then a closed triangle whose second corner is the tip.
    assert [(step_at(path[0]), step_at(path[-3])) for path in paths] == [(1, 2), (2, 3), (3, 1)]


def test_only_the_chosen_steps_are_shaded():
    boxes = patches(procedure(STEPS, shaded=[2]), FancyBboxPatch)
    assert [to_hex(box.get_facecolor()) != "#ffffff" for box in boxes] == [False, True, False]


@pytest.mark.parametrize(
    ("steps", "options", "message"),
    [
        ([], {}, "at least one step"),
        (STEPS, {"shaded": [4]}, "no step 4"),
        (STEPS, {"loops": {(2, 0): ""}}, "no step 0"),
    ],
)
def test_a_step_that_is_not_there_is_refused(steps, options, message):
    with pytest.raises(ValueError, match=message):
        procedure(steps, **options)


def test_a_flowchart_snakes_back_on_its_second_row():
    texts = flowchart(["a", "b", "c"], columns=2).axes[0].texts
    place = {text.get_text(): text.get_position() for text in texts}
    assert place["1. a"][0] < place["2. b"][0] == place["3. c"][0]
    assert place["1. a"][1] == place["2. b"][1] > place["3. c"][1]


def test_the_six_fills_of_the_lines_chain_differ_in_a_grey_print():
    roles = ["up", "check", "work", "wait", "planned", "down"]
    greys = sorted(255 * np.dot(to_rgb(FILLS[role]), [0.299, 0.587, 0.114]) for role in roles)
    assert min(np.diff(greys)) > 15
