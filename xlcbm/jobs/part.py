"""From a ranking to the calculator of one of its parts."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from xlcbm.analysis.history import PER_YEAR, match_key, needs_life
from xlcbm.analysis.portfolio import rank_components
from xlcbm.analysis.shape import SHAPE
from xlcbm.data.components import read_components
from xlcbm.data.grid import Data
from xlcbm.data.held import sheet_options
from xlcbm.data.lives import read_life_groups
from xlcbm.data.options import Options
from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import behaviour_from, behaviour_values
from xlcbm.inputs.field import IN_A_YEAR, USER_UNITS
from xlcbm.inputs.vocabulary import DECISION, HOURS
from xlcbm.jobs.fit import fit_life
from xlcbm.jobs.rank import for_rows, read_history
from xlcbm.jobs.recommendation import Recommendation
from xlcbm.jobs.rerun import history_of, ranking_settings, shared_inputs
from xlcbm.progress import Progress
from xlcbm.words import some
from xlcbm.workbook.calculator.contents import Contents, contents_from
from xlcbm.workbook.weekly.layout import PARTS, RANKING
from xlcbm.workbook.weekly.reading_options import as_options
from xlcbm.workbook.weekly.saved import Saved
from xlcbm.xlsx.package import Package

_UNITS = {item.name for item in USER_UNITS}
_DECISION = {item.name for item in (*DECISION, *SHAPE)}


def part_of_ranking(
    package: Package, component: str | None, given: Mapping[str, Any], home: Path, progress: Progress
) -> tuple[Contents, list[str], Recommendation | None]:
    """From the ranking's inputs as they stand now, so it need not have been refreshed. `given` replace them."""
    saved = Saved(package, RANKING)
    settings = ranking_settings(saved).values
    shared, source = shared_inputs(settings), history_of(saved, settings, home)
    parts = read_components(
        saved.grid(PARTS), sheet_options(as_options(settings)), for_rows(shared), lives_needed=not source
    )
    names = [row["component"] or f"Row {row['row']}" for row in parts.components]
    for bad in parts.bad_rows:
        if component and match_key(bad.component) == match_key(component) and component not in names:
            raise InputError(f"In {package.label}, {bad}")
    place = _place(component, names, package.label)
    row, confidence = parts.components[place], shared.get("confidence", 0.95)
    history = read_history(*source, progress, names) if source and needs_life(row) else None
    found = rank_components([row], history and {**history.files, **history.refused}, confidence, progress)
    if found.bad_rows:
        raise InputError(f"In {package.label}, {found.bad_rows[0]}")

    result = found.ranked[0]
    values = {name: value for name, value in {**shared, **row}.items() if name in _DECISION | _UNITS}
    values |= {"component": names[place], **given}
    contents = contents_from(behaviour_values(behaviour_from(result)) | values)
    contents = replace(contents, lives_only=result["shape_assumed"] and "degradation" not in given)
    if not (source and history) or given.keys() - _DECISION - _UNITS or "time_unit" in given:
        return contents, saved.notes, None
    records = _in_hours(*source, history.time_unit, result["hours_per_year"], names, progress) or history
    file = records.get(row["component"]) or next(
        one for name, one in records.items() if match_key(name) == match_key(names[place])
    )
    fit = fit_life(file, life=row.get("life", "weibull"), life_shape=row.get("life_shape"))
    levels: dict[str, Any] = {
        name: values.pop(name) for name in ("new_level", "failure_level", "level_unit") if name in values
    }
    fitted = fit.recommend(progress=progress, confidence=confidence, **values)
    fitted._values |= levels
    return contents, saved.notes, fitted


def _place(component: str | None, names: list[str], label: str) -> int:
    if not component:
        raise InputError(f"{label} is a ranking; name one of its parts with --component: {some(names)}.")
    places = [at for at, name in enumerate(names) if name == component]
    places = places or [at for at, name in enumerate(names) if match_key(name) == match_key(component)]
    if len(places) > 1:
        raise InputError(f"{label} has {len(places)} parts named {component!r}; give each a name of its own on Parts.")
    if not places:
        near = get_close_matches(component, names, 1)
        raise InputError(f"component is {component!r}; {label} has no such part, but has {some(near or names)}.")
    return places[0]


def _in_hours(data: Data, options: Options, unit: str, year: float, names: list[str], progress: Progress) -> Any:
    """The history in this part's running hours, as the ranking takes it; None if it is in hours already."""
    if unit == HOURS:
        return None
    hours = (year if unit in PER_YEAR else IN_A_YEAR[HOURS]) / IN_A_YEAR[unit]
    return read_life_groups(data, replace(options, hours_per_unit=hours), progress, names)
