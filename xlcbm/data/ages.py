"""The ages in a table that has a row for each life."""

from dataclasses import dataclass

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.column import Codes, Column
from xlcbm.data.dates import ORDERS, is_date, moment, parse_date, possible_orders
from xlcbm.data.hours import conversion
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.evidence import holds_dates
from xlcbm.data.meaning.flags import MARKS, Sense, mark_of
from xlcbm.data.meaning.lives import LifeColumns
from xlcbm.data.meaning.status import refuse_possible_status
from xlcbm.data.meaning.times import Scale, scale_of
from xlcbm.data.options import ASK_UNTIL
from xlcbm.data.source import spelt
from xlcbm.data.statuses import Senses, Statuses, life_statuses
from xlcbm.data.values import Values
from xlcbm.errors import FileError, InputError
from xlcbm.model.arrays import Floats

_OPEN_ENDS = {"inf", "+inf", "infinity", "∞"}


@dataclass(frozen=True)
class Lives:
    """Before they are checked and grouped."""

    at: Codes
    """The index of each one's row in the table."""
    ages: Floats
    failed: Flags
    time_unit: str
    counts: Floats | None = None
    entry_ages: Floats | None = None
    lower_ages: Floats | None = None
    statuses: Statuses | None = None
    preventive: Flags | None = None
    """It ended in a preventive replacement."""


def end_of_records(values: Values, days: Floats) -> float:
    """The day of --until, or else the last of these."""
    until = values.options.until
    if until is None:
        return float(np.nanmax(days))
    orders = possible_orders([until])[0]
    spelt_alike = any(len(possible_orders([c])[0]) > 1 for column in values.meaning.used for c in column.sample[:200])
    if len(orders) > 1 and (values.options.date_order or spelt_alike) and values.order in ORDERS:
        orders = [values.order]
    if not is_date(until) or len(orders) > 1:
        raise InputError(f"--until is {until!r}; it must be a date that reads one way only, such as 2025-12-31.")
    day = parse_date(until, orders[0])
    # Work done in the course of that day counts.
    return float(np.max(days[days < day + 1], initial=day)) if ":" not in until else day


def read_ages(values: Values, columns: LifeColumns) -> Lives:
    meaning, times = values.meaning, columns.times
    values.reject_overlong()
    dated = columns.installed is not None and holds_dates(columns.installed)
    if values.options.until is not None and not dated:
        raise InputError(f"--until is {values.options.until!r}, but {values.table.label} gives ages and not dates.")
    marked = columns.age is not None and columns.age.holds_any(MARKS) and any(map(mark_of, columns.age.coded[0]))
    measured = [*times, *filter(None, [columns.installed])]
    plain = [*filter(None, [columns.count, columns.entry]), *(columns.endings or ())]
    read = values.dates(measured) if dated else {}
    read |= values.numbers([column for column in dict.fromkeys([*measured, *plain]) if column not in read], marked)

    for column in filter(None, [columns.age, columns.installed]):
        values.require(
            ~np.isnan(read[column]), column, "a date" if dated else "a number", "age" if columns.age else "value"
        )
    senses = _marks(values, columns.age) if columns.age and marked else None
    statuses = life_statuses(values, columns.status, columns.last_good is not None) if columns.status else None
    if statuses:
        told = statuses.each()
        if senses is not None:
            values.require((senses == Sense.FAILED) | (senses == told), statuses.column, "what the age's mark says")
        senses = told
    elif not (marked or columns.endings or columns.last_good):
        refuse_possible_status(meaning)
    unit, factor = conversion(values, Scale("days") if dated else _common_scale(values, measured), columns.unit)

    counts = _counts(values, columns.count, read)
    entries = None if columns.entry is None else _entries(values, columns.entry, read[columns.entry])
    if columns.endings and times == list(columns.endings):
        return _from_two_lists(values, columns.endings, read, unit, factor, counts, entries)
    ages, lower, senses = _ages(values, columns, read, senses, statuses, dated)
    failed = senses != Sense.SUSPENDED
    _require_ages(values, ages, failed & (columns.endings is None), entries)
    at = np.flatnonzero(values.live)
    failed = failed[at]
    if columns.endings:
        both = [_counts(values, column, read, blank=0.0) for column in columns.endings]
        at = np.flatnonzero(values.live)
        counts = np.concatenate([each[at] for each in both if each is not None])
        at, failed = np.tile(at, 2)[counts > 0], np.repeat([True, False], len(at))[counts > 0]
        counts = counts[counts > 0]
    elif counts is not None:
        counts = counts[at]
    entries, lower = (None if each is None else (each * factor)[at] for each in (entries, lower))
    preventive = statuses.says(said.PREVENTIVE)[at] & ~failed if statuses else None
    return Lives(at, (ages * factor)[at], failed, unit, counts, entries, lower, statuses, preventive)


def _ages(
    values: Values,
    columns: LifeColumns,
    read: dict[Column, Floats],
    senses: Senses | None,
    statuses: Statuses | None,
    dated: bool,
) -> tuple[Floats, Floats | None, Senses]:
    """Each row's age, the age when it was last seen working if that differs, and how it ended."""
    main, meaning, needed = columns.times[0], values.meaning, "a date" if dated else "a number"
    start = read[columns.installed] if columns.installed else np.zeros(len(values.table))
    end, lower = read[main], read[columns.last_good] if columns.last_good else None
    is_open = np.zeros(len(end), dtype=bool)
    if columns.last_good or dated:
        is_open = values.not_given(main, end) | (values.each(main, lambda cell: spelt(cell).lower() in _OPEN_ENDS) > 0)
        if statuses and lower is not None:
            lower, end, is_open = _bounds_by_status(statuses, start, lower, end, is_open)
    elif columns.removed:
        still = "a number, for a part in service the meter's reading today"
        values.require(~values.not_given(main, end), main, still, "value", may_skip=False)
    values.require(~np.isnan(end) | is_open, main, needed, "value")
    if senses is None:
        senses = np.where(is_open, Sense.SUSPENDED, Sense.FAILED).astype(np.int8)
        if not (columns.last_good or columns.endings):
            which = "removal" if is_open.any() else "record"
            meaning.notes.append(f"There is no status column, so every {which} is taken as a failure.")
    values.require(~is_open | (senses == Sense.SUSPENDED), main, f"{needed}, since the unit failed", "value")

    if columns.last_good and lower is not None:
        unseen = values.not_given(columns.last_good, lower)
        values.require(~np.isnan(lower) | (unseen & ~is_open), columns.last_good, needed, "value")
        values.require(~(lower > end), columns.last_good, f"no later than {main}", "value")
        values.require(~(lower < start), columns.last_good, "no earlier than the installation", "value")
        end, lower = np.where(is_open, lower, end), np.where(unseen, start, lower) - start
        meaning.remark(f"{columns.last_good} and {main} bound the failures; a row without the second still worked.")
    elif columns.found_failed or (senses == Sense.FOUND_FAILED).any():
        lower = np.where((senses == Sense.FOUND_FAILED) | bool(columns.found_failed), 0.0, np.nan)
    if dated and (values.options.until is not None or np.isnan(end[values.live]).any()):
        last = end_of_records(values, np.concatenate([start, end]))
        if values.options.until is None:
            meaning.suggest(
                ASK_UNTIL,
                f"Parts in service count until {moment(last):%Y-%m-%d}, the file's last date; --until changes that.",
            )
        running = ~(end <= last)
        end = np.where(running, last if lower is None else np.fmin(start + lower, last), end)
        senses = np.where(running, Sense.SUSPENDED, senses).astype(np.int8)
        values.live = values.live & (start <= last)
    if columns.installed:
        values.require(end >= start, main, f"no earlier than {columns.installed}", "value")
    return end - start, lower, senses


def _bounds_by_status(
    statuses: Statuses, start: Floats, lower: Floats, upper: Floats, is_open: Flags
) -> tuple[Floats, Floats, Flags]:
    """Tools write a record that has one age as two equal bounds, or leave the second blank or make it huge."""
    senses = statuses.each()
    before = (senses == Sense.FOUND_FAILED) & ~statuses.says(said.INTERVAL) & (is_open | (lower == upper))
    alone = is_open & ~np.isnan(lower) & (before | statuses.says(r"e|exa[ck]t\w*"))
    ends = upper[(senses == Sense.SUSPENDED) & ~is_open] - start[(senses == Sense.SUSPENDED) & ~is_open]
    endless = len(set(ends)) == 1 and ends[0] > 5 * np.nanmax(lower - start, initial=0.0) > 0
    is_open = (is_open & ~alone) | (endless & (senses == Sense.SUSPENDED))
    return np.where(before, start, lower), np.where(alone, lower, upper), is_open


def _from_two_lists(
    values: Values,
    endings: tuple[Column, Column],
    read: dict[Column, Floats],
    unit: str,
    factor: Floats | float,
    counts: Floats | None,
    entries: Floats | None,
) -> Lives:
    for column, failed in zip(endings, (True, False), strict=True):
        ages = read[column]
        values.require(~np.isnan(ages) | values.not_given(column, ages), column, "a number", "age")
        _require_ages(values, ages, np.full(len(ages), failed), entries)
    rows = [np.flatnonzero(values.live & ~np.isnan(read[column])) for column in endings]
    at = np.concatenate(rows)
    ages = np.concatenate([(read[column] * factor)[each] for column, each in zip(endings, rows, strict=True)])
    entries = None if entries is None else (entries * factor)[at]
    return Lives(at, ages, np.arange(len(at)) < len(rows[0]), unit, None if counts is None else counts[at], entries)


def _require_ages(values: Values, ages: Floats, failed: Flags, entries: Floats | None) -> None:
    values.reject(ages < 0, lambda at: f"the age is {ages[at]:.15g}; it must be a number, 0 or more")
    values.reject((ages == 0) & failed, lambda at: "the age is 0; it must be above 0 for a failure")
    if entries is not None:
        late = (entries < 0) | (entries > ages) | ((entries == ages) & failed)
        values.reject(
            late, lambda at: f"the entry age is {entries[at]:.15g}; it must be from 0 to below the age in the same row"
        )


def _marks(values: Values, column: Column) -> Senses:
    values.meaning.remark("An age with + or > is a suspension, and one with < a failure at some time before it.")
    return values.each(column, lambda cell: mark_of(cell) or Sense.FAILED).astype(np.int8)


def _common_scale(values: Values, columns: list[Column]) -> Scale:
    scales = [scale_of(values.meaning, column) for column in columns]
    units = {scale.unit for scale in scales} - {None}
    factors = {scale.factor for scale in scales if scale != Scale(None)}
    if len(units) > 1 or len(factors) > 1:
        raise FileError(
            f"{values.table.label}: {columns[0]} and {columns[-1]} are in different units; give both in one."
        )
    return Scale(next(iter(units), None), next(iter(factors), 1.0))


def _counts(values: Values, column: Column | None, read: dict[Column, Floats], blank: float = np.nan) -> Floats | None:
    if column is None:
        return None
    counts = np.where(values.not_given(column, read[column]), blank, read[column])
    values.require(~np.isnan(counts), column, "a number", "count")
    values.require((counts >= 0) & (counts == np.floor(counts)), column, "a whole number, 0 or more", "count")
    return counts


def _entries(values: Values, column: Column, entries: Floats) -> Floats:
    blank = np.isnan(entries) & (values.each(column, lambda cell: not spelt(cell)) > 0)
    if blank.any():
        values.meaning.remark("A blank entry age counts as 0: observed from new.")
    values.require(~np.isnan(entries) | blank, column, "a number", "entry age")
    return np.where(blank, 0.0, entries)
