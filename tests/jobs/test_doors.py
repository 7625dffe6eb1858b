"""The command, the worksheet function, Python and the workbook give the same numbers. The buttons: test_buttons.py."""

import csv
import json

import pytest
from pytest import approx

import xlcbm as api
from tests.support.workbooks import stored
from workbooks.rebuild import FOLDER
from xlcbm_udfs import worksheet

MACHINE = {"pm_interval": 2000, "machine_mtbf": 6000, "preparation_time": 150}
DECISION = MACHINE | {"replacement_cost": 900, "travel_cost": 600, "breakdown_cost": 5000}
FLAGS = [f"--{name.replace('_', '-')}={value}" for name, value in DECISION.items()]
READINGS, LIVES = FOLDER / "example-readings.csv", FOLDER / "example-lives.csv"
ANSWER = ("opportunistic_threshold", "intervention_threshold", "cost_rate", "saving")


def cells(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()[1:]))


def printed(xlcbm, *arguments):
    status, out, err = xlcbm(*arguments, "--json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.slow
def test_a_named_process_allows_for_its_readings_through_every_door(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcbm.analysis.fitting.region._POINTS", 0)
    command = "fit", "degradation", READINGS, "--failure-level=3", "--degradation=gamma", *FLAGS
    plain, written = printed(xlcbm, *command), printed(xlcbm, *command, "-o", tmp_path / "fit.xlsx")
    assert [plain[name] for name in ANSWER[:2]] == [0.49, 0.83]
    assert {name: written[name] for name in plain if name != "notes"}.items() <= plain.items()
    assert stored(tmp_path / "fit.xlsx", *ANSWER) == approx([plain[name] for name in ANSWER], rel=1e-9)

    found = api.fit_degradation(api.read_readings(READINGS, 3), degradation="gamma").recommend(**DECISION)
    assert found.summary | {"notes": " ".join(found.notes)} == plain

    inputs = [list(pair) for pair in DECISION.items()]
    spill = worksheet.CBM_FIT_DEGRADATION(cells(READINGS), failure_level=3, degradation="gamma", replay_inputs=inputs)
    for name in ("wear_time", "reading_interval", "replay_promised_cost_rate", "replay_cost_rate"):
        assert dict(spill)[name] == plain[name]

    continuous = printed(xlcbm, *command, "--reading-interval=0")
    assert [continuous[name] for name in ANSWER[:2]] == [0.54, 0.87]


def test_a_fit_of_lives(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcbm.analysis.fitting.region._POINTS", 0)
    expected, fit = printed(xlcbm, "fit", "life", LIVES, *FLAGS), api.fit_life(api.read_lives(LIVES))
    assert fit.recommend(**DECISION).summary.items() <= expected.items()
    assert dict(worksheet.CBM_FIT_LIFE(cells(LIVES)))["life_scale_lower"] == expected["life_scale_lower"]
    fit.to_workbook(tmp_path / "fit.xlsx", **DECISION)
    assert stored(tmp_path / "fit.xlsx", *ANSWER) == approx([expected[name] for name in ANSWER], rel=1e-9)
    with pytest.raises(api.FileError, match="exists"):
        fit.to_workbook(tmp_path / "fit.xlsx")
    with pytest.raises(api.InputError, match="pm_intervall is not an input of a fit"):
        fit.recommend(pm_intervall=5)


def test_a_ranking(xlcbm, tmp_path):
    parts, orders = FOLDER / "example-parts.csv", FOLDER / "example-orders.csv"
    expected, found = printed(xlcbm, "portfolio", parts, "--history", orders), api.rank_portfolio(parts, history=orders)
    assert [(row["component"], row["yearly_saving"]) for row in found.ranked] == [
        (row["component"], row["yearly_saving"]) for row in expected
    ]
    found.to_workbook(tmp_path / "ranking.xlsx")
    assert (tmp_path / "ranking.xlsx").exists() and found.account and found.notes


def test_a_forecast(xlcbm, tmp_path):
    model = {"life_scale": 6000, "life_shape": 3}
    expected = printed(xlcbm, "forecast", READINGS, "--failure-level=3", "--life-scale=6000", "--life-shape=3", *FLAGS)
    found = api.forecast_fleet(api.read_readings(READINGS, 3), **model, **DECISION)
    assert all(unit.items() <= row.items() for unit, row in zip(found.units, expected, strict=True))
    found.to_workbook(tmp_path / "forecast.xlsx")
    assert stored(tmp_path / "forecast.xlsx", *ANSWER[:2]) == [expected[0][name] for name in ANSWER[:2]]


def test_the_assumptions_under_either_policy(xlcbm, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcbm.model.sampled.tally._WORK", 4)
    flags = "--policy=remaining-life", "--samples=20", "--life-scale=2001", *FLAGS[:3]
    expected = printed(xlcbm, "assumptions", tmp_path / "checks.xlsx", *flags)
    behaviour = api.Behaviour(life_scale=2001, life_shape=1.5, policy="remaining-life", **MACHINE)
    found = api.check_assumptions(behaviour, samples=20).summary
    assert found["extra_cost_over_calendar"] == expected["extra_cost_over_calendar"]
    assert expected["policy"] == "remaining-life" and min(map(min, found["extra_cost_over_calendar"])) >= 0


def test_open_questions_are_data():
    rows = [["Days", "Status"], [90, "failed"], [140, "failed"], [150, "running"]]
    (question,) = api.fit_life(api.read_lives(rows)).recommend().questions
    assert question.flag == "--hours-per-unit" and question.offer and "days" in question.note
