"""What the commands say, in English or in Brazilian Portuguese.

A sentence is a literal format string given to `say`, `say_count` or `Sentence`, so that a test can
find each one and look for it in the catalogue. That is the folder portuguese/, with a file for each
subject. The figures' labels are there too, and retired.csv has those that only users' older
notebooks show.
"""

import csv
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

CATALOGUE = Path(__file__).with_name("portuguese")
LANGUAGE = ContextVar("language", default="en")
COMMAS = str.maketrans(",.", ".,")


@cache
def catalogue() -> dict[str, str]:
    """English templates and their Portuguese."""
    entries: dict[str, str] = {}
    for path in sorted(CATALOGUE.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            entries |= {row["english"]: row["portuguese"] for row in csv.DictReader(file)}
    return entries


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Write the sentences and numbers made inside this block in "en" or "pt"."""
    token = LANGUAGE.set(language)
    try:
        yield
    finally:
        LANGUAGE.reset(token)


def number(value: Any, spec: str = "") -> str:
    """Like `format`, with the language's decimal mark. Text and dates are left as they are."""
    text = format(value, spec)
    return text.translate(COMMAS) if LANGUAGE.get() == "pt" and isinstance(value, Real) else text


def money(amount: float) -> str:
    """Whole reais, with their sign and symbol."""
    return f"{'−' if round(amount) < 0 else ''}R$\N{NO-BREAK SPACE}{number(abs(amount), ',.0f')}"


def estimated_money(amount: float) -> str:
    """An estimate of money, to three significant digits. A bill is exact, and uses `money`."""
    return money(float(f"{amount:.3g}") if abs(amount) >= 1000 else amount)


class _Numbers(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return number(value, format_spec)


def say(template: str, /, **values: Any) -> str:
    """Like `template.format(**values)`, in the language being spoken."""
    if LANGUAGE.get() == "en":
        return template.format(**values)
    return _Numbers().format(catalogue().get(template, template), **values)


def say_count(n: int, one: str, many: str, /, **values: Any) -> str:
    """The sentence for one thing or for several, with the count as `{n}`."""
    return say(one if n == 1 else many, n=n, **values)


class Sentence(NamedTuple):
    """A sentence that is written now and said later, for one thing or for several."""

    one: str
    many: str = ""

    def said(self, n: int = 1, /, **values: Any) -> str:
        return say_count(n, self.one, self.many or self.one, **values)
