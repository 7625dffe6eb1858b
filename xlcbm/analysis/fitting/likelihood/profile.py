"""A likelihood of a scale and a shape: its maximum, its profile intervals and its confidence region."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from xlcbm.analysis.fitting.likelihood.search import Interval, Pair, crossing, interval_drop, maximise

SCALE, SHAPE = 0, 1
_SHAPES = (math.log(1e-4), math.log(1e4))
_SCALE_REACH = 60.0
_HOPELESS = -1e100


class ProfileLikelihood:
    """`function` gives the log-likelihood from the logarithms of scale and shape.

    Every search is along one axis, because few failures bend the surface into a long, curved ridge.
    """

    def __init__(self, function: Callable[[float, float], float], start: Pair, *, at_maximum: bool = False) -> None:
        self._function, self._at_maximum = function, at_maximum
        self._start = math.log(start[SCALE]), math.log(start[SHAPE])
        scales = self._start[SCALE] - _SCALE_REACH, self._start[SCALE] + _SCALE_REACH
        known = self._start[SHAPE]
        self._bounds = scales, (min(_SHAPES[0], known - 5), max(_SHAPES[1], known + 5)) if at_maximum else _SHAPES

    @cached_property
    def _maximum(self) -> Pair:
        if self._at_maximum:
            return self._start
        shape = maximise(lambda y: self._profile(SHAPE, y)[1], self._start[SHAPE], self._bounds[SHAPE])[0]
        return self._profile(SHAPE, shape)[0], shape

    @property
    def estimate(self) -> Pair:
        return math.exp(self._maximum[SCALE]), math.exp(self._maximum[SHAPE])

    @cached_property
    def log_likelihood(self) -> float:
        return self._value(*self._maximum)

    @property
    def at_edge(self) -> bool:
        """The likelihood still rises where the search ends, so it has no true maximum."""
        return any(
            min(place - low, high - place) < 0.1 for place, (low, high) in zip(self._maximum, self._bounds, strict=True)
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
            shape = self._maximum[SHAPE]
            if abs(along) > 1e-9:
                if limit is None:
                    continue
                shape += abs(along) * (limit - shape)
            scale: float | None = self._profile(SHAPE, shape)[0]
            if scale is not None and step not in (0, points // 2):
                end = self._bounds[SCALE][step > points // 2]
                scale = crossing(self._slice(SHAPE, shape), self.log_likelihood - drop, scale, end)
            if scale is not None:
                outline.append((math.exp(scale), math.exp(shape)))
        return outline

    def _limits(self, axis: int, drop: float) -> Interval:
        low, high = (
            crossing(lambda place: self._profile(axis, place)[1], self.log_likelihood - drop, self._maximum[axis], end)
            for end in self._bounds[axis]
        )
        return low, high

    def _profile(self, axis: int, place: float) -> Pair:
        """The best other coordinate with `axis` held at `place`, and the height there."""
        start = self.__dict__.get("_maximum", self._start)[1 - axis]
        return maximise(self._slice(axis, place), start, self._bounds[1 - axis])

    def _slice(self, axis: int, place: float) -> Callable[[float], float]:
        return (lambda x: self._value(x, place)) if axis == SHAPE else (lambda y: self._value(place, y))

    def _value(self, log_scale: float, log_shape: float) -> float:
        with np.errstate(all="ignore"):
            value = float(self._function(log_scale, log_shape))
        return value if _HOPELESS < value < math.inf else _HOPELESS
