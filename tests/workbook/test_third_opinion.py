"""IronCalc, which shares no code with xlcbm or LibreOffice, recalculates the ready workbooks."""

import math
import os

import ironcalc
import pytest

from workbooks.rebuild import FOLDER
from xlcbm.xlsx.areas import parse_area, position
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package

# A ranking needs names of whole sheets, and LOOKUP over arrays, which IronCalc lacks. LibreOffice checks all its cells.
READY = sorted(path.name for path in FOLDER.glob("*.xlsx") if path.name != "portfolio-example.xlsx")
# The calculators are alike, and each takes IronCalc ten seconds or more.
ALWAYS = [name for name in READY if name not in ("library.xlsx", "calculator.xlsx")]


def differences(path):
    """How many formulas there are, and those whose stored result is not IronCalc's."""
    cells = Cells(Package.open(path))
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    for number, title in enumerate(cells.tabs):
        # IronCalc cannot take the row of an INDEX, which the guard of a row of inputs does: it is told that none moved.
        for formula in (one for one in cells.sheet(title).formulas() if "ROW(INDEX(" in one.text):
            row, column = position(formula.place)
            model.set_user_input(number, row + 1, column + 1, "0")
    model.evaluate()
    count, different = 0, []
    for number, title in enumerate(cells.tabs):
        for formula in cells.sheet(title).formulas():
            area = parse_area(f"sheet!{formula.attributes.get('ref', formula.place)}")._replace(sheet=title)
            count += 1
            for place, ours in zip(area.places(), cells.flat(area), strict=True):
                row, column = position(place)
                theirs = model.get_cell_value(number, row + 1, column + 1)
                # XlsxWriter stores an empty text as no result.
                ours = "" if ours is None else ours
                numbers = isinstance(ours, float) and isinstance(theirs, float)
                if ours != theirs and not (numbers and math.isclose(ours, theirs, rel_tol=1e-10, abs_tol=2e-12)):
                    different.append((title, place, formula.text[:200], ours, theirs))
    return count, different


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("name", READY if os.environ.get("XLCBM_ALL_OPINIONS") else ALWAYS)
def test_ironcalc_agrees_with_every_stored_result(name):
    count, different = differences(FOLDER / name)
    assert different[:10] == []
    assert count > 0 or "template" in name
