"""Addresses of cells, and rectangles of them."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383


class Area(NamedTuple):
    """A rectangle of cells. Rows and columns count from 0, and the last ones are included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def corner(self) -> "Area":
        """Its first cell."""
        return Area(self.sheet, self.top, self.left, self.top, self.left)

    def __str__(self) -> str:
        last = "" if self.shape == (1, 1) else f":{address(self.bottom, self.right)}"
        return f"{self.sheet}!{address(self.top, self.left)}{last}"

    def reference(self) -> str:
        """As a defined name holds it."""
        corners = ((self.top, self.left), (self.bottom, self.right))
        title = self.sheet.replace("'", "''")
        return f"'{title}'!" + ":".join(f"${column_letters(column)}${row + 1}" for row, column in corners)

    def addresses(self) -> list[list[str]]:
        columns = range(self.left, self.right + 1)
        return [[address(row, column) for column in columns] for row in range(self.top, self.bottom + 1)]

    def places(self) -> list[str]:
        """All the addresses, row after row."""
        if self.top == self.bottom and self.left == self.right:
            return [address(self.top, self.left)]
        letters = [column_letters(column) for column in range(self.left, self.right + 1)]
        return [column + row for row in map(str, range(self.top + 1, self.bottom + 2)) for column in letters]

    def overlap(self, other: "Area") -> "Area | None":
        top, bottom = max(self.top, other.top), min(self.bottom, other.bottom)
        left, right = max(self.left, other.left), min(self.right, other.right)
        meet = self.sheet == other.sheet and top <= bottom and left <= right
        return Area(self.sheet, top, left, bottom, right) if meet else None


def whole_sheet(title: str) -> Area:
    return Area(title, 0, 0, LAST_ROW, LAST_COLUMN)


_CELL = r"\$?([A-Z]{1,3})\$?(\d+)"
_AREA = re.compile(rf"(?:'((?:[^']|'')+)'|([^'!(),\[\]#]+))!{_CELL}(?::{_CELL})?")


@cache
def column_letters(column: int) -> str:
    higher, last = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(65 + last)


@cache
def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


@lru_cache(maxsize=1 << 15)
def position(place: str) -> tuple[int, int]:
    """The row and column of an address such as B7 or $B$7."""
    letters = place.rstrip("0123456789")
    return int(place[len(letters) :]) - 1, column_number(letters.strip("$"))


def parse_area(reference: str) -> Area | None:
    """The area of a plain reference such as 'My sheet'!$A$1:$B$2; None for anything else."""
    match = _AREA.fullmatch(reference.strip())
    if match is None:
        return None
    quoted, bare, left, top, right, bottom = match.groups()
    sheet = bare or quoted.replace("''", "'")
    return Area(sheet, int(top) - 1, column_number(left), int(bottom or top) - 1, column_number(right or left))
