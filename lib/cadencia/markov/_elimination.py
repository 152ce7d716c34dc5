"""GTH elimination (Grassmann, Taksar and Heyman, 1985), which never subtracts.

The states are removed one at a time. Each rate into a removed state is passed on to its targets,
in proportion to its outgoing rates. The states are then restored in reverse order. The weight of
each is the flow into it, divided by its total rate out.
"""

from collections.abc import Callable
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from cadencia.markov._batch import Rates
from cadencia.markov._elimination_order import Plan

Number = Callable[[Any], Any]  # Makes the kind of number to work in, from NumPy's floats.

ZERO, ONE = np.float64(0), np.float64(1)
MOST_SPARSE_PRODUCTS = 20_000  # Beyond this, a Python step for each product costs too much.


def total(terms: list[Any], zero: Any) -> Any:
    """Like ``sum``, without the pass over the batch that adding to zero would take."""
    return reduce(add, terms) if terms else zero


def piece_size(plan: Plan) -> int:
    """How many members to solve at once: many, for speed, but few enough to fit in the cache."""
    if plan.products > MOST_SPARSE_PRODUCTS:
        return max(1, 2**20 // plan.size**2)
    return min(2**14, 2**22 // (plan.products + plan.size))


def weights(plan: Plan, rates: Rates, number: Number) -> list[Any]:
    """Each state's long-run probability, divided by that of the root state.

    It divides by zero if zero rates leave some state with no way to the root.
    """
    return (_dense if plan.products > MOST_SPARSE_PRODUCTS else _sparse)(plan, rates, number)


def _sparse(plan: Plan, rates: Rates, number: Number) -> list[Any]:
    """One operation for each rate that is not structurally zero, over the whole piece."""
    zero, one = number(ZERO), number(ONE)
    slots = [*map(number, rates.values()), *[zero] * plan.schedule.new_rates]
    for exits, entries in plan.schedule.removals:
        leaving = slots[exits[0]]
        for slot in exits[1:]:
            leaving = leaving + slots[slot]
        if not entries:
            one / leaving  # A state with no way out must be noticed, even if nothing leads to it.
        for entry, detours in entries:
            entering = slots[entry]
            slots[entry] = ratio = entering / leaving
            for onward, direct in detours:
                through = entering if len(exits) == 1 else ratio * slots[onward]
                slots[direct] = through if slots[direct] is zero else slots[direct] + through
        for slot in exits:
            slots[slot] = zero  # A batch is twice as fast if used arrays are released.

    found, root = [zero] * plan.size, plan.root
    found[root] = one
    for source, entry, state in plan.schedule.inflows:
        ratio, slots[entry] = slots[entry], zero
        inflow = ratio if source == root else ratio * found[source]
        found[state] = inflow if found[state] is zero else found[state] + inflow
    return found


def _dense(plan: Plan, rates: Rates, number: Number) -> list[Any]:
    """One operation for each state, on a matrix whose last state is the next to go."""
    order = [plan.root, *(state for state, _, _ in reversed(plan.steps))]
    place = np.full(plan.size, len(order))  # States outside the plan share a spare place.
    place[order] = range(len(order))
    shape = np.broadcast_shapes(*{rate.shape for rate in rates.values()})
    plain = np.zeros((len(order) + 1, len(order) + 1, *shape))
    places = place.tolist()
    for (source, target), rate in rates.items():
        plain[places[source], places[target]] = rate
    matrix = number(plain)
    for state, sources, targets in plan.steps:
        k = place[state]
        rows, columns = _index_of(place[sources], k), slice(place[targets].min(), k)
        leaving = matrix[k, columns].sum(0)
        matrix[:k, k] = matrix[:k, k] / leaving
        matrix[rows, columns] += matrix[rows, k][:, None] * matrix[k, columns][None]

    plain = np.zeros((len(order) + 1, *shape))
    plain[0] = 1
    found = number(plain)
    for k in range(1, len(order)):
        found[k] = (found[:k] * matrix[:k, k]).sum(0)
    return [found[k] for k in places]


def _index_of(places: Any, end: int) -> Any:
    """An index for these places: a slice, which is quicker, unless they are few and scattered."""
    first = places.min(initial=end)
    return slice(first, end) if 3 * len(places) >= end - first else places
