"""Finding a number or another formula that was typed over a formula, on any of the calculator's sheets.

Each formula cell carries a warning, which moves with it and outlives what is typed there.
"""

import re
from collections.abc import Collection

from xlcbm.workbook.calculator.layout import FOUND_SLIP, SLIP_TITLE, START_ANEW, formula_count
from xlcbm.workbook.calculator.own_sheets import OwnSheets
from xlcbm.workbook.common.placement import watched_inputs
from xlcbm.workbook.common.units import quoted
from xlcbm.xlsx.areas import Area, parse_area, position
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.formulas.calculation import Calculation

_WARNED = re.compile(rf"<(?:\w+:)?dataValidation\b(?=[^>]*{SLIP_TITLE})[^>]*\bsqref=[\"']([^\"']*)".encode())


def point_out_slips(cells: Cells, own: OwnSheets) -> None:
    """Have every band name the first such cell, until it holds a formula again."""
    band = cells.find(FOUND_SLIP)
    if band is None or not cells.has_formula(band):
        return
    slips = (_slip(cells, title, role.title) for title, role in own.roles.items())
    text = '""'
    if slip := next(filter(None, slips), None):
        names = [name for name in cells.names if cells.find(name) == slip]
        sentence = f"The formula in {slip}{f' ({names[0]})' if names else ''} has been typed over. {START_ANEW}"
        text = f'IF(IFERROR(_xlfn.ISFORMULA({slip.reference()}),TRUE),"",{quoted(sentence)})'
    cells.sheet(band.sheet).set_formula(band, text)


def changed_formulas(calculation: Calculation, own: OwnSheets) -> list[str]:
    """Sentences on results that now come from a formula of the user's. Call it after the formulas are calculated.

    Outside the workings, each of xlcbm's numbers comes from one IF, which guards it.
    """
    changed: list[Area] = []
    for title, role in own.roles.items():
        formulas = [] if role.workings else calculation.formulas(title).all
        unguarded = (one.area for one in formulas if not (one.text.startswith("IF") and one.text.endswith(")")))
        if foreign := {area.places()[0] for area in unguarded if isinstance(calculation.values(area)[0][0], float)}:
            changed += _lost(calculation.cells, title, role.title, foreign)[:1]
    return [f"The formula in {cell} has been changed. {START_ANEW}" for cell in changed]


def _inputs(cells: Cells) -> list[Area]:
    names = ["behaviour_table", "component", "behaviour", *(placed.name for placed in watched_inputs(cells))]
    return [area for name in names if (area := cells.find(name))]


def _slip(cells: Cells, title: str, built_as: str) -> Area | None:
    # On the other sheets, words or an emptied cell mislead nobody.
    lost = _lost(cells, title, built_as)
    return next((slip for slip in lost if built_as == "Workings" or re.search(r"\d", str(cells.flat(slip)[0]))), None)


def _lost(cells: Cells, title: str, built_as: str, foreign: Collection[str] = ()) -> list[Area]:
    """The cells that were made with a formula, and now hold none; or else those among `foreign`, if it is given."""
    count = cells.names.get(formula_count(built_as), "")
    if not count.isdigit():
        return []
    xml = cells.package.part(cells.sheets[title])
    references = b" ".join(_WARNED.findall(xml, max(0, xml.rfind(b"sheetData")))).decode().split()
    places = [place for one in references if (area := parse_area(f"x!{one}")) for place in area.places()]
    formulas = {formula.place for formula in cells.sheet(title).formulas()}
    intact = [place for place in places if place in formulas and place not in foreign]
    # An inserted row inherits the warning, but takes no formula away.
    if len(intact) >= int(count):
        return []
    # A value that is cut from such a cell takes the warning along, also into an input.
    inputs = {place for area in _inputs(cells) if area.sheet == title for place in area.places()}
    unharmed = formulas | inputs
    lost = (place for place in places if (place in foreign if foreign else place not in unharmed))
    return [Area(title, *position(place), *position(place)) for place in lost]
