"""The flags of `bill` and `advise`, and the checks on their values."""

import argparse
import math
from typing import TYPE_CHECKING, Any, NamedTuple

from cadencia._sentences import say

if TYPE_CHECKING:
    from cadencia.penalty import Rule


class Number(NamedTuple):
    """A numeric flag. Its default is the library's, and is here only for the help."""

    flag: str
    help: str
    least: float = 0
    most: float = 1e15
    money: bool = False

    @property
    def name(self) -> str:
        return self.flag[2:].replace("-", "_")


BASE_PAYMENT = Number("--base-payment", "each asset's monthly base payment (PB)", 0.01, money=True)
RULE = (
    Number("--planned-factor", "Kp (default 10)"),
    Number("--forced-factor", "Ko (default 150)"),
    Number("--urgent-factor", "Ko of an urgent outage (default 50)"),
    Number("--threshold-minutes", "how long Ko applies, before Kp (default 300)"),
)
LIMIT = Number(
    "--limit", "mark a PV above this share of 12 months' payments (default 0.125)", most=1
)
MODEL = (
    Number("--years", "the window's length (default: guessed from the log)", 0.001, 300),
    Number("--current-days", "today's interval (default: from the log, or 365)", 0.1, 100_000),
    Number("--inspection-cost", "an inspection's cost, apart from PV (default 0)", money=True),
    Number("--preventable-share", "assume this share of wear (default: measure it)", most=1),
    Number("--min-days", "the shortest interval allowed (default 30)", 0.1, 100_000),
    Number(
        "--max-days",
        "the longest interval, also in a pilot (default: by type, or 365)",
        0.1,
        100_000,
    ),
    Number("--max-inspections", "the maximum per year, for all the assets together", 0.001),
)


def add_numbers(group: Any, *numbers: Number) -> None:
    for number in numbers:
        metavar = "AMOUNT" if number.money else "N"
        group.add_argument(number.flag, metavar=metavar, help=number.help)


def add_shared(parser: argparse.ArgumentParser) -> tuple[Any, Any]:
    """Add the flags that both commands take. Returns the groups for the rule and the output."""
    add_numbers(parser, BASE_PAYMENT)
    rule = parser.add_argument_group("the PV rule")
    add_numbers(rule, *RULE)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print one JSON list, not a table")
    output.add_argument("--output", metavar="FILE", help="also write the rows to .csv or .xlsx")
    add_language(output)
    return rule, output


def add_language(group: Any) -> None:
    group.add_argument(
        "--language", dest="speak", choices=("en", "pt"), default="en", help="pt is Portuguese"
    )


def read_tariff(options: argparse.Namespace) -> tuple[float | None, "Rule"]:
    """The base payment, if it was given, and the PV rule."""
    from cadencia._units import MINUTES_AN_HOUR
    from cadencia.penalty import Rule

    given = read_numbers(options, BASE_PAYMENT, LIMIT, *RULE)
    base_payment = given.pop("base_payment", None)
    if "threshold_minutes" in given:
        given["threshold_hours"] = given.pop("threshold_minutes") / MINUTES_AN_HOUR
    return base_payment, Rule(**{name.removesuffix("_factor"): x for name, x in given.items()})


def check_seed(seed: int) -> None:
    """Refuse a seed that NumPy would refuse with a message of its own."""
    if seed < 0:
        raise ValueError(say("--seed must be at least 0, not {seed}.", seed=seed))


def read_numbers(options: argparse.Namespace, *numbers: Number) -> dict[str, Any]:
    """The values of those flags that were given, by name."""
    from cadencia._text import typed_number

    values = {}
    for number in numbers:
        if (given := getattr(options, number.name, None)) is None:
            continue
        value = typed_number(number.flag, given, number.most)
        if not number.least <= value <= number.most:
            bound = say("at most {most:g}", most=number.most)
            if value < number.least:
                bound = say("at least {least:g}", least=number.least)
            raise ValueError(
                say(
                    "{flag} must be {bound}, not {given}.",
                    flag=number.flag,
                    bound=bound,
                    given=given,
                )
            )
        values[number.name] = math.fabs(value)  # -0
    return values


def read_pairs(flag: str, given: list[str] | None, example: str) -> dict[str, str]:
    """The `left=right` pairs of a repeated flag."""
    pairs: dict[str, str] = {}
    for text in given or []:
        # A header or a word from the log may hold "=", but a field or a kind never does.
        left, equals, right = text.partition("=") if flag == "--column" else text.rpartition("=")
        left, right = left.strip().lower(), right.strip()
        if not equals or not right:
            raise ValueError(
                say(
                    "{flag} takes a pair such as {example}, not {text!r}.",
                    flag=flag,
                    example=example,
                    text=text,
                )
            )
        if pairs.setdefault(left, right) != right:
            raise ValueError(
                say(
                    "{flag} gives {word!r} two meanings: {first!r} and {second!r}.",
                    flag=flag,
                    word=left,
                    first=pairs[left],
                    second=right,
                )
            )
    return pairs
