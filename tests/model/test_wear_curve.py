"""Wear of any shape, and readings with an offset. The reference values were computed apart from xlcbm."""

import numpy as np
import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example
from tests.support.real_world import FORECAST, GAMMA, NOISY, WEEKLY, WEIGHTED
from tests.support.simulated import assert_agrees_with_the_simulator, row_of
from xlcbm import Behaviour, InputError, action, evaluate, optimise
from xlcbm.analysis.system import perfect_forecast
from xlcbm.inputs.behaviour import degradation_of

LATE, P_F, PLATEAU = "0.05 0.1 0.3", "0 0 0", "0.3 0.3 0.3 0.9"
OFFSET = {"reading_offset": 0.1}


def curve(levels, **changes):
    return example(degradation="curve", wear_curve=levels, **changes)


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        (LATE, (0.214861, 0.091764, 0.176459, 0.516915, 1731.0918)),
        (P_F, (0.163099, 0.072205, 0.087393, 0.677304, 1769.3511)),
        ("0.3 0.4 0.5", (0.271909, 0.111335, 0.247995, 0.368761, 1667.0633)),
    ],
)
def test_the_exact_reference_values(levels, expected):
    assert row_of(evaluate(curve(levels), EXAMPLE_COSTS, 0.6, 0.8)) == approx(expected, abs=1e-6, rel=1e-7)


def test_the_reference_value_with_an_offset():
    *chances, length = row_of(evaluate(curve(LATE, **NOISY, **OFFSET), EXAMPLE_COSTS, 0.3, 0.5))
    assert chances == approx([0.2814, 0.1078, 0.2666, 0.3441], abs=0.002) and length == approx(1546.9, abs=3)


def test_the_shape_moves_the_thresholds_and_not_the_best_cost():
    late, linear = optimise(curve(LATE), EXAMPLE_COSTS), optimise(example(), EXAMPLE_COSTS)
    assert late.pair == (0.22, 0.35) and late.cost_rate == approx(linear.cost_rate, rel=1e-3)
    assert optimise(curve("0.25 0.5 0.75"), EXAMPLE_COSTS).cost_rate == approx(linear.cost_rate, rel=1e-12)


def test_a_level_is_reached_where_a_flat_stretch_begins():
    levels = np.array([0, 0.15, 0.3, 0.3 + 1e-12, 0.6, 1])
    assert degradation_of(curve(PLATEAU)).age_fraction(levels) == approx([0, 0.1, 0.2, 0.6, 0.7, 1])
    assert degradation_of(curve("0.5 1 1")).age_fraction(np.array([0.75, 1])) == approx([0.375, 1])


def test_a_flat_stretch_hides_the_life_from_a_forecast():
    assert perfect_forecast(curve(LATE)) and not perfect_forecast(curve(P_F))
    assert not perfect_forecast(curve(LATE, **OFFSET))
    horizons = {"opportunistic_horizon": 520, "intervention_horizon": 160}
    given = horizons | {"current_age": 900, "behaviour": curve(P_F, **FORECAST, forecast_weight=0)}
    # At 4% it is 76% through its life, so 284 hours are left.
    assert [action(level, **given) for level in (0, 0.04)] == ["run", "replace at the next visit"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("behaviour", "pair"),
    [
        (curve(P_F, **FORECAST, forecast_weight=0), (520, 160)),
        (curve(P_F, **WEIGHTED, **OFFSET, reading_interval=10), (800, 400)),
        (curve(PLATEAU, **WEIGHTED, **WEEKLY, pm_timing="restart"), (800, 400)),
        (curve(PLATEAU, **OFFSET, pm_timing="calendar"), (0.3, 0.5)),
        (curve(P_F, reading_interval=2, reading_error=0.05), (0.3, 0.5)),
        (Behaviour(**GAMMA, **OFFSET), (0.6, 0.8)),
    ],
    ids=repr,
)
def test_flat_stretches_and_offsets_agree_with_the_simulator(behaviour, pair):
    assert_agrees_with_the_simulator(behaviour, pair, batches=24, cycles=15_000)


@pytest.mark.parametrize(
    "given",
    [
        " 0.05  0.10 .3 ",
        "0,05 0,1 0,3",
        "5% 10 % 30%",
        "0.05, 0.1, 0.3",
        "0,05;0,1;0,3",
        [0.05, 0.1, 0.3],
        np.array([0.05, 0.1, 0.3]),
        [[0.05], ["10%"], [0.1 + 0.2], [None]],
    ],
    ids=repr,
)
def test_every_way_of_giving_a_curve_makes_the_same_behaviour(given):
    assert curve(given).wear_curve == LATE and hash(curve(given)) == hash(curve(LATE))


def test_a_cell_turns_a_curve_of_one_level_into_a_number():
    assert (curve(0.2).wear_curve, curve(0).wear_curve) == ("0.2", "0")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (None, "is missing"),
        (" ", "is missing"),
        ("0.3 0.2", "falls from 0.3 to 0.2"),
        ("5 10 30", "has the level 5;"),
        ("-0.1 0.2", "has the level -0.1;"),
        ("0.1 nan", "has the level nan;"),
        ("0.1 high", "is the text '0.1 high'"),
        ("0,1,0,3", "is the text '0,1,0,3'"),
        ("0 0.1 0.3 1", "starts at 0 and ends at 1"),
        ([0.1, None, 0.3], "has a blank"),
        ([0.5] * 100, "has 100 levels"),
        (True, "is True"),
    ],
)
def test_a_bad_curve_is_refused_by_name(given, message):
    with pytest.raises(InputError, match=f"^wear_curve {message}"):
        curve(given)


def test_only_its_own_degradation_takes_a_curve():
    with pytest.raises(InputError, match="wear_curve does not apply to linear"):
        Behaviour(**EXAMPLE, wear_curve=LATE)
