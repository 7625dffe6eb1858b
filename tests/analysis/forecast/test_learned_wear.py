"""Wear of any shape: how records end, the learned curve, the self-test, and the fall-back to age alone."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from tests.support.coverage import public_coverage
from tests.support.field_data import public, synthetic_paths
from tests.support.fleets import MACHINE, cut_fleet, forecast_of
from tests.support.paper import EXAMPLE_COSTS
from tests.support.shapes import run_to_failure
from tools.backtest import backtest, public_set
from xlcbm import InputError, fit_degradation, fit_life, forecast_fleet, read_readings
from xlcbm.analysis.fitting.readings import checked_readings
from xlcbm.analysis.fitting.remarks import NO_HELP, SURVIVORS
from xlcbm.analysis.forecast.backtest import backtest_results
from xlcbm.data.readings import ReadingsFile

CASES = Path(__file__).parents[1] / "cases"
# Given marks and continuous monitoring spare a sampled table.
QUICK = {"opportunistic_threshold": 0.6, "intervention_threshold": 0.8, "reading_interval": 0}


def part_run(shape, units, completed, age=500):
    """The first units ran to failure. The others are read up to `age`, unless they fail before it."""
    unit, times, levels = run_to_failure(shape, units)
    lives = times[np.diff(unit, append=-1) != 0]
    failed = (np.arange(units) < completed) | (lives <= age)
    kept = failed[unit] | (times <= age)
    return checked_readings(unit[kept], times[kept], levels[kept], failed=list(map(str, np.flatnonzero(failed)))), lives


def forecast(readings, **inputs):
    return forecast_fleet(ReadingsFile.of(readings), **MACHINE, **vars(EXAMPLE_COSTS), confidence=0.9, **inputs)


def test_the_curve_the_levels_and_the_lives_are_learned():
    readings, lives = part_run("run-in, flat, steep", 40, 40)
    fit, shares = fit_degradation(readings, degradation="curve"), np.arange(1, 20) / 20
    truth = 0.25 * -np.expm1(-shares / 0.05) + 0.1 * shares + 0.65 * shares**6
    assert np.array(fit.inputs["wear_curve"].split(), float) == pytest.approx(truth, abs=0.03)
    shape, _, scale = stats.weibull_min.fit(lives, floc=0)
    assert [fit.inputs["life_scale"], fit.inputs["life_shape"]] == pytest.approx([scale, shape], rel=1e-3)
    summary = json.loads(json.dumps(fit.summary()))
    assert [summary[key] for key in ("new_level", "failure_level")] == pytest.approx([0, 1], abs=0.015)
    assert [summary["failure_level_spread"], summary["sensor_noise"]] == pytest.approx([0.03, 0.03], rel=0.25)


def test_a_removal_is_a_suspension_and_a_failure_a_life_whatever_is_read():
    unit, times, levels = run_to_failure("only noise", 40)
    failed, names = np.arange(40) % 4 > 0, np.arange(40).astype(str)
    ends = {"failed": names[failed], "removed": names[~failed], "ended_after": dict.fromkeys(names, 10.0)}
    fit = fit_degradation(checked_readings(unit, times, levels, 5, 0, **ends))
    expected = fit_life(times[np.diff(unit, append=-1) != 0] + 10, failed)
    assert fit.inputs["life_scale"] == pytest.approx(expected.life_scale, rel=0.02)
    assert fit.inputs["life_shape"] == pytest.approx(expected.life_shape, rel=0.1)
    assert NO_HELP in fit.notes()
    with pytest.raises(InputError, match="nothing to forecast"):
        forecast(fit.readings, **QUICK)


@pytest.mark.parametrize("age", [500, 700])
def test_many_running_units_do_not_stretch_the_lives(age):
    readings, _ = part_run("only noise", 150, 0, age)
    expected = fit_life(readings.ages, readings.failed)
    assert fit_degradation(readings).inputs["life_scale"] == pytest.approx(expected.life_scale, rel=0.15)


def test_without_failed_units_the_failure_level_is_asked_for():
    with pytest.raises(InputError, match=r"failure_level is missing.*--all-failed"):
        checked_readings([1, 1], [1, 2], [1, 2])


@pytest.mark.slow
@pytest.mark.parametrize("constant", [False, True])
def test_readings_that_tell_nothing_leave_age_alone(constant):
    readings, _ = part_run("only noise", 70, 50)
    if constant:
        names = np.array(readings.names)
        readings = checked_readings(
            names[readings.unit], readings.times, 0 * readings.times + 7, failed=names[readings.failed]
        )
    found = forecast(readings)
    assert NO_HELP in found.notes and found.summary["policy"] == "age"
    # Weibull(1000, 3) at an age of 500.
    left = 1000 * (0.125 + np.log(2)) ** (1 / 3) - 500
    assert [unit["remaining_life"] for unit in found.units] == pytest.approx([left] * len(found.units), rel=0.2)
    assert np.ptp([unit["remaining_life"] for unit in found.units]) < 0.02 * left
    tested = found._setting.backtest
    assert tested.error < 1.1 * tested.age_only_error


@pytest.mark.slow
def test_the_self_test_chooses_the_curve_and_its_intervals_hold():
    readings, lives = part_run("own exponent and end", 160, 35, age=450)
    found = forecast(readings, **QUICK)
    left, lower, median, upper = np.array(
        [
            [
                lives[int(unit["unit"])] - unit["age"],
                *(unit[f"remaining_life{end}"] for end in ("_lower", "", "_upper")),
            ]
            for unit in found.units
        ]
    ).T
    assert found.summary["degradation"] == "curve" and 0.85 <= np.mean((lower <= left) & (left <= upper)) <= 0.95
    tested = found._setting.backtest
    assert 0.85 <= tested.coverage <= 0.95 and tested.error < 0.5 * tested.age_only_error
    assert tested.error == pytest.approx(np.median(np.abs(median - left)) / np.median(lives), rel=0.4)
    assert f"{tested.units} completed units" in tested.sentence


def test_a_given_model_that_is_too_sure_is_widened():
    readings, lives = part_run("own exponent and end", 90, 50)
    wrong = {"degradation": "exponential", "curvature": 2.3, "life_scale": 1000, "life_shape": 3}
    found = forecast(readings, **wrong, **QUICK | {"reading_interval": None})
    left = {str(unit): life - 500 for unit, life in enumerate(lives)}
    held = [unit["remaining_life_lower"] <= left[unit["unit"]] <= unit["remaining_life_upper"] for unit in found.units]
    assert "once widened" in found._setting.backtest.sentence and np.mean(held) > 0.75


def test_with_few_completed_units_the_forecast_is_untested():
    found = forecast_of(*synthetic_paths("linear", units=6, steps=4), degradation="linear", **QUICK)
    assert set(backtest_results(found._setting.backtest).values()) == {None}
    assert any("untested" in note for note in found.notes)


def test_fit_degradation_allows_for_the_failed_units_that_a_file_lacks():
    *columns, _ = cut_fleet({"life_scale": 2000, "life_shape": 1.5}, 600, 336, 0.05, 2500, seed=1)
    fit = fit_degradation(*columns, 1, 0, degradation="linear")
    lower, upper = fit.intervals(0.99)["life_scale"]
    assert lower < 2000 < upper < 2250 and SURVIVORS in fit.notes()


def test_the_new_level_is_traced_back_from_the_first_readings():
    fit = fit_degradation(read_readings(CASES / "first-reading-not-at-zero.csv", 90), degradation="gamma")
    assert [fit.new_level, fit.inputs["wear_time"]] == pytest.approx([60, 1476.39], rel=0.005)
    falling = checked_readings([1, 1, 1, 2, 2, 2], [1, 2, 3] * 2, [11, 10, 9, 10, 8, 6], 3)
    assert falling.sensor.new_level == pytest.approx(12)


def test_a_run_in_is_not_taken_for_a_wide_spread_of_pace():
    fit = fit_degradation(read_readings(CASES / "wide-pace-spread.csv", 0.6))
    assert [fit.inputs["wear_time"], fit.inputs["unit_spread"]] == pytest.approx([29, 0.62], rel=0.15)


@pytest.mark.slow
def test_a_high_start_on_a_flat_curve_is_not_taken_for_wear():
    file = read_readings(CASES / "flat-then-rising-noisy.csv", 21, new_level=20)
    units = {unit["unit"]: unit for unit in forecast(file.readings, **QUICK).units}
    for name, left in {"E9": 111, "E10": 120, "E11": 85, "E12": 109}.items():
        assert units[name]["remaining_life_lower"] < left < units[name]["remaining_life_upper"] < 150


@pytest.mark.slow
def test_the_batteries_have_intervals_under_one_and_a_half_lives():
    score = backtest(public_set(public("nasa_battery.csv").name), rounds=2)
    assert score.width < 1.5 and score.held >= 0.75


@pytest.mark.slow
def test_untested_intervals_allow_for_cracks_that_speed_up():
    held, cases, _ = public_coverage(public("alloy_a_crack.csv"), cuts=1, levels=(0.9, 1.6))
    assert held >= 0.8 * cases
