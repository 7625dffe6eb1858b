"""The live workbook as a file."""

import re
import sys

import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import audit, close, stored
from xlcbm import optimise
from xlcbm.addin.live import SPILLS
from xlcbm.addin.macros import read_modules, with_macros
from xlcbm.workbook.calculator.refresh import refresh_package
from xlcbm.xlsx.cells import Cells, parse_area
from xlcbm.xlsx.package import MAIN, Package
from xlcbm_udfs.wrappers import source


@pytest.mark.slow
def test_the_live_file(live, built, office):
    package = Package.open(live)
    cells = Cells(package)
    assert [name for name in cells.sheets if name != "Functions"] == list(Package.open(built).sheets())
    for name, (formula, area) in SPILLS.items():
        first = next(package.xml(cells.sheets[cells.area(name).sheet]).iter(f"{MAIN}f"))
        assert (first.text, first.get("ref"), first.getparent().get("cm")) == (formula, area, "1")
    assert read_modules(live) == {"xlcbm_button": source("xlcbm_button.bas")}
    [drawing] = package.related(cells.sheets["Calculator"], "vmlDrawing")
    assert b"<x:FmlaMacro>[0]!RefreshCalculator</x:FmlaMacro>" in package.parts[drawing]
    assert stored(live, "status", "saving") == close(["OK", optimise(example(), EXAMPLE_COSTS).saving])
    assert audit(live, rows=60) == []
    # LibreOffice has no add-in. The first inputs are in the library, so only others need one.
    assert office.open(live)["status"] == "OK"
    office.set(life_scale=3100)
    assert "press Refresh" in office["status"] and office["cost_rate"] == ""


def test_macros_are_repeatable_and_hold_no_path_of_this_machine(built):
    first, second = (with_macros(built.read_bytes(), {"one": source("xlcbm_button.bas")}) for _ in range(2))
    assert first.parts == second.parts
    project = first.parts["xl/vbaProject.bin"].replace(b"\0", b"")
    assert not any(str(path).encode() in project for path in (built.parents[2], sys.prefix))


def test_a_spill_that_excel_saved_as_failed_gets_its_area_back(live):
    """Without the add-in, each call is an error in one cell. Values round it would then block the spill."""
    package = Package.open(live)
    parts = {name: Cells(package).sheets[Cells(package).area(name).sheet] for name in SPILLS}
    for part in parts.values():
        failed = rb'<sheetData><row r="1"><c r="A1" t="e" cm="1" vm="1"><f t="array" aca="1" ref="A1">\1</f>'
        failed += b"<v>#VALUE!</v></c></row></sheetData>"
        package.parts[part] = re.sub(rb"(?s)<sheetData>.*?>(CBM_[^<]*).*</sheetData>", failed, package.part(part))
    assert refresh_package(package)[1] == []
    cells = Cells(package)
    for name, (text, whole) in SPILLS.items():
        [spill] = cells.sheet(title := cells.area(name).sheet).formulas()
        assert (spill.text, spill.dynamic) == (text, True) and b" vm=" not in package.part(parts[name])
        inside = parse_area(f"x!{spill.attributes['ref']}").places()
        area = parse_area(f"'{title}'!{whole}")
        assert {
            place for place, value in zip(area.places(), cells.flat(area), strict=True) if value is not None
        } <= set(inside)
