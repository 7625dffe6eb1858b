import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.paper import example, ratios
from tests.support.reference import printed_equations
from tests.support.strategies import behaviours
from xlcbm import evaluate, probability_table

OUTCOMES = ("p_pm", "p_cm", "p_extra", "p_failure", "cycle_length")
EDGE_PAIRS = [
    (0, 0),
    (0, 50),
    (0, 100),
    (1, 2),
    (35, 35),
    (60, 80),
    (50, 100),
    (98, 99),
    (99, 100),
    (100, 100),
]


def outcomes(table, first, second):
    row = table.row(second * (second + 1) // 2 + first)
    assert (row["opportunistic_threshold"], row["intervention_threshold"]) == (first / 100, second / 100)
    return [row[name] for name in OUTCOMES]


def assert_matches_printed_equations(behaviour, found, first, second):
    b = behaviour
    expected = printed_equations(
        b.life_scale, b.life_shape, b.pm_interval, b.machine_mtbf, b.preparation_time, first, second
    )
    assert found[:4] == pytest.approx(expected[:4], abs=1e-9, rel=0)
    assert found[4] == pytest.approx(expected[4], rel=1e-9, abs=0)


def test_reference_row_of_the_papers_example():
    table = probability_table(example())
    assert len(table) == 5151
    found = outcomes(table, 60, 80)
    assert found[:4] == pytest.approx([0.42374668, 0.15219877, 0.26820307, 0.15585148], abs=5e-9)
    assert found[4] == pytest.approx(1387.691890, abs=5e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"preparation_time": 0},
        {"preparation_time": 1000},
        {"preparation_time": 2500},
        {"machine_mtbf": "never"},
        {"machine_mtbf": 1e13},
        {"machine_mtbf": 5},
        *({"life_scale": scale, "life_shape": shape} for scale in (10, 2000, 1e6) for shape in (0.5, 1, 20)),
        {"life_shape": 0.3},
        {"life_shape": 100},
    ],
    ids=str,
)
def test_edges_match_the_printed_equations(changes):
    behaviour = example(**changes)
    table = probability_table(behaviour)
    for first, second in EDGE_PAIRS:
        assert_matches_printed_equations(behaviour, outcomes(table, first, second), first / 100, second / 100)


@settings(max_examples=60)
@given(behaviours(), st.floats(1e-6, 1), st.floats(1e-6, 1))
def test_a_pair_off_the_grid_matches_the_printed_equations(behaviour, one, other):
    first, second = sorted([one, other])
    result = evaluate(behaviour, ratios(1, 1), first, second)
    assert_matches_printed_equations(behaviour, [getattr(result, name) for name in OUTCOMES], first, second)


@settings(max_examples=200)
@given(behaviours())
def test_probabilities_sum_to_one(behaviour):
    table = probability_table(behaviour)
    assert np.abs(table.p_pm + table.p_cm + table.p_extra + table.p_failure - 1).max() < 1e-10
    mean_life = behaviour.life_scale * math.gamma(1 + 1 / behaviour.life_shape)
    assert table.cycle_length.min() >= 0
    assert table.cycle_length.max() <= mean_life * (1 + 1e-10)


def test_a_cached_table_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        probability_table(example()).p_pm[0] = 2
