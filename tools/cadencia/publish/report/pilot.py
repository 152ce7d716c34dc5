"""The pages of a pilot: its plan, with the list for the crews, and its result."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from cadencia._answer import Answer
from cadencia._sentences import number, say
from cadencia.publish.report import _html
from cadencia.publish.report._svg import svg

Rows = Sequence[Mapping[str, Any]]
_PLOTTED = 12  # groups


def plan_page(
    source: str, warning: str, answers: Sequence[Answer], lots: Rows, notes: Sequence[str]
) -> str:
    """The plan. `lots` has the plan's columns for each asset."""
    body = [*_opening(source, warning), *map(_html.answer, answers)]
    method = [
        say(
            "Assets of a group that are expected to cost alike are paired, and a coin picks the "
            "one that tries the new interval. The other, its control, keeps today's."
        ),
        say("An asset stays in the arm that it drew, even if it gives trouble."),
        say(
            "The chance of a verdict comes from how much each asset's PV varied from year to year."
        ),
    ]
    body += _closing(method, notes)
    if lines := _pairs(lots):
        heads = [
            say("pilot arm"),
            say("interval (days)"),
            say("control arm"),
            say("interval (days)"),
        ]
        body += [_html.heading(say("The pairs")), _html.table([heads, *lines])]
    return _html.document(say("The plan of a pilot"), body)


def result_page(
    source: str, warning: str, answers: Sequence[Answer], rows: Rows, notes: Sequence[str]
) -> str:
    """The result. `rows` is the table of `read_pilot`, in the order of `answers`."""
    body = _opening(source, warning)
    for place, (answer, row) in enumerate(zip(answers, rows, strict=True)):
        body.append(_html.answer(answer))
        if row["monthly_saving"] is not None and place < _PLOTTED:
            body.append(_html.picture(_saving_plot(row), answer.headline))
    method = [
        say("The arms were drawn by lot, so they differ only by their intervals and by luck."),
        say(
            "Each arm is charged the PV of its outages and the cost of its inspections. Damage, "
            "repairs and safety are not priced."
        ),
        say(
            "At the planned end, the verdict is to adopt if the whole 90% range is a saving, and "
            "to stop if it is all a loss. The first interval is left out, while the ages settle."
        ),
    ]
    return _html.document(say("The result of a pilot"), body + _closing(method, notes))


def _opening(source: str, warning: str) -> list[str]:
    about = say(
        "From the outages in {source}. The Parcela Variável (PV) is what outages take from the "
        "revenue. The figures are estimates, not the operator's settlement.",
        source=source,
    )
    return _html.opening(about, warning)


def _closing(method: Sequence[str], notes: Sequence[str]) -> list[str]:
    return [
        _html.section(say("How a pilot works"), _html.bullets(method)),
        _html.section(say("Notes on the pilot"), _html.bullets(notes)),
    ]


def _pairs(lots: Rows) -> list[list[str]]:
    pairs: dict[int, dict[str, list[str]]] = {}
    for row in lots:
        if row["pilot_pair"]:
            days = number(row[f"{row['arm']}_days"], "g")
            pairs.setdefault(row["pilot_pair"], {})[row["arm"]] = [str(row["asset"]), days]
    return sorted([*pair["pilot"], *pair["control"]] for pair in pairs.values())


def _saving_plot(row: Mapping[str, Any]) -> bytes:
    def draw(ax: Axes) -> None:
        low, saving, high = (
            row[key] / 1000 for key in ("saving_low", "monthly_saving", "saving_high")
        )
        ax.figure.set_figheight(1.7)  # type: ignore[union-attr]
        ax.axvline(0, color="black", lw=1)
        ax.plot([low, high], [0, 0], color="C0", lw=3, label=say("90% range of the saving"))
        ax.plot(saving, 0, "o", color="C0", markersize=9, label=say("best estimate"))
        reach = 1.1 * max(-low, high)
        ax.set(xlim=(-reach, reach), yticks=[])
        ax.set_xlabel(say("← loss   (thousands of R$ a month)   saving →"))
        ax.locator_params("x", nbins=6)
        ax.spines["left"].set_visible(False)

    return svg(draw, columns=2)
