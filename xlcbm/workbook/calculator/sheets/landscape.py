"""The Landscape sheet: how much each pair of thresholds costs over the optimum."""

from collections.abc import Callable, Mapping
from typing import Any

from xlcbm.analysis.landscape import COST_MARGIN
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets import sensor
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.input_cells import validate
from xlcbm.workbook.common.page import Book, Page, Placed, block, shift
from xlcbm.workbook.common.placement import place_input
from xlcbm.workbook.common.styles import MID_AMBER, MID_RED, MID_TEAL, NAVY
from xlcbm.workbook.common.units import words

_SIDE, _STRIDE = 21, 5
_READY = "landscape_ready"
_NEAR_TOP, _WHOLE_TOP = 11, 37
_OTHER = {"opportunistic": "intervention", "intervention": "opportunistic"}
_IN_SENSOR_UNIT = "AND(ready,by_level,has_scale)"


def write_steps(steps: Steps) -> None:
    steps.heading("Landscape")
    steps.add(
        "near_margin",
        f"IF(ISREF(cost_margin),IF(ISNUMBER(cost_margin),cost_margin,0),{COST_MARGIN.example})",
        "The margin; the usual one if the Landscape sheet is gone",
    )
    steps.add(
        _READY, "IF(ISNUMBER(cost_margin),AND(ready,cost_margin>0,cost_margin<=1),FALSE)", "The margin is allowed"
    )
    steps.add("near_ready", "IF(ISNUMBER(near_margin),AND(ready,near_margin>0,near_margin<=1),FALSE)", "There is one")
    steps.add("near_limit", "cost_rate*(1+near_margin)", "The highest cost within the margin", "rate", "near_ready")
    for own, other in _OTHER.items():
        start = f"MAX(0,MIN(ROUND(best_{own}*grid_steps,0)-{_SIDE // 2},grid_steps-{_SIDE - 1}))"
        steps.add(f"near_{own}_start", start, "The mark at which the close-up map begins", when="ready")
        marks, best = f"pair_{own}", f"best_{own}"
        outside = f"(pair_{other}=best_{other})*(pair_cost_rate>near_limit)"
        first, last = ("0", "best_intervention") if own == "opportunistic" else ("best_opportunistic", "1")
        for name, formula, meaning in (
            ("first", f"ROUND(MAX(IF({outside}*({marks}<{best}),{marks}+1/grid_steps,{first})),2)", "The first mark"),
            ("last", f"ROUND(MIN(IF({outside}*({marks}>{best}),{marks}-1/grid_steps,{last})),2)", "The last mark"),
            ("first_retuned", f"MIN(IF(pair_cost_rate<=near_limit,{marks}))", "The first of any pair"),
            ("last_retuned", f"MAX(IF(pair_cost_rate<=near_limit,{marks}))", "The last of any pair"),
        ):
            steps.add(f"near_{own}_{name}", "{" + formula + "}", f"{meaning} within it", "threshold", "near_ready")


def range_ends(own: str, kind: str = "") -> tuple[str, str]:
    """The marks of the lowest and the highest setting within the margin. Horizons fall as their marks rise."""
    first, last = f"near_{own}_first{kind}", f"near_{own}_last{kind}"
    return f"IF(by_forecast,{last},{first})", f"IF(by_forecast,{first},{last})"


def write(book: Book, values: Mapping[str, Any]) -> None:
    page = book.page("Landscape", [1.5, 4.6, 7, *[4.3] * _SIDE], NAVY)
    page.title(
        "How exact must the setting be?",
        "The cost of each pair of settings over the optimum. Where green is wide, the exact setting matters little.",
    )
    page.status(
        "X",
        f'IF(NOT(ready),status,IF({_READY},"OK","The margin must be a percentage above 0, up to 100%."))',
        "landscape_status",
    )
    page.sheet.set_row(3, 6)
    _ranges(page, values)
    _map(page, _NEAR_TOP, "near", "Around the optimum", lambda which, index: f"(near_{which}_start+{index})")
    _map(page, _WHOLE_TOP, "whole", "All pairs", lambda _, index: str(index * _STRIDE))
    page.print_on(f"A1:X{_WHOLE_TOP + _SIDE + 2}", landscape=False)


def _ranges(page: Page, values: Mapping[str, Any]) -> None:
    page.heading("B5:X5", "Settings that stay within a margin of the least cost")
    page.fill("B6:X6", "column")
    page.fill("B7:X8", "row")
    page.put("B6", "Margin", "column single shrink")
    page.put("C6", values.get(COST_MARGIN.name, COST_MARGIN.example), "input percent", COST_MARGIN.name)
    place_input(page, "B6", Placed(COST_MARGIN.name, "Margin", number=True))
    validate(page, "C6", COST_MARGIN)
    for cell, width, title in (
        ("H6", 3, "Optimum"),
        ("L6", 6, "The other left at its optimum"),
        ("S6", 6, "The other set anew"),
    ):
        page.fill(block(cell, 1, width), "column across single")
        page.put(cell, title, "column across single")

    def setting(cell: str, width: int, fraction: str, name: str | None, when: str) -> None:
        page.fill(block(cell, 1, width), "row across")
        page.result(cell, formulas.mark(fraction), "row threshold across bold", name, when)

    for row, own in enumerate(_OTHER, 7):
        page.formula(f"B{row}", f"{own}_title", "row")
        setting(f"H{row}", 3, f"best_{own}", None, "ready")
        for kind, low, between, high in (("", "L", "N", "P"), ("_retuned", "S", "U", "W")):
            lowest, highest = range_ends(own, kind)
            setting(f"{low}{row}", 2, lowest, f"{own}_lowest{kind}", _READY)
            setting(f"{high}{row}", 2, highest, f"{own}_highest{kind}", _READY)
            page.fill(block(f"{between}{row}", 1, 2), "row across")
            page.put(f"{between}{row}", "to", "row note across")
    formulas.show_marks(page, "H7:X8")
    grey = words(" Grey numbers are sensor readings, {level}.")
    page.formula(
        "B9",
        f'"In the maps, pairs within the margin are bold, and the optimum is boxed."&IF({_IN_SENSOR_UNIT},{grey},"")',
        "note",
    )
    page.sheet.set_row(9, 6)


def _map(page: Page, top: int, name: str, heading: str, mark_number: Callable[[str, int], str]) -> None:
    """Every cell finds its own pair, so that no edit of rows or columns can put it beside another."""
    page.heading(f"B{top}:X{top}", "")
    unit = f'IF(by_level,"",{words(", in {time}")})'
    text = f'"{heading}: extra cost in percent. Opportunistic "&mark_kind&" down, intervention across"&{unit}'
    page.formula(f"B{top}", text, "heading")
    for row in range(top + 1, top + _SIDE + 3):
        page.sheet.set_row(row - 1, 14.25)
    # Room for 'from new' on two lines.
    page.sheet.set_row(top + 1, 25.5)
    corner, first = f"C{top + 2}", f"D{top + 3}"
    page.put(corner, None, "column")
    for index in range(_SIDE):
        for which, down, right in (("intervention", 0, 1), ("opportunistic", 1, 0)):
            number, cell = mark_number(which, index), shift(corner, down * (index + 1), right * (index + 1))
            label = f"IF(by_level,{number},INDEX(mark_values,{number}+1))"
            page.result(cell, label, "column steps centre" + ("" if number == "0" and right else " single shrink"))
            level = sensor.rounded_reading(f"{number}/grid_steps")
            page.result(shift(cell, -right, -down), level, "caption centre shrink", when=_IN_SENSOR_UNIT)
    for axis in (block(shift(corner, 0, 1), 1, _SIDE), block(shift(corner, 1), _SIDE)):
        formulas.show_marks(page, axis)

    for down in range(_SIDE):
        # The whole map has fixed axes, so the half where ξ > ε needs no formula.
        for right in range(down if name == "whole" else 0, _SIDE):
            low, high = mark_number("opportunistic", down), mark_number("intervention", right)
            extra = f"ABS(INDEX(pair_cost_rate,{formulas.pair_row(low, high)})/cost_rate-1)*100"
            page.result(shift(first, down, right), f'IF({low}<={high},IFERROR({extra},""),"")', "heat centre")
    area = block(first, _SIDE, _SIDE)
    page.define(f"landscape_{name}", area)
    page.define(f"landscape_{name}_axes", block(corner, _SIDE + 1, _SIDE + 1))

    best = [f"IF(by_level,ROUND(best_{own}*grid_steps,0),{formulas.mark(f'best_{own}')})" for own in _OTHER]
    page.mark(area, f"IF(ISNUMBER({first}),AND($C{top + 3}={best[0]},D${top + 2}={best[1]}))", "current")
    page.mark(area, f"IF(AND({_READY},ISNUMBER({first})),{first}/100<=cost_margin)", "near")
    scale = {"min": (0, MID_TEAL), "mid": (5, MID_AMBER), "max": (80, MID_RED)}
    rule = {"type": "3_color_scale"}
    for point, (value, colour) in scale.items():
        rule |= {f"{point}_type": "num", f"{point}_value": str(value), f"{point}_color": colour}
    page.sheet.conditional_format(area, rule)
