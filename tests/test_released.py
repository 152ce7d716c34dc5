"""What has been released keeps working: names, signatures, flags, JSON keys and notebooks.

released.json is the record. Run this file to add today's names to it, which it does only if
nothing in it is broken. A default of `...` there stands for any default.
"""

import argparse
import ast
import dataclasses
import inspect
import io
import json
import pkgutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import cadencia
from cadencia._bundle import ROOT
from cadencia.cli import _parser, main

RECORD = Path(__file__).with_name("released.json")


def with_default(name, value):
    plain = value is None or isinstance(value, int | float | str | tuple | list)
    return f"{name}={value!r}" if plain else f"{name}=..."


def parameters(function):
    """Such as ["f", "*", "seed=0"]: a signature as Python writes it, without its annotations."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        name = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "") + each.name
        name += "/" * (each.kind is each.POSITIONAL_ONLY)
        words.append(name if each.default is each.empty else with_default(name, each.default))
    return [word for word in words if word != "self"]


def of_a_class(name, kind):
    # A result with private fields is made by the library alone.
    if not any(word[0] == "_" for word in parameters(kind)):
        yield f"call {name}", parameters(kind)
    fields = getattr(kind, "_fields", [])
    if dataclasses.is_dataclass(kind):
        fields = [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    yield f"{'tuple' if issubclass(kind, tuple) else 'fields'} {name}", list(fields)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("cadencia")]
    members = {each for base in ours for each in (*vars(base), *inspect.get_annotations(base))}
    methods = {m for m in members if inspect.isfunction(inspect.unwrap(getattr(kind, m, None)))}
    methods |= {m for m in members if inspect.ismethod(getattr(kind, m, None))}
    others = members - methods - set(fields)
    yield f"attributes {name}", sorted(m for m in others if m[0] != "_")
    for method in sorted(m for m in methods if m[0] != "_"):
        yield f"call {name}.{method}", parameters(getattr(kind, method))


def of_the_library():
    found = [each.name for each in pkgutil.walk_packages(cadencia.__path__, "cadencia.")]
    for path in ["cadencia", *(name for name in found if "._" not in name)]:
        module = import_module(path)
        names = sorted(getattr(module, "__all__", []))
        yield f"names {path}", names
        for name in names:
            if inspect.isclass(value := getattr(module, name)):
                yield from of_a_class(f"{path}.{name}", value)
            elif callable(value):
                yield f"call {path}.{name}", parameters(value)


def of_a_command(name, parser):
    places, flags = [], []
    for action in parser._actions:
        optional = "" if action.required else "=..."
        if isinstance(action, argparse._SubParsersAction):
            for word, command in action.choices.items():
                yield from of_a_command(f"{name} {word}", command)
        elif isinstance(action, argparse._HelpAction):
            continue
        elif action.option_strings:
            flags += [flag + optional for flag in action.option_strings]
            takes = ["nothing"] if action.nargs == 0 else list(action.choices or ["any value"])
            repeats = ["repeats"] * isinstance(action, argparse._AppendAction)
            yield f"flag {name} {action.option_strings[-1]}", takes + repeats
        else:
            places.append(f"argument {len(places) + 1}{optional}")
    yield f"command {name}", [*places, "*", *flags]


def printed_json(*arguments):
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
        assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(printed.getvalue())


def of_the_json():
    examples, payment = ROOT / "data" / "examples", ("--base-payment", 2_150_000)
    line, fleet = examples / "line_example.csv", examples / "fleet_example.csv"
    for command in ("bill", "advise"):
        yield f"json {command}", list(printed_json(command, line, *payment)[0])
    checked = printed_json("check", fleet, "--assets", examples / "fleet_assets.csv")
    yield "json check", list(checked)
    for part in ("log", "register"):
        yield f"json check {part}", list(checked[part])
    worksheet = examples / "worksheet_example.csv", "--years", 9, "--group", "line"
    yield "json protection", list(printed_json("protection", *worksheet)[0])
    with TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.csv"
        trial = "--pilot-days", 360, "--pilot-from", "2021-01-01", "--output", plan
        yield "json pilot plan", list(printed_json("pilot", "plan", fleet, *payment, *trial)[0])
        read = printed_json("pilot", "read", fleet, *payment, "--assets", plan)
        yield "json pilot read", list(read[0])


def of_the_notebooks():
    for file in sorted((ROOT / "notebooks").rglob("*.ipynb")):
        name = file.relative_to(ROOT / "notebooks").with_suffix("").as_posix()
        if "/." in f"/{name}":  # Jupyter's checkpoints
            continue
        cells = json.loads(file.read_text(encoding="utf-8"))["cells"]
        (cell,) = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", []))
        words = ["*"]
        for line in ast.parse("".join(cell["source"])).body:
            if isinstance(line, ast.Assign | ast.AnnAssign):
                target = line.targets[0] if isinstance(line, ast.Assign) else line.target
                words.append(f"{ast.unparse(target)}={ast.unparse(line.value)}")
        yield f"notebook {name}", words


def surface():
    """Everything that a user can depend on today, in the form of the record."""
    parts = of_the_library(), of_a_command("cadencia", _parser()), of_the_json(), of_the_notebooks()
    return {key: words for part in parts for key, words in part if words or key.startswith("call")}


def signature_breaks(old, new):
    def read(words):
        defaults = {name: default for name, _, default in (word.partition("=") for word in words)}
        names = [*defaults, "*"]
        defaults.pop("*", None)
        return names[: [name[0] for name in names].index("*")], defaults

    (old_places, before), (new_places, after) = read(old), read(new)
    if new_places[: len(old_places)] != old_places:
        yield f"took {old_places} by position, and takes {new_places}"
    for name, default in before.items():
        if name not in after:
            yield f"lost {name}"
        elif default and not (after[name] and default in ("...", after[name])):
            yield f"had {name}={default}, and has {after[name] or 'no default'}"
    for name, default in after.items():
        if name not in before and not default and name[0] != "*":
            yield f"needs the new {name}"


def breaks(record, today):
    """A sentence for each way in which `today` would fail a program written for `record`."""
    found = []
    for key, old in record.items():
        kind, new = key.split()[0], today.get(key)
        if new is None:
            faults = ["is gone"]
        elif kind in ("call", "command", "notebook"):
            faults = signature_breaks(old, new)
        elif kind in ("fields", "tuple"):
            # A tuple cannot even grow, for it is unpacked.
            kept = new[: len(old)] if kind == "fields" else new
            faults = [] if kept == old else [f"was {old}, and is {new}"]
        else:
            faults = [f"lost {word}" for word in old if word not in new]
        found += [f"{key}: {fault}" for fault in faults]
    return found


def recorded():
    return json.loads(RECORD.read_text(encoding="utf-8"))


def test_nothing_released_is_broken():
    assert {key.split()[0] for key in recorded()} >= {"call", "fields", "flag", "json", "notebook"}
    assert breaks(recorded(), surface()) == []


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, *, c=2: 0, None),
        (lambda a=0, b=1, c=2, d=3, *, e=4, **more: 0, None),
        (lambda x, b=1, *, c=2: 0, "lost a"),
        (lambda b=1, a=0, *, c=2: 0, "by position"),
        (lambda a, new=0, b=1, *, c=2: 0, "by position"),
        (lambda a, *, b=1, c=2: 0, "by position"),
        (lambda a, /, b=1, *, c=2: 0, "by position"),
        (lambda a, b=1: 0, "lost c"),
        (lambda a, b=1, *, c: 0, "has no default"),
        (lambda a, b=5, *, c=2: 0, "had b=1, and has 5"),
        (lambda a, b=1, *, c=2, d: 0, "needs the new d"),
    ],
)
def test_a_changed_signature_is_told_from_an_extended_one(changed, fault):
    found = breaks({"call f": ["a", "b=1", "*", "c=2"]}, {"call f": parameters(changed)})
    assert (fault in " ".join(found)) if fault else not found


@pytest.mark.parametrize(
    ("key", "new", "broken"),
    [
        ("names m", ["c", "b", "a"], False),
        ("json bill", ["a"], True),
        ("flag cadencia --x", None, True),
        ("fields C", ["a", "b", "c"], False),
        ("fields C", ["a", "c", "b"], True),
        ("tuple T", ["a", "b", "c"], True),
    ],
)
def test_a_loss_is_told_from_an_addition(key, new, broken):
    assert bool(breaks({key: ["a", "b"]}, {key: new})) == broken


if __name__ == "__main__":
    today = surface()
    if faults := breaks(recorded(), today):
        sys.exit("\n".join(["The record was left as it is, because of these breaks:", *faults]))
    lines = (f"{json.dumps(key)}: {json.dumps(words)}" for key, words in today.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
    print(f"{RECORD.name} holds {len(today)} entries.")
