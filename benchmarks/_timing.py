"""Timing, memory and Markdown tables, shared by the benchmarks."""

import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Result = TypeVar("Result")


def best_time(run: Callable[[], Result], *, budget_seconds: float = 1.0) -> tuple[float, Result]:
    """The shortest wall time of as many runs as start within the budget, and the last result."""
    best, deadline = float("inf"), time.perf_counter() + budget_seconds
    while True:
        start = time.perf_counter()
        result = run()
        end = time.perf_counter()
        best = min(best, end - start)
        if end > deadline:
            return best, result
        del result  # The next run should not pay for this one's memory.


def race(runs: dict[str, Callable[[], Result]]) -> dict[str, tuple[float, Result]]:
    """Each run's best time and its result. They take turns, for a machine's speed drifts."""
    best: dict[str, tuple[float, Result]] = {}
    for _ in range(3):
        for name, run in runs.items():
            seconds, result = best_time(run)
            if name not in best or seconds < best[name][0]:
                best[name] = seconds, result
    return best


def peak_megabytes() -> float:
    """The peak resident memory of this process."""
    if sys.platform == "linux":
        # getrusage would count the peak of the parent process too.
        with open("/proc/self/status") as status:
            return next(int(row.split()[1]) for row in status if row.startswith("VmHWM")) * 1.024e-3
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def duration(seconds: float) -> str:
    """Three digits, in the unit that suits them."""
    for unit, size in (("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table."""
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
