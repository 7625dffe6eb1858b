"""Distributions of the time from a new component to its failure."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from xlcbm.model.arrays import Floats, Random, gauss_panels, special

_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_LEAST_CHANCE = 1e-300
_STEP = 1e-4
"""Of a numerical derivative, in ln(age)."""


class Life(ABC):
    """A continuous distribution on positive times, with a finite mean.

    A life needs only `cdf` and `ppf`. The rest follow numerically, unless it has formulas of its own.
    """

    @abstractmethod
    def cdf(self, age: Floats) -> Floats:
        """The chance of failure by each age."""

    @abstractmethod
    def ppf(self, probability: Floats) -> Floats:
        """The inverse of `cdf`."""

    def sf(self, age: Floats) -> Floats:
        """The chance of surviving each age."""
        return 1 - self.cdf(age)

    def isf(self, probability: Floats) -> Floats:
        """The inverse of `sf`."""
        return self.ppf(np.minimum(1 - probability, np.nextafter(1.0, 0.0)))

    @property
    def mean(self) -> float:
        lives, weights = self._quadrature
        return float(weights @ lives)

    @property
    def variance(self) -> float:
        lives, weights = self._quadrature
        return float(weights @ (lives - self.mean) ** 2)

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats]:
        """Lives and their weights, on panels of chance that halve towards both tails."""
        edges = 0.5 ** np.arange(1.0, 51)
        chances, weights = (values.ravel() for values in gauss_panels(edges[1:], edges[:-1], 8))
        return np.append(self.ppf(chances), self.isf(chances)), np.tile(weights, 2)

    def draw(self, random: Random, count: int) -> Floats:
        return self.ppf(random.random(count))


@dataclass(frozen=True)
class NamedLife(Life):
    """A life that users choose by name and give a scale and a shape, or fit to their records."""

    scale: float
    shape: float

    shape_range: ClassVar[tuple[float, float]]
    """The shapes for which the table and the renewal function keep their accuracy."""

    def log_density(self, log_age: Floats) -> Floats:
        """Of ln(age), so the density of the age itself is smaller by the factor age."""
        before, after = np.exp(log_age - _STEP), np.exp(log_age + _STEP)
        chance = np.where(self.cdf(after) < 0.5, self.cdf(after) - self.cdf(before), self.sf(before) - self.sf(after))
        return np.log(np.maximum(chance / (2 * _STEP), _LEAST_CHANCE))

    def log_survival(self, log_age: Floats) -> Floats:
        return np.log(np.maximum(self.sf(np.exp(log_age)), _LEAST_CHANCE))

    @property
    def log_spread(self) -> float:
        """The standard deviation of ln(age)."""
        lives, weights = self._quadrature
        logs = np.log(np.maximum(lives, _LEAST_CHANCE))
        return math.sqrt(weights @ (logs - weights @ logs) ** 2)

    @classmethod
    def near_weibull(cls, scale: float, shape: float) -> tuple[float, float]:
        """A scale and a shape from which a fit starts, given the Weibull's."""
        return scale, shape


def _growth(z: Floats) -> Floats:
    """exp(z), continued in a straight line where it is hopeless anyway, so that a fit still sees a slope."""
    grown: Floats = np.exp(np.minimum(z, 100.0))
    return grown * np.maximum(z - 99.0, 1.0) if z.size and z.max() > 100 else grown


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

    def log_density(self, log_age: Floats) -> Floats:
        log_hazard = self.shape * (log_age - math.log(self.scale))
        return math.log(self.shape) + log_hazard - _growth(log_hazard)

    def log_survival(self, log_age: Floats) -> Floats:
        return -_growth(self.shape * (log_age - math.log(self.scale)))

    @property
    def log_spread(self) -> float:
        return math.pi / math.sqrt(6) / self.shape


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

    def log_density(self, log_age: Floats) -> Floats:
        score = (log_age - math.log(self.scale)) / self.shape
        return -(score**2) / 2 - math.log(self.shape) - _ROOT_TWO_PI

    def log_survival(self, log_age: Floats) -> Floats:
        return np.asarray(special().log_ndtr((math.log(self.scale) - log_age) / self.shape))

    @property
    def log_spread(self) -> float:
        return self.shape

    @classmethod
    def near_weibull(cls, scale: float, shape: float) -> tuple[float, float]:
        return scale, 1.2 / shape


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

    def log_density(self, log_age: Floats) -> Floats:
        z = log_age - math.log(self.scale)
        return self.shape * z - _growth(z) - math.lgamma(self.shape)

    def log_survival(self, log_age: Floats) -> Floats:
        z, shape = log_age - math.log(self.scale), self.shape
        x = _growth(z)
        # Early in life the survival is too close to 1 to take its logarithm.
        early = x < shape
        result = np.empty_like(x)
        result[early] = np.log1p(-special().gammainc(shape, x[early]))
        result[~early] = np.log(np.maximum(special().gammaincc(shape, x[~early]), _LEAST_CHANCE))
        far = result < -650
        result[far] = shape * z[far] - x[far] - math.lgamma(shape) - np.log(x[far] - shape + 1)
        return result

    @property
    def log_spread(self) -> float:
        return math.sqrt(special().zeta(2, self.shape))

    @classmethod
    def near_weibull(cls, scale: float, shape: float) -> tuple[float, float]:
        return scale / shape**1.5, shape**1.5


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
