"""What each column of a table of readings means: a row for each reading, a column for each unit, or times across."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlcbm.data.column import Column, is_not_given
from xlcbm.data.headers import times_across
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import are_whole, chosen_rows, holds_dates, is_money, recurs, rough
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.service import dates_of_units, status_column
from xlcbm.data.meaning.times import unit_column
from xlcbm.data.numbers import roughly
from xlcbm.data.source import Cell, spelt
from xlcbm.data.titles import LEVEL_UNITS, Role, match, says, words
from xlcbm.errors import FileError, InputError

_TIMES = f"age|runtime|odometer|alter|leeftijd|edad|{said.SPAN}"
_UNITS = "unit|id|serial|specimen|sample|item|component|part|asset|machine|device|path|equipment|tag"
_LEVELS = (
    r"level|reading|value|measurement|degradation|wear|condition|verschleiss|messwert|wert|slijtage|waarde|usure|valeur"
    r"|desgaste|valor|usura"
)
TIME = Role("time", f"{_TIMES}|t|(running|operating) hours|{said.DATE}", _TIMES)
UNIT = Role("unit", f"({_UNITS})( (id|no|nr|number|name))?|units|name", _UNITS, numeric=False)
LEVEL = Role("level", f"{_LEVELS}|y", f"(?<!failure )(?<!new )({_LEVELS})")
STAMP = Role("date")
ROLES = (TIME, LEVEL, UNIT)
_COUNTED = {
    "cycles": r"(\w+ )?(cycle|zyklus|cyclus|ciclo)|lastwechsel|schaltspiele?",
    "cuts": r"cuts?|schnitte?|coupes?|cortes?|tagli[o]?",
    "passes": r"pass(es)?",
    "runs": r"runs?|batch(es)?|laps?",
    "shots": r"shots?|schuss|rounds?",
    "strokes": r"strokes?|hits?|hube?",
    "holes": r"holes?",
    "starts": r"starts",
    "flights": r"flights?|landings?",
    "operations": r"operations?|actuations?|uses|steps?|iterations?",
    "revolutions": r"revs?|revolution",
}
TITLES = (*ROLES, Role(TIME.name, f"({'|'.join(_COUNTED.values())})( (no|nr|number))?"))
"""What tells the header. A count of uses is the time only where nothing else is."""

_NO_UNIT = re.compile(
    r"(unnamed \d+|index|no|nr|row|mean|average|median|min|max|std|sd|total|mittelwert|gemiddelde|moyenne)?"
    r"|.*(limit|threshold|failure level|grenzwert).*"
)


@dataclass
class ReadingColumns:
    levels: list[Column] = field(default_factory=list)
    unit: Column | None = None
    time: Column | None = None
    """Running time. Without it, ages count from each unit's first `stamp`."""
    stamp: Column | None = None
    clock: Column | None = None
    """The time of day, where `stamp` gives only the date."""
    across: dict[int, tuple[Cell, str]] = field(default_factory=dict)
    """Where titles are the times: by column, the time and the words round it."""
    time_units: Column | None = None
    level_units: Column | None = None
    status: Column | None = None
    installed: Column | None = None
    next_pm: Column | None = None

    @property
    def other_dates(self) -> list[Column]:
        return [column for column in (self.installed, self.next_pm, self.status) if column and holds_dates(column)]


def reading_columns(meaning: Meaning) -> ReadingColumns:
    layout = meaning.options.layout
    if layout not in (None, "long", "wide", "across"):
        raise InputError(f"--layout is {layout!r}; for readings it must be long, wide or across.")
    if layout == "wide" and (meaning.named(UNIT) or meaning.named(LEVEL)):
        raise InputError(f"--layout is wide, which has no {UNIT.flag} or {LEVEL.flag}; leave those out.")
    found = ReadingColumns(time_units=unit_column(meaning), level_units=_level_units(meaning))
    across = times_across(meaning.table.header)
    found.status = status_column(meaning)
    found.installed, found.next_pm = dates_of_units(meaning)
    _find_readings(meaning, found, across)
    if found.status and len(found.levels) > 1 and not found.across:
        why = f"{found.status} cannot tell the state of {len(found.levels)} units in one row; leave it out with "
        why += f"{found.status.after('--skip-column')}, or give a row for each reading"
        raise meaning.ask(why, f"Leave out {found.status}?", "--skip-column", [found.status])
    return found


def _find_readings(meaning: Meaning, found: ReadingColumns, across: dict[int, tuple[Cell, str]]) -> None:
    layout = meaning.options.layout
    if layout != "across":
        _find_time(meaning, found, across)
    if not (found.time or found.stamp):
        _across(meaning, found, across)
        return
    if layout != "wide" and (layout is not None or not _titles_name_units(meaning)):
        found.unit = _unit(meaning)
    if found.unit or meaning.named(LEVEL):
        found.levels = [_level(meaning)]
    else:
        _by_content(meaning, found)


def _find_time(meaning: Meaning, found: ReadingColumns, across: dict[int, tuple[Cell, str]]) -> None:
    def is_running_time(column: Column) -> bool:
        other = is_money(column) or says(said.WORK_TIME, column.title) or (across and not column.is_numeric)
        return not (
            other or holds_dates(column) or column.is_clock or column.index in across or says(said.DATE, column.title)
        )

    named = meaning.named(TIME)
    if stamp := meaning.named(STAMP):
        found.stamp, found.time = meaning.take(stamp, STAMP), meaning.find(TIME, is_running_time)
        _find_clock(meaning, found)
        return
    dates = (
        [named] if named and holds_dates(named) else meaning.free(lambda c: holds_dates(c) and c.index not in across)
    )
    found.time = None if named in dates else meaning.find(TIME, is_running_time)
    # A date that hardly changes is no reading's.
    dates = sorted(dates, key=lambda column: -len(set(column.sample)))
    dates = [column for column in dates if 2 * len(set(column.sample)) > len(set(dates[0].sample))]
    if found.time and len(dates) == 1:
        found.stamp = meaning.take(dates[0], STAMP)
    elif not found.time and (not across or (dates and dates[0].index == min(c.index for c in meaning.free()))):
        found.stamp = meaning.only(TIME, dates)
    # Titles that are no times, or only 1, 2, 3, name the units.
    of_units = all(spelt(time) == str(place) and not around for place, (time, around) in enumerate(across.values(), 1))
    if of_units and not (found.time or found.stamp):
        found.time = meaning.only(TIME, meaning.free(lambda column: column.is_numeric and bool(counted_unit(column))))
    _find_clock(meaning, found)


def counted_unit(column: Column) -> str | None:
    """The unit of time, for a title such as Cycle or Cut no. that numbers each use."""
    plain = re.sub(r"\b(n|no|nr|num|number|nummer|index|idx|count|id|of|de)\b", "", words(column.title)).strip()
    return next((unit for unit, titles in _COUNTED.items() if re.fullmatch(titles, plain)), None)


def _find_clock(meaning: Meaning, found: ReadingColumns) -> None:
    clocks = meaning.free(lambda column: column.is_clock)
    if found.stamp and len(clocks) == 1 and not any(":" in spelt(cell) for cell in found.stamp.sample):
        found.clock = meaning.take(clocks[0], Role("time of day"))


def _across(meaning: Meaning, found: ReadingColumns, across: dict[int, tuple[Cell, str]]) -> None:
    table, layout = meaning.table, meaning.options.layout
    if not across and layout == "across":
        raise FileError(f"{table.label}: --layout is across, but the titles are not three or more times in order.")
    if not across or layout in ("long", "wide"):
        numeric = meaning.free(lambda column: column.is_numeric)
        raise meaning.missing(TIME, "time, hours or age", sorted(numeric, key=_unlike_a_time))
    found.levels = [
        meaning.take(c, Role("a time each")) for c in table.columns if c.index in across and c not in meaning.skipped
    ]
    found.across = across
    labels = meaning.free(lambda column: bool(column.sample) and not holds_dates(column))
    found.unit = _unit(meaning)
    # Bare numbers may also be the names of units, or a first row of readings.
    times = np.array([roughly(time) for time, _ in across.values()])
    plain = not np.isnan(times).any() and not any(around for _, around in across.values())
    like_times = are_whole(times) and times.max() > 3 * max(np.nanmax(c.rough, initial=0) for c in found.levels)
    if layout is None and plain and not found.unit and not (like_times and labels and labels[0].is_text):
        raise meaning.ask(
            f"row {table.header_row} may hold times, with a row for each unit below; say so with --layout across, "
            f"or choose the column of times with {TIME.flag}",
            f"Does row {table.header_row} hold the times of the readings?",
            "--layout",
            ["across"],
            ("No, the first column does", TIME.flag, table.columns[0].key),
        )
    names = [column for column in labels if column not in meaning.selecting and column.index < found.levels[0].index]
    if not found.unit and names:
        found.unit = meaning.take(max(names, key=lambda column: len(column.named[0])), UNIT)


def _unlike_a_time(column: Column) -> tuple[float, int]:
    """Times rise from most rows to the next, and units share them."""
    return -round(float(np.mean(np.diff(column.rough, prepend=np.nan) > 0)), 1), len(set(column.sample))


def _level_units(meaning: Meaning) -> Column | None:
    def names_units(column: Column) -> bool:
        kinds = [spelt(kind) for kind in column.kinds(8)] if column.is_text else []
        return (
            bool(kinds)
            and all(re.fullmatch(LEVEL_UNITS, kind, re.IGNORECASE) for kind in kinds)
            and (max(map(len, kinds)) > 1 or kinds == ["%"])
            and not all(kind.isupper() for kind in kinds)
        )

    found = meaning.free(names_units)
    return meaning.take(found[0], Role("level unit")) if len(found) == 1 else None


def _unit(meaning: Meaning) -> Column | None:
    """A column that only chooses rows or groups them is the last resort."""
    found = meaning.candidates(UNIT, lambda column: column not in meaning.selecting)
    assets = meaning.free(
        lambda c: c.is_text and c not in meaning.selecting and says(said.ASSET, c.title) and recurs(c)
    )
    others = meaning.free(
        lambda c: c.is_text and c not in meaning.selecting and recurs(c) and not says(said.DESCRIPTOR, c.title)
    )
    return meaning.only(UNIT, found or assets or ([] if others else meaning.candidates(UNIT)))


def _titles_name_units(meaning: Meaning) -> bool:
    """As in Unit 1, Unit 2, or Part A."""
    titles = [words(column.title) for column in meaning.candidates(UNIT)]
    return not meaning.named(UNIT) and bool(titles) and all(re.search(r"\d|\b[a-z]\b", title) for title in titles)


def _may_be_read(meaning: Meaning) -> list[Column]:
    titled = meaning.table.header_row > 0
    return meaning.free(
        lambda c: (
            c not in meaning.selecting and not holds_dates(c) and not (titled and _NO_UNIT.fullmatch(words(c.title)))
        )
    )


def _level(meaning: Meaning) -> Column:
    titled = meaning.candidates(LEVEL, lambda column: not holds_dates(column))
    if level := meaning.only(LEVEL, _by_trend(meaning, titled)):
        return level
    numeric = [column for column in _may_be_read(meaning) if column.is_numeric]
    if len(numeric) != 1:
        raise meaning.missing(LEVEL, "level, reading or wear", _by_trend(meaning, numeric))
    return meaning.take(numeric[0], LEVEL)


def _by_trend(meaning: Meaning, columns: list[Column]) -> list[Column]:
    """Those that move most with the time come first."""
    time = next((column for column, role in meaning.used.items() if role in (TIME.name, STAMP.name)), None)
    if time is None or len(columns) < 2:
        return columns
    times = rough(time)

    def trend(column: Column) -> float:
        known = np.isfinite(times) & np.isfinite(column.rough)
        when, level = (np.unique(each[known], return_inverse=True)[1] for each in (times, column.rough))
        return abs(float(np.corrcoef(when, level)[0, 1])) if when.any() and level.any() else 0.0

    return sorted(columns, key=trend, reverse=True)


def _by_content(meaning: Meaning, found: ReadingColumns) -> None:
    """Where no title names a unit column. A wide table's times never recur."""
    layout, others = meaning.options.layout, _may_be_read(meaning)
    numeric = [column for column in others if column.is_numeric]
    keys = [column.coded[1] for column in (found.time or found.stamp, found.clock, meaning.group) if column]
    times = np.column_stack(keys)[chosen_rows(meaning)]
    recurring = len(np.unique(times, axis=0)) < 0.75 * len(times)
    titled = [column for column in numeric if (hit := match(column.title, [LEVEL])) and hit.whole]
    logged = not found.time and len(others) == 2 and sum(map(_names_things, others)) == 1
    if layout == "long" or (layout is None and (recurring or len(titled) == 1 or len(numeric) == 1 or logged)):
        if len(others) == 2:
            first, second = sorted(others, key=lambda column: (column.is_numeric, len(column.coded[0])))
            names_units = recurring or (_in_runs(first) and len(first.coded[0]) > 1)
            if second in numeric and first not in titled and names_units:
                found.unit, found.levels = meaning.take(first, UNIT), [meaning.take(second, LEVEL)]
                return
        if recurring:
            raise meaning.missing(UNIT, "unit, id or serial", [column for column in others if column not in titled])
        for column in others:
            if (
                column.is_text
                and _in_runs(column)
                and len(column.coded[0]) > 1
                and not says(said.DESCRIPTOR, column.title)
            ):
                raise meaning.is_it(column, UNIT, "name the units")
        meaning.remark("There is no unit column, so all readings are taken as one unit's.")
        found.levels = [_level(meaning)]
        return
    if not numeric:
        raise meaning.missing(LEVEL, "level, reading or wear")
    constant = [column for column in numeric if layout is None and _in_runs(column)]
    texts = [c for c in others if layout is None and found.stamp and c.is_text and _in_runs(c) and len(c.coded[0]) > 1]
    if texts or (len(numeric) == 2 and len(constant) == 1):
        column = (texts or constant)[0]
        why = f"{column} may name units" + ("" if texts else " or hold one unit's readings")
        otherwise = ("No, each column is a unit", "--layout", "wide")
        why += f"; say which with {UNIT.flag} or --layout wide"
        raise meaning.ask(why, f"Does {column} name the units?", UNIT.flag, [column], otherwise)
    found.levels = [meaning.take(column, Role("a unit each")) for column in numeric]


def _names_things(column: Column) -> bool:
    return _in_runs(column) and len(column.coded[0]) > 1 and (column.is_text or are_whole(column.rough))


def _in_runs(column: Column) -> bool:
    """Few values, each many times, as unit names are."""
    cells = column.coded[0]
    return not any(map(is_not_given, cells)) and 3 * len(cells) <= column.size
