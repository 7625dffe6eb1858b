"""A forecast's dates."""

import datetime

import pytest

from tests.support.weekly import INPUTS, READINGS, TITLES
from xlcbm import forecast_fleet, read_readings

LAST = datetime.date(2025, 3, 17)
MODEL = {name: value for name, value in INPUTS.items() if not name.endswith("_level")}


def forecast(rows, options=None, **inputs):
    found = forecast_fleet(read_readings(rows, failure_level=2, new_level=12, **options or {}), **MODEL | inputs)
    return found, {unit["unit"]: unit for unit in found.units}


def days(date):
    return (datetime.date.fromisoformat(date) - LAST).days


def test_dates_follow_from_the_running_time_a_year():
    found, units = forecast(READINGS)
    # It loses 0.35 mm in a week, has 6.5 mm left, and is flagged after 3 mm more.
    pad = units["Pad 2"]
    assert [days(pad[key]) for key in ("last_read", "flag_date", "failure_date")] == [0, 60, 130]
    assert days(pad["failure_date_lower"]) <= 130 <= days(pad["failure_date_upper"]) and pad["next_pm_date"] is None
    assert units["6"]["flag_date"] == str(LAST) and not any("By the readings" in note for note in found.notes)
    assert [month["calendar_month"] for month in found.months[::11]] == ["2025-04", "2026-03"]

    found, units = forecast(READINGS, hours_per_year=7300)
    assert days(units["Pad 2"]["failure_date"]) == 65
    assert any("runs about 3,600 hours a year. The dates take 7,300" in note for note in found.notes)


@pytest.mark.parametrize(("options", "year"), [({}, 3650), ({"hours_per_unit": 3650 / 8760}, None)])
def test_with_dates_alone_the_failure_date_is_that_of_the_calendar_pace(options, year):
    pad = forecast([[row[0], row[1], row[3]] for row in READINGS], options, hours_per_year=year)[1]["Pad 2"]
    assert (pad["age"], days(pad["failure_date"])) == (pytest.approx(700), 130)


def test_without_dates_there_are_none():
    found, units = forecast([[row[0], *row[2:]] for row in READINGS])
    assert {units["Pad 2"][key] for key in ("last_read", "flag_date", "failure_date")} == {None}
    assert found.months[0]["calendar_month"] is None


def test_each_component_has_its_own_next_pm():
    # They fail in 32 days, in 48 and in 17; the last date has passed, and moves on by 100 days.
    visits = {"Pad 5": "2025-04-25", "+A1": "2025-04-25", "6": "2024-12-17"}
    rows = [[*TITLES, "Next PM"], *([*row, visits.get(row[0], "")] for row in READINGS[1:])]
    found, units = forecast(rows)
    assert [units[name]["p_failure_before_pm"] for name in visits] == [1, 0, 0]
    assert [units[name]["next_pm_date"] for name in visits] == ["2025-04-25", "2025-04-25", "2025-03-27"]
    assert any("has passed for 6;" in note for note in found.notes)
