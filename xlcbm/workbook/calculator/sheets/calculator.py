"""The Calculator sheet: the inputs on the left, the answer on the right."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from xlcbm.inputs.declaration import Input, Label
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import (
    BEHAVIOUR,
    COMPONENT,
    COSTS,
    HORIZONS,
    MACHINE,
    MONITORING,
    MONITORING_COSTS,
    POLICY,
    THRESHOLDS,
    WEAR,
)
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.layout import SETTINGS, TYPED
from xlcbm.workbook.calculator.sheets import answer
from xlcbm.workbook.calculator.sheets.checks import in_use
from xlcbm.workbook.common.input_cells import Link, input_row, symbol
from xlcbm.workbook.common.page import Book, Page, Placed
from xlcbm.workbook.common.placement import place_input
from xlcbm.workbook.common.styles import TEAL

WHOLE_YEAR = Link("whole_year")
"""What `hours_per_year` holds until it is typed over, so that it follows the unit of time."""

_UNITS = {
    "new_level": "{level}",
    "failure_level": "{level}",
    "monitoring_cost": "per {time_one}",
    "reading_error": "fraction",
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
    _own_pair(page, last + 2)
    _ratios(page, last + 12)
    page.heading(f"B{last + 16}:F{last + 16}", "Settings")
    _block(page, last + 17, SETTINGS, values)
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
    for title, items in (
        ("Machine", MACHINE),
        ("Costs", COSTS),
        ("Real wear, sensor and policy (optional)", WEAR + MONITORING + MONITORING_COSTS + POLICY),
    ):
        page.heading(f"B{row}:F{row}", title)
        row = _block(page, row + 1, items, values, linked)
    page.define("calculator_inputs", f"B7:C{row - 1}")
    page.heading(f"B{row + 1}:F{row + 1}", "Your units and fleet")
    return _block(page, row + 2, USER_UNITS, values) - 1


def _block(
    page: Page, top: int, items: Iterable[Input], values: Mapping[str, Any], linked: Collection[str] = ()
) -> int:
    """Returns the row after it."""
    row = top
    for item in items:
        value = values.get(item.name, item.example if item.default is None else item.default)
        style = "text right shrink" if isinstance(item, Label) else "general"
        input_row(page, f"B{row}", item, value, style, unit=_UNITS.get(item.name))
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
        remark = 'IF(AND(table_ready,NOT(by_level),used_forecast_weight=""),"chosen: "&ROUND(weight_in_use,4),"")'
    if item in BEHAVIOUR:
        own = f"IFERROR(OR(typed,{used}={item.name}),typed)" if linked else "typed"
        remark = f"IF({own},{remark},IF(ISNUMBER({used}),{formulas.rounded(used, 5)},{used}))"
        page.mark(f"C{row}", f"NOT({own})", "unused")
        page.mark(f"B{row}:F{row}", f"applies_{item.name}=0", "unused")
    page.result(f"F{row}", remark, "row general bold shrink", when="TRUE")
    page.mark(f"F{row}", f'$F${row}="example"', "example")


def _own_pair(page: Page, top: int) -> None:
    page.heading(f"B{top}:F{top}", "Try your own pair")
    page.fill(f"B{top + 1}:F{top + 7}", "row")
    for row, item in enumerate(THRESHOLDS + HORIZONS, top + 1):
        level = item in THRESHOLDS
        input_row(page, f"B{row}", item, item.example, "threshold" if level else "general", f"try_{item.name}")
        page.mark(f"B{row}:F{row}", "NOT(by_level)" if level else "by_level", "unused")
        if not level:
            nearest = f"INDEX(mark_values,try_{item.name.replace('horizon', 'step')}+1)"
            taken = f'IF({nearest}=try_{item.name},"","taken: "&{nearest})'
            page.result(f"F{row}", taken, "row general bold shrink", when="AND(try_ready,NOT(by_level))")
    results = (
        ("Cost per {time_one}", "INDEX(pair_cost_rate,try_row)", "rate", "try_cost_rate"),
        ("Over the optimum", formulas.extra("try_cost_rate", "cost_rate"), "extra", "try_extra_cost"),
        ("Saving over PM", formulas.saving("try_cost_rate", "pm_cost_rate"), "percent", "try_saving"),
    )
    for row, (label, formula, style, name) in enumerate(results, top + 5):
        page.label(f"B{row}", label, "row")
        page.result(f"C{row}", formula, f"row {style}", name, "try_ready")
    page.label(f"D{top + 5}", "{money}", "row note indent")
    page.result(
        f"B{top + 8}",
        'IF(try_row=0,IF(by_level,"Type two whole percents, the first no higher than the second.",'
        '"Type two times, the first no shorter than the second."),'
        'IF(try_ready,"","This pair replaces the component without pause."))',
        name="try_note",
    )
    page.mark(f"B{top + 8}:F{top + 8}", f'$B${top + 8}<>""', "warning")


def _ratios(page: Page, top: int) -> None:
    page.heading(f"B{top}:F{top}", "The costs as ratios")
    page.fill(f"B{top + 1}:F{top + 2}", "row")
    for row, (name, mark) in enumerate((("travel", "ρE"), ("breakdown", "ρF")), top + 1):
        page.put(f"B{row}", f"{name.capitalize()} ÷ replacement", "row")
        page.result(f"C{row}", f"{name}_cost/replacement_cost", "row ratio", f"{name}_ratio", 'cost_problem=""')
        symbol(page, f"E{row}", mark)
