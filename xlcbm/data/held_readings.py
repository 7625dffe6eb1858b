"""Readings of any layout as a workbook holds them: a row for each reading, with times in the fit's unit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.dates import moment
from xlcbm.data.endings import Ending
from xlcbm.data.grid import Data
from xlcbm.data.held import Entry, Held, settled_options
from xlcbm.data.levels import Levels, level_unit, read_levels
from xlcbm.data.meaning import vocabulary as said
from xlcbm.data.meaning.readings import ROLES, TIME, ReadingColumns, reading_columns
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.meaning.times import Scale, scale_in
from xlcbm.data.options import Options
from xlcbm.data.readings import ReadingsFile
from xlcbm.data.table import open_table
from xlcbm.data.titles import says
from xlcbm.data.values import Values
from xlcbm.model.arrays import Floats

OPTIONAL_TITLES = {"status": "Status", "installed": "Installed", "next-pm": "Next PM"}
"""The columns that the sheet offers even where the file has none."""


def held_readings(file: ReadingsFile) -> tuple[Held, list[int]]:
    """The sheet, and on it the row of each unit's last reading."""
    if file.columns is None or file.levels is None:
        return _as_columns(file)
    return _held(file.columns, file.levels), [point + 2 for point in file.last_point]


def read_export(data: Data, options: Options) -> tuple[Held, list[str]]:
    """Further readings, too few to be judged as paths; and notes on them."""
    meaning = Meaning(open_table(data, ROLES, TIME, options, across=True), ROLES)
    columns, values = reading_columns(meaning), Values(meaning)
    levels = read_levels(values, columns)
    return _held(columns, levels), values.notes()


def export_options(file: ReadingsFile) -> Options:
    """How to read another export like this file, with nothing left to guess."""
    if file.values is None or (columns := file.columns) is None:
        return Options()
    layout = "across" if columns.across else "wide" if len(columns.levels) > 1 else "long"
    found = {role: column for role, column in _by_role(columns).items() if role != "level" or layout == "long"}
    titles = [column.title for column in file.values.table.columns]
    named = {role: column.key for role, column in found.items() if titles.count(column.title) == 1 or not column.title}
    options = settled_options(file.values)
    # The option for the time may have named a column of dates.
    given = {role: key for role, key in options.columns.items() if role != "time" or columns.time}
    return replace(options, layout=layout, columns=given | named)


def sheet_reading_options(titles: Mapping[str, str], present: Sequence[str], export: Options) -> Options:
    """For the sheet, which has the `present` titles; `titles` are those by role that it was written with."""
    from_dates = "time" not in titles if titles else "time" not in export.columns and "date" in export.columns
    options = Options(
        header_row=1,
        layout="long",
        decimal=export.decimal,
        date_order=export.date_order,
        hours_per_unit=export.hours_per_unit if from_dates else None,
        skip_bad_rows=export.skip_bad_rows,
        split_at_replacements=export.split_at_replacements,
        all_failed=export.all_failed,
    )
    if not titles:
        # The workbook has lost its memory, so the columns are found as in any file.
        return options
    named = {role: title for role, title in titles.items() if role not in OPTIONAL_TITLES or title in present}
    others = [str(number) for number, title in enumerate(present, 1) if title not in named.values()]
    return replace(options, columns=named, skipped=others)


def on_its_sheet(file: ReadingsFile) -> tuple[Held, list[int]]:
    """As `held_readings`, for readings that were read from such a sheet. It gives the titles, and no rows."""
    assert file.values is not None and file.columns is not None and file.levels is not None
    table = file.values.table
    roles = {role: column.index for role, column in _by_role(file.columns).items()}
    last_rows = table.rows[file.levels.points.at[list(file.last_point)]].tolist()
    return Held([[column.title for column in table.columns]], 1, roles), last_rows


def _by_role(columns: ReadingColumns) -> dict[str, Column]:
    roles = {"unit": columns.unit, "time": columns.time, "date": columns.stamp, "level": columns.levels[0]}
    roles |= {"status": columns.status, "installed": columns.installed, "next-pm": columns.next_pm}
    return {role: column for role, column in roles.items() if column is not None}


def _held(columns: ReadingColumns, levels: Levels) -> Held:
    points = levels.points
    dated = not np.isnan(points.days).all()
    cells: dict[str, list[Entry]] = {"unit": [levels.names[code] for code in points.asset.tolist()]}
    if dated:
        cells["date"] = _dates(points.days)
    if not levels.from_first:
        cells["time"] = _numbers(points.times)
    cells["level"] = _numbers(points.levels)
    endings = [Ending(ending).name.lower() for ending in points.endings.tolist()] if columns.status else None
    cells["status"] = [*endings] if endings else [None] * len(points.at)
    if not levels.from_first and not np.isnan(levels.births).all():
        cells["installed"] = _numbers(levels.births[points.at])
    elif dated:
        cells["installed"] = _dates(levels.installed[points.at])
    if dated:
        cells["next-pm"] = _dates(levels.next_pm[points.at])
    return _table(cells, _titles(columns, levels))


def _as_columns(file: ReadingsFile) -> tuple[Held, list[int]]:
    """For readings that came from no table."""
    readings = file.readings
    cells: dict[str, list[Entry]] = {
        "unit": [readings.names[unit] for unit in readings.unit],
        "time": _numbers(readings.times),
        "level": _numbers(readings.levels),
        "status": [file.endings[unit] for unit in readings.unit],
    }
    titles = {"unit": "Unit", "time": f"Time ({file.time_unit})", "level": "Level"} | OPTIONAL_TITLES
    return _table(cells, titles), (np.cumsum(np.bincount(readings.unit)) + 1).tolist()


def _table(cells: Mapping[str, list[Entry]], titles: Mapping[str, str]) -> Held:
    rows = [[titles[role] for role in cells], *zip(*cells.values(), strict=True)]
    return Held(rows, 1, {role: place for place, role in enumerate(cells)})


def _titles(columns: ReadingColumns, levels: Levels) -> dict[str, str]:
    """The user's own, where they still say what the column holds."""
    own = {role: column.full_title for role, column in _by_role(columns).items()}
    unit, time = level_unit(columns, levels.points), own.get("time", "")
    plain = {
        "unit": "Unit",
        "date": "Date",
        "time": f"{'Meter' if says(said.METER, time) else 'Time'} ({levels.time_unit})",
        "level": f"Level ({unit})" if unit else "Level",
    } | OPTIONAL_TITLES
    if scale_in(time) != Scale(levels.time_unit):
        own.pop("time", None)
    if len(columns.levels) > 1 or columns.level_units:
        own.pop("level")
    titles = plain | {role: title for role, title in own.items() if title and role not in OPTIONAL_TITLES}
    return titles if len({title.casefold() for title in titles.values()}) == len(titles) else plain


def _numbers(values: Floats) -> list[Entry]:
    # A sheet keeps 15 digits, and a converted time may have noise beyond them.
    return [None if math.isnan(value) else float(f"{value:.15g}") for value in values.tolist()]


def _dates(days: Floats) -> list[Entry]:
    moments = {day: moment(day) for day in np.unique(days[~np.isnan(days)]).tolist()}
    return [moments.get(day) for day in days.tolist()]
