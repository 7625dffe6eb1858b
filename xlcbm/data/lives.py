"""Life records from a user's file: a row for each life, or work orders."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from xlcbm.analysis.fitting.records import Records, checked_records
from xlcbm.analysis.history import match_key
from xlcbm.data.account import account_of
from xlcbm.data.ages import Lives, read_ages
from xlcbm.data.attempts import Reader
from xlcbm.data.column import Codes, Column, as_name
from xlcbm.data.grid import IN_MEMORY, Data
from xlcbm.data.groups import Groups, Split, members
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.assets import PART, titled
from xlcbm.data.meaning.evidence import holds_dates, is_money
from xlcbm.data.meaning.lives import AGE, ROLES, life_columns
from xlcbm.data.meaning.orders import OrderColumns
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.options import Options
from xlcbm.data.spelling import note_misspellings
from xlcbm.data.table import Table, open_table
from xlcbm.data.titles import says
from xlcbm.data.values import Values
from xlcbm.data.work_orders import read_work_orders
from xlcbm.errors import InputError, Question
from xlcbm.model.arrays import Floats
from xlcbm.progress import Progress, silent
from xlcbm.results import brief, frame

_MOST_POPULATIONS = 50
_OF_THE_ENDING = rf"{said.REASON}|{said.WORK_TIME}|{said.LIFE}|{said.SPAN}|{said.FAILURE}|status|priority|band"
"""Such a column follows from how a life ended, so of course its values differ in life."""


@dataclass(frozen=True, repr=False)
class LifeFile:
    """Life records as `fit_life` takes them, with an account of how they were read."""

    records: Records
    time_unit: str
    account: list[str]
    notes: list[str]
    splits: Sequence[Split] = ()
    """The columns that may divide the records into populations."""
    questions: Sequence[Question] = ()
    """What the reader left open."""
    source: Data = IN_MEMORY
    preventive_ages: Floats = field(default_factory=lambda: np.zeros(0))
    """Of the lives that are known to have ended in a preventive replacement."""

    def __repr__(self) -> str:
        return brief(self, "time_unit", failures=self.records.failures, suspensions=self.records.suspensions)

    def to_frame(self) -> Any:
        """A pandas DataFrame, with a row for each record."""
        records = self.records
        columns = {"age": records.ages, "failed": records.failed, "count": records.counts}
        return frame(columns | {"entry_age": records.entry_ages, "lower_age": records.seen_working})


def read_lives(data: Data, options: Options, progress: Progress = silent) -> LifeFile:
    return Reader(data, partial(open_table, data, ROLES, AGE), partial(_file, data)).read(options, progress)


def read_life_groups(
    data: Data, options: Options, progress: Progress = silent, components: Collection[str] = ()
) -> Groups[LifeFile]:
    """By the column of --group-by, or else by the one that names the `components`, or else by part."""
    reader = Reader(data, partial(open_table, data, ROLES, AGE), partial(_groups, data, components))
    return reader.read(options, progress)


def _file(data: Data, table: Table, progress: Progress) -> LifeFile:
    values, lives, records = _read(table, progress)
    splits = _splits(values.meaning, lives)
    account, notes, questions = values.account(), values.notes(), values.meaning.questions
    return LifeFile(records, lives.time_unit, account, notes, splits, questions, data, _preventive(lives, slice(None)))


def _groups(data: Data, components: Collection[str], table: Table, progress: Progress) -> Groups[LifeFile]:
    values, lives, records = _read(table, progress, components)
    meaning = values.meaning
    column = meaning.group = meaning.group or _part(meaning)
    values.require_legible(column)
    if column not in meaning.selecting and column not in meaning.used:
        note_misspellings(meaning, column)
    found, refused = members(column, lives.at, values.chosen)
    account = values.account()
    files = {
        name: LifeFile(records.take(own), lives.time_unit, account, [], (), (), data, _preventive(lives, own))
        for name, own in found.items()
    }
    reasons = dict.fromkeys(refused, "None of its rows gives a life.")
    notes = values.notes()
    return Groups(column.key, files, reasons, lives.time_unit, account, notes, meaning.questions, data, values)


def _read(table: Table, progress: Progress, components: Collection[str] = ()) -> tuple[Values, Lives, Records]:
    if (layout := table.options.layout) not in (None, "lives", "work-orders"):
        raise InputError(f"--layout is {layout!r}; for lives it must be lives or work-orders.")
    meaning = Meaning(table, ROLES)
    progress("Finding what the columns mean", 0, 1)
    if components and not (meaning.group or meaning.named(PART)) and (naming := _naming(meaning, components)):
        meaning.group = naming
        meaning.selecting.add(naming)
    columns = life_columns(meaning)
    progress("Finding the lives", 0, 1)
    values = Values(meaning)
    lives = read_work_orders(values, columns) if isinstance(columns, OrderColumns) else read_ages(values, columns)
    rows = meaning.table.rows[lives.at]
    try:
        records = checked_records(lives.ages, lives.failed, lives.counts, lives.entry_ages, rows, lives.lower_ages)
    except InputError as error:
        raise values.placed(error) from None
    meaning.table.remarks += account_of(records, lives)
    named = [column for column, role in meaning.used.items() if role in ("part", "asset")]
    for column in dict.fromkeys([*named, *meaning.selecting]):
        note_misspellings(meaning, column)
    return values, lives, records


def _preventive(lives: Lives, among: Codes | slice) -> Floats:
    return np.zeros(0) if lives.preventive is None else lives.ages[among][lives.preventive[among]]


def _naming(meaning: Meaning, components: Collection[str]) -> Column | None:
    """The column that holds most of these names, if one does. An export may give a part's number and its name."""
    wanted = set(map(match_key, components)) - {""}
    parts, matches = titled(PART, meaning.free()), {}
    for column in meaning.free(lambda column: column in parts or column.is_text):
        keys = {match_key(as_name(cell)) for cell in column.sample}
        found = keys & wanted
        # In free text, Belt and Belt torn are one part.
        free_text = any(name in other for name in found for other in keys - found)
        if found and (column in parts or not free_text):
            matches[column] = len(found), column in parts
    best = [column for column, worth in matches.items() if worth == max(matches.values())]
    return best[0] if len(best) == 1 else None


def _part(meaning: Meaning) -> Column:
    found = [column for column, role in meaning.used.items() if role == PART.name]
    found = found or ([named] if (named := meaning.named(PART)) else titled(PART, meaning.free()))
    if len(found) != 1:
        why = "it is not clear which column names the components; choose it with --group-by"
        choices = found or meaning.free(lambda column: column.is_text)
        raise meaning.ask(why, "Which column names the components?", "--group-by", choices)
    return found[0]


def _splits(meaning: Meaning, lives: Lives) -> list[Split]:
    places = [column for column, role in meaning.used.items() if role in ("part", "asset", "site", "position")]
    splits = []
    for column in [*places, *meaning.free(lambda column: not says(_OF_THE_ENDING, column.topic))]:
        if not column.kinds(4 * _MOST_POPULATIONS) and meaning.used.get(column) != PART.name:
            continue
        names, codes = column.named
        present, codes = np.unique(codes[lives.at], return_inverse=True)
        if len(present) > _MOST_POPULATIONS and meaning.used.get(column) == PART.name:
            meaning.notes.append(
                f"{column} has {len(present):,} parts, fitted as one; {column.after('--group-by')} parts them."
            )
        elif 2 <= len(present) <= min(_MOST_POPULATIONS, len(codes) / 2) and not (
            holds_dates(column) or is_money(column)
        ):
            splits.append(Split(column.key, [names[code] or "(blank)" for code in present], codes))
    return splits
