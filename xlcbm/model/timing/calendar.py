"""PM visits stand at fixed multiples of τ, whatever happens to the component.

The place on the clock at which a cycle starts is a Markov chain, and the table is an average over its
stationary law. The clock is cut into cells. Merging them in twos gives the chain for half and a quarter as
many, which cancels the error in cell² (Richardson) and shows what is left. A pair whose cost rate is not
yet sure is done again with more cells.
"""

import numpy as np

from xlcbm.model.arrays import Floats, Random
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.machine import Machine
from xlcbm.model.sampled.race import CalendarRace
from xlcbm.model.table import ProbabilityTable
from xlcbm.model.timing.base import Timing
from xlcbm.model.timing.cycles import Cycles, corrected_table
from xlcbm.model.timing.from_new import from_new_outcomes
from xlcbm.model.timing.panels import panel_blocks
from xlcbm.model.timing.transitions import transitions

_TOLERANCES = {16: 2.5e-4, 32: 6e-4, 64: 6e-4, 128: 1e-3, 256: 1e-3, 512: 1e-3, 1024: 0.0}
"""For each number of cells, the estimate of the error that is accepted. The coarsest estimate is the least sure."""
_CELLS_PER_SPREAD = 3
_DEAREST_TRAVEL, _DEAREST_BREAKDOWN = 20, 200
"""The cost ratios up to which the tolerance holds for the cost rate."""
_REGULAR = 0.04
"""The chain is slow for a life whose quartiles are nearer than this share of it."""


class CalendarTiming(Timing):
    keeps_phase = True
    sampled_race = CalendarRace

    def first_visit(self, random: Random, interval: float, left: Floats) -> Floats:
        return left

    def integrates(self, wear: Degradation) -> bool:
        if wear.wander:
            return False
        lower, upper = wear.implied_life.ppf(np.array([0.25, 0.75]))
        return bool(upper - lower >= _REGULAR * upper)

    def table(self, wear: Degradation, machine: Machine, first: Floats, second: Floats) -> ProbabilityTable:
        return corrected_table(calendar_outcomes, wear, machine, first, second)


def calendar_outcomes(cycles: Cycles) -> Floats:
    outcomes, parts = np.zeros((4, len(cycles))), _parts(cycles)
    from_new = (cycles.second == 0) & (parts < 10_000)
    if from_new.any():
        outcomes[:, from_new] = from_new_outcomes(cycles)[:, None]
    fewest = _fewest_cells(cycles, parts)
    unsure = ~from_new
    for cells, tolerance in _TOLERANCES.items():
        due = unsure & (fewest <= cells)
        for count in np.unique(parts[due]):
            pairs = np.flatnonzero(due & (parts == count))
            outcomes[:, pairs], error = _extrapolated(cycles[pairs], cells, int(count))
            unsure[pairs] = error > tolerance
    return outcomes


def _parts(cycles: Cycles) -> Floats:
    """Into how many parts, each longer than any cycle, an interval is cut: 1, 2, 3, 4, 6, 8, 12, ...

    Short cycles need short cells, and this keeps their number small.
    """
    fitting = np.clip(0.87 / cycles.end_age(cycles.lives.longest), 1, 2**24)
    power = 2 ** np.floor(np.log2(fitting))
    return np.where((fitting >= 1.5 * power) & (power > 1), 1.5 * power, power)


def _fewest_cells(cycles: Cycles, parts: Floats) -> Floats:
    """Cells wider than the spread of a cycle would blur its rhythm at every level alike, and so hide the error."""
    usual = cycles.end_age(cycles.lives.upper_quartile)
    spread = usual - cycles.end_age(cycles.lives.lower_quartile)
    # Low thresholds give cycles of little more than the preparation time, with a sharp edge there.
    low = (cycles.second < 0.035) & (cycles.preparation > 0)
    # Over many parts only the slowest ripple lasts, which few cells can show.
    enough = np.select([low | (spread < 0.012 * usual), parts < 4], [256.0, 64.0], 32.0)
    return np.clip(_CELLS_PER_SPREAD / np.maximum(spread * parts, 1e-9), 64 * low, enough)


def _extrapolated(cycles: Cycles, cells: int, parts: int) -> tuple[Floats, Floats]:
    """The outcomes, and how far the relative error of their cost rate could go."""
    # The wait is read from the chance of a CM visit, so even a machine that never fails needs a trace of one.
    rate = max(cycles.rate / parts, 1e-7 / min(max(cycles.lives.mean * parts, 1e-3), 1.0))
    levels = np.empty((3, 4, len(cycles)))
    for block, panels in panel_blocks(cycles, cells, parts):
        step = transitions(panels, len(block), cells, rate / cells)
        for level in range(3):
            step = _merged(step) if level else step
            levels[level][:, block] = _long_run(step, parts)
    levels[:, 3] /= rate * parts
    better, worse = (4 * levels[:2] - levels[1:]) / 3
    _, extra, failure, wait = np.abs(better)
    _, extra_gap, failure_gap, wait_gap = better - worse
    visits = np.abs(extra_gap + failure_gap) / (extra + failure + 1 / _DEAREST_TRAVEL)
    failures = np.abs(failure_gap) / (failure + 1 / _DEAREST_BREAKDOWN)
    return better, np.maximum(visits, failures) + np.abs(wait_gap) / (cycles.first * cycles.lives.mean + wait + 1e-100)


def _merged(step: Floats) -> Floats:
    """The transitions for half as many cells."""
    ends = np.concatenate([step[:-2:2] + step[1:-2:2], step[-2:]])
    return np.concatenate([(ends[:, :-1:2] + ends[:, 1:-1:2]) / 2, ends[:, -1:]], axis=1)


def _long_run(step: Floats, parts: int) -> Floats:
    """p_pm, p_extra, p_failure and p_cm, from the expected starts in each cell between two replacements at PM."""
    cells = len(step) - 2
    chain = np.moveaxis(step[:cells], 2, 0)
    within, from_visit = chain[:, :, :cells], chain[:, :, cells:]
    counted = _starts(within, from_visit) if parts == 1 else _starts_in_parts(within, from_visit, parts)
    starts = np.concatenate([counted[:, :, 0].T, np.ones((1, len(chain)))])
    other = step[:cells].sum(axis=0)
    by_start = np.array([1 - other, step[-2], step[-1], other - step[-2] - step[-1]])
    shares: Floats = (by_start * starts).sum(axis=1) / starts.sum(axis=0)
    return shares


def _starts(within: Floats, from_visit: Floats) -> Floats:
    # The speck keeps the system regular where PM visits are too rare to count.
    return np.linalg.solve((1 + 1e-14) * np.eye(within.shape[1]) - within, from_visit).astype(float, copy=False)


def _starts_in_parts(within: Floats, from_visit: Floats, parts: int) -> Floats:
    """The same where the cells span only the last part of the interval. Earlier starts count as its first cell.

    Away from a visit a cycle is a plain renewal, so one matrix carries the starts from part to part.
    """
    pairs, cells, _ = within.shape
    length = within[:, :, 0].copy()
    renewals = np.zeros((pairs, cells + 1))
    renewals[:, 0] = 1 / np.maximum(1 - length[:, 0], 1e-14)
    for cell in range(1, cells):
        renewals[:, cell] = np.einsum("pi,pi->p", renewals[:, :cell], length[:, cell:0:-1]) * renewals[:, 0]
    lag = np.subtract.outer(np.arange(cells), np.arange(cells))
    follow = renewals.take(np.where(lag < 0, cells, lag), axis=1)

    # The last row counts the starts that are left behind.
    onward = np.zeros((pairs, cells + 1, cells + 1))
    onward[:, :cells, :cells] = follow @ (length.take(lag, axis=1) * (lag < 0))
    onward[:, cells] = 1.0
    across = np.linalg.matrix_power(onward, parts - 1)[:, :, :cells]
    past_visit = np.multiply(within, lag < 0, order="C")
    starts: Floats = across @ _starts(follow @ past_visit @ across[:, :cells], follow @ from_visit)
    starts[:, 0] += starts[:, cells]
    return starts[:, :cells]
