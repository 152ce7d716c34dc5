"""A group's plan in words."""

from cadencia._answer import Answer
from cadencia._sentences import estimated_money, number, say
from cadencia._units import DAYS_A_MONTH, DAYS_A_YEAR
from cadencia.advice._pilot.power import MOST_PAIRS, MOST_YEARS, POWER
from cadencia.advice._pilot.results import Planned
from cadencia.advice._pilot.wording.shared import days_text, roughly


def plan_answer(plan: Planned) -> Answer:
    """Whether to run a group's pilot, and what is at stake."""
    if not plan.pairs:
        return _no_pilot(plan)
    headline, next_step = _plan_advice(plan)
    saves = plan.monthly_stake >= 0
    table = [
        [say("the plan"), ""],
        [say("assets available"), number(plan.assets, ",")],
        [say("assets needed"), _needed(plan)],
        [say("assets in each arm"), number(plan.pairs, ",")],
        [say("first day"), plan.pilot_from],
        [say("last day"), plan.pilot_until],
        [say("today's interval"), days_text(plan.current_days)],
        [say("interval on trial"), days_text(plan.pilot_days)],
        [
            say("monthly saving on inspections, if adopted")
            if saves
            else say("monthly cost of more inspections, if adopted"),
            estimated_money(abs(plan.monthly_stake)),
        ],
        [say("monthly PV of failures today"), estimated_money(plan.monthly_failure_cost)],
        [
            say("probability of a conclusive result, if failures do not change"),
            _rounded_down(plan.power),
        ],
    ]
    caveats = [_stakes(plan)]
    if plan.foreseen_saving:
        caveats.append(say("The log shows wear, so expect more failures at a longer interval."))
    if plan.job_charge:
        caveats.append(
            say(
                "Each inspection is also assumed to cost {charge} in PV, from the log's planned "
                "outages. If many of those outages are for other work, the amounts are smaller.",
                charge=estimated_money(plan.job_charge),
            )
        )
    if not plan.today_is_known:
        caveats.append(
            say(
                "The log shows no routine for today's interval, and the figures depend on it. "
                "The control arm must keep the real interval. Give it with --current-days."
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
        next_step = say("Put it in a group with similar assets, in the register.")
    else:
        headline = say("Run no pilot: no asset in service has another interval to try.")
        next_step = say("To try one, give --pilot-days, other than today's interval.")
    return Answer(plan.group, headline, [], [], next_step)


def _plan_advice(plan: Planned) -> tuple[str, str]:
    """The headline and the next step."""
    if plan.foreseen_saving and plan.foreseen_saving < 0:
        return (
            say(
                "Do not run this pilot: with the wear that the log already shows, the change "
                "would lose about {amount} a month.",
                amount=roughly(plan.foreseen_saving),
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
    if plan.power >= POWER and not plan.today_is_known:
        return (
            say("Do not start yet: the control arm has no interval to keep."),
            say("Define today's interval, and plan the pilot again."),
        )
    if plan.power >= POWER:
        return (
            say(
                "Run the pilot: try {interval} on {n:,} assets until {day}.",
                interval=days_text(plan.pilot_days),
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
            "it is unlikely to detect a smaller change.",
            fall=fall,
        )
        return headline, _size_needed(plan)
    headline = (
        say(
            "Enlarge this pilot if you can: its probability of a conclusive result is {power}.",
            power=_rounded_down(plan.power),
        )
        if plan.power >= 0.5
        else say("Do not run this pilot: the fleet is too small for a conclusive result.")
    )
    if plan.too_short:
        headline = say("Do not run this pilot: it is shorter than two of its intervals.")
    return headline, _size_needed(plan)


def _needed(plan: Planned) -> str:
    if plan.assets_needed:
        return number(plan.assets_needed, ",")
    return "–" if plan.too_short else "> " + number(2 * MOST_PAIRS, ",")


def _fall_that_shows(plan: Planned) -> float | None:
    """The fall in failures with which a shorter interval is likely to be adopted, if it can be.

    Wear in proportion to age falls as the interval does, and we do not count on more.
    """
    if plan.monthly_stake >= 0 or not plan.monthly_failure_cost:
        return None
    fall = (plan.least_saving - plan.monthly_stake) / plan.monthly_failure_cost
    return fall if fall < 1 - plan.pilot_days.days / plan.current_days.days else None


def _size_needed(plan: Planned) -> str:
    assets, years = plan.assets_needed, plan.years_needed
    if assets and years:
        return say(
            "An 80% probability needs about {assets:,} such assets, or {years} years with these.",
            assets=assets,
            years=years,
        )
    if assets:
        return say(
            "An 80% probability needs about {assets:,} such assets. With these, {years} years "
            "would not be enough.",
            assets=assets,
            years=MOST_YEARS,
        )
    if years:
        return say(
            "An 80% probability needs {years} years. More assets would not replace the time.",
            years=years,
        )
    return say(
        "Neither more assets alone nor {years} years would make a conclusion likely. A pilot "
        "lasts at least two of its intervals. It reaches a conclusion soonest where "
        "inspections are expensive.",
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
    months = plan.pairs / plan.assets * plan.pilot_years * DAYS_A_YEAR / DAYS_A_MONTH
    if plan.monthly_stake > 0:
        return say(
            "The saving is lost if the PV of failures rises by {even:,.0%}. The closer the real "
            "rise is to that value, the less likely a conclusion is. During the pilot, the pilot "
            "arm saves {saved} on inspections, and pays {risked} more if its failures double.",
            even=even,
            saved=estimated_money(plan.monthly_stake * months),
            risked=estimated_money(plan.monthly_failure_cost * months),
        )
    return say(
        "The change saves money only if the PV of failures falls by {even:,.0%}. The closer "
        "the real fall is to that value, the less likely a conclusion is. During the pilot, "
        "the pilot arm spends {spent} more on inspections.",
        even=even,
        spent=estimated_money(-plan.monthly_stake * months),
    )


def _rounded_down(power: float) -> str:
    """A probability that is just short of a threshold must not print as reaching it."""
    return "> 99%" if power > 0.99 else number(int(100 * power) / 100, ".0%")
