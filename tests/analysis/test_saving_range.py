"""The range of a saving that rests on a fit, on synthetic histories."""

import numpy as np
import pytest
from pytest import approx

from tests.support.paper import EXAMPLE, EXAMPLE_COSTS, example, ratios
from xlcbm import fit_life, optimise, rank_portfolio
from xlcbm.analysis.fitting.records import checked_records
from xlcbm.analysis.ring import life_ring
from xlcbm.analysis.saving_range import ENDS, RANGED, saving_range
from xlcbm.inputs.practice import practice_from

DECISION = {name: value for name, value in EXAMPLE.items() if "life" not in name} | vars(EXAMPLE_COSTS)
CASE = {"current_interval": 3000, "sensor_price": 500, "fleet_size": 40}


def regular_lives(count):
    return 4000 * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / 2.5)


def summary(count, life="weibull", **inputs):
    return fit_life(regular_lives(count), life=life).recommend(**DECISION | CASE | inputs).summary


def width(found):
    return found["yearly_saving_upper"] - found["yearly_saving_lower"]


@pytest.mark.parametrize("life", ["weibull", "lognormal", "gamma"])
def test_each_figure_lies_inside_its_range(life):
    found = summary(13, life)
    assert all(found[f"{name}_lower"] < found[name] < found[f"{name}_upper"] for name in RANGED)


def test_the_range_follows_the_evidence_and_the_confidence():
    assert width(summary(400)) / width(summary(100)) == approx(0.5, abs=0.05)
    assert width(summary(100, confidence=0.5)) / width(summary(100)) == approx(0.674 / 1.96, abs=0.04)


@pytest.mark.parametrize("failures", [13, 100])
def test_a_portfolio_gives_the_range_of_the_fit(failures):
    history = {"Pump": checked_records(regular_lives(failures), None, None, None)}
    [row] = rank_portfolio([{"component": "Pump"} | DECISION | CASE], history=history, confidence=0.9).ranked
    expected = summary(failures, confidence=0.9)
    assert [row[name] for name in ENDS] == approx([expected[name] for name in ENDS])


def test_a_given_shape_leaves_a_range_unless_nothing_failed():
    found = fit_life([3000, 4000, 5000], life_shape=2).recommend(**DECISION).summary
    assert found["yearly_saving_lower"] < found["yearly_saving"] < found["yearly_saving_upper"]
    unfailed = fit_life([3000, 4000], failed=[0, 0], life_shape=2).recommend(**DECISION)
    assert {unfailed.summary[name] for name in ENDS} == {None} and "too open" in " ".join(unfailed.notes)


def test_a_sensor_that_may_never_pay_has_no_latest_payback():
    gain = summary(13)["current_cost_rate"] - summary(13)["cost_rate"]
    found = summary(13, monitoring_cost=0.95 * gain)
    assert found["payback_years_lower"] < found["payback_years"] and found["payback_years_upper"] is None


@pytest.mark.long
@pytest.mark.slow
def test_nine_ranges_in_ten_hold_the_true_saving():
    random, year, held = np.random.default_rng(1), practice_from({}), []
    for _ in range(240):
        truth = {"life_scale": random.uniform(2000, 12_000), "life_shape": random.uniform(1.5, 4)}
        failures = random.integers(10, 25)
        lives = np.sort(truth["life_scale"] * random.weibull(truth["life_shape"], failures * random.integers(1, 4)))
        records = checked_records(np.minimum(lives, lives[failures - 1]), np.arange(len(lives)) < failures, None, None)
        fit, costs = fit_life(records), ratios(random.uniform(0.3, 2), random.uniform(2, 15))
        estimated = example(**fit.inputs)
        ring = life_ring(fit, records, fit.intervals(0.9), 0.9).behaviours(estimated, EXAMPLE)
        ends, true = saving_range(estimated, ring, costs, year), vars(optimise(example(**truth), costs, fleet_size=1))
        held.append([ends[f"{name}_lower"] <= true[name] <= ends[f"{name}_upper"] for name in RANGED[:2]])
    assert np.mean(held, axis=0) == approx([0.9, 0.9], abs=0.05)
