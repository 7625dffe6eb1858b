"""Refresh and report take whatever a spreadsheet saves."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.table import Table, TableFormula

from tests.support.grafting import graft
from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import add_sheet, close, parts, stored, type_into
from xlcbm import FileError, new_workbook, optimise, refresh_workbook, write_report
from xlcbm.xlsx.cells import Area, CellError, Cells
from xlcbm.xlsx.package import Package
from xlcbm.xlsx.standalone import make_standalone

EXCEL_FILES = Path(__file__).parents[4] / "shared" / "data" / "excel"
KINDS = [
    "control_characters",
    "dynamic_arrays",
    "empty_table",
    "lambda",
    "overflow",
    "rich_errors",
    "shared_formula_anchor",
    "tables",
    "timesheet",
    "wide_sheet",
]
CHANGED = example(life_shape=3)


def assert_answers(path, behaviour=CHANGED):
    cells, best = Cells(Package.open(path)), optimise(behaviour, EXAMPLE_COSTS)
    assert [cells.value(name) for name in ("status", "cost_rate", "saving")] == close(
        ["OK", best.cost_rate, best.saving]
    )


def contents(path, titles):
    cells = Cells(Package.open(path))
    places = {title: [formula.place for formula in cells.sheet(title).formulas()] for title in titles}
    # A sheet's number is the one result that rightly changes in another workbook.
    moved = {(title, one.place) for title in titles for one in cells.sheet(title).formulas() if "SHEET(" in one.text}
    areas = [Area(title, 0, 0, 260, 30) for title in titles]
    values = {(a.sheet, place): value for a in areas for place, value in zip(a.places(), cells.flat(a), strict=True)}
    return places, {key: value for key, value in values.items() if key not in moved}


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.skipif(not EXCEL_FILES.is_dir(), reason="the files from Excel are not there")
@pytest.mark.parametrize("kind", KINDS)
def test_sheets_from_excel_keep_the_results_that_excel_gave(calculator, kind):
    titles = graft(calculator, EXCEL_FILES / f"{kind}.xlsx")
    type_into(calculator, life_shape=3)
    before = contents(calculator, titles)
    # A report does all that a refresh does, and more.
    write_report(calculator, report := calculator.with_name("report.xlsx"))
    assert_answers(report)
    assert contents(report, titles) == before
    assert {name for name in parts(calculator) if "/donor/" in name} <= set(parts(report))


def test_a_report_does_not_tell_the_folder_that_excel_noted(built):
    package = Package.open(built)
    package.parts["xl/workbook.xml"] = package.parts["xl/workbook.xml"].replace(
        b"<bookViews>",
        b'<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"><mc:Choice>'
        b'<x15ac:absPath url="C:\\Users\\planner\\" xmlns:x15ac="http://schemas.microsoft.com/office/spreadsheetml/'
        b'2010/11/ac"/></mc:Choice></mc:AlternateContent><bookViews>',
    )
    assert b"planner" in package.parts["xl/workbook.xml"]
    make_standalone(package, "CBM_")
    assert not re.search(rb"planner|AlternateContent", package.parts["xl/workbook.xml"])


def test_far_cells_a_huge_dimension_and_extensions(calculator):
    add_sheet(calculator, '<c r="ZZ1" t="inlineStr"><is><t>note</t></is></c><c r="XFD1"><f>2*cost_rate</f></c>')
    package = Package.open(calculator)
    front = package.sheets()["Calculator"]
    package.parts[front] = re.sub(rb'dimension ref="[^"]*', b'dimension ref="A1:AMJ1048576', package.parts[front])
    package.parts["xl/workbook.xml"] = package.parts["xl/workbook.xml"].replace(
        b"</workbook>",
        b'<extLst><ext uri="{79F54976-1DA5-4618-B147-4CDE4B953A38}"><x14:workbookPr defaultImageDpi="330" '
        b'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"/></ext></extLst></workbook>',
    )
    calculator.write_bytes(package.to_bytes())
    type_into(calculator, life_shape=3)
    assert refresh_workbook(calculator) == []
    assert_answers(calculator)
    cells = Cells(Package.open(calculator))
    assert cells.flat(Area("Mine", 0, 16383, 0, 16383)) == close([2 * cells.value("cost_rate")])


@pytest.mark.slow
def test_a_table_of_actions_from_a_program_that_stores_no_results(calculator):
    book = openpyxl.load_workbook(calculator)
    sheet = book.create_sheet("Fleet")
    action = "CBM_ACTION(Pumps[[#This Row],[level]],opportunistic_threshold,intervention_threshold)"
    sheet.append(["level", "action", "margin"])
    for level in (0.2, 0.9):
        sheet.append([level, f"={action}", "=intervention_threshold-Pumps[[#This Row],[level]]"])
    table = Table(displayName="Pumps", ref="A1:C3")
    table._initialise_columns()
    for column, cell in zip(table.tableColumns, sheet[1], strict=True):
        column.name = cell.value
    table.tableColumns[1].calculatedColumnFormula = TableFormula(attr_text=action)
    sheet.add_table(table)
    book.save(calculator)

    write_report(calculator, report := calculator.with_name("report.xlsx"))
    assert_answers(report, example())
    assert Cells(Package.open(report)).flat(Area("Fleet", 1, 2, 2, 2)) == close([0.77 - 0.2, 0.77 - 0.9])
    assert Cells(Package.open(report)).flat(Area("Fleet", 1, 1, 2, 1)) == [CellError("#N/A")] * 2
    assert not [name for name, content in parts(report).items() if b"CBM_ACTION" in content]


@pytest.mark.long
@pytest.mark.slow
def test_sixty_behaviours(tmp_path):
    library = {f"scale {scale}": example(life_scale=scale) for scale in range(1000, 7000, 100)}
    new_workbook(tmp_path / "sixty.xlsx", example(), EXAMPLE_COSTS, library=library)
    last = Cells(Package.open(tmp_path / "sixty.xlsx")).named("behaviour_results")[59]
    best = optimise(library["scale 6900"], EXAMPLE_COSTS)
    assert last == close([best.opportunistic_threshold, best.intervention_threshold, best.saving])


@pytest.fixture(params=["format 1", "this format"])
def either(request, calculator):
    if request.param == "format 1":
        shutil.copyfile(Path(__file__).parents[2] / "formats" / "format-1.xlsx", calculator)
    return calculator


@pytest.mark.slow
def test_a_number_typed_over_a_result_is_named_and_not_reported(xlcbm, either):
    type_into(either, cost_rate=1.0)
    place = f"{Cells(Package.open(either)).area('cost_rate')} (cost_rate) shows 1,"
    status, _, errors = xlcbm("refresh", either)
    assert (status, place in errors) == (0, True), errors
    status, _, errors = xlcbm("report", either, "-o", either.with_name("report.xlsx"))
    assert (status, place in errors, either.with_name("report.xlsx").exists()) == (2, True, False), errors


def retype(path, name, row, column, value):
    """One cell within a defined name. Returns its place."""
    package = Package.open(path)
    cells = Cells(package)
    sheet, top, left, _, _ = cells.area(name)
    cell = Area(sheet, top + row, left + column, top + row, left + column)
    cells.define("this_cell", cell.reference())
    path.write_bytes(package.to_bytes())
    type_into(path, this_cell=value)
    return str(cell)


@pytest.mark.sweep
@pytest.mark.slow
def test_a_wrong_number_in_each_grid_and_list_is_named(either):
    old = Cells(Package.open(either)).value("xlcbm_format") == 1
    edits = [
        ("grid_saving", 2, 3, "0.6"),
        ("grid_opportunistic_only_extra_cost", 6, 8, "0.01"),
        ("grid_intervention_threshold" if old else "grid_intervention_mark", 1, 4, "0.99"),
        ("grid_pm_best_interval", 0, 8, "7000"),
        ("landscape_near_axes", 3, 20, "0.001"),
        ("landscape_whole_axes", 10, 15, "0"),
        ("pm_comparison", 4, 3, "0.1"),
        ("frontier", 0, 5, "0.9") if old else ("list_frontier", 0, 6, "0.9"),
    ]
    # Each is guarded as xlcbm's own formulas are, so only its value gives it away.
    places = {retype(either, *place, f'=IF(ready,{value},"")'): place[0] for *place, value in edits}
    named = [re.match(r"(.+) \((\w+)\) shows", note).groups() for note in refresh_workbook(either)]
    assert dict(named) == places


def test_a_setting_that_ties_with_the_best_is_no_fault(calculator):
    # Where no visit comes within a life, the opportunistic threshold makes no difference.
    type_into(calculator, life_scale=2.0, preparation_time=0.1, pm_interval=1e12, machine_mtbf="never")
    retype(calculator, "grid_opportunistic_mark", 0, 0, '=IF(ready,0.5,"")')
    assert refresh_workbook(calculator) == []
    assert Cells(Package.open(calculator)).named("grid_opportunistic_mark")[1][0] > 0.5


def test_a_changed_working_is_caught_by_the_results_that_it_spoils(calculator):
    type_into(calculator, failure_cost="=replacement_cost")
    assert any("(pm_cost_rate)" in note for note in refresh_workbook(calculator))
    assert stored(calculator, "cost_rate") == close([optimise(example(), EXAMPLE_COSTS).cost_rate])


def test_a_reference_to_deleted_cells_is_pointed_out(calculator):
    type_into(calculator, try_cost_rate="=#REF!*2")
    place = str(Cells(Package.open(calculator)).area("try_cost_rate"))
    assert any(re.match(rf"Deleted cells.*{place}", note) for note in refresh_workbook(calculator))


def test_a_cost_that_follows_from_the_result_is_refused(either):
    package = Package.open(either)
    cells = Cells(package)
    area = cells.area("travel_cost")
    part, cell = cells.sheets[area.sheet], area.places()[0].encode()
    package.parts[part] = re.sub(rb'(<c r="%s"[^>]*>)' % cell, rb"\1<f>400*cost_rate</f>", package.parts[part])
    either.write_bytes(before := package.to_bytes())
    with pytest.raises(FileError, match=f"circular reference.*{area}"):
        refresh_workbook(either)
    assert either.read_bytes() == before
