"""An outage log as one clean table, with a note on everything unusual in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from cadencia._text import counted, find_asset, fold, listed, tidy
from cadencia._vocabulary import FAILURES
from cadencia.records._audit import Audit
from cadencia.records._dates import check_order, read_window
from cadencia.records._outages.labels import cause_words, kind_words, note_labels, read_labels
from cadencia.records._outages.screening import far_rows, screen
from cadencia.records._outages.times import read_times
from cadencia.records._register import Register
from cadencia.records._table.layouts import LOG
from cadencia.records._table.rows import filtered
from cadencia.records._table.sheets import note_unread, read_tables
from cadencia.records._table.table import Table

_COLUMNS = ["asset", "kind", "start", "end", "charged", "cause", "base_payment"]


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """What :func:`read_log` found."""

    #: A row per outage: ``asset``, ``kind``, ``start``, ``end`` and ``charged``, indexed by the
    #: file's row number. The numbers run on through further files or sheets. ``end`` is missing
    #: while an outage goes on. If the log has them, ``cause`` is "preventable", "chance" or
    #: "unknown", and ``base_payment`` is a number or NaN.
    outages: pd.DataFrame
    #: Every asset, in alphabetical order, with those that have no row in the window.
    assets: tuple[str, ...]
    #: How unusual rows were treated, in sentences, the most important first.
    notes: tuple[str, ...]
    #: The window's first instant, if one was given.
    since: pd.Timestamp | None = None
    #: The first instant after the window, if one was given.
    until: pd.Timestamp | None = None
    #: How many bad rows were left out.
    skipped: int = 0
    #: From the first end of a failure to the last start, whichever asset was asked for: the least
    #: time for which the file was kept. Empty if there are no failures.
    failure_span: tuple[pd.Timestamp, ...] = ()
    #: The rows with a date far from all the others, which say nothing of the window.
    far_rows: tuple[int, ...] = ()
    #: The log of every asset of the file, where only some were asked for.
    whole: "Log | None" = None

    def __repr__(self) -> str:
        return f"<Log: {counted(len(self.outages), 'row')}, {counted(len(self.assets), 'asset')}>"


def read_log(
    path: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    asset: str | Sequence[str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    kinds: Mapping[str, str] | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    since: str | date | None = None,
    until: str | date | None = None,
    causes: Mapping[str, str] | None = None,
    default_kind: str | None = None,
    sheet: str | Sequence[str] | None = None,
    skip_bad_rows: bool = False,
    register: Register | None = None,
    keep: Mapping[str, str | Sequence[str]] | None = None,
    drop: Mapping[str, str | Sequence[str]] | None = None,
    account: dict[str, Any] | None = None,
) -> Log:
    """Read an outage log from one file or several: text, workbooks or web pages.

    :param path: a file, several files, or ``"-"`` for standard input.
    :param asset: keep only the rows of this asset, or of these.
    :param columns: headers that are not recognised, as ``{"asset": "Tag"}``, or places from 1.
    :param kinds: words that are not recognised, as ``{"Queimada": "exempt"}``.
    :param dates: ``"day-first"`` or ``"month-first"``, where the file does not tell.
    :param decimal: ``"."`` or ``","``, where the file does not tell.
    :param since: the window's first day, month or year.
    :param until: the window's last day, month or year, which is included.
    :param causes: causes that are not recognised, as ``{"Pipa": "chance"}``.
    :param default_kind: the kind of the rows that give none.
    :param sheet: a workbook's sheet or sheets, or ``"all"``. By default, the first with a log.
    :param skip_bad_rows: leave out bad rows and count them, in place of refusing the log.
    :param register: its assets may be asked for, though they have no rows.
    :param keep: read only the rows that have one of these values in each of these columns, as
        ``{"Status": ["Approved", "COMP"]}``.
    :param drop: leave out the rows that have any of these.
    :param account: a dict to fill with what ``cadencia check`` shows, even if the log is refused.
    :raises ValueError: with each kind of bad row, its first rows and the remedy.
    """
    check_order(dates)
    columns = columns or {}
    words = kind_words(kinds or {}, default_kind), cause_words(causes or {})
    required = LOG.required[1:] if default_kind else LOG.required
    layout = replace(LOG, required=required, keeps_cells=bool(keep or drop))
    registered = tuple(register.table.index) if register else ()

    with Audit(account) as audit:
        tables = read_tables(path, layout, audit, columns=columns, sheet=sheet, decimal=decimal)
        since = since or _stated(tables, "window_from")
        until = until or _stated(tables, "window_to")
        tables = filtered(tables, keep or {}, drop or {})
        note_unread(tables, layout)
        rows = read_labels(tables, *words, registered, columns.get("asset") == "none")
        live = [table.take(~rows.cancelled.loc[table.rows].to_numpy()) for table in tables]
        times, order = read_times(live, rows, columns, dates)
        first, last = read_window(since, until, order)

        named = tuple(name for name in rows.asset.unique() if name)
        chosen = {find_asset(name, (*registered, *named)) for name in listed(asset)} or {*named}
        asked = np.full(len(rows), True) if asset is None else _may_be(chosen, rows, tables)
        # The status of a row whose cells have slipped cannot be trusted.
        slipped = np.concatenate([table.among(table.source.overlong) for table in tables])
        cancelled = rows.cancelled & ~slipped
        audit.mark("other assets", rows.index[~asked])
        audit.mark("cancelled", rows.index[cancelled])
        skipped = audit.settle(rows.index[asked & ~cancelled].to_numpy(), skip_bad_rows)
        good = ~rows.index.isin(audit.faults.keys())
        everyone = {*rows.asset[good | cancelled].unique()} - {""}
        rows = rows[good].join(times, how="inner")

        far = far_rows(rows)
        rows = rows.assign(far=rows.index.isin(far))
        outages = screen(rows, first, last, audit)
        own = outages[outages.asset.isin(chosen)]
        note_labels(rows[rows.asset.isin(chosen)], own, tables)
    failures = rows[rows.kind.isin(FAILURES) & rows.end.notna() & ~rows.far]
    log = Log(
        _public(outages),
        _sorted(everyone),
        audit.notes(),
        since=first,
        until=last,
        skipped=skipped,
        failure_span=(failures.end.min(), failures.start.max()) if len(failures) else (),
        far_rows=tuple(far),
    )
    if asset is None or chosen == everyone:
        return log
    return replace(log, outages=_public(own), assets=_sorted(chosen), whole=log)


def _stated(tables: Sequence[Table], field: str) -> str | None:
    """An edge of the window that clean tables were written for, if they all have it."""
    edges = [tidy(table.cells(field)[0]) if field in table else "" for table in tables]
    return (min if field == "window_from" else max)(edges) if all(edges) else None


def _may_be(chosen: set[str], rows: pd.DataFrame, tables: Sequence[Table]) -> np.ndarray:
    """The rows of the chosen assets, and those whose asset cannot be read and may be one."""
    slipped = np.concatenate([table.slipped_with([*chosen]) for table in tables])
    return rows.asset.isin({*chosen, ""}).to_numpy() | slipped


def _sorted(assets: set[str]) -> tuple[str, ...]:
    return tuple(sorted(assets, key=fold))


def _public(rows: pd.DataFrame) -> pd.DataFrame:
    texts = {name: str for name in ("asset", "kind", "cause") if name in rows}
    return rows[[name for name in _COLUMNS if name in rows]].astype(texts)
