"""The column that says how many units a row stands for."""

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import are_whole, filled, holds_dates, in_order, is_money, joint, numbers_things
from xlcbm.data.meaning.flags import are_yes_and_no
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.status import STATUS
from xlcbm.data.titles import TIME_WORDS, Role, says, words

COUNT = Role(
    "count",
    "counts?|qty|quantity|n|number|num|freq|frequency|units|(number|no|num) (of |in )?(units|items|parts|state)"
    "|anzahl|aantal|nombre|quantite|cantidad|quantidade|quantita|antal",
    f"(?<!cycle )(?<!hour )count(?! (of )?({TIME_WORDS}))|qty|quantity",
)
_NUMBER_OF = r"^(n|nb|nbr|num|number|no|nr|how many) \w+"
_MAY_COUNT = (
    rf"{_NUMBER_OF}|(group|sample|batch|lot) size|parts|components|specimens|samples"
    r"|w|wts?|weights?|events|failures|cases|occurrences|observations|obs"
    r"|multiplicity|tally|total|pcs|pieces|items|units|amount|freq\w*|frecuencia|\w*anzahl\w*|stuck\w*|menge|haufigkeit"
    r"|effectifs?|qte|cant|qtde?|unidades|casos|pezzi|stuks"
)
_COUNTS_SOMETHING_ELSE = (
    rf"{said.SPAN}|{said.LIFE}|{said.METER}|{said.WORK_TIME}|from|observed|starts|stops|previous|prior|kg|lbs?"
)
_MOST_GROUPED = 5000
"""A table with counts has a row for each age, so it is short."""


def count_column(meaning: Meaning, status: Column | None) -> Column | None:
    guessed = not meaning.named(STATUS) and not meaning.options.failure_flags
    if (
        status
        and guessed
        and says(r"failures|(number|no|qty)( \w+)? failed", status.topic)
        and np.any(status.rough > 1)
    ):
        raise meaning.ask(
            f"{status} may count the failures at each age; say so with {status.after(COUNT.flag)}, "
            "or name the failures' flag with --failure-flag",
            f"Does {status} count the failures at each age?",
            COUNT.flag,
            [status],
            ("No, it is a status", STATUS.flag, status.key),
        )
    count = meaning.find(COUNT, lambda column: column.is_numeric or not column.is_text or len(column.sample) < 3)
    if count and not meaning.named(COUNT) and words(count.topic) in ("n", "num", "number", "units", "nombre"):
        values = filled(count.rough)
        in_turn = len(values) > 2 and len(set(values)) == len(values) == np.ptp(values) + 1
        if in_turn or (len(set(values)) == len(values) and numbers_things(count)):
            raise meaning.is_it(count, COUNT, "count units or just number the rows")
    return count


def doubt_counts(meaning: Meaning, times: list[Column], status: Column | None) -> None:
    """Where no column was taken for the count: ask about an unused one that looks like it, or point it out."""
    if len(meaning.table) > _MOST_GROUPED:
        return
    keys = [column.coded[1] for column in (*times, status) if column]
    once_each = len(np.unique(joint(*keys))) == len(meaning.table)
    for column in meaning.free(lambda column: column not in meaning.selecting and _holds_counts(column)):
        titled = says(_MAY_COUNT, column.topic)
        if not titled and (says(f"{said.DESCRIPTOR}|{said.QUANTITY}", column.topic) or not once_each):
            continue
        values = filled(column.rough)
        # Two codes are sooner a status, and numbers above the ages another time.
        if not titled and (in_order(times[0], column) or not (status or len(set(values)) > 2)):
            continue
        small = values.min() <= 5 or says(_NUMBER_OF, column.topic)
        if small and (titled or (values.min() > 0 and _are_in_order(times[0], status))):
            raise meaning.is_it(column, COUNT, "count the units that each row stands for")
        meaning.notes.append(
            f"{column} is not used; if it counts the units in each row, add {column.after(COUNT.flag)}."
        )


def _holds_counts(column: Column) -> bool:
    if not column.is_numeric or holds_dates(column) or is_money(column) or says(_COUNTS_SOMETHING_ELSE, column.topic):
        return False
    values = filled(column.rough)
    if len(values) < 2 or not are_whole(values) or values.min() < 0 or not np.ptp(values):
        return False
    numbers_rows = len(set(values)) == len(values) and (np.ptp(values) < len(values) or numbers_things(column))
    return not (numbers_rows or are_yes_and_no(column.kinds(2)) or np.ptp(values) < 0.15 * values.min())


def _are_in_order(ages: Column, status: Column | None) -> bool:
    """As in a table that was summed up by age; the failures may come before the suspensions."""
    steps = np.diff(filled(ages.rough))
    runs = len(status.coded[0]) if status else 1
    return len(steps) >= 3 and int(min(np.sum(steps < 0), np.sum(steps > 0))) < runs
