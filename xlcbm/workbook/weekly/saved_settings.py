"""Reading the Settings sheet back, whatever was moved on it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from xlcbm.errors import FileError, InputError
from xlcbm.inputs.declaration import Input
from xlcbm.model.marks import MARKS
from xlcbm.workbook.weekly.layout import SETTINGS, twin_of
from xlcbm.workbook.weekly.reading_options import is_reading_setting
from xlcbm.workbook.weekly.saved import Saved
from xlcbm.xlsx.cells import Area, CellError, Value

_ADD_IN_CALL = r"CBM_\w+\("
_CELL_OF_THIS_SHEET = re.compile(r"(?<![\w!:$.])\$?[A-Z]{1,3}\$?\d+(?![\w(!])")


@dataclass
class Settings:
    values: dict[str, Any] = field(default_factory=dict)
    """By name, without those that are left out. None is checked yet."""
    formulas: dict[str, str] = field(default_factory=dict)
    found: dict[str, Value] = field(default_factory=dict)
    """What the last Refresh chose, where a cell still shows it."""

    def with_whole_pair(self) -> dict[str, Any]:
        """One mark that was typed over makes the pair the user's own, with the other as it is shown."""
        typed = [name for kind in MARKS if self.values.keys() & kind.names for name in kind.names]
        return {name: self.found[name] for name in typed if name in self.found} | self.values


def read_settings(saved: Saved, declared: Iterable[Input]) -> Settings:
    """What stands beside each label. The options for reading need not be `declared`."""
    settings, places = Settings(), _places(saved, declared)
    for name, cell in places.items():
        value = _formula(saved, name, cell, settings) if saved.cells.has_formula(cell) else saved.as_shown(cell)
        if isinstance(value, CellError):
            raise InputError(f"{name} is {value}; correct it on the sheet {cell.sheet}.")
        if value is not None and str(value).strip():
            settings.values[name] = value
    labels = dict(saved.memory("labels"))
    if moved := [label for label, name in labels.items() if name in places and saved.cells.find(name) != places[name]]:
        saved.notes.append(f"Moved on Settings, so what stands beside the label is taken: {', '.join(moved)}.")
    if lost := [label for label, name in labels.items() if name not in places]:
        saved.notes.append(f"Deleted from Settings, so taken as left out: {', '.join(lost)}.")
    return settings


def _places(saved: Saved, declared: Iterable[Input]) -> dict[str, Area]:
    """The cell of each setting: beside its label, or where that was typed over, in the row of its name."""
    title = saved.required(SETTINGS)
    rows = saved.rows(title)
    names = {item.label: item.name for item in declared} | dict(saved.memory("labels"))
    # Columns may have been inserted to the left of the labels.
    left = max(range(len(rows[0])), key=lambda at: sum(row[at] in names for row in rows))
    labelled = {names[label] for row in rows if (label := str(row[left])) in names}
    places = {}
    for number, row in enumerate(rows):
        named = (cell for cell in map(str, row[left + 2 :]) if cell in names.values() or is_reading_setting(cell))
        name = names.get(str(row[left])) or next((one for one in named if one not in labelled), None)
        if name in places:
            raise FileError(f"{row[left]!r} stands twice on the sheet {title}; delete one of the two rows.")
        if name:
            places[name] = Area(title, number, left + 1, number, left + 1)
    return places


def _formula(saved: Saved, name: str, cell: Area, settings: Settings) -> Value:
    from xlcbm.xlsx.formulas.calculation import Calculation

    calculation, twin = Calculation(saved.cells, _ADD_IN_CALL), saved.title(twin_of(SETTINGS))
    formula = next(iter(calculation.formulas(cell.sheet).within(cell)))
    if (twin or twin_of(SETTINGS)) in formula.text or (not twin and "#REF!" in formula.text):
        settings.found[name] = calculation.values(cell)[0][0] if twin else None
        return None
    if (value := calculation.values(cell)[0][0]) is None:
        raise InputError(f"{name} is a formula with no result; open the file in a spreadsheet and save it.")
    if _CELL_OF_THIS_SHEET.search(formula.text) or formula.moved != (0, 0):
        saved.notes.append(f"The formula for {name} is now its value, since Refresh writes the sheet Settings anew.")
    else:
        settings.formulas[name] = formula.text
    return value
