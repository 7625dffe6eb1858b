"""What a policy has to supply."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from xlcbm.model.arrays import Floats, Indices
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.machine import Machine
from xlcbm.model.marks import THRESHOLD, Mark
from xlcbm.model.monitoring import Monitoring
from xlcbm.model.table import level_marks

LEVEL_DIGITS = 12
"""Levels are rounded, so that a reading exactly at a threshold counts as having reached it."""


@dataclass(frozen=True)
class Policy(ABC):
    """A reading gives an urgency, and a mark acts from the first reading whose urgency reaches its bar.

    A policy needs only `urgency`. Its marks are then thresholds on that urgency, taken as a share of the life.
    Fields after `wear` are the inputs that it takes, by their names in the vocabulary.
    """

    wear: Degradation
    """The wear that the policy believes in."""

    mark: ClassVar[Mark] = THRESHOLD
    level_only: ClassVar[bool] = False
    """The urgency is the share used, whatever the age. Tables then take the paper's short cuts."""
    rival: ClassVar[str] = "level"
    """The policy that is shown beside this one."""

    @abstractmethod
    def urgency(self, used: Floats, age: Floats) -> Floats:
        """It does not fall with the share of the life that a reading shows as used, and moves one way with age."""

    def bar(self, marks: Floats) -> Floats:
        """The urgency at which each mark acts."""
        return self.wear.age_fraction(marks)

    def marks(self, machine: Machine) -> Floats:
        """The table's 101 marks, from the one that holds from new to the one that is never acted on."""
        return level_marks()

    @classmethod
    def candidates(cls, wear: Degradation, monitoring: Monitoring, **given: Any) -> Sequence[Self]:
        """With the inputs that were `given`. Where one is left to choose: its options, the cost having one valley."""
        return [cls(wear, **given)]

    def exact_ages(self, lives: Floats, marks: Floats) -> Floats | None:
        """Mark × life: when each mark acts under exact, continuous monitoring, if the life alone decides that."""
        return None

    def kinks(self, marks: Floats, machine: Machine) -> Floats:
        """With `exact_ages`: the lives at which the outcome of a pair jumps or bends."""
        return np.append(marks, machine.preparation_time)

    def judge(self, level: Floats, age: Floats) -> Floats:
        """The urgency of readings, which are fractions of the failure level."""
        return self.urgency(self.wear.share_shown(np.round(level, LEVEL_DIGITS)), age)

    def bars(self, marks: Floats | Sequence[float]) -> Floats:
        """Minus infinity for a mark that holds from new, and infinity for one that is never acted on."""
        marks = np.asarray(marks, dtype=float)
        return np.select([marks == self.mark.from_new, marks == self.mark.never], [-np.inf, np.inf], self.bar(marks))

    def marks_reached(self, pair: tuple[float, float], level: Floats, age: Floats) -> Indices:
        """For each reading: 0, 1 or 2. One at the failure level calls for a visit, whatever the marks."""
        urgency = self.judge(level, age)
        reached = sum((urgency >= bar).astype(np.intp) for bar in self.bars(pair))
        return np.where(np.round(level, LEVEL_DIGITS) >= 1, 2, reached)

    def workings(self, level: float | None, age: float | None) -> dict[str, Any]:
        """The figures by name that explain its action on one component, as far as the level and the age are known."""
        return {}
