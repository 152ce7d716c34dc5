"""Lumping: merging states that have the same total rate to every other group."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from cadencia._arrays import Shape, at_first
from cadencia.markov._batch import Rates

TOLERANCE = 1e-12  # Relative: equal rates may have been summed in different orders.


def lumped_rates(
    states: Sequence[Hashable], rates: Rates, shape: Shape, groups: dict[Hashable, list[int]]
) -> dict[tuple[Hashable, Hashable], Any]:
    """The rates between groups. A state in no group is a group of its own."""
    names = _new_names(states, groups)
    leaving: dict[tuple[Hashable, Hashable], dict[int, Any]] = {}
    for (i, j), rate in rates.items():
        if names[i] != names[j]:
            by_member = leaving.setdefault((names[i], names[j]), {})
            by_member[i] = by_member[i] + rate if i in by_member else rate

    merged, faults = {}, []
    for (group, target), by_member in leaving.items():
        members = groups.get(group, list(by_member))
        if len(members) == 1:
            merged[group, target] = by_member[members[0]]
            continue
        each = np.stack(np.broadcast_arrays(*(by_member.get(member, 0) for member in members)))
        merged[group, target] = each[0]
        if (wrong := np.ptp(each, axis=0) > TOLERANCE * each.max(axis=0)).any():
            listed = ", ".join(
                f"{rate[wrong][0]:.13g} from {states[member]!r}"
                for member, rate in zip(members, each, strict=True)
            )
            where = at_first(np.broadcast_to(wrong, shape)) if wrong.ndim else ""
            faults.append(f"the rates from {group!r} to {target!r} differ{where}: {listed}")
    if faults:
        raise ValueError("the chain is not lumpable: " + "; ".join(faults))
    linked = {name for pair in merged for name in pair}
    for name in names:
        if name not in linked:
            raise ValueError(f"lumping would leave {name!r} with no transition in or out")
    if np.broadcast_shapes(*{rate.shape for rate in merged.values()}) != shape:
        # The batch keeps its shape even if the rates that varied were all inside a group.
        first = next(iter(merged))
        merged[first] = np.broadcast_to(merged[first], shape)
    return merged


def _new_names(states: Sequence[Hashable], groups: dict[Hashable, list[int]]) -> list[Hashable]:
    group_of: dict[int, Hashable] = {}
    for group, members in groups.items():
        if not members:
            raise ValueError(f"the group {group!r} has no states")
        for member in members:
            if member in group_of:
                raise ValueError(
                    f"{states[member]!r} is in both {group_of[member]!r} and {group!r}"
                )
            group_of[member] = group
    for position, state in enumerate(states):
        if state in groups and position not in group_of:
            raise ValueError(f"the group {state!r} has the name of a state that is not in it")
    return [group_of.get(position, state) for position, state in enumerate(states)]
