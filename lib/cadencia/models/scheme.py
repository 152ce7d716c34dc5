"""A protection scheme of one or two channels, tested by the calendar: its risks and its costs."""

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
    """The cost of each event in the life of a :class:`Scheme`.

    All the fields are in the same currency. Any field may be an array.

    Parameters
    ----------
    crew
        The cost of the crew's work and travel, for one test of one channel.
    outage
        The mean PV of one such test. It is the PV of a planned outage of the same duration, from
        :func:`~cadencia.penalty.outage_penalty`, times the share of tests that need a chargeable
        outage.
    false_trip
        The cost of one trip with no fault, including its PV.
    refusal
        The cost of one missed trip, in which the backup protection must clear the fault. Include
        the wider outage, the damage and the PV.

    Examples
    --------
    >>> from cadencia.models.scheme import Prices
    >>> print(f"{Prices(crew=3000, outage=500, refusal=2_000_000).test:,.0f}")
    3,500
    """

    crew: ArrayLike = 0.0
    outage: ArrayLike = 0.0
    false_trip: ArrayLike = 0.0
    refusal: ArrayLike = 0.0

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        check_fields(self, may_be_zero=list(vars(self)))

    @property
    def test(self) -> Array:
        """The total cost of one test of one channel: `crew` plus `outage`."""
        return np.add(self.crew, self.outage)


@dataclass(frozen=True)
class Scheme:
    r"""A protection scheme of one relay, or of two identical relays, tested by the calendar.

    Each relay is a *channel*. In a pair (main 1 and main 2), either channel can clear a fault on
    the line. A channel fails at a constant rate, and its self-test reveals some of the failures at
    once. The others stay hidden until a test or a fault reveals them. A fault can reveal a failure
    even if the other channel clears that fault.

    So each channel is working, failed with no alarm, in test or under repair. It is out of service
    during a test or a repair, whose durations are exponential. Each channel is tested once in each
    interval. A test waits while the other channel is in test or under repair. It is skipped if its
    own channel is already in test or under repair.

    Any field may be an array, and the results then have its shape.

    Parameters
    ----------
    failures_per_year
        How often one channel loses its ability to trip, per year. It includes common-cause
        failures.
    self_test_coverage
        The share of those failures that raise an alarm at once, from 0 to 1.
    faults_per_year
        The number of faults on the protected line, per year.
    test_hours
        The mean duration of the test of one channel, in hours. It may be 0.
    repair_hours
        The mean time from finding a failure until the channel is back in service, in hours. It may
        be 0.
    channels
        The number of channels, 1 or 2.
    common_share
        The share of a channel's failures that make both channels fail: the beta factor of Fleming
        (1975). It has no effect on a single channel.
    staggered
        True if the tests of a pair are half an interval apart. False if one immediately follows the
        other. It has no effect on a single channel.
    false_trips_per_year
        How often one channel gets a defect that trips the line with no fault, per year. Such a
        channel still trips for a fault, so it counts as working. These defects are independent of
        the channel's other states.
    false_trip_delay_hours
        The mean time for which such a defect is hidden before it trips the line, in hours. If it is
        0, no test can find the defect in time.
    test_coverage
        The probability that a test finds a hidden failure or defect. Each test is an independent
        attempt. This differs from the proof-test coverage of IEC 61508, in which the same failures
        escape every test until an overhaul. For the same value, this model usually gives less time
        unprotected.
    test_defect_chance
        The probability that a test leaves a working channel unable to trip, with no alarm.
    outage_share
        The share of tests during which the line is switched off, and so needs no protection.
    fault_reveals
        The probability that a fault reveals a hidden failure. In a pair, it reveals the failures of
        both channels together. The cautious value is 0: faults still cause missed trips, but only
        tests reveal failures.

    Notes
    -----
    Suppose that hidden failures are rare, with rate :math:`\lambda`, and that only tests find them,
    at the interval :math:`T`. The share of time unprotected is then :math:`\lambda T/2` for one
    channel, :math:`(\lambda T)^2/3` for a pair, and :math:`5(\lambda T)^2/24` for a pair with
    staggered tests.

    Examples
    --------
    The model gives the factors 1/3 and 5/24 of those formulas.

    >>> from cadencia.models.scheme import Scheme
    >>> pairs = Scheme(
    ...     failures_per_year=0.001,
    ...     self_test_coverage=0,
    ...     faults_per_year=0,
    ...     test_hours=0,
    ...     repair_hours=0,
    ...     channels=2,
    ...     staggered=[False, True],
    ... )
    >>> (pairs.unprotected(8760) / 0.001**2).round(3).tolist()
    [0.333, 0.208]
    """

    failures_per_year: ArrayLike
    self_test_coverage: ArrayLike
    faults_per_year: ArrayLike
    test_hours: ArrayLike
    repair_hours: ArrayLike
    channels: ArrayLike = 1
    common_share: ArrayLike = 0.0
    staggered: ArrayLike = False
    false_trips_per_year: ArrayLike = 0.0
    false_trip_delay_hours: ArrayLike = 0.0
    test_coverage: ArrayLike = 1.0
    test_defect_chance: ArrayLike = 0.0
    outage_share: ArrayLike = 0.0
    fault_reveals: ArrayLike = 1.0

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        shares = ["self_test_coverage", "common_share", "outage_share"]
        chances = ["test_coverage", "test_defect_chance", "fault_reveals"]
        check_fields(self, may_be_zero=list(vars(self)), shares=[*shares, *chances])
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
        """Calculate the share of time that the line is in service with no working channel.

        The chain of the channels' states is solved by :meth:`~cadencia.markov.Chain.periodic`.

        Parameters
        ----------
        interval_hours
            The time from one test of a channel to its next test, in hours.

        Returns
        -------
        Array
            The long-run share of time, from 0 to 1.

        Examples
        --------
        >>> from cadencia.models.scheme import Scheme
        >>> scheme = Scheme(0.05, 0.8, faults_per_year=2, test_hours=4, repair_hours=8)
        >>> print(f"{8760 * scheme.unprotected(8760):.0f} hours a year")
        29 hours a year
        """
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
        """Calculate how many faults occur with no working channel: the missed trips, or refusals.

        The number is `faults_per_year` times the share of time :meth:`unprotected`.

        Parameters
        ----------
        interval_hours
            The time from one test of a channel to its next test, in hours.

        Returns
        -------
        Array
            The mean number of missed trips per year.

        Examples
        --------
        >>> from cadencia.models.scheme import Scheme
        >>> scheme = Scheme(0.05, 0.8, faults_per_year=2, test_hours=4, repair_hours=8)
        >>> print(f"{scheme.missed_trips(8760):.3f} a year")
        0.007 a year
        """
        return self._get("faults_per_year") * self.unprotected(interval_hours)

    def false_trips(self, interval_hours: ArrayLike) -> Array:
        """Calculate how often the scheme trips the line with no fault.

        Either channel can trip the line, so a pair has twice as many false trips as one channel.
        Tests prevent some of them only if `false_trip_delay_hours` is above 0.

        Parameters
        ----------
        interval_hours
            The time from one test of a channel to its next test, in hours.

        Returns
        -------
        Array
            The mean number of false trips per year.

        Examples
        --------
        >>> from cadencia.models.scheme import Scheme
        >>> pair = Scheme(0.05, 0.8, 2, 4, 8, channels=2, false_trips_per_year=0.1)
        >>> print(f"{pair.false_trips(8760):.1f} a year")
        0.2 a year
        """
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
        """Calculate the mean yearly cost of tests, false trips and missed trips.

        Each of the three terms is a number of events per year times its price.

        Parameters
        ----------
        interval_hours
            The time from one test of a channel to its next test, in hours.
        prices
            The cost of a test, of a false trip and of a missed trip.

        Returns
        -------
        Array
            The cost per year, in the currency of the prices.

        Examples
        --------
        >>> from cadencia.models.scheme import Prices, Scheme
        >>> scheme = Scheme(0.05, 0.8, faults_per_year=2, test_hours=4, repair_hours=8)
        >>> print(f"{scheme.cost(8760, Prices(crew=3000, refusal=1_000_000)):,.0f} a year")
        9,663 a year
        """
        refusals = np.multiply(prices.refusal, self.missed_trips(interval_hours))
        return self._cost_without_refusals(interval_hours, prices) + refusals

    def cheapest_interval(
        self, prices: Prices, min_hours: ArrayLike, max_hours: ArrayLike
    ) -> Optimum:
        """Find the test interval that minimises the yearly :meth:`cost`.

        Parameters
        ----------
        prices
            The cost of a test, of a false trip and of a missed trip.
        min_hours, max_hours
            The shortest and the longest interval to consider, in hours.

        Returns
        -------
        Optimum
            The interval in hours, its cost per year, and whether it is one of the bounds.

        Examples
        --------
        >>> from cadencia.models.scheme import Prices, Scheme
        >>> scheme = Scheme(0.05, 0.8, faults_per_year=2, test_hours=4, repair_hours=8)
        >>> best = scheme.cheapest_interval(Prices(crew=3000, refusal=2_000_000), 720, 87_600)
        >>> print(f"every {best.interval / 720:.0f} months")
        every 10 months
        """
        return best_interval(lambda hours: self.cost(hours, prices), *_bounds(min_hours, max_hours))

    def intervals_meeting(self, target: float, min_hours: float, max_hours: float) -> Span:
        """Find the range of test intervals that keep the time unprotected on target.

        The scheme's fields and the arguments must be single numbers.

        Parameters
        ----------
        target
            The maximum acceptable share of time :meth:`unprotected`.
        min_hours, max_hours
            The shortest and the longest interval to consider, in hours.

        Returns
        -------
        Span
            The two ends of the range, in hours. See :class:`~cadencia.models.relay.Span`.

        Examples
        --------
        >>> from cadencia.models.scheme import Scheme
        >>> scheme = Scheme(0.05, 0.8, faults_per_year=2, test_hours=4, repair_hours=8)
        >>> span = scheme.intervals_meeting(0.003, min_hours=720, max_hours=87_600)
        >>> print(f"from {span.shortest / 24:.0f} to {span.longest / 24:.0f} days")
        from 85 to 255 days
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
        """Find the prices of a missed trip for which an interval is the cheapest choice.

        The price of a missed trip is rarely known. Two intervals cost the same when that price
        equals the difference in their other costs, divided by the missed trips that are avoided.

        Parameters
        ----------
        interval_hours
            The interval to assess, in hours.
        rivals_hours
            The alternative intervals, in hours, along the first axis.
        prices
            The cost of a test and of a false trip. Its `refusal` is not used.

        Returns
        -------
        lowest : Array
            The lowest price at which no alternative is cheaper. It may be 0.
        highest : Array
            The highest such price. It may be ``inf``. If there is no such price, `lowest` is above
            `highest`.

        Examples
        --------
        >>> from cadencia.models.scheme import Prices, Scheme
        >>> scheme = Scheme(0.05, 0.8, faults_per_year=2, test_hours=4, repair_hours=8)
        >>> low, high = scheme.break_even_refusal(8760, [4380, 17_520], Prices(crew=3000))
        >>> print(f"from {low / 1e6:.1f} to {high / 1e6:.1f} million")
        from 1.1 to 2.8 million
        """
        own = self._cost_without_refusals(interval_hours, prices)
        rivals = np.atleast_1d(checked("rivals_hours", rivals_hours, positive=True))
        rivals = np.expand_dims(rivals, tuple(range(1, 2 + own.ndim - rivals.ndim)))
        extra = _difference(own, self._cost_without_refusals(rivals, prices))
        avoided = _difference(self.missed_trips(rivals), self.missed_trips(interval_hours))
        # The interval is no more expensive than a rival if extra <= price * avoided.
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
        # If no failure can be hidden, a coverage of 0 must not make the hidden state absorbing.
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
    """`first` minus `second`, or 0 where they differ only by rounding."""
    return np.where(np.isclose(first, second, rtol=1e-11, atol=0), 0, first - second)
