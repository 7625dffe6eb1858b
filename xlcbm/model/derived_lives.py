"""Lives made from another: stretched by each component's own pace, or cut short by sudden failures."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from xlcbm.model.arrays import Floats, gauss_panels
from xlcbm.model.lives import Life

_CELLS = 2**15
_TAILS = np.array([1e-11, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 0.01, 0.04, 0.12, 0.3, 0.5])
_REACH = 7.0
"""Standard deviations beyond which no pace counts."""


@dataclass(frozen=True)
class PacedLife(Life):
    """A life times exp(spread Z), with Z standard normal: a convolution on a grid of logarithms."""

    life: Life
    spread: float

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        low, high = np.log(self.life.ppf(np.array([1e-10, 1 - 1e-12])))
        logs, step = np.linspace(low - _REACH * self.spread, high + _REACH * self.spread, _CELLS + 1, retstep=True)
        masses = np.diff(self.life.cdf(np.exp(logs)))
        blur = np.exp(-2 * (np.pi * self.spread * np.fft.rfftfreq(_CELLS, float(step))) ** 2)
        failed = np.append(0.0, np.cumsum(np.maximum(np.fft.irfft(np.fft.rfft(masses) * blur), 0.0)))
        return logs, failed / failed[-1]

    def cdf(self, age: Floats) -> Floats:
        return np.asarray(np.interp(np.log(np.maximum(age, 1e-300)), *self._grid))

    def ppf(self, probability: Floats) -> Floats:
        return np.asarray(np.exp(np.interp(probability, *self._grid[::-1])))

    @property
    def mean(self) -> float:
        return self.life.mean * math.exp(self.spread**2 / 2)

    @property
    def variance(self) -> float:
        return (self.life.variance + self.life.mean**2) * math.exp(2 * self.spread**2) - self.mean**2


@dataclass(frozen=True)
class SuddenLife(Life):
    """The lesser of a life and an exponential time."""

    life: Life
    rate: float

    def cdf(self, age: Floats) -> Floats:
        return self.life.cdf(age) * np.exp(-self.rate * age) - np.expm1(-self.rate * age)

    def sf(self, age: Floats) -> Floats:
        return self.life.sf(age) * np.exp(-self.rate * age)

    def ppf(self, probability: Floats) -> Floats:
        return self.isf(1 - probability)

    def isf(self, probability: Floats) -> Floats:
        age, step = np.full(np.shape(probability), math.log(self._knots[-1]) - 64), 64.0
        for _ in range(48):
            step /= 2
            age += np.where(self.sf(np.exp(age)) > probability, step, -step)
        return np.asarray(np.exp(age))

    @cached_property
    def _knots(self) -> Floats:
        """Quantiles resolve the life, and doubling panels the exponential."""
        quantiles = np.concatenate([self.life.ppf(_TAILS), self.life.isf(np.append(_TAILS, 1e-15))])
        last = min(quantiles.max(), 40 / self.rate)
        return np.union1d(np.append(0.0, last * 0.5 ** np.arange(80)), quantiles[quantiles < last])

    @cached_property
    def _moments(self) -> tuple[float, float]:
        nodes, weights = gauss_panels(self._knots[:-1], self._knots[1:], 12)
        alive = weights * self.sf(nodes)
        return float(alive.sum()), float(2 * (alive * nodes).sum())

    @property
    def mean(self) -> float:
        return self._moments[0]

    @property
    def variance(self) -> float:
        return self._moments[1] - self.mean**2


@lru_cache(maxsize=32)
def with_sudden_failures(life: Life, rate: float) -> Life:
    return SuddenLife(life, rate) if rate else life
