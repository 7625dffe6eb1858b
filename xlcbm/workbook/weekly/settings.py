"""The Settings sheet: every input of the job, and how its data are read."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.declaration import Input, TimeMark
from xlcbm.workbook.common.input_cells import cell_value, validate
from xlcbm.workbook.common.styles import AMBER
from xlcbm.workbook.common.units import quoted
from xlcbm.workbook.weekly.book import REFRESH, WeeklyBook, differs, put_formula
from xlcbm.workbook.weekly.layout import SETTINGS, kind_name
from xlcbm.workbook.weekly.twinned import TwinnedPage

Sections = Mapping[str, Sequence[Input]]
"""The inputs under each heading."""


class Text(Input):
    """A setting that is taken as it is typed, and judged by whatever uses it."""

    def check(self, value: object) -> str:
        return f"{value:.15g}" if isinstance(value, float) else str(value)


def write(
    book: WeeklyBook, sections: Sections, given: Mapping[str, Any], found: Mapping[str, Any], units: Mapping[str, str]
) -> None:
    """`found` holds values that the job chose itself; their cells show them, and still count as left out."""
    page = TwinnedPage(book, SETTINGS, [1.5, 38, 18, 12, 28, 1.5], AMBER)
    page.title("Settings", "Change a value, then Refresh. A blank takes its default, or is found from the data.")
    book.band(page, "E")
    page.define(kind_name(book.kind), "B1")
    row = 3
    for heading, items in sections.items():
        row += 2
        page.heading(f"B{row}:E{row}", heading, ["name"])
        for item in items:
            row += 1
            page.put(f"B{row}", item.label, "row")
            _value(page, f"C{row}", item, given.get(item.name), found.get(item.name))
            page.put(f"D{row}", " ".join(units.get(word, word) for word in item.unit.split()), "row note indent shrink")
            page.put(f"E{row}", item.name, "row note right")
    shown = [name for name, value in found.items() if value is not None and given.get(name) is None]
    if shown:
        row += 2
        page.put(
            f"B{row}", "Grey values were found by the last Refresh. Type over one to fix it; clear it to undo that."
        )
    book.remember("labels", [(item.label, item.name) for items in sections.values() for item in items])
    page.sheet.freeze_panes(3, 0)
    page.print_on(f"A1:F{row}", landscape=False)
    _guard(page, f"A4:F{row + 1}")


def _value(page: TwinnedPage, cell: str, item: Input, given: Any, found: Any) -> None:
    style = "input text right" if isinstance(item, Text) else "input general"
    if given is None and found is not None:
        page.twin.put(cell, _cell(item, found))
        put_formula(page, cell, page.twin.reference(cell), _cell(item, found), "input general note")
    else:
        page.put(cell, _cell(item, given), style)
        if formula := page.book.earlier.formulas.get(item.name):
            put_formula(page, cell, formula, _cell(item, given), "input general")
    page.define(item.name, cell)
    if isinstance(item, Text) and not item.choices:
        prompt = {"input_title": item.label[:32], "input_message": item.help[:255]}
        page.sheet.data_validation(cell, {"validate": "any"} | prompt)
    else:
        validate(page, cell, item)


def _cell(item: Input, value: Any) -> Any:
    if value is None or value == "":
        return None
    try:
        value = item.check(value)
    except InputError:
        # Python also takes objects, such as a scipy distribution.
        return "given in Python"
    return item.mark.cell(value) if isinstance(item, TimeMark) else cell_value(value)


def _guard(page: TwinnedPage, area: str) -> None:
    now, then = page.reference(area), page.twin.reference(area)
    first = f"MIN(IF({differs(now, then)},ROW({then})))"
    label = f"INDEX({page.twin.reference('B1:' + area.partition(':')[2].replace('F', 'B'))},{first})"
    page.book.step("changed_setting", f'IFERROR(IF({first}>0,{label}&"",""),"")', "")
    what = f'IF(changed_setting="",{quoted(f"The sheet {page.name}")},changed_setting&{quoted(f" on {page.name}")})'
    page.book.require_input("same_settings", f"SUM({differs(now, then)})=0", f'{what}&" has changed; {REFRESH}."')
