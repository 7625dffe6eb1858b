"""What an old calculator hands on to a new one: its inputs and its behaviours, as values."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlcbm.errors import InputError
from xlcbm.inputs.behaviour import Behaviour
from xlcbm.inputs.field import USER_UNITS
from xlcbm.inputs.vocabulary import BASIC_BEHAVIOUR, BUSINESS_CASE, COSTS, DOWNTIMES, INPUTS, PAIR_INPUTS
from xlcbm.words import listed
from xlcbm.workbook.calculator.layout import ALL_COSTS, FORMAT_NAME, KEY_INPUTS, OWN_READINGS, SETTINGS, sheets
from xlcbm.workbook.calculator.read import check_format, read_listed
from xlcbm.workbook.calculator.refresh import ADD_IN_CALL
from xlcbm.workbook.common.placement import realign
from xlcbm.xlsx.cells import CellError, Cells
from xlcbm.xlsx.formulas.calculation import Calculation
from xlcbm.xlsx.package import Package

_NAMES = (
    *("component", "behaviour", *KEY_INPUTS),
    *(item.name for item in (*ALL_COSTS, *BUSINESS_CASE, *DOWNTIMES, *USER_UNITS, *SETTINGS)),
    *(f"try_{item.name}" for item in (*PAIR_INPUTS, *OWN_READINGS)),
    *("travel_ratios", "breakdown_ratios", "cost_margin", "wanted_downtime_saving"),
    *("labour_rate", "part_price", "travel_time", "wrenching_time", "response_time", "damage_cost"),
)
_REQUIRED = tuple(item.name for item in BASIC_BEHAVIOUR + COSTS + DOWNTIMES if item.name != "wear_curve")
_REMADE = (
    *("Calculator", "Sensitivity", "Landscape", "PM comparison", "Downtime", "Frontier", "Behaviours", "Summary"),
    "Function examples",
)


@dataclass(frozen=True)
class Carried:
    cells: dict[str, Any]
    """Input cells by defined name, unchecked; an axis is a list."""
    listed: dict[str, Behaviour]
    examples: set[str]
    """The inputs that were still marked as examples."""
    notes: list[str]
    """What was left behind."""
    lives_only: bool = False


def read_old(path: Path) -> Carried:
    """Read as much as is left of a calculator of any format. The file is not changed."""
    book = Cells(Package.open(path))
    moves = realign(book)
    old = _Old(book)
    if old.has("order_problem") and old.named("order_problem")[0][0]:
        raise InputError(f"The inputs of {path} have been sorted or moved, and stand under other names; undo that.")
    cells: dict[str, Any] = {}
    formulas, lost = [], []
    for name in _NAMES:
        if not old.has(name):
            lost += [name] * (name in _REQUIRED)
            continue
        values, linked = old.named(name)[0], old.cells.has_formula(old.cells.area(name))
        if name == "hours_per_year" and linked and old.has("whole_year") and values == old.named("whole_year")[0]:
            continue
        if any(isinstance(value, CellError) for value in values) or (linked and values == [None]):
            lost.append(name)
        elif name.endswith("_ratios"):
            cells[name] = list(values)
        else:
            cells[name] = "" if values[0] is None else values[0]
        formulas += [name] * (linked and name in cells)
    if {item.name for item in COSTS} <= set(lost) and not old.has("status"):
        notes = ["The Calculator sheet was gone, so its inputs take the paper's example."]
    else:
        notes = [f"Gone or showing an error, and so back at the example or default: {listed(lost)}."] if lost else []

    notes += moves
    skipped: list[str] = []
    behaviours = read_listed(old.named, skipped)
    notes += [f"Left behind: {reason}" for reason in skipped]
    if old.has("behaviour_list") and old.cells.has_formula(old.cells.area("behaviour_list")):
        formulas.append("cells of the Behaviours sheet")
    if formulas:
        notes.append(f"These were formulas, and are now values: {listed(formulas)}.")
    if others := old.other_sheets():
        notes.append(f"Left behind: the sheet{'s' * (len(others) > 1)} {listed([repr(title) for title in others])}.")
    notes.append(f"Only inputs and behaviours were carried over; your own cells, formats and notes stay in {path}.")
    examples = {name for name in _REQUIRED if old.is_example(name, cells.get(name))}
    return Carried(cells, behaviours, examples, notes, old.has("lives_only") and old.named("lives_only") == [[1]])


class _Old:
    """A calculator whose workings may be gone."""

    def __init__(self, cells: Cells) -> None:
        self.cells, self._instead = cells, dict[str, list[list[Any]]]()
        # An input may be a formula, whose stored result is missing or old.
        self._calculation = Calculation(cells, ADD_IN_CALL)
        if not self.has(FORMAT_NAME) and (self.has("calculator_inputs") or self.has("behaviour_list")):
            inputs = [name for name in KEY_INPUTS if name in cells.names]
            self._instead = {
                FORMAT_NAME: [[2.0 if self.has("behaviour_table") else 1.0]],
                "input_names": [[name] for name in inputs],
                "input_titles": [[INPUTS[name].label] for name in inputs],
            }
        known = self._instead or self.has(FORMAT_NAME)
        check_format(self.named(FORMAT_NAME)[0][0] if known else None, cells.package.label)

    def has(self, name: str) -> bool:
        return self.cells.find(name) is not None

    def named(self, name: str) -> Sequence[Sequence[Any]]:
        return self._instead.get(name) or self._calculation.named(name)

    def is_example(self, name: str, value: Any) -> bool:
        """Format 1 has no marks, so there the value must tell."""
        mark = f"example_{name}"
        return self.named(mark) == [[1]] if self.has(mark) else bool(value == INPUTS[name].example)

    def other_sheets(self) -> list[str]:
        """Those that a new calculator does not have: the user's own, and a fit's."""
        roles = sheets(int(self.named(FORMAT_NAME)[0][0]), self.cells.names)
        remade = [role for role in roles if role.title in _REMADE or (role.workings and role.title != "Data")]
        places = [self.cells.find(name) for name in ("function_examples", *(r.landmark for r in remade))]
        own = {area.sheet for area in places if area}
        return [title for title in self.cells.sheets if title not in own]
