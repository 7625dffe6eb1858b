"""The readings of any layout as one list: a unit, a time and a level for each."""

import re
from dataclasses import dataclass, fields, replace

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data import numbers
from xlcbm.data.column import Codes, Column
from xlcbm.data.dates import is_date
from xlcbm.data.endings import Ending, Endings, row_endings
from xlcbm.data.hours import conversion
from xlcbm.data.meaning.evidence import holds_dates
from xlcbm.data.meaning.readings import ReadingColumns, counted_unit
from xlcbm.data.meaning.times import Scale, scale_in, scale_of
from xlcbm.data.source import shown
from xlcbm.data.titles import BRACKETED, LEVEL_UNITS
from xlcbm.data.values import Values
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.declaration import LARGEST
from xlcbm.model.arrays import Floats
from xlcbm.words import counted, some

_A_DAY = 24
"""Of two moments on one day, the one without a time of day may seem up to this many hours early."""
Times = tuple[str, Floats | float, Floats, Floats]
"""The unit of time, the factor that gives it, the times in it, and their days."""


@dataclass(frozen=True)
class Points:
    number: Codes
    """Each reading's place among all that were read."""
    at: Codes
    """The index of each reading's row in the table."""
    column: Codes
    """And of its column."""
    asset: Codes
    """The file's own unit, by its code."""
    unit: Codes
    """The same, until an asset's times are found to start again."""
    times: Floats
    levels: Floats
    days: Floats
    """Its timestamp in days since 1970, or NaN."""
    endings: Endings
    overruns: Floats
    """The time from the reading to its ending, where a later row without a reading gives that."""

    @property
    def is_read(self) -> Flags:
        """False for a row that only tells of a failure or a removal."""
        return ~np.isnan(self.levels)

    def take(self, chosen: Flags | Codes) -> "Points":
        return Points(*(getattr(self, item.name)[chosen] for item in fields(self)))


@dataclass(frozen=True)
class Levels:
    points: Points
    names: list[str]
    """Of the units, by their code."""
    time_unit: str
    from_first: bool
    """The times are those of a calendar, so that ages count from each unit's first reading."""
    installed: Floats
    """For each row of the table, as are the next two: the day of installation, or NaN."""
    births: Floats
    """What the times showed at the installation; NaN where that is not known."""
    next_pm: Floats


def read_levels(values: Values, columns: ReadingColumns) -> Levels:
    meaning, size, width = values.meaning, len(values.table), len(columns.levels)
    values.reject_overlong()
    read = values.numbers([*filter(None, [columns.time]), *columns.levels])
    if any(numbers.has_percent(column.sample) for column in columns.levels):
        meaning.remark("Percentages are read as fractions, so a failure level of 10% must be given as 0.1.")
    _require_one_level_unit(values, columns.level_units)
    names, unit = _units(values, columns)
    if columns.across:
        time_unit, factor, times, days = _times_in_titles(values, columns)
        times, days = np.repeat(times, size), np.repeat(days, size)
    else:
        time_unit, factor, times, days = _times_in_rows(values, columns, read)
        times, days = np.tile(times, width), np.tile(days, width)
    from_first = columns.time is None and not np.isnan(days).all()
    if from_first:
        share, start = values.options.hours_per_unit or 1.0, "installation" if columns.installed else "first reading"
        meaning.remark(f"Times are hours since each unit's {start}{f', multiplied by {share:g}' * (share != 1)}.")
    at, places = np.tile(np.arange(size), width), np.repeat([column.index for column in columns.levels], size)
    levels = np.concatenate([read[column] for column in columns.levels])
    endings, overruns = _endings(values, columns.status, at, times, from_first)
    installed, births = _installations(values, columns, from_first, factor)
    next_pm = _given_dates(values, columns.next_pm)

    points = _given(values, columns, Points(at, at, places, unit, unit, times, levels, days, endings, overruns), read)
    early = points.times < births[points.at] - (_A_DAY if from_first else 0)
    before = f"the reading comes before the installation under {columns.installed}"
    points = points.take(values.without(early, points.at, lambda _: before))
    if not points.is_read.any():
        raise FileError(f"{values.table.label} has no readings to fit.")
    points = replace(points, number=np.arange(len(points.at)))
    return Levels(points, names, time_unit, from_first, installed, births, next_pm)


def _given(values: Values, columns: ReadingColumns, points: Points, read: dict[Column, Floats]) -> Points:
    """The live points that have a level, or tell of a failure or a removal without one."""
    blank = np.concatenate([values.not_given(column, read[column]) for column in columns.levels])
    events = blank & (points.endings != Ending.RUNNING) & bool(columns.status and not columns.across)
    live = values.live[points.at]
    if (gaps := live & blank & ~events).any():
        where = some(np.unique(values.table.rows[points.at[gaps]]).tolist())
        values.meaning.remark(
            f"{counted(int(gaps.sum()), 'level')} left out as blank or not available, in row {where}."
        )
    points, events = points.take(live & ~gaps), events[live & ~gaps]

    def why(index: int) -> str:
        column = values.table.columns[points.column[index]]
        cell = column[points.at[index]]
        return f"the level under {column} is {shown(cell)}; it must be {values.a_number(cell)}"

    return points.take(values.without(~np.isfinite(points.levels) & ~events, points.at, why))


def _endings(values: Values, status: Column | None, at: Codes, times: Floats, dated: bool) -> tuple[Endings, Floats]:
    """For each point: what its row says of its unit, and how long after the reading that came about."""
    endings = row_endings(values, status)[at]
    if not (status and dated and holds_dates(status)):
        return endings, np.zeros(len(at))
    # A date of failure says when, and that later readings are a new part's.
    ahead = _hours(values, values.dates([status])[status])[at] - times
    return np.where(ahead <= -_A_DAY, Ending.RUNNING, endings).astype(np.int8), np.where(ahead > 0, ahead, 0.0)


def _given_dates(values: Values, column: Column | None) -> Floats:
    """NaN where a row has none."""
    if column is None:
        return np.full(len(values.table), np.nan)
    days = values.dates([column])[column]
    values.require(~np.isnan(days) | values.not_given(column, days), column, "a date, or blank", "value")
    return days


def _installations(
    values: Values, columns: ReadingColumns, dated: bool, factor: Floats | float
) -> tuple[Floats, Floats]:
    """For each row, the day of installation and the time then."""
    column, nowhere = columns.installed, np.full(len(values.table), np.nan)
    if column is None:
        return nowhere, nowhere
    if column.sample and not holds_dates(column) and not dated:
        meter = values.numbers([column])[column]
        values.require(~np.isnan(meter) | values.not_given(column, meter), column, "a number, or blank", "value")
        return nowhere, meter * factor
    if not dated and not values.has_one_order(column):
        return nowhere, nowhere
    installed = _given_dates(values, column)
    return installed, _hours(values, installed) if dated else nowhere


def _times_in_rows(values: Values, columns: ReadingColumns, read: dict[Column, Floats]) -> Times:
    days = np.full(len(values.table), np.nan)
    # Beside running times, a timestamp is not worth a refusal.
    if columns.stamp and (not columns.time or values.has_one_order(columns.stamp)):
        days = values.dates([columns.stamp, *columns.other_dates])[columns.stamp]
        days = days + (values.clock(columns.clock) if columns.clock else 0)
    if columns.time:
        times = read[columns.time]
        values.require(~np.isnan(times), columns.time, "a number")
        values.reject(times < 0, lambda index: f"the time is {times[index]:.15g}; it must be a number, 0 or more")
        values.require(times <= LARGEST, columns.time, f"at most {LARGEST:g}")
        scale = scale_of(values.meaning, columns.time)
        scale = scale._replace(unit=scale.unit or counted_unit(columns.time))
        unit, factor = conversion(values, scale, columns.time_units)
        return unit, factor, times * factor, days
    assert columns.stamp
    values.require(~np.isnan(days), columns.stamp, "a date, with or without a time of day")
    return "hours", 1.0, _hours(values, days), days


def _times_in_titles(values: Values, columns: ReadingColumns) -> Times:
    titles = Column(columns.levels[0].index, "the titles")
    titles.extend([columns.across[column.index][0] for column in columns.levels])
    table = values.table
    factor: Floats | float = 1.0
    if all(map(is_date, titles.sample)):
        days = values.dates([titles, *columns.other_dates])[titles]
        times, unit = _hours(values, days), "hours"
    else:
        rows = [table.header_row] * titles.size
        mark = values.mark or numbers.decimal_mark([titles.unpacked()], rows, table.label, table.source.delimiter)
        times, days = numbers.parse_column(titles.unpacked(), mark or "."), np.full(titles.size, np.nan)
        # Titles are typed by hand, so 1,000 h may stand above levels with decimal commas.
        other = numbers.parse_column(titles.unpacked(), "." if mark == "," else ",")
        times = other if np.all(np.diff(other) > 0) and not np.all(np.diff(times) > 0) else times
        scales = {scale_in(f"({columns.across[column.index][1]})") for column in columns.levels} - {Scale(None)}
        if len(scales) > 1:
            raise FileError(
                f"{table.label}, row {table.header_row}: the times are in different units; give all in one."
            )
        corner = " ".join(column.title for column in table.columns[: titles.index])
        unit, factor = conversion(values, scales.pop() if scales else scale_of(values.meaning, titles, corner))
        times = times * factor
    if np.isnan(times).any():
        column = columns.levels[int(np.argmax(np.isnan(times)))]
        raise FileError(
            f"{table.label}: the title {column} is no time like the others; correct it, or use --skip-column."
        )
    return unit, factor, times, days


def _hours(values: Values, days: Floats) -> Floats:
    share = values.options.hours_per_unit or 1.0
    if share > 1:
        raise InputError(
            f"--hours-per-unit is {share:g}, but timestamps count in hours; give the share of each hour that the "
            "machine runs, such as 0.5 for 12 hours a day."
        )
    return np.round(days * 86_400, 3) / 3600 * share


def _units(values: Values, columns: ReadingColumns) -> tuple[list[str], Codes]:
    size, width = len(values.table), len(columns.levels)
    if columns.unit:
        names, codes = columns.unit.named
        if "" in names:
            values.require(codes != names.index(""), columns.unit, "a name or a number, in every row")
        if len(names) < len({" ".join(str(cell).split()) for cell in columns.unit.coded[0]}):
            values.meaning.remark("Unit names that differ only in letter case are taken as one unit.")
        return names, np.tile(codes, width)
    if columns.across:
        return [f"row {row}" for row in values.table.rows], np.tile(np.arange(size), width)
    titles = [column.title for column in columns.levels]
    distinct = all(titles) and len(set(titles)) == len(titles)
    names = titles if distinct else [f"{title} ({number})".strip() for number, title in enumerate(titles, 1)]
    return names, np.repeat(np.arange(width), size)


def _require_one_level_unit(values: Values, units: Column | None) -> None:
    found = [] if units is None else [units.named[0][code] for code in np.unique(units.named[1][values.live])]
    if units and len(found := list(filter(None, found))) > 1 and values.meaning.group is None:
        why = f"{units} mixes {some(found)}; give all levels in one unit, or choose rows with --where"
        raise values.meaning.ask(
            why, "Which rows should be read?", "--where", [f"{units.key}={name}" for name in found]
        )


def level_unit(columns: ReadingColumns, points: Points) -> str:
    """As the titles, the cells or a column of units give it; "" if they do not agree."""
    if columns.level_units:
        names, codes = columns.level_units.named
        found = {names[code] for code in np.unique(codes[points.at])} - {""}
    elif columns.across:
        found = {column.unit_in_cells for column in columns.levels}
    else:
        found = {_unit_in(column.full_title) for column in columns.levels}
    return found.pop() if len(found) == 1 else ""


def _unit_in(title: str) -> str:
    inner = [bracket[1:-1].strip() for bracket in BRACKETED.findall(title)]
    last = re.split(r"[\s_,]+", title.strip())[-1]
    if inner:
        return inner[-1] if len(inner[-1]) <= 8 and not re.search(r"[\d ]", inner[-1][:1]) else ""
    return last if re.fullmatch(LEVEL_UNITS, last) and (len(last) > 1 or last == "%") else ""
