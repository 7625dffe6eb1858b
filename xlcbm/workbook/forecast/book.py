"""The forecast's workbook: the year ahead, the components by urgency, and what both rest on."""

import math
from typing import Any

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT
from xlcbm.analysis.forecast.fleet import FleetForecast
from xlcbm.analysis.system import remaining_life_policy
from xlcbm.data.readings import ReadingsFile
from xlcbm.inputs.behaviour import behaviour_values
from xlcbm.inputs.field import FAILURE_LEVEL, NEW_LEVEL
from xlcbm.inputs.forecast import CERTAINTY, NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.progress import Progress, silent
from xlcbm.words import counted
from xlcbm.workbook.common.charts import Chart, axis
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.limits import require_formulas
from xlcbm.workbook.common.listing import put_rows, put_text
from xlcbm.workbook.common.page import Book, Page, block
from xlcbm.workbook.common.sources import without_folders
from xlcbm.workbook.common.styles import AMBER, GREY, NAVY, RED, TEAL
from xlcbm.workbook.forecast import components, fan

_MONTHS, _TABLE = 30, 46


def forecast_workbook(forecast: FleetForecast, file: ReadingsFile, progress: Progress = silent) -> bytes:
    require_formulas(forecast._setting.behaviour)
    progress("Writing the workbook", 0, 2)
    setting, sensor = forecast._setting, file.readings.sensor
    book = Book("Fleet forecast")
    front = book.page("Forecast", [1.5, *[17] * 8], TEAL)
    listing = book.page("Components", components.WIDTHS, TEAL)
    basis = book.page("Basis", [1.5, 38, 16, 14, 60], NAVY)
    points = book.page("Chart data")
    points.sheet.hide()

    used = setting.shares_used([unit["current_level"] for unit in forecast.units], sensor).tolist()
    components.write(listing, forecast.units, used, setting, file.time_unit, file.level_unit)
    _basis(basis, forecast, file)

    model = f"{setting.behaviour.degradation} wear, {'fitted to the readings' if setting.fit else 'as given'}"
    front.title("Fleet forecast", f"{counted(len(forecast.units), 'component')} from {file.source.name}; {model}.")
    front.put("B3", setting.advice(sensor, file.time_unit, file.level_unit), "sentence bold")
    _tiles(front, forecast)
    level = file.level_title or "Level"
    fan.chart(front, points, forecast, file.readings, file.time_unit, level).place(
        "B8", 992, 416, "Recorded wear, with the median forecast and its interval"
    )
    row = _MONTHS
    if forecast.months:
        _months(front, forecast)
        row = _TABLE + len(forecast.months) + 3
    front.heading(f"B{row}:I{row}", "Notes")
    dashes = f"A dashed line is the median forecast; the pale lines are its {100 * setting.confidence:g}% interval."
    row += put_text(front, f"B{row + 1}", [dashes, *without_folders(forecast.notes, file.source)], 165)
    front.print_on(f"A1:I{row}", landscape=False)
    progress("Writing the workbook", 1, 2)
    return book.close()


def _tiles(page: Page, forecast: FleetForecast) -> None:
    page.sheet.set_row(5, 30)
    page.fill("B5:I6", "tile")
    for column, label, advice in (
        ("B", "Need an extra visit", EXTRA_VISIT),
        ("D", "Due at the next visit", NEXT_VISIT),
    ):
        page.put(f"{column}5", label, "tile")
        count = sum(unit["action"] == advice for unit in forecast.units)
        look = page.book.format("whole tile figure")
        page.sheet.write_formula(f"{column}6", f'=COUNTIF(actions,"{advice}")', look, count)
    if forecast.months:
        year, sure = forecast.months[-1], f"{100 * forecast._setting.confidence:g}%"
        page.put_row("F5", ["Replacements expected in a year", None, f"Spares for a year, {sure} sure", None], "tile")
        page.put("F6", year["total_replacements"], "tenths tile figure")
        page.put("H6", year["total_replacements_upper"], "whole tile figure good")


def _months(page: Page, forecast: FleetForecast) -> None:
    setting, months = forecast._setting, forecast.months
    sure = f"{100 * setting.confidence:g}% sure"
    columns = {
        "month": ("Month from now", "general centre"),
        "replacements": ("Replacements", "tenths"),
        "replacements_upper": (f"At most, {sure}", "whole"),
        "total_replacements": ("Replacements so far", "tenths"),
        "total_replacements_upper": (f"Spares, {sure}", "whole"),
        "extra_visits": ("Extra visits", "tenths"),
        "failures": ("Failures", "tenths"),
        "cost": (f"Cost, {setting.currency}" if setting.currency else "Cost", "hours"),
    }
    titles, styles = zip(*columns.values(), strict=True)
    put_rows(page, f"B{_TABLE}", [titles], ["heading centre", *["heading right"] * 7])
    rows = [[month[name] for name in columns] for month in months]
    put_rows(page, f"B{_TABLE + 1}", rows, [f"row {style}" for style in styles])
    summed = ("replacements", "extra_visits", "failures", "cost")
    total = [sum(month[name] for month in months) if name in summed else None for name in columns]
    put_rows(page, f"B{_TABLE + len(months) + 1}", [["Year", *total[1:]]], [f"column {style}" for style in styles])
    page.define("months", block(f"B{_TABLE + 1}", len(months), len(columns)))

    def cells(column: str) -> str:
        return page.reference(block(f"{column}{_TABLE + 1}", len(months)))

    across = axis("Month from now", major_gridlines={"visible": False})
    chart = Chart(page, "Expected by month, successors included", across, axis(min=0), type="column")
    for name, column, colour in (("Replacements", "C", NAVY), ("Extra visits", "G", AMBER), ("Failures", "H", RED)):
        chart.bars(name, cells("B"), cells(column), colour)
    bound = Chart(page, "", across, axis(), type="line")
    bound.points(f"At most, {sure}", cells("B"), cells("D"), GREY, "long_dash", 9)
    chart.chart.combine(bound.chart)
    chart.place(f"B{_MONTHS}", 992, 296, offset=0)


def _basis(page: Page, forecast: FleetForecast, file: ReadingsFile) -> None:
    setting, sensor, rule = forecast._setting, file.readings.sensor, remaining_life_policy(forecast._setting.behaviour)
    page.title("Basis", "What the forecast rests on. To change any of it, run the forecast again.")
    marks = [INPUTS[name] for name in setting.evaluation.mark.names]
    values = behaviour_values(setting.behaviour) | vars(setting.costs)
    inputs = [(INPUTS[name], value) for name, value in values.items() if name != "forecast_weight"]
    inputs += [(YEAR, setting.hours_per_year), (NEXT_PM, setting.next_pm), (CERTAINTY, setting.confidence)]
    named: list[tuple[str, str, Any, str]] = [
        *((item.name, item.label, mark, item.unit) for item, mark in zip(marks, setting.pair, strict=True)),
        *((item.name, item.label, getattr(sensor, item.name), file.level_unit) for item in (NEW_LEVEL, FAILURE_LEVEL)),
        ("wear_life", "Mean life from wear, M", rule.mean_life, "hours"),
        ("forecast_weight", "Forecast weight, w", rule.forecast_weight, ""),
        ("rule_curvature", "Curvature, κ", rule.wear.path_curvature, ""),
    ]
    units = {"hours": file.time_unit, "money": setting.currency}

    def line(row: int, label: str, value: Any, unit: str, name: str | None = None) -> None:
        page.put(f"B{row}", label, "row")
        shown = "hours" if isinstance(value, float) and value >= 1000 else "general"
        page.put(f"C{row}", value if name or isinstance(value, str) else float(f"{value:.5g}"), f"row {shown}", name)
        page.put(f"D{row}", " ".join(units.get(word, word) for word in unit.split()), "row note indent")

    page.heading("B4:D4", "The rule, as the list's formulas read it")
    for row, (name, label, value, unit) in enumerate(named, 5):
        line(row, label, "from new" if value == math.inf else value, unit, name)
    page.put("E9", "Forecast = (1 − U) (age + w M) / (U + w); U is the share of life used.", "note indent")
    row += 2
    page.heading(f"B{row}:D{row}", "Inputs")
    for item, value in inputs:
        if (value is not None and value != item.default) or item is CERTAINTY:
            row += 1
            line(row, item.label, cell_value(value) if isinstance(value, str | float) else "scipy", item.unit)
    row += 2
    page.heading(f"B{row}:E{row}", "How the file was read")
    page.print_on(
        f"A1:E{row + put_text(page, f'B{row + 1}', without_folders(file.account, file.source), 150)}", landscape=False
    )
