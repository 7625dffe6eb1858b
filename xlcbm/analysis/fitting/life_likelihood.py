"""The likelihood of life records under any of the lives."""

import math
from collections.abc import Callable

import numpy as np

from xlcbm.analysis.fitting.records import Records
from xlcbm.model.arrays import Floats
from xlcbm.model.lives import LIVES, NamedLife

_BINS = 1024
_AGE_BINS, _WIDTH_BINS = 48, 6


def life_likelihood(records: Records, life: str, *, exact: bool = False) -> Callable[[float, float], float]:
    """Σ ln f(failure age) + Σ ln R(suspension age) - Σ ln R(entry age), from ln(scale) and ln(shape).

    A failure that is only known to lie between two ages gives ln(R(lower) - R(age)) in place of ln f.
    """
    family = LIVES[life]

    def logs(ages: Floats, chosen: np.ndarray) -> tuple[Floats, Floats]:
        chosen = chosen & (ages > 0) & (records.counts > 0)
        distinct, group = np.unique(ages[chosen], return_inverse=True)
        found = np.log(distinct), np.bincount(group, records.counts[chosen]).astype(np.float64)
        return found if exact or len(distinct) <= 4 * _BINS else _condensed(*found)

    observed = records.ages > records.entry_ages
    lower = records.seen_working
    failures, failure_counts = logs(records.ages, records.failed & (lower == records.ages))
    suspensions, suspension_counts = logs(records.ages, observed & ~records.failed)
    entries, entry_counts = logs(records.entry_ages, observed)
    survived, weights = np.append(suspensions, entries), np.append(suspension_counts, -entry_counts)
    constant = float((failure_counts * failures).sum())

    def likelihood(log_scale: float, log_shape: float) -> float:
        at = family(math.exp(log_scale), math.exp(log_shape))
        density = (failure_counts * at.log_density(failures)).sum()
        return float(density + (weights * at.log_survival(survived)).sum() - constant)

    if records.lower_ages is None:
        return likelihood
    left, left_counts = logs(records.ages, lower == 0)
    between = records.take((lower > 0) & (lower < records.ages) & (records.counts > 0))
    starts, ends, counts = _intervals(np.log(between.seen_working), np.log(between.ages), between.counts, exact)

    def with_intervals(log_scale: float, log_shape: float) -> float:
        at = family(math.exp(log_scale), math.exp(log_shape))
        before = at.log_survival(starts)
        inside = (counts * _log_chance(at, before, ends)).sum()
        early = (left_counts * _log_chance(at, np.zeros_like(left), left)).sum()
        return likelihood(log_scale, log_shape) + float(inside + early)

    return with_intervals


def _log_chance(life: NamedLife, before: Floats, ends: Floats) -> Floats:
    """ln(R(lower) - R(end)), where `before` is ln R(lower)."""
    share = -np.expm1(life.log_survival(ends) - before)
    chance: Floats = before + np.log(np.maximum(share, 1e-300))
    # Where the chance underflows, the density keeps a slope for the search.
    if (lost := share < 1e-300).any():
        chance[lost] = np.minimum(chance[lost], life.log_density(ends[lost]))
    return chance


def _intervals(starts: Floats, ends: Floats, weights: Floats, exact: bool) -> tuple[Floats, Floats, Floats]:
    """The distinct intervals. Very many are condensed to four for each bin, with its mean and covariance."""
    distinct, group = np.unique(starts + 1j * ends, return_inverse=True)
    starts, ends, weights = distinct.real.copy(), distinct.imag.copy(), np.bincount(group, weights).astype(np.float64)
    if exact or len(distinct) <= 4 * _BINS:
        return starts, ends, weights

    def bins(values: Floats, number: int) -> np.ndarray:
        steps = np.arange(1, number) / number
        return np.searchsorted(np.union1d(np.quantile(values, steps), values.min() + steps * np.ptp(values)), values)

    widths = np.log(np.maximum(ends - starts, 1e-15))
    group = np.unique(bins(ends, _AGE_BINS) * 2 * _WIDTH_BINS + bins(widths, _WIDTH_BINS), return_inverse=True)[1]
    total = np.bincount(group, weights)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(group, weights * values) / total)

    end, width = mean(ends), mean(widths)
    across, up = ends - end[group], widths - width[group]
    reach = np.sqrt(2 * mean(across**2) + 1e-40)
    lean = 2 * mean(across * up) / reach
    rest = np.sqrt(np.maximum(2 * mean(up**2) - lean**2, 0))
    ends = np.concatenate([end + reach, end - reach, end, end])
    widths = np.concatenate([width + lean, width - lean, width + rest, width - rest])
    return ends - np.exp(widths), ends, np.tile(total / 4, 4)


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
