"""Wear that feeds on itself, such as a crack: the level at age t is (exp(κ t/L) - 1) / (exp(κ) - 1)."""

from dataclasses import dataclass

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.fixed_shape import FixedShapePath


@dataclass(frozen=True)
class Exponential(FixedShapePath):
    """a(x) = ln(1 + x (exp(κ) - 1)) / κ. A curvature of 0 is linear, and one below 0 slows down."""

    curvature: float

    summary = "wear that speeds up"

    def age_fraction(self, level: Floats) -> Floats:
        if self.curvature == 0:
            return level
        # Each half is measured from its own end, which keeps both ends exact at any curvature.
        from_new = np.log1p(level * np.expm1(self.curvature)) / self.curvature
        from_failed = np.log1p((1 - level) * np.expm1(-self.curvature)) / self.curvature
        return np.asarray(np.where(level < 0.5, from_new, 1 + from_failed))
