"""The pair (0, 0) on the calendar: every visit replaces the component, and an extra one is booked when it is new.

Its cycles often last exactly the preparation time, and whether a run of them ends just before a visit or
just after it would be lost in cells of the clock. So this pair has a lattice of its own, which holds
that time exactly, and on which each interval is one run of renewals.
"""

import math

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.timing.cycles import Cycles

_POINTS = 2**15
_DAMPING = 7.0


def from_new_outcomes(cycles: Cycles) -> Floats:
    """For a preparation time above 0 and below τ."""
    per_cycle = math.ceil(max(cycles.preparation * _POINTS, 16))
    step, rate = cycles.preparation / per_cycle, max(cycles.rate, 1e-100)
    # An extra visit at the very moment of a PM visit is no longer extra.
    before_visit = math.ceil(1 / step * (1 - 1e-12))
    ages = np.linspace(0.0, cycles.preparation, per_cycle + 1)
    failed, moment = cycles.lives.up_to(ages)
    no_cm = np.exp(-rate * ages[:-1]) * -math.expm1(-rate * step) / (rate * step)
    lived = np.diff(moment + ages * (1 - failed)) * no_cm

    # Dividing each cell's chance between its two ends keeps the mean length of a cycle.
    length = -np.diff(lived / step, prepend=1.0, append=0.0)
    size = 4 * 2 ** math.ceil(math.log2(before_visit))
    damping = np.exp(-_DAMPING / before_visit * np.arange(before_visit + 1))
    transform = np.fft.rfft(length * damping[: per_cycle + 1], size)
    starts = np.fft.irfft(1 / (1 - transform))[:before_visit] / damping[:before_visit]

    left = 1 - step * np.arange(before_visit)
    extra = starts[: before_visit - per_cycle].sum() * (1 - failed[-1]) * math.exp(-rate * ages[-1])
    failure = starts @ np.interp(left, ages, np.append(0.0, np.cumsum(np.diff(failed) * no_cm)))
    # Each interval has one replacement at its visit, and is all waiting.
    outcomes: Floats = np.array([1.0, extra, failure, 1.0]) / (1 + extra + failure + cycles.rate)
    return outcomes
