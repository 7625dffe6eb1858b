"""The year ahead: each component's cycle, then its successors', counted by month."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcbm.model.arrays import Floats, Random
from xlcbm.model.race import Moments, play_race
from xlcbm.model.system import System

MONTHS = 12
_FLEETS = 2000
_MOST_IN_A_MONTH = 1000


class Year(NamedTuple):
    replacements: NDArray[np.int16]
    """Future × month."""
    extra_visits: Floats
    failures: Floats
    """By month, summed over the futures."""


def play_year(random: Random, system: System, month: float, due: Floats, present: Moments, fresh: Moments) -> Year:
    """Each of `present` is one future of a component, with the time to its PM visit in `due`.

    Its successors are drawn from `fresh`.
    """
    count = len(present.failed)
    year = Year(np.zeros((count, MONTHS), np.int16), np.zeros(MONTHS), np.zeros(MONTHS))
    future, start, moments = np.arange(count), np.zeros(count), present
    while len(future):
        endings, due = play_race(random, system, moments, due)
        end = start + np.maximum(endings.length, month / _MOST_IN_A_MONTH)
        on = np.flatnonzero(end < MONTHS * month)
        months = np.minimum(end[on] // month, MONTHS - 1).astype(np.intp)
        year.replacements[future[on], months] += 1
        year.failures[:] += np.bincount(months, endings.at_failure[on], MONTHS)
        year.extra_visits[:] += np.bincount(months, endings.at_extra[on], MONTHS)

        future, start, due = future[on], end[on], due[on]
        drawn = random.integers(len(fresh.failed), size=len(on))
        moments = Moments(*(times[drawn] for times in fresh))
    return year


def upper_bounds(random: Random, replacements: NDArray[np.int16], confidence: float) -> tuple[Floats, Floats]:
    """Counts that a month, and the months so far, stay within. `replacements` is model × unit × future × month."""
    models, units, futures, _ = replacements.shape
    flat, offsets = replacements.reshape(-1, MONTHS), np.arange(units) * futures
    # All units of a fleet share one draw of the model, so its uncertainty does not average out.
    fleets = np.array(
        [
            flat.take(fleet % models * units * futures + offsets + random.integers(futures, size=units), 0).sum(axis=0)
            for fleet in range(_FLEETS)
        ]
    )
    monthly, so_far = (np.quantile(counts, confidence, 0, method="higher") for counts in (fleets, fleets.cumsum(1)))
    return monthly, so_far
