"""The best interval for every sample of an uncertain line: speed, precision and memory."""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
from _timing import best_time, duration, peak_megabytes, race, table
from scipy import optimize

from cadencia import best_interval, datasets
from cadencia._arrays import Array
from cadencia.models.line import Line
from cadencia.models.line_uncertainty import uncertain_durations
from cadencia.penalty import LINE_RULE, forced_multiplier
from cadencia.uncertainty import latin_hypercube

SAMPLES, MANY_SAMPLES = 1_000, 100_000
DAYS = 1.0, 365.0  # Wide enough that no sample stops at a bound, which would be easy.
REPAIR_STD_HOURS = 0.35  # Inferred: the dissertation does not give it.
DURATIONS = "inspection_hours", "live_work_hours", "planned_outage_hours"


def sampled_line(samples: int) -> Line:
    """The dissertation's line, with arrays in place of its four uncertain durations."""
    record = datasets.load("lines/record")["value"]
    line = Line.from_record(record).calibrated()
    inputs = uncertain_durations(record, repair_std_hours=REPAIR_STD_HOURS, relative_std=0.1)
    drawn = latin_hypercube(lambda **hours: hours["repair_hours"], inputs, samples=samples)
    return replace(line, **drawn.inputs)


def in_one_batch(line: Line) -> Array:
    return best_interval(lambda days: line.monthly_penalty(days).total, *DAYS).interval


def in_a_loop(line: Line, solve: Callable[..., Array]) -> Array:
    """The peer. Each sample's matrix is built once; a trial only sets the inspection rates."""
    p, wear = line.outage_share, line.wear_rate
    stage = np.arange(3)
    inspected, live, waiting, outage = stage + 4, 2 * stage + 7, 2 * stage + 8, stage + 13
    rates = np.zeros((16, 16))
    rates[stage, stage + 1], rates[waiting, outage] = wear, 1 / line.waiting_hours

    def cost(days: float, forced: float) -> float:
        rates[0, 4] = rates[1, 5] = rates[2, 6] = 1 / (24 * days)
        shares = solve(rates)
        return LINE_RULE.planned * (shares[13] + shares[14] + shares[15]) + forced * shares[3]

    best = []
    columns = [vars(line)[name] for name in (*DURATIONS, "repair_hours")]
    for inspection, work, planned, repair, forced in zip(
        *columns, forced_multiplier(line.repair_hours), strict=True
    ):
        rates[inspected, stage] = p / inspection
        rates[inspected, live] = (1 - p) ** 2 / inspection
        rates[inspected, waiting] = p * (1 - p) / inspection
        rates[live, 0], rates[outage, 0], rates[3, 0] = 1 / work, 1 / planned, 1 / repair
        # SciPy's default tolerance, 1e-5 days, keeps the relative error below 1e-6.
        best.append(optimize.minimize_scalar(cost, bounds=DAYS, args=(forced,)).x)
    return np.array(best)


def reference(line: Line) -> Array:
    """Where the cost's slope is zero. A root keeps more digits than a search for a minimum."""

    def slope(days: Array) -> Array:
        cost = line.monthly_penalty(days * (1 + 1e-3 * np.array([[-2], [-1], [1], [2]]))).total
        return 8 * (cost[2] - cost[1]) - (cost[3] - cost[0])

    low, high = (np.full(np.shape(line.repair_hours), bound) for bound in DAYS)
    for _ in range(45):
        middle = (low + high) / 2
        rising = slope(middle) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    return low


def speed() -> str:
    line = sampled_line(SAMPLES)
    exact = reference(line)
    peer = "Loop of `minimize_scalar` over QuantEcon's `gth_solve`"
    ours = "`best_interval`, all samples at once"
    runs = {ours: lambda: in_one_batch(line)}
    if find_spec("quantecon"):
        from quantecon import gth_solve

        gth_solve(np.ones((2, 2)))  # Compiling is not part of the race.
        runs[peer] = lambda: in_a_loop(line, gth_solve)
    seconds, errors = {}, {}
    for name, (best, days) in race(runs).items():
        seconds[name], errors[name] = best, np.abs(days / exact - 1).max()
    rows = [(name, duration(seconds[name]), f"{errors[name]:.1e}") for name in runs]
    text = table(["method", "time", "worst relative error of the interval"], rows)
    if peer not in runs:
        return f"{text}\n\nThe peer is missing, so there is no ratio: install `quantecon`."
    ratio = seconds[peer] / seconds[ours]
    return f"{text}\n\nThe batch is {ratio:.1f} times as fast as the loop."


def memory() -> str:
    if sys.platform == "win32":
        return "Peak memory is not measured on Windows."
    command = [sys.executable, __file__, "--memory"]
    child = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    seconds, megabytes = map(float, child.stdout.split())
    return (
        f"{MANY_SAMPLES:,} samples take {duration(seconds)}, and the process uses at most "
        f"{megabytes:.0f} MB."
    )


def report() -> str:
    """The benchmark's section, in Markdown."""
    task = (
        f"The interval of minimum PV, from {DAYS[0]:g} to {DAYS[1]:g} days, for each of "
        f"{SAMPLES:,} samples of the 16-state line. "
        "The exact interval is the root of the PV's derivative."
    )
    return "\n\n".join(["## Optimising every sample", task, speed(), memory()])


if __name__ == "__main__":
    if sys.argv[1:] == ["--memory"]:
        many = sampled_line(MANY_SAMPLES)
        print(best_time(lambda: in_one_batch(many), budget_seconds=0)[0], peak_megabytes())
    else:
        print(report())
