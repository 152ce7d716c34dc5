"""A protection scheme of one or two channels, tested by the calendar, and what its tests buy."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cadencia._arrays import Array, at_first, checked, common_shape
from cadencia._fields import check_fields, equal_fields
from cadencia._units import HOURS_A_YEAR
from cadencia.decision import Optimum, best_interval
from cadencia.markov import Chain
from cadencia.models._channels import IN_TEST, Channels
from cadencia.models._targets import Span, span_meeting

__all__ = ["Prices", "Scheme"]


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What each event costs, in any one currency. Any field may be an array."""

    crew: ArrayLike = 0.0
    """The crew's work and travel for one test of one channel."""
    outage: ArrayLike = 0.0
    """The mean PV of such a test: that of a planned outage of its length, from
    :func:`cadencia.penalty.outage_penalty`, times the share of tests that need a chargeable one."""
    false_trip: ArrayLike = 0.0
    """One trip with no fault, its PV included."""
    refusal: ArrayLike = 0.0
    """One missed trip: the wider outage, the damage and the PV of a fault left to the backup."""

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        check_fields(self, may_be_zero=list(vars(self)))

    @property
    def test(self) -> Array:
        """One test of one channel, crew and PV together."""
        return np.add(self.crew, self.outage)


@dataclass(frozen=True)
class Scheme:
    r"""One relay, or a like pair (main 1 and main 2) of which either can clear a fault.

    A channel fails at a constant rate. Its self-test reveals some failures at once. The others
    stay hidden until a test or a fault reveals them. A fault can do so even if the other channel
    clears it.
    A channel is out of service during its test and its repair, whose lengths are exponential.

    Each channel is tested once in an interval: one straight after the other, or half an interval
    apart if `staggered`. A test waits while the other channel is in test or under repair, and is
    skipped if its own channel is. Any field may be an array, and results then have its shape.

    With rare hidden failures, at the rate :math:`\lambda`, and nothing but tests to find them, one
    channel is unprotected for :math:`\lambda T/2` of the time, a pair for :math:`(\lambda T)^2/3`
    and a staggered pair for :math:`5(\lambda T)^2/24`:

    >>> pairs = Scheme(0.001, 0, 0, test_hours=0, repair_hours=0, channels=2, staggered=[0, 1])
    >>> (pairs.unprotected(8760) / 0.001**2).round(3)
    array([0.333, 0.208])
    """

    failures_per_year: ArrayLike
    """How often one channel loses its ability to trip, from its own causes and common ones."""
    self_test_coverage: ArrayLike
    """The share of those failures that raise an alarm at once."""
    faults_per_year: ArrayLike
    """How often the protected line has a fault."""
    test_hours: ArrayLike
    """The mean length of one channel's test. It may be 0."""
    repair_hours: ArrayLike
    """The mean time from finding a failure to the channel's return. It may be 0."""
    channels: ArrayLike = 1
    """1 or 2."""
    common_share: ArrayLike = 0.0
    """Of a channel's failures, those that take both. One channel alone is not affected."""
    staggered: ArrayLike = False
    """Whether a pair's tests are half an interval apart. One channel alone is not affected."""
    false_trips_per_year: ArrayLike = 0.0
    """How often one channel gets a defect that trips the line with no fault. Such a channel still
    trips for a fault, so it counts as working, and these defects come and go by themselves."""
    false_trip_delay_hours: ArrayLike = 0.0
    """How long such a defect lies hidden before it trips, on average. At 0 no test can catch it."""
    test_coverage: ArrayLike = 1.0
    """The chance that a test finds a hidden failure or defect. Each test has a fresh chance, so
    this is not IEC 61508's proof-test coverage, under which the same failures escape every test
    until an overhaul. At the same figure, ours usually gives less time unprotected."""
    test_defect_chance: ArrayLike = 0.0
    """The chance that a test leaves a sound channel unable to trip, with no alarm."""
    outage_share: ArrayLike = 0.0
    """The share of tests for which the line is switched off, and so needs no protection."""
    fault_reveals: ArrayLike = 1.0
    """The chance that a fault reveals a hidden failure; in a pair, those of both channels at once.
    At 0, the cautious setting, faults still cause missed trips and only tests reveal failures."""

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        shares = ["self_test_coverage", "common_share", "outage_share"]
        chances = ["test_coverage", "test_defect_chance", "fault_reveals"]
        check_fields(
            self, may_be_zero=list(vars(self)), shares=[*shares, *chances], flags=["staggered"]
        )
        for name, allowed, words in [
            ("channels", (1, 2), "1 or 2"),
            ("staggered", (0, 1), "true or false"),
        ]:
            value = self._get(name)
            if (wrong := ~np.isin(value, allowed)).any():
                raise ValueError(
                    f"{name} must be {words}, not {value[wrong][0]:g}{at_first(wrong)}"
                )
        self._shape()

    def unprotected(self, interval_hours: ArrayLike) -> Array:
        """The share of time that the line is live with no working channel."""
        interval = checked("interval_hours", interval_hours, positive=True)
        found = np.zeros(self._shape(interval_hours=interval))
        pair = self._get("channels") == 2
        turns = pair & (self._get("staggered") == 1)
        for members, layout in [
            (~pair, (1, False)),
            (pair & ~turns, (2, False)),
            (turns, (2, True)),
        ]:
            if not members.any():
                continue
            for state, share in self._channels(*layout).time_shares(interval).items():
                conditions = {channel.condition for channel in state}
                if "up" not in conditions:
                    live = 1 - self._get("outage_share") if conditions & {*IN_TEST} else 1
                    found += members * live * share
        return np.minimum(found, 1)

    def missed_trips(self, interval_hours: ArrayLike) -> Array:
        """Faults a year that find no working channel: the refusals."""
        return self._get("faults_per_year") * self.unprotected(interval_hours)

    def false_trips(self, interval_hours: ArrayLike) -> Array:
        """False trips a year. Either channel can trip the line, so a pair has twice as many."""
        interval = checked("interval_hours", interval_hours, positive=True)
        shape = self._shape(interval_hours=interval)
        rate, delay = self._get("false_trips_per_year"), self._get("false_trip_delay_hours")
        if delay.any():
            trips, finds = 1 / np.where(delay == 0, 1, delay), self._get("test_coverage")
            chain = Chain({("sound", "defect"): rate / HOURS_A_YEAR, ("defect", "sound"): trips})
            shares = chain.periodic(interval, {"defect": {"sound": finds, "defect": 1 - finds}})
            rate = np.where(delay == 0, rate, shares[..., 1] * trips * HOURS_A_YEAR)
        return self._get("channels") * np.broadcast_to(rate, shape)

    def cost(self, interval_hours: ArrayLike, prices: Prices) -> Array:
        """The mean cost of a year's tests, false trips and refusals."""
        refusals = np.multiply(prices.refusal, self.missed_trips(interval_hours))
        return self._cost_without_refusals(interval_hours, prices) + refusals

    def cheapest_interval(
        self, prices: Prices, min_hours: ArrayLike, max_hours: ArrayLike
    ) -> Optimum:
        """The interval of least cost, in hours. It is flagged if it is only a bound."""
        return best_interval(lambda hours: self.cost(hours, prices), *_bounds(min_hours, max_hours))

    def intervals_meeting(self, target: float, min_hours: float, max_hours: float) -> Span:
        """The span of intervals that leave at most `target` of the time unprotected.

        This takes one scheme, not a batch.
        """
        if shape := self._shape(target=target, min_hours=min_hours, max_hours=max_hours):
            raise ValueError(
                f"intervals_meeting takes single numbers, not a batch of shape {shape}"
            )
        share = float(checked("target", target, positive=True, most=1))
        return span_meeting(self.unprotected, share, *_bounds(min_hours, max_hours))

    def break_even_refusal(
        self, interval_hours: ArrayLike, rivals_hours: ArrayLike, prices: Prices
    ) -> tuple[Array, Array]:
        """The lowest and the highest price of a refusal at which no rival interval is cheaper.

        These are the prices at which the answer changes, so `prices.refusal` is not used. The
        rivals lie along their first axis. The lowest may be 0 and the highest infinite. If no price
        favours `interval_hours`, the lowest is above the highest.
        """
        own = self._cost_without_refusals(interval_hours, prices)
        rivals = np.atleast_1d(checked("rivals_hours", rivals_hours, positive=True))
        rivals = np.expand_dims(rivals, tuple(range(1, 2 + own.ndim - rivals.ndim)))
        extra = _difference(own, self._cost_without_refusals(rivals, prices))
        avoided = _difference(self.missed_trips(rivals), self.missed_trips(interval_hours))
        # The interval is no dearer than a rival if extra <= price * avoided.
        tie = extra / np.where(avoided == 0, 1, avoided)
        lowest = np.where(avoided > 0, tie, 0).max(axis=0, initial=0)
        highest = np.where(avoided < 0, tie, np.inf).min(axis=0)
        never = (lowest > highest) | ((avoided == 0) & (extra > 0)).any(axis=0)
        return np.where(never, np.inf, lowest)[()], np.where(never, 0, np.abs(highest))[()]

    def _cost_without_refusals(self, interval_hours: ArrayLike, prices: Prices) -> Array:
        interval = checked("interval_hours", interval_hours, positive=True)
        tests = self._get("channels") * HOURS_A_YEAR / interval
        return prices.test * tests + np.multiply(prices.false_trip, self.false_trips(interval))

    def _get(self, name: str) -> Array:
        return np.asarray(getattr(self, name), dtype=float)

    def _shape(self, **others: Any) -> tuple[int, ...]:
        given = {field.name: getattr(self, field.name) for field in fields(self)} | others
        return common_shape((name, np.shape(value)) for name, value in given.items())

    def _channels(self, count: int, staggered: bool) -> Channels:
        get = self._get
        fails = get("failures_per_year") / HOURS_A_YEAR
        hidden = fails * (1 - get("self_test_coverage"))
        # Where nothing can hide, a blind test must not make a trap of a state that is never met.
        hides = (hidden > 0) | (get("test_defect_chance") > 0)
        return Channels(
            count,
            staggered,
            alarmed_rate=fails * get("self_test_coverage"),
            hidden_rate=hidden,
            reveal_rate=get("fault_reveals") * get("faults_per_year") / HOURS_A_YEAR,
            common_share=get("common_share"),
            test_hours=get("test_hours"),
            repair_hours=get("repair_hours"),
            test_coverage=np.where(hides, get("test_coverage"), 1),
            test_defect_chance=get("test_defect_chance"),
        )


def _bounds(min_hours: ArrayLike, max_hours: ArrayLike) -> tuple[Any, Any]:
    lower = checked("min_hours", min_hours, positive=True)
    upper = checked("max_hours", max_hours, positive=True)
    if (wrong := lower >= upper).any():
        raise ValueError(f"min_hours must be below max_hours{at_first(wrong)}")
    return lower[()], upper[()]


def _difference(first: Array, second: Array) -> Array:
    """One less the other, and 0 where they differ only by rounding."""
    return np.where(np.isclose(first, second, rtol=1e-11, atol=0), 0, first - second)
