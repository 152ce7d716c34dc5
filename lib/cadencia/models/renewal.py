"""Any life distribution under periodic renewal, from the protection thesis, section 3.4."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import tanhsinh

from cadencia._arrays import Array, checked, own_copy
from cadencia._fields import equal_fields, require_numbers

__all__ = ["Renewal"]

_NEWER_NAMES = {"sf": "ccdf", "logsf": "logccdf", "isf": "iccdf"}


@dataclass(frozen=True)
class Renewal:
    """The time to failure of a component that is made as good as new every `interval`.

    `life` is its life without maintenance: one continuous SciPy distribution of times that cannot
    be negative, such as ``scipy.stats.weibull_min(3, scale=10)``. Renewal takes no time. Times are
    in the unit of `life`, and `interval` may be an array.

    >>> from scipy.stats import uniform
    >>> round(float(Renewal(uniform(0, 10), interval=2).mean()), 6)
    9.0
    """

    life: Any
    interval: ArrayLike

    __eq__ = equal_fields

    def __post_init__(self) -> None:
        require_numbers("interval", self.interval)
        interval = own_copy(checked("interval", self.interval, positive=True))
        object.__setattr__(self, "interval", interval)
        try:
            first, _ = self.life.support()
            self.life.pdf(self.life.median())
        except (AttributeError, TypeError):
            raise ValueError(
                "life must be a continuous SciPy distribution with its parameters, such as "
                f"scipy.stats.weibull_min(3, scale=10), not {self.life!r}"
            ) from None
        if np.ndim(first):
            raise ValueError("life must be one distribution, but its parameters are arrays")
        if np.isnan(first):
            raise ValueError("life has parameters that its distribution does not allow")
        if first < 0:
            raise ValueError(f"life cannot be negative, but starts at {first:g}: truncate it at 0")

    def pdf(self, times: ArrayLike) -> Array:
        r"""The density, :math:`R(T)^k f(t - kT)` after :math:`k` renewals (eq. 3.47)."""
        survived, age = self._cycles(times)
        return survived * self.life.pdf(age)

    def sf(self, times: ArrayLike) -> Array:
        """The chance of no failure so far, :math:`R(T)^k R(t - kT)`."""
        survived, age = self._cycles(times)
        return survived * self._method("sf")(age)

    def mean(self) -> Array:
        r"""The mean time to failure, :math:`\int_0^T R(t)\,dt \,/\, (1 - R(T))`.

        It is ``inf`` if the component cannot fail within one interval.
        """
        interval = np.asarray(self.interval, dtype=float)
        # Cutting at quantiles keeps the fall of R in view, however long the interval or the tail.
        cuts = self._method("isf")([1, 1 - 1e-9, 0.999, 0.9, 0.5, 0.1, 1e-3, 1e-6, 1e-9, 1e-12, 0])
        edges = np.minimum([0, *cuts], interval[..., None])
        scale = np.minimum(interval, self.life.median())
        sf = self._method("sf")
        pieces = tanhsinh(
            lambda u, start, width, scale: sf(start + u * width) * width / scale,
            0,
            1,
            args=(edges[..., :-1], np.diff(edges), scale[..., None]),
            minlevel=4,
            atol=1e-13,
        )
        with np.errstate(divide="ignore", over="ignore"):
            return scale * pieces.integral.sum(axis=-1) / self.life.cdf(interval)

    def _cycles(self, times: ArrayLike) -> tuple[Array, Array]:
        """The chance of surviving the renewals before each time, and the age since the last."""
        times, interval = checked("times", times), np.asarray(self.interval, dtype=float)
        renewals, age = np.divmod(times, interval)
        # The instant of a renewal belongs to the cycle that it ends (eq. 3.46).
        ends = (age == 0) & (renewals > 0)
        renewals, age = renewals - ends, np.where(ends, interval, age)
        log_survival = np.where(renewals > 0, self._method("logsf")(interval), 0)
        return np.exp(renewals * log_survival), age

    def _method(self, name: str) -> Any:
        """SciPy's two families of distributions name the same functions differently."""
        return getattr(self.life, name if hasattr(self.life, name) else _NEWER_NAMES[name])
