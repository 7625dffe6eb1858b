"""Running a forecast or a ranking again, on the inputs and the data that its workbook holds."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from xlcbm.data import adding
from xlcbm.data.components import read_components
from xlcbm.data.grid import Data
from xlcbm.data.held import Held, held_sheet, sheet_options
from xlcbm.data.held_readings import on_its_sheet, sheet_reading_options
from xlcbm.data.options import Options
from xlcbm.data.readings import read_readings
from xlcbm.data.source import spelt
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.declaration import checked_keywords
from xlcbm.inputs.forecast import SENSOR, TAKEN
from xlcbm.jobs import rank
from xlcbm.jobs.forecast import Forecast, forecast_fleet
from xlcbm.jobs.plan import State
from xlcbm.progress import Progress
from xlcbm.workbook.forecast.contents import COMPONENTS
from xlcbm.workbook.portfolio.contents import LIST, Inputs
from xlcbm.workbook.weekly.book import WeeklyBook
from xlcbm.workbook.weekly.layout import HISTORY, PARTS, READINGS
from xlcbm.workbook.weekly.reading_options import DATA_FILE, OF_HISTORY, as_options
from xlcbm.workbook.weekly.saved import Saved
from xlcbm.workbook.weekly.saved_notes import read_notes
from xlcbm.workbook.weekly.saved_settings import Settings, read_settings

_OF_A_RANKING = [item for items in rank.SECTIONS.values() for item in items]


def rerun_forecast(
    saved: Saved, add: Data | None, home: Path, progress: Progress
) -> tuple[Forecast, WeeklyBook, list[str]]:
    """The result, its new sheets, and the news."""
    from xlcbm.workbook.forecast.book import forecast_book

    typed = read_settings(saved, (*SENSOR, *TAKEN))
    settings = typed.with_whole_pair()
    export, held, news = as_options(settings), saved.had(READINGS), []
    if held and add is not None:
        grid = saved.grid(READINGS)
        options = _readings_options(saved, export)
        news = saved.append(READINGS, adding.added_readings(grid, options, add, export), add)
    source = saved.grid(READINGS) if held else _outside(saved, settings, home, add)
    sensor = {item.name: settings.get(item.name) for item in SENSOR}
    file = read_readings(source, _readings_options(saved, export) if held else export, **sensor, progress=progress)
    inputs = {item.name: settings.get(item.name) for item in TAKEN}
    forecast = forecast_fleet(file, progress=progress, **inputs)
    fleets = ([State(*state) for state in saved.memory(key)] for key in ("fleet", "fleet before"))
    contents = forecast._contents(export, *(on_its_sheet(file) if held else (None, ())), *fleets)
    earlier = saved.earlier(typed.formulas, {COMPONENTS: read_notes(saved, COMPONENTS)}, [READINGS] * held)
    return forecast, forecast_book(contents, earlier, progress), [*news, *contents.changes]


def _readings_options(saved: Saved, export: Options) -> Options:
    rows = saved.grid(READINGS).rows
    if len(rows) < 2:
        raise FileError(f"The sheet {saved.required(READINGS)} of {saved.package.label} holds no readings.")
    return sheet_reading_options(dict(saved.memory("reading titles")), list(map(spelt, rows[0])), export)


def rerun_ranking(
    saved: Saved, add: Data | None, home: Path, progress: Progress
) -> tuple[rank.Portfolio, WeeklyBook, list[str]]:
    """The result, its new sheets, and the news. An export is added to the history, or else to the parts."""
    typed = ranking_settings(saved)
    settings, news = typed.values, []
    options, history_options = as_options(settings), as_options(settings, OF_HISTORY)
    if add is not None and DATA_FILE.name not in settings:
        sheet, export = (HISTORY, history_options) if saved.had(HISTORY) else (PARTS, options)
        shared = rank.for_rows(shared_inputs(settings))
        parts = read_components(saved.grid(PARTS), sheet_options(options), shared, lives_needed=sheet == PARTS)
        names = [str(row["component"]) for row in parts.components]
        assert parts.values
        read = (
            parts.values if sheet == PARTS else adding.history_values(saved.grid(sheet), sheet_options(export), names)
        )
        news = saved.append(sheet, adding.added_records(read, add, export), add)
    history = history_of(saved, settings, home, add)
    done = rank.rank_file(saved.grid(PARTS), sheet_options(options), shared_inputs(settings), progress, history)
    if not done.ranked:
        raise InputError(f"No row of the sheet {saved.required(PARTS)} could be computed. {done.bad_rows[0]}")
    assert done._file and done._file.values
    inputs = Inputs(done._shared, held_sheet(done._file.values), options, history_options if history else None)
    if saved.had(HISTORY):
        inputs = replace(inputs, history=Held([], 0))
    elif history:
        inputs = replace(inputs, history_file=history[0].name)
    earlier = saved.earlier(typed.formulas, {LIST: read_notes(saved, LIST)}, [PARTS, *[HISTORY] * saved.had(HISTORY)])
    return done, done._book(inputs, earlier, progress), news


def ranking_settings(saved: Saved) -> Settings:
    return read_settings(saved, _OF_A_RANKING)


def shared_inputs(settings: Mapping[str, Any]) -> dict[str, Any]:
    return checked_keywords({item.name: settings.get(item.name) for item in _OF_A_RANKING}, _OF_A_RANKING, "a ranking")


def history_of(
    saved: Saved, settings: Mapping[str, Any], home: Path, add: Data | None = None
) -> tuple[Data, Options] | None:
    options = as_options(settings, OF_HISTORY)
    if saved.had(HISTORY):
        return saved.grid(HISTORY), sheet_options(options)
    if DATA_FILE.name in saved.cells.names or DATA_FILE.name in settings:
        return _outside(saved, settings, home, add), options
    return None


def _outside(saved: Saved, settings: Mapping[str, Any], home: Path, add: Data | None) -> Path:
    """Workbooks travel by mail, so none may name a folder."""
    name, label = PureWindowsPath(str(settings.get(DATA_FILE.name, ""))).name, saved.package.label
    if not name:
        raise FileError(f"{label} does not hold its data; put their file beside it, and type its name as data_file.")
    if add is not None:
        raise FileError(f"{label} keeps its data in {name}; add the rows to that file, and refresh without --add.")
    if not (home / name).is_file():
        raise FileError(f"{label} keeps its data in {name}, which is not beside it; put that file in the same folder.")
    return home / name
