"""The docstrings' examples give what they show, and the library's reference is complete."""

import doctest
import inspect
import re
from dataclasses import dataclass
from importlib import import_module

import pytest

from cadencia._bundle import ROOT


def sources(folder):
    """The source of each module under `folder`, by its import name."""
    found = {}
    for file in sorted((ROOT / folder).rglob("*.py")):
        name = ".".join(file.relative_to(ROOT / folder).with_suffix("").parts)
        found[name.removesuffix(".__init__")] = file.read_text(encoding="utf-8")
    return found


CORE = sources("lib")
WITH_EXAMPLES = [name for name, source in (CORE | sources("tools")).items() if ">>> " in source]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # An example of the library imports what it needs, so that a reader can paste it anywhere.
    names = {} if name in CORE else None
    failed, attempted = doctest.testmod(import_module(name), globs=names, verbose=False)
    assert attempted and not failed


def public_objects():
    """Each name in an `__all__` of the library, and each public method and property."""
    found = {}
    for module in map(import_module, CORE):
        for name in getattr(module, "__all__", []):
            value = getattr(module, name)
            found[f"{value.__module__}.{name}"] = value
            for word, member in vars(value).items() if inspect.isclass(value) else []:
                is_method = inspect.isfunction(getattr(member, "__func__", member))
                if not word.startswith("_") and (is_method or isinstance(member, property)):
                    found[f"{value.__module__}.{name}.{word}"] = getattr(value, word)
    return found


PUBLIC = public_objects()


def section(docstring, title):
    """The text under one heading of a docstring in NumPy's style."""
    pattern = rf"^{title}\n-{{{len(title)}}}\n(.*?)(?=^[\w ]+\n-+$|\Z)"
    found = re.search(pattern, docstring, flags=re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def described(text):
    """The names in a section that have an indented description under them."""
    headings = re.findall(r"^(\S.*)\n    \S", text, flags=re.MULTILINE)
    return [name for heading in headings for name in heading.partition(" : ")[0].split(", ")]


def faults(value):
    """What is missing from the docstring of a function, a class or a property."""
    docstring = inspect.cleandoc(value.__doc__ or "")
    if not docstring.partition("\n")[0].endswith("."):
        yield "has no summary on its first line"
    if isinstance(value, property):
        return
    signature = inspect.signature(value)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    if any(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in parameters):
        yield "hides its arguments"
    names = [each.name for each in parameters if not each.name.startswith("_")]
    listed = described(section(docstring, "Parameters"))
    if inspect.isclass(value):
        attributes = described(section(docstring, "Attributes"))
        listed = listed or attributes  # The fields of a result are read, and not passed.
        for name in inspect.get_annotations(value):
            if not name.startswith("_") and name not in [*names, *attributes]:
                yield f"omits the attribute {name}"
    elif signature.return_annotation is not None and not described(section(docstring, "Returns")):
        yield "does not say what it returns"
    if listed != names:
        yield f"describes {listed}, but takes {names}"


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_describes_its_parameters_and_its_result(name):
    assert list(faults(PUBLIC[name])) == []


def test_most_public_functions_and_classes_have_an_example():
    callables = [value for value in PUBLIC.values() if callable(value)]
    with_example = [value for value in callables if ">>> " in value.__doc__]
    assert len(with_example) > 0.9 * len(callables)


def test_those_checks_find_what_they_look_for():
    def scale(hours, factor, **options) -> float:
        """Scale a duration.

        Parameters
        ----------
        hours
            The duration.
        factor

        Notes
        -----
        options
            This is under the wrong heading.
        """

    @dataclass
    class Result:
        hours: float

    assert list(faults(scale)) == [
        "hides its arguments",
        "does not say what it returns",
        "describes ['hours'], but takes ['hours', 'factor', 'options']",
    ]
    assert list(faults(Result)) == [
        "has no summary on its first line",
        "describes [], but takes ['hours']",
    ]
    members = {"Line", "Line.from_record", "Line.chain", "Penalty.total", "best_interval"}
    assert members <= {re.sub(r"^cadencia(\.[a-z_]+)+\.", "", name) for name in PUBLIC}
    assert {name in CORE for name in WITH_EXAMPLES} == {True, False}
