"""The core is thin, and imports point one way: between layers, and between files."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter

import pytest

from cadencia._bundle import ROOT

NUMERIC = {"numpy", "scipy"}
METHODS = NUMERIC | {"markov", "penalty", "uncertainty", "decision"}
TABLES = {"numpy", "pandas"}
JUPYTER = {"IPython", "ipywidgets", "jupyter_client", "jupyter_core"}
NOTEBOOKS = JUPYTER | {"nbclient", "nbformat", "papermill", "tqdm"}
MAY_IMPORT = {
    **dict.fromkeys(["markov", "penalty", "uncertainty", "decision"], NUMERIC),
    "models": METHODS,
    "datasets": TABLES,
    "records": TABLES | {"datasets", "python_calamine", "selectolax"},
    "advice": METHODS | TABLES | {"models", "records", "datasets"},
    "publish": NOTEBOOKS | TABLES | {"matplotlib", "PIL", "advice", "penalty"},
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


def cycle(package):
    graph = {name: imported_modules(source, package) for name, source in package.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def private_imports(package):
    """A private name belongs to the package or the module that holds it."""
    for module, source in package.items():
        for name in imported_names(source):
            words = name.split(".")
            owners = [".".join(words[:n]) for n, word in enumerate(words) if is_private(word)]
            if any(not f"{module}.".startswith(f"{owner}.") for owner in owners):
                yield f"{module} imports {name}"


def private_attributes(package):
    """A private attribute may be used only in the layer that defines it."""
    defined, used = set(), set()
    for module, source in package.items():
        for node in ast.walk(ast.parse(source)):
            match node:
                case ast.FunctionDef(name) | ast.Name(name, ast.Store()):
                    defined.add((layer(module), name))
                case ast.Attribute(ast.Name("self"), name, ast.Store()):
                    defined.add((layer(module), name))
                case ast.Attribute(_, name) if is_private(name):
                    used.add((module, name))
    named_tuple = {"_asdict", "_fields", "_make", "_replace"}
    for module, name in sorted(used):
        if (layer(module), name) not in defined and name not in named_tuple:
            yield f"{module} uses {name}"


def lines_without_docstrings(source):
    lines = source.count("\n")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            lines -= node.body[0].end_lineno - node.body[0].lineno + 1
    return lines


def test_only_docstrings_are_left_out_of_the_count_of_lines():
    source = '"""A module."""\n\ndef f():\n    """Two\n    lines."""\n    return """a\n    b"""\n'
    assert lines_without_docstrings(source) == 4


def test_the_core_is_thin_and_imports_no_tool():
    assert sum(map(lines_without_docstrings, CORE.values())) < 5000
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


def test_no_files_import_each_other():
    assert cycle(PACKAGE) == []


def test_no_package_reaches_into_another():
    assert [*private_imports(PACKAGE), *private_attributes(PACKAGE)] == []


def test_those_searches_find_what_they_look_for():
    package = {
        "cadencia.a.one": "from cadencia.b import _two\n_two.Log()._rows",
        "cadencia.b._two": "class Log:\n  _rows = 0\n  def f(self):\n    import cadencia.a.one",
        "cadencia.b.three": "from cadencia.b._two import Log\nLog()._rows",
    }
    assert set(cycle(package)) == {"cadencia.a.one", "cadencia.b._two"}
    assert list(private_imports(package)) == ["cadencia.a.one imports cadencia.b._two"]
    assert list(private_attributes(package)) == ["cadencia.a.one uses _rows"]


def test_importing_the_package_is_light():
    code = "import sys, cadencia; print(*{'matplotlib', 'pandas'} & sys.modules.keys())"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == ""
