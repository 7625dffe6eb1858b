"""Life records: the age of each unit when it failed, or when it was last seen working."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlcbm.analysis.fitting.columns import Flags, Rows, column, require, require_times
from xlcbm.analysis.fitting.turnbull import turnbull
from xlcbm.errors import InputError
from xlcbm.model.arrays import Floats

_MOST_COUNT = 1e9


@dataclass(frozen=True, eq=False)
class Records:
    """Checked columns of equal length. A record stands for `counts` units, observed from `entry_ages` on."""

    ages: Floats
    failed: Flags
    counts: Floats
    entry_ages: Floats
    lower_ages: Floats | None = None
    """When each unit was last seen working: a failure lies above this, up to its age. None if all ages are exact."""

    @property
    def failures(self) -> int:
        return int((self.counts * self.failed).sum())

    @property
    def suspensions(self) -> int:
        return int(self.counts.sum()) - self.failures

    @property
    def seen_working(self) -> Floats:
        return self.ages if self.lower_ages is None else self.lower_ages

    @property
    def first_observed(self) -> float:
        return float(self.entry_ages[self.counts > 0].min())

    def take(self, chosen: Flags | NDArray[np.intp]) -> "Records":
        ages, lower = self.ages[chosen], None if self.lower_ages is None else self.lower_ages[chosen]
        counts = self.counts[chosen]
        return Records(ages, self.failed[chosen], counts, self.entry_ages[chosen], _if_any(lower, ages, counts))

    def chance_of_failure(self) -> tuple[Floats, Floats]:
        """Each failure age, and the middle of the Kaplan-Meier estimate's step there; or Turnbull's estimate."""
        if self.lower_ages is not None:
            return turnbull(self.lower_ages, self.ages, self.failed, self.counts, self.entry_ages)
        seen = self.failed & (self.counts > 0)
        ages, group = np.unique(self.ages[seen], return_inverse=True)

        def at_least(values: Floats) -> Floats:
            order = np.argsort(values)
            return np.append(np.cumsum(self.counts[order][::-1])[::-1], 0.0)[np.searchsorted(values[order], ages)]

        at_risk = at_least(self.ages) - at_least(self.entry_ages)
        alive = np.cumprod(1 - np.bincount(group, self.counts[seen]) / at_risk)
        return ages, 1 - (alive + np.append(1.0, alive[:-1])) / 2


def checked_records(
    ages: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry_ages: ArrayLike | None = None,
    rows: Rows = None,
    lower_ages: ArrayLike | None = None,
) -> Records:
    """A missing lower age marks an exact failure, and one of 0 a failure at any time before its age."""
    times = column("ages", ages)
    size = len(times)
    if size == 0:
        raise InputError("There are no records to fit.")
    require_times("age", times, rows)

    flags, weights, entries = np.ones(size, dtype=bool), np.ones(size), np.zeros(size)
    if failed is not None:
        marks = column("failed", failed, size)
        flags = marks == 1
        require(flags | (marks == 0), "failure flag", marks, "1 or True for a failure, else 0 or False", rows)
    if counts is not None:
        weights = column("counts", counts, size)
        whole = (weights >= 0) & (weights <= _MOST_COUNT) & (weights == np.floor(weights))
        require(whole, "count", weights, f"a whole number from 0 to {_MOST_COUNT:,.0f}", rows)
    require((times > 0) | ~flags, "age", times, "above 0 for a failure", rows)
    if entry_ages is not None:
        entries = column("entry_ages", entry_ages, size)
        require_times("entry age", entries, rows)
        observed = (entries < times) | ((entries == times) & ~flags)
        require(observed, "entry age", entries, "below the age in the same row", rows)
    lower = None
    if lower_ages is not None:
        lower = column("lower_ages", lower_ages, size)
        lower = np.where(flags & ~np.isnan(lower), lower, times)
        require_times("age when last seen working", lower, rows)
        require(lower <= times, "age when last seen working", lower, "at most the age when found failed", rows)
        # A unit that entered late was working then.
        lower = np.maximum(lower, entries)
    return Records(times, flags, weights, entries, _if_any(lower, times, weights))


def _if_any(lower: Floats | None, ages: Floats, counts: Floats) -> Floats | None:
    return lower if lower is not None and ((lower < ages) & (counts > 0)).any() else None
