"""The months against the model's reference values, and against fleets whose future is known."""

import math

import numpy as np
import pytest

from tests.support.fleets import MACHINE, forecast_of
from xlcbm import Behaviour
from xlcbm.analysis.forecast.fleet import FORWARD
from xlcbm.analysis.forecast.months import play_year, upper_bounds
from xlcbm.analysis.forecast.passage_times import follow
from xlcbm.analysis.forecast.states import even_points
from xlcbm.analysis.system import system_of
from xlcbm.model.race import first_visits

LIFE = {"life_scale": 2000, "life_shape": 1.5}
GAMMA = {"degradation": "gamma", "wear_time": 2000, "wear_spread": 0.25}
WEEKLY = {"reading_interval": 168, "reading_error": 0.05}
CURVE = {"degradation": "curve", "wear_curve": "0.05 0.1 0.3"}
HORIZONS = {"policy": "remaining-life", "forecast_weight": 0.03}


# p_extra, p_failure and cycle_length, each computed independently of the product.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "pair", "expected"),
    [
        (LIFE, (0.6, 0.8), (0.2682, 0.1559, 1387.7)),
        (LIFE | {"pm_timing": "calendar"}, (0.6, 0.8), (0.2662, 0.1651, 1388.2)),
        (LIFE | {"pm_timing": "restart"}, (0.6, 0.8), (0.2499, 0.1882, 1388.0)),
        (LIFE | WEEKLY, (0.6, 0.8), (0.2011, 0.2672, 1430.1)),
        (GAMMA, (0.6, 0.8), (0.3192, 0.0519, 1592.5)),
        (GAMMA | {"degradation": "compound-poisson"}, (0.6, 0.8), (0.3235, 0.0477, 1592.8)),
        (GAMMA | {"unit_spread": 0.3, "wear_curvature": 2}, (0.6, 0.8), (0.2612, 0.2983, 1961.0)),
        (LIFE | HORIZONS | {"forecast_weight": 0}, (520, 160), (0.3910, 0.0177, 1638.07)),
        (LIFE | WEEKLY | HORIZONS, (800, 400), (0.3535, 0.0702, 1438.8)),
        (LIFE | CURVE | WEEKLY | {"reading_offset": 0.1}, (0.3, 0.5), (0.2666, 0.3441, 1546.9)),
        (LIFE | {"policy": "age"}, (1400, 1800), (0.1305, 0.5581, 1295.05)),
        (LIFE | {"pm_tolerance": 250}, (0.6, 0.8), (0.1326, 0.1559, 1387.7)),
    ],
)
def test_a_long_run_has_the_references_rates(inputs, pair, expected):
    behaviour, random = Behaviour(**inputs, **MACHINE), np.random.default_rng(1)
    system, new = system_of(behaviour), np.zeros(60_000)
    fresh = follow(random, system, pair, new, new, new, system.wear.pace_at(even_points(len(new))[0]))
    year = play_year(random, system, 3000, first_visits(random, system, len(new)), fresh, fresh)
    # The first months still feel that all started new.
    cycles = year.replacements[:, 4:].sum()
    assert [year.extra_visits[4:].sum() / cycles, year.failures[4:].sum() / cycles] == pytest.approx(
        expected[:2], abs=0.005
    )
    assert 8 * 3000 * len(new) / cycles == pytest.approx(expected[2], rel=0.005)


def test_a_fleet_with_one_future_gets_it_month_by_month():
    """Lives of almost exactly 2,000 h, and only extra visits: 100 h after 80%, so every 1,700 h."""
    inputs = {"life": "lognormal", "life_scale": 2000, "life_shape": 0.02, "pm_interval": 1e9, "machine_mtbf": "never"}
    inputs |= {"preparation_time": 100, "opportunistic_threshold": 0.5, "intervention_threshold": 0.8}
    forecast = forecast_of([0, 1], [1200, 200], [0.6, 0.1], **inputs, hours_per_year=12_000, monitoring_cost=0.01)
    assert [(unit["action"], unit["time_to_flag"]) for unit in forecast.units] == [
        ("replace at the next visit", 0),
        ("run", pytest.approx(800)),
    ]
    # At 500, 2,200, 3,900...; and at 1,500, 3,200, 4,900...
    first = forecast.months[:3]
    assert [month["replacements"] for month in first] == pytest.approx([1, 1, 1], abs=0.02)
    assert [month["cost"] for month in first] == pytest.approx([300 + 20] * 3, abs=6)
    assert forecast.months[-1]["total_replacements"] == pytest.approx(14, abs=0.1)
    assert all(month["extra_visits"] == pytest.approx(month["replacements"]) for month in forecast.months)


def test_sudden_failures_alone_give_poisson_spares():
    inputs = {"life_scale": 1e8, "life_shape": 3, "sudden_mtbf": 8760, "pm_interval": 1e6}
    inputs |= {"opportunistic_threshold": 1, "intervention_threshold": 1}
    year = forecast_of(range(100), [100] * 100, [1e-6] * 100, **inputs).months
    assert sum(month["failures"] for month in year) == pytest.approx(100, rel=0.02)
    # The 95% points of Poisson counts with means 8.33 and 100.
    assert year[0]["replacements_upper"] in (13, 14)
    assert year[-1]["total_replacements_upper"] == pytest.approx(117, abs=2)


def test_doubt_about_the_model_does_not_average_out_over_the_fleet():
    replacements = np.zeros((2, 50, 4, 12), np.int16)
    replacements[1, :, :, 0] = 1
    monthly, so_far = upper_bounds(np.random.default_rng(0), replacements, 0.95)
    assert monthly[0] == so_far[-1] == 50


def test_a_known_pm_visit_decides_the_chance_of_failing_first():
    chances = [
        forecast_of([0], [1500], [0.75], **LIFE, **known).units[0]["p_failure_before_pm"]
        for known in ({}, {"next_pm": 400}, {"next_pm": 600})
    ]
    assert chances == pytest.approx([0.5, 0, 1])


@pytest.mark.parametrize(("next_pm", "remark"), [(100, ""), (350, FORWARD), (450, ""), (None, "")])
def test_a_pm_visit_just_after_an_extra_visit_is_brought_forward(next_pm, remark):
    inputs = {"opportunistic_threshold": 0.6, "intervention_threshold": 0.8, "pm_tolerance": 250}
    units = forecast_of([0, 1], [1700, 1400], [0.85, 0.7], **LIFE, **inputs, next_pm=next_pm).units
    assert [unit["remark"] for unit in units] == [remark, ""]


def test_the_age_policy_acts_on_the_age_whatever_is_read():
    ages = {"policy": "age", "opportunistic_age": 1400, "intervention_age": 1800}
    units = forecast_of([0, 1, 2], [1900, 1500, 1000], [0.3, 0.3, 0.5], **LIFE, **ages).units
    assert [(unit["action"], unit["time_to_flag"]) for unit in units] == [
        ("schedule an extra visit", 0),
        ("replace at the next visit", 0),
        ("run", 400),
    ]


def test_many_readings_in_a_step_flag_as_early_as_they_do_one_by_one():
    behaviour = Behaviour(**LIFE, **MACHINE, reading_interval=1, reading_error=0.05)
    system, new, random = system_of(behaviour), np.zeros(2000), np.random.default_rng(2)
    flagged = follow(random, system, (0.6, 0.8), new, new, new, new + 3000).flagged
    read = np.arange(1, 2001) / 3000 + 0.05 * random.standard_normal((2000, 2000))
    assert flagged.mean() == pytest.approx((read >= 0.6).argmax(axis=1).mean() + 1, rel=0.01)
    assert not math.isinf(flagged.max())
