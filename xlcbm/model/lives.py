"""Distributions of the time from a new component to its failure."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from xlcbm.model.arrays import Floats, Random, special


class Life(ABC):
    """A continuous distribution on positive times, with a finite mean."""

    @abstractmethod
    def cdf(self, age: Floats) -> Floats:
        """The chance of failure by each age."""

    @abstractmethod
    def sf(self, age: Floats) -> Floats:
        """The chance of surviving each age, accurate far into the tail."""

    @abstractmethod
    def ppf(self, probability: Floats) -> Floats:
        """The inverse of `cdf`."""

    @abstractmethod
    def isf(self, probability: Floats) -> Floats:
        """The inverse of `sf`."""

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def variance(self) -> float: ...

    def draw(self, random: Random, count: int) -> Floats:
        """Random lives, for the simulator."""
        return self.ppf(random.random(count))


@dataclass(frozen=True)
class NamedLife(Life):
    """A life that users choose by name and give a scale and a shape."""

    scale: float
    shape: float

    shape_range: ClassVar[tuple[float, float]]
    """The shapes for which the table and the renewal function keep their accuracy."""


class Weibull(NamedLife):
    """R(t) = exp(-(t / scale) ** shape), the paper's Eq. 14."""

    shape_range = (0.3, 100.0)

    def _hazard(self, age: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return (age / self.scale) ** self.shape

    def cdf(self, age: Floats) -> Floats:
        return -np.expm1(-self._hazard(age))

    def sf(self, age: Floats) -> Floats:
        return np.exp(-self._hazard(age))

    def ppf(self, probability: Floats) -> Floats:
        return self.scale * (-np.log1p(-probability)) ** (1 / self.shape)

    def isf(self, probability: Floats) -> Floats:
        return self.scale * (-np.log(probability)) ** (1 / self.shape)

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    @property
    def variance(self) -> float:
        return self.scale**2 * math.gamma(1 + 2 / self.shape) - self.mean**2


class Lognormal(NamedLife):
    """The logarithm of the life is normal; the scale is the median and the shape is σ."""

    shape_range = (0.02, 3.0)

    def _score(self, age: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(age / self.scale) / self.shape

    def cdf(self, age: Floats) -> Floats:
        return np.asarray(special().ndtr(self._score(age)))

    def sf(self, age: Floats) -> Floats:
        return np.asarray(special().ndtr(-self._score(age)))

    def ppf(self, probability: Floats) -> Floats:
        return np.asarray(self.scale * np.exp(self.shape * special().ndtri(probability)))

    def isf(self, probability: Floats) -> Floats:
        return np.asarray(self.scale * np.exp(-self.shape * special().ndtri(probability)))

    @property
    def mean(self) -> float:
        return self.scale * math.exp(self.shape**2 / 2)

    @property
    def variance(self) -> float:
        return self.mean**2 * math.expm1(self.shape**2)


class Gamma(NamedLife):
    """The mean is scale × shape."""

    shape_range = (0.3, 2500.0)

    def cdf(self, age: Floats) -> Floats:
        return np.asarray(special().gammainc(self.shape, age / self.scale))

    def sf(self, age: Floats) -> Floats:
        return np.asarray(special().gammaincc(self.shape, age / self.scale))

    def ppf(self, probability: Floats) -> Floats:
        return np.asarray(self.scale * special().gammaincinv(self.shape, probability))

    def isf(self, probability: Floats) -> Floats:
        return np.asarray(self.scale * special().gammainccinv(self.shape, probability))

    @property
    def mean(self) -> float:
        return self.scale * self.shape

    @property
    def variance(self) -> float:
        return self.scale**2 * self.shape

    def draw(self, random: Random, count: int) -> Floats:
        return random.gamma(self.shape, self.scale, count)


@dataclass(frozen=True)
class ScipyLife(Life):
    """A frozen continuous distribution of scipy.stats."""

    distribution: Any

    def _call(self, method: str, values: Floats) -> Floats:
        # Many of scipy's formulas overflow on their way to a right answer in the far tails.
        with np.errstate(all="ignore"):
            return np.asarray(getattr(self.distribution, method)(values), dtype=float)

    def cdf(self, age: Floats) -> Floats:
        return self._call("cdf", age)

    def sf(self, age: Floats) -> Floats:
        return self._call("sf", age)

    def ppf(self, probability: Floats) -> Floats:
        return self._call("ppf", probability)

    def isf(self, probability: Floats) -> Floats:
        return self._call("isf", probability)

    @cached_property
    def mean(self) -> float:
        return float(self.distribution.mean())

    @cached_property
    def variance(self) -> float:
        variance = float(self.distribution.var())
        return variance if variance > 0 else math.inf

    def draw(self, random: Random, count: int) -> Floats:
        return np.asarray(self.distribution.rvs(size=count, random_state=random), dtype=float)


LIVES: dict[str, type[NamedLife]] = {"weibull": Weibull, "lognormal": Lognormal, "gamma": Gamma}
