"""The Downtime sheet's helper: the costs and downtimes that follow from the parts of a service visit."""

import math
from collections.abc import Mapping
from typing import Any

from xlcbm.inputs.declaration import Input
from xlcbm.inputs.vocabulary import HOURS, INPUTS, MONEY
from xlcbm.workbook.calculator.sheets.steps import Steps
from xlcbm.workbook.common.input_cells import Link, input_row
from xlcbm.workbook.common.page import Page, shift
from xlcbm.workbook.common.placement import moved_flag


def _part(name: str, label: str, meaning: str, unit: str, example: float) -> Input:
    return Input(name, label, meaning, "", unit, example, low_allowed=True)


# The examples are Section 6's.
SERVICE = (
    _part("labour_rate", "Labour rate", "What a technician costs for one unit of time.", MONEY, 100.0),
    _part("part_price", "Part price", "The price of the component.", MONEY, 50.0),
    _part("call_out_cost", "Call-out fee", "What a visit costs besides the technician's travel time.", MONEY, 0.0),
    _part("damage_cost", "Damage", "The damage that a failure does to other components.", MONEY, 400.0),
    _part("travel_time", "Travel time", "The technician's travel for one visit.", HOURS, 2.0),
    _part("wrenching_time", "Wrenching time", "The replacement itself.", HOURS, 0.5),
    _part("stopping_time", "Stopping time", "Stopping and starting the machine for this component alone.", HOURS, 0.0),
    _part("response_time", "Response time", "From a failure until the technician sets out.", HOURS, 6.0),
)
DERIVED = {
    "replacement_cost": "part_price+wrenching_time*labour_rate",
    "travel_cost": "call_out_cost+travel_time*labour_rate",
    "breakdown_cost": "damage_cost",
    "replacement_downtime": "wrenching_time",
    # The machine keeps running while the technician travels to a planned visit.
    "extra_downtime": "stopping_time",
    "breakdown_downtime": "response_time+travel_time",
}
_NOTE = (
    ("These change no result until you type them into the", "Each part of the visit must be a number, 0 or more,"),
    ("input cells, or link one: =derived_travel_cost", "and stand beside its label."),
)


def starting_values(values: Mapping[str, Any]) -> dict[str, float]:
    """One visit that gives the costs and downtimes in `values`. Inputs linked to the helper leave it the examples."""
    examples = {item.name: float(item.example or 0) for item in SERVICE}
    given = [values.get(name, INPUTS[name].example) for name in DERIVED]
    if any(isinstance(value, Link) for value in given):
        return examples
    replacement, travel, damage, wrenching, stopping, breakdown = given
    # A round rate that leaves at least half of the replacement's cost to the part.
    labour = 10.0 ** math.floor(math.log10(replacement / wrenching / 2))
    travel_time = min(travel / labour, breakdown / 2)
    found = {
        "labour_rate": labour,
        "part_price": replacement - wrenching * labour,
        "call_out_cost": travel - travel_time * labour if travel_time < travel / labour else 0.0,
        "damage_cost": damage,
        "travel_time": travel_time,
        "wrenching_time": wrenching,
        "stopping_time": stopping,
        "response_time": breakdown - travel_time,
    }
    return {name: float(f"{value:.15g}") for name, value in found.items()}


def write_steps(steps: Steps) -> None:
    steps.heading("The parts of a service visit")
    # No formula of ours reads this name, but it is released.
    steps.text("service_labels", '"|' + "|".join(item.label for item in SERVICE) + '|"')
    names = ",".join(item.name for item in SERVICE)
    numbers = f"COUNT({names})={len(SERVICE)},MIN({names})>=0"
    in_place = f"MAX({','.join(moved_flag(item.name) for item in SERVICE)})=0"
    steps.add("service_ready", f"IFERROR(AND({in_place},{numbers}),FALSE)", "Each is a number, in its own row")
    for name, formula in DERIVED.items():
        steps.add(f"derived_{name}", formula, INPUTS[name].label, when="service_ready")


def put_input_row(page: Page, row: int, item: Input, value: Any) -> None:
    """An input of the Downtime sheet, whose times are in the unit of downtime."""
    input_row(page, f"B{row}", item, value)
    if item.unit == HOURS:
        page.formula(f"D{row}", "downtime_word", "row note indent shrink")
    elif item.name == "labour_rate":
        page.formula(f"D{row}", 'TRIM(money_word&" per "&downtime_one)', "row note indent shrink")


def write(page: Page, top: int, values: Mapping[str, Any]) -> int:
    """In columns B to E, from row `top`. Returns the last row."""
    page.heading(f"B{top}:E{top}", "Helper: the parts of a service visit")
    start = starting_values(values)
    for row, item in enumerate(SERVICE, top + 1):
        put_input_row(page, row, item, values.get(item.name, start[item.name]))

    top += len(SERVICE) + 2
    page.heading(f"B{top}:E{top}", "That gives", ["Derived", "In use", ""])
    for row, name in enumerate(DERIVED, top + 1):
        cell = f"C{row}"
        page.put(f"B{row}", INPUTS[name].label, "row")
        page.result(cell, f"derived_{name}", "row round bold", when="service_ready")
        page.result(shift(cell, 0, 1), name, "row round note", when=f"ISNUMBER({name})")
        page.put(f"E{row}", None, "row")
    for down, (usual, otherwise) in enumerate(_NOTE, 1):
        page.formula(f"B{row + down}", f'IF(service_ready,"{usual}","{otherwise}")', "note")
    return row + len(_NOTE)
