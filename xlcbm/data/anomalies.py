"""What does not belong on a path of wear: dropout codes, typos, and the falls at replacements.

Readings come in order of unit and time, as fractions of the way from new to failure.
"""

import re

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Codes
from xlcbm.model.arrays import Floats

_CODE = re.compile(r"-?9{2,}(\.9+)?|-?(9{2,}8|8{3,}|3276[78]|6553[45]|2147483647|1e\+\d+|999\.25)|-(1|10+|2147483648)")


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


def strays(unit: Codes, fractions: Floats) -> tuple[Flags, Flags]:
    """The readings that cannot be right, and those that only look wrong.

    A stray leaves its path, which then goes on where it was. A run of one value counts as one reading.
    """
    usual = _usual_change(unit, fractions)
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
    reach = max(1.0, float(np.quantile(np.abs(level), 0.9)))
    first, last = np.isnan(before) & ~np.isnan(after), np.isnan(after) & ~np.isnan(before)
    wrong |= (first | last) & ((level < -2 * reach) | (level > 10 * reach))
    odd |= last & (level - before > max(0.5, 8 * step)) & (level > 4 * before) & ~np.roll(wrong, 1)
    return wrong[run], (odd & ~wrong)[run]


def falls(unit: Codes, fractions: Floats) -> tuple[Flags, Flags]:
    """The first readings after a replacement: those that no noise explains, and those that are likely."""
    usual = _usual_change(unit, fractions)
    before = np.roll(fractions, 1)
    fall = np.where(np.append(False, np.diff(unit) == 0), before - fractions, 0.0)
    certain = fall > max(0.5, 10 * usual)
    return certain, certain | ((fall > np.clip(10 * usual, 0.1, 0.5)) & (fractions < before / 2))
