"""Straight lines through the readings of each unit, and the scatter about them."""

from typing import NamedTuple

import numpy as np

from xlcbm.model.arrays import Floats, Indices

_MAD = 1.4826
"""From a median absolute deviation to a normal standard deviation."""


class Trends(NamedTuple):
    """For each unit, a least-squares line through its mean time and mean level."""

    size: Floats
    time: Floats
    level: Floats
    slope: Floats
    """0 for a unit with one reading."""
    weight: Floats
    """The sum of the squared distances from the mean time."""

    def at(self, times: Floats | float) -> Floats:
        return self.level + self.slope * (times - self.time)


def trends(unit: Indices, times: Floats, levels: Floats) -> Trends:
    """`unit` counts from 0 without gaps."""
    count = np.bincount(unit).astype(float)
    time, level = (np.bincount(unit, values) / count for values in (times, levels))
    away = times - time[unit]
    weight = np.bincount(unit, away**2).astype(float)
    slope = np.bincount(unit, away * (levels - level[unit])) / np.where(weight > 0, weight, 1.0)
    return Trends(count, time, level, slope, weight)


def places(unit: Indices) -> tuple[Indices, Indices]:
    """For each of the sorted readings: how many of its unit's come before it, and how many the unit has."""
    sizes = np.bincount(unit)
    return np.arange(len(unit)) - (np.cumsum(sizes) - sizes)[unit], sizes[unit]


def robust_spread(values: Floats) -> float:
    return _MAD * float(np.median(np.abs(values - np.median(values)))) if len(values) else 0.0


def roughness(unit: Indices, times: Floats, levels: Floats, inner: Indices | None = None) -> float:
    """The usual error of a reading, from how far each, or each of `inner`, lies off the line between its neighbours."""
    if inner is None:
        inner = np.flatnonzero((unit[2:] == unit[:-2]) & (times[2:] > times[:-2])) + 1
    share = (times[inner] - times[inner - 1]) / (times[inner + 1] - times[inner - 1])
    off = levels[inner] - levels[inner - 1] * (1 - share) - levels[inner + 1] * share
    return robust_spread(off / np.sqrt(1 + share**2 + (1 - share) ** 2))
