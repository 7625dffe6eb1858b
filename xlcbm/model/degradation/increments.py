"""The likelihood of each random process's rises. With pace λ, a step of duration d has mean λd and variance s²λd."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from xlcbm.model.arrays import Floats, special

LOG_TWO_PI = math.log(2 * math.pi)
_FEW_STEPS = 400
Index = NDArray[np.intp]
Term = Callable[[Floats], Floats]


class Sums:
    """For each unit, Σ f(x + b) over its steps, where f is smooth and slow to compute, and each step has its b."""

    def __init__(self, offsets: Floats, unit: Index, units: int) -> None:
        self._offsets, self.unit = offsets, unit
        self._count = np.bincount(unit, minlength=units)
        self._mean = np.bincount(unit, offsets, units) / np.maximum(self._count, 1)
        squares = np.bincount(unit, (offsets - self._mean[unit]) ** 2, units)
        self._deviation = np.sqrt(squares / np.maximum(self._count, 1))
        self._alike = self._deviation.max() < 1e-9

    def by_step(self, rough: bool) -> bool:
        """Whether f gets a value for each step, and not for each unit."""
        return not self._alike and (not rough or len(self.unit) <= _FEW_STEPS)

    def __call__(self, term: Term, x: Floats, rough: bool) -> Floats:
        """A rough sum of many steps takes two values of b that have the mean and variance of them all."""
        if self.by_step(rough):
            rows = np.atleast_2d(term(x[..., self.unit] + self._offsets))
            return np.reshape([np.bincount(self.unit, row, len(self._count)) for row in rows], x.shape).astype(float)
        middle = x + self._mean
        if self._alike:
            return self._count * term(middle)
        return self._count / 2 * (term(middle - self._deviation) + term(middle + self._deviation))


class Increments(ABC):
    """The rises above 0 of several units, summed up so that a likelihood at new numbers is quick."""

    def __init__(self, durations: Floats, rises: Floats, unit: Index, units: int) -> None:
        self._unit, self._units = unit, units
        self._count = np.bincount(unit, minlength=units)
        self._time, self._rise = self._sum(durations) + 1e-300, self._sum(rises) + 1e-300
        self._prepare(durations, rises)

    def _sum(self, values: Floats) -> Floats:
        return np.bincount(self._unit, values, self._units).astype(float)

    @abstractmethod
    def _prepare(self, durations: Floats, rises: Floats) -> None: ...

    @abstractmethod
    def log_density(self, log_pace: Floats, variance: float, rough: bool) -> Floats:
        """Of each unit's rises; `variance` is s². `rough` allows a quicker sum."""

    @staticmethod
    @abstractmethod
    def below(limit: Floats | float, means: Floats, variance: float) -> Floats:
        """The chance that a rise with this mean is at most `limit`."""


def _stirling_rest(log_shape: Floats) -> Floats:
    """ln Γ(a) less Stirling's formula, whose digits are lost where a is large."""
    shape = np.exp(log_shape)
    rest = special().gammaln(shape) - (shape - 0.5) * log_shape + shape - LOG_TWO_PI / 2
    return np.asarray(np.where(shape > 300, 1 / (12 * shape), rest))


class GammaIncrements(Increments):
    def _prepare(self, durations: Floats, rises: Floats) -> None:
        log_durations, log_rises = np.log(durations), np.log(rises)
        self._log_pace = np.log(self._rise / self._time)
        self._uneven = self._sum(durations * (self._log_pace[self._unit] - log_rises + log_durations))
        self._constant = self._sum(log_durations / 2 - log_rises) - self._count * LOG_TWO_PI / 2
        self._rests = Sums(log_durations, self._unit, self._units)

    def log_density(self, log_pace: Floats, variance: float, rough: bool) -> Floats:
        log_rate, lag = log_pace - math.log(variance), self._log_pace - log_pace
        misfit = np.exp(log_rate) * (self._time * (np.expm1(lag) - lag) + self._uneven)
        return self._constant + self._count * log_rate / 2 - misfit - self._rests(_stirling_rest, log_rate, rough)

    @staticmethod
    def below(limit: Floats | float, means: Floats, variance: float) -> Floats:
        return np.asarray(special().gammainc(means / variance, limit / variance))


class InverseGaussianIncrements(Increments):
    def _prepare(self, durations: Floats, rises: Floats) -> None:
        self._constant = self._sum(np.log(durations) - 1.5 * np.log(rises))
        # Σ (rise - λ duration)² / rise as a square about its least value, which loses no digits.
        self._weight = self._sum(durations**2 / rises) + 1e-300
        self._centre = self._time / self._weight
        self._least = self._sum((rises - self._centre[self._unit] * durations) ** 2 / rises)

    def log_density(self, log_pace: Floats, variance: float, rough: bool) -> Floats:
        squares = self._least + self._weight * (np.exp(log_pace) - self._centre) ** 2
        scale = log_pace - (LOG_TWO_PI + math.log(variance)) / 2
        return np.asarray(self._constant + self._count * scale - squares / variance / 2)

    @staticmethod
    def below(limit: Floats | float, means: Floats, variance: float) -> Floats:
        width = np.sqrt(2 * variance * limit)
        ahead = (means - limit) / width
        # erfcx holds the textbook's exp(2 mean / s²), which would overflow.
        return np.asarray((special().erfc(ahead) + special().erfcx((means + limit) / width) * np.exp(-(ahead**2))) / 2)


class ShockIncrements(Increments):
    def _prepare(self, durations: Floats, rises: Floats) -> None:
        root_time, root_rise = np.sqrt(durations), np.sqrt(rises)
        self._constant = self._sum(np.log(root_time / root_rise))
        self._centre = self._sum(root_time * root_rise) / self._time
        self._least = self._sum((root_rise - self._centre[self._unit] * root_time) ** 2)
        self._bessels = Sums(np.log(root_time * root_rise), self._unit, self._units)

    def log_density(self, log_pace: Floats, variance: float, rough: bool) -> Floats:
        scale = log_pace / 2 + math.log(2 / variance)
        bessel = self._bessels(lambda x: np.log(special().i1e(2 * np.exp(x))), scale, rough)
        squares = self._least + self._time * (np.exp(log_pace / 2) - self._centre) ** 2
        return np.asarray(self._constant + bessel + self._count * scale - 2 * squares / variance)

    @staticmethod
    def below(limit: Floats | float, means: Floats, variance: float) -> Floats:
        shocks, room = np.broadcast_arrays(2 * means / variance, 2 * limit / variance)
        # Where hardly a shock fits below the limit, none, one or two of them give the chance far more quickly.
        chance = np.exp(-shocks) * (1 - shocks * np.expm1(-room) + (shocks * room) ** 2 / 4)
        wide = room * (1 + shocks) > 1e-3
        chance[wide] = np.maximum(1 - special().chndtr(2 * shocks[wide], 2, 2 * room[wide]), np.exp(-shocks[wide]))
        return np.asarray(chance)
