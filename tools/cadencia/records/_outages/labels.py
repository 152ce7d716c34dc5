"""What each row of a log is: its asset, kind, status, cause and base payment."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cadencia._sentences import say
from cadencia._text import fold, keyword, quoted, spaced, tidy
from cadencia._vocabulary import FAILURES, KIND_OF_WORD, KINDS, YES, cause_of, status_of
from cadencia.records._table.columns import money_column, usual_spellings
from cadencia.records._table.layouts import NO_ASSET, NO_ASSET_SHEET
from cadencia.records._table.table import Table

_CHOICES = ", ".join(KINDS)


def kind_words(extra: Mapping[str, str], default: str | None) -> dict[str, str]:
    """The kind of each word, with the user's own, and the `default` for an empty cell."""
    known = dict(KIND_OF_WORD)
    for word, meaning in (extra if default is None else {"": default, **extra}).items():
        if keyword(meaning) not in KIND_OF_WORD:
            given = say("given for {word!r}", word=word) if word else say("the default")
            raise ValueError(
                say(
                    "{meaning!r}, {given}, is not a kind: {choices}.",
                    meaning=meaning,
                    given=given,
                    choices=_CHOICES,
                )
            )
        known[_word(word)] = KIND_OF_WORD[keyword(meaning)]
    return known


def cause_words(extra: Mapping[str, str]) -> dict[str, str]:
    """The class of each of the user's own causes."""
    classes = {word: cause_of(meaning) for word, meaning in extra.items()}
    for word, meaning in extra.items():
        if classes[word] is None:
            raise ValueError(
                say(
                    "{meaning!r}, given for {word!r}, is neither preventable nor chance.",
                    meaning=meaning,
                    word=word,
                )
            )
    return {fold(word): str(meaning) for word, meaning in classes.items()}


def read_labels(
    tables: Sequence[Table],
    kinds: Mapping[str, str],
    causes: Mapping[str, str],
    registered: Collection[str],
    one_asset: bool,
) -> pd.DataFrame:
    """A row for each of the tables' rows. `one_asset` says that no column names the assets."""
    frames = []
    for table in tables:
        table.refuse_unsaved("asset", "kind")
        columns = {
            "asset": _assets(table, tables, registered, one_asset),
            "kind": _kinds(table, kinds),
            **_statuses(table),
        }
        unsaved = [f for f in ("status", "cancelled", "cause") if table.is_unsaved(f).any()]
        for field in unsaved:
            table.audit.note("unsaved", column=table.name(field))
        if "substation" in table and len(table.places.get("asset", ())) == 1:
            columns["substation"] = table.read("substation", fold)
        if "cause" in table:
            columns |= _causes(table, causes)
        if "base_payment" in table:
            amounts = money_column(table, "base_payment", junk=-1)
            unread = (amounts < 0) | table.is_unsaved("base_payment")
            table.audit.mark("base payment", table.rows[unread])
            columns["base_payment"] = np.where(unread, np.nan, amounts)
        index = pd.Index(table.rows, name="row")
        frames.append(
            pd.DataFrame({name: pd.Series(c, index, dtype=c.dtype) for name, c in columns.items()})
        )
    rows = pd.concat(frames)
    usual = usual_spellings(rows.asset.to_numpy())
    if others := [given for given, kept in usual.items() if given != kept]:
        tables[0].audit.note("spellings", len(others), given=others[0], kept=usual[others[0]])
        rows["asset"] = rows.asset.map(usual)
    if "cause" in rows:
        rows["cause"] = rows.cause.fillna("unknown")
    return rows.astype({"asset": "category", "kind": "category"})


def note_labels(rows: pd.DataFrame, outages: pd.DataFrame, tables: Sequence[Table]) -> None:
    """Note the words that were not understood, and names that may stand for several assets."""
    audit, charged = tables[0].audit, outages[outages.charged]
    failures = charged[charged.kind.isin(FAILURES)]
    for name, among in {"odd_status": outages, "odd_cause": failures}.items():
        if name in rows and len(words := among[name][among[name].fillna("") != ""]):
            audit.note(name, len(words), words=quoted(words.value_counts().index))
    if "substation" in rows:
        placed = rows[rows.substation.fillna("") != ""]
        counts = placed.groupby("asset", observed=True).substation.nunique()
        if len(shared := counts.index[counts > 1]):
            table = next(table for table in tables if "substation" in table and "asset" in table)
            option = f'--column "asset={table.name("substation")}+{table.name("asset")}"'
            audit.note("substations", len(shared), name=shared[0], option=option)


def _word(cell: Any) -> str:
    # A mark such as "*" has no letters, and must not be taken for an empty cell.
    return keyword(cell) or fold(cell)


def _assets(
    table: Table, tables: Sequence[Table], registered: Collection[str], one_asset: bool
) -> np.ndarray:
    if "asset" not in table:
        return np.full(len(table), _only_asset(table, tables, one_asset), dtype=object)
    names = table.read("asset")
    table.refuse(names == "", "asset", say("names no asset. Fill it in"))
    if registered and "substation" in table:
        known = {fold(name) for name in registered}
        full = table.read("substation") + " " + names
        codes, unique = pd.factorize(full)
        names = np.where(np.array([fold(name) in known for name in unique])[codes], full, names)
    return names


def _only_asset(table: Table, tables: Sequence[Table], sure: bool) -> str:
    """The name for a log with no column of assets: its file's, or its sheet's among several."""
    header, file, sheet = table.source.header, table.source.file, table.source.sheet
    unread = [
        place for place, name in header.unread().items() if not re.search(NO_ASSET, spaced(name))
    ]
    unread += header.places.get("substation", [])
    start = min(own[0] for field, own in header.places.items() if "start" in field)
    # Assets are mostly named before the times.
    if not sure and any(place < start for place in unread):
        raise ValueError(
            say(
                "{file}: no column for asset. Row {row} has {names}. Name the right one with "
                "--column asset=HEADER, or give --column asset=none if the log is of one "
                "asset.",
                file=file,
                row=header.row,
                names=quoted(filter(None, header.names), 30),
            )
        )
    name = tidy(Path(file).stem) or file
    several = sum(other.source.file == file for other in tables) > 1
    if several and sheet and not re.fullmatch(NO_ASSET_SHEET, fold(sheet)):
        name = tidy(sheet)
    if not sure:
        table.audit.note("one asset", name=name)
        if names := [header.names[place] for place in unread]:
            table.audit.note("unread columns", len(names), columns=quoted(names))
    return name


def _kinds(table: Table, known: Mapping[str, str]) -> np.ndarray:
    def kind(cell: Any) -> str:
        if found := known.get(_word(cell)):
            return found
        if cell == "":
            raise ValueError(
                say(
                    "gives no kind. Fill in one of {choices}, or give --default-kind",
                    choices=_CHOICES,
                )
            )
        raise ValueError(
            say(
                'is not a known kind. Give --kind "{{}}=KIND", where KIND is one of '
                "{choices}. If the column holds no kinds, give --column kind=none with "
                "--default-kind",
                choices=_CHOICES,
            )
        )

    return table.read_words("kind", kind, "" if "kind" in table else known[""])


def _statuses(table: Table) -> dict[str, np.ndarray]:
    def answer(cell: Any) -> str:
        return "cancelled" if keyword(cell) in YES or status_of(cell) == "cancelled" else "happened"

    cancelled = table.read_words("cancelled", answer) == "cancelled"
    if "status" not in table:
        return {"cancelled": cancelled}
    is_vouched = table.source.filters.get(table.places["status"][0]) == "keep"
    is_state = keyword(table.name("status")) in ("estado", "state")

    def status(cell: Any) -> str:
        # A code of two letters under "Estado" is a state of Brazil.
        is_clear = is_vouched or (is_state and re.fullmatch("[A-Z]{2}", tidy(cell)))
        return status_of(cell) or ("happened" if is_clear else "")

    meanings = table.read_words("status", status)
    odd = np.where(meanings == "", table.read("status"), "")
    return {"cancelled": cancelled | (meanings == "cancelled"), "odd_status": odd}


def _causes(table: Table, own: Mapping[str, str]) -> dict[str, np.ndarray]:
    """Each row's class of cause, from the first of its columns that tells, and any odd words."""
    patterns = {
        rf"(?<!\w){re.escape(word)}(?!\w)": meaning for word, meaning in own.items() if word
    }

    def meaning(cell: Any) -> str:
        within = (found for word, found in patterns.items() if re.search(word, fold(cell)))
        return own.get(fold(cell)) or next(within, None) or cause_of(tidy(cell)) or ""

    cause = np.full(len(table), "unknown", dtype=object)
    odd = np.full(len(table), "", dtype=object)
    for field in ("other_cause", "cause"):
        found = table.read_words(field, meaning, "unknown")
        cause = np.where((found == "") | (found == "unknown"), cause, found)
        odd = np.where(found == "", table.read(field), odd)
    return {"cause": cause, "odd_cause": np.where(cause == "unknown", odd, "")}
