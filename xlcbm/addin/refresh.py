"""Refresh inside a running spreadsheet."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any

from xlcbm.addin.host import Host, Reply, Rows
from xlcbm.errors import FileError, InputError
from xlcbm.workbook.calculator.case import with_case
from xlcbm.workbook.calculator.check import differences
from xlcbm.workbook.calculator.layout import FORMAT_NAME, SPILL_WIDTHS, landmark, stored_areas
from xlcbm.workbook.calculator.own_sheets import own_sheets
from xlcbm.workbook.calculator.read import read_wanted
from xlcbm.workbook.calculator.store import stored_columns
from xlcbm.workbook.common.placement import realign
from xlcbm.xlsx.cells import Area, CellError, GoneError, parse_area
from xlcbm.xlsx.sheet_data import Column

_KEYS = "stored_inputs"
_COLUMNS_AT_ONCE = 12
"""Excel on a Mac times out on much larger writes, and LibreOffice answers its user in between."""


class OpenWorkbook:
    """The defined names of a workbook in a running spreadsheet."""

    def __init__(self, host: Host) -> None:
        self.label, self.sheets, self.find, self._host = host.name, host.sheets(), cache(host.area), host

    @cached_property
    def names(self) -> list[str]:
        """Asking Excel for hundreds is slow, so only those that tell a calculator and its format, if they will do."""
        if self.find(FORMAT_NAME) and not self.find("placed_inputs"):
            # An older calculator has no list of its inputs, only the names of their labels.
            return self._host.names()
        signs = (FORMAT_NAME, "stored_tables", "inputs_in_use", landmark("Calculator", "needed"))
        return [name for name in signs if self.find(name)]

    def area(self, name: str) -> Area:
        if area := self.find(name):
            return area
        raise GoneError(f"In {self.label}, the cells named {name} were deleted; undo that, or go back to a saved copy.")

    def define(self, name: str, text: str) -> None:
        self._host.define(name, parse_area(text))
        self.find.cache_clear()

    def values(self, area: Area) -> Rows:
        return self._host.read(area)

    def named(self, name: str) -> Rows:
        return self.values(self.area(name))

    def value(self, name: str) -> Any:
        return self.named(name)[0][0]


def refresh(host: Host) -> Reply:
    """Write new tables on the hidden sheets, and check the results against Python's. A failure keeps the old ones."""
    # An input may be a formula, and calculation may be manual.
    host.progress("Reading the inputs", 0, 1)
    host.calculate()
    book = OpenWorkbook(host)
    names = stored_areas(own_sheets(book).version)
    if moves := realign(book):
        host.calculate()
    try:
        wanted = read_wanted(cache(book.named))
    except InputError as error:
        raise InputError("\n".join([str(error), *moves])) from None
    columns = stored_columns(wanted, host.progress)
    with host.paused():
        # LibreOffice's user may have gone on working meanwhile.
        own_sheets(book := OpenWorkbook(host))
        _write(host, _changes(host, {name: book.area(name).sheet for name in names}, columns))
        host.progress("Calculating the formulas", 0, 1)
    host.calculate()
    if read_wanted(cache(book.named)) != wanted:
        return Reply("done", message="\n".join([*moves, "The inputs have changed meanwhile; press Refresh again."]))
    if wrong := differences(with_case(wanted, book.named), book.named, book.area):
        return Reply("failed", message="\n".join([*moves, "The tables are up to date, but:", *wrong]))
    return Reply("done", message="\n".join(moves))


Change = tuple[Area, Sequence[Column]]
"""An area, and the columns that fill it from its top left; the rest of it is cleared."""


def _changes(host: Host, sheets: dict[str, str], columns: dict[str, list[Column]]) -> list[Change]:
    blocks: dict[str, list[Change]] = {}
    for name, sheet in sheets.items():
        new, used = columns[name], host.used(sheet)
        height, width = max(used.bottom + 1, *map(len, new)), max(used.right + 1, len(new))
        # A live workbook's first table spills from A1, and a value in its way would stop it.
        first = SPILL_WIDTHS.get(name, 0) if host.has_formula(sheet, 0, 0) else 0
        edges = [(left, min(left + _COLUMNS_AT_ONCE, width)) for left in range(first, width, _COLUMNS_AT_ONCE)]
        blocks[name] = [(Area(sheet, 0, left, height - 1, right - 1), new[left:right]) for left, right in edges]
        blocks[name] += _unblocking(host, Area(sheet, 0, 0, height - 1, first - 1)) if first else []
    keys = blocks.pop(_KEYS)
    # The keys go first and return last, so that even a crash never leaves a table under another's key.
    return [*((area, []) for area, _ in keys), *(change for some in blocks.values() for change in some), *keys]


def _unblocking(host: Host, spill: Area) -> list[Change]:
    """A refresh of the file, in an earlier release, could leave values in the way of a spill."""
    if host.read(spill.corner) != [[CellError("#SPILL!")]]:
        return []
    return [(spill._replace(left=1), []), *([(spill._replace(top=1, right=0), [])] if spill.bottom else [])]


def _write(host: Host, changes: list[Change]) -> None:
    before: list[tuple[Area, Rows]] = []
    try:
        for done, (area, columns) in enumerate(changes):
            host.progress("Writing the tables", done, len(changes))
            before.append((area, host.read(area)))
            full = [*columns, *[[]] * (area.right + 1 - area.left - len(columns))]
            host.write(area, [list(row[1:]) for row in zip_longest(range(area.bottom + 1), *full)])
    except Exception as error:
        outcome = "the old tables are as they were" if _undo(host, before) else "it needs another Refresh"
        raise FileError(
            f"{host.name} did not take the new tables ({error}), and {outcome}; "
            "if it is read-only, or a hidden sheet is protected, change that first."
        ) from error


def _undo(host: Host, before: list[tuple[Area, Rows]]) -> bool:
    with suppress(Exception):
        for area, rows in reversed(before):
            # The write that was refused needs no undoing, and would be refused again.
            if host.read(area) != rows:
                host.write(area, rows)
        return True
    return False
