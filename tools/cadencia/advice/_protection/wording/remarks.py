"""Why an input is refused, why a group has no estimate, and remarks on its inputs."""

from cadencia._sentences import Sentence, say

NO_SUCH_LABEL = Sentence("the worksheet has no label {name!r}; choose from {labels}")
BAD_CHANNELS = Sentence("{name} must be 1 or 2, not {value:g}")
BAD_CONFIDENCE = Sentence("{name} must lie between 0 and 1, such as 0.9, not 1")
NARROW_RANGE = Sentence("{longest} must be at least 2 above {shortest}")
NO_BASE_PAYMENT = Sentence(
    "give {name} too, so that the PV can be added to your prices. If there is no PV, give 0"
)

NO_TESTS = Sentence("No test was recorded, so give today's interval as {name}.")
NO_CLEARED_FAULT = Sentence(
    "The records have no fault that the protection cleared, so they cannot show how often it "
    "works. Count every forced outage in trips, or join this group to a similar one."
)
EVERY_TEST_FAILED = Sentence(
    "Every test found a failure, so the records cannot show how soon a failure appears. "
    "In `found_at_tests`, count a channel only once in a test. Or join this group to a "
    "similar one."
)
NO_TIME_LEFT = Sentence(
    "Tests or repairs would occupy more than half of the time. Check their units, the growth and "
    "the range of intervals."
)
INTERVAL_FROM_TESTS = Sentence("Today's interval is calculated from the number of tests.")
OTHER_INTERVAL = Sentence(
    "The number of tests implies {counted:,.0f} months, but the estimate assumes that "
    "today's interval was kept for the whole period. If it was not, use only the years "
    "since it changed."
)


def borrowed_mean(job: str, hours: float, from_worksheet: bool) -> str:
    """Where the mean duration of a "test" or a "repair" came from, if the group had none."""
    jobs = say("tests") if job == "test" else say("repairs")
    if from_worksheet:
        return say(
            "The group has no {jobs} of its own, so the whole worksheet's mean of {hours:.1f} "
            "hours is used.",
            jobs=jobs,
            hours=hours,
        )
    return say(
        "The group has no {jobs} of its own, so CHESF's mean of {hours:.1f} hours is used.",
        jobs=jobs,
        hours=hours,
    )
