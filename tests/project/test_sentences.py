"""The one catalogue has every label of a figure and every sentence of a command, and no other."""

import ast
import csv
import re
from string import Formatter

import pytest

from cadencia import _sentences
from cadencia._sentences import catalogue, say, say_count, speaking
from cadencia.publish.runner import notebooks as _notebooks


def sentences():
    places = {"say": slice(0, 1), "say_count": slice(1, 3), "Sentence": slice(0, 2)}
    for file in _sentences.CATALOGUE.parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            name = getattr(getattr(node, "func", None), "id", None)
            if name in places and file.name != "_sentences.py":
                for template in node.args[places[name]]:
                    assert isinstance(template, ast.Constant), f"{file}:{node.lineno}: no literal"
                    yield template.value


def labels():
    for file in _notebooks.select([]).values():
        for item in _notebooks.saved_items(_notebooks.read(file)):
            yield from item["labels"]


def english_by_file():
    found = {}
    for path in _sentences.CATALOGUE.glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            found[path.stem] = [row["english"] for row in csv.DictReader(file)]
    return found


def test_the_catalogue_has_every_label_and_sentence_and_no_other():
    files, needed = english_by_file(), {*labels(), *sentences()}
    assert needed <= catalogue().keys() - files["retired"]
    # Some labels appear only in older notebooks, or with other inputs than the stored run had.
    assert catalogue().keys() - needed <= {*files["retired"], *files["other_inputs"]}


def test_the_catalogue_is_sorted_and_has_each_entry_once():
    files = english_by_file()
    assert [name for name, entries in files.items() if entries != sorted(entries)] == []
    assert sum(map(len, files.values())) == len(catalogue())


def test_a_label_of_the_first_edition_still_has_its_portuguese():
    assert "as published" not in set(labels()) and "as published" in catalogue()


def test_a_translation_keeps_every_number_of_its_label():
    for english in labels():
        portuguese, count = catalogue()[english], english.count("#")
        slots = sorted(re.findall(r"#(\d?)", portuguese))
        assert portuguese, english
        assert slots in ([""] * count, [str(n + 1) for n in range(count)]), english


def test_a_translation_keeps_every_field_of_its_sentence():
    def fields(template):
        return {part[1:] for part in Formatter().parse(template) if part[1]}

    for english in sentences():
        assert catalogue()[english] and fields(catalogue()[english]) == fields(english), english


def test_portuguese_has_decimal_commas_in_numbers_and_not_in_names(monkeypatch):
    entries = {
        "{name} costs {cost:,.2f}.": "{name} custa {cost:,.2f}.",
        "{n:,} rows": "{n:,} linhas",
    }
    monkeypatch.setattr(_sentences, "catalogue", lambda: entries)
    with speaking("pt"):
        assert say("{name} costs {cost:,.2f}.", name="T1.5", cost=1234.5) == "T1.5 custa 1.234,50."
        assert say_count(2000, "{n:,} row", "{n:,} rows") == "2.000 linhas"
    assert say_count(1, "{n:,} row", "{n:,} rows") == "1 row"


def test_the_language_is_restored_after_an_error():
    with pytest.raises(ZeroDivisionError), speaking("pt"):
        _ = 1 / 0
    assert _sentences.number(0.5) == "0.5"
