"""Fitting a random process, with or without a pace for each unit, a curve, and an error of reading."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from xlcbm.analysis.fitting.candidate import Candidate
from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.likelihood.maximum import LikelihoodMaximum
from xlcbm.analysis.fitting.likelihood.search import Interval, interval_drop
from xlcbm.analysis.fitting.process_likelihood import Likelihood, NoisyLikelihood, ProcessParameters, hidden_level
from xlcbm.analysis.fitting.readings import Readings, Steps
from xlcbm.analysis.fitting.survivors import survivors_of
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation import DEGRADATIONS
from xlcbm.model.degradation.process import RandomProcess

PROCESSES = {
    name: model.increments
    for name, model in DEGRADATIONS.items()
    if issubclass(model, RandomProcess) and model.increments
}
"""The processes that can be fitted, with the likelihood of their rises."""
_COARSE = 0.25
_LOGS = ("wear_time", "wear_spread")
_BOUNDS = {"wear_spread": (math.log(1e-4), math.log(1e4)), "unit_spread": (0.0, 5.0), "noise": (0.0, 1e6)}
_MOST_CURVATURE = 20.0
_SPREAD = 1
_FARTHEST = 60.0
_MANY_STEPS = 10_000
_FEWEST_GROUPS, _MOST_GROUPS, _MOST_STRETCH = 8, 30, 3.0
_UNSEEN_JUMPS = 1.4
"""The curvature hangs on rare large jumps, which a fleet's own scatter mostly misses. Set on synthetic fleets."""


def is_noisy(steps: Steps) -> bool:
    """Readings go backward, or are rounded so coarsely that the rounding acts as noise."""
    lowest = steps.rises.min()
    return bool(lowest < 0 or (lowest == 0 and steps.rises[steps.rises > 0].min() >= _COARSE * steps.rises.mean()))


def least_curvature(steps: Steps) -> float:
    """Wear that slows down levels off, and the readings must stay below that level."""
    highest = float(steps.levels.max())
    return max(math.log1p(-1 / highest) + 0.02, -_MOST_CURVATURE) if highest > 1 else -_MOST_CURVATURE


@dataclass(frozen=True)
class _Axes:
    """The free numbers as the coordinates of a search. The likelihood is even in the two that cannot be negative."""

    names: tuple[str, ...]
    start: ProcessParameters

    def place(self, wear: ProcessParameters) -> Floats:
        scaled = wear._replace(noise=wear.noise / (self.start.noise or 1.0))._asdict()
        return np.array([math.log(scaled[name]) if name in _LOGS else scaled[name] for name in self.names])

    def value(self, name: str, coordinate: float) -> float:
        if name in _LOGS:
            return math.exp(coordinate)
        return (
            coordinate if name == "wear_curvature" else abs(coordinate) * (self.start.noise if name == "noise" else 1)
        )

    def wear(self, place: Floats) -> ProcessParameters:
        values = {name: self.value(name, at) for name, at in zip(self.names, place.tolist(), strict=True)}
        return self.start._replace(**values)


@dataclass(frozen=True, eq=False, kw_only=True)
class Process(Candidate):
    wear: ProcessParameters
    maximum: LikelihoodMaximum
    axes: _Axes
    steps: Steps
    likelihood: Likelihood
    widening: float = 1.0
    """Of every interval, for the doubt in a correction of the estimate."""

    @property
    def _names(self) -> list[str]:
        return [name for name in self.axes.names if name != "noise"]

    @property
    def extra_names(self) -> list[str]:
        """Which of unit_spread and wear_curvature were fitted."""
        return self._names[len(_LOGS) :]

    @cached_property
    def _stretch(self) -> Floats:
        """Real steps have heavy tails: a gamma process adds 1.5 s² / rise to the variance of ln s.

        The unit spread and the curvature lean on the same squares, so their intervals widen alike. With either, an
        interval widens further if groups of units pull the estimate about more than the normal likelihood expects.
        """
        stretch = np.full(len(self.axes.names), self.widening)
        upper = None if self.noise is None or self.at_edge else self.maximum.limit(_SPREAD, 1, 0.5)
        if upper is not None and (deviation := upper - self.maximum.place[_SPREAD]) > 0:
            stretch[_SPREAD:] *= math.sqrt(1 + 1.5 * self.wear.wear_spread**2 / self.steps.rises.sum() / deviation**2)
        if upper is not None and len(self._names) > len(_LOGS) and len(self.steps.last) >= _FEWEST_GROUPS:
            groups = min(len(self.steps.last), _MOST_GROUPS)
            parts = [self._part(self.steps.unit % groups == group) for group in range(groups)]
            stretch = np.maximum(
                stretch, self.widening * np.minimum(self.maximum.sandwich_errors(parts), _MOST_STRETCH)
            )
        if upper is not None and "wear_curvature" in self._names:
            stretch[self._names.index("wear_curvature")] *= 1 + _UNSEEN_JUMPS * min(self.wear.wear_spread, 1.0)
        return stretch

    def refitted(self, readings: Readings) -> "Process":
        peak, steps = self.axes.wear(self.maximum.place), readings.steps
        fit = fit_process(steps, self.likelihood.of(steps), peak, self.extra_names, self.extras)
        # Any correction of this estimate holds for that one too.
        wear = moved(fit.wear, peak, self.wear)
        return replace(fit, wear=wear, inputs={name: getattr(wear, name) for name in fit.inputs})

    def _part(self, chosen: Flags) -> Callable[[Floats], float]:
        likelihood = self.likelihood.of(self.steps.take(chosen))
        return lambda place: likelihood(self.axes.wear(place))

    def _about_estimate(self, place: Floats) -> ProcessParameters:
        """A place on the likelihood's slopes, stretched, and moved as the estimate was from the maximum."""
        maximum = self.maximum.place
        away = maximum + (place - maximum) * self._stretch
        away = np.clip(away, maximum - _FARTHEST, maximum + _FARTHEST)
        return moved(
            self.axes.wear(np.where(self.maximum.lowest == 0, np.maximum(away, 0.0), away)),
            self.axes.wear(maximum),
            self.wear,
        )

    def intervals(self, confidence: float) -> dict[str, Interval]:
        def limit(axis: int, name: str, side: int) -> float | None:
            found, place = self.maximum.limit(axis, side, interval_drop(confidence)), self.maximum.place.copy()
            if found is None:
                return 0.0 if (name, side) == ("unit_spread", -1) else None
            place[axis] = found
            return float(getattr(self._about_estimate(place), name))

        return {name: (limit(axis, name, -1), limit(axis, name, 1)) for axis, name in enumerate(self._names)}

    def region(self, confidence: float, points: int) -> list[dict[str, Any]]:
        """Round an ellipse; with more than two numbers, along a curve that winds about their ellipsoid."""
        size, angles = len(self._names), 2 * math.pi * np.arange(points) / points
        drop = float(special.gammaincinv(size / 2, confidence))
        directions = np.array([-np.sin(angles), -np.cos(angles), -np.cos(3 * angles), -np.sin(3 * angles)])[:size]
        edges = [self.maximum.edge(direction, drop) for direction in directions.T]
        found = [self._about_estimate(edge) for edge in edges if edge is not None]
        return [self.inputs | {name: getattr(wear, name) for name in self._names} for wear in found]


def moved(wear: ProcessParameters, origin: ProcessParameters, target: ProcessParameters) -> ProcessParameters:
    """`wear`, shifted as `origin` is to `target`. Spreads of pace and of readings add up by their squares."""

    def spread(name: str) -> float:
        own, before, after = (getattr(one, name) ** 2 for one in (wear, origin, target))
        return math.sqrt(max(own + (after - before), 0.0))

    return ProcessParameters(
        wear.wear_time * (target.wear_time / origin.wear_time),
        wear.wear_spread * (target.wear_spread / origin.wear_spread),
        spread("unit_spread"),
        wear.wear_curvature + (target.wear_curvature - origin.wear_curvature),
        spread("noise"),
    )


def fit_process(
    steps: Steps,
    likelihood: Likelihood,
    start: ProcessParameters,
    free: Sequence[str],
    extras: tuple[str, ...] = (),
) -> Process:
    """`free` names which of unit_spread and wear_curvature are fitted; any other stays as in `start`."""
    noisy = isinstance(likelihood, NoisyLikelihood)
    if noisy:
        start = start._replace(noise=max(start.noise, 0.05 * float(steps.rises.std()), 1e-9))
    # The likelihood has no slope at a unit spread of 0, so a search cannot start there.
    start = start._replace(unit_spread=max(start.unit_spread, 0.02 * ("unit_spread" in free)))
    axes = _Axes((*_LOGS, *free, *["noise"] * noisy), start)
    log_time = math.log(axes.start.wear_time)
    bounds = _BOUNDS | {
        "wear_time": (log_time - 60, log_time + 60),
        "wear_curvature": (least_curvature(steps), _MOST_CURVATURE),
    }
    if noisy and (free or start.unit_spread or start.wear_curvature):
        bounds["noise"] = _least_noise(steps) / axes.start.noise, bounds["noise"][1]
    lowest, highest = np.array([bounds[name] for name in axes.names]).T
    survivors = survivors_of(steps)

    def height(place: Floats) -> float:
        wear = axes.wear(place)
        return likelihood(wear) - (survivors.log_chance(survivors.running(wear)) if survivors else 0.0)

    maximum = LikelihoodMaximum(
        height,
        axes.place(axes.start),
        lowest,
        highest,
        costly=len(steps.rises) > _MANY_STEPS,
    )
    wear = axes.wear(maximum.place)
    names = [name for name in ProcessParameters._fields[:-1] if name in axes.names or getattr(wear, name)]
    return Process(
        inputs={name: getattr(wear, name) for name in names},
        log_likelihood=maximum.log_likelihood,
        parameters=len(axes.names),
        noise=wear.noise if noisy else None,
        at_edge=bool(min(maximum.place[_SPREAD] - lowest[_SPREAD], highest[_SPREAD] - maximum.place[_SPREAD]) < 0.1),
        notes=[] if "wear_curvature" in names else _drift_notes(steps),
        extras=extras,
        wear=wear,
        maximum=maximum,
        axes=axes,
        steps=steps,
        likelihood=likelihood,
    )


def _least_noise(steps: Steps) -> float:
    """Large steps can hide a small noise from the two moments, but only noise makes a reading go backward."""
    falls = -steps.rises[steps.rises < 0]
    # Two errors alone differ by a median 0.954 σ. A few falls say little, so they count for less.
    return float(np.median(falls)) / 0.954 * len(falls) / (len(falls) + 4) if len(falls) else 0.0


def first_guess(
    steps: Steps, noisy: bool, fixed: Mapping[str, float], free: Sequence[str], near: ProcessParameters | None
) -> ProcessParameters:
    """By moments, at the curvature that is fixed or was found nearby."""
    curvature = fixed.get("wear_curvature", near.wear_curvature if near and "wear_curvature" in free else 0.0)
    used = hidden_level(np.maximum(steps.levels, 0.0) if curvature else steps.levels, curvature)
    opening = steps.levels - steps.rises
    opening = hidden_level(np.maximum(opening, 0.0), curvature) if curvature else opening
    rises = used - np.where(steps.first, opening, np.roll(used, 1))
    worn, ages = np.maximum(used[steps.last], 1e-3 * np.abs(used).max()), steps.ends[steps.last]
    wear_time, unit_spread = float(ages.sum() / worn.sum()), fixed.get("unit_spread", 0.0)
    if "unit_spread" in free:
        unit_spread = math.sqrt(np.average(np.log(worn / ages * wear_time) ** 2, weights=worn))
    left = rises - steps.durations * ((worn / ages)[steps.unit] if unit_spread else 1 / wear_time)
    squares, noise = float(left @ left), 0.0
    if noisy:
        shared = max(-float((left[1:] * left[:-1])[~steps.first[1:]].sum()), 0.05 * squares, 1e-18)
        noise = math.sqrt(shared / len(left))
        # Dense readings show the wear's own scatter only over longer stretches.
        stretch = max(len(left) // len(worn) // 20, 1)
        longer = np.add.reduceat(left, np.arange(0, len(left), stretch))
        squares = float(longer @ longer)
        squares = max(squares - 2 * noise**2 * len(longer), 0.1 * squares)
    wear = ProcessParameters(wear_time, max(math.sqrt(squares / worn.sum()), 1e-3), unit_spread, curvature, noise)
    return wear._replace(noise=near.noise) if noisy and near and near.noise > 0.3 * noise else wear


def _drift_notes(steps: Steps) -> list[str]:
    """The processes keep one mean pace for life. Says so where early and late steps clearly differ."""
    late = steps.ends > np.median(steps.ends)
    if min(late.sum(), (~late).sum()) < 10:
        return []
    paces, variance = [], 0.0
    for half in (~late, late):
        time = steps.durations[half].sum()
        paces.append(steps.rises[half].sum() / time)
        variance += ((steps.rises[half] - paces[-1] * steps.durations[half]) ** 2).sum() / time**2
    change = paces[1] - paces[0]
    if abs(change) < max(4 * math.sqrt(variance), 0.25 * max(paces)):
        return []
    way = "speeds up" if change > 0 else "slows down"
    return [f"Wear {way} with age, but this model keeps one mean pace, so it may misjudge the life."]
