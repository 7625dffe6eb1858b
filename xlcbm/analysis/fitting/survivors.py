"""A file that holds only the components still running lacks the quick ones, which have failed and gone.

Each record's likelihood is then divided by the chance of running to its age (left truncation).
"""

from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.process_likelihood import ProcessParameters
from xlcbm.analysis.fitting.readings import Steps
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.increments import GammaIncrements

_GROUPS = 24
_STEP = 0.2
_SCORES = _STEP * np.arange(-22, 23)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_RAREST = 1e-3
"""Keeps a model from gaining without limit by calling every component a rare survivor."""


class Survivors(NamedTuple):
    """The ages at which the records end, in groups of like age."""

    ages: Floats
    counts: Floats

    def log_chance(self, running: Floats) -> float:
        """That all still run, from that chance at each of `ages`."""
        return float(self.counts @ np.log(_RAREST + (1 - _RAREST) * running))

    def running(self, wear: ProcessParameters) -> Floats:
        """At each of `ages`, by the gamma process, which the other two are close to."""
        # A little of the unit spread counts as wear spread, so that the sum over the paces is smooth.
        lent = _STEP * wear.unit_spread
        paces = np.exp(np.sqrt(wear.unit_spread**2 - lent**2) * _SCORES) / wear.wear_time
        below = GammaIncrements.below(1.0, np.outer(self.ages, paces), wear.wear_spread**2 + lent**2)
        return np.asarray(below @ _WEIGHTS)


def survivors_of(steps: Steps) -> Survivors | None:
    if not steps.survivors_only:
        return None
    groups = np.array_split(np.sort(steps.ends[steps.last]), min(_GROUPS, len(steps.last)))
    return Survivors(np.array([group.mean() for group in groups]), np.array([len(group) for group in groups], float))
