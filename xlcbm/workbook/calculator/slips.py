"""Finding a number that was typed over a formula, on any of the calculator's sheets.

Each formula cell carries a warning, which moves with it and outlives what is typed there.
"""

import re

from xlcbm.workbook.calculator.layout import FOUND_SLIP, SLIP_TITLE, START_ANEW, formula_count
from xlcbm.workbook.calculator.own_sheets import OwnSheets
from xlcbm.workbook.common.units import quoted
from xlcbm.xlsx.areas import Area, parse_area, position
from xlcbm.xlsx.cells import Cells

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


def _slip(cells: Cells, title: str, built_as: str) -> Area | None:
    count = cells.names.get(formula_count(built_as), "")
    if not count.isdigit():
        return None
    xml, sheet = cells.package.part(cells.sheets[title]), cells.sheet(title)
    references = b" ".join(_WARNED.findall(xml, max(0, xml.rfind(b"sheetData")))).decode().split()
    places = [place for one in references if (area := parse_area(f"x!{one}")) for place in area.places()]
    formulas = {formula.place for formula in sheet.formulas()}
    bare = [place for place in places if place not in formulas]
    # An inserted row inherits the warning, but takes no formula away.
    if len(places) - len(bare) >= int(count):
        return None
    for slip in (Area(title, *position(place), *position(place)) for place in bare):
        # On the other sheets, words or an emptied cell mislead nobody.
        if built_as == "Workings" or re.search(r"\d", str(cells.flat(slip)[0])):
            return slip
    return None
