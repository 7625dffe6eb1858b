"""What a degradation model has to supply."""

from abc import ABC, abstractmethod
from typing import ClassVar

from xlcbm.model.arrays import Floats, Random
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.table import ProbabilityTable


class Degradation(ABC):
    """How the level climbs from 0 (new) to 1 (failed).

    A model is a frozen dataclass, because it is a cache key. Its fields are the inputs that it
    takes, by their names in the vocabulary; a field `life` receives a `Life`.
    """

    summary: ClassVar[str]
    """A few words for help texts."""

    @property
    @abstractmethod
    def implied_life(self) -> Life:
        """The time to reach level 1 when nobody intervenes."""

    @abstractmethod
    def race(self, machine: Machine, opportunistic: Floats, intervention: Floats) -> ProbabilityTable:
        """Eqs. 5-9 for each pair of thresholds: the table under `random` PM timing."""

    @abstractmethod
    def draw_passages(self, random: Random, levels: Floats, count: int, resolution: float) -> Floats:
        """Level × path: the ages at which `count` random paths first reach each of the rising `levels`.

        The simulator checks `race` with these, so they must not use it. An age may be off by `resolution`.
        """
