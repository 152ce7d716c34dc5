"""The closed classes and the order of elimination, which depend only on a chain's structure."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from cadencia.markov._batch import Edge

Step = tuple[int, list[int], list[int]]  # A state, and the remaining ones that lead in and out.


class Removal(NamedTuple):
    """The slots that taking out one state reads and writes."""

    exits: list[int]
    # Each rate in, with a pair for every detour through the state: the exit that it takes, and
    # the direct rate that it adds to.
    entries: list[tuple[int, list[tuple[int, int]]]]


class Schedule(NamedTuple):
    """The steps, with each rate as a slot of one list, so that solving looks nothing up.

    The chain's own rates come first, in order, and then those that the detours create.
    """

    new_rates: int
    removals: list[Removal]
    inflows: list[tuple[int, int, int]]  # Source, slot and state, in the order of the way back.


@dataclass(frozen=True)
class Plan:
    """How to solve one structure. It has steps only if there is a single closed class."""

    size: int
    edges: tuple[Edge, ...]
    closed: list[list[int]]
    steps: list[Step]
    products: int  # The work that the steps take.

    @property
    def root(self) -> int:
        """The state that is left at the end. Every other state leads to it."""
        return self.closed[0][0]

    @cached_property
    def schedule(self) -> Schedule:
        """The steps as slots. It is built on demand: a dense chain's would fill the memory."""
        slot = {edge: place for place, edge in enumerate(self.edges)}
        removals, inflows = [], []
        for state, sources, targets in self.steps:
            entries = []
            for source in sources:
                detours = [
                    (slot[state, target], slot.setdefault((source, target), len(slot)))
                    for target in targets
                    if target != source
                ]
                entries.append((slot[source, state], detours))
                inflows.append((source, slot[source, state], state))
            removals.append(Removal([slot[state, target] for target in targets], entries))
        return Schedule(len(slot) - len(self.edges), removals, inflows[::-1])


def plan_for(size: int, edges: tuple[Edge, ...], start: int | None) -> Plan:
    """The plan for the states that can be reached from `start`, or for all that are in use."""
    # Large structures would fill the memory if they were kept.
    return (_remembered if len(edges) <= 2000 else _plan)(size, edges, start)


def _plan(size: int, edges: tuple[Edge, ...], start: int | None) -> Plan:
    sources, targets = np.array(edges, dtype=np.int32).reshape(-1, 2).T
    graph = csr_array((np.ones(len(edges)), (sources, targets)), shape=(size, size))
    if start is None:
        states = np.unique(np.concatenate([[0], sources, targets]))
    else:
        states = np.sort(csgraph.breadth_first_order(graph, start, return_predecessors=False))
    _, labels = csgraph.connected_components(graph, connection="strong")
    leaky = set(labels[sources[labels[sources] != labels[targets]]].tolist())
    classes: dict[int, list[int]] = {}
    for state, label in zip(states.tolist(), labels[states].tolist(), strict=True):
        if label not in leaky:
            classes.setdefault(label, []).append(state)
    closed = list(classes.values())
    steps = _steps(states.tolist(), edges, closed[0][0]) if len(closed) == 1 else []
    return Plan(size, edges, closed, steps, sum(len(ins) * len(outs) for _, ins, outs in steps))


_remembered = lru_cache(maxsize=64)(_plan)


def _steps(states: list[int], edges: tuple[Edge, ...], root: int) -> list[Step]:
    """Take out the state with the fewest paths through it, until only the root is left."""
    # Sets of states are the bits of an integer, which keeps dense chains quick to plan.
    ins, outs = dict.fromkeys(states, 0), dict.fromkeys(states, 0)
    for source, target in edges:
        if source in outs:
            outs[source] |= 1 << target
            ins[target] |= 1 << source
    paths = {state: ins[state].bit_count() * outs[state].bit_count() for state in states[::-1]}
    del paths[root]
    steps = []
    while paths:
        state = min(paths, key=paths.__getitem__)
        del paths[state]
        before, after = _members(ins[state]), _members(outs[state])
        for source in before:
            outs[source] = (outs[source] | outs[state]) & ~(1 << state | 1 << source)
        for target in after:
            ins[target] = (ins[target] | ins[state]) & ~(1 << state | 1 << target)
        for other in {*before, *after} - {root}:
            paths[other] = ins[other].bit_count() * outs[other].bit_count()
        steps.append((state, before, after))
    return steps


def _members(bits: int) -> list[int]:
    return [place for place, bit in enumerate(reversed(f"{bits:b}")) if bit == "1"]
