"""Refresh for a file: new tables and stored results, and everything else as the user left it."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from xlcbm.errors import FileError, InputError
from xlcbm.progress import Progress, silent
from xlcbm.workbook.calculator.case import with_case
from xlcbm.workbook.calculator.check import REMEDY, differences
from xlcbm.workbook.calculator.layout import SPILL_WIDTHS
from xlcbm.workbook.calculator.mend import mend
from xlcbm.workbook.calculator.own_sheets import OwnSheets, own_sheets
from xlcbm.workbook.calculator.read import Wanted, read_wanted
from xlcbm.workbook.calculator.slips import changed_formulas
from xlcbm.workbook.calculator.store import stored_columns
from xlcbm.workbook.common.placement import realign
from xlcbm.workbook.common.saving import in_place
from xlcbm.xlsx.cells import Cells, Value
from xlcbm.xlsx.formulas.calculation import Calculation
from xlcbm.xlsx.formulas.values import NAME, REF
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.stored_results import some_places, store

ADD_IN_CALL = r"(?<![\w.])(?:[\w.]+\.)?CBM_\w+\("
_HEADLINES = ("status", "cost_rate", "pm_cost_rate", "saving")


class Refreshed(NamedTuple):
    wanted: Wanted
    notes: list[str]
    wrong: list[str]
    """Sentences on the results that are not Python's."""


def refresh_file(path: Path, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    """Refresh in place. Returns the inputs that were read, and notes for the user."""
    return in_place(path, partial(refresh_package, progress=progress), progress)


def refresh_package(package: Package, progress: Progress = silent) -> tuple[Wanted, list[str]]:
    """Refresh in memory. Returns the inputs that were read, and notes for the user."""
    wanted, notes, wrong = refreshed(package, progress)
    return wanted, notes + wrong


def refreshed(package: Package, progress: Progress = silent) -> Refreshed:
    """Read the inputs, compute the tables, calculate the formulas, and check them."""
    cells = Cells(package)
    own = own_sheets(cells)
    moves = realign(cells, cells.swap_formats)
    notes = moves + mend(cells, own)

    try:
        wanted = read_wanted(partial(_input, Calculation(cells, ADD_IN_CALL)))
    except InputError as error:
        raise InputError(" ".join([str(error), *moves[:1]])) from None

    for name, columns in stored_columns(wanted, progress).items():
        # Keys must round as the typed inputs do; 13 digits keep a table's ties, and its size down.
        digits = 17 if name == "stored_inputs" else 13
        cells.replace(cells.area(name).sheet, columns, digits, SPILL_WIDTHS.get(name, 0))

    progress("Calculating the formulas", 0, 1)
    calculation = Calculation(cells, ADD_IN_CALL)
    notes += store(calculation, own.roles)
    _require_own_results(calculation, own)
    notes += _lost_references(calculation, own)

    wanted = with_case(wanted, calculation.named)
    wrong = differences(wanted, calculation.named, cells.area) or changed_formulas(calculation, own)
    return Refreshed(wanted, notes, wrong)


def _input(calculation: Calculation, name: str) -> list[list[Value]]:
    """An input may be a formula, whose stored result is missing or old."""
    area = calculation.cells.area(name)
    if not calculation.cells.has_formula(area):
        return calculation.cells.values(area)
    rows = calculation.values(area)
    for formula in calculation.formulas(area.sheet).within(area):
        if not formula.fresh and not calculation.has_result(formula):
            raise FileError(
                f"In {calculation.cells.package.label}, {name} is a formula ({formula.area}) that has no stored result "
                "and cannot be calculated here; open the file in a spreadsheet and save it first."
            )
    return rows


def _require_own_results(calculation: Calculation, own: OwnSheets) -> None:
    """An old result of the user's gets a note. An old one of xlcbm's would stand under OK."""
    if not calculation.kept:
        return
    cells = calculation.cells
    named = {name: area for name in cells.names if (area := cells.find(name)) and area.sheet in own.roles}
    for name in [*_HEADLINES, *(name for name, area in named.items() if own.roles[area.sheet].workings)]:
        for formula, reason in calculation.kept.items() if name in named else ():
            if formula.area.overlap(named[name]):
                inputs = [one.area for one in calculation.kept if _is_typed(one.text, one.area.sheet, own)]
                raise FileError(
                    f"In {cells.package.label}, {formula.area} ({name}) cannot be calculated because of {reason}; "
                    f"replace the formula that was typed into {inputs[0] if inputs else 'it'} by a plain value or "
                    "undo that change, and refresh again."
                )


def _lost_references(calculation: Calculation, own: OwnSheets) -> list[str]:
    shown = (title for title, role in own.roles.items() if not role.workings)
    lost = [one.area for title in shown for one in calculation.formulas(title).all if one.result in (REF, NAME)]
    return [f"Deleted cells or names are missed in {some_places(lost)}; {REMEDY}."] if lost else []


def _is_typed(formula: str, sheet: str, own: OwnSheets) -> bool:
    """xlcbm's own results all start with a guard."""
    return not formula.startswith("IF(") and not (sheet in own.roles and own.roles[sheet].workings)
