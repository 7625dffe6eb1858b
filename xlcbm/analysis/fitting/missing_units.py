"""Whether a file holds only the components that still run, and lacks those that have failed and gone."""

import numpy as np

from xlcbm.analysis.fitting.readings import Readings
from xlcbm.model.degradation.base import Degradation

_FEWEST_MISSING, _MOST_SEEN = 3.0, 1 / 3
_LIMITS = np.linspace(0.2, 0.98, 157)
_FEWEST_REPLACED, _NEARLY_ALL, _CROWDED, _OWN_AGES = 5, 0.8, 3.0, 0.05


def lacks_failures(readings: Readings, wear: Degradation, left: int = 0) -> bool:
    """`wear` was fitted as if nothing were missing. `left` units have left service, beyond those marked so."""
    expected = wear.chance_used_by(readings.ages, np.ones(len(readings.names))).sum()
    seen = left + (~readings.running | (readings.fractions[readings.last] >= 1)).sum()
    return bool(expected - seen > _FEWEST_MISSING and seen + _replaced_at_a_limit(readings) < _MOST_SEEN * expected)


def _replaced_at_a_limit(readings: Readings) -> int:
    """How many records end, each at an age of its own, with their first reading past a common level.

    Such units were replaced for being worn, so it is no wonder that none failed.
    """
    last = readings.last[readings.last - readings.first >= 2]
    reached = readings.fractions[last] >= _LIMITS[:, None]
    ending = reached & (readings.fractions[last - 1] < _LIMITS[:, None])
    counts = ending.sum(axis=1)
    crowded = counts > _CROWDED * np.interp(_LIMITS / 2, _LIMITS, counts)
    plausible = counts * (crowded & (counts >= _NEARLY_ALL * reached.sum(axis=1)))
    limit = int(plausible.argmax())
    if plausible[limit] < _FEWEST_REPLACED or np.log(readings.times[last][ending[limit]]).std() < _OWN_AGES:
        return 0
    return int(plausible[limit])
