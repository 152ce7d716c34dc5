"""Any life distribution under periodic renewal, from the protection thesis, section 3.4."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import tanhsinh

from cadencia._arrays import Array, checked, own_copy
from cadencia._fields import equal_fields

__all__ = ["Renewal"]

_NEWER_NAMES = {"sf": "ccdf", "logsf": "logccdf", "isf": "iccdf"}


@dataclass(frozen=True)
class Renewal:
    """The time to first failure of a component that is renewed at fixed intervals.

    A renewal takes no time, and makes the component as good as new. Below, :math:`T` is the
    interval. The component's life without maintenance has the density :math:`f` and the reliability
    :math:`R`, which is the probability of surviving to a given age.

    Parameters
    ----------
    life
        The life without maintenance, in any unit of time. It is one continuous SciPy distribution
        that cannot be negative, such as ``scipy.stats.weibull_min(3, scale=10)``.
    interval
        The time between renewals, in the unit of `life`. It may be an array.

    References
    ----------
    The protection thesis, section 3.4.

    Examples
    --------
    A life that is uniform from 0 to 10 years has a mean of 5 years. A renewal every 2 years
    increases the mean time to failure.

    >>> from scipy import stats
    >>> from cadencia.models.renewal import Renewal
    >>> print(f"{Renewal(stats.uniform(0, 10), interval=2).mean():.1f} years")
    9.0 years
    """

    life: Any
    interval: ArrayLike

    __eq__ = equal_fields

    def __post_init__(self) -> None:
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
        """Calculate the probability density of the time to first failure (eq. 3.47).

        After :math:`k` renewals, the density is :math:`R(T)^k f(t - kT)`.

        Parameters
        ----------
        times
            The times since the component was new, in the unit of `life`.

        Returns
        -------
        Array
            The density at each time, per unit of time.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.models.renewal import Renewal
        >>> renewed = Renewal(stats.uniform(0, 10), interval=2)
        >>> renewed.pdf([1, 3, 5]).round(3).tolist()
        [0.1, 0.08, 0.064]
        """
        survived, age = self._cycles(times)
        return survived * self.life.pdf(age)

    def sf(self, times: ArrayLike) -> Array:
        """Calculate the survival function: the probability of no failure up to each time.

        After :math:`k` renewals, it is :math:`R(T)^k R(t - kT)`.

        Parameters
        ----------
        times
            The times since the component was new, in the unit of `life`.

        Returns
        -------
        Array
            The probability at each time.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.models.renewal import Renewal
        >>> renewed = Renewal(stats.uniform(0, 10), interval=2)
        >>> renewed.sf([1, 3, 5]).round(3).tolist()
        [0.9, 0.72, 0.576]
        """
        survived, age = self._cycles(times)
        return survived * self._method("sf")(age)

    def mean(self) -> Array:
        r"""Calculate the mean time to failure, :math:`\int_0^T R(t)\,dt \,/\, (1 - R(T))`.

        Returns
        -------
        Array
            The mean time, in the unit of `life`, with the shape of `interval`. It is ``inf`` if the
            component cannot fail within one interval.

        Examples
        --------
        >>> from scipy import stats
        >>> from cadencia.models.renewal import Renewal
        >>> Renewal(stats.uniform(0, 10), interval=[1, 2, 10]).mean().round(3).tolist()
        [9.5, 9.0, 5.0]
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
        """The probability of surviving to the last renewal before each time, and the age since."""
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
