"""The advice as one HTML page for a manager, with nothing to fetch."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import pandas as pd

from cadencia._sentences import estimated_money, money, say
from cadencia._units import MINUTES_AN_HOUR
from cadencia.advice import Advice, text
from cadencia.penalty import Rule
from cadencia.publish.report import _html
from cadencia.publish.report._plots import age_plot, cost_plot

__all__: list[str] = []

DETAILED = 3  # assets with a section of their own
PLOTTED = 6  # groups with a plot of their own
FAR = 1.25  # If the forecast and the log's PV differ by more than this factor, the page says why.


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
    body.append(_why_the_forecast_differs(advice.table, assumed))
    body += [_html.heading(say("Does maintenance prevent these failures?")), _evidence(advice)]
    if is_fleet:
        body += [_html.heading(say("The leading assets")), _html.table(_ranking(advice))]
        body += map(_html.quiet, text.ranking_key(advice))
        body.append(_what_if(text.what_if(advice, assumed=assumed)))
    for asset in _detailed_assets(advice):
        title = say("The cost of each interval")
        if is_fleet:
            rows = advice.table[advice.table.asset == asset]
            body += [_html.answer(advice.answer(asset)), _why_the_forecast_differs(rows, assumed)]
        else:
            body.append(_html.heading(title))
        body.append(_html.picture(cost_plot(advice, asset, assumed=assumed), title))
        body.append(_what_if(text.what_if(advice, asset, assumed=assumed)))
    body += [_html.heading(say("What the words mean")), _html.bullets(_meanings())]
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


def _why_the_forecast_differs(rows: pd.DataFrame, assumed: bool) -> str:
    """A paragraph for assets whose forecast cost is far from the PV in their log."""
    forecast, billed = rows.current_monthly_cost.sum(), rows.monthly_bill.sum()
    if billed / FAR <= forecast <= billed * FAR:
        return ""
    sentences = [
        say(
            "Today's cost of {forecast} a month is a forecast, and differs from the log's PV of "
            "{billed}. The forecast includes any cost of the inspections themselves.",
            forecast=estimated_money(forecast),
            billed=money(billed),
        )
    ]
    if not assumed:
        sentences.append(
            say(
                "The forecast also uses the records of similar assets, if there are any, and caps "
                "the price of an outage. So a few very long outages affect it less than the log."
            )
        )
    return _html.paragraph(" ".join(sentences))


def _ranking(advice: Advice) -> list[list[str]]:
    """The terminal's ranking, with fuller headers. An interval that is only kept is not advised."""
    headers, *lines = text.ranking(advice)
    advised = headers.index(say("advised"))
    kept = set(advice.table.asset[advice.table.interval_days == advice.table.current_days])
    for line in lines:
        if line[0] in kept:
            line[advised] = say("no change")
    fuller = {
        say("today"): say("today (days)"),
        say("advised"): say("advice (days)"),
        say("pilot"): say("to try in a pilot (days)"),
        say("P(group saves)"): say("probability that the group saves"),
    }
    return [[fuller.get(header, header) for header in headers], *lines]


def _meanings() -> list[str]:
    return [
        say("An asset's age is the time since its last inspection."),
        say(
            "Wear is a rise of the failure rate with age. A failure is preventable if it comes "
            "from wear. With more stages of wear, the rise starts later and is steeper."
        ),
        say("The window is the period that the log covers."),
        say("A prior is the probability that we assume before we read the log."),
        say("A 90% range contains the true value with a probability of 90%."),
        say(
            "A pilot tries a new interval on some assets, chosen at random, and compares them "
            "with the others."
        ),
    ]


def _inputs(rule: Rule, since: datetime | None, until: datetime | None) -> list[str]:
    sentences = [
        say(
            "The PV multiplies the revenue of the outage's time by {planned:g} if the outage is "
            "planned. For the first {minutes:g} minutes, the factor is {forced:g} if it is forced "
            "and {urgent:g} if it is urgent. After that, the factor is {planned:g}.",
            **vars(rule),
            minutes=rule.threshold_hours * MINUTES_AN_HOUR,
        )
    ]
    if since:
        start = f"{since:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        sentences.append(say("Outages are counted from {date}.", date=start))
    if until:
        sentences.append(say("Outages are counted up to {date}.", date=f"{until:%Y-%m-%d %H:%M}"))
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
        "Each row changes one assumption, and ignores any limit on inspections. The best saving "
        "is the monthly saving at the interval that would then be best."
    )
    if all(_html.is_nothing(row[-1]) for row in table[1:]):  # the advice is to change nothing
        table = [row[:-1] for row in table]
    else:
        about += " " + say(
            "The last column is the monthly saving if you follow this page's advice. A negative "
            "saving is a loss."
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
