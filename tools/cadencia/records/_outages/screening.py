"""From rows to outages, with none repeated, cut in pieces or outside the window."""

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia._vocabulary import CHARGED
from cadencia.records._audit import Audit

MAX_MONTHS = 1_000_000  # of charged outage in all, since a bill takes memory by the month

_SECOND, _MINUTE, _DAY = pd.Timedelta(seconds=1), pd.Timedelta(minutes=1), pd.Timedelta(days=1)
_FAR_DAYS = 2 * DAYS_A_YEAR


def far_rows(rows: pd.DataFrame) -> pd.Index:
    """The few rows with a date far from all the others, as a slip in its year would put it."""
    rows = rows[rows.end.notna()]
    dates = rows[["start", "end"]].to_numpy().astype("M8[D]").astype(int)
    days = np.sort(pd.unique(dates.ravel()))

    def clusters(gap: float) -> tuple[np.ndarray, np.ndarray]:
        cluster = np.searchsorted(days[1:][np.diff(days) > gap], dates, side="right")
        return cluster, np.bincount(cluster.ravel(), minlength=1)

    cluster, sizes = clusters(_FAR_DAYS)
    usual = pd.unique(dates[cluster[:, 0] == sizes.argmax(), 0])
    if len(sizes) == 1 or sizes.max() < 6 or len(usual) < 2:
        return rows.index[:0]
    # A log of rare events has long gaps by chance, and a short log does not show how rare they are.
    spacing = np.ptp(usual) / (len(usual) - 1)
    cluster, sizes = clusters(max(_FAR_DAYS, 20 * spacing, 25 * DAYS_A_YEAR / len(usual)))
    few = sizes <= 2 * max(1, min(len(rows) // 10, 3), len(rows) // 1000)
    return rows.index[few[cluster].any(axis=1)]


def screen(
    rows: pd.DataFrame, since: pd.Timestamp | None, until: pd.Timestamp | None, audit: Audit
) -> pd.DataFrame:
    """The outages that meet the window, marked as `charged` or not."""
    repeated = _repeated(rows, audit)
    audit.mark("duplicated", rows.index[repeated])
    rows = _join_touching(rows[~repeated], until, audit)

    early = rows.start < (since or pd.Timestamp.min)
    outside = early & (rows.end <= since) if since else early
    if until:
        outside |= rows.start >= until
    audit.mark("outside", rows.index[outside])
    rows, early = rows[~outside], early[~outside]
    crossing = early | (rows.end > until) if until else early & rows.end.notna()
    audit.mark("crossing", rows.index[crossing])
    audit.mark("inconsistent", rows.index[rows.disagrees])
    audit.mark("far dates", rows.index[rows.far])

    costly = rows.kind.isin(CHARGED)
    audit.mark("open to the end" if until else "open", rows.index[rows.end.isna() & costly])
    momentary = costly & (rows.end - rows.start < _MINUTE)
    audit.mark("momentary", rows.index[momentary])
    end = rows.end.fillna(until) if until else rows.end
    rows = rows.assign(charged=costly & end.notna() & ~momentary)
    _check_charged(rows.assign(end=end)[rows.charged], since, until, audit)
    return rows


def _repeated(rows: pd.DataFrame, audit: Audit) -> pd.Series:
    """Rows that are there twice, and those left open in one file but closed in another."""
    repeated = rows.duplicated(["asset", "kind", "start", "end"])
    if len(audit.sources) > 1 and (is_open := rows.end.isna()).any():
        source = pd.Series(np.searchsorted(audit.offsets, rows.index), rows.index)
        alike = [rows.asset, rows.kind, rows.start]
        closed_in = source.mask(is_open).groupby(alike, observed=True).transform("max")
        repeated |= is_open & closed_in.notna() & (closed_in != source)
    return repeated


def _join_touching(rows: pd.DataFrame, until: pd.Timestamp | None, audit: Audit) -> pd.DataFrame:
    """Make one row of an outage that was cut by day, shift or month. Kinds are never mixed."""
    end = rows.end.fillna(until) if until else rows.end
    pieces = rows.assign(reach=end)[rows.kind.isin(CHARGED) & (end > rows.start)]
    alike = (
        pieces.asset.cat.codes.astype(int) * len(pieces.kind.cat.categories) + pieces.kind.cat.codes
    )
    order = np.lexsort([pieces.start, alike])
    pieces, alike = pieces.iloc[order], alike.iloc[order]
    before = pieces.reach.groupby(alike).cummax().shift().mask(alike.diff() != 0)
    gap = pieces.start - before
    # A piece may end at 23:59 for midnight. But a minute's gap is also a second trip, and one in
    # sixty of those falls on the hour: so it must be the log's habit.
    short = (gap > _SECOND) & (gap <= _MINUTE)
    on_the_hour = short & (pieces.start == pieces.start.dt.floor("h"))
    continues = (gap <= _SECOND) | (on_the_hour & (3 * on_the_hour.sum() >= short.sum()))
    touches = continues & (gap >= pd.Timedelta(0))
    if not touches.any():
        return rows
    audit.mark("touching", pieces.index[touches])
    outage = (~continues).cumsum()
    pieces = pieces[outage.isin(outage[touches])]
    groups = pieces.groupby(outage[pieces.index])
    heads = groups.head(1).index
    rows = rows.drop(pieces.index.difference(heads))
    is_open = pieces.end.isna().groupby(outage[pieces.index]).any()
    rows.loc[heads, "end"] = groups.end.max().mask(is_open).to_numpy()
    rows.loc[heads, "disagrees"] = groups.disagrees.any().to_numpy()
    if "cause" in rows:
        known = pieces.cause.mask(pieces.cause == "unknown").groupby(outage[pieces.index]).first()
        rows.loc[heads, "cause"] = known.fillna("unknown").to_numpy()
    return rows


def _check_charged(
    rows: pd.DataFrame, since: pd.Timestamp | None, until: pd.Timestamp | None, audit: Audit
) -> None:
    days = (rows.end.clip(upper=until) - rows.start.clip(lower=since)) / _DAY
    if days.sum() / DAYS_A_MONTH > MAX_MONTHS:
        raise ValueError(
            say(
                "the outages last {months:,.0f} months in all, over the limit of "
                "{max_months:,}. The longest is in {place}. Check the ends, and --to.",
                months=days.sum() / DAYS_A_MONTH,
                max_months=MAX_MONTHS,
                place=audit.place(days.idxmax()),
            )
        )
    audit.mark("month-long", rows.index[rows.end - rows.start > DAYS_A_MONTH * _DAY])
    rows = rows[["kind", "start", "end"]].assign(asset=rows.asset.cat.codes)
    rows = rows.sort_values("start", kind="stable")
    busy_until = rows.end.groupby(rows.asset).cummax().groupby(rows.asset).shift()
    audit.mark("overlapping", rows.index[rows.start < busy_until])

    forced = rows.loc[rows.kind == "forced", ["asset", "start"]]
    planned = rows.loc[rows.kind == "planned", ["asset", "end"]].sort_values("end")
    near = pd.merge_asof(
        forced,
        planned.astype({"end": forced.start.dtype}),
        left_on="start",
        right_on="end",
        by="asset",
        direction="nearest",
    )
    audit.mark("late", forced.index[(near.start - near.end).abs() <= _MINUTE])
