"""The ribbon's way in. Requests come from xlcbm_ribbon.bas, as an action and a workbook's name on two lines.

On Windows they arrive in xlwings' COM server. On a Mac each is a process: `python -m xlcbm.addin.excel REQUEST`.
"""

import re
import secrets
import sys
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from pathlib import Path
from typing import Any

from xlcbm.addin.actions import perform
from xlcbm.addin.host import CancelledError, Field, Reply, Rows
from xlcbm.addin.onedrive import local_path
from xlcbm.addin.system import ADD_IN
from xlcbm.errors import FileError
from xlcbm.xlsx.cells import Area, CellError, address, in_rows
from xlcbm_udfs.cells import ERROR_CODES, ERROR_TEXTS
from xlcbm_udfs.server import load_xlwings

_LONGEST_PROMPT = 950
"""VBA's dialogs cut off what exceeds about 1,024 characters."""
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!"}
_ERRORS |= {2042: "#N/A", 2045: "#SPILL!"}
"""By their numbers in VBA."""


def from_windows(request: str) -> str:
    xlwings = load_xlwings()
    book = xlwings.Book.caller()
    # Held on to, the workbook would keep Excel from closing.
    xlwings._xlwindows.BOOK_CALLER = None
    return _spelt(_press(request, book.app, mac=False))


def from_mac(request: str, app: Any) -> None:
    """Nothing waits for a reply on a Mac, so this has the VBA show it.

    xlwings' own alert would give up on a message after 60 s, and its way to open a file asks for System Events.
    """
    reply = _press(request, app, mac=True)
    if reply.message or reply.to_open:
        _run_on_mac(app, "ShowReply", _spelt(reply))


def _spelt(reply: Reply) -> str:
    first, *rest = _pages(reply.message)
    return "\n".join([reply.outcome, reply.to_open, first + ("\n..." if rest else "")])


def _run_on_mac(app: Any, procedure: str, *arguments: str) -> Any:
    """With no time limit, since it waits for the user."""
    numbered = {f"arg{place}": text for place, text in enumerate(arguments, 1)}
    return app.api.run_VB_macro(f"'{ADD_IN}'!{procedure}", **numbered, timeout=-1)


def _press(request: str, app: Any, *, mac: bool) -> Reply:
    action, name, *_ = request.split("\n")
    try:
        return perform(action, Excel(app, name, mac=mac))
    finally:
        app.status_bar = False


def _pages(text: str) -> list[str]:
    pages = [""]
    for line in text.split("\n"):
        for piece in textwrap.wrap(line, _LONGEST_PROMPT) or [""]:
            if len(pages[-1]) + len(piece) > _LONGEST_PROMPT:
                pages.append("")
            pages[-1] += f"{piece}\n"
    return [page.strip() for page in pages]


class Excel:
    """A `Host`. `app` is an xlwings App."""

    def __init__(self, app: Any, name: str, *, mac: bool = False) -> None:
        self.app, self.name, self._mac = app, name, mac

    @property
    def _book(self) -> Any:
        return self.app.books[self.name]

    def _cells(self, area: Area) -> Any:
        sheet = self._book.sheets[area.sheet]
        return sheet.range((area.top + 1, area.left + 1), (area.bottom + 1, area.right + 1))

    def _ask(self, function: str, *arguments: str) -> str:
        """Runs a function of xlcbm_dialogs.bas."""
        if self._mac:
            answer = _run_on_mac(self.app, function, *arguments)
        else:
            answer = self.app.macro(f"'{ADD_IN}'!{function}")(*arguments)
        if not answer or not isinstance(answer, str):
            raise CancelledError
        return answer

    def progress(self, step: str, done: int, total: int) -> None:
        self.app.status_bar = f"xlcbm: {step}" + (f", {done / total:.0%}" if total > 1 else "")

    def confirm(self, text: str) -> None:
        for page in _pages(text):
            self._ask("AskToGoOn", page)

    def _type(self, text: str, suggestion: str = "") -> str:
        *first, last = _pages(text)
        for page in first:
            self._ask("AskToGoOn", page)
        return self._ask("AskForText", last, suggestion)

    def choose(self, text: str, choices: Sequence[str], *, many: bool = False) -> list[int]:
        # A list box would need a VBA form, which cannot be built or tested without Excel.
        listed = "\n".join(f"{number}   {choice}" for number, choice in enumerate(choices, 1))
        how = "Type one or more of these numbers, such as 1, 2." if many else "Type one of these numbers."
        numbers = {str(place + 1): place for place in range(len(choices))}
        while True:
            typed = re.findall(r"[^\s,;]+", self._type(f"{text}\n\n{listed}\n\n{how}"))
            if typed and numbers.keys() >= set(typed) and (many or len(typed) == 1):
                return sorted({numbers[one] for one in typed})

    def fill(self, text: str, fields: Sequence[Field]) -> list[str]:
        return [self._type(f"{text}\n\n{one.label}\n{one.help}", one.suggestion) for one in fields]

    def ask_file(self, suggestion: str, kinds: Mapping[str, str]) -> str:
        filters = ",".join(f"{what} (*{ending}),*{ending}" for ending, what in kinds.items())
        chosen = self._ask("AskForFile", suggestion, filters)
        # The VBA cannot see whether a web address is taken.
        if (path := local_path(chosen)) != chosen and Path(path).exists():
            self.confirm(f"{path} exists already. Replace it?")
        return path

    def ask_existing(self, text: str) -> str:
        return local_path(self._ask("AskForExisting", text))

    def location(self) -> str:
        # xlwings' own property would look for its settings, to map a web address.
        place = self._ask("LocationOf", self.name)
        return "" if place == self.name else place

    def close(self) -> None:
        self._book.close()

    def snapshot(self) -> Path:
        name = f"xlcbm-snapshot-{secrets.token_hex(4)}{Path(self.name).suffix or '.xlsx'}"
        return Path(self._ask("SaveSnapshot", self.name, name))

    def sheets(self) -> dict[str, bool]:
        return {sheet.name: sheet.visible for sheet in self._book.sheets}

    def selection(self) -> list[Area]:
        # Not xlwings' `selection`: on Windows it counts the cells, which overflows on a whole sheet.
        sheet, api = self._book.sheets.active, self.app.api
        try:
            if self._mac:
                places = re.split("[,;]", api.selection.get_address())
            else:
                places = [part.Address for part in api.Selection.Areas]
        except Exception:  # A chart or a shape is selected.
            places = ["A1"]
        return [_area(sheet.range(place)) for place in places]

    def names(self) -> list[str]:
        return [one.name.lower() for one in self._book.names]

    def area(self, name: str) -> Area | None:
        try:
            return _area(self._book.names[name].refers_to_range)
        except Exception:  # Windows and Mac each have errors of their own.
            return None

    def define(self, name: str, area: Area | None) -> None:
        self._book.names.add(name, f"={area.reference()}" if area else "=#REF!")

    def used(self, sheet: str) -> Area:
        return _area(self._book.sheets[sheet].used_range)._replace(top=0, left=0)

    def has_formula(self, sheet: str, row: int, column: int) -> bool:
        return str(self._cells(Area(sheet, row, column, row, column)).formula).startswith("=")

    def look(self, sheet: str, row: int, column: int) -> str:
        from xlcbm.data.sheet import look_of

        return look_of("", self._cells(Area(sheet, row, column, row, column)).number_format)

    def read(self, area: Area, *, dates: bool = False) -> Rows:
        cells = self._cells(area)
        # Value, which xlwings reads, rounds a cell with a currency format to four decimals. Value2 has no dates.
        exact = _flat(cells.api.value2.get() if self._mac else cells.api.Value2)
        values = list(map(_value, exact))
        if dates or self._mac:
            typed = map(_value, _flat(self._typed(cells, area, dates)))
            values = [
                one if isinstance(one, datetime | CellError) else value
                for one, value in zip(typed, values, strict=True)
            ]
        return in_rows(values, area.shape[1])

    def _typed(self, cells: Any, area: Area, dates: bool) -> Any:
        # On a Mac, xlwings fails to name the error values of a block, and would give them as blanks.
        named = not self._mac or cells.shape == (1, 1)
        if dates and not named:
            place = f"{address(area.top, area.left)}:{address(area.bottom, area.right)}"
            sheet = f"[{self.name}]{area.sheet}".replace("'", "''")
            if self.app.api.evaluate(name=f"SUMPRODUCT(--ISERROR('{sheet}'!{place}))"):
                raise FileError(f"{area.sheet}!{place} holds an error value, such as #N/A; mend that cell first.")
        return cells.options(ndim=2, err_to_str=named).value

    def write(self, area: Area, rows: Rows) -> None:
        self._cells(area).value = rows

    def calculate(self) -> None:
        self.app.calculate()

    def paused(self) -> AbstractContextManager[Any]:
        paused: AbstractContextManager[Any] = self.app.properties(calculation="manual")
        return paused


def _area(cells: Any) -> Area:
    top, left, (height, width) = cells.row - 1, cells.column - 1, cells.shape
    return Area(cells.sheet.name, top, left, top + height - 1, left + width - 1)


def _flat(block: Any) -> list[Any]:
    """Excel gives a single value, one row, or rows."""
    if not isinstance(block, list | tuple):
        return [block]
    return [cell for row in block for cell in row] if isinstance(block[0], list | tuple) else list(block)


def _value(value: Any) -> Any:
    if isinstance(value, str):
        return CellError(value) if value in ERROR_TEXTS else value or None
    if type(value) is int:
        return (
            CellError(_ERRORS.get(value - ERROR_CODES.start + 2000, "value")) if value in ERROR_CODES else float(value)
        )
    # A Mac has a word of its own for a missing value.
    return value if isinstance(value, float | bool | datetime) else None


if __name__ == "__main__":
    from_mac(sys.argv[1], load_xlwings().apps.active)
