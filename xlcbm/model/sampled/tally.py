"""From batches of components to the rows of a table."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlcbm.model.arrays import Floats, gauss_panels
from xlcbm.model.degradation.sample_paths import SmoothPaths
from xlcbm.model.sampled.passages import passages, work_for
from xlcbm.model.sampled.race import RandomRace
from xlcbm.model.system import System
from xlcbm.progress import Progress, silent

BATCH = 1024
Effort = Literal["full", "quick", "rough"]
"""A table of record, one for a comparison beside it, or one of many in a search."""

_WORK = 190
"""In races of one batch."""
_FEWER = {"quick": (2, 32), "rough": (1, 5)}
_MACHINES, _STARTS = 256, 12
"""On the calendar, few machines run many cycles each, since a regular life is slow to forget its start."""
_SEED = 2018
_STEP = "Sampling the table"


@dataclass(frozen=True, eq=False)
class Outcomes:
    chances: Floats
    """p_pm, p_cm, p_extra and p_failure, for every pair of the marks, in the table's order."""
    cycle_length: Floats
    error: float
    """The half-width of the 95% confidence interval of the least sure chance."""
    row_errors: Floats
    """Pair × 3: the same for p_extra + p_failure, for p_failure, and for the cycle length as a fraction of it."""


def batches_for(system: System, effort: Effort) -> int:
    """As many as a fixed amount of work allows. It is counted and not timed, so that every run draws the same."""
    on_calendar, wear = system.timing.keeps_phase, system.wear
    jumps = wear.sampling_work(system.machine)
    # Where only the life is drawn, strata cover it so well that few batches are enough.
    only_life = system.monitoring.exact and not (jumps or on_calendar)
    if effort != "full":
        return _FEWER[effort][not only_life]
    work = 1 + jumps + work_for(system)
    return min(round(_WORK * 3.8 / (work + 2) if on_calendar else _WORK / work), 96 if only_life else 256)


def sampled_outcomes(system: System, marks: Floats, batches: int, progress: Progress = silent) -> Outcomes:
    """The same numbers on every run. A batch has the same paths whatever the marks, monitoring, policy and timing."""
    machine, tally, race = system.machine, _Tally(system, len(marks)), system.timing.sampled_race(system)
    # The machines must forget where on the calendar they were put, and start in turn so as not to keep step.
    warm_up = max(batches // 6, 6) if system.timing.keeps_phase else 0
    # Freeing one large block teaches glibc to keep its memory between batches, which saves up to a third of the time.
    np.empty(30_000_000, np.uint8)
    weight = np.full(BATCH, 1 / BATCH)
    rounds = [slice(start, start + _MACHINES) for start in range(0, BATCH, _MACHINES)] if warm_up else [slice(None)]
    starts = iter(range(_STARTS))
    for batch in range(-warm_up, batches):
        progress(_STEP, warm_up + batch, warm_up + batches)
        random = np.random.default_rng([_SEED, batch % 2**32])
        paths = system.wear.sample_paths(random, BATCH, machine)
        ages, sums = passages(system, paths, marks, random), np.zeros((4, len(marks), len(marks)))
        for part in rounds:
            if (turn := next(starts, None)) is not None:
                race.start(slice(turn, None, _STARTS), ages[:, part], paths.life[part])
            sums += race.run(ages[:, part], paths.life[part], weight[part], random)
        if batch >= 0:
            tally.add(sums, ages, paths.life, weight)
    progress(_STEP, warm_up + batches, warm_up + batches)
    return tally.outcomes()


def integrated_outcomes(system: System, marks: Floats) -> Outcomes:
    """Where the life alone decides when each mark acts, the nodes of a quadrature over the life replace the sample."""
    life, tails = system.wear.implied_life, 0.5 ** np.arange(6.0, 40.0)
    kinks = life.cdf(system.policy.kinks(marks[np.isfinite(marks)], system.machine))
    edges = np.unique(np.concatenate([np.linspace(0.0, 1.0, 65), tails, 1 - tails, kinks]))
    nodes, weights = gauss_panels(edges[:-1], edges[1:], 2)
    lives, weight = SmoothPaths(life.ppf(np.clip(nodes.ravel(), 1e-300, 1 - 1e-15))).life, weights.ravel()
    ages, tally = system.policy.exact_ages(lives, marks), _Tally(system, len(marks))
    assert ages is not None
    tally.add(RandomRace(system, precise=True).run(ages, lives, weight), ages, lives, weight)
    return tally.outcomes()


class _Tally:
    def __init__(self, system: System, marks: int) -> None:
        self._system, self._mean_life = system, system.life.mean
        self._second, self._first = np.tril_indices(marks)
        self._batches = 0
        self._sums, self._squares = np.zeros((2, 7, len(self._first)))
        self._lives, self._products = np.zeros(2), np.zeros(marks)
        self._flagged = np.zeros(marks)

    def add(self, sums: Floats, ages: Floats, life: Floats, weight: Floats) -> None:
        machine, sudden = self._system.machine, self._system.monitoring.sudden_rate
        if sudden:
            # The mean time to each age, or to a sudden failure before it.
            ages, life = np.expm1(-sudden * ages) / -sudden, np.expm1(-sudden * life) / -sudden
        surplus, flagged = life - self._mean_life, np.vecdot(ages, weight)
        self._flagged += flagged
        self._products += np.vecdot(ages, weight * surplus)
        self._lives += [weight @ surplus, weight @ surplus**2]

        p_pm, p_extra, p_failure, wait = sums[:, self._first, self._second]
        wait *= machine.pm_interval
        length = flagged[self._first] + wait
        p_failure += sudden * length
        # The last two serve only for their spread. A share of the batch's own lives stands for the regression.
        chances = p_pm, machine.failure_rate * wait, p_extra, p_failure
        found = np.array([*chances, wait, p_extra + p_failure, length / (weight @ life)])
        self._sums += found
        self._squares += found**2
        self._batches += 1

    def outcomes(self) -> Outcomes:
        count = self._batches
        means, flagged, (surplus, square) = self._sums / count, self._flagged / count, self._lives / count
        # The true mean life is known, so what the sample's lives are too long is taken off each age, by regression.
        slope = (self._products / count - flagged * surplus) / max(square - surplus**2, 1e-12 * self._mean_life**2)
        flagged -= surplus * np.clip(slope, 0.0, 2.0)
        length = np.clip(flagged[self._first] + np.maximum(means[4], 0.0), 0.0, self._mean_life)
        length[length > self._mean_life * (1 - 1e-9)] = self._mean_life
        chances = np.where(means[:4] > 1e-12, means[:4], 0.0)
        errors = 2 * np.sqrt(np.maximum(self._squares / count - means**2, 0.0) / max(count - 1, 1))
        row_errors = np.column_stack([errors[5], errors[3], errors[6] / np.maximum(means[6], 1e-300)])
        return Outcomes(chances / chances.sum(axis=0), length, float(errors[:4].max()), row_errors)
