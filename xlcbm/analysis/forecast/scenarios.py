"""The models that a forecast averages over, and the doubt that it adds to them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.learned.blocks import blocks_of
from xlcbm.analysis.fitting.learned.evidence import Evidence, weigh
from xlcbm.analysis.fitting.learned.learning import Learned
from xlcbm.analysis.forecast.histories import Histories
from xlcbm.analysis.forecast.states import States, draw_states
from xlcbm.model.arrays import Floats, special
from xlcbm.model.degradation.base import Degradation


@dataclass(frozen=True, eq=False)
class Scenario:
    """One of several equally likely models of a fleet."""

    wear: Degradation
    error: float | None = None
    """The error of reading that goes with it, where rival models differ in that."""

    def states(self, histories: Histories, points: Floats) -> States:
        """A draw for each column of `points`."""
        return draw_states(histories if self.error is None else replace(histories, error=self.error), self.wear, points)


@dataclass(frozen=True, eq=False, kw_only=True)
class LearnedScenario(Scenario):
    """Lives come from the fleet's, weighed by how well each would explain the unit's readings."""

    learned: Learned
    trust: float
    """The power to which the readings' likelihood counts: 1 in full, and 0 for age alone."""

    def evidence(self, histories: Histories) -> Evidence:
        blocks = blocks_of(histories.unit, histories.times, histories.levels, histories.counts)
        return weigh(self.learned.path, self.learned.fleet, blocks, histories.age)

    def states(self, histories: Histories, points: Floats) -> States:
        age = histories.age[:, None]
        lives = np.maximum(self.evidence(histories).lives(self.learned.fleet, points[0], self.trust), age * (1 + 1e-9))
        return States(age / lives, lives, lives - age)


class Doubt(NamedTuple):
    """What the model leaves out: from some share of the life on, each unit's pace changes by a lognormal factor."""

    spread: float = 0.0
    onset: float = 0.0

    def added_to(self, states: States, chances: Floats) -> States:
        if not self.spread:
            return states
        # The variance grows with the share of the way ahead that lies past the onset.
        ahead = np.minimum((1 - self.onset) / (1 - states.used), 1.0)
        factor = np.exp(self.spread * np.sqrt(ahead) * special().ndtri(chances))
        return States(states.used, states.pace * factor, states.wear_left * factor)


NO_DOUBT = Doubt()
