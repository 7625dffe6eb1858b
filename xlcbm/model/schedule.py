"""The multiples of τ at which periodic replacement could cost least, whatever the costs.

Replacing every t costs C_F / μ + (C_O - C_F A(t)) / t an hour (Eq. 15), where A(t) = t/μ - M(t) is the
number of failures that the replacement avoids. So a multiple can beat run to failure and every
shorter multiple only where A sets a new record above 0.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlcbm.model.arrays import Floats
from xlcbm.model.lives import Life
from xlcbm.model.renewal import renewal_function

FEWEST_INTERVALS = 40
MOST_INTERVALS = 4000
_SEARCHED = 50_000
_NEGLIGIBLE_GAIN = 2e-7


@dataclass(frozen=True, eq=False)
class PmSchedule:
    """Candidate PM intervals in rising order, and the expected failures within each."""

    interval: Floats
    failures: Floats
    mean_life: float


def pm_schedule(life: Life, pm_interval: float) -> PmSchedule:
    """Every multiple of `pm_interval` that could win, and enough more to show the curve's shape."""
    mean = life.mean
    for doubling in range(12):
        count = max(FEWEST_INTERVALS, math.ceil(8 * 2**doubling * mean / pm_interval))
        multiples = _spread_out(count, _SEARCHED)
        intervals = pm_interval * multiples
        last_life = intervals[-1] - mean * np.linspace(0.0, 1.0, 32)
        times = np.concatenate([intervals, last_life])
        failures = renewal_function(life, times)
        avoided, latest = np.split(times / mean - failures, [len(intervals)])
        # A's ripple only fades, so nothing later exceeds its last peak or its limit.
        ceiling = max(latest.max(), (1 - life.variance / mean**2) / 2)
        if (ceiling - max(avoided.max(), 0.0)) * mean / intervals[-1] < _NEGLIGIBLE_GAIN:
            break

    gain = (avoided.max() - avoided) * mean / intervals
    last_winner = int(np.argmax(gain < _NEGLIGIBLE_GAIN)) if avoided.max() > 0 else 0
    shown = min(max(math.ceil(3 * mean / pm_interval), FEWEST_INTERVALS), MOST_INTERVALS)
    wanted = _spread_out(max(int(multiples[last_winner]), shown), MOST_INTERVALS)
    keep = np.unique(np.searchsorted(multiples, wanted))
    return PmSchedule(intervals[keep], failures[keep], mean)


def _spread_out(count: int, most: int) -> Floats:
    """1, 2, ... `count`; beyond `most` numbers, the higher ones are spaced in equal ratios."""
    if count <= most:
        return np.arange(1.0, count + 1)
    dense = np.arange(1, most)
    # The longest run of whole numbers after which equal ratios still reach `count` in steps above 1.
    fits = np.log(count / dense) / (most - dense) >= np.log1p(1 / dense)
    run = int(dense[np.argmax(fits)])
    return np.concatenate([np.arange(1.0, run), np.round(np.geomspace(run, float(count), most - run + 1))])
