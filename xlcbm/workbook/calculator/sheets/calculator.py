"""The Calculator sheet: the inputs on the left, the answer on the right."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from xlcbm.inputs.declaration import Input, Label
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import (
    BEHAVIOUR,
    BUSINESS_CASE,
    COMPONENT,
    COSTS,
    MACHINE,
    MONITORING,
    MONITORING_COSTS,
    POLICY,
    WEAR,
)
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import SETTINGS, TYPED
from xlcbm.workbook.calculator.sheets import answer, own_pair
from xlcbm.workbook.calculator.sheets.checks import in_use
from xlcbm.workbook.common.input_cells import Link, input_row, style_of, symbol
from xlcbm.workbook.common.page import Book, Page, Placed
from xlcbm.workbook.common.placement import place_input
from xlcbm.workbook.common.styles import TEAL

WHOLE_YEAR = Link("whole_year")
"""What `hours_per_year` holds until it is typed over, so that it follows the unit of time."""

_BLOCKS: dict[str, tuple[Input, ...]] = {
    "Machine": MACHINE,
    "Costs": COSTS,
    "Real wear, sensor and policy (optional)": WEAR + MONITORING + MONITORING_COSTS + POLICY,
    "Today's practice, and the sensor's price (optional)": BUSINESS_CASE,
    "Your units and fleet": USER_UNITS,
}
_UNITS = {
    "new_level": "{level}",
    "failure_level": "{level}",
    "monitoring_cost": "per {time_one}",
    "wear_curve": "levels",
    "reading_error": "fraction",
    "reading_offset": "fraction",
}


def write(book: Book, values: Mapping[str, Any], linked: Collection[str] = ()) -> Page:
    """The inputs in `linked` stay in use under a picked behaviour, because the listed rows follow them."""
    page = book.page("Calculator", [1.5, 22, 17, 9, 5.5, 10, 2, *[15.5] * 6], TEAL, "needed")
    page.title(
        "Condition-based maintenance calculator",
        "Type in the yellow cells. Costs and units take effect at once; "
        "a new component, machine, sensor or policy needs a Refresh.",
    )
    page.status("M", 'IF(ready,"OK",problem)', "status")
    page.sheet.set_row(3, 6)
    last = _inputs(page, {"hours_per_year": WHOLE_YEAR} | dict(values), linked)
    row = own_pair.write(page, last + 2) + 1
    _ratios(page, row)
    page.heading(f"B{row + 4}:F{row + 4}", "Settings")
    _block(page, row + 5, SETTINGS, values)
    answer.write(page)
    page.sheet.set_selection("C22")
    page.print_on(f"A1:M{last}")
    return page


def _inputs(page: Page, values: Mapping[str, Any], linked: Collection[str]) -> int:
    page.heading("B5:F5", "Component")
    page.formula("F5", 'IF(typed,"","In use")', "heading plain right")
    page.fill("B6:F7", "row")
    page.put("B6", "Name", "row")
    page.put("C6", values.get("component"), "input text right shrink", "component")
    page.put("B7", "Failure behaviour", "row")
    page.put("C7", values.get("behaviour", TYPED), "input text right shrink", "behaviour")
    place_input(page, "B6", Placed("component", "Name"))
    place_input(page, "B7", Placed("behaviour", "Failure behaviour"))
    page.sheet.data_validation(
        "C7",
        {
            "validate": "list",
            "source": "=behaviour_choices",
            "input_title": "Failure behaviour",
            "input_message": f"Pick a row of the Behaviours sheet, or '{TYPED}' to use the cells below.",
        },
    )
    row = _block(page, 8, COMPONENT, values, linked)
    for title, items in _BLOCKS.items():
        page.heading(f"B{row}:F{row}", title)
        row = _block(page, row + 1, items, values, linked)
        if items[-1] is POLICY[-1]:
            page.define("calculator_inputs", f"B7:C{row - 1}")
    return row - 1


def _block(
    page: Page, top: int, items: Iterable[Input], values: Mapping[str, Any], linked: Collection[str] = ()
) -> int:
    """Returns the row after it."""
    row = top
    for item in items:
        value = values.get(item.name, item.example if item.default is None else item.default)
        input_row(page, f"B{row}", item, value, style_of(item), unit=_UNITS.get(item.name))
        if isinstance(item, Label) or item in SETTINGS:
            page.put(f"F{row}", None, "row")
        else:
            _remark(page, row, item, item.name in linked)
        row += 1
    return row


def _remark(page: Page, row: int, item: Input, linked: bool) -> None:
    """Beside an input: that it is still the example, or the value that is in use in its place."""
    used, remark = in_use(item.name), f'IF(example_{item.name}=1,"example","")'
    if item.name == "forecast_weight":
        remark = 'IF(AND(table_ready,by_forecast,used_forecast_weight=""),"chosen: "&ROUND(weight_in_use,4),"")'
    if item in BEHAVIOUR:
        own = f"IFERROR(OR(typed,{used}={item.name}),typed)" if linked else "typed"
        remark = f"IF({own},{remark},IF(ISNUMBER({used}),{formulas.rounded(used, 5)},{formulas.short(used)}))"
        page.mark(f"C{row}", f"NOT({own})", "unused")
        page.mark(f"B{row}:F{row}", f"applies_{item.name}=0", "unused")
    page.result(f"F{row}", remark, "row general bold shrink", when="TRUE")
    page.mark(f"F{row}", f'$F${row}="example"', "example")


def _ratios(page: Page, top: int) -> None:
    page.heading(f"B{top}:F{top}", "The costs as ratios")
    page.fill(f"B{top + 1}:F{top + 2}", "row")
    for row, (name, mark) in enumerate((("travel", "ρE"), ("breakdown", "ρF")), top + 1):
        page.put(f"B{row}", f"{name.capitalize()} ÷ replacement", "row")
        page.result(f"C{row}", f"{name}_cost/replacement_cost", "row ratio", f"{name}_ratio", 'cost_problem=""')
        symbol(page, f"E{row}", mark)
