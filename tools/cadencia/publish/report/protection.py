"""The advice on testing protection, as one page for a manager."""

from collections.abc import Mapping, Sequence
from html import escape

import numpy as np
from matplotlib.axes import Axes

from cadencia._answer import Answer
from cadencia._sentences import money, number, say
from cadencia.advice import AssumedGrowth, ProtectionAdvice, protection_answers
from cadencia.publish.report import _html
from cadencia.publish.report._svg import svg

PLOTTED = 12  # Later groups have their answers, but no plots.


def page(
    *,
    source: str,
    warning: str,
    cases: Sequence[ProtectionAdvice | AssumedGrowth],
    given: Mapping[str, float],
    notes: Sequence[str],
) -> str:
    """The whole page. `given` has the user's own numbers."""
    body = _html.opening(say("From the worksheet {source}.", source=source), warning)
    answers = protection_answers(cases)  # one for each case, and perhaps a general one
    details = []
    for place, (case, answer) in enumerate(zip(cases, answers, strict=False)):
        details.append(_html.answer(answer))
        if place < PLOTTED and not case.obstacle:
            details.append(_cost_plot(case))
    meanings = _html.section(say("What the words mean"), _html.bullets(_meanings()))
    if len(cases) > 1:
        body += [_overview(answers[: len(cases)]), meanings, *details]
    else:
        body += [*details, meanings]
    for general in answers[len(cases) :]:  # It holds cautions, so it has no headline in a box.
        cautions = map(_html.paragraph, [general.headline, *general.caveats, general.next_step])
        body.append(_html.section(general.subject, *cautions))
    body += [_html.heading(say("What was given")), _html.bullets(_inputs(given))]
    body += [_html.heading(say("What is assumed")), _html.bullets(_assumptions(given))]
    body.append(_html.section(say("Notes on the worksheet"), _html.bullets(notes)))
    return _html.document(say("How often to test the protection"), body)


def _overview(answers: Sequence[Answer]) -> str:
    """Each group's first sentence, with its conditions: a bare number would hide them."""
    lines = (
        f"<li><strong>{escape(each.subject)}</strong>: {escape(each.headline)}</li>"
        for each in answers
    )
    return f'<ul class="lead">{"".join(lines)}</ul>'


def _cost_plot(case: ProtectionAdvice | AssumedGrowth) -> str:
    row, cost = case.row(), case.cost
    today, advised, trial = row["current_months"], row["interval_months"], row["trial_months"]
    assert today is not None and advised is not None  # only a group with an obstacle lacks them
    points = [(say("today"), today, "s", "C1")]
    if advised != today:
        name = say("as assumed") if row["assumed_growth"] else say("advised")
        points.append((name, advised, "o", "black"))
    if trial:
        points.append((say("on trial"), trial, "^", "C2"))
    shown = [months for _, months, _, _ in points]
    in_reais = row["cost_unit"] == "reais"
    scale = 1 if in_reais else 100

    def draw(ax: Axes) -> None:
        # No record reaches beyond today's interval, so that part of the curve is a guess.
        seen, beyond = np.geomspace(min(shown) / 2, today, 60), np.linspace(today, max(shown), 20)
        ax.plot(seen, scale * cost(seen), color="C0")
        if max(shown) > today:
            ax.plot(beyond, scale * cost(beyond), "--", color="C0", label=say("not yet tried"))
        for name, months, marker, colour in points:
            height = scale * cost(np.array(months))
            ax.plot(months, height, marker, color=colour, label=name, clip_on=False)
        unit = say("R$ a month") if in_reais else say("% of the base payment")
        ax.set(xlabel=say("months between tests"), ylabel=unit, xlim=0)
        ax.set_ylim(0, 1.1 * ax.dataLim.y1 or 1)

    about = say("The estimated cost of one item, for each test interval.")
    return _html.picture(svg(draw, columns=4), about) + _html.quiet(about)


def _meanings() -> list[str]:
    return [
        say("A refusal is a fault that the protection failed to clear, so that the backup had to."),
        say("A false trip switches the equipment off when there is no fault."),
        say(
            "A hidden failure leaves the protection unable to trip, with no alarm, until a test or "
            "a fault reveals it. Meanwhile the item is unprotected."
        ),
        say(
            "The PV (Parcela Variável) is the penalty for outages. A base payment is one item's "
            "revenue for a month, of 720 hours."
        ),
    ]


def _inputs(given: Mapping[str, float]) -> list[str]:
    prices = {
        "base_payment": say("Base payment"),
        "crew_cost": say("Crew's cost for one test"),
        "false_trip_cost": say("Cost of a false trip"),
        "refusal_cost": say("Cost of a refusal"),
    }
    shares = {
        "target": say("Target for the time unprotected"),
        "outage_share": say("Tests that need a chargeable outage"),
        "preventable_false_trips": say("False trips that tests can prevent"),
        "common_share": say("Failures that affect both channels"),
        "confidence": say("Probability of each range"),
    }
    others = {
        "years": say("Years of records"),
        "current_months": say("Today's interval, in months"),
        "min_months": say("Shortest interval allowed, in months"),
        "max_months": say("Longest interval allowed, in months"),
        "channels": say("Channels"),
        "growth": say("Assumed growth"),
        "planned_factor": "Kp",
        "forced_factor": "Ko",
    }
    lines = []
    for name, value in given.items():
        if name in prices:
            lines.append(f"{prices[name]}: {money(value)}")
        elif name in shares:
            lines.append(f"{shares[name]}: {number(100 * value, 'g')}%")
        else:
            lines.append(f"{others[name]}: {number(value, 'g')}")
    return lines


def _assumptions(given: Mapping[str, float]) -> list[str]:
    lines = [
        say(
            "The items of a group are similar, and today's interval was kept for the whole period."
        ),
        say(
            "The PV is an estimate with no cap or exemption, and has a line's factors unless "
            "others were given."
        ),
        say("No saving overrides an interval that a regulator or a manufacturer requires."),
    ]
    if given.get("channels") == 2 and "common_share" not in given:
        lines.append(say("One in ten of a channel's failures affects both channels."))
    return lines
