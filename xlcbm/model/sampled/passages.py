"""The age at which each component of a batch passes each mark, as its readings show it.

Where a life has few readings, all are drawn. Where it has many, only those with the largest errors are: the
work is then the same whatever the interval. The other readings act as one error that stays with the component.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from xlcbm.model.arrays import Floats, Indices, Random, special
from xlcbm.model.degradation.sample_paths import Paths, drawn, midpoints, stratified
from xlcbm.model.system import System

_READINGS = 128
"""The most that are drawn in a mean life."""
_YOUNG = 8
_LOOKS = np.append(1e-9, np.linspace(0.0, 1.0, 81)[1:] ** 1.5)
"""The used shares between which an urgency is interpolated. A forecast moves most while the component is young."""
_SLOPES = np.arange(-4.0, 7.0)
"""Powers of two: the slopes of a curve of any shape, between which its lasting error is interpolated."""

Errors = Callable[[Floats], Floats]
"""Component × share: the error, in standard deviations, that holds at each used share."""


def passages(system: System, paths: Paths, marks: Floats, random: Random) -> Floats:
    """Mark × component, for marks in the table's order. A mark that is not passed has the age of the failure."""
    bars = system.policy.bars(marks)
    ages, finite = np.empty((len(bars), len(paths.life))), np.isfinite(bars)
    ages[bars == -np.inf], ages[bars == np.inf] = 0.0, paths.life
    if finite.any():
        ages[finite] = _seen(system, paths, bars[finite], random)
    return np.minimum(ages, paths.life, out=ages)


def work_for(system: System) -> float:
    """Roughly what the readings of a batch take, where its race takes 1."""
    share, by_level = _drawn_share(system), system.policy.level_only
    if (by_level and not system.monitoring.error) or not system.policy.mark.needs_sensor:
        return 0.0
    readings = 1 / max(share, 1.0) if share >= 1 or system.monitoring.error else 0.0
    if share >= 1:
        return readings * 0.8
    young = _YOUNG * math.log(_YOUNG / share) / _READINGS if readings else 0.0
    return (readings + young) * 0.8 + (0.3 if by_level else 1.0)


def _drawn_share(system: System) -> float:
    """Of the readings; 1 or more where all are."""
    return _READINGS * system.monitoring.interval / system.wear.implied_life.mean


def _seen(system: System, paths: Paths, bars: Floats, random: Random) -> Floats:
    monitoring, units = system.monitoring, np.arange(len(paths.life))
    if not system.policy.mark.needs_sensor:
        return bars[:, None]
    offsets = monitoring.offset * special().ndtri(stratified(random, len(units))) if monitoring.offset else None
    if system.policy.level_only and not monitoring.error:
        return _first_crossing(system, paths, bars, offsets, None)
    share = _drawn_share(system)
    if share >= 1:
        counts = (paths.life / monitoring.interval).astype(np.intp)
        unit = np.repeat(units, counts)
        number = np.arange(1.0, len(unit) + 1, dtype=float) - np.repeat(np.cumsum(counts) - counts, counts)
        errors = random.standard_normal(len(unit)) if monitoring.error else None
        return _first_reading(system, paths, bars, offsets, unit, number * monitoring.interval, errors)
    if not monitoring.error:
        return _first_crossing(system, paths, bars, offsets, None)
    large = _first_reading(system, paths, bars, offsets, *_large_readings(system, paths, share, random))
    small = _first_crossing(system, paths, bars, offsets, _lasting_errors(system, paths, share, random))
    return np.minimum(large, small)


def _misread(system: System, offsets: Floats | None, unit: Indices, errors: Floats | None) -> Floats | None:
    """How far readings are from the level; None if they are exact. `errors` are in standard deviations."""
    noise = None if errors is None else system.monitoring.error * errors
    if offsets is None:
        return noise
    return offsets[unit] if noise is None else offsets[unit] + noise


def _large_readings(system: System, paths: Paths, share: float, random: Random) -> tuple[Indices, Floats, Floats]:
    """The component, age and error of each reading that is drawn.

    An error is the largest point of a Poisson process with -ln Φ(z) points above z. The top `share` of these are
    drawn, along all the lives laid end to end. Of a component's nth reading, the top `_YOUNG` / n are.
    """
    monitoring, units = system.monitoring, np.arange(len(paths.life))
    ends, gap = np.cumsum(paths.life), monitoring.interval / share
    places = np.cumsum(random.standard_exponential(random.poisson(ends[-1] / gap) + 1))
    places = places[:-1] * (ends[-1] / places[-1])
    unit = np.repeat(units, np.diff(np.searchsorted(places, ends[:-1]), prepend=0, append=len(places)))
    age = monitoring.next_reading(places - (ends - paths.life)[unit])

    reach = math.log(_YOUNG / share)
    young = np.repeat(units, random.poisson(_YOUNG * reach, len(units)))
    number = np.exp(reach * random.random(len(young)))
    rarity = _YOUNG / number * random.random(len(young))
    more = np.flatnonzero(rarity > share)
    return (
        np.append(unit, young[more]),
        np.append(age, np.floor(number[more]) * monitoring.interval),
        np.append(drawn(_large_errors(share), random, len(unit)), _error_of(rarity[more])),
    )


def _first_reading(
    system: System,
    paths: Paths,
    bars: Floats,
    offsets: Floats | None,
    unit: Indices,
    age: Floats,
    errors: Floats | None,
) -> Floats:
    """Among the given readings, the first of each component to reach each bar."""
    used, count = paths.used_at(unit, age), len(paths.life)
    urgency = system.policy.urgency(system.wear.as_read(used, _misread(system, offsets, unit, errors)), age)
    first = np.full((len(bars) + 1, count), np.inf)
    np.minimum.at(first.reshape(-1), np.searchsorted(bars, urgency, side="right") * count + unit, age)
    for row in range(len(bars) - 1, 0, -1):
        np.minimum(first[row], first[row + 1], out=first[row])
    return first[1:]


def _first_crossing(
    system: System, paths: Paths, bars: Floats, offsets: Floats | None, errors: Errors | None
) -> Floats:
    """The same where readings are too many to draw."""
    wear, units = system.wear, np.arange(len(paths.life))[:, None]

    def error_at(used: Floats, age: Floats | None = None) -> Floats | None:
        found = None if errors is None else errors(used)
        if found is not None and age is not None:
            # A young component has had too few readings for a large error to be sure; those are drawn instead.
            rarity = _YOUNG / (age / system.monitoring.interval + 1)
            young = rarity > _drawn_share(system)
            found[young] = np.minimum(found[young], _error_of(rarity[young]))
        return _misread(system, offsets, units, found)

    def passing(shown: Floats, age: Floats | None = None) -> Floats:
        """The true share at which readings first show these."""
        error = error_at(shown, age)
        return shown if error is None else wear.as_read(shown, -error)

    def age_at(passed: Floats) -> Floats:
        return system.monitoring.next_reading(paths.age_at(units, np.minimum(passed, 1.0)))

    if system.policy.level_only:
        # Age plays no part, so the true level at which each mark is passed is known at once.
        age = age_at(passing(bars))
        if errors is None:
            return age.T
        # Only the lowest marks are passed young.
        low = int((age.min(axis=0) < _YOUNG * system.monitoring.interval / _drawn_share(system)).sum())
        age[:, :low] = age_at(passing(bars[:low], age[:, :low]))
        return np.minimum.accumulate(age[:, ::-1], axis=1)[:, ::-1].T
    looks = np.broadcast_to(_LOOKS, (len(units), len(_LOOKS)))
    if wear.flat_levels:
        # The share shown jumps as the readings leave a flat level, so look at the last reading before, and the next.
        jumps = passing(wear.used_at(np.array(wear.flat_levels) + 1e-9)) + np.zeros(units.shape)
        before = jumps - system.monitoring.interval / paths.life[:, None] - 1e-6
        looks = np.sort(np.clip(np.hstack([looks, before, jumps]), _LOOKS[0], 1.0), axis=1)
    age = age_at(looks)
    used = np.minimum(paths.used_at(units, age), 2.0)
    highest = np.maximum.accumulate(system.policy.urgency(wear.as_read(used, error_at(used, age)), age), axis=1)

    # With each component on a stretch of its own, one interpolation serves them all.
    span = 4 * max(np.abs(bars).max(), paths.life.max(), system.wear.implied_life.mean)
    keys, shares = np.empty((2, len(units), looks.shape[1] + 2))
    keys[:, 0], keys[:, 1:-1], keys[:, -1] = -1.5, np.clip(highest / span, -1.0, 1.0), 1.5
    shares[:, 0], shares[:, 1:-1], shares[:, -1] = 0.0, used, np.maximum(used[:, -1], 1.0)
    keys += 4 * units
    crossing = paths.age_at(units, np.interp(bars / span + 4 * units, keys.ravel(), shares.ravel()))
    return np.where(bars <= highest[:, :1], age[:, :1], system.monitoring.next_reading(crossing)).T


def _error_of(rarity: Floats) -> Floats:
    """The z whose -ln Φ(z) is `rarity`."""
    return np.asarray(-special().ndtri(-np.expm1(-rarity)))


@lru_cache(maxsize=8)
def _large_errors(share: float) -> Floats:
    return _error_of(share * midpoints())


@lru_cache(maxsize=8)
def _small_errors(share: float) -> tuple[Floats, Floats, Floats]:
    """Errors z below the large ones, the expected points between z and those, and the integral of that from z up."""
    errors, step = np.linspace(-6.0, float(_error_of(np.array(share))), 4096, retstep=True)
    points = np.maximum(-special().log_ndtr(errors) - share, 0.0)
    return errors, points, (np.cumsum(points[::-1])[::-1] - points / 2) * step


def _lasting_errors(system: System, paths: Paths, share: float, random: Random) -> Errors:
    """The error that stays with each component. It is the larger, the flatter the curve."""
    wear, units = system.wear, np.arange(len(paths.life))[:, None]
    if wear.path_curvature is not None:
        # Its slope moves steadily, so half of the life and its end tell the rest.
        ends = _steady_errors(system, paths, share, wear.steepness(np.array([0.5, 1.0])), random)
        return lambda used: ends[:, :1] + np.diff(ends) * np.clip(2 * used - 1, -1.0, 1.0)
    by_slope = _steady_errors(system, paths, share, 2**_SLOPES, random)

    def at(used: Floats) -> Floats:
        power = np.log2(np.maximum(wear.steepness(used), 1e-30))
        within, place = np.modf(np.clip(power - _SLOPES[0], 0.0, len(_SLOPES) - 1.001))
        flatter, steeper = (by_slope[units, place.astype(np.intp) + step] for step in (0, 1))
        return np.asarray(flatter + within * (steeper - flatter))

    return at


def _steady_errors(system: System, paths: Paths, share: float, slopes: Floats, random: Random) -> Floats:
    """Component × slope: the fixed error that passes a mark at the same reading as the small errors would.

    It is below z if the reading that falls short of the mark by z, and all before it, fail to pass.
    """
    errors, points, integral = _small_errors(share)
    monitoring = system.monitoring
    rise = slopes * monitoring.interval / monitoring.error / paths.life[:, None]
    wanted = random.standard_exponential((len(paths.life), 1))
    step = (errors[-1] - errors[0]) / 2
    found: Floats = np.full(rise.shape, errors[0] + step)

    def at(values: Floats, error: Floats) -> Floats:
        place = (np.minimum(error, errors[-1]) - errors[0]) / (errors[1] - errors[0])
        return np.asarray(values.take((place + 0.5).astype(np.intp), mode="clip"))

    for _ in range(13):
        step /= 2
        expected = at(points, found) + at(points, found + rise) + at(integral, found + 1.5 * rise) / rise
        found += np.where(expected > wanted, step, -step)
    return np.asarray(found)
