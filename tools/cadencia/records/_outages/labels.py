"""Step 5: what each row of a log is: its asset, kind, status, cause and base payment."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cadencia._text import fold, keyword, quoted, spaced, tidy
from cadencia._vocabulary import (
    KIND_OF_WORD,
    KINDS,
    YES,
    cause_of,
    status_of,
)
from cadencia.records._table.columns import money, read, usual_spellings
from cadencia.records._table.layouts import NO_ASSET, NO_ASSET_SHEET
from cadencia.records._table.reading import Table

_CHOICES = ", ".join(KINDS)


def kind_words(extra: Mapping[str, str], default: str | None) -> dict[str, str]:
    """The kind of each word, with the user's own, and the `default` for an empty cell."""
    known = dict(KIND_OF_WORD)
    for word, meaning in [*[("", default)] * (default is not None), *extra.items()]:
        if keyword(meaning) not in KIND_OF_WORD:
            given = f"given for {word!r}" if word else "the default"
            raise ValueError(f"{meaning!r}, {given}, is not a kind: {_CHOICES}.")
        known[_word(word)] = KIND_OF_WORD[keyword(meaning)]
    return known


def cause_words(extra: Mapping[str, str]) -> dict[str, str]:
    """The class of each of the user's own causes."""
    classes = {word: cause_of(meaning) for word, meaning in extra.items()}
    for word, meaning in extra.items():
        if classes[word] is None:
            raise ValueError(f"{meaning!r}, given for {word!r}, is neither preventable nor chance.")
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
            table.findings.note("unsaved", column=table.names[field])
        if "substation" in table.cells and "+" not in table.names.get("asset", "+"):
            columns["substation"] = read(table, "substation", fold)
        if "cause" in table.cells:
            columns |= _causes(table, causes)
        if "base_payment" in table.cells:
            amounts = money(table, "base_payment", junk=-1)
            unread = (amounts < 0) | table.is_unsaved("base_payment")
            table.findings.mark("base payment", table.rows[unread])
            columns["base_payment"] = np.where(unread, np.nan, amounts)
        index = pd.Index(table.rows, name="row")
        frames.append(
            pd.DataFrame({name: pd.Series(c, index, dtype=c.dtype) for name, c in columns.items()})
        )
    rows = pd.concat(frames)
    usual = usual_spellings(rows.asset.to_numpy())
    if others := [given for given, kept in usual.items() if given != kept]:
        tables[0].findings.note("spellings", len(others), given=others[0], kept=usual[others[0]])
        rows["asset"] = rows.asset.map(usual)
    if "cause" in rows:
        rows["cause"] = rows.cause.fillna("unknown")
    return rows.astype({"asset": "category", "kind": "category"})


def note_labels(rows: pd.DataFrame, outages: pd.DataFrame, tables: Sequence[Table]) -> None:
    """Note the words that were not understood, and names that may stand for several assets."""
    findings, charged = tables[0].findings, outages[outages.charged]
    failures = charged[charged.kind.isin(["forced", "urgent"])]
    for name, among in {"odd_status": outages, "odd_cause": failures}.items():
        if name in rows and len(words := among[name][among[name].fillna("") != ""]):
            findings.note(
                name.replace("_", " "), len(words), words=quoted(words.value_counts().index)
            )
    if "substation" in rows:
        placed = rows[rows.substation.fillna("") != ""]
        counts = placed.groupby("asset", observed=True).substation.nunique()
        if len(shared := counts.index[counts > 1]):
            names = next(t.names for t in tables if {"substation", "asset"} <= t.names.keys())
            option = f'--column "asset={names["substation"]}+{names["asset"]}"'
            findings.note("substations", len(shared), name=shared[0], option=option)


def _word(cell: Any) -> str:
    # A mark such as "*" has no letters, and must not be taken for an empty cell.
    return keyword(cell) or fold(cell)


def _assets(
    table: Table, tables: Sequence[Table], registered: Collection[str], one_asset: bool
) -> np.ndarray:
    if "asset" not in table.cells:
        return np.full(len(table.rows), _only_asset(table, tables, one_asset), dtype=object)
    names = read(table, "asset", tidy)
    table.refuse(names == "", "asset", "names no asset. Fill it in")
    if registered and "substation" in table.cells:
        known = {fold(name) for name in registered}
        full = read(table, "substation", tidy) + " " + names
        codes, unique = pd.factorize(full)
        names = np.where(np.array([fold(name) in known for name in unique])[codes], full, names)
    return names


def _only_asset(table: Table, tables: Sequence[Table], sure: bool) -> str:
    """The name for a log with no column of assets: its file's, or its sheet's among several."""
    header = table.header
    unread = [i for i in header.unread() if not re.search(NO_ASSET, spaced(header.names[i]))]
    unread += header.places.get("substation", [])
    start = min(own[0] for field, own in header.places.items() if "start" in field)
    # Assets are mostly named before the times.
    if not sure and any(place < start for place in unread):
        raise ValueError(
            f"{table.file}: no column for asset. Row {header.row} has "
            f"{quoted(filter(None, header.names), 30)}. Name the right one with --column "
            "asset=HEADER, or give --column asset=none if the log is of one asset."
        )
    name = tidy(Path(table.file).stem) or table.file
    several = sum(other.file == table.file for other in tables) > 1
    if several and table.sheet and not re.fullmatch(NO_ASSET_SHEET, fold(table.sheet)):
        name = tidy(table.sheet)
    if not sure:
        table.findings.note("one asset", name=name)
        if unread:
            names = [header.names[place] for place in unread]
            table.findings.note("unread columns", len(names), columns=quoted(names))
    return name


def _kinds(table: Table, known: Mapping[str, str]) -> np.ndarray:
    def kind(cell: Any) -> str:
        if found := known.get(_word(cell)):
            return found
        if cell == "":
            raise ValueError(f"gives no kind. Fill in one of {_CHOICES}, or give --default-kind")
        raise ValueError(
            f'is not a known kind. Give --kind "{{}}=KIND", where KIND is one of {_CHOICES}'
        )

    return read(table, "kind", kind, "" if "kind" in table.cells else known[""])


def _statuses(table: Table) -> dict[str, np.ndarray]:
    cancelled = read(
        table,
        "cancelled",
        lambda cell: keyword(cell) in YES or status_of(cell) == "cancelled",
        False,
    )
    if "status" not in table.cells:
        return {"cancelled": cancelled}
    meanings = read(table, "status", lambda cell: status_of(cell) or "")
    # A code of two letters under "Estado" is a state of Brazil.
    said = read(table, "status", lambda cell: re.sub("^[A-Z]{2}$", "", tidy(cell)))
    is_state = keyword(table.names["status"]) in ("estado", "state")
    odd = np.where(meanings == "", said if is_state else read(table, "status", tidy), "")
    return {"cancelled": cancelled | (meanings == "cancelled"), "odd_status": odd}


def _causes(table: Table, own: Mapping[str, str]) -> dict[str, np.ndarray]:
    """Each row's class of cause, from the first of its columns that tells, and any odd words."""
    patterns = {
        rf"(?<!\w){re.escape(word)}(?!\w)": meaning for word, meaning in own.items() if word
    }

    def meaning(cell: Any) -> str:
        within = (found for word, found in patterns.items() if re.search(word, fold(cell)))
        return own.get(fold(cell)) or next(within, None) or cause_of(tidy(cell)) or ""

    cause = np.full(len(table.rows), "unknown", dtype=object)
    odd = np.full(len(table.rows), "", dtype=object)
    for field in ("other_cause", "cause"):
        found = read(table, field, meaning, "unknown")
        cause = np.where((found == "") | (found == "unknown"), cause, found)
        odd = np.where(found == "", read(table, field, tidy), odd)
    return {"cause": cause, "odd_cause": np.where(cause == "unknown", odd, "")}
