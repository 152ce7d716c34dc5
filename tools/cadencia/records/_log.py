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
    """An outage log as one clean table, as :func:`read_log` returns it.

    Attributes
    ----------
    outages
        A row for each outage, indexed by its row number in the file. The numbers continue through
        further files or sheets. The columns are ``asset``, ``kind``, ``start``, ``end`` and
        ``charged``, which says whether the PV applies. ``end`` is NaT if the outage has not ended.
        If the log has them, ``cause`` is "preventable", "chance" or "unknown", and
        ``base_payment`` is in reais per month, or NaN.
    assets
        The names of all the assets in alphabetical order, even those with no row in the window.
    notes
        Sentences that say how unusual rows were treated, the most important first.
    since
        The first instant of the window, or None if it was not given.
    until
        The first instant after the window, or None if it was not given.
    skipped
        The number of bad rows that were left out.
    failure_span
        The earliest end and the latest start of a failure, among all the assets of the file. The
        log covers at least that period. It is empty if there are no failures.
    far_rows
        The numbers of the rows whose date is far from all the others. They are not used to
        estimate the window.
    whole
        The log of all the assets of the file, if only some were asked for. Otherwise None.
    """

    outages: pd.DataFrame
    assets: tuple[str, ...]
    notes: tuple[str, ...]
    since: pd.Timestamp | None = None
    until: pd.Timestamp | None = None
    skipped: int = 0
    failure_span: tuple[pd.Timestamp, ...] = ()
    far_rows: tuple[int, ...] = ()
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
    """Read an outage log from text files, workbooks or web pages.

    Parameters
    ----------
    path
        A file, a list of files, or ``"-"`` for standard input.
    asset
        The name of the asset to keep, or a list of names. By default, all are kept.
    columns
        The header of each field that is not recognised, as in ``{"asset": "Tag"}``. A column's
        number, counted from 1, may replace its header.
    kinds
        The kind of outage for each word that is not recognised, as in ``{"Queimada": "exempt"}``.
    dates
        ``"day-first"`` or ``"month-first"``, if the file's dates are ambiguous.
    decimal
        The decimal mark, ``"."`` or ``","``, if the file's numbers are ambiguous.
    since
        The first day, month or year of the window, which is the period to analyse.
    until
        The last day, month or year of the window. It is included.
    causes
        The class of each cause that is not recognised, as in ``{"Pipa": "chance"}``.
    default_kind
        The kind of the rows that have none.
    sheet
        A workbook's sheet, a list of sheets, or ``"all"``. By default, the first that has a log.
    skip_bad_rows
        If true, bad rows are left out and counted. Otherwise they raise an error.
    register
        A register of assets. `asset` may then name one of them that has no row in the log.
    keep
        Read only the rows that have one of these values in each of these columns, as in
        ``{"Status": ["Approved", "COMP"]}``.
    drop
        Leave out the rows that have any of these values. It has the same form as `keep`.
    account
        A dictionary to fill with what ``cadencia check`` shows, even if the log is refused.

    Returns
    -------
    Log
        The clean table of outages, and the notes on it.

    Raises
    ------
    ValueError
        If a file cannot be read or has bad rows. The message gives the rows and how to fix them.

    Examples
    --------
    >>> from cadencia import datasets, records
    >>> log = records.read_log(datasets.path("examples/line_example"))  # synthetic
    >>> log
    <Log: 126 rows, 1 asset>
    >>> int((log.outages.kind == "forced").sum())
    14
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
