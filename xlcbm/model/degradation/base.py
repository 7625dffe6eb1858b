"""What a degradation model has to supply.

A component has *used* a share of its life, which its level shows through a curve. That share climbs by 1 within the
component's own *pace*, a length of time: steadily along a path of fixed shape, and at random in a process.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from xlcbm.model import curve
from xlcbm.model.arrays import Floats, Random
from xlcbm.model.degradation.sample_paths import Paths
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.table import ProbabilityTable

_STEP = 1e-4
"""Of a numerical derivative, in the share used."""


class Degradation(ABC):
    """How the level climbs from 0 (new) to 1 (failed). Tables, fits, the replay and the forecast all ask this class.

    A model is a frozen dataclass, because it is a cache key. Its fields are the inputs that it
    takes, by their names in the vocabulary; a field `life` receives a `Life`.
    """

    summary: ClassVar[str]
    """A few words for help texts."""
    trait: ClassVar[str] = ""
    """What a fit says of the model, to follow 'in which'."""

    # The curve.

    @abstractmethod
    def age_fraction(self, level: Floats) -> Floats:
        """a(x): the share of its life that a component has used at each level; a(0) = 0, a(1) = 1."""

    @abstractmethod
    def level_at(self, used: Floats) -> Floats:
        """The inverse of `age_fraction`, which goes on past the failure level."""

    @property
    def path_curvature(self) -> float | None:
        """κ, if the curve is exponential or straight."""
        return None

    @property
    def flat_levels(self) -> tuple[float, ...]:
        """The levels at which the curve rests for a while. There, even an exact reading does not tell the share."""
        return ()

    def steepness(self, used: Floats) -> Floats:
        """The slope of `level_at`; 0 where it rests."""
        used = np.maximum(used, _STEP)
        return (self.level_at(used) - self.level_at(used - _STEP)) / _STEP

    def tangent(self, used: Floats) -> tuple[Floats, Floats | float]:
        """The level and the slope, also where a filter's estimate of the share has strayed below 0."""
        within = np.maximum(used, 0.0)
        slope = self.steepness(within)
        return self.level_at(within) + slope * (used - within), slope

    def used_at(self, level: Floats) -> Floats:
        """`age_fraction` for a reading, which may lie outside 0 to 1."""
        return self.age_fraction(np.clip(level, 0.0, 1.0))

    def share_shown(self, level: Floats) -> Floats:
        """As `used_at`, but going on past 1, so that the moment of passing a mark can be interpolated."""
        return self.used_at(level) + np.maximum(level - 1, 0.0) / float(self.steepness(np.ones(1))[0])

    def as_read(self, used: Floats, error: Floats | None = None) -> Floats:
        """The share that a reading shows, if it is off by `error`, a fraction of the failure level."""
        if error is None:
            return self.share_shown(self.level_at(used)) if self.flat_levels else used
        return self.share_shown(self.level_at(used) + error)

    # The share used over time.

    @property
    @abstractmethod
    def implied_life(self) -> Life:
        """The time to reach level 1 when nobody intervenes."""

    @property
    @abstractmethod
    def paces(self) -> Life | None:
        """How the pace varies between components; None if all have the same."""

    @property
    @abstractmethod
    def wander(self) -> float:
        """The standard deviation of the share used after one pace; 0 for a path of fixed shape."""

    @abstractmethod
    def pace_at(self, chance: Floats) -> Floats:
        """The quantiles of the pace."""

    @abstractmethod
    def chance_used(self, time: Floats, used: Floats) -> Floats:
        """The chance that this share has been used after each time, counted in paces."""

    @abstractmethod
    def chance_used_by(self, age: Floats, used: Floats) -> Floats:
        """The same by each age, for a component of any pace."""

    @abstractmethod
    def time_to_use(self, share: Floats, chance: Floats) -> Floats:
        """The time, in paces, within which a further share is used with the given chance."""

    @abstractmethod
    def longest_life(self) -> float:
        """A time, in paces, by which every component has failed."""

    # Tables.

    @abstractmethod
    def race(self, machine: Machine, opportunistic: Floats, intervention: Floats) -> ProbabilityTable:
        """Eqs. 5-9 for each pair of thresholds: the table under `random` PM timing, for continuous monitoring."""

    @property
    def has_race(self) -> bool:
        """Whether `race` holds for these inputs. If not, the table is sampled."""
        return True

    @abstractmethod
    def sample_paths(self, random: Random, count: int, machine: Machine) -> Paths:
        """Whole paths, for a sampled table."""

    def sampling_work(self, machine: Machine) -> float:
        """Roughly what `sample_paths` takes, where the race of the same components takes 1."""
        return 0.0

    # Random draws. The simulator checks the tables with these, so they must use neither `race` nor `sample_paths`.

    @abstractmethod
    def draw_paces(self, random: Random, count: int) -> Floats: ...

    @abstractmethod
    def draw_stretch(self, random: Random, time: Floats) -> Floats:
        """The share of the life that is used within each `time`, counted in paces, as the first row.

        Further rows hold what else `draw_first_half` needs to know.
        """

    def draw_used(self, random: Random, time: Floats) -> Floats:
        return np.asarray(self.draw_stretch(random, time)[0])

    @abstractmethod
    def draw_first_half(self, random: Random, half: Floats, stretch: Floats) -> Floats:
        """The part of each stretch, which lasts twice `half`, that falls in its first half."""

    @abstractmethod
    def draw_passages(self, random: Random, levels: Floats, count: int, resolution: float) -> Floats:
        """Level × path: the ages at which `count` random paths first reach each of the rising `levels`.

        An age may be off by `resolution`.
        """


class ExponentialCurve(Degradation):
    """The level is (exp(κ used) - 1) / (exp(κ) - 1), which is a straight line at κ = 0."""

    @property
    @abstractmethod
    def path_curvature(self) -> float: ...

    def age_fraction(self, level: Floats) -> Floats:
        return curve.used_share(level, self.path_curvature)

    def level_at(self, used: Floats) -> Floats:
        return curve.level_of(used, self.path_curvature)

    def steepness(self, used: Floats) -> Floats:
        return curve.steepness(used, self.path_curvature)

    def tangent(self, used: Floats) -> tuple[Floats, Floats | float]:
        return self.level_at(used), self.steepness(np.minimum(used, 2.0)) if self.path_curvature else 1.0
