"""Wear of any shape: the levels at equal steps of the life, joined by straight lines."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.fixed_shape import FixedShapePath


@dataclass(frozen=True)
class WearCurve(FixedShapePath):
    wear_curve: str
    """The levels between the implied 0 and 1, with spaces between. They never fall."""

    summary = "a curve of your own"
    trait = "each unit follows one curve, stretched to its own life"

    @cached_property
    def levels(self) -> Floats:
        """From new to failed, both included."""
        return np.array([0.0, *map(float, self.wear_curve.split()), 1.0])

    @cached_property
    def flat_levels(self) -> tuple[float, ...]:
        return tuple(np.unique(self.levels[1:][np.diff(self.levels) == 0]).tolist())

    @cached_property
    def _slopes(self) -> Floats:
        """Of each step, and then past the failure, where the level must go on rising."""
        slopes = np.diff(self.levels) * (len(self.levels) - 1)
        return np.append(slopes, slopes[-1] or 1.0)

    def age_fraction(self, level: Floats) -> Floats:
        """The first share at which the curve reaches each level. Only the failure itself counts as reaching 1."""
        steps = len(self.levels) - 1
        step = np.clip(np.searchsorted(self.levels, level) - 1, 0, steps - 1)
        within = (level - self.levels[step]) / np.maximum(self._slopes[step], 1e-300)
        return np.where(level >= 1, 1.0, np.minimum(step / steps + within, (step + 1) / steps))

    def level_at(self, used: Floats) -> Floats:
        within = np.interp(used, np.linspace(0.0, 1.0, len(self.levels)), self.levels)
        return np.asarray(within + self._slopes[-1] * np.maximum(used - 1, 0.0))

    def steepness(self, used: Floats) -> Floats:
        steps = len(self.levels) - 1
        return np.asarray(self._slopes[np.clip(used * steps, 0, steps).astype(np.intp)])
