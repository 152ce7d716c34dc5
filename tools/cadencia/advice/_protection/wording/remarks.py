"""Why a group has no estimate, and remarks on its inputs."""

from cadencia._sentences import Sentence, say

NO_TESTS = Sentence("No test was recorded, so give today's interval as {name}.")
NO_CLEARED_FAULT = Sentence(
    "They show no fault that the protection cleared, so nothing says how often it is "
    "sound. Count every forced outage in trips, or join this group to a like one."
)
EVERY_TEST_FAILED = Sentence(
    "Every test found a failure, so nothing says how soon one comes. In "
    "found_at_tests, count a channel once in a test, or join this group to a like one."
)
NO_TIME_LEFT = Sentence(
    "Tests or repairs would take half the time. Check their units, the growth and the "
    "range of intervals."
)
INTERVAL_FROM_TESTS = Sentence("Today's interval is worked out from the number of tests.")
OTHER_INTERVAL = Sentence(
    "The number of tests implies {counted:,.0f} months, but the estimate takes today's "
    "interval to have been kept throughout. If it was not, use only the years since it "
    "changed."
)


def borrowed_mean(job: str, hours: float, from_worksheet: bool) -> str:
    """Where the mean duration of a "test" or a "repair" came from, if the group had none."""
    jobs = say("tests") if job == "test" else say("repairs")
    if from_worksheet:
        return say(
            "With no {jobs} of its own, it takes the whole worksheet's mean of {hours:.1f} hours.",
            jobs=jobs,
            hours=hours,
        )
    return say(
        "With no {jobs} of its own, it takes CHESF's mean of {hours:.1f} hours.",
        jobs=jobs,
        hours=hours,
    )
