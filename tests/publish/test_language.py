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
        (r"R\$ 1,000.25 + R\$ 2", r"R\$ 1.000,25 + R\$ 2"),
        ("R$ 200,000", "R$ 200.000"),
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
        ("2.5 h", "2,5 h"),
        ("$x_{1,2} = 0.5$", "$x_{1,2} = 0{,}5$"),
    ],
)
def test_labels_are_translated_with_decimal_commas(catalogue, english, portuguese):
    assert _language.translate(english) == portuguese


@pytest.mark.parametrize(
    "label",
    [
        *("R$ 200.000", r"R\$ 200.000", "R$ 1.234,56", "Tabela 7.1", "taxa de 0,5\npor ano"),
        *("0,5", "0,125", "1.000.000", "2,5 h", "$x = 0{,}5$", "custo: 20.000", "my own 0.5"),
    ],
)
def test_a_users_own_label_stays_as_typed(catalogue, label):
    assert _language.translate(label) == label


def test_ticks_that_a_user_wrote_in_portuguese_stay_as_typed(catalogue):
    figure, ax = plt.subplots()
    ax.set_xticks([200_000], ["200.000"])
    ax.set_yticks([2.125], ["2.125"])
    _language.translate_figure(figure)
    rendering.render(figure, "pdf")
    assert {"200.000", "2,125"} <= set(rendering.labels(figure))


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
