"""The Fit sheet: the estimates, the models compared, and how far the answer moves across the confidence region."""

import math
from collections.abc import Sequence

import numpy as np

from xlcbm.analysis.fitting.fit import Fit
from xlcbm.inputs.behaviour import degradation_from
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.vocabulary import HOURS, INPUTS
from xlcbm.model.degradation.wear_curve import WearCurve
from xlcbm.workbook.calculator import formulas
from xlcbm.workbook.common.listing import put_rows, put_text
from xlcbm.workbook.common.page import Book, Page
from xlcbm.workbook.common.styles import TEAL
from xlcbm.workbook.fitted.shown import Shown

_BELOW_CHART = 33
_CURVE_SHARES = (0.5, 0.75, 0.9)
_STATUS = (
    "IF(NOT(ready),status,IF(NOT(fit_in_use),\"The Calculator no longer uses the fitted inputs, so the region's "
    'results do not apply and are hidden.",IF(fit_region_whole,"OK","A point of the region was changed on the '
    'Behaviours sheet, so the lowest and highest results are hidden.")))'
)


def open_page(book: Book, subtitle: str) -> Page:
    page = book.page("Fit", [1.5, 20, *[11] * 3, *[14] * 3, 2, 94], TEAL)
    # Low rows let the replay print on the same page in a readable size.
    page.sheet.set_default_row(12.75)
    write_top(page, "J", subtitle, _STATUS)
    return page


def write_top(page: Page, last_column: str, subtitle: str, status: str) -> None:
    page.title("Fit to field data", subtitle)
    page.status(last_column, status, "fit_status")
    page.result("B4", "example_note", "bold")
    page.mark(f"B4:{last_column}4", '$B$4<>""', "warning")
    page.show_first()


def write_results(page: Page, shown: Shown, confidence: float) -> int:
    """Like each of its blocks, returns the row at which the next block may start."""
    row = _estimates(page, 6, shown, confidence)
    row = _movement(page, row, confidence, FAILURE_LEVEL.name in shown.values)
    return _compared(page, row, shown.fit) if len(shown.fit.tried) > 1 else row


def write_texts(page: Page, left: int, account: Sequence[str], notes: Sequence[str]) -> None:
    """Each text goes under the shorter side: the blocks, which end above row `left`, or the chart."""
    ends = {("B", "H"): left, ("J", "J"): _BELOW_CHART}
    for heading, lines in (("How the data were read", account), ("Notes", notes)):
        (first, last), row = min(ends.items(), key=lambda end: end[1])
        page.heading(f"{first}{row}:{last}{row}", heading)
        ends[first, last] = row + 2 + put_text(page, f"{first}{row + 1}", lines, 110)
    page.print_on(f"A1:J{max(ends.values()) - 2}")


def input_title(name: str) -> str:
    """A template for `Page.label`."""
    item = INPUTS[name]
    return f"{item.label} {item.symbol}".strip() + ", {time}" * (item.unit == HOURS)


def put_fitted(page: Page, cell: str, value: float | None, style: str = "row") -> None:
    """To four digits. None is the open end of an interval."""
    if value is None:
        page.put(cell, "no limit", f"{style} right")
        return
    decimals = 3 - math.floor(math.log10(abs(value))) if value else 0
    look = "whole" if -9 < decimals <= 1 else "ratio" if decimals == 2 else "general"
    page.put(cell, float(f"{value:.4g}") if look == "general" else value, f"{style} {look}")


def _estimates(page: Page, top: int, shown: Shown, confidence: float) -> int:
    fit, level = shown.fit, f"{100 * confidence:g}%"
    inputs = fit.inputs
    title = f"{inputs['life']} life" if "life" in inputs else f"{inputs['degradation']} process"
    if "life" in inputs and "degradation" in inputs:
        title = f"{inputs['degradation']} path, {title}"
    page.heading(f"B{top}:H{top}", f"{shown.method}: {title}", [shown.value_title, f"Lower {level}", f"Upper {level}"])
    row = top
    for row, (name, limits) in enumerate(fit.intervals(confidence).items(), top + 1):
        page.fill(f"B{row}:H{row}", "row")
        page.label(f"B{row}", input_title(name), "row")
        put_fitted(page, f"F{row}", inputs[name], "row bold")
        if limits == (inputs[name], inputs[name]):
            page.put(f"G{row}", "given", "row note right")
        else:
            put_fitted(page, f"G{row}", limits[0])
            put_fitted(page, f"H{row}", limits[1])
    for item in (item for item in (NEW_LEVEL, FAILURE_LEVEL) if item.name in shown.values):
        row += 1
        page.fill(f"B{row}:H{row}", "row")
        page.label(f"B{row}", item.label + " in the fit, {level}", "row")
        put_fitted(page, f"F{row}", shown.values[item.name])
    if "wear_curve" in inputs and isinstance(curve := degradation_from(inputs), WearCurve):
        row = _curve(page, row + 2, shown, curve)
    return row + 2


def _curve(page: Page, top: int, shown: Shown, curve: WearCurve) -> int:
    """A few points of it, as the sensor reads them. Returns the last row."""
    titles = [f"{share:.0%} of the life" for share in _CURVE_SHARES]
    page.heading(f"B{top}:H{top}", "The wear curve; the Calculator has all its levels", titles)
    page.fill(f"B{top + 1}:H{top + 2}", "row")
    page.put(f"B{top + 1}", "Share of the way to failure", "row")
    page.label(f"B{top + 2}", "Sensor's reading, {level}", "row")
    new, failed = shown.values.get(NEW_LEVEL.name, 0.0), shown.values.get(FAILURE_LEVEL.name, 1.0)
    levels = curve.level_at(np.array(_CURVE_SHARES))
    for column, level in zip("FGH", levels.tolist(), strict=True):
        page.put(f"{column}{top + 1}", level, "row percent")
        put_fitted(page, f"{column}{top + 2}", new + level * (failed - new))
    return top + 2


def _compared(page: Page, top: int, fit: Fit) -> int:
    tried = fit.tried
    page.heading(
        f"B{top}:H{top}", "Models compared: the lowest AIC fits best", ["Log-likelihood", "AIC", "Above the best"]
    )
    best = min(other.aic for other in tried.values())
    for row, (name, other) in enumerate(tried.items(), top + 1):
        used = (other.inputs, other.aic) == (fit.inputs, fit.aic)
        style = "row bold" if used else "row"
        values = [name + " (used)" * used, None, None, None, other.log_likelihood, other.aic, other.aic - best]
        put_rows(page, f"B{row}", [values], [style] * 4 + [f"{style} ratio"] * 3)
    return top + 2 + len(tried)


def _movement(page: Page, top: int, confidence: float, sensor: bool) -> int:
    title = f"Across the {100 * confidence:g}% confidence region, at today's costs"
    page.heading(f"B{top}:H{top}", title, ["At the estimate", "Lowest", "Highest"])
    page.fill(f"B{top + 1}:H{top + 4 + 2 * sensor}", "row")
    columns = {"F": "", "G": "_lowest", "H": "_highest"}
    for row, which in enumerate(("opportunistic", "intervention"), top + 1):
        page.formula(f"B{row}", f"{which}_title", "row")
        for column, end in columns.items():
            mark = f"IF(by_level,{which}_threshold{end},IF(by_age,{which}_age{end},{which}_horizon{end}))"
            page.result(f"{column}{row}", mark, "row threshold" + " bold" * (not end), when="fit_in_use")
        if sensor:
            _levels(page, row + 4, which)
    formulas.show_marks(page, f"F{top + 1}:H{top + 2}")
    page.put(f"B{top + 3}", "Saving over periodic maintenance", "row")
    for column, end in columns.items():
        page.result(f"{column}{top + 3}", f"saving{end}", "row percent" + " bold" * (not end), when="fit_in_use")
    page.put(f"B{top + 4}", f"Its own {100 * confidence:g}% range", "row")
    for column, end in (("G", "lower"), ("H", "upper")):
        page.result(f"{column}{top + 4}", f"saving_{end}", "row percent", when="fit_in_use")
    return top + 6 + 2 * sensor


def _levels(page: Page, row: int, which: str) -> None:
    """A threshold in the sensor's unit, in which the lowest may be the latest."""
    known = f"ISNUMBER({which}_level)"
    page.label(f"B{row}", f"{which.capitalize()} level, {{level}}", "row")
    page.result(f"F{row}", f"{which}_level", "row bold general", when="fit_in_use")
    span = "(used_failure_level-used_new_level)"
    ends = ",".join(f"used_new_level+{which}_threshold_{end}*{span}" for end in ("lowest", "highest"))
    for column, function in (("G", "MIN"), ("H", "MAX")):
        page.result(f"{column}{row}", f"{function}({ends})", "row general", when=f"AND(fit_region_whole,{known})")
