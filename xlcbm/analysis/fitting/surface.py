"""A likelihood of a scale and a shape: its peak, its profile intervals and its confidence region."""

import math
from collections.abc import Callable
from functools import cached_property
from statistics import NormalDist

import numpy as np

Pair = tuple[float, float]
Interval = tuple[float | None, float | None]
"""None where the data set no limit."""

SCALE, SHAPE = 0, 1
_SHAPES = (math.log(1e-4), math.log(1e4))
_SCALE_REACH = 60.0
_HOPELESS = -1e100
_FIRST_STEP = 0.1


class Surface:
    """`function` gives the log-likelihood from the logarithms of scale and shape.

    Every search is along one axis, because few failures bend the surface into a long, curved ridge.
    """

    def __init__(self, function: Callable[[float, float], float], start: Pair, *, at_peak: bool = False) -> None:
        self._function, self._at_peak = function, at_peak
        self._start = math.log(start[SCALE]), math.log(start[SHAPE])
        scales = self._start[SCALE] - _SCALE_REACH, self._start[SCALE] + _SCALE_REACH
        known = self._start[SHAPE]
        self._bounds = scales, (min(_SHAPES[0], known - 5), max(_SHAPES[1], known + 5)) if at_peak else _SHAPES

    @cached_property
    def _peak(self) -> Pair:
        if self._at_peak:
            return self._start
        shape = climb(lambda y: self._ridge(SHAPE, y)[1], self._start[SHAPE], self._bounds[SHAPE])[0]
        return self._ridge(SHAPE, shape)[0], shape

    @property
    def estimate(self) -> Pair:
        return math.exp(self._peak[SCALE]), math.exp(self._peak[SHAPE])

    @cached_property
    def height(self) -> float:
        return self._value(*self._peak)

    @property
    def at_edge(self) -> bool:
        """The likelihood still rises where the search ends, so it has no true peak."""
        return any(
            min(place - low, high - place) < 0.1 for place, (low, high) in zip(self._peak, self._bounds, strict=True)
        )

    def interval(self, axis: int, confidence: float) -> Interval:
        low, high = self._limits(axis, interval_drop(confidence))
        return None if low is None else math.exp(low), None if high is None else math.exp(high)

    def outline(self, confidence: float, points: int) -> list[Pair]:
        """An even number of points in order round the edge of the joint region; fewer where it is open."""
        # Half the chi-squared quantile with two degrees of freedom.
        drop = -math.log1p(-confidence)
        limits = self._limits(SHAPE, drop)
        outline = []
        for step in range(points):
            along = -math.cos(2 * math.pi * step / points)
            limit = limits[along > 0]
            shape = self._peak[SHAPE]
            if abs(along) > 1e-9:
                if limit is None:
                    continue
                shape += abs(along) * (limit - shape)
            scale: float | None = self._ridge(SHAPE, shape)[0]
            if scale is not None and step not in (0, points // 2):
                end = self._bounds[SCALE][step > points // 2]
                scale = crossing(self._slice(SHAPE, shape), self.height - drop, scale, end)
            if scale is not None:
                outline.append((math.exp(scale), math.exp(shape)))
        return outline

    def _limits(self, axis: int, drop: float) -> Interval:
        low, high = (
            crossing(lambda place: self._ridge(axis, place)[1], self.height - drop, self._peak[axis], end)
            for end in self._bounds[axis]
        )
        return low, high

    def _ridge(self, axis: int, place: float) -> Pair:
        """The best other coordinate with `axis` held at `place`, and the height there."""
        start = self.__dict__.get("_peak", self._start)[1 - axis]
        return climb(self._slice(axis, place), start, self._bounds[1 - axis])

    def _slice(self, axis: int, place: float) -> Callable[[float], float]:
        return (lambda x: self._value(x, place)) if axis == SHAPE else (lambda y: self._value(place, y))

    def _value(self, log_scale: float, log_shape: float) -> float:
        with np.errstate(all="ignore"):
            value = float(self._function(log_scale, log_shape))
        return value if _HOPELESS < value < math.inf else _HOPELESS


def interval_drop(confidence: float) -> float:
    """How far the log-likelihood falls at the ends of an interval for one parameter."""
    return NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / 2


def climb(function: Callable[[float], float], start: float, bounds: Pair) -> Pair:
    """The place and height of the peak that lies uphill from `start`."""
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
