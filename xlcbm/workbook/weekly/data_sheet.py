"""A sheet that holds the user's data. It is written once; Refresh leaves it as the user has it."""

from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import zip_longest
from typing import Any

from xlcbm.data.held import Entry, Held, shown
from xlcbm.data.source import Percent
from xlcbm.workbook.common.page import Page
from xlcbm.workbook.common.styles import AMBER
from xlcbm.workbook.common.units import quoted
from xlcbm.workbook.weekly.book import REFRESH, WeeklyBook, differs
from xlcbm.workbook.weekly.layout import AN_ERROR, sheet_name, twin_of
from xlcbm.workbook.weekly.twinned import serial
from xlcbm.xlsx.areas import address

_SAMPLE = 200
_UPRIGHT_COLUMNS = 7
_WRITTEN_DIGITS = 16


class DataSheet:
    """Formulas reach its cells only by their place on the whole sheet, which no cut and paste can move."""

    def __init__(self, book: WeeklyBook, name: str, held: Held, dates: Collection[int] = ()) -> None:
        """`dates` are columns for dates that may be empty so far."""
        self.book, self.name = book, name
        self.now, self.then = sheet_name(name), sheet_name(twin_of(name))
        self.page = book.page(name, tab=AMBER, role="records")
        kept = book.earlier.data.get(name)
        rows = _write(self.page, held, dates) if kept is None else kept
        columns = list(zip_longest(*rows))
        self.height, self.width = len(rows), len(columns)
        self.twin = book.hidden_values(twin_of(name), columns, _WRITTEN_DIGITS if kept is None else 17)
        book.name(f"{name.lower()}_now", f"INDEX({self.now},1,1):INDEX({self.now},{self.height},{self.width})")
        self.twin.define(f"{name.lower()}_then", f"A1:{address(self.height - 1, self.width - 1)}")

    @property
    def changes(self) -> str:
        """An array that is above 0 for each cell that is not as Refresh read it."""
        now, then = f"{self.name.lower()}_now", f"{self.name.lower()}_then"
        plain = f'IF(ISLOGICAL({now}),--({now}&""<>{then}),{differs(now, then)})'
        return f'IF(ISERROR({now}),--({then}<>"{AN_ERROR}"),{plain})'

    def cell(self, row: int | str, column: int, *, then: bool = False) -> str:
        """`row` is its number, and `column` counts from 0."""
        return f"INDEX({self.then if then else self.now},{row},{column + 1})"

    def guard(self, free: Sequence[int] = (), header_row: int = 0, message: str = "") -> None:
        """Results are fresh only while the sheet is as it was read, but for the `free` columns below their titles."""
        then, now = f"{self.name.lower()}_then", f"{self.name.lower()}_now"
        counted = "".join(f"*(1-(COLUMN({then})={column + 1})*(ROW({then})>{header_row}))" for column in free)
        test = f"AND(SUM({self.changes}{counted})=0,COUNTA({self.now})=COUNTA({now}))"
        changed = quoted(f"The sheet {self.page.name} has changed; {REFRESH}.")
        self.book.require_input(f"same_{self.name.lower()}", test, message or changed)


def _write(page: Page, held: Held, dates: Collection[int]) -> list[list[Any]]:
    """Returns the cells as a file stores them."""
    book, sheet = page.book, page.sheet
    widest = [None] * max(map(len, held.rows))
    sample = list(zip_longest(*held.rows[max(held.header_row - 1, 0) :][:_SAMPLE], widest))
    styles = [_style(cells) or ("date" if column in dates else "") for column, cells in enumerate(sample)]
    for column, (cells, style) in enumerate(zip(sample, styles, strict=True)):
        width = max(len(shown(cell)) for cell in cells) + 4
        sheet.set_column(column, column, min(max(width, 12), 44), book.format(style))
    stored = [[serial(entry) if isinstance(entry, datetime) else entry for entry in entries] for entries in held.rows]
    kinds = (str, float, Percent, datetime)
    looks = [{kind: book.format(_cell_style(kind, style)) for kind in kinds} for style in styles]
    plain = book.format("")
    for row, (entries, values) in enumerate(zip(held.rows, stored, strict=True)):
        for column, entry in enumerate(entries):
            if entry is not None:
                page.put_at(row, column, values[column], looks[column].get(type(entry), plain))
    for column, (title, style) in enumerate(zip(held.titles, styles, strict=False)):
        heading = book.format("heading indent" if style == "indent" else "heading centre")
        page.put_at(held.header_row - 1, column, stored[held.header_row - 1][column] if title else None, heading)
    sheet.hide_gridlines(1)
    sheet.freeze_panes(held.header_row, 0)
    if held.header_row:
        sheet.autofilter(held.header_row - 1, 0, len(held.rows) - 1, len(held.titles) - 1)
        sheet.repeat_rows(held.header_row - 1)
    # No print area, since rows are added.
    sheet.fit_to_pages(1, 0)
    if len(sample) > _UPRIGHT_COLUMNS:
        sheet.set_landscape()
    return stored


def _style(cells: Sequence[Entry]) -> str:
    """Of a column, from its title and its first cells."""
    below = [cell for cell in cells[1:] if cell is not None]
    if dates := [cell for cell in below if isinstance(cell, datetime)]:
        return "moment" if any(date.hour or date.minute for date in dates) else "date"
    return "indent" if below and all(isinstance(cell, str) for cell in below) else ""


def _cell_style(kind: type, column_style: str) -> str:
    if kind is datetime:
        return "moment" if column_style == "moment" else "date"
    return "percent" if kind is Percent else "indent" if column_style == "indent" else ""
