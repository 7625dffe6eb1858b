"""xlcbm new FILE --from OLD."""

import shutil
from pathlib import Path

import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import add_sheet, close, stored, type_into
from xlcbm import Costs, optimise
from xlcbm.workbook.calculator.carry import read_old
from xlcbm.workbook.calculator.contents import contents_from

FORMATS = Path(__file__).parents[2] / "formats"
SEAL = ["Seal", "linear", "weibull", 6000, 3, None, None, None, 1000, 2000, 150, "random"]


@pytest.fixture
def old(tmp_path):
    return shutil.copyfile(FORMATS / "format-1.xlsx", tmp_path / "old.xlsx")


@pytest.mark.slow
def test_inputs_and_behaviours_of_format_1_are_carried_and_the_rest_is_named(xlcbm, old, tmp_path):
    rows = [SEAL, ["Half done", "linear", "weibull", 50]]
    type_into(old, component="Pump", behaviour="seal", behaviour_list=rows, breakdown_cost="=300*3", curvature=5)
    type_into(old, travel_ratios=[[0.1]], labour_rate=80, try_opportunistic_threshold=0.5, breakdown_downtime=3)
    add_sheet(old, '<c r="A1"><v>1</v></c>')
    before, new = old.read_bytes(), tmp_path / "new.xlsx"
    status, out, err = xlcbm("new", new, "--from", old, "--travel-cost", 40, "--currency", "£")
    assert (status, old.read_bytes()) == (0, before)
    costs = Costs(replacement_cost=200, travel_cost=40, breakdown_cost=900)
    best = optimise(example(life_scale=6000, life_shape=3), costs)
    assert f"{best.saving:.1%}" in out
    expected = {
        **{"xlcbm_format": 3, "status": "OK", "cost_rate": best.cost_rate, "component": "Pump", "life_scale": 2000},
        **{"curvature": 5, "labour_rate": 80, "try_opportunistic_threshold": 0.5, "breakdown_downtime": 3},
        **{"currency": "£", "reading_interval": 0},
        **{"example_replacement_cost": 1, "example_travel_cost": 0, "example_breakdown_cost": 0},
    }
    assert stored(new, *expected) == close(list(expected.values()))
    assert read_old(new).cells["travel_ratios"][0] == 0.1
    assert all(words in err for words in ("'Half done'", "now values: breakdown_cost", "the sheet 'Mine'"))


def test_a_flag_changes_the_behaviour_that_was_picked(old):
    type_into(old, behaviour="Seal", behaviour_list=[SEAL])
    contents = contents_from({"pm_interval": 500.0}, read_old(old))
    assert contents.in_use == example(life_scale=6000, life_shape=3, pm_interval=500)


def test_the_year_keeps_following_the_unit_unless_it_was_typed(calculator):
    assert "hours_per_year" not in read_old(calculator).cells
    type_into(calculator, hours_per_year=8760)
    assert read_old(calculator).cells["hours_per_year"] == 8760


@pytest.mark.slow
def test_a_calculator_without_its_workings_is_rescued(office, built, tmp_path):
    sheet = office.open(built)
    sheet.set(life_scale=3000, monitoring_cost=0.01)
    sheet.edit("delete", "Workings").edit("delete", "Downtime").save(tmp_path / "broken.xlsx")
    carried = read_old(tmp_path / "broken.xlsx")
    contents = contents_from({}, carried)
    assert (contents.in_use, contents.listed) == (example(life_scale=3000), {"First inputs": example()})
    assert vars(contents.costs) == vars(EXAMPLE_COSTS) | {"monitoring_cost": 0.01}
    assert "breakdown_downtime" in carried.notes[0]


@pytest.mark.parametrize(
    ("cells", "flags", "words"),
    [
        ({"life_scale": -1}, [], "life_scale is -1"),
        ({"behaviour": "Gone"}, [], "'Gone'"),
        ({}, ["--wear-time", 5], "does not apply"),
        ({"xlcbm_format": 9}, [], "upgrade"),
    ],
)
def test_what_cannot_be_carried_is_refused(xlcbm, old, tmp_path, cells, flags, words):
    type_into(old, **cells)
    status, _, err = xlcbm("new", tmp_path / "new.xlsx", "--from", old, *flags)
    assert (status, words in err, (tmp_path / "new.xlsx").exists()) == (2, True, False)


def test_the_old_file_is_never_the_new_one(xlcbm, old):
    status, _, err = xlcbm("new", old, "--from", old, "--force")
    assert (status, "another name" in err) == (2, True)
