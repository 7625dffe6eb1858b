"""The Calculator in its user's words: units, levels, yearly figures and example marks."""

import pytest

from tests.support.paper import EXAMPLE_COSTS, example
from tests.support.workbooks import close, stored
from xlcbm import InputError, new_workbook, optimise
from xlcbm.workbook.calculator.build import Contents, write_new

BEST = optimise(example(), EXAMPLE_COSTS)
SAVED = BEST.pm_cost_rate - BEST.cost_rate
DEFAULTS = {
    **{"time_unit": "hours", "currency": None, "level_unit": None, "new_level": 0, "failure_level": 1},
    **{"hours_per_year": "=whole_year", "fleet_size": 1},
}


@pytest.fixture(scope="module")
def opened(office, built):
    return office.open(built)


@pytest.fixture
def sheet(opened):
    yield opened
    opened.set(DEFAULTS)


def texts(sheet, area="Calculator!B3:M62"):
    return [value for row in sheet.rows(area) for value in row if isinstance(value, str)]


def test_a_year_of_the_fleet(sheet):
    sheet.set(fleet_size=40, hours_per_year=6000, currency="€")
    cycles = 40 * 6000 / BEST.cycle_length
    # Periodic replacement every 2,000 hours pays 200 each time, and 800 for each failure.
    failures = (BEST.pm_cost_rate - 200 / 2000) / 800 * 240_000
    names = ("yearly_saving", "yearly_failures", "yearly_extra_visits", "pm_yearly_failures")
    assert [sheet[name] for name in names] == close(
        [SAVED * 240_000, BEST.p_failure * cycles, BEST.p_extra * cycles, failures]
    )
    assert sheet["Calculator!H7"] == "€50,400"
    sheet.set(currency="USD")
    assert sheet.rows("advice")[2][0].endswith(": 50,400 USD a year.")


@pytest.mark.parametrize(
    ("new", "failed", "words"),
    [(12, 3, "falls to 6.15 mm"), (0.5, 4.5, "rises to 3.1 mm"), (0, -200, "falls to -130 mm")],
)
def test_thresholds_in_the_sensors_unit(sheet, new, failed, words):
    sheet.set(new_level=new, failure_level=failed, level_unit="mm")
    levels = [sheet["opportunistic_level"], sheet["intervention_level"]]
    assert levels == close([new + 0.65 * (failed - new), new + 0.77 * (failed - new)])
    assert words in sheet["advice"]


def test_a_unit_without_a_scale_is_not_put_after_a_share(sheet):
    sheet.set(level_unit="mm")
    assert [text for text in texts(sheet, "Calculator!H5:M62") if "mm" in text.split()] == []


@pytest.mark.slow
@pytest.mark.parametrize(("unit", "year"), [("days", 365), ("Weeks", 365 / 7), ("h", 8760), ("km", None)])
def test_labels_and_the_year_follow_the_unit_of_time(sheet, unit, year):
    sheet.set(time_unit=unit)
    assert sheet["status"] == "OK"
    assert [text for text in texts(sheet) + texts(sheet, "Behaviours!B1:X22") if "hour" in text] == []
    assert sheet["yearly_saving"] == close(SAVED * year if year else "")
    assert any("type the running time a year, in km" in text for text in texts(sheet)) == (year is None)
    assert sheet.errors() == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fleet_size": 0}, "Fleet size must be a number above 0; it is 0."),
        ({"hours_per_year": "all"}, "Running time a year must"),
        ({"failure_level": 0}, "must differ"),
    ],
)
def test_a_bad_unit_is_named(sheet, change, words):
    sheet.set(change)
    assert words in sheet["status"]
    assert (sheet["yearly_saving"], sheet.errors()) == ("", [])


@pytest.mark.slow
def test_example_values_are_marked_until_they_change(office, xlcbm, tmp_path):
    path = tmp_path / "pads.xlsx"
    assert xlcbm("new", path, "--life-scale", 2000, "--replacement-cost", 200, "--currency", "=1+1")[0] == 0
    sheet = office.open(path)

    def marked():
        return [row[0] for row in sheet.rows("Calculator!B8:F42") if row[-1] == "example"]

    assert "Life scale" not in marked()
    assert marked()[-2:] == ["Travel cost", "Breakdown cost"]
    assert sheet["notes"] == sheet["example_note"] != ""
    assert (sheet["status"], sheet["money_word"]) == ("OK", "=1+1")
    sheet.set(example_marks="hide")
    assert (marked(), sheet["example_note"]) == ([], "")
    sheet.set(example_marks="show", travel_cost=120, breakdown_cost=700, behaviour="First inputs")
    assert (marked(), sheet["example_note"]) == ([], "")


def test_python_takes_the_units(tmp_path):
    path = tmp_path / "units.xlsx"
    new_workbook(path, example(), EXAMPLE_COSTS, units={"time_unit": "km", "hours_per_year": 50_000})
    assert stored(path, "yearly_saving", "example_travel_cost") == close([SAVED * 50_000, 0])
    for units, words in (({"money": "€"}, "keys must be"), ({"new_level": 9}, "give both")):
        with pytest.raises(InputError, match=words):
            new_workbook(tmp_path / "other.xlsx", example(), EXAMPLE_COSTS, units=units)


def test_an_example_that_a_picked_behaviour_follows_stays_marked(tmp_path):
    names = ("pm_interval", "life_scale")
    contents = Contents(example(), EXAMPLE_COSTS, cells={"behaviour": "First inputs"}, examples=names, linked=names[:1])
    write_new(tmp_path / "linked.xlsx", contents, overwrite=False)
    assert stored(tmp_path / "linked.xlsx", "example_pm_interval", "example_life_scale") == [1, 0]
