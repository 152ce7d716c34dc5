"""The advice as one HTML page for a manager, with nothing to fetch."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from cadencia._sentences import estimated_money, money, say
from cadencia._units import MINUTES_AN_HOUR
from cadencia.advice import Advice, text
from cadencia.penalty import Rule
from cadencia.publish.report import _html
from cadencia.publish.report._plots import age_plot, cost_plot

__all__: list[str] = []

DETAILED = 3  # assets with a section of their own
PLOTTED = 6  # groups with a plot of their own


def page(
    advice: Advice,
    *,
    source: str,
    warning: str,
    assumed: bool,
    rule: Rule,
    window: tuple[datetime | None, datetime | None],
    notes: Sequence[str],
) -> str:
    """The page of an `Advice`, for one asset or a fleet."""
    is_fleet = len(advice.table) > 1
    subject = say("{n:,} assets", n=len(advice.table)) if is_fleet else advice.table.asset[0]
    about = say(
        "From the outages in {source}. Costs are the Parcela Variável (PV), which is deducted from "
        "revenue for outages, and the inspections themselves. They are estimates, not the "
        "operator's settlement.",
        source=source,
    )
    body = _html.opening(about, warning)
    body.append(_html.answer(replace(advice.answer(), subject="")))
    body += [_html.heading(say("Does maintenance prevent these failures?")), _evidence(advice)]
    if is_fleet:
        body += [_html.heading(say("The leading assets")), _html.table(text.ranking(advice))]
        body += map(_html.quiet, text.ranking_key(advice))
        body.append(_what_if(text.what_if(advice, assumed=assumed)))
    for asset in _detailed_assets(advice):
        title = say("The cost of each interval")
        body.append(_html.answer(advice.answer(asset)) if is_fleet else _html.heading(title))
        body.append(_html.picture(cost_plot(advice, asset, assumed=assumed), title))
        body.append(_what_if(text.what_if(advice, asset, assumed=assumed)))
    body += [_html.heading(say("Assumptions")), _html.bullets(advice.assumptions)]
    body += map(_html.paragraph, _checks(advice, assumed))
    body += [_html.heading(say("Inputs")), _html.bullets([*advice.inputs, *_inputs(rule, *window)])]
    body.append(_html.section(say("Notes on the log"), _html.bullets(notes)))
    return _html.document(say("How often to inspect {subject}", subject=subject), body)


def _detailed_assets(advice: Advice) -> list[str]:
    """Those that save most. Where nothing changes, the most expensive stands for the rest."""
    table = advice.table
    leading = table.asset[table.monthly_saving > 0].head(DETAILED).tolist()
    return leading or [table.asset[table.current_monthly_cost.round(4).idxmax()]]


def _inputs(rule: Rule, since: datetime | None, until: datetime | None) -> list[str]:
    sentences = [
        say(
            "PV factors: planned {planned:g}; forced {forced:g} and urgent {urgent:g} for "
            "{minutes:g} minutes, then {planned:g}.",
            **vars(rule),
            minutes=rule.threshold_hours * MINUTES_AN_HOUR,
        )
    ]
    if since or until:
        first, last = (f"{x:%Y-%m-%d %H:%M}" if x else say("any time") for x in (since, until))
        sentences.append(
            say("Outages counted: from {since} until {until}.", since=first, until=last)
        )
    return sentences


def _evidence(advice: Advice) -> str:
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
            "If inspections prevent failures, the rate rises from left to right. The dots are "
            "adjusted for the season, and for assets that fail more than others. Bars and "
            "shading are 90% ranges. Failures not attributed to wear are left out."
        )
        html.append(_html.quiet(key))
    if rest := [[found.group, found.sentences[0]] for found in groups[PLOTTED:]]:
        html.append(_html.table([[say("Other groups"), ""], *rest]))
    return "".join(html)


def _what_if(table: list[list[str]]) -> str:
    about = say(
        "Each line changes one thing, and ignores any limit on inspections. The last column is "
        "what following this page's advice would then save a month. Below zero, it loses money."
    )
    if not (html := _html.table(table)):
        return ""
    return _html.section(say("Sensitivity of the answer"), _html.paragraph(about), html, level=3)


def _checks(advice: Advice, assumed: bool) -> list[str]:
    """What the ranges allow for, and the model beside the log's bill."""
    beside = say(
        "At today's interval the model costs {model} a month, and the log's outages come to "
        "{billed}. The model is fitted to that bill, so agreement does not prove it right. It adds "
        "the inspections' own cost and takes every month as 30 days.",
        model=estimated_money(advice.table.current_monthly_cost.sum()),
        billed=money(advice.table.monthly_bill.sum()),
    )
    if assumed:
        doubt = say(
            "The 90% range and the probability of a saving take these assumptions as true. They "
            "reflect only the small amount of data. The PV's caps are not applied."
        )
        return [doubt, beside]
    doubt = say(
        "The 90% range and the probability of a saving take these assumptions as true. They "
        "reflect the uncertainty about wear, rates and charges. That probability is the "
        "group's, and a single asset may still lose. No outage is priced above three months' "
        "base payment, which is the most that the caps allow."
    )
    pooled = say("It also pools similar assets, and caps the price of a long outage.")
    return [doubt, f"{beside} {pooled}"]
