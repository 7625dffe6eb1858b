"""Section 5.2: how many identical Weibull components make a machine's failures look exponential?

Each component is replaced when it fails. The scale plays no part, so it is 1.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from xlcbm.model.arrays import Floats, Random, special
from xlcbm.progress import Progress, silent

COMPONENTS = tuple(range(1, 11))
FAILURES = 1000
"""The times between failures in one sample, as in the paper."""
SIGNIFICANCE = 0.05
PAPER_SHAPES = (1.5, 3.0)
_SAMPLES_AT_ONCE = 50


@dataclass(frozen=True)
class MachineFailures:
    """One entry for each number of components."""

    shape: float
    distance: list[float]
    """The largest gap between the true distribution function and the exponential one of the same mean."""
    rejection_rate: list[float]
    """The share of the samples that a two-sample Kolmogorov-Smirnov test tells from an exponential sample."""

    @property
    def verdict(self) -> str:
        passing = [count for count, rate in zip(COMPONENTS, self.rejection_rate, strict=True) if rate < 0.5]
        if not passing:
            return f"At Weibull shape {self.shape:g}, even {COMPONENTS[-1]} components seldom pass for exponential."
        count = f"{passing[0]} components" if passing[0] > 1 else "1 component"
        return f"At Weibull shape {self.shape:g}, most samples pass for exponential from {count} on."


def machine_failures(shape: float, samples: int, seed: int, progress: Progress = silent) -> MachineFailures:
    random, rejected = np.random.default_rng(seed), np.zeros(len(COMPONENTS))
    for done in range(0, samples, _SAMPLES_AT_ONCE):
        progress(f"Testing samples of shape {shape:g}", done, samples)
        count = min(samples - done, _SAMPLES_AT_ONCE)
        for row, gaps in enumerate(draw_gaps(random, shape, count)):
            rejected[row] += told_apart(gaps, random.standard_exponential(gaps.shape)).sum()
    return MachineFailures(shape, [distance(shape, count) for count in COMPONENTS], (rejected / samples).tolist())


def distance(shape: float, components: int) -> float:
    """Exact: after a failure, the failed component is new and each other one is at a random point of its life."""
    exponential = np.linspace(0.0, 1.0, 20_001)[1:]
    hazard = (-np.log(exponential) * math.gamma(1 + 1 / shape) / components) ** shape
    # For a regular life the hazard underflows, where the others' chance is still 1 - age / mean.
    others = np.where(hazard > 1e-100, special().gammaincc(1 / shape, hazard), 1 + np.log(exponential) / components)
    return float(np.abs(np.exp(-hazard) * others ** (components - 1) - exponential).max())


def draw_gaps(random: Random, shape: float, samples: int) -> Floats:
    """Components × sample × failure: the times between a machine's failures, in units of their true mean."""
    gaps, failures = np.empty((len(COMPONENTS), samples, FAILURES)), np.empty((samples, 0))
    for row, components in enumerate(COMPONENTS):
        lives = random.standard_exponential((samples, FAILURES + 1)) ** (1 / shape)
        # Starting partway through a life, picked in proportion to its length, stands for an endless warm-up.
        lives[:, 0] = random.random(samples) * random.gamma(1 + 1 / shape, size=samples) ** (1 / shape)
        failures = np.sort(np.concatenate([failures, np.cumsum(lives, axis=1)], axis=1))[:, : FAILURES + 1]
        gaps[row] = np.diff(failures) * (components / math.gamma(1 + 1 / shape))
    return gaps


def told_apart(one: Floats, other: Floats) -> Floats:
    """For each row of two arrays of positive numbers, 1 if the test rejects. scipy's is too slow here."""
    # Positive floats sort as their bits do, so the last bit can say which sample a value came from.
    marked = np.concatenate([one.view(np.int64) | 1, other.view(np.int64) & ~1], axis=1)
    lead = np.cumsum(2 * (np.sort(marked) & 1) - 1, axis=1)
    return np.asarray(np.abs(lead).max(axis=1) >= _critical_lead(one.shape[1]), dtype=float)


@cache
def _critical_lead(size: int) -> int:
    """The least lead that two samples of one distribution reach with chance at most SIGNIFICANCE (Gnedenko)."""

    def chance(lead: int) -> float:
        paths = sum((-1) ** step * math.comb(2 * size, left) for step, left in enumerate(range(size - lead, -1, -lead)))
        return float(2 * paths / math.comb(2 * size, size))

    return next(lead for lead in range(math.isqrt(size), size + 1) if chance(lead) <= SIGNIFICANCE)
