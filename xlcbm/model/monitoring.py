"""How the level is seen, and the failures that it does not show."""

from dataclasses import dataclass

import numpy as np

from xlcbm.model.arrays import Floats


@dataclass(frozen=True)
class Monitoring:
    interval: float = 0.0
    """The time between readings; zero for continuous monitoring."""
    error: float = 0.0
    sudden_rate: float = 0.0
    offset: float = 0.0
    """The standard deviation of the constant that each component adds to all its readings."""

    @property
    def exact(self) -> bool:
        """A reading is the level."""
        return not (self.error or self.offset)

    def next_reading(self, age: Floats) -> Floats:
        """The age of the first reading at or after each age. A new component is not read."""
        if not self.interval:
            return age
        return np.asarray(np.maximum(np.ceil(age * ((1 - 1e-12) / self.interval)), 1.0) * self.interval)
