"""A PM visit that is held early. The reference values were computed apart from xlcbm."""

import numpy as np
import pytest
from pytest import approx

from tests.support.paper import EXAMPLE_COSTS, example, ratios
from tests.support.real_world import GAMMA, NOISY, SUDDEN, WEIGHTED
from tests.support.simulated import assert_agrees_with_the_simulator, row_of
from xlcbm import Behaviour, evaluate, optimise, probability_table
from xlcbm.analysis.system import system_of
from xlcbm.model.race import Moments, play_race


def test_the_reference_values():
    exact = evaluate(example(pm_tolerance=250), EXAMPLE_COSTS, 0.6, 0.8)
    assert row_of(exact) == approx([0.55940, 0.15220, 0.13255, 0.15585, 1387.69], abs=1e-5, rel=1e-5)
    *chances, length = row_of(evaluate(example(pm_tolerance=250, pm_timing="calendar"), EXAMPLE_COSTS, 0.6, 0.8))
    assert chances == approx([0.5668, 0.1526, 0.1127, 0.1680], abs=0.002) and length == approx(1388.3, abs=3)


@pytest.mark.parametrize(("costs", "gain"), [((0.5, 2.5), 0.05), ((2, 4), 0.12), ((4, 10), 0.15)])
def test_what_a_quarter_of_an_interval_saves(costs, gain):
    held, plain = (optimise(example(pm_tolerance=hours), ratios(*costs)).cost_rate for hours in (250, 0))
    assert 1 - held / plain == approx(gain, abs=0.005)


def test_a_whole_interval_leaves_no_extra_visit():
    held, plain = probability_table(example(pm_tolerance=1000)), probability_table(example())
    assert not held.p_extra.any() and held.p_pm == approx(plain.p_pm + plain.p_extra)


def test_a_visit_held_early_does_not_come_again_and_a_failure_moves_none():
    system = system_of(example(pm_tolerance=250, pm_timing="calendar", machine_mtbf="never"))
    # The extra visit at 800 takes that of 1000. Flagged from new, the next waits for 2000; the third fails at 2900.
    flagged, alarmed, failed = np.array([[0, 650, 5000], [0, np.inf, 5000], [0, 800, 900]]).T[:, :, None]
    endings, due = play_race(np.random.default_rng(0), system, Moments(flagged, alarmed, failed), np.array([1000.0]))
    assert endings.length.ravel().tolist() == [800, 1200, 900] and due.tolist() == [100]
    assert endings.at_pm.ravel().tolist() == [True, True, False] and endings.at_failure[2, 0]


@pytest.mark.parametrize(
    ("behaviour", "pair"),
    [
        (Behaviour(**GAMMA, pm_tolerance=250), (0.6, 0.8)),
        (example(pm_tolerance=250, pm_timing="restart", **NOISY, **WEIGHTED), (800, 400)),
        (example(pm_tolerance=250, pm_timing="calendar", policy="age"), (1000, 1600)),
        # Short lives, several of which end before the date of the visit that was held.
        (example(pm_tolerance=900, pm_timing="calendar", life_scale=600, sudden_mtbf=2000), (0.6, 0.8)),
        (example(pm_tolerance=1500, pm_timing="calendar", life_scale=600, machine_mtbf="never"), (0.1, 0.2)),
        (example(pm_tolerance=400, **SUDDEN), (0.3, 0.5)),
    ],
    ids=repr,
)
def test_it_agrees_with_the_simulator(behaviour, pair):
    assert_agrees_with_the_simulator(behaviour, pair, batches=24, cycles=15_000)
