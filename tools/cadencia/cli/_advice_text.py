"""The advice, laid out for a terminal."""

import textwrap
from typing import TYPE_CHECKING, Any

from cadencia._answer import aligned
from cadencia._sentences import number, say, say_count

if TYPE_CHECKING:
    from cadencia.advice import Advice

LISTED = 20  # of a fleet's assets
GROUPS = 8  # whose evidence is given in full


def text(advice: "Advice") -> str:
    return _fleet(advice) if len(advice.table) > 1 else _one_asset(advice)


def findings(advice: "Advice") -> list[str]:
    """A paragraph on each group's evidence, the largest groups first."""
    sizes = (
        advice.table.group.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    )
    paragraphs = []
    for name in sizes.index[:GROUPS]:
        lead = say("Evidence for {group}:", group=name) if name else say("Evidence:")
        paragraphs.append(" ".join([lead, *advice.evidence[name].sentences]))
    if rest := [advice.evidence[name].verdict for name in sizes.index[GROUPS:]]:
        counts = {"n": len(rest), "wear": rest.count("wear")}
        paragraphs.append(say("Other groups: {n:,}. With wear: {wear:,}.", **counts))
    return paragraphs


def _wrapped(paragraph: str) -> str:
    return textwrap.fill(paragraph, 80, break_on_hyphens=False)


def _one_asset(advice: "Advice") -> str:
    row = next(advice._rows.itertuples())
    facts = [
        [
            say("failures"),
            say("{n:,} in {years:.2f} years", n=row.failures, years=row.window_years),
        ],
        [say("forecast"), say("{rate:.2f} a year", rate=row.failures_per_year)],
        [say("interval"), say("{days:.1f} days", days=row.interval_days)],
        [say("within 1% of its cost"), say("{span} days", span=_span(row, "band"))],
        [say("90% range"), say("{span} days", span=_span(row, "range"))],
        [say("monthly cost"), number(row.monthly_cost, ",.2f")],
        [say("monthly cost today"), number(row.current_monthly_cost, ",.2f")],
        [say("monthly saving"), number(row.monthly_saving, ",.2f")],
        [say("probability of a saving"), _chance(row)],
        [say("the log's monthly bill"), number(row.monthly_bill, ",.2f")],
    ]
    if row.verdict not in ("wear", "assumed") and row.interval_days == row.current_days:
        del facts[7:9], facts[5], facts[3]  # they would only repeat that nothing changes
    names = {
        "inspection_cost": say("inspection cost"),
        "preventable_share": say("preventable share"),
        "stages": say("stages"),
        "planned_share": say("planned share"),
    }
    trials = [
        [say("what if"), "", say("best days"), say("monthly saving"), say("saving as advised")]
    ]
    for trial in advice.what_if().itertuples():
        if not trial.current and (
            row.verdict != "unknown" or trial.assumption == "preventable_share"
        ):
            trials.append(
                [
                    names[trial.assumption],
                    number(trial.value, ",.10g"),
                    number(trial.interval_days, ".1f"),
                    number(trial.monthly_saving, "z,.2f"),
                    number(trial.saving_as_advised, "z,.2f"),
                ]
            )
    words = [f"{row.asset}\n{_wrapped(row.advice)}", *_evidence(advice)]
    return "\n\n".join([*words, aligned(facts, "<<"), aligned(trials, "<>>>>")])


def _evidence(advice: "Advice") -> list[str]:
    assumed = advice._rows.verdict.iloc[0] == "assumed"
    paragraphs = [*advice.assumptions[1:2] * assumed, *findings(advice)]
    return [_wrapped(paragraph) for paragraph in paragraphs]


def _fleet(advice: "Advice") -> str:
    table = advice._rows
    money = {
        say("cost"): "monthly_cost",
        say("today"): "current_monthly_cost",
        say("saving"): "monthly_saving",
    }
    heads = [say("asset"), say("failures"), say("days"), say("within 1%"), say("90% range")]
    rows = [[*heads, *money, say("P(saving)"), ""]]
    # Where no interval changes, the dearest assets are the ones to look at.
    ranked = table.assign(kept=table.interval_days == table.current_days).sort_values(
        ["kept", "monthly_saving", "current_monthly_cost"], ascending=[True, False, False]
    )
    for row in ranked.head(LISTED).itertuples():
        rows.append(
            [
                row.asset,
                number(row.failures, ","),
                number(row.interval_days, ".1f"),
                _span(row, "band"),
                _span(row, "range"),
                *(number(getattr(row, name), ",.2f") for name in money.values()),
                _chance(row),
                ", ".join(row.cautions),
            ]
        )
    totals = [number(table[name].sum(), ",.2f") for name in money.values()]
    count = number(table.failures.sum(), ",")
    rows.append([say("total a month"), count, "", "", "", *totals, "", ""])
    parts = [*_evidence(advice), _wrapped(" ".join(advice.summary)), aligned(rows, "<>>>>>>>><")]
    if len(table) > LISTED:
        parts.append(
            say_count(
                len(table) - LISTED,
                "The total includes {n:,} more asset. --output or --json lists them all.",
                "The total includes {n:,} more assets. --output or --json lists them all.",
            )
        )
    return "\n\n".join(parts)


def _span(row: Any, name: str) -> str:
    low, high = (getattr(row, f"{name}_{end}_days") for end in ("low", "high"))
    return say("{low:.0f} to {high:.0f}", low=low, high=high)


def _chance(row: Any) -> str:
    if row.interval_days == row.current_days:
        return say("no change")
    return ">99%" if row.probability_of_saving > 0.99 else f"{row.probability_of_saving:.0%}"
