"""Tables as LaTeX: they need no package, and each fits the line of an A4 page."""

import html
import re
import shutil
import subprocess

import pytest

from cadencia._bundle import ROOT
from cadencia.publish._language import translate
from cadencia.publish._tables.latex import as_latex
from cadencia.publish.runner import notebooks

SYMBOLS = [["name", "R$", "p"], ["λd", "1,234.5", "1.5e-07"], ["5%", "-2", "inf"]]
PROSE = [
    ["meaning", "mean PV at the best interval (R$ a month)", "share of the base payment (%)"],
    ["rate at which the wait for a planned outage ends, after an inspection", "3.153,7", "0,5"],
    ["[a] & b_c ≥ 10⁻⁴ #1 {x} ~ ^ \\ 1/μ0 ΔPV ϕ ϵ Α ς", "1", "2"],
]
NUMBERS = [["interval"] * 6, ["1.569e-04"] * 6]
WIDE = [
    ["schedule", "case", *(f"interval {n}" for n in range(12))],
    *(["by the calendar", case, *(f"{n},000.25" for n in range(1, 13))] for case in "AB"),
]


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


def test_a_word_among_numbers_stands_to_the_right_with_them():
    rows = [["case", "days"], ["1st", "30"], ["late", "never"], ["last", "≥ 115"]]
    assert as_latex(rows).startswith(r"\begin{tabular}{lr}")


def test_a_table_that_cannot_wrap_shrinks():
    latex = as_latex(NUMBERS)
    assert latex.startswith(r"{\footnotesize") and latex.endswith("\\end{tabular}}\n")


def test_a_table_that_cannot_shrink_is_divided_and_repeats_its_labels():
    latex = as_latex(WIDE)
    parts = latex.count(r"\begin{tabular}") - 1
    assert parts > 1 and latex.count("schedule & case &") == latex.count("& B &") == parts
    assert sorted(map(int, re.findall(r"(\d+)\{,\}000", latex))) == sorted([*range(1, 13)] * 2)


def shown_rows(page):
    lines = re.findall(r"<tr>(.*?)</tr>", page, re.S)
    return [[*map(html.unescape, re.findall(r"<t[dh] .*?>(.*?)</t", line, re.S))] for line in lines]


@pytest.fixture(scope="module")
def tables():
    """Those in figures/, each of them in Portuguese, and the awkward ones above."""
    samples = {"symbols": SYMBOLS, "prose": PROSE, "numbers": NUMBERS, "wide": WIDE}
    found = {name: as_latex(rows) for name, rows in samples.items()}
    for file in notebooks.select([]).values():
        outputs = [o for cell in notebooks.code_cells(notebooks.read(file)) for o in cell.outputs]
        for output in outputs:
            item = output.get("metadata", {}).get("cadencia", {})
            if item.get("kind") == "table":
                name, rows = item["file"], shown_rows(output.data["text/html"])
                found[name] = (ROOT / "figures" / f"{name}.tex").read_text("utf-8")
                found[f"{name}, in Portuguese"] = as_latex([[*map(translate, r)] for r in rows])
    assert len(found) == len(samples) + 2 * len(list(ROOT.glob("figures/*/*.tex")))
    return found


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
@pytest.mark.parametrize("points", [10, 11, 12])
def test_every_table_compiles_inside_the_margins_with_no_package(tables, points, tmp_path):
    lines = [rf"\documentclass[a4paper,{points}pt]{{article}}\begin{{document}}"]
    for number, table in enumerate(tables.values()):
        lines.append(rf"\typeout{{@table {number}}}\noindent{table}\par")
    (tmp_path / "page.tex").write_text("\n".join([*lines, r"\end{document}"]), "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    logs = dict(zip(tables, run.stdout.split("@table ")[1:], strict=True))
    faults = {name: re.findall(r"^(?:!|Overfull).*", log, re.M) for name, log in logs.items()}
    assert {name: found for name, found in faults.items() if found} == {}
    assert run.returncode == 0
