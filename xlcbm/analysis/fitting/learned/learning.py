"""The curve and the lives, learned from the completed and the running records together."""

import math
from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.learned.blocks import Blocks, blocks_of
from xlcbm.analysis.fitting.learned.evidence import Evidence, weigh
from xlcbm.analysis.fitting.learned.fleet_lives import FleetLives, fleet_lives
from xlcbm.analysis.fitting.learned.mean_path import MeanPath, fit_mean_path, with_doubt
from xlcbm.analysis.fitting.readings import Readings
from xlcbm.analysis.fitting.trends import roughness, trends
from xlcbm.model.arrays import Floats, Indices

FEWEST_COMPLETED = 2
CLEAR_RISE = 3.0
"""In standard errors."""
_MOST_PATHS, _MOST_RUNNING = 80, 150
"""A larger fleet is sampled: of each kind of record for the curve, and of the running ones for the lives."""
_CHANCES = (np.arange(16) + 0.5) / 16
_LIFE_ROUNDS = 12
_FEWEST_TO_DIFFER = 5
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Learned:
    path: MeanPath
    fleet: FleetLives
    completed: Floats
    """The lives that were seen."""
    open_lives: Floats
    """Unit × draw: the likely lives of a sample of the units that have not failed."""
    open_weight: float
    """How many such units each of that sample stands for."""
    tells_nothing: bool
    """The readings of the units that failed did not clearly move towards failure."""


def learn(readings: Readings) -> Learned:
    """Needs `FEWEST_COMPLETED` lives. Each unit that has not failed counts at the lives that its readings suggest."""
    done = np.isfinite(readings.lives)
    blocks, completed = _until_failure(readings), readings.lives[done]
    silent = bool(readings.failed.any()) and rise_score(readings) < CLEAR_RISE
    shaping = evenly(done, _MOST_PATHS)
    path = fit_mean_path(blocks.take(shaping), readings.lives[shaping])
    still = ~done & (readings.ages > 0)
    running = evenly(still, _MOST_RUNNING)
    if not len(running):
        fleet = fleet_lives(np.log(completed), np.ones(len(completed)), len(completed))
        return Learned(with_doubt(path, len(shaping)), fleet, completed, np.empty((0, len(_CHANCES))), 0.0, silent)

    ages, weight = readings.ages[running], still.sum() / len(running)
    # The first lives to fail are the short ones, so the search for the others starts wide.
    logs = np.log(np.append(completed, 2 * np.maximum(ages, np.median(completed) / 2)))
    fleet = fleet_lives(logs, np.ones(len(logs)), FEWEST_COMPLETED)
    evidence = weigh(with_doubt(path, len(shaping)), fleet, blocks.take(running), ages)
    if silent:
        evidence = evidence._replace(heights=np.zeros(evidence.heights.shape))
    fleet = _fleet(completed, evidence, weight, fleet)

    # A draw, and not the likeliest life, which would make each path look truer to the curve than it is.
    chances: Floats = np.arange(1, len(running) + 1, dtype=float) * _GOLDEN % 1
    drawn = evidence.lives(fleet, chances[:, None])[:_MOST_PATHS, 0]
    both = np.append(shaping, running[:_MOST_PATHS])
    path = fit_mean_path(blocks.take(both), np.append(readings.lives[shaping], drawn), path)
    return Learned(with_doubt(path, len(shaping)), fleet, completed, evidence.lives(fleet, _CHANCES), weight, silent)


def rise_score(readings: Readings) -> float:
    """How many standard errors the completed units' readings move towards failure, over their lives."""
    done = readings.of(np.flatnonzero(np.isfinite(readings.lives)))
    shares = done.times / done.lives[done.unit]
    lines = trends(done.unit, shares, done.fractions)
    if not lines.weight.any():
        return 0.0
    rise = float(lines.slope @ lines.weight) / lines.weight.sum()
    between = float(np.sum(((lines.slope - rise) * lines.weight) ** 2)) / lines.weight.sum() ** 2
    if len(done.names) < _FEWEST_TO_DIFFER:
        # A few units that rise by different amounts still rise.
        between = 0.0
    within = roughness(done.unit, shares, done.fractions) ** 2 / lines.weight.sum()
    return float(rise / math.sqrt(max(between, within, 1e-18)))


def evenly(chosen: Flags, most: int) -> Indices:
    """The numbers of the chosen, or of an even sample of them."""
    numbers = np.flatnonzero(chosen)
    return numbers if len(numbers) <= most else numbers[np.arange(most) * len(numbers) // most]


def _until_failure(readings: Readings) -> Blocks:
    """A record that passes the failure level ends where it does so."""
    if readings.failed.any():
        return blocks_of(readings.unit, readings.times, readings.fractions)
    lives = readings.lives[readings.unit]
    past = readings.times >= lives
    kept = ~(past & np.roll(past, 1) & (np.diff(readings.unit, prepend=-1) == 0))
    times, levels = np.minimum(readings.times, lives), np.where(past, 1.0, readings.fractions)
    return blocks_of(readings.unit[kept], times[kept], levels[kept])


def _fleet(completed: Floats, evidence: Evidence, weight: float, fleet: FleetLives) -> FleetLives:
    """By expectation and maximisation: the open lives are drawn from the fleet's, which are then fitted to them."""
    for left in range(_LIFE_ROUNDS, 0, -1):
        drawn = np.log(evidence.lives(fleet, _CHANCES))
        logs = np.append(np.log(completed), drawn)
        weights = np.append(np.ones(len(completed)), np.full(drawn.size, weight / len(_CHANCES)))
        variance = np.average((logs - np.average(logs, weights=weights)) ** 2, weights=weights)
        # A running unit counts as far as its life is known more closely than the fleet's.
        known = np.maximum(1 - drawn.var(axis=1) / max(variance, 1e-12), 0.0) ** 2
        # Doubt is added only at the end. Drawn from again and again, it would grow without limit.
        fleet = fleet_lives(logs, weights, len(completed) + float(known.sum()), sure=left > 1)
    return fleet
