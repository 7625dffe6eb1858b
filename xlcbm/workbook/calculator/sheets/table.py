"""A small table of results, as the Calculator and the Summary have them."""

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.common.page import Page, block, shift


class Table:
    """Six columns under a heading. Cells are given as rows below it and columns from its left."""

    def __init__(self, page: Page, top: str, title: str, columns: tuple[str, ...], rows: int) -> None:
        self._page, self._top = page, top
        page.heading(block(top, 1, 6), title, columns)
        page.fill(block(shift(top, 1), rows, 6), "row")

    def label(self, row: int, text: str, style: str = "") -> None:
        self._page.label(shift(self._top, row), text, f"row {style}")

    def show(self, row: int, column: int, formula: str, style: str, name: str = "", when: str = "ready") -> None:
        self._page.result(shift(self._top, row, column), formula, f"row {style}", name or None, when)

    def marks(self, first: int, rows: int, when: str = "NOT(by_level)") -> None:
        formulas.show_marks(self._page, block(shift(self._top, first, 2), rows, 2), when)


def keep_rare_visible(page: Page, area: str) -> None:
    keep_visible(page, area, (0.00005, '"< 0.0001"'), (0.0095, "0.0000"), (0.95, "0.00"))


def keep_visible(page: Page, area: str, *formats: tuple[float, str]) -> None:
    """Below each size, from the smallest up, a format in which a rare event does not read as none."""
    size, low = f"ABS(N({area.partition(':')[0]}))", 1e-9
    for high, code in formats:
        page.number_format(area, f"AND({size}>={low:.9f},{size}<{high:.5f})", code)
        low = high
