"""The inputs that a calculator workbook holds, from a file or from a running spreadsheet."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from xlcbm.analysis.rates import require_readings
from xlcbm.errors import FileError, InputError
from xlcbm.inputs.behaviour import Behaviour, behaviour_from, mark_of
from xlcbm.inputs.costs import Costs, Downtimes, costs_from, downtimes_from
from xlcbm.inputs.declaration import Input
from xlcbm.inputs.practice import Practice, practice_from
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, BUSINESS_CASE, DOWNTIMES, INPUTS
from xlcbm.workbook.calculator.formulas import optional
from xlcbm.workbook.calculator.layout import (
    ALL_COSTS,
    COMPARISONS,
    FORMAT_NAME,
    FORMAT_VERSION,
    KEY_INPUTS,
    LIST_ROOM,
    LISTED,
    TYPED,
)

Named = Callable[[str], Sequence[Sequence[Any]]]
"""Gives the rows of values under a defined name, or raises `FileError` if it is gone."""


@dataclass(frozen=True)
class Wanted:
    in_use: Behaviour
    listed: dict[str, Behaviour]
    costs: Costs
    downtimes: Downtimes | None = None
    """None where the Downtime sheet is gone, or one of them is not allowed."""
    version: int = FORMAT_VERSION
    inputs: tuple[str, ...] = KEY_INPUTS
    """The inputs of a behaviour that this workbook has, in the order of its keys."""
    comparisons: str = "quick"
    practice: Practice = field(default_factory=lambda: practice_from({}))
    """Today's interval and the sensor's price."""
    curves: Mapping[str, str | float] = field(default_factory=dict)
    """Each wear curve as it was typed, which is how formulas know it: by the listed name, or "" for the one in use."""
    ends: Mapping[str, float | None] = field(default_factory=dict)
    """Of a fit's range; see `case.with_case`."""


def check_format(version: object, label: str) -> None:
    """`version` is the value of the format cell, or None where the workbook has none."""
    if not isinstance(version, int | float) or version < 1:
        raise FileError(f"{label} is not an xlcbm calculator; make one with xlcbm new.")
    if version > FORMAT_VERSION:
        raise FileError(
            f"{label} has format version {version:g}, and this xlcbm reads up to {FORMAT_VERSION}; upgrade xlcbm."
        )


def read_wanted(named: Named) -> Wanted:
    """Check every input that Refresh depends on. The rules are those of the workbook's own checks."""
    try:
        return _read_wanted(named)
    except InputError:
        # A value that stands under another's name is not itself the fault.
        with suppress(FileError):
            if isinstance(moved := named("order_problem")[0][0], str) and moved:
                raise InputError(moved) from None
        raise


def _read_wanted(named: Named) -> Wanted:
    version, inputs = int(named(FORMAT_NAME)[0][0]), input_names(named)
    listed = read_listed(named)
    picked = tidy_name(named("behaviour")[0][0])
    matches = [name for name in listed if name.lower() == picked.lower()]
    if picked.lower() in ("", TYPED.lower()):
        in_use = behaviour_from({name: _cell(named, INPUTS[name]) for name in inputs}, skip_foreign=True)
    else:
        if not matches:
            raise InputError(f"behaviour is {picked!r}; it must be {TYPED!r} or a name on the Behaviours sheet.")
        in_use = listed[matches[0]]
    if version == 1:
        # Its formulas know only the three costs, whatever names its user has added.
        costs = costs_from({item.name: _cell(named, item) for item in ALL_COSTS if not optional(item)})
        return Wanted(in_use, listed, costs, _downtimes(named), version, inputs)
    costs = costs_from({item.name: _cell(named, item) for item in ALL_COSTS})
    require_readings(in_use, costs)
    comparisons = COMPARISONS.choice(_cell(named, COMPARISONS) or COMPARISONS.default)
    if version == 2:
        _require_format_2(in_use, *listed.values())
        return Wanted(in_use, listed, costs, _downtimes(named), version, inputs, comparisons)
    curves = {name: _as_typed(values.get("wear_curve")) for _, name, values in _rows(named)}
    own = _as_typed(_cell(named, INPUTS["wear_curve"])) if in_use.wear_curve and not matches else ""
    curves[""] = curves[matches[0]] if matches else own
    practice = practice_from({item.name: _cell(named, item) for item in BUSINESS_CASE})
    practice.check_against(in_use.pm_interval)
    return Wanted(in_use, listed, costs, _downtimes(named), version, inputs, comparisons, practice, curves)


def _require_format_2(*behaviours: Behaviour) -> None:
    """Its formulas would call an age a threshold."""
    if any(not mark_of(behaviour).needs_sensor for behaviour in behaviours):
        raise InputError(
            "policy is 'age', for which this older calculator has no formulas; "
            "carry its inputs into a new one with xlcbm new FILE --from OLD."
        )


def _as_typed(curve: object) -> str | float:
    return curve if isinstance(curve, float) else tidy_name(curve).lower()


def input_names(named: Named) -> tuple[str, ...]:
    """The inputs of a behaviour that the workbook has. One that it lacks takes its default."""
    if named(FORMAT_NAME)[0][0] == 1:
        return tuple(item.name for item in BASIC_BEHAVIOUR if item.name != "wear_curve")
    names = tuple(str(row[0]) for row in named("input_names") if row[0])
    for name in names:
        if name not in KEY_INPUTS:
            raise FileError(f"The workbook has the input {name[:40]!r}, which this xlcbm does not know; upgrade xlcbm.")
    return names


def read_listed(named: Named, skipped: list[str] | None = None) -> dict[str, Behaviour]:
    """The Behaviours sheet. A row that is not allowed is refused, or its reason is added to `skipped`."""
    listed: dict[str, Behaviour] = {}
    for number, name, values in _rows(named):
        where = f"Behaviour {number} of the Behaviours sheet" + (f" ({name!r})" if name else "")
        try:
            if number > (LISTED if named(FORMAT_NAME)[0][0] == 1 else LIST_ROOM) or len(listed) == LISTED:
                raise InputError(f"{where} lies beyond the {LISTED} rows that the list can hold.")
            if not name or name.lower() in [TYPED.lower(), *map(str.lower, listed)]:
                raise InputError(f"{where} needs a name of its own.")
            listed[name] = _behaviour(values, where)
        except InputError as error:
            if skipped is None:
                raise
            skipped.append(str(error))
    return listed


def named_or_none(named: Named, name: str) -> Any:
    """The rows under a defined name; None if it is gone."""
    with suppress(FileError):
        return named(name)
    return None


def tidy_name(value: object) -> str:
    """As the sheet's TRIM gives it."""
    text = f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)
    return " ".join(word for word in text.split(" ") if word)


def _cell(named: Named, item: Input) -> Any:
    try:
        value = named(item.name)[0][0]
    except FileError:
        if optional(item):
            return None
        raise
    return None if isinstance(value, str) and not value.strip() else value


def _downtimes(named: Named) -> Downtimes | None:
    try:
        return downtimes_from({item.name: _cell(named, item) for item in DOWNTIMES})
    except (FileError, InputError):
        return None


def _behaviour(values: dict[str, Any], where: str) -> Behaviour:
    try:
        return behaviour_from(values, skip_foreign=True)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _rows(named: Named) -> Iterator[tuple[int, str, dict[str, Any]]]:
    """The number, the name and the filled cells of each row that holds something."""
    inputs, old = input_names(named), named(FORMAT_NAME)[0][0] == 1
    if (rows := named_or_none(named, "behaviour_list" if old else "behaviour_table")) is None:
        return
    if old and len(rows[0]) != 1 + len(inputs):
        raise InputError("The list on the Behaviours sheet has gained or lost a column; put its columns back.")
    columns = {name: place for place, name in enumerate(inputs, 1)} if old else _columns(named, inputs, rows[0])
    for number, row in enumerate(rows if old else rows[1:], 1):
        values = {name: row[place] for name, place in columns.items() if tidy_name(row[place])}
        if tidy_name(row[0]) or values:
            yield number, tidy_name(row[0]), values


def _columns(named: Named, inputs: Sequence[str], header: Sequence[Any]) -> dict[str, int]:
    """Each input's column, by its title. A column of the user's own is passed over, unless it may be a renamed one."""
    found = [str(cell).lower() for cell in header]
    titles = dict(zip(inputs, (str(row[0]) for row in named("input_titles") if row[0]), strict=True))
    columns = {name: found.index(title.lower()) for name, title in titles.items() if title.lower() in found}
    lost = [title for name, title in titles.items() if name not in columns]
    if lost and len(header) - 1 > len(columns):
        raise InputError(f"The Behaviours sheet has no column titled {lost[0]!r}; put that title back.")
    return columns
