"""The list of components by urgency. Its action follows the sheet Readings; the model's columns need a Refresh."""

from collections.abc import Mapping
from typing import Any

from xlcbm.analysis.action import EXTRA_VISIT, NEXT_VISIT
from xlcbm.workbook.common.styles import TEAL
from xlcbm.workbook.forecast.contents import COMPONENTS, Contents
from xlcbm.workbook.forecast.latest import CHECK, WORKINGS, Latest
from xlcbm.workbook.weekly.actions import ENDLESS
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.listing import FIRST, Column, Listing
from xlcbm.workbook.weekly.twinned import serial

DATES = ("last_read", "flag_date", "failure_date", "failure_date_lower", "failure_date_upper", "next_pm_date")


def write(book: WeeklyBook, contents: Contents) -> Listing:
    file, forecast = contents.file, contents.forecast
    places = {name: place for place, name in enumerate(file.readings.names)}
    owners = [file.assets[places[unit["unit"]]] for unit in forecast.units]
    rows = [{**shown(unit), "rank": rank} for rank, unit in enumerate(forecast.units, 1)]
    if contents.held:
        latest = Latest(contents)
        rows = [row | latest.formulas(row, places[row["unit"]]) for row in rows]
    listing = Listing(book, COMPONENTS, TEAL, _columns(contents), rows, WORKINGS if contents.held else ())
    page, interval = listing.page, f"{100 * forecast._setting.confidence:g}%"
    follows = " Add a row on Readings, and the action follows at once." if contents.held else ""
    page.title("Components", f"The most urgent first.{follows} Your notes stay through a Refresh.")
    page.put("B4", f"Times are in {file.time_unit}. The life left is the median, with its {interval} interval.", "note")
    page.define("actions", listing.area("action"))
    now = f"${listing.letters['action']}{FIRST}"
    page.mark(listing.area("action"), f'{now}="{NEXT_VISIT}"', "best")
    page.mark(listing.area("action"), f'OR({now}="{EXTRA_VISIT}",{now}="{CHECK}")', "warning")
    listing.finish(owners)
    return listing


def shown(unit: Mapping[str, Any]) -> dict[str, Any]:
    """A unit's results as cells."""
    flagged = unit["time_to_flag"]
    cells = {**unit, **{key: serial(unit[key]) for key in DATES}}
    cells["time_to_flag"] = "never" if flagged is None else flagged or "now"
    if not flagged:
        cells["flag_date"] = cells["time_to_flag"]
    return cells | {"rule_forecast": ENDLESS if unit["rule_forecast"] is None else unit["rule_forecast"]}


def has(contents: Contents, key: str) -> bool:
    return any(unit[key] for unit in contents.forecast.units)


def _columns(contents: Contents) -> list[Column]:
    level, dated = contents.file.level_unit, has(contents, "failure_date")
    failure = [
        Column("failure_date", "Likely to fail on", 10.5, "date bold"),
        Column("failure_date_lower", "Not before", 11, "date"),
        Column("failure_date_upper", "Not after", 11, "date"),
    ]
    return [
        Column("unit", "Component", 17, "text indent shrink"),
        Column("action", "Action now", 24, "indent", "usable"),
        *[Column("last_read", "Last read", 11, "date", "usable")] * has(contents, "last_read"),
        Column("age", "Age", 9, "round", "usable"),
        Column("current_level", f"Level, {level}" if level else "Level", 8, "general shrink", "usable"),
        Column("rule_forecast", "The rule's forecast", 10, "hours", "usable"),
        Column("remaining_life", "Life left, by the model", 10, "hours bold"),
        Column("remaining_life_lower", "At least", 9, "hours"),
        Column("remaining_life_upper", "At most", 9, "hours"),
        *failure * dated,
        *[Column("next_pm_date", "Next PM", 11, "date")] * has(contents, "next_pm_date"),
        Column("p_failure_before_pm", "Chance to fail before next PM", 11, "percent"),
        Column("flag_date", "Likely flagged on", 11, "date")
        if dated
        else Column("time_to_flag", "Likely flagged in", 10, "hours"),
        Column("remark", "Remark", 30, "note indent shrink"),
    ]
