"""Records that start in mid-life: their estimated ages must lead to the actions of the whole records."""

import numpy as np
import pytest

from tests.support.fleets import MACHINE, cut_fleet
from tests.support.paper import EXAMPLE_COSTS
from xlcbm import forecast_fleet
from xlcbm.analysis.fitting.readings import checked_readings
from xlcbm.data.readings import ReadingsFile

GAMMA = {"degradation": "gamma", "wear_time": 4000, "wear_spread": 0.08, "unit_spread": 0.4}
BENT = {"degradation": "exponential", "curvature": 2, "life_scale": 4000, "life_shape": 3}


def last_readings(units, times, levels, count=8, new_level=0):
    """As dated readings give them: each unit's times count from the first that is kept."""
    kept = np.searchsorted(units, units, "right") - np.arange(len(units)) <= count
    units, times, levels = units[kept], times[kept], levels[kept]
    since = times - times[np.searchsorted(units, units)]
    return checked_readings(units, since, levels, 1, new_level, unknown_age=list(map(str, units)))


def actions(readings, **inputs):
    found = forecast_fleet(
        ReadingsFile.of(readings), **MACHINE, **vars(EXAMPLE_COSTS), policy="remaining-life", **inputs
    )
    return {unit["unit"]: unit["action"] for unit in found.units}


@pytest.mark.slow
def test_nine_actions_in_ten_are_those_of_the_whole_record():
    *columns, _ = cut_fleet(GAMMA, 70, 168, 0.01, 4500)
    marks = {"opportunistic_horizon": 1200, "intervention_horizon": 400, "forecast_weight": 0.03}
    # With no extras to try and no noise in the table, the fits and the marks take little time.
    marks |= {"degradation": "gamma", "unit_spread": "fit", "reading_interval": 0}
    whole, late = actions(checked_readings(*columns, 1, 0), **marks), actions(last_readings(*columns), **marks)
    assert len(set(whole.values())) == 3
    assert np.mean([whole[name] == late[name] for name in whole]) >= 0.9


@pytest.mark.parametrize(("inputs", "noise", "within"), [(GAMMA, 0.01, 0.15), (BENT, 0.002, 0.05)])
def test_ages_follow_from_the_level_and_the_pace(inputs, noise, within):
    *columns, _ = cut_fleet(inputs, 80, 168, noise, 4500)
    whole, late = checked_readings(*columns, 1, 0), last_readings(*columns)
    moved = late.unrecorded > 0
    assert moved.sum() > 25 and any("ages are estimated" in note for note in late.notes)
    assert np.median(np.abs(np.log(late.ages / whole.ages)[moved])) < within


def test_records_that_start_as_new_keep_their_times():
    *columns, _ = cut_fleet(GAMMA, 30, 168, 0.02, 3000)
    readings = last_readings(*columns, count=100, new_level=None)
    assert not readings.unrecorded.any() and readings.sensor.new_level == pytest.approx(0, abs=0.01)


def test_first_readings_at_many_levels_are_not_taken_for_new():
    units, times, levels, _ = cut_fleet(GAMMA, 60, 168, 0.005, 4500)
    readings = last_readings(units, times, 0.5 + levels / 2, new_level=None)
    assert readings.sensor.new_level == pytest.approx(0.5, abs=0.02)
    assert any("new_level is only a guess" in note for note in readings.notes)
