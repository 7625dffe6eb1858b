"""Turning a file's times into the unit of the fit."""

import numpy as np

from xlcbm.data.column import Column
from xlcbm.data.meaning.times import HOURS_IN, Scale, scale_named
from xlcbm.data.options import ASK_HOURS
from xlcbm.data.values import Values
from xlcbm.model.arrays import Floats
from xlcbm.words import some


def conversion(values: Values, scale: Scale, units: Column | None = None) -> tuple[str, Floats | float]:
    """The unit that the fit will be in, and what each row's times are multiplied by."""
    meaning, given = values.meaning, values.options.hours_per_unit
    if units is not None:
        cells, codes = units.coded
        scales = [scale_named(cell) for cell in cells]
        known = np.array([each.unit is not None for each in scales])
        values.require(known[codes], units, "a unit such as hours or days", "unit")
        found = {scales[code] for code in np.unique(codes[values.live])}
        if scale.unit and {each.unit for each in found} != {scale.unit} and len(found) == 1:
            why = f"{units} gives another unit than the title, which says {scale.unit}; correct one, or add "
            raise meaning.ask(why + units.after("--skip-column"), f"Leave out {units}?", "--skip-column", [units])
        if len(found) > 1:
            hours = _in_hours(values, units, found)
            return "hours", scale.factor * np.array([hours.get(each, np.nan) for each in scales])[codes]
        own = found.pop()
        scale = Scale(own.unit, own.factor if scale.factor == 1 else scale.factor)
    if given is not None:
        meaning.remark(f"Times are multiplied by {given:g} to give running hours.")
        return "hours", given
    unit = scale.unit or "hours"
    if scale.factor != 1:
        meaning.remark(f"Times are multiplied by {scale.factor:,.15g} to give {unit}.")
    if unit != "hours":
        meaning.suggest(
            ASK_HOURS,
            f"The times are in {unit}, and so is the fit. Give the machine's times in {unit} too, "
            "or convert with --hours-per-unit.",
        )
    return unit, scale.factor


def _in_hours(values: Values, units: Column, found: set[Scale]) -> dict[Scale, float]:
    meaning, given = values.meaning, values.options.hours_per_unit
    others = sorted({each.unit or "" for each in found} - {"hours"})
    if given is not None and len(others) == 1:
        sizes = {others[0]: given}
    elif given is None and set(others) <= HOURS_IN.keys():
        sizes = {unit: HOURS_IN[unit] for unit in others}
    elif len(others) == 1:
        why = f"{units} mixes hours and {others[0]}; give the hours in one of the {others[0]} with --hours-per-unit"
        raise meaning.ask(why, f"How many running hours is one of the {others[0]}?", "--hours-per-unit", ())
    else:
        why = f"{units} mixes {some(others)}; give all times in one unit, or choose rows with --where"
        raise meaning.ask(
            why, "Which rows should be read?", "--where", [f"{units.key}={name}" for name in units.named[0]]
        )
    if sizes:
        rates = some([f"{unit} by {size:g}" for unit, size in sizes.items()])
        advice = "" if given else " That is round the clock; --hours-per-unit gives the running hours instead."
        note = f"{units} mixes units, so hours are found by multiplying {rates}.{advice}"
        if given:
            meaning.notes.append(note)
        else:
            meaning.suggest(ASK_HOURS, note)
    return {each: each.factor * sizes.get(each.unit or "", 1.0) for each in found}
