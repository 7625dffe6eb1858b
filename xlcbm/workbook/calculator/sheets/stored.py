"""The hidden sheets. They are built empty; Refresh fills them."""

from xlsxwriter.utility import xl_range_abs

from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import (
    FRONT_COLUMNS,
    FRONT_ROWS,
    FRONTS_SHEET,
    INPUTS_SHEET,
    KEY_INPUTS,
    stored_areas,
)
from xlcbm.workbook.common.page import Book, Page


def write(book: Book) -> dict[str, Page]:
    """The pages, by the defined name that covers each."""
    pages = {}
    for name, (sheet, area) in stored_areas().items():
        pages[name] = page = book.page(sheet, role="workings")
        page.define(name, area)
        page.sheet.hide()
    return pages


def cells(sheet: str, column: int, first: int, last: int | None = None) -> str:
    """A direct reference, counted from 0: INDEX over all the stored tables makes a formula engine read every one."""
    return f"'{sheet}'!{xl_range_abs(first, column, first if last is None else last, column)}"


def key(slot: int) -> str:
    return formulas.key([cells(INPUTS_SHEET, column, slot + 1) for column in range(len(KEY_INPUTS))])


def front(number: int, column: str) -> str:
    """A column of a stored front. `layout` numbers them."""
    return cells(FRONTS_SHEET, number * len(FRONT_COLUMNS) + FRONT_COLUMNS.index(column), 1, FRONT_ROWS)


def front_cell(number: int, column: str, row: int) -> str:
    return cells(FRONTS_SHEET, number * len(FRONT_COLUMNS) + FRONT_COLUMNS.index(column), row + 1)


def front_interval(number: int) -> str:
    return front_cell(number, "reading_interval", 0)


def front_ready(number: int) -> str:
    return f"AND(fronts_ready,ISNUMBER({front_interval(number)}))"
