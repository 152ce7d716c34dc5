"""Figures and tables for a thesis: Portuguese labels, decimal commas and LaTeX."""

import re
import shutil
import subprocess

import matplotlib.pyplot as plt
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cadencia.publish import _language
from cadencia.publish._plots import rendering
from cadencia.publish._tables.latex import as_latex

SYMBOLS = [["name", "R$", "p"], ["λd", "1,234.5", "1.5e-07"], ["5%", "-2", "inf"]]
PROSE = [
    ["meaning", "mean PV at the best interval (R$ a month)", "share of the base payment (%)"],
    ["rate at which the wait for a planned outage ends, after an inspection", "3.153,7", "0,5"],
    ["[a] & b_c ≥ 10⁻⁴ #1 {x} ~ ^ \\ 1/μ0 ΔPV ϕ ϵ Α ς", "1", "2"],
]
NUMBERS = [["interval"] * 6, ["1.5690e-04"] * 6]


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


def test_a_narrow_table_is_a_plain_tabular():
    latex = as_latex(SYMBOLS).splitlines()
    assert latex[0] == r"\begin{tabular}{lrr}"
    assert latex[2] == r"name & R\$ & p \\"
    assert latex[4] == r"$\lambda_{d}$ & $1{,}234.5$ & $1.5{\times}10^{-7}$ \\"
    assert latex[5] == r"5\% & $-2$ & $\infty$ \\"


def test_every_greek_letter_has_a_command_that_latex_knows():
    small = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma"
    variants = "varepsilon vartheta varpi varrho varsigma varphi"
    capitals = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
    known = f"{small} tau upsilon phi chi psi omega {variants} {capitals} mathrm".split()
    letters = [chr(code) for code in (*range(0x391, 0x3AA), *range(0x3B1, 0x3CA)) if code != 0x3A2]
    latex = as_latex([[letter] for letter in (*letters, *"ϕϵϑϖϱϰ\N{MICRO SIGN}\N{OHM SIGN}")])
    assert latex.isascii()
    assert set(re.findall(r"\$\\([A-Za-z]+)", latex)) == set(known)
    assert r"$\phi$ $\varphi$ $\epsilon$ $\varepsilon_{1}$" in as_latex([["ϕ φ ϵ ε1"]])


def test_a_wide_table_wraps_its_words_and_keeps_its_numbers_to_the_right():
    latex = as_latex(PROSE).splitlines()
    assert latex[0] == r"\begin{tabular}{lrr}"
    assert r"(R\$~a~month)" in latex[2]
    assert latex[4].startswith(r"\parbox") and latex[4].endswith(r"& $3.153{,}7$ & $0{,}5$ \\")


def test_a_table_that_cannot_wrap_shrinks():
    latex = as_latex(NUMBERS)
    assert latex.startswith(r"{\footnotesize") and latex.endswith("\\end{tabular}}\n")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
def test_tables_compile_inside_the_margins_with_no_package(tmp_path):
    tables = "\n".join(r"\noindent" + as_latex(rows) for rows in (SYMBOLS, PROSE, NUMBERS))
    page = rf"\documentclass[a4paper]{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "page.tex").write_text(page, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert b"Overfull" not in run.stdout
