"""What `cadencia check` shows of a log and a register, as JSON holds it. It is not public."""

import math
from datetime import timedelta
from typing import Any

import pandas as pd

from cadencia._sentences import say
from cadencia._text import fold
from cadencia.records._log import Log
from cadencia.records._register import Register

_FIRST_ROWS = 3


def log_contents(log: Log) -> dict[str, Any]:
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


def register_contents(listed: Register) -> dict[str, Any]:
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


def _plain(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as JSON holds them: dates are text, and what is missing is None."""
    dates = {name: rows[name].map(str) for name in rows.select_dtypes("datetime")}
    return list(rows.assign(**dates).astype(object).where(rows.notna(), None).to_dict("records"))


def mismatches(log: Log, listed: Register) -> dict[str, list[str]]:
    logged, registered = {*map(fold, (log.whole or log).assets)}, {*map(fold, listed.table.index)}
    return {
        "only_in_log": [name for name in log.assets if fold(name) not in registered],
        "only_in_register": [name for name in listed.table.index if fold(name) not in logged],
    }


def clean_table(log: Log) -> pd.DataFrame:
    """The outages in the one form that needs no flag and no guess."""
    if log.outages.empty:
        raise ValueError(say("no row is left, so there is no table to write."))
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
