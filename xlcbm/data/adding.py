"""Adding an export's rows to those that a workbook holds. A row counts once, and no row may contradict another."""

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from xlcbm.data.column import name_key
from xlcbm.data.grid import Data, Grid
from xlcbm.data.held import Entry, Held, held_table, shown
from xlcbm.data.held_readings import read_export
from xlcbm.data.lives import read_life_groups
from xlcbm.data.meaning import readings
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.options import Options
from xlcbm.data.table import open_table
from xlcbm.data.titles import Role, words
from xlcbm.data.values import Values
from xlcbm.errors import FileError
from xlcbm.words import some

_IDENTIFIER = re.compile(r"\b(order|wo|id|serial|number|no|nr|notification|auftrag|meldung|ordre|orden|ordem|ordine)\b")
_PLACE = ("asset", "site", "part", "position")

Row = Sequence[Entry]


class Addition(NamedTuple):
    """Rows are in the sheet's columns."""

    new: list[Row]
    updated: dict[int, Row]
    """By the row's number on the sheet; None stands for a cell that stays."""
    known: int
    notes: Sequence[str] = ()


def added_readings(grid: Grid, options: Options, data: Data, export_options: Options) -> Addition:
    """A reading is known by its unit and its moment. A later word on the unit's state replaces an earlier one."""
    meaning = Meaning(open_table(grid, readings.ROLES, readings.TIME, options), readings.ROLES)
    columns = {role: meaning.table.locate(f"The {role} column", title) for role, title in options.columns.items()}
    if not columns:
        raise FileError(f"The workbook has lost the titles of {grid}; refresh it once, and then add the rows.")
    meaning.used = {column: role for role, column in columns.items()}
    sheet, source = held_table(Values(meaning)), data.name
    export, notes = read_export(data, export_options)
    if lacking := [role for role in ("date", "time") if role in sheet.roles and role not in export.roles]:
        raise FileError(f"{source} has no {lacking[0]} for its readings, and the workbook's readings have one.")
    if lost := [role for role, at in export.roles.items() if role not in sheet.roles and _any_in(export, at)]:
        raise FileError(f"{source} has a {lost[0]} column, and the workbook has none; make a new forecast from both.")
    places = {sheet.roles[role]: at for role, at in export.roles.items() if role in sheet.roles}
    key = [sheet.roles[role] for role in ("unit", "date", "time") if role in sheet.roles]
    news = [sheet.roles[role] for role in ("status", "installed", "next-pm") if role in sheet.roles]
    rows = list(dict.fromkeys(map(tuple, _in_columns(export, places))))
    superseded = _of_earlier_parts(sheet) if options.split_at_replacements and "date" not in sheet.roles else ()
    return _added(sheet, rows, source, key, [sheet.roles["level"]], news, superseded)._replace(notes=notes)


def _of_earlier_parts(sheet: Held) -> set[int]:
    """The rows before a unit's time last started again. A new part passes the same times, at levels of its own."""
    earlier: set[int] = set()
    current: dict[Hashable, list[tuple[int, float]]] = {}
    for number, row in _records(sheet):
        if isinstance(time := _at(row, sheet.roles["time"]), float):
            own = current.setdefault(_key(row, [sheet.roles["unit"]]), [])
            if own and time < own[-1][1]:
                earlier.update(number for number, _ in own)
                own.clear()
            own.append((number, time))
    return earlier


def history_values(grid: Grid, options: Options, components: Collection[str]) -> Values:
    read = read_life_groups(grid, options, components=components).read
    assert read
    return read


def added_records(held: Values, data: Data, options: Options) -> Addition:
    """For work orders, lives or parts. The export's columns are matched with those that are `held` by title."""
    sheet, source = held_table(held), data.name
    roles = [Role(title, re.escape(words(title)), numeric=False) for title in sheet.titles if words(title)]
    plain = replace(options, columns={}, skipped=(), where=(), group_by=None)
    read = Values(Meaning(open_table(data, roles, roles[0] if roles else Role("record"), plain), roles))
    meant = {words(column.title): role for column, role in held.meaning.used.items()}
    read.meaning.used = {one: meant[words(one.title)] for one in read.table.columns if words(one.title) in meant}
    # These settle the decimal mark and the order of dates, or ask for them.
    read.numbers([column for column in read.meaning.used if column.is_numeric])
    read.dates([column for column in read.meaning.used if column.is_dates])
    read.reject_overlong()
    export = held_table(read)
    titles = {words(title): at for at, title in enumerate(export.titles) if title}
    places = {at: titles[words(title)] for at, title in enumerate(sheet.titles) if title and words(title) in titles}
    places = places if sheet.header_row else {at: at for at in range(len(export.rows[0]))}
    used = sorted(set(sheet.roles.values()))
    if lacking := [repr(sheet.titles[at]) for at in used if at not in places and _any_in(sheet, at)]:
        raise FileError(f"{source} has no column {some(lacking)}; an export to add needs the titles of the first.")
    compared = [at for at in used if at in places]
    return _added(sheet, _in_columns(export, places), source, _record_key(sheet, places), compared)


def _record_key(sheet: Held, places: Collection[int]) -> list[int]:
    """The columns that tell one record from another."""
    rows = [row for _, row in _records(sheet)]

    def tells_apart(key: Sequence[int]) -> bool:
        return len({_key(row, key) for row in rows}) == len(rows)

    if "component" in sheet.roles and tells_apart(key := [sheet.roles["component"]]):
        return key
    for at, title in enumerate(sheet.titles):
        if at in places and at not in sheet.roles.values() and _IDENTIFIER.search(words(title)):
            # One order may replace several parts. A count of the rows starts again in each export.
            key = [at, *(sheet.roles[role] for role in ("part", "position") if role in sheet.roles)]
            if tells_apart(key) and _at(rows[0], at) not in (0, 1):
                return key
    key = [sheet.roles[role] for role in (*_PLACE, "date") if role in sheet.roles]
    if "date" in sheet.roles and len(key) > 1 and tells_apart(key):
        return key
    return sorted(places)


def _added(
    sheet: Held,
    rows: Sequence[Row],
    source: str,
    key: Sequence[int],
    same: Sequence[int],
    news: Sequence[int] = (),
    superseded: Collection[int] = (),
) -> Addition:
    """Rows with one `key` must have the `same` values, unless the sheet's is among those `superseded`."""
    past = {_key(row, [*key, *same]) for number, row in _records(sheet) if number in superseded}
    there = {_key(row, key): (number, row) for number, row in _records(sheet) if number not in superseded}
    new: list[Row] = []
    updated: dict[int, Row] = {}
    for row in (row for row in rows if not past or _key(row, [*key, *same]) not in past):
        if (found := there.get(_key(row, key))) is None:
            new.append(row)
            continue
        number, old = found
        if clash := [at for at in same if _plain(_at(row, at)) != _plain(_at(old, at))]:
            title = sheet.titles[clash[0]] if sheet.header_row else f"column {clash[0] + 1}"
            now, then = (shown(_at(one, clash[0])) or "blank" for one in (row, old))
            raise FileError(
                f"For {', '.join(shown(_at(row, at)) for at in key)}, {source} has {now} under {title!r}, where row "
                f"{number} of the workbook has {then}; correct the one that is wrong."
            )
        if newer := [at for at in news if _at(row, at) is not None and _plain(_at(row, at)) != _plain(_at(old, at))]:
            updated[number] = [cell if at in newer else None for at, cell in enumerate(row)]
    return Addition(new, updated, len(rows) - len(new))


def _in_columns(export: Held, places: Mapping[int, int]) -> list[Row]:
    """`places` has the export's column for each of the sheet's."""
    columns = range(max(places) + 1)
    return [[_at(row, places[at]) if at in places else None for at in columns] for _, row in _records(export)]


def _records(held: Held) -> list[tuple[int, Row]]:
    numbered = enumerate(held.rows[held.header_row :], held.header_row + 1)
    return [(number, row) for number, row in numbered if any(cell is not None for cell in row)]


def _any_in(held: Held, at: int) -> bool:
    return any(_at(row, at) is not None for row in held.rows[held.header_row :])


def _at(row: Row, at: int) -> Entry:
    return row[at] if at < len(row) else None


def _key(row: Row, columns: Sequence[int]) -> tuple[Hashable, ...]:
    return tuple(_plain(_at(row, at)) for at in columns)


def _plain(entry: Entry) -> Hashable:
    """What two spellings of one value have in common."""
    return entry if isinstance(entry, datetime) else name_key(shown(entry))
