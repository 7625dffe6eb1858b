"""Draws of each component's hidden state, given its readings: the share of life used, and its own pace."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcbm.analysis.forecast.histories import REACH, Histories, head_starts, log_likelihood, plausible_range
from xlcbm.model.arrays import Floats
from xlcbm.model.degradation.base import Degradation
from xlcbm.model.lives import Life

_CELLS, _FINE_CELLS, _PACE_CELLS = 24, 72, 14
_EXACT = 1e-9
"""A smaller error of reading is none."""
_LEAST = 1e-9
_SHARP = 1e-3
"""The least error of a reading that has an offset, or else no share on the grid would fit it."""
_NEAR = 1e-4
"""An exact reading stands for a cell this wide, as a share of the process's own scatter."""
_TAIL = np.array([1e-7])


class States(NamedTuple):
    """Unit × draw."""

    used: Floats
    pace: Floats
    wear_left: Floats
    """The time to failure by wear."""


@lru_cache(maxsize=8)
def even_points(count: int) -> Floats:
    """Five rows of chances that fill their cube evenly, as does any first part of them (Halton's sequence)."""
    rows = []
    for base in (2, 3, 5, 7, 11):
        digits = np.arange(1, count + 1)[:, None] // base ** np.arange(16) % base
        rows.append(digits @ base ** -np.arange(1.0, 17))
    return np.array(rows)


def draw_states(histories: Histories, wear: Degradation, points: Floats) -> States:
    """A draw for each column of `points`, whose first four rows are used."""
    if histories.offset:
        histories = replace(histories, error=max(histories.error, _SHARP))
    start = head_starts(histories, wear)
    exact = histories.error < _EXACT
    low, high = _exact_range(histories, wear) if exact else plausible_range(histories, wear, start)
    low, high = np.maximum(low - start, _LEAST), np.maximum(high - start, _LEAST)
    age = np.maximum(histories.age, 1e-100)

    def readings(rise: Floats) -> Floats | float:
        return 0.0 if exact else log_likelihood(histories, wear, start, start[:, None] + rise)

    if not wear.wander:
        lives = wear.implied_life
        if exact and not wear.flat_levels:
            rise = np.repeat(low[:, None], points.shape[1], axis=1)
        else:
            likely = age / lives.isf(_TAIL), age / np.maximum(lives.ppf(_TAIL), 1e-100)
            edges = _edges(
                np.log(_narrowed(low, high, likely)), _CELLS if wear.path_curvature is not None else _FINE_CELLS
            )
            chances = _between(lives, age[:, None] / np.exp(edges))
            cell, within = _pick(_log(chances) + readings(np.exp(_middles(edges))), points[0])
            rise = np.exp(_at(edges, cell, within))
        pace = age[:, None] / rise
        # A unit that shows no wear at all says nothing of its pace, except that it is slow.
        pace = np.minimum(pace, np.maximum(100 * lives.isf(_TAIL), 100 * age[:, None]))
    else:
        edges = _process_edges(wear, age, low, high, exact)
        times, chances = _process_chances(wear, age, edges)
        heights = _log(chances) + np.asarray(readings(_middles(edges)))[..., None]
        cell, within = _pick(heights.reshape(len(age), -1), points[0])
        row, column = np.divmod(cell, chances.shape[2])
        rise = _at(edges, row, points[2])
        pace = age[:, None] / np.exp(_at(times.reshape(len(age), -1), row * times.shape[2] + column, within))
    new = histories.age == 0
    rise[new], pace[new] = 0.0, wear.pace_at(points[0])
    used = np.minimum(start[:, None] + rise, 1 - _LEAST)
    return States(used, pace, pace * wear.time_to_use(1 - used, np.broadcast_to(points[1], used.shape)))


def _exact_range(histories: Histories, wear: Degradation) -> tuple[Floats, Floats]:
    """The share that each unit has used: one value, or on a flat the stretch that its earlier readings leave."""
    if not wear.flat_levels:
        return (wear.used_at(histories.level),) * 2
    least, most = (wear.used_at(histories.levels + side * _EXACT) for side in (-1, 1))
    seen = histories.times > 0
    growth = histories.age[histories.unit] / np.where(seen, histories.times, 1.0)
    low = np.maximum.reduceat(least * growth * seen, histories.first)
    high = np.minimum.reduceat(np.where(seen, most * growth, 1.0), histories.first)
    # Where the readings disagree, the last one wins.
    low = np.where(low > most[histories.last], least[histories.last], low)
    return low, np.where(high < low * (1 - 1e-6), most[histories.last], np.maximum(high, low))


def _process_edges(wear: Degradation, age: Floats, low: Floats, high: Floats, exact: bool) -> Floats:
    if exact:
        # A sensor cannot show a rise far below one jump, and its logarithm would weigh heavily.
        low = np.maximum(low, min(wear.wander**2, 1.0) * 1e-3)
        return np.stack([low, low + _NEAR * wear.wander * np.sqrt(low)], axis=1)
    slowest, fastest = np.sqrt(_own_times(wear, age))
    reach = 0.7 * REACH * wear.wander
    likely = np.maximum(slowest - reach, 0.0) ** 2, (fastest + reach) ** 2
    least, most = _narrowed(low, high, likely)
    # Gamma and shock processes hold much of their chance at no rise at all.
    return _edges(np.sqrt([np.where(least > _LEAST, least, 0.0), most]), _CELLS) ** 2


def _own_times(wear: Degradation, age: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each age can be, in units of the unit's pace."""
    return age / wear.pace_at(1 - _TAIL), age / wear.pace_at(_TAIL)


def _process_chances(wear: Degradation, age: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """Unit × cell of the rise × cell of ln(age / pace): the edges of the latter, and the chance of both together."""
    slowest, fastest = (times[:, None] for times in _own_times(wear, age))
    if wear.paces:
        reach = 0.55 * REACH * wear.wander
        likely = np.maximum(np.sqrt(edges[:, :-1]) - reach, 1e-100) ** 2, (np.sqrt(edges[:, 1:]) + reach) ** 2
        times = _edges(np.log(_overlap(likely, (slowest, fastest))), _PACE_CELLS)
        prior = _between(wear.paces, age[:, None, None] / np.exp(times))
    else:
        times, prior = np.log(np.broadcast_to(slowest[..., None], (len(age), edges.shape[1] - 1, 2))), np.ones(1)
    middles = np.exp(_middles(times))
    return times, prior * (
        wear.chance_used(middles, edges[:, :-1, None]) - wear.chance_used(middles, edges[:, 1:, None])
    )


def _overlap(one: tuple[Floats, Floats], other: tuple[Floats, Floats]) -> Floats:
    """The range that two ranges share; where they share none, the truth lies between them."""
    return np.sort([np.maximum(one[0], other[0]), np.minimum(one[1], other[1])], axis=0)


def _narrowed(low: Floats, high: Floats, likely: tuple[Floats, Floats]) -> Floats:
    """The part of what the readings allow that the model finds likely. Where there is none, the readings win."""
    return np.where((likely[0] < high) & (low < likely[1]), _overlap((low, high), likely), [low, high])


def _between(life: Life, ages: Floats) -> Floats:
    """The chance of each cell between falling ages, taken from the nearer tail."""
    surviving = life.sf(ages)
    return np.where(surviving[..., 1:] < 0.5, np.diff(surviving), -np.diff(life.cdf(ages)))


def _edges(ends: Floats, cells: int) -> Floats:
    low, high = ends[..., None]
    return np.asarray(low + (high - low) * np.linspace(0.0, 1.0, cells + 1))


def _middles(edges: Floats) -> Floats:
    return (edges[..., 1:] + edges[..., :-1]) / 2


def _log(chances: Floats) -> Floats:
    return np.log(np.maximum(chances, 1e-300))


def _pick(heights: Floats, chances: Floats) -> tuple[NDArray[np.intp], Floats]:
    """For each row of log-weights and each chance: the cell that it falls in, and how far into it."""
    weights = np.exp(heights - heights.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    rows = np.arange(len(weights))[:, None]
    ends = np.cumsum(weights, axis=1)
    cell = np.searchsorted((ends + 2 * rows).ravel(), chances + 2 * rows) - rows * weights.shape[1]
    return cell, 1 - (ends[rows, cell] - chances) / weights[rows, cell]


def _at(edges: Floats, cell: NDArray[np.intp], within: Floats) -> Floats:
    low, high = (np.take_along_axis(edges, cell + side, axis=1) for side in (0, 1))
    return low + within * (high - low)
