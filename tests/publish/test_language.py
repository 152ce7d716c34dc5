"""Figures and tables for a thesis: Portuguese labels and decimal commas."""

import re

import matplotlib.pyplot as plt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cadencia.publish import _language
from cadencia.publish._plots import rendering


@pytest.fixture
def catalogue(monkeypatch):
    entries = {
        "inspection interval (days)": "intervalo (dias)",
        "# days": "# dias",
        "from eq. #, #": "pela eq. #, #",
        "# of # cases": "em #2 casos, #1",
        "cuts at #, #, #": "cortes em #, #, #",
        "# degrees": r"#\ngraus",
        "long label": r"rótulo\nlongo",
        r"$\nu_\text{least}$ here": r"$\nu_\text{mínimo}$\naqui",
        "one value for each rate": "um valor para cada taxa",
    }
    monkeypatch.setattr(_language, "catalogue", lambda: entries)
    yield
    plt.close("all")


@pytest.mark.parametrize(
    ("english", "portuguese"),
    [
        ("3,401.5 days", "3.401,5 dias"),
        ("$x = 0.5$ days", "$x = 0{,}5$ dias"),
        ("$1{,}000.5$", "$1.000{,}5$"),
        ("from eq. 3.19, $a$", "pela eq. 3.19, $a$"),
        ("2 of 5 cases", "em 5 casos, 2"),
        (r"R\$ 1,000.25 or R\$ 2", r"R\$ 1.000,25 or R\$ 2"),
        ("−0.25", "−0,25"),
        ("1.5e-05", "1,5e-05"),
        ("cuts at 0.5, 1, 2", "cortes em 0,5; 1; 2"),
        ("cuts at 1, 2, 3", "cortes em 1, 2, 3"),
        ("$(0.5, -1.5)$", "$(0{,}5; -1{,}5)$"),
        (r"$\nu = 3$", r"$\nu = 3$"),
        (r"$\nu = 3$ degrees", "$\\nu = 3$\ngraus"),
        (r"$\nu_\text{least}$ here", "$\\nu_\\text{mínimo}$\naqui"),
        ("long label", "rótulo\nlongo"),
        ("one value\nfor each rate", "um valor para\ncada taxa"),
        ("my own # of\nfaults: 0.5", "my own # of\nfaults: 0,5"),
    ],
)
def test_labels_are_translated_with_decimal_commas(catalogue, english, portuguese):
    assert _language.translate(english) == portuguese


@given(st.floats(-1e12, 1e12), st.sampled_from([",.2f", ".6g", ".3e"]))
def test_a_translated_number_keeps_its_value(value, spec):
    english = format(value, spec)
    read_back = _language.translate(english).replace(".", "").replace(",", ".")
    assert float(read_back) == float(english.replace(",", ""))


def test_only_labels_with_words_need_an_entry():
    labels = ["0.5", "D1", r"$\lambda_{me}$", "86.85\ndays", r"$P(\text{failed})$"]
    assert _language.templates(labels) == ["# days", r"$P(\text{failed})$"]


@pytest.mark.parametrize("panels", [1, 2, 3])
def test_a_translated_figure_keeps_its_commas_when_its_axes_are_shared(catalogue, panels):
    figure, axes = plt.subplots(1, panels, sharey=True, squeeze=False)
    axes[0, 0].set(xlabel="inspection interval (days)", xticks=[], yticks=[0.2, 0.4])
    _language.translate_figure(figure)
    rendering.render(figure, "pdf")
    assert axes[0, 0].get_xlabel() == "intervalo (dias)"
    assert {"0,2", "0,4"} <= set(rendering.labels(figure))
    assert not re.search(r"\d\.\d", " ".join(rendering.labels(figure)))
