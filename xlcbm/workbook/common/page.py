"""A thin layer over XlsxWriter: styles by name, names beside their cells, and text that stays text."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from xlcbm.version import __version__
from xlcbm.workbook.common.styles import BASE, MARKS, STYLES, WHITE
from xlcbm.workbook.common.units import fixed_words
from xlcbm.xlsx.areas import address, column_letters, position

if TYPE_CHECKING:
    from xlcbm.xlsx.package import Package

Role = Literal["analysis", "records", "needed", "workings"]
"""What a calculator's sheet is for. Its user may delete the first two; a report prints neither records nor workings."""

_A4 = 9


class Placed(NamedTuple):
    """An input that stands to the right of its label; see `placement`."""

    name: str
    title: str
    """What its label says."""
    width: int = 1
    number: bool = False
    """It takes a number, so a date in it is a slip."""


class Book:
    """A workbook under construction."""

    def __init__(self, title: str) -> None:
        # Refresh shares this module's words for places, and writes no book.
        from xlcbm.xlsx.writer import QuickBook

        self._buffer = io.BytesIO()
        self.writer = QuickBook(self._buffer, {"in_memory": True})
        self.writer.set_properties({"title": title, "comments": f"Made with xlcbm {__version__}"})
        self.writer.set_size(2400, 1500)
        self.writer.set_tab_ratio(85)
        self._formats: dict[str, Any] = {}
        self.places: dict[str, str] = {}
        self.opens_on: Any = None
        """The sheet that shows first; see `Page.show_first`."""

    def format(self, style: str) -> Any:
        """The format for a few names from `STYLES`, separated by spaces."""
        if style not in self._formats:
            properties = dict(BASE)
            for name in style.split():
                properties |= STYLES[name]
            self._formats[style] = self.writer.add_format(properties)
        return self._formats[style]

    def place(self, name: str) -> str:
        """The cells of a name that is already defined. Charts need cells, not names."""
        return self.places[name]

    def mark(self, name: str) -> Any:
        return self.writer.add_format(MARKS[name])

    def page(self, name: str, widths: Sequence[float] = (), tab: str | None = None, role: Role = "analysis") -> "Page":
        return Page(self, name, widths, tab, role)

    def close(self) -> bytes:
        self._select_one_sheet()
        self.writer.close()
        return self._buffer.getvalue()

    def _select_one_sheet(self) -> None:
        """Selected sheets are a group, and what is typed in one goes into all."""
        sheets = self.writer.worksheets()
        shown = next((sheet for sheet in sheets if sheet is self.opens_on), sheets[0] if sheets else None)
        for sheet in sheets:
            sheet.selected = sheet.active = 0
        if shown:
            shown.activate()

    def package(self, label: str) -> "Package":
        """Close the book without packing it, for a caller that goes on to edit its parts."""
        from xlcbm.xlsx.package import Package

        parts: dict[str, bytes] = {}
        self.writer.parts = parts
        self.close()
        return Package(parts, label)


class Page:
    """One sheet. Cells and areas are given in A1 notation."""

    def __init__(self, book: Book, name: str, widths: Sequence[float], tab: str | None, role: Role) -> None:
        self.book, self.name, self.role = book, name, role
        self.sheet = book.writer.add_worksheet(name)
        self.inputs: list[Placed] = []
        self.sheet.hide_gridlines(2)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        if tab:
            self.sheet.set_tab_color(tab)

    def show_first(self) -> None:
        """Open the workbook on this sheet, and not on its first."""
        self.book.opens_on = self.sheet

    def put(self, cell: str, value: float | str | None, style: str = "", name: str | None = None) -> None:
        row, column = position(cell)
        self.put_at(row, column, value, self.book.format(style))
        if name:
            self.define(name, cell)

    def put_at(self, row: int, column: int, value: float | str | None, look: Any) -> None:
        """A constant. Text is never taken for a formula, a number or a link."""
        if value is None or value == "":
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            self.sheet.write_string(row, column, _plain_text(value), look)
        else:
            self.sheet.write_number(row, column, value, look)

    def label(self, cell: str, template: str, style: str = "") -> None:
        """Text with units in it; see `units`."""
        self.put(cell, fixed_words(template), style)

    def put_row(self, cell: str, values: Sequence[float | str | None], style: str = "") -> None:
        for offset, value in enumerate(values):
            self.put(shift(cell, 0, offset), value, style)

    def put_numbers(self, cell: str, numbers: Sequence[float], style: str) -> None:
        """A long column, from `cell` down."""
        self.sheet.put_numbers(*position(cell), numbers, self.book.format(style))

    def formula(self, area: str, text: str, style: str = "", name: str | None = None) -> None:
        """A formula without its '='. Braces around it make it an array formula, which may fill an area.

        A look-up does not spread over an array of keys, so it needs a formula for each cell.
        """
        self.sheet.put_formula(corners(area), text, self.book.format(style))
        if name:
            self.define(name, area)

    def result(self, area: str, text: str, style: str = "", name: str | None = None, when: str = "ready") -> None:
        """A formula that shows nothing unless `when` holds, so that no old number or error value appears."""
        guarded = f'IF({when},{text.strip("{}")},"")'
        self.formula(area, "{" + guarded + "}" if text.startswith("{") else guarded, style, name)

    def fill(self, area: str, style: str) -> None:
        top, left, bottom, right = corners(area)
        for row in range(top, bottom + 1):
            self.put_row(address(row, left), [None] * (right - left + 1), style)

    def heading(self, area: str, text: str, columns: Sequence[str] = ()) -> None:
        """A band across `area`, with column titles at its right end."""
        top, left, _, right = corners(area)
        self.fill(area, "heading")
        self.label(address(top, left), text, "heading")
        for column, title in enumerate(columns, right + 1 - len(columns)):
            self.label(address(top, column), title, "heading plain right")

    def title(self, text: str, subtitle: str) -> None:
        self.sheet.set_row(0, 28)
        self.put("B1", text, "title")
        self.put("B2", subtitle, "note")

    def status(self, last_column: str, text: str = "status", name: str | None = None) -> None:
        """The band in row 3 that says OK, or what to do."""
        self.fill(f"B3:{last_column}3", "")
        self.formula("B3", text, "bold", name)
        self.mark(f"B3:{last_column}3", '$B$3="OK"', "ok")
        self.mark(f"B3:{last_column}3", '$B$3<>"OK"', "warning")

    def mark(self, area: str, condition: str, mark: str) -> None:
        rule = {"type": "formula", "criteria": "=" + condition, "format": self.book.mark(mark)}
        self.sheet.conditional_format(area, rule)

    def number_format(self, area: str, condition: str, code: str) -> None:
        """Another number format while `condition` holds."""
        look = self.book.writer.add_format({"num_format": code})
        self.sheet.conditional_format(area, {"type": "formula", "criteria": "=" + condition, "format": look})

    def colour_scale(self, area: str, colour: str) -> None:
        """From white at the area's lowest value to `colour` at its highest."""
        self.sheet.conditional_format(area, {"type": "2_color_scale", "min_color": WHITE, "max_color": colour})

    def reference(self, area: str) -> str:
        """An absolute reference with the sheet's name."""
        return f"{self.book.writer.quoted(self.name)}!{absolute(area)}"

    def define(self, name: str, area: str) -> None:
        self.book.places[name] = self.reference(area)
        self.book.writer.define_name(name, "=" + self.reference(area))

    def print_on(
        self, area: str, *, landscape: bool = True, across: int = 1, pages: int = 1, breaks: Sequence[int] = ()
    ) -> None:
        """Print `area` `across` pages wide and `pages` tall (0 for as many as it takes), breaking after given rows."""
        if landscape:
            self.sheet.set_landscape()
        self.sheet.set_paper(_A4)
        self.sheet.print_area(*corners(area))
        self.sheet.fit_to_pages(across, 0 if breaks else pages)
        self.sheet.set_h_pagebreaks(list(breaks))
        self.sheet.center_horizontally()
        self.sheet.set_margins(0.5, 0.5, 0.55, 0.65)
        self.sheet.set_footer("&L&8&F&C&8&A&R&8Page &P of &N")


def _plain_text(text: str) -> str:
    """XlsxWriter takes text between these two tags for ready-made XML; a space after it stops that."""
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def corners(area: str) -> tuple[int, int, int, int]:
    first, _, last = area.partition(":")
    return position(first) + position(last or first)


def shift(cell: str, down: int = 0, right: int = 0) -> str:
    row, column = position(cell)
    return address(row + down, column + right)


def block(cell: str, rows: int, columns: int = 1) -> str:
    """The area of this size whose first cell is `cell`."""
    return f"{cell}:{shift(cell, rows - 1, columns - 1)}"


def absolute(area: str) -> str:
    top, left, bottom, right = corners(area)
    ends = dict.fromkeys(((top, left), (bottom, right)))
    return ":".join(f"${column_letters(column)}${row + 1}" for row, column in ends)
