"""Random wear: the level climbs by independent jumps, so it overshoots each threshold.

At time t the level has mean t/T and variance s² t/T. Below `race`, all times are in units of T.
With a unit spread, each component has its own T. With a curvature, the process is the share of the life that is used.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np

from xlcbm.model.arrays import Complexes, Floats, Random, gauss_panels, special
from xlcbm.model.degradation.base import ExponentialCurve
from xlcbm.model.degradation.increments import Increments
from xlcbm.model.degradation.level_lattice import race_on_lattice
from xlcbm.model.degradation.passage_quantiles import passage_quantiles
from xlcbm.model.degradation.sample_paths import JumpPaths, Paths, steps_for
from xlcbm.model.derived_lives import PacedLife
from xlcbm.model.lives import Life, Lognormal
from xlcbm.model.machine import Machine
from xlcbm.model.table import ProbabilityTable

_SAME_PACE = 1e-6
_EDGES = np.concatenate([[0.0], 0.25 ** np.arange(12, 0, -1) / 32, np.arange(1, 33) / 32])


@dataclass(frozen=True)
class RandomProcess(ExponentialCurve):
    wear_time: float
    wear_spread: float
    unit_spread: float = 0.0
    wear_curvature: float = 0.0

    increments: ClassVar[type[Increments] | None] = None
    """The likelihood of its rises. A process without one is not fitted."""

    @abstractmethod
    def exponent(self, theta: Complexes) -> Complexes:
        """The Laplace exponent Φ: E exp(-θ level) = exp(-time Φ(θ))."""

    @abstractmethod
    def reached(self, time: Floats, level: Floats | float) -> Floats:
        """The chance that the level has been reached by each time."""

    @abstractmethod
    def draw_times(self, random: Random, used: Floats, count: int, resolution: float) -> Floats:
        """As `draw_passages`, for the process itself at the usual pace."""

    @property
    def path_curvature(self) -> float:
        return self.wear_curvature

    @property
    def implied_life(self) -> Life:
        return _life(self)

    @property
    def paces(self) -> Life | None:
        return Lognormal(self.wear_time, self.unit_spread) if self.unit_spread > _SAME_PACE else None

    @property
    def wander(self) -> float:
        return self.wear_spread

    def pace_at(self, chance: Floats) -> Floats:
        return self.paces.ppf(chance) if self.paces else np.full(chance.shape, self.wear_time)

    def chance_used(self, time: Floats, used: Floats) -> Floats:
        return np.where(used > 0, self.reached(time, np.maximum(used, 1e-300)), 1.0)

    def chance_used_by(self, age: Floats, used: Floats) -> Floats:
        scores = np.linspace(-4.5, 4.5, 25)
        weights = np.exp(-(scores**2) / 2)
        times = np.maximum(age, 1e-100)[:, None] / self.pace_at(special().ndtr(scores))
        return np.asarray(self.chance_used(times, used[:, None]) @ weights / weights.sum())

    def time_to_use(self, share: Floats, chance: Floats) -> Floats:
        return passage_quantiles(self, share, chance)

    def longest_life(self) -> float:
        return float(self.latest_passage(np.ones(1))[0])

    @property
    def has_race(self) -> bool:
        return not self.unit_spread

    def sample_paths(self, random: Random, count: int, machine: Machine) -> Paths:
        return JumpPaths(self, random, count, machine)

    def sampling_work(self, machine: Machine) -> float:
        return 0.25 + steps_for(self, machine)[1] / 256

    def draw_paces(self, random: Random, count: int) -> Floats:
        if not self.unit_spread:
            return np.full(count, self.wear_time)
        return random.lognormal(math.log(self.wear_time), self.unit_spread, count)

    def draw_passages(self, random: Random, levels: Floats, count: int, resolution: float) -> Floats:
        times = self.draw_times(random, self.age_fraction(levels), count, resolution / self.wear_time)
        return times * self.draw_paces(random, count)

    def latest_passage(self, level: Floats) -> Floats:
        """A time by which each level has been reached, to the last digit."""
        return level + 12 * self.wear_spread * np.sqrt(level) + 25 * self.wear_spread**2

    def passage_moment(self, level: Floats, power: int = 1) -> Floats:
        """The mean of a power of the time to reach each level."""
        edges = self.latest_passage(level)[:, None] * _EDGES
        nodes, weights = gauss_panels(edges[:, :-1], edges[:, 1:], 8)
        below = 1 - self.reached(nodes, np.where(level > 0, level, 1.0)[:, None, None])
        return np.where(level > 0, (power * nodes ** (power - 1) * below * weights).sum(axis=(1, 2)), 0.0)

    def race(self, machine: Machine, opportunistic: Floats, intervention: Floats) -> ProbabilityTable:
        assert self.has_race
        unit, first, second = self.wear_time, self.age_fraction(opportunistic), self.age_fraction(intervention)
        scaled = Machine(machine.pm_interval / unit, machine.failure_rate * unit, machine.preparation_time / unit)
        p_pm, p_extra, wait = race_on_lattice(self.exponent, self.wear_spread, scaled, first, second)
        p_cm = scaled.failure_rate * wait
        chances = np.clip([p_pm, p_cm, p_extra, 1 - p_pm - p_cm - p_extra], 0.0, 1.0)
        p_pm, p_cm, p_extra, p_failure = chances / chances.sum(axis=0)
        levels, back = np.unique(first, return_inverse=True)
        cycle_length = np.minimum(unit * (self.passage_moment(levels)[back] + wait), self.implied_life.mean)
        return ProbabilityTable(opportunistic, intervention, p_pm, p_cm, p_extra, p_failure, cycle_length)


@lru_cache(maxsize=32)
def _life(process: RandomProcess) -> Life:
    """Cached, because a life keeps its moments and its grid."""
    usual = FirstPassage(process)
    return PacedLife(usual, process.unit_spread) if process.unit_spread else usual


@dataclass(frozen=True)
class FirstPassage(Life):
    """The time at which a random process reaches level 1, at the usual pace."""

    process: RandomProcess

    @cached_property
    def _latest(self) -> float:
        return self.process.longest_life()

    def cdf(self, age: Floats) -> Floats:
        time = np.asarray(age / self.process.wear_time)
        # The renewal function asks for many lives ahead, where the formula is slow and the answer is 1.
        failed, unsure = np.ones(time.shape), time < self._latest
        failed[unsure] = self.process.reached(time[unsure], 1.0)
        return failed

    def ppf(self, probability: Floats) -> Floats:
        age, step = np.full(np.shape(probability), math.log(self._latest) - 32), 32.0
        for _ in range(46):
            step /= 2
            age += np.where(self.process.reached(np.exp(age), 1.0) < probability, step, -step)
        return np.asarray(self.process.wear_time * np.exp(age))

    @cached_property
    def mean(self) -> float:
        return self.process.wear_time * float(self.process.passage_moment(np.ones(1))[0])

    @cached_property
    def variance(self) -> float:
        return self.process.wear_time**2 * float(self.process.passage_moment(np.ones(1), 2)[0]) - self.mean**2
