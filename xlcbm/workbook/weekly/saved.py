"""What a saved forecast or ranking holds: its settings, its data, and what its user typed beside the results."""

import json
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from xlcbm.data.adding import Addition
from xlcbm.data.grid import Data, Grid
from xlcbm.data.options import Options
from xlcbm.data.sheet import sheet_sources
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.declaration import Input
from xlcbm.model.marks import MARKS
from xlcbm.words import counted
from xlcbm.workbook.calculator.layout import FORMAT_NAME
from xlcbm.workbook.calculator.read import check_format
from xlcbm.workbook.weekly import layout
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.layout import DATA_SHEETS, MEMORY, SETTINGS, TITLE_ROW, Earlier, Notes, sheet_name, twin_of
from xlcbm.xlsx.appending import append_rows
from xlcbm.xlsx.cells import Area, CellError, Cells, Value
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.regeneration import replace_sheets
from xlcbm.xlsx.stored_results import store_followers

_TITLE = re.compile(r"\$?(?:'((?:[^']|'')+)'|([^'!#]+))!")


class Saved:
    def __init__(self, package: Package, kind: str) -> None:
        self.package, self.kind, self.cells = package, kind, Cells(package)
        self.formulas: dict[str, str] = {}
        self.notes: list[str] = []
        self._grids: dict[str, Grid] = {}
        self._found: dict[str, Value] = {}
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
        """A deleted sheet's twin still tells of it."""
        return bool(self.title(sheet) or self.title(twin_of(sheet)))

    def rows(self, title: str) -> list[list[Value]]:
        bottom, right = self.cells.extent(title)
        return self.cells.values(Area(title, 0, 0, max(bottom, 0), max(right, 0)))

    def grid(self, sheet: str) -> Grid:
        """A data sheet, as the readers take it."""
        if sheet not in self._grids:
            title = self.required(sheet)
            self._grids[sheet] = Grid(_typed_rows(self.package, title), f"the sheet {title}")
        return self._grids[sheet]

    def append(self, sheet: str, addition: Addition, source: Data) -> list[str]:
        """Returns what to tell the user."""
        title, (new, updated, known, notes) = self.required(sheet), addition
        top = len(self.grid(sheet).rows)
        first = min(updated, default=top + 1) - 1
        append_rows(self.cells, title, first, 0, [*(updated.get(row + 1, ()) for row in range(first, top)), *new])
        self.cells.save()
        self.cells = Cells(self.package)
        self._edited.append(title)
        del self._grids[sheet]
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

    def other_of_pair(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """One mark that was typed over makes the pair the user's own, with the other as it is shown."""
        typed = [kind.names for kind in MARKS if any(inputs.get(name) is not None for name in kind.names)]
        return {name: self._found[name] for names in typed for name in names if name in self._found}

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

    def settings(self, declared: Iterable[Input]) -> dict[str, Any]:
        """What stands beside each label, by name. One that is not `declared` is taken as it is typed."""
        title, items = self.required(SETTINGS), {item.name: item for item in declared}
        by_label = {item.label: name for name, item in items.items()} | dict(self.memory("labels"))
        known, values, seen = set(by_label.values()), {}, set()
        rows = [[*row, None] for row in self.rows(title)]
        # Columns may have been inserted to the left of the labels.
        left = max(range(len(rows[0])), key=lambda at: sum(row[at] in by_label for row in rows))
        labelled = {by_label[label] for row in rows if (label := str(row[left])) in by_label}
        for number, row in enumerate(rows):
            spare = next((str(cell) for cell in row[left + 2 :] if cell in known - labelled), None)
            if (name := by_label.get(str(row[left]), spare)) is None:
                continue
            if name in seen:
                raise FileError(f"{row[left]!r} stands twice on the sheet {title}; delete one of the two rows.")
            seen.add(name)
            if (
                value := self._setting(name, Area(title, number, left + 1, number, left + 1), row[left + 1])
            ) is not None:
                values[name] = value
        if lost := [label for label, name in self.memory("labels") if name not in seen]:
            self.notes.append(f"{', '.join(lost)} had no row on the sheet {title}, and counts as left out.")
        return values

    def _setting(self, name: str, cell: Area, stored: Value) -> Any:
        if self.cells.has_formula(cell):
            from xlcbm.xlsx.formulas.calculation import Calculation

            calculation = Calculation(self.cells, r"CBM_\w+\(")
            formula = next(iter(calculation.formulas(cell.sheet).within(cell)))
            if "#REF!" in formula.text or (self.title(twin_of(SETTINGS)) or "#") in formula.text:
                # It shows what the last Refresh found.
                self._found[name] = stored if stored is not None else calculation.values(cell)[0][0]
                return None
            stored = calculation.values(cell)[0][0]
            if stored is None:
                raise InputError(f"{name} is a formula with no result; open the file in a spreadsheet and save it.")
            if formula.moved == (0, 0):
                self.formulas[name] = formula.text
        if isinstance(stored, CellError):
            raise InputError(f"{name} is {stored}; correct it on the sheet {cell.sheet}.")
        return None if isinstance(stored, str) and not stored.strip() else stored

    def typed_notes(self, listing: str) -> Notes:
        """Every column of the list that xlcbm did not fill."""
        notes = {owner: dict(typed) for owner, typed in self.memory(f"notes of {listing}")}
        rows = self.rows(title) if (title := self.title(listing)) else []
        head = next((at for at, row in enumerate(rows) if "Rank" in row or "Component" in row), TITLE_ROW - 1)
        if head >= len(rows) or len(titles := rows[head]) < 2:
            return notes
        owners, ours = dict(self.memory(f"owners of {listing}")), self.memory(f"titles of {listing}")
        names = titles.index("Component") if "Component" in titles else 1
        for number, row in enumerate(rows[head + 1 :], head + 1):
            owner = owners.get(row[names], row[names])
            for at, cell in enumerate(row):
                free = titles[at] not in ("Rank", *ours) and at != names if ours else titles[at] == layout.NOTE
                typed = free and owner and cell not in (None, "") and not isinstance(cell, CellError)
                # Under no title, a formula is a result that was cut and pasted.
                if typed and (titles[at] or not self.cells.has_formula(Area(str(title), number, at, number, at))):
                    notes.setdefault(str(owner), {})[str(titles[at] or f"Column {at + 1}")] = cell
        return notes

    def earlier(self, lists: Iterable[str], data: Iterable[str]) -> Earlier:
        """`data` are the data sheets, which stay."""
        kept = {sheet: self._plain_rows(self.required(sheet)) for sheet in data}
        taken = [title for title in self.cells.tabs if title not in self.own.values()]
        return Earlier(self.own, taken, self.formulas, {name: self.typed_notes(name) for name in lists}, kept)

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
