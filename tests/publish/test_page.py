"""A figure takes the width and the text of the user's page; rounding does not replace a picture."""

import re

import matplotlib.pyplot as plt
import pytest

from cadencia.publish._plots.page import Page
from cadencia.publish._plots.rendering import differ_only_by_rounding, render, use_style


@pytest.fixture
def plot():
    def draw(end=1.0, color="C0"):
        figure, ax = plt.subplots()
        ax.plot([0, 0.7], [0, end], color=color)
        ax.set(xlabel="interval (days)", xlim=(0, 1), ylim=(0, 1.1))
        return figure

    with plt.rc_context({"backend": "agg"}):
        use_style()
        yield draw
        plt.close("all")


@pytest.mark.parametrize("width_cm", [8, 16])
def test_a_figure_has_the_width_and_the_size_of_text_that_were_asked_for(plot, width_cm):
    page, figure = Page(font_size=12, width_cm=width_cm), plot()
    assert page.fit(figure) is None
    svg = render(figure, "svg", width_inches=page.width_inches).decode()
    assert float(re.search(r'width="([\d.]+)pt"', svg)[1]) == pytest.approx(width_cm / 2.54 * 72)
    assert figure.axes[0].xaxis.label.get_fontsize() == pytest.approx(12)


def test_labels_that_cover_each_other_are_reported(plot):
    figure = plot()
    for text in ("one label", "another"):
        figure.axes[0].text(0.5, 0.5, text)
    assert "overlap" in Page(width_cm=16).fit(figure)


def test_a_font_that_is_not_installed_is_refused():
    with pytest.raises(ValueError, match="'No Such Font' is not installed. There are: .*DejaVu"):
        Page(font="No Such Font")


def test_rounding_leaves_a_picture_alone_and_a_real_change_does_not(plot):
    picture, rounded = render(plot()), render(plot(end=1.00002))
    assert picture != rounded and differ_only_by_rounding(picture, rounded)
    assert not differ_only_by_rounding(picture, render(plot(end=1.002)))
    assert not differ_only_by_rounding(picture, render(plot(color="C1")))
    assert not differ_only_by_rounding(b"not a picture", picture)
