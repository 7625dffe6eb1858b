"""Native charts in the workbook's look."""

import math
from collections.abc import Sequence
from typing import Any

from xlcbm.workbook.common.page import Page, block, corners
from xlcbm.workbook.common.styles import GREY, NAVY, RULE, WHITE
from xlcbm.xlsx.cells import address

FONT = {"name": "Calibri", "size": 9, "color": GREY, "bold": False}
_MOST_TICKS = 8


def axis(name: str = "", number_format: str = "General", **options: Any) -> dict[str, Any]:
    return {
        "name": name or None,
        "name_font": FONT,
        "num_font": FONT,
        "num_format": number_format,
        "line": {"color": RULE},
        "major_gridlines": {"visible": True, "line": {"color": "#ECEFF2", "width": 0.5}},
        "major_tick_mark": "none",
        "label_position": "low",
        **options,
    }


def round_ends(low: float, high: float) -> dict[str, Any]:
    """The options of an axis that holds both, with its ticks at round numbers."""
    least = (high - low) / _MOST_TICKS
    power = 10.0 ** math.floor(math.log10(least))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= least)
    return {"min": math.floor(low / step) * step, "max": math.ceil(high / step) * step, "major_unit": step}


class Chart:
    """A chart on `page`. Series take references, as `Page.reference` gives them."""

    def __init__(self, page: Page, title: str, x: dict[str, Any], y: dict[str, Any], **kind: str) -> None:
        self._page, self._title = page, title
        self.chart = page.book.writer.add_chart(kind or {"type": "scatter", "subtype": "straight_with_markers"})
        font = FONT | {"size": 11, "bold": True, "color": NAVY}
        self.chart.set_title({"name": title, "name_font": font} if title else {"none": True})
        self.chart.set_x_axis(x)
        self.chart.set_y_axis(y)
        self.chart.set_legend({"position": "bottom", "font": FONT})
        self.chart.set_chartarea({"border": {"color": RULE}})
        self.chart.show_hidden_data()

    def line(self, name: str, x: str, y: str, colour: str, *, dashed: bool = False, marker: int = 0) -> None:
        """`name` is text, or a reference that starts with '='."""
        line = {"color": colour, "width": 1.5, "dash_type": "dash" if dashed else "solid"}
        self.series(name, x, y, line=line, marker=_marker("circle", marker, colour))

    def points(self, name: str, x: str, y: str, colour: str, shape: str = "circle", size: int = 6) -> None:
        self.series(name, x, y, line={"none": True}, marker=_marker(shape, size, colour))

    def bars(self, name: str, labels: str, values: str, colour: str, **options: Any) -> None:
        self.series(name, labels, values, fill={"color": colour}, border={"color": WHITE}, gap=45, **options)

    def place(self, cell: str, width: int, height: int, description: str = "", offset: int = 4) -> None:
        """Put the chart's corner at `cell`; sizes are pixels."""
        self.chart.set_size({"width": width, "height": height})
        options = {"y_offset": offset, "object_position": 2, "description": description or self._title}
        self._page.sheet.insert_chart(cell, self.chart, options)

    def place_captioned(self, area: str, width: int, height: int, title: str, across: str, description: str) -> None:
        """Put the chart between the first and last rows of `area`, where two formulas give its title and x axis.

        LibreOffice keeps a chart's own titles as they were saved, so words that must follow a unit stand in cells.
        """
        top, left, bottom, right = corners(area)
        self._page.formula(address(top, left), title, "chart_title")
        if across:
            self._page.fill(block(address(bottom, left), 1, right - left + 1), "caption across top")
            self._page.formula(address(bottom, left), across, "caption across top")
        self.chart.set_chartarea({"border": {"none": True}})
        self.place(address(top + 1, left), width, height, description, offset=0)

    def series(self, name: str, x: str, y: str, **look: Any) -> None:
        self.chart.add_series({"name": name, "categories": "=" + x, "values": "=" + y, **look})


class Plotted:
    """Hidden rows under a sheet's content, one for each list of values that its charts draw.

    They stand on the chart's own sheet, so that the chart of a copied sheet is as empty as its cells.
    """

    def __init__(self, page: Page, row: int) -> None:
        self._page, self._row = page, row

    def values(self, formulas: Sequence[str], when: str = "ready") -> str:
        self._row += 1
        self._page.sheet.set_row(self._row - 1, options={"hidden": True})
        for column, formula in enumerate(formulas, 1):
            self._page.result(address(self._row - 1, column), formula, when=when)
        return self._page.reference(block(f"B{self._row}", 1, len(formulas)))

    def column(self, name: str, rows: int, when: str = "ready") -> str:
        """A copy of the cells of a defined name."""
        return self.values([f"INDEX({name},{row + 1})" for row in range(rows)], when)

    def point(self, x: str, y: str, when: str = "ready") -> tuple[str, str]:
        return self.values([x], when), self.values([y], when)

    def name(self, formula: str, when: str = "ready") -> str:
        """A series' name. For an empty one, a spreadsheet would make up its own."""
        return "=" + self.values([f'IF({when},{formula}," ")'], "TRUE")


def _marker(shape: str, size: int, colour: str) -> dict[str, Any]:
    if not size:
        return {"type": "none"}
    return {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
