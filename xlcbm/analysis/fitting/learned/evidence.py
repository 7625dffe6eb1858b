"""What the readings of running units say of their lives."""

from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.learned.blocks import Blocks
from xlcbm.analysis.fitting.learned.fleet_lives import FleetLives
from xlcbm.analysis.fitting.learned.mean_path import MeanPath
from xlcbm.model.arrays import Floats

_SHARES = np.array([1.0, 0.94, 0.86, 0.76, 0.65, 0.53, 0.4, 0.27, 0.15, 0.05])
_CHANCES = np.array([1 - 1e-5, 0.99, 0.92, 0.75, 0.5, 0.25, 0.08, 0.01, 1e-4])
"""The first lives to be tried: those of which these shares are used, and those that the fleet passes so often."""
_REFINEMENTS = (np.linspace(0.04, 0.96, 9), np.linspace(0.02, 0.98, 12))
_CAUTION = 0.4
"""Further lives are tried where the readings point, taking them at this share of their weight."""
_CUTS = np.arange(4) / 4


class Evidence(NamedTuple):
    """Unit × node: values of ln(life) that rise from the unit's age, and the readings' log-likelihood at each."""

    logs: Floats
    heights: Floats

    def lives(self, fleet: FleetLives, chances: Floats, trust: float = 1.0) -> Floats:
        """Unit × chance: quantiles of the life. The likelihood counts to the power `trust`; 0 is age alone."""
        if not trust or not self.heights.any():
            return np.exp(fleet.beyond(self.logs[:, 0], 1 - chances))
        logs, masses, _ = self._cells(fleet, trust)
        return np.exp(_quantiles(logs, masses, chances))

    def log_chance(self, fleet: FleetLives) -> Floats:
        """For each unit: of its readings, and of its running until the last of them."""
        _, masses, top = self._cells(fleet, 1.0)
        return np.asarray(top + np.log(masses.sum(axis=1)))

    def _cells(self, fleet: FleetLives, trust: float) -> tuple[Floats, Floats, Floats]:
        """Finer edges, the chance between them up to a factor, and the logarithm of that factor."""
        logs, heights = (_finer(values) for values in self)
        density = trust * heights + fleet.log_density(logs)
        top = density.max(axis=1)
        density = np.exp(density - top[:, None])
        return logs, (density[:, 1:] + density[:, :-1]) / 2 * np.diff(logs) + 1e-300, top


def weigh(path: MeanPath, fleet: FleetLives, blocks: Blocks, ages: Floats, given: Floats | None = None) -> Evidence:
    """Of units that still ran at these ages. Readings up to the ages in `given` are taken as known."""
    least = np.log(np.maximum(ages, 1e-6 * np.exp(np.median(fleet.logs))))
    logs = np.hstack([least[:, None] - np.log(_SHARES), fleet.beyond(least, _CHANCES)])
    found = _sorted(logs, path.log_likelihood(blocks, np.exp(logs), given))
    for chances in _REFINEMENTS:
        # A narrow peak may hide beside the best node, so each cell counts by its higher end.
        density = _CAUTION * found.heights + fleet.log_density(found.logs)
        ends = np.exp(density - density.max(axis=1, keepdims=True))
        masses = np.maximum(ends[:, 1:], ends[:, :-1]) * np.sqrt(np.diff(found.logs)) + 1e-300
        logs = _quantiles(found.logs, masses, chances)
        heights = path.log_likelihood(blocks, np.exp(logs), given)
        found = _sorted(np.hstack([found.logs, logs]), np.hstack([found.heights, heights]))
    return found


def _sorted(logs: Floats, heights: Floats) -> Evidence:
    order = np.argsort(logs, axis=1)
    return Evidence(np.take_along_axis(logs, order, 1), np.take_along_axis(heights, order, 1))


def _finer(values: Floats) -> Floats:
    between = values[:, :-1, None] + np.diff(values)[..., None] * _CUTS
    return np.hstack([between.reshape(len(values), -1), values[:, -1:]])


def _quantiles(edges: Floats, masses: Floats, chances: Floats) -> Floats:
    """Row × chance, for rows of cells that each hold their mass evenly."""
    totals = np.cumsum(np.hstack([np.zeros((len(masses), 1)), masses]), axis=1)
    # Each row is moved to a stretch of its own, so that one search serves them all.
    apart = 2.0 * np.arange(len(masses))[:, None]
    return np.interp(chances + apart, (totals / totals[:, -1:] + apart).ravel(), edges.ravel())
