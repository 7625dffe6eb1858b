"""The lives of the parts that a machine was delivered with, where its meter counts from new."""

from typing import NamedTuple

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Codes
from xlcbm.data.meaning.evidence import chosen_rows, follows, joint
from xlcbm.data.meaning.orders import OrderColumns
from xlcbm.data.source import MOST_ROWS
from xlcbm.data.values import Values
from xlcbm.errors import InputError, Question
from xlcbm.model.arrays import Floats
from xlcbm.words import counted

ASK_FROM_NEW = Question(
    "Did each meter stand at 0 when its first part was new?",
    "--meter-from-new",
    ("yes",),
    offer="Each meter started at 0 with the first part",
)


class Stretches(NamedTuple):
    """The times that parts spent in their places."""

    at: Codes
    """The row that gives each one's group."""
    ages: Floats
    failed: Flags
    replaced: Flags


def seems_from_new(firsts: Floats, lives: Floats) -> bool:
    """The meters show about one life at their first replacements, and not many lives or next to nothing."""
    firsts, lives = firsts[~np.isnan(firsts)], lives[lives > 0]
    if not len(firsts) or not len(lives):
        return bool(np.any(firsts > 0))
    return bool(0.25 * np.median(lives) < np.median(firsts) < 3 * np.median(lives))


def from_new(values: Values, columns: OrderColumns, firsts: Stretches, assets: Codes, end: Floats) -> list[Stretches]:
    """`firsts` end at each place's first replacement. To them come the parts that were never replaced."""
    meaning = values.meaning
    of_parts = [column for column in (columns.part, *columns.positions) if column]
    parts = joint(np.zeros(len(assets), dtype=np.intp), *(column.named[1] for column in of_parts))
    by_part = [column for column in meaning.selecting if of_parts and follows(column, parts)]
    for column in meaning.selecting - set(by_part):
        if not follows(column, assets):
            raise InputError(f"--meter-from-new cannot be used with {column}, which no order gives for a first part.")

    # One row for each kind of part, and one for each machine whose meter was read.
    kinds = firsts.at[np.unique(parts[firsts.at], return_index=True)[1]]
    read = chosen_rows(meaning, apart_from=by_part) & (end > 0)
    if columns.asset:
        read &= np.array(list(map(bool, columns.asset.named[0])))[columns.asset.named[1]]
    machines = np.flatnonzero(read)[np.unique(assets[read], return_index=True)[1]]
    if len(kinds) * len(machines) > MOST_ROWS:
        raise InputError("--meter-from-new would give every machine every part, which are too many; use --where.")
    kind, machine = (each.ravel() for each in np.meshgrid(kinds, machines))
    width = int(parts.max()) + 1
    kept = ~np.isin(assets[machine] * width + parts[kind], assets[firsts.at] * width + parts[firsts.at])
    places = counted(len(firsts.at) + int(kept.sum()), "place")
    meaning.remark(f"Each meter counts from new, so the first life counts too, in {places}.")
    if kept.any() and of_parts:
        meaning.notes.append(
            f"Every machine is taken to have every part, so {counted(int(kept.sum()), 'part')} with no order count as "
            "still running; if the machines differ, choose like ones with --where."
        )
    at = kind if of_parts and (meaning.group is None or meaning.group in by_part) else machine
    running = np.zeros(int(kept.sum()), dtype=bool)
    return [firsts, Stretches(at[kept], end[machine[kept]], running, running)]
