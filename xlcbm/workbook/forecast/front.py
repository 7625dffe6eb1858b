"""The first page: what to do this week, what has changed, the paths, and the year ahead."""

from typing import Any

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT, RUN
from xlcbm.analysis.forecast.fleet import PAST
from xlcbm.words import counted
from xlcbm.workbook.common.listing import put_rows, put_text
from xlcbm.workbook.common.sources import without_folders
from xlcbm.workbook.forecast import charts, components, months
from xlcbm.workbook.forecast.contents import Contents
from xlcbm.workbook.weekly.listing import Listing
from xlcbm.workbook.weekly.twinned import TwinnedPage

WIDTHS = (1.5, *[13.5] * 10)
_LINE = 175
"""Characters."""
_TO_DO = 15
_CHART_ROWS = 19
_ROWS_ON_A_PAGE = 100


def write(page: TwinnedPage, contents: Contents, listing: Listing) -> None:
    forecast, file, setting = contents.forecast, contents.file, contents.forecast._setting
    page.title("Fleet forecast", _subtitle(contents))
    page.define("report_stamp", "K1")
    page.put("K1", None, "caption right")
    page.book.band(page, "K", "status")
    page.sheet.set_row(3, 26)
    with page.figures("usable"):
        page.put("B4", setting.advice(file.readings.sensor, file.time_unit, file.level_unit), "sentence bold")
    _tiles(page, contents, listing)
    row = _this_week(page, contents, 8)
    if contents.changes:
        row = _text(page, row, "Since the last refresh", contents.changes)
    if setting.backtest:
        row = _text(page, row, "How far to trust it", [setting.backtest.sentence])
    charts.place(page, contents, row)
    fold = row = row + _CHART_ROWS
    if forecast.months:
        row = months.write(page, forecast, row + 2)
    dashes = f"A dashed line is the median forecast; the pale lines are its {100 * setting.confidence:g}% interval."
    outside = [] if contents.held else [f"The readings are too many for a sheet, and stay in {file.source.name}."]
    row = _text(page, row, "Notes", [*outside, dashes, *without_folders(forecast.notes, file.source)])
    page.print_on(f"A1:K{row - 2}", landscape=False, breaks=[fold] if row > _ROWS_ON_A_PAGE else ())
    page.guard(f"A4:K{row}")


def _subtitle(contents: Contents) -> str:
    forecast, setting = contents.forecast, contents.forecast._setting
    latest = max((unit["last_read"] or "" for unit in forecast.units), default="")
    model = f"{setting.behaviour.degradation} wear, {'fitted to the readings' if setting.fit else 'as given'}"
    until = f", read until {latest}" * bool(latest)
    return f"Last computed for {counted(len(forecast.units), 'component')}{until}; {model}."


def _tiles(page: TwinnedPage, contents: Contents, listing: Listing) -> None:
    forecast, look = contents.forecast, "whole tile figure"
    page.sheet.set_row(5, 30)
    page.fill("B5:K6", "tile")
    for column, label, advice in (
        ("B", "Need an extra visit", EXTRA_VISIT),
        ("D", "Due at the next visit", NEXT_VISIT),
    ):
        page.put(f"{column}5", label, "tile")
        count = sum(unit["action"] == advice for unit in forecast.units)
        page.live(f"{column}6", f'COUNTIF({listing.stored("action")},"{advice}")', count, look, "usable")
    page.put("F5", "Readings to check", "tile")
    page.live("F6", "bad_readings", 0, look, "usable")
    page.mark("F5:G6", "N($F$6)>0", "warning")
    if forecast.months:
        year, sure = forecast.months[-1], f"{100 * forecast._setting.confidence:g}%"
        page.put_row("H5", ["Replacements in a year", None, f"Spares for a year, {sure} sure", None], "tile")
        with page.figures():
            page.put("H6", year["total_replacements"], "tenths tile figure")
            page.put("J6", year["total_replacements_upper"], f"{look} good")


def _this_week(page: TwinnedPage, contents: Contents, row: int) -> int:
    """The components that need a visit. Returns the next free row."""
    due = [unit for unit in contents.forecast.units if unit["action"] != RUN]
    due.sort(key=lambda unit: (unit["action"] != EXTRA_VISIT, unit["remark"] == PAST))
    level, time = contents.file.level_unit, contents.file.time_unit
    columns: dict[str, tuple[str, str]] = {
        "unit": ("To do this week", "bold shrink"),
        "action": ("", "indent"),
        "gap": ("", ""),
        "current_level": (f"Level, {level}" if level else "Level", "general shrink"),
    }
    if components.has(contents, "failure_date"):
        columns |= {"failure_date": ("Likely to fail on", "date"), "failure_date_lower": ("Not before", "date")}
    else:
        columns |= {"remaining_life": (f"Left, {time}", "hours"), "remaining_life_lower": ("At least", "hours")}
    if components.has(contents, "next_pm_date"):
        columns["next_pm_date"] = ("Next PM", "date")
    columns |= {"p_failure_before_pm": ("Fails before PM", "percent"), "remark": ("", "note indent")}
    columns |= {f"gap {place}": ("", "") for place in range(len(columns), len(WIDTHS) - 1)}
    titles, styles = zip(*columns.values(), strict=True)
    put_rows(page, f"B{row}", [titles], ["heading", *["heading right"] * 9])
    cells: list[list[Any]] = [[*map(components.shown(unit).get, columns)] for unit in due[:_TO_DO]]
    more = [f"And {len(due) - _TO_DO:,} more, on the sheet Components."] * (len(due) > _TO_DO)
    with page.figures():
        put_rows(page, f"B{row + 1}", cells, [f"row {style}" for style in styles])
        lines = put_text(
            page, f"B{row + 1 + len(cells)}", more if due else ["Nothing: every component may run on."], _LINE
        )
    if cells:
        page.mark(f"C{row + 1}:D{row + len(cells)}", f'$C{row + 1}="{EXTRA_VISIT}"', "warning")
        page.mark(f"C{row + 1}:D{row + len(cells)}", f'$C{row + 1}="{NEXT_VISIT}"', "best")
    return row + len(cells) + lines + 2


def _text(page: TwinnedPage, row: int, heading: str, paragraphs: Any) -> int:
    page.heading(f"B{row}:K{row}", heading)
    with page.figures():
        return row + put_text(page, f"B{row + 1}", paragraphs, _LINE) + 2
