"""The likelihood of life records under any of the lives."""

import math
from collections.abc import Callable

import numpy as np

from xlcbm.analysis.fitting.densities import LAWS
from xlcbm.analysis.fitting.records import Records
from xlcbm.model.arrays import Floats

_BINS = 1024


def life_likelihood(records: Records, life: str, *, exact: bool = False) -> Callable[[float, float], float]:
    """Σ ln f(failure age) + Σ ln R(suspension age) - Σ ln R(entry age), from ln(scale) and ln(shape)."""
    law = LAWS[life]

    def logs(ages: Floats, chosen: np.ndarray) -> tuple[Floats, Floats]:
        chosen = chosen & (ages > 0) & (records.counts > 0)
        distinct, group = np.unique(ages[chosen], return_inverse=True)
        found = np.log(distinct), np.bincount(group, records.counts[chosen]).astype(np.float64)
        return found if exact or len(distinct) <= 4 * _BINS else _condensed(*found)

    observed = records.ages > records.entry_ages
    failures, failure_counts = logs(records.ages, records.failed)
    suspensions, suspension_counts = logs(records.ages, observed & ~records.failed)
    entries, entry_counts = logs(records.entry_ages, observed)
    survived, weights = np.append(suspensions, entries), np.append(suspension_counts, -entry_counts)
    constant = float((failure_counts * failures).sum())

    def likelihood(log_scale: float, log_shape: float) -> float:
        shape = math.exp(log_shape)
        density = (failure_counts * law.log_density(failures - log_scale, shape)).sum()
        return float(density + (weights * law.log_survival(survived - log_scale, shape)).sum() - constant)

    return likelihood


def _condensed(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Two points for each narrow bin of sorted values, with the bin's weight and first three moments.

    Sums of smooth functions hardly change, and a search over a million records takes no longer than over 4,000.
    """
    by_width = np.searchsorted(values, np.linspace(values[0], values[-1], _BINS, endpoint=False))
    starts = np.union1d(by_width, np.arange(_BINS) * len(values) // _BINS)
    total = np.add.reduceat(weights, starts)
    mean = np.add.reduceat(weights * values, starts) / total
    gaps = values - np.repeat(mean, np.diff(starts, append=len(values)))
    variance = np.add.reduceat(weights * gaps**2, starts) / total + 1e-40
    lean = np.add.reduceat(weights * gaps**3, starts) / total / variance / 2
    reach = np.sqrt(variance + lean**2)
    upper = total * (1 - lean / reach) / 2
    return np.append(mean + lean - reach, mean + lean + reach), np.append(total - upper, upper)
