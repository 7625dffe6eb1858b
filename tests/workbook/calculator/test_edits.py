"""Edits made and saved in LibreOffice. Whatever they are, a result that stands under OK is Python's."""

import os
import random
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import pytest

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS
from tests.support.workbooks import close
from xlcbm import Behaviour, Costs, FileError, optimise, refresh_workbook, write_report
from xlcbm.xlsx.cells import CellError, Cells, address
from xlcbm.xlsx.package import Package

FORMAT_1 = Path(__file__).parents[2] / "formats" / "format-1.xlsx"
SEEDS = range(int(os.environ.get("XLCBM_EDIT_SEEDS", 1)))
RESULTS = ("opportunistic_threshold", "intervention_threshold", "saving", "cost_rate", "pm_cost_rate", "p_failure")
ANALYSES = ("Sensitivity", "Landscape", "PM comparison", "Downtime", "Frontier", "Behaviours", "Summary")
COSTS = ("replacement_cost", "travel_cost", "breakdown_cost")


class User:
    """Edits the open workbook at random, and remembers what that should come to."""

    def __init__(self, sheet, seed, old=False):
        self.sheet, self.random, self.done = sheet, random.Random(seed), []
        self.titles = {title: title for title in ("Calculator", *ANALYSES)}
        self.inputs = dict(EXAMPLE)
        self.costs = {name: getattr(EXAMPLE_COSTS, name) for name in COSTS}
        self.listed, self.copies, self.typed_over = {"First inputs": dict(EXAMPLE)}, [], None
        # Format 1 does not know where its inputs belong.
        self.guarded, self.displaced = not old, None
        sheet.set(self.inputs | self.costs)

    def edit(self, count):
        edits = [getattr(self, name) for name in dir(self) if name.startswith("do_")]
        for number in range(count):
            edit = self.random.choice(edits)
            self.done.append((edit.__name__, edit(f"n{number}")))

    def _some_sheet(self):
        return self.titles[self.random.choice(sorted(self.titles))]

    def do_type_inputs(self, _):
        self.inputs["life_scale"] = self.random.choice([1500, 3000, 8000])
        self.costs["travel_cost"] = self.random.choice([0, 40, 700])
        self.sheet.set(life_scale=self.inputs["life_scale"], travel_cost=self.costs["travel_cost"])

    def do_type_over_a_result(self, _):
        if self.random.random() < 0.4:
            self.typed_over = self.random.choice(RESULTS)
            self.sheet.set({self.typed_over: 0.123})

    def _cell(self, name):
        title, row, column = self.sheet.place(name)
        return title, address(row, column)

    def _costs_in_place(self):
        """After a cut, the names no longer say where the costs are typed."""
        return self.guarded and not self.displaced

    def do_cut_a_cost_aside_and_type_another(self, _):
        if self._costs_in_place():
            name = self.displaced = self.random.choice(COSTS[::2])
            title, cell = self._cell(name)
            self.costs[name] = self.random.choice([150, 900])
            self.sheet.edit("cut", title, cell, f"{title}!AD2").set({f"{title}!{cell}": self.costs[name]})

    def do_swap_two_costs(self, _):
        if self._costs_in_place():
            first, second = COSTS[::2]
            self.displaced = first
            (title, one), (_, other) = self._cell(first), self._cell(second)
            for source, target in ((one, "AD2"), (other, one), ("AD2", other)):
                self.sheet.edit("cut", title, source, f"{title}!{target}")
            self.costs[first], self.costs[second] = self.costs[second], self.costs[first]

    def do_cut_a_value_onto_a_cost(self, _):
        if self._costs_in_place():
            title, row, column = self.sheet.place("breakdown_cost")
            blank, self.costs["breakdown_cost"] = address(row, column + 3), 650
            self.sheet.set({f"{title}!{blank}": 650})
            self.sheet.edit("cut", title, blank, f"{title}!{address(row, column)}")

    def do_make_a_slip_and_put_it_right(self, _):
        """A cell inserted above the costs, a date, or a year of 40,000 hours."""
        if not self._costs_in_place():
            return None
        slip, (title, cell) = self.random.choice(["cell", "date", "year"]), self._cell("replacement_cost")
        if slip == "cell":
            self.sheet.edit("insert_cells", title, cell)
        elif slip == "date":
            self.sheet.edit("enter", title, cell, "1/2/2026")
        else:
            self.sheet.set(hours_per_year=40_000)
        assert self.sheet["status"] != "OK"
        if slip == "cell":
            self.sheet.edit("delete_cells", title, cell)
        self.sheet.set(hours_per_year=8000, replacement_cost=self.costs["replacement_cost"])
        return slip

    def do_insert_a_row_or_column(self, _):
        edit = self.random.choice(["insert_row", "insert_column"]), self._some_sheet()
        where = self.random.randrange(3, 30) if edit[0] == "insert_row" else self.random.randrange(2)
        # A spreadsheet refuses a row in the middle of an array formula.
        with suppress(AssertionError):
            self.sheet.edit(*edit, where)
        return *edit, where

    def do_list_a_behaviour_in_a_new_first_row(self, name):
        if "Behaviours" in self.titles:
            title, row, column = self.sheet.place("behaviour_list")
            self.sheet.edit("insert_row", title, row)
            self.listed[name] = inputs = EXAMPLE | {"life_scale": self.random.choice([1200, 5000])}
            cells = [name, None, None, inputs["life_scale"], inputs["life_shape"], None, None, None]
            cells += [inputs["pm_interval"], inputs["machine_mtbf"], inputs["preparation_time"]]
            self.sheet.set({f"{title}!{address(row, column)}:{address(row, column + 10)}": [cells]})

    def do_delete_an_empty_behaviour_row(self, _):
        if "Behaviours" in self.titles:
            title, row, _ = self.sheet.place("behaviour_list")
            self.sheet.edit("delete_row", title, row + 30)

    def do_sort_the_behaviours(self, _):
        if "Behaviours" in self.titles:
            title, row, column = self.sheet.place("behaviour_list")
            last = column + len(self.sheet.rows("behaviour_list")[0]) - 1
            self.sheet.edit("sort", title, [column, row, last, row + 20], self.random.random() < 0.5)

    def do_delete_a_sheet(self, _):
        sheet = self.random.choice(sorted(set(self.titles) - {"Calculator"}))
        self.sheet.edit("delete", self.titles.pop(sheet))
        return sheet

    def do_rename_a_sheet(self, name):
        sheet = self.random.choice(sorted(self.titles))
        self.sheet.edit("rename", self.titles[sheet], f"Jo's {name}")
        self.titles[sheet] = f"Jo's {name}"
        return sheet

    def do_copy_the_calculator(self, name):
        _, row, column = self.sheet.place("travel_cost")
        self.sheet.edit("copy", self.titles["Calculator"], name).set({f"{name}!{address(row, column)}": 5000})
        self.copies.append([(name, *self.sheet.place(one)[1:]) for one in ("status", "saving")])

    def do_add_notes(self, name):
        self.sheet.edit("add", name).set({f"{name}!ZZ9": "note", f"{name}!A1:C1": [["=cost_rate", "=C1+1", "=B1"]]})


def assert_right(user, path, office):
    """Both as the file stores it, and as LibreOffice calculates it anew."""
    cells, sheet, costs = Cells(Package.open(path)), office.open(path), Costs(**user.costs)
    best = asdict(optimise(Behaviour(**user.inputs), costs))
    for rows in (cells.named, sheet.rows):
        assert [rows(name)[0][0] for name in ("status", *RESULTS)] == close(["OK", *map(best.get, RESULTS)])
        if "Behaviours" in user.titles:
            assert {row[0] for row in rows("behaviour_list") if row[0]} == set(user.listed)
            for (name, *_), (*_, saving) in zip(rows("behaviour_list"), rows("behaviour_results"), strict=True):
                if name:
                    assert saving == close(optimise(Behaviour(**user.listed[name]), costs).saving)
    for band, saving in user.copies:
        shown = [sheet[f"{title}!{address(row, column)}"] for title, row, column in (band, saving)]
        assert ("not used" in shown[0], shown[1]) == (True, "")
    own = tuple(title.replace("'", "") + "." for title in user.titles.values())
    assert [places for places in sheet.errors() if places.replace("'", "").startswith(own)] == []


@pytest.mark.slow
@pytest.mark.parametrize("old", [False, True], ids=["this format", "format 1"])
@pytest.mark.parametrize("seed", SEEDS)
def test_random_edits(office, calculator, seed, old):
    user = User(office.open(FORMAT_1 if old else calculator), 2 * seed + old, old)
    user.edit(12)
    print(*user.done, sep="\n")
    if user.displaced:
        assert "no longer stands beside its label" in user.sheet["status"]
    if not old and user.sheet["status"] == "OK":
        # This format needs no Refresh to be honest.
        assert user.sheet["saving"] == close(optimise(Behaviour(**user.inputs), Costs(**user.costs)).saving)
    user.sheet.save(calculator)
    report = calculator.with_name("report.xlsx")
    if user.typed_over:
        with pytest.raises(FileError, match=rf"\({user.typed_over}\)"):
            write_report(calculator, report)
        return
    refresh_workbook(calculator)
    assert_right(user, calculator, office)
    write_report(calculator, report)
    assert Cells(Package.open(report)).value("cost_rate") == Cells(Package.open(calculator)).value("cost_rate")


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("old", [False, True], ids=["this format", "format 1"])
def test_an_inserted_row_a_copy_and_a_deletion(office, calculator, old):
    user = User(office.open(FORMAT_1 if old else calculator), 0, old)
    user.do_list_a_behaviour_in_a_new_first_row("new")
    user.do_copy_the_calculator("Case 2")
    user.sheet.edit("delete", user.titles.pop("Frontier")).save(calculator)
    notes = refresh_workbook(calculator)
    mends = ("inserted", "Case 2", "Downtime") if old else ("inserted",)
    assert [word in note for word, note in zip(mends, notes, strict=False)] == [True] * len(mends), notes
    # The copy counts as a sheet of the user's, whose stale results are removed.
    assert all(note.startswith("Case 2!") for note in notes[len(mends) :]), notes
    assert_right(user, calculator, office)
    assert Cells(Package.open(calculator)).named("behaviour_list")[0][0] == "new"
    assert [note for note in refresh_workbook(calculator) if not note.startswith("Case 2!")] == []


@pytest.mark.long
@pytest.mark.slow
def test_a_sheet_whose_band_was_deleted_shows_its_results_again(office, calculator):
    before = office.open(calculator).rows("Landscape!B4:X60")
    office.edit("delete_row", "Landscape", 2).save(calculator)
    [note] = refresh_workbook(calculator)
    assert "'Landscape', the band" in note
    assert office.open(calculator).errors() == []
    assert office.rows("Landscape!B3:X59") == close(before, 1e-9)
    assert refresh_workbook(calculator) == []


@pytest.mark.slow
def test_the_calculator_alone_gives_a_report_and_needs_its_workings(office, calculator):
    sheet = office.open(calculator)
    for title in ANALYSES:
        sheet.edit("delete", title)
    sheet.save(calculator)
    assert write_report(calculator, calculator.with_name("report.xlsx")) == []
    cells = Cells(Package.open(calculator.with_name("report.xlsx")))
    assert (cells.tabs[0], cells.value("status")) == ("Calculator", "OK")
    assert not isinstance(cells.value("cost_rate"), CellError | str)

    sheet.edit("delete", "Workings").save(calculator)
    with pytest.raises(FileError, match=r"lost the sheet 'Workings'.*--from"):
        refresh_workbook(calculator)
