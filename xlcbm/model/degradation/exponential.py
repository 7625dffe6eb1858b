"""Wear that feeds on itself, such as a crack: the level at age t is (exp(κ t/L) - 1) / (exp(κ) - 1)."""

from dataclasses import dataclass

from xlcbm.model.degradation.base import ExponentialCurve
from xlcbm.model.degradation.fixed_shape import FixedShapePath


@dataclass(frozen=True)
class Exponential(ExponentialCurve, FixedShapePath):
    curvature: float

    summary = "wear that speeds up"
    trait = "each unit follows a curve, at a pace of its own"

    @property
    def path_curvature(self) -> float:
        return self.curvature
