"""The time that a random process takes to rise by a given distance, looked up in one table for each process."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from xlcbm.model.arrays import Floats, special

if TYPE_CHECKING:
    from xlcbm.model.degradation.process import RandomProcess

_SCORES = np.linspace(-4.5, 4.5, 73)
_DISTANCES = np.linspace(-10.0, 18.0, 113)
"""ln(distance / wear_spread²). In these units a process is the same at every spread."""


def passage_quantiles(process: "RandomProcess", distance: Floats, chance: Floats) -> Floats:
    """In units of the wear time."""
    from scipy.ndimage import map_coordinates

    variance = process.wear_spread**2
    size = np.clip(np.log(np.maximum(distance, 1e-300) / variance), _DISTANCES[0], _DISTANCES[-1])
    score = special().ndtri(np.clip(chance, 1e-9, 1 - 1e-9))
    places = [(values - axis[0]) / (axis[1] - axis[0]) for values, axis in ((size, _DISTANCES), (score, _SCORES))]
    ratio = np.exp(map_coordinates(_table(type(process)(1.0, 1.0)), places, order=1, mode="nearest"))
    return np.asarray(ratio * np.maximum(distance, np.exp(_DISTANCES[0]) * variance))


@lru_cache
def _table(standard: "RandomProcess") -> Floats:
    """Distance × normal score: ln(time of passage / distance), by bisection."""
    distance, chance = np.exp(_DISTANCES)[:, None], special().ndtr(_SCORES)
    # Far away the time is normal, where the exact formulas are slow.
    table = np.log(np.maximum(1 + _SCORES / np.sqrt(distance), 1e-9))
    near = distance[distance[:, 0] < 3000]
    ratio, step = np.zeros((len(near), len(chance))), np.minimum(20.0, 8 / np.sqrt(near))
    for _ in range(17):
        step /= 2
        ratio += np.where(standard.reached(near * np.exp(ratio), near) < chance, step, -step)
    table[: len(near)] = ratio
    return np.asarray(table)
