"""The race of a batch of components, for every pair of marks at once. Times are in PM intervals.

Given a component's ages, the race has a closed form. CM visits and sudden failures share one rate, ν. Only the
place on the calendar is drawn: each component of a run succeeds one of the run before, on its own machine.
Arrays are mark × component, and each opportunistic mark races against all the later ones.
"""

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from xlcbm.model.arrays import Floats, Random

if TYPE_CHECKING:
    from xlcbm.model.system import System

_SLOW = 0.05
"""Below this ν, dividing by it would lose the digits of single precision, and a series is used."""


def _aligned(shape: tuple[int, ...], kind: Any) -> Any:
    """An empty array that starts on a cache line, where the processor's wide instructions are fastest."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    memory = np.empty(size + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][:size].view(kind).reshape(shape)


class Race(ABC):
    def __init__(self, system: "System", *, precise: bool = False) -> None:
        machine = system.machine
        self._unit = machine.pm_interval
        self._sudden = system.monitoring.sudden_rate * self._unit
        self._rate = rate = machine.failure_rate * self._unit + self._sudden
        self._preparation = min(machine.preparation_time / self._unit, 1e30)
        self._tolerance = min(machine.pm_tolerance / self._unit, 1e30)
        self._life = life = system.life.mean / self._unit
        # Single precision is three times as fast, but needs times of like size.
        shortest = min(1.0, self._preparation or 1.0, 1 / max(rate, 1.0))
        single = not precise and 1e-3 < life < 3e4 * shortest and (rate < _SLOW or min(life, 1) * rate**2 > 1e-3)
        self._type: Any = np.float32 if single else np.float64
        self._slow = rate < (_SLOW if single else 1e-3)

    def start(self, machines: slice, ages: Floats, life: Floats) -> None:
        """Put these machines on the calendar, under a timing that keeps their place on it."""
        return

    def run(self, ages: Floats, life: Floats, weight: Floats, random: Random | None = None) -> Floats:
        """Weighted sums of p_pm, p_extra, failure by wear and the wait, by opportunistic and intervention mark."""
        ages, life, count = ages / self._unit, life / self._unit, len(ages)
        left, spared, fails, weights, *spare = _aligned((6, *ages.shape), self._type)
        left[:] = np.minimum(life - ages, 1e30)
        np.maximum(left - self._preparation, 0.0, out=spared)
        fails[:] = left <= self._preparation * (1 + 1e-6)
        weights[:] = weight * np.exp(-self._sudden * ages) if self._sudden else weight
        self._outlives = fails == 0
        self._prepare(ages, life, random)
        sums = np.zeros((6, count, count))
        for mark in range(count):
            deadline, work, found = spare[0][: count - mark], spare[1][: count - mark], sums[:, mark, mark:]
            np.subtract(left[mark], spared[mark:], out=deadline)
            reached = self._against_visits(mark, deadline, work, weights[mark], found)
            found[0] = np.vecdot(reached, weights[mark])
            reached *= fails[mark:]
            found[1] = np.vecdot(reached, weights[mark])
        p_pm, wait = self._finished(sums, np.vecdot(np.ones_like(weights), weights).astype(float)[:, None])
        return np.array([p_pm + sums[5], sums[0] - sums[1] - sums[5], sums[1], wait])

    @abstractmethod
    def _prepare(self, ages: Floats, life: Floats, random: Random | None) -> None: ...

    @abstractmethod
    def _against_visits(self, mark: int, deadline: Any, work: Any, weight: Any, found: Floats) -> Any:
        """Each chance of reaching the deadline.

        `found[2:5]` takes the sums that `_finished` needs, and `found[5]` that of the PM visits held early.
        """

    @abstractmethod
    def _finished(self, sums: Floats, whole: Floats) -> tuple[Floats, Floats]:
        """p_pm and the wait. `whole` is the chance of living until the opportunistic mark."""


class RandomRace(Race):
    """The next visit is uniform on the interval."""

    def _prepare(self, ages: Floats, life: Floats, random: Random | None) -> None:
        """Nothing is drawn."""

    def _against_visits(self, mark: int, deadline: Any, work: Any, weight: Any, found: Floats) -> Any:
        deadline.clip(0.0, 1.0, out=deadline)
        if self._slow:
            found[2] = np.vecdot(deadline, weight)
            found[3] = np.vecdot(np.multiply(deadline, deadline, out=work), weight)
            found[4] = np.vecdot(np.multiply(work, deadline, out=work), weight)
        if self._rate:
            np.exp(np.multiply(deadline, -self._rate, out=work), out=work)
        if not self._slow:
            found[2] = np.vecdot(work, weight)
        np.subtract(1, deadline, out=deadline)
        if self._tolerance:
            held = np.minimum(deadline, self._tolerance) * self._outlives[mark:]
            found[5] = np.vecdot(held * work if self._rate else held, weight)
        return np.multiply(deadline, work, out=deadline) if self._rate else deadline

    def _finished(self, sums: Floats, whole: Floats) -> tuple[Floats, Floats]:
        rate = self._rate
        if self._slow:
            first, second, third = sums[2], sums[3] / 2, sums[4] / 6
            return first - rate * (second - rate * third), first - (1 + rate) * second + rate * (2 + rate) * third
        p_pm = (whole - sums[2]) / rate
        return p_pm, (whole - p_pm - sums[0]) / rate


class RestartRace(Race):
    """Visits come at whole ages."""

    def __init__(self, system: "System") -> None:
        super().__init__(system)
        # Readings and set ages, and a preparation time after them, can fall exactly on a visit.
        self._read = bool(system.monitoring.interval) or not system.policy.mark.needs_sensor
        self._tie = min(32 * float(np.finfo(self._type).eps) * max(self._life, 1.0), 1e-4)

    def _prepare(self, ages: Floats, life: Floats, random: Random | None) -> None:
        self._place = (ages - np.floor(ages)).astype(self._type)
        # A visit at the moment of a reading is an opportunity, but not the visit that put the component in.
        self._ties = np.where((ages > 0) & (ages < life) & self._read, self._tie, -self._tie).astype(self._type)

    def _visit(self, mark: int, work: Any) -> Any:
        """The wait for the next PM visit."""
        return -self._place[mark] - np.floor(self._ties[mark] - self._place[mark])

    def _move_on(self, mark: int, wait: Any, work: Any) -> None:
        """The clock keeps nothing for the next component."""

    def _use_up(self, mark: int, wait: Any, held: Any) -> None:
        """Nor does it keep the date of a visit that was held early."""

    def _against_visits(self, mark: int, deadline: Any, work: Any, weight: Any, found: Floats) -> Any:
        visit = self._visit(mark, work)
        unvisited = np.subtract(visit, self._tie, out=work) > deadline
        wait = np.minimum(deadline, visit, out=deadline)
        if self._tolerance:
            held = unvisited & (work <= wait + self._tolerance) & self._outlives[mark:]
            self._use_up(mark, wait, held)
        self._move_on(mark, wait, work)
        np.exp(np.multiply(np.abs(wait, out=wait), -self._rate, out=work), out=work)
        if self._tolerance:
            found[5] = np.vecdot(work * held, weight)
        found[2] = np.vecdot(work, weight)
        if self._slow:
            found[3] = np.vecdot(wait, weight)
            found[4] = np.vecdot(np.multiply(wait, work, out=wait), weight)
        return np.multiply(work, unvisited, out=work)

    def _finished(self, sums: Floats, whole: Floats) -> tuple[Floats, Floats]:
        return sums[2] - sums[0], (sums[3] + sums[4]) / 2 if self._slow else (whole - sums[2]) / self._rate


class CalendarRace(RestartRace):
    """Keeps, for each pair and machine, the time until the next visit."""

    def __init__(self, system: "System") -> None:
        super().__init__(system)
        self._due: list[Any] = []
        self._resumes: list[Any] = []
        """After a visit was held early: the time until the one that follows it."""

    def start(self, machines: slice, ages: Floats, life: Floats) -> None:
        """Put these machines just after a visit; or anywhere, for pairs that a visit seldom brings back there."""
        self._due = self._due or [np.zeros(ages[mark:].shape, self._type) for mark in range(len(ages))]
        self._resumes = self._resumes or [np.zeros_like(due) for due in self._due if self._tolerance]
        opens = ages.mean(axis=1) / self._unit
        ends = np.minimum(ages / self._unit + self._preparation, life / self._unit).mean(axis=1)
        places = ((np.arange(len(life)) + 0.5) / len(life))[machines]
        for mark, due in enumerate(self._due):
            due[:, machines] = np.outer((ends[mark:] < 0.25) | (ends[mark:] - opens[mark] < 0.05), places)

    def _prepare(self, ages: Floats, life: Floats, random: Random | None) -> None:
        assert random is not None
        super()._prepare(ages, life, random)
        other, sudden = random.standard_exponential((2, len(life)))
        self._other = np.minimum(other / max(self._rate, 1e-30), 2.0 + self._tolerance).astype(self._type)
        self._ages = self._lived = np.minimum(ages, 1e30).astype(self._type)
        if self._sudden:
            sudden /= self._sudden
            self._lived = np.minimum(self._ages, sudden, dtype=self._type)
            self._unflagged = (sudden < ages).astype(self._type)
            self._sooner = (self._place - sudden % 1).astype(self._type) * self._unflagged

    def _visit(self, mark: int, work: Any) -> Any:
        visit = self._due[mark]
        visit -= self._place[mark]
        visit -= np.floor(np.add(visit, self._ties[mark], out=work), out=work)
        if self._tolerance:
            visit += np.maximum(np.rint(self._resumes[mark] - self._ages[mark] - visit), 0.0)
        return visit

    def _use_up(self, mark: int, wait: Any, held: Any) -> None:
        other = self._other * (1 - self._unflagged[mark]) if self._sudden else self._other
        passed = self._resumes[mark] - self._lived[mark] - np.minimum(wait, other)
        self._resumes[mark] = np.where(held & (wait < other), self._due[mark] - wait + 1, np.maximum(passed, 0.0))

    def _move_on(self, mark: int, wait: Any, work: Any) -> None:
        if self._sudden:
            # A component that failed before it was flagged did not wait, and left the clock sooner.
            self._due[mark] -= np.minimum(wait, self._other * (1 - self._unflagged[mark]), out=work)
            self._due[mark] += self._sooner[mark]
        else:
            self._due[mark] -= np.minimum(wait, self._other, out=work)
