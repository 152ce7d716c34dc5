"""A group's outcome in words."""

from cadencia._answer import Answer
from cadencia._sentences import estimated_money, number, say, say_count
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia.advice._pilot.adherence import LEEWAY, Adherence
from cadencia.advice._pilot.comparison import Estimate
from cadencia.advice._pilot.results import Outcome
from cadencia.advice._pilot.wording.shared import days_text, roughly


def outcome_answer(found: Outcome) -> Answer:
    """A group's verdict, with its arms side by side."""
    headline, next_step = _outcome_advice(found)
    if not found.saving:
        why = say(
            "There is nothing to compare. Each arm needs two assets that have been in service "
            "for two of the pilot's intervals."
        )
        return Answer(found.group, headline, [], [why], next_step)
    arms = found.pilot, found.control
    table = [
        [say("to {day}", day=found.read_until), say("pilot arm"), say("control arm")],
        [say("assets in the arm"), *(number(arm.assets, ",") for arm in arms)],
        [say("interval planned"), days_text(found.pilot_days), days_text(found.current_days)],
        [say("asset-years compared"), *(number(arm.days / DAYS_A_YEAR, ",.1f") for arm in arms)],
        [say("failures in that time"), *(number(arm.failures, ",") for arm in arms)],
        [
            say("monthly PV per asset"),
            *(estimated_money(DAYS_A_MONTH * arm.cost / arm.days) for arm in arms),
        ],
    ]
    if found.kept:
        logged = (found.kept.intervals.get(arm) for arm in ("pilot", "control"))
        cells = (say("{days:,.0f} days", days=days) if days else "–" for days in logged)
        table.insert(3, [say("interval in the log"), *cells])
    caveats = [_range(found, found.saving)]
    if any(arm.capped for arm in arms):
        table.insert(-1, [say("of which reached the cap"), *(str(arm.capped) for arm in arms)])
        caveats.append(
            say("A failure counts for three base payments at most, but its damage has no cap.")
        )
    if found.silent:
        caveats.append(
            say(
                "The records of these assets stop early, and the change cannot be adopted until "
                "they are checked: {names}. In the plan's column `until`, give each one's last "
                "day of service, or the pilot's last day if it is still in service.",
                names=_listed(found.silent),
            )
        )
    if found.retired_unevenly:
        caveats.append(
            say(
                "More assets left service in the pilot arm than in the control arm. The arms are "
                "no longer comparable, so the change cannot be adopted."
            )
        )
    if found.too_short:
        caveats.append(
            say(
                "A pilot shorter than two of its intervals can reject the change, but never "
                "adopt it."
            )
        )
    if not found.too_early:
        caveats.append(_kept(found.kept))
    return Answer(found.group, headline, table, caveats, next_step)


def _outcome_advice(found: Outcome) -> tuple[str, str]:
    """The headline and the next step."""
    interval = days_text(found.pilot_days)
    amount = roughly(found.saving.value) if found.saving else ""
    if found.verdict == "adopt":
        return (
            say(
                "Adopt {interval}: it saves about {amount} a month.",
                interval=interval,
                amount=amount,
            ),
            say(
                "Keep some control assets on today's interval, and monitor them. If inspections "
                "leave some wear behind, the effect of a change grows for years, and a pilot "
                "measures only part of it."
            ),
        )
    if found.verdict == "stop":
        return (
            say("Stop the pilot: the change loses about {amount} a month.", amount=amount),
            say("Return the pilot arm to today's interval."),
        )
    if found.verdict == "continue" and found.kept and found.kept.broken:
        return (
            say("Continue the pilot only if the crews can follow its plan: so far they have not."),
            say(
                "Find out why the intervals were not kept. Until they are, the change cannot be "
                "adopted."
            ),
        )
    if found.verdict == "continue":
        return (
            say("Continue the pilot until {day}: it shows no clear harm.", day=found.pilot_until),
            say(
                "Read the pilot as often as you like. It may be stopped early, but the change "
                "can be adopted only at its end."
            ),
        )
    if found.kept and found.kept.broken:
        return (
            say(
                "Keep today's interval: the pilot is inconclusive, because its plan was not "
                "followed."
            ),
            say("Find out why the intervals were not kept, and then plan a new pilot."),
        )
    if found.silent or found.retired_unevenly:
        return (
            say("Keep today's interval for now: assets that left the pilot may bias its result."),
            say("Find out what happened to those assets, and why."),
        )
    return (
        say(
            "Keep today's interval: the pilot does not have enough evidence that the change "
            "saves money."
        ),
        say(
            "To try again, plan a new pilot that is larger or longer. Do not extend this one "
            "until it gives a positive result: random variation alone would eventually give one."
        ),
    )


def _range(found: Outcome, saving: Estimate) -> str:
    sentence = say_count(
        found.assets,
        "With the cost of inspections, the monthly saving for {n:,} asset is {saving}, with a 90% "
        "range from {low} to {high}.",
        "With the cost of inspections, the monthly saving for all {n:,} assets is {saving}, with a "
        "90% range from {low} to {high}.",
        saving=estimated_money(saving.value),
        low=estimated_money(saving.value - saving.margin),
        high=estimated_money(saving.value + saving.margin),
    )
    if found.read_until < found.pilot_until:
        sentence += " " + say("Before the end, that range is not corrected for repeated readings.")
    return sentence


def _kept(kept: Adherence | None) -> str:
    if kept is None:
        return say(
            "The log has too few dated inspections to show whether the arms kept their "
            "intervals, so the figures assume that they did. Check that in the maintenance "
            "records."
        )
    if kept.broken:
        sentences = [say("The arms did not keep their intervals.")]
    elif kept.on_schedule and kept.crossovers:
        sentences = [say("Nearly all the assets kept their intervals.")]
    elif kept.on_schedule:
        sentences = [say("The arms kept their intervals.")]
    else:
        sentences = [
            say("The log's intervals are not the plan's, though the arms may differ as planned.")
        ]
    if kept.crossovers:
        names = _listed(kept.crossovers)
        sentences.append(say("These followed the other arm's interval: {names}.", names=names))
    if kept.departs():
        sentences.append(
            say(
                "The difference in inspections between them was {share:.0%} of the plan's, and the "
                "saving counts only what was done.",
                share=max(kept.delivered.value, 0),
            )
        )
    if kept.logged < 1 - LEEWAY:
        missing = 1 - kept.logged
        sentences.append(
            say(
                "Both arms lack about {share:.0%} of their inspections. These are assumed to be "
                "done but not recorded.",
                share=missing,
            )
        )
    return " ".join(sentences)


def _listed(names: list[str], most: int = 30) -> str:
    shown = ", ".join(names[:most])
    if len(names) <= most:
        return shown
    return say("{names} and {n:,} more", names=shown, n=len(names) - most)
