"""A forecast or a ranking under construction: its sheets, their twins, and the checks that make its status."""

import json
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from xlcbm.workbook.calculator.layout import FORMAT_NAME, FORMAT_VERSION
from xlcbm.workbook.common.page import Book, Page, Role
from xlcbm.workbook.common.units import quoted
from xlcbm.workbook.weekly.layout import CHECKS, MEMORY, Earlier, kind_name, sheet_name
from xlcbm.xlsx.areas import position
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.chart_caches import update_chart_caches
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.sheet_data import Column, replace_values

REFRESH = "press Refresh, or run xlcbm refresh on this file"
_HIDDEN_LOST = f"A hidden sheet was changed or deleted; {REFRESH}."
_ALTERED = f"A result on {{}} was moved or typed over; undo that, or {REFRESH}."


class WeeklyBook(Book):
    """Its formulas may use `fresh`: every input is as Refresh read it."""

    def __init__(self, title: str, kind: str, earlier: Earlier) -> None:
        super().__init__(title)
        self.kind, self.earlier = kind, earlier
        self.titles: dict[str, str] = {}
        """The title in the file of each sheet so far."""
        self.status = "OK"
        """As it is stored."""
        self._steps: list[tuple[str, str, Any]] = []
        self._inputs: list[tuple[str, str]] = []
        self._problems: list[tuple[str, str]] = []
        self._memory: list[tuple[str, Any]] = []
        self._values: dict[str, tuple[Sequence[Column], int]] = {}

    def title_for(self, name: str) -> str:
        """A sheet keeps the title that its user gave it, and takes none that a sheet of the user's has."""
        if name in self.titles:
            return self.titles[name]
        taken = {title.lower() for title in (*self.earlier.taken, *self.earlier.titles.values())}
        free = (f"{name} ({number})" if number > 1 else name for number in count(1))
        title = self.earlier.titles.get(sheet_name(name))
        self.titles[name] = title or next(one for one in free if one.lower() not in taken)
        self.name(sheet_name(name), f"{self.writer.quoted(self.titles[name])}!$1:$1048576")
        return self.titles[name]

    def page(self, name: str, widths: Sequence[float] = (), tab: str | None = None, role: Role = "analysis") -> Page:
        return super().page(self.title_for(name), widths, tab, role)

    def hidden(self, name: str) -> Page:
        page = self.page(name, role="workings")
        page.sheet.hide()
        return page

    def hidden_values(self, name: str, columns: Sequence[Column], digits: int) -> Page:
        """A hidden sheet of very many constants."""
        page = self.hidden(name)
        self._values[page.name] = columns, digits
        return page

    def name(self, name: str, formula: str) -> None:
        self.writer.define_name(name, "=" + formula)

    def step(self, name: str, formula: str, result: Any) -> None:
        """A named cell of the hidden Checks sheet, with its result for an untouched workbook."""
        self._steps.append((name, formula, result))

    def require_input(self, name: str, test: str, message: str) -> None:
        """`test` holds while an input sheet is as Refresh read it; `message` is a formula for when it is not."""
        self.step(name, f"IFERROR({test},FALSE)", True)
        self._inputs.append((name, message))

    def require(self, test: str, message: str) -> None:
        """A further condition of an OK status."""
        self._problems.append((test, message))

    def require_result(self, page: Page, test: str) -> None:
        """`test` holds while the page shows what its twin holds. A sheet that was deleted shows nothing wrong."""
        # A far column outlives any deletion but the sheet's, and does not hold the band, which would be circular.
        name, exists = f"intact_{len(self._problems) + 1}", f"ISREF({self.writer.quoted(page.name)}!$ZZ:$ZZ)"
        self.step(name, f"IF(AND(fresh,{exists}),IFERROR({test},FALSE),TRUE)", True)
        self.require(name, quoted(_ALTERED.format(page.name)))

    def remember(self, key: str, items: Iterable[Any]) -> None:
        """For the next Refresh."""
        self._memory += [(key, item) for item in items]

    def band(self, page: Page, last_column: str, name: str | None = None) -> None:
        """The row that says OK, or what to do."""
        page.status(last_column, name=name)
        status, lost = f"{self.writer.quoted(self.title_for(CHECKS))}!$B$2", quoted(_HIDDEN_LOST)
        # In LibreOffice, IFERROR alone does not catch a reference to a deleted sheet.
        put_formula(page, "B3", f"IF(ISREF({status}),IFERROR({status},{lost}),{lost})", self.status, "bold")

    def finished(self) -> Package:
        self._write_checks()
        self.remember("names", [name[0] for name in self.writer.defined_names])
        keys, items = zip(("kind", self.kind), *self._memory, strict=True)
        self.hidden_values(MEMORY, [keys, [json.dumps(item) for item in items]], 17)
        package = self.package(f"The new {self.kind}")
        parts = package.sheets()
        for title, (columns, digits) in self._values.items():
            replace_values(package, parts[title], columns, digits)
        update_chart_caches(Cells(package))
        return package

    def _write_checks(self) -> None:
        status = '"OK"'
        for test, message in reversed(self._inputs + self._problems):
            status = f"IF({test},{status},{message})"
        self.step("fresh", f"IFERROR(AND({','.join(name for name, _ in self._inputs)}),FALSE)", True)
        self._steps.insert(0, ("status_now", status, self.status))
        page = self.hidden(CHECKS)
        page.sheet.set_column(0, 1, 24)
        page.put("A1", FORMAT_NAME)
        page.put("B1", FORMAT_VERSION, name=FORMAT_NAME)
        page.define(kind_name(self.kind, spare=True), "B1")
        for row, (name, formula, result) in enumerate(self._steps, 2):
            page.put(f"A{row}", name)
            put_formula(page, f"B{row}", "{" + formula + "}", result)
            page.define(name, f"B{row}")


def put_formula(page: Page, cell: str, formula: str, result: Any, style: str = "") -> None:
    """A formula with its result. Braces around it make it an array formula."""
    page.sheet.put_result(*position(cell), formula, "" if result is None else result, page.book.format(style))


def differs(area: str, twin: str) -> str:
    """An array that is above 0 where two areas differ. To a spreadsheet, a blank equals 0."""
    return f"(({area}<>{twin})+(ISNUMBER({area})<>ISNUMBER({twin})))"
