"""The advice as one HTML page for a manager, with nothing to fetch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cadencia._answer import Answer
from cadencia._sentences import money, say
from cadencia.publish.report import _html
from cadencia.publish.report._plots import age_plot, cost_plot

__all__: list[str] = []

DETAILED = 3  # assets with a section of their own
PLOTTED = 6  # groups with a plot of their own

TextTable = Sequence[Sequence[str]]  # whose first row holds the heads


class Detail(NamedTuple):
    """One asset's answer, its row of the advice, its `WearModel`, and its what-if table."""

    answer: Answer
    row: Any
    model: Any
    what_if: TextTable


class FleetTables(NamedTuple):
    """A fleet's leading assets, the words under them, and its what-if table."""

    ranking: TextTable
    key: Sequence[str]
    what_if: TextTable


def page(
    advice: Any,
    *,
    source: str,
    warning: str,
    fleet: FleetTables | None,
    details: Sequence[Detail],
    assumed: bool,
    inputs: Sequence[str],
    notes: Sequence[str],
) -> str:
    """The page of an `Advice`, for one asset or a fleet."""
    subject = say("{n:,} assets", n=len(advice.table)) if fleet else details[0].row.asset
    about = say(
        "From the outages in {source}. Costs are the Parcela Variável (PV), which is deducted from "
        "revenue for outages, and the inspections themselves. They are estimates, not the "
        "operator's settlement.",
        source=source,
    )
    body = _html.opening(about, warning)
    body.append(_html.answer(replace(advice.answer(), subject="")))
    body += [_html.heading(say("Does maintenance prevent these failures?")), _evidence(advice)]
    if fleet:
        body += [_html.heading(say("The leading assets")), _html.table(fleet.ranking)]
        body += [*map(_html.quiet, fleet.key), _what_if(fleet.what_if)]
    for detail in details:
        title = say("The cost of each interval")
        body.append(_html.answer(detail.answer) if fleet else _html.heading(title))
        curve = cost_plot(detail.row, detail.model, assumed=assumed)
        body += [_html.picture(curve, title), _what_if(detail.what_if)]
    body += [_html.heading(say("Assumptions")), _html.bullets(advice.assumptions)]
    body += map(_html.paragraph, _checks(advice.table, assumed))
    body += [_html.heading(say("Inputs")), _html.bullets([*advice.inputs, *inputs])]
    body.append(_html.section(say("Notes on the log"), _html.bullets(notes)))
    return _html.document(say("How often to inspect {subject}", subject=subject), body)


def _evidence(advice: Any) -> str:
    html = []
    groups = sorted(advice.evidence.values(), key=lambda found: -found.by_age.failures.sum())
    for found in groups[:PLOTTED]:
        if found.group or len(groups) > 1:
            html.append(_html.heading(found.group or say("Assets in no group"), 3))
        html.append(_html.paragraph(" ".join(found.sentences)))
        if len(found.by_age):
            html.append(_html.picture(age_plot(found), found.sentences[0]))
    if any(len(found.by_age) for found in groups[:PLOTTED]):
        key = say(
            "If inspections prevent failures, the rate climbs from left to right. The dots allow "
            "for the season and for assets that fail more than others. Bars and shading are 90% "
            "ranges. Failures not taken for wear are left out."
        )
        html.append(_html.quiet(key))
    if rest := [[found.group, found.sentences[0]] for found in groups[PLOTTED:]]:
        html.append(_html.table([[say("Other groups"), ""], *rest]))
    return "".join(html)


def _what_if(table: TextTable) -> str:
    about = say(
        "Each line changes one thing, and ignores any limit on inspections. The last column is "
        "what following this page's advice would then save a month. Below zero, it loses money."
    )
    if not (html := _html.table(table)):
        return ""
    return _html.section(say("How the answer moves"), _html.paragraph(about), html, level=3)


def _checks(rows: Any, assumed: bool) -> list[str]:
    """What the ranges allow for, and the model beside the log's bill."""
    beside = say(
        "At today's interval the model costs {model} a month, and the log's outages come to "
        "{billed}. The model is fitted to that bill, so agreement does not prove it right. It adds "
        "the inspections' own cost and takes every month as 30 days.",
        model=money(rows.current_monthly_cost.sum()),
        billed=money(rows.monthly_bill.sum()),
    )
    if assumed:
        doubt = say(
            "The 90% range and the chance of saving take these as true, and allow only for how "
            "little the log holds. The PV's caps are not applied."
        )
        return [doubt, beside]
    doubt = say(
        "The 90% range and the chance of saving take these as true. They allow for the doubt "
        "about wear, rates and charges. No outage is priced above three months' base payment, "
        "which is the most that the caps allow."
    )
    pooled = say("It also pools like assets, and caps the price of a long outage.")
    return [doubt, f"{beside} {pooled}"]
