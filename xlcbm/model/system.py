"""The independent choices that together decide a table."""

from dataclasses import dataclass

from xlcbm.model.degradation.base import Degradation
from xlcbm.model.derived_lives import with_sudden_failures
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.monitoring import Monitoring
from xlcbm.model.policy import Policy
from xlcbm.model.timing import Timing


@dataclass(frozen=True)
class System:
    wear: Degradation
    monitoring: Monitoring
    policy: Policy
    machine: Machine
    timing: Timing

    @property
    def life(self) -> Life:
        """The time to a failure of either kind when nobody intervenes."""
        return with_sudden_failures(self.wear.implied_life, self.monitoring.sudden_rate)

    @property
    def forecast_weight(self) -> float | None:
        """Given or chosen; None for a policy that takes none."""
        return getattr(self.policy, "forecast_weight", None)
