"""A group's plan or outcome, as a row of the table and in words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cadencia._answer import Answer
from cadencia._sentences import money, number, say, say_count
from cadencia.advice._fleet import YEAR_DAYS
from cadencia.advice._inspections.wear import MONTH_DAYS
from cadencia.advice._pilot.adherence import LEEWAY, Adherence
from cadencia.advice._pilot.comparison import Estimate
from cadencia.advice._pilot.prospects import MOST_YEARS, POWER


class UsualDays(NamedTuple):
    """The median of a group's intervals, which prints as words."""

    days: float
    varies: bool

    @classmethod
    def of(cls, intervals: pd.Series) -> "UsualDays":
        return cls(intervals.median() if len(intervals) else np.nan, intervals.nunique() > 1)

    def __str__(self) -> str:
        if self.varies:
            return say("about {days:,.0f} days", days=self.days)
        return say("{days:,.0f} days", days=self.days)


@dataclass(frozen=True)
class Planned:
    """One group's plan. Money is for all its `assets` together."""

    group: str
    assets: int
    left_out: int
    pairs: int
    current_days: UsualDays
    pilot_days: UsualDays
    today_is_known: bool
    #: The usual PV of an inspection, where they are planned outages; or else 0.
    job_charge: float
    #: What a longer interval would save a month by the wear that the log shows, if it shows any.
    foreseen_saving: float | None
    pilot_from: str
    pilot_until: str
    pilot_years: float
    #: What the change saves if it leaves the failures as they are.
    monthly_stake: float
    monthly_failure_cost: float
    chance_of_telling: float
    #: The least monthly saving that the pilot is likely to adopt.
    least_saving: float
    assets_needed: int | None
    years_needed: int | None

    def row(self) -> dict[str, Any]:
        """The keys of `pilot plan --json`."""
        return {
            "group": self.group,
            "assets": self.assets,
            "pairs": self.pairs,
            "current_days": self.current_days.days,
            "pilot_days": self.pilot_days.days,
            "pilot_from": self.pilot_from,
            "pilot_until": self.pilot_until,
            "monthly_stake": self.monthly_stake,
            "monthly_failure_cost": self.monthly_failure_cost,
            "chance_of_telling": self.chance_of_telling,
            "assets_needed": self.assets_needed,
            "years_needed": self.years_needed,
        }


class Arm(NamedTuple):
    """One arm's totals over the days that are compared."""

    assets: int
    days: float
    failures: int
    cost: float


@dataclass(frozen=True)
class Outcome:
    """One group's reading. There is no `saving` until each arm has two assets to compare."""

    group: str
    verdict: str
    saving: Estimate | None
    assets: int
    current_days: UsualDays
    pilot_days: UsualDays
    pilot_until: str
    read_until: str
    pilot: Arm
    control: Arm
    kept: Adherence | None
    #: Whether it is still the first interval, in which the arms have not parted yet.
    too_early: bool
    #: Whether the plan holds fewer than two of its intervals.
    too_short: bool

    def row(self) -> dict[str, Any]:
        """The keys of `pilot read --json`."""
        saving, kept = self.saving, self.kept
        return {
            "group": self.group,
            "verdict": self.verdict,
            "monthly_saving": saving.value if saving else None,
            "saving_low": saving.value - saving.margin if saving else None,
            "saving_high": saving.value + saving.margin if saving else None,
            "assets": self.assets,
            "current_days": self.current_days.days,
            "pilot_days": self.pilot_days.days,
            "pilot_until": self.pilot_until,
            "read_until": self.read_until,
            "pilot_failures": self.pilot.failures,
            "control_failures": self.control.failures,
            "intervals_kept": kept.on_schedule and not kept.broken if kept else None,
            "pilot_logged_days": kept.intervals.get("pilot") if kept else None,
            "control_logged_days": kept.intervals.get("control") if kept else None,
        }


def rows_of(groups: Sequence[Planned] | Sequence[Outcome]) -> pd.DataFrame:
    """A table with None for what is not known, as JSON needs."""
    table = pd.DataFrame([group.row() for group in groups], dtype=object)
    table = table.where(table.notna(), None)
    return table.apply(lambda own: own if own.isna().any() else own.infer_objects())


def titled(answers: Sequence[Answer]) -> tuple[Answer, ...]:
    """Among several groups, the one with no name needs a title too."""
    if len(answers) == 1:
        return tuple(answers)
    return tuple(replace(one, subject=one.subject or say("Assets in no group")) for one in answers)


def plan_answer(plan: Planned) -> Answer:
    """Whether to run a group's pilot, and what is at stake."""
    if not plan.pairs:
        return _no_pilot(plan)
    headline, next_step = _plan_advice(plan)
    saves = plan.monthly_stake >= 0
    table = [
        [say("the plan"), ""],
        [say("assets in each arm"), number(plan.pairs, ",")],
        [say("first day"), plan.pilot_from],
        [say("last day"), plan.pilot_until],
        [say("today's interval"), str(plan.current_days)],
        [say("interval on trial"), str(plan.pilot_days)],
        [
            say("monthly saving on inspections, if adopted")
            if saves
            else say("monthly cost of more inspections, if adopted"),
            money(abs(plan.monthly_stake)),
        ],
        [say("monthly PV of failures today"), money(plan.monthly_failure_cost)],
        [say("chance of a verdict, if failures do not change"), _percent(plan.chance_of_telling)],
    ]
    caveats = [_stakes(plan)]
    if plan.foreseen_saving:
        caveats.append(say("The log shows wear, so expect more failures at a longer interval."))
    if plan.job_charge:
        caveats.append(
            say(
                "Each inspection is taken to cost {charge} in PV too, from the log's planned "
                "outages. If many of those are other work, less may be at stake.",
                charge=money(plan.job_charge),
            )
        )
    if not plan.today_is_known:
        caveats.append(
            say(
                "The log shows no routine for today's interval, and the figures rest on it. Give "
                "the real one with --current-days, and have the control arm keep it."
            )
        )
    if plan.left_out:
        caveats.append(
            say(
                "These figures are for the {n:,} assets that take part, of {all:,} in the group.",
                n=plan.assets,
                all=plan.assets + plan.left_out,
            )
        )
    return Answer(plan.group, headline, table, [text for text in caveats if text], next_step)


def _no_pilot(plan: Planned) -> Answer:
    if plan.assets:
        headline = say("Run no pilot: one asset has no other to be compared with.")
        next_step = say("Put it in a group with like assets, in the register.")
    else:
        headline = say("Run no pilot: no asset in service has another interval to try.")
        next_step = say("To try one, give --pilot-days, other than today's interval.")
    return Answer(plan.group, headline, [], [], next_step)


def _plan_advice(plan: Planned) -> tuple[str, str]:
    """The headline and the next step."""
    if plan.foreseen_saving and plan.foreseen_saving < 0:
        return (
            say(
                "Do not run this pilot: by the wear that the log already shows, the change would "
                "lose about {amount} a month.",
                amount=_roughly(plan.foreseen_saving),
            ),
            say("See `cadencia advise` for the intervals that the log supports."),
        )
    if not round(plan.monthly_stake):
        return (
            say(
                "Do not start yet: with inspections that cost nothing, the pilot cannot be judged."
            ),
            say("Give --inspection-cost, or --renewed-by planned if they are planned outages."),
        )
    if 0 < plan.monthly_failure_cost < -plan.monthly_stake:
        return (
            say("Do not run this pilot: the extra inspections cost more than all the failures do."),
            say("Keep today's interval, or try one that is nearer to it."),
        )
    chance = _percent(plan.chance_of_telling)
    if plan.chance_of_telling >= POWER and not plan.today_is_known:
        return (
            say("Do not start yet: the control arm has no interval to keep."),
            say("Settle today's interval, and plan the pilot again."),
        )
    if plan.chance_of_telling >= POWER:
        return (
            say(
                "Run the pilot: try {interval} on {n:,} assets until {day}.",
                interval=str(plan.pilot_days),
                n=plan.pairs,
                day=plan.pilot_until,
            ),
            say(
                "Keep the plan that --output writes, and give its arms to the crews. Check for "
                "harm at any time with `cadencia pilot read LOG --assets PLAN`."
            ),
        )
    if fall := _fall_that_shows(plan):
        headline = say(
            "Run this pilot only if you expect the PV of failures to fall by {fall:.0%} or more: "
            "it is unlikely to tell a smaller change.",
            fall=fall,
        )
        return headline, _what_would_tell(plan)
    headline = (
        say("Enlarge this pilot if you can: its chance of telling is only {chance}.", chance=chance)
        if plan.chance_of_telling >= 0.5
        else say(
            "Do not run this pilot as it stands: it is unlikely to tell ({chance}).", chance=chance
        )
    )
    return headline, _what_would_tell(plan)


def _fall_that_shows(plan: Planned) -> float | None:
    """The fall in failures with which a shorter interval is likely to be adopted, if it can be.

    Wear in proportion to age falls as the interval does, and we do not count on more.
    """
    if plan.monthly_stake >= 0 or not plan.monthly_failure_cost:
        return None
    fall = (plan.least_saving - plan.monthly_stake) / plan.monthly_failure_cost
    return fall if fall < 1 - plan.pilot_days.days / plan.current_days.days else None


def _what_would_tell(plan: Planned) -> str:
    assets, years = plan.assets_needed, plan.years_needed
    if assets and years:
        return say(
            "An 80% chance takes about {assets:,} such assets, or {years} years with these.",
            assets=assets,
            years=years,
        )
    if assets:
        return say(
            "An 80% chance takes about {assets:,} such assets. With these, {years} years would not "
            "be enough.",
            assets=assets,
            years=MOST_YEARS,
        )
    if years:
        return say(
            "An 80% chance takes {years} years. More assets would not make up for the time.",
            years=years,
        )
    return say(
        "Neither more assets alone nor {years} years would make it likely. A pilot lasts two of "
        "its intervals at least, and tells soonest where inspections are dear.",
        years=MOST_YEARS,
    )


def _stakes(plan: Planned) -> str:
    """By how much the failures must change to undo the stake, and what the trial itself risks."""
    if not round(plan.monthly_stake):
        return ""
    if not plan.monthly_failure_cost:
        return say("The log has no failures of these assets, so it cannot say what one costs.")
    even = max(abs(plan.monthly_stake) / plan.monthly_failure_cost, 0.01)
    # The pilot arm's share of the group, times the months for which it runs.
    months = plan.pairs / plan.assets * plan.pilot_years * YEAR_DAYS / MONTH_DAYS
    if plan.monthly_stake > 0:
        return say(
            "The saving is lost if the PV of failures rises by {even:,.0%}, and the nearer it "
            "comes to that, the less a pilot can tell. Until its end the pilot arm saves {saved} "
            "on inspections, and pays {risked} more if its failures double.",
            even=even,
            saved=money(plan.monthly_stake * months),
            risked=money(plan.monthly_failure_cost * months),
        )
    return say(
        "The change pays only if the PV of failures falls by {even:,.0%}, and the nearer it comes "
        "to that, the less a pilot can tell. Until its end the pilot arm spends {spent} more on "
        "inspections.",
        even=even,
        spent=money(-plan.monthly_stake * months),
    )


def outcome_answer(found: Outcome) -> Answer:
    """A group's verdict, with its arms side by side."""
    headline, next_step = _outcome_advice(found)
    if not found.saving:
        why = say(
            "There is nothing to compare: that takes two assets in each arm, which have served for "
            "two of the pilot's intervals."
        )
        return Answer(found.group, headline, [], [why], next_step)
    arms = found.pilot, found.control
    table = [
        [say("to {day}", day=found.read_until), say("pilot arm"), say("control arm")],
        [say("assets in the arm"), *(number(arm.assets, ",") for arm in arms)],
        [say("interval planned"), str(found.pilot_days), str(found.current_days)],
        [say("asset-years compared"), *(number(arm.days / YEAR_DAYS, ",.1f") for arm in arms)],
        [say("failures in that time"), *(number(arm.failures, ",") for arm in arms)],
        [say("monthly PV per asset"), *(money(MONTH_DAYS * arm.cost / arm.days) for arm in arms)],
    ]
    if found.kept:
        logged = (found.kept.intervals.get(arm) for arm in ("pilot", "control"))
        cells = (say("{days:,.0f} days", days=days) if days else "–" for days in logged)
        table.insert(3, [say("interval in the log"), *cells])
    caveats = [_range(found, found.saving)]
    if found.too_short:
        caveats.append(say("A pilot shorter than two of its intervals can stop, but never adopt."))
    if not found.too_early:
        caveats.append(_kept(found.kept))
    return Answer(found.group, headline, table, caveats, next_step)


def _outcome_advice(found: Outcome) -> tuple[str, str]:
    """The headline and the next step."""
    interval = str(found.pilot_days)
    amount = _roughly(found.saving.value) if found.saving else ""
    if found.verdict == "adopt":
        return (
            say(
                "Adopt {interval}: it saves about {amount} a month.",
                interval=interval,
                amount=amount,
            ),
            say(
                "Keep some of the controls on today's interval, and watch them. Where inspections "
                "leave some wear behind, a change works on for years, and a pilot sees part of it."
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
            say("Find out why the intervals were not kept. As it goes, the pilot cannot adopt."),
        )
    if found.verdict == "continue":
        return (
            say("Continue the pilot until {day}: it shows no clear harm.", day=found.pilot_until),
            say("Read it as often as you like. It may stop early, but adopts only at its end."),
        )
    if found.kept and found.kept.broken:
        return (
            say("Keep today's interval: the pilot cannot tell, since its plan was not followed."),
            say("Find out why the intervals were not kept, and then plan a new pilot."),
        )
    return (
        say("Keep today's interval: the pilot cannot tell whether the change pays."),
        say(
            "To try again, plan a new pilot that is larger or longer. Do not run this one on until "
            "it says yes: sooner or later luck alone would."
        ),
    )


def _range(found: Outcome, saving: Estimate) -> str:
    sentence = say_count(
        found.assets,
        "With the cost of inspections, the monthly saving for {n:,} asset is {saving}, with a 90% "
        "range from {low} to {high}.",
        "With the cost of inspections, the monthly saving for all {n:,} assets is {saving}, with a "
        "90% range from {low} to {high}.",
        saving=money(saving.value),
        low=money(saving.value - saving.margin),
        high=money(saving.value + saving.margin),
    )
    if found.read_until < found.pilot_until:
        sentence += " " + say("Before the end, that range does not allow for repeated looks.")
    return sentence


def _kept(kept: Adherence | None) -> str:
    if kept is None:
        return say(
            "The log dates too few inspections to show whether the arms kept their intervals, so "
            "the figures assume that they did. Check that in the maintenance records."
        )
    if kept.broken:
        sentences = [say("The arms did not keep their intervals.")]
    elif kept.on_schedule:
        sentences = [say("The arms kept their intervals.")]
    else:
        sentences = [
            say("The log's intervals are not the plan's, though the arms may differ as planned.")
        ]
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
                "Both lack about {share:.0%} of their inspections, taken as unlogged.",
                share=missing,
            )
        )
    return " ".join(sentences)


def _roughly(amount: float) -> str:
    """The size of an amount, to two digits."""
    return money(float(f"{abs(amount):.2g}"))


def _percent(chance: float) -> str:
    return "> 99%" if chance > 0.99 else number(int(100 * chance) / 100, ".0%")
