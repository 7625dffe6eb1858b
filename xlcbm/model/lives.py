"""Distributions of the time from a new component to its failure."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlcbm.model.arrays import Floats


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


LIVES: dict[str, type[NamedLife]] = {"weibull": Weibull}
