"""The paper's degradation: a straight line from new to failed."""

from xlcbm.model.degradation.base import ExponentialCurve
from xlcbm.model.degradation.fixed_shape import FixedShapePath


class Linear(ExponentialCurve, FixedShapePath):
    """a(x) = x."""

    summary = "steady wear"
    trait = "each unit wears at a steady pace of its own"

    @property
    def path_curvature(self) -> float:
        return 0.0
