"""Searches along one axis, for a maximum or for a confidence limit."""

import math
from collections.abc import Callable
from statistics import NormalDist

Pair = tuple[float, float]
Interval = tuple[float | None, float | None]
"""None where the data set no limit."""

_FIRST_STEP = 0.1


def interval_drop(confidence: float) -> float:
    """How far the log-likelihood falls at the ends of an interval for one parameter."""
    return NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / 2


def maximise(function: Callable[[float], float], start: float, bounds: Pair) -> Pair:
    """The place and height of the maximum that lies uphill from `start`."""
    from scipy.optimize import minimize_scalar

    step = _FIRST_STEP
    start = min(max(start, bounds[0] + step), bounds[1] - step)
    behind, here = start, start + step
    first, height = function(behind), function(here)
    if first >= height:
        behind, here, height, step = here, behind, first, -step
    while True:
        step *= 2
        ahead = min(max(here + step, bounds[0]), bounds[1])
        if ahead == here or (higher := function(ahead)) < height:
            break
        behind, here, height = here, ahead, higher
    # Measured from `here`, since the search's tolerance is relative.
    around = sorted((behind - here, ahead - here))
    found = minimize_scalar(lambda x: -function(here + x), bounds=around, method="bounded", options={"xatol": 1e-8})
    return (here + float(found.x), -float(found.fun)) if -found.fun >= height else (here, height)


def crossing(function: Callable[[float], float], level: float, start: float, end: float) -> float | None:
    """Where `function` first falls to `level` on the way from `start` to `end`, if it does."""
    from scipy.optimize import brentq

    if function(start) <= level:
        return start
    inside, step = start, math.copysign(_FIRST_STEP, end - start)
    while inside != end:
        outside = inside + step if abs(step) < abs(end - inside) else end
        if function(outside) < level:
            # The floor keeps a cliff from slowing the search.
            return float(brentq(lambda x: max(function(x) - level, -1e3), inside, outside, xtol=1e-9))
        inside, step = outside, 2 * step
    return None
