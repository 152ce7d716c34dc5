"""A log's assets and a register's as one fleet, with the gaps in each asset's inputs filled."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cadencia._arrays import checked
from cadencia._sentences import say, say_count
from cadencia._text import fold
from cadencia._units import DAYS_A_YEAR, MONTHS_A_YEAR
from cadencia.records import Log, Register

#: The longest intervals that the rule allows.
LONGEST_MONTHS = {"line": 12, "transformer": 72, "reactor": 72, "breaker": 72, "capacitor": 36}


@dataclass(frozen=True, eq=False)
class Fleet:
    """Every asset of the files, since those that were not asked for are evidence too."""

    log: Log
    #: A row for each of `log.assets`: `name`, `chosen`, `rule_days` and the register's columns.
    assets: pd.DataFrame
    notes: list[str]
    #: Each row's base payment and start, for the assets that take theirs from the log.
    logged_payments: pd.DataFrame


def gather(log: Log, register: Register | None, **given: float | None) -> Fleet:
    """The fleet. An input comes from the register, or else from `given`, or else from the log."""
    for name, value in given.items():
        if value is not None:
            checked(name, value, positive=name != "inspection_cost")
    whole, notes = log.whole or log, []
    listed = pd.DataFrame(index=pd.Index([], dtype=object)) if register is None else register.table
    names = {fold(name): name for name in (*log.assets, *listed.index, *whole.assets)}
    keys = sorted(names)
    assets = listed.rename(index=fold).reindex(keys).assign(name=[names[key] for key in keys])
    assets["chosen"] = assets.index.isin(map(fold, log.assets)) | (log.whole is None)
    if register is not None:
        notes += _mismatches(assets[assets.chosen], whole, register)
    blanks = dict.fromkeys(given, np.nan) | {"group": "", "type": ""}
    blanks |= {"since": pd.NaT, "until": pd.NaT}
    assets = assets.assign(**{name: gap for name, gap in blanks.items() if name not in assets})
    assets = assets.fillna({"group": "", "type": ""}).reset_index(drop=True)
    assets = assets.fillna({name: value for name, value in given.items() if value is not None})
    assets["rule_days"] = (
        assets.type.map(LONGEST_MONTHS).astype(float) * DAYS_A_YEAR / MONTHS_A_YEAR
    )

    rows = whole.outages
    places = pd.Index(assets.name).get_indexer(rows.asset)
    own = assets.iloc[places].set_axis(rows.index)
    if (idle := ((rows.end < own.since) | (rows.start >= own.until)) & rows.charged).any():
        notes.append(
            say_count(
                idle.sum(),
                "{n:,} outage lies outside its asset's dates in the register: left out ({name!r}).",
                "{n:,} outages lie outside their assets' dates in the register: left out (the "
                "first is of {name!r}).",
                name=rows.asset[idle].iloc[0],
            )
        )
    paid = rows.assign(asset=places)
    paid = paid.reindex(columns=["asset", "start", "base_payment"]).dropna()
    paid = paid.sort_values("start", kind="stable")
    if (overruled := assets.base_payment.notna().to_numpy()[paid.asset]).any():
        notes.append(
            say(
                "The log has a base payment column, but --base-payment or the register comes "
                "first. Leave them out to use it."
            )
        )
    paid = paid[~overruled & (paid.base_payment > 0)]
    assets = assets.fillna({"base_payment": paid.groupby("asset").base_payment.last()})
    if len(unpaid := assets.name[assets.chosen & assets.base_payment.isna()]):
        raise ValueError(
            say(
                "no base payment for {names}. Give --base-payment, or a base_payment column in the "
                "register or the log.",
                names=_some(unpaid),
            )
        )
    # Only shares of the base payment are pooled, so any amount will do for the others.
    assets = assets.fillna({"base_payment": 1})
    whole = replace(whole, outages=rows[~idle], assets=tuple(assets.name))
    return Fleet(whole, assets, notes, paid)


def seem_unlogged(rows: pd.Series) -> bool:
    """Whether too many assets have no rows for it to be random. `rows` has each asset's count.

    Among busy assets, random variation would leave about as many with one or two rows as with none.
    """
    silent, busy = (rows == 0).sum(), (rows >= 5).sum()
    return bool(silent > 3 * (rows.between(1, 2).sum() + 1) and busy > max((rows > 0).sum() / 2, 3))


def _mismatches(assets: pd.DataFrame, log: Log, register: Register) -> list[str]:
    notes = []
    if len(strange := assets.name[~assets.index.isin(map(fold, register.table.index))]):
        notes.append(
            say_count(
                len(strange),
                "{n:,} asset of the log is not in the register ({names}). The flags give its "
                "inputs.",
                "{n:,} assets of the log are not in the register ({names}). The flags give their "
                "inputs.",
                names=_some(strange),
            )
        )
        # Only then may an asset with no rows be a misspelling.
        if len(quiet := assets.name[~assets.index.isin(map(fold, log.assets))]):
            notes.append(
                say_count(
                    len(quiet),
                    "{n:,} asset of the register has no rows ({names}), so it did not fail. Check "
                    "the spelling.",
                    "{n:,} assets of the register have no rows ({names}), so they did not fail. "
                    "Check the spelling.",
                    names=_some(quiet),
                )
            )
    elif seem_unlogged(rows := log.outages.asset.value_counts().reindex(assets.name, fill_value=0)):
        notes.append(
            say(
                "{n:,} assets of the register have no rows ({names}), though most others have "
                "many. They count as never failing. If the log does not cover them, remove them "
                "from the register.",
                n=(rows == 0).sum(),
                names=_some(rows.index[rows == 0].to_series()),
            )
        )
    return notes


def _some(names: pd.Series) -> str:
    first = ", ".join(map(repr, names[:3]))
    return f"{first}, ..." if len(names) > 3 else first
