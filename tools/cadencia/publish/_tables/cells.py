"""A table as formatted text, and that text as CSV and HTML."""

import csv
import html
import io
import math
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from numbers import Integral, Real
from typing import Any

import pandas as pd

Cells = list[list[str]]
Formats = str | Mapping[Any, str]

_NUMERIC = re.compile(r"[-+−]?[\d.,]+(e[-+]?\d+)?%?|inf|")


class _Rounded(str):
    """A value that is shown with no decimals. nbval must not take it for a count."""


def cells(table: Any, formats: Formats = ".6g", *, grouped: bool = True) -> Cells:
    """A DataFrame or Series as rows of text under a header, with any labels that its rows have."""
    table = table.to_frame(table.name or "value") if table.ndim == 1 else table
    if table.columns.nlevels > 1:
        table = table.set_axis([", ".join(map(str, name)) for name in table.columns], axis=1)
    index = table.index
    only_counts = type(index).__name__ == "RangeIndex" and list(index) == list(range(len(index)))
    keys = [] if only_counts and index.name is None else [name or "" for name in index.names]
    specs = [formats if isinstance(formats, str) else formats.get(c) for c in table.columns]
    if not grouped:
        specs = [spec and spec.replace(",", "") for spec in specs]
    rows = [
        [
            _formatted(name, None) if isinstance(name, datetime) else str(name)
            for name in (*keys, *table.columns)
        ]
    ]
    for key, *values in table.astype(object).itertuples():
        key = key if isinstance(key, tuple) else (key,)
        start = [_formatted(part, None) for part in key[: len(keys)]]
        rows.append(start + [_formatted(v, spec) for v, spec in zip(values, specs, strict=True)])
    return rows


def _formatted(value: Any, spec: str | None) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime | timedelta):
        return str(value).removesuffix(" 00:00:00")  # a date, or a whole number of days
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    if math.isnan(value):
        return ""
    if isinstance(value, Integral) and spec in (None, ".6g"):
        return str(value)
    written = format(value, ".6g" if spec is None else spec)
    rounds_to_zero = not written.strip("-0.%")
    written = written.lstrip("-") if rounds_to_zero else written
    has_fraction = math.isfinite(value) and abs(math.remainder(value, 1)) > 1e-6
    return _Rounded(written) if has_fraction and "." not in written else written


def is_numeric(text: str) -> bool:
    """Whether a cell holds a number, or nothing."""
    return bool(_NUMERIC.fullmatch(text))


def as_csv(rows: Cells) -> str:
    """Rows as comma-separated text."""
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(rows)
    return file.getvalue()


def as_html(rows: Cells) -> str:
    """Rows as an HTML table, with words to the left and numbers to the right."""
    columns = zip(*rows, strict=True)
    sides = ["right" if all(map(is_numeric, column[1:])) else "left" for column in columns]

    def line(row: list[str], tag: str) -> str:
        inner = ""
        for text, side in zip(row, sides, strict=True):
            style = f"text-align:{side}" + (";white-space:nowrap" if is_numeric(text) else "")
            rounded = " data-rounded" if isinstance(text, _Rounded) else ""
            inner += f'<{tag} style="{style}"{rounded}>{html.escape(text)}</{tag}>'
        return f"<tr>{inner}</tr>\n"

    head, body = line(rows[0], "th"), "".join(line(row, "td") for row in rows[1:])
    classes = "dataframe tex2jax_ignore mathjax_ignore"  # R$ must not start mathematics
    return f'<table class="{classes}"><thead>{head}</thead><tbody>{body}</tbody></table>'
