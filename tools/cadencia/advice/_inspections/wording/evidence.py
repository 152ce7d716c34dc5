"""What a group's log shows about wear, in words."""

from cadencia._sentences import Sentence, say, say_count
from cadencia.advice._inspections.diagnostics import Obstacle, is_yearly
from cadencia.advice._inspections.evidence import Evidence, Fit
from cadencia.advice._preparation.history import FleetHistory

_OBSTACLES = {
    Obstacle.NO_INSPECTIONS: Sentence(
        "It has no inspections. Record the date of each, and the cause of each failure. If "
        "other work renews these assets, give --renewed-by KIND."
    ),
    Obstacle.NO_AGES: Sentence("No failure that could be wear has a known age."),
    Obstacle.ASSETS_VANISH: Sentence(
        "Many assets stop appearing long before the log ends. If they were retired, they "
        "look like old assets that never fail. Give each one's last day in the until column "
        "of --assets."
    ),
    Obstacle.SEASONAL_FALL: Sentence(
        "The failure rate falls at some ages, and each asset is inspected in the same season "
        "every year. The seasons may be the cause, or the jobs may cause failures. Each climate "
        "needs its own group."
    ),
    Obstacle.FINAL_FALL: Sentence(
        "The failure rate falls at the oldest ages, which wear does not explain."
    ),
    Obstacle.FINAL_JUMP: Sentence(
        "The failure rate rises only at the oldest ages, and abruptly. That can be wear. It can "
        "also be a season that comes just before the jobs, or trips caused by jobs that are "
        "recorded some weeks late."
    ),
    Obstacle.EARLY_FALL: Sentence(
        "Failures are more frequent soon after a job than later. Jobs may cause failures, or "
        "may be sent to assets that already have problems. Both can hide wear."
    ),
    Obstacle.IRREGULAR: Sentence(
        "The jobs follow no routine. Many may renew nothing, or may repair a defect just "
        "before it causes a failure. Both can hide wear."
    ),
    Obstacle.FRAIL_INSPECTED_MORE: Sentence(
        "The assets that fail more are inspected more often, which can hide wear. Give each "
        "routine its own group in --assets."
    ),
    Obstacle.FRAIL_INSPECTED_LESS: Sentence(
        "The assets that fail more, even soon after an inspection, are inspected less often. "
        "This can look like wear. Give each routine its own group in --assets."
    ),
    Obstacle.BAD_YEARS: Sentence(
        "The oldest ages occur in the years with the most failures, and most of the rise "
        "disappears within each year. The weather or the way of recording may have changed."
    ),
}


def evidence_sentences(evidence: Evidence, fit: Fit, history: FleetHistory) -> tuple[str, ...]:
    """The finding, with its headline first."""
    sentences = _finding(evidence, fit)
    if evidence.verdict == "wear" and is_yearly(history):
        sentences.append(
            say(
                "Each asset is inspected in the same season every year, so this assumes that the "
                "group has one climate. If it has several, give each its own group."
            )
        )
    return *sentences, *_set_aside(history)


def _finding(evidence: Evidence, fit: Fit) -> list[str]:
    low, high = evidence.share_range
    if evidence.verdict == "wear":
        sentences = [
            say("Failures rise with the time since an inspection."),
            say("Wear causes at least {low:.0%} of them.", low=low)
            if fit.open_top
            else say("Wear causes {low:.0%} to {high:.0%} of them.", low=low, high=high),
        ]
    elif evidence.verdict == "chance":
        sentences = [
            say("The log shows no wear at ages up to {days:.0f} days.", days=evidence.oldest_days),
            say(
                "If an inspection makes an asset as good as new, wear causes at most {high:.0%} "
                "of the failures at those ages, with 95% probability.",
                high=max(high, 0.01),
            ),
        ]
    else:
        sentences = [
            say(
                "The log does not have enough evidence to show whether inspections prevent "
                "failures."
            )
        ]
    if fit.obstacle:
        return [*sentences, _OBSTACLES[fit.obstacle].said()]
    sentences.append(
        say_count(
            len(fit.counted),
            "This is based on {n:,} failure in {years:,.1f} asset-years of known age.",
            "This is based on {n:,} failures in {years:,.1f} asset-years of known age.",
            years=evidence.by_age.asset_years.sum(),
        )
    )
    chance = percent(evidence.probability_of_wear)
    sentences.append(
        say("The probability of wear is {chance}, starting from a prior of 50%.", chance=chance)
    )
    if evidence.verdict == "unknown":
        sentences.append(
            say(
                "A conclusion needs more failures of known age, often a hundred or more. Put "
                "similar assets in one log, record each failure's cause, and inspect in "
                "different months."
            )
        )
    return sentences


def percent(probability: float) -> str:
    """A probability in words that never claim certainty."""
    if probability < 0.01:
        return say("under 1%")
    return say("over 99%") if probability > 0.99 else f"{probability:.0%}"


def _set_aside(history: FleetHistory) -> list[str]:
    failures = history.failures
    episode = failures.role == "episode"
    early = episode & (failures.age <= history.settling_days)
    parts = [
        (failures.role == "blackout", say("on days when much of the fleet failed")),
        (failures.role == "repeat", say("within a day of another")),
        (early, say("during maintenance, or just before or after it")),
        (episode & ~early & (failures.cause == "chance"), say("from causes such as lightning")),
    ]
    found = [say("{n:,} {how}", n=which.sum(), how=how) for which, how in parts if which.any()]
    return [say("Failures not attributed to wear: {list}.", list="; ".join(found))] if found else []
