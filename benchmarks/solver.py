"""Steady states of the 16-state line: Cadência beside QuantEcon and NumPy, with their errors."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import numpy as np
from _timing import best_time, duration, race, table

from cadencia import Chain, datasets
from cadencia._arrays import Array
from cadencia.models.line import Line

try:
    from quantecon import gth_solve
except ImportError:
    gth_solve = None

Rates = dict[tuple[int, int], Array]

SIZES = (1, 1_000, 100_000, 1_000_000)
STATES = 16
CHECKED_SETS = 20
HEADLINE_SIZE = 100_000


def line_rates(sets: int) -> Rates:
    """The line's 27 rates, states numbered from 0, each scaled by its own random factors."""
    line = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
    random = np.random.default_rng(0)
    return {
        (source - 1, target - 1): rate * random.lognormal(0, 0.5, sets)
        for (source, target), rate in line.chain(365).rates.items()
    }


def matrices(rates: Rates) -> Iterator[tuple[slice, Array]]:
    """The rates as matrices, in pieces that stay in cache: the peers are quickest that way."""
    sets = len(rates[0, 1])
    for first in range(0, sets, 1000):
        piece = slice(first, min(first + 1000, sets))
        stack = np.zeros((piece.stop - first, STATES, STATES))
        for (source, target), rate in rates.items():
            stack[:, source, target] = rate[piece]
        yield piece, stack


def by_cadencia(rates: Rates) -> Array:
    return Chain(rates).steady_state()


def by_quantecon(rates: Rates) -> Array:
    found = np.empty((len(rates[0, 1]), STATES))
    for piece, stack in matrices(rates):
        # It never reads the diagonal, so none is filled in.
        found[piece] = [gth_solve(matrix, overwrite=True) for matrix in stack]
    return found


def by_numpy(rates: Rates) -> Array:
    found = np.empty((len(rates[0, 1]), STATES))
    diagonal = np.arange(STATES)
    for piece, stack in matrices(rates):
        stack[:, diagonal, diagonal] = -np.einsum("sij->si", stack)
        stack[:, :, 0] = 1  # The sum to 1 stands in for one balance equation.
        found[piece] = np.linalg.solve(stack.mT, np.eye(STATES)[0])
    return found


def by_fractions(rates: Rates, member: int) -> Array:
    """One set's exact steady state, by Gauss-Jordan elimination of the balance equations."""
    system = np.full((STATES, STATES + 1), Fraction(0))
    for (source, target), rate in rates.items():
        system[target, source] += Fraction(rate[member])
        system[source, source] -= Fraction(rate[member])
    system[-1] = Fraction(1)
    for pivot in range(STATES):
        row = system[pivot] / system[pivot, pivot]
        system -= np.outer(system[:, pivot], row)
        system[pivot] = row
    return system[:, -1].astype(float)


def plain_numbers() -> str:
    """One chain from Python's floats, where the peer has no batch to unpack."""
    rates = {pair: rate.item() for pair, rate in line_rates(1).items()}

    def peer() -> Array:
        matrix = np.zeros((STATES, STATES))
        for pair, rate in rates.items():
            matrix[pair] = rate
        return gth_solve(matrix, overwrite=True)

    times = race({"ours": lambda: Chain(rates).steady_state(), "peer": peer})
    (ours, _), (theirs, _) = times["ours"], times["peer"]
    return (
        f"Given plain floats in place of arrays, one chain takes {duration(ours)}, and filling one "
        f"matrix for `gth_solve` and solving it {duration(theirs)}: {ours / theirs:.1f} times."
    )


def large_chains() -> str:
    """The time for one chain of 500 states, sparse and full."""
    random = np.random.default_rng(0)
    structures = {
        "a ladder": [pair for i in range(499) for pair in ((i, i + 1), (i + 1, i))],
        "every state linked to every other": [
            (i, j) for i in range(500) for j in range(500) if i != j
        ],
    }
    rows = []
    for name, pairs in structures.items():
        rates = dict(zip(pairs, random.uniform(1, 2, len(pairs)).tolist(), strict=True))
        # A single run, so that the planning is counted.
        seconds, _ = best_time(partial(by_cadencia, rates), budget_seconds=0)
        rows.append([name, f"{len(pairs):,}", duration(seconds)])
    return table(["one chain of 500 states", "rates", "time"], rows)


def report() -> str:
    """The measurements, as Markdown."""
    solvers: dict[str, Callable[[Rates], Array]] = {"Cadência": by_cadencia}
    if gth_solve is not None:
        solvers["QuantEcon `gth_solve`"] = by_quantecon
    solvers["`numpy.linalg.solve`"] = by_numpy

    rows, times = [], {}
    for sets in SIZES:
        rates = line_rates(sets)
        members = np.unique(np.linspace(0, sets - 1, CHECKED_SETS).astype(int))
        exact = np.array([by_fractions(rates, member) for member in members])
        for solve in solvers.values():
            solve(rates)  # Compiling, planning and the first touch of memory are not timed.
        runs = {name: partial(solve, rates) for name, solve in solvers.items()}
        for name, (seconds, found) in race(runs).items():
            times[sets, solvers[name]] = seconds
            ratio = seconds / times[sets, by_cadencia]
            error = np.abs(found[members] / exact - 1).max()
            rows.append([f"{sets:,}", name, duration(seconds), f"{ratio:.3g}", f"{error:.1e}"])

    if gth_solve is None:
        verdict = "QuantEcon is missing, so there is no ratio. The `bench` extra has it."
    else:
        ratio = times[HEADLINE_SIZE, by_quantecon] / times[HEADLINE_SIZE, by_cadencia]
        verdict = f"On {HEADLINE_SIZE:,} sets Cadência is {ratio:.1f} times as fast as QuantEcon."
        ratio = times[1, by_cadencia] / times[1, by_quantecon]
        verdict += f" On one set it takes {ratio:.1f} times as long. {plain_numbers()}"
    method = (
        "Each solver finds the steady state of the 16-state line for many sets of rates. After a "
        "warm-up, the solvers take three turns of at least a second each. The time is that of the "
        "fastest run, and includes building the `Chain` or the matrices. The error is the largest "
        f"relative error of any probability in up to {CHECKED_SETS} sets, against exact fractions."
    )
    measured = table(["parameter sets", "solver", "time", "ratio to our time", "error"], rows)
    return "\n\n".join(["## Steady states", method, measured, verdict, large_chains()])


if __name__ == "__main__":
    print(report())
