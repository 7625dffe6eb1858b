"""A likelihood of several numbers: its maximum by Newton's method, its profile limits and its confidence region."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlcbm.model.arrays import Floats

_HOPELESS = -1e100
_PROBE = 0.02
"""Differences are taken over this many standard errors."""
_SHARP = 0.01
"""Where the function is costly, a coordinate with a smaller standard error follows a profile's ridge unsearched."""
_MOST_STEPS, _MOST_RIDGE_STEPS = 60, 10


class LikelihoodMaximum:
    """`function` gives the log-likelihood at a place, whose coordinates are scaled so that 1 is a long step.

    It must be even in any coordinate whose lowest value is 0. A step past 0 is mirrored: at 0 there is no slope.
    """

    def __init__(
        self, function: Callable[[Floats], float], start: Floats, lowest: Floats, highest: Floats, *, costly: bool
    ) -> None:
        self._function, self.lowest, self.highest = function, lowest, highest
        self._sharp = _SHARP if costly else 0.0
        self._probes = np.full(len(start), 1e-3)
        everything = np.ones(len(start), bool)
        self.place, self.log_likelihood, self._hessian = self._newton(
            np.clip(start, lowest, highest), everything, None, 1e-6
        )
        self.covariance = _inverse(self._hessian)

    def limit(self, axis: int, side: int, drop: float) -> float | None:
        """Where the best height with `axis` held falls by `drop`, below (-1) or above (1) the maximum, if it does."""
        others = np.arange(len(self.place)) != axis
        loose = others & (self.covariance.diagonal() > self._sharp**2)
        direction = side * self.covariance[axis] / self.covariance[axis, axis]

        def height(distance: float) -> float:
            nonlocal direction
            start = self.place + np.where(others, np.clip(distance * direction, -2, 2), side * distance)
            if not loose.any():
                return self._value(self._within(start))
            place, found, _ = self._newton(self._within(start), loose, self._hessian, 2e-3)
            direction = (place - self.place) / distance
            return found

        reach = abs((self.highest if side > 0 else self.lowest)[axis] - self.place[axis])
        distance = self._distance_to_drop(height, drop, math.sqrt(2 * drop * self.covariance[axis, axis]), reach)
        return None if distance is None else float(self.place[axis] + side * distance)

    def edge(self, direction: Floats, drop: float) -> Floats | None:
        """Where the height falls by `drop` along a direction, given in standard errors of the leading coordinates.

        The path slides along any bound that it meets. None where the region is open.
        """
        root = np.linalg.cholesky(self.covariance)[:, : len(direction)]
        step = root @ (direction / np.linalg.norm(direction))
        length = float(np.abs(step).max())

        def place(distance: float) -> Floats:
            return np.asarray(np.clip(self.place + distance * step / length, self.lowest, self.highest))

        distance = self._distance_to_drop(lambda far: self._value(place(far)), drop, length * math.sqrt(2 * drop), 10.0)
        return None if distance is None else place(distance)

    def sandwich_errors(self, parts: Sequence[Callable[[Floats], float]]) -> Floats:
        """Each coordinate's Huber standard error, from independent parts of the data, over the model's own."""
        places = self.place + np.vstack([np.zeros(len(self.place)), np.diag(self._probes)])
        with np.errstate(all="ignore"):
            values = np.array([[part(place) for place in places] for part in parts])
            moves = (values[:, 1:] - values[:, :1]) / self._probes @ self.covariance
            ratios = np.sqrt(len(parts) * moves.var(axis=0, ddof=1) / self.covariance.diagonal())
        return np.where(np.isfinite(ratios), ratios, 1.0)

    def _distance_to_drop(
        self, height: Callable[[float], float], drop: float, guess: float, reach: float
    ) -> float | None:
        """The root of the fall is nearly a straight line in the distance, so secants need few steps."""
        if reach < 1e-9:
            return None
        inside, outside, distance = 0.0, math.inf, min(guess, 1.0, reach)
        before = 0.0, 0.0
        for _ in range(24):
            share = math.sqrt(max(self.log_likelihood - height(distance), 0.0) / drop)
            if share < 1 and distance >= reach:
                return None
            inside, outside = (distance, outside) if share < 1 else (inside, distance)
            slope = (share - before[1]) / (distance - before[0])
            before, ahead = (distance, share), distance + (1 - share) / slope if slope > 0 else math.inf
            if abs(share - 1) < 5e-3 and inside <= ahead <= min(outside, reach):
                return ahead
            if outside - inside < 2e-3 * inside:
                break
            if outside == math.inf:
                distance = min(ahead, 4 * distance, reach)
            else:
                distance = ahead if inside < ahead < outside and share < 3 else (inside + outside) / 2
        return distance

    def _newton(
        self, place: Floats, free: np.ndarray, hessian: Floats | None, tolerance: float
    ) -> tuple[Floats, float, Floats]:
        """The top over the free coordinates, its height, and minus the second derivatives. A good `hessian` is kept."""
        height, trusted, adapt = self._value(place), hessian is not None, hessian is None
        hessian = np.eye(len(place)) if hessian is None else hessian.copy()
        axes = np.flatnonzero(free)
        for _ in range(_MOST_STEPS if adapt else _MOST_RIDGE_STEPS):
            probes = self._probes[axes]
            moves = np.diag(self._probes)[axes]
            ups, downs = (np.array([self._value(place + sign * move) for move in moves]) for sign in (1, -1))
            slope, own = (ups - downs) / (2 * probes), (2 * height - ups - downs) / probes**2
            if not trusted or (np.abs(own - hessian[axes, axes]) > 0.3 * np.abs(own)).any():
                hessian[axes, axes] = own
                for one, other in zip(*np.triu_indices(len(axes), 1), strict=True):
                    mixed = ups[one] + ups[other] - height - self._value(place + moves[one] + moves[other])
                    hessian[axes[one], axes[other]] = hessian[axes[other], axes[one]] = (
                        mixed / probes[one] / probes[other]
                    )
            if adapt:
                self._probes = np.clip(_PROBE / np.sqrt(np.abs(own) + 1e-300), 1e-7, 1e-2)
            held = np.where(slope > 0, place[axes] >= self.highest[axes], place[axes] <= self.lowest[axes])
            moving = axes[~held]
            if not len(moving):
                break
            step = np.zeros(len(place))
            step[moving] = _inverse(hessian[np.ix_(moving, moving)]) @ slope[~held]
            expected = float(step[moving] @ slope[~held]) / 2
            step /= max(1.0, np.abs(step).max())
            for _ in range(2 if expected < tolerance else 12):
                ahead = self._within(place + step)
                if (gain := self._value(ahead) - height) > 0:
                    place, height = ahead, height + gain
                    break
                step /= 3
            # A small gain also comes at the foot of a slope that is still getting steeper.
            if gain <= 0 or (gain < tolerance and (own[~held] > 0).all()):
                break
            trusted = abs(gain - expected) < 0.2 * expected
        return place, height, hessian

    def _within(self, place: Floats) -> Floats:
        return np.clip(np.where(self.lowest == 0, np.abs(place), place), self.lowest, self.highest)

    def _value(self, place: Floats) -> float:
        with np.errstate(all="ignore"):
            value = float(self._function(place))
        return value if _HOPELESS < value < math.inf else _HOPELESS


def _inverse(hessian: Floats) -> Floats:
    """With every curvature taken as downward, so that a step leads uphill from a saddle too."""
    scale = np.sqrt(np.abs(np.diag(hessian)) + 1e-9)
    values, vectors = np.linalg.eigh(hessian / np.outer(scale, scale))
    return np.asarray((vectors / np.maximum(np.abs(values), 1e-6)) @ vectors.T / np.outer(scale, scale))
