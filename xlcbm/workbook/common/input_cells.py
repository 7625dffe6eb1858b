"""Input cells: their labels, validation and prompts, all from the declaration."""

import math
from dataclasses import dataclass
from typing import Any

from xlcbm.inputs.declaration import LONGEST_LABEL, Curve, Input, Label, TimeMark
from xlcbm.inputs.vocabulary import HOURS, MONEY
from xlcbm.workbook.common.page import Page, Placed, shift
from xlcbm.workbook.common.placement import place_input


@dataclass(frozen=True)
class Link:
    """An input that is a formula, such as a defined name, and not a typed value."""

    name: str
    blank: bool = False
    """The named cell may be empty, and this one must then not show 0."""
    fitted: bool = False
    """If it is a number, it has more digits than mean something."""


def cell_value(value: Any) -> Any:
    """A cell cannot hold infinity."""
    return "never" if value == math.inf else value


def put_input(page: Page, cell: str, value: Any, style: str = "general", name: str | None = None) -> None:
    if isinstance(value, Link):
        text = f'IF({value.name}="","",{value.name})' if value.blank else value.name
        style = "fitted" if value.fitted and style == "general" else style.removeprefix("text ")
        page.formula(cell, text, f"input {style}", name)
        return
    # A fitted value keeps its digits, and shows those that mean something.
    if style == "general" and isinstance(value, float) and float(f"{value:.6g}") != value:
        style = "fitted" if abs(value) >= 0.01 else "fitted_small"
    page.put(cell, cell_value(value), f"input {style}", name)


def style_of(item: Input) -> str:
    """Text is kept as text, so that a spreadsheet takes no curve for a date or a fraction."""
    return "text right shrink" if isinstance(item, Label) else "text left" if isinstance(item, Curve) else "general"


_UNITS = {HOURS: "{time}", MONEY: "{money}"}


def input_row(
    page: Page, cell: str, item: Input, value: Any, style: str = "general", name: str = "", unit: str | None = None
) -> None:
    """From `cell` rightwards: label, input, unit and symbol. The input takes the declared name.

    Times and money are in the user's units, unless `unit` gives another template.
    """
    page.put(cell, item.label, "row")
    number = not item.choices and not isinstance(item, Label | Curve)
    place_input(page, cell, Placed(name or item.name, item.label, number=number))
    put_input(page, shift(cell, 0, 1), value, style, name or item.name)
    page.label(shift(cell, 0, 2), _UNITS.get(item.unit, item.unit) if unit is None else unit, "row note indent shrink")
    symbol(page, shift(cell, 0, 3), item.symbol)
    validate(page, shift(cell, 0, 1), item)


_SUBSCRIPTS = {"tp": ("t", "p"), "CO": ("C", "O"), "ρE": ("ρ", "E"), "ρF": ("ρ", "F")}


def symbol(page: Page, cell: str, text: str) -> None:
    """The paper's symbol, with its subscripts lowered."""
    factors = text.split("·")
    if factors[0] not in _SUBSCRIPTS:
        page.put(cell, text, "row note")
        return
    plain, lowered = page.book.format("note"), page.book.format("note subscript")
    pieces = [piece for factor in factors for piece in (plain, _SUBSCRIPTS[factor][0], lowered, _SUBSCRIPTS[factor][1])]
    page.sheet.write_rich_string(cell, *pieces, page.book.format("row note"))


def validate(page: Page, area: str, item: Input) -> None:
    first = area.partition(":")[0]
    rule: dict[str, Any]
    if item.choices:
        rule = {"validate": "list", "source": list(item.choices)}
    elif isinstance(item, Label):
        rule = {"validate": "length", "criteria": "<=", "value": LONGEST_LABEL}
    elif isinstance(item, Curve):
        rule = {"validate": "any"}
    elif isinstance(item, TimeMark):
        rule = {
            "validate": "custom",
            "value": f'=IF(ISNUMBER({first}),{first}>=0,OR({first}="never",{first}="from new"))',
        }
    elif item.never_allowed:
        rule = {
            "validate": "custom",
            "value": f'=IF(ISNUMBER({first}),{first}>0,OR({first}="never",{first}="inf"))',
        }
    elif item.high < math.inf:
        rule = {"validate": "decimal", "criteria": "between", "minimum": item.low, "maximum": item.high}
    else:
        rule = {"validate": "decimal", "criteria": ">=" if item.low_allowed else ">", "value": item.low}
    messages = {
        "input_title": item.label[:32],
        "input_message": item.help if len(item.help) <= 255 else item.help[:254] + "…",
        "error_title": item.label[:32],
        "error_message": f"{item.label} must be {item.allowed}.",
    }
    page.sheet.data_validation(area, rule | messages)
