"""One synthetic set of lives, kept in many ways: each gives the same records, or a question that settles it."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

import xlcbm
from xlcbm import FileError, InputError, UnclearError

AGES = [812, 2340, 1475, 3920, 655, 2780, 1990, 3105, 1230, 4410, 2565, 940, 3480, 1725, 2150, 2995]
FAILED = [True, False, True, True, True, False, True, False, True, False, True, True, True, False, True, True]
OTHER = [31, 7, 54, 18, 42, 9, 27, 60, 13, 36, 22, 48, 5, 39, 16, 57]
METERS = [10 * other * (1 + index % 5) for index, other in enumerate(OTHER)]
SIZE = len(AGES)


def table(titles, *columns, above=()):
    return [*([line] for line in above), titles.split("|"), *zip(*columns, strict=True)]


def flags(failure="F", suspension="S"):
    return [failure if failed else suspension for failed in FAILED]


def only(failed):
    return [age if flag == failed else "" for age, flag in zip(AGES, FAILED, strict=True)]


def days(offsets, form="%Y-%m-%d"):
    return [(date(2009, 1, 5) + timedelta(offset)).strftime(form) for offset in offsets]


def pairs(file):
    return sorted(zip(file.records.ages.round(6).tolist(), file.records.failed.tolist(), strict=True))


OFF = [meter + age for meter, age in zip(METERS, AGES, strict=True)]
THOUSANDS = [age / 1000 for age in AGES]
RIGHT = sorted(zip(AGES, FAILED, strict=True))

READ = {
    "beside a repair time": table("Standzeit|Repair time (h)|Status", AGES, OTHER, flags()),
    "beside a service time": table("Gebruik|Service time|Status", AGES, OTHER, flags()),
    "a long service time": table("Service time|Status", AGES, flags()),
    "codes in brackets": table("Hours|Status", AGES, flags(0, 1), above=["(0) failed (1) running"]),
    "codes in words": table("Hours|Status", AGES, flags(0, 1), above=["zero = failed, one = running"]),
    "legend below the title": [["Hours", "Status"], ["h", "0=failed 1=running"], *zip(AGES, flags(0, 1), strict=True)],
    "legend in the margin": table("Hours|Status|Key", AGES, flags(0, 1), ["0 = failed", "1 = running"] + [""] * 14),
    "ten thousands": table("Age (10k h)|Status", [age / 10_000 for age in AGES], flags()),
    "hours and kilohours": table(
        "Age|Scale|Status", AGES[:8] + [a / 1000 for a in AGES[8:]], ["h"] * 8 + ["kh"] * 8, flags()
    ),
    "failed and not failed": table("Failed|Not failed", only(True), only(False)),
    "Oracle dates": table(
        "Fitted|Removed|Status", *(days(c, "%d-%b-%y 12.00.00.000 AM") for c in (METERS, OFF)), flags()
    ),
    "beside labour hours": table("Labour hours|Run|State", OTHER, AGES, flags()),
    "beside a German lead time": table("Lieferzeit|Betriebsstunden|Status", OTHER, AGES, flags()),
    "beside a cost": table("Kosten|Gebruik|Status", METERS, AGES, flags()),
    "beside row numbers": table("k|Gebruik|Status", range(1, SIZE + 1), AGES, flags()),
    "beside a year": table("Year|Hours run|Status", [2000 + other // 3 for other in OTHER], AGES, flags()),
    "beside its dates": table("Fitted|Removed|Hours|Status", days(METERS), days(OFF), AGES, flags()),
    "legend in the title": table("Hours|Code (2 = failed; 1 = censored)", AGES, flags(2, 1)),
    "reversed legend": table("Hours|Event [suspension: 1, failure: 0]", AGES, flags(0, 1)),
    "a list of codes": table("Hours|Failed (0/1)", AGES, flags(1, 0)),
    "a list of answers": table("Hours|Censored: no/yes", AGES, flags("no", "yes")),
    "legend with spaces": table("Hours|Status (0 failed, 1 running)", AGES, flags(0, 1)),
    "legend in sentences": table("Hours|Status", AGES, flags(0, 1), above=["Failures carry a 0. Survivors carry a 1."]),
    "a title that is no legend": table("Hours|Status", AGES, flags(1, 0), above=["Failures of line 1", "Version: 1"]),
    "half a legend": table("Hours|Status (0=failed)", AGES, flags(0, 1)),
    "legend without commas": table("Hours|Status (0=running 1=broken)", AGES, flags(1, 0)),
    "legend of letters": table("Hours|End (A = broke, B = still in use)", AGES, flags("A", "B")),
    "legend of yes": table("Hours|Censored (1 = yes)", AGES, flags(0, 1)),
    "legend against the letters": table("Hours|Status (S = seized, F = fine and running)", AGES, flags("S", "F")),
    "German legend": table("Stunden|Status (0 = ausgefallen, 1 = läuft noch)", AGES, flags(0, 1)),
    "legend in words": table(
        "Hours|Status", AGES, flags(0, 1), above=["Note: 1 means still running and 0 means failed"]
    ),
    "legend on two lines": table("Hours|Flag", AGES, flags(0, 1), above=["Pump data", "0: failure", "1: suspension"]),
    "legend in brackets": table("Hours|Status", AGES, flags(0, 1), above=["Units have failed (0) or are running (1)"]),
    "legend with dashes": table("Hours|Status", AGES, flags(0, 1), above=["0 - defect, 1 - in bedrijf"]),
    "legend naming columns": table("Hours|Status", AGES, flags(0, 1), above=["Hours in service; status 0 = failed"]),
    "legend below": [*table("Hours|Status", AGES, flags(0, 1)), ["Status: 0 = failed; 1 = running"]],
    "another column's legend": table(
        "Hours|Status|Line", AGES, flags(1, 0), [0, 1] * 8, above=["Line: 0 = north; 1 = south"]
    ),
    "reasons": table("Hours|Why removed", AGES, flags("bearing seized", "planned swap")),
    "negated reasons": table("Hours|Finding", AGES, flags("not working", "no fault")),
    "French reasons": table("Heures|Motif", AGES, flags("panne", "préventif")),
    "Dutch reasons": table("Draaiuren|Reden", AGES, flags("ongepland", "gepland")),
    "crosses": table("Hours|Breakdown", AGES, flags("X", "")),
    "German yes": table("Stunden|Zensiert", AGES, flags("nein", "ja")),
    "the order's status too": table("Hours|Status|Type", AGES, ["Closed"] * SIZE, flags("Corrective", "Preventive")),
    "plus": table("Life", [f"{age}{mark}" for age, mark in zip(AGES, flags("", " +"), strict=True)]),
    "plus and a unit": table("Life", [f"{age}{mark} h" for age, mark in zip(AGES, flags("", "+"), strict=True)]),
    "plus without a header": [[f"{age}{mark}"] for age, mark in zip(AGES, flags("", "+"), strict=True)],
    "more than": table("Serial|km", OTHER, [f"{mark}{age}" for age, mark in zip(AGES, flags("", ">"), strict=True)]),
    "two columns": table("Still running (h)|Failed at (h)", only(False), only(True)),
    "two bare columns": table("Failures|Suspensions", only(True), only(False)),
    "two columns that look like decimal commas": table("F|S", only(True), only(False)),
    "two German columns": table("Ausfall|Zensiert", only(True), only(False)),
    "two lists": table(
        "Times to failure|Censored times", [*filter(None, only(True))], [*filter(None, only(False)), *[""] * 6]
    ),
    "counts of each ending": table("Hours|Failed|Suspended", AGES, flags(1, 0), flags(0, 1)),
    "kh": table("Life [kh]|Status", THOUSANDS, flags()),
    "times a thousand": table("Hours x1000|Status", THOUSANDS, flags()),
    "a power of ten": table("Age (10³ h)|Status", THOUSANDS, flags()),
    "thousands in words": table("Age in thousands of hours|Status", THOUSANDS, flags()),
    "a grouped thousand": table("Age (1,000 hrs)|Status", THOUSANDS, flags()),
    "German thousands": table("Laufzeit (Tsd. Std.)|Status", THOUSANDS, flags()),
    "hundreds": table("Hours (100s)|Status", [age / 100 for age in AGES], flags()),
    "kilocycles": table("Kilocycles|Status", THOUSANDS, flags()),
    "thousands above": table("Age|Status", THOUSANDS, flags(), above=["All ages in 1000 h"]),
    "thousands below": [["Age", "Status"], ["1000 h", ""], *zip(THOUSANDS, flags(), strict=True)],
    "no multiplier": table("Hours (test ended at 10000 h)|Status", AGES, flags(), above=["Checked in 1000 pumps"]),
    "a column of units": table(
        "Life|UoM|Status", [age / 24 if age % 2 else age for age in AGES], ["hd"[age % 2] for age in AGES], flags()
    ),
    "meters": table("Odometer in|Odometer out|Status", METERS, OFF, flags()),
    "meters reversed": table("SMU at removal|SMU fitted|Status", OFF, METERS, flags()),
    "meters from start": table("Start meter|End meter|Status", METERS, OFF, flags()),
    "hours on and off": table("Hours on|Hours off|Status", METERS, OFF, flags()),
    "German meters": table("Zählerstand Einbau|Zählerstand Ausbau|Status", METERS, OFF, flags()),
    "meters on one machine": table("Machine|Install hours|Removal hours|Status", ["A", "B"] * 8, METERS, OFF, flags()),
    "dates": table("Date fitted|Date removed|Status", days(METERS, "%d/%m/%Y"), days(OFF, "%d/%m/%Y"), flags()),
    "American dates": table("Start date|End date|Status", days(METERS, "%m/%d/%y"), days(OFF, "%m/%d/%y"), flags()),
    "dates in words": table("In|Out|Status", days(METERS, "%B %d, %Y"), days(OFF, "%d-%b-%y"), flags()),
    "dates as serial numbers": table(
        "Installed|Removed|Status", *([40_000 + day for day in c] for c in (METERS, OFF)), flags()
    ),
    "dates as digits": table("Einbau|Ausbau|Status", days(METERS, "%Y%m%d"), days(OFF, "%Y%m%d"), flags()),
    "dates under unknown titles": table("Asennettu|Poistettu|Tila", days(METERS), days(OFF), flags()),
    "dates and a repair": table("Installed|Removed|Hours|Status", days(METERS), days(OFF), OTHER, flags()),
    "a total": [*table("Osa|Tunnit|Tila", [f"K{n}" for n in OTHER], AGES, flags()), ["Yhteensä", sum(AGES), ""]],
    "a total and a mean": [*table("Hours|Status", AGES, flags()), [sum(AGES), "Σ"], [sum(AGES) / SIZE, "Ø"]],
}


@pytest.mark.parametrize("form", READ)
def test_each_layout_gives_the_same_lives(lives, form):
    assert pairs(lives(READ[form])) == RIGHT


@pytest.mark.parametrize(
    "text",
    [
        "time   event\n" + "".join(f"{age:6}   {int(flag)}\n" for age, flag in RIGHT),
        "# Age (h) Status\n" + "".join(f"{age} {'SF'[flag]}  \n" for age, flag in RIGHT),
        "Running hours   Status\n"
        + "".join(f"{age:<15} {'Failed' if flag else 'In service'}\n" for age, flag in RIGHT),
        '"time" "status"\n' + "".join(f'"{n}" {age} {int(flag)}\n' for n, (age, flag) in enumerate(RIGHT, 1)),
        "```csv\nhours,status\n" + "".join(f"{a},{'SF'[f]}\n" for a, f in RIGHT) + "```\n",
        "| Hours | Status |\n|---|:--|\n" + "".join(f"| {a} | {'SF'[f]} |\n" for a, f in RIGHT) + "------\n",
        "Laufzeit Status\n" + "".join(f"{age},0 {'SF'[flag]}\n" for age, flag in RIGHT),
        "Pumps (life 9000 hours; status by shift; count 16)\nhours,status\n"
        + "".join(f"{a},{'SF'[f]}\n" for a, f in RIGHT),
    ],
    ids=lambda text: text[:12],
)
def test_the_body_decides_the_delimiter(lives, text):
    assert pairs(lives(text)) == RIGHT


ALL_FAILED = {
    "spaces in thousands": table("Operating hours", [f"{age:,}".replace(",", " ") for age in AGES]),
    "a site": table("Hours|Site", AGES, ["North", "South"] * 8),
    "remarks": table("Hours|Remarks", AGES, ["checked"] * SIZE),
    "a side": table("Hours|Side", AGES, ["Left", "Right"] * 8),
    "causes": table("Hours|Cause", AGES, ["leak", "cracked"] * 8),
    "a date": table("Machine|Failure date|Hours", ["A", "B"] * 8, days(OFF), AGES),
    "a bare total": table("Hours", [*AGES, sum(AGES)]),
}


@pytest.mark.parametrize("form", ALL_FAILED)
def test_what_is_no_status_leaves_every_record_a_failure(lives, form):
    assert pairs(lives(ALL_FAILED[form])) == [(age, True) for age in sorted(AGES)]


ASKED = {
    "an unknown time": (table("Gebruik|Queue time|Status", AGES, OTHER, flags()), ["Gebruik"]),
    "a small time": (table("Gebruik|Time|Status", AGES, OTHER, flags()), ["Gebruik"]),
    "two codes": (table("Hours|Class", AGES, flags("A", "B")), ["Class", "A"]),
    "two numbers": (table("Hours|Code", AGES, flags(1, 2)), ["Code", "1"]),
    "a mark on some rows": (table("Hours|Mark", AGES, flags("", "*")), ["Mark", "blank"]),
    "an unknown loose legend": (table("Hours|Status", AGES, flags(0, 1), above=["Koodit: 0 rikki, 1 ehjä"]), ["0"]),
    "initials": (table("Hours|Type", AGES, flags("U", "P")), ["Type", "U"]),
    "unknown reasons": (table("Tunnit|Syy", AGES, flags("rikki", "huolto")), ["Syy", "rikki"]),
    "coded reasons": (table("Hours|Removal code", AGES, flags(7, 3)), ["Removal code", "7"]),
    "an unknown legend": (table("Hours|Status", AGES, flags(0, 1), above=["0 = rikki, 1 = ehjä"]), ["0"]),
    "a vague legend": (table("Hours|Status", AGES, flags(0, 1), above=["Suspensions are marked 1"]), ["0"]),
    "a legend that runs on": (table("Hours|Status 0 failed 1 running", AGES, flags(0, 1)), ["0"]),
    "unknown meters": (table("Alku|Loppu|Status", METERS, OFF, flags()), ["Alku"]),
    "hours from start to end": (table("Start hours|End hours|Status", METERS, OFF, flags()), ["Start hours"]),
    "unknown endings": (table("Rikki|Ehjä", only(True), only(False)), ["Rikki"]),
    "a unit of its own": (table("Age (500 h)|Status", [age / 500 for age in AGES], flags()), ["500"]),
}


@pytest.mark.parametrize("form", ASKED)
def test_what_is_unclear_is_asked_and_the_answers_settle_it(lives, form):
    content, answers = ASKED[form]
    options = {}
    for answer in answers:
        with pytest.raises(UnclearError) as refusal:
            lives(content, **options)
        question = refusal.value.question
        assert question.flag in str(refusal.value) and answer in (question.choices or [answer])
        options[question.flag] = answer
    assert pairs(lives(content, **options)) == RIGHT


@pytest.mark.parametrize(
    ("title", "column"),
    [
        ("Seriennummer", AGES),
        ("Pump", AGES),
        ("WO", AGES),
        ("Kone", range(501, 501 + SIZE)),
        ("Kone", [40_000 + 13 * other for other in OTHER]),
        ("Price", AGES),
        ("Summa", [f"€{age}" for age in AGES]),
        ("Time to repair (hours)", OTHER),
        ("Downtime", OTHER),
        ("Service time", OTHER),
        ("Hours booked", OTHER),
        ("Job #", AGES),
        ("Year", [2000 + other // 3 for other in OTHER]),
        ("Date", days(AGES, "%Y%m%d")),
    ],
)
def test_some_numbers_are_never_an_age(lives, title, column):
    with pytest.raises(FileError, match="no age column") as refusal:
        lives(table(f"{title}|Status", column, flags()))
    assert "--age-column" not in str(refusal.value)


LOWER = [500 * (age // 500) if failed else age for age, failed in zip(AGES, FAILED, strict=True)]
UPPER = [lower + 500 if failed else "" for lower, failed in zip(LOWER, FAILED, strict=True)]
ENDS = [upper or lower for lower, upper in zip(LOWER, UPPER, strict=True)]


@pytest.mark.parametrize(
    "content",
    [
        table("Last OK|First bad", LOWER, UPPER),
        table("Upper|Lower", [upper or "inf" for upper in UPPER], LOWER),
        table("left|right", LOWER, UPPER),
        table("Start|End", LOWER, [upper or "*" for upper in UPPER]),
        table("Zuletzt in Ordnung (h)|Ausfall festgestellt (h)", LOWER, UPPER),
        table("Viimeksi|Havaittu", LOWER, UPPER),
        table("Last Inspected|State F or S|State End Time", LOWER, flags(), ENDS),
        table(
            "Installed|Last seen working|Found failed",
            days([0] * SIZE),
            days(LOWER),
            [upper and days([upper])[0] for upper in UPPER],
        ),
    ],
    ids=lambda content: content[0][0],
)
def test_inspections_give_intervals(lives, content):
    records = lives(content).records
    assert [records.lower_ages.tolist(), records.ages.tolist(), records.failed.tolist()] == [LOWER, ENDS, FAILED]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table("Hours|Censoring", AGES, flags("left-censored", "right-censored")), {}),
        (table("Hours|Type", AGES, flags("Left censored", "Right censored")), {}),
        (table("Hours|Censoring", AGES, flags("L", "R")), {}),
        (table("Hours|Status", AGES, flags("Left", "Right")), {"failure_flag": "Left"}),
        (table("Hours|c", AGES, flags(-1, 1)), {"status_column": "c", "found_failed_flag": -1}),
        (table("Hours", [mark.format(age) for age, mark in zip(AGES, flags("<{}", "{}+"), strict=True)]), {}),
        (table("Age at inspection|Result", AGES, flags("cracked", "OK")), {"found_failed_column": "A"}),
    ],
)
def test_a_unit_that_was_only_found_failed_is_no_exact_failure(lives, content, options):
    file = lives(content, **options)
    assert pairs(file) == RIGHT and not file.records.lower_ages[file.records.failed].any()


def test_an_age_at_inspection_is_asked_about(lives):
    with pytest.raises(UnclearError, match='--found-failed-column "Age at inspection"'):
        lives(table("Age at inspection|Result", AGES, flags("cracked", "OK")))


@pytest.mark.parametrize("titles", ["start|stop|event", "start|end|event", "Entry age|Exit age|Status"])
def test_start_and_stop_stay_an_entry_age_and_an_age(lives, titles):
    records = lives(table(titles, METERS, OFF, flags(1, 0))).records
    assert [records.entry_ages.tolist(), records.ages.tolist()] == [METERS, OFF]


def test_a_bare_start_comes_with_the_options_that_make_it_a_meter(lives):
    rows = table("Start|Stop|Status", METERS, OFF, flags())
    assert any("--installed-column Start --removed-column Stop" in note for note in lives(rows).notes)
    file = lives(rows, installed_column="Start", removed_column="Stop")
    assert (pairs(file), file.notes) == (sorted(zip(AGES, FAILED, strict=True)), [])


@pytest.mark.parametrize("title", ["Duration", "Dauer (h)", "Durée"])
def test_a_short_duration_beside_order_numbers_is_no_age(lives, title):
    orders, short = [f"WO-{4000 + index}" for index in range(SIZE)], [other / 8 for other in OTHER]
    with pytest.raises(UnclearError, match="no age column"):
        lives(table(f"Order|{title}", orders, short))
    assert lives(table(f"Order|{title}", orders, AGES)).records.ages.tolist() == AGES
    assert lives(table(f"Specimen|{title}", orders, short)).records.ages.tolist() == short


@pytest.mark.parametrize(
    "titles, first",
    [("Unit|Hours|Status", ["Kaikki", sum(AGES), ""]), ("Unit|Hours", ["", sum(AGES)]), ("Hours", [sum(AGES)])],
)
def test_a_first_row_that_sums_the_others_is_left_out(lives, titles, first):
    columns = {"Unit": [f"U{index}" for index in range(SIZE)], "Hours": AGES, "Status": flags()}
    header, *rows = table(titles, *map(columns.get, titles.split("|")))
    file = lives([header, first, *rows])
    assert file.records.ages.tolist() == AGES
    assert "Left out because it holds totals: row 2." in file.account


def test_a_first_life_that_is_merely_long_stays(lives):
    for ages in ([sum(AGES) - 500, *AGES], [1000, 400, 300, 200, 100]):
        assert lives(table("Hours", ages)).records.ages.tolist() == ages


def test_a_part_without_a_removal_date_runs_until_the_end(lives):
    content = "Installed,Removed\n2020-01-01,2020-03-01\n2020-02-01,\n2020-01-11,2020-04-10\n"
    assert pairs(lives(content)) == [(60, True), (69, False), (90, True)]
    assert pairs(lives(content, until="2020-03-31")) == [(59, False), (60, True), (80, False)]
    assert pairs(lives(content, hours_per_unit=10))[0] == (600, True)


def test_a_part_without_a_second_meter_reading_is_not_skipped(lives):
    with pytest.raises(FileError, match=r"row 3: .* the meter's reading today"):
        lives(table("Meter on|Meter off", METERS, [OFF[0], "", *OFF[2:]]), skip_bad_rows=True)


def test_units_keep_their_meaning(lives):
    for title, unit, factor in [("Days", "days", 1), ("megacycles", "megacycles", 1), ("1000 km", "kilometres", 1000)]:
        file = lives(table(f"Age ({title})", AGES))
        assert (file.time_unit, file.records.ages[0]) == (unit, AGES[0] * factor)
    assert lives(table("Age (1000 h)", THOUSANDS), hours_per_unit=1000).records.ages == approx(AGES)
    mixed = table("Age|Unit", AGES, ["km", "hours"] * 8)
    with pytest.raises(UnclearError, match="'Unit' mixes hours and kilometres"):
        lives(mixed)
    assert lives(mixed, hours_per_unit=0.02).records.ages[:2] == approx([AGES[0] / 50, AGES[1]])


def test_a_count_that_equals_the_sum_of_the_others_is_a_record(lives):
    assert (
        lives("Hours,Status,Qty\n" + "".join(f"{age},F,1\n" for age in AGES) + "5000,S,16\n").records.counts[-1] == 16
    )


def test_bad_rows_are_refused_or_listed(lives):
    content = [*table("Hours|Status", AGES, flags()), ["?", "F"], [-4, "S"], [0, "F"], [700, "dunno"], [1, "F", 2]]
    with pytest.raises(UnclearError, match=r"row 22: it has 3 fields.*--skip-bad-rows"):
        lives(content)
    file = lives(content, skip_bad_rows=True)
    assert pairs(file) == RIGHT and file.notes == ["Skipped as bad: row 18, 19, 20, 21, 22."]
    assert "Skipped row 19: the age is -4; it must be a number, 0 or more." in file.account


def test_a_common_unknown_status_is_no_bad_row(lives):
    with pytest.raises(UnclearError, match="--failure-flag"):
        lives(table("Hours|Status", AGES, flags("F", "Q")), skip_bad_rows=True)


def test_rows_are_chosen_and_grouped(lives):
    content = [
        *table("Hours|Status|Part|Size", AGES, flags(), ["Belt", "Fan"] * 8, [1, 1, 2, 3] * 4),
        ["?", "", "Hose", 1],
    ]
    assert lives(content, where="part=BELT").records.ages.tolist() == AGES[::2]
    assert lives(content, where=["Size=2.0", "Size=3", "Part!=Belt"]).records.ages.tolist() == AGES[3::4]
    groups = lives(content, group_by="Part", skip_bad_rows=True)
    assert {name: file.records.ages.tolist() for name, file in groups.items()} == {"Belt": AGES[::2], "Fan": AGES[1::2]}
    assert list(groups.refused) == ["Hose"]
    with pytest.raises(InputError, match="holds only 'Belt', 'Fan', 'Hose'"):
        lives(content, where="Part=Pump")


def test_only_columns_that_describe_a_unit_may_split_it(lives):
    file = lives(table("Hours|Status|Maker|Cause", AGES, flags(), ["A", "B"] * 8, ["x", "y", "y", "x"] * 4))
    assert [(split.title, split.names, split.codes.tolist()) for split in file.splits] == [
        ("Maker", ["A", "B"], [0, 1] * 8)
    ]


def test_evidence_comes_from_the_whole_file(lives):
    ages = np.random.default_rng(1).integers(100, 9000, 3000).tolist()
    content = table("Hours|Type", ages, ["Corrective"] * 2998 + ["Preventive"] * 2)
    assert lives(content).records.failed.sum() == 2998


def test_cells_in_memory_are_read_as_a_file_is():
    rows = [["Installed", "Removed", "Failed"]]
    rows += [[date(2020, 1, 1), date(2020, 1, 1) + timedelta(age), failed] for age, failed in RIGHT]
    assert pairs(xlcbm.read_lives(rows)) == RIGHT
    assert pairs(xlcbm.read_lives([{"age": np.int64(age), "failed": np.bool_(flag)} for age, flag in RIGHT])) == RIGHT
    with pytest.raises(InputError, match="colour is not an option"):
        xlcbm.read_lives(rows, colour="red")


def test_an_unknown_yes_is_not_assumed_to_be_a_failure(lives):
    content = table("Hours|Replaced early", AGES, flags(0, 1))
    with pytest.raises(UnclearError, match="0 or 1, with --failure-flag"):
        lives(content)
    assert pairs(lives(content, status_column="Replaced early", failure_flag="0")) == RIGHT


def test_types_a_and_b_are_populations_and_no_status(lives):
    file = lives(table("Hours|Type", AGES, ["A", "B"] * 8))
    assert file.records.failed.all() and [split.title for split in file.splits] == ["Type"]
