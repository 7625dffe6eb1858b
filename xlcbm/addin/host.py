"""What a button needs of the spreadsheet in which it was pressed. Excel and LibreOffice each provide it."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from xlcbm.xlsx.cells import Area

Rows = list[list[Any]]
"""Each cell is None, a float, text, a truth value, a datetime or a CellError."""


class CancelledError(Exception):
    """The user closed a dialog."""


class Field(NamedTuple):
    """One box to type in."""

    label: str
    help: str = ""
    suggestion: str = ""


class Reply(NamedTuple):
    """How a button ends. The spreadsheet opens the workbook, and shows the message."""

    outcome: str
    """'done' or 'failed'."""
    to_open: str = ""
    message: str = ""


class Host(Protocol):
    """One open workbook and its user. A dialog that is closed raises CancelledError."""

    name: str
    """The workbook's."""

    def progress(self, step: str, done: int, total: int) -> None: ...

    def confirm(self, text: str) -> None: ...

    def choose(self, text: str, choices: Sequence[str], *, many: bool = False) -> list[int]:
        """The places of at least one choice."""

    def fill(self, text: str, fields: Sequence[Field]) -> list[str]: ...

    def ask_file(self, suggestion: str, kinds: Mapping[str, str]) -> str:
        """`kinds` describes each file ending. A file that exists is one that the user agreed to replace."""

    def ask_existing(self, text: str) -> str:
        """A file to read. `text` is the dialog's title."""

    def location(self) -> str:
        """The path or web address of the workbook's file; "" if it was never saved."""

    def close(self) -> None:
        """Without saving. Nothing more can then be asked of the workbook or its user."""

    def snapshot(self) -> Path:
        """A temporary copy of the workbook as it is now. The caller deletes it."""

    def sheets(self) -> dict[str, bool]:
        """Whether each is visible."""

    def selection(self) -> list[Area]: ...

    def names(self) -> list[str]:
        """The defined names, in lower case."""

    def area(self, name: str) -> Area | None:
        """The cells of a defined name; None if it is missing, or no longer points at cells."""

    def define(self, name: str, area: Area | None) -> None:
        """Add a defined name of the workbook, or point it elsewhere; with None, at nothing."""

    def used(self, sheet: str) -> Area:
        """From A1 to the last cell in use."""

    def has_formula(self, sheet: str, row: int, column: int) -> bool: ...

    def look(self, sheet: str, row: int, column: int) -> str:
        """'percent' or 'clock' if the cell's format shows its number as one."""

    def read(self, area: Area, *, dates: bool = False) -> Rows:
        """Without `dates`, a date may arrive as its serial number."""

    def write(self, area: Area, rows: Rows) -> None: ...

    def calculate(self) -> None: ...

    def paused(self) -> AbstractContextManager[Any]:
        """Nothing is calculated meanwhile."""
