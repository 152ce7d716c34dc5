"""`cadencia check`: what was read from a log and a register, and what was guessed."""

import json
import math
from argparse import Namespace
from collections.abc import Callable
from datetime import timedelta
from typing import TYPE_CHECKING, Any, TypeVar

from cadencia.cli import _check_text, _flags, _output, _reading

if TYPE_CHECKING:
    import pandas as pd

    from cadencia.records import Log, Register

_FIRST_ROWS = 3
_Read = TypeVar("_Read")


def register(commands: Any) -> None:
    """Add the command to the program's parser."""
    about = "what is read from a log and a register, and what is guessed"
    parser = commands.add_parser("check", help=about, description=f"Show {about}.")
    _reading.add_flags(parser)
    output = parser.add_argument_group("output")
    add = output.add_argument
    add("--json", action="store_true", help="print one JSON object, with every word and asset")
    add("--output", metavar="FILE", help="write the clean table to .csv or .xlsx")
    _flags.add_language(output)
    parser.set_defaults(run=_run)


def _run(options: Namespace) -> None:
    inputs = {"the log": options.log, "the register": options.assets}
    _output.check_outputs(inputs, tables={"--output": options.output})
    # Bad rows are skipped so that the rest can be shown, and are refused at the end.
    strict, options.skip_bad_rows = not options.skip_bad_rows, True
    listed, of_register = None, None
    if options.assets is not None:
        listed, of_register = _attempt(_reading.register, options, strict)
        options.register = listed
    log, of_log = _attempt(_reading.log, options, strict)

    found: dict[str, Any] = {"log": of_log, "register": of_register}
    if log:
        of_log |= _log_contents(log)
    if listed and of_register:
        of_register |= _register_contents(listed)
    if log and listed:
        found |= _mismatches(log, listed)
    accounts = [account for account in (of_log, of_register) if account]
    notes = [note for account in accounts for note in account["notes"]]
    _output.tell(notes)
    if options.json:
        _output.show(json.dumps(found, indent=1, allow_nan=False))
    elif text := _check_text.text(found):
        _output.show(text)
    if errors := [account["error"] for account in accounts if account["error"]]:
        raise ValueError("\n".join(dict.fromkeys(errors)))
    if log and options.output:
        _output.save(options.output, _output.table_bytes(options.output, _clean(log), notes))


def _attempt(
    read: Callable[[Namespace, dict[str, Any]], _Read], options: Namespace, strict: bool
) -> tuple[_Read | None, dict[str, Any]]:
    """What a reader gives, if anything, and the account of how far it went."""
    account: dict[str, Any] = {"tables": [], "words": [], "left_out": {}, "notes": ()}
    result, error = None, None
    try:
        result = read(options, account)
    except ValueError as refusal:
        error = str(refusal)
    bad_rows = account.pop("bad_rows", "")
    if bad_rows and (strict or error):
        account["notes"] = account["notes"][1:]  # the first says that they were skipped
        error = "\n".join(dict.fromkeys(filter(None, [bad_rows if strict else "", error])))
    return result, account | {"error": error}


def _log_contents(log: "Log") -> dict[str, Any]:
    rows = log.outages.drop(columns="charged")
    period = None
    if len(rows):
        period = [str(rows.start.min()), str(rows.end.fillna(rows.start).max())]
    return {
        "rows": len(rows),
        "period": period,
        "assets": log.assets,
        "first_rows": _plain(rows.head(_FIRST_ROWS).reset_index(names="row")),
    }


def _register_contents(listed: "Register") -> dict[str, Any]:
    table = listed.table.rename(columns={"since": "from"})
    # As in the file, `until` is the last day in service.
    table["until"] = (table["until"] - timedelta(seconds=1)).dt.strftime("%Y-%m-%d")
    table["from"] = table["from"].dt.strftime("%Y-%m-%d")
    table = table.mask(table == "").dropna(axis="columns", how="all")
    return {
        "rows": len(table),
        "assets": list(table.index),
        "first_rows": _plain(table.head(_FIRST_ROWS).reset_index()),
    }


def _plain(rows: "pd.DataFrame") -> list[dict[str, Any]]:
    """Rows as JSON holds them: dates are text, and what is missing is None."""
    dates = {name: rows[name].map(str) for name in rows.select_dtypes("datetime")}
    return list(rows.assign(**dates).astype(object).where(rows.notna(), None).to_dict("records"))


def _mismatches(log: "Log", listed: "Register") -> dict[str, list[str]]:
    from cadencia._text import fold

    logged, registered = {*map(fold, (log.whole or log).assets)}, {*map(fold, listed.table.index)}
    return {
        "only_in_log": [name for name in log.assets if fold(name) not in registered],
        "only_in_register": [name for name in listed.table.index if fold(name) not in logged],
    }


def _clean(log: "Log") -> "pd.DataFrame":
    """The outages in the one form that needs no flag and no guess."""
    if log.outages.empty:
        raise ValueError("no row is left, so there is no table to write.")
    table = log.outages.drop(columns="charged")
    for name in ("start", "end"):
        table[name] = table[name].astype(str).where(table[name].notna(), "")
    if "base_payment" in table:
        table["base_payment"] = table.base_payment.map(_amount)
    # The window decides what an open or a crossing outage costs, so it goes with the rows.
    window = {"window_from": log.since, "window_to": log.until}
    return table.assign(**{name: str(edge) for name, edge in window.items() if edge})


def _amount(value: float) -> float | str:
    """Money that reads back the same: 123.456 would be taken for thousands."""
    if math.isnan(value):
        return ""
    return f"{value}0" if len(str(value).partition(".")[2]) == 3 else value
