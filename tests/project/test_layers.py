"""The core is thin, and imports point one way: between layers, and between files."""

import ast
import subprocess
import sys

import pytest

from cadencia._bundle import ROOT

NUMERIC = {"numpy", "scipy"}
METHODS = NUMERIC | {"markov", "penalty", "uncertainty", "decision"}
TABLES = {"numpy", "pandas"}
NOTEBOOKS = {"IPython", "ipywidgets", "jupyter_client", "nbclient", "nbformat", "papermill", "tqdm"}
MAY_IMPORT = {
    **dict.fromkeys(["markov", "penalty", "uncertainty", "decision"], NUMERIC),
    "models": METHODS,
    "datasets": TABLES,
    "records": TABLES | {"python_calamine", "selectolax"},
    "advice": METHODS | TABLES | {"models", "records", "datasets"},
    "publish": NOTEBOOKS | {"numpy", "matplotlib", "PIL"},
}


def modules(folder):
    """The source of each module under `folder`, by its import name."""
    found = {}
    for file in (ROOT / folder).rglob("*.py"):
        name = ".".join(file.relative_to(ROOT / folder).with_suffix("").parts)
        found[name.removesuffix(".__init__")] = file.read_text(encoding="utf-8")
    return found


CORE, TOOLS = modules("lib"), modules("tools")
PACKAGE = CORE | TOOLS


def imported_names(source):
    """Each dotted name that `source` imports, even inside a function or for annotations alone."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "use absolute imports"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imported_modules(source, package):
    names = imported_names(source)
    return {name if name in package else name.rpartition(".")[0] for name in names} & package.keys()


def layer(name):
    return name.removeprefix("cadencia.").partition(".")[0]


def is_private(word):
    return word.startswith("_") and not word.endswith("__")


def test_the_core_is_thin_and_imports_no_tool():
    assert sum(source.count("\n") for source in CORE.values()) < 5000
    for name, source in CORE.items():
        assert imported_modules(source, PACKAGE) <= CORE.keys(), name


@pytest.mark.parametrize("checked", MAY_IMPORT)
def test_a_layer_imports_only_what_it_may(checked):
    sources = {name: source for name, source in PACKAGE.items() if layer(name) == checked}
    assert sources
    shared = {layer(name) for name in PACKAGE if is_private(layer(name))}
    allowed = {checked, *MAY_IMPORT[checked], *shared, *sys.stdlib_module_names}
    for name, source in sources.items():
        assert set(map(layer, imported_names(source))) <= allowed, name


def test_importing_the_package_is_light():
    code = "import sys, cadencia; print(*{'matplotlib', 'pandas'} & sys.modules.keys())"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == ""
