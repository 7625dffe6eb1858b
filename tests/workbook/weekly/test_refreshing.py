"""Refresh, --add, report and a part's calculator, for a forecast and a ranking."""

import datetime
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from tests.support.paper import flags
from tests.support.weekly import (
    FORECAST,
    HISTORY,
    INPUTS,
    PARTS,
    READINGS,
    TITLES,
    listed,
    readings,
    texts,
    unlike_stored,
    write_csv,
)
from tests.support.workbooks import parts, stored, type_into
from xlcbm import carry_workbook, refresh_workbook
from xlcbm.inputs.vocabulary import BEHAVIOUR, COSTS, MONITORING_COSTS, PAIR_INPUTS

EARLIER = Path(__file__).with_name("earlier_release")
GERMAN = {"delimiter": ";"}


def in_german(rows):
    def spelt(cell):
        if isinstance(cell, str) and cell.startswith("2025-"):
            return f"{datetime.date.fromisoformat(cell):%d.%m.%Y}"
        return str(cell).replace(".", ",") if isinstance(cell, float) else cell

    return [list(map(spelt, row)) for row in rows]


def wide(rows):
    names = list(dict.fromkeys(row[0] for row in rows[1:]))
    times = dict.fromkeys(row[2] for row in rows[1:])
    return [["Hours", *(f"Pad {name}" for name in names)], *([t, *(r[3] for r in rows if r[2] == t)] for t in times)]


LAYOUTS = {
    "long": (lambda rows: rows, {}, []),
    "german": (in_german, GERMAN, []),
    "wide": (wide, {}, []),
    "dates alone": (lambda rows: [[row[0], row[1], row[3]] for row in rows], {}, []),
    "days, some rows": (
        lambda rows: [
            ["Site", "Unit", "Days", "mm"],
            *([site, r[0], r[2] / 10, r[3]] for r in rows[1:] for site in "NS"),
        ],
        {},
        ["--where", "Site=N", "--hours-per-unit", 10],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_added_export_gives_the_forecast_of_both_files(as_json, tmp_path, layout):
    shape, style, options = LAYOUTS[layout]
    weeks = {"first": [0, 5, 10], "next": [10, 13], "both": [0, 5, 10, 13]}
    first, added, both = (
        write_csv(tmp_path / f"{n}.csv", shape([TITLES, *readings(w)]), **style) for n, w in weeks.items()
    )
    path = tmp_path / "forecast.xlsx"
    as_json("forecast", first, *FORECAST, *options, "-o", path)
    assert as_json("refresh", path, "--add", added) == as_json("forecast", both, *FORECAST, *options)
    assert openpyxl.load_workbook(path)["Readings"].max_row == 25


def test_a_contradiction_is_refused_with_both_values_and_changes_nothing(xlcbm, forecast, tmp_path):
    before = forecast.read_bytes()
    export = write_csv(tmp_path / "new.csv", [TITLES, *readings([11]), [*READINGS[-2][:3], 5.7]])
    status, _, errors = xlcbm("refresh", forecast, "--add", export)
    assert status == 2 and "has 5.7 under 'Thickness (mm)', where row 18 of the workbook has 5.2" in errors
    type_into(forecast, travel_cost=-1)
    before = forecast.read_bytes()
    status, _, errors = xlcbm("refresh", forecast, "--add", write_csv(export, [TITLES, *readings([11])]))
    assert status == 2 and "travel_cost is -1" in errors and forecast.read_bytes() == before


def test_the_first_page_tells_what_changed_until_something_else_does(xlcbm, as_json, tmp_path):
    path, titles = tmp_path / "forecast.xlsx", [*TITLES, "Status"]
    first = write_csv(tmp_path / "first.csv", [titles, *([*row, "running"] for row in READINGS[1:])])
    as_json("forecast", first, *FORECAST, "--split-at-replacements", "-o", path)
    week = [[*row, "running"] for row in readings([12])[2:5]]
    week += [
        ["6", "2025-03-24", 0, 12, "running"],
        ["6", "2025-03-31", 70, 11.5, "running"],
        [*READINGS[-6], "removed"],
    ]
    status, output, _ = xlcbm("refresh", path, "--add", write_csv(tmp_path / "week.csv", [titles, *week]))
    news = ["Newly urgent (1): Pad 5.", "Newly flagged (1): +A1.", "Replaced (1): 6."]
    news += ["Failed or removed (1): P*1.", "Not read (1): Pad 2."]
    assert status == 0 and output.splitlines()[1:6] == news and "5 rows" in output and "1 was there" in output
    assert xlcbm("report", path, "-o", tmp_path / "plan.xlsx")[0] == 0
    assert all(line in texts(tmp_path / "plan.xlsx", "Forecast") for line in news)


@pytest.mark.slow
def test_a_week_of_work_in_a_spreadsheet_survives(as_json, office, forecast, tmp_path):
    office.open(forecast).edit("add", "Mine").edit("rename", "Components", "List").edit("delete", "Basis")
    office.set(
        {"Mine!A1:C1": [[450, "=SUM(months)", "=travel_cost"]], "List!Q6:R6": [["ordered", "Lee"]], "List!R5": "Who"}
    )
    office.edit("sort", "List", [0, 5, 17, 10], False)
    # The cost is cut aside, and another typed in its place.
    _, row, _ = office.place("travel_cost")
    office.edit("cut", "Settings", f"C{row + 1}", "Settings!H1").set({f"Settings!C{row + 1}": "=$Mine.A1*2"})
    office.set({"Readings!A20:D20": [["Pad 2", 45740, 770, 4.1]], "Readings!I3": "my remark"})
    office.save(forecast)

    rows = [*READINGS, ["Pad 2", "2025-03-24", 770, 4.1]]
    expected = as_json("forecast", write_csv(tmp_path / "all.csv", rows), *flags(INPUTS | {"travel_cost": 900}))
    assert as_json("refresh", forecast) == expected
    assert not office.open(forecast).errors() and unlike_stored(office, forecast) == []
    assert office["status"] == "OK" and office["travel_cost"] == 900 and office["Readings!I3"] == "my remark"
    assert office["Mine!B1"] > 0 and {"List", "Basis", "Mine"} <= set(office.titles())
    notes = {name: (row["Note"], row["Who"]) for name, row in listed(office, "List").items() if row["Note"]}
    assert notes == {"6": ("ordered", "Lee")}
    office.set({"Mine!A1": 1})
    assert office["status"].startswith("Travel cost on Settings has changed")


def test_one_typed_threshold_makes_the_pair_the_users_own_until_both_are_cleared(as_json, forecast):
    def pair():
        unit = as_json("refresh", forecast)[0]
        return [unit["opportunistic_threshold"], unit["intervention_threshold"]]

    type_into(forecast, opportunistic_threshold=0.3)
    assert pair() == [0.3, 0.77] == stored(forecast, "opportunistic_threshold", "intervention_threshold")
    assert "down to 9 mm" in texts(forecast, "Forecast")
    type_into(forecast, opportunistic_threshold=None, intervention_threshold=None)
    assert pair() == [0.65, 0.77]


def test_a_file_that_openpyxl_saved_gets_its_results_and_charts_back(originals, as_json, ranking):
    book = openpyxl.load_workbook(ranking)
    book["Parts"].append(["Valve", 900, 2, *PARTS[1][3:]])
    book["Ranking"]["L6"], best = "ask for a quote", book["Ranking"]["B6"].value
    book.save(ranking)
    rows = write_csv(ranking.with_name("parts.csv"), [*PARTS, ["Valve", 900, 2, *PARTS[1][3:]]])
    assert as_json("refresh", ranking) == as_json("portfolio", rows, "--history", originals / "history.csv")
    book = openpyxl.load_workbook(ranking, data_only=True)
    assert {row[1]: row[11] for row in book["Ranking"].iter_rows(6, values_only=True) if row[11]} == {
        best: "ask for a quote"
    }
    assert len(book["Overview"]._charts) == 1


def test_work_orders_are_added_once_by_their_number(xlcbm, as_json, originals, ranking, tmp_path):
    # The export has its columns in another order, and a date that could be read either way.
    new = [6000, "A", "Belt", "03.04.2024", "Breakdown"]
    export = write_csv(tmp_path / "new.csv", [row[::-1] for row in (HISTORY[0], HISTORY[-1], new)])
    both = write_csv(tmp_path / "both.csv", [*HISTORY, new])
    assert as_json("refresh", ranking, "--add", export) == (
        as_json("portfolio", originals / "parts.csv", "--history", both)
    )
    assert refresh_workbook(ranking, add=export) == ["Added 0 rows from new.csv to History; 2 were there already."]
    status, _, errors = xlcbm("refresh", ranking, "--add", write_csv(export, [HISTORY[0], [*new[:4], "Preventive"]]))
    assert status == 2 and "has Preventive under 'Order type', where row 30 of the workbook has Breakdown" in errors


@pytest.mark.parametrize("name", ["forecast.xlsx", "ranking.xlsx"])
def test_a_report_opens_on_its_first_page_and_no_workbook_names_a_folder(xlcbm, originals, tmp_path, name):
    before, report = (originals / name).read_bytes(), tmp_path / "report.xlsx"
    assert xlcbm("report", originals / name, "-o", report)[0] == 0 and (originals / name).read_bytes() == before
    status, stamp = stored(report, "status", "report_stamp")
    assert status == "OK" and str(datetime.date.today()) in stamp
    assert openpyxl.load_workbook(report).active.title in ("Forecast", "Overview")
    for path in (report, originals / name):
        assert not any(originals.name.encode() in part for part in parts(path).values())


@pytest.mark.parametrize("name", ["forecast.xlsx", "ranking.xlsx"])
def test_a_workbook_of_the_last_release_is_left_whole(xlcbm, tmp_path, name):
    path = tmp_path / name
    path.write_bytes((EARLIER / name).read_bytes())
    status, _, errors = xlcbm("refresh", path)
    assert status == 2 and "holds no data" in errors and "-o NEW.xlsx" in errors
    assert path.read_bytes() == (EARLIER / name).read_bytes()


@pytest.mark.parametrize("name", ["forecast.xlsx", "ranking.xlsx"])
def test_the_released_names_stay(originals, name):
    old, new = (set(openpyxl.load_workbook(folder / name).defined_names) for folder in (EARLIER, originals))
    assert old and old <= new


def test_settings_has_every_input_under_its_name(originals):
    names = set(openpyxl.load_workbook(originals / "forecast.xlsx").defined_names)
    assert {item.name for item in (*BEHAVIOUR, *COSTS, *MONITORING_COSTS, *PAIR_INPUTS)} <= names


def test_too_many_rows_stay_outside(xlcbm, as_json, office, monkeypatch, tmp_path):
    monkeypatch.setattr("xlcbm.data.held.MOST_ROWS", 10)
    path, source = tmp_path / "forecast.xlsx", write_csv(tmp_path / "many.csv", READINGS)
    as_json("forecast", source, *FORECAST, "-o", path)
    assert "Readings" not in office.open(path).titles() and office["status"] == "OK" and not office.errors()
    assert "stay in many.csv" in texts(path, "Forecast")
    write_csv(source, [*READINGS, *readings([11])])
    assert as_json("refresh", path) == as_json("forecast", source, *FORECAST)
    assert "add the rows to that file" in xlcbm("refresh", path, "--add", source)[2]
    source.unlink()
    assert "many.csv, which is not beside it" in xlcbm("refresh", path)[2]


def test_a_long_history_stays_outside(as_json, monkeypatch, tmp_path):
    monkeypatch.setattr("xlcbm.data.held.MOST_ROWS", 10)
    files = write_csv(tmp_path / "parts.csv", PARTS), "--history", write_csv(tmp_path / "long.csv", HISTORY)
    first = as_json("portfolio", *files, "-o", tmp_path / "ranking.xlsx")
    assert as_json("refresh", tmp_path / "ranking.xlsx") == first
    assert "stays in long.csv" in texts(tmp_path / "ranking.xlsx", "Overview")


@pytest.mark.slow
def test_a_parts_calculator_has_its_name_fit_machine_costs_and_fleet(xlcbm, as_json, ranking, tmp_path):
    belt = next(row for row in as_json("refresh", ranking) if row["component"] == "Belt")
    path = tmp_path / "belt.xlsx"
    assert as_json("new", path, "--from", ranking, "--component", "belt")["saving"] == approx(belt["saving"])
    keys = ("life_scale", "life_shape", "pm_interval", "travel_cost", "fleet_size", "yearly_saving")
    assert stored(path, *keys) == approx([belt[key] for key in keys], rel=1e-6)
    assert stored(path, "component", "currency", "status") == ["Belt", "€", "OK"]
    assert "Fit" in openpyxl.load_workbook(path, read_only=True).sheetnames
    for arguments, message in (([], "name one of its parts"), (["--component", "Pmup"], "but has Pump")):
        status, _, errors = xlcbm("new", tmp_path / "other.xlsx", "--from", ranking, *arguments)
        assert status == 2 and message in errors


def test_a_part_with_a_given_life_takes_flags_too(ranking, tmp_path, monkeypatch):
    written = []
    monkeypatch.setattr("xlcbm.addin.live.write_calculator", lambda path, contents, **_: written.append(contents))
    carry_workbook(tmp_path / "pump.xlsx", ranking, component="Pump", travel_cost=250)
    (contents,) = written
    assert (contents.behaviour.life_scale, contents.costs.travel_cost, contents.cells["fleet_size"]) == (2000, 250, 20)
    assert contents.cells["component"] == "Pump" and contents.lives_only


def test_hidden_sheets_that_were_deleted_come_back_and_the_options_hold(as_json, tmp_path):
    path, rows = (
        tmp_path / "forecast.xlsx",
        [[row[0], row[1], row[3]] for row in [*READINGS, ["6", "2025-03-24", 0, 12]]],
    )
    options = "--hours-per-unit", 0.4, "--split-at-replacements"
    expected = as_json("forecast", write_csv(tmp_path / "dated.csv", rows), *FORECAST, *options, "-o", path)
    book = openpyxl.load_workbook(path)
    for sheet in [sheet for sheet in book if sheet.sheet_state == "hidden"]:
        book.remove(sheet)
    book["Components"]["Q6"] = datetime.date(2025, 4, 1)
    book.save(path)
    assert as_json("refresh", path) == expected and stored(path, "status") == ["OK"]
    assert "2025-04-01\n" in texts(path, "Components")


def test_a_cost_that_became_a_date_is_refused(xlcbm, forecast):
    book = openpyxl.load_workbook(forecast)
    sheet, cell = next(book.defined_names["travel_cost"].destinations)
    book[sheet][cell].value, book[sheet][cell].number_format = 46024, "d-mmm"
    book.save(forecast)
    status, _, errors = xlcbm("refresh", forecast)
    assert status == 2 and "travel_cost is the text '2026-01-02'" in errors


def test_a_new_part_may_pass_the_times_of_the_old_one(xlcbm, tmp_path):
    rows = [
        ["unit", "hours", "mm"],
        *(["A", 100 * step, 12 - step] for step in range(8)),
        ["A", 0, 12.1],
        ["A", 50, 11.5],
    ]
    path, export = tmp_path / "forecast.xlsx", tmp_path / "new.csv"
    assert xlcbm("forecast", write_csv(export, rows), *FORECAST, "--split-at-replacements", "-o", path)[0] == 0
    twice = [["A", 100, 11.2]] * 2
    assert (
        refresh_workbook(path, add=[*rows, *twice])[0]
        == "Added 1 row from the table to Readings; 10 were there already."
    )
    assert "has 11.4 under 'mm'" in xlcbm("refresh", path, "--add", write_csv(export, [rows[0], ["A", 100, 11.4]]))[2]
