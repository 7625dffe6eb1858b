"""The Sensitivity sheet: grids over the two cost ratios, each with a chart."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from xlcbm.analysis.sensitivity import BREAKDOWN_RATIO, BREAKDOWN_RATIOS, TRAVEL_RATIO, TRAVEL_RATIOS
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.calculator.sheets import cases, sensitivity_charts
from xlcbm.workbook.calculator.sheets.cases import COLUMNS, READY, ROWS
from xlcbm.workbook.common.input_cells import validate
from xlcbm.workbook.common.page import Book, Page, Placed, block, shift
from xlcbm.workbook.common.placement import place_input
from xlcbm.workbook.common.styles import MID_AMBER, MID_BLUE, MID_TEAL, NAVY, WHITE
from xlcbm.workbook.common.units import words

_FIRST, _BLOCK, _ON_FIRST_PAGE = 10, 13, 3

# Section 5.1: mark, class, and its ranges of ρ_E and ρ_F. 'Close to zero' is taken as up to 0.25.
_CLASSES = (
    ("K", "Key component", 0, 0.25, 1, 5),
    ("C", "Consumable", 0.5, 4, 1, 5),
    ("S", "Supporting consumable", 1, 5, 5, 30),
)


class _Grid(NamedTuple):
    name: str
    heading: str
    """A formula."""
    formula: Callable[[int, int], str]
    style: str
    colour: str


def _saving(row: int, column: int) -> str:
    return formulas.saving(cases.rate("least", row, column), cases.at("pm_least", row, column))


def _threshold(which: str, action: str) -> _Grid:
    return _Grid(
        f"{which}_mark",
        f'"When to {action}: the best "&LOWER(LEFT({which}_title,1))&MID({which}_title,2,99)',
        lambda row, column: f"INDEX(case_{which}_marks,{row + 1},{column + 1})",
        "threshold",
        MID_BLUE,
    )


def _extra(policy: str, dropped: str) -> _Grid:
    return _Grid(
        f"{policy}_extra_cost",
        f'"What it costs extra to do without the {dropped} "&mark_kind',
        lambda row, column: formulas.extra(cases.rate(policy, row, column), cases.rate("least", row, column)),
        "share",
        MID_AMBER,
    )


_SAVING = _Grid("saving", '"The saving over the best policy without monitoring"', _saving, "percent", MID_TEAL)
_INTERVAL = _Grid(
    "pm_best_interval",
    words("Best interval without monitoring, {time} (none: run to failure)"),
    lambda row, column: cases.at("pm_interval", row, column),
    "round",
    MID_BLUE,
)


def write(book: Book, values: Mapping[str, Any]) -> None:
    page = book.page("Sensitivity", [1.5, 6.5, *[5.3] * COLUMNS, 1, 50], NAVY)
    page.title("What if the costs differ?", "Each grid has the travel cost down and the breakdown cost across.")
    problem = f"The axes must be {ROWS} and {COLUMNS} numbers side by side, each 0 or more."
    page.status("M", f'IF(NOT(ready),status,IF({READY},"OK","{problem}"))', "sensitivity_status")
    page.sheet.set_row(3, 6)
    _axes(page, values)
    tops = iter(range(_FIRST, _FIRST + 8 * _BLOCK, _BLOCK))
    charts = sensitivity_charts.Charts(page)

    saving_top = next(tops)
    charts.against_breakdown(saving_top, _grid(page, saving_top, _SAVING), "Saving against breakdown cost", "saving")
    for which, action in (("opportunistic", "replace at the next visit"), ("intervention", "book an extra visit")):
        top = next(tops)
        _grid(page, top, _threshold(which, action))
        charts.marks(top, which)
    for policy, dropped, title in (
        ("intervention_only", "opportunistic", "Extra cost of not using other visits"),
        ("opportunistic_only", "intervention", "Extra cost of never booking a visit"),
    ):
        top, grid = next(tops), _extra(policy, dropped)
        charts.against_breakdown(top, _grid(page, top, grid), title, grid.name)
    top = next(tops)
    _classes(page, top)
    page.put(f"M{top}", "The first grid, read downwards", "heading")
    charts.against_travel(top, block(f"C{saving_top + 2}", ROWS, COLUMNS))
    top = next(tops)
    _grid(page, top, _INTERVAL)
    page.put(f"M{top}", "Two views of the saving", "heading")
    charts.two_sides(top, _two_sides(page, top + ROWS + 2))
    page.print_on(f"A1:M{next(tops) - 1}", landscape=False, breaks=[_FIRST + _ON_FIRST_PAGE * _BLOCK - 1])


def _axes(page: Page, values: Mapping[str, Any]) -> None:
    page.heading("B5:M5", "The axes, which are yours to edit")
    for row, item, cost, axis in (
        (6, TRAVEL_RATIO, "travel", TRAVEL_RATIOS),
        (7, BREAKDOWN_RATIO, "breakdown", BREAKDOWN_RATIOS),
    ):
        page.put(f"B{row}", item.symbol, "bold centre")
        page.put_row(f"C{row}", values.get(item.name, axis), "input general centre")
        page.define(item.name, block(f"C{row}", 1, len(axis)))
        place_input(page, f"B{row}", Placed(item.name, item.symbol, len(axis), number=True))
        validate(page, block(f"C{row}", 1, len(axis)), item)
        page.put(f"M{row}", f"The {cost} cost as a multiple of the replacement cost", "note")
    page.result(
        "B8",
        '"Your case is ρE = "&ROUND(travel_ratio,3)&", ρF = "&ROUND(breakdown_ratio,3)'
        "&IF(OR(travel_ratio>MAX(travel_ratios),breakdown_ratio>MAX(breakdown_ratios)),"
        '", which lies beyond the axes: type larger values above.",". The boxed cell of each grid is "'
        "&IF(AND(nearest_travel_ratio=travel_ratio,nearest_breakdown_ratio=breakdown_ratio),"
        '"that case.","the nearest to it."))&IF(monitoring_rate>0," Monitoring costs are counted.","")',
        "note",
        when=READY,
    )
    page.sheet.set_row(8, 6)


def _frame(page: Page, top: int, heading: str, *, marks: bool = False) -> str:
    """The heading and axes of a grid. Returns the grid's own area."""
    page.heading(f"B{top}:M{top}", "")
    page.formula(f"B{top}", heading, "heading")
    page.put(f"B{top + 1}", "ρE \\ ρF", "column centre single")
    for row in range(top + 1, top + ROWS + 2):
        page.sheet.set_row(row - 1, 19.5)
    for index in range(COLUMNS):
        page.result(shift(f"C{top + 1}", 0, index), cases.at("breakdown", 0, index), "column centre", when=READY)
    for index in range(ROWS):
        page.result(f"B{top + 2 + index}", cases.at("travel", index, 0), "column centre", when=READY)
    area = block(f"C{top + 2}", ROWS, COLUMNS)
    here = f"AND({READY},$B{top + 2}=nearest_travel_ratio,C${top + 1}=nearest_breakdown_ratio)"
    if marks:
        # LibreOffice applies only the first rule that holds.
        page.mark(area, f"AND({here},NOT(by_level))", "current_horizon")
    page.mark(area, here, "current")
    if marks:
        formulas.show_marks(page, area)
    return area


def _grid(page: Page, top: int, grid: _Grid) -> str:
    area = _frame(page, top, grid.heading, marks=grid.style == "threshold")
    for row in range(ROWS):
        for column in range(COLUMNS):
            cell = shift(f"C{top + 2}", row, column)
            page.result(cell, grid.formula(row, column), f"{grid.style} centre shrink", when=READY)
    page.mark(area, f"N(C{top + 2})<0", "loss")
    # From 0, so that a loss is never green.
    start = {"min_type": "num", "min_value": 0} if grid is _SAVING else {}
    page.sheet.conditional_format(area, {"type": "2_color_scale", "min_color": WHITE, "max_color": grid.colour} | start)
    page.define(f"grid_{grid.name}", area)
    return area


def _classes(page: Page, top: int) -> None:
    area = _frame(page, top, '"Where the three usual classes of component lie"')
    for row in range(ROWS):
        for column in range(COLUMNS):
            travel, breakdown = (cases.at(name, row, column) for name in ("travel", "breakdown"))
            marks = "&".join(
                f'IF(AND({travel}>={low},{travel}<={high},{breakdown}>={least},{breakdown}<={most}),"{mark}","")'
                for mark, _, low, high, least, most in _CLASSES
            )
            page.result(shift(f"C{top + 2}", row, column), marks, "row centre", when=READY)
    page.define("grid_component_class", area)
    for row, (mark, name, low, high, least, most) in enumerate(_CLASSES, top + ROWS + 2):
        page.put(f"B{row}", mark, "bold centre")
        page.put(f"C{row}", f"{name}: ρE {low} to {high}, ρF {least} to {most}", "note indent")
        page.mark(area, f'LEFT(C{top + 2},1)="{mark}"', f"class_{mark}")
        page.mark(f"B{row}", "TRUE", f"class_{mark}")


def _two_sides(page: Page, top: int) -> str:
    """The saving at the provider's travel ratio and at the equipment user's. Returns their area."""
    page.put(f"B{top}", "The provider's saving in cost and the user's in downtime, at their own ρE", "caption")
    for down, (label, row, when) in enumerate(
        (("Provider", cases.PROVIDER, READY), ("User", cases.USER, f"AND({READY},downtime_ready)")), 1
    ):
        page.put(f"B{top + down}", label, "row shrink")
        for column in range(COLUMNS):
            cell = shift(f"C{top}", down, column)
            page.result(cell, _saving(row, column), "row percent centre shrink", when=when)
    page.define("grid_two_sides", area := block(f"C{top + 1}", 2, COLUMNS))
    return area
