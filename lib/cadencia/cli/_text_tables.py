"""A bill and an advice, laid out for a terminal."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from cadencia.advice import Advice


def bill(table: "pd.DataFrame") -> str:
    parts = ["planned", "forced", "total"]
    rows = [["asset", "month", *parts, "12 months", ""]]
    for row in table.itertuples():
        amounts = [f"{getattr(row, part):,.2f}" for part in parts]
        flag = "above the limit" if row.over_limit else ""
        rows.append([row.asset, row.month, *amounts, f"{row.share_12_months:.1%}", flag])
    rows.append(["total", "", *(f"{table[part].sum():,.2f}" for part in parts), "", ""])
    return _aligned(rows, "<<>>>><")


def advice(result: "Advice") -> str:
    return _fleet(result.table) if len(result.table) > 1 else _one_asset(result)


def _one_asset(result: "Advice") -> str:
    row = next(result.table.itertuples())
    facts = [
        ["failures", f"{row.failures} in {row.window_years:.2f} years"],
        ["best interval", f"{row.interval_days:.1f} days"],
        ["within 1% of its cost", f"{_span(row, 'band')} days"],
        ["90% range", f"{_span(row, 'range')} days"],
        ["monthly cost", f"{row.monthly_cost:,.2f}"],
        ["monthly cost today", f"{row.current_monthly_cost:,.2f}"],
        ["monthly saving", f"{row.monthly_saving:,.2f}"],
        ["probability of a saving", _chance(row)],
        ["the log's monthly bill", f"{row.monthly_bill:,.2f}"],
    ]
    trials = [["what if", "", "best days", "monthly saving", "saving as advised"]]
    for trial in result.what_if().query("not current").itertuples():
        trials.append(
            [
                trial.assumption.replace("_", " "),
                f"{trial.value:,.10g}",
                f"{trial.interval_days:.1f}",
                f"{trial.monthly_saving:z,.2f}",
                f"{trial.saving_as_advised:z,.2f}",
            ]
        )
    words = f"{row.asset}\n{textwrap.fill(row.advice, 80, break_on_hyphens=False)}"
    return "\n\n".join([words, _aligned(facts, "<<"), _aligned(trials, "<>>>>")])


def _fleet(table: "pd.DataFrame") -> str:
    money = {"cost": "monthly_cost", "today": "current_monthly_cost", "saving": "monthly_saving"}
    rows = [["asset", "failures", "days", "within 1%", "90% range", *money, "P(saving)", ""]]
    for row in table.itertuples():
        cautions = [f"{row.at_bound} bound"] * bool(row.at_bound)
        cautions += ["too few failures"] * row.too_few_failures
        rows.append(
            [
                row.asset,
                str(row.failures),
                f"{row.interval_days:.1f}",
                _span(row, "band"),
                _span(row, "range"),
                *(f"{getattr(row, name):,.2f}" for name in money.values()),
                _chance(row),
                ", ".join(cautions),
            ]
        )
    totals = [f"{table[name].sum():,.2f}" for name in money.values()]
    rows.append(["total a month", str(table.failures.sum()), "", "", "", *totals, "", ""])
    return _aligned(rows, "<>>>>>>>><")


def _span(row: Any, name: str) -> str:
    return f"{getattr(row, f'{name}_low_days'):.0f} to {getattr(row, f'{name}_high_days'):.0f}"


def _chance(row: Any) -> str:
    if row.interval_days == row.current_days:
        return "no change"
    return ">99%" if row.probability_of_saving > 0.99 else f"{row.probability_of_saving:.0%}"


def _aligned(rows: Sequence[Sequence[str]], sides: str) -> str:
    # One very long name must not widen every line.
    widths = [min(max(map(len, column)), 100) for column in zip(*rows, strict=True)]
    line = "  ".join(f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return "\n".join(line.format(*row).rstrip() for row in rows)
