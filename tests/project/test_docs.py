"""The commands, examples and numbers of the README and the manual."""

import doctest
import re
import shlex
import shutil

import pandas as pd
import pytest

from cadencia import Chain
from cadencia._bundle import ROOT
from cadencia.cli import _parser, main
from cadencia.publish import _scorecard
from cadencia.publish.runner import notebooks as _notebooks
from cadencia.publish.runner import parameters as _parameters

PAGES = {
    file.name: file.read_text("utf-8") for file in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], flags=re.MULTILINE | re.DOTALL)


def pages_with(language):
    return sorted(page for page in PAGES if blocks(language, page))


@pytest.fixture
def in_a_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data" / "examples", tmp_path / "data" / "examples")
    monkeypatch.chdir(tmp_path)


def test_every_block_of_code_is_of_a_kind_that_is_checked():
    for page, text in PAGES.items():
        kinds = set(re.findall(r"^```(.*)", text, flags=re.MULTILINE)[::2]) - {"text"}
        # test_worksheet.py runs that page's program on the file that the page shows.
        assert kinds <= ({"python"} if page == "worksheet.md" else {"console", "pycon", "sh"}), page


@pytest.mark.parametrize("page", pages_with("console"))
def test_a_command_prints_what_the_page_shows(page, in_a_checkout, capsys):
    for block in blocks("console", page):
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, _, shown = example.partition("\n")
            program, *arguments = shlex.split(command)
            assert (program, main(arguments)) == ("cadencia", 0)
            printed = capsys.readouterr().out
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_a_python_example_gives_what_the_page_shows(page, in_a_checkout):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks("pycon", page)), {}, page, page, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(test)
    assert attempted and not failed


def check_parameters(names, notebooks):
    for name, file in _notebooks.select(notebooks).items():
        known = _parameters.assigned_names(_notebooks.parameters_cell(_notebooks.read(file)))
        _parameters.check_names(names, known, name)


@pytest.mark.parametrize("page", pages_with("sh"))
def test_a_slow_command_names_targets_flags_and_parameters_that_exist(page, in_a_checkout):
    shutil.copytree(ROOT / "notebooks", "tese/notebooks")  # as an earlier command leaves it
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text("utf-8"), flags=re.MULTILINE)
    for line in "".join(blocks("sh", page)).replace("\\\n", "").splitlines():
        match shlex.split(line, comments=True):
            case ["make", *words]:
                assert {word for word in words if "=" not in word} <= set(targets), line
                check_parameters([], " ".join(words).partition("ONLY=")[2].split())
            case ["cadencia", *arguments]:
                options = _parser().parse_args(arguments)
                if arguments[0] == "reproduce":
                    check_parameters(dict(options.parameter), options.only)
            case ["papermill", notebook, _, *triples]:
                check_parameters(triples[1::3], [notebook])
            case _:
                assert line.partition("#")[0].strip() == "source .venv/bin/activate"


def test_the_readme_lists_every_page():
    listed = re.findall(
        r"^\| \[.*?\]\(docs/(.*?)\)",
        PAGES["README.md"].partition("## Manual")[2],
        flags=re.MULTILINE,
    )
    assert sorted(listed) == sorted(PAGES.keys() - {"README.md"})


def test_the_numbers_in_the_readme_are_the_results():
    rows = pd.DataFrame(_scorecard.read_scorecard())
    verdicts = rows.verdict.value_counts()
    ours = pd.to_numeric(rows.set_index(["item", "quantity"]).computed)
    errata = pd.DataFrame(_scorecard.read_errata())

    def table(name):
        return pd.read_csv(ROOT / "figures" / f"{name}.csv", index_col=0)

    pv = table("lines/extra_published_and_corrected")
    yearly, best = pv.loc["PV at today's interval"], pv.loc["best interval (days)"]
    forced = table("lines/extra_penalty_by_simulation").loc["forced"]
    doubted = table("lines/extra_doubts_together").filter(like="best interval").stack()
    shortest = pd.to_numeric(doubted, errors="coerce").min()
    growth = table("protection/extra_growth_by_model").growth
    probe = 1 / (24 * (1 / 8760 + (3 - 5**0.5) / 2 * (1 / 720 - 1 / 8760)))  # a golden section
    arithmetic = re.search(
        r"Of the matches, (\d+)", _scorecard.totals(_scorecard.read_scorecard())
    )[1]
    assert "never" in doubted.tolist()
    assert table("relays/extra_claims").filter(like="ST = 99%", axis=0).stack().tolist() == [
        "yes",
        "no",
    ]
    for sentence in [
        f"[{len(errata)} errata]",
        f"of which {(errata.changes != '').sum()} change a conclusion",
        f"all {len(rows)} printed results; {verdicts['match']} match",
        f"{arithmetic} of them only as arithmetic",
        f"failures {forced['formula'] / forced['with the unit error']:.1f} times",
        f"costs {yearly['corrected, at random']:,.0f} reais a month",
        f"where it prints {yearly['printed']:,}",
        f"uncertainty, {probe:.1f} days",
        f"converged search, it is {best['with the unit error, at random']:.0f} days",
        f"converged search, it is {ours['section 6.3, with uncertainty', 'days']:.0f} days",
        f"every {best['corrected, by the calendar']:.0f} days by the calendar",
        f"from {shortest:.0f} days to never",
        "by {:.1f}, {:.1f} or {:.0f} in its three cases".format(*growth),
        f"no wear gives {growth['constant hazard']}",
    ]:
        assert sentence in PAGES["README.md"]


def test_the_stated_limit_on_states_is_the_real_one():
    limit = int(re.search(r"up to ([\d,]+) states", PAGES["models.md"])[1].replace(",", ""))
    assert len(Chain({(i, i + 1): 1 for i in range(limit - 1)}).states) == limit
    with pytest.raises(ValueError, match=f"{limit:,}"):
        Chain({(i, i + 1): 1 for i in range(limit)})


def test_the_first_page_links_every_notebook():
    notebook = _notebooks.read(_notebooks.FOLDER / "start_here.ipynb")
    linked = re.findall(r"\]\((.*?)\.ipynb\)", "".join(cell.source for cell in notebook.cells))
    assert sorted([*linked, "start_here"]) == _notebooks.all_names()
