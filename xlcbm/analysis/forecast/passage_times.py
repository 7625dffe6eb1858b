"""Components followed onward from their states, until they are flagged, alarmed and failed."""

import numpy as np

from xlcbm.model.arrays import Floats, Random, special
from xlcbm.model.race import Moments
from xlcbm.model.system import System

_STEPS = 48
"""In one pace of time, at the least."""


def follow(
    random: Random, system: System, pair: tuple[float, float], age: Floats, level: Floats, used: Floats, pace: Floats
) -> Moments:
    """Times from now. `level` was read just now; `used` and `pace` are the hidden truth."""
    wear, monitoring, policy = system.wear, system.monitoring, system.policy
    # A new component has not been read, so only a mark that holds from new is in force.
    new, bars = age == 0, policy.bars(pair)
    offset = _offsets(random, system, level - wear.level_at(used), new) if monitoring.offset else np.zeros(len(age))
    now = policy.judge(np.where(new, wear.level_at(np.array(1e-9)), level), np.where(new, 1e-9 * pace, age))
    moments = np.full((3, len(age)), np.inf)
    moments[:2][np.where(new, -np.inf, now) >= bars[:, None]] = 0.0
    if not policy.mark.needs_sensor:
        moments[:2] = np.maximum(bars[:, None] - age, 0.0)
    step, readings = pace / _STEPS, np.ones(len(age))
    if monitoring.interval:
        # A power of two, so that a step holds a whole number of readings, or a reading a whole number of steps.
        readings = 2.0 ** np.floor(np.log2(step / monitoring.interval))
        step = readings * monitoring.interval
    active, taken = np.arange(len(age)), 0
    while len(active):
        taken += 1
        start, usual = (taken - 1) * step, step / pace
        rise = wear.draw_used(random, usual)
        # A rise far above the usual one is a single jump, at any moment of the step.
        steady, jump = usual / np.maximum(rise, usual), random.random(len(active))

        seen = wear.level_at(np.minimum(used + rise, 1.0)) + offset
        if monitoring.error:
            seen = seen + monitoring.error * _highest_error(
                random, readings, wear.tangent(used)[1] * usual / monitoring.error
            )
        later = policy.judge(seen, age + start + step)
        ended = used + rise >= 1
        room = np.minimum((1 - used) / np.maximum(rise, 1e-300), 1.0)
        is_read = (taken * readings) % 1 == 0
        for row, bar in enumerate(bars):
            hit = np.flatnonzero(is_read & (later >= bar) & (moments[row, active] == np.inf))
            if not len(hit):
                continue
            share = np.clip((bar - now[hit]) / np.maximum(later[hit] - now[hit], 1e-300), 1e-9, 1.0) * room[hit]
            share = steady[hit] * share + (1 - steady[hit]) * jump[hit]
            if monitoring.interval:
                count = np.maximum(readings[hit], 1.0)
                share = np.ceil(share * count) / count
            moments[row, active[hit]] = start[hit] + share * step[hit]
        moments[2, active[ended]] = (start + (steady * room + (1 - steady) * jump) * step)[ended]

        on = np.flatnonzero(~ended) if ended.any() else slice(None)
        active, age, pace, step, readings = active[on], age[on], pace[on], step[on], readings[on]
        used, now, offset = (used + rise)[on], later[on], offset[on]
    moments[:2] = np.where(moments[:2] <= moments[2], moments[:2], np.inf)
    return Moments(*moments)


def _offsets(random: Random, system: System, misread: Floats, new: np.ndarray) -> Floats:
    """Each component's constant. Of what its last reading was off by, a known share is this and not the error."""
    offset, error = system.monitoring.offset, system.monitoring.error
    share = np.where(new, 0.0, offset**2 / (offset**2 + error**2))
    return np.asarray(share * misread + offset * np.sqrt(1 - share) * random.standard_normal(len(new)))


def _highest_error(random: Random, readings: Floats, climb: Floats) -> Floats:
    """The standard error of the highest reading in a step, over which the level climbs by `climb` such errors."""
    # Only the readings taken within about half an error of the step's end can be the highest.
    climb = np.maximum(climb, 1e-9)
    rivals = np.maximum(readings * -np.expm1(-2 * climb) / (2 * climb), 1.0)
    if rivals.max() == 1:
        return random.standard_normal(len(readings))
    return np.asarray(-special().ndtri(-np.expm1(-random.standard_exponential(len(readings)) / rivals)))
