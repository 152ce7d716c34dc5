"""The plan as columns of a register: written beside the user's own, and read back.

Users keep the file for years, and save it again in spreadsheets. docs/pilot.md has the format,
which later releases must go on reading.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cadencia._sentences import Sentence, say
from cadencia._text import fold, keyword, parse_number, quoted, tidy
from cadencia.advice._preparation.prepared_log import renewing_kinds
from cadencia.advice._preparation.window import DAY
from cadencia.records import Register

#: Each column of the file, and its name in the allocation table.
COLUMNS = {
    "arm": "arm",
    "pilot_pair": "pair",
    "pilot_group": "group",
    "pilot_days": "pilot_days",
    "control_days": "control_days",
    "pilot_from": "start",
    "pilot_until": "end",
    "pilot_inspection_cost": "inspection_cost",
    "pilot_renewed_by": "renewed_by",
}
_ARMS = {"pilot": "pilot", "piloto": "pilot", "control": "control", "controle": "control"}
_RESTORE = Sentence("Restore it from a copy of the original plan.")


def day_of(cell: object) -> pd.Timestamp:
    """A date that cannot be misread: a real one, 2027-03-01 or 20270301."""
    if isinstance(cell, date):
        return pd.Timestamp(cell.year, cell.month, cell.day)
    parts = re.fullmatch(r"((?:19|2[01])\d\d)[-/]?(\d\d)[-/]?(\d\d)( 00:00(:00)?)?", tidy(cell))
    if parts:
        with suppress(ValueError):
            return pd.Timestamp(int(parts[1]), int(parts[2]), int(parts[3]))
    raise ValueError(say("is not a date such as 2027-03-01 or 20270301"))


def with_plan(
    register: Register | None, allocation: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    """The register's own cells with the plan's columns added, and notes.

    `allocation` is indexed by the assets' names. One that the register lacks gets a row at the end.
    """
    cells, notes = _own_cells(register)
    listed = set(map(fold, cells.index))
    added = [name for name in allocation.index if fold(name) not in listed]
    rows = [*cells.to_numpy().tolist(), *[[""] * cells.shape[1]] * len(added)]
    table = pd.DataFrame(rows, columns=cells.columns, dtype=object).map(_plain)
    names = [*cells.index, *added]

    if places := _places(table, "asset"):
        table.iloc[len(cells) :, places[0]] = added
        table.columns = ["asset" if n == places[0] else name for n, name in enumerate(table)]
    else:
        table.insert(0, "asset", names)

    # A spreadsheet would turn 2027-03-01 into 01/03/2027 or 3/1/27. It leaves a number alone.
    written = allocation.assign(
        start=_as_number(allocation.start), end=_as_number(allocation.end - DAY)
    )
    written = written.rename(index=fold).reindex(map(fold, names)).astype(object)
    for column, name in COLUMNS.items():
        table[column] = pd.Series([_plain(cell) for cell in written[name]], dtype=object)
    return table, notes


def _own_cells(register: Register | None) -> tuple[pd.DataFrame, list[str]]:
    """A register without the columns of an earlier plan."""
    if register is None:
        return pd.DataFrame(), []
    cells = register.table.astype(object) if register.cells is None else register.cells
    taken = [place for column in COLUMNS for place in _places(cells, column)]
    if not taken:
        return cells, []
    if not _places(cells, "pilot_pair"):
        raise ValueError(
            say(
                "the register has a column {name!r}, which the plan needs for itself. Rename it in "
                "the register.",
                name=cells.columns[taken[0]],
            )
        )
    kept = [place for place in range(cells.shape[1]) if place not in taken]
    note = say(
        "The register holds an earlier plan. Keep that file: the new plan replaces its arms."
    )
    return cells.iloc[:, kept], [note]


def _places(cells: pd.DataFrame, column: str) -> list[int]:
    return [place for place, name in enumerate(cells.columns) if keyword(name) == keyword(column)]


def _as_number(days: pd.Series) -> pd.Series:
    return 10_000 * days.dt.year + 100 * days.dt.month + days.dt.day


def _plain(cell: object) -> object:
    """A cell as a person would type it: no 1234.0, and nothing for a gap."""
    if pd.isna(cell):
        return ""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def read_allocation(plan: Register) -> pd.DataFrame:
    """The assets that a plan's pilot speaks for, by name, with its columns checked.

    `end` is the first instant after the pilot. The odd one of a group has no `pair`.
    """
    cells = _plan_cells(plan)
    cells = cells[(cells.pilot_pair.map(tidy) != "") | (cells.pilot_days.map(tidy) != "")]
    if cells.empty:
        raise ValueError(say("the plan has no pairs, so there is no pilot to read."))
    parsers: dict[str, Callable[[object], object]] = {
        "arm": _arm,
        "pilot_pair": tidy,
        "pilot_group": tidy,
        "pilot_days": _days,
        "control_days": _days,
        "pilot_from": day_of,
        "pilot_until": lambda cell: day_of(cell) + DAY,
        "pilot_inspection_cost": _amount,
        "pilot_renewed_by": _kinds,
    }
    allocation = pd.DataFrame(
        {COLUMNS[name]: _parsed(cells[name], how) for name, how in parsers.items()}
    )
    allocation = allocation.reset_index(names="name").drop_duplicates().set_index("name")
    _refuse(allocation, allocation.index.duplicated(), say("is listed twice, with different plans"))
    _refuse(
        allocation,
        allocation.end <= allocation.start,
        say("has a pilot_until before its pilot_from"),
    )
    _refuse(
        allocation,
        allocation.pilot_days == allocation.control_days,
        say("has the same interval for both arms"),
    )
    _check_pairs(allocation)
    return allocation


def _plan_cells(plan: Register) -> pd.DataFrame:
    cells = pd.DataFrame() if plan.cells is None else plan.cells[plan.cells.index != ""]
    places = {column: _places(cells, column) for column in COLUMNS}
    if not any(places.values()):
        raise ValueError(
            say(
                "the register is not a plan: it has no column 'arm'. Give the file that `cadencia "
                "pilot plan --output` wrote."
            )
        )
    if wrong := [column for column, found in places.items() if len(found) != 1]:
        raise ValueError(
            say(
                "the plan must have one column {names}. {restore}",
                names=quoted(wrong, len(wrong)),
                restore=_RESTORE.said(),
            )
        )
    cells = cells.iloc[:, [found[0] for found in places.values()]].set_axis([*COLUMNS], axis=1)
    idle = cells[(cells.pilot_pair.map(tidy) == "") & (cells.arm.map(fold) != "control")]
    _parsed(idle.arm[idle.arm.map(tidy) != ""], _control_arm)
    return cells


def _parsed(cells: pd.Series, parse: Callable[[object], object]) -> pd.Series:
    values = []
    for name, cell in cells.items():
        try:
            values.append(parse(cell))
        except ValueError as problem:
            raise ValueError(
                say(
                    "in the plan, the {column} of {name!r}, {cell!r}, {problem}. {restore}",
                    column=cells.name,
                    name=name,
                    cell=tidy(cell),
                    problem=problem,
                    restore=_RESTORE.said(),
                )
            ) from None
    return pd.Series(values, cells.index)


def _arm(cell: object) -> str:
    if fold(cell) not in _ARMS:
        raise ValueError(say("is neither pilot nor control"))
    return _ARMS[fold(cell)]


def _control_arm(cell: object) -> str:
    if _arm(cell) == "pilot":
        raise ValueError(say("was not assigned at random, since it has no pilot_pair"))
    return "control"


def _amount(cell: object) -> float:
    """The plan's numbers have two decimals at most, so a mark before three digits groups them."""
    text = tidy(cell).removeprefix("R$").strip()
    decimal = "," if isinstance(cell, str) and "." in text else "."
    if (value := parse_number(text, decimal)) < 0:
        raise ValueError(say("is negative"))
    return value


def _days(cell: object) -> float:
    if (days := _amount(cell)) < 1:
        raise ValueError(say("is less than a day"))
    return days


def _kinds(cell: object) -> str:
    try:
        return " ".join(renewing_kinds(tidy(cell).split() or [""]))
    except ValueError:
        raise ValueError(say("is not a kind of row that renews an asset")) from None


def _check_pairs(allocation: pd.DataFrame) -> None:
    paired = allocation[allocation.pair != ""]
    pairs = paired.groupby("pair")
    size = pairs.arm.transform("size")
    stays = say("An asset stays in its arm. If it was retired, keep its row and set until")
    _refuse(paired, size == 1, say("has lost the other asset of its pair. {stays}", stays=stays))
    _refuse(paired, size > 2, say("shares its pilot_pair with more than one other asset"))
    same_arm = pairs.arm.transform("nunique") == 1
    _refuse(
        paired,
        same_arm,
        say("is in the same arm as the other asset of its pair. {stays}", stays=stays),
    )
    apart = pairs.group.transform("nunique") > 1
    _refuse(paired, apart, say("has another pilot_group than the other asset of its pair"))
    for column in ("pilot_from", "pilot_until", "pilot_renewed_by"):
        values = allocation[COLUMNS[column]]
        usual = values.groupby(allocation.group).transform(lambda own: own.mode().iloc[0])
        _refuse(
            allocation,
            values != usual,
            say("has another {column} than the rest of its group", column=column),
        )


def _refuse(allocation: pd.DataFrame, bad: ArrayLike, problem: str) -> None:
    if len(names := allocation.index[np.asarray(bad)]):
        raise ValueError(
            say(
                "in the plan, {name!r} {problem}. {restore}",
                name=names[0],
                problem=problem,
                restore=_RESTORE.said(),
            )
        )
