"""What does not belong on a path of wear: dropout codes, typos, and the falls at replacements.

Readings come in order of unit and time, as fractions of the way from new to failure.
"""

import re

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Codes
from xlcbm.model.arrays import Floats

_CODE = re.compile(r"-?9{2,}(\.9+)?|-?(9{2,}8|8{3,}|3276[78]|6553[45]|2147483647|1e\+\d+|999\.25)|-(1|10+|2147483648)")
_LEAPS_IN_A_BURST = 6


def dropout_codes(levels: Floats) -> Flags:
    """Values such as -9999 that loggers write for no reading, where they lie well outside the others."""
    values = np.unique(levels)
    ends = np.unique(np.concatenate([values[:4], values[-4:]]))
    coded = np.isin(levels, [value for value in ends if _CODE.fullmatch(f"{value:.15g}")])
    if coded.all() or not coded.any():
        return np.zeros(len(levels), dtype=bool)
    low, high = np.quantile(levels[~coded], [0.01, 0.99])
    # Wear may shoot up at its end, so a code above the readings must be further out than one below 0.
    # Among whole numbers, or others below 0, a -1 may be noise.
    may_be_noise = levels[~coded].min() < 0 or np.all(levels == np.floor(levels))
    below = levels < (min(0.0, low - (high - low) / 2) if may_be_noise else 0.0)
    return np.asarray(coded & (high > low) & (below | (levels > high + 2 * (high - low))))


def _usual_change(unit: Codes, fractions: Floats) -> float:
    changes = np.diff(fractions)[np.diff(unit) == 0]
    return float(np.median(np.abs(changes - np.median(changes)))) if len(changes) else 0.0


def level_when_new(first_levels: Floats, failure_level: float) -> float:
    """Among the units' first readings, one that is further from failure than most."""
    rising = np.median(first_levels) < failure_level
    return float(np.quantile(first_levels, 0.25 if rising else 0.75))


def strays(unit: Codes, fractions: Floats, ages: Floats | None) -> tuple[Flags, Flags]:
    """The readings that cannot be right, and those that only look wrong. `ages` is None on a calendar."""
    usual = _usual_change(unit, fractions)
    wrong, odd = _lone_strays(unit, fractions, usual)
    fall = _fall_from_a_false_start(unit, fractions, ages) * ~np.roll(wrong, -1)
    wrong |= _bursts(unit, fractions, usual) | (fall > max(0.3, 8 * usual))
    return wrong, (odd | (fall > max(0.1, 5 * usual))) & ~wrong


def _lone_strays(unit: Codes, fractions: Floats, usual: float) -> tuple[Flags, Flags]:
    """A stray leaves its path, which then goes on where it was. A run of one value counts as one reading."""
    opens = np.append(True, (np.diff(unit) != 0) | (np.diff(fractions) != 0))
    run, unit, level = np.cumsum(opens) - 1, unit[opens], fractions[opens]
    same = np.diff(unit) == 0
    before = np.where(np.append(False, same), np.roll(level, 1), np.nan)
    after = np.where(np.append(same, False), np.roll(level, -1), np.nan)
    beyond = np.maximum(level - np.maximum(before, after), np.minimum(before, after) - level)
    step = float(np.median(np.abs(np.diff(level)[same]))) if same.any() else 0.0
    # After a replacement the path starts afresh, and is not where it was.
    goes_on = (after - before > -np.maximum(beyond / 3, 6 * usual)) & (np.bincount(run) <= 5)
    wrong = goes_on & (beyond > max(0.5, 10 * usual))
    odd = goes_on & (beyond > max(0.08, 7 * usual, 2 * step))
    # At a path's end there is one neighbour, so only the size of the value can tell.
    reach = max(1.0, 4 * usual, float(np.quantile(np.abs(level), 0.9)))
    first, last = np.isnan(before) & ~np.isnan(after), np.isnan(after) & ~np.isnan(before)
    wrong |= (first | last) & ((level < -2 * reach) | (level > 10 * reach))
    odd |= last & (level - before > max(0.5, 8 * step)) & (level > 4 * before) & ~np.roll(wrong, 1)
    return wrong[run], odd[run]


def _bursts(unit: Codes, fractions: Floats, usual: float) -> Flags:
    """Several readings in a row, between a leap off the path and a leap back to it. A new part climbs by degrees."""
    same = np.diff(unit) == 0
    changes = np.where(same, np.diff(fractions), 0.0)
    step = float(np.median(np.abs(changes[same]))) if same.any() else 0.0
    leaps = np.flatnonzero(np.abs(changes) > max(0.25, 10 * usual, 3 * step)).tolist()
    at_leaps, sizes, found = set(leaps), np.bincount(unit), np.zeros(len(unit), dtype=bool)
    for place, off in enumerate(leaps):
        for back in leaps[place + 1 : place + 1 + _LEAPS_IN_A_BURST]:
            if found[off] or unit[back] != unit[off] or 2 * (back - off) > sizes[unit[off]]:
                break
            before, inside, after = fractions[off], fractions[off + 1 : back + 1], fractions[back + 1]
            away = max(min(before, after) - inside.max(), inside.min() - max(before, after))
            goes_on = -max(0.1, 6 * usual) < after - before < 0.15 + 3 * step * (back - off + 1)
            # Wear that shows only just before each failure leaps too, but falls again at once.
            stays = not {off - 1, back + 1} & at_leaps
            if away > max(0.25, 6 * usual) and goes_on and stays and back > off + 1:
                found[off + 1 : back + 1] = True
                break
    return found


def _fall_from_a_false_start(unit: Codes, fractions: Floats, ages: Floats | None) -> Floats:
    """For a first reading that is far more worn than the other units' at its age: how far the path then falls."""
    same = np.diff(unit) == 0
    first = np.flatnonzero(np.append(True, ~same) & np.append(same, False))
    drops = np.zeros(len(unit))
    if not len(first):
        return drops
    excess = fractions[first]
    if ages is not None and (apart := same & (np.diff(ages) > 0)).any():
        excess = excess - ages[first] * np.median(np.diff(fractions)[apart] / np.diff(ages)[apart])
    elif len(first) < 3:
        return drops
    typical = float(np.median(excess)) if len(first) > 2 else 0.0
    scatter = float(np.median(np.abs(excess - typical))) if len(first) > 2 else 0.0
    # Where records start at any age, the first part may well have been worn.
    first = first[excess - typical > max(0.15, 8 * scatter)]
    drops[first] = fractions[first] - fractions[first + 1]
    return drops


def restarts(unit: Codes, times: Floats, fractions: Floats, days: Floats | None, expected: Flags) -> Flags:
    """Where a unit's time starts again, as a new part's does. The readings come by date, or else as in the file.

    Where a replacement is `expected`, since the user or the file says so, less evidence will do.
    """
    follows, steps = np.append(False, np.diff(unit) == 0), np.diff(times, prepend=times[0])
    back, forward = follows & (steps < 0), steps[follows & (steps > 0)]
    if not back.any() or not len(forward):
        return np.zeros(len(unit), dtype=bool)
    step = float(np.median(forward))
    early = times <= times[~follows][np.cumsum(~follows) - 1] + step
    if days is not None:
        plain = expected | (fractions < np.roll(fractions, 1)) | (times < np.roll(times, 1) / 2)
        found = back & plain & (days > np.roll(days, 1)) & ~_mistyped(follows, times, step)
    else:
        found = back & _are_in_runs(unit, times, fractions, back, early, bool(expected[back].all()))
    # After a part that was read only once, the time does not go back, but stands nearly still.
    moved = np.diff(fractions if days is None else days, prepend=0.0) != 0
    as_first = times < np.quantile(times[found | ~follows], 0.9) + step / 5
    still = follows & as_first & moved & (steps >= 0) & (steps < step / 3) & (times > 3 * steps)
    return np.asarray(found | (still & expected & (3 * found.sum() > still.sum())))


def _mistyped(follows: Flags, times: Floats, step: float) -> Flags:
    """Where the time goes back only because one is out of line with both its neighbours, which agree."""
    earlier, later = np.roll(times, 1), np.roll(times, -1)
    dips = np.roll(follows, -1) & (later > earlier) & (later - times > 3 * step)
    peaks = np.roll(follows, 1) & (times > np.roll(times, 2)) & (earlier - times > 3 * step)
    return np.asarray(dips | peaks)


def _are_in_runs(unit: Codes, times: Floats, fractions: Floats, back: Flags, early: Flags, expected: bool) -> bool:
    """The rows come part by part, and are not merely out of order."""
    same = np.diff(unit) == 0
    goes_on = np.append(same, False) & ~np.roll(back, -1)
    if np.mean(early[back]) < 0.8 or np.mean(goes_on[back]) < 0.6:
        return False
    # Rows that are only out of order fall into one path, which is then no rougher than its pieces.
    order = np.lexsort((times, unit))
    gaps = np.diff(times[order])
    merged = np.sum(same & ((np.diff(fractions[order]) < 0) | (gaps == 0)))
    pieces = np.sum(same & ~back[1:] & (np.diff(fractions) < 0))
    crowded = gaps[same].min() < gaps[same].mean() / 2
    if crowded and merged >= pieces + back.sum() / 3 and (expected or back.sum() >= 4):
        return True
    opens = np.append(True, ~same)
    overlap = (crowded and merged > pieces) or not (times < times[opens][np.cumsum(opens) - 1])[back].all()
    return bool(overlap and (early & goes_on & falls(unit, fractions)[1])[back].all() and 3 * back.sum() <= same.sum())


def falls(unit: Codes, fractions: Floats) -> tuple[Flags, Flags]:
    """The first readings after a replacement: those that no noise explains, and those that are likely."""
    usual = _usual_change(unit, fractions)
    before = np.roll(fractions, 1)
    fall = np.where(np.append(False, np.diff(unit) == 0), before - fractions, 0.0)
    certain = fall > max(0.5, 10 * usual)
    likely = (fall > np.clip(10 * usual, 0.1, 0.5)) & (fractions < before / 2) & (before > 0.1)
    # Among many small falls, a large one may be noise too, unless the level stays down.
    if 5 * likely.sum() < np.sum(fall > 0):
        for at in np.flatnonzero(likely & (fall < 10 * usual)).tolist():
            sides = slice(max(at - 3, 0), at), slice(at, at + 3)
            high, low = (np.median(fractions[side][unit[side] == unit[at]]) for side in sides)
            likely[at] = high - low > max(0.4, 4 * usual) and low < high / 2
    return certain, certain | likely
