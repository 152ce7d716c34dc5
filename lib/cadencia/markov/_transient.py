"""The matrix exponential by uniformisation and squaring, in sums of non-negative terms only.

Let a chain jump at the ticks of a Poisson clock, with the matrix U = I + Q / (the clock's rate).
It then has the same distribution as the chain with generator Q. After each product, the rows are
rescaled to sum to 1. Otherwise every squaring would double the rounding error in their sums.
"""

import math
from typing import Any

import numpy as np

from cadencia._arrays import Array, Shape
from cadencia.markov._batch import Rates, matrices, pieces

PIECE = 2**16  # Matrix entries worked on at once.
TERMS = 14  # Enough for a step that holds a quarter of a jump: 0.25**14 / 14! is 4e-20.


def transient(size: int, rates: Rates, shape: Shape, times: Array, start: int) -> Array:
    """Probabilities of shape ``(*shape, len(times), size)``."""
    result = np.empty((*shape, len(times), size))
    for piece in pieces(shape, PIECE // (size * (size + len(times)))):
        out = result[piece]
        jumps, speed = uniformised(matrices(rates, size, piece, out.shape[:-2]))
        out[...] = _from_state(jumps, speed, times[:, None], start)
    return result


def uniformised(rates: Array) -> tuple[Array, Any]:
    """U, and the power of two that is the clock's rate: at least twice any state's rate out."""
    _, largest = np.frexp(rates.max(axis=(-2, -1), keepdims=True))
    leaving = np.ldexp(rates, -largest).sum(axis=-1, keepdims=True)
    speed = largest + np.frexp(leaving.max(axis=-2, keepdims=True))[1] + 1
    jumps = np.ldexp(rates, -speed)
    return jumps + np.eye(rates.shape[-1]) * (1 - jumps.sum(axis=-1, keepdims=True)), speed


def over_interval(jumps: Array, speed: Any, interval: Any) -> tuple[Array, Array]:
    """The transition matrix at the end of `interval`, and its average over the interval."""
    size = jumps.shape[-1]
    # A step must be short for the clock, and also for a rare path that crosses every state.
    halvings = np.maximum(np.frexp(interval)[1] + speed, size.bit_length()) + 3
    ticks = np.ldexp(interval, speed - halvings)
    chances = [ticks**k / math.factorial(k) for k in range(TERMS)]
    # The share of the step that is spent between ticks k and k + 1.
    stays = np.cumsum([chances[k] / (k + 1) for k in reversed(range(TERMS))], axis=0)[::-1]
    power = np.eye(size)
    end, average = chances[0] * power, stays[0] * power
    for k in range(1, TERMS):
        power = power @ jumps
        end += chances[k] * power
        average += stays[k] * power
    end, average = _rescaled(end), _rescaled(average)
    for done in range(halvings.max()):
        np.copyto(average, _rescaled(average + average @ end), where=done < halvings)
        np.copyto(end, _rescaled(end @ end), where=done < halvings)
    return end, average


def _from_state(jumps: Array, speed: Any, times: Array, start: int) -> Array:
    """The probabilities at all times. Each time uses the squarings of its binary digits."""
    size = jumps.shape[-1]

    def fraction(digit: int) -> Array:
        """The fractional part of each time, in units of ``2**digit`` ticks."""
        with np.errstate(over="ignore"):
            return np.modf(np.ldexp(times, speed - digit))[0]

    ticks = fraction(0)
    term = np.zeros((*ticks.shape[:-1], size))
    term[..., start] = 1
    now = term.copy()
    # The farthest state first appears in term size - 1, and 1 / 180! underflows.
    for k in range(1, min(size + 20, 180)):
        term = term @ jumps * (ticks / k)
        now += term
    step, _ = over_interval(jumps, speed, np.ldexp(1.0, -speed))
    for digit in range(np.frexp(times.max(initial=0))[1] + speed.max()):
        np.copyto(now, now @ step, where=fraction(digit + 1) >= 0.5)
        step = _rescaled(step @ step)
    return _rescaled(now)


def _rescaled(rows: Array) -> Array:
    return rows / rows.sum(axis=-1, keepdims=True)
