"""The likelihood of readings under a random process: exact for exact readings, and by two moments for noisy ones."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.readings import Steps
from xlcbm.analysis.fitting.unit_paces import likely_paces, over_paces
from xlcbm.model.arrays import Floats
from xlcbm.model.curve import steepness, used_share
from xlcbm.model.degradation.increments import LOG_TWO_PI, Increments, Sums

_SAME_PACE, _STRAIGHT = 1e-7, 1e-12
_WIDEST_SEEN = 1.2


class ProcessParameters(NamedTuple):
    """The numbers of a process. `noise` is the deviation of a reading's error, on the model's scale."""

    wear_time: float
    wear_spread: float
    unit_spread: float = 0.0
    wear_curvature: float = 0.0
    noise: float = 0.0


def hidden_level(level: Floats, curvature: float) -> Floats:
    """Of a level from 0 up. Where wear levels off, a reading beyond that level counts as just below it."""
    if curvature < -_STRAIGHT:
        level = np.minimum(level, 1 + (1 - 1e-6) / math.expm1(-curvature))
    return used_share(level, curvature)


def _slope(level: Floats, curvature: float) -> Floats:
    """Of the curve, where it has this level."""
    return curvature * level + steepness(np.zeros(1), curvature)


def _seen_spread(steps: Steps) -> float:
    """The standard deviation of ln(pace) among the units' whole records, weighed by how far each has worn."""
    worn = np.maximum(steps.levels[steps.last], 1e-3 * np.abs(steps.levels).max() + 1e-300)
    logs = np.log(worn / steps.ends[steps.last])
    return math.sqrt(np.average((logs - np.average(logs, weights=worn)) ** 2, weights=worn))


def _rough_paces(level: Floats, ages: Floats, wear: ProcessParameters) -> tuple[Floats, Floats]:
    level = np.maximum(level, 0.0)
    used = np.maximum(hidden_level(level, wear.wear_curvature), 1e-9)
    blur = wear.noise / np.maximum(_slope(level, wear.wear_curvature), 1e-9)
    variance = wear.wear_spread**2 * used + blur**2
    return likely_paces(used, ages, variance, -math.log(wear.wear_time), wear.unit_spread)


class ExactLikelihood:
    """A step of 0 counts as any rise below half the smallest one seen."""

    def __init__(self, steps: Steps, increments: type[Increments]) -> None:
        self._steps, self._increments = steps, increments
        self._moved = moved = steps.rises > 0
        self._resolution = float(steps.rises[moved].min())
        self._hidden = lru_cache(maxsize=4)(self._on_hidden_scale)
        self._pauses = Sums(np.log(steps.durations[~moved]), steps.unit[~moved], len(steps.last))

    def of(self, steps: Steps) -> "Likelihood":
        """The same for other steps. Those that go backward have no exact likelihood."""
        return ExactLikelihood(steps, self._increments) if steps.rises.min() >= 0 else NoisyLikelihood(steps)

    def _on_hidden_scale(self, curvature: float) -> tuple[Increments, Floats, float]:
        """The rises; each unit's largest rise that would not show; and what leads back to the level's density."""
        steps, moved, units = self._steps, self._moved, len(self._steps.last)
        slopes = _slope(steps.levels, curvature)
        rises = steps.rises / _slope(steps.levels - steps.rises, curvature)
        if abs(curvature) > _STRAIGHT:
            rises = np.log1p(curvature * rises) / curvature
        increments = self._increments(steps.durations[moved], rises[moved], steps.unit[moved], units)
        paused = steps.unit[~moved]
        pauses = np.maximum(np.bincount(paused, minlength=units), 1)
        unseen = self._resolution / 2 * np.exp(-np.bincount(paused, np.log(slopes[~moved]), units) / pauses)
        return increments, unseen, -float(np.log(slopes[moved]).sum()) - len(paused) * math.log(self._resolution)

    def __call__(self, wear: ProcessParameters) -> float:
        increments, unseen, constant = self._hidden(wear.wear_curvature)
        steps, variance, middle = self._steps, wear.wear_spread**2, -math.log(wear.wear_time)

        def by_pace(log_pace: Floats, rough: bool = True) -> Floats:
            total = increments.log_density(log_pace, variance, rough)
            if self._moved.all():
                return total
            limit = unseen[self._pauses.unit] if self._pauses.by_step(rough) else unseen

            def unseen_rise(log_mean: Floats) -> Floats:
                return np.log(increments.below(limit, np.exp(log_mean), variance) + 1e-300)

            return total + self._pauses(unseen_rise, log_pace, rough)

        if wear.unit_spread < _SAME_PACE:
            return constant + float(by_pace(np.full(len(unseen), middle), rough=False).sum())
        guess = _rough_paces(steps.levels[steps.last], steps.ends[steps.last], wear)
        # The rough density only has to give the shape of each unit's peak; the exact one sets its height.
        heights, peaks = over_paces(by_pace, middle, wear.unit_spread, guess)
        return constant + float((heights + by_pace(peaks, rough=False) - by_pace(peaks)).sum())


class NoisyLikelihood:
    """Any of the processes plus independent errors of reading, by the normal likelihood of their two moments.

    A rise is expected to be the curve's slope at the reading before, times the hidden rise. What is left has the
    hidden rise's variance, and shares its errors of reading with its neighbours, so its covariance is tridiagonal.
    That variance rests on a unit's earlier readings only, or one large step would pass for a quick unit.
    """

    def __init__(self, steps: Steps, widest: float | None = None, first_variance: float = 1.0) -> None:
        """`widest` bounds the unit spread within a step's variance. `first_variance` scales that of first steps."""
        self._stretched = steps.durations * np.where(steps.first, first_variance, 1.0)
        self._widest = _WIDEST_SEEN * max(_seen_spread(steps), 0.5) if widest is None else widest
        self._steps, self._starts = steps, np.flatnonzero(steps.first)
        self._before = steps.levels - steps.rises
        self._began = np.maximum(steps.ends - steps.durations, 1e-9 * steps.ends)
        self._noisy_start = ~steps.from_exact[self._starts]

    def of(self, steps: Steps) -> "Likelihood":
        return NoisyLikelihood(steps, self._widest)

    def __call__(self, wear: ProcessParameters) -> float:
        steps, middle = self._steps, -math.log(wear.wear_time)
        guess = _rough_paces(steps.levels[steps.last], steps.ends[steps.last], wear)
        about = np.exp(middle + wear.unit_spread * guess[0])
        constant, pull, weight = self._near(about, wear)
        if wear.unit_spread < _SAME_PACE:
            return constant

        def by_pace(log_pace: Floats) -> Floats:
            change = np.exp(log_pace) - about
            return np.asarray(change * (pull - weight * change / 2))

        return constant + float(over_paces(by_pace, middle, wear.unit_spread, guess)[0].sum())

    def _near(self, paces: Floats, wear: ProcessParameters) -> tuple[float, Floats, Floats]:
        """The log-likelihood at these paces, and each unit's slope and downward curvature in its pace."""
        from scipy.linalg.lapack import dpttrf, dpttrs

        steps, curvature, variance, error = self._steps, wear.wear_curvature, wear.wear_spread**2, wear.noise**2
        # Jumps gain more on a curve than steady wear does. These factors are the gamma process's, to first order.
        gain, spreading = (math.exp(min(share * curvature * variance, 20.0)) for share in (0.5, 2.0))
        hidden = gain * paces[steps.unit] * steps.durations
        growth = np.expm1(np.minimum(curvature * hidden, 30.0))
        expected = growth / curvature if abs(curvature) > _STRAIGHT else hidden
        left = steps.rises - _slope(self._before, curvature) * expected
        carried = np.where(steps.first, 0.0, 1 + growth)
        flattest = _slope(np.array([0.0, 1.0]), curvature).min()

        pace: Floats | float = 1 / wear.wear_time
        if wear.unit_spread:
            # Unbounded, the spread of pace would grow only to give wild first steps a large variance.
            spread = min(wear.unit_spread, self._widest)
            centre, width = _rough_paces(self._before, self._began, wear._replace(unit_spread=spread))
            pace = pace * np.exp(spread * (centre + spread * width**2 / 2))
        wander = self._stretched * (variance * spreading * pace)
        errors, shared = error * (1 + carried**2), -error * carried[1:]
        if len(errors) == 1:
            # LAPACK wants one number beside the diagonal, even where there is no room for it.
            shared = np.zeros(1)

        def factored(before: Floats) -> tuple[Floats, Floats, Floats]:
            slopes = np.maximum(_slope(before, curvature), flattest) * (1 + growth)
            return slopes, *dpttrf(slopes**2 * wander + errors, shared)[:2]

        slopes, diagonal, beside = factored(self._before)
        if curvature:
            # Once more, at the levels that a Kalman filter gives, which are steadier than the readings.
            solved = dpttrs(diagonal, beside, left)[0]
            filtered = steps.levels - error * (solved + np.append(beside[: len(solved) - 1] * solved[1:], 0.0))
            slopes, diagonal, beside = factored(np.where(steps.first, self._before, np.roll(filtered, 1)))

        # A unit that is measured from its own first reading carries that reading's error in every level.
        columns = np.array([left, slopes * gain * steps.durations, 1 - carried])[: 2 + self._noisy_start.any()]
        solved = dpttrs(diagonal, beside, columns.T)[0].T

        def inner(one: int, other: int) -> Floats:
            return np.add.reduceat(columns[one] * solved[other], self._starts)

        squares, pull, weight = inner(0, 0), inner(0, 1), inner(1, 1)
        determinant = np.log(diagonal).sum()
        if len(columns) == 3:
            widening = error * self._noisy_start * inner(2, 2)
            share, on_left, on_pace = error * self._noisy_start / (1 + widening), inner(0, 2), inner(1, 2)
            squares, pull = squares - share * on_left**2, pull - share * on_left * on_pace
            weight, determinant = weight - share * on_pace**2, determinant + np.log1p(widening).sum()
        return -float(len(left) * LOG_TWO_PI + determinant + squares.sum()) / 2, pull, weight


Likelihood = ExactLikelihood | NoisyLikelihood
