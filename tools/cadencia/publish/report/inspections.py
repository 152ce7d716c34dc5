"""The advice as one HTML page for a manager, with nothing to fetch."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from cadencia._sentences import money, number, say
from cadencia.publish.report import _html
from cadencia.publish.report._plots import Row, age_plot, cost_curve, ends, in_days

__all__: list[str] = []

LISTED = 15  # assets in a fleet's ranking
DETAILED = 3  # assets with a section of their own
PLOTTED = 6  # groups with a plot of their own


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
    title = say("How often to inspect {subject}", subject=subject)
    body = [
        _html.quiet(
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
    body += [_html.heading(say("Does maintenance prevent these failures?")), _evidence(evidence)]
    body.append(_html.heading(say("What to do")))
    if fleet:
        body += [_html.lead(summary), _fleet(rows), _what_if(fleet_what_if, rows, fleet=True)]
        body.append(_check(rows))
    for rank, detail in enumerate(details, start=1):
        if fleet and detail.row["interval_days"] == detail.row["current_days"] and rank > 1:
            break
        body += [_html.heading(f"{rank}. {detail.row['asset']}")] * fleet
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
    body += [_html.heading(say("Assumptions")), _html.bullets(assumptions), _html.paragraph(doubt)]
    body += [_html.heading(say("Inputs")), _html.bullets([*_inputs(rows), *inputs])]
    body += [_html.heading(say("Notes on the log")), _html.bullets(notes)] * bool(notes)
    return _html.document(title, body)


def _evidence(groups: Sequence[Any]) -> str:
    html, plotted = [], 0
    groups = sorted(groups, key=lambda found: -found.by_age.failures.sum())
    for found in groups[:PLOTTED]:
        if found.group or len(groups) > 1:
            html.append(_html.heading(found.group or say("Assets in no group"), 3))
        html.append(_html.lead(found.sentences))
        if len(found.by_age):
            plotted += 1
            html.append(_html.picture(age_plot(found), found.sentences[0]))
    if plotted:
        html.append(
            _html.quiet(
                say(
                    "If inspections prevent failures, the rate climbs from left to right. The dots "
                    "allow for the season and for assets that fail more than others. Bars and "
                    "shading are 90% ranges. Failures not taken for wear are left out."
                )
            )
        )
    if rest := groups[PLOTTED:]:
        lines = [[escape(found.group), escape(found.sentences[0])] for found in rest]
        html.append(_html.table([say("Other groups"), ""], lines))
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
        html += _html.quiet(
            say("--output lists every asset, and --asset gives this page for any one.")
        )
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
    return f'{_html.heading(title, 3)}<div class="ranking">{_html.table(heads, lines)}</div>'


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
        _html.lead([f"{headline.rstrip('.')}.", words, record])
        + f'<div class="figures">{boxes}</div>'
        + _html.heading(say("The cost of each interval"), 3)
        + _html.picture(cost_curve(row, detail.model), say("The cost of each interval"))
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
    table = _html.table(heads, lines, list(trials.current))
    return _html.heading(say("How the answer moves"), 3) + _html.paragraph(about) + table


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
    return _html.heading(say("The model beside the log's bill"), 3) + _html.paragraph(words)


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


def _span(row: Row, name: str) -> str:
    low, high = (f"{days:.0f}" for days in ends(row, name))
    return say(
        "{span} days", span=low if low == high else say("{low} to {high}", low=low, high=high)
    )


def _chance(row: Row) -> str:
    chance = row["probability_of_saving"]
    return say("over 99%") if chance > 0.99 else f"{chance:.0%}"
