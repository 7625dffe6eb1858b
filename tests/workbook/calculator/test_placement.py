"""Inputs that are cut, pasted over, pushed aside or sorted in LibreOffice: the band names them, and Refresh mends."""

import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import close, stored, type_into
from xlcbm import FileError, InputError, optimise, refresh_workbook, write_report
from xlcbm.xlsx.areas import Area, address
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.formulas.operands import Operands
from xlcbm.xlsx.formulas.sheet_formulas import SheetFormulas
from xlcbm.xlsx.package import Package

FORMAT_2 = Path(__file__).parents[2] / "formats" / "format-2.xlsx"


def cell_of(sheet, name, down=0, right=0):
    title, row, column = sheet.place(name)
    return title, address(row + down, column + right)


def cut_and_retype(sheet):
    title, cell = cell_of(sheet, "travel_cost")
    sheet.edit("cut", title, cell, f"{title}!P3").set({f"{title}!{cell}": 900})
    return "Travel cost", {"travel_cost": 900}


def cut_to_the_same_address_on_another_sheet(sheet):
    title, cell = cell_of(sheet, "travel_cost")
    sheet.edit("add", "Mine").edit("cut", title, cell, f"Mine!{cell}").set({f"{title}!{cell}": 900})
    return "Travel cost", {"travel_cost": 900}


def swap(sheet):
    (title, one), (_, other) = cell_of(sheet, "travel_cost"), cell_of(sheet, "breakdown_cost")
    for source, target in ((one, "P3"), (other, one), ("P3", other)):
        sheet.edit("cut", title, source, f"{title}!{target}")
    return "Travel cost", {"travel_cost": 500, "breakdown_cost": 100}


def sort(sheet):
    title, row, column = sheet.place("replacement_cost")
    sheet.edit("sort", title, [column - 1, row, column, row + 2], True)
    return "Replacement cost", {}


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("edit", [cut_and_retype, cut_to_the_same_address_on_another_sheet, swap, sort])
def test_the_band_names_the_input_and_refresh_takes_what_stands_beside_its_label(office, calculator, edit):
    label, costs = edit(office.open(calculator))
    assert office["status"].startswith(f"{label} no longer stands beside its label")
    assert (office["cost_rate"], office["Summary!B3"], office.errors()) == ("", office["status"], [])
    office.save(calculator)
    notes = refresh_workbook(calculator)
    assert label in notes[0] and all("beside its label" in note for note in notes)
    best = optimise(example(), replace(EXAMPLE_COSTS, **costs))
    assert stored(calculator, "status", "cost_rate") == close(["OK", best.cost_rate])
    if edit is cut_and_retype:
        assert write_report(calculator, calculator.with_name("report.xlsx")) == []
        assert [office.open(calculator)["status"], office["cost_rate"]] == close(["OK", best.cost_rate])


@pytest.mark.slow
def test_a_value_cut_from_a_blank_formula_onto_an_input_is_no_slip(office, calculator):
    (title, cell), (_, remark) = cell_of(office.open(calculator), "travel_cost"), cell_of(office, "travel_cost", 0, 3)
    office.set({f"{title}!{remark}": 900})
    office.edit("cut", title, remark, f"{title}!{cell}").save(calculator)
    assert write_report(calculator, report := calculator.with_name("report.xlsx")) == []
    best = optimise(example(), replace(EXAMPLE_COSTS, travel_cost=900))
    assert stored(report, "status", "cost_rate") == close(["OK", best.cost_rate])


@pytest.mark.slow
def test_an_input_that_was_pasted_over_in_excel_gets_its_name_back(office, calculator):
    """Excel turns the name into #REF!, where LibreOffice keeps it."""
    type_into(calculator, monitoring_cost=0.01)
    cells = Cells(Package.open(calculator))
    cells.define("monitoring_cost", "Calculator!#REF!")
    calculator.write_bytes(cells.package.to_bytes())
    assert office.open(calculator)["status"].startswith("Monitoring cost no longer") and office["saving"] == ""
    [note] = refresh_workbook(calculator)
    assert "pasted over" in note and note.endswith(": 0.01.")
    best = optimise(example(), replace(EXAMPLE_COSTS, monitoring_cost=0.01))
    assert stored(calculator, "status", "cost_rate") == close(["OK", best.cost_rate])


@pytest.mark.slow
def test_every_sheet_watches_its_inputs(office, built):
    for name, label in (("cost_margin", "Margin"), ("travel_ratios", "ρE"), ("part_price", "Part price")):
        title, cell = cell_of(office.open(built) if name == "cost_margin" else office, name)
        area = f"{cell}:{cell_of(office, name, 0, len(office.rows(name)[0]) - 1)[1]}"
        office.edit("cut", title, area, f"{title}!AA1")
        assert office[f"{title}!B3"].startswith(f"{label} no longer") and office["saving"] == ""
        office.edit("cut", title, f"AA1:{address(0, 25 + len(office.rows(name)[0]))}", f"{title}!{cell}")
        assert office["status"] == "OK"


@pytest.mark.slow
def test_an_input_that_does_not_decide_may_be_a_formula_of_a_result(office, built):
    office.open(built).set(try_opportunistic_threshold="=opportunistic_threshold-0.05", component='="Saves "&saving')
    office.set({"wanted_downtime_saving": "=user_downtime_saving", "Sensitivity!D6": "=travel_ratio"})
    assert (office["status"], office["try_opportunistic_step"], office.errors()) == ("OK", 60, [])
    office.edit("add", "Mine").edit("cut", "Landscape", "C6", "Mine!C6")
    assert office["status"].startswith("Margin no longer")


def test_every_yellow_cell_outside_the_list_is_watched(built):
    cells, book = Cells(Package.open(built)), openpyxl.load_workbook(built, read_only=True)
    areas = [cells.area(name) for (name,) in cells.named("placed_inputs")]
    yellow = {
        (title, cell.coordinate)
        for title in set(book.sheetnames) - {"Behaviours", "Workings"}
        if not title.startswith("Stored")
        for row in book[title].iter_rows()
        for cell in row
        if cell.fill and cell.fill.fgColor.rgb == "FFFFF9E0"
    }
    assert yellow == {(area.sheet, place) for area in areas for place in area.places()}


@pytest.mark.slow
def test_an_inserted_column_is_harmless_and_an_inserted_cell_is_refused_by_name(office, calculator):
    office.open(calculator).edit("insert_column", "Calculator", 2)
    assert office["status"] == "OK"
    office.save(calculator)
    assert refresh_workbook(calculator) == []
    office.edit("insert_cells", *cell_of(office, "replacement_cost"))
    assert office["status"].startswith("Replacement cost no longer") and office["saving"] == ""
    office.save(calculator)
    with pytest.raises(InputError, match="beside its label"):
        refresh_workbook(calculator)


@pytest.mark.slow
def test_format_2_is_mended_too(office, tmp_path):
    cut_and_retype(office.open(FORMAT_2))
    office.save(tmp_path / "old.xlsx")
    [note] = refresh_workbook(tmp_path / "old.xlsx")
    assert "travel_cost had moved to Calculator!P3" in note
    assert stored(tmp_path / "old.xlsx", "status", "used_travel_cost") == ["OK", 900]


@pytest.mark.slow
def test_a_date_and_an_impossible_year_are_named(office, calculator):
    office.open(calculator).edit("enter", *cell_of(office, "travel_cost"), "1/2/2026")
    assert office["travel_cost"] == 46024
    assert office["Summary!B3"].startswith("Travel cost was taken for a date")
    office.save(calculator)
    with pytest.raises(FileError, match="Travel cost was taken for a date"):
        write_report(calculator, calculator.with_name("report.xlsx"))
    office.set(travel_cost=100)
    office.edit("enter", *cell_of(office, "breakdown_downtime"), "1:30")
    assert office["status"].startswith("Breakdown downtime was taken for a date or a time")
    office.edit("enter", *cell_of(office, "breakdown_downtime"), "1.5").set(breakdown_cost=46024)
    assert office["status"] == "OK"
    for unit, most in (("hours", 8784), ("days", 366), ("km", 1e9)):
        office.set(time_unit=unit, hours_per_year=most)
        assert office["status"] == "OK"
        office.set(hours_per_year=most + 1)
        assert (office["status"] == "OK") == (unit == "km") == (office["yearly_saving"] != "")


@pytest.mark.slow
def test_few_formulas_depend_on_a_volatile_one(built):
    """They are calculated anew at every edit in any open workbook."""
    cells = Cells(Package.open(built))
    operands, reads, volatile = Operands(cells), {}, set()
    for formula in (one for title in cells.sheets for one in SheetFormulas(cells, title).all):
        terms = operands.of(formula.text, formula.area, formula.moved)[1]
        reads[formula.area] = {term for term in terms if isinstance(term, Area)}
        if re.search(r"\b(SHEET|CELL|OFFSET|INDIRECT|TODAY|NOW)\(", formula.text):
            volatile.add(formula.area)
    read, new = set().union(*reads.values()), volatile
    while new:
        touched = {area for area in read if any(map(area.overlap, new))}
        new = {area for area, own in reads.items() if own & touched} - volatile
        volatile |= new
    assert 0 < len(volatile) < 400
    assert {area.shape for area in volatile} == {(1, 1)}
    assert volatile.isdisjoint(cells.area(name) for name in ("ready", "cost_rate", "near_limit"))


def test_one_sheet_is_selected(built):
    package = Package.open(built)
    assert [title for title, part in package.sheets().items() if b'tabSelected="1"' in package.part(part)] == [
        "Calculator"
    ]
    assert not re.search(rb"activeTab", package.part(package.workbook_part))
