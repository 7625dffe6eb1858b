"""The paper's policy: two thresholds on the level."""

from xlcbm.model.arrays import Floats
from xlcbm.model.policy.base import Policy


class LevelPolicy(Policy):
    level_only = True
    rival = "remaining-life"

    def urgency(self, used: Floats, age: Floats) -> Floats:
        return used
