"""The pages of a pilot: its plan, with the list for the crews, and its result."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from cadencia._sentences import say
from cadencia.advice import PilotPlan, PilotResult, text
from cadencia.publish.report import _html
from cadencia.publish.report._svg import svg

_PLOTTED = 12  # groups


def plan_page(plan: PilotPlan, source: str, warning: str, notes: Sequence[str]) -> str:
    """The plan, with its pairs."""
    body = [*_opening(source, warning), *map(_html.answer, plan.answers)]
    method = [
        say(
            "Assets of a group with similar expected costs are paired. In each pair, one asset "
            "is chosen at random to try the new interval. The other, its control, keeps today's."
        ),
        say("An asset stays in its arm, even if it has problems."),
        say(
            "The probability of a conclusive result comes from how much each asset's PV varied "
            "from year to year."
        ),
    ]
    body += _closing(method, notes)
    body.append(_html.section(say("The pairs"), _html.table(text.pairs_table(plan.assets))))
    return _html.document(say("The plan of a pilot"), body)


def result_page(result: PilotResult, source: str, warning: str, notes: Sequence[str]) -> str:
    """The result, with the range of each saving."""
    body = _opening(source, warning)
    for place, answer in enumerate(result.answers):
        row = result.table.iloc[place]
        body.append(_html.answer(answer))
        if row["monthly_saving"] is not None and place < _PLOTTED:
            body.append(_html.picture(_saving_plot(row), answer.headline))
    method = [
        say(
            "The arms were assigned at random, so they differ only by their intervals and by "
            "random variation."
        ),
        say(
            "Each arm is charged the PV of its outages and the cost of its inspections. Damage, "
            "repairs and safety are not priced."
        ),
        say(
            "At the planned end, the verdict is to adopt if the whole 90% range is a saving, and "
            "to stop if it is all a loss. The first interval is left out, because the assets' "
            "ages still reflect the old routine."
        ),
    ]
    return _html.document(say("The result of a pilot"), body + _closing(method, notes))


def _opening(source: str, warning: str) -> list[str]:
    about = say(
        "From the outages in {source}. The Parcela Variável (PV) is what outages take from the "
        "revenue. The figures are estimates, not the operator's settlement.",
        source=source,
    )
    arms = say(
        "A pilot compares two sets of assets, called arms. The pilot arm tries a new interval, "
        "and the control arm keeps today's."
    )
    return _html.opening(f"{about} {arms}", warning)


def _closing(method: Sequence[str], notes: Sequence[str]) -> list[str]:
    return [
        _html.section(say("How a pilot works"), _html.bullets(method)),
        _html.section(say("Notes on the pilot"), _html.bullets(notes)),
    ]


def _saving_plot(row: pd.Series) -> bytes:
    def draw(ax: Axes) -> None:
        low, saving, high = (
            row[key] / 1000 for key in ("saving_low", "monthly_saving", "saving_high")
        )
        ax.figure.set_figheight(1.6)  # type: ignore[union-attr]
        ax.axvline(0, color="black", lw=1)
        ax.plot([low, high], [0, 0], color="C0", lw=3, label=say("90% range of the saving"))
        ax.plot(saving, 0, "o", color="C0", markersize=9, label=say("best estimate"))
        reach = 1.1 * max(-low, high)
        ax.set(xlim=(-reach, reach), yticks=[])
        ax.set_xlabel(say("← loss   (thousands of R$ a month)   saving →"))
        ax.locator_params("x", nbins=6)
        ax.spines["left"].set_visible(False)

    return svg(draw, columns=2)
