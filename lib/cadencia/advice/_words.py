"""The advice in sentences."""

from typing import Any

FEW_FAILURES = 5  # with fewer, the failure rate's 90% range spans a factor of five or more
SURE = 0.9

ASSUMPTIONS = (
    "The asset wears through three stages, and an inspection or a failure makes it new.",
    "Of today's failures, {share:.0%} come from wear, not from causes such as lightning or fire.",
    "Planned outages grow in step with the number of inspections.",
)


def recommendation(row: Any) -> str:
    """What to do about one asset, and how far to trust it, from its row of the table."""
    days, today = (f"{round(d, 1) or d:g}" for d in (row.interval_days, row.current_days))
    if days == today:
        sentences = [f"Keep inspecting every {today} days."]
    else:
        sentences = [f"Inspect every {days} days in place of {today}."]
    if row.monthly_saving < 0:
        sentences.append("That costs more than today's interval, which is outside the bounds.")
    elif days != today and row.band_low_days <= row.current_days <= row.band_high_days:
        sentences.append("The gain is small: today's interval costs within 1% of the best.")
    if row.at_bound == "lower":
        sentences.append("This is the lower bound, not an optimum: a shorter interval may pay.")
    elif row.at_bound == "upper":
        sentences.append("This is the upper bound, not an optimum: a longer interval may pay.")
    if row.failures and not row.cost_per_inspection:
        sentences.append("Nothing here makes an inspection cost money: give --inspection-cost.")
    if not row.failures:
        sentences.append("There are no failures in the window, too few to tell how it wears.")
    elif row.too_few_failures:
        sentences.append(f"There are too few failures to tell: only {row.failures}.")
    elif row.monthly_saving > 0 and row.probability_of_saving < SURE:
        sentences.append("The log leaves the saving in doubt.")
    if row.window_guessed:
        sentences.append("The window was guessed from the log.")
    return " ".join(sentences)
