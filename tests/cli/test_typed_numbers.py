"""One rule reads the numbers of flags and of -p."""

from argparse import Namespace

import pytest

from cadencia.cli import _flags, _pilot, _protection
from cadencia.publish.runner.parameters import Typed, checked_values

FLAGS = [
    number
    for module in (_flags, _pilot, _protection)
    for value in vars(module).values()
    if isinstance(value, tuple)
    for number in ([value] if isinstance(value, _flags.Number) else value)
    if isinstance(number, _flags.Number)
]
CELL = "days = 1; years = None; simulated_years = 1; cost = None; hours = [1, 2]; label = 'a'"


def flag(number, text):
    return _flags.read_numbers(Namespace(**{number.name: text}), number)[number.name]


def parameter(name, text):
    return checked_values({name: Typed(text)}, CELL, "mine")[name]


@pytest.mark.parametrize("text", ["1.095", "1,095"])
def test_a_flag_refuses_a_number_only_if_its_thousands_are_plausible(text):
    assert {"--threshold-minutes", "--max-days", "--years"} <= {number.flag for number in FLAGS}
    for number in FLAGS:
        if number.most >= 1095:
            with pytest.raises(ValueError, match=f"{number.flag}: .* write 1095 or {text}0"):
                flag(number, text)
        elif number.least <= 1.095 <= number.most:
            assert flag(number, text) == 1.095


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.125", 0.125),
        ("0,125", 0.125),
        ("1,5", 1.5),
        ("1.4400", 1.44),
        ("1440", 1440),
        ("2.150.000", 2_150_000),
        ("2,150,000.50", 2_150_000.5),
        ("R$ 2.150,25", 2150.25),
        ("1e-3", 0.001),
    ],
)
def test_a_flag_and_a_parameter_read_a_number_alike(text, value):
    assert flag(_flags.Number("--days", ""), text) == parameter("days", text) == value


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("days", "1.440"),
        ("days", "1,440"),
        ("cost", "20.000"),
        ("simulated_years", "20.000"),
        ("hours", "30,1.440"),
        ("hours", "[30, -1.440]"),
        ("cost", "{'T1': 1.440}"),
    ],
)
def test_a_parameter_with_two_readings_is_refused(name, text):
    with pytest.raises(ValueError, match=f"-p {name}: .* is ambiguous"):
        parameter(name, text)


def test_other_parameters_keep_their_values():
    assert parameter("years", "6.997") == 6.997
    assert parameter("cost", "2.150.000") == 2_150_000
    assert parameter("hours", "30,180,42") == [30, 180, 42]
    assert type(parameter("label", "LT 1.440")) is str
    assert checked_values({"days": 1.234}, CELL, "mine") == {"days": 1.234}
