"""Numbers typed over formulas that have no guard of their own, in LibreOffice and with openpyxl."""

import openpyxl
import pytest

from tests.support.workbooks import stored
from xlcbm import FileError, refresh_workbook, write_report
from xlcbm.xlsx.areas import address


@pytest.mark.slow
def test_a_working_that_is_typed_over_stops_the_report_until_it_is_a_formula_again(calculator, xlcbm, office, tmp_path):
    book = openpyxl.load_workbook(calculator)
    title, place = next(book.defined_names["pm_failure_rate"].destinations)
    cell = book[title][place]
    formula, cell.value = cell.value, 5
    book.save(calculator)
    [note] = refresh_workbook(calculator)
    assert f"Workings!{cell.coordinate} (pm_failure_rate) has been typed over" in note
    status, _, error = xlcbm("report", calculator, "-o", tmp_path / "report.xlsx")
    assert status == 2 and "pm_failure_rate" in error
    assert "typed over" in office.open(calculator)["Summary!B3"]
    office.set(pm_failure_rate=formula)
    assert office["Summary!B3"] == "OK"


@pytest.mark.long
@pytest.mark.slow
def test_a_number_on_the_summary_is_found_after_rows_have_moved_but_a_users_own_is_none(built, office, tmp_path):
    path = tmp_path / "saved.xlsx"
    office.open(built).edit("rename", "Summary", "Boss's page").edit("insert_row", "Boss's page", 3)
    office.edit("insert_row", "Calculator", 36).set({"Calculator!L37": 12, "Boss's page!B2": "My own words"})
    office.edit("insert_row", "Workings", office.place("used_life_scale")[1]).save(path)
    assert refresh_workbook(path) == []
    office.set({"Boss's page!B8": "€9,000"})
    office.save(path)
    refresh_workbook(path)
    assert "Boss's page!B8 has been typed over" in stored(path, "status")[0]


@pytest.mark.slow
def test_what_the_sheets_notice_without_a_refresh(built, office):
    office.open(built).set(component="Pump", behaviour="First inputs")
    assert office["Summary!B2"] == "Pump: First inputs"
    office.set(behaviour=None, new_level=12, failure_level=None)
    assert "needs a failure level" in office["status"]
    office.set(failure_level=3)
    office.edit("copy", "Behaviours", "Mine").edit("delete", "Behaviours")
    assert [office["status"], "not used" in office["Mine!B3"]] == ["OK", True]
    for name in ("intervention_level", "yearly_saving"):
        office.set({name: "=0.5"})
        assert f"formula of {name} " in office["status"]


@pytest.mark.long
@pytest.mark.slow
def test_a_formula_of_the_users_in_place_of_a_result_is_named_but_one_in_a_new_row_is_not(built, office, tmp_path):
    path = tmp_path / "saved.xlsx"
    office.open(built).edit("insert_row", "Calculator", 36).set({"Calculator!L37": "=2*cost_rate"})
    office.save(path)
    assert refresh_workbook(path) == []
    office.set(yearly_failures="=p_failure*12")
    office.save(path)
    title, row, column = office.place("yearly_failures")
    [note] = refresh_workbook(path)
    assert f"{title}!{address(row, column)}" in note
    with pytest.raises(FileError, match="has been changed"):
        write_report(path, tmp_path / "report.xlsx")
