"""xlcbm forecast."""

import json

import pytest

from tests.support.field_data import EXAMPLES
from tests.support.fleets import MACHINE
from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example, flags
from xlcbm import optimise

RUN, NEXT, EXTRA = "run", "replace at the next visit", "schedule an extra visit"
GIVEN = flags(EXAMPLE | vars(EXAMPLE_COSTS))
FALLING = ["--new-level", 12, "--failure-level", 2]
PADS = """unit,hours,thickness (mm)
young,0,12
young,500,11
quick,300,6
slow,6000,5.5
=cmd(),1600,4
gone,900,1.5
new,0,12
"""


@pytest.fixture
def forecast(xlcbm, tmp_path):
    def run(content, *arguments):
        path = tmp_path / "readings.csv"
        path.write_text(content, encoding="utf-8")
        status, output, errors = xlcbm("forecast", path, "--json", *arguments)
        return status, output and json.loads(output), errors

    return run


def column(units, name):
    return {unit["unit"]: unit[name] for unit in units}


def test_a_given_model_gives_each_unit_its_life_and_the_optimum_its_action(forecast):
    status, units, errors = forecast(PADS, *FALLING, *GIVEN)
    assert status == 0
    best = optimise(example(), EXAMPLE_COSTS)
    assert (units[0]["opportunistic_threshold"], units[0]["intervention_threshold"]) == best.pair == (0.65, 0.77)
    actions = [("=cmd()", EXTRA), ("slow", NEXT), ("new", RUN), ("quick", RUN), ("young", RUN), ("gone", EXTRA)]
    assert list(column(units, "action").items()) == actions
    lives = {"=cmd()": 400, "slow": 6000 / 0.65 - 6000, "quick": 200, "young": 4500, "gone": 0}
    assert {name: column(units, "remaining_life")[name] for name in lives} == pytest.approx(lives)
    assert column(units, "time_to_flag")["young"] == pytest.approx(2750)
    assert "taken as failed: gone" in errors


def test_the_remaining_life_policy_puts_the_quick_unit_first(forecast):
    _, units, _ = forecast(PADS, *FALLING, *GIVEN, "--policy", "remaining-life")
    assert [(unit["unit"], unit["action"]) for unit in units[:2]] == [("quick", NEXT), ("=cmd()", NEXT)]
    assert column(units, "action")["slow"] == column(units, "action")["new"] == RUN
    assert units[0]["opportunistic_threshold"] is None and units[0]["opportunistic_horizon"] > 400


def test_the_months_add_up_to_their_cost(forecast):
    _, months, _ = forecast(PADS, *FALLING, *GIVEN, "--months")
    assert [month["month"] for month in months] == list(range(1, 13))
    for month in months:
        visits = month["extra_visits"] + month["failures"]
        assert month["cost"] == pytest.approx(200 * month["replacements"] + 100 * visits + 500 * month["failures"])
        assert month["replacements"] <= month["replacements_upper"] <= month["total_replacements_upper"]


def test_a_unit_of_time_with_no_known_year_gets_no_months_until_it_is_given_one(forecast):
    in_km = PADS.replace("hours", "distance (km)")
    _, months, errors = forecast(in_km, *FALLING, *GIVEN, "--months")
    assert months == [] and "give hours_per_year" in errors
    assert len(forecast(in_km, *FALLING, *GIVEN, "--months", "--hours-per-year", 20_000)[1]) == 12


def test_replaced_and_unread_units_are_not_counted(forecast):
    days = [f"2025-{month:02}-15 00:00" for month in range(1, 11)]
    levels = {"A": [0, 2, 4, 6, 8, 0, 1, 2, 3, 4], "B": [0, 1, 2], "C": range(10)}
    rows = [f"{unit},{day},{level}" for unit, path in levels.items() for day, level in zip(days, path, strict=False)]
    content = "\n".join(["unit,timestamp,wear", *rows])
    _, units, errors = forecast(content, "--failure-level", 10, *GIVEN, "--split-at-replacements")
    assert column(units, "current_level") == {"A #2": 4, "B": 2, "C": 9}
    assert units[-1]["remark"] == "not read lately" and "Not read lately: B." in errors


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (FALLING, "pm_interval, machine_mtbf, preparation_time, replacement_cost"),
        (GIVEN, "failure_level"),
        ([*FALLING, *GIVEN, "--confidence", 95], "confidence is 95"),
        ([*FALLING, *GIVEN, "--next-pm", 1001], "at most pm_interval"),
        ([*FALLING, *GIVEN[2:]], "life_scale is missing"),
        ([*FALLING, *GIVEN, "--opportunistic-threshold", 0.5], "intervention_threshold"),
    ],
)
def test_bad_input_is_refused_by_name(forecast, arguments, named):
    status, output, errors = forecast(PADS, *arguments)
    assert (status, output) == (2, "") and named in errors


@pytest.mark.slow
def test_the_shipped_fleet_is_fitted_and_printed(xlcbm):
    inputs = flags(MACHINE | vars(EXAMPLE_COSTS) | {"reading_interval": 0})
    status, output, _ = xlcbm(
        "forecast", EXAMPLES / "example-fleet.csv", "--failure-level", 3, "--new-level", 12, *inputs
    )
    assert status == 0 and "fitted to the readings" in output and "and 15 less urgent" in output
