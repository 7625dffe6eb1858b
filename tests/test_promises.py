"""What has been released keeps working."""

import shutil
from pathlib import Path

import pytest

from tests.support.paper import example, ratios
from tests.support.released import recorded, surface
from tests.support.weekly import FORECAST, HISTORY, PARTS, READINGS, write_csv
from tests.support.workbooks import close, stored, type_into
from workbooks.rebuild import FOLDER
from xlcbm import optimise, refresh_workbook
from xlcbm.workbook.calculator.layout import FORMAT_VERSION
from xlcbm.xlsx.cells import Cells
from xlcbm.xlsx.package import Package

FORMATS = Path(__file__).with_name("formats")
SAVED = sorted(FORMATS.glob("format-?.xls[xm]"))
WEEKLY = sorted(FORMATS.glob("format-?-*.xlsx"))


def test_no_public_name_has_gone_and_each_new_one_is_recorded():
    assert recorded() - surface() == set()
    assert surface() - recorded() == set(), "if these are meant to be public, run python -m tests.support.released"


def test_each_format_version_has_a_saved_workbook():
    assert {stored(path, "xlcbm_format")[0] for path in SAVED} == set(range(1, FORMAT_VERSION + 1))
    assert {stored(path, "xlcbm_format")[0] for path in WEEKLY} == set(range(3, FORMAT_VERSION + 1))


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.name)
def test_a_saved_workbook_still_refreshes(saved, tmp_path):
    path = shutil.copyfile(saved, tmp_path / saved.name)
    type_into(path, life_scale=4000, replacement_cost=1, travel_cost=2, breakdown_cost=4)
    assert refresh_workbook(path) == []
    best = optimise(example(life_scale=4000), ratios(2, 4))
    assert stored(path, "status", "cost_rate", "saving") == close(["OK", best.cost_rate, best.saving])


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.name)
def test_a_new_workbook_has_every_defined_name_of_a_saved_one(saved):
    today = FOLDER / ("live.xlsm" if saved.suffix == ".xlsm" else "calculator.xlsx")
    assert Cells(Package.open(saved)).names.keys() <= Cells(Package.open(today)).names.keys()


@pytest.mark.parametrize("saved", WEEKLY, ids=lambda path: path.name)
def test_a_saved_forecast_or_ranking_refreshes_to_the_result_of_a_new_run(xlcbm, saved, tmp_path):
    files = {"readings": READINGS, "parts": PARTS, "history": HISTORY}
    readings, parts, history = (write_csv(tmp_path / f"{name}.csv", rows) for name, rows in files.items())
    commands = {"forecast": ["forecast", readings, *FORECAST], "ranking": ["portfolio", parts, "--history", history]}
    path, new = shutil.copyfile(saved, tmp_path / saved.name), tmp_path / "new.xlsx"
    status, refreshed, _ = xlcbm("refresh", path, "--json")
    assert status == 0
    assert refreshed == xlcbm(*commands[saved.stem.split("-")[-1]], "-o", new, "--json")[1]
    assert stored(path, "status") == ["OK"]
    assert Cells(Package.open(saved)).names.keys() <= Cells(Package.open(new)).names.keys()


@pytest.mark.slow
def test_a_saved_fit_keeps_the_range_that_its_own_formulas_give(tmp_path):
    """Synthetic lives, and a ring of three points. It has no formulas for the way between them."""
    path = shutil.copyfile(FORMATS / "fitted-3.xlsx", tmp_path / "fitted.xlsx")
    saved = stored(path, "saving_lower", "saving_upper", "yearly_saving_upper")
    assert refresh_workbook(path) == []
    assert stored(path, "saving_lower", "saving_upper", "yearly_saving_upper") == close(saved)
