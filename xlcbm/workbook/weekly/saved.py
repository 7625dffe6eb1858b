"""What a saved forecast or ranking holds: its own sheets, its data and its memory; and renewing it."""

import json
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from xlcbm.data.adding import Addition
from xlcbm.data.grid import Data, Grid
from xlcbm.data.options import Options
from xlcbm.data.sheet import sheet_sources
from xlcbm.errors import FileError
from xlcbm.words import counted
from xlcbm.workbook.calculator.layout import FORMAT_NAME
from xlcbm.workbook.calculator.read import check_format
from xlcbm.workbook.weekly import layout
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.layout import DATA_SHEETS, MEMORY, SETTINGS, Earlier, Notes, sheet_name, twin_of
from xlcbm.xlsx.appending import append_rows
from xlcbm.xlsx.cells import Area, CellError, Cells, Value
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.regeneration import replace_sheets
from xlcbm.xlsx.stored_results import store_followers

_TITLE = re.compile(r"\$?(?:'((?:[^']|'')+)'|([^'!#]+))!")


class Saved:
    def __init__(self, package: Package, kind: str) -> None:
        self.package, self.kind, self.cells = package, kind, Cells(package)
        self.notes: list[str] = []
        """For the user, on what was found in it."""
        self._grids: dict[str, Grid] = {}
        self._edited: list[str] = []
        if self.cells.find(FORMAT_NAME):
            check_format(self.cells.value(FORMAT_NAME), package.label)

    @cached_property
    def own(self) -> dict[str, str]:
        """The title of each sheet that xlcbm wrote, by the defined name that covers it."""
        named = {name: _TITLE.match(text) for name, text in self.cells.names.items() if layout.SHEET_NAME in name}
        titles = {name: found[2] or found[1].replace("''", "'") for name, found in named.items() if found}
        # An input sheet may have been deleted, and put back from a copy.
        typed = {sheet_name(title): title for title in (SETTINGS, *DATA_SHEETS) if sheet_name(title) in named}
        return {name: title for name, title in (typed | titles).items() if title in self.cells.sheets}

    def title(self, sheet: str) -> str | None:
        return self.own.get(sheet_name(sheet))

    def required(self, sheet: str) -> str:
        if title := self.title(sheet):
            return title
        raise FileError(
            f"{self.package.label} has lost the sheet {sheet!r}, which holds its inputs; go back to a copy that has it."
        )

    def had(self, sheet: str) -> bool:
        """A deleted sheet's name, or its twin, still tells of it."""
        return sheet_name(sheet) in self.cells.names or bool(self.title(twin_of(sheet)))

    def rows(self, title: str) -> list[list[Value]]:
        bottom, right = self.cells.extent(title)
        return self.cells.values(Area(title, 0, 0, max(bottom, 0), max(right, 0)))

    def grid(self, sheet: str) -> Grid:
        """A data sheet, as the readers take it."""
        return self._typed(self.required(sheet))

    def as_shown(self, cell: Area) -> Value:
        """A date is spelt out, so that it cannot pass for a number."""
        value = self.cells.values(cell)[0][0]
        typed = self._typed(cell.sheet).rows[cell.top][cell.left] if isinstance(value, float) else None
        return typed if isinstance(typed, str) and typed else value

    def _typed(self, title: str) -> Grid:
        if title not in self._grids:
            self._grids[title] = Grid(_typed_rows(self.package, title), f"the sheet {title}")
        return self._grids[title]

    def append(self, sheet: str, addition: Addition, source: Data) -> list[str]:
        """Returns what to tell the user."""
        title, (new, updated, known, notes) = self.required(sheet), addition
        top = len(self.grid(sheet).rows)
        first = min(updated, default=top + 1) - 1
        append_rows(self.cells, title, first, 0, [*(updated.get(row + 1, ()) for row in range(first, top)), *new])
        self.cells.save()
        self.cells = Cells(self.package)
        self._edited.append(title)
        del self._grids[title]
        there = f"; {known:,} {'was' if known == 1 else 'were'} there already" if known else ""
        changed = f", of which {len(updated):,} got a newer status or date" if updated else ""
        return [f"Added {counted(len(new), 'row')} from {source.name} to {title}{there}{changed}.", *notes]

    def renew(self, book: WeeklyBook) -> list[str]:
        """Put the book's sheets in the place of the old ones. Returns notes for the user."""
        kept = {book.titles[sheet]: book.titles[sheet] for sheet in book.earlier.data}
        new = book.finished()
        titles = {title: title for title in book.titles.values() if title not in kept}
        dropped = [title for title in self.own.values() if title not in book.titles.values()]
        names = self.memory("names")
        replace_sheets(self.package, new, titles, dropped, kept=kept, own_names=names)
        cells, fresh = Cells(self.package), Cells(new).names
        for sheet in book.earlier.data:
            cells.define(sheet_name(sheet), fresh[sheet_name(sheet)])
        return self.notes + store_followers(self.package, titles, edited=self._edited)

    def memory(self, key: str) -> list[Any]:
        return self._memory.get(key, [])

    @cached_property
    def _memory(self) -> dict[str, list[Any]]:
        found: dict[str, list[Any]] = {}
        try:
            for key, item, *_ in self.rows(title) if (title := self.title(MEMORY)) else ():
                if key is not None:
                    found.setdefault(str(key), []).append(json.loads(str(item)))
        except ValueError:
            self.notes.append(f"The hidden sheet {title!r} was changed, so nothing is known of the last refresh.")
            return {}
        return found

    def earlier(self, formulas: Mapping[str, str], notes: Mapping[str, Notes], data: Iterable[str]) -> Earlier:
        """`data` are the data sheets, which stay."""
        kept = {sheet: self._plain_rows(self.required(sheet)) for sheet in data}
        taken = [title for title in self.cells.tabs if title not in self.own.values()]
        return Earlier(self.own, taken, formulas, notes, kept)

    def _plain_rows(self, title: str) -> list[list[Any]]:
        """As a twin can hold them. Its comparison takes an error, or TRUE, as the text that stands here."""
        return [[_plain(cell) for cell in row] for row in self.rows(title)]


def _typed_rows(package: Package, title: str) -> list[Any]:
    """Down to the last that holds something."""
    rows: list[Any] = []
    for number, cells in sheet_sources(package, Options(sheet=title))[0].rows():
        if any(cell != "" for cell in cells):
            rows += [*[()] * (number - 1 - len(rows)), cells]
    return rows


def _plain(cell: Value) -> float | str | None:
    if isinstance(cell, CellError):
        return layout.AN_ERROR
    return str(cell).upper() if isinstance(cell, bool) else cell
