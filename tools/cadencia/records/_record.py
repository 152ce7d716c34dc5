"""The record of a study: a table of names and values, checked row by row."""

import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cadencia import datasets
from cadencia._text import fold, keyword, tidy
from cadencia._units import HOURS_A_MONTH, HOURS_A_YEAR
from cadencia.records._audit import Audit
from cadencia.records._table.columns import money_column, numbers
from cadencia.records._table.layouts import TableLayout
from cadencia.records._table.sheets import read_tables
from cadencia.records._table.table import Table

Values = dict[str, Any]
Problems = Iterator[tuple[str, str]]  # a name, and the rest of a sentence about it

_LAYOUT = TableLayout(
    headers={"name": ["nome"], "value": ["valor"]},
    name="name",
    required=[("name",), ("value",)],
    watched="^$",
    remark=r"^#",  # A last name with no value is a bad row, not a remark.
)
_YES_OR_NO = dict.fromkeys(["1", "yes", "true", "sim", "verdadeiro"], 1.0)
_YES_OR_NO |= dict.fromkeys(["0", "no", "false", "nao", "falso"], 0.0)
_LIMITS: dict[str, tuple[Callable[[float], bool], str]] = {
    "positive": (lambda value: value > 0, "must be above 0"),
    "revenue": (lambda value: value > 0, "must be above 0"),
    "count": (lambda value: value % 1 == 0, "must be a whole number"),
    "share": (lambda value: value <= 1, "must be a share from 0 to 1, such as 0.8 for 80%"),
}


def read_record(path: str | PathLike[str] | None, study: str) -> pd.DataFrame:
    """Read the inputs of a study, and complete them with those of the published work.

    Parameters
    ----------
    path
        A table with the columns ``name`` and ``value`` (or ``nome`` and ``valor``), in any format
        that :func:`read_log` reads. None gives the work's own inputs. For protection, the name of
        one of the thesis's strata will also do.
    study
        "line", "protection" or "relay". The data set "study/line" lists that study's names.

    Returns
    -------
    DataFrame
        The ``value``, ``meaning`` and ``origin`` of each input, indexed by its name. The origin is
        "your record" or "assumed from the work".

    Raises
    ------
    ValueError
        With a line for each bad row, which gives its number and its name.

    Examples
    --------
    >>> float(read_record("500 kV", "protection").value["test_hours"])
    48.692
    """
    if study not in _STUDIES:
        raise ValueError(f"study must be 'line', 'protection' or 'relay', not {study!r}")
    names, (defaults, check) = datasets.load(f"study/{study}"), _STUDIES[study]
    given: Values = {}
    if path is None:
        assumed = defaults(None)
    elif study == "protection" and not Path(path).suffix[1:].isalpha() and not Path(path).exists():
        assumed = defaults({"stratum": _stratum(str(path))})
    else:
        given, places = _read(path, names)
        assumed = defaults(given)
        values, file = assumed | given, Path(path).name
        required = names.index[names.required == "yes"]
        lacking = [(name, "is required") for name in required if name not in values]
        _refuse(
            f"{places.get(name, file)}: {name} {problem}."
            if name in values
            else f"{file} has no row for {name}, which {problem}."
            for name, problem in lacking or check(values, given)
        )
    inputs = names[["meaning"]].assign(value=pd.Series(assumed | given), origin="your record")
    inputs.loc[~inputs.index.isin(given), "origin"] = "assumed from the work"
    return inputs.drop("stratum", errors="ignore").dropna().astype({"value": float})


def _refuse(problems: Iterator[str] | list[str]) -> None:
    if message := "\n".join(problems):
        raise ValueError(message)


def _read(path: str | PathLike[str], names: pd.DataFrame) -> tuple[Values, dict[str, str]]:
    """The value of each row, and its place in the file, by its name."""
    audit = Audit()
    try:
        (table,) = read_tables(path, _LAYOUT, audit, columns=None, sheet=None, decimal=None)
    except ValueError as error:
        # A study has no flags, so the reader's advice about them does not apply.
        problem = re.sub(r"(?<=\.) [^.]*--.*", "", str(error))
        raise ValueError(f"{problem} A record has the columns 'name' and 'value'.") from None
    table.refuse_unsaved("value")
    known = {keyword(name): name for name in names.index}
    values, places, problems = {}, {}, []
    for row, written in zip(table.rows, table.read("name"), strict=True):
        place, name = f"{table.source}, row {row}", known.get(keyword(written))
        if name is None:
            close = get_close_matches(fold(written), list(names.index), n=1)
            hint = f"Did you mean {close[0]}?" if close else f"Use: {', '.join(names.index)}."
            problems.append(f"{place}: {written!r} is not an input of this study. {hint}")
        elif name in places:
            problems.append(f"{place}: {name} is given twice. Keep one row.")
        else:
            places[name] = place
            try:
                values[name] = _value(table.take(table.rows == row), names.kind[name])
            except ValueError as problem:
                problems.append(f"{place}: {name} {problem}.")
    _refuse(problems)
    return values, places


def _value(row: Table, kind: str) -> Any:
    """The value of one row. The ValueError's message is a sentence that lacks its subject."""
    text = tidy(row.cells("value")[0])
    if kind in ("revenue", "cost"):
        (value,) = money_column(row, "value")
    elif kind not in ("text", "yes or no"):
        (value,) = numbers(row, "value", ~row.gaps("value"))
    if fault := row.audit.faults.get(row.rows[0]):
        remedy = "Write it with no mark for thousands, or add a 0 to its decimals"
        problem = re.sub("Give --decimal.*", remedy, fault.problem)
        raise ValueError(f"has {tidy(fault.cell)!r}, which {problem}")
    if row.gaps("value")[0]:
        raise ValueError("has no value. Fill it in, or delete the row")
    if kind == "text":
        return _stratum(text)
    if kind == "yes or no":
        word = re.sub(r"[.,]0+$", "", fold(text))  # a column of decimals has 1.0 for 1
        if word not in _YES_OR_NO:
            raise ValueError(f"must be 1 or 0 (yes or no), not {text!r}")
        return _YES_OR_NO[word]
    if kind in _LIMITS and not _LIMITS[kind][0](value):
        raise ValueError(f"{_LIMITS[kind][1]}, but is {text}")
    return value


def _stratum(written: str) -> str:
    def key(name: str) -> list[str]:  # The decimal mark distinguishes 13.8 kV from 138 kV.
        return [keyword(part) for part in re.split("[.,]", name)]

    strata = datasets.load("protection/strata").index
    for stratum in strata:
        if key(stratum) == key(written):
            return stratum
    raise ValueError(f"{written!r} is not one of the thesis's strata: {', '.join(strata)}")


def _line_defaults(given: Values | None) -> Values:
    bounds = datasets.load("lines/uncertain_inputs").value[["shortest_days", "longest_days"]]
    record = dict(datasets.load("lines/record").value) if given is None else {}
    return {**record, **bounds, "inspection_cost": 0, "calendar": 0}


def _line_problems(values: Values, given: Values) -> Problems:
    for name in ("failures", "live_jobs"):
        if not values[name]:
            yield name, "is 0, but the model needs at least one. Use a longer record"
    total, rate = values.get("total_live_work_hours"), values.get("live_work_rate")
    if not total and not rate:
        yield "total_live_work_hours", "is required"
    elif total and rate and not np.isclose(values["live_jobs"] / rate, total, rtol=0.01, atol=0):
        ratio = f"live_jobs / total_live_work_hours, which is {values['live_jobs'] / total:.5g}"
        yield "live_work_rate", f"contradicts {ratio}. Delete the rate or the total"
    for name in ("total_planned_outage_hours", "mean_waiting_hours"):
        if values["planned_outages"] and not values.get(name):
            yield name, "must be above 0, because there are planned outages"
    if values.get("total_planned_outage_hours") and not values["planned_outages"]:
        yield "total_planned_outage_hours", "must be 0, because planned_outages is 0"
    for name in ("total_repair_hours", "total_planned_outage_hours"):
        if values.get(name, 0) > values["years"] * HOURS_A_YEAR / 2:
            yield name, "is more than half the length of the record. Check it, and check years"
    if values["shortest_days"] >= values["longest_days"]:
        bounds = f"{values['shortest_days']:g} to {values['longest_days']:g} days"
        name = "shortest_days" if "shortest_days" in given else "longest_days"
        yield name, f"leaves no range to search: {bounds}"


def _protection_defaults(given: Values | None) -> Values:
    rates = ["false_trips_per_month", "refusals_per_month", "current_interval_months"]
    values = dict(datasets.load("protection/line_protection").value[rates])
    if stratum := "lines" if given is None else given.get("stratum"):
        means = ["test_hours", "repair_hours", "demands_per_hour"]
        values |= dict(datasets.load("protection/strata").loc[stratum, means])
        values["annual_revenue"] = datasets.load("protection/ch5_constants").value["annual_revenue"]
    return values


def _protection_problems(values: Values, given: Values) -> Problems:
    failures = values["false_trips_per_month"] + values["refusals_per_month"]
    if not failures:
        yield "false_trips_per_month", "and refusals_per_month cannot both be 0"
    if given.get("refusals_per_month", 0) > values["demands_per_hour"] * HOURS_A_MONTH:
        yield "refusals_per_month", "is more than the demands of a month. Check demands_per_hour"
    if values["test_hours"] >= HOURS_A_MONTH / 2:
        yield "test_hours", "must be less than half a month. Give the mean of one test"
    if failures * values["repair_hours"] >= HOURS_A_MONTH / 2:
        yield "repair_hours", "times the failures would fill more than half of the time"
    if values["current_interval_months"] < 2:
        yield "current_interval_months", "must be at least 2"
    growths = ["false_trip_growth", "refusal_growth"]
    for name, other in zip(growths, reversed(growths), strict=True):
        if other in values and name not in values:
            yield name, f"is required together with {other}"
        if not 1 <= values.get(name, 1) <= 1000:
            yield name, "must be a factor from 1 (no growth) to 1000"


def _relay_defaults(given: Values | None) -> Values:
    values = datasets.load("relays/relay").value
    return dict(values if given is None else values[datasets.load("study/relay").required == "no"])


def _relay_problems(values: Values, given: Values) -> Problems:
    if values["self_test_coverage"] + values["meter_coverage"] > 1 + 1e-12:
        yield "meter_coverage", "and self_test_coverage must add up to at most 1"


_STUDIES = {
    "line": (_line_defaults, _line_problems),
    "protection": (_protection_defaults, _protection_problems),
    "relay": (_relay_defaults, _relay_problems),
}
