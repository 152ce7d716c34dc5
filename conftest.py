"""How nbval checks the notebooks: it allows for rounding, and ignores the user's settings.

A computed value may differ from the stored one by one unit in its last printed digit. All other
text must be equal: words, verdicts, counts, and the numbers of figures, tables and equations.
"""

import os
import re
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pytest
from nbval.plugin import IPyNbCell

NUMBER = re.compile(r"(?<![\w.])([-+−]?\d+(?:,\d{3}(?!\d))*(?:\.\d+)?(?:e[-+]?\d+)?)(?!\w|\.\d)")
REFERENCE = re.compile(r"(figures?|tables?|eqs?\.|equations?|sections?|version) $", re.IGNORECASE)
# A whole number is a count, unless it has a unit or a table says that it rounded the number.
BEFORE_A_VALUE = re.compile(r"(R\$\s?| data-rounded>)$")
AFTER_A_VALUE = re.compile(r"%|\s(reais|minutes|hours|days|months|years)\b")


def agree(stored: str, new: str) -> bool:
    """Whether two texts differ by no more than the rounding of their computed values."""
    old_parts, new_parts = NUMBER.split(stored), NUMBER.split(new)
    words = old_parts[::2]
    if words != new_parts[::2]:
        return False
    numbers = zip(words, old_parts[1::2], new_parts[1::2], words[1:], strict=False)
    return all(a == b or _one_unit_apart(before, a, b, after) for before, a, b, after in numbers)


def _one_unit_apart(before: str, a: str, b: str, after: str) -> bool:
    has_decimals = re.search("[.e]", a + b)
    is_value = has_decimals or BEFORE_A_VALUE.search(before) or AFTER_A_VALUE.match(after)
    if not is_value or REFERENCE.search(before):
        return False
    x, y = (Decimal(text.replace(",", "").replace("−", "-")) for text in (a, b))
    # The finer of the two units, since a format may drop zeros: 2.5 stands beside 2.50001.
    unit = Decimal(10) ** min(x.as_tuple().exponent, y.as_tuple().exponent)
    return abs(x - y) <= unit


def _allow_rounding(new: dict[str, Any], stored: dict[str, Any]) -> None:
    """Put the stored text in place of each new text that agrees with it."""
    for key in new.keys() & stored.keys():
        if key == "data":
            _allow_rounding(new[key], stored[key])
        elif key.startswith("text") and agree(stored[key], new[key]):
            new[key] = stored[key]


def _compare_outputs(cell: IPyNbCell, new: list, stored: list, *options: Any) -> bool:
    # JupyterLab saves a spare picture with each slider, which a test run does not draw.
    stored = [output for output in stored if "cadencia_spare" not in output.get("metadata", {})]
    for pair in zip(new, stored, strict=False):  # nbval reports a missing output
        _allow_rounding(*pair)
    return _compare_exactly(cell, new, stored, *options)


_compare_exactly, IPyNbCell.compare_outputs = IPyNbCell.compare_outputs, _compare_outputs


def pytest_configure(config: pytest.Config) -> None:
    """Give each kernel an empty folder of settings."""
    folder = TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    (Path(folder.name) / "matplotlibrc").touch()
    os.environ |= dict.fromkeys(("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "MATPLOTLIBRC"), folder.name)
    os.environ["PYTHONSTARTUP"] = str(Path(__file__).parent / "tests" / "kernel_startup.py")
