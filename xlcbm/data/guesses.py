"""The likeliest meaning of flags that nothing explains. It goes into a command for the user to check, never a fit."""

import numpy as np

from xlcbm.data.column import Codes, Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import all_rough
from xlcbm.data.meaning.flags import Sense, sense_of
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.source import spelt
from xlcbm.data.titles import says
from xlcbm.model.arrays import Floats

_MOST_WORDINGS = 200
_LEANING = {Sense.FAILED: 1.0, Sense.SUSPENDED: -1.0}


def signs_of_failure(meaning: Meaning, codes: Codes) -> Floats:
    """For each code of a status: above 0 where the rest of its rows speak of failures, and below 0 where of plans."""
    rows = np.bincount(codes)
    signs = np.zeros(len(codes))
    for column in meaning.free():
        signs += _signs(column)
    for column, role in meaning.used.items():
        if role == "age":
            # Units that still run are the older ones, and often of one age.
            ages = np.nan_to_num(all_rough(column))
            tied = np.bincount(column.coded[1])[column.coded[1]] > 1
            signs -= (ages > np.median(ages)) / 2 + tied / 2
    return np.asarray(np.bincount(codes, signs - signs.mean()) / np.maximum(rows, 1))


def _signs(column: Column) -> Floats:
    stopped = says(f"downtime|down|outage|stoppage|malfunction|{said.FAILURE}", column.topic)
    planned = says("plan key", column.topic)
    if not (stopped or planned or (column.is_text and column.kinds(_MOST_WORDINGS))):
        return np.zeros(column.size)
    cells, codes = column.coded
    if stopped or planned:
        given = np.array([bool(spelt(cell).strip("0.,:")) for cell in cells])
        return np.asarray(given[codes] * (1.0 if stopped else -1.0))
    return np.array([_LEANING.get(sense_of(spelt(cell)), 0.0) for cell in cells])[codes]
