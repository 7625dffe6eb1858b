"""The ages at which random components are flagged, alarmed and failed, for the simulator.

It checks the sampled tables, so it shares nothing with them and approximates nothing. A whole life is drawn as
one stretch, with the largest error among its readings. A stretch is halved only while it may hold the first reading
past a mark, so the work grows with the logarithm of the number of readings.
"""

import numpy as np

from xlcbm.model.arrays import Floats, Random, special
from xlcbm.model.system import System


def draw_ages(system: System, pair: tuple[float, float], count: int, random: Random) -> Floats:
    """Three rising rows: flagged, alarmed and worn out. A mark that is not passed has the age of the failure."""
    wear, monitoring, machine = system.wear, system.monitoring, system.machine
    resolution = machine.pm_interval / 4096
    if not system.policy.mark.needs_sensor:
        ages = np.vstack([np.outer(pair, np.ones(count)), wear.draw_passages(random, np.ones(1), count, resolution)])
    elif system.policy.level_only and monitoring.exact:
        ages = wear.draw_passages(random, np.array([*pair, 1.0]), count, resolution)
        for row in np.flatnonzero(pair):
            ages[row] = monitoring.next_reading(ages[row])
    else:
        ages = _traced(system, system.policy.bars(pair), count, random)
    return np.asarray(np.minimum(ages, ages[2]))


def _traced(system: System, bars: Floats, count: int, random: Random) -> Floats:
    """Ages are counted in ticks: readings, or under continuous monitoring moments too short to matter."""
    wear, machine, noisy = system.wear, system.machine, bool(system.monitoring.error)
    life = wear.implied_life.mean
    moment = max(min(machine.pm_interval, life, machine.preparation_time or life) / 2048, life * 2.0**-32)
    pace = np.maximum(wear.draw_paces(random, count), 1e-200)
    moments = np.minimum(moment, pace / 4096)
    ticks = np.full(count, system.monitoring.interval) if system.monitoring.interval else moments
    pace /= ticks
    found = np.full((3, count), np.inf)
    found[:2][bars == -np.inf] = 0.0
    longest, jumps = pace * wear.longest_life(), bool(wear.wander)
    if not jumps:
        found[2] = pace

    unit, start, before = np.arange(count), np.zeros(count), np.zeros(count)
    width = 2.0 ** np.ceil(np.log2(np.maximum(longest, 1.0)))
    stretch = wear.draw_stretch(random, width / pace)
    # -ln Φ(error) is exponential, so its least value over a stretch, and over each half, is easy to draw.
    rarity = random.standard_exponential(count) / width
    offset = random.normal(0.0, system.monitoring.offset, count) if system.monitoring.offset else np.zeros(count)
    while len(unit):
        end, after, several, tick = start + width, before + stretch[0], width > 1, ticks[unit]
        error = None if system.monitoring.exact else offset[unit]
        if noisy:
            error = offset[unit] + system.monitoring.error * -special().ndtri(-np.expm1(-rarity))
        # An urgency may rise or fall with age, so both ends of the stretch are asked.
        ends = np.array([np.where(several, start, end), end]) * tick
        most = _urgency(system, after, error, ends).max(axis=0)
        least = np.where(several, _urgency(system, before, error, ends).min(axis=0), most)
        live = np.zeros(len(unit), bool)
        for row in np.flatnonzero(np.isfinite(bars)):
            sure = np.flatnonzero((least >= bars[row]) & (width >= 1))
            np.minimum.at(found[row], unit[sure], end[sure])
            live |= (most >= bars[row]) & (start < found[row][unit])
        live &= several & (before < 1)
        if jumps:
            fails = np.flatnonzero((before < 1) & (after >= 1))
            found[2][unit[fails]] = end[fails] - width[fails] * random.random(len(fails))
            live[fails] |= width[fails] * tick[fails] > moments[unit[fails]]

        kept = np.flatnonzero(live)
        unit, start, before, half, stretch = unit[kept], start[kept], before[kept], width[kept] / 2, stretch[:, kept]
        sooner = wear.draw_first_half(random, half / pace[unit], stretch)
        if noisy:
            other, first = random.standard_exponential(len(kept)) / half, random.random(len(kept)) < 0.5
            rarity = np.concatenate([rarity[kept] + other * first, rarity[kept] + other * ~first])
        unit, width, stretch = np.tile(unit, 2), np.tile(half, 2), np.hstack([sooner, stretch - sooner])
        start, before = np.append(start, start + half), np.append(before, before + sooner[0])
    return np.asarray(found * ticks)


def _urgency(system: System, used: Floats, error: Floats | None, age: Floats) -> Floats:
    shown = np.minimum(system.wear.as_read(used, error), 1.0)
    return np.broadcast_to(system.policy.urgency(shown, age), age.shape)
