"""What `cadencia check` found, on one screen. Long lists are cut, and --json has them whole."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from cadencia._answer import aligned
from cadencia._sentences import LANGUAGE, number, say, say_count

_TABLES, _NAMES, _WORDS = 6, 3, 25  # the most that a list shows
_Account = dict[str, Any]


def text(found: dict[str, Any]) -> str:
    """The log, then any register, then the assets that only one of them has."""
    parts = []
    for account in filter(None, (found["log"], found["register"])):
        parts += [_tables(account), _words(account["words"]), _contents(account)]
    if "only_in_log" in found:
        parts.append(_mismatches(found["only_in_log"], found["only_in_register"]))
    return "\n\n".join(filter(None, map("\n".join, parts)))


def _line(label: str, items: Sequence[str], most: int | None = None) -> str:
    """A label and its list, wrapped between items where it can be."""
    shown = [item.replace(" ", "\0") for item in items[:most]]
    if len(items) > len(shown):
        shown.append(say("and {n:,} more", n=len(items) - len(shown)))
    line = f"{label}: {'; '.join(shown)}"
    return textwrap.fill(line, 100, subsequent_indent="    ", break_on_hyphens=False).replace(
        "\0", " "
    )


def _quoted(word: str) -> str:
    return repr(textwrap.shorten(word, 40, placeholder="...") if " " in word[:37] else word[:40])


def _tables(account: _Account) -> Iterator[str]:
    tables = account["tables"]
    for index, table in enumerate(tables[:_TABLES]):
        name = table["file"]
        if table["sheet"]:
            name = say("{file}, sheet {sheet!r}", file=name, sheet=table["sheet"])
        yield _line(name, list(_guesses(table, "rows" in account)))
        following = tables[index + 1 : _TABLES]
        if not following or following[0]["columns"] != table["columns"]:
            yield from _columns(table["columns"])
    if len(tables) > _TABLES:
        yield say("and {n:,} more", n=len(tables) - _TABLES)


def _guesses(table: _Account, is_read: bool) -> Iterator[str]:
    form = say("text split at {mark!r}", mark=table["delimiter"]) if table["delimiter"] else None
    yield form or table["format"]
    if table["encoding"]:
        yield table["encoding"]
    row = table["header_row"]
    yield say("header in row {row}", row=row) if row else say("no header")
    orders = {"day-first": say("dates day-first"), "month-first": say("dates month-first")}
    if table["dates"] or is_read:
        yield orders.get(table["dates"], say("dates unambiguous"))
    marks = {".": say("decimal point"), ",": say("decimal comma")}
    yield from (marks[mark] for mark in table["decimal_marks"])
    if is_read and not table["decimal_marks"]:
        yield say("no decimal mark")


def _columns(columns: list[_Account]) -> Iterator[str]:
    read, unread = [], []
    for column in columns:
        name = say("column {n}", n=column["number"])
        if column["header"]:
            name = _quoted(column["header"])
        uses = [column["field"], column["filter"] and f"--{column['filter']}"]
        if any(uses):
            read.append(say("{name} as {use}", name=name, use=", ".join(filter(None, uses))))
        else:
            unread.append(name)
    if read:
        yield _line("  " + say("Columns read"), read)
    if unread:
        yield _line("  " + say("Columns not read"), unread, 60)


def _words(words: list[_Account]) -> Iterator[str]:
    """A line for each meaning, with the words that were taken for it. Unknown ones come last."""
    groups: dict[tuple[str, str | None], Counter[str]] = defaultdict(Counter)
    for word in words:
        field = word["field"].removeprefix("other_")
        if word["word"] or field != "type":
            groups[field, word["taken_for"]][word["word"]] += word["rows"]
    fields = ["kind", "status", "cancelled", "cause", "type"]
    for field, meaning in sorted(groups, key=lambda key: (fields.index(key[0]), not key[1])):
        counts = [
            f"{_quoted(word) if word else say('empty')} ({number(rows, ',')})"
            for word, rows in groups[field, meaning].most_common()
        ]
        yield _line(f"{_label(field)} = {_label(meaning or 'unrecognised')}", counts, _WORDS)


def _label(name: str) -> str:
    """A field or a meaning, in the language being spoken."""
    return {
        "row": say("row"),
        "asset": say("asset"),
        "start": say("start"),
        "end": say("end"),
        "group": say("group"),
        "base_payment": say("base_payment"),
        "inspection_cost": say("inspection_cost"),
        "current_days": say("current_days"),
        "min_days": say("min_days"),
        "max_days": say("max_days"),
        "from": say("from"),
        "until": say("until"),
        "kind": say("kind"),
        "status": say("status"),
        "cause": say("cause"),
        "type": say("type"),
        "forced": say("forced"),
        "planned": say("planned"),
        "urgent": say("urgent"),
        "late": say("late return"),
        "exempt": say("exempt"),
        "live": say("live work"),
        "inspection": say("inspection"),
        "happened": say("happened"),
        "cancelled": say("cancelled"),
        "chance": say("chance"),
        "preventable": say("preventable"),
        "unknown": say("unknown"),
        "line": say("line"),
        "transformer": say("transformer"),
        "reactor": say("reactor"),
        "breaker": say("breaker"),
        "capacitor": say("capacitor"),
        "other": say("not recognised"),
        "unrecognised": say("not recognised"),
    }.get(name, name)


def _contents(account: _Account) -> Iterator[str]:
    if "rows" in account:
        read = [say_count(account["rows"], "{n:,} row", "{n:,} rows")]
        if period := account.get("period"):
            read.append(say("from {first} to {last}", first=period[0][:16], last=period[1][:16]))
        yield _line(say("Read"), read)
        yield _names(say("Assets"), account["assets"])
    if account["left_out"] or "rows" in account:
        yield _line(say("Left out"), _reasons(account["left_out"]) or [say("no row")])
    if rows := account.get("first_rows"):
        # Through several tables the rows' numbers run on, and would mislead.
        heads = [name for name in rows[0] if name != "row" or len(account["tables"]) == 1]
        cells = [[_cell(name, row[name]) for name in heads] for row in rows]
        table = aligned([[*map(_label, heads)], *cells], "<" * len(heads))
        yield textwrap.indent(table, "  ")


def _reasons(counts: dict[str, int]) -> list[str]:
    reasons = {
        "filtered": say("by --keep or --drop"),
        "other assets": say("of other assets"),
        "cancelled": say("cancelled"),
        "skipped": say("bad rows"),
        "duplicated": say("duplicated"),
        "outside": say("out of the window"),
        "remarks": say("remarks, totals or repeated headers"),
    }
    return [f"{reasons[reason]} ({number(count, ',')})" for reason, count in counts.items()]


def _cell(name: str, value: Any) -> str:
    if isinstance(value, float):
        return number(value, ",.2f" if name in ("base_payment", "inspection_cost") else "g")
    if value and name in ("start", "end"):
        return str(value).removesuffix(":00")
    if value and name in ("kind", "cause", "type") and LANGUAGE.get() != "en":
        return _label(value)
    return "" if value is None else str(value)[:40]


def _names(label: str, names: Sequence[str], most: int = _NAMES) -> str:
    return _line(f"{label} ({number(len(names), ',')})", [*map(repr, names)], most)


def _mismatches(only_in_log: list[str], only_in_register: list[str]) -> Iterator[str]:
    if only_in_log:
        yield _names(say("In the log, but not in the register"), only_in_log, _WORDS)
    if only_in_register:
        yield _names(say("In the register, but not in the log"), only_in_register, _WORDS)
    if not only_in_log and not only_in_register:
        yield say("The log and the register have the same assets.")
