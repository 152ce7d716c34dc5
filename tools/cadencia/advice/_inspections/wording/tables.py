"""What the terminal and the report show below the answer: the evidence, and two tables of text."""

from itertools import compress

from cadencia._answer import aligned, wrapped
from cadencia._sentences import estimated_money, money, number, say, say_count
from cadencia.advice._inspections.advise import Advice

LISTED = 20  # of a fleet's assets
GROUPS = 8  # whose evidence is given in full


def advice_text(advice: Advice, *, assumed: bool) -> str:
    """The whole advice, for a terminal."""
    table = ranking(advice) if len(advice.table) > 1 else what_if(advice, assumed=assumed)
    parts = [str(advice.answer()), *map(wrapped, findings(advice))]
    parts.append(aligned(table, "<" + ">" * (len(table[0]) - 1)))
    return "\n\n".join([*parts, *ranking_key(advice)])


def findings(advice: Advice) -> list[str]:
    """A paragraph on each group's evidence, the largest groups first."""
    sizes = advice.table.groupby("group").size().sort_values(ascending=False, kind="stable")
    paragraphs = []
    for name in sizes.index[:GROUPS]:
        lead = say("Evidence for {group}:", group=name) if name else say("Evidence:")
        paragraphs.append(" ".join([lead, *advice.evidence[name].sentences]))
    if rest := [advice.evidence[name].verdict for name in sizes.index[GROUPS:]]:
        counts = {"n": len(rest), "wear": rest.count("wear")}
        paragraphs.append(say("Other groups: {n:,}. With wear: {wear:,}.", **counts))
    return paragraphs


def ranking(advice: Advice) -> list[list[str]]:
    """The largest savings, and then the most expensive of the assets that do not change."""
    table = advice.table.assign(kept=advice.table.interval_days == advice.table.current_days)
    order = ["kept", "monthly_saving", "current_monthly_cost"]
    days = [say("today"), say("advised"), say("pilot")]
    whose = say("P(group saves)") if advice._rows.pooled.any() else say("probability")
    lines = [[say("asset"), say("failures"), *days, say("cost"), say("saving"), whose]]
    ranked = table[order].round(4).sort_values(order, ascending=[True, False, False]).index
    for row in table.loc[ranked[:LISTED]].itertuples():
        days = [row.current_days, row.interval_days, row.pilot_days]
        probability = row.probability_of_saving
        percentage = ">99%" if probability > 0.99 else f"{probability:.0%}"
        lines.append(
            [
                row.asset,
                number(row.failures, ","),
                *(number(x, ".0f") if x else "" for x in days),
                estimated_money(row.current_monthly_cost),
                estimated_money(row.monthly_saving) if row.monthly_saving else "",
                percentage if row.monthly_saving else "",
            ]
        )
    used = [any(column[1:]) for column in zip(*lines, strict=True)]
    return [list(compress(line, used)) for line in lines]


def ranking_key(advice: Advice) -> list[str]:
    """How to read a fleet's ranking, and where to find the rest."""
    if len(advice.table) == 1:
        return []
    lines = [say("Intervals are in days. Today's cost and the saving are for a month.")]
    if len(advice.table) > LISTED:
        lines.append(
            say_count(
                len(advice.table) - LISTED,
                "There is {n:,} more asset. --output or --json lists them all.",
                "There are {n:,} more assets. --output or --json lists them all.",
            )
        )
    return ["\n".join(lines)]


def what_if(advice: Advice, asset: str | None = None, *, assumed: bool) -> list[list[str]]:
    """How the answer moves with each assumption, for one asset or for all together."""
    trials = advice.what_if(asset).query("not current")
    rows = advice.table if asset is None else advice.table[advice.table.asset == asset]
    if not assumed and all(advice.evidence[name].verdict != "wear" for name in rows.group):
        trials = trials[trials.assumption == "preventable_share"]  # nothing else moves the answer
    best = say("assets to change") if len(rows) > 1 else say("best days")
    lines = [[say("what if"), best, say("best saving"), say("saving as advised")]]
    for trial in trials.itertuples():
        words = {
            "inspection_cost": say("an inspection costs {cost}", cost=money(trial.value)),
            "preventable_share": say("{share:.0%} is preventable", share=trial.value),
            "stages": say("wear has {n:.0f} stages", n=trial.value),
            "planned_share": say("{share:.0%} of planned PV is inspections", share=trial.value),
        }
        best = (
            number(trial.assets_to_change, ",")
            if len(rows) > 1
            else number(trial.interval_days, ".1f")
        )
        savings = estimated_money(trial.monthly_saving), estimated_money(trial.saving_as_advised)
        lines.append([words[trial.assumption], best, *savings])
    return lines
