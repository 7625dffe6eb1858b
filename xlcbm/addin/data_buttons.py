"""Fit data, Rank parts and Forecast fleet: read the selection, show how, write a workbook, and open it."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from xlcbm.addin.asking import WORKBOOK, answered, ask_inputs, ask_target, read_asking
from xlcbm.addin.host import Host, Reply
from xlcbm.addin.selection import extent, selected, whole_sheet
from xlcbm.data.grid import Grid
from xlcbm.data.groups import Groups
from xlcbm.data.lives import LifeFile, read_life_groups, read_lives
from xlcbm.data.options import Options
from xlcbm.data.readings import read_reading_groups, read_readings
from xlcbm.errors import FileError, InputError, MissingInputsError, Question, UnclearError
from xlcbm.inputs.field import CURRENCY, FAILURE_LEVEL, HOURS_PER_UNIT, NEW_LEVEL
from xlcbm.inputs.forecast import NEXT_PM, YEAR
from xlcbm.inputs.vocabulary import INPUTS, left_out
from xlcbm.jobs.fit import FitOfData, fit_degradation, fit_life
from xlcbm.jobs.forecast import forecast_fleet
from xlcbm.jobs.groups import fit_groups
from xlcbm.jobs.rank import rank_file
from xlcbm.model.policy import LEVEL, POLICIES

KINDS = ("Lives: ages at failure, inspections, or work orders", "Wear: a sensor's readings over time")
COSTS = ("Mine: I will type my machine and costs now", "The paper's example, until I type mine into the calculator")
MARKS = ("The cheapest", "My own")
GO_ON = "That is right: go on"

_DECISION = "The machine and the costs:"
_MOST_ROWS_NAMED = 8


def fit(host: Host) -> Reply:
    grid = selected(host)
    if host.choose(f"What does {extent(grid)} hold?", KINDS) == [0]:
        readers: tuple[Callable[..., Any], ...] = read_lives, read_life_groups
        levels: tuple[Any, ...] = ()
    else:
        readers, levels = (read_readings, read_reading_groups), _levels(host)
    file = _read(host, grid, lambda options: readers[bool(options.group_by)](grid, options, *levels, host.progress))
    fitted: Callable[..., FitOfData] = fit_degradation if levels else fit_life
    given: dict[str, Any] = {}
    if levels and host.choose("The fit replays its thresholds on your readings. At which costs?", COSTS) == [0]:
        given = ask_inputs(host, _DECISION, left_out({}), time_unit=file.time_unit)
    target = _target(host, "fit")
    how: dict[str, Any] = {"overwrite": target.exists(), "progress": host.progress}
    if not isinstance(file, Groups):
        found = fitted(file, progress=host.progress).recommend(progress=host.progress, **given)
        # Those of lives were shown with the account.
        notes = [note for note in found.notes if note not in file.notes] if levels else []
        return _opening(target, notes + found.to_workbook(target, **how))
    fits, refused = groups = fit_groups(file, fitted, progress=host.progress)
    reasons = _first([f"{name} has no fit: {reason}" for name, reason in refused.items()])
    if not fits:
        raise InputError("\n".join(reasons))
    return _opening(target, reasons + groups.to_workbook(target, **how, **given))


def forecast(host: Host) -> Reply:
    grid, levels = selected(host), _levels(host)
    file = _read(host, grid, lambda options: read_readings(grid, options, *levels, host.progress))
    values = ask_inputs(host, _DECISION, left_out({}), [NEXT_PM, YEAR, INPUTS["policy"], CURRENCY], file.time_unit)
    mark = POLICIES[values.get("policy", LEVEL)].mark
    if host.choose(f"Which {mark.name}s should the actions follow?", MARKS) == [1]:
        values |= ask_inputs(host, f"Your own {mark.name}s:", [INPUTS[name] for name in mark.names], (), file.time_unit)
    target = _target(host, "forecast")
    found = forecast_fleet(file, progress=host.progress, **values)
    found.to_workbook(target, overwrite=target.exists(), progress=host.progress)
    return _opening(target, [note for note in found.notes if note not in file.notes])


def _levels(host: Host) -> tuple[float | None, float | None]:
    text = "In the sensor's own unit. The failure level can be automatic only where some units failed."
    levels = ask_inputs(host, text, [], [FAILURE_LEVEL, NEW_LEVEL])
    return levels.get(FAILURE_LEVEL.name), levels.get(NEW_LEVEL.name)


def _read(host: Host, grid: Grid, read: Callable[[Options], Any]) -> Any:
    """Reads until the user agrees with how it was read."""
    options = Options()
    while True:
        file, options = read_asking(host, read, options)
        # Only a fit finds that life records hold several populations.
        known = fit_life(file).recommend() if isinstance(file, LifeFile) else file
        question = _show(host, [grid], file.account + known.notes, {one.offer: one for one in known.questions})
        if question is None:
            return file
        options = answered(host, question, options)


def rank(host: Host) -> Reply:
    grid = selected(host)
    history, history_options = _history(host, grid)
    options, shared = Options(), dict[str, Any]()
    while True:
        try:
            done = rank_file(grid, options, shared, host.progress, (history, history_options) if history else None)
            break
        except MissingInputsError as error:
            if "life_scale" in error.names:
                raise FileError(
                    f"{extent(grid)} has no column for life_scale or wear_time; add one, "
                    "or put the parts' work orders on another sheet of this workbook."
                ) from error
            text = "The list has no column for these. Give a value for all its parts:"
            shared |= ask_inputs(host, text, [INPUTS[name] for name in error.names])
        except UnclearError as error:
            # All else about the history is settled.
            if error.question.flag == HOURS_PER_UNIT.flag:
                history_options = answered(host, error.question, history_options)
            else:
                options = answered(host, error.question, options)
    bad_rows = _first([f"Left out: {row}" for row in done.bad_rows])
    if not done.ranked:
        raise InputError("\n".join([f"No row of {extent(grid)} could be computed.", *bad_rows, *done.notes]))
    _show(host, [grid, history] if history else [grid], done.account + done.notes + bad_rows, {})
    target = _target(host, "ranking")
    done.to_workbook(target, overwrite=target.exists(), progress=host.progress)
    return _opening(target, [])


def _history(host: Host, parts: Grid) -> tuple[Grid | None, Options]:
    sheets = [one for one, visible in host.sheets().items() if visible and one != parts.name and host.used(one).bottom]
    choices = ["The list's own columns", *(f"The work orders or life records on {sheet}" for sheet in sheets)]
    if not sheets or not (place := host.choose("Where do the parts' lives come from?", choices)[0]):
        return None, Options()
    grid = whole_sheet(host, sheets[place - 1])
    return grid, read_asking(host, lambda options: read_life_groups(grid, options, host.progress), Options())[1]


def _show(host: Host, grids: Sequence[Grid], lines: Sequence[str], offers: Mapping[str, Question]) -> Question | None:
    """Shows how the data were read. Gives the offer that the user takes, or None to go on."""
    title = f"How {' and '.join(map(extent, grids))} {'were' if grids[1:] else 'was'} read:"
    text = "\n".join([title, "", *dict.fromkeys(lines)])
    if not offers:
        host.confirm(f"{text}\n\nIf that is right, go on.")
        return None
    return [None, *offers.values()][host.choose(text, [GO_ON, *offers])[0]]


def _target(host: Host, what: str) -> Path:
    return ask_target(host, f"{Path(host.name).stem} {what}.xlsx", WORKBOOK)


def _first(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_ROWS_NAMED
    return lines[:_MOST_ROWS_NAMED] + [f"There are {more:,} more."] * (more > 0)


def _opening(target: Path, notes: Sequence[str]) -> Reply:
    return Reply("done", str(target), "\n".join(notes))
