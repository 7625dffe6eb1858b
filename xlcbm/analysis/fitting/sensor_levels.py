"""The levels of a new and of a failed component, estimated where the user gives none."""

import math

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.trends import places, robust_spread, roughness, trends
from xlcbm.model.arrays import Floats, Indices

_FEWEST, _EARLY_SHARE = 3, 0.2
"""The readings of a unit through which a line is drawn: this many, or at its start this share of them."""
_NEAR_ZERO = 0.12
"""Of the way to failure. A run-in, or wear that slows down, moves an estimate of the new level this far."""
_ALIKE = 0.15
"""Of the way to failure. First readings that spread further are not all of new components."""


def estimate_failure_level(
    unit: Indices, times: Floats, levels: Floats, failed: Flags, ended_after: Floats
) -> tuple[float, float, str]:
    """The mean level of the failed units at their ends, its standard deviation, and a note."""
    place, size = places(unit)
    late = place >= size - _FEWEST
    at_end = levels[place == size - 1] + trends(unit[late], times[late], levels[late]).slope * ended_after
    ends = at_end[failed]
    level = _rounded(float(ends.mean()), levels)
    if len(ends) == 1:
        return level, 0.0, f"failure_level is taken as {level:g}, where the only failed unit ended; others may differ."
    spread = float(ends.std(ddof=1))
    note = f"failure_level is estimated as {level:g}, the mean at which {len(ends):,} failed units ended"
    return level, spread, f"{note}; they spread about it by {spread:.3g} (a standard deviation)."


def estimate_new_level(
    unit: Indices, times: Floats, levels: Floats, failure_level: float, unknown_age: Flags
) -> tuple[float, list[str]]:
    """The level, and a note unless it is plainly 0."""
    first = np.diff(unit, prepend=-1) != 0
    if unknown_age.any() and _in_mid_life(levels[first], failure_level, roughness(unit, times, levels)):
        if unknown_age.all():
            return _least_worn(levels[first], failure_level)
        known = ~unknown_age[unit]
        unit, times, levels = np.cumsum(first[known]) - 1, times[known], levels[known]
    at_zero = levels[times == 0]
    if len(at_zero):
        level = float(np.median(at_zero))
        return level, [f"new_level is taken as {level:g}, the median reading at time 0."] * bool(at_zero.any())
    if (traced := _traced_back(unit, times, levels, failure_level)) is None:
        return 0.0, ["new_level is taken as 0, since no reading is at time 0."]
    why = "by following the first readings back to time 0; give it if you know it"
    return traced, [f"new_level is estimated as {traced:g}, {why}."]


def _in_mid_life(firsts: Floats, failure_level: float, noise: float) -> bool:
    low, high = np.quantile(np.abs(failure_level - firsts), [0.1, 0.9])
    return bool(high - low > _ALIKE * high + 4 * noise)


def _least_worn(firsts: Floats, failure_level: float) -> tuple[float, list[str]]:
    way = math.copysign(1.0, failure_level - float(np.median(firsts)))
    level = float(firsts[np.argmin(way * firsts)])
    # The least worn of a few may well have come a good way from 0.
    if abs(level) < (_NEAR_ZERO + 2 / len(firsts)) * abs(failure_level - level):
        level = 0.0
    return level, [f"The records start at many levels, so new_level is only a guess, {level:g}; give it."]


def _traced_back(unit: Indices, times: Floats, levels: Floats, failure_level: float) -> float | None:
    """Where the units' first readings point to at time 0; None if that may as well be 0."""
    place, size = places(unit)
    early = place < np.maximum(_FEWEST, _EARLY_SHARE * size)
    lines = trends(unit[early], times[early], levels[early])
    sloped = lines.weight > 0
    if not sloped.any():
        return None
    starts, first = lines.at(0.0)[sloped], float(np.median(levels[place == 0]))
    level = float(np.median(starts))
    leverage = float(np.median(1 / lines.size[sloped] + lines.time[sloped] ** 2 / lines.weight[sloped]))
    error = max(robust_spread(starts), roughness(unit, times, levels) * math.sqrt(leverage)) / math.sqrt(len(starts))
    # Wear that speeds up points to below its true start, so a 0 between the two is as likely.
    if level * first <= 0 or abs(level) <= max(3 * error, _NEAR_ZERO * abs(failure_level)):
        return None
    return _rounded(level, levels) if (failure_level - first) * (failure_level - level) > 0 else None


def _rounded(level: float, levels: Floats) -> float:
    """To four digits of the readings' range."""
    reach = float(np.ptp(levels))
    return round(level, 3 - math.floor(math.log10(reach))) if reach else float(levels[0])
