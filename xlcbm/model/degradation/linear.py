"""The paper's degradation: a straight line from new to failed."""

from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.fixed_shape import FixedShapePath


class Linear(FixedShapePath):
    """a(x) = x."""

    summary = "steady wear"

    def age_fraction(self, level: Floats) -> Floats:
        return level
