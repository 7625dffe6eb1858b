"""How records of readings ended, when their parts were installed, and when their PM visits are due."""

from datetime import date, datetime, timedelta

import pytest
from pytest import approx

import xlcbm
from xlcbm import InputError, UnclearError

PATHS = {"A": [0, 2, 5, 7, 9.6], "B": [0, 3, 5, 8, 10.4], "C": [0, 2, 4, 6], "D": [0, 1, 3]}


def rows(title, last, other=""):
    """`last` has the status on each unit's last row, and `other` is that of all other rows."""
    body = [
        [unit, 100 * step, level, status if step == len(path) - 1 else other]
        for (unit, path), status in zip(PATHS.items(), last, strict=True)
        for step, level in enumerate(path)
    ]
    return [["Unit", "Hours", "Wear", title], *body]


def day(days):
    return str(date(2024, 1, 1) + timedelta(days))


def serial(text):
    return (date.fromisoformat(text) - date(1899, 12, 30)).days


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (rows("Status", ["failed", "Failed", "removed", "running"], "running"), {}),
        (rows("State", ["F", "F", "S", ""]), {}),
        (rows("Zustand", ["Ausfall", "defekt", "ausgebaut", "in Betrieb"], "in Betrieb"), {"status_column": "D"}),
        (rows("Event", ["Broken", "Worn out", "Preventive replacement", "OK"], "OK"), {}),
        (rows("Tila", ["x1", "x1", "x2", "x3"], "x3"), {"failure_flag": "x1", "preventive_flag": "x2"}),
        (rows("Status", ["cracked", "cracked", "seized", "Alarm"], "Normal"), {"failure_flag": "cracked"}),
        (rows("Status (0 = failed, 1 = running, 2 = removed)", [0, 0, 2, 1], 1), {}),
    ],
)
def test_a_units_last_row_says_how_it_ended(table, options):
    for body in (table[1:], table[:0:-1]):
        file = xlcbm.read_readings([table[0], *body], **options)
        assert file.endings == ["failed", "failed", "removed", "running"]
        assert file.in_service == [False, False, False, True]
        assert file.readings.failed.tolist() == [True, True, False, False]
        assert file.readings.sensor.failure_level == approx(10, abs=0.05)


@pytest.mark.parametrize(("title", "last", "other"), [("failed", [1, 1, 0, 0], 0), ("censored", [0, 0, 1, 1], 1)])
def test_yes_and_no_follow_the_title(title, last, other):
    assert xlcbm.read_readings(rows(title, last, other)).endings == ["failed", "failed", "running", "running"]


def test_a_suspension_alone_still_runs_and_says_so():
    file = xlcbm.read_readings(rows("Status", "FFSS", "S"))
    assert file.endings[2:] == ["running", "running"] and "--preventive-flag" in file.notes[0]


@pytest.mark.parametrize(
    "table", [rows("Status", ["Alarm", "Alarm", "Caution", "OK"], "OK"), rows("Status", ["Fail"] * 4, "Pass")]
)
def test_a_grade_of_the_reading_ends_no_record(table):
    assert all(xlcbm.read_readings(table, 10).in_service)


def test_an_unknown_status_is_asked_about():
    with pytest.raises(UnclearError, match=r"row 15: .*'Q'.*--failure-flag"):
        xlcbm.read_readings(rows("Status", ["failed", "failed", "Q", "running"], "running"))


def test_all_failed_and_the_failure_level():
    table = [row[:3] for row in rows("", "FFFF")]
    assert xlcbm.read_readings(table, all_failed=True).endings == ["failed"] * 4
    with pytest.raises(InputError, match="failure_level"):
        xlcbm.read_readings(table)
    with pytest.raises(InputError, match="--all-failed"):
        xlcbm.read_readings(rows("Status", "FFSS"), all_failed=True, status_column="Status")


def test_a_failure_may_stand_on_a_row_without_a_reading():
    file = xlcbm.read_readings([*rows("Status", ["failed", "failed", "", ""]), ["C", 380, "", "failed"]])
    assert file.endings == ["failed", "failed", "failed", "running"]
    assert file.readings.ended_after.tolist() == [0, 0, 80, 0]


@pytest.mark.parametrize("start", [0, 500])
def test_a_new_part_follows_a_failure_without_being_told(start):
    table = rows("Status", ["failed", "failed", "", ""])
    file = xlcbm.read_readings([*table, *(["A", start + 100 * step, 2 * step, ""] for step in range(3))])
    assert dict(zip(file.readings.names, file.endings, strict=True))["A #2"] == "running"
    assert file.endings[0] == "failed" and file.readings.times[-3:].tolist() == [0, 100, 200]


def test_a_leap_to_failure_before_a_new_part_is_no_typo():
    levels = [1, 1.1, 1.2, 1.3, 10, 1.3, 1.4, 1.5]
    table = [["Hours", "Wear", "Status"], *([100 * n, x, "failed" * (x == 10)] for n, x in enumerate(levels))]
    assert xlcbm.read_readings(table).endings == ["failed", "running"]


def test_readings_that_go_on_after_a_failure_are_pointed_out():
    file = xlcbm.read_readings([*rows("Status", ["failed", "failed", "", ""]), ["A", 500, 10.1, ""]])
    assert file.in_service[0] and "Row 6 marks a failure" in file.notes[0]


def test_a_row_for_each_unit_may_have_a_status():
    table = [["Unit", "0 h", "100 h", "200 h", "Status"], ["A", 0, 4, 9, "Failed"], ["B", 0, 3, "", "Running"]]
    assert xlcbm.read_readings(table).endings == ["failed", "running"]


def dated(installed):
    """Read from day 100 on, every 10 days. `installed` gives a unit's cell on each of its rows."""
    body = [
        [unit, day(100 + 10 * step), level + 0.5, installed(unit, step), day(150 + 7 * step + place)]
        for place, (unit, path) in enumerate(PATHS.items())
        for step, level in enumerate(path)
    ]
    return [["Unit", "Date", "Wear", "Installed on", "Next PM"], *body]


@pytest.mark.parametrize("given", [lambda step: True, lambda step: step == 0, lambda step: step == 2])
def test_ages_count_from_the_installation(given):
    file = xlcbm.read_readings(dated(lambda unit, step: day(97) if given(step) and unit != "D" else ""), 12, 0)
    assert file.readings.times[:5] == approx([72, 312, 552, 792, 1032])
    assert file.age_unknown == [False, False, False, True]
    assert file.installed == [datetime(2024, 4, 7)] * 3 + [None]
    assert [str(due.date()) for due in file.next_pm] == [day(178), day(179), day(173), day(167)]
    assert file.days[:2].tolist() == [19823, 19833]


def test_dates_may_be_a_spreadsheets_serial_numbers():
    titles, *body = dated(lambda unit, step: day(97))
    serials = [[row[0], *(serial(cell) if isinstance(cell, str) else cell for cell in row[1:])] for row in body]
    spelt, numbered = (xlcbm.read_readings([titles, *each], 12, 0) for each in (body, serials))
    assert (numbered.installed, numbered.next_pm) == (spelt.installed, spelt.next_pm) and None not in spelt.next_pm


def test_a_date_of_failure_ends_the_life():
    table = [[*row[:4], day(143) if row[0] == "A" else ""] for row in dated(lambda unit, step: day(97))]
    table[0][-1] = "Failure date"
    readings = xlcbm.read_readings(table, 12, 0).readings
    assert readings.failed.tolist() == [True, False, False, False] and readings.ended_after[0] == approx(72)


def test_a_unit_named_like_a_flag_is_no_status():
    table = [["Hours", "C", "F", "S"], [0, 0, 0, 0], [100, 1, 1, 2], [200, 2, 1, 2]]
    assert xlcbm.read_readings(table, 10).assets == ["C", "F", "S"]


def test_a_new_date_of_installation_is_a_new_part():
    table = [*dated(lambda unit, step: day(97)), *(["A", day(150 + 10 * n), 1 + 2 * n, day(145), ""] for n in range(2))]
    file = xlcbm.read_readings(table, 12, 0)
    assert file.endings == ["replaced", "running", "running", "running", "running"]
    assert file.readings.times[-2:] == approx([120, 360])


def test_a_reading_before_the_installation_is_a_bad_row():
    with pytest.raises(UnclearError, match="row 2: the reading comes before the installation"):
        xlcbm.read_readings(dated(lambda unit, step: day(105 if unit == "A" else 97)), 12, 0)


def test_ages_may_count_from_a_meter_reading():
    table = [["Unit", "Hours", "Wear", "Fitted at"], *([u, 5050 + t, x, 5000] for u, t, x, _ in rows("", "FFFF")[1:])]
    assert xlcbm.read_readings(table, 12, 0, installed_column="D").readings.times[:2].tolist() == [50, 150]


def test_named_columns_may_be_blank():
    table = [["Unit", "Hours", "Wear", "Status", "Date", "Installed", "Next PM"], *rows("", [""] * 4)[1:]]
    named = {
        f"{role}_column": letter
        for role, letter in zip(("status", "date", "installed", "next_pm"), "DEFG", strict=True)
    }
    file = xlcbm.read_readings(table, 12, **named)
    assert all(file.in_service) and file.last_read == file.next_pm == [None] * 4
