"""A forecast and a ranking in a real spreadsheet, with no Python."""

import itertools

import pytest
from pytest import approx

from tests.analysis.test_portfolio import PAPER
from tests.support.paper import flags
from tests.support.weekly import EXTRA, FORECAST, INPUTS, NEXT, READINGS, RUN, TITLES, listed, unlike_stored, write_csv
from tests.support.workbooks import audit, stored
from xlcbm import rank_portfolio

CHECK = "check the reading"
END = len(READINGS) + 1
BY_LIFE = {"policy": "remaining-life"}
MODELS = {
    "level": {},
    "life": BY_LIFE | {"degradation": "exponential", "curvature": 2},
    "curve": BY_LIFE | {"degradation": "curve", "wear_curve": "0.1 0.1 0.4"},
    "age": {"policy": "age", "opportunistic_age": 900, "intervention_age": 2600},
}


def actions(office):
    return {name: row["Action now"] for name, row in listed(office).items()}


def add(office, *rows, at=END):
    return office.set({f"Readings!A{at}:E{at + len(rows)}": [[name, None, *rest] for name, *rest in rows]})


@pytest.mark.parametrize("name", ["forecast.xlsx", "ranking.xlsx"])
def test_the_stored_results_are_a_spreadsheets(originals, office, name):
    path = originals / name
    assert audit(path, 40) == [] and stored(path, "status") == ["OK"]
    assert not office.open(path).errors() and unlike_stored(office, path) == []


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_an_added_reading_gives_pythons_action_and_blanks_the_model(as_json, office, tmp_path, model):
    inputs, path = flags(INPUTS | MODELS[model]), tmp_path / "forecast.xlsx"
    as_json("forecast", write_csv(tmp_path / "old.csv", READINGS), *inputs, "-o", path)
    new = [("Pad 5", 800, 5.1), ("P*1", 3000, 9.9), ("007", 1000, 3.4), ("+A1", 9000, 5.5), ("6", 710, 2)]
    add(office.open(path), *new)
    rows = [["unit", "hours", "level"], *new, ("Pad 2", 700, 8.5)]
    expected = as_json("forecast", write_csv(tmp_path / "new.csv", rows), *inputs)
    shown = listed(office)
    assert len({unit["action"] for unit in expected}) > 1
    for unit in expected:
        row = shown[unit["unit"]]
        assert (row["Action now"], row["Age"], row["Level, mm"]) == (unit["action"], unit["age"], unit["current_level"])
        assert row["The rule's forecast"] == approx(unit["rule_forecast"], abs=1e-5)
        assert row["Life left, by the model"] == row["Likely to fail on"] == ""
    assert office["Forecast!B6"] == [unit["action"] for unit in expected].count(EXTRA)
    assert "Refresh" in office["status"] and set(itertools.chain(*office.rows("months"))) == {""}
    assert office["Forecast!F6"] == 0 and not office.errors()


@pytest.mark.slow
@pytest.mark.parametrize(
    "row",
    [(800, 40.1), (800, 10.4), (800, "worn"), ("soon", 3.9), (0, 12), (700, 3.5), (800, -9)],
    ids=["tenfold", "falls back", "text", "no time", "a new part", "read twice", "far past"],
)
def test_a_reading_that_cannot_be_right_is_marked_and_counted(originals, office, row):
    before = actions(office.open(originals / "forecast.xlsx"))
    add(office, ("6", *row))
    assert actions(office) == before | {"6": CHECK} and before["6"] == EXTRA
    assert office["Forecast!F6"] == 1 and "Readings to check, marked there: 1." in office["status"]
    add(office, (None, None, None))
    assert actions(office) == before and office["status"] == "OK"


def test_readings_are_found_by_name_wherever_they_stand(originals, office):
    before = actions(office.open(originals / "forecast.xlsx"))
    office.edit("insert_row", "Readings", 3)
    add(office, (" pad 2", 1400, 5.2), at=4)
    add(office, ("Pad 9", 70, 11), ("6", 770, None, "failed"), at=END + 5)
    assert actions(office) == before | {"Pad 2": NEXT, "6": ""} and before["Pad 2"] == RUN
    assert "not listed yet: 1." in office["status"] and office["Forecast!F6"] == 0
    office.edit("sort", "Readings", [0, 1, 6, END + 6], False)
    assert actions(office) == before | {"Pad 2": NEXT, "6": ""}


def test_last_weeks_readings_cut_aside_and_typed_anew(originals, office):
    last = f"C{END - 6}:D{END - 1}"
    office.open(originals / "forecast.xlsx").edit("cut", "Readings", last, "Readings!J2")
    assert set(actions(office).values()) == {CHECK}
    office.set({f"Readings!{last}": [[770, level] for level in (2.2, 8, 5.2, 6, 5, 3.9)]})
    assert actions(office) == {"P*1": EXTRA, "Pad 2": RUN, "007": NEXT, "+A1": RUN, "Pad 5": NEXT, "6": EXTRA}


def test_with_dates_alone_a_later_date_adds_running_time(as_json, office, tmp_path):
    path, rows = tmp_path / "forecast.xlsx", [[row[0], row[1], row[3]] for row in READINGS]
    as_json("forecast", write_csv(tmp_path / "dated.csv", rows), *FORECAST, "-o", path)
    last = office.open(path)[f"Readings!B{END - 1}"]
    office.set({f"Readings!A{END}:C{END}": [["Pad 2", last + 7, 5.2]]})
    row = listed(office)["Pad 2"]
    assert (row["Age"], row["Last read"], row["Action now"]) == (approx(770), last + 7, NEXT)


def test_a_changed_setting_is_named_and_leaves_no_action(originals, office):
    office.open(originals / "forecast.xlsx")
    assert office["opportunistic_threshold"] == 0.65 and office.rows("Readings!A1:D1") == [TITLES]
    office.set(opportunistic_threshold=0.3)
    assert office["status"].startswith("Opportunistic threshold on Settings has changed")
    assert set(actions(office).values()) == {""} and office["Forecast!B4"] == office["Forecast!B6"] == ""


def test_a_sum_under_the_ranking_and_a_sort_change_no_figure(originals, office):
    before = office.open(originals / "ranking.xlsx").rows("Overview!B6:H6"), listed(office, "Ranking")
    office.set({"Ranking!C10": "=SUM(C6:C9)"})
    office.edit("sort", "Ranking", [0, 5, 12, 8], False)
    assert office["Ranking!A6"] == 4 and office["status"] == "OK"
    assert (office.rows("Overview!B6:H6"), listed(office, "Ranking")) == before


@pytest.mark.slow
def test_a_rankings_actions_follow_the_levels_and_ages_on_parts(office, tmp_path):
    sensor = {"new_level": 12, "failure_level": 3}
    parts = [PAPER | MODELS[name] | {"component": name} for name in ("level", "life", "curve")]
    parts += [
        PAPER | {"component": "age", "policy": "age", "life_shape": 3},
        PAPER | BY_LIFE | sensor | {"component": "mm"},
    ]
    rank_portfolio(parts).to_workbook(tmp_path / "ranking.xlsx")
    titles = office.open(tmp_path / "ranking.xlsx").rows("Parts!A1:Z1")[0]
    cells = "Parts!{}2:{}6".format(*(chr(65 + titles.index(name)) for name in ("current_level", "current_age")))
    for level, age in ((0, 0), (0, 520), (0.1, 3000), (0.5, 520), (0.5, 3000), (0.8, 520), (0.8, 3000), (1.2, 0)):
        typed = [[12 - 9 * level if "new_level" in part else level, age] for part in parts]
        office.set({cells: typed})
        rows = [part | {"current_level": one, "current_age": age} for part, (one, _) in zip(parts, typed, strict=True)]
        shown = listed(office, "Ranking")
        for row in rank_portfolio(rows).ranked:
            assert shown[row["component"]]["Action now"] == row["action"]
            left = row.get("remaining_life", "")
            assert shown[row["component"]]["Forecast hours left"] == (
                "no wear yet" if left is None else left and approx(left)
            )
    assert office["status"] == "OK"
    office.set({cells: [[70, 100], [0.5, "old"], [None, None], [None, 9e4], [40.1, 100]]})
    shown = [row["Action now"] for row in map(listed(office, "Ranking").get, ("level", "life", "curve", "age", "mm"))]
    assert shown == ["check the level", "give the age", "", NEXT, "check the level"] and not office.errors()


def test_a_level_far_from_any_reading_gives_no_action(office, tmp_path):
    done = rank_portfolio([PAPER | {"component": "Pad", "new_level": 12, "failure_level": 3, "current_level": 40.1}])
    assert done.ranked[0]["action"] is None and any("too far from failure" in note for note in done.notes)
    done.to_workbook(tmp_path / "ranking.xlsx")
    assert [office.open(tmp_path / "ranking.xlsx")["status"]] == stored(tmp_path / "ranking.xlsx", "status") != ["OK"]


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize("sheet", ["Checks", "Stored readings", "Stored components", "Stored settings", "Readings"])
def test_a_deleted_sheet_that_results_need_asks_for_refresh(originals, office, sheet):
    assert "Refresh" in office.open(originals / "forecast.xlsx").edit("delete", sheet)["status"]


def test_a_list_that_has_lost_its_titles_is_not_ok_but_one_that_is_gone_is(originals, office):
    assert "on Details" in office.open(originals / "ranking.xlsx").edit("delete_row", "Details", 4)["status"]
    assert office.edit("delete", "Details")["status"] == "OK"
