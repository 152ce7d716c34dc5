import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
import pytest

from cadencia import Chain
from cadencia.publish import state_diagram
from cadencia.publish._plots import rendering
from cadencia.publish._plots.sliders import slider_panel
from cadencia.publish._tables.cells import cells
from cadencia.publish.runner import parameters


def plot(slope=1.0):
    figure, ax = plt.subplots()
    ax.plot([0, 1], [0, slope])
    ax.set_xlabel("inspection interval (days)")
    return figure


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("file_format", ["png", "pdf", "svg"])
def test_a_figure_has_the_same_bytes_each_time(file_format):
    with plt.style.context(rendering.STYLE):
        assert rendering.render(plot(), file_format) == rendering.render(plot(), file_format)


def test_a_table_as_text():
    table = pd.DataFrame({"R$": [1234.5, -1e-9], "p": [1.5e-7, None]}, ["λd", "5%"])
    rows = cells(table.rename_axis("name"), {"R$": ",.1f"})
    assert rows == [["name", "R$", "p"], ["λd", "1,234.5", "1.5e-07"], ["5%", "0.0", ""]]


@pytest.mark.parametrize("index", [[10, 20, 30], range(10, 40, 10), range(1, 4), range(2, -1, -1)])
def test_evenly_spaced_row_labels_are_kept(index):
    frame = pd.DataFrame({"p": [1, 2, 3]}, index)
    for table in (frame, frame.p, pd.Series(dict(frame.p))):
        assert [row[0] for row in cells(table)[1:]] == [str(label) for label in index]
    assert cells(frame.reset_index(drop=True)) == [["p"], ["1"], ["2"], ["3"]]


def test_a_matplotlibrc_changes_no_figure_but_a_notebook_may(monkeypatch):
    with plt.rc_context():
        rendering.use_style()
        expected = rendering.render(plot())
        for key, value in {
            "text.usetex": True,
            "axes.facecolor": "red",
            "savefig.pad_inches": 2,
        }.items():
            monkeypatch.setitem(matplotlib.rcParamsOrig, key, value)  # as read from the file
            plt.rcParams[key] = value
        rendering.use_style()
        assert rendering.render(plot()) == expected
        plt.rcParams["axes.facecolor"] = "blue"
        rendering.use_style()
        assert plt.rcParams["axes.facecolor"] == "blue"


def test_a_diagram_cannot_drift_from_its_chain():
    chain = Chain({("a", "b"): 1, ("b", "a"): 2})
    with pytest.raises(ValueError, match=r"lacks the chain's transitions \[\('b', 'a'\)\]"):
        state_diagram(chain, {"a": (0, 0), "b": (1, 0)}, {("a", "b"): "x"})


def test_moving_a_slider_redraws_the_picture():
    slider, image = slider_panel(plot, {"slope": [2.0, 3.0]}, b"first").children
    assert (slider.value, bytes(image.value)) == (1.0, b"first")
    slider.value = 3.0
    assert bytes(image.value) == rendering.render(plot(3.0), dpi=100)


def test_a_parameter_mistyped_to_papermill_itself_is_an_error():
    history = ["", "import numpy", "seed = 0\nyears = 7"]
    parameters.check_injected([*history, "# Parameters\nyears = 3"], "one")
    with pytest.raises(ValueError, match="one has no parameter 'yeras'. Did you mean 'years'"):
        parameters.check_injected([*history, "# Parameters\nyeras = 3"], "one")
    with pytest.raises(ValueError, match="no parameter 'zzz'"):
        history = ["", "import numpy", "repair_hours = 1", "# Parameters\nzzz = 3"]
        parameters.check_injected(history, "start_here")


@pytest.mark.parametrize(
    "start", ["# Parameters\n", "%matplotlib inline\n", "%%time\n", "!echo hello\n"]
)
@pytest.mark.parametrize("before", ["import numpy", "import numpy\nfolder = 'a'", "not Python !"])
def test_a_parameters_cell_may_have_a_heading_or_magics(start, before):
    history = ["", before, f"{start}seed = 0\nyears = 7"]
    assert parameters.assigned_names(history[-1]) == ["seed", "years"]
    parameters.check_injected(history, "one")
    parameters.check_injected([*history, "# Parameters\nyears = 3"], "one")
    with pytest.raises(ValueError, match="no parameter 'yeras'"):
        parameters.check_injected([*history, "# Parameters\nyeras = 3"], "one")
