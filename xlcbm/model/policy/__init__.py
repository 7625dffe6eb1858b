"""Policies: what the two marks look at. A policy joins every command and function by a line in `POLICIES`."""

from xlcbm.model.policy.age import AgePolicy
from xlcbm.model.policy.base import Policy
from xlcbm.model.policy.level import LevelPolicy
from xlcbm.model.policy.remaining_life import RemainingLifePolicy

LEVEL, REMAINING_LIFE, BY_AGE = "level", "remaining-life", "age"
POLICIES: dict[str, type[Policy]] = {LEVEL: LevelPolicy, REMAINING_LIFE: RemainingLifePolicy, BY_AGE: AgePolicy}

__all__ = ["BY_AGE", "LEVEL", "POLICIES", "REMAINING_LIFE", "Policy", "RemainingLifePolicy"]
