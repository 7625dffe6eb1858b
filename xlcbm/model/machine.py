"""The machine around the monitored component."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcbm.model.arrays import Floats


@dataclass(frozen=True)
class Machine:
    """The visits that the rest of the machine brings, and how long an extra one takes to arrange."""

    pm_interval: float
    failure_rate: float
    """λ; zero for a machine that never fails."""
    preparation_time: float
    pm_tolerance: float = 0.0

    def holds_visit(self, extra: Any, pm: Any) -> Any:
        """Whether a PM visit that is due at `pm` is brought forward to an extra visit. For numbers or arrays."""
        return (extra < pm) & (pm <= extra + self.pm_tolerance * (1 + 1e-9))

    def no_opportunity(self, wait: Floats) -> Floats:
        """The chance that no PM or CM visit comes within `wait`, under `random` PM timing."""
        share = np.minimum(wait / self.pm_interval, 1.0)
        chance: Floats = (1 - share) * np.exp(-self.failure_rate * self.pm_interval * share)
        return chance
