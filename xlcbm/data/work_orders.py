"""Lives from work orders: each is the gap between two replacements of one part on one asset."""

import re
from bisect import bisect_right

import numpy as np

from xlcbm.analysis.fitting.columns import Flags
from xlcbm.data.ages import Lives, end_of_records
from xlcbm.data.column import Codes, Column, is_not_given
from xlcbm.data.dates import moment
from xlcbm.data.first_lives import ASK_FROM_NEW, Stretches, from_new, seems_from_new
from xlcbm.data.hours import conversion
from xlcbm.data.meaning.evidence import joint
from xlcbm.data.meaning.flags import Sense
from xlcbm.data.meaning.orders import OrderColumns
from xlcbm.data.meaning.states import is_not_done, is_open
from xlcbm.data.meaning.times import Scale, scale_of
from xlcbm.data.options import ASK_UNTIL
from xlcbm.data.source import spelt, typed
from xlcbm.data.statuses import Senses, work_senses
from xlcbm.data.values import Values
from xlcbm.errors import FileError, InputError
from xlcbm.model.arrays import Floats
from xlcbm.words import counted


def read_work_orders(values: Values, columns: OrderColumns) -> Lives:
    meaning, size = values.meaning, len(values.table)
    values.reject_overlong()
    done = _carried_out(values, columns)
    senses = _kinds(values, columns)
    replaces = senses != Sense.NO_REPLACEMENT
    if columns.asset:
        values.require(_is_given(columns.asset) | ~replaces, columns.asset, "a name or a number")
    assets = joint(np.zeros(size, dtype=np.intp), *(c.named[1] for c in [columns.asset, *columns.sites] if c))
    if columns.part:
        if unnamed := int((values.live & replaces & ~_is_given(columns.part)).sum()):
            meaning.notes.append(
                f"{counted(unnamed, 'order')} with nothing under {columns.part} replaced no known part."
            )
        replaces &= _is_given(columns.part)
    else:
        meaning.remark("No column names the part, so all replacements on an asset are taken as of one part.")

    days = None
    if columns.date:
        days = values.dates([columns.date])[columns.date]
        values.require(~np.isnan(days) | ~replaces, columns.date, "a date")
        days = np.where(done, days, np.nan)
        if not np.isfinite(days[values.live]).any():
            raise FileError(f"{values.table.label} has no dates under {columns.date}.")
        last = end_of_records(values, days)
        if later := int((values.live & (days > last)).sum()):
            meaning.remark(f"Left out because they lie after --until: {counted(later, 'row')}.")
        done &= ~(days > last)
    elif values.options.until is not None:
        raise InputError(f"--until is {values.options.until!r}, but {values.table.label} has no dates.")
    replaces &= values.live & done
    if unplaced := int((values.chosen & done & ~values.live).sum()):
        meaning.notes.append(
            f"If any of the {counted(unplaced, 'row')} skipped was a replacement, two lives count as one."
        )

    if columns.meter:
        unit, clock = _meter(values, columns.meter, columns.unit, assets, days, replaces, done)
        ends = np.full(int(assets.max()) + 1, np.nan)
        np.fmax.at(ends, assets, clock)
        until, end = "its asset's last meter reading", ends[assets]
    else:
        assert days is not None
        unit, factor = conversion(values, Scale("days"))
        clock, end = days * factor, np.full(size, last) * factor
        source = "the file's last date; --until changes that" if values.options.until is None else "as --until says"
        until = f"{moment(last):%Y-%m-%d}, {source}"
        meaning.suggest(ASK_UNTIL)
    places = joint(assets, *(column.named[1] for column in [columns.part, *columns.positions] if column))
    rows = np.flatnonzero(replaces & (~np.isnan(clock) if days is None else True))
    if not len(rows):
        raise FileError(f"{values.table.label} has no order that replaces a part.")
    rows = rows[np.lexsort((clock[rows], *([] if days is None else [days[rows]]), places[rows]))]
    rows, corrective = _once_each(values, rows, places, clock, senses == Sense.FAILED)
    meaning.remark(f"The part now in each place is a suspension until {until}.")

    # A life belongs to the row that began it.
    followed = np.append(np.diff(places[rows]) == 0, False)
    first = np.roll(~followed, 1)
    ages = np.where(followed, np.roll(clock[rows], -1), end[rows]) - clock[rows]
    stretches = [Stretches(rows, ages, followed & np.roll(corrective, -1), followed)]
    if values.options.meter_from_new:
        firsts = Stretches(rows[first], clock[rows[first]], corrective[first], first[first])
        stretches += from_new(values, columns, firsts, assets, end)
    else:
        _leave_out_first_lives(values, columns, clock[rows[first]], ages[followed], ages)
    return _lives(values, Stretches(*map(np.concatenate, zip(*stretches, strict=True))), unit)


def _once_each(values: Values, rows: Codes, places: Codes, clock: Floats, corrective: Flags) -> tuple[Codes, Flags]:
    """Of the replacements, in order of place and time: one for each time, and whether the part had failed."""
    meaning = values.meaning
    again = np.append(False, (np.diff(places[rows]) == 0) & (np.diff(clock[rows]) == 0))
    failed = np.logical_or.reduceat(corrective[rows], np.flatnonzero(~again))
    if again.any():
        meaning.remark(
            f"Counted once, as the same part at the same time: {counted(int(again.sum()), 'repeated order')}."
        )
    return rows[~again], failed


def _leave_out_first_lives(values: Values, columns: OrderColumns, firsts: Floats, ended: Floats, ages: Floats) -> None:
    places = counted(len(firsts), "place")
    note = f"The stretch before the first replacement has no known age and is left out, in {places}."
    advice = f"each meter stood at 0 with its first part, add {ASK_FROM_NEW.flag}"
    if not (columns.meter and seems_from_new(firsts, ended)):
        values.meaning.notes.append(note)
    elif np.any(ages > 0):
        values.meaning.suggest(ASK_FROM_NEW, f"{note} If {advice}.")
    else:
        raise values.meaning.ask(f"no time passes after any replacement; if {advice}", *ASK_FROM_NEW[:3])


def _lives(values: Values, stretches: Stretches, unit: str) -> Lives:
    if unknown := int(np.isnan(stretches.ages).sum()):
        values.meaning.remark(f"Left out because a skipped row begins or ends them: {unknown:,} of the lives.")
    kept = stretches.ages > 0
    if not kept.any():
        raise FileError(f"{values.table.label} gives no life: no time passes after any replacement.")
    preventive = stretches.replaced & ~stretches.failed
    return Lives(stretches.at[kept], stretches.ages[kept], stretches.failed[kept], unit, preventive=preventive[kept])


def _is_given(column: Column) -> Flags:
    names, codes = column.named
    return np.array([not is_not_given(name) for name in names])[codes]


def _carried_out(values: Values, columns: OrderColumns) -> Flags:
    if (state := columns.state) is None:
        return np.ones(len(values.table), dtype=bool)
    undone, opened = values.each(state, is_not_done) > 0, values.each(state, is_open) > 0
    # Many orders are carried out and never closed, so one that has its date counts.
    if columns.date and opened.any():
        undone |= opened & (values.each(columns.date, lambda cell: not re.search("[1-9]", spelt(cell))) > 0)
    if (counts := opened & ~undone & values.live).any():
        without = typed(f"{state.key}!={spelt(state[int(np.argmax(counts))])}")
        values.meaning.notes.append(
            f"Taken as carried out, though {state} says still open: {counted(int(counts.sum()), 'row')}. "
            f"--where {without} leaves out such rows."
        )
    if left := int(undone.sum()):
        values.meaning.remark(f"Left out because {state} says cancelled or not yet done: {counted(left, 'row')}.")
    values.live = values.live & ~undone
    return ~undone


def _kinds(values: Values, columns: OrderColumns) -> Senses:
    if columns.kind is None:
        values.meaning.notes.append("No column gives the kind of work, so every replacement is taken as a failure.")
        return np.full(len(values.table), Sense.FAILED, dtype=np.int8)
    return work_senses(values, columns.kind)


def _meter(
    values: Values,
    column: Column,
    units: Column | None,
    assets: Codes,
    days: Floats | None,
    replaces: Flags,
    done: Flags,
) -> tuple[str, Floats]:
    """The readings in the fit's unit; NaN for a bad one. Rows outside --where still tell how far an asset ran."""
    scale, meaning = scale_of(values.meaning, column), values.meaning
    if days is not None and scale == Scale("hours") and values.options.hours_per_unit is not None:
        raise meaning.ask(
            f"{column} is in hours already; leave out --hours-per-unit, or count by the dates with "
            f"{column.after('--skip-column')}",
            f"Count by the dates, and leave out {column}?",
            "--skip-column",
            [column],
        )
    readings = np.where(done, values.numbers([column])[column], np.nan)
    live = values.live
    values.require(~np.isnan(readings) | ~replaces, column, "a number")
    values.require(~(readings < 0), column, "0 or more")
    if days is None and (live & replaces & ~values.live).any():
        meaning.notes.append("A skipped replacement has no place in time, so the two lives round it count as one.")
    unit, factor = conversion(values, scale, units)
    readings = np.where((readings >= 0) & (values.live | ~values.chosen), readings * factor, np.nan)
    if days is not None:
        backward, other = _backward(assets, days, readings)
        rows = values.table.rows

        def why(index: int) -> str:
            return (
                f"the meter under {column} runs backward, between this row's {column[index]} and row "
                f"{rows[other[index]]}'s {column[other[index]]}"
            )

        values.reject(backward, why)
        readings[backward | np.isnan(days) & (values.options.until is not None)] = np.nan
    return unit, readings


def _backward(assets: Codes, days: Floats, readings: Floats) -> tuple[Flags, Codes]:
    """The fewest rows without which no meter runs backward, and for each a row that it contradicts."""
    rows = np.flatnonzero(~np.isnan(days) & ~np.isnan(readings))
    rows = rows[np.lexsort((readings[rows], days[rows], assets[rows]))]
    sorted_assets = assets[rows]
    falls = (np.diff(sorted_assets) == 0) & (np.diff(readings[rows]) < 0)
    bad, other = np.zeros(len(days), dtype=bool), np.zeros(len(days), dtype=np.intp)
    for asset in np.unique(sorted_assets[1:][falls]):
        own = rows[np.searchsorted(sorted_assets, asset) : np.searchsorted(sorted_assets, asset, "right")]
        kept = _longest_rise(readings[own].tolist())
        for place in sorted(set(range(len(own))) - set(kept)):
            after = bisect_right(kept, place)
            too_low = after > 0 and readings[own[place]] < readings[own[kept[after - 1]]]
            bad[own[place]], other[own[place]] = True, own[kept[after - 1 if too_low else after]]
    return bad, other


def _longest_rise(readings: list[float]) -> list[int]:
    """The places of the longest series that never falls; of two as long, the one with the earlier rows."""
    tails: list[float] = []
    lengths = []
    for reading in reversed(readings):
        length = bisect_right(tails, -reading)
        tails[length : length + 1] = [-reading]
        lengths.append(length + 1)
    kept: list[int] = []
    for place, length in enumerate(reversed(lengths)):
        if length == len(tails) - len(kept) and (not kept or readings[place] >= readings[kept[-1]]):
            kept.append(place)
    return kept
