"""What users do to a calculator in a spreadsheet, before any Refresh: no wrong number may stand under OK."""

import html
import re
from pathlib import Path

import openpyxl
import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import close, stored
from xlcbm import new_workbook, optimise, refresh_workbook
from xlcbm.workbook.calculator.layout import KEY_INPUTS
from xlcbm.xlsx.cells import Cells, address
from xlcbm.xlsx.package import Package

LISTED = {"Belt": example(), "Seal": example(life_scale=6000, life_shape=3), "Axle": example(life_scale=900)}
TYPED = ["linear", "weibull", 4000, 2, None, None, None, 1000, 2000, 150, "random"]
ANALYSES = ("Sensitivity", "Landscape", "PM comparison", "Downtime", "Frontier", "Behaviours", "Summary")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("guards") / "library.xlsx"
    new_workbook(path, example(), EXAMPLE_COSTS, library=LISTED)
    return path


@pytest.fixture
def sheet(office, library):
    return office.open(library)


def results_by_name(sheet):
    """What each named row of the Behaviours sheet shows beside its inputs."""
    (_, top, left), right = sheet.place("behaviour_table"), sheet.place("behaviour_results")[2] + 2
    rows = sheet.rows(f"Behaviours!{address(top + 1, left)}:{address(top + 70, right)}")
    return {row[0]: row[-3:] for row in rows if row[0]}


def best_of(listed):
    optima = {name: optimise(behaviour, EXAMPLE_COSTS) for name, behaviour in listed.items()}
    return close({k: [v.opportunistic_threshold, v.intervention_threshold, v.saving] for k, v in optima.items()})


@pytest.mark.slow
def test_results_stay_beside_their_inputs_through_inserts_sorts_and_deletes(sheet):
    _, first, left = sheet.place("behaviour_list")
    for row in (first, first, first + 3):
        sheet.edit("insert_row", "Behaviours", row)
    assert results_by_name(sheet) == best_of(LISTED)
    sheet.edit("delete_row", "Behaviours", first + 3)
    for columns in (len(KEY_INPUTS), len(KEY_INPUTS) + 4):
        sheet.edit("sort", "Behaviours", [left, first + 2, left + columns, first + 4], columns == len(KEY_INPUTS))
        assert results_by_name(sheet) == best_of(LISTED)
    assert list(results_by_name(sheet)) == ["Seal", "Belt", "Axle"]
    sheet.edit("delete_row", "Behaviours", first + 2).edit("insert_column", "Behaviours", left + 4)
    assert results_by_name(sheet) == best_of({name: LISTED[name] for name in ("Belt", "Axle")})
    assert (sheet["Behaviours!B3"], sheet.errors()) == ("OK", [])


@pytest.mark.slow
def test_a_behaviour_in_a_row_inserted_above_the_first_is_used(sheet, tmp_path):
    first = sheet.place("behaviour_list")[1]
    sheet.edit("insert_row", "Behaviours", first)
    sheet.set({f"Behaviours!B{first + 1}:M{first + 1}": [["Pump", *TYPED]], "behaviour": "Pump"})
    assert "Refresh" in sheet["status"]
    assert "copy those four" in sheet["Behaviours!B4"]
    sheet.save(tmp_path / "saved.xlsx")
    [note] = refresh_workbook(tmp_path / "saved.xlsx")
    assert "inserted" in note
    best = optimise(example(life_scale=4000, life_shape=2), EXAMPLE_COSTS)
    assert stored(tmp_path / "saved.xlsx", "status", "cost_rate") == close(["OK", best.cost_rate])


def test_a_renamed_column_of_the_list_is_not_taken_for_its_default(sheet):
    _, top, left = sheet.place("behaviour_table")
    column = left + sheet.rows("behaviour_table")[0].index("Reading interval")
    sheet.set({f"Behaviours!{address(top, column)}": "Read every"})
    sheet.set(behaviour="Seal")
    assert "no column titled Reading interval" in sheet["status"]
    assert sheet["cost_rate"] == ""


def test_a_copied_calculator_says_so_and_shows_no_results(sheet):
    sheet.edit("copy", "Calculator", "Second case")
    assert "its inputs are not used" in sheet["Second case!B3"]
    sheet.set({f"Second case!{address(*sheet.place('travel_cost')[1:])}": 900})
    assert "its inputs are not used" in sheet["Second case!B3"]
    cells = [value for row in sheet.rows("Second case!H5:M72") + sheet.rows("Second case!C58:C67") for value in row]
    cells = [value for value in cells if "κ" not in str(value)]
    assert not any(isinstance(value, float) or any(map(str.isdigit, value)) for value in cells)
    assert [sheet["status"], sheet["cost_rate"]] == close(["OK", optimise(example(), EXAMPLE_COSTS).cost_rate])


@pytest.mark.slow
def test_the_calculator_outlives_every_analysis_sheet(sheet):
    best = optimise(example(), EXAMPLE_COSTS)
    for title in ANALYSES:
        sheet.edit("delete", title)
        assert [sheet["status"], sheet["cost_rate"]] == close(["OK", best.cost_rate]), title
        assert sheet.errors() == [], title
    assert "Downtime sheet" in sheet["downtime_problem"]
    sheet.set(behaviour="Seal")
    assert "Behaviours sheet is gone" in sheet["status"]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "typed"), [("cost_rate", 1), ("p_failure", None), ("saving", "=1/2")])
def test_a_result_that_is_typed_over_is_named_in_every_band(sheet, name, typed):
    sheet.set({name: typed})
    assert all(f"formula of {name} " in sheet[f"{title}!B3"] for title in ("Calculator", *ANALYSES))


@pytest.mark.slow
def test_the_original_is_not_taken_for_a_copy_when_tabs_change(sheet):
    sheet.edit("rename", "Calculator", "Pump 7").edit("delete", "Sensitivity").edit("add", "Mine")
    sheet.edit("delete_row", "Pump 7", 0).edit("insert_row", "Landscape", 0).set(travel_cost=150)
    assert [sheet["status"], sheet["Landscape!B4"], sheet["Summary!B3"]] == ["OK"] * 3


def test_sorted_inputs_stop_the_results(sheet):
    _, row, column = sheet.place("replacement_cost")
    sheet.edit("sort", "Calculator", [column - 1, row, column, row + 2], True)
    assert "sorted" in sheet["status"]
    assert sheet["cost_rate"] == ""


@pytest.mark.slow
def test_a_deleted_input_takes_its_default_if_it_has_one(sheet, tmp_path):
    sheet.edit("delete_row", "Calculator", sheet.place("sudden_mtbf")[1])
    sheet.set(life_scale=4000)
    sheet.save(tmp_path / "saved.xlsx")
    assert refresh_workbook(tmp_path / "saved.xlsx") == []
    best = optimise(example(life_scale=4000), EXAMPLE_COSTS)
    assert stored(tmp_path / "saved.xlsx", "status", "cost_rate") == close(["OK", best.cost_rate])
    sheet.edit("delete_row", "Calculator", sheet.place("travel_cost")[1]).set(life_scale=2000)
    assert "Travel cost" in sheet["status"] and "is gone" in sheet["status"]


@pytest.mark.slow
def test_every_formula_warns_and_no_sheet_is_locked(built):
    book = openpyxl.load_workbook(built)
    visible = [page for page in book if page.sheet_state == "visible"]
    assert len(visible) == 9
    for page in visible:
        assert not page.protection.sheet
        rules = [rule for rule in page.data_validations.dataValidation if rule.errorStyle == "warning"]
        guarded = {cell for rule in rules for area in rule.sqref.ranges for cell in area.cells}
        for cell in (cell for row in page.iter_rows(max_row=90) for cell in row):
            is_input, place = cell.fill.fgColor.rgb == "FFFFF9E0", (cell.row, cell.column)
            if is_input or cell.data_type == "f":
                assert (place in guarded) != is_input, (page.title, cell.coordinate)


def test_a_new_calculator_has_every_name_of_format_1_and_no_formula_too_long_for_excel(built):
    old, new = (Cells(Package.open(path)) for path in (Path(__file__).parents[2] / "formats" / "format-1.xlsx", built))
    assert old.names.keys() - new.names.keys() == set()
    for part in new.sheets.values():
        for formula in map(html.unescape, re.findall("<f[^>]*>([^<]+)", new.package.part(part).decode())):
            assert len(formula) <= 8192
            assert all(len(text) <= 255 for text in re.findall('"((?:[^"]|"")*)"', formula))
