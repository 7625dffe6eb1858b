"""Exports that once gave a wrong fit without a word, or were refused though ordinary; each under several titles."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

import xlcbm
from tests.data.test_life_layouts import AGES, FAILED, OTHER, RIGHT, days, flags, pairs, table
from tests.data.test_reading_layouts import LEVELS, LONG, TIMES, is_right
from tests.data.test_work_orders import BELTS, LIVES, ORDERS, RATE, UNTIL, by_part, dated_meters, export, later
from xlcbm import FileError, InputError, UnclearError
from xlcbm.data.components import read_components
from xlcbm.data.lives import read_life_groups
from xlcbm.data.options import Options
from xlcbm.data.source import typed

COUNTS = [1, 3, 2, 8, 1, 1, 5, 2, 12, 1, 4, 2, 1, 6, 3, 2]
SORTED = list(zip(*RIGHT, strict=True))


@pytest.mark.parametrize(
    ("before", "running"),
    [
        ([300, 300, "Left"], [900, 900, "Right"]),
        ([300, "", "left-censored"], [900, "", "right-censored"]),
        (["", 300, "Found failed"], [900, 999_999, "Running"]),
    ],
)
def test_a_status_says_what_one_bound_means(lives, before, running):
    file = lives([["Lower", "Upper", "Status"], before, [300, 600, "Interval"], [450, 450, "Exact"], running])
    assert (file.records.lower_ages.tolist(), file.records.ages.tolist()) == ([0, 300, 450, 900], [300, 600, 450, 900])
    assert file.account[-2:] == [
        f"Flags for a failure: Exact. For a suspension: {running[2]}. For a failure at some time before the age: "
        f"{before[2]}. For a failure between two ages: Interval.",
        "Records: 3 failures (1 at some time before the age, 1 between two ages) and 1 suspension.",
    ]


def test_the_account_follows_the_records_and_not_the_words(lives):
    file = lives([["Lower", "Upper", "Status"], [300, 300, "Interval"], [200, 500, "F"], [900, "", "S"]])
    assert "Flags for a failure: Interval. For a suspension: S. For a failure between two ages: F." in file.account


@pytest.mark.parametrize("title", ["Weight", "No. of bearings", "Stückzahl", "Effectif", "Lukumäärä", "k"])
def test_counts_under_any_title_are_asked_about(lives, title):
    rows = table(f"Hours|Failed|{title}", SORTED[0], map(int, SORTED[1]), COUNTS)
    with pytest.raises(UnclearError, match="--count-column"):
        lives(rows)
    assert lives(rows, count_column=title).records.counts.tolist() == COUNTS


def test_whole_numbers_that_are_less_like_counts_get_a_note(lives):
    assert "--count-column Luokka" in lives(table("Hours|Status|Luokka", AGES, flags(), COUNTS)).notes[0]
    for title in ("Line", "Load", "Starts per day"):
        assert lives(table(f"Hours|Status|{title}", AGES, flags(), COUNTS)).notes == []


@pytest.mark.parametrize("titles", ["WO|Asset|HRS|Date", "Nr|Maschine|Aufwand|Datum", "Työ|Kone|Tunnit|Päivä"])
def test_the_hours_of_a_job_are_no_ages(lives, titles):
    rows = [[f"W{n}", asset, 1.5 + n % 7, later(day)] for n, (asset, _, day, _) in enumerate(BELTS)]
    with pytest.raises(UnclearError, match="these seem to be work orders"):
        lives([titles.split("|"), *rows])
    file = lives([titles.split("|"), *rows], layout="work-orders", until=UNTIL)
    assert sorted(file.records.ages) == [age for age, _ in LIVES["Belt"]]


@pytest.mark.parametrize("title", ["Amortization (years)", "Abschreibungsdauer", "Design life", "Period (months)"])
def test_a_time_that_was_laid_down_beforehand_is_no_age(lives, title):
    assert pairs(lives(table(f"{title}|Gebruik|Status", [60, 120] * 8, AGES, flags()))) == RIGHT


@pytest.mark.parametrize("titles", ["start|stop", "Start time|End time", "From|To", "Start age|End age", "Start|Hours"])
def test_two_ages_without_a_status_are_asked_about(lives, titles):
    with pytest.raises(UnclearError, match="--last-good-column"):
        lives(table(titles, [10, 40, 200], [70, 300, 900]))


@pytest.mark.parametrize("title", ["Failure date", "Ausfalldatum", "Failed on", "Fecha de falla"])
def test_a_date_of_failure_is_a_status(lives, title):
    dates = [day if failed else "-" for day, failed in zip(days(OTHER, "%d/%m/%Y"), FAILED, strict=True)]
    assert pairs(lives(table(f"Installed|{title}|Hours", days([0] * 16), dates, AGES))) == RIGHT


def test_other_dates_that_some_rows_lack_are_asked_about(lives):
    rows = table(
        "Hours|Vikapäivä", AGES, [day if failed else "" for day, failed in zip(days(OTHER), FAILED, strict=True)]
    )
    with pytest.raises(UnclearError, match="--status-column Vikapäivä"):
        lives(rows)
    assert pairs(lives(rows, status_column="B")) == RIGHT


@pytest.mark.parametrize(("column", "slip"), [(1, "Blet"), (1, "Belts"), (1, "Bet"), (1, "B-elt"), (0, "M 1")])
def test_a_rare_name_that_is_nearly_a_common_one_is_pointed_out(lives, column, slip):
    rows = export("Asset|Part|Date|Type")
    at = next(at for at, row in enumerate(rows) if row[:2] == ["M-1", "Belt"])
    meant, rows[at][column] = rows[at][column], slip
    for options in ({}, {"group_by": "Part"}, {"where": "Part=Belt"}):
        assert f"{slip!r} in row {at + 1} may be {meant!r}" in " ".join(lives(rows, **options).notes)


@pytest.mark.parametrize(("common", "rare"), [("Pump 1", "Pump 11"), ("Bearing DE", "Bearing NDE"), ("Belt", "Bulb")])
def test_names_that_differ_on_purpose_are_left_alone(lives, common, rare):
    assert lives(table("Hours|Status|Part", AGES, flags(), [common] * 15 + [rare]), group_by="Part").notes == []


@pytest.mark.parametrize("title", ["component", "Component name", "Spare part"])
@pytest.mark.parametrize("names", [["Pump 1", "Pump 2", "Fan 10"], ["Motor 1,5 kW", "Motor 7,5 kW"]])
def test_a_list_of_names_is_one_column(saved, title, names):
    shared = dict.fromkeys(["pm_interval", "machine_mtbf", "preparation_time", "replacement_cost"], 1.0)
    shared |= {"travel_cost": 1.0, "breakdown_cost": 1.0}
    file = read_components(saved("\n".join([title, *names])), Options(), shared, lives_needed=False)
    assert [row["component"] for row in file.components] == names


def test_lives_of_parts_are_grouped_by_the_assembly_that_the_list_names(saved):
    rows = export("Asset|Part|Date|Type|Subsystem", more=lambda n, day: (("Drive", "Shaft")[ORDERS[n][1] == "Seal"],))
    groups = read_life_groups(saved(rows), Options(until=UNTIL), components=["drive", "Shaft", "Cab"])
    assert by_part(groups) == {"Drive": LIVES["Belt"], "Shaft": LIVES["Seal"]}


def test_a_meter_from_new_gives_the_first_lives_too(lives):
    rows = [*dated_meters(), ["M-5", "", UNTIL, 777 * RATE, "Inspection"]]
    firsts = {(asset, part): min(o[2] for o in ORDERS if o[:2] == (asset, part)) for asset, part, _, _ in ORDERS}
    right = {
        part: sorted([*found, (777, False), *((day, True) for (_, own), day in firsts.items() if own == part)])
        for part, found in LIVES.items()
    }
    assert by_part(lives(rows, group_by="Part", meter_from_new=True), RATE) == right
    assert by_part({"Belt": lives(rows, where="Part=Belt", meter_from_new=True)}, RATE) == {"Belt": right["Belt"]}
    assert lives(rows, group_by="Asset", meter_from_new=True)["M-5"].records.ages.tolist() == [7770, 7770]


def test_a_meter_from_new_is_suggested_only_where_it_may_be_one(lives):
    rows = dated_meters()
    assert "--meter-from-new" in " ".join(lives(rows).notes)
    old = [rows[0], *([*row[:3], row[3] + 50_000, row[4]] for row in rows[1:])]
    assert "--meter-from-new" not in " ".join(lives(old).notes)
    with pytest.raises(FileError, match="no meter column"):
        lives(export("Asset|Part|Date|Type"), meter_from_new=True)
    with pytest.raises(InputError, match="no order gives for a first part"):
        lives(rows, meter_from_new=True, group_by="Date")


def test_preventive_replacements_are_told_from_parts_in_service(lives):
    groups = lives(export("Asset|Part|Date|Type"), group_by="Part", until=UNTIL)
    assert len(groups["Belt"].preventive_ages) == sum(not failed for *_, failed in BELTS)
    assert lives("Hours,Status\n5,Failed\n6,Planned\n7,Running\n").preventive_ages.tolist() == [6]


@pytest.mark.parametrize(
    "form",
    [
        "%Y.%m.%d.%H.%M.%S",
        "%Y-%m-%d_%H-%M-%S",
        "%Y_%m_%d_%H_%M",
        "%Y%m%d_%H%M%S",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d-%H%M",
        "%Y%m%d%H%M%S",
        "%d.%m.%Y_%Hh%M",
        "vibration-%Y%m%dT%H%M%SZ.csv",
    ],
)
def test_timestamps_as_in_file_names(form):
    rows = [
        [unit, (datetime(2024, 3, 20, 7, 5) + timedelta(hours=time / 2)).strftime(form), x] for unit, time, x in LONG
    ]
    assert xlcbm.read_readings([["Unit", "Recording", "Wear"], *rows], 10).readings.times == approx(
        np.array(TIMES * 4) / 2
    )


@pytest.mark.parametrize(("title", "unit"), [("Cycle", "cycles"), ("cut", "cuts"), ("Pass no.", "passes")])
def test_a_count_of_uses_is_a_time(title, unit):
    for rows in ([["Tool", title, "Wear"], *LONG], [[title, 1, 2, 3, 4], *zip(TIMES, *LEVELS, strict=True)]):
        file = xlcbm.read_readings(rows, 10)
        assert is_right(file) and file.time_unit == unit


def oil(samples, seed):
    """Three machines with five fills of oil each. Iron rises with the oil's hours, from 5 ppm."""
    draw, rows = random.Random(seed), []
    for machine in range(3):
        for fill in range(5):
            pace = draw.uniform(0.02, 0.06)
            for sample in range(1, samples + 1):
                hours = round(500 * sample / samples + draw.uniform(-30, 30), 1)
                day = later(40 * fill + 30 * sample // samples)
                rows.append([f"M{machine}", hours, round(5 + pace * hours + draw.gauss(0, 1), 1), day])
    return rows


@pytest.mark.parametrize("samples", [2, 3, 6])
@pytest.mark.parametrize("seed", range(3))
def test_hours_that_start_again_are_a_new_path(samples, seed):
    titles, rows = ["Machine", "Oil hours", "Fe", "Date"], oil(samples, seed)
    shuffled = random.Random(seed).sample(rows, len(rows))
    for given in (
        [row[:3] for row in (titles, *rows)],
        [titles, *shuffled],
        [row[:3] for row in (titles, *rows[::-1])],
    ):
        readings = xlcbm.read_readings(given, 60, 5, split_at_replacements=True).readings
        assert np.bincount(readings.unit).tolist() == [samples] * 15
        assert sorted(readings.times) == sorted(row[1] for row in rows)
        with pytest.raises(UnclearError, match="--split-at-replacements"):
            xlcbm.read_readings(given, 60, 5)


def test_a_fill_that_was_sampled_once_is_a_path_of_its_own():
    rows = [row[:3] for at, row in enumerate(oil(2, 0)) if at not in (3, 15)]
    rows[3][1], rows[14][1] = rows[2][1], rows[13][1] + 10
    file = xlcbm.read_readings([["Machine", "Oil hours", "Fe"], *rows], 60, 5, split_at_replacements=True)
    assert sorted(np.bincount(file.readings.unit)) == [1, 1] + [2] * 13


@pytest.mark.parametrize("seed", range(10))
def test_rows_in_any_order_are_no_replacements(seed):
    draw = random.Random(seed)
    rows = draw.sample([[unit, time, x + draw.gauss(0, 0.3)] for unit, time, x in LONG], len(LONG))
    for split in (False, True):
        assert len(xlcbm.read_readings([["Unit", "Hours", "Wear"], *rows], 10, split_at_replacements=split).assets) == 4


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("falling", [False, True])
@pytest.mark.parametrize(
    "wrong",
    [{0: 7.1}, {36: 0.2, 37: 0.0, 38: 0.9}, dict(enumerate([0.0] * 4 + [0.3] * 5, 25)), {9: 12, 10: 11.5}],
    ids=str,
)
def test_typos_and_bursts_are_bad_rows_and_no_replacements(wrong, falling, dated):
    draw = random.Random(1)
    rows = [
        [unit, step, (0.2 + 0.01 * unit) * step + draw.gauss(0, 0.05)] for unit in range(4) for step in range(1, 45)
    ]
    for at, level in wrong.items():
        rows[at][2] = level
    rows = [[f"U{unit}", later(step) if dated else step, 20 - x if falling else x] for unit, step, x in rows]
    rows, levels = [["Unit", "Time", "Wear"], *rows], (10, 20) if falling else (10, 0)
    with pytest.raises(UnclearError, match=rf"row {min(wrong) + 2}: .* a typo or a dropout"):
        xlcbm.read_readings(rows, *levels, split_at_replacements=True)
    file = xlcbm.read_readings(rows, *levels, skip_bad_rows=True)
    assert (len(file.assets), len(file.readings.times)) == (4, 176 - len(wrong))


@pytest.mark.parametrize(
    ("title", "column", "flag"),
    [
        ("Hours when bought", [70 * other + 1 for other in OTHER], "--entry-column"),
        ("Observed from", OTHER, "--entry-column"),
        ("Taken out preventively", [0, 0, 1, 0] * 4, "--status-column"),
        ("Finding", ["cracked", "no fault"] * 8, "--status-column"),
    ],
)
def test_an_unused_column_that_could_change_the_answer_gets_a_note(lives, title, column, flag):
    assert f"{flag} {typed(title)}" in lives(table(f"Hours|Status|{title}", AGES, flags(), column)).notes[0]
