"""The year ahead on the first page: a chart, and a table by month."""

from xlcbm.analysis.forecast.fleet import FleetForecast
from xlcbm.workbook.common.charts import Chart, axis
from xlcbm.workbook.common.listing import put_rows
from xlcbm.workbook.common.page import block
from xlcbm.workbook.common.styles import AMBER, GREY, NAVY, RED
from xlcbm.workbook.weekly.twinned import TwinnedPage

_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_CHART_ROWS = 16
_SUMMED = ("replacements", "extra_visits", "failures", "cost")


def month_name(calendar_month: str) -> str:
    """'Mar 2026' for 2026-03."""
    year, month = calendar_month.split("-")
    return f"{_NAMES[int(month) - 1]} {year}"


def write(page: TwinnedPage, forecast: FleetForecast, row: int) -> int:
    """Returns the next free row."""
    setting, months, table = forecast._setting, forecast.months, row + _CHART_ROWS
    sure, dated = f"{100 * setting.confidence:g}% sure", bool(months[0]["calendar_month"])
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
    styles = ("left", *styles, "")
    page.sheet.set_row(table - 1, 28)
    heads = ["heading", "heading wrap centre", *["heading wrap right"] * 8]
    put_rows(page, f"B{table}", [["The year ahead", *titles, None]], heads)
    names = [month_name(month["calendar_month"]) if dated else None for month in months]
    total = [sum(month[key] for month in months) if key in _SUMMED else None for key in columns]
    with page.figures():
        rows = [[name, *(month[key] for key in columns), None] for name, month in zip(names, months, strict=True)]
        put_rows(page, f"B{table + 1}", rows, [f"row {style}" for style in styles])
        put_rows(page, f"B{table + len(months) + 1}", [["Year", *total, None]], [f"column {style}" for style in styles])
    page.define("months", block(f"C{table + 1}", len(months), len(columns)))

    def cells(column: str) -> str:
        return page.reference(block(f"{column}{table + 1}", len(months)))

    labels = cells("B" if dated else "C")
    across = axis("" if dated else "Month from now", major_gridlines={"visible": False})
    chart = Chart(page, "Expected by month, successors included", across, axis(min=0), type="column")
    for name, column, colour in (("Replacements", "D", NAVY), ("Extra visits", "H", AMBER), ("Failures", "I", RED)):
        chart.bars(name, labels, cells(column), colour)
    bound = Chart(page, "", across, axis(), type="line")
    bound.points(f"At most, {sure}", labels, cells("E"), GREY, "long_dash", 9)
    chart.chart.combine(bound.chart)
    chart.place(f"B{row}", 998, 296, offset=0)
    return table + len(months) + 3
