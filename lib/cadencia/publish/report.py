"""The advice as one HTML page for a manager, with nothing to fetch. It takes plain data."""

import base64
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from cadencia._arrays import Array
from cadencia.publish._report_plot import Row, cost_curve, ends, in_days, money

__all__: list[str] = []

LISTED = 15  # assets in a fleet's ranking
DETAILED = 3  # assets with a section of their own

_ASSUMPTIONS = {
    "inspection_cost": ("An inspection's own cost", "R$ {:,.0f}"),
    "preventable_share": ("Share of failures that come from wear", "{:.0%}"),
    "stages": ("Stages of wear", "{:.0f}"),
    "planned_share": ("Share of planned outages due to inspections", "{:.0%}"),
}
_CSS = """
body{font:16px/1.5 system-ui,sans-serif;color:#1c2530;background:#fff;max-width:58rem;
margin:2rem auto;padding:0 1rem;overflow-wrap:break-word}
h1{font-size:1.6rem;line-height:1.25;margin:0}h3{font-size:1.05rem;margin:1.6rem 0 .3rem}
h2{font-size:1.25rem;margin:2.4rem 0 .6rem;padding-top:1rem;border-top:1px solid #c8d0d8}
.lead{background:#e9f3f9;border-left:4px solid #0072b2;padding:.8rem 1rem}
.lead b{display:block;font-size:1.25rem}.quiet,small{color:#535f6b}
.figures{display:flex;flex-wrap:wrap;gap:.6rem}.figures b{display:block;font-size:1.2rem}
.figures div{flex:1 1 10rem;border:1px solid #d7dde3;padding:.5rem .8rem;font-size:.9rem}
.wide{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:.9rem}
td,th{padding:.25rem .5rem;border-bottom:1px solid #e3e7eb;text-align:right}
td{white-space:nowrap;font-variant-numeric:tabular-nums}th{vertical-align:bottom}
td:first-child,th:first-child{text-align:left;white-space:normal;min-width:9rem}
tr.used td+td{background:#e9f3f9;font-weight:600}img{width:100%;max-width:40rem}
@media screen and (max-width:40rem){tr{display:flex;flex-wrap:wrap;border-bottom:1px solid #e3e7eb}
td,th{flex:1 1 0;min-width:0;border:0;padding:.2rem;font-size:.75rem;white-space:normal}
td:first-child{flex-basis:100%;font-size:.9rem}th:first-child,td:empty{display:none}
.ranking tr>:nth-child(5){flex-grow:1.7}.figures div{flex-basis:8rem}}
@media print{body{font-size:11pt}tr,img{break-inside:avoid}h2,h3{break-after:avoid}}
"""


class Detail(NamedTuple):
    """An asset's row of the advice, its monthly cost by interval, and its what-if table."""

    row: Row
    monthly_cost: Callable[[Array], Array]
    what_if: Sequence[Row]


def page(
    *,
    source: str,
    rows: Sequence[Row],
    details: Sequence[Detail],
    fleet_what_if: Sequence[Row],
    bounds: tuple[float, float],
    inputs: Mapping[str, str],
    assumptions: Sequence[str],
    notes: Sequence[str],
) -> str:
    """The page for one asset or a fleet. `rows` is the advice, largest saving first."""
    fleet = len(rows) > 1
    subject = f"{len(rows):,} assets" if fleet else rows[0]["asset"]
    title = escape(f"How often to inspect {subject}")
    body = [
        f'<h1>{title}</h1><p class="quiet">From the outages in {escape(source)}. Costs are the '
        "Parcela Variável (PV), which is deducted from revenue for outages, and the inspections "
        "themselves. They are estimates, not the operator's settlement.</p>"
    ]
    if fleet:
        body += [_fleet(rows), _what_if(fleet_what_if, fleet=True), _check(rows)]
    for rank, detail in enumerate(details, start=1):
        if fleet:
            body.append(f"<h2>{rank}. {escape(detail.row['asset'])}</h2>")
        body += [_asset(detail, bounds), _what_if(detail.what_if, fleet=False)]
        body.append(_check([detail.row]))
    body += [
        "<h2>Assumptions</h2><p>The log cannot confirm these three. The tables above show how much "
        f"each matters.</p>{_list(assumptions)}<p>The 90% range and the chance of saving take "
        "them as true, and allow only for how little the log holds. The PV's caps are not "
        "applied. The inputs were:</p>",
        _list(f"{name}: {value}" for name, value in inputs.items()),
    ]
    if notes:
        body.append(f"<h2>Notes on the log</h2>{_list(notes)}")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{title}</title><style>{_CSS}</style></head>\n<body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _fleet(rows: Sequence[Row]) -> str:
    changed = [row for row in rows if row["interval_days"] != row["current_days"]]
    thin = [row for row in changed if row["too_few_failures"]]
    saving, today = _sum(rows, "monthly_saving"), _sum(rows, "current_monthly_cost")
    headline = f"Change the interval of {len(changed):,} of the {len(rows):,} assets."
    words = f"That saves an estimated {money(saving)} a month, of {money(today)} today."
    if not changed:
        headline, words = "Keep today's interval for every asset.", "No change allowed saves money."
    elif saving < 0:
        words = f"Today's is outside the bounds. Keeping to them costs {money(-saving)} a month."
    if thin and saving > 0:
        words += (
            f" But {len(thin):,} of them had too few failures to tell. The other "
            f"{len(changed) - len(thin):,} save {money(saving - _sum(thin, 'monthly_saving'))}."
        )
    html = _lead(headline, words) + _ranking("The largest savings", rows)
    if len(rows) > LISTED:
        html += (
            f'<p class="quiet">The other {len(rows) - LISTED:,} assets save '
            f"{money(_sum(rows[LISTED:], 'monthly_saving'))} a month between them. "
            "<code>--output</code> lists them all, and <code>--asset</code> gives this page for "
            "any one.</p>"
        )
        founded = [row for row in changed if not row["too_few_failures"]]
        if founded and any(row["too_few_failures"] for row in rows[:LISTED]):
            html += _ranking("The largest savings with enough failures to tell", founded)
    return html


def _ranking(title: str, rows: Sequence[Row]) -> str:
    heads = ["Asset", "Failures", "Best interval", "90% range", "Saving a month", "Chance"]
    lines = [
        [
            escape(row["asset"]) + _cautions(row),
            str(row["failures"]),
            in_days(row["interval_days"]),
            _span(row, "range"),
            money(row["monthly_saving"]),
            _chance(row),
        ]
        for row in rows[:LISTED]
    ]
    return f'<h3>{title}</h3><div class="ranking">{_table(heads, lines)}</div>'


def _asset(detail: Detail, bounds: tuple[float, float]) -> str:
    row = detail.row
    headline, _, words = row["advice"].partition(". ")
    figures = {
        f"saved a month, of<br>{money(row['current_monthly_cost'])} today": money(
            row["monthly_saving"]
        ),
        "chance that the change saves money": _chance(row),
        "cost within 1% of the best": _span(row, "band"),
        "90% range of the best interval": _span(row, "range"),
    }
    boxes = "".join(f"<div><b>{value}</b>{name}</div>" for name, value in figures.items())
    plot = base64.b64encode(cost_curve(row, detail.monthly_cost, bounds)).decode()
    evidence = f"Failures in the log: {row['failures']} in {row['window_years']:.1f} years."
    return (
        _lead(f"{headline.rstrip('.')}.", f"{words} {evidence}")
        + f'<div class="figures">{boxes}</div><h3>The cost of each interval</h3>'
        + f'<img alt="The monthly cost, which is least at {in_days(row["interval_days"])}."'
        + f' src="data:image/svg+xml;base64,{plot}">'
    )


def _what_if(trials: Sequence[Row], *, fleet: bool) -> str:
    lines, previous = [], None
    for trial in trials:
        name, form = _ASSUMPTIONS[trial["assumption"]]
        lines.append(
            [
                "" if name == previous else name,
                form.format(trial["value"]),
                f"{trial['assets_to_change']:,}" if fleet else in_days(trial["interval_days"]),
                money(trial["monthly_saving"]),
                money(trial["saving_as_advised"]),
            ]
        )
        previous = name
    answer = "Assets to change" if fleet else "Best interval"
    heads = ["Assumption", "If it is", answer, "Saving at the best", "Saving as advised"]
    return (
        "<h3>How the answer moves</h3><p>Each line changes one assumption; the shaded ones are in "
        "use. The last column is what following this page's advice would then save a month. Below "
        "zero, it loses money.</p>" + _table(heads, lines, [trial["current"] for trial in trials])
    )


def _check(rows: Sequence[Row]) -> str:
    model, billed = _sum(rows, "current_monthly_cost"), _sum(rows, "monthly_bill")
    return (
        f"<h3>The model beside the log's bill</h3><p>At today's interval the model costs "
        f"<b>{money(model)}</b> a month, and the log's outages come to <b>{money(billed)}</b>. "
        "The model is fitted to that bill, so agreement does not prove it right. It adds the "
        "inspections' own cost and takes every month as 30 days.</p>"
    )


def _lead(headline: str, words: str) -> str:
    return f'<p class="lead"><b>{escape(headline)}</b>{escape(words)}</p>'


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _table(heads: Sequence[str], lines: Sequence[Sequence[str]], used: Sequence[bool] = ()) -> str:
    """A table of cells that are already HTML."""
    html = ["<tr>" + "".join(f"<th>{head}</th>" for head in heads)]
    for place, line in enumerate(lines):
        opening = '<tr class="used">' if used and used[place] else "<tr>"
        html.append(opening + "".join(f"<td>{cell}</td>" for cell in line))
    return '<div class="wide"><table>' + "</tr>\n".join(html) + "</tr></table></div>"


def _cautions(row: Row) -> str:
    words = ["too few failures to tell"] * row["too_few_failures"]
    if row["failures"] and not row["cost_per_inspection"]:
        words.append("inspections taken as free")
    words += [f"at the {row['at_bound']} bound"] * bool(row["at_bound"])
    return f"<br><small>{'; '.join(words)}</small>" if words else ""


def _sum(rows: Sequence[Row], name: str) -> float:
    return sum(row[name] for row in rows)


def _span(row: Row, name: str) -> str:
    low, high = (f"{days:.0f}" for days in ends(row, name))
    return f"{low} days" if low == high else f"{low} to {high} days"


def _chance(row: Row) -> str:
    if row["interval_days"] == row["current_days"]:
        return "no change"
    chance = row["probability_of_saving"]
    return "over 99%" if chance > 0.99 else f"{chance:.0%}"
