"""Wall time and peak memory of `cadencia advise` and `cadencia pilot` on synthetic fleets."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from _timing import duration, table

SIZES = (200, 2_000, 20_000)
PILOT_SIZE = 2_000
EVENTS = 30
YEARS = 7

# The child reports its own peak.
COMMAND = """
import sys
from _timing import peak_megabytes
from cadencia.cli import main
status = main()
print(peak_megabytes(), file=sys.stderr)
sys.exit(status)
"""


def synthetic_log(assets: int) -> pd.DataFrame:
    """Yearly inspections, and outages of log-normal length that grow likelier with age."""
    random, shape = np.random.default_rng(0), (assets, EVENTS)
    inspected = np.arange(EVENTS) < YEARS
    year = np.where(inspected, np.arange(EVENTS), random.integers(YEARS, size=shape))
    age = np.where(inspected, 0, random.power(1.5, shape))
    days = 365 * ((year + age + random.random((assets, 1))) % YEARS)
    start = pd.Timestamp("2015-01-01") + pd.to_timedelta((1440 * days).round().ravel(), unit="min")
    kind = random.choice(["forced", "urgent", "planned"], shape, p=[0.7, 0.1, 0.2])
    minutes = random.lognormal(4, 1.2, days.size).round()
    return pd.DataFrame(
        {
            "asset": np.repeat([f"LT-{number:05}" for number in range(assets)], EVENTS),
            "kind": np.where(inspected, "inspection", kind).ravel(),
            "start": start,
            "end": start + pd.to_timedelta(minutes, unit="min"),
        }
    )


def measure(folder: Path, *arguments: str) -> tuple[float, float]:
    """The seconds and megabytes of one command, from start-up to its answer and its report."""
    command = [sys.executable, "-c", COMMAND, *arguments, str(folder / "fleet.csv")]
    command += ["--base-payment", "2150000", "--report", str(folder / "report.html")]
    began = time.perf_counter()
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parent)
    seconds = time.perf_counter() - began
    if run.returncode or not run.stdout:
        raise RuntimeError(f"{' '.join(arguments)} failed:\n{run.stderr}")
    return seconds, float(run.stderr.split()[-1])


def commands(assets: int, folder: Path) -> dict[str, list[str]]:
    """The arguments of each command to measure. The pilot takes the log's last four years."""
    found = {"advise": ["advise", "--years", str(YEARS)]}
    if assets == PILOT_SIZE:
        plan = str(folder / "plan.csv")
        found["pilot plan"] = ["pilot", "plan", "--pilot-days", "730", "--pilot-from", "2017-12-01"]
        found["pilot plan"] += ["--inspection-cost", "100000", "--output", plan]
        found["pilot read"] = ["pilot", "read", "--assets", plan]
    return found


def report() -> str:
    """The measurements, as Markdown."""
    header = ["command", "assets", "rows", "wall time", "peak memory", "ratio to the smaller fleet"]
    rows, before = [], {}
    for assets in SIZES:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            synthetic_log(assets).to_csv(folder / "fleet.csv", index=False)
            for command, arguments in commands(assets, folder).items():
                seconds, megabytes = measure(folder, *arguments)
                sizes = [f"{assets:,}", f"{assets * EVENTS:,}"]
                ratio = f"{seconds / before[command]:.1f}" if command in before else ""
                rows.append(
                    [f"`{command}`", *sizes, duration(seconds), f"{megabytes:,.0f} MB", ratio]
                )
                before[command] = seconds
    about = "Each command with `--report`, on one group of synthetic assets that wear, "
    about += f"with {EVENTS} events each. Start-up and the measuring of wear are included."
    return f"## A fleet\n\n{about}\n\n{table(header, rows)}"


if __name__ == "__main__":
    print(report())
