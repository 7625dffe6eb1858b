"""The calculator under construction: a book whose sheets declare themselves and stand up to their users' slips."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import BEHAVIOUR, BUSINESS_CASE
from xlcbm.workbook.calculator.layout import ALL_COSTS, SLIP_TITLE, WITH_INPUTS, formula_count, landmark, slug
from xlcbm.workbook.calculator.sheets.steps import Steps, steps_of
from xlcbm.workbook.common.input_cells import Link, put_input
from xlcbm.workbook.common.page import Book, Page, Role
from xlcbm.workbook.common.placement import GUARD_COLUMNS, cells_of, guard_rows, write_guard
from xlcbm.workbook.common.styles import FAINT
from xlcbm.workbook.common.units import has_units, quoted, words
from xlcbm.xlsx.areas import address, parse_area, position

Corners = tuple[int, int, int, int]

_DECISIVE = {"behaviour", *(item.name for item in (*BEHAVIOUR, *ALL_COSTS, *BUSINESS_CASE, *USER_UNITS))}
"""The inputs that the Calculator's answer depends on."""
_COPY = "This sheet is a copy: its inputs are not used. Use the original, or copy the file."
_SLIP = {
    "validate": "custom",
    "value": "=FALSE",
    "ignore_blank": False,
    "error_type": "warning",
    "error_title": SLIP_TITLE,
    "error_message": "Typing here breaks the results. Inputs are the yellow cells, and any empty cell is yours.",
}


class CalculatorBook(Book):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._pages: list[GuardedPage] = []
        workings = self.page("Workings", [1.5, 34, *[13.5] * 32], FAINT, "workings")
        self.steps = Steps(workings, 4)

    def page(self, name: str, widths: Sequence[float] = (), tab: str | None = None, role: Role = "analysis") -> Page:
        page = GuardedPage(self, name, widths, tab, role)
        # Wide, so that deleting rows or columns does not take the name along.
        page.define(landmark(name, role), "A1:Z200")
        self._pages.append(page)
        return page

    def results(self, page: Page) -> list[str]:
        """The defined names of a sheet's results."""
        return next(own.results for own in self._pages if own is page)

    def retype(self, cells: Mapping[str, Any]) -> None:
        """Put values into named input cells, whichever sheet wrote them. A list fills a row."""
        for name, value in cells.items():
            area = parse_area(self.places.get(name, ""))
            for page in (page for page in self._pages if area and page.name == area.sheet):
                places = area.addresses()[0] if area else []
                for cell, entry in zip(places, value if isinstance(value, list) else [value], strict=False):
                    if cell in page.input_styles and not isinstance(entry, Link):
                        put_input(page, cell, entry, page.input_styles[cell].removeprefix("input "))

    def write_guards(self) -> None:
        """Once every sheet has its inputs and its band."""
        inputs = [placed for page in self._pages for placed in page.inputs]
        top = self.steps.block("Each input beside its label; 1 means yes", GUARD_COLUMNS, guard_rows(inputs))
        write_guard(self.steps.page, top, inputs, {placed.name for placed in inputs} - _DECISIVE)
        self.steps.heading("How a copy of a sheet knows itself")
        for page in self._pages:
            page.write_copy_guard(self.steps)

    def close(self) -> bytes:
        self.steps.finish()
        for page in self._pages:
            page.guard_formulas()
        # Workings is made first, because every sheet writes on it, and stands after them.
        tabs = [page.sheet for page in sorted(self._pages, key=lambda page: page.role == "workings")]
        self.writer.worksheets_objs[:] = tabs
        for index, sheet in enumerate(tabs):
            sheet.index = index
        return super().close()


class GuardedPage(Page):
    """Its labels follow the units, a copy of it shows no wrong results, and typing over a formula raises a warning."""

    def __init__(self, book: Book, name: str, widths: Sequence[float], tab: str | None, role: Role) -> None:
        super().__init__(book, name, widths, tab, role)
        self.original = ""
        """On a sheet with inputs, the cell that holds 0 on a copy whose results would not be those of its inputs."""
        self._has_band = False
        self._position = f"position_of_{slug(name)}"
        self.input_styles: dict[str, str] = {}
        self.results: list[str] = []
        self._formulas: set[tuple[int, int]] = set()

    def put(self, cell: str, value: float | str | None, style: str = "", name: str | None = None) -> None:
        super().put(cell, value, style, name)
        self._formulas.discard(position(cell))
        if style.startswith("input"):
            self.input_styles[cell] = style

    def label(self, cell: str, template: str, style: str = "") -> None:
        if has_units(template):
            self.formula(cell, words(template), style)
        else:
            self.put(cell, template, style)

    def formula(self, area: str, text: str, style: str = "", name: str | None = None) -> None:
        super().formula(area, text, style, name)
        if "input" not in style.split():
            # A spreadsheet itself refuses a change to a part of an array.
            self._formulas.add(position(area.partition(":")[0]))

    def result(self, area: str, text: str, style: str = "", name: str | None = None, when: str = "ready") -> None:
        if name:
            self.results.append(name)
        if self.original:
            inner = f'IF({when},{text.strip("{}")},"")'
            text, when = "{" + inner + "}" if text.startswith("{") else inner, self.original
        super().result(area, text, style, name, when)

    def status(self, last_column: str, text: str = "status", name: str | None = None) -> None:
        self._has_band = True
        band = f'IF(formula_problem="",{text},formula_problem)'
        if self.name in WITH_INPUTS:
            self.original = f"${last_column}$3"
            band = f"IF({self._in_its_place},{band},{quoted(_COPY)})"
        super().status(last_column, band, name)

    @property
    def _in_its_place(self) -> str:
        return f'OR({self._position}="",{self._position}=_xlfn.SHEET())'

    def write_copy_guard(self, steps: Steps) -> None:
        """SHEET is volatile, so the band asks it, and the results only ask whether the inputs are those in use."""
        if not self._has_band:
            return
        # Not the landmark, whose cells depend on this step.
        self.define(title := f"title_of_{slug(self.name)}", "A1:B1")
        steps.add(self._position, f'IFERROR(_xlfn.SHEET({title}),"")', f"The place of {self.name} among the tabs")
        # Those two names are released for every sheet with a band, but only one with inputs needs the guard.
        if not self.original:
            return
        # A list has too many cells to compare, and few formulas.
        same = self._in_its_place
        if self.inputs:
            # The Calculator's other inputs may be formulas of its results.
            compared = [placed for placed in self.inputs if placed.name in _DECISIVE] or self.inputs
            # A copied sheet gets its own copy of each name.
            typed = '&";"&'.join(f'IFERROR({cell}&"","")' for placed in compared for cell in cells_of(placed))
            steps.text(held := f"typed_on_{slug(self.name)}", typed)
            same = f"{held}={typed}"
        self.formula(self.original.replace("$", ""), f"IF({same},1,0)", "hidden")

    def guard_formulas(self) -> None:
        """A warning, because a protected sheet would stop its user from sorting, inserting and adding."""
        areas = _joined(_joined([cell + cell for cell in self._formulas]))
        if areas:
            places = " ".join(f"{address(top, left)}:{address(bottom, right)}" for top, left, bottom, right in areas)
            self.sheet.data_validation(*min(areas), _SLIP | {"multi_range": places})
        if areas and (self._has_band or self is steps_of(self.book).page):
            self.book.writer.define_name(formula_count(self.name), f"={len(self._formulas)}")


def _joined(areas: list[Corners]) -> list[Corners]:
    """The areas with each run of vertical neighbours made one, and rows and columns swapped for a second pass."""
    joined: list[Corners] = []
    for (left, right), column in groupby(sorted(areas, key=lambda a: (a[1], a[3], a[0])), lambda a: (a[1], a[3])):
        runs: list[list[int]] = []
        for top, _, bottom, _ in column:
            if runs and top == runs[-1][1] + 1:
                runs[-1][1] = bottom
            else:
                runs.append([top, bottom])
        joined += [(left, top, right, bottom) for top, bottom in runs]
    return joined
