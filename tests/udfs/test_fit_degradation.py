"""CBM_FIT_DEGRADATION with real wear, whole tables and the replay."""

import pytest
from pytest import approx

from tests.support.field_data import synthetic_paths
from tests.support.paper import EXAMPLE_COSTS
from tests.support.wear_data import real_wear
from xlcbm import Behaviour, check_history, fit_degradation, replay

NAME = "CBM_FIT_DEGRADATION"
READINGS = real_wear(units=8, steps=6, spread=0.1, u=0.4)
RELEASED = (
    "degradation wear_time wear_spread wear_time_lower wear_time_upper wear_spread_lower wear_spread_upper confidence "
    "log_likelihood aic new_level failure_level units readings backward_steps sensor_noise best_degradation reason "
    "aic_linear aic_exponential aic_gamma aic_inverse_gaussian aic_compound_poisson"
)


def ranges(readings):
    return [[[float(value)] for value in column] for column in readings]


def test_the_released_rows_keep_their_places(worksheet):
    def names(**keywords):
        return " ".join(row[0] for row in worksheet.call(NAME, *ranges(READINGS), 1, **keywords) if row[0] != "notes")

    assert names(degradation="gamma") == RELEASED
    assert names() == RELEASED + " unit_spread unit_spread_lower unit_spread_upper"


def test_a_freed_number_and_the_check_are_those_of_python(worksheet):
    fit = fit_degradation(*READINGS, 1, degradation="gamma", unit_spread="fit", wear_curvature=0.5)
    expected = fit.summary() | check_history(fit).summary()
    for name in ("unit_spread_upper", "wear_curvature", "expected_failed_share"):
        keywords = {"degradation": "gamma", "unit_spread": "Fit", "wear_curvature": 0.5, "result": name}
        assert worksheet.value(NAME, *ranges(READINGS), 1, **keywords) == approx(expected[name])
    assert '"fit"' in worksheet.refusal(NAME, *ranges(READINGS), 1, unit_spread="free")


def test_a_whole_table_is_read_as_a_file_is(worksheet):
    table = [
        ["unit", "days", "wear"],
        *([f"U{unit}", float(day), float(wear)] for unit, day, wear in zip(*READINGS, strict=True)),
    ]
    results = worksheet.results(NAME, table, failure_level=1, options=[["hours-per-unit", 24]])
    assert results["wear_time"] == approx(24 * fit_degradation(*READINGS, 1).inputs["wear_time"], rel=1e-4)
    assert "levels is missing" in worksheet.refusal(NAME, *ranges(READINGS)[:2], failure_level=1)


@pytest.mark.slow
def test_with_the_machine_and_the_costs_it_replays(worksheet):
    readings, machine = synthetic_paths("linear", steps=4), {"pm_interval": 500, "machine_mtbf": 2000}
    machine |= {"preparation_time": 150, "reading_interval": 0}
    fit = fit_degradation(*readings, 1)
    played = replay(fit, Behaviour(**fit.inputs, **machine), EXAMPLE_COSTS)
    inputs = [list(pair) for pair in (machine | vars(EXAMPLE_COSTS)).items()]
    results = worksheet.results(NAME, *ranges(readings), 1, replay_inputs=inputs)
    assert results["replay_cost_rate"] == approx(played.own.cost_rate, rel=1e-4)
    table = {
        row[0]: row[1:] for row in worksheet.call(NAME, *ranges(readings), 1, replay_inputs=inputs, result="replay")
    }
    assert table["Cost per hour: replayed"] == approx([one.cost_rate for one in played.outcomes.values()], rel=1e-3)
