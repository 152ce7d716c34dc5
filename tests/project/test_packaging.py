"""The package says what it is, is pinned, and leans on nothing that Windows lacks."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import version

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import cadencia
from cadencia._bundle import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
POSIX_ONLY = re.compile(
    r"(fcntl|grp|pty|pwd|resource|termios|tty)(\.|$)"
    r"|os\.(fork|killpg|getpgid|setpgrp|setsid|gete?[ug]id|f?chown|mkfifo|nice|uname|sched_\w+)$"
    r"|signal\.(SIG(ALRM|CHLD|HUP|KILL|PIPE|QUIT|USR\d)|alarm|setitimer|pthread_\w+)$"
)


def unportable(source):
    """Each POSIX-only name that `source` uses unguarded, and each text file with no encoding."""
    for node in ast.walk(ast.parse(source)):
        names = []
        match node:
            case ast.Import(aliases):
                names = [alias.name for alias in aliases]
            case ast.ImportFrom(module, aliases):
                names = [f"{module}.{alias.name}" for alias in aliases]
            case ast.Attribute(ast.Name(module), name) if module in ("os", "signal"):
                names = [] if f'hasattr({module}, "{name}")' in source else [f"{module}.{name}"]
            case ast.Call(ast.Name("open") | ast.Attribute(_, "open" | "read_text" | "write_text")):
                if not re.search(
                    r"utf-8|encoding=|'[rwxa]\+?b'|^(os|Image|\S*archive|\S*zip)\.open",
                    ast.unparse(node),
                ):
                    yield ast.unparse(node)
        yield from filter(POSIX_ONLY.match, names)


def test_the_package_has_no_posix_only_call_and_names_every_encoding():
    for file in [*ROOT.glob("lib/**/*.py"), *ROOT.glob("tools/**/*.py")]:
        assert list(unportable(file.read_text(encoding="utf-8"))) == [], file


def test_that_search_finds_what_it_looks_for():
    bad = ["import fcntl", "from os import fork", "signal.SIGKILL", "open(f)", "f.write_text(t)"]
    good = ["os.getpid()", "f.open('rb')", 'hasattr(os, "nice") and os.nice(1)']
    assert [line for line in bad + good if list(unportable(line))] == bad


def test_the_package_runs_as_a_module_and_gives_its_version():
    command = [sys.executable, "-m", "cadencia"]
    run = subprocess.run([*command, "--version"], capture_output=True, text=True, check=True)
    assert run.stdout == f"cadencia {version('cadencia')}\n"
    failing = [*command, "bill", "no such log.csv", "--base-payment", "1"]
    assert subprocess.run(failing, capture_output=True).returncode == 1


def test_the_citation_is_of_this_release():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    for key in ("version", "license", "authors"):
        assert citation[key] == PROJECT[key]


def test_the_conda_environment_has_every_dependency_with_the_same_bounds():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *from_conda, last = environment["dependencies"]
    *from_pip, package = last["pip"]

    def bounds(lines):
        needs = map(Requirement, (line.replace("matplotlib-base", "matplotlib") for line in lines))
        return {canonicalize_name(needed.name): needed.specifier for needed in needs}

    listed = bounds([*from_conda, *from_pip])
    assert str(listed.pop("python")).endswith(PROJECT["requires-python"])
    del listed["make"], listed["pip"]
    extras = [line for group in PROJECT["optional-dependencies"].values() for line in group]
    assert listed == bounds([*PROJECT["dependencies"], *extras])
    assert bounds(from_pip).keys() == {"python-calamine", "selectolax", "sphinx-mathjax-offline"}
    assert (package, environment["channels"][0]) == ("--editable .", "conda-forge")


@pytest.mark.skipif(not shutil.which("make"), reason="there is no make")
@pytest.mark.parametrize("is_ours", [True, False])
def test_make_uses_our_conda_environment_and_no_other(is_ours, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "python").symlink_to(shutil.which("true" if is_ours else "false"))
    command = ["make", "--dry-run", "--always-make", "test", f"CONDA_PREFIX={tmp_path}"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert (str(tmp_path) in said, ".venv" in said) == (is_ours, not is_ours)


def test_every_dependency_has_a_pin_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): pin for name, pin in pins.items()}
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for needed in map(Requirement, group):
            assert pins[canonicalize_name(needed.name)] in needed.specifier


def test_the_stub_for_editors_names_every_public_module_of_the_core():
    stub = ast.parse((ROOT / "tools" / "cadencia" / "__init__.pyi").read_text("utf-8"))
    modules = {file.stem for file in (ROOT / "lib" / "cadencia").glob("[a-z]*")} - {"py"}
    assert set(ast.literal_eval(stub.body[-1].value)) == modules | set(cadencia.__all__)
