"""Write the synthetic files of the course's project: a messy log, its register and the truth.

A line with f failures a year, the share θ of them from wear, fails at the rate

    f·[1 − θ + 3θ·(age/180 days)² + max(age − 200 days, 0)/late_doubling_days],

where its age is the time since its last climbing inspection. No line is ever left for 200 days, so
the log holds no trace of the last term.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

FIRST, LAST = pd.Timestamp("2020-01-01"), pd.Timestamp("2024-12-31")
DAYS = (LAST - FIRST).days + 1
INTERVAL_DAYS, LATE_ONSET_DAYS = 180, 200
REPAIR_HOURS = 1  # the mean of an exponential distribution
FOLLOW_UP_SHARE, FOLLOW_UP_HOURS = 0.15, 3  # of inspections, those that lead to a planned outage
REGIONS = {
    "delta": {"lines": 24, "payment": 600_000, "failures": 2.5, "wear": 0.6, "doubling": np.inf},
    "plateau": {"lines": 72, "payment": 220_000, "failures": 1.2, "wear": 0.0, "doubling": 30},
}
# A failure by chance is often put down to the equipment or to nothing, so causes alone cannot tell.
CAUSES = {
    "wear": {"equipment failure": 0.4, "tracking": 0.3, "": 0.3},
    "chance": {"lightning": 0.4, "bird": 0.1, "equipment failure": 0.15, "": 0.35},
}
# The rows that are no part of the wear: their number for each line and year, and their mean hours.
OTHER_ROWS = {"DRIVE": (1.5, 2), "RECLOSE": (0.4, 0), "BRIGADE": (0.08, 4)}
TITLE = "SYNTHETIC work orders, made for teaching. No real company or line is described.\n\n"

Row = tuple[str, float, float, str]  # the work code, its first day, its hours and its cause


def draw_lines(random: np.random.Generator) -> pd.DataFrame:
    """Every line's entries in the register, and then its true values."""
    lines = [
        {
            "asset": f"SYN-{name[0].upper()}{number:02}",
            "group": name,
            "type": "line",
            "base_payment": round(region["payment"] * random.uniform(0.7, 1.3), -4),
            "inspection_cost": 1000 * random.integers(22, 33),
            "from": FIRST.date(),
            "failures_per_year": round(region["failures"] * random.gamma(8, 1 / 8), 2),
            "wear_share": region["wear"],
            "late_onset_days": LATE_ONSET_DAYS,
            "late_doubling_days": region["doubling"],
            "repair_hours": REPAIR_HOURS,
            "planned_hours_per_inspection": round(FOLLOW_UP_SHARE * FOLLOW_UP_HOURS, 2),
        }
        for name, region in REGIONS.items()
        for number in range(1, int(region["lines"]) + 1)
    ]
    return pd.DataFrame(lines).astype({"base_payment": int}).set_index("asset")


def history(line: Any, random: np.random.Generator) -> Iterator[Row]:
    """What really happened to one line."""
    usual, day = line.failures_per_year * INTERVAL_DAYS / 365, -random.uniform(0, INTERVAL_DAYS)
    parts = [("wear", line.wear_share, 3), ("chance", 1 - line.wear_share, 1)]
    while day < DAYS:
        gap = random.uniform(0.95, 1.05)  # in intervals: crews do not keep to the day
        yield "CLIMB", day, 6, ""
        if random.random() < FOLLOW_UP_SHARE:
            yield "SWITCH", day + 1, FOLLOW_UP_HOURS, ""
        for origin, share, power in parts:
            for _ in range(random.poisson(usual * share * gap**power)):
                age = gap * INTERVAL_DAYS * random.random() ** (1 / power)
                cause = random.choice([*CAUSES[origin]], p=[*CAUSES[origin].values()])
                yield "TRIP", day + age, random.exponential(REPAIR_HOURS), cause
        day += gap * INTERVAL_DAYS
    for code, (a_year, hours) in OTHER_ROWS.items():
        for _ in range(random.poisson(a_year * DAYS / 365)):
            yield code, random.uniform(0, DAYS), hours * random.uniform(0.5, 1.5), ""


def true_log(lines: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Every line's history within the five years, to the minute."""
    rows = [(line.Index, *row) for line in lines.itertuples() for row in history(line, random)]
    log = pd.DataFrame(rows, columns=["asset", "code", "day", "hours", "cause"])
    log = log[log.day.between(0, DAYS - 1)]
    start = FIRST + pd.to_timedelta(np.floor(1440 * log.day), "min")
    end = start + pd.to_timedelta(np.ceil(60 * log.hours), "min")
    return log.drop(columns=["day", "hours"]).assign(start=start, end=end, status="Closed")


def true_totals(log: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    """Each line's failures, inspections and PV. An outage is priced in the month that it began."""
    minutes = (log.end - log.start).dt.total_seconds() / 60
    factored = {"SWITCH": 10 * minutes, "TRIP": 10 * minutes + 140 * minutes.clip(upper=300)}
    charged = sum(part.where(log.code == code, 0) for code, part in factored.items())
    charge = charged * log.asset.map(lines.base_payment) / (1440 * log.start.dt.days_in_month)
    rows = {"failures": log.code == "TRIP", "inspections": log.code == "CLIMB", "bill": charge}
    return pd.DataFrame(rows).groupby(log.asset).sum().round(2)


def as_exported(log: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """The log as the company kept it: with rows lost, repeated, never carried out and mistyped."""

    def some(code: str, count: int) -> pd.DataFrame:
        return log[log.code == code].sample(count, random_state=random)

    def moved(rows: pd.DataFrame, days: Any) -> pd.DataFrame:
        shift = pd.to_timedelta(days, "D")
        return rows.assign(start=rows.start + shift, end=rows.end + shift)

    log = log.drop(some("CLIMB", 70).index)
    shelved = pd.concat([some("CLIMB", 90), some("SWITCH", 40)]).assign(status="Shelved")
    shelved = moved(shelved, -random.integers(20, 70, len(shelved)))
    far_end = some("TRIP", 25)  # the other substation logs the same trip, and a minute less of it
    far_end = far_end[far_end.end - far_end.start > pd.Timedelta(minutes=2)]
    far_end = far_end.assign(start=far_end.start + pd.Timedelta(minutes=1))
    early = log[(log.code == "TRIP") & (log.start.dt.year == FIRST.year + 1)]
    slips = early.drop(far_end.index, errors="ignore").sample(4, random_state=random).index
    log.loc[slips[0], "end"] += pd.DateOffset(years=1)
    log.loc[slips[1], "end"] -= pd.DateOffset(years=1)

    sound = pd.concat([shelved[shelved.start >= FIRST], far_end], ignore_index=True)
    rows = pd.concat([log, sound.set_axis(-1 - sound.index)]).sort_values(["start", "asset"])
    export = pd.DataFrame(
        {
            "Order": [f"WO{10_001 + number}" for number in range(len(rows))],
            "Circuit ref": rows.asset,
            "Work code": rows.code,
            "Status": rows.status,
            "Start": rows.start.dt.strftime("%d/%m/%Y %H:%M"),
            "End": rows.end.dt.strftime("%d/%m/%Y %H:%M"),
            "Cause": rows.cause,
        }
    )
    export.loc[slips[2], "Start"] = "31/02" + export.Start[slips[2]][5:]
    export.loc[slips[3], "Circuit ref"] = ""
    exported_twice = export[(rows.start.dt.year == 2022) & (rows.start.dt.month == 12)]
    return pd.concat([export, exported_twice])


def write(folder: Path, seed: int = 0) -> None:
    random = np.random.default_rng(seed)
    lines = draw_lines(random)
    log = true_log(lines, random)
    truth = lines.loc[:, "failures_per_year":].join(true_totals(log, lines))
    export = as_exported(log, random).to_csv(sep=";", index=False, lineterminator="\n")
    (folder / "key").mkdir(parents=True, exist_ok=True)
    (folder / "work_orders.csv").write_bytes((TITLE + export).encode())
    lines.loc[:, :"from"].to_csv(folder / "register.csv", lineterminator="\n")
    truth.to_csv(folder / "key" / "truth.csv", lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    ours = Path(__file__).parents[1] / "data" / "course"
    parser.add_argument("folder", type=Path, nargs="?", default=ours)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    write(options.folder, options.seed)
