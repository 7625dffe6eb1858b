"""Records as rows of a few block means, so that many units are handled at once, whatever their length."""

from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.analysis.fitting.trends import places
from xlcbm.model.arrays import Floats, Indices

MOST_BLOCKS = 20
_GRADING = 1.5
"""Blocks shrink towards a record's end, where wear is quickest and the readings are latest."""


class Blocks(NamedTuple):
    """Unit × block. A short record is padded at its start with blocks that have a count of 0."""

    times: Floats
    levels: Floats
    counts: Floats

    def take(self, units: Indices | Flags | slice) -> "Blocks":
        return Blocks(*(values[units] for values in self))


def blocks_of(unit: Indices, times: Floats, levels: Floats, counts: Floats | None = None) -> Blocks:
    """Readings are sorted, and `unit` counts from 0 without gaps. A reading may be the mean of `counts` others."""
    place, size = places(unit)
    width, later = min(MOST_BLOCKS, int(size.max())), size - 1 - place
    graded = (width * (later / size) ** (1 / _GRADING)).astype(np.intp)
    from_end = np.where(size <= width, later, np.minimum(later, graded))
    cell, shape = unit * width + width - 1 - from_end, (unit[-1] + 1, width)
    weights = np.ones(len(unit)) if counts is None else counts
    totals, time_sums, level_sums = (
        np.bincount(cell, weights * values, shape[0] * width).reshape(shape) for values in (1.0, times, levels)
    )
    return Blocks(time_sums / np.maximum(totals, 1.0), level_sums / np.maximum(totals, 1.0), totals)
