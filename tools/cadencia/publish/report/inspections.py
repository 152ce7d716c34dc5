"""The advice as one HTML page for a manager, with nothing to fetch."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

from cadencia._sentences import LANGUAGE, number, say
from cadencia.publish.report._plots import Row, age_plot, cost_curve, ends, in_days, money

__all__: list[str] = []

LISTED = 15  # assets in a fleet's ranking
DETAILED = 3  # assets with a section of their own
PLOTTED = 6  # groups with a plot of their own

_CSS = """
body{font:16px/1.5 system-ui,sans-serif;color:#1c2530;background:#fff;max-width:58rem;
margin:2rem auto;padding:0 1rem;overflow-wrap:break-word}
h1{font-size:1.6rem;line-height:1.25;margin:0}h3{font-size:1.05rem;margin:1.6rem 0 .3rem}
h2{font-size:1.25rem;margin:2.4rem 0 .6rem;padding-top:1rem;border-top:1px solid #c8d0d8}
.lead{background:#e9f3f9;border-left:4px solid #0072b2;padding:.8rem 1rem}
.warning{background:#fdf0e6;border-color:#d55e00}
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
    """An asset's row of the advice, its `WearModel`, and its what-if table."""

    row: Row
    model: Any
    what_if: Any


def page(
    *,
    source: str,
    warning: str,
    summary: Sequence[str],
    evidence: Sequence[Any],
    rows: Sequence[Row],
    details: Sequence[Detail],
    fleet_what_if: Any,
    assumed: bool,
    inputs: Sequence[str],
    assumptions: Sequence[str],
    notes: Sequence[str],
) -> str:
    """The page for one asset or a fleet. `rows` is the advice, largest saving first."""
    fleet = len(rows) > 1
    subject = say("{n:,} assets", n=len(rows)) if fleet else rows[0]["asset"]
    title = escape(say("How often to inspect {subject}", subject=subject))
    body = [
        f"<h1>{title}</h1>",
        _quiet(
            say(
                "From the outages in {source}. Costs are the Parcela Variável (PV), which is "
                "deducted from revenue for outages, and the inspections themselves. They are "
                "estimates, not the operator's settlement.",
                source=source,
            )
        ),
    ]
    for text in filter(None, [warning, assumptions[1] * assumed]):
        body.append(f'<p class="lead warning">{escape(text)}</p>')
    body += [_heading(say("Does maintenance prevent these failures?")), _evidence(evidence)]
    body.append(_heading(say("What to do")))
    if fleet:
        body += [_lead(summary), _fleet(rows), _what_if(fleet_what_if, rows, fleet=True)]
        body.append(_check(rows))
    for rank, detail in enumerate(details, start=1):
        if fleet and detail.row["interval_days"] == detail.row["current_days"] and rank > 1:
            break
        body += [_heading(f"{rank}. {detail.row['asset']}")] * fleet
        body += [_asset(detail), _what_if(detail.what_if, [detail.row], fleet=False)]
        body.append(_check([detail.row]))
    doubt = (
        say(
            "The 90% range and the chance of saving take these as true, and allow only for how "
            "little the log holds. The PV's caps are not applied."
        )
        if assumed
        else say(
            "The 90% range and the chance of saving take these as true. They allow for the doubt "
            "about wear, rates and charges. No outage is priced above three months' base payment, "
            "which is the most that the caps allow."
        )
    )
    body += [_heading(say("Assumptions")), _list(assumptions), _text(doubt)]
    body += [_heading(say("Inputs")), _list([*_inputs(rows), *inputs])]
    body += [_heading(say("Notes on the log")), _list(notes)] * bool(notes)
    language = {"pt": "pt-BR"}.get(LANGUAGE.get(), "en")
    return (
        f'<!doctype html>\n<html lang="{language}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{title}</title><style>{_CSS}</style></head>\n<body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _evidence(groups: Sequence[Any]) -> str:
    html, plotted = [], 0
    groups = sorted(groups, key=lambda found: -found.by_age.failures.sum())
    for found in groups[:PLOTTED]:
        if found.group or len(groups) > 1:
            html.append(_heading(found.group or say("Assets in no group"), 3))
        html.append(_lead(found.sentences))
        if len(found.by_age):
            plotted += 1
            html.append(_picture(age_plot(found), found.sentences[0]))
    if plotted:
        html.append(
            _quiet(
                say(
                    "If inspections prevent failures, the rate climbs from left to right. The dots "
                    "allow for the season and for assets that fail more than others. Bars and "
                    "shading are 90% ranges. Failures not taken for wear are left out."
                )
            )
        )
    if rest := groups[PLOTTED:]:
        lines = [[escape(found.group), escape(found.sentences[0])] for found in rest]
        html.append(_table([say("Other groups"), ""], lines))
    return "".join(html)


def _fleet(rows: Sequence[Row]) -> str:
    changed = [row for row in rows if row["interval_days"] != row["current_days"]]
    if changed:
        html = _ranking(say("The largest savings"), changed)
    else:
        dearest = sorted(rows, key=lambda row: -row["current_monthly_cost"])
        html = _ranking(say("The dearest assets"), dearest)
    founded = [row for row in changed if row["pooled"] or not row["too_few_failures"]]
    if len(changed) > LISTED and founded and founded[:LISTED] != changed[:LISTED]:
        html += _ranking(say("The largest savings with enough failures to tell"), founded)
    if min(len(changed or rows), LISTED) < len(rows):
        html += _quiet(say("--output lists every asset, and --asset gives this page for any one."))
    return html


def _ranking(title: str, rows: Sequence[Row]) -> str:
    changes = rows[0]["interval_days"] != rows[0]["current_days"]
    heads = [say("Asset"), say("Failures"), say("Interval"), say("90% range")]
    heads += [say("Saving a month"), say("Chance")] if changes else [say("Cost a month")]
    lines = []
    for row in rows[:LISTED]:
        words = escape("; ".join(row["cautions"]))
        line = [escape(row["asset"]) + f"<br><small>{words}</small>" * bool(words)]
        line += [number(row["failures"], ","), in_days(row["interval_days"]), _span(row, "range")]
        saving = [money(row["monthly_saving"]), _chance(row)]
        lines.append(line + (saving if changes else [money(row["current_monthly_cost"])]))
    return f'{_heading(title, 3)}<div class="ranking">{_table(heads, lines)}</div>'


def _asset(detail: Detail) -> str:
    row = detail.row
    headline, _, words = row["advice"].partition(". ")
    today = money(row["current_monthly_cost"])
    if row["interval_days"] == row["current_days"]:
        figures = {
            say("a month, at today's interval"): today,
            say("failures a year, as forecast"): number(row["failures_per_year"], ".2f"),
        }
    else:
        figures = {
            say("saved a month, of {today} today", today=today): money(row["monthly_saving"]),
            say("chance that the change saves money"): _chance(row),
            say("cost within 1% of the best"): _span(row, "band"),
        }
    figures[say("90% range of the best interval")] = _span(row, "range")
    boxes = "".join(f"<div><b>{value}</b>{escape(name)}</div>" for name, value in figures.items())
    record = say(
        "Failures in the log: {n:,} in {years:.1f} years.",
        n=row["failures"],
        years=row["window_years"],
    )
    return (
        _lead([f"{headline.rstrip('.')}.", words, record])
        + f'<div class="figures">{boxes}</div>'
        + _heading(say("The cost of each interval"), 3)
        + _picture(cost_curve(row, detail.model), say("The cost of each interval"))
    )


def _what_if(trials: Any, rows: Sequence[Row], *, fleet: bool) -> str:
    names = {
        "inspection_cost": say("An inspection's own cost"),
        "preventable_share": say("Share of failures that come from wear"),
        "stages": say("Stages of wear"),
        "planned_share": say("Share of planned outages due to inspections"),
    }
    verdicts = {row["verdict"] for row in rows}
    if verdicts == {"unknown"}:  # then nothing else moves the answer
        trials = trials[(trials.assumption == "preventable_share") & ~trials.current]
    lines, previous = [], None
    for trial in trials.itertuples():
        value = (
            money(trial.value) if trial.assumption == "inspection_cost" else f"{trial.value:.0%}"
        )
        if trial.assumption == "stages":
            measured = trial.current and verdicts != {"assumed"}
            value = say("as measured") if measured else f"{trial.value:.0f}"
        lines.append(
            [
                "" if trial.assumption == previous else escape(names[trial.assumption]),
                value,
                number(trial.assets_to_change, ",") if fleet else in_days(trial.interval_days),
                money(trial.monthly_saving),
                money(trial.saving_as_advised),
            ]
        )
        previous = trial.assumption
    answer = say("Assets to change") if fleet else say("Best interval")
    heads = [say("Assumption"), say("If it is"), answer]
    heads += [say("Saving at the best"), say("Saving as advised")]
    about = say(
        "Each line changes one thing; a shaded line is the one in use. The last column is what "
        "following this page's advice would then save a month. Below zero, it loses money."
    )
    if any(row["limited"] for row in rows):
        about += " " + say("The best intervals here ignore the limit on inspections.")
    table = _table(heads, lines, list(trials.current))
    return _heading(say("How the answer moves"), 3) + _text(about) + table


def _check(rows: Sequence[Row]) -> str:
    model, billed = (sum(row[x] for row in rows) for x in ("current_monthly_cost", "monthly_bill"))
    words = say(
        "At today's interval the model costs {model} a month, and the log's outages come to "
        "{billed}. The model is fitted to that bill, so agreement does not prove it right. It adds "
        "the inspections' own cost and takes every month as 30 days.",
        model=money(model),
        billed=money(billed),
    )
    if rows[0]["verdict"] != "assumed":
        words += " " + say("It also pools like assets, and caps the price of a long outage.")
    return _heading(say("The model beside the log's bill"), 3) + _text(words)


def _inputs(rows: Sequence[Row]) -> list[str]:
    def spread(form: Any, *names: str) -> str:
        values = [row[name] for row in rows for name in names]
        low, high = form(min(values)), form(max(values))
        return low if low == high else say("{low} to {high}", low=low, high=high)

    return [
        say("Base payment of an asset: {amount} a month.", amount=spread(money, "base_payment")),
        say("An inspection's own cost: {amount}.", amount=spread(money, "inspection_cost")),
        say("Today's interval: {days}.", days=spread(in_days, "current_days")),
        say("Intervals allowed: {days}.", days=spread(in_days, "low", "high")),
    ]


def _heading(text: str, level: int = 2) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def _text(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>'


def _lead(sentences: Sequence[str]) -> str:
    return f'<p class="lead"><b>{escape(sentences[0])}</b>{escape(" ".join(sentences[1:]))}</p>'


def _picture(svg: bytes, about: str) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img alt="{escape(about)}" src="{source}">'


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _table(heads: Sequence[str], lines: Sequence[Sequence[str]], used: Sequence[bool] = ()) -> str:
    """A table of cells that are already HTML."""
    html = ["<tr>" + "".join(f"<th>{head}</th>" for head in heads)]
    for place, line in enumerate(lines):
        opening = '<tr class="used">' if used and used[place] else "<tr>"
        html.append(opening + "".join(f"<td>{cell}</td>" for cell in line))
    return '<div class="wide"><table>' + "</tr>\n".join(html) + "</tr></table></div>"


def _span(row: Row, name: str) -> str:
    low, high = (f"{days:.0f}" for days in ends(row, name))
    return say(
        "{span} days", span=low if low == high else say("{low} to {high}", low=low, high=high)
    )


def _chance(row: Row) -> str:
    chance = row["probability_of_saving"]
    return say("over 99%") if chance > 0.99 else f"{chance:.0%}"
