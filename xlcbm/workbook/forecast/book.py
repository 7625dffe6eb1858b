"""The forecast's workbook: the plan, the components by urgency, and the inputs that both come from."""

from typing import Any

from xlcbm.analysis.system import remaining_life_policy
from xlcbm.inputs.behaviour import behaviour_values
from xlcbm.inputs.forecast import SECTIONS
from xlcbm.inputs.vocabulary import INPUTS
from xlcbm.progress import Progress, silent
from xlcbm.workbook.common.input_cells import cell_value
from xlcbm.workbook.common.limits import require_formulas
from xlcbm.workbook.common.listing import put_text
from xlcbm.workbook.common.sources import without_folders
from xlcbm.workbook.common.styles import NAVY, TEAL
from xlcbm.workbook.forecast import components, front
from xlcbm.workbook.forecast.contents import FRONT, Contents
from xlcbm.workbook.forecast.readings import ReadingsSheet
from xlcbm.workbook.weekly import settings
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.layout import FORECAST, Earlier
from xlcbm.workbook.weekly.reading_options import DATA_FILE, as_settings, option_settings
from xlcbm.workbook.weekly.twinned import TwinnedPage

_OF_THE_SHEET = ("split_at_replacements", "skip_bad_rows", "all_failed")
_IN_A_CELL = 20
"""Characters. A learned wear curve has more."""


def forecast_book(contents: Contents, earlier: Earlier, progress: Progress = silent) -> WeeklyBook:
    require_formulas(contents.forecast._setting.behaviour)
    progress("Writing the workbook", 0, 1)
    book = WeeklyBook("Fleet forecast", FORECAST, earlier)
    first = TwinnedPage(book, FRONT, front.WIDTHS, TEAL)
    listing = components.write(book, contents)
    _settings(book, contents)
    if contents.held:
        ReadingsSheet(book, contents).write(listing)
    else:
        book.step("usable", "same_settings", True)
        book.step("bad_readings", "0", 0)
    _basis(book, contents)
    front.write(first, contents, listing)
    for key, items in contents.memory.items():
        book.remember(key, items)
    return book


def _units(contents: Contents) -> dict[str, str]:
    return {"hours": contents.file.time_unit, "money": contents.forecast._setting.currency}


def _settings(book: WeeklyBook, contents: Contents) -> None:
    file, setting = contents.file, contents.forecast._setting
    options = as_settings(contents.options)
    # Times that come from dates are converted at every reading, and others only on their way in.
    own = [*_OF_THE_SHEET, *["hours_per_unit"] * bool(contents.held and "time" not in contents.held.roles)]
    others = option_settings(name for name in (*options, "date_order", "where") if name not in own)
    if contents.held:
        reading = {"How the sheet Readings is read": option_settings(own), "How an added export is read": others}
    else:
        reading = {
            "The readings are too many for a sheet, and stay in their file": [DATA_FILE, *option_settings(own), *others]
        }
        options[DATA_FILE.name] = file.source.name
    found = vars(file.readings.sensor) | setting.evaluation.marks_by_name()
    found["forecast_weight"] = remaining_life_policy(setting.behaviour).forecast_weight
    settings.write(book, {**SECTIONS, **reading}, {**contents.given, **options}, found, _units(contents))


def _basis(book: WeeklyBook, contents: Contents) -> None:
    setting, file, units = contents.forecast._setting, contents.file, _units(contents)
    page, rule = TwinnedPage(book, "Basis", [1.5, 38, 16, 14, 60], NAVY), remaining_life_policy(setting.behaviour)
    page.title("Basis", "The model that the forecast rests on, fitted or given. The inputs are on Settings.")
    book.band(page, "E")

    def line(row: int, label: str, value: Any, unit: str = "", name: str | None = None) -> None:
        page.put(f"B{row}", label, "row")
        with page.figures():
            if isinstance(value, str) and len(value) > _IN_A_CELL:
                page.put(f"E{row}", value, "note wrap indent")
                page.sheet.set_row(row - 1, 14 * (1 + len(value) // 70))
            else:
                shown = value if name or isinstance(value, str) else float(f"{value:.5g}")
                long = isinstance(value, float) and (value >= 1000 or name == "wear_life")
                page.put(f"C{row}", shown, "row hours" if long else "row general shrink", name)
        page.put(f"D{row}", " ".join(units.get(word, word) for word in unit.split()), "row note indent")

    row = 5
    page.heading("B5:D5", "The model in force")
    for name, value in behaviour_values(setting.behaviour).items():
        if value is not None and value != INPUTS[name].default:
            row += 1
            line(
                row,
                INPUTS[name].label,
                cell_value(value) if isinstance(value, str | float) else "scipy",
                INPUTS[name].unit,
            )
    page.heading(f"B{row + 2}:D{row + 2}", "The rule's forecast")
    line(row + 3, "Mean life from wear, M", rule.mean_life, "hours", "wear_life")
    line(row + 4, "Forecast weight, w", rule.forecast_weight)
    bend = rule.wear.path_curvature
    line(row + 5, "Curvature, κ", "the wear curve" if bend is None else bend, name="rule_curvature")
    page.put(f"E{row + 3}", "Forecast = (1 − U) (age + w M) / (U + w); U is the share of life used.", "note indent")
    row += 7
    page.heading(f"B{row}:E{row}", "How the readings were read")
    with page.figures():
        row += put_text(page, f"B{row + 1}", without_folders(file.account, file.source), 150)
    page.print_on(f"A1:E{row}", landscape=False)
    page.guard(f"A4:E{row + 1}")
