"""How old a component was when its record began, from its level then and its pace since."""

import math

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.trends import Trends, roughness, trends
from xlcbm.model.arrays import Floats, Indices
from xlcbm.model.curve import level_of, used_share

_AS_NEW = 0.05
"""A first reading within this share of the way to failure, or within its own scatter, is of a new component."""
_CURVATURES = np.arange(-3.0, 8.01, 0.25)
_CLEAR_BEND = 6.0
"""The gain in log-likelihood that proves a curve."""
_MOST_UNITS = 300
_SPREADS = np.geomspace(0.02, 1.5, 16)
_SCORES = np.linspace(-4.0, 4.0, 161)


def unrecorded_ages(unit: Indices, times: Floats, fractions: Floats, unknown: Flags) -> Floats:
    """For each unit; 0 if its age is known, or it began as new. Readings are sorted, and on the model's scale."""
    firsts = fractions[np.diff(unit, prepend=-1) != 0]
    # Nothing is younger than new, so the readings below that level show how far new components scatter.
    below = firsts[firsts < 0]
    scatter = max(roughness(unit, times, fractions), math.sqrt(np.mean(below**2)) if len(below) else 0.0)
    worn = unknown & (firsts > max(_AS_NEW, 3 * scatter))
    if not worn.any():
        return np.zeros(len(unknown))
    sample = unit < _MOST_UNITS
    used = _used(fractions, _curvature(unit[sample], times[sample], fractions[sample]))
    lines = trends(unit, times, used)
    if not (lines.slope * lines.weight).sum() > 0:
        return np.zeros(len(unknown))
    last = np.diff(unit, append=-1) != 0
    pace = _paces(lines, _slope_errors(unit, times, used, lines))
    ages = np.maximum(lines.level / pace - lines.time, 0.01 * times[last] + 1e-3 / pace)
    return np.where(worn, ages, 0.0)


def _used(fractions: Floats, curvature: float) -> Floats:
    """The share of the life, going on straight for readings outside 0 to 1."""
    within = np.clip(fractions, 0.0, 1.0)
    return used_share(within, curvature) + (fractions - within) * (abs(curvature) < 1)


def _curvature(unit: Indices, times: Floats, fractions: Floats) -> float:
    """The curve along which each unit moves most steadily; 0 unless the readings clearly bend."""
    working = fractions <= 1
    unit, times, fractions = np.unique(unit[working], return_inverse=True)[1], times[working], fractions[working]
    freedom = len(unit) - 2 * len(np.unique(unit))
    if freedom < 4:
        return 0.0

    def squares(curvature: float) -> float:
        lines = trends(unit, times, _used(fractions, curvature))
        along = lines.level[unit] + lines.slope[unit] * (times - lines.time[unit])
        return float(np.sum((fractions - level_of(np.minimum(along, 2.0), curvature)) ** 2)) + 1e-20

    found = np.array([squares(curvature) for curvature in _CURVATURES])
    gain = freedom / 2 * math.log(squares(0.0) / found.min())
    return float(_CURVATURES[found.argmin()]) if gain > _CLEAR_BEND else 0.0


def _slope_errors(unit: Indices, times: Floats, used: Floats, lines: Trends) -> Floats:
    """The standard error of each unit's slope, from errors of reading and from wear that wanders."""
    off = used - lines.level[unit] - lines.slope[unit] * (times - lines.time[unit])
    same = np.diff(unit) == 0
    freedom = max(float(np.maximum(lines.size - 2, 0).sum()), 1.0)
    steps, gaps = np.diff(off)[same], np.diff(times)[same]
    # An error of reading adds to one step what it takes from the next; wandering does not.
    pairs = (np.diff(off)[1:] * np.diff(off)[:-1])[same[1:] & same[:-1]]
    step = float(steps @ steps) / freedom
    noise = float(np.clip(-pairs.sum() / freedom, 0.0, step / 2))
    wander = (step - 2 * noise) / float(gaps.mean())
    weight = np.maximum(lines.weight, 1e-300)
    variance = noise / weight + wander / np.sqrt(12 * weight / lines.size)
    return np.where(lines.weight > 0, np.sqrt(variance), np.inf)


def _paces(lines: Trends, errors: Floats) -> Floats:
    """Each unit's share of life per hour: its own slope, drawn towards the fleet's as far as it is in doubt."""
    sloped = lines.weight > 0
    usual = max(float(np.median(lines.slope[sloped])), 0.5 * float(lines.slope @ lines.weight / lines.weight.sum()))

    def weighed(spread: float) -> tuple[Floats, Floats]:
        """Unit × pace: the chance of each, up to a factor that does not depend on the spread."""
        paces = usual * np.exp(spread * _SCORES)
        blur = np.hypot(np.minimum(errors, 1e3 * usual)[:, None], paces * spread * (_SCORES[1] - _SCORES[0]))
        misses = (lines.slope[:, None] - paces) / blur
        return paces, np.exp(-(misses**2 + _SCORES**2) / 2) * usual / blur + 1e-300

    paces, chances = weighed(max(_SPREADS, key=lambda spread: np.log(weighed(spread)[1].sum(axis=1)).sum()))
    return np.asarray(np.exp(chances @ np.log(paces) / chances.sum(axis=1)))
