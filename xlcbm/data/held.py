"""A user's table as a workbook holds it: the same rows and columns, with numbers and dates as a sheet keeps them."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import takewhile
from numbers import Real
from typing import Any

from xlcbm.data.column import Column
from xlcbm.data.dates import is_date, moment, possible_orders
from xlcbm.data.numbers import MARKS, parse_column
from xlcbm.data.options import Options
from xlcbm.data.source import Cell, Percent, Unreadable, is_blank, spelt
from xlcbm.data.values import Values

MOST_ROWS = 200_000
MOST_CELLS = 3_000_000
"""Beyond either, the data stay outside the workbook."""
_NAMING = ("component", "asset", "part", "site", "position", "unit")
"""The roles under which 1.10 and 1.1 are two things."""
_PLAIN_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}")

Entry = str | float | datetime | None


@dataclass(frozen=True)
class Held:
    """`rows` are all the rows of the sheet, from its first."""

    rows: Sequence[Sequence[Entry]]
    header_row: int
    """The number of the row of titles; 0 if there is none."""
    roles: Mapping[str, int] = field(default_factory=dict)
    """The column of each role, counted from 0."""

    @property
    def titles(self) -> list[str]:
        return [str(title or "") for title in self.rows[self.header_row - 1]] if self.header_row else []


def fits_a_workbook(rows: int, columns: int) -> bool:
    return rows <= MOST_ROWS and rows * columns <= MOST_CELLS


def held_table(values: Values) -> Held:
    """Each row keeps its number, so that a message about a row holds for the file and for the sheet."""
    table, used = values.table, values.meaning.used
    numbers = table.rows.tolist()
    rows: list[Sequence[Entry]] = [()] * numbers[-1]
    for number, cells in takewhile(lambda row: row[0] < numbers[0], table.source.rows()):
        rows[number - 1] = [_as_it_is(cell) for cell in cells]
    columns = [entries(values, column) for column in table.columns]
    for number, record in zip(numbers, zip(*columns, strict=True), strict=True):
        # A sheet cannot show that a row had too many fields; in one cell, it stays a bad row.
        rows[number - 1] = [" ".join(map(shown, record))] if number in table.overlong else record
    rows += [[line] for line in table.legends]
    return Held(rows, table.header_row, {role: column.index for column, role in used.items()})


def held_mappings(rows: Sequence[Mapping[str, Any]]) -> Held:
    """For rows that Python gave by name."""
    titles = list(dict.fromkeys(["component", *(title for row in rows for title in row)]))
    cells = [[_from_python(row.get(title)) for title in titles] for row in rows]
    return Held([titles, *cells], 1, {title: place for place, title in enumerate(titles)})


def held_sheet(values: Values) -> Held:
    """Only the titles and the roles, of a table that was read from the sheet which holds it."""
    table = values.table
    head = [*[()] * (table.header_row - 1), [column.title for column in table.columns]]
    return Held(head, table.header_row, {role: column.index for column, role in values.meaning.used.items()})


def with_columns(held: Held, roles: Iterable[str]) -> Held:
    """With an empty column for each of these roles that has none."""
    added, width = [role for role in roles if role not in held.roles], max(map(len, held.rows))
    rows = list(held.rows)
    rows[held.header_row - 1] = [*held.titles, *[None] * (width - len(held.titles)), *added]
    return replace(held, rows=rows, roles={**held.roles, **{role: at for at, role in enumerate(added, width)}})


def entries(values: Values, column: Column) -> list[Entry]:
    """A column's cells. Text becomes a number or a date only where it would be read as that one."""
    cells, codes = column.coded
    typed = [_as_it_is(cell) for cell in cells]
    if column.is_dates and (order := values.order or _only_order(column)):
        days = column.days(order).tolist()
        dates = {day: moment(day) for day in set(days) if not math.isnan(day)}
        return [dates.get(day) or typed[code] for day, code in zip(days, codes.tolist(), strict=True)]
    if column.is_numeric:
        names = values.meaning.used.get(column, "asset") in _NAMING or column in values.meaning.selecting
        for place, number in enumerate(parse_column(cells, values.mark or ".").tolist()):
            text = typed[place]
            if isinstance(text, str) and math.isfinite(number) and (not names or _is_spelt_as(text, number)):
                typed[place] = Percent(number) if "%" in text else number
    return [typed[code] for code in codes.tolist()]


def shown(entry: Entry) -> str:
    """For a message."""
    if isinstance(entry, datetime):
        return str(entry).removesuffix(" 00:00:00")
    return "" if entry is None else spelt(entry)


def settled_options(values: Values) -> Options:
    """The options, with the guesses that a week's export may be too short to make again."""
    options = replace(values.options, last_row=None)
    if decimal := next((name for name, mark in MARKS.items() if mark == values.mark), None):
        options = replace(options, decimal=decimal)
    dates = (cell for column in values.meaning.used for cell in column.sample if is_date(cell))
    if values.order and any(not re.match(r"\s*\d{4}", spelt(cell)) for cell in dates):
        options = replace(options, date_order=values.order)
    return options


def sheet_options(options: Options) -> Options:
    """For the sheet that holds a file which was read with `options`."""
    return replace(options, sheet=None, encoding=None, delimiter=None, last_row=None)


def _only_order(column: Column) -> str | None:
    orders = possible_orders(column.dated[0])[0]
    return orders[0] if len(orders) == 1 else None


def _is_spelt_as(text: str, number: float) -> bool:
    return bool(_PLAIN_NUMBER.fullmatch(text)) or text == spelt(number)


def _from_python(value: object) -> Entry:
    if isinstance(value, list | tuple):
        return " ".join(map(str, value))
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else "never"
    return value if isinstance(value, str | None) else "given in Python"


def _as_it_is(cell: Cell) -> Entry:
    if isinstance(cell, Unreadable):
        return cell.what
    return None if is_blank(cell) else cell
