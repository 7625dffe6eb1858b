"""Fitting paths of fixed shape: a reading is g(time / life) plus an error, and each unit draws its own life.

Least squares give each unit's pace (1 / life) and its standard error. The life distribution is then fitted
to the paces with those errors, so a unit with few or early readings counts for no more than it shows.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from xlcbm.analysis.fitting.candidate import LIFE_NAMES, Candidate, LifeCandidate
from xlcbm.analysis.fitting.likelihood.profile import SCALE, SHAPE, ProfileLikelihood
from xlcbm.analysis.fitting.likelihood.search import Interval, crossing, interval_drop, maximise
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.fitting.survivors import survivors_of
from xlcbm.errors import InputError
from xlcbm.model.arrays import Floats
from xlcbm.model.curve import level_of
from xlcbm.model.lives import LIVES

PATHS = ("linear", "exponential")
_CURVATURES = (-30.0, 30.0)
_LEAST_NOISE = 1e-7
"""Exact data would otherwise have an infinite likelihood."""
_SHARPNESS = ((0.05, 4), (0.2, 10), (0.6, 24))
"""Up to this ratio of a pace's error to the spread of the lives, this many nodes."""
_LOG_TWO_PI = math.log(2 * math.pi)


@dataclass(frozen=True, eq=False)
class _Paces:
    """Near a unit's best pace, its sum of squares grows by weight × (pace - best)²."""

    pace: Floats
    weight: Floats
    squares: float


class _Units:
    """The units that have a reading after time 0."""

    def __init__(self, readings: Readings) -> None:
        later, own_start = readings.ends_step, readings.own_start | readings.skips_first
        read = np.bincount(readings.unit, later) > 0
        before_step = np.append(later[1:] & (np.diff(readings.unit) == 0), False)
        kept = later | (before_step & own_start[readings.unit])
        self._times, self._levels = readings.times[kept], readings.fractions[kept]
        self._starts = np.flatnonzero(np.diff(readings.unit[kept], prepend=-1))
        self._sizes = np.diff(self._starts, append=len(self._times))
        self._own_start = own_start[read]
        self.names = [name for name, used in zip(readings.names, read, strict=True) if used]
        self.count = len(self.names)
        self.survivors = survivors_of(readings.steps)
        self.freedom = int(later.sum()) - self.count
        # From the density of readings about an unknown start to that of the steps between them.
        self.constant = -float(np.log(self._sizes[self._own_start]).sum()) / 2

    def paces(self, curvature: float) -> _Paces:
        """By Gauss-Newton steps for all units at once."""
        times = self._times
        if abs(curvature) < 1e-12:
            return self._improved(np.zeros(self.count), self._levels, times)
        growth = math.expm1(curvature)
        used = np.log1p(np.maximum(self._levels * growth, min(growth, 0.0) / 2 - 0.5)) / curvature
        pace = self._sum(np.maximum(used, 0.0) * self._levels**2 * times) / (
            self._sum((self._levels * times) ** 2) + 1e-300
        )
        # No step may change a unit's last level by more than a factor e.
        reach = 1 / (abs(curvature) * np.maximum.reduceat(times, self._starts))
        for _ in range(30):
            level = level_of(self._each(pace) * times, curvature)
            found = self._improved(pace, self._levels - level, curvature * times * (level + 1 / growth))
            step = np.clip(found.pace - pace, -reach, reach)
            if (found.weight * step**2).sum() <= 1e-12 * found.squares + 1e-26:
                return found
            pace = pace + step
        left = self._centred(self._levels - level_of(self._each(pace) * times, curvature))
        return _Paces(pace, found.weight, float((left**2).sum()))

    def noise(self, paces: _Paces) -> float:
        return max(math.sqrt(paces.squares / self.freedom) if self.freedom else 0.0, _LEAST_NOISE)

    def fit_within(self, paces: _Paces) -> float:
        """The log-likelihood of the readings' scatter about their own paths."""
        variance = self.noise(paces) ** 2
        return -(self.freedom * (_LOG_TWO_PI + math.log(variance)) + paces.squares / variance) / 2

    def _improved(self, pace: Floats, left: Floats, slope: Floats) -> _Paces:
        left, slope = self._centred(left), self._centred(slope)
        weight = self._sum(slope * slope) + 1e-200
        step = self._sum(slope * left) / weight
        return _Paces(pace + step, weight, float(((left - self._each(step) * slope) ** 2).sum()))

    def _centred(self, values: Floats) -> Floats:
        if not self._own_start.any():
            return values
        return values - self._each(self._sum(values) / self._sizes * self._own_start)

    def _sum(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._starts)

    def _each(self, values: Floats) -> Floats:
        return np.repeat(values, self._sizes)


@cache
def _normal_rule(order: int) -> tuple[Floats, Floats]:
    """Nodes and log-weights, each as a column."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(order)
    return nodes[:, None], np.log(weights / weights.sum())[:, None]


def _log_sum(terms: Floats) -> float:
    """Σ over columns of ln Σ exp(terms)."""
    top = terms.max(axis=0)
    return float((top + np.log(np.exp(np.maximum(terms - top, -60.0)).sum(axis=0))).sum())


def _life_profile(units: _Units, paces: _Paces, life: str) -> ProfileLikelihood:
    """Each unit's likelihood is an integral over its true pace, on nodes from the narrower of the two densities."""
    pace, error = paces.pace, units.noise(paces) / np.sqrt(paces.weight)
    constant = units.fit_within(paces) + units.constant - float(np.log(paces.weight).sum()) / 2
    typical = float(np.median(np.maximum(pace, error)))
    blur = error / np.maximum(pace, typical)
    order = np.argsort(blur)
    pace, error, blur = pace[order], error[order], blur[order]
    rules = [_normal_rule(size) for _, size in _SHARPNESS]
    log_paces = [np.log(np.maximum(pace + error * nodes, 1e-12 * typical)) for nodes, _ in rules]
    tails = special.ndtr(rules[-1][0][: len(rules[-1][0]) // 2, 0])

    def likelihood(log_scale: float, log_shape: float) -> float:
        lives, total, done = LIVES[life](math.exp(log_scale), math.exp(log_shape)), constant, 0
        for (limit, _), (_, log_weights), logs in zip(_SHARPNESS, rules, log_paces, strict=True):
            end = int(np.searchsorted(blur, limit * lives.log_spread))
            if end > done:
                part, done = logs[:, done:end], end
                total += _log_sum(lives.log_density(-part) - part + log_weights)
        if done < len(pace):
            true = 1 / np.append(lives.ppf(tails), lives.isf(tails[::-1]))
            misses = (pace[done:] - true[:, None]) / error[done:]
            total += _log_sum(rules[-1][1] - (misses**2 + _LOG_TWO_PI) / 2) - float(np.log(error[done:]).sum())
        if survivors := units.survivors:
            total -= survivors.log_chance(lives.sf(survivors.ages))
        return total

    clear = pace > 3 * error
    spread = float(np.log(pace[clear]).std()) if clear.sum() > 1 else 0.5
    return ProfileLikelihood(likelihood, LIVES[life].near_weibull(1 / typical, 1.2 / max(spread, 0.02)))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Straight(LifeCandidate):
    def refitted(self, readings: Readings) -> Candidate:
        return fit_path(readings, "exponential" if "curvature" in self.inputs else "linear", self.inputs["life"])


@dataclass(frozen=True, eq=False, kw_only=True)
class _Curved(_Straight):
    """The profile holds the curvature at its estimate, so the curvature's own doubt is added here."""

    units: _Units
    _known: dict[float, list[dict[str, Any] | None]] = field(default_factory=dict)

    def _ends(self, drop: float) -> list[dict[str, Any] | None]:
        """The inputs refitted at the lowest and the highest curvature."""
        if drop in self._known:
            return self._known[drop]

        def height(curvature: float) -> float:
            return self.units.fit_within(self.units.paces(curvature))

        best = self.inputs["curvature"]
        limits = [crossing(height, height(best) - drop, best, end) for end in _CURVATURES]
        self._known[drop] = [None if limit is None else self._at_curvature(limit) for limit in limits]
        return self._known[drop]

    def _at_curvature(self, curvature: float) -> dict[str, Any]:
        estimate = _life_profile(self.units, self.units.paces(curvature), self.inputs["life"]).estimate
        return self.inputs | {"curvature": curvature} | dict(zip(LIFE_NAMES, estimate, strict=True))

    def intervals(self, confidence: float) -> dict[str, Interval]:
        low, high = ends = self._ends(interval_drop(confidence))
        intervals = super().intervals(confidence)
        for axis in (SCALE, SHAPE):
            name, estimate = LIFE_NAMES[axis], self.profile.estimate[axis]
            shifts = [math.log(end[name] / estimate) for end in ends if end]
            lower, upper = (
                None
                if limit is None or len(shifts) < 2
                else estimate
                * math.exp(side * math.hypot(math.log(limit / estimate), max(0, *(side * s for s in shifts))))
                for side, limit in zip((-1, 1), intervals[name], strict=True)
            )
            intervals[name] = lower, upper
        return intervals | {"curvature": (low["curvature"] if low else None, high["curvature"] if high else None)}

    def region(self, confidence: float, points: int) -> list[dict[str, Any]]:
        return super().region(confidence, points) + [end for end in self._ends(-math.log1p(-confidence)) if end]


def fit_path(readings: Readings, degradation: str, life: str) -> Candidate:
    """Raises `InputError`, with a reason to follow the model's name, where the readings do not allow it."""
    if readings.runs_in:
        raise InputError("cannot follow a run-in")
    units = _Units(readings)
    if units.count < 2:
        raise InputError("needs at least two units, to see how their lives differ")
    straight = units.paces(0.0)
    error = units.noise(straight) / np.sqrt(straight.weight)
    fastest = straight.pace + 4 * error
    if (dead := fastest < 1e-4 * straight.pace.max()).any():
        raise InputError(f"needs every unit to wear, and unit {units.names[int(np.argmax(dead))]} does not")
    notes = []
    if (idle := (straight.pace < 3 * error) & (fastest < 0.2 * np.median(straight.pace))).any():
        name = units.names[int(np.argmax(idle))]
        notes.append(f"Unit {name} shows no wear, which weighs heavily; leave it out if its sensor is dead.")
    curved = degradation != "linear"
    if curved and units.freedom < 2:
        raise InputError("needs several readings of a unit, to see its path bend")
    inputs: dict[str, Any] = {"life": life}
    if curved:
        inputs["curvature"] = maximise(lambda value: -units.paces(value).squares, 0.0, _CURVATURES)[0]
    paces = units.paces(inputs["curvature"]) if curved else straight
    profile = _life_profile(units, paces, life)
    found: dict[str, Any] = {
        "inputs": inputs | dict(zip(LIFE_NAMES, profile.estimate, strict=True)),
        "log_likelihood": profile.log_likelihood,
        "parameters": 2 + bool(units.freedom) + curved,
        "noise": units.noise(paces) if units.freedom else None,
        "at_edge": profile.at_edge,
        "notes": notes,
        "profile": profile,
    }
    return _Curved(**found, extras=("curvature",), units=units) if curved else _Straight(**found)
