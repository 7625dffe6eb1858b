"""The fleet's mean path over the share of life used, and how single paths scatter about it.

The scatter is normal. Its covariance is a sum of the parts in `PARTS`, each with a variance that is fitted.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.learned.blocks import Blocks
from xlcbm.model.arrays import Floats

STEPS = 20
KNOTS = np.linspace(0.0, 1.0, STEPS + 1)
PARTS = (
    "offset",  # a constant of the unit's own
    "start",  # its own level when new
    "end",  # its own level at failure
    "bend",  # it runs ahead of the curve, or behind, all its life
    "wander",  # the level wanders, as a Brownian bridge
    "warp",  # the share of life that the level shows wanders likewise
    "noise",  # an error of reading
    "late noise",  # one that grows with the level
)
_LASTING, _BRIDGES, _NOISES = slice(0, 4), slice(4, 6), slice(6, 8)
_ROUNDS = 25
_LEAST = 1e-7
"""The least variance of a block, as a share of that of all levels. Exact readings would have no likelihood."""
_KINK = 0.15
"""The usual change in the curve's rise from one step to the next, as a share of the levels' standard deviation."""
_AT_ONCE = 1500


@dataclass(frozen=True, eq=False)
class MeanPath:
    levels: Floats
    """At `KNOTS`, joined by straight lines. They never fall."""
    variances: Floats
    """Of each of `PARTS`."""
    least: float

    def at(self, shares: Floats) -> Floats:
        return np.interp(shares, KNOTS, self.levels)

    def lasting_variance(self, shares: Floats) -> Floats:
        """Of the scatter that further readings would not average out."""
        loads = self._loads(shares) ** 2
        bridges = loads[..., _BRIDGES] @ self.variances[_BRIDGES] * shares * (1 - shares)
        return np.asarray(loads[..., _LASTING] @ self.variances[_LASTING] + bridges)

    def noise_variance(self, shares: Floats) -> Floats:
        return np.asarray(self._loads(shares)[..., _NOISES] ** 2 @ self.variances[_NOISES])

    def log_likelihood(self, blocks: Blocks, lives: Floats, given: Floats | None = None) -> Floats:
        """Unit × life: of each unit's readings, were that its life. Those up to its age in `given` are known."""
        step = max(_AT_ONCE // lives.shape[1], 1)
        counted = (blocks.counts > 0) & (blocks.times > (-1.0 if given is None else given[:, None]))
        some = [slice(start, start + step) for start in range(0, len(lives), step)]
        return np.vstack([self._log_likelihood(blocks.take(units), lives[units], counted[units]) for units in some])

    def _log_likelihood(self, blocks: Blocks, lives: Floats, counted: Flags) -> Floats:
        shares, counts = np.minimum(blocks.times[:, None] / lives[..., None], 1.0), blocks.counts[:, None]
        size = shares.shape[-1]
        # With the residuals as a last row, Cholesky's factor holds them whitened.
        bordered = np.empty((*lives.shape, size + 1, size + 1))
        bordered[..., :size, :size] = self._covariance(shares, counts)
        bordered[..., size, :size] = (blocks.levels[:, None] - self.at(shares)) * (counts > 0)
        bordered[..., size, size] = 1e200
        factor = np.linalg.cholesky(bordered)
        deviations = np.diagonal(factor, axis1=-2, axis2=-1)[..., :size]
        terms = factor[..., size, :size] ** 2 / 2 + np.log(deviations) + math.log(2 * math.pi) / 2
        return np.asarray(-(terms * counted[:, None]).sum(axis=-1))

    @cached_property
    def _risen(self) -> Floats:
        """At each knot, the share of the curve's whole rise."""
        rise = self.levels[-1] - self.levels[0]
        return (self.levels - self.levels[0]) / rise if rise > 0 else KNOTS

    def _loads(self, shares: Floats) -> Floats:
        """Along a new last axis: how much of each part shows at these shares of the life."""
        risen, slope = (np.interp(shares, KNOTS, values) for values in (self._risen, np.gradient(self._risen, KNOTS)))
        ones = np.ones(shares.shape)
        return np.stack([ones, 1 - risen, risen, slope * shares * (1 - shares), ones, slope, ones, risen], axis=-1)

    def _covariance(self, shares: Floats, counts: Floats) -> Floats:
        """Only its lower triangle is right. A block with no reading stands apart, with a variance of 1."""
        loads = self._loads(shares) * np.sqrt(self.variances) * (counts > 0)[..., None]
        # For a later share s and an earlier t, a bridge's covariance is (1 - s) t.
        later, earlier = loads[..., : _NOISES.start].copy(), loads[..., : _NOISES.start].copy()
        later[..., _BRIDGES] *= 1 - shares[..., None]
        earlier[..., _BRIDGES] *= shares[..., None]
        covariance = later @ earlier.swapaxes(-1, -2)
        noise = (loads[..., _NOISES] ** 2).sum(axis=-1) / np.maximum(counts, 1.0) + self.least
        diagonal = np.arange(shares.shape[-1])
        covariance[..., diagonal, diagonal] += np.where(counts > 0, noise, 1.0)
        return np.asarray(covariance)

    def _parts(self, shares: Floats, counts: Floats) -> Floats:
        """Part × unit × block × block: the whole covariance of each, at a variance of 1."""
        loads = np.moveaxis(self._loads(shares), -1, 0) * (counts > 0)
        parts = loads[..., :, None] * loads[..., None, :]
        one, other = shares[:, :, None], shares[:, None, :]
        parts[_BRIDGES] *= np.minimum(one, other) - one * other
        parts[_NOISES] *= np.eye(shares.shape[1]) / np.maximum(counts, 1.0)[..., None]
        return np.asarray(parts)


def fit_mean_path(blocks: Blocks, lives: Floats, start: MeanPath | None = None) -> MeanPath:
    """By maximum likelihood: the curve by generalised least squares, in turns with a step for the variances."""
    shares, seen = np.minimum(blocks.times / lives[:, None], 1.0), blocks.counts > 0
    scale = max(float(blocks.levels[seen].var()), 1e-6)
    # Unit × block × knot: the weight of each knot's level in the curve there.
    design = np.maximum(1 - STEPS * np.abs(shares[..., None] - KNOTS), 0.0) * seen[..., None]
    path = start or MeanPath(KNOTS, np.full(len(PARTS), 0.03 * scale), _LEAST * scale)
    floor = np.eye(shares.shape[1]) * np.where(seen, path.least, 1.0)[..., None]
    for _ in range(_ROUNDS // 3 if start else _ROUNDS):
        parts = path._parts(shares, blocks.counts)
        precision = np.asarray(np.linalg.inv(np.tensordot(path.variances, parts, 1) + floor), float)
        levels = _rising_curve(design, precision, blocks.levels, scale)
        pulls = precision @ (blocks.levels - design @ levels)[..., None]
        flat = parts.reshape(len(PARTS), -1)
        found, expected = flat @ (pulls * pulls.swapaxes(1, 2)).ravel(), flat @ precision.ravel()
        # At the maximum the two are equal, for each variance above 0.
        change = np.clip(found / np.maximum(expected, 1e-300), 0.2, 5.0)
        path = MeanPath(levels, np.clip(path.variances * change, path.least, 100 * scale), path.least)
    return path


def with_doubt(path: MeanPath, units: int) -> MeanPath:
    """A curve from few units is itself off, and hugs them: a new unit strays further from it than they do."""
    variances = path.variances.copy()
    variances[: _NOISES.start] *= (units + 1) / max(units - 1, 0.5)
    return replace(path, variances=variances)


def _rising_curve(design: Floats, precision: Floats, levels: Floats, scale: float) -> Floats:
    """The levels at the knots that fit best and never fall. A slight stiffness bridges the knots with no reading."""
    from scipy.optimize import nnls

    weighted = (precision @ design).reshape(-1, STEPS + 1)
    kinks = np.diff(np.eye(STEPS + 1), 2, axis=0) / _KINK
    normal = design.reshape(-1, STEPS + 1).T @ weighted + (kinks.T @ kinks + 1e-4 * np.eye(STEPS + 1)) / scale
    # The unknowns are the rises, from a base far below every reading.
    base = levels.min() - 10 * math.sqrt(scale)
    root = np.linalg.cholesky((normal + normal.T) / 2).T
    best = np.linalg.solve(normal, weighted.T @ levels.ravel())
    rises = nnls(root @ np.tri(STEPS + 1), root @ (best - base), maxiter=100 * STEPS)[0]
    return np.asarray(base + np.cumsum(rises))
