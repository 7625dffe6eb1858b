"""What a PM timing has to supply."""

from abc import ABC, abstractmethod
from typing import ClassVar

from xlcbm.model.arrays import Floats, Random
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.machine import Machine
from xlcbm.model.sampled.race import Race
from xlcbm.model.table import ProbabilityTable


class Timing(ABC):
    """Within a cycle, visits are one PM interval apart. A timing says when the first of them is due."""

    on_clock: ClassVar[bool] = True
    """The wait for a visit depends on the age, which makes a table slower to compute."""
    keeps_phase: ClassVar[bool] = False
    """A cycle depends on the one before it, so a machine needs a warm-up to forget how it started."""
    sampled_race: ClassVar[type[Race]]

    @abstractmethod
    def first_visit(self, random: Random, interval: float, left: Floats) -> Floats:
        """From each replacement to the next visit. `left` is what the machine's own calendar would make it."""

    def known_visit(self, interval: float, age: Floats) -> Floats | None:
        """From each age to the next visit; None if the age does not tell."""
        return None

    @abstractmethod
    def integrates(self, wear: Degradation) -> bool:
        """Whether `table` reaches this wear. If not, its table is sampled."""

    @abstractmethod
    def table(self, wear: Degradation, machine: Machine, first: Floats, second: Floats) -> ProbabilityTable:
        """By quadrature, for pairs of thresholds on a level that is watched continuously."""
