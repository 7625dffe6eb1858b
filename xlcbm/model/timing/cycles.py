"""What the two fixed-clock timings share: the cycles of a fixed-shape path, in units of τ.

Both start from the table under `random` timing, and recompute only the pairs for which it matters where
on the PM clock a cycle starts.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlcbm.model.arrays import Floats, Indices
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.lives import Life
from xlcbm.model.machine import Machine
from xlcbm.model.table import ProbabilityTable

_TAIL = np.array([1e-10])
_CELLS = 2**14
_LOW_HALF = np.array([1e-7, 1e-5, 3e-4, 0.003, 0.012, 0.03, 0.06, 0.11, 0.18, 0.27, 0.38])
_FLAT = 1e-100
"""Stands in for a slope of 0."""


class LifeGrid:
    """A life as a fine histogram, so that millions of look-ups cost the same for every distribution."""

    def __init__(self, life: Life, unit: float) -> None:
        inner = np.concatenate([life.ppf(np.append(_LOW_HALF, 0.5)), life.isf(_LOW_HALF[::-1])]) / unit
        self.shortest = max(float(life.ppf(_TAIL)[0]) / unit, 1e-40 * inner[len(_LOW_HALF)])
        self.longest = float(life.isf(_TAIL)[0]) / unit
        self.lower_quartile, self.upper_quartile = life.ppf(np.array([0.25, 0.75])) / unit
        self.mean = life.mean / unit
        self.quantiles = np.concatenate([[self.shortest], inner, [self.longest]])
        self._per_log = _CELLS / np.log(self.longest / self.shortest)

        edges = self.shortest * np.exp(np.arange(_CELLS + 1) / self._per_log)
        failed = np.maximum.accumulate(life.cdf(edges * unit))
        failed = (failed - failed[0]) / (failed[-1] - failed[0])
        moment = np.append(0.0, np.cumsum(np.diff(failed) * (edges[:-1] + edges[1:]) / 2))
        self._density = np.diff(failed) / np.diff(edges)
        self._mass_offset = failed[:-1] - self._density * edges[:-1]
        self._moment_offset = moment[:-1] - self._density * edges[:-1] ** 2 / 2

    def up_to(self, life: Floats) -> tuple[Floats, Floats]:
        """P(L ≤ life) and E[L; L ≤ life]."""
        life = np.clip(life, self.shortest, self.longest)
        cell = (np.log(life / self.shortest) * self._per_log).astype(np.intp)
        rise = self._density.take(cell, mode="clip") * life
        return (
            self._mass_offset.take(cell, mode="clip") + rise,
            self._moment_offset.take(cell, mode="clip") + rise * life / 2,
        )


@dataclass(frozen=True, eq=False)
class Cycles:
    """Pairs of thresholds. With life L, the opportunity opens at age `first` L, and the deadline follows."""

    lives: LifeGrid
    first: Floats
    """a(ξ)"""
    second: Floats
    """a(ε)"""
    preparation: float
    rate: float

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: Indices | NDArray[np.bool_]) -> Self:
        return replace(self, first=self.first[rows], second=self.second[rows])

    @property
    def switch(self) -> Floats:
        """The longest life that fails before its extra visit."""
        return np.where(self.second < 1, self.preparation / np.maximum(1 - self.second, _FLAT), np.inf)

    def end_age(self, life: float) -> Floats:
        """The age at which a cycle ends if no opportunity comes."""
        return np.minimum(life, self.second * life + self.preparation)

    def life_opening_at(self, age: Floats) -> Floats:
        """This and the next two take a row of times for each pair."""
        return age / np.maximum(self.first, _FLAT)[:, None]

    def life_ending_at(self, age: Floats) -> Floats:
        return np.maximum(age, (age - self.preparation) / np.maximum(self.second, _FLAT)[:, None])

    def life_waiting(self, wait: Floats) -> Floats:
        """The life whose deadline comes `wait` after the opportunity opens."""
        failing = wait / np.maximum(1 - self.first, _FLAT)[:, None]
        visited = (wait - self.preparation) / np.maximum(self.second - self.first, _FLAT)[:, None]
        return np.maximum(failing, visited)


Outcomes = Callable[[Cycles], Floats]
"""Gives four rows, with a column for each pair: p_pm, p_extra, p_failure, and the mean wait in τ."""


def corrected_table(
    outcomes: Outcomes, model: Degradation, machine: Machine, opportunistic: Floats, intervention: Floats
) -> ProbabilityTable:
    table, tau = model.race(machine, opportunistic, intervention), machine.pm_interval
    first, second = model.age_fraction(opportunistic), model.age_fraction(intervention)
    # Where a cycle next to never waits for a visit, no clock matters.
    rows = np.flatnonzero(table.p_pm > 1e-9)
    if not len(rows):
        return table
    lives = LifeGrid(model.implied_life, tau)
    cycles = Cycles(lives, first, second, machine.preparation_time / tau, machine.failure_rate * tau)[rows]

    # Where no extra visit can happen, ε is as good as 1. Computing those pairs once also keeps their tie exact.
    never_extra = cycles.switch >= np.minimum(lives.longest, 1 / (1 - cycles.first))
    distinct, back = np.unique(cycles.first + 1j * np.where(never_extra, 1.0, cycles.second), return_inverse=True)
    found = outcomes(replace(cycles, first=distinct.real.copy(), second=distinct.imag.copy()))[:, back]

    p_pm, p_extra, p_failure, wait = np.maximum(found, 0.0)
    wait = np.minimum(wait, (1 - cycles.first) * lives.mean)
    chances = np.array([table.p_pm, table.p_cm, table.p_extra, table.p_failure])
    chances[:, rows] = p_pm, cycles.rate * wait, p_extra, p_failure
    cycle_length = table.cycle_length.copy()
    cycle_length[rows] = cycles.first * model.implied_life.mean + wait * tau
    p_pm, p_cm, p_extra, p_failure = chances / chances.sum(axis=0)
    return ProbabilityTable(opportunistic, intervention, p_pm, p_cm, p_extra, p_failure, cycle_length)
