"""Remaining lives against synthetic paths that were drawn without the product, and cut short."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.coverage import public_coverage
from tests.support.field_data import public
from tests.support.fleets import MACHINE, cut_fleet, forecast_of
from tests.support.paper import example
from xlcbm import Behaviour, InputError, remaining_life
from xlcbm.analysis.fitting.remarks import SURVIVORS
from xlcbm.analysis.forecast.histories import Histories, own_error
from xlcbm.analysis.forecast.remaining_lives import remaining_lives
from xlcbm.analysis.forecast.scenarios import Scenario
from xlcbm.analysis.system import system_of
from xlcbm.inputs.behaviour import degradation_from

WEIBULL = {"life": "weibull", "life_scale": 2000, "life_shape": 1.5}


def process(name, spread, **others):
    return {"degradation": name, "wear_time": 2000, "wear_spread": spread} | others


MODELS = [
    (WEIBULL | {"degradation": "linear"}, 0.05),
    (WEIBULL | {"degradation": "linear", "life": "lognormal", "life_shape": 0.5}, 0.002),
    (WEIBULL | {"degradation": "exponential", "curvature": 3}, 0.05),
    (process("gamma", 0.25), 0),
    (process("gamma", 0.1, unit_spread=0.6), 0.02),
    (process("gamma", 0.6, unit_spread=0.3), 0),
    (process("gamma", 0.25, unit_spread=0.3, sudden_mtbf=5000), 0.05),
    (process("inverse-gaussian", 0.25, unit_spread=0.3, wear_curvature=2), 0.05),
    (process("compound-poisson", 0.25, unit_spread=0.3), 0),
    (process("compound-poisson", 0.15, wear_curvature=-2), 0.02),
]


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(("inputs", "error"), MODELS)
def test_90_percent_intervals_hold_87_to_93_percent(inputs, error):
    units, times, levels, left = cut_fleet(inputs, 2500, 168, error, 2500)
    histories = Histories(units, times, levels, error, np.ones(len(times)))
    system = system_of(Behaviour(**inputs, **MACHINE))
    found = remaining_lives(histories, [Scenario(system.wear)], system, 0.9)
    lower, median, upper = found.quantiles.T
    assert 0.87 <= np.mean((lower <= left) & (left <= upper)) <= 0.93
    assert np.mean(left < median) == pytest.approx(0.5, abs=0.04)
    assert found.p_failure_before_pm.mean() == pytest.approx(np.maximum(1 - left / 1000, 0).mean(), abs=0.02)


@pytest.mark.sweep
@pytest.mark.slow
@pytest.mark.parametrize(("inputs", "error"), [MODELS[0], MODELS[4]])
def test_they_hold_when_the_model_is_fitted_to_the_same_readings(inputs, error):
    *readings, left = cut_fleet(inputs, 1200, 168, error, 2500, seed=3)
    units = forecast_of(*readings, confidence=0.9, reading_interval=0).units
    held = [unit["remaining_life_lower"] <= left[int(unit["unit"])] <= unit["remaining_life_upper"] for unit in units]
    assert 0.87 <= np.mean(held) <= 0.93


@pytest.mark.slow
@pytest.mark.parametrize(("inputs", "error"), [MODELS[0], MODELS[3]])
def test_the_fit_allows_for_the_failed_components_that_the_file_lacks(inputs, error):
    # Taken as a whole fleet, these survivors would seem to last at least 10% longer.
    *readings, left = cut_fleet(inputs, 900, 336, error, 2500, seed=1)
    forecast = forecast_of(*readings, degradation=inputs["degradation"], reading_interval=0)
    scale = "wear_time" if "wear_time" in inputs else "life_scale"
    lower, upper = forecast._setting.fit.intervals(0.99)[scale]
    assert lower < 2000 < upper < 2200
    chances = [unit["p_failure_before_pm"] for unit in forecast.units]
    assert np.mean(chances) == pytest.approx(np.maximum(1 - left / 1000, 0).mean(), abs=0.02)
    assert SURVIVORS in forecast.notes


def test_a_file_that_holds_its_failures_is_fitted_as_it_is():
    lives = 2000 * np.random.default_rng(0).weibull(4, 60)
    units, times = np.repeat(np.arange(60), 3), np.tile([500, 1000, 1500], 60)
    forecast = forecast_of(units, times, times / lives[units], degradation="linear", reading_interval=0)
    assert forecast._setting.behaviour.life_scale == pytest.approx(stats.weibull_min.fit(lives, floc=0)[2], rel=1e-3)
    assert SURVIVORS not in forecast.notes


@pytest.mark.slow
def test_a_chance_bend_in_the_lasers_first_readings_does_not_decide_their_lives():
    """The best model alone, which is curved, holds 1 of these 15."""
    held, cases, _ = public_coverage(public("gaas_laser.csv"), cuts=1)
    assert cases == 15 and held >= 8


@pytest.mark.slow
@pytest.mark.parametrize("model", [WEIBULL | {"life_shape": 30}, process("gamma", 0.05, unit_spread=0.05)])
def test_readings_that_the_model_cannot_explain_win_and_are_pointed_out(model):
    own = {"opportunistic_threshold": 0.6, "intervention_threshold": 0.8, "reading_error": 0.01}
    forecast = forecast_of(["quick", "usual", "stuck"], [100, 1000, 9000], [0.9, 0.5, 0.02], **model, **own)
    quick, usual, stuck = forecast.units
    assert quick["remaining_life"] < 350 and stuck["remaining_life"] > 1500
    assert [unit["remark"].split()[-1:] for unit in (quick, usual, stuck)] == [["quicker"], [], ["slower"]]
    assert any("quick, stuck" in note for note in forecast.notes)


def test_a_curve_that_is_extended_far_is_warned_of():
    *readings, _ = cut_fleet(WEIBULL | {"life_shape": 8, "curvature": 3}, 10, 100, 0.001, 1200)
    fixed = {"degradation": "exponential", "reading_interval": 0}
    assert any("will fail before their intervals" in note for note in forecast_of(*readings, **fixed).notes)


def test_an_exact_reading_of_a_fixed_shape_tells_the_life():
    straight = remaining_life(example(), 1500, 0.6)
    assert list(vars(straight).values()) == pytest.approx([1000, 1000, 1000, 0, 1000])
    curved = remaining_life(example(degradation="exponential", curvature=3), 1500, 6.6, failure_level=3, new_level=12)
    used = math.log1p(0.6 * math.expm1(3)) / 3
    assert curved.remaining_life == pytest.approx(1500 / used - 1500)
    assert curved.p_failure_before_pm == pytest.approx(1 - curved.remaining_life / 1000)


def test_a_gamma_process_has_its_own_passage_times():
    found = remaining_life(Behaviour(**process("gamma", 0.25), **MACHINE), 700, 0.6, confidence=0.9)
    times = np.array([found.remaining_life_lower, found.remaining_life, found.remaining_life_upper])
    assert stats.gamma.sf(0.4, times / 2000 / 0.25**2, scale=0.25**2) == pytest.approx([0.05, 0.5, 0.95], abs=0.002)


def test_a_new_component_has_the_life_of_the_model():
    found = remaining_life(example(), 0, 0)
    expected = stats.weibull_min(1.5, scale=2000).ppf([0.5, 0.025, 0.975])
    assert list(vars(found).values())[:3] == pytest.approx(expected, rel=0.01)


def test_hourly_readings_are_averaged_and_none_is_wasted():
    ages = np.arange(1.0, 20_001)
    levels = ages / 40_000 + 0.05 * np.random.default_rng(1).standard_normal(len(ages))
    found = remaining_life(example(life_scale=40_000, reading_interval=1, reading_error=0.05), ages, levels)
    # Least squares through the origin.
    pace, error = ages @ levels / (ages @ ages), 0.05 / math.sqrt(ages @ ages)
    expected = [1 / (pace + z * error) - 20_000 for z in (0, 1.96, -1.96)]
    assert list(vars(found).values())[:3] == pytest.approx(expected, abs=10)


def test_a_unit_that_started_worn_is_not_taken_for_a_quick_one():
    assert remaining_life(example(), [0, 500, 1000], [0.2, 0.3, 0.4]).remaining_life == pytest.approx(3000)


@pytest.mark.parametrize(("inputs", "error"), [MODELS[0], MODELS[2], MODELS[3], MODELS[4]])
def test_the_error_of_reading_is_seen_where_the_model_names_none(inputs, error):
    units, times, levels, _ = cut_fleet(inputs, 500, 168, error, 2500)
    seen = own_error(Histories(units, times, levels, 0.0, np.ones(len(times))), degradation_from(inputs))
    assert seen == pytest.approx(error, rel=0.15)


@pytest.mark.parametrize(
    ("age", "level", "named"),
    [
        (100, 60, "a fraction"),
        (-5, 0.5, "age"),
        ([1, 1], [0.1, 0.2], "no time twice"),
        ([1, 2], [0.1], "current_level"),
    ],
)
def test_a_bad_reading_is_refused_by_name(age, level, named):
    with pytest.raises(InputError, match=named):
        remaining_life(example(), age, level)


def curve(levels, **others):
    return example(degradation="curve", wear_curve=levels, **others)


def test_on_a_flat_only_the_age_tells():
    # Nothing shows until three quarters of the life, so the life is at least 900 / 0.75.
    found = remaining_life(curve("0 0 0"), [300, 900], [0, 0], confidence=0.9)
    life = stats.weibull_min(1.5, scale=2000)
    expected = life.isf(life.sf(1200) * np.array([0.5, 0.95, 0.05])) - 900
    assert list(vars(found).values())[:3] == pytest.approx(expected, rel=0.01)


def test_a_reading_off_the_flat_tells_the_life():
    assert remaining_life(curve("0 0 0"), [900, 1400, 1750], [0, 0, 0.5]).remaining_life == pytest.approx(250)
    # It was at 0.1 at an eighth of its life, and rests at 0.2 from a quarter to three quarters.
    found = remaining_life(curve("0.2 0.2 0.2"), [250, 1000], [0.1, 0.2])
    assert [found.remaining_life_lower, found.remaining_life_upper] == pytest.approx([1000, 1000], rel=1e-4)


@pytest.mark.parametrize(
    ("levels", "error", "offset"), [("0 0 0", 0.05, 0), ("0.05 0.1 0.3", 0.05, 0.1), ("0.3 0.3 0.5", 0, 0.1)]
)
def test_intervals_hold_on_any_curve_with_offsets(levels, error, offset):
    units, times, used, left = cut_fleet(WEIBULL, 1500, 168, 0, 2500)
    random, knots = np.random.default_rng(0), [0, *map(float, levels.split()), 1]
    read = np.interp(used, np.linspace(0, 1, 5), knots) + random.normal(0, offset, len(left))[units]
    histories = Histories(units, times, read + random.normal(0, error, len(read)), error, np.ones(len(read)), offset)
    system = system_of(curve(levels))
    lower, _, upper = remaining_lives(histories, [Scenario(system.wear)], system, 0.9).quantiles.T
    assert 0.87 <= np.mean((lower - 2 <= left) & (left <= upper + 2)) <= (0.93 if error else 1)
