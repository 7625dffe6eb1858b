"""A portfolio's components from a user's file."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from xlcbm.analysis.history import needs_life
from xlcbm.analysis.portfolio import COLUMNS, DEFAULTS, BadRow
from xlcbm.data.attempts import Reader
from xlcbm.data.column import Column, as_name
from xlcbm.data.grid import Data
from xlcbm.data.meaning.roles import Meaning
from xlcbm.data.numbers import has_percent, is_number
from xlcbm.data.options import Options
from xlcbm.data.source import Cell, Unreadable, is_blank, shown, spelt
from xlcbm.data.table import Table, open_table
from xlcbm.data.titles import Role, time_unit, words
from xlcbm.data.values import Values
from xlcbm.errors import FileError, MissingInputsError
from xlcbm.inputs.declaration import Curve, Input
from xlcbm.inputs.field import CURRENT_AGE, CURRENT_LEVEL, FAILURE_LEVEL
from xlcbm.inputs.vocabulary import HOURS, INPUTS, LIFE_INPUTS, foreign_to_policy, left_out
from xlcbm.model.policy import LEVEL, POLICIES
from xlcbm.progress import Progress, silent
from xlcbm.words import some

MOST_COMPONENTS = 100_000

_ALSO = {
    "life_scale": "|weibull scale",
    "life_shape": "|weibull shape",
    "fleet_size": "|fleet|installed base|quantity|qty",
    "hours_per_year": "|(running|operating) hours( (a|per) year)?|hours a year|(annual|yearly) (running )?hours",
    "current_level": "|level|(today s |current )?degradation level|today s level|level today|level now",
    "current_age": "|age|age today|age now|today s age",
}


def _is_numeric(item: Input) -> bool:
    return not (item.choices or isinstance(item, Curve))


COMPONENT = Role("component", "component( name)?", "component|name|part|item|asset|description", numeric=False)
_ROLES = {
    item.name: Role(
        item.name,
        f"({words(item.name)}|{words(item.label)}{_ALSO.get(item.name, '')})( hours| h)?",
        numeric=_is_numeric(item),
    )
    for item in COLUMNS
}
ROLES = (*_ROLES.values(), COMPONENT)


@dataclass(frozen=True)
class ComponentsFile:
    components: list[dict[str, Any]]
    """As `rank_portfolio` takes them, each with its `row`."""
    bad_rows: list[BadRow]
    account: list[str]
    values: Values | None = field(default=None, compare=False)
    """What was read, for a workbook that is to hold it."""


def read_components(
    source: Data, options: Options, shared: Mapping[str, Any], progress: Progress = silent, *, lives_needed: bool = True
) -> ComponentsFile:
    """`shared` holds the inputs for rows that leave them blank."""
    opened = partial(open_table, source, ROLES, COMPONENT, most_rows=MOST_COMPONENTS)
    return Reader(source, opened, lambda table, _: _components(table, shared, lives_needed)).read(options, progress)


def _components(table: Table, shared: Mapping[str, Any], lives_needed: bool) -> ComponentsFile:
    meaning = Meaning(table, ROLES)
    name = meaning.find(COMPONENT)
    found = {
        item: meaning.find(_ROLES[item.name], mend="leave one out with --skip-column")
        for item in COLUMNS
        if item is not CURRENT_AGE
    }
    # Only some policies need an age, so any other list may hold ages of whatever kind.
    if found[INPUTS["policy"]] is not None or not POLICIES[shared.get("policy", LEVEL)].level_only:
        found[CURRENT_AGE] = meaning.find(_ROLES[CURRENT_AGE.name], mend="leave one out with --skip-column")
    columns = {item: column for item, column in found.items() if column is not None}
    _require_columns(meaning, columns, shared, lives_needed)
    if name is None and not lives_needed:
        raise meaning.missing(COMPONENT, "component")

    read = Values(meaning)
    cells = {column: column.unpacked() for column in meaning.used}
    numbers = read.numbers([column for item, column in columns.items() if _is_numeric(item)])
    names = [""] * len(table) if name is None else list(map(as_name, cells[name]))
    if name:
        read.require_legible(name)
    levels = [item for item in (CURRENT_LEVEL, FAILURE_LEVEL) if item in columns]
    components, bad_rows = [], []
    for index, row in enumerate(table.rows.tolist()):
        values: dict[str, Any] = {"component": names[index], "row": row}
        cause = f"{table.overlong[row]}." if row in table.overlong else None
        if name is not None and isinstance(cells[name][index], Unreadable):
            cause = f"component is {shown(cells[name][index])}; it must be a name."
        for item, column in columns.items():
            cell = cells[column][index]
            number = float(numbers[column][index]) if column in numbers else math.nan
            if not math.isnan(number):
                values[item.name] = number
            elif isinstance(cell, Unreadable) or (_is_numeric(item) and is_number(cell)):
                allowed = item.allowed if isinstance(cell, Unreadable) else read.a_number(cell)
                cause = cause or f"{item.name} is {shown(cell)}; it must be {allowed}."
            elif not is_blank(cell):
                values[item.name] = _word(item, cell)
        values = filled(values, shared)
        percent = {item.name: has_percent([cells[columns[item]][index]]) for item in levels}
        if "failure_level" in values and percent.get("current_level") and not percent["failure_level"]:
            cause = cause or "current_level is a percentage; beside a failure_level it must be the sensor's reading."
        if cause:
            bad_rows.append(BadRow(row, names[index], cause))
        else:
            components.append(values)
    for key, default in DEFAULTS.items():
        if without := [values["row"] for values in components if key not in values]:
            meaning.remark(
                f"{key} is taken as {default:g} in "
                + ("every row." if len(without) == len(components) else f"row {some(without)}.")
            )
    for note in read.notes():
        meaning.remark(note)
    return ComponentsFile(components, bad_rows, read.account(), read)


def filled(values: Mapping[str, Any], shared: Mapping[str, Any]) -> dict[str, Any]:
    """A row with those of the shared inputs that apply to it."""
    foreign = [] if needs_life(values) else list(LIFE_INPUTS)
    if {"degradation", "wear_time"} & values.keys():
        foreign += ["degradation", "curvature", "wear_curve"]
    if (policy := values.get("policy", shared.get("policy", LEVEL))) in POLICIES:
        foreign += foreign_to_policy(policy)
    return {name: value for name, value in shared.items() if name not in foreign} | dict(values)


def _word(item: Input, cell: Cell) -> str:
    """A choice as it is declared, however it was spaced or capitalised; other text as it stands."""
    same = (choice for choice in item.choices if re.sub(r"\W", "", choice) == words(spelt(cell)).replace(" ", ""))
    return next(same, spelt(cell))


def _require_columns(meaning: Meaning, columns: Mapping[Input, Column], shared: Mapping[str, Any], lives: bool) -> None:
    missing = [item.name for item in left_out(shared) if item not in columns]
    names = tuple(missing)
    if lives and not {"life_scale", "wear_time"} & {item.name for item in columns}:
        missing.insert(0, "life_scale (or wear_time, or give --history)")
        names = ("life_scale", *names)
    if missing:
        unknown = meaning.free()
        raise MissingInputsError(
            f"{meaning.table.label} has no column for {', '.join(missing)}"
            + (f", and these are not known: {some(unknown)}" if unknown else "")
            + "; see xlcbm portfolio --help, or start from --template.",
            names,
        )
    for item, column in columns.items():
        unit = time_unit(column.full_title)
        if item.unit == HOURS and unit not in (None, "hours"):
            raise FileError(f"{meaning.table.label}: {column} is in {unit}; a portfolio's times must be in hours.")
