"""When each asset was watched."""

import numpy as np
import pandas as pd

from cadencia._sentences import number, say, say_count
from cadencia.advice._fleet import YEAR_DAYS, Fleet
from cadencia.records import Log

DAY = pd.Timedelta(days=1)
_SILENCE = 30  # rows that the file would have had in a stretch, had it been kept then


def windows(fleet: Fleet, years: float | None) -> tuple[pd.DataFrame, list[str]]:
    """Each asset's `first` and `last` instants, its `days` and if they are `guessed`; and notes.

    With `years`, or with a guess of under a year, `days` is not the time from first to last.
    """
    log, assets = fleet.log, fleet.assets
    first, last = _guessed_edges(fleet)
    known = bool(log.since and log.until)
    days = (last - first) / DAY
    days = days.clip(lower=0 if known else YEAR_DAYS).fillna(YEAR_DAYS)
    notes = [] if years is None else _misfit(fleet, years)
    if years is not None:
        days[:] = years * YEAR_DAYS

    since, until, unkept = _service(fleet)
    dated = since.notna() & until.notna()
    cut = (since > first) | (until < last)
    if years is not None and not known:
        # The years reach back from the last row, or on from the first if --from gives that.
        begin = first if log.since else last - years * YEAR_DAYS * DAY
        first = first.where(since.isna() | (first < begin), begin)
    first, last = since.fillna(first).clip(lower=log.since), until.fillna(last)
    last = last.clip(upper=log.until)
    own = ((last - first) / DAY).clip(lower=1, upper=None if years is None else days)
    days = own.where((dated | cut | (own > days)) & own.notna(), days)
    absent = (last <= first) & cut
    notes += _absences(assets, absent)
    guessed = ~dated & (years is None and not known)
    if (lengths := days[guessed & assets.chosen & ~absent] / YEAR_DAYS).size:
        low, high = (number(length, ".2f") for length in (lengths.min(), lengths.max()))
        notes.append(
            say(
                "The window was guessed from the log, as {years} years. One that is too short "
                "overstates the costs. Give --years, or --from and --to.",
                years=low if low == high else say("{low} to {high}", low=low, high=high),
            )
        )
    if unkept:
        notes.append(
            say_count(
                unkept,
                "{n:,} date in the register lies far outside the log, which was hardly kept then. "
                "The log's own window holds there.",
                "{n:,} dates in the register lie far outside the log, which was hardly kept then. "
                "The log's own window holds there.",
            )
        )
    table = pd.DataFrame({"first": first, "last": last, "days": days, "guessed": guessed})
    return table, notes


def trusted_rows(log: Log) -> pd.DataFrame:
    """The log without the few rows whose dates lie far from all the others."""
    return log.outages.drop(index=list(log.far_rows), errors="ignore")


def _guessed_edges(fleet: Fleet) -> tuple[pd.Series, pd.Series]:
    """Long enough for the asset's own rows and to meet every failure in the file."""
    log = fleet.log
    # An outage with no end is left out if it is not charged: it may date from long before the log.
    rows = trusted_rows(log)
    rows = rows[rows.end.notna() | rows.charged]
    first = rows.groupby("asset").start.min().reindex(log.assets).reset_index(drop=True)
    last = rows.groupby("asset").end.max().reindex(log.assets).reset_index(drop=True)
    if log.failure_span:
        # A quiet asset was watched for as long as the others. Their planned outages are no
        # evidence of that, since one can start years before a log does.
        earliest, latest = log.failure_span
        first, last = first.where(first < earliest, earliest), last.where(last > latest, latest)
    if log.since:
        first[:] = log.since
    if log.until:
        last[:] = log.until
    return first, last


def _service(fleet: Fleet) -> tuple[pd.Series, pd.Series, int]:
    """The register's dates, less those far outside the log (a commissioning); and how many."""
    starts, since, until = trusted_rows(fleet.log).start, fleet.assets.since, fleet.assets.until
    if starts.empty:
        return since, until, 0
    silence = max((starts.max() - starts.min()) / DAY, YEAR_DAYS) * _SILENCE / len(starts)
    silence = np.maximum(silence, YEAR_DAYS)
    early = ((starts.min() - since) / DAY > silence) & (fleet.log.since is None)
    late = ((until - starts.max()) / DAY > silence) & (fleet.log.until is None)
    return since.mask(early), until.mask(late), int(early.sum() + late.sum())


def _absences(assets: pd.DataFrame, absent: pd.Series) -> list[str]:
    """A note on the assets that the register puts wholly outside the window."""
    names = assets.name[absent & assets.chosen]
    if len(unseen := names[absent.groupby(assets.group).transform("all")]):
        raise ValueError(
            f"by the register, neither {unseen.iloc[0]!r} nor any other asset of its group was in "
            "service while the log was kept. Check its from and until, or give it another group."
        )
    if names.empty:
        return []
    return [
        say_count(
            len(names),
            "{n:,} asset was not in service in the window ({name!r}), so has no record of its own.",
            "{n:,} assets were not in service in the window (first {name!r}), so have no record of "
            "their own.",
            name=names.iloc[0],
        )
    ]


def _misfit(fleet: Fleet, years: float) -> list[str]:
    log = fleet.log
    rows = trusted_rows(log)
    rows = rows[rows.asset.isin(fleet.assets.name[fleet.assets.chosen])]
    starts = rows.start.clip(lower=log.since)
    known = log.since and log.until
    span = log.until - log.since if log.since and log.until else starts.max() - starts.min()
    excess = span / DAY / (years * YEAR_DAYS) - 1
    if not (abs(excess) if known else excess) > 0.01:
        return []
    values = {"span": span / DAY / YEAR_DAYS, "years": years}
    return [
        (
            say("The window spans {span:.2f} years, but --years is {years:g}.", **values)
            if known
            else say("The rows span {span:.2f} years, but --years is {years:g}.", **values)
        )
        + " "
        + say("All rows count as if they fell within that time; --from and --to choose the rows.")
    ]
