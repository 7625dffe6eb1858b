"""A list of components to sort and filter. Each row has a number, by which it shows its row of the hidden twin."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import Page, block
from xlcbm.workbook.weekly.book import WeeklyBook, differs
from xlcbm.workbook.weekly.layout import NOTE, TITLE_ROW, twin_of
from xlcbm.xlsx.areas import column_letters

FIRST = TITLE_ROW + 1
"""The row of the first component."""
_KEY = re.compile(r"\[(\w+)\]")


class Column(NamedTuple):
    key: str
    title: str
    width: float
    style: str
    when: str = "fresh"
    """It is blank unless this holds."""


class Live(NamedTuple):
    """A value that follows a formula on the twin. In the formula, [key] is the row's cell of that column."""

    formula: str
    result: Any


class Listing:
    """`rows` have the key `rank`, counted from 1, and the first of `columns` is their name.

    `workings` are keys of further columns, which only the twin has.
    """

    def __init__(
        self,
        book: WeeklyBook,
        name: str,
        colour: str,
        columns: Sequence[Column],
        rows: Sequence[Mapping[str, Any]],
        workings: Sequence[str] = (),
    ) -> None:
        self.book, self._name, self._columns, self._rows = book, name, columns, rows
        self.page = book.page(name, [6.5, *(column.width for column in columns)], colour)
        self.twin = book.hidden(twin_of(name))
        keys = [*(column.key for column in columns), *workings]
        self.letters = {key: column_letters(place) for place, key in enumerate(keys, 1)}
        self._depth = max(row["rank"] for row in rows)
        self._write_titles(workings)
        self._write_twin()
        self._write_rows()
        self._guard()

    def area(self, key: str) -> str:
        return block(f"{self.letters[key]}{FIRST}", len(self._rows))

    def stored(self, key: str) -> str:
        """A column of the twin, which no edit of the list can change."""
        return self.twin.reference(block(f"{self.letters[key]}{FIRST}", self._depth))

    def finish(self, owners: Sequence[str] = (), across: int = 1) -> None:
        """With `owners`, the name that each row's note is kept under, it gets the columns that the user types in."""
        last = column_letters(len(self._columns) + (self._write_notes(owners) if owners else 0))
        sheet, bottom = self.page.sheet, TITLE_ROW + len(self._rows)
        self.book.band(self.page, last)
        sheet.autofilter(f"A{TITLE_ROW}:{last}{bottom}")
        sheet.freeze_panes(TITLE_ROW, 2)
        sheet.repeat_rows(TITLE_ROW - 1)
        if across > 1:
            sheet.repeat_columns(0, 1)
        self.page.print_on(f"A1:{last}{bottom}", across=across, pages=0)

    def _write_titles(self, workings: Sequence[str]) -> None:
        # Tall enough for the filter buttons to sit below the titles.
        self.page.sheet.set_row(TITLE_ROW - 1, 52)
        titles = ["Rank", *(column.title for column in self._columns)]
        sides = ["right", *("indent" if "indent" in column.style else "right" for column in self._columns)]
        put_rows(self.page, f"A{TITLE_ROW}", [titles], [f"heading wrap top {side}" for side in sides])
        self.twin.put_row(f"A{TITLE_ROW}", [*titles, *workings])

    def _write_twin(self) -> None:
        sheet, plain = self.twin.sheet, self.book.format("")
        self.twin.put_numbers(f"A{FIRST}", range(1, self._depth + 1), "")
        pieces = lru_cache(maxsize=len(self.letters))(self._pieces)
        for row in self._rows:
            at = TITLE_ROW + row["rank"]
            for place, value in enumerate(map(row.get, self.letters), 1):
                if isinstance(value, Live):
                    sheet.put_result(at - 1, place, str(at).join(pieces(value.formula)), _stored(value), plain)
                elif value is None or value == "":
                    # A blank would show as 0.
                    sheet.put_result(at - 1, place, '""', "", plain)
                else:
                    self.twin.put_at(at - 1, place, value, plain)

    def _pieces(self, formula: str) -> list[str]:
        """The formula's text between the numbers of its row."""
        return _KEY.sub(lambda key: self.letters[key[1]] + "\n", formula).split("\n")

    def _write_rows(self) -> None:
        name, *results = self._columns
        put_rows(
            self.page,
            f"A{FIRST}",
            ([row["rank"], row[name.key]] for row in self._rows),
            ["row whole", f"row {name.style}"],
        )
        for place, column in enumerate(results, 2):
            # By ROW(), a cell that is cut into another row shows that row's value.
            formula = f'IFERROR(IF({column.when},INDEX({self.stored(column.key)},INDEX($A:$A,ROW())),""),"")'
            look = self.book.format(f"row {column.style}")
            for at, row in enumerate(self._rows, FIRST - 1):
                self.page.sheet.put_result(at, place, formula, _stored(row.get(column.key)), look)

    def _guard(self) -> None:
        """The list may stand in any order, so it is compared with its twin by a sum that each cell enters."""
        width, count, page, twin = len(self._columns) - 1, len(self._rows), self.page, self.twin

        def areas(sheet: Page, depth: int) -> list[str]:
            """The ranks, the names and the results."""
            return [sheet.reference(block(f"{at}{FIRST}", depth, width if at == "C" else 1)) for at in "ABC"]

        def checksum(ranks: str, _: str, cells: str) -> str:
            return f"SUM(IF(ISNUMBER({cells}),{cells},LEN({cells}))*SQRT({ranks}+0.5)*SQRT(COLUMN({cells})))"

        now, then, titles = areas(page, count), areas(twin, self._depth), block(f"A{TITLE_ROW}", 1, width + 2)
        tests = (
            f"SUM({differs(page.reference(titles), twin.reference(titles))})=0",
            f"SUM(--({now[1]}<>LOOKUP({now[0]},{then[0]},{then[1]})))=0",
            f"SUM(--_xlfn.ISFORMULA({now[2]}))={count * width}",
            f"ABS({checksum(*now)}/{checksum(*then)}-1)<1E-12",
        )
        self.book.require_result(page, f"AND({','.join(tests)})")

    def _write_notes(self, owners: Sequence[str]) -> int:
        """Returns how many columns they take."""
        notes = self.book.earlier.notes.get(self._name, {})
        titles = list(dict.fromkeys([NOTE, *(title for typed in notes.values() for title in typed)]))
        left = len(self._columns) + 1
        self.page.sheet.set_column(left, left + len(titles) - 1, 30)
        put_rows(self.page, f"{column_letters(left)}{TITLE_ROW}", [titles], ["heading top indent"] * len(titles))
        typed: list[list[Any]] = [[notes.get(owner, {}).get(title) for title in titles] for owner in owners]
        put_rows(self.page, f"{column_letters(left)}{FIRST}", typed, ["input indent"] * len(titles))
        self.book.remember(f"titles of {self._name}", [column.title for column in self._columns])
        names = (row[self._columns[0].key] for row in self._rows)
        self.book.remember(
            f"owners of {self._name}", [pair for pair in zip(names, owners, strict=True) if pair[0] != pair[1]]
        )
        # A component that is missing for a week finds its note again.
        listed = set(owners)
        self.book.remember(f"notes of {self._name}", [item for item in notes.items() if item[0] not in listed])
        return len(titles)


def _stored(value: Any) -> Any:
    result = value.result if isinstance(value, Live) else value
    return "" if result is None else result
