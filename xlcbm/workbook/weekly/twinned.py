"""A page of labels and figures, with a hidden twin that holds each of them in the same cell."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from xlcbm.workbook.common.page import Page
from xlcbm.workbook.weekly.book import WeeklyBook, differs, put_formula
from xlcbm.workbook.weekly.layout import twin_of
from xlcbm.xlsx.areas import address

_DAY_ZERO = datetime(1899, 12, 30)


class TwinnedPage(Page):
    book: WeeklyBook

    def __init__(self, book: WeeklyBook, name: str, widths: Sequence[float], tab: str) -> None:
        super().__init__(book, book.title_for(name), widths, tab, "analysis")
        self.twin = book.hidden(twin_of(name))
        self._when: str | None = None

    @contextmanager
    def figures(self, when: str = "fresh") -> Iterator[None]:
        """What is put meanwhile shows only while `when` holds."""
        self._when = when
        yield
        self._when = None

    def put_at(self, row: int, column: int, value: float | str | None, look: Any) -> None:
        if value is None or value == "":
            super().put_at(row, column, None, look)
            return
        self.twin.put_at(row, column, value, None)
        if self._when is None:
            super().put_at(row, column, value, look)
        else:
            self.sheet.put_result(row, column, self._shown(address(row, column), self._when), value, look)

    def live(self, cell: str, formula: str, result: Any, style: str, when: str = "fresh") -> None:
        """A figure that follows its formula with no Refresh."""
        put_formula(self.twin, cell, formula, result)
        put_formula(self, cell, self._shown(cell, when), result, style)

    def guard(self, area: str) -> None:
        """The status is OK only while `area` is as it was written."""
        self.book.require_result(self, f"SUM({differs(self.reference(area), self.twin.reference(area))})=0")

    def _shown(self, cell: str, when: str) -> str:
        return f'IF({when},{self.twin.reference(cell)},"")'


def serial(when: date | str | None) -> float | None:
    """A date, or its ISO spelling, as a cell holds it."""
    if when is None:
        return None
    return (datetime.fromisoformat(str(when)) - _DAY_ZERO).total_seconds() / 86_400
