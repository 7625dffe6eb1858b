"""What the readers of text and of sheets share: cells and limits."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

MOST_ROWS = 2_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 10_000_000
"""In the columns that a command uses."""
MOST_CELLS_IN_ALL = 200_000_000
MOST_TEXT_MB = 200


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds neither a number nor text. `what` follows 'is'."""

    what: str
    is_date: bool = False


class Percent(float):
    """A number that its sheet shows as a percentage."""


Cell = str | float | Unreadable
"""An empty cell is "". A date is text, spelt as in 2025-01-31 06:00:00."""
Row = tuple[int, Sequence[Cell]]
"""The number that a spreadsheet shows beside the row, and its cells."""


@dataclass(frozen=True)
class Source:
    """One way to see a file as rows: a sheet, or its text split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    description: str
    size: int
    """About how many rows, for the progress bar."""
    sheet: str | None = None
    delimiter: str | None = None
    encoding_guessed: bool = False
    remarks: list[str] = field(default_factory=list)
    hides_errors: bool = False
    """A cell that holds an error value is read as blank."""


def spelt(cell: Cell) -> str:
    """The cell as one line of text."""
    if isinstance(cell, str):
        return " ".join(cell.split())
    return cell.what if isinstance(cell, Unreadable) else f"{cell:.15g}"


def shown(cell: Cell) -> str:
    """The cell for a message, to follow 'is'."""
    if isinstance(cell, str):
        return repr(spelt(cell)[:40]) if cell.strip() else "missing"
    return spelt(cell)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def typed(text: str) -> str:
    """As a flag's value is typed."""
    return text if re.fullmatch(r"[\w.-]+", text) else f'"{text}"'
