"""The lives to expect of a fleet, before a unit's own readings are weighed."""

import math
from dataclasses import dataclass

import numpy as np

from xlcbm.model.arrays import Floats

_SCORES = np.sinh(np.linspace(-5.0, 5.0, 241)) / 2
"""Standard deviations from the mean, closest together in the middle."""
_MOST_FREEDOM, _KERNELS = 8.0, 64
_NEARLY_NORMAL = 30.0
_USUAL_SPREAD = 0.3
"""Of ln(life). It counts as a fraction of one unit, so that a few like lives do not pass for certainty."""


@dataclass(frozen=True, eq=False)
class FleetLives:
    """A density of ln(life), as a table. It is a sum of Student's kernels, so no life is quite ruled out."""

    logs: Floats
    log_densities: Floats

    def log_density(self, logs: Floats) -> Floats:
        beyond = np.maximum(logs - self.logs[-1], 0.0) + np.maximum(self.logs[0] - logs, 0.0)
        return np.asarray(np.interp(logs, self.logs, self.log_densities) - 3 * beyond)

    def beyond(self, logs: Floats, chances: Floats) -> Floats:
        """Unit × chance: the ln(life) that is passed with each chance, by a unit that has reached each of `logs`."""
        density = np.exp(self.log_densities)
        cells = (density[1:] + density[:-1]) / 2 * np.diff(self.logs)
        hazards = -np.log(np.append(np.cumsum(cells[::-1])[::-1], 0.0) + 1e-300)
        reached = np.interp(logs, self.logs, hazards)[:, None]
        return np.asarray(np.maximum(np.interp(reached - np.log(chances), hazards, self.logs), logs[:, None]))


def fleet_lives(logs: Floats, weights: Floats, units: float, *, sure: bool = False) -> FleetLives:
    """From a weighted sample of ln(life) that tells as much as so many `units` would.

    With few units the kernels merge into one, which is Student's prediction; with many they follow the sample.
    `sure` leaves out the doubt about the estimate itself.
    """
    order = np.argsort(logs)
    middles = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    centres = np.interp((np.arange(_KERNELS) + 0.5) / _KERNELS, middles, logs[order])
    mean = float(np.average(logs, weights=weights))
    squares = units * float(np.average((logs - mean) ** 2, weights=weights))
    spread = math.sqrt((squares + _USUAL_SPREAD**2 / units) / (units - 1 + 1 / units))
    width = min(1.5 * units**-0.4, 1.0)
    centres = mean + (centres - mean) * math.sqrt(1 - width**2)
    scale, freedom = spread * math.sqrt(width**2 + 1 / units), min(units + 2, _MOST_FREEDOM)
    if sure:
        scale, freedom = math.sqrt(squares / units + 1e-6) * width, _NEARLY_NORMAL
    grid = mean + np.unique(np.clip(spread * _SCORES, -12.0, 12.0))
    density = ((1 + ((grid[:, None] - centres) / scale) ** 2 / freedom) ** (-(freedom + 1) / 2)).mean(axis=1)
    area = float((density[1:] + density[:-1]) @ np.diff(grid)) / 2
    return FleetLives(grid, np.log(density / area))
