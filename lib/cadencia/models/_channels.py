"""The states of a scheme's channels, and their changes by failures, faults, tests and repairs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cadencia._arrays import Array
from cadencia.markov import Chain

IN_TEST = ("test", "test while failed")
OUT = (*IN_TEST, "repair")


class Channel(NamedTuple):
    """One channel: "up", "hidden" or one of `OUT`, and whether its test is waiting to begin."""

    condition: str
    due: bool = False


State = tuple[Channel, ...]
Outcomes = Iterator[tuple[State, Any]]


@dataclass(frozen=True)
class Channels:
    """Builds the chain by following every event from the state in which every channel works.

    Rates are per hour, and those of failures are of one channel. `reveal_rate` is that of the
    faults that reveal hidden failures.
    """

    count: int
    staggered: bool
    alarmed_rate: Array
    hidden_rate: Array
    reveal_rate: Array
    common_share: Array
    test_hours: Array
    repair_hours: Array
    test_coverage: Array
    test_defect_chance: Array

    def time_shares(self, interval_hours: Array) -> dict[State, Array]:
        """The long-run share of time in each state, with each channel tested at this interval."""
        rates: dict[tuple[State, State], Any] = {}
        moves: dict[State, dict[State, Any]] = {}
        waiting: list[State] = [(Channel("up"),) * self.count]
        while waiting:
            if (state := waiting.pop()) in moves:
                continue
            for event, rate in self._events(state):
                for target, chance in self._settled(event):
                    if target != state:
                        rates[state, target] = rates.get((state, target), 0) + rate * chance
                        waiting.append(target)
            moves[state] = {}
            for target, chance in self._settled(self._on_test_day(state)):
                moves[state][target] = moves[state].get(target, 0) + chance
                waiting.append(target)
        chain = Chain(rates)
        shares = chain.periodic(interval_hours / (2 if self.staggered else 1), moves)
        return dict(zip(chain.states, np.moveaxis(shares, -1, 0), strict=True))

    def _events(self, state: State) -> Outcomes:
        """What can happen between two test days, and at what rate."""
        up = [i for i, channel in enumerate(state) if channel.condition == "up"]
        common = self.common_share if len(up) == 2 else 0
        for condition, rate in [("hidden", self.hidden_rate), ("repair", self.alarmed_rate)]:
            for i in up:
                yield _changed(state, [i], condition), rate * (1 - common)
            if len(up) == 2:
                yield _changed(state, up, condition), rate * common
        hidden = [i for i, channel in enumerate(state) if channel.condition == "hidden"]
        yield _changed(state, hidden, "repair"), self.reveal_rate
        for hours, endings in self._jobs(state):
            for ending, chance in endings:
                # A job of no length is never entered, so any rate out of it will do.
                yield ending, chance / np.where(hours == 0, 1, hours)

    def _jobs(self, state: State) -> Iterator[tuple[Array, list[tuple[State, Any]]]]:
        """Each test or repair under way: its mean length, and the probability of each outcome."""
        spoils, finds = self.test_defect_chance, self.test_coverage
        jobs: dict[str, tuple[Array, dict[str, Any]]] = {
            "test": (self.test_hours, {"up": 1 - spoils, "hidden": spoils}),
            "test while failed": (self.test_hours, {"repair": finds, "hidden": 1 - finds}),
            "repair": (self.repair_hours, {"up": 1}),
        }
        for i, channel in enumerate(state):
            if channel.condition in jobs:
                hours, ends = jobs[channel.condition]
                yield hours, [(_changed(state, [i], end), chance) for end, chance in ends.items()]

    def _on_test_day(self, state: State) -> State:
        """Tests fall due, except on a channel that is already in test or under repair."""
        due = [Channel(channel.condition, channel.condition not in OUT) for channel in state]
        # Staggered channels are identical, so test the first and then swap their places.
        return (state[1], due[0]) if self.staggered else tuple(due)

    def _settled(self, state: State) -> Outcomes:
        """Where `state` leads at once: a waiting test begins, and a job of no length ends."""
        due = [i for i, channel in enumerate(state) if channel.due]
        if due and not any(channel.condition in OUT for channel in state):
            failed = state[due[0]].condition == "hidden"
            state = _changed(state, due[:1], "test while failed" if failed else "test")
        stays: Any = 1.0
        for hours, endings in self._jobs(state):
            if np.any(instant := stays * (hours == 0)):
                for ending, chance in endings:
                    for target, further in self._settled(ending):
                        yield target, instant * chance * further
                stays = stays * (hours > 0)
        if np.any(stays):
            yield state, stays


def _changed(state: State, places: list[int], condition: str) -> State:
    """The state with these channels in a new condition. A repair cancels a waiting test."""
    return tuple(
        Channel(condition, channel.due and condition not in OUT) if i in places else channel
        for i, channel in enumerate(state)
    )
