"""How each record of readings ended: in a failure, in a removal, or not yet."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from xlcbm.data.column import Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.flags import NO, YES, Sense
from xlcbm.data.statuses import Statuses, which_fail
from xlcbm.data.titles import says
from xlcbm.data.values import Values

Endings = NDArray[np.int8]


class Ending(IntEnum):
    RUNNING = 0
    FAILED = 1
    REMOVED = 2
    REPLACED = 3
    """A new part follows, and nothing says why."""


def row_endings(values: Values, column: Column | None) -> Endings:
    """What each row says of its unit. Only that of a unit's last row counts."""
    if column is None:
        return np.full(len(values.table), Ending.FAILED if values.options.all_failed else Ending.RUNNING, np.int8)
    statuses = Statuses(values, column)
    endings = {word: _ending(statuses, word) for word in statuses.senses}
    for word, ending in endings.items():
        sense = Sense.FAILED if ending == Ending.FAILED else Sense.SUSPENDED
        statuses.senses[word] = Sense.UNKNOWN if ending is None else sense
    statuses.skip_strays()
    if statuses.unknown():
        raise which_fail(statuses)
    # S stands for any suspension, unless the units in service have a word of their own.
    vague = [word for word in statuses.rows if endings[word] == Ending.RUNNING and says(said.CENSORED, word)]
    if any(endings[word] == Ending.RUNNING and word not in vague for word in statuses.rows):
        endings |= dict.fromkeys(vague, Ending.REMOVED)
    failed, removed, running = (
        statuses.listed(word for word in statuses.rows if endings[word] == ending) or "none"
        for ending in (Ending.FAILED, Ending.REMOVED, Ending.RUNNING)
    )
    values.meaning.remark(
        f"A unit's last row tells its state. Failed: {failed}. Removed: {removed}. Running: {running}."
    )
    if vague and endings[vague[0]] == Ending.RUNNING:
        values.meaning.notes.append(
            f"Units marked {statuses.listed(vague)} are taken as still running; "
            "if they were removed, name that flag with --preventive-flag."
        )
    return np.array([endings[word] or Ending.RUNNING for word in statuses.words], np.int8)[statuses.codes]


def _ending(statuses: Statuses, word: str) -> Ending | None:
    """None for a word that is not understood."""
    if word in statuses.named:
        told = {Sense.SUSPENDED: Ending.REMOVED, Sense.NO_REPLACEMENT: Ending.RUNNING}
        return told.get(statuses.named[word], Ending.FAILED)
    if word in statuses.errors:
        return None
    failures_named, usual = bool(statuses.values.options.failure_flags), statuses.usual[word]
    meaning = statuses.legend.get(word, word)
    if usual in (Sense.FAILED, Sense.FOUND_FAILED):
        # A failure of another mode ends the record too, but a bare code has lost its usual sense.
        return Ending.FAILED if not failures_named else Ending.RUNNING if word in YES | NO else Ending.REMOVED
    if says(said.TAKEN_OUT, meaning) and not says(f"{said.NOT}|still|due|soon", meaning):
        return Ending.REMOVED
    if usual or not word or failures_named or says(said.SOUND, meaning):
        return Ending.RUNNING
    return None
